"""Tables as each program writes them, built here from that program's source or manual."""

import numpy as np
import pytest

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.quality import check_recording

SAMPLES = 700
TICKS = np.arange(SAMPLES)
ZEROS = np.zeros(SAMPLES)
MARKER = np.where(TICKS == 100, 3, 0)
KEPT = np.r_[0:300, 310:SAMPLES]  # ten samples are lost
NOW = 1.7e9


def noise(channels, samples=SAMPLES):
    return np.random.default_rng(0).normal(0, 10, (channels, samples)).round(2)


def arrival(fs, burst=8):
    """Times as a driver stamps them, when samples come several at once."""
    return NOW + np.ceil(TICKS / burst) * burst / fs


def rows(*columns, sep=",", kept=TICKS):
    return "".join(sep.join(str(column[k]) for column in columns) + "\n" for k in kept)


def time_of_day(seconds):
    return [f"12:00:{second:06.3f}" for second in seconds]


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "table").write_text(text)
        return read_recording(tmp_path / "table", **options)

    return write_and_read


def openbci(release, channels=8, fs=250, counter=TICKS % 256, kept=KEPT):
    header = "%OpenBCI Raw EEG Data\n" + (f"%Number of channels = {channels}\n" if release >= 4 else "%\n")
    header += f"%Sample Rate = {fs}.0 Hz\n%First Column = SampleIndex\n"
    columns = [counter, *noise(channels), *[ZEROS + 0.25] * 3]
    clock, unix = time_of_day(arrival(fs) - NOW), (1000 * arrival(fs)).astype(int)
    columns += {2: [], 3: [clock], 4: [clock, unix], 5: [*[ZEROS] * 10, unix, clock]}[release]
    zeros = ",".join(["0.0"] * len(columns)) + "\n" if release == 5 else ""
    return header + zeros + rows(*columns, sep=", ", kept=kept)


@pytest.mark.parametrize("release", [2, 3, 4, 5])
@pytest.mark.parametrize(
    ("channels", "fs", "counter"),
    [(8, 250, TICKS % 256), (16, 125, (2 * TICKS + 1) % 256), (4, 200, TICKS % 201)],
    ids=["Cyton", "Daisy", "Ganglion"],
)
def test_openbci_gui_without_column_names(read, release, channels, fs, counter):
    found = read(openbci(release, channels, fs, counter))
    assert (found.fs, found.gaps, found.lost_samples) == (fs, [300 / fs], 10)
    assert np.array_equal(found.eeg, noise(channels)[:, KEPT])


@pytest.mark.parametrize("first", [1, 101], ids=["with accelerometer", "without"])
def test_a_ganglion_gives_two_samples_each_number(read, first):
    counter = np.resize([0, *np.repeat(np.arange(first, first + 100), 2)], SAMPLES)
    found = read(openbci(2, 4, 200, counter))
    assert (len(found.gaps), found.lost_samples) == (1, 10)


def test_a_loss_just_before_the_counter_first_starts_again_is_seen(read):
    found = read(openbci(2, kept=np.r_[0:200, 256:SAMPLES]))
    assert (found.gaps, found.lost_samples) == ([0.8], 56)


def test_openbci_gui_with_decimal_commas(read):
    assert np.array_equal(read(openbci(4).replace(".", ",")).eeg, noise(8)[:, KEPT])


@pytest.mark.parametrize("channels", ["1-8", "2-9"])
def test_the_counter_is_never_taken_for_a_sensor(read, channels):
    found = read(openbci(4), channels=channels)
    assert np.array_equal(found.eeg, noise(8)[:, KEPT]) and found.lost_samples == 10


@pytest.mark.parametrize("header", ["", "numbers", "numbers and index", "R"])
@pytest.mark.parametrize(
    ("channels", "others", "fs", "counter", "first"),
    [
        (8, 13, 250, TICKS % 256, "EEG 1"),
        (16, 13, 125, 2 * TICKS % 256, "EEG 1"),
        (16, 13, 250, TICKS % 256, "EEG 1"),
        (4, 8, 200, TICKS % 201, "EEG 1"),
        (4, 1, 256, TICKS // 10, "TP9"),
        (8, 1, 256, TICKS % 32, "CP3"),
        (8, 1, 250, TICKS % 25, "EEG 1"),
    ],
    ids=["Cyton", "Daisy", "synthetic", "Ganglion", "Muse", "Crown", "Notion"],
)
def test_brainflow_as_it_saves_itself_and_as_pandas_does(read, header, channels, others, fs, counter, first):
    columns = [counter, *noise(channels), *(5000 + noise(others)), NOW + TICKS / fs, MARKER]
    numbers = ",".join(map(str, range(len(columns)))) + "\n"
    text = {
        "": lambda: rows(*columns, sep="\t", kept=KEPT),
        "numbers": lambda: numbers + rows(*columns, kept=KEPT),
        "numbers and index": lambda: "," + numbers + rows(np.searchsorted(KEPT, TICKS), *columns, kept=KEPT),
        "R": lambda: "V" + numbers.replace(",", ",V") + rows(*columns, kept=KEPT),
    }[header]()
    found = read(text)
    assert (found.fs, found.channels[0], found.markers) == (fs, first, [(100 / fs, 3)])
    assert (found.gaps, found.lost_samples) == ([300 / fs], 10)
    assert np.array_equal(found.eeg, noise(channels)[:, KEPT])


@pytest.mark.parametrize(
    ("channels", "others", "fs", "counter"),
    [
        (8, 1, 250, TICKS // 16 + TICKS // 80),
        (4, 4, 256, TICKS // 16 * 256 + TICKS // 4),
        (4, 4, 256, TICKS // 4 * 257),
    ],
    ids=["Explore", "Athena", "Athena with one block in a packet"],
)
def test_packet_numbers_that_skip_by_design_are_no_loss(read, channels, others, fs, counter):
    found = read(rows(counter, *noise(channels), *(5000 + noise(others)), NOW + TICKS / fs, MARKER, sep="\t"))
    assert (found.fs, len(found.channels), found.gaps) == (fs, channels, [])


def test_a_board_that_we_do_not_know_is_read_by_its_values(read):
    found = read(rows(TICKS % 64, *noise(5), ZEROS + 87, NOW + TICKS / 500, MARKER, kept=KEPT))
    assert (found.fs, found.markers, found.lost_samples) == (500, [(0.2, 3)], 10)
    assert np.array_equal(found.eeg, noise(5)[:, KEPT])


@pytest.mark.parametrize(("fs", "period"), [(250, 25), (256, 32)])
def test_neurosity_with_its_word_markers(read, fs, period):
    words = np.where(TICKS == 650, "left", "")
    found = read(rows(TICKS % period, *noise(8), words, (1000 * (NOW + TICKS / fs)).astype(int), sep=", "))
    assert (found.fs, found.eeg.shape, found.gaps) == (fs, (8, SAMPLES), [])
    assert [(time, found.labels[code]) for time, code in found.markers] == [(650 / fs, "left")]


UNICORN = "EEG 1, EEG 2, EEG 3, EEG 4, EEG 5, EEG 6, EEG 7, EEG 8, ACC X, ACC Y, ACC Z, GYR X, GYR Y, GYR Z, "


@pytest.mark.parametrize(
    "header",
    [
        UNICORN + "BAT, CNT, VALID, DT, TRIG\n",
        UNICORN + "Battery Level, Counter, Validation Indicator, DT, STATUS\n",
        "",
    ],
)
def test_unicorn_recorder(read, header):
    valid = np.where(TICKS // 5 == 100, 0, 1)
    found = read(header + rows(*noise(14), ZEROS + 60, TICKS + 1, valid, noise(1)[0] ** 2, MARKER, kept=KEPT))
    assert (found.fs, found.markers, found.gaps) == (250, [(0.4, 3)], [1.2])
    assert (found.lost_samples, found.interpolated_samples) == (15, 5)
    assert np.array_equal(found.eeg, noise(14)[:8, KEPT])


def test_emotivpro_interpolation_gap_and_contact_all_reach_the_check(read):
    sensors = ["AF3", "T7", "Pz", "T8", "AF4"]
    names = ["Timestamp", "EEG.Counter", "EEG.Interpolated", *(f"{k}.{s}" for k in ("EEG", "CQ") for s in sensors)]
    contact = [ZEROS + (0 if sensor == "T7" else 4) for sensor in sensors]
    columns = [NOW + TICKS / 128, TICKS % 128, (TICKS < 100) * 1, *(4200 + noise(5)), *contact]
    header = "title:a, headset type:INSIGHT, sampling rate:eeg_128;mot_64\n" + ",".join(names) + "\n"
    found = read(header + rows(*columns, kept=np.r_[0:300, 500:SAMPLES]))
    assert (found.gaps, found.lost_samples, found.interpolated_samples) == ([300 / 128], 300, 100)
    check = check_recording(found)
    assert (check.usable, check.lost_share, check.gaps) == (False, 300 / SAMPLES, 1)
    assert check.good_channels == ("AF3", "Pz", "T8", "AF4") and "no contact at T7" in check.text()


@pytest.mark.parametrize("times", ["exact", "on arrival", "evenly spread"])
@pytest.mark.parametrize("counted", [True, False])
def test_an_epoc_whose_times_suggest_121_hz_has_lost_samples(read, times, counted):
    ticks = np.arange(2560)
    kept = np.flatnonzero(np.random.default_rng(1).random(2560) < 121 / 128)
    clock = {
        "exact": ticks / 128,
        "on arrival": np.ceil(ticks / 8) / 16,
        "evenly spread": np.searchsorted(kept, ticks) * 20 / len(kept),
    }[times]
    header = ",".join(["time", *EPOC_CHANNELS, "counter" if counted else "battery"])
    found = read(header + "\n" + rows(clock, *(4200 + noise(14, 2560)), ticks % 128, kept=kept))
    assert found.fs == 128 and found.lost_samples == pytest.approx(2560 - len(kept), abs=10)
    assert [finding.problem for finding in check_recording(found).findings if "rate" in finding.problem] == []


@pytest.mark.parametrize("stray", [[0], [0, 1], [300], [SAMPLES - 1]])
def test_a_stray_time_is_no_loss(read, stray):
    times = np.where(np.isin(TICKS, stray), 0, NOW + TICKS / 250)
    found = read("Timestamp,O1\n" + rows(times, *noise(1)))
    assert (found.fs, found.gaps, found.lost_samples) == (250, [], 0)


def test_an_epoc_that_was_resampled_keeps_its_new_rate(read):
    found = read(",".join(["time", *EPOC_CHANNELS]) + "\n" + rows(TICKS / 100, *noise(14)))
    assert (found.fs, found.lost_samples) == (100, 0)


MIND_MONITOR = "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,HSI_TP9,HSI_AF7,Elements\n"


@pytest.mark.parametrize("stamp", ["2017-11-02 12:33:{:06.3f}", "33:{:04.1f}", "17000000{:06.3f}"])
@pytest.mark.parametrize("interval", [0.5, 1.012])
def test_a_row_a_second_is_too_slow_to_be_eeg(read, stamp, interval):
    stamps = [stamp.format(k * interval) for k in range(40)]
    with pytest.raises(ValueError, match="too slow to be EEG"):
        read(MIND_MONITOR + rows(stamps, *noise(7), kept=range(40)))


def test_mind_monitor_at_its_full_rate_keeps_the_markers_between_its_rows(read):
    lines = rows(time_of_day(arrival(256, 12) - NOW), *noise(5), ZEROS + 4, ZEROS + 1).splitlines(keepends=True)
    lines[256:256] = ["12:00:01.000,,,,,,,,/muse/elements/blink\n", "12:00:01.000,,,,,,,,/Marker/2\n"]
    found = read(MIND_MONITOR + "".join(lines))
    assert (found.fs, found.eeg.shape, found.markers, found.no_contact) == (256, (4, SAMPLES), [(1, 2)], ("TP9",))


@pytest.mark.parametrize("unnamed_from", [0, 13, 650])
def test_muse_lsl_adds_a_marker_column_that_its_header_lacks(read, unnamed_from):
    columns = [(5000 + TICKS / 256).round(3), *noise(5)]
    text = rows(*columns, kept=TICKS[:unnamed_from]) + rows(*columns, 2 * (TICKS == 660), kept=TICKS[unnamed_from:])
    found = read("timestamps,TP9,AF7,AF8,TP10,Right AUX\n" + text, channels="TP9,AF7,AF8,TP10,POz=6")
    assert (found.fs, found.markers) == (256, [(660 / 256, 2)]) and np.array_equal(found.eeg, noise(5))


def test_a_spreadsheet_pads_the_header_over_an_unnamed_marker_column(read):
    assert read("O1,O2,,\n" + rows(*noise(2), MARKER), fs=100).markers == [(1, 3)]
    assert read("O1,O2,,\n" + rows(*noise(4)), fs=100).markers == []


def test_other_columns_show_the_decimal_mark_where_the_eeg_does_not(read):
    assert read("O1;ACC X\n-109.434;0.435\n-107.467;0.443\n", fs=250).eeg.tolist() == [[-109.434, -107.467]]


def test_a_damaged_first_row_is_not_taken_for_names(read):
    with pytest.raises(ValueError, match="line 1, column 1: '#DIV/0!' is not a number"):
        read("#DIV/0!,1.5,2.5,3.5,4.5\n" + rows(*noise(5)), fs=250)


def test_an_unnamed_column_of_signal_is_not_taken_for_markers(read):
    with pytest.raises(ValueError, match="3 columns under 2 names"):
        read("O1,O2\n" + rows(*noise(3)), fs=128)


@pytest.mark.parametrize(
    ("cells", "events"),
    [
        ([254] * 50 + [255] * 50 + [254] * 50 + [3] * 10, [(50, 255), (150, 3)]),
        ([1] * 50 + [2] * 50 + [1] * 60, [(0, 1), (50, 2), (100, 1)]),
        ([0] * 50 + ["-1.0"] + [0] * 50 + ["left"] + [0] * 9 + [65536] * 49, [(50, "-1"), (101, "left"), (111, 65536)]),
    ],
    ids=["resting at 254", "held until the next", "negative, word and large"],
)
def test_a_marker_column(read, cells, events):
    found = read("O1,trigger\n" + rows(noise(1)[0], cells, kept=range(160)), fs=128)
    assert [(time * 128, found.labels.get(code, code)) for time, code in found.markers] == events


@pytest.mark.parametrize(
    "eeg",
    [4200 + noise(4) / 100, 187500 * np.sign(noise(4)), 750000 * np.sign(noise(4)), np.zeros((4, SAMPLES))],
    ids=["resting", "from rail to rail", "a Unicorn's rails", "zeros"],
)
def test_a_dead_headset_is_not_rescaled_into_a_live_one(read, eeg):
    found = read("ch1,ch2,ch3,ch4\n" + rows(*eeg), fs=250)
    assert np.array_equal(found.eeg, eeg) and not check_recording(found).usable


@pytest.mark.parametrize("level", [4200, 8200])
@pytest.mark.parametrize(("before", "after"), [(0, 2), (2, 0), (1, 3), (3, 0)])
@pytest.mark.parametrize("drifted", [0, 1500])
def test_an_epocs_sensors_are_told_from_its_gyros_by_their_level(read, level, before, after, drifted):
    sensors = (level + noise(14) + drifted * (np.arange(14) == 6)[:, None]).round()
    found = read(rows(*(450 + noise(before)), *sensors, *(1650 + noise(after)), sep=" "), fs=128)
    assert np.allclose(found.eeg, sensors * (1 if level == 4200 else 0.5128), rtol=1e-4)


@pytest.mark.parametrize(
    ("names", "channels"),
    [
        ("Ch 1 EEG uV,Ch 2 EEG uV,Ch Counter Counter samples", ("Ch 1 EEG uV", "Ch 2 EEG uV")),
        ("Ch O1 EEG microvolts,Ch O2 EEG microvolts,Ch Counter Counter samples", ("O1", "O2")),
        ("EEG 1 (\u00b5V),EEG 2 (\u00b5V),Counter", ("EEG 1 (\u00b5V)", "EEG 2 (\u00b5V)")),
        ("IED_O1,IED_O2,IED_COUNTER", ("O1", "O2")),
        ("O1 Value,O2 Value,Counter", ("O1", "O2")),
    ],
)
def test_a_name_may_come_with_its_type_and_unit(tmp_path, names, channels):
    (tmp_path / "a.csv").write_text(names + "\n" + rows(*noise(2), TICKS, kept=KEPT), encoding="utf-8")
    found = read_recording(tmp_path / "a.csv", fs=250)
    assert (found.channels, found.lost_samples) == (channels, 10)


@pytest.mark.parametrize("header", ["Time:128Hz,Epoch,O1,O2,Event Id,Event Date,Event Duration", "time,trial,O1,O2"])
@pytest.mark.parametrize(("length", "every"), [(100, 11), (20, 0.5), (20, 0.0625), (100, 0)])
def test_the_time_between_epochs_is_no_loss(read, header, length, every):
    times = 8 + TICKS // length * every + TICKS % length / 128
    found = read(header + "\n" + rows(times, TICKS // length, *noise(2), kept=np.delete(TICKS, 310)))
    assert (found.fs, found.lost_samples) == (128, 1)
    assert [time * 128 for time in found.breaks] == [at - (at > 310) for at in range(length, SAMPLES, length)]
