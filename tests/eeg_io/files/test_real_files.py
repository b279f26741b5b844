import shutil

import numpy as np
import pytest

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.files.gdf import read_gdf
from eeg_io.quality import check_recording
from python_boxes.code_file import read_codes
from stimulations.codes import Field
from vepkey.experiments import read_epochs

# name: rate, channels, samples, events, gaps
LISTED = {
    "openvibe_p300_speller.gdf": (256, 8, 50688, 2812, 0),
    "openvibe_ssvep.gdf": (256, 8, 59040, 98, 0),
    "openvibe_ssvep_openbci.ov": (250, 8, 5312, 3, 0),
    "openvibe_new_events.csv": (250, 3, 6369, 5, 0),
    "openvibe_new_epoc_unnamed.csv": (128, 14, 1452, 0, 11),
    "openvibe_new_epoc_noise.csv": (128, 14, 1960, 0, 15),
    "openvibe_old_oscillator.csv": (512, 6, 6304, 0, 0),
    "emotivpro_v2.csv": (128, 14, 1665, 9, 0),
    "emotiv_testbench.csv": (128, 14, 1574, 1, 0),
    "emotiv_testbench.edf": (128, 14, 7936, 0, 0),
    "cykit.csv": (128, 14, 1532, 0, 0),
    "openbci_gui_v5.txt": (1000, 8, 3777, 0, 0),
}


@pytest.mark.parametrize("name", LISTED)
def test_every_sample_file_reads_as_listed_under_any_name(shared, tmp_path, name):
    found = read_recording(shutil.copyfile(shared / "eeg/files" / name, tmp_path / "recording.bin"))
    assert (found.fs, *found.eeg.shape, len(found.markers), len(found.gaps)) == LISTED[name]
    assert len(found.channels) == len(found.eeg)
    if "emotiv" in name or "epoc" in name or "cykit" in name:
        assert 3900 < np.median(found.eeg) < 4500


# name: rate, channels, samples, events, gaps, lost samples, usable
FIELD = {
    "bci2000_p300.dat": (256, 10, 5000, 166, 0, 0, True),
    "biosemi_idle_254.bdf": (256, 16, 5120, 13, 0, 0, False),  # a test signal, the same on every channel
    "brainflow.csv": (250, 16, 800, 0, 0, 0, True),
    "cyton_all_railed.ov": (250, 8, 1536, 1, 0, 0, False),
    "edf_dtrig.edf": (128, 19, 1228, 12, 0, 0, False),
    "edf_duplicate_labels.edf": (250, 3, 2500, 0, 0, 0, False),
    "eeglab.set": (128, 32, 1280, 6, 0, 0, True),
    "emotivpro_insight_interpolated.csv": (128, 5, 900, 0, 1, 346 + 225, False),
    "gtec_p300.mat": (250, 8, 4000, 62, 0, 0, True),
    "mock_bluemuse_two_clocks.xdf": (256, 4, 7680, 0, 0, 0, True),
    "mock_emotivpro1_version_date.edf": (128, 14, 1280, 0, 0, 0, True),
    "mock_expy_unnamed_marker.csv": (256, 4, 2999, 3, 0, 0, True),
    "mock_unicorn_trig.csv": (250, 8, 1669, 6, 1, 50, False),
    "muse_ssvep.csv": (256, 4, 30732, 32, 0, 0, True),
    "neurosity.csv": (250, 8, 1500, 0, 0, 0, True),
    "openbci_gui_2016_lost.txt": (250, 8, 2500, 0, 6, 365, False),
    "openbci_gui_v4.txt": (250, 8, 1500, 0, 0, 0, True),
    "openbci_gui_v5_no_names.txt": (250, 8, 1500, 0, 0, 0, True),
    "openvibe_gdf211.gdf": (512, 3, 10752, 0, 0, 0, False),
    "openvibe_no_events.gdf": (512, 8, 4096, 0, 0, 0, True),
    "pandas_numbered_header.csv": (250, 8, 599, 1, 0, 0, False),
    "test_old_layout_latin1_software_filter.vhdr": (250, 24, 251, 0, 1, 0, True),
    "unicorn_recorder.csv": (250, 8, 1719, 0, 0, 0, False),
}


@pytest.mark.parametrize("name", FIELD)
def test_files_from_the_field_read_with_no_options(shared, name):
    found = read_recording(shared / "eeg/field" / name)
    counts = (found.fs, *found.eeg.shape, len(found.markers), len(found.gaps), found.lost_samples)
    assert (*counts, check_recording(found).usable) == FIELD[name]


# name: rate, channels, samples, events, breaks
FIELD_2 = {
    "cyton_bursts.xdf": (250, 8, 6840, 4, 0),
    "emotiv_sdk_gyros.dat": (128, 14, 640, 0, 0),
    "emotiv_sdk_quality.txt": (128, 14, 640, 1, 0),
    "emotivpro_insight_markers.edf": (128, 5, 4608, 6, 0),
    "fieldtrip_epoc.mat": (128, 2, 1280, 0, 0),
    "mock_brainflow_bursts.csv": (250, 8, 2400, 0, 0),
    "mock_emotivpro_intervals.edf": (128, 5, 10752, 20, 0),
    "mock_emotivpro_words.edf": (128, 5, 10752, 20, 0),
    "mock_nautilus_names.csv": (250, 16, 1000, 0, 0),
    "mock_nul_padded.edf": (128, 14, 1280, 0, 0),
    "openvibe_epochs.csv": (128, 14, 768, 0, 5),
    "openvibe_old_header.ov": (512, 16, 928, 0, 0),
}


@pytest.fixture
def field2(shared):
    return shared / "eeg/field2"


@pytest.mark.parametrize("name", FIELD_2)
def test_more_files_from_the_field_read_with_no_options_and_no_loss(field2, name):
    found = read_recording(field2 / name)
    assert (found.fs, *found.eeg.shape, len(found.markers), len(found.breaks)) == FIELD_2[name]
    assert (found.gaps, found.lost_samples) == (found.breaks, 0)
    assert "charge the headset" not in check_recording(found).text()


def test_bursts_are_no_fault_and_leave_the_markers_evenly_spaced(field2):
    found = read_recording(field2 / "cyton_bursts.xdf")
    assert check_recording(found).usable and found.measured_fs == pytest.approx(250, abs=1)
    assert np.diff([time for time, _ in found.markers]) == pytest.approx([6.41] * 3, abs=0.02)


def test_emotivpros_markers_begin_where_their_index_is_positive(field2):
    found = read_recording(field2 / "emotivpro_insight_markers.edf")
    assert [time * 128 for time, _ in found.markers] == [20, 1667, 1668, 1669, 1995, 1996]
    assert len(read_epochs(field2 / "mock_emotivpro_intervals.edf", "1=12Hz,2=15Hz", seconds=2).y) == 20


def test_emotivpros_words_come_from_its_marker_file(field2):
    found = read_recording(field2 / "mock_emotivpro_words.edf")
    assert [found.labels[code] for _, code in found.markers] == ["left", "right"] * 10
    with pytest.raises(ValueError, match=r"name mock_emotivpro_words\.edf"):
        read_recording(field2 / "mock_emotivpro_words_intervalMarker.csv")


@pytest.mark.parametrize(("name", "first"), [("emotiv_sdk_gyros.dat", 2), ("emotiv_sdk_quality.txt", 5)])
def test_only_the_sensors_of_emotivs_sdk_are_eeg(field2, name, first):
    assert np.array_equal(read_recording(field2 / name).eeg, np.loadtxt(field2 / name).T[first - 1 :][:14])


def test_channels_have_their_plain_names(field2):
    assert read_recording(field2 / "fieldtrip_epoc.mat").channels == ("O1", "O2")
    assert read_recording(field2 / "mock_nul_padded.edf").channels == EPOC_CHANNELS


def test_a_run_of_the_bci_competition_has_its_targets(field2):
    found = read_recording(field2 / "bci_competition_p300.mat", fs=240)
    words = [found.labels[code] for _, code in found.markers if code in found.labels]
    assert (found.eeg.shape, len(words), words.count("target")) == ((64, 1440), 20, 2)
    with pytest.warns(UserWarning, match="4 of 20 epochs"):
        assert read_epochs(found).y.sum() == 2


def test_a_key_named_like_a_comment_keeps_its_code(field2):
    codes = read_codes(field2 / "codes_punctuation_keys.csv")
    assert codes.tolist() == [[[1, 0, 1, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 1, 0, 0, 0, 1]]]


@pytest.mark.parametrize("name", ["openvibe_p300_speller.gdf", "openvibe_ssvep.gdf"])
def test_gdf_samples_equal_mnes(shared, name):
    import mne

    theirs = mne.io.read_raw_gdf(shared / "eeg/files" / name, verbose="error").get_data() * 1e6
    assert np.allclose(read_gdf(shared / "eeg/files" / name).values, theirs, atol=1e-6 * theirs.std())


@pytest.mark.parametrize("name", ["ramp14.ov", "ramp14.csv", "ramp14-old-signal.csv"])
def test_what_openvibe_wrote_reads_back_exactly(shared, name):
    found = read_recording(shared / "openvibe/golden" / name)
    events = [(0, 0x8001), (32, 0x8005), (64, 0x8101), (64, 0x8205), (77, 0x10041), (200, 0x8006), (250, 0x8002)]
    assert found.channels == EPOC_CHANNELS
    assert np.array_equal(found.eeg, 1000 * np.arange(14)[:, None] + np.arange(256) + 0.25)
    assert [(time * 128, code) for time, code in found.markers] == events


def test_a_wrong_unit_is_corrected_and_announced(shared):
    found = read_recording(shared / "eeg/files/openvibe_ssvep.gdf")
    assert 5 < found.eeg.std(axis=1).mean() < 10 and "scaled by 1000" in found.notes[0]


def test_channels_left_out_are_announced_and_can_be_asked_for(shared):
    path = shared / "eeg/files/openvibe_ssvep_openbci.ov"
    assert "Channel 9 (accelerometer), Channel 10" in read_recording(path).notes[1]
    assert len(read_recording(path, channels="1-11").channels) == 11


def test_unnamed_channels_take_the_preset_and_time_jumps_become_gap_markers(shared):
    found = read_recording(shared / "eeg/files/openvibe_new_epoc_unnamed.csv", channels="epoc")
    assert found.channels == EPOC_CHANNELS
    markers = [marker for block in found.blocks(32) for marker in block.markers]
    assert markers == [(second, Field.GAP.code()) for second in range(1, 12)]


def test_gdf_events_keep_the_files_order(shared):
    path = shared / "eeg/files/openvibe_p300_speller.gdf"
    table = path.read_bytes()[2304 + 64 * 50688 + 8 :]
    positions, codes = np.frombuffer(table, "<u4", 2813), np.frombuffer(table, "<u2", 2813, 4 * 2813)
    assert positions[0] == 0  # before the first sample, which GDF numbers 1
    assert read_recording(path).markers == list(zip((positions[1:] - 1) / 256, codes[1:], strict=True))


@pytest.mark.parametrize(("samples", "more"), [(1000, 13), (50688, 3), (50688, 500)])
def test_a_cut_gdf_yields_its_whole_samples(shared, tmp_path, samples, more):
    whole = shared / "eeg/files/openvibe_p300_speller.gdf"
    (tmp_path / "cut.gdf").write_bytes(whole.read_bytes()[: 2304 + 64 * samples + more])
    found = read_recording(tmp_path / "cut.gdf")
    assert np.array_equal(found.eeg, read_recording(whole).eeg[:, :samples]) and "cut short" in found.notes[0]


@pytest.mark.parametrize("position", [184, 236, 252, 256 + 216 * 8, 2304 + 64 * 50688 + 4])
def test_a_gdf_that_lies_about_a_length_is_refused(shared, tmp_path, position):
    data = bytearray((shared / "eeg/files/openvibe_p300_speller.gdf").read_bytes())
    data[position : position + 4] = b"\xff\xff\xff\x7f"
    (tmp_path / "a.gdf").write_bytes(data)
    with pytest.raises(ValueError, match=r"2147483647|17179869"):
        read_recording(tmp_path / "a.gdf")
