"""Write an .ov file as the session runs."""

import contextlib
import os
import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eeg_io.limits import check_rate, check_size
from eeg_io.openvibe import ov_format as ov
from eeg_io.openvibe import streams
from eeg_io.openvibe.chunker import Chunk, Chunker
from eeg_io.openvibe.ebml import integer, node, to_ticks
from eeg_io.stream import Block

_SIGNAL, _STIMULATIONS = 0, 1


class OvWriter(contextlib.AbstractContextManager["OvWriter"]):
    """Appends blocks to a new .ov file. Each chunk is handed to the system whole, so a killed process loses none.

    Chunks take the size of the first block, within 4 to 32 samples. If the disk is full, ``write`` raises OSError,
    the file stays readable, and the data waits in memory for a later ``write`` or ``close`` that finds room.

    Parameters
    ----------
    path : str or path-like
        The file, which must not exist yet.
    fs : float
        The sampling rate in Hz.
    channels : sequence of str
        The names of the rows of every block.
    """

    def __init__(self, path: str | os.PathLike[str], fs: float, channels: Sequence[str]) -> None:
        self.path = Path(path)
        self.fs = check_rate(fs)
        self.channels = tuple(channels)
        check_size(len(self.channels))
        try:
            self._file = open(self.path, "xb", buffering=0)  # noqa: SIM115
        except FileExistsError:
            raise FileExistsError(f"{self.path} exists and is never overwritten; choose another name") from None
        except OSError as error:
            raise OSError(f"cannot create {self.path}: {error.strerror}; choose a folder you can write to") from error
        self._chunker: Chunker | None = None
        self._waiting = bytearray(_file_header(self.fs))
        self._size = 0
        self._failing = False
        self._unsaved_samples = 0

    @property
    def unsaved_seconds(self) -> float:
        """How much of the signal waits in memory for room on the disk, or after closing was lost."""
        return self._unsaved_samples / self.fs

    def write(self, block: Block) -> None:
        """Append (n_channels, n_samples) in microvolts, with markers in seconds from the file's first sample."""
        if self._chunker is None:
            samples = int(np.clip(np.shape(block.eeg)[-1], 4, 32))
            self._chunker = Chunker(self.fs, len(self.channels), samples)
            self._add(_SIGNAL, 0, 0, streams.signal_header(self.fs, self.channels, self._chunker.samples))
            self._add(_STIMULATIONS, 0, 0, streams.header())
        for chunk in self._chunker.cut(block):
            self._add_chunk(chunk, self._chunker.samples)
        self._flush()

    def close(self) -> None:
        """Write what is left. A full disk that ``write`` has reported is not reported again."""
        if self._file.closed:
            return
        if self._chunker is not None:
            rest = self._chunker.rest()
            self._add_chunk(rest, self._chunker.samples)
            for stream in (_SIGNAL, _STIMULATIONS):
                self._add(stream, rest.end, rest.end, node(streams.END))
        reported = (OSError,) if self._failing else ()
        with self._file, contextlib.suppress(*reported):
            self._flush()
            os.fsync(self._file.fileno())

    def __exit__(self, *_: object) -> None:
        self.close()

    def _add_chunk(self, chunk: Chunk, samples: int) -> None:
        # Markers go first, so that no cut leaves samples without theirs.
        self._add(_STIMULATIONS, chunk.start, chunk.end, streams.stimulation_buffer(chunk.markers))
        if held := chunk.eeg.shape[1]:
            self._unsaved_samples += held
            # A last, short chunk repeats its last sample; its end time tells our reader where the real ones stop.
            eeg = chunk.eeg if held == samples else np.pad(chunk.eeg, ((0, 0), (0, samples - held)), "edge")
            self._add(_SIGNAL, chunk.start, chunk.end, streams.signal_buffer(eeg))

    def _add(self, stream: int, start: float, end: float, content: bytes) -> None:
        times = integer(ov.START, to_ticks(start)), integer(ov.END, to_ticks(end))
        self._waiting += node(ov.CHUNK, integer(ov.STREAM_INDEX, stream), *times, node(ov.CONTENT, content))

    def _flush(self) -> None:
        try:
            written = 0
            while written < len(self._waiting):
                written += self._file.write(self._waiting[written : written + (1 << 16)])
        except OSError as error:
            self._failing = True
            with contextlib.suppress(OSError):
                self._file.seek(self._size)
                self._file.truncate()
            reason = error.strerror or error
            raise OSError(f"cannot write {self.path}: {reason}; free some space. What it holds is intact") from error
        self._size += written
        self._waiting.clear()
        self._unsaved_samples = 0
        self._failing = False


def _file_header(fs: float) -> bytes:
    ours = node(ov.OURS, integer(ov.OURS_VERSION, ov.VERSION), node(ov.OURS_RATE, struct.pack(">d", fs)))
    about_file = node(
        ov.FILE,
        node(ov.DOC_TYPE, b"OpenViBE_Stream_File"),
        integer(ov.EBML_VERSION, 1),
        integer(ov.MAX_ID_LENGTH, 10),
        ours,
    )
    about_streams = node(
        ov.STREAMS,
        integer(ov.COMPRESSION, 0),
        integer(ov.STREAM_TYPE, ov.SIGNAL_TYPE),
        integer(ov.STREAM_TYPE, ov.STIMULATIONS_TYPE),
    )
    return about_file + about_streams
