"""Read OpenViBE's .ov files."""

import mmap
import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from eeg_io.files.contents import Contents, cut_short
from eeg_io.limits import MAX_CHUNK_BYTES
from eeg_io.openvibe import ov_format as ov
from eeg_io.openvibe import streams
from eeg_io.openvibe.ebml import TICKS_PER_SECOND, CutShort, child, children, every, open_node, to_integer
from stimulations.codes import Marker


class _File:
    """Gathers the first signal stream and every stimulation stream, node by node."""

    def __init__(self) -> None:
        self.ours = b""
        self.types: list[int] = []
        self.header: streams.SignalHeader | None = None
        self.chunks: list[np.ndarray] = []
        self.spans: list[tuple[float, float]] = []
        self.markers: list[Marker] = []
        self.cut = False

    def read(self, data: mmap.mmap) -> None:
        for identifier, payload in self._nodes(data):
            if identifier == ov.FILE:
                self.ours = child(payload, ov.OURS)
            elif identifier == ov.STREAMS:
                self.types = [to_integer(kind) for kind in every(payload, ov.STREAM_TYPE)]
            elif identifier == ov.CHUNK:
                self._chunk(dict(children(payload)))

    def _nodes(self, data: mmap.mmap) -> Iterator[tuple[int, bytes]]:
        end = 0
        while end < len(data) and not self.cut:
            try:
                if not any(data[end : end + 16]):  # after a power cut, a file can end in zeros
                    raise CutShort
                identifier, start, end = open_node(data, end)
                if end - start > MAX_CHUNK_BYTES or (identifier == ov.CHUNK and _content_end(data, start) != end):
                    raise ValueError(f"the length field before byte {start} wrongly claims {end - start} bytes")
                if end > len(data):
                    raise CutShort
            except CutShort:
                self.cut = True
            else:
                yield identifier, data[start:end]

    def _chunk(self, parts: dict[int, bytes]) -> None:
        index = to_integer(parts.get(ov.STREAM_INDEX, b""))
        if index >= len(self.types):
            raise ValueError(f"a chunk belongs to stream {index}, which the file does not declare")
        is_signal = self.types[index] == ov.SIGNAL_TYPE and index == self.types.index(ov.SIGNAL_TYPE)
        for kind, payload in children(parts[ov.CONTENT]):
            if self.types[index] == ov.STIMULATIONS_TYPE and kind == streams.BUFFER:
                self.markers += streams.read_stimulations(payload)
            elif is_signal and kind == streams.HEADER and self.header is None:
                self.header = streams.read_signal_header(payload)
            elif is_signal and kind == streams.BUFFER and self.header is not None:
                self.chunks.append(streams.read_signal(payload, self.header))
                start, end = (to_integer(parts.get(key, b"")) / TICKS_PER_SECOND for key in (ov.START, ov.END))
                self.spans.append((start, end))


def read_ov(path: Path) -> Contents:
    """An OpenViBE .ov file: its signal and its stimulations."""
    file = _File()
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        try:
            file.read(data)
            fs = _our_rate(file.ours)
        except ValueError as error:
            raise ValueError(f"it is not a readable .ov file ({error}); use another copy") from error
    if file.header is None or not file.chunks:
        raise ValueError("it holds no signal; record again, with the signal linked to the Generic stream writer")
    labels, size = file.header.labels, file.header.samples
    eeg = np.concatenate(file.chunks, axis=1)
    starts, ends = np.array(file.spans).T
    contents = Contents(labels, eeg, fs or file.header.fs or None, exact=bool(fs))
    contents.dated = list(file.markers)
    if fs:
        padding = size - int(np.clip(round((ends[-1] - starts[-1]) * fs), 1, size))
        contents.values = eeg[:, : eeg.shape[1] - padding]
    else:
        step = 1 / contents.fs if contents.fs else np.median(ends - starts) / size
        contents.clock = (starts[:, None] + np.arange(size) * step).ravel()
        contents.epochs = np.arange(contents.samples) // size
    if file.types.count(ov.SIGNAL_TYPE) > 1:
        contents.notes.append(f"The file has {file.types.count(ov.SIGNAL_TYPE)} signal streams; the first was read.")
    if file.cut:
        contents.notes.append(cut_short(contents.samples))
    return contents


def _content_end(data: mmap.mmap, position: int) -> int:
    """Where a chunk's content claims to end. If the chunk agrees, a missing end means a cut file."""
    for _ in range(8):
        identifier, _, position = open_node(data, position)
        if identifier == ov.CONTENT:
            return position
        if position > len(data) + 8:
            break
    return -1


def _our_rate(ours: bytes) -> float | None:
    if not ours:
        return None
    if (version := to_integer(child(ours, ov.OURS_VERSION))) > ov.VERSION:
        raise ValueError(f"it has format {version}, which needs a newer vepkey")
    rate = child(ours, ov.OURS_RATE)
    fs = struct.unpack(">d", rate)[0] if len(rate) == 8 else 0.0
    if not 0 < fs < 1e9:
        raise ValueError("its sampling rate is damaged")
    return fs
