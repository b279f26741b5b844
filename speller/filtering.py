"""The only filtering that every decoder shares: drift and mains hum are taken out."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import signal

CUT_OFF = 0.5  # Hz
MAINS, HARMONICS = (50.0, 60.0), 3
# The half width of a notch in Hz. The mains wanders, and an EPOC can have a thousand times more hum there than EEG.
WIDEST, NARROWEST = 1.5, 0.15
LOWEST_ALIAS = 35.0  # Hz; below this a notch would take the responses too


def mains_notches(fs: float, flicker: Sequence[float] = ()) -> dict[float, float]:
    """Each frequency at which hum can lie, at the sampling rate ``fs``, and the half width of its notch, in Hz.

    The harmonics count, since the decoders thin the EEG to about 128 Hz, which folds 120 Hz onto 8 Hz. A notch reaches
    at most a sixth of the way to the nearest of the ``flicker`` frequencies.
    """
    lines = {abs(hz - fs * round(hz / fs)) for hz in MAINS}
    lines |= {hz * k for hz in MAINS for k in range(2, HARMONICS + 1) if hz * k < fs / 2}
    widths = {hz: min([WIDEST, *(abs(hz - each) / 6 for each in flicker)]) for hz in sorted(lines)}
    return {hz: width for hz, width in widths.items() if hz >= LOWEST_ALIAS and width >= NARROWEST}


def notch_sections(fs: float, notches: Mapping[float, float]) -> np.ndarray:
    """(sections, 6) for ``scipy.signal.sosfilt``. Each notch is there twice, so it stops hum that is a little off."""
    stops = [np.r_[signal.iirnotch(min(hz, 0.4999 * fs), hz / (2 * width), fs)] for hz, width in notches.items()]
    return np.reshape(2 * stops, (-1, 6))


class HighPass:
    """A causal second-order Butterworth filter at 0.5 Hz, whose output is the same however the signal is chunked.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    notches : mapping of float to float, optional
        Frequencies that are taken out as well, with their half widths, all in Hz.
    """

    def __init__(self, fs: float, notches: Mapping[float, float] | None = None) -> None:
        self.notches = dict(notches or {})
        high_pass = signal.butter(2, CUT_OFF, "highpass", fs=fs, output="sos")
        self._sections = np.vstack([high_pass, notch_sections(fs, self.notches)])
        self._steady_state = signal.sosfilt_zi(self._sections)[:, None]
        self._state: np.ndarray | None = None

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
                self._state = None  # after a gap the offset may have changed
        return filtered

    def _filter(self, eeg: np.ndarray) -> np.ndarray:
        if not eeg.shape[1]:
            return eeg
        if self._state is None:  # primed, so that an offset of 4,000 microvolts causes no transient
            self._state = eeg[:, :1] * self._steady_state
        filtered, self._state = signal.sosfilt(self._sections, eeg, zi=self._state)
        return filtered
