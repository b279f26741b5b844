"""A file's events as markers: numbers keep their value, and words get a code and keep their text."""

import itertools

import numpy as np

from eeg_io.devices.values import trigger_events
from eeg_io.files.contents import Contents
from eeg_io.files.sampling import Sampling
from eeg_io.montage import listed
from eeg_io.timestamps import sampling_times
from stimulations.codes import Marker

FIRST_TEXT_CODE = 0x10000  # markers that are words get codes from here, above all of OpenViBE's own


def as_code(value: int | str) -> int | str:
    """A marker as a code, if it is written as one. A negative number is no code, and stays text."""
    text = str(value).strip()
    base = 16 if text.lower().startswith("0x") else 10
    try:
        number = int(text, base) if base == 16 or text.isdecimal() else float(text)
    except ValueError:
        return text
    if not abs(number) < 1 << 63 or number != int(number):
        return text
    return int(number) if number >= 0 else str(int(number))


def add_triggers(contents: Contents, columns: list[int]) -> None:
    """Add the events in trigger signals. Where several have one at the same sample, the first column's counts."""
    found: dict[int, int] = {}
    for column in columns:
        found = dict(trigger_events(contents.values[column])) | found
    known = {(sample, as_code(value)) for sample, value in contents.placed}
    contents.placed += [event for event in sorted(found.items()) if event not in known]


def dated_markers(contents: Contents, sampling: Sampling) -> tuple[list[Marker], dict[int, str]]:
    """The markers in time order, and the text of each code that stands for a word."""
    dates = np.array([date for date, _ in contents.dated], dtype=float)
    clock, fs = contents.clock, sampling.fs
    if clock is not None and contents.measured and len(dates):
        clock = sampling_times(clock, sampling.clock_fs, sampling.clock_jumps)
    if clock is not None and (sampling.clock_jumps or contents.measured):
        dates = _positions(dates, clock, sampling.clock_fs) / fs
    else:
        dates = (dates - (0.0 if clock is None else clock[0])) * (sampling.clock_fs / fs)
    times = [*dates.tolist(), *(sample / fs for sample, _ in contents.placed)]
    values = [as_code(value) for _, value in contents.dated + contents.placed]
    taken = set(values)
    texts = sorted(value for value in taken if isinstance(value, str))
    free = (code for code in itertools.count(FIRST_TEXT_CODE) if code not in taken)
    codes = dict(zip(texts, free, strict=False))
    if texts:
        contents.notes.append(f"Markers that are text got codes from {FIRST_TEXT_CODE}, in order: {listed(texts, 8)}.")
    markers = [Marker(float(t), codes[v] if isinstance(v, str) else v) for t, v in zip(times, values, strict=True)]
    return sorted(markers, key=lambda marker: marker.time), {code: text for text, code in codes.items()}


def _positions(dates: np.ndarray, clock: np.ndarray, fs: float) -> np.ndarray:
    """Dates as sample numbers. One that falls in a gap goes to the gap."""
    rising = np.maximum.accumulate(clock)
    before = np.clip(np.searchsorted(rising, dates, side="right") - 1, 0, len(clock) - 1)
    beyond = (dates - rising[before]) * fs
    return before + np.where(before == len(clock) - 1, beyond, np.minimum(beyond, 1))
