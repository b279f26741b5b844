"""Whether the hybrid's regions should flicker for this person, and when its flashes should begin."""

from dataclasses import dataclass

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.protocol.messages import Setup

# Flicker is worth showing only above both of these, which were fitted to the simulated wearers.
LEAST_RATE = 0.1  # nats a second
LEAST_SHARE = 0.05  # of the flashes' rate


@dataclass(frozen=True)
class Handover:
    """Compares what a second of flicker and a second of flashes would tell about the key.

    Where each hypothesis has a weak response of its own, and the true one gains ``rate`` nats a second over no
    response, a second of EEG carries the mutual information ``rate * sum(p (1 - p))``. The flashes tell keys apart,
    and the flicker only regions. So with ``p`` the posterior, the flicker goes on alone while ::

        flicker_rate * sum_r P_r (1 - P_r)  >  flash_rate * sum_k p_k (1 - p_k)

    where ``P_r`` is the sum of ``p_k`` over region r. The left side vanishes once one region holds all the
    probability. This rule is vepkey's own: in the paper [1]_, the keys flash only after a region has been chosen.

    Parameters
    ----------
    flicker_rate, flash_rate : float
        In nats a second. :meth:`measure` learns them from a person's calibration.

    References
    ----------
    .. [1] Capati, Bechelli and Castro, "Hybrid SSVEP/P300 BCI keyboard controlled by visual evoked potential".
    """

    flicker_rate: float
    flash_rate: float

    @classmethod
    def measure(cls, profile: Profile, setup: Setup, known: dict[str, float]) -> "Handover":
        """The rates in held-out trials of a profile.

        Parameters
        ----------
        profile : Profile
            With trials of both stages.
        setup : Setup
            Gives the decoders, and how often a probable key flashes.
        known : dict of str to float
            The :func:`speller.calibration.validation.gain` of those families that a verdict has measured already.
        """
        flicker, flashes = (stage.pattern for stage in setup.paradigm.stages)
        assert isinstance(flashes, AdaptiveFlashes)
        gains = {
            family: known[family] if family in known else _gain(profile, family, name)
            for family, name in setup.paradigm.decoders.items()
        }
        flash_rate = gains[flashes.family] / flashes.mean_interval(setup.refresh)
        return cls(gains[flicker.family], flash_rate)

    @property
    def flicker_helps(self) -> bool:
        """Whether the person responds to it at all."""
        return self.flicker_rate > max(LEAST_RATE, LEAST_SHARE * self.flash_rate)

    def flicker_is_quicker(self, posterior: np.ndarray, region_of: np.ndarray) -> bool:
        """Whether the flashes should still wait.

        Parameters
        ----------
        posterior : ndarray, shape (n_keys,)
            It sums to less than 1 if nobody may be looking.
        region_of : ndarray of int, shape (n_keys,)
            The region that each key lies in.
        """
        of_regions = np.bincount(region_of, weights=posterior)
        by_flicker = self.flicker_rate * np.sum(of_regions * (1 - of_regions))
        by_flashes = self.flash_rate * np.sum(posterior * (1 - posterior))
        return bool(by_flicker > by_flashes)


def _gain(profile: Profile, family: str, name: str) -> float:
    try:
        scored = validation.cross_validate(profile.courses[family], name, n_folds=validation.QUICK_FOLDS)
        return validation.gain(scored)
    except ValueError:  # too few trials to tell
        return 0.0
