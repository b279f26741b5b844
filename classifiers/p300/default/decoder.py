"""The default decoder for flashes."""

from typing import Any

import numpy as np
from scipy.fft import dct, idct
from scipy.special import expit, logit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from classifiers._repair import Repair
from classifiers.base import Trials, check_epochs, check_labels, check_rate
from classifiers.noise import sphering, stationary_covariance, trust
from classifiers.p300.default.response import shrunken_response

RATE = 32.0  # Hz that epochs are resampled to
SHORTEST = 0.2  # seconds
FOLDS = 5
LAPSES, STARTLES = 0.05, 0.01  # the parts of targets, and of other flashes, that look like the opposite
SHRINKAGE = 0.2  # white noise added to the noise model, as a part of its power
DOUBT = 3.0  # standard errors of separation that are put down to luck
CAUTION = 0.8  # later flashes differ more from calibration than its own do, so ratios are scaled by this


class P300Decoder(ClassifierMixin, BaseEstimator):
    """A linear discriminant, ``w = inverse(noise covariance) @ response``, with care taken over both factors.

    The noise is stationary (:mod:`classifiers.noise`), and the response is shrunk towards a smooth one. Epochs are
    (channels, samples) from the flash, and ``y`` is 1 for a target.

    ``decision_function`` is the log-likelihood ratio of target against non-target, so it can be summed over the
    flashes of a key. Its scale comes from flashes that were held out, on which the two classes lay ``separation_``
    standard deviations apart; for someone with no response both stay near zero. ``others_`` is the mean and the
    standard deviation of the linear ratios of those that were not targets.
    """

    def __init__(self, fs: float) -> None:
        self.fs = fs

    def fit(self, X: Trials, y: Any) -> "P300Decoder":
        """Learn from epochs in the order in which they were recorded."""
        epochs = check_epochs(X)
        targets = check_labels(y, len(epochs), 2) == 1
        self._check_calibration(epochs, targets)
        self.classes_, self.shape_, self.prior_ = np.arange(2), epochs.shape[1:], float(targets.mean())
        slow = self._resample(epochs)
        self.unmixing_ = _robust_sphering(slow.reshape(-1, slow.shape[2]))
        self.repair_ = Repair(self.unmixing_)
        x = self._sources(slow)
        covariance = stationary_covariance(x - np.where(targets[:, None, None], *_averages(x, targets)))
        precision = np.linalg.inv(covariance + (SHRINKAGE * covariance.diagonal().mean() + 1e-9) * np.eye(x[0].size))
        held_out = np.zeros(len(x))
        for test in _folds(targets):
            weights, offset = _discriminant(x[~test], targets[~test], precision)
            held_out[test] = np.tensordot(x[test], weights) - offset
        weights, offset = _discriminant(x, targets, precision)
        self.separation_, slope, middle = _scale(held_out, targets)
        self.coef_, self.intercept_ = slope * weights, -slope * (offset + middle)
        others = slope * (held_out[~targets] - middle)
        self.others_ = float(others.mean()), float(others.std()) + 1e-12
        return self

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios."""
        return bounded(self.linear_ratios(X))

    def linear_ratios(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios if the noise were Gaussian, and every target were noticed."""
        check_is_fitted(self, "coef_")
        return np.tensordot(self._sources(self._resample(check_epochs(X, self.shape_))), self.coef_) + self.intercept_

    def predict_proba(self, X: Trials) -> np.ndarray:
        """(epochs, 2), if targets are as rare as they were in calibration."""
        target = expit(self.decision_function(X) + logit(self.prior_))
        return np.column_stack([1 - target, target])

    def predict(self, X: Trials) -> np.ndarray:
        return self.predict_proba(X).argmax(axis=1)

    def _check_calibration(self, epochs: np.ndarray, targets: np.ndarray) -> None:
        check_rate("fs", self.fs)
        if min(targets.sum(), (~targets).sum()) < FOLDS:
            raise ValueError(
                f"{targets.sum()} targets and {(~targets).sum()} other flashes are too little calibration; "
                f"give at least {FOLDS} of each, and better 100 targets"
            )
        if epochs.shape[2] < SHORTEST * self.fs:
            raise ValueError(f"epochs of {epochs.shape[2] / self.fs:.3g} s are too short for a P300; cut 0.75 s")

    def _resample(self, epochs: np.ndarray) -> np.ndarray:
        """(epochs, samples at RATE, channels) less their means. Cosines, unlike a filter, do not ring at the ends."""
        cosines = dct(epochs, norm="ortho")[..., : round(epochs.shape[2] / self.fs * RATE)]
        cosines[..., 0] = 0
        return idct(cosines, norm="ortho").swapaxes(1, 2)

    def _sources(self, slow: np.ndarray) -> np.ndarray:
        sources, repair = slow @ self.unmixing_, self.repair_
        sources = repair.mend(sources, repair.innocence + repair.suspicion(sources).sum(axis=1))
        return sources * trust(sources)[..., None]


def bounded(ratios: np.ndarray) -> np.ndarray:
    """No one flash is proof: some targets are missed, and some other flashes startle."""
    if_target = np.logaddexp(np.log(1 - LAPSES) + ratios, np.log(LAPSES))
    return if_target - np.logaddexp(np.log(STARTLES) + ratios, np.log(1 - STARTLES))


def _robust_sphering(samples: np.ndarray) -> np.ndarray:
    """(channels, sources) under which ordinary EEG, leaving blinks aside, is white and of unit size."""
    unmixing = sphering(samples)
    for _ in range(3):
        unmixing = sphering(samples * trust(samples @ unmixing)[:, None] ** 2)
    return unmixing


def _averages(x: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return x[targets].mean(axis=0), x[~targets].mean(axis=0)


def _discriminant(x: np.ndarray, targets: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, float]:
    """(samples, sources) weights under which noise has unit variance, and the score of an average non-target."""
    target, other = _averages(x, targets)
    effective_count = targets.sum() * (~targets).mean()
    response = shrunken_response(target - other, precision * effective_count, np.arange(x.shape[1]) / RATE).ravel()
    weights = precision @ response
    weights = (weights / (np.sqrt(weights @ response) + 1e-12)).reshape(other.shape)
    return weights, float(np.sum(weights * other))


def _folds(targets: np.ndarray) -> list[np.ndarray]:
    """Stretches of time, since neighbouring epochs overlap; each has its share of both classes."""
    rank = np.where(targets, np.cumsum(targets) / targets.sum(), np.cumsum(~targets) / (~targets).sum())
    return [np.ceil(rank * FOLDS - 1e-9) == fold + 1 for fold in range(FOLDS)]


def _scale(scores: np.ndarray, targets: np.ndarray) -> tuple[float, float, float]:
    """Two Gaussians of one width have the log-likelihood ratio ``slope * (score - middle)``."""
    target, other = _averages(scores, targets)
    width = np.std(scores - np.where(targets, target, other)) + 1e-9
    measured = max((target - other) / width, 1e-9)
    luck = DOUBT**2 / (targets.sum() * (~targets).mean())
    separation = max(measured - luck / measured, 0.01)  # never quite zero, so that flashes can still be ranked
    return float(separation), CAUTION * separation / width, other + separation * width / 2
