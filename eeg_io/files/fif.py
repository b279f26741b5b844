"""MNE's own FIF files."""

import struct
from pathlib import Path

from eeg_io.files.contents import Contents, cut_short
from eeg_io.files.mne_formats import Repair, explained, named, read_with_mne
from eeg_io.limits import MAX_FILE_BYTES, MAX_NESTING

_TAG = struct.Struct(">iiii")  # kind, type, size, and where the next tag is: 0 for straight after, -1 for nowhere
_BLOCK_START, _BLOCK_END, _DATA_BUFFER = 104, 105, 300


def read_fif(path: Path) -> Contents:
    """An MNE .fif file, as far as its tags are whole."""
    with explained("fif"):
        repair = _check_tags(path)
    with named(path, ".fif", repair) as readable:
        contents = read_with_mne(readable, "fif")
    if repair:
        contents.notes.append(cut_short(contents.samples))
    return contents


def _check_tags(path: Path) -> Repair | None:
    """Walk the chain of tags before MNE does. A file that ends among its samples is ended at the last whole buffer."""
    size, position, depth = path.stat().st_size, 0, 0
    buffer: tuple[int, int] | None = None  # the position and length of the last one
    with path.open("rb") as file:
        while position + _TAG.size <= size:
            file.seek(position)
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            end = position + _TAG.size + length
            cut = end > size and kind == _DATA_BUFFER and buffer is not None and length <= buffer[1]
            if cut:
                break
            if length < 0 or end > min(size, MAX_FILE_BYTES) or 0 < following < end:
                raise ValueError(f"the tag at byte {position} claims {length} bytes")
            depth += (kind == _BLOCK_START) - (kind == _BLOCK_END)
            if depth > MAX_NESTING:
                raise ValueError(f"its blocks nest deeper than the limit of {MAX_NESTING}")
            if following < 0:
                return None
            buffer = (position, length) if kind == _DATA_BUFFER else buffer
            position = following or end
    if buffer is None:
        raise ValueError("it ends before its first samples")
    return Repair(buffer[0] + _TAG.size + buffer[1], buffer[0] + 12, struct.pack(">i", -1))
