"""The last few minutes of EEG, high-passed as every decoder expects it, for boxes that cut their own epochs."""

from collections import deque

import numpy as np

from speller.filtering import HighPass


class History:
    """A buffer of EEG. Times are seconds from the first sample, like those of markers.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    seconds : float
        At least so much is kept.
    """

    def __init__(self, fs: float, seconds: float = 300.0) -> None:
        self._fs, self._limit = fs, round(seconds * fs)
        self._filter = HighPass(fs)
        self._chunks: deque[np.ndarray] = deque()
        self._first = self._samples = 0

    @property
    def now(self) -> float:
        """The time at the end of the latest block."""
        return self._samples / self._fs

    def add(self, eeg: np.ndarray) -> None:
        """Filter and keep the next raw block, of shape (channels, samples)."""
        self._chunks.append(self._filter(eeg))
        self._samples += eeg.shape[1]
        while self._samples - self._first - self._chunks[0].shape[1] >= self._limit:
            self._first += self._chunks.popleft().shape[1]

    def since(self, time: float) -> np.ndarray:
        """(channels, samples) from ``time`` until now. What is no longer kept, or never was, is NaN."""
        kept = np.hstack(list(self._chunks))
        start = round(time * self._fs) - self._first
        if start >= 0:
            return kept[:, start:]
        return np.pad(kept, ((0, 0), (-start, 0)), constant_values=np.nan)
