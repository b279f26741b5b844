"""Which sensors show EEG at the moment. One that is flat, railed or loose is left out until it has recovered."""

from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

# Chosen on the resting EEG of the set ssvep_epoc, where a good sensor swings by 5 to 20 microvolts.
WINDOW = 0.5  # seconds
FLAT_MICROVOLTS, NOISY_MICROVOLTS = 0.5, 60.0
LOOSE = 6.0  # times a sensor's usual step from one sample to the next
# A sensor has failed if so many of the latest windows were flat or loose. A cough, or an amplifier that a knock has
# driven to its rail, is over sooner, and each change costs a new fit.
FAILED, LATELY = 9, 10


def swings(eeg: np.ndarray, fs: float) -> np.ndarray:
    """(channels, windows): the standard deviation of each half second of (channels, samples), less its drift.

    A cubic is taken for the drift, which the decoders all but ignore however large it is.
    """
    size = min(round(WINDOW * fs), eeg.shape[1])
    windows = eeg[:, : eeg.shape[1] // size * size].reshape(len(eeg), -1, size)
    return (windows - windows @ _cubics(size) @ _cubics(size).T).std(axis=2)


@lru_cache(maxsize=8)
def _cubics(samples: int) -> np.ndarray:
    return np.linalg.qr(np.vander(np.linspace(-1, 1, samples), 4))[0]


def step_sizes(eeg: np.ndarray) -> np.ndarray:
    """(channels,): the mean size of a step from one sample to the next."""
    return np.abs(np.diff(eeg)).mean(axis=1)


class _Window(NamedTuple):
    flat: np.ndarray  # (channels,) of bool
    loose: np.ndarray


class SensorWatch:
    """Judges every sensor twice a second, at samples that do not depend on the chunking.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : int

    Attributes
    ----------
    swings : ndarray, shape (channels,)
        Of the latest whole window, in microvolts; None before the first.
    left_out : tuple of int
        The rows of the sensors that have failed.
    no_signal : {"", "flat", "noisy"}
        What most sensors are, if most have failed. The fault is then the headset's, and ``left_out`` stays as it was.
    """

    def __init__(self, fs: float, channels: int) -> None:
        self.swings: np.ndarray | None = None
        self.left_out: tuple[int, ...] = ()
        self.no_signal = ""
        self._fs, self._filled = fs, 0
        self._window = np.empty((2, channels, round(WINDOW * fs)))  # raw and filtered
        self._lately = deque[_Window](maxlen=LATELY)
        self._usual: np.ndarray | None = None
        self._in_microvolts = False
        self._has_moved = np.zeros(channels, dtype=bool)  # the other inputs may have no electrode

    def expect(self, trials: Sequence[np.ndarray]) -> None:
        """Learn what is usual for each sensor from a profile's (channels, samples) trials, if it has any."""
        self._usual = np.median([step_sizes(trial) for trial in trials], axis=0) if trials else None

    @property
    def wanted(self) -> int:
        """How many samples complete the next window."""
        return self._window.shape[2] - self._filled

    def add(self, raw: np.ndarray, filtered: np.ndarray) -> bool:
        """Take (channels, at most ``wanted`` samples) before and after filtering. True if that completed a window."""
        self._window[..., self._filled : self._filled + raw.shape[1]] = raw, filtered
        self._filled = (self._filled + raw.shape[1]) % self._window.shape[2]
        if not self._filled and np.isfinite(self._window).all():
            self._lately.append(self._judged(*self._window))
            self._decide()
        return not self._filled

    def _judged(self, raw: np.ndarray, filtered: np.ndarray) -> _Window:
        self.swings, steps = swings(filtered, self._fs)[:, 0], step_sizes(filtered)
        # A scenario may give a box its EEG in volts, all of which would count as flat.
        self._in_microvolts |= bool(np.median(self.swings) > 2 * FLAT_MICROVOLTS)
        least = FLAT_MICROVOLTS if self._in_microvolts else 0.0
        flat = (np.ptp(raw, axis=1) <= least) | (self.swings < least)
        self._has_moved |= ~flat
        usual = np.median(steps) if self._usual is None else np.maximum(self._usual, np.median(self._usual))
        return _Window(flat, (self.swings > NOISY_MICROVOLTS) & (steps > LOOSE * usual))

    def _decide(self) -> None:
        flat, loose = np.swapaxes(self._lately, 0, 1)  # each (windows, channels)
        failed = (flat | loose).sum(axis=0) >= FAILED
        if failed[self._has_moved].sum() > self._has_moved.sum() / 2 or failed.all():
            self.no_signal = "flat" if flat.sum() > loose.sum() else "noisy"
            return
        if self.no_signal:  # the windows so far say nothing of any one sensor
            self.no_signal = ""
            self._lately.clear()
            return
        recovering = np.isin(range(len(failed)), self.left_out) & (flat | loose).any(axis=0)
        self.left_out = tuple(np.flatnonzero(failed | recovering).tolist())
