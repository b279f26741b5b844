"""The default decoder's ratios during a sitting, whose noise is not calibration's."""

from dataclasses import dataclass

import numpy as np

from classifiers.base import Trials
from classifiers.p300.default import P300Decoder, bounded

# These, and NoiseLevel's starting values, were fitted to simulated people.
MEMORY = 40.0  # flashes below flat EEG, which is about 12 s
LEAST_VARIANCE = 0.7  # a quiet stretch must not make flashes count for much more


@dataclass
class NoiseLevel:
    """A running estimate of the variance of the scores for a given power of the background; calibration's is 1.

    Attributes
    ----------
    variance : float
        It starts high, so that the first flashes of a sitting count for less.
    weight : float
        The flashes that the estimate is worth.
    """

    variance: float = 3.0
    weight: float = 3.0

    def add(self, score: float) -> None:
        """Take one flash's ``s``, in calibration's standard deviations, over the root of its background's power."""
        if score < 0:
            self.weight = min(self.weight + 1, MEMORY)
            self.variance += (score**2 - self.variance) / self.weight


class NoiseTracker:
    """Keeps the ratios of flashes calibrated while nobody looks, under noise that is not calibration's.

    The mean of their exponential must be at most 1; otherwise keys get selected by chance. With ``s`` a flash's score
    less that of flat EEG, ``d`` the mean of ``s`` for a target and ``v`` its variance, that ratio is

        d (s - d / 2) / v

    The background EEG swells from second to second, and it grows when attention lapses. So ``v`` is the power of
    the flash's own background times a factor that changes slowly. Targets lie above flat EEG, so the scores below it
    measure that factor as the sitting goes on, without any labels.
    Calibration's other flashes are no stand-in for nobody looking: they overlap the targets, which lowers their scores.

    Parameters
    ----------
    decoder : P300Decoder
        Fitted.
    noise : NoiseLevel
        The factor, which every flash updates.
    """

    def __init__(self, decoder: P300Decoder, noise: NoiseLevel) -> None:
        self._decoder, self._noise = decoder, noise

    @property
    def target_ratio(self) -> float:
        """The mean ratio of a target under the present noise, which is ``d**2 / 2 v``."""
        other, spread = self._decoder.others_
        target = max(-other - self._decoder.intercept_, 0.0) / spread
        return target**2 / 2 / max(self._noise.variance, LEAST_VARIANCE)

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,) log-likelihood ratios against nobody looking, for (epochs, channels, samples) in their order."""
        flat = self._decoder.intercept_  # the linear ratio of flat EEG
        other, spread = self._decoder.others_
        target = max(-other - flat, 0.0) / spread  # a linear ratio is 0 halfway between the two classes
        linear, powers = self._decoder.ratios_and_powers(X)
        ratios = []
        for score, power in zip(((linear - flat) / spread).tolist(), powers.tolist(), strict=True):
            self._noise.add(score / power**0.5)
            ratios.append(target * (score - target / 2) / max(power * self._noise.variance, LEAST_VARIANCE))
        return bounded(np.array(ratios))
