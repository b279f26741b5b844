"""P300 with flashes that follow the posterior. They are chosen as the trial runs, so the markers tell each one."""

import math
from dataclasses import dataclass

import numpy as np

from stimulations.layouts.keys import Place, touching
from stimulations.patterns.flashes import Flashes
from stimulations.patterns.pattern import Scene

# These constants were fitted to the simulated wearers, whose P300 recovers by a rule of our own.
RECOVERY = 0.53  # seconds that a P300 needs to return to most of its size
MOST_CHANCE = 0.5  # that a key which has recovered is in the next flash; so its moment cannot be foreseen
FULL_RATE_FROM = 0.02  # a key this probable flashes as often as it may, and a less probable one in proportion
MOST_PROBABILITY = 0.25  # of the keys in one flash together; likely keys must flash apart to be told apart
MOST_AREA = 0.16  # of the keyboard, which is 0.12 of the screen
FEWEST_FILLERS = 12  # a layout with fewer keys gets dark slots, so that a flash stays a rare event


@dataclass(frozen=True)
class AdaptiveFlashes(Flashes):
    """Several keys at a time, chosen by :class:`FlashScheduler`.

    Parameters
    ----------
    flash, gap : float
        Seconds for which a flash is lit, and from its end to the next.
    favour : float
        The share of flashes that follow the posterior, from 0 to 0.9. The rest are spread evenly.
    sequences : int
        Above 0, the flashes are planned before the trial, as :class:`Flashes` does.
    """

    gap: float = 0.033
    favour: float = 0.9

    @property
    def adaptive(self) -> bool:
        """True unless there are ``sequences``."""
        return not self.sequences

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """Planned flashes cannot turn to an unlikely key later on, so at least half of them are spread evenly."""
        planned = Flashes(self.flash, self.gap, min(self.favour, 0.5), self.sequences)
        return planned.levels(scene, frames)

    def mean_interval(self, refresh: float) -> float:
        """Seconds from one flash of a probable key to its next, on a screen of ``refresh`` Hz."""
        period = self.period(refresh) / refresh
        recovering = math.ceil(RECOVERY / period)
        waiting = 1 / MOST_CHANCE - 1  # the mean of a geometric distribution
        return period * (recovering + waiting)


class FlashScheduler:
    """Chooses the options of each flash, for the most information that the P300's refractory period allows.

    A weak response to a flash that lights the probability ``m`` tells about ``m (1 - m) d'^2 / 2`` nats. A P300 is
    smaller soon after another [1]_, so a key flashes only once in ``RECOVERY`` seconds. The sum over flashes is then
    largest when every probable key flashes about that often, and the probability is spread evenly over the flashes.
    Each key that has recovered is a candidate for the next flash with ::

        share[k]  = favour * posterior[k] + (1 - favour) / n_options
        chance[k] = MOST_CHANCE * min(share[k] / FULL_RATE_FROM, 1)

    Candidates join the flash, the likelier first on average, unless they touch one that has joined or would take it
    over its limits of probability and area. The scheme is vepkey's own.

    Parameters
    ----------
    pattern : AdaptiveFlashes
        The timing, and how far the posterior is followed.
    scene : Scene
        The refresh rate, the seed and the prior.
    places : list of Place, or None
        Where each option lies. None if all appear in one place, and so one at a time.

    References
    ----------
    .. [1] Martens, Hill, Farquhar and Schölkopf (2009), "Overlap and refractory effects in a brain-computer interface
       speller based on the visual P300 event-related potential", Journal of Neural Engineering 6, 026003.
    """

    def __init__(self, pattern: AdaptiveFlashes, scene: Scene, places: list[Place] | None) -> None:
        self._favour, self._random = pattern.favour, scene.random()
        self._recovery = RECOVERY * scene.refresh
        self._last_lit = np.full(scene.options, -np.inf)
        if places is None:
            self._areas = np.zeros(scene.options)
            self._touching = np.ones((scene.options, scene.options), dtype=bool)
        else:
            self._areas = np.array([place.width * place.height for place in places])
            self._touching = touching(places)
        self.follow(np.full(scene.options, 1 / scene.options) if scene.prior is None else scene.prior)

    def follow(self, posterior: np.ndarray) -> None:
        """Choose the coming flashes by these (n_options,) probabilities."""
        self._shares = self._favour * posterior + (1 - self._favour) / len(posterior)

    def choose(self, frame: int) -> list[int]:
        """The options to light on this frame. Tell :meth:`shown` when they really appeared."""
        shares, random = self._shares, self._random
        recovered = frame - self._last_lit >= self._recovery
        chances = MOST_CHANCE * np.minimum(shares / FULL_RATE_FROM, 1)
        drawn = np.flatnonzero(recovered & (random.random_sample(len(shares)) < chances))
        turns = random.exponential(size=len(drawn)) / shares[drawn]  # the likelier tend to come first
        group = self._compatible(drawn[np.argsort(turns)])
        return group or self._filler(np.flatnonzero(recovered))

    def shown(self, options: np.ndarray, frame: int) -> None:
        """These options lit up at this refresh of the screen."""
        self._last_lit[options] = frame

    def _compatible(self, candidates: np.ndarray) -> list[int]:
        """As many of the candidates as can flash together, taken in their order."""
        group: list[int] = []
        probability = area = 0.0
        beside_group = np.zeros(len(self._shares), dtype=bool)
        for option in candidates.tolist():
            fits = probability < MOST_PROBABILITY and area + self._areas[option] <= MOST_AREA
            too_probable = probability + self._shares[option] > 2 * MOST_PROBABILITY
            if not group or (fits and not too_probable and not beside_group[option]):
                group.append(option)
                probability += self._shares[option]
                area += self._areas[option]
                beside_group |= self._touching[option]
        return group

    def _filler(self, recovered: np.ndarray) -> list[int]:
        """Any one option, to keep the rhythm."""
        pick = self._random.randint(max(len(recovered), FEWEST_FILLERS))
        return recovered[pick : pick + 1].tolist()
