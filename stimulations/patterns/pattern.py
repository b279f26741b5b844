"""What every pattern offers. Recordings hold only its settings and seed, so its output must never change."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from stimulations.layouts import Layout
from stimulations.protocol.plain import Variant


@dataclass(frozen=True)
class Scene:
    """What a pattern is asked to light."""

    layout: Layout
    options: int
    refresh: float
    seed: int = 0
    prior: np.ndarray | None = None

    def random(self) -> np.random.RandomState:
        """MT19937 through the interface whose numbers numpy promises never to change."""
        return np.random.RandomState(self.seed)

    def frames(self, seconds: float) -> int:
        """The nearest whole number of frames, and at least one."""
        return max(1, round(seconds * self.refresh))


class Pattern(Variant):
    """Subclass this as a frozen dataclass; its fields become settings."""

    family: ClassVar[str]  # the kind of decoder that hears it

    @property
    def adaptive(self) -> bool:
        """Whether what is shown is chosen as the trial runs, so that ``levels`` does not apply."""
        return False

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """Brightness from 0 to 1, (options, frames); rows beyond the options light the layout's border."""
        raise NotImplementedError

    def duration(self, seconds: float, scene: Scene) -> float:
        """How long a trial of nominally ``seconds`` lasts on this screen."""
        return seconds

    def facts(self, scene: Scene) -> dict[str, Any]:
        """What a decoder's constructor needs to know."""
        return {}

    def markers(self, refresh: float) -> list[int]:
        """Codes that tell other programs what the pattern comes to on this screen."""
        return []

    def unaided(self) -> "Pattern":
        """The pattern to use while the decoder has had no calibration."""
        return self

    def flashes_per_look(self, scene: Scene) -> int:
        """After how many flashes the selection rule is asked."""
        return 1


@dataclass(frozen=True)
class Still(Pattern):
    """Nothing flickers: the person imagines a movement."""

    family = "imagery"

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        if scene.options != 2:
            raise ValueError(f"imagined movement tells two keys apart, and the layout has {scene.options}")
        return np.zeros((scene.options, frames))
