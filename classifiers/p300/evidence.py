"""From any flash detector's scores to the log-likelihood ratios that the selection rule adds up."""

from typing import Any

import numpy as np
from scipy.stats import iqr, norm
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold
from sklearn.utils.validation import check_is_fitted

import classifiers
from classifiers.base import Trials, check_epochs
from classifiers.margins import class_scores
from classifiers.p300.method import FEWEST_FLASHES, FlashClassifier, check_flashes
from classifiers.plugins.wrappers import FlashPlugin

FOLDS = 5  # a choice


def as_evidence(decoder: Any) -> Any:
    """An unfitted flash ``decoder``, wrapped so that its ``decision_function`` is a log-likelihood ratio.

    ``P300Decoder`` gives one already, and is returned as it is.
    """
    if isinstance(decoder, (classifiers.P300Decoder, FlashLikelihoodRatio)):
        return decoder
    density = "kde" if isinstance(decoder, classifiers.RDA) else "gaussian"
    return FlashLikelihoodRatio(decoder, density, against_idle=isinstance(decoder, FlashPlugin))


class FlashLikelihoodRatio(FlashClassifier):
    """``log p(score | target) - log p(score | other)``, from the scores of held-out calibration flashes.

    A score beyond nearly all of calibration's is more likely a blink than a response, and counts no more than those
    at the edge.

    Parameters
    ----------
    decoder : estimator
        An unfitted classifier of (epochs, channels, samples).
    density : {"gaussian", "kde"}
        Two normal curves of one width, or the RSVP keyboard's Gaussian kernels with Silverman's bandwidth,
        ``0.9 min(sd, IQR / 1.34) n^(-1/5)``.
    against_idle : bool
        Calibration's other flashes overlap its targets, and so score lower than EEG in which nobody looks. If true,
        they and their negatives stand in for that EEG, and the ratios are lowered until their mean on it is at most 1.

    Attributes
    ----------
    decoder_ : estimator
        Fitted to all flashes.
    grid_, ratios_ : ndarray, shape (256,)
        Scores, and the log-likelihood ratio at each.

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
    """

    def __init__(self, decoder: Any, density: str = "gaussian", against_idle: bool = False) -> None:
        self.decoder = decoder
        self.density = density
        self.against_idle = against_idle

    def fit(self, X: Trials, y: Any) -> "FlashLikelihoodRatio":
        """Fit the decoder, and the densities of its scores in folds that are stretches of time.

        Parameters
        ----------
        X : array-like, shape (epochs, channels, samples)
            Microvolts from each flash's onset, in the order of recording.
        y : array-like, shape (epochs,)
            1 for a target, and otherwise 0.
        """
        if self.density not in ("gaussian", "kde"):
            raise ValueError(f"density must be 'gaussian' or 'kde', got {self.density!r}")
        epochs = check_epochs(X)
        labels = check_flashes(y, len(epochs), fewest=2 * FEWEST_FLASHES)
        scores, mirrored = np.empty(len(labels)), np.empty(len(labels))
        for train, test in StratifiedKFold(FOLDS).split(epochs, labels):
            model = clone(self.decoder).fit(epochs[train], labels[train])
            scores[test] = _scores(model, epochs[test])
            if self.against_idle:
                mirrored[test] = _scores(model, -epochs[test])
        self.decoder_ = clone(self.decoder).fit(epochs, labels)
        low = np.quantile(scores[labels == 0], 0.01)
        high = np.quantile(scores[labels == 1], 0.98)
        self.grid_ = np.linspace(min(low, high), max(low, high), 256)
        if self.density == "kde":
            self.ratios_ = _kde_ratios(self.grid_, scores[labels == 1], scores[labels == 0])
        else:
            scores = scores.clip(self.grid_[0], self.grid_[-1])
            self.ratios_ = _gaussian_ratios(self.grid_, scores[labels == 1], scores[labels == 0])
        if self.against_idle:
            idle_scores = np.concatenate([scores[labels == 0], mirrored[labels == 0]])
            mean_ratio = np.exp(np.interp(idle_scores, self.grid_, self.ratios_)).mean()
            self.ratios_ -= max(np.log(mean_ratio), 0.0)
        return self

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios; zero says nothing either way."""
        check_is_fitted(self, "ratios_")
        return np.interp(_scores(self.decoder_, check_epochs(X)), self.grid_, self.ratios_)


def _scores(decoder: Any, epochs: np.ndarray) -> np.ndarray:
    return np.diff(class_scores(decoder, epochs, np.arange(2), 2))[:, 0]


def _gaussian_ratios(grid: np.ndarray, targets: np.ndarray, others: np.ndarray) -> np.ndarray:
    gap = max(targets.mean() - others.mean(), 0)  # targets that score lower do so by chance
    variance = (targets.var() + others.var()) / 2 + 0.01 * gap**2
    return gap / max(variance, 1e-300) * (grid - (targets.mean() + others.mean()) / 2)


def _kde_ratios(grid: np.ndarray, targets: np.ndarray, others: np.ndarray) -> np.ndarray:
    span = max(np.ptp(grid), 1e-12)
    floor = 1 / len(targets) / span  # one stray flash, so that a gap between kernels proves nothing
    target, other = (_kernel_density(grid, scores, span / len(grid)) + floor for scores in (targets, others))
    return np.log(target / other)


def _kernel_density(grid: np.ndarray, scores: np.ndarray, narrowest: float) -> np.ndarray:
    bandwidth = 0.9 * min(scores.std(), iqr(scores) / 1.34) * len(scores) ** -0.2
    return norm.pdf(grid[:, None], scores, max(bandwidth, narrowest)).mean(axis=1)
