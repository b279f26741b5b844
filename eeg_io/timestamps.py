"""What a file's timestamps say about the rate and about missing samples."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from eeg_io.limits import MAX_SKIPPED

_USUAL_RATES = (64, 100, 125, 128, 160, 200, 220, 240, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
_JITTER_SECONDS = 0.1  # times taken on arrival cannot show a shorter loss
_CATCH_UP_SECONDS = 10.0  # a link that has fallen behind, and lost nothing, is on time again within this


def clock_jumps(clock: np.ndarray, fs: float) -> dict[int, int]:
    """Each sample that follows a jump, and how many samples are missing before it (0 if time went back).

    Timestamps taken on arrival come in bursts, and rounded ones in steps. Such a clock catches up again, so a jump
    counts only if it lasts: the least lag after it must differ from the least lag before it.
    """
    lag = _lag(clock, fs)
    steps = np.diff(lag)
    if _is_steady(steps, fs):
        return {int(at) + 1: _missing(steps[at]) for at in np.flatnonzero(np.abs(steps) > 0.5)}
    least, burst = max(2.0, _JITTER_SECONDS * fs), burst_samples(clock, fs)
    suspects = np.flatnonzero(np.abs(steps) > least) + 1
    changes = np.diff(np.minimum.reduceat(lag, np.r_[0, suspects]))  # of the least lag, from one burst to the next
    if burst > least and len(changes) > 4:
        least = max(least, 1.5 * np.percentile(np.abs(changes), 75))
    shifts: dict[int, float] = {}
    since = 0
    for at, change in zip(suspects.tolist(), changes.tolist(), strict=True):
        if abs(change) <= least:
            continue
        width = round(max(_catch_up_samples(fs, burst), min(2 * change, len(lag))))
        shift = lag[at : at + width].min() - lag[max(since, at - width) : at].min()
        unfinished = burst if len(lag) - at < 2 * burst else 0  # the file ends before the link can catch up
        if abs(shift) > least + unfinished and 0 < shift / change < 2 and shift * steps[at - 1] > 0:
            if shifts and at - since < 2 * burst and shift > 0:  # one loss, which began within a burst
                shift += shifts.pop(since)
            shifts[at], since = shift, at
    return {at: _missing(shift) for at, shift in shifts.items()}


def burst_samples(clock: np.ndarray, fs: float) -> int:
    """How many samples are usually stamped together; 1 if each has a time of its own."""
    steps = np.diff(_lag(clock, fs))
    starts = np.flatnonzero(steps > 0.5)
    if len(starts) < 2 or _is_steady(steps, fs):
        return 1
    sizes = np.sort(np.diff(starts))
    usual = sizes[np.searchsorted(np.cumsum(sizes), sizes.sum() / 2)]  # the burst of the median sample
    return int(max(1, min(usual, np.sort(steps[starts])[-2] + 1)))


def sampling_times(clock: np.ndarray, fs: float, jumps: Iterable[int]) -> np.ndarray:
    """When each sample was taken, given when it arrived. Of the samples around it, the promptest shows the way."""
    from scipy.ndimage import minimum_filter1d

    lag = _lag(clock, fs)
    if _is_steady(np.diff(lag), fs):
        return clock
    width = _catch_up_samples(fs, burst_samples(clock, fs))
    least = [minimum_filter1d(part, min(width, 2 * len(part)), mode="nearest") for part in np.split(lag, sorted(jumps))]
    return clock - (lag - np.concatenate(least)) / fs


def clock_rate(clock: np.ndarray, expected: Sequence[float] = ()) -> float | None:
    """Samples a second by ``clock``, with its jumps left out. None if it does not advance.

    Times that often pause are either a fast signal with gaps, or a slower one that came in bursts. The ``expected``
    rates, the likeliest first, help to tell which.
    """
    steps = np.diff(clock)
    if not len(steps):
        return None
    ends = np.flatnonzero(steps > 10 * abs(np.median(steps)) + 1e-12)  # each is the last sample before a pause
    with_gaps, in_bursts = _rate_by_steps(clock), _rate_by_bursts(clock, ends)
    if with_gaps is None or in_bursts is None:
        return with_gaps or in_bursts
    working = np.delete(steps, ends).sum()
    crowded = working < min(0.25 * len(ends), steps[ends].sum() / 2)  # short runs, and mostly pauses
    candidates = (in_bursts, with_gaps) if crowded and len(ends) > 4 else (with_gaps, in_bursts)
    for rate in expected:
        if crowded and abs(in_bursts / rate - 1) * len(ends) < 1:  # the times are no surer than one burst
            return float(rate)
        if fitting := [each for each in candidates if abs(each / rate - 1) < 0.02]:
            return fitting[0]
    return in_bursts if crowded or (_is_near_usual(in_bursts) and not _is_near_usual(with_gaps)) else with_gaps


def _rate_by_steps(clock: np.ndarray) -> float | None:
    stride = max(1, min(len(clock) // 8, 256))
    steps = np.diff(clock)
    alike = np.abs(steps - np.median(steps)) < 0.3 * np.median(steps)
    regular = alike.mean() > 0.75 and np.mean(steps == 0) < 0.01
    period = steps[alike].mean() if regular else np.median(clock[stride:] - clock[:-stride]) / stride
    if not period > 1e-12:
        return None
    kept = np.delete(steps, [at - 1 for at in clock_jumps(clock, 1 / period)]) if period > 1e-6 else steps
    return len(kept) / float(kept.sum()) if kept.sum() > 0 else None


def _rate_by_bursts(clock: np.ndarray, ends: np.ndarray) -> float | None:
    """The last sample of a burst has waited least, so only those tell the time."""
    stride = max(1, min(len(ends) // 4, 16))
    first, last = ends[:-stride], ends[stride:]
    period = np.median((clock[last] - clock[first]) / (last - first)) if len(first) else 0.0
    if not period > 1e-6:
        return None
    lag, samples, seconds = _lag(clock, 1 / period), 0, 0.0
    for start, stop in pairwise(np.searchsorted(ends, [0, *clock_jumps(clock, 1 / period), len(clock)])):
        if few := min(4, (stop - start) // 2):
            early, late = (part[lag[part].argmin()] for part in (ends[start : start + few], ends[stop - few : stop]))
            samples, seconds = samples + late - early, seconds + clock[late] - clock[early]
    return float(samples / seconds if seconds > 0 else 1 / period)


def _lag(clock: np.ndarray, fs: float) -> np.ndarray:
    """By how many samples each time is later than the first time and the rate foretell."""
    return (clock - clock[0]) * fs - np.arange(len(clock))


def _is_steady(steps: np.ndarray, fs: float) -> bool:
    """Whether the lag stays as it is but for jumps, and never catches up after one."""
    forward, back = steps[steps > 0.5], steps[steps < -0.5]
    if not len(forward) and not len(back):
        return True
    both_ways = 0 < len(forward) <= 4 * np.sum(back > -fs)  # as when each chunk is dated back from its arrival
    catches_up = (back > -1.01).any() or both_ways or len(back) >= 0.01 * len(steps)
    return not catches_up and len(forward) <= 0.25 * len(steps) and abs(np.median(steps)) < 0.15


def _catch_up_samples(fs: float, burst: int) -> int:
    return max(3, round(_CATCH_UP_SECONDS * fs), 12 * burst)


def _missing(samples: float) -> int:
    return round(samples) if 0 < samples < MAX_SKIPPED else 0


def _is_near_usual(fs: float) -> bool:
    return any(abs(fs / rate - 1) < 0.01 for rate in _USUAL_RATES)


def usual_rate(fs: float) -> float:
    """The rate that an amplifier was most likely set to, given a measured one."""
    nearest = min(_USUAL_RATES, key=lambda rate: abs(rate - fs))
    return float(nearest) if abs(nearest / fs - 1) < 0.01 and abs(fs - round(fs)) > 0.005 else round(fs, 2)


def is_usual_rate(fs: float) -> bool:
    """Whether ``fs`` is so exactly a usual rate that the times were computed from it."""
    return any(abs(fs / rate - 1) < 1e-4 for rate in _USUAL_RATES)
