"""When the hybrid's flicker should give way to its flashes."""

from dataclasses import dataclass

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.protocol.messages import Setup

WORTH_STARTING = 1.3  # times the rate of the flashes; the change of task costs time too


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

    def flicker_pays(self, posterior: np.ndarray, region_of: np.ndarray, margin: float = 1.0) -> bool:
        """``posterior`` is (keys,) and sums to less than 1 if nobody may be looking; ``region_of`` is (keys,)."""
        of_regions = np.bincount(region_of, posterior)
        by_flicker = self.flicker_rate * np.sum(of_regions * (1 - of_regions))
        by_flashes = self.flash_rate * np.sum(posterior * (1 - posterior))
        return bool(by_flicker > margin * by_flashes)


def _gain(profile: Profile, family: str, name: str) -> float:
    try:
        return validation.gain(validation.cross_validate(profile.courses[family], name, n_folds=validation.QUICK_FOLDS))
    except ValueError:  # too few trials to tell
        return 0.0
