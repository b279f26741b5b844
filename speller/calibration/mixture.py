"""Whether the hybrid's keys should flicker under their flashes, for this person."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.protocol.messages import Setup

# Flicker must add both of these to be worth showing. They were fitted to the simulated wearers.
LEAST_RATE = 0.1  # nats a second
LEAST_SHARE = 0.05  # of the flashes' rate
# Nobody has measured how far flicker weakens a P300, so this prior is a guess.
USUAL_WEAKENING, WEAKENING_SPREAD = 0.1, 0.2


@dataclass(frozen=True)
class Mixture:
    """What a second of each stimulus tells about the key.

    The evidence of the two adds up, and a response of ``a`` times the size tells ``a**2`` times as much. So the
    flicker is shown if ::

        flicker_rate + (1 - weakening)**2 flash_rate  >  flash_rate

    Parameters
    ----------
    flicker_rate, flash_rate : float
        In nats a second. The second is that of flashes on still keys.
    weakening : float
        The share of the P300 that is lost under flicker.
    weakening_error : float
        Its standard error.
    """

    flicker_rate: float
    flash_rate: float
    weakening: float = 0.0
    weakening_error: float = WEAKENING_SPREAD

    @classmethod
    def of(cls, setup: Setup, scores: Mapping[str, list[validation.Scored]]) -> "Mixture":
        """From the held-out trials of each family. A family with none tells nothing."""
        flicker, flashes = (stage.pattern for stage in setup.paradigm.stages)
        assert isinstance(flashes, AdaptiveFlashes)
        gains = {family: validation.gain(scored) for family, scored in scores.items()}
        flash_rate = gains.get(flashes.family, 0.0) / flashes.mean_interval(setup.refresh)
        scored = scores.get(flashes.family, [])
        under = [each for each in scored if each.trial.under_flicker]
        still = [each for each in scored if not each.trial.under_flicker]
        if not (under and still and flash_rate):
            return cls(gains.get(flicker.family, 0.0), flash_rate)
        weakening, error = _weakening(under, still)
        mean_size = 1 - weakening * len(under) / len(scored)
        return cls(gains.get(flicker.family, 0.0), flash_rate / mean_size**2, weakening, error)

    @classmethod
    def measure(cls, profile: Profile, setup: Setup) -> "Mixture":
        """By a quick cross-validation of a profile, with the decoders that ``setup`` names."""
        scores = {}
        for family, name in setup.paradigm.decoders.items():
            try:
                scores[family] = validation.cross_validate(
                    profile.courses[family], name, n_folds=validation.QUICK_FOLDS
                )
            except ValueError:  # too few trials to tell
                continue
        return cls.of(setup, scores)

    @property
    def rate_with_flicker(self) -> float:
        """Of both stimuli together, in nats a second."""
        return self.flicker_rate + (1 - self.weakening) ** 2 * self.flash_rate

    @property
    def flicker_helps(self) -> bool:
        """Whether it adds more than it takes from the flashes."""
        return self.rate_with_flicker - self.flash_rate > max(LEAST_RATE, LEAST_SHARE * self.flash_rate)


def _weakening(under: list[validation.Scored], still: list[validation.Scored]) -> tuple[float, float]:
    """The posterior mean and standard deviation of one less the ratio of the two separations."""
    pairs = [validation.flash_ratios(each) for each in (under, still)]
    if min(len(ratios) for pair in pairs for ratios in pair) < 2:
        return 0.0, WEAKENING_SPREAD
    gaps = np.array([targets.mean() - others.mean() for targets, others in pairs])
    variances = np.array([targets.var() / len(targets) + others.var() / len(others) for targets, others in pairs])
    candidates = np.linspace(0, 0.9, 19)
    misfit = (gaps[0] - (1 - candidates) * gaps[1]) ** 2 / (variances[0] + (1 - candidates) ** 2 * variances[1] + 1e-12)
    log_weights = -(misfit + ((candidates - USUAL_WEAKENING) / WEAKENING_SPREAD) ** 2) / 2
    weights = np.exp(log_weights - np.logaddexp.reduce(log_weights))
    mean = float(weights @ candidates)
    return mean, float(np.sqrt(weights @ (candidates - mean) ** 2))
