"""The markers in a table's other columns, or in a file beside it."""

import re
from pathlib import Path

import numpy as np

from eeg_io.devices.labels import plain
from eeg_io.devices.values import resting_code, trigger_events
from eeg_io.files.contents import Contents
from eeg_io.files.markers import as_code
from eeg_io.files.tables.numbers import Numbers
from eeg_io.files.tables.text import find_table
from eeg_io.limits import MAX_CHUNK_BYTES
from vepkey_utils.text_files import read_text

# Mind Monitor lists the blinks that it detects among the user's markers.
_NO_MARKER = re.compile(r"|-?0([.,]0*)?(e[-+]?0+)?|nan?|n/a|null|none|\[\]|/muse/.*", re.IGNORECASE)
_WRAPPED_CODE = re.compile(r"(?:/Marker/|\[)?(-?\d+)(?:[.,]0*)?\]?", re.IGNORECASE)


def marker_in(cell: str) -> str:
    """The marker that a cell holds; empty if it holds none."""
    text = cell.strip()
    if _NO_MARKER.fullmatch(text):
        return ""
    code = _WRAPPED_CODE.fullmatch(text)
    return code[1] if code else text


class MarkerColumns:
    """Collects markers as the rows go by. A code held over several rows is one event."""

    def __init__(self, columns: list[int]) -> None:
        self._columns = columns
        self._changes: list[tuple[int, str]] = [(0, "")]

    def add(self, sample: int, line: int, cells: list[str]) -> None:
        """Take the cells of one sample, which stands on that line of the file."""
        marker = next(filter(None, (marker_in(cells[i]) for i in self._columns)), "")
        if marker != self._changes[-1][1]:
            self._changes.append((sample, marker))

    def put_into(self, contents: Contents) -> None:
        """Add the markers that were found to the contents."""
        codes = [as_code(marker or 0) for _, marker in self._changes]
        if len(codes) > 2 and all(isinstance(code, int) for code in codes):
            lengths = np.diff([sample for sample, _ in self._changes], append=contents.samples)
            signal = np.repeat(np.array(codes), lengths)
            if resting_code(signal):
                contents.placed += trigger_events(signal)
                return
        contents.placed += [change for change in self._changes if change[1]]


class OpenViBEEvents:
    """Collects the columns Event Id and Event Date, in which OpenViBE joins the events of one row with colons."""

    def __init__(self, codes: int, dates: int, numbers: Numbers) -> None:
        self._codes, self._dates, self._numbers = codes, dates, numbers
        self._found: list[tuple[int, float, str]] = []  # sample, date, code

    def add(self, sample: int, line: int, cells: list[str]) -> None:
        """Take the cells of one sample, which stands on that line of the file."""
        codes, dates = cells[self._codes].strip(), cells[self._dates]
        if not codes:
            return
        times = [self._numbers.one(date, line, "Event Date") for date in dates.split(":")]
        values = [self._numbers.one(code, line, "Event Id") for code in codes.split(":")]
        if len(times) != len(values) or not np.isfinite(times + values).all():
            raise ValueError(f"line {line} has events {codes[:40]!r} with dates {dates[:40]!r}; give each one date")
        self._found += [(sample, time, f"{value:.0f}") for time, value in zip(times, values, strict=True)]

    def put_into(self, contents: Contents) -> None:
        """An event is placed from its own row, so that time may jump back without confusing the dates."""
        clock = contents.clock
        if clock is None or not contents.fs:
            contents.placed += [(sample, code) for sample, _, code in self._found]
        elif (np.diff(clock) > 0).all():
            contents.dated += [(date, code) for _, date, code in self._found]
        else:
            rows = [(min(sample, len(clock) - 1), date, code) for sample, date, code in self._found]
            contents.placed += [(at + (date - clock[at]) * contents.fs, code) for at, date, code in rows]


def companion_events(path: Path, contents: Contents) -> None:
    """OpenViBE's old writer puts stimulations in a second file. Read the one beside ``path`` that shares its name."""

    def stem(file: Path) -> str:
        return re.sub(r"signals?|eeg|stim(ulation)?s?|markers?|events?|[-_. ]", "", file.stem.lower())

    for other in sorted(path.parent.iterdir()):
        if other == path or stem(other) != stem(path) or other.suffix.lower() not in (".csv", ".txt"):
            continue
        table = find_table(read_text(other)) if other.is_file() and other.stat().st_size < MAX_CHUNK_BYTES else None
        if table and any([plain(cell) for cell in cells[:2]] == ["times", "identifier"] for _, cells in table.above):
            rows = [(line, cells) for line, cells in table.rows() if len(cells) > 2]
            numbers = Numbers([cells[0] for _, cells in rows], table.delimiter)
            dated = [(numbers.one(cells[0], line, f"Time of {other.name}"), cells[1]) for line, cells in rows]
            contents.dated += [event for event in dated if np.isfinite(event[0])]
            contents.notes.append(f"Markers were read from {other.name}.")
            return
