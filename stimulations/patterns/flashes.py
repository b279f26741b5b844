"""P300: options flash at moments that the person cannot foresee."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stimulations.patterns.pattern import Pattern, Scene
from stimulations.protocol.plain import require_between

FEWEST_SLOTS = 6  # a P300 needs a rare target, so a few options are padded with dark slots
SPACING = 3  # slots between two flashes of one option, while the brain recovers


@dataclass(frozen=True)
class Flashes(Pattern):
    """One option at a time, in shuffled sequences.

    ``favour`` is the share of flashes dealt out by the prior instead of evenly. With ``sequences``, a trial
    is that many whole sequences, and is judged only at the end of each.
    """

    flash: float = 0.1
    gap: float = 0.067
    favour: float = 0.0
    sequences: int = 0
    family = "flash"

    def __post_init__(self) -> None:
        require_between("flash", self.flash, 0.01, 2)
        require_between("gap", self.gap, 0, 2)
        require_between("favour", self.favour, 0, 0.9)
        require_between("sequences", self.sequences, 0, 30)

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        levels = np.zeros((self._slots(scene), frames))
        lit = scene.frames(self.flash)
        order = self._shuffled(scene) if scene.prior is None or not self.favour else self._favoured(scene, scene.prior)
        for onset, option in zip(range(0, frames - lit + 1, self.period(scene.refresh)), order, strict=False):
            levels[option, onset : onset + lit] = 1
        return levels[: scene.options]

    def duration(self, seconds: float, scene: Scene) -> float:
        return self.sequences * self._slots(scene) * self.period(scene.refresh) / scene.refresh or seconds

    def flashes_per_look(self, scene: Scene) -> int:
        return scene.options if self.sequences else 1

    def period(self, refresh: float) -> int:
        """Frames from the onset of one flash to that of the next."""
        return max(1, round((self.flash + self.gap) * refresh))

    def _slots(self, scene: Scene) -> int:
        return max(scene.options, FEWEST_SLOTS)

    def _shuffled(self, scene: Scene) -> Iterator[int]:
        random = scene.random()
        recent: list[int] = []
        while True:
            waiting = list(random.permutation(self._slots(scene)))
            while waiting:
                option = next(option for option in waiting if option not in recent)
                waiting.remove(option)
                recent = [*recent, option][-SPACING:]
                yield option

    def _favoured(self, scene: Scene, prior: np.ndarray) -> Iterator[int]:
        """Each option falls due again after a time inversely proportional to its share."""
        random, slots = scene.random(), self._slots(scene)
        share = (1 - self.favour) / slots + self.favour * np.pad(prior, (0, slots - len(prior)))
        due = random.uniform(size=slots) / share
        recent: list[int] = []
        while True:
            option = next(int(option) for option in np.argsort(due, kind="stable") if option not in recent)
            due[option] += random.uniform(0.5, 1.5) / share[option]
            recent = [*recent, option][-SPACING:]
            yield option


@dataclass(frozen=True)
class Desynchronised(Pattern):
    """Each option flashes on its own, every 500 to 600 ms at random (Erdogmus's left and right squares)."""

    flash: float = 0.1
    family = "flash"

    def __post_init__(self) -> None:
        require_between("flash", self.flash, 0.01, 0.4)

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        intervals = scene.random().uniform(0.5, 0.6, (int(frames / scene.refresh / 0.5) + 1, scene.options))
        intervals[0] = 0.55 * np.arange(scene.options) / scene.options
        levels = np.zeros((scene.options, frames))
        for option, onsets in enumerate(np.round(np.cumsum(intervals, axis=0).T * scene.refresh).astype(int)):
            for onset in onsets:
                levels[option, onset : onset + scene.frames(self.flash)] = 1
        return levels
