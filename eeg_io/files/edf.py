"""EDF and BDF. The header is checked against the size of its file, before MNE believes it."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eeg_io.files.contents import Contents, cut_short
from eeg_io.files.mne_formats import Repair, explained, named, read_with_mne
from eeg_io.limits import MAX_CHANNELS, check_size

_RECORD_COUNT = slice(236, 244)
_FIXED_FIELDS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)  # their widths
_SIGNAL_FIELDS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
# A start date and time, and the header's length. Some writers put a date or their name where the version belongs.
_FIXED_HEADER = re.compile(rb"(?s)[^\n]{168}(?:[ \d]\d[.:/-][ \d]\d[.:/-][ \dy]{2}){2} *\d+[ \0]")


class _EdfHeader(NamedTuple):
    start: int  # of the first record, in bytes
    records: int  # the whole ones that the file holds
    labels: list[str]  # padded with spaces
    sizes: list[int]  # each signal's bytes in a record
    discontinuous: bool
    cut: bool  # the file ends early
    repair: Repair | None


def is_edf(head: bytes) -> bool:
    """Whether a file's first bytes are those of EDF."""
    return (head[:8].rstrip(b" \0") == b"0" and b"\n" not in head) or bool(_FIXED_HEADER.match(head))


def read_edf_family(path: Path, kind: str) -> Contents:
    """An EDF or BDF file, as ``kind`` says, once its header has been checked."""
    import mne

    header = _header(path, kind)
    with named(path, f".{kind}", header.repair) as readable:
        contents = read_with_mne(readable, kind)
        if header.discontinuous:
            with explained(kind):
                contents.clock = _sample_times(path, header, contents.fs or 1.0, contents.samples)
                notes = mne.read_annotations(readable)  # the Raw has dropped those that lie past its gapless length
                contents.placed = []
                contents.dated = list(zip(notes.onset, map(str, notes.description), strict=True))
    own = [label.strip() for label in header.labels]
    repeated = {label for label in own if own.count(label) > 1}  # MNE numbers these, which hides the electrode's name
    stems = [label.rpartition("-")[0] for label in contents.labels]
    contents.labels = [stem if stem in repeated else label for stem, label in zip(stems, contents.labels, strict=True)]
    if header.cut:
        contents.notes.append(cut_short(contents.samples))
    return contents


def _header(path: Path, kind: str) -> _EdfHeader:
    """Raises ValueError for a header that lies."""
    size = path.stat().st_size
    with path.open("rb") as file:
        fixed = file.read(256)
        try:
            start, claimed, signals = _integer(fixed[184:192]), _integer(fixed[236:244]), _integer(fixed[252:256])
            if not 1 <= signals <= MAX_CHANNELS or not 256 * (signals + 1) <= start <= size:
                raise ValueError(f"it claims {signals} signals and {start} bytes in a file of {size}")
            written = fixed + file.read(256 * signals)
            mended = _padded_with_spaces(written, signals)
            labels = [mended[256 + 16 * i :][:16].decode("latin-1") for i in range(signals)]
            counts = [_integer(mended[256 + 216 * signals + 8 * i :][:8]) for i in range(signals)]  # in a record
            sizes = [count * (3 if kind == "bdf" else 2) for count in counts]
            record, room = sum(sizes), size - start
            if min(counts) < 0 or not 0 < record <= room:
                raise ValueError(f"it claims records of {record} bytes, and {room} follow it")
        except ValueError as error:
            raise ValueError(f"its {kind.upper()} header is damaged ({error}); export it again") from error
    complete = 0 < claimed <= room // record
    records = claimed if complete else room // record
    check_size(signals, max(claimed, records) * max(counts))
    if not complete:
        mended[_RECORD_COUNT] = b"%-8d" % records
    repair = None if mended == written else Repair(start + records * record, 0, bytes(mended))
    return _EdfHeader(start, records, labels, sizes, fixed[193:197] == b"DF+D", not complete, repair)


def _padded_with_spaces(header: bytes, signals: int) -> bytearray:
    """Some writers end a field as C ends a string. MNE would then know neither the electrode nor the unit."""
    mended = bytearray()
    for width in (*_FIXED_FIELDS, *(width for width in _SIGNAL_FIELDS for _ in range(signals))):
        mended += header[len(mended) : len(mended) + width].lstrip(b"\0").partition(b"\0")[0].ljust(width)
    return mended


def _sample_times(path: Path, header: _EdfHeader, fs: float, samples: int) -> np.ndarray:
    """The time of each sample in a discontinuous EDF+ or BDF+ file, which MNE reads as if it had no gaps."""
    notes = [label.endswith("DF Annotations ") for label in header.labels].index(True)
    starts = []
    with path.open("rb") as file:
        for record in range(header.records):  # each record's annotations open with its own time
            file.seek(header.start + record * sum(header.sizes) + sum(header.sizes[:notes]))
            starts.append(float(file.read(32).partition(b"\x14")[0]))
    return (np.array(starts)[:, None] - starts[0] + np.arange(samples // header.records) / fs).ravel()


def _integer(field: bytes | bytearray) -> int:
    return int(field.lstrip(b" \0").partition(b"\0")[0])
