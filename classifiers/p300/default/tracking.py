"""Keeps the ratios of flashes honest when the noise is not calibration's.

A log-likelihood ratio that is linear in the EEG must be divided by ``v`` when the noise has ``v`` times the variance.
Otherwise the mean of its exponential exceeds 1 while nobody is looking, and keys get selected by chance. Targets lie
above the other flashes, so the scores below the mean of those others measure the noise alone, without any labels.
"""

from dataclasses import dataclass

import numpy as np

from classifiers.base import Trials
from classifiers.p300.default.decoder import P300Decoder, bounded

MEMORY = 40.0  # flashes below the mean, which is about 12 s
LEAST_VARIANCE = 0.7


@dataclass
class NoiseLevel:
    """The variance of the latest scores, where calibration's is 1. It starts wary, and is easily convinced."""

    variance: float = 1.5
    weight: float = 5.0

    def add(self, deviation: float) -> None:
        """Take one flash's score, in calibration's standard deviations from the mean of non-targets."""
        if deviation < 0:
            self.weight = min(self.weight + 1, MEMORY)
            self.variance += (deviation**2 - self.variance) / self.weight


class Tracking:
    """A fitted decoder whose ratios follow ``noise``, which they also update. Give it the flashes in their order."""

    def __init__(self, decoder: P300Decoder, noise: NoiseLevel) -> None:
        self._decoder, self._noise = decoder, noise

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios."""
        ratios = self._decoder.linear_ratios(X)
        mean, spread = self._decoder.null_
        for flash, ratio in enumerate(ratios.tolist()):
            self._noise.add((ratio - mean) / spread)
            ratios[flash] /= max(self._noise.variance, LEAST_VARIANCE)
        return bounded(ratios)
