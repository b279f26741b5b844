"""What the published flash detectors have in common: their features, and scikit-learn's interface.

The features' steps are functions, and :class:`FlashMethod` puts them together::

    smooth = step_means(band_pass(epochs, fs, *BAND), fs)    # filter, and thin to 20 values a second
    gains = channel_gains(smooth)                            # learned once, from calibration
    features = feature_rows(smooth, gains)                   # what the classifier gets
"""

from typing import Any

import numpy as np
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from classifiers.base import Trials, check_epochs, check_labels, check_rate
from classifiers.signals import band_pass

BAND = (1.0, 20.0)  # Hz; from Capati, Bechelli and Castro
FEATURE_RATE = 20.0  # means a second; a choice
FEWEST_FLASHES = 5  # of each kind; a choice


def step_means(epochs: np.ndarray, fs: float, rate: float = FEATURE_RATE) -> np.ndarray:
    """Thin epochs to the means of equal steps of time.

    Parameters
    ----------
    epochs : ndarray, shape (..., samples)
    fs : float
        The sampling rate in Hz.
    rate : float
        Steps a second.

    Returns
    -------
    ndarray, shape (..., steps)
    """
    n_steps = round(epochs.shape[-1] / fs * rate)
    steps = np.array_split(epochs, n_steps, axis=-1)
    return np.stack([step.mean(axis=-1) for step in steps], axis=-1)


def channel_gains(epochs: np.ndarray) -> np.ndarray:
    """Factors under which every channel has the same usual amplitude, and a typical epoch the length one.

    Parameters
    ----------
    epochs : ndarray, shape (epochs, channels, steps)
        Of the calibration, filtered.

    Returns
    -------
    ndarray, shape (channels,)
        Zero for a flat channel.
    """
    amplitudes = np.median(np.sqrt((epochs**2).mean(axis=2)), axis=0)
    live = amplitudes > 1e-6 * amplitudes.max()
    if not live.any():
        raise ValueError("every channel that the decoder uses is flat; check the electrodes and calibrate again")
    gains = np.zeros(len(amplitudes))
    gains[live] = 1 / amplitudes[live] / np.sqrt(epochs[0].size)
    return gains


def feature_rows(epochs: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """(epochs, channels, steps) times the (channels,) ``gains``, as a table of (epochs, channels * steps)."""
    return (epochs * gains[:, None]).reshape(len(epochs), -1)


def check_flashes(y: Any, n_epochs: int, fewest: int = FEWEST_FLASHES) -> np.ndarray:
    """(n_epochs,) labels of 0 and 1, with at least ``fewest`` of each."""
    labels = check_labels(y, n_epochs, 2)
    others, targets = np.bincount(labels, minlength=2)
    if min(others, targets) < fewest:
        raise ValueError(
            f"too little calibration: {targets} targets and {others} other flashes, where at least {fewest} "
            "of each are needed; calibrate for longer, and better to 100 targets"
        )
    return labels


class FlashClassifier(ClassifierMixin, BaseEstimator):
    """Write ``fit`` and ``decision_function``; a score above zero says "target".

    In every method ``X`` is (epochs, channels, samples), in microvolts from each flash's onset.
    """

    @property
    def classes_(self) -> np.ndarray:
        """0 for another flash, and 1 for a target."""
        return np.arange(2)

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,), higher for a target."""
        raise NotImplementedError

    def predict(self, X: Trials) -> np.ndarray:
        """(epochs,), 1 for a target."""
        return (self.decision_function(X) > 0).astype(int)

    def predict_proba(self, X: Trials) -> np.ndarray:
        """(epochs, 2): the score squashed to between 0 and 1. ``FlashLikelihoodRatio`` gives measured ones."""
        target = expit(self.decision_function(X))
        return np.column_stack([1 - target, target])


class FlashMethod(FlashClassifier):
    """A method is ``_learn`` and ``_scores``, on features (epochs, d).

    An epoch (channels, samples) is filtered from 1 to 20 Hz and averaged over steps of 50 ms. Each channel is divided
    by its usual amplitude and the whole by the root of d, so that a typical epoch has length one on any headset.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.

    Attributes
    ----------
    shape_ : (int, int)
        The channels and samples of an epoch.
    picks_ : list of int
        The rows of the channels that are used.
    smoother_ : ndarray, shape (samples, steps)
        The filter and the averaging in one matrix.
    gains_ : ndarray, shape (picked channels,)
        From :func:`channel_gains`.
    """

    def __init__(self, fs: float) -> None:
        self.fs = fs

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        raise NotImplementedError

    def _scores(self, features: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _picks(self, count: int) -> list[int]:
        return list(range(count))

    def fit(self, X: Trials, y: Any) -> Any:
        """Learn from labelled flashes.

        Parameters
        ----------
        X : array-like, shape (epochs, channels, samples)
            Microvolts from each flash's onset, in the order of recording.
        y : array-like, shape (epochs,)
            1 for a target, and otherwise 0.
        """
        epochs = check_epochs(X)
        labels = check_flashes(y, len(epochs))
        self._learn(self._fit_features(epochs), labels)
        return self

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,), higher for a target."""
        check_is_fitted(self, "shape_")
        return self._scores(self._features(check_epochs(X, self.shape_)))

    def _fit_features(self, epochs: np.ndarray) -> np.ndarray:
        check_rate("fs", self.fs)
        self.shape_ = epochs.shape[1:]
        channels, samples = self.shape_
        if samples < 0.25 * self.fs:
            raise ValueError(f"epochs of {samples / self.fs:.3g} s end before the P300; cut 0.75 s from each flash")
        self.picks_ = self._picks(channels)
        # Filtering and averaging are linear, so one (samples, steps) matrix does both.
        self.smoother_ = step_means(band_pass(np.eye(samples), self.fs, *BAND), self.fs)
        self.gains_ = channel_gains(epochs[:, self.picks_] @ self.smoother_)
        return self._features(epochs)

    def _features(self, epochs: np.ndarray) -> np.ndarray:
        return feature_rows(epochs[:, self.picks_] @ self.smoother_, self.gains_)
