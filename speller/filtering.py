"""The only filtering that every decoder shares."""

import numpy as np
from scipy import signal

CUT_OFF = 0.5  # Hz


class HighPass:
    """A causal second-order Butterworth filter at 0.5 Hz, whose output is the same however the signal is chunked.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    """

    def __init__(self, fs: float) -> None:
        self._b, self._a = signal.butter(2, CUT_OFF, "highpass", fs=fs)
        self._steady_state = signal.lfilter_zi(self._b, self._a)
        self._state: np.ndarray | None = None

    def restart(self) -> None:
        """After a gap the offset may have changed."""
        self._state = None

    def __call__(self, eeg: np.ndarray) -> np.ndarray:
        """Filter the next (channels, samples). A sample that is not finite comes out as NaN and restarts the filter."""
        finite = np.isfinite(eeg).all(axis=0)
        if finite.all():
            return self._filter(eeg)
        filtered = np.full(eeg.shape, np.nan)
        for run in np.split(np.arange(len(finite)), np.flatnonzero(np.diff(finite)) + 1):
            if finite[run[0]]:
                filtered[:, run] = self._filter(eeg[:, run])
            else:
                self.restart()
        return filtered

    def _filter(self, eeg: np.ndarray) -> np.ndarray:
        if self._state is None:  # primed, so that an offset of 4,000 microvolts causes no transient
            self._state = eeg[:, :1] * self._steady_state
        filtered, self._state = signal.lfilter(self._b, self._a, eeg, zi=self._state)
        return filtered
