"""EmotivPRO's markers, which lie partly in the recording and partly in a file beside it.

``MarkerIndex`` numbers the markers from 1, and is negative where an interval marker ends. ``MarkerValueInt`` has a
marker's value only if that is a whole number. ``NAME_intervalMarker.csv`` has every value, and every time.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eeg_io.devices import Columns
from eeg_io.devices.labels import find_column, find_columns, plain
from eeg_io.files.contents import Contents
from eeg_io.files.tables.numbers import Numbers
from eeg_io.files.tables.text import named_rows
from vepkey_utils.text_files import decode_text, read_text

_INDEX, _VALUE = "markerindex", "markervalueint"
_MARKER_FILE = re.compile(r"(.*)_intervalMarker(?: ?\(\d+\))?\.(?:csv|txt)", re.IGNORECASE)
_NEEDED = ("latency", "markervalue")  # the marker file's columns
_RECORDINGS = (".edf", ".bdf", ".csv")
_SAME_MARKER = 2  # samples


class _Listed(NamedTuple):
    """A row of the marker file."""

    number: int
    latency: float  # seconds from the first sample
    value: str


def marker_columns(labels: Sequence[str]) -> list[int]:
    """The columns that only make sense together; none if the recording is not EmotivPRO's."""
    return [] if find_column(labels, [_INDEX]) is None else find_columns(labels, [_INDEX, _VALUE])


def add_markers(contents: Contents, columns: Columns, path: Path, fs: float | None) -> None:
    """Add the start of each marker, with the best value that the recording or its marker file has for it."""
    starts = _starts(contents, marker_columns(columns.labels))
    file = _marker_file(path)
    rows = _read_marker_file(file) if file else []
    values = {row.number: row.value for row in rows}
    # Numbers would be mistaken for the values of the other markers.
    some_have_values = bool(rows) or any(value for _, _, value in starts)
    for sample, number, value in starts:
        stand_in = f"marker {number}" if some_have_values else number
        contents.placed.append((sample, values.get(number) or value or stand_in))
    if file:
        numbers = {number for _, number, _ in starts}
        _add_by_latency(contents, [row for row in rows if row.number not in numbers], fs, has_starts=bool(starts))
        contents.notes.append(f"Markers were read from {file.name}.")
    elif unknown := sum(not value for _, _, value in starts):
        contents.notes.append(
            f"{unknown} marker(s) have no value in this file, and go by their numbers. EmotivPRO exports the values "
            "in a file whose name ends in _intervalMarker.csv; keep it beside this one."
        )


def refuse_marker_file(path: Path) -> None:
    """Raise ValueError, with the name of its recording, for a marker file."""
    with path.open("rb") as file:
        head = file.read(2048)
    try:
        top = plain(decode_text(head, encoding=None if b"\0" in head else "latin-1"))
    except ValueError:
        return
    if all(column in top for column in (*_NEEDED, "duration")):
        beside = [other for other in sorted(path.parent.iterdir()) if _may_be_recording(other) and other != path]
        found = [other.name for other in beside if _belongs(path, other)]
        name = found[0] if found else "the EDF or CSV file of the same name"
        raise ValueError(f"it holds only EmotivPRO's markers; name {name}, and its markers are read from this file")


def _starts(contents: Contents, columns: list[int]) -> list[tuple[int, int, int]]:
    """The sample, number and value of each marker in the recording itself. The value is 0 if there is none."""
    if not columns:
        return []
    numbers, *others = (np.round(np.nan_to_num(contents.values[i], posinf=0, neginf=0)) for i in columns)
    values = others[0] if others else np.zeros(len(numbers))
    changed = (np.diff(numbers, prepend=0) != 0) | (np.diff(values, prepend=0) != 0)
    starts = np.flatnonzero(changed & ((numbers > 0) if numbers.any() else (values != 0)))
    return [(int(at), int(numbers[at]), int(values[at])) for at in starts]


def _add_by_latency(contents: Contents, rows: list[_Listed], fs: float | None, has_starts: bool) -> None:
    """Older exports have no columns for markers, and a sample has room for only one."""
    clock, fs = contents.clock, fs or contents.fs
    # An EDF+ export may have them as annotations already.
    annotated = np.array([] if has_starts else [sample for sample, _ in contents.placed])
    for _, latency, value in rows:
        if fs and (np.abs(annotated - latency * fs) <= _SAME_MARKER).any():
            continue
        if clock is not None and latency <= clock[-1] - clock[0]:
            contents.dated.append((clock[0] + latency, value))
        elif clock is None and fs and latency * fs < contents.samples:
            contents.placed.append((latency * fs, value))


def _marker_file(path: Path) -> Path | None:
    try:
        beside = [other for other in path.parent.iterdir() if _belongs(other, path) and other.is_file()]
    except OSError:  # a folder that may be passed through, but not listed
        return None
    return max(sorted(beside), key=lambda other: len(other.name), default=None)


def _may_be_recording(path: Path) -> bool:
    return path.suffix.lower() in _RECORDINGS and not _MARKER_FILE.fullmatch(path.name)


def _belongs(marker_file: Path, recording: Path) -> bool:
    """The recording's name goes on with its streams, as in NAME.md.pm.bp.csv."""
    named = _MARKER_FILE.fullmatch(marker_file.name)
    return bool(named and re.fullmatch(re.escape(named[1]) + r"(\.[a-z]+)+", recording.name, re.IGNORECASE))


def _read_marker_file(file: Path) -> list[_Listed]:
    if not (text := read_text(file)).strip():
        return []
    try:
        delimiter, rows = named_rows(text, _NEEDED)
        numbers = Numbers([row[name] for _, row in rows for name in ("latency", "duration") if name in row], delimiter)
        found = []
        for place, (line, row) in enumerate(rows, 1):
            latency = numbers.one(row["latency"], line, "latency")
            number = numbers.one(row.get("markerid") or str(place), line, "marker_id")
            if not np.isfinite([latency, number]).all():
                raise ValueError(f"line {line} has no latency or no marker_id; export it again")
            value = re.sub(r"^(-?\d+),0*$", r"\1", row["markervalue"]) or row.get("type") or f"marker {number:.0f}"
            found.append(_Listed(round(number), latency, value))
    except ValueError as error:
        raise ValueError(f"its markers are in {file.name}, where {error}") from error
    return found
