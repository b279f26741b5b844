"""What a device's own counter says about missing samples."""

import math

import numpy as np

from eeg_io.limits import MAX_SKIPPED


class SampleCounter:
    """Follows a device's own count of its samples.

    Parameters
    ----------
    period : int
        The number at which the count starts again; 0 to learn it.
    step : int
        By how much the count rises.
    samples : int
        How many samples share one count.
    sure : bool
        The column is known to count. Otherwise its skips are believed only once it has counted for a while.
    """

    def __init__(self, period: int = 0, step: int = 1, samples: int = 1, *, sure: bool = False) -> None:
        self._step, self._samples, self._sure = step, samples, sure
        self._fixed_period = period // step
        self._last: int | None = None
        self._top = self._period = 0
        self._trust = 0  # rises while the column really counts
        self._battery = False  # the first EPOC follows 127 with its battery level, then 0

    def jumps(self, counts: np.ndarray) -> dict[int, int]:
        """Each sample that follows a skipped count, and how many were skipped (0 if the count started again)."""
        found = {}
        for at, value in enumerate(counts.tolist()):
            if not math.isfinite(value):  # a missing value says nothing
                self._last = None
                continue
            last, count = self._last, round(value) // self._step
            self._last = count
            if last is None or (count == last and self._samples > 1):
                continue
            missing = self._missing(last, count)
            if missing is not None and (self._sure or self._trust > 2):
                found[at] = missing * self._samples if missing < MAX_SKIPPED else 0
            self._trust = min(self._trust + 1, 64) if last == count - 1 else max(self._trust - 1, 0)
        return found

    def _missing(self, last: int, count: int) -> int | None:
        if count == last + 1:
            self._top = max(self._top, count)
            self._battery &= count <= 128
            return None
        if self._samples == 2 and count in (0, 100, 101) and last in (0, 99, 100, 199, 200):
            return None  # a Ganglion counts to 100 with its accelerometer on, and from 101 with it off
        if self._fixed_period and count != last:
            return (count - last - 1) % self._fixed_period or None
        self._battery |= last == 127 and count > 128 >= self._top
        if self._battery:
            return (min(count, 128) - min(last, 128) - 1) % 129 or None
        if count >= last:
            return count - last - 1 if count > last else None
        if last >= max(self._top, 31) and (count == 0 or (count == 1 and last % 128 != 127)):
            restarted = last > 256 and self._period != last + 1 and last & (last + 1) != 0  # no power of two
            self._period = last + 1
            return 0 if restarted else None
        top = max(self._top, last)
        period = self._period
        if period <= top:
            period = 128 if top < 128 else max(top + 1, 256)
        return (count - last - 1) % period if period <= 256 else 0
