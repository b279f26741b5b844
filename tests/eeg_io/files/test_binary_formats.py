"""Each file is built here from its format's specification."""

import io
import struct
import tempfile
from pathlib import Path

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from eeg_io import Recording, read_recording
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.quality import check_recording
from eeg_io.stream import Block
from stimulations.codes import Marker

EEG = np.random.default_rng(0).integers(-50, 50, (2, 512)).astype(float)
MARKERS = [Marker(0.5, 7), Marker(2.25, 3)]
TRIGGER = np.zeros(512)
TRIGGER[64:70], TRIGGER[288] = 7, 3


def edf(bdf=False, annotations=None, labels=None, trigger=TRIGGER):
    def fields(width, *values):
        return "".join(str(value).ljust(width) for value in values).encode()

    top = 2**23 if bdf else 2**15
    labels = labels or ("O1", "O2", "Status" if bdf else "EDF Annotations" if annotations else "MARKER")
    header = (b"\xffBIOSEMI" if bdf else fields(8, 0)) + fields(80, "X", "X") + fields(8, "01.01.20", "10.00.00", 1024)
    header += fields(44, "EDF+D" if annotations else "") + fields(8, 4, 1) + fields(4, 3) + fields(16, *labels)
    header += fields(80, "", "", "") + fields(8, "uV", "uV", "uV") + fields(8, *[-top] * 3, *[top - 1] * 3) * 2
    header += fields(80, "", "", "") + fields(8, 128, 128, 128) + fields(32, "", "", "")
    third = trigger + bdf * 2**20
    if annotations:
        third = np.frombuffer(b"".join(text.encode().ljust(256, b"\0") for text in annotations), "<i2")
    values = np.vstack([EEG, third]).reshape(3, 4, 128).transpose(1, 0, 2).astype("<i4").ravel()
    return header + values.view("u1").reshape(-1, 4)[:, : 3 if bdf else 2].tobytes()


def gdf(version, value_type=3, events=True):
    """Four records of two signals, stored as half microvolts. Version 2 has a third header, and counts millivolts."""
    first = version < 2
    fixed = bytearray(f"GDF {version:.2f}".encode().ljust(256, b"\0"))
    fixed[184:192] = struct.pack("<q", 768 if first else 4)
    fixed[236:256] = struct.pack("<qIII", 4, 1, 1, 2) if version < 2.21 else struct.pack("<qdI", 4, 1.0, 2)
    signals = b"O1".ljust(16) + b"O2".ljust(16, b"\0") + bytes(160)
    signals += b"uV      " * 2 if first else bytes(12) + struct.pack("<2H", 4274, 4274)
    top = 500 if first else 0.5
    signals += struct.pack("<4d", -top, -top, top, top)
    signals += struct.pack("<4q" if first else "<4d", -1000, -1000, 1000, 1000)
    signals += bytes(160) + struct.pack("<4i", 128, 128, value_type, value_type) + bytes(64)
    third = b"" if first else b"\3\5\0\0None\0".ljust(256, b"\0")
    stored = (2 * EEG).reshape(2, 4, 128).transpose(1, 0, 2).ravel()
    data = stored.astype({3: "<i2", 17: "<f8", 279: "<i4"}[value_type])
    data = data.view("u1").reshape(-1, 4)[:, :3] if value_type == 279 else data
    table = b"\1" + (b"\x80\0\0\2\0\0\0" if first else b"\2\0\0" + struct.pack("<f", 128))
    table += struct.pack("<2I2H", 65, 289, 7, 3)
    return bytes(fixed) + signals + third + data.tobytes() + (table if events else b"")


def bci2000(value_type="int16"):
    """The state variables take three bytes, and StimulusCode starts in the middle of the first."""
    states = "Running 1 0 0 0\r\nStimulusCode 16 0 0 2\r\nStimulusType 1 0 2 2\r\n"
    parameters = (
        "Source int SamplingRate= 128Hz 256 1 % // rate\r\nSource list ChannelNames= 2 O1 O2 // names\r\n"
        "Source floatlist SourceChOffset= 2 10 10 0 % %\r\nSource floatlist SourceChGain= 2 0.5 0.0005mV 1 % %\r\n"
    )
    header = f"BCI2000V= 1.1 HeaderLen= 512 SourceCh= 2 StatevectorLen= 3 DataFormat= {value_type}\r\n"
    header += f"[ State Vector Definition ]\r\n{states}[ Parameter Definition ]\r\n{parameters}"
    vectors = 1 + (TRIGGER.astype(int) << 2) + ((TRIGGER == 3) << 18)
    rows = zip((2 * EEG.T + 10).astype(value_type), vectors.tolist(), strict=True)
    return header.encode().ljust(512) + b"".join(row.tobytes() + vector.to_bytes(3, "little") for row, vector in rows)


def matlab(**variables):
    file = io.BytesIO()
    savemat(file, variables, do_compression=True)
    return file.getvalue()


def eeglab(events=((7, 65), ("3", 289)), **changes):
    def records(names, rows):
        return np.array(list(rows), dtype=[(name, object) for name in names])

    places = records(["labels", "type"], [("O1", []), ("O2", "EEG")])
    fields = {"data": EEG, "srate": 128.0, "nbchan": 2.0, "trials": 1.0, "chanlocs": places}
    return fields | {"event": records(["type", "latency"], events)} | changes


def xdf_chunk(tag, content):
    return b"\4" + struct.pack("<IH", len(content) + 2, tag) + content


def xdf(stamps=100 + np.arange(512) / 128, marker_clock=40.0, description="", eeg_ahead=0.0):  # noqa: B008
    def header(key, kind, count, fs, value_format, desc=""):
        xml = f"<info><name>s{key}</name><type>{kind}</type><channel_count>{count}</channel_count>"
        xml += f"<nominal_srate>{fs}</nominal_srate><channel_format>{value_format}</channel_format>"
        xml += f"<desc>{desc}</desc></info>"
        return xdf_chunk(2, struct.pack("<I", key) + xml.encode())

    def samples(key, rows):
        body = b"".join(b"\x08" + struct.pack("<d", stamp) + values for stamp, values in rows)
        return xdf_chunk(3, struct.pack("<IBI", key, 4, len(rows)) + body)

    channels = "".join(f"<channel><label>{name}</label><unit>volts</unit></channel>" for name in ("O1", "GyroX", "O2"))
    data = b"XDF:" + xdf_chunk(1, b"<info><version>1.0</version></info>") + header(3, "Gaze", 2, 500, "float32")
    data += header(1, "EEG", 3, 128, "double64", f"<channels>{channels}</channels>{description}")
    data += header(2, "Markers", 1, 0, "string")
    for key, offset in (1, 0.0), (2, -marker_clock):
        data += b"".join(xdf_chunk(4, struct.pack("<Idd", key, at - offset, offset)) for at in (100, 105))
    data += samples(2, [(stamps[int(t * 128)] + marker_clock, b"\1\1" + b"%d" % code) for t, code in MARKERS])
    rows = [
        (stamp, struct.pack("<3d", a / 1e6, 0, b / 1e6)) for stamp, a, b in zip(stamps + eeg_ahead, *EEG, strict=True)
    ]
    return data + b"".join(samples(1, rows[start : start + 128]) for start in range(0, 512, 128))


def fif():
    with tempfile.TemporaryDirectory() as folder:
        raw = Recording(EEG, 128, ("O1", "O2"), MARKERS).to_mne()
        extra = mne.io.RawArray(np.ones((1, 512)), mne.create_info(["Fp1"], 128, "eog"), verbose="error")
        raw.add_channels([extra], force_update_info=True)
        raw.save(Path(folder, "a_raw.fif"), fmt="double", verbose="error")
        return Path(folder, "a_raw.fif").read_bytes()


def brainvision(folder, encoding="utf-8"):
    (folder / "a.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\nDataFile=old name.eeg\n"
        "MarkerFile=old name.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=2\n"
        "SamplingInterval=7812.5\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n"
        "Ch1=O1,,0.5,\u00b5V\nCh2=O2,,0.5,\u00b5V\n",
        encoding,
    )
    (folder / "a.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n[Marker Infos]\n"
        "Mk1=New Segment,,1,1,0\nMk2=Stimulus,S  7,65,1,0\nMk3=New Segment,,129,1,0\nMk4=Stimulus,S  3,289,1,0\n",
        encoding,
    )
    (folder / "a.eeg").write_bytes((2 * EEG.T).astype("<i2").tobytes())


@pytest.fixture(scope="module")
def files():
    return {"edf": edf(), "bdf": edf(bdf=True), "xdf": xdf(), "fif": fif(), "gdf": gdf(2.11), "dat": bci2000()}


def read(data):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "recording.csv").write_bytes(data)
        return read_recording(Path(folder, "recording.csv"))


def assert_original(found, gaps=()):
    assert (found.fs, found.channels, found.gaps) == (128, ("O1", "O2"), list(gaps))
    assert np.allclose(found.eeg, EEG, atol=1e-4) and np.allclose(found.markers, MARKERS, atol=1e-4)


@pytest.mark.parametrize("kind", ["edf", "bdf", "xdf", "fif"])
def test_the_format_is_told_from_the_content(files, kind):
    assert_original(read(files[kind]))


@pytest.mark.parametrize("kind", ["edf", "bdf", "xdf", "fif"])
def test_a_cut_file_yields_its_whole_seconds(files, kind):
    found = read(files[kind][:-300])
    assert np.allclose(found.eeg, EEG[:, :384], atol=1e-4) and "cut short" in found.notes[-1]


@pytest.mark.parametrize(("name", "encoding"), [("a.vhdr", "utf-8"), ("a.eeg", "cp1252"), ("a.vmrk", "utf-16")])
def test_brainvision_opens_by_any_of_its_files_even_when_renamed(tmp_path, name, encoding):
    brainvision(tmp_path, encoding)
    assert_original(read_recording(tmp_path / name), gaps=[1.0])


def test_brainvision_without_its_data_file(tmp_path):
    brainvision(tmp_path)
    (tmp_path / "a.eeg").unlink()
    with pytest.raises(ValueError, match="data file is missing"):
        read_recording(tmp_path / "a.vhdr")


def test_a_dropout_in_xdf_is_a_gap_and_later_markers_stay_on_their_samples():
    assert_original(read(xdf(stamps=100 + np.r_[0:128, 148:532] / 128)), gaps=[1.0])


@pytest.mark.parametrize("burst", [16, 64])
def test_markers_go_by_when_a_sample_was_taken_and_not_by_when_it_arrived(burst):
    assert_original(read(xdf(eeg_ahead=(burst - 1 - np.arange(512) % burst) / 128)))


def test_an_edf_whose_fields_end_as_strings_do_in_c():
    data = edf(annotations=["+0\x14\x14", "+1\x14\x14", "+2\x14\x14\0+2.25\x143\x14", "+3\x14\x14"])
    header = data[:1024].replace(b"O1    ", b"O1\0old").replace(b"  ", b"\0\0")
    found = read(header + data[1024:])
    assert (found.channels, found.markers, found.notes) == (("O1", "O2"), MARKERS[1:], [])
    assert np.allclose(found.eeg, EEG, atol=1e-4)


def test_a_discontinuous_edf_has_gaps():
    records = ["+0||\0+0.5|7|", "+1||", "+12||\0+12.25|3|", "+13||"]
    assert_original(read(edf(annotations=[text.replace("|", "\x14") for text in records])), gaps=[2.0])


@pytest.mark.parametrize("version", [1.25, 2.11, 2.51])
@pytest.mark.parametrize("value_type", [3, 17, 279])
def test_gdf_of_every_version(version, value_type):
    assert_original(read(gdf(version, value_type)))


@pytest.mark.parametrize("version", [1.25, 2.11])
def test_a_gdf_with_no_events_is_whole(version):
    found = read(gdf(version, events=False))
    assert (found.markers, found.notes) == ([], []) and np.allclose(found.eeg, EEG)
    assert "cut short" in read(gdf(version)[:-3]).notes[0]


@pytest.mark.parametrize("version", [b"20160817", b"1.0     "])
def test_an_edf_with_something_else_for_its_version(version):
    assert_original(read(patched(edf(), 0, version)))


@pytest.mark.parametrize("label", ["DIG DTRIG", "TRIG", "Trigger", "Event"])
def test_an_edfs_trigger_under_any_usual_name(label):
    assert_original(read(edf(labels=("EEG O1", "EEG O2", label))))


def test_signals_that_share_a_label_are_all_kept():
    assert read(edf(labels=("EEG F1-Ref", "EEG F2-Ref", "EEG F1-Ref"))).channels == ("F1", "F2", "F1 (2)")


@pytest.mark.parametrize("rest", [254, 255, 0xFF00])
def test_a_trigger_that_rests_high_has_only_its_pulses_for_events(rest):
    pulses = TRIGGER + (rest if rest == 0xFF00 else 0)
    assert_original(read(edf(bdf=True, trigger=np.where(TRIGGER, pulses, rest))))


def test_annotations_keep_their_words():
    records = ["+0||\0+0.5|left|", "+1||", "+2||\0+2.25|3|", "+3||"]
    found = read(edf(annotations=[text.replace("|", "\x14") for text in records]))
    assert [found.labels.get(code, code) for _, code in found.markers] == ["left", 3]


def test_an_annotation_in_a_code_page():
    records = ["+0||\0+0.5|zu?|", "+1||", "+2||", "+3||"]
    data = edf(annotations=[text.replace("|", "\x14") for text in records]).replace(b"EDF+D", b"EDF+C")
    assert list(read(data.replace(b"zu?", b"zu\xe9")).labels.values()) == ["zu\u00e9"]


@pytest.mark.parametrize("high", [20, 30, 40])
def test_a_line_that_is_high_half_of_the_time_has_an_event_where_it_rises(high):
    found = read(edf(bdf=True, trigger=254 + (np.arange(512) % 64 < high)))
    assert found.markers == [(second / 2, 255) for second in range(1, 8)]


def test_markers_on_another_clock_are_left_out_and_explained():
    found = read(xdf(eeg_ahead=1.5e9))
    assert found.markers == [] and "different clocks" in found.notes[1] and np.allclose(found.eeg, EEG)


@pytest.mark.parametrize("comment", [b"\x01", b"\x81\x8d", b"\xb5V \xe4\xf6\xfc\xdf\xc4"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_any_byte_in_a_brainvision_comment(tmp_path, comment, encoding):
    brainvision(tmp_path, encoding)
    with (tmp_path / "a.vhdr").open("ab") as header:
        header.write(b"[Comment]\n" + comment + b"\n")
    assert_original(read_recording(tmp_path / "a.vhdr"), gaps=[1.0])


@pytest.mark.parametrize("value_type", ["int16", "int32", "float32"])
def test_bci2000_with_its_stimuli_and_which_were_targets(value_type):
    found = read(bci2000(value_type))
    assert (found.fs, found.channels) == (128, ("O1", "O2")) and np.allclose(found.eeg, EEG)
    events = [(time, found.labels.get(code, code)) for time, code in found.markers]
    assert events == [(0.5, 7), (0.5, "nontarget"), (2.25, 3), (2.25, "target")]


def test_eeglab_as_one_structure_and_as_separate_variables():
    assert_original(read(matlab(EEG=eeglab())))
    assert_original(read(matlab(**eeglab())))


def test_eeglab_with_its_samples_in_a_second_file(tmp_path):
    (tmp_path / "a.set").write_bytes(matlab(EEG=eeglab(data="old name.fdt")))
    with pytest.raises(ValueError, match="must lie beside it"):
        read_recording(tmp_path / "a.set")
    (tmp_path / "a.fdt").write_bytes(EEG.T.astype("<f4").tobytes())
    assert_original(read_recording(tmp_path / "a.set"))


def test_eeglabs_epochs_and_boundaries_are_gaps():
    epochs = EEG.reshape(2, 2, 256).transpose(0, 2, 1)
    events = [(7, 65), ("boundary", 128.5), (3, 289)]
    assert_original(read(matlab(EEG=eeglab(events, data=epochs, trials=2.0))), gaps=[1.0, 2.0])


def test_a_matlab_matrix_with_its_rate_and_trigger():
    names = np.array(["O1", "O2"], dtype=object)
    assert_original(read(matlab(y=EEG.T, fs=128, trig=TRIGGER[:, None], channels=names)))
    assert_original(read(matlab(data={"X": EEG, "fs": 128, "y": TRIGGER, "channels": names})))
    found = read(matlab(y=EEG.T, fs=128, trig=-np.sign(TRIGGER)))
    assert [found.labels[code] for _, code in found.markers] == ["-1", "-1"]


@pytest.mark.parametrize(
    ("start", "name", "remedy"),
    [
        (b"MATLAB 7.3 MAT-file", "MATLAB 7.3", "-v7"),
        (matlab(weights=np.eye(3)), "MATLAB file", "matrix named eeg"),
        (b"\x89HDF\r\n", "HDF5", "h5py"),
        (b"Version 3.0\0", "Neuroscan", "read_raw_cnt"),
        (b"RIFF\0\0\0\0CNT ", "ANT Neuro", "read_raw_ant"),
        (b"EEG-1100A V01.00", "Nihon Kohden", "read_raw_nihon"),
        (b"\x93NUMPY", "NumPy", "savetxt"),
        (b"\x1f\x8b", "compressed", "unpack"),
        (b"%STOP AT\n" + (b"0A" + b",FF12AB" * 8 + b"\n") * 2, "SD card", "GUI"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_we_do_not_read_is_named_with_a_way_to_convert_it(start, name, remedy):
    with pytest.raises(ValueError, match=f"{name}.*{remedy}"):
        read(start)


@pytest.mark.parametrize("channels", [8, 16])
def test_a_railed_cyton_keeps_its_channels_and_its_unit(tmp_path, monkeypatch, channels):
    rails = np.full((channels, 512), -187500.0)
    rails[-1] = -187200 + EEG[0] / 5
    accelerometer = np.repeat(EEG[:, :52], 10, axis=1)[[0, 1, 0], :512] / 1000 + 0.5
    labels = tuple(f"Channel {number}" for number in range(1, channels + 4))
    with OvWriter(tmp_path / "a.ov", 250, labels) as writer:
        writer.write(Block(np.vstack([rails, accelerometer]), []))
    monkeypatch.setattr("eeg_io.files.ov._our_rate", lambda _: None)  # as if OpenViBE had written it
    found = read_recording(tmp_path / "a.ov")
    check = check_recording(found)
    assert np.array_equal(found.eeg[:, :512], rails)
    assert {sensor.state for sensor in check.sensors} == {"railed"} and not check.usable


def patched(data, position, patch):
    return data[:position] + patch + data[position + len(patch) :]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda files: patched(files["edf"], 252, b"9999"), "9999 signals"),
        (lambda files: patched(files["edf"], 236, b"99999999"), "past the limit"),
        (lambda files: patched(files["edf"], 256 + 216 * 3, b"99999999"), "claims records of"),
        (lambda files: patched(files["xdf"], 5, b"\xff\xff\xff\x7f"), "claims 2147483647 bytes"),
        (lambda files: files["xdf"].replace(b"\4\x80\0\0\0", b"\4\xff\xff\xff\x7f"), "claims 2147483647 samples"),
        (lambda files: files["xdf"].replace(b"\1\0017", b"\1\xff7"), "a marker claims 255 bytes"),
        (lambda files: files["xdf"].replace(b">EEG<", b">ECG<"), "no stream of type EEG"),
        (lambda files: xdf(description="<a>" * 5000 + "</a>" * 5000), "nests deeper"),
        (
            lambda files: files["xdf"].replace(b"<info><version>", b"<!DOCTYPE a []>"),
            "entities",
        ),
        (lambda files: patched(files["fif"], 44, b"\x7f\xff\xff\xff"), "claims 2147483647 bytes"),
        (lambda files: files["fif"][:36] + struct.pack(">5i", 104, 3, 4, 0, 100) * 99, "nest deeper"),
    ],
)
def test_lies_and_excess_are_refused(files, damage, cause):
    with pytest.raises(ValueError, match=cause):
        read(damage(files))


@given(st.sampled_from(["edf", "xdf", "gdf", "dat"]), st.integers(4, 1100), st.binary(min_size=1, max_size=3))
def test_damage_gives_a_recording_or_a_message(files, kind, position, junk):
    try:
        found = read(patched(files[kind], position, junk))
    except ValueError as error:
        assert "cannot read" in str(error)
    else:
        assert len(found.eeg) == len(found.channels) and found.eeg.shape[1] > 0
