import errno
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eeg_io import Recording, read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.openvibe import ebml, ov_format, streams
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from stimulations.codes import Field, Marker

EEG = np.random.default_rng(0).normal(4200, 10, (2, 64))
MARKERS = [Marker(0.0, 0x8001), Marker(0.125, 7), Marker(0.125, 3), Marker(0.375, 2**31 - 1)]


def write(path, recording, samples=8):
    with OvWriter(path, recording.fs, recording.channels) as writer:
        for block in recording.blocks(samples):
            writer.write(block)
    return path


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    return write(tmp_path_factory.mktemp("ov") / "a.ov", Recording(EEG, 128, ("O1", "O2"), MARKERS)).read_bytes()


def read_bytes(data, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "x").write_bytes(data)
        return read_recording(Path(folder, "x"), **options)


def as_openvibe_wrote_it(data):
    return ebml.node(ov_format.FILE) + data[ebml.open_node(data, 0)[2] :]


@given(st.integers(0, 2**64), st.binary(max_size=200))
def test_nodes_survive_a_round_trip(identifier, payload):
    assert list(ebml.children(ebml.node(identifier, payload) * 2)) == [(identifier, payload)] * 2


@given(
    st.lists(st.integers(0, 50), min_size=1, max_size=6).filter(sum),
    st.lists(st.tuples(st.integers(0, 2**32), st.integers(0, 2**31 - 1)), max_size=10),
    st.sampled_from([128, 127.9, 250, 1000]),
)
def test_a_session_reads_back_exactly(sizes, dated, fs):
    eeg = np.random.default_rng(1).standard_normal((3, sum(sizes))) * [[1e-7], [0], [np.nan]]
    markers = [Marker(ticks / 2**32, code) for ticks, code in sorted(dated, key=lambda pair: pair[0])]
    with tempfile.TemporaryDirectory() as folder:
        with OvWriter(Path(folder, "a.ov"), fs, ["o1", "Channel 2", "Counter"]) as writer:
            for number, part in enumerate(np.split(eeg, np.cumsum(sizes)[:-1], axis=1)):
                writer.write(Block(part, [] if number else markers))
        back = read_recording(writer.path)
    assert back.eeg.tobytes() == eeg.tobytes()
    assert (back.fs, back.channels, back.markers) == (fs, ("o1", "Channel 2", "Counter"), markers)


def test_a_burst_of_codes_keeps_its_order_and_a_gap_is_not_doubled(tmp_path):
    burst = [Marker(0.25, int(code)) for code in np.random.default_rng(0).integers(0, 2**27, 600)]
    markers = [*burst, Marker(0.25, Field.GAP.code(3))]
    back = read_recording(write(tmp_path / "a.ov", Recording(EEG, 128, ("O1", "O2"), markers)))
    assert (back.gaps, back.lost_samples) == ([0.25], 3)
    assert [marker for block in back.blocks(5) for marker in block.markers] == markers


def test_a_session_that_openvibe_recorded_keeps_its_flat_channel_and_its_unit(tmp_path):
    eeg = np.vstack([EEG[0] * 1e-4, np.zeros(64)])
    for markers, rows in ([Marker(0, Field.MESSAGE_END.code(3))], 2), ([], 1):
        data = write(tmp_path / f"{rows}.ov", Recording(eeg, 128, ("1", "2"), markers)).read_bytes()
        back = read_bytes(as_openvibe_wrote_it(data))
        assert len(back.eeg) == rows and np.array_equal(back.eeg, eeg) == bool(markers)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "a.ov").write_text("mine")
    with pytest.raises(FileExistsError, match="never overwritten"):
        OvWriter(tmp_path / "a.ov", 128, ["O1"])
    assert (tmp_path / "a.ov").read_text() == "mine"


def test_chunks_are_on_disk_before_close(tmp_path):
    with OvWriter(tmp_path / "a.ov", 128, ["O1", "O2"]) as writer:
        writer.write(Block(EEG[:, :8], MARKERS[:1]))
        back = read_recording(writer.path)
    assert np.array_equal(back.eeg, EEG[:, :8]) and (back.markers, back.notes) == (MARKERS[:1], [])


class SmallDisk:
    def __init__(self, file, room):
        self.file, self.room = file, room

    def write(self, data):
        if self.file.tell() >= self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        return self.file.write(data[: self.room - self.file.tell()])

    def __getattr__(self, name):
        return getattr(self.file, name)


def test_a_full_disk_loses_nothing(tmp_path):
    with OvWriter(tmp_path / "a.ov", 128, ["O1", "O2"]) as writer:
        writer.write(Block(EEG[:, :8], []))
        file = writer._file
        writer._file = SmallDisk(file, file.tell() + 100)
        with pytest.raises(OSError, match="No space left on device; free some space"):
            writer.write(Block(EEG[:, 8:16], MARKERS[1:]))
        back = read_recording(writer.path)
        assert np.array_equal(back.eeg, EEG[:, :8]) and not back.notes
        writer._file = file
        writer.write(Block(EEG[:, 16:], []))
    back = read_recording(writer.path)
    assert np.array_equal(back.eeg, EEG) and back.markers == MARKERS[1:]


@given(st.integers(800, 2800), st.sampled_from([0, 4096]))
def test_a_cut_file_yields_its_whole_chunks(session, length, zeros):
    ends, end = [], 0
    while end < len(session):
        ends.append(end := ebml.open_node(session, end)[2])
    length = max(end for end in ends if end <= length) if zeros else length
    samples = 8 * sum(end <= length for end in ends[5:-3:2])
    back = read_bytes(session[:length] + bytes(zeros))
    assert np.array_equal(back.eeg, EEG[:, :samples])
    assert [marker for marker in back.markers if marker.time < samples / 128] == [
        marker for marker in MARKERS if marker.time < samples / 128
    ]
    assert any("cut short" in note for note in back.notes) == bool(zeros or length not in ends)


@given(st.lists(st.tuples(st.integers(4, 2800), st.integers(0, 255)), min_size=1, max_size=4), st.booleans())
def test_damage_gives_a_recording_or_a_message(session, changes, ours):
    data = bytearray(session if ours else as_openvibe_wrote_it(session))
    for position, value in changes:
        data[position] = value
    try:
        back = read_bytes(data)
    except ValueError as error:
        assert "cannot read" in str(error)
    else:
        assert len(back.eeg) == len(back.channels) and 0 < back.eeg.shape[1] <= 64


@pytest.mark.parametrize("claimed", [20, 50_000, 1 << 55])
def test_a_lying_length_is_refused_in_little_memory(session, claimed):
    start = 0
    for _ in range(7):
        start = ebml.open_node(session, start)[2]
    payload = ebml.open_node(session, start)[1]
    data = session[: start + 9] + (1 << 56 | claimed).to_bytes(8, "big") + session[payload:]
    tracemalloc.start()
    with pytest.raises(ValueError, match=f"wrongly claims {claimed} bytes"):
        read_bytes(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 20


def test_deep_nesting_is_skipped_without_recursion(session):
    nested = b""
    for _ in range(3000):
        nested = ebml.node(streams.BUFFER, nested)
    assert np.array_equal(read_bytes(session + ebml.node(0x77, nested)).eeg, EEG)


def test_too_many_channels_are_refused():
    with pytest.raises(ValueError, match="2000 channels"):
        streams.read_signal_header(ebml.child(streams.signal_header(128, ["x"] * 2000, 4), streams.HEADER))


def test_our_chunks_are_the_bytes_that_openvibe_writes(shared, tmp_path):
    def signal_chunks(path):
        chunks = [dict(ebml.children(chunk)) for chunk in ebml.every(path.read_bytes(), ov_format.CHUNK)]
        return [chunk for chunk in chunks if not chunk[ov_format.STREAM_INDEX]]

    golden = shared / "openvibe/golden/ramp14.ov"
    recording = read_recording(golden)
    assert recording.channels == EPOC_CHANNELS
    assert signal_chunks(write(tmp_path / "a.ov", recording, 32))[1:9] == signal_chunks(golden)[1:9]
