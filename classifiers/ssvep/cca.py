"""Canonical correlation with sines and cosines, in one band or in a filter bank. Neither needs calibration.

The method's steps are functions, and :class:`CCA` puts them together::

    eeg = band_pass(trial[rear_or_all(channels, len(trial))], fs, low, high)    # filter
    scores = squared_correlations(eeg, frequencies, fs)                         # spatial filter and score
"""

from functools import lru_cache
from typing import Any

import numpy as np

from classifiers.base import Shown, Trials, check_trials
from classifiers.scored import Example
from classifiers.signals import rear_or_all, whitener
from classifiers.ssvep.method import SSVEPMethod

HARMONICS = 3  # a choice
UNTRAINED_SCALE = 2.0  # chosen so that real EEG with no flicker seldom reaches a probability of 0.95


def squared_correlations(eeg: np.ndarray, frequencies: Any, fs: float, harmonics: int = HARMONICS) -> np.ndarray:
    """For each frequency f, the square of ``max corr(a' X, b' Y_f)``, with ``Y_f = [sin 2 pi h f t, cos 2 pi h f t]``.

    The best ``a`` is the spatial filter, which is thus found anew for each trial and frequency.

    Parameters
    ----------
    eeg : ndarray, shape (channels, samples)
        ``X``, band-passed.
    frequencies : array-like, shape (keys,)
        In Hz.
    fs : float
        The sampling rate in Hz.
    harmonics : int
        The highest ``h``.

    Returns
    -------
    ndarray, shape (keys,)
    """
    samples = eeg.shape[1]
    references = np.array([_references(float(hz), fs, samples, harmonics) for hz in frequencies])
    # Between two white signals, the canonical correlations are the singular values of their covariance.
    covariances = references @ _whitened(eeg).T / samples
    return np.linalg.svd(covariances, compute_uv=False)[:, 0] ** 2


class CCA(SSVEPMethod):
    """Picks the frequency whose sines and cosines correlate best with some mix of the rear channels.

    The score is the square of ``rho_f = max corr(a' X, b' Y_f)``, for a trial ``X`` and three harmonics ``Y_f``
    (:func:`squared_correlations`). Where no channel has a parietal or occipital name, all are used. It works
    unfitted; ``fit`` learns only the scale that turns this person's scores into probabilities.

    Parameters
    ----------
    frequencies, fs, channels, phases
        See :class:`classifiers.ssvep.method.SSVEPMethod`.

    References
    ----------
    Lin, Zhang, Wu and Gao (2006), "Frequency recognition based on canonical correlation analysis for SSVEP-based
    BCIs", IEEE Transactions on Biomedical Engineering 53(12).
    """

    _bands = 1

    def _learn(self, examples: list[Example]) -> None:
        """There is nothing to learn."""

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        return self._power(self._sub_bands(trial), self.frequencies) * trial.shape[1] / self.fs

    def _sub_bands(self, trial: np.ndarray) -> list[tuple[float, np.ndarray]]:
        return self._filter_bank(trial[rear_or_all(self.channels, len(trial))], self._bands)

    def _power(self, bank: list[tuple[float, np.ndarray]], frequencies: Any) -> np.ndarray:
        """(frequencies,) squared canonical correlations, as a weighted mean over the sub-bands."""
        squares = [squared_correlations(band, frequencies, self.fs) for _, band in bank]
        return np.average(squares, axis=0, weights=[weight for weight, _ in bank])

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, keys + 1), whether fitted or not."""
        if hasattr(self, "n_channels_"):
            return super().log_likelihood(X)
        self._check()
        trials = self._long_enough(check_trials(X))
        return np.array([np.append(self._uncalibrated(trial), -np.inf) for trial in trials])

    def _uncalibrated(self, trial: np.ndarray) -> np.ndarray:
        """Alpha and slow waves raise a broad band, and flicker a single line. So the scores are measured against
        the level just beside the winner, one and two steps of the window's frequency resolution away."""
        bank = self._sub_bands(trial)
        scores = self._power(bank, self.frequencies)
        winner = self.frequencies[int(scores.argmax())]
        beside = winner + np.array([-2, -1, 1, 2]) * self.fs / trial.shape[1]
        background = self._power(bank, beside.clip(1, 0.49 * self.fs)).mean()
        return UNTRAINED_SCALE * scores / max(background, 1e-6)


class FilterBankCCA(CCA):
    """:class:`CCA` in three sub-bands, so that the harmonics are not masked by the larger low frequencies.

    The score of a trial (channels, samples) is ``sum_n (n^-1.25 + 0.25) rho_n^2``, where rho_n is the canonical
    correlation in sub-band n. Each sub-band starts one harmonic higher, and all end at 45 Hz, below the mains.

    Parameters
    ----------
    frequencies, fs, channels, phases
        See :class:`classifiers.ssvep.method.SSVEPMethod`.

    References
    ----------
    Chen, Wang, Gao, Jung and Gao (2015), "Filter bank canonical correlation analysis for implementing a high-speed
    SSVEP-based brain-computer interface", Journal of Neural Engineering 12(4).
    """

    _bands = 3


@lru_cache(maxsize=512)
def _references(hz: float, fs: float, samples: int, harmonics: int) -> np.ndarray:
    """(2 * harmonics, samples) whitened sines and cosines; rows of zeros stand for harmonics above fs / 2."""
    multiples = hz * np.arange(1, harmonics + 1)
    angles = 2 * np.pi * np.outer(multiples[multiples < fs / 2], np.arange(samples) / fs)
    white = _whitened(np.vstack([np.sin(angles), np.cos(angles)]))
    return np.vstack([white, np.zeros((2 * harmonics - len(white), samples))])


def _whitened(signals: np.ndarray) -> np.ndarray:
    return whitener(signals) @ (signals - signals.mean(axis=1, keepdims=True))
