"""A file's rate and its missing samples, from what it states, its times, its counter and its device."""

from typing import NamedTuple

import numpy as np

from eeg_io.devices import Columns
from eeg_io.devices.known import Description
from eeg_io.devices.labels import plain
from eeg_io.devices.values import is_held, unix_unit
from eeg_io.files.contents import Contents
from eeg_io.limits import check_rate
from eeg_io.timestamps import burst_samples, clock_jumps, clock_rate, is_usual_rate, usual_rate

_SLOWEST_EEG = 20.0  # Hz
_LONG_BURST_SECONDS = 0.1
_SAME_LOSS_SECONDS = 0.25  # times taken on arrival show a loss this near to where the counter does


class Sampling(NamedTuple):
    """A file's sampling rate in Hz, and how its time column relates to it."""

    fs: float
    clock_fs: float  # samples in one second of the file's clock
    clock_jumps: list[int]  # the samples before which that clock jumps
    gaps: dict[int, int]  # each sample that follows a gap, and how many are missing (0 if nobody knows)
    breaks: list[int]  # those of the gaps at which the recording was cut or paused
    scattered: int  # samples that are missing, nobody knows where
    measured_fs: float | None  # the rate by a real clock, with the losses allowed for


def settle_sampling(contents: Contents, columns: Columns, given_fs: float | None) -> Sampling:
    """The rate is the one given, or else the one stated, the device's, or the one that the times suggest."""
    samples, device = contents.samples, columns.device
    clock, between_epochs = _epochs_joined(contents.clock, contents.epochs)
    expected = [rate for rate in (given_fs, contents.fs, *device.rates) if rate]
    delivered = clock_rate(clock, expected) if clock is not None else None
    # A wrong declared rate must not turn every sample into a gap, so jumps are found at the clock's own rate.
    agrees = delivered and contents.fs and abs(delivered / contents.fs - 1) < 1e-4
    clock_fs = contents.fs if agrees else delivered or contents.fs
    timed = clock_jumps(clock, clock_fs) if clock is not None and delivered and clock_fs else {}
    counter = columns.counter
    counted = {} if counter is None else columns.sample_counter().jumps(contents.values[counter])
    burst = burst_samples(clock, delivered) if clock is not None and delivered and contents.measured else 1
    gaps, unseen_by_clock = _merged(timed, counted, columns, max(_SAME_LOSS_SECONDS * (clock_fs or 0.0), 2 * burst))
    measured = delivered and delivered * (1 + unseen_by_clock / samples)
    fs = _rate(contents, device, measured, given_fs)
    scattered = 0
    if measured and contents.measured and not columns.counter_is_sure:
        scattered = device.shortfall(fs, measured, samples)
    if scattered or not contents.measured or samples < 10 * fs:
        measured = None
    _note_bursts(contents, burst / fs if burst > 1 else 0.0)
    breaks = sorted({*contents.breaks, *between_epochs})
    gaps = dict.fromkeys(contents.losses, 0) | gaps | dict.fromkeys(breaks, 0)
    return Sampling(fs, clock_fs or fs, sorted({*timed, *between_epochs}), gaps, breaks, scattered, measured)


def _epochs_joined(clock: np.ndarray | None, epochs: np.ndarray | None) -> tuple[np.ndarray | None, list[int]]:
    """The clock without its jumps from one epoch to the next, and the samples that follow those jumps."""
    if clock is None or epochs is None or len(clock) < 3 or not is_held(epochs):
        return clock, []
    steps, between = np.diff(clock), np.diff(epochs) != 0
    strays = np.abs(steps - np.median(steps[~between]))
    jumps = between & (strays > max(0.5 * np.median(steps[~between]), 1.5 * np.percentile(strays[~between], 99.5)))
    if not jumps.any():
        return clock, []
    steps[jumps] = np.median(steps[~between])
    return np.r_[0, np.cumsum(steps)], (np.flatnonzero(jumps) + 1).tolist()


def _note_bursts(contents: Contents, seconds: float) -> None:
    if seconds >= _LONG_BURST_SECONDS:
        doubt = " A marker that was saved with a sample may be off by as much." if contents.placed else ""
        contents.notes.append(f"The samples were stamped in bursts of {seconds:.2f} s, which is no loss.{doubt}")


def column_clock(contents: Contents, columns: Columns) -> np.ndarray | None:
    """The first column that is a usable clock, in seconds."""
    if {"timestamps", "timestampms"} <= {plain(label) for label in columns.labels}:
        return None  # TestBench splits the time of arrival in two; its counter says more
    clocks = (as_clock(columns.labels[i], contents.values[i], contents.notes) for i in columns.clocks)
    return next((clock for clock in clocks if clock is not None), None)


def as_clock(label: str, times: np.ndarray, notes: list[str]) -> np.ndarray | None:
    """A column of times in seconds, or None if it does not tell the time."""
    times = _without_strays(times)
    known = np.flatnonzero(np.isfinite(times))
    if not 2 * len(known) > len(times) > 2 or not np.ptp(times[known]) > 0:
        return None
    if len(known) < len(times):
        notes.append(f"{len(times) - len(known)} row(s) have no readable time; it was interpolated.")
        line = np.median(np.diff(times[known]) / np.diff(known)) * np.arange(len(times))
        times = line + np.interp(np.arange(len(times)), known, (times - line)[known])
    unit = unix_unit(times) or _unit(plain(label), times, notes)
    return times * unit if unit else None


def _without_strays(times: np.ndarray) -> np.ndarray:
    """NaN for a time that is far from both its neighbours, as a first row's is where the driver had none yet."""
    steps = np.abs(np.diff(times))
    moving = steps[steps > 0]
    if len(moving) < 8:
        return times
    far = np.r_[True, steps > 1000 * np.median(moving), True]
    strays = far[:-1] & far[1:]
    if unix_unit(times):
        strays |= times == 0
    return np.where(strays, np.nan, times)


def _unit(label: str, times: np.ndarray, notes: list[str]) -> float | None:
    """Seconds in one unit of the clock. EEG is sampled at 20 to 20,000 Hz, and only one unit gives such a rate."""
    if label.endswith("ms"):
        return 1e-3
    stride = max(1, min(len(times) // 2, 32))
    step = float(np.median(times[stride:] - times[:-stride])) / stride
    if label.endswith(("hz", "times", "sec", "seconds")) or step <= 1 / _SLOWEST_EEG:
        return 1.0
    if (np.diff(times) == 1).all() and times[0] <= 1:
        return None  # row numbers
    units = ((1e-3, "milli"), (1e-6, "micro"))
    unit, name = next((pair for pair in units if step * pair[0] <= 1 / _SLOWEST_EEG), (1e-9, "nano"))
    notes.append(f"The time column is taken to be in {name}seconds.")
    return unit


def _merged(
    timed: dict[int, int], counted: dict[int, int], columns: Columns, near: float
) -> tuple[dict[int, int], int]:
    """The gaps by clock and counter together, and how many samples only the counter misses.

    The counter knows exactly where and how many, but cannot tell how often it went round meanwhile. A jump of
    the clock within ``near`` samples of the counter's is the same loss.
    """
    gaps, unmatched = dict(counted), dict(counted)
    period = columns.counter_period // columns.counter_step * columns.samples_per_count
    for at, missing in timed.items():
        nearest = at if at in unmatched else min(unmatched, key=lambda other: abs(other - at), default=None)
        if nearest is not None and abs(nearest - at) <= near:
            by_counter = unmatched.pop(nearest)
            went_round = missing - by_counter > (period or 128) / 2
            gaps[nearest] = missing if went_round or not by_counter else by_counter
        elif not (columns.counter_is_sure and 0 < missing < 0.75 * period):
            gaps[at] = missing
    return gaps, sum(unmatched.values())


def _rate(contents: Contents, device: Description, measured: float | None, given: float | None) -> float:
    stated, notes = contents.fs, contents.notes
    if given is not None:
        if stated and stated != given:
            notes.append(f"The file states {stated:g} Hz; {given:g} Hz is used as asked.")
        return given
    if stated:
        other = device.rate_for(measured) if device.rate_is_a_setting and measured else None
        if other and other != stated:
            notes.append(f"The file states {stated:g} Hz, but its times show a headset set to {other:g} Hz.")
        return other or check_rate(stated)
    if measured is None:
        if len(device.rates) != 1:
            choice = " or ".join(f"{rate:g}" for rate in device.rates)
            hint = f" ({device.name} runs at {choice} Hz)" if choice else ""
            raise ValueError(f"it states no sampling rate and has no usable time column; give the rate with --fs{hint}")
        known: float | None = device.rates[0]
    elif measured < _SLOWEST_EEG:
        raise ValueError(
            f"it has one row every {1 / measured:.2g} s, which is too slow to be EEG; record every sample "
            "(in Mind Monitor, set the recording interval to Constant)"
        )
    else:  # times that are exactly another rate's come from resampling
        known = None if is_usual_rate(measured) else device.rate_for(measured)
    if known:
        notes.append(f"The file states no sampling rate; {known:g} Hz is that of {device.name}. --fs overrides it.")
        return float(known)
    fs = check_rate(usual_rate(measured or 0.0))
    notes.append(f"The file states no sampling rate; {fs:g} Hz was inferred from its times. --fs overrides it.")
    return fs
