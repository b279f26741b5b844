import json

import numpy as np
import pytest
from scipy.signal import lfilter, resample_poly

from eeg_io import check_signal, read_recording
from eeg_io.epoc import EPOC_CHANNELS

FS = 128
TIME = np.arange(10 * FS) / FS


@pytest.fixture
def eeg():
    return lfilter([4.0], [1, -0.9], np.random.default_rng(0).standard_normal((14, len(TIME))))


def states(check):
    return {name: state for name, state in check.as_dict()["sensors"].items() if state != "good"}


@pytest.mark.parametrize("offset", [0, 4200, -110_000])
def test_each_fault_is_found_whatever_the_offset(eeg, offset):
    eeg[0] += 400 * np.exp(-(((TIME % 3) - 1) ** 2) / 0.01)  # blinks are no fault
    eeg[4] *= 20
    eeg[5] = 0
    eeg += offset
    eeg[5] = min(offset, 4200) if offset >= 0 else 0
    eeg[8] = np.clip(4200 + 6000 * np.sin(TIME), 0, 8400)
    eeg[9] = np.nan
    check = check_signal(eeg, FS, EPOC_CHANNELS)
    assert states(check) == {"T7": "noisy", "P7": "flat", "P8": "railed", "T8": "flat"}
    assert check.usable and len(check.findings) == 3
    assert json.loads(json.dumps(check.as_dict(), allow_nan=False))["usable"] is True


def test_the_head_map_puts_each_sensor_in_its_place(eeg):
    eeg[7] *= 20
    lines = check_signal(eeg, FS, EPOC_CHANNELS).text().splitlines()
    where = {
        label: next((row, line.index(" " + label)) for row, line in enumerate(lines) if " " + label in line)
        for label in ("AF3+", "T7+", "O1+", "O2~")
    }
    assert where["AF3+"][0] < where["T7+"][0] < where["O1+"][0] == where["O2~"][0]
    assert where["T7+"][1] < where["O1+"][1] < where["O2~"][1]
    assert any("Noisy: O2. Wet the pad" in line for line in lines)


def test_the_text_is_ascii_and_shows_unnamed_channels(eeg):
    text = check_signal(eeg[:2], FS, ["Kanal \u00e4\x1b[2J", "2"]).text()
    assert text.isascii() and "\x1b" not in text and "2+" in text


@pytest.mark.parametrize("mains", [None, 50, 60])
def test_mains_hum_is_detected(eeg, mains):
    eeg[6] += 40 * np.sin(2 * np.pi * (mains or 0) * TIME)
    check = check_signal(eeg, FS, EPOC_CHANNELS)
    assert check.mains_hz == mains and check.usable
    assert (f"{mains} Hz is strong on O1." in check.text()) == bool(mains)


def test_broadband_noise_on_one_sensor_is_not_called_hum(eeg):
    eeg += 5 * np.sin(2 * np.pi * 50 * TIME)
    eeg[8] += np.random.default_rng(1).normal(0, 150, len(TIME))
    check = check_signal(eeg, FS, EPOC_CHANNELS)
    assert check.mains_hz == 50 and states(check) == {"P8": "noisy"}
    assert "is strong" not in check.text()


def test_nothing_can_be_typed_without_a_good_sensor_at_the_back(eeg):
    eeg[5:9] *= 20
    check = check_signal(eeg, FS, EPOC_CHANNELS)
    assert not check.usable and "back of the head" in check.findings[0].problem


@pytest.mark.parametrize(("measured", "findings", "usable"), [(127.9, 0, True), (127.1, 1, True), (256, 1, False)])
def test_the_declared_rate_is_compared_with_the_measured_one(eeg, measured, findings, usable):
    check = check_signal(eeg, FS, EPOC_CHANNELS, measured_fs=measured)
    assert (len(check.findings), check.usable) == (findings, usable)


def test_lost_samples_include_nan(eeg):
    eeg[:, 100:110] = np.nan
    check = check_signal(eeg, FS, EPOC_CHANNELS, lost_samples=5)
    assert (check.lost_samples, check.usable, states(check)) == (15, True, {})
    assert not check_signal(eeg, FS, EPOC_CHANNELS, lost_samples=100).usable


def test_losses_are_a_share_of_all_samples(eeg):
    assert check_signal(eeg, FS, EPOC_CHANNELS, lost_samples=1280).lost_share == 0.5
    check = check_signal(eeg, FS, EPOC_CHANNELS, lost_samples=512, interpolated_samples=512)
    assert check.as_dict()["lost_share"] == 0.4 and "512 (40.0%)" in check.text()


def test_a_gap_of_unknown_length_is_reported(eeg):
    check = check_signal(eeg, FS, EPOC_CHANNELS, gaps=2)
    assert check.usable and "2 gap(s)" in check.findings[0].problem


def test_a_headset_that_stops_while_its_driver_repeats_the_last_sample(eeg):
    eeg[:, 896:] = eeg[:, 896:897]
    check = check_signal(eeg, FS, EPOC_CHANNELS)
    assert (check.lost_share, check.usable) == (0.3, False)


def test_sensors_that_all_carry_one_signal_are_not_on_a_head(eeg):
    check = check_signal(2 * eeg[0] + eeg / 50, FS, EPOC_CHANNELS)
    assert not check.usable and "same signal" in check.findings[0].problem


def test_a_counter_is_not_a_good_sensor():
    assert not check_signal([np.arange(1280) % 200], FS, ["1"]).usable


def test_the_headsets_own_word_on_contact_counts(eeg):
    assert not check_signal(eeg, FS, EPOC_CHANNELS, no_contact=EPOC_CHANNELS).usable
    dry = [name for name in EPOC_CHANNELS if name not in ("O1", "O2")]
    check = check_signal(eeg, FS, EPOC_CHANNELS, no_contact=dry)
    assert check.usable and check.good_channels == ("O1", "O2")


def test_too_little_signal_is_refused(eeg):
    with pytest.raises(ValueError, match="record longer"):
        check_signal(eeg[:, :100], FS, EPOC_CHANNELS)


@pytest.mark.parametrize(
    ("name", "state", "mains"),
    [
        ("openvibe_new_epoc_noise.csv", "noisy", None),
        ("openbci_gui_v5.txt", "railed", None),
        ("cykit.csv", "flat", 60),
        ("emotivpro_v2.csv", "good", None),
        ("emotiv_testbench.csv", "good", None),
        ("openvibe_ssvep_openbci.ov", "good", 50),
        ("openvibe_p300_speller.gdf", "good", 50),
    ],
)
def test_real_files(shared, name, state, mains):
    recording = read_recording(shared / "eeg/files" / name)
    check = check_signal(recording.eeg, recording.fs, recording.channels)
    assert {sensor.state for sensor in check.sensors} == {state}
    assert (check.usable, check.mains_hz) == (state == "good", mains)


@pytest.mark.parametrize(("name", "bad"), [("ssvep_epoc/U005_ai", {"T8": "noisy"}), ("p300_epoc/d13_162526", {})])
def test_real_epoc_sessions(shared, name, bad):
    data = np.load(shared / f"eeg/{name}.npz")
    check = check_signal(data["eeg"], float(data["fs"]), data["channels"])
    assert check.usable and states(check) == bad


@pytest.mark.parametrize(("fs", "channels"), [(512, 4), (256, 4), (128, 14)])
def test_the_acquisition_servers_generic_oscillator_is_not_usable_eeg(fs, channels):
    phases = np.arange(1, channels + 1)[:, None] * (7 + np.arange(4 * fs) / fs)
    eeg = sum(np.sin(speed * phases) for speed in (12.3, 4.5, 67.8)).astype(np.float32)
    check = check_signal(eeg, fs, [f"Oscillator {number}" for number in range(channels)])
    assert not check.usable
    assert "Generic Oscillator" in check.findings[0].remedy


def test_eeg_that_is_oversampled_or_under_strong_hum_is_no_test_signal(eeg):
    assert check_signal(resample_poly(eeg, 16, 1, axis=1), 16 * FS, EPOC_CHANNELS).usable
    assert check_signal(eeg + 2000 * np.sin(2 * np.pi * 50 * TIME), FS, EPOC_CHANNELS).usable
