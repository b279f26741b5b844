"""The default decoder for flashes: the discriminant and its response."""

from typing import Any

import numpy as np
from scipy.fft import dct, idct
from scipy.linalg import cholesky
from scipy.linalg.lapack import dpotri
from scipy.special import expit, logit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from classifiers.base import Trials, check_epochs, check_range, check_rate
from classifiers.channel_repair import ChannelRepair
from classifiers.noise import artefact_scales, sphering, stationary_covariance
from classifiers.p300.method import check_flashes
from classifiers.reconvolution import PRIOR_DOF, mackay_update

# SHORTEST and FOLDS are choices. The rest, the response's prior below and the decoder's default arguments were
# chosen on the sets p300_epoc and p300_lab.
RATE = 32.0  # Hz that epochs are resampled to
SHORTEST = 0.2  # seconds
FOLDS = 5
MISS_RATE, FALSE_ALARM_RATE = 0.05, 0.01  # the parts of targets, and of other flashes, that look like the opposite
CHANCE_MARGIN = 3.0  # standard errors of separation that are put down to chance


class P300Decoder(ClassifierMixin, BaseEstimator):
    """A linear discriminant, ``w = inverse(noise covariance) @ response``, with both factors regularised.

    The noise is stationary (:func:`classifiers.noise.stationary_covariance`), and the response is shrunk towards a
    smooth one (:func:`shrunken_response`). ``decision_function`` is the log-likelihood ratio of target against
    non-target, so it can be summed over the flashes of a key. Its scale comes from flashes that were held out, and
    stays near zero for someone with no response.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    feature_rate : float
        Samples a second that an epoch is resampled to, which keeps the EEG below half of it; 8 to ``fs``.
    shrinkage : float
        White noise that is added to the noise model, as a part of its power; 0.001 to 100.
    smoothness : float
        Seconds over which the response is expected to stay like itself; 0.001 to 0.2.
    tempering : float
        The factor for the ratios, since later flashes differ more from calibration than its own do; 0.01 to 2.
        It keeps the order of the flashes, and ``NoiseTracker`` measures a scale of its own.

    Attributes
    ----------
    shape_ : (int, int)
        The channels and samples of an epoch.
    prior_ : float
        The share of targets in calibration.
    unmixing_ : ndarray, shape (channels, sources)
        Whitens the EEG in space.
    repair_ : ChannelRepair
    coef_ : ndarray, shape (samples at ``feature_rate``, sources)
        ``w``, scaled to give log-likelihood ratios.
    intercept_ : float
    separation_ : float
        The standard deviations between the two classes' held-out scores (d').
    others_ : (float, float)
        The mean and the standard deviation of the held-out linear ratios of non-targets.
    pattern_ : ndarray, shape (samples at ``feature_rate``, sources)
        The EEG that goes with one unit of score. An epoch less that part is its background.
    background_ : float
        The mean power of the background in calibration.

    References
    ----------
    Sosulski and Tangermann (2022), Journal of Neural Engineering 19(6), for the block-Toeplitz covariance.
    """

    def __init__(
        self,
        fs: float,
        *,
        feature_rate: float = RATE,
        shrinkage: float = 0.2,
        smoothness: float = 0.03,
        tempering: float = 0.8,
    ) -> None:
        self.fs = fs
        self.feature_rate = feature_rate
        self.shrinkage = shrinkage
        self.smoothness = smoothness
        self.tempering = tempering

    def fit(self, X: Trials, y: Any) -> "P300Decoder":
        """Learn the noise, the response, and the scale of the scores.

        Parameters
        ----------
        X : array-like, shape (epochs, channels, samples)
            Microvolts from each flash's onset, in the order of recording.
        y : array-like, shape (epochs,)
            1 for a target, and otherwise 0.
        """
        epochs = check_epochs(X)
        targets = check_flashes(y, len(epochs), fewest=FOLDS) == 1
        self._check(epochs)
        self.classes_ = np.arange(2)
        self.shape_ = epochs.shape[1:]
        self.prior_ = float(targets.mean())

        slow = self._resample(epochs)
        self.unmixing_ = _robust_sphering(slow.reshape(-1, slow.shape[2]))
        self.repair_ = ChannelRepair(self.unmixing_)
        x = self._sources(slow)

        target_mean, other_mean = _averages(x, targets)
        noise = x - np.where(targets[:, None, None], target_mean, other_mean)
        covariance = stationary_covariance(noise)
        ridge = self.shrinkage * covariance.diagonal().mean() + 1e-9
        precision = np.linalg.inv(covariance + ridge * np.eye(len(covariance)))

        held_out = np.zeros(len(x))
        for test in _folds(targets):
            weights, offset = self._discriminant(x[~test], targets[~test], precision)
            held_out[test] = np.tensordot(x[test], weights) - offset
        weights, offset = self._discriminant(x, targets, precision)
        self.separation_, slope, middle = _scale(held_out, targets, self.tempering)
        self.coef_ = slope * weights
        self.intercept_ = -slope * (offset + middle)
        others = slope * (held_out[~targets] - middle)
        self.others_ = float(others.mean()), float(others.std()) + 1e-12
        scores = np.tensordot(x, self.coef_)
        self.pattern_ = np.tensordot(scores, x, 1) / (scores @ scores + 1e-300)
        self.background_ = float(self._background(x).mean())
        return self

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios, for (epochs, channels, samples) in microvolts."""
        return bounded(self.linear_ratios(X))

    def linear_ratios(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios if the noise were Gaussian, and every target were noticed."""
        return self.ratios_and_powers(X)[0]

    def ratios_and_powers(self, X: Trials) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`linear_ratios`, and the (epochs,) powers of the EEG that they leave; calibration's mean is 1."""
        check_is_fitted(self, "coef_")
        x = self._sources(self._resample(check_epochs(X, self.shape_)))
        return np.tensordot(x, self.coef_) + self.intercept_, self._background(x) / self.background_

    def predict_proba(self, X: Trials) -> np.ndarray:
        """(epochs, 2), if targets are as rare as they were in calibration."""
        target = expit(self.decision_function(X) + logit(self.prior_))
        return np.column_stack([1 - target, target])

    def predict(self, X: Trials) -> np.ndarray:
        """(epochs,), 1 for a target."""
        return self.predict_proba(X).argmax(axis=1)

    def _check(self, epochs: np.ndarray) -> None:
        check_rate("fs", self.fs)
        check_range("feature_rate", self.feature_rate, 8, max(self.fs, RATE))
        check_range("shrinkage", self.shrinkage, 0.001, 100)
        check_range("smoothness", self.smoothness, 0.001, 0.2)
        check_range("tempering", self.tempering, 0.01, 2)
        if epochs.shape[2] < SHORTEST * self.fs:
            raise ValueError(f"epochs of {epochs.shape[2] / self.fs:.3g} s are too short for a P300; cut 0.75 s")

    def _resample(self, epochs: np.ndarray) -> np.ndarray:
        """(epochs, fewer samples, channels) less their means. Cosines, unlike a filter, do not ring at the ends."""
        cosines = dct(epochs, norm="ortho")[..., : round(epochs.shape[2] / self.fs * self.feature_rate)]
        cosines[..., 0] = 0
        return idct(cosines, norm="ortho").swapaxes(1, 2)

    def _sources(self, slow: np.ndarray) -> np.ndarray:
        """(epochs, samples, sources), with a failed channel replaced and artefacts scaled down."""
        sources = slow @ self.unmixing_
        fault_scores = self.repair_.prior_scores + self.repair_.fault_scores(sources).sum(axis=1)
        sources = self.repair_.project_out(sources, fault_scores)
        return sources * artefact_scales(sources)[..., None]

    def _background(self, x: np.ndarray) -> np.ndarray:
        """(epochs,) powers above zero. The scored part is left out, so a large response is not taken for noise."""
        scored = np.tensordot(x, self.coef_)[:, None, None] * self.pattern_
        return np.square(x - scored).mean(axis=(1, 2)) + 1e-12

    def _discriminant(self, x: np.ndarray, targets: np.ndarray, precision: np.ndarray) -> tuple[np.ndarray, float]:
        """(samples, sources) weights under which noise has unit variance, and the score of an average non-target."""
        target, other = _averages(x, targets)
        effective_count = targets.sum() * (~targets).mean()
        times = np.arange(x.shape[1]) / self.feature_rate
        response = shrunken_response(target - other, precision * effective_count, times, self.smoothness).ravel()
        weights = precision @ response
        weights = (weights / (np.sqrt(weights @ response) + 1e-12)).reshape(other.shape)
        return weights, float(np.sum(weights * other))


def bounded(ratios: np.ndarray) -> np.ndarray:
    """Limit (epochs,) log-likelihood ratios, since some targets are missed and some other flashes draw a response.

    With ``m`` and ``f`` those two rates, a ratio ``L`` becomes ``((1 - m) L + m) / (f L + 1 - f)``.
    """
    if_target = np.logaddexp(np.log(1 - MISS_RATE) + ratios, np.log(MISS_RATE))
    if_other = np.logaddexp(np.log(FALSE_ALARM_RATE) + ratios, np.log(1 - FALSE_ALARM_RATE))
    return if_target - if_other


def _robust_sphering(samples: np.ndarray) -> np.ndarray:
    """(channels, sources) under which ordinary EEG, leaving blinks aside, is white and of unit size."""
    unmixing = sphering(samples)
    for _ in range(3):
        unmixing = sphering(samples * artefact_scales(samples @ unmixing)[:, None] ** 2)
    return unmixing


def _averages(x: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return x[targets].mean(axis=0), x[~targets].mean(axis=0)


def _folds(targets: np.ndarray) -> list[np.ndarray]:
    """Stretches of time, since neighbouring epochs overlap; each has its share of both classes."""
    rank = np.where(targets, np.cumsum(targets) / targets.sum(), np.cumsum(~targets) / (~targets).sum())
    return [np.ceil(rank * FOLDS - 1e-9) == fold + 1 for fold in range(FOLDS)]


def _scale(scores: np.ndarray, targets: np.ndarray, tempering: float) -> tuple[float, float, float]:
    """Two Gaussians of one width have the log-likelihood ratio ``slope * (score - middle)``."""
    target, other = _averages(scores, targets)
    width = np.std(scores - np.where(targets, target, other)) + 1e-9
    measured = max((target - other) / width, 1e-9)
    by_chance = CHANCE_MARGIN**2 / (targets.sum() * (~targets).mean())
    separation = max(measured - by_chance / measured, 0.01)  # never quite zero, so that flashes can still be ranked
    slope = tempering * separation / width
    middle = other + separation * width / 2
    return float(separation), slope, middle


# --- The response to a target ---

LATENCY, SPREAD = 0.33, 0.15  # seconds: the envelope to start from
SIZE = 0.02  # the variance to start from, in units of the noise
ENVELOPE_SMOOTHING = 0.06  # seconds over which the envelope is pooled
ROUNDS = 3


def shrunken_response(
    difference: np.ndarray, precision: np.ndarray, times: np.ndarray, smoothness: float
) -> np.ndarray:
    """The response to a target, as the part of the difference between two averages that is not noise.

    A few dozen targets give a rough average, and a discriminant built on it overfits. So the response gets a Gaussian
    prior of covariance ``K``: smooth in time, under an envelope, with a covariance over the scalp. The last two are
    learned by :func:`classifiers.reconvolution.mackay_update`. The posterior mean is ``inverse(P + inverse(K)) P d``.

    Parameters
    ----------
    difference : ndarray, shape (samples, sources)
        ``d``: the average target less the average other flash.
    precision : ndarray, shape (samples * sources, samples * sources)
        ``P``: the inverse covariance of its error.
    times : ndarray, shape (samples,)
        Seconds from the flash.
    smoothness : float
        Seconds over which the response stays like itself.

    Returns
    -------
    ndarray, shape (samples, sources)
    """
    n_samples, n_sources = difference.shape
    apart = np.subtract.outer(times, times)
    smoothing = np.exp(-0.5 * (apart / ENVELOPE_SMOOTHING) ** 2)
    smooth = np.linalg.cholesky(np.exp(-0.5 * (apart / smoothness) ** 2) + 1e-3 * np.eye(n_samples))
    # Square roots of the prior's covariances; the response is  in_time @ estimate @ in_space.T.
    in_time = np.exp(-0.25 * ((times[:, None] - LATENCY) / SPREAD) ** 2) * smooth
    in_space = np.sqrt(SIZE) * np.eye(n_sources)
    identity = np.eye(difference.size)
    for _ in range(ROUNDS):
        projected = _kron_product(in_time, in_space, precision)
        covariance = _inverse(_kron_product(in_time, in_space, projected.T) + identity)
        estimate = (covariance @ (projected @ difference.ravel())).reshape(n_samples, n_sources)
        response = in_time @ estimate @ in_space.T
        dof = (identity - covariance).reshape(n_samples, n_sources, n_samples, n_sources)
        in_space = in_space @ mackay_update(estimate.T @ estimate, np.einsum("tstr->sr", dof))
        size_by_time = (estimate**2).sum(axis=1)
        dof_by_time = np.einsum("tsts->t", dof)
        ratio = (smoothing @ size_by_time + PRIOR_DOF) / (smoothing @ dof_by_time + PRIOR_DOF)
        # The envelope changes only its shape, since in_space holds the size.
        in_time = in_time * np.sqrt(ratio * (dof_by_time.sum() + 1e-9) / (size_by_time.sum() + 1e-9))
    return response


def _inverse(positive: np.ndarray) -> np.ndarray:
    """By Cholesky's factor, which halves the time of a fit."""
    upper = dpotri(cholesky(positive, check_finite=False))[0]
    return upper + np.triu(upper, 1).T


def _kron_product(in_time: np.ndarray, in_space: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """``kron(in_time, in_space).T @ matrix``, without building the product."""
    half = (in_time.T @ matrix.reshape(len(in_time), -1)).reshape(len(in_time), len(in_space), -1)
    return (in_space.T @ half).reshape(matrix.shape)
