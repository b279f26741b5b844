"""Whether a movement is being imagined at all.

Imagining one hand lowers the mu and beta rhythms over the other side of the head, and leaves its own side nearly as it
is at rest. So each side's power at rest is the higher of its two class means, and no trials of rest are needed.
"""

import numpy as np
from scipy.special import logsumexp
from scipy.stats import multivariate_t

from classifiers.signals import spectra

BANDS = ((8.0, 13.0), (14.0, 30.0))  # Hz
OTHER_NOISE, WIDER = 0.2, 4.0  # the chance that rest looks unlike the calibration, and its spread then


class RestModel:
    """Student's t distributions of the log power in each band over each side, for either hand and for rest.

    ``trials`` are (2, samples), from the left and the right motor cortex, and ``labels`` are 0 and 1.
    """

    def __init__(self, trials: list[np.ndarray], labels: np.ndarray, fs: float) -> None:
        self._fs = fs
        features = np.array([self._features(trial) for trial in trials])
        hands = np.array([features[labels == hand].mean(axis=0) for hand in (0, 1)])
        spread = np.diag((features - hands[labels]).var(axis=0) + 1e-6)
        freedom = min(len(trials) - 2, 20)
        self._hands = [multivariate_t(mean, spread, freedom) for mean in hands]
        self._rest = [multivariate_t(hands.max(axis=0), width**2 * spread, freedom) for width in (1, WIDER)]

    def log_ratio(self, trial: np.ndarray) -> float:
        """The log-likelihood of rest, less that of imagining either hand."""
        features = self._features(trial)
        rest = logsumexp([each.logpdf(features) for each in self._rest], b=[1 - OTHER_NOISE, OTHER_NOISE])
        return float(rest - logsumexp([each.logpdf(features) for each in self._hands], b=0.5))

    def _features(self, trial: np.ndarray) -> np.ndarray:
        powers = [(spectra(trial, self._fs, *band) ** 2).mean(axis=0).reshape(2, -1).sum(axis=1) for band in BANDS]
        return np.log(np.concatenate(powers) + 1e-12)
