"""Keeps the ratios of flashes honest while nobody looks, under noise that is not calibration's.

Honest means that the mean of their exponential is at most 1; otherwise keys get selected by chance. With ``s`` a
flash's score less that of flat EEG, ``d`` the mean of ``s`` for a target and ``v`` its variance, that ratio is

    d (s - d / 2) / v

Targets lie above flat EEG, so the scores below it measure ``v`` as the sitting goes on, without any labels.
Calibration's other flashes are no stand-in for nobody looking: they overlap the targets, which lowers their scores.
"""

from dataclasses import dataclass

import numpy as np

from classifiers.base import Trials
from classifiers.p300.default.decoder import P300Decoder, bounded

MEMORY = 40.0  # flashes below flat EEG, which is about 12 s
LEAST_VARIANCE = 0.7


@dataclass
class NoiseLevel:
    """The variance of the latest scores, where calibration's is 1. It starts wary, and is easily convinced."""

    variance: float = 3.0
    weight: float = 3.0

    def add(self, score: float) -> None:
        """Take one flash's ``s``, in calibration's standard deviations."""
        if score < 0:
            self.weight = min(self.weight + 1, MEMORY)
            self.variance += (score**2 - self.variance) / self.weight


class Tracking:
    """A fitted decoder whose ratios follow ``noise``, which they also update. Give it the flashes in their order."""

    def __init__(self, decoder: P300Decoder, noise: NoiseLevel) -> None:
        self._decoder, self._noise = decoder, noise

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios of a target against nobody looking."""
        flat, (other, spread) = self._decoder.intercept_, self._decoder.others_
        target = max(-other - flat, 0.0) / spread  # a linear ratio is 0 halfway between the two classes
        ratios = []
        for score in ((self._decoder.linear_ratios(X) - flat) / spread).tolist():
            self._noise.add(score)
            ratios.append(target * (score - target / 2) / max(self._noise.variance, LEAST_VARIANCE))
        return bounded(np.array(ratios))
