"""Whether the hybrid's regions should flicker for this person, and when its flashes should begin."""

from dataclasses import dataclass

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.protocol.messages import Setup

LEAST_RATE, LEAST_SHARE = 0.1, 0.05  # of flicker that is worth showing: in nats a second, and of the flashes' rate


@dataclass(frozen=True)
class Handover:
    """Compares what a second of each would tell about the key, for this person and this posterior.

    Where each of several hypotheses has a weak response of its own, and the true one gains ``rate`` nats a second
    over no response, a second of EEG tells about ``rate * sum(p (1 - p))`` nats. For the flicker the hypotheses are
    the regions, so it tells nothing more once one region holds all the probability.
    """

    flicker_rate: float
    flash_rate: float

    @classmethod
    def measure(cls, profile: Profile, setup: Setup, known: dict[str, float]) -> "Handover":
        """From held-out trials of the profile, unless a family's :func:`validation.gain` is ``known``."""
        flicker, flashes = (stage.pattern for stage in setup.paradigm.stages)
        assert isinstance(flashes, AdaptiveFlashes)
        gains = {
            family: known[family] if family in known else _gain(profile, family, name)
            for family, name in setup.paradigm.decoders.items()
        }
        return cls(gains[flicker.family], gains[flashes.family] / flashes.mean_interval(setup.refresh))

    @property
    def flicker_helps(self) -> bool:
        """Whether the person responds to it at all."""
        return self.flicker_rate > max(LEAST_RATE, LEAST_SHARE * self.flash_rate)

    def flicker_is_quicker(self, posterior: np.ndarray, region_of: np.ndarray) -> bool:
        """``posterior`` is (keys,) and sums to less than 1 if nobody may be looking; ``region_of`` is (keys,)."""
        of_regions = np.bincount(region_of, posterior)
        by_flicker = self.flicker_rate * np.sum(of_regions * (1 - of_regions))
        by_flashes = self.flash_rate * np.sum(posterior * (1 - posterior))
        return bool(by_flicker > by_flashes)


def _gain(profile: Profile, family: str, name: str) -> float:
    try:
        return validation.gain(validation.cross_validate(profile.courses[family], name, n_folds=validation.QUICK_FOLDS))
    except ValueError:  # too few trials to tell
        return 0.0
