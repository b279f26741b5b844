"""What the brain adds when something happens on the screen."""

import math

import numpy as np

from eeg_io.simulated.wearer import Wearer

NOTICED_JITTER = 0.025  # seconds
RECOVERY_START, RECOVERY_SECONDS = 0.15, 0.5  # a P300 grows back to its full size over this time after the last one


class Responses:
    """Responses overlap and add up. Each begins well after its cause, so it can be added just in time."""

    def __init__(self, wearer: Wearer, strength: float, random: np.random.Generator) -> None:
        self._wearer, self._strength, self._random = wearer, strength, random
        self._brighter, self._darker, self._noticed = (
            np.ascontiguousarray(table.T, float) for table in (wearer.brighter, wearer.darker, wearer.noticed)
        )
        self._light_size = 1.0
        self._last_flash = -math.inf
        self._ahead = np.zeros((0, len(wearer.channels)))
        self._read = 0

    def start_trial(self) -> float:
        """Draw this trial's size of the response to light. Returns the seconds by which the trial seems late."""
        self._light_size = self._random.lognormal(0, self._wearer.variation)
        return self._random.normal(0, self._wearer.jitter)

    def light(self, time: float, change: float) -> None:
        """The spot that the person looks at became brighter or darker."""
        self._add(self._brighter if change > 0 else self._darker, time, abs(change) * self._light_size)

    def flash(self, time: float, seen: bool) -> None:
        """The wanted key flashed. If that was seen it causes a P300, which is smaller soon after the last flash."""
        recovery = np.clip((time - self._last_flash - RECOVERY_START) / RECOVERY_SECONDS, 0, 1)
        self._last_flash = time
        if seen:
            size = recovery * self._random.lognormal(0, self._wearer.variation)
            self._add(self._noticed, time + self._random.normal(0, NOTICED_JITTER), size)

    def read(self, samples: int) -> np.ndarray:
        """The next (channels, samples)."""
        self._reach(samples)
        taken, self._ahead = self._ahead[:samples], self._ahead[samples:]
        self._read += samples
        return self._strength * taken.T

    def _add(self, table: np.ndarray, time: float, size: float) -> None:
        fs, rate = self._wearer.fs, self._wearer.table_rate
        start, stop = max(int(time * fs) + 1, self._read), int((time + (len(table) - 1) / rate) * fs)
        if stop > start:
            self._reach(stop - self._read)
            lags = np.rint((np.arange(start, stop) / fs - time) * rate).astype(int)
            self._ahead[start - self._read : stop - self._read] += size * table[lags]

    def _reach(self, samples: int) -> None:
        if samples > len(self._ahead):
            self._ahead = np.vstack([self._ahead, np.zeros((samples + self._wearer.fs, self._ahead.shape[1]))])
