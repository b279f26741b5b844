"""What every pattern offers. Recordings hold only its settings and seed, so its output must never change."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from stimulations.layouts import Layout
from stimulations.protocol.plain import Variant


@dataclass(frozen=True)
class Scene:
    """What a pattern is asked to light.

    Parameters
    ----------
    layout : Layout
        The keys, and any border cells around them.
    options : int
        How many keys or regions must be told apart.
    refresh : float
        The screen's refresh rate in Hz.
    seed : int
        Of the trial, from 0 to 2**32 - 1. The same seed must give the same frames.
    prior : ndarray, shape (n_options,), optional
        The probability of each option before any EEG. None means that all are equally likely.
    """

    layout: Layout
    options: int
    refresh: float
    seed: int = 0
    prior: np.ndarray | None = None

    def random(self) -> np.random.RandomState:
        """A new generator from the seed: MT19937, through the interface whose numbers numpy will never change."""
        return np.random.RandomState(self.seed)

    def frames(self, seconds: float) -> int:
        """The whole number of frames that is nearest to ``seconds``, and at least one."""
        return max(1, round(seconds * self.refresh))


class Pattern(Variant):
    """A stimulus: the brightness of every option on every frame.

    Subclass this as a frozen dataclass, set ``family``, and write :meth:`levels`. The fields become settings that a
    user can change. They are stored in recordings under the name of the class, so neither may be renamed later.

    Attributes
    ----------
    family : {"ssvep", "code", "flash", "imagery"}
        The kind of response that it evokes, which chooses the decoder.
    keyed : bool
        Whether :meth:`key_levels` tells the keys of a region apart.
    """

    family: ClassVar[str]
    keyed: ClassVar[bool] = False

    @property
    def flashes(self) -> bool:
        """Whether it consists of single flashes, which the person counts."""
        return self.family == "flash"

    @property
    def repeats(self) -> bool:
        """Whether it shows the same codes in every trial."""
        return False

    @property
    def adaptive(self) -> bool:
        """Whether what is shown is chosen as the trial runs, so that ``levels`` does not apply."""
        return False

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """The schedule of one trial.

        Parameters
        ----------
        scene : Scene
            The options, the refresh rate and the seed.
        frames : int
            The trial's length in refreshes of the screen.

        Returns
        -------
        levels : ndarray, shape (n_options, frames)
            From 0 for black to 1 for white. Any further rows light the layout's border cells.
        """
        raise NotImplementedError

    def key_levels(self, scene: Scene, region_of: np.ndarray, frames: int) -> np.ndarray:
        """The schedule of each key, (n_keys, frames), where the regions flicker under flashes.

        Parameters
        ----------
        scene : Scene
            Its options are the regions.
        region_of : ndarray of int, shape (n_keys,)
            The region that each key lies in.
        frames : int
            The trial's length in refreshes of the screen.
        """
        return self.levels(scene, frames)[region_of]

    def duration(self, seconds: float, scene: Scene) -> float:
        """How long a trial lasts on this screen, in seconds.

        Parameters
        ----------
        seconds : float
            The length that its stage or lesson gives.
        scene : Scene
            The options and the refresh rate.
        """
        return seconds

    def facts(self, scene: Scene) -> dict[str, Any]:
        """The keyword arguments that the family's decoder needs, such as ``frequencies`` or ``codes``.

        Parameters
        ----------
        scene : Scene
            The options and the refresh rate.
        """
        return {}

    def markers(self, refresh: float) -> list[int]:
        """Stimulation codes that tell other programs what the pattern comes to on this screen.

        Parameters
        ----------
        refresh : float
            The screen's refresh rate in Hz.
        """
        return []

    def unaided(self) -> "Pattern":
        """The pattern to use while the decoder has had no calibration, or does not know today's latency."""
        return self

    def flashes_per_look(self, scene: Scene) -> int:
        """After how many flashes the selection rule is asked.

        Parameters
        ----------
        scene : Scene
            Gives the number of options.
        """
        return 1


@dataclass(frozen=True)
class Still(Pattern):
    """Nothing flickers: the person imagines moving the left hand for option 0, or the right for option 1.

    This is the motor imagery that [1]_ compares with flashes and with codes. It has no parameters.

    References
    ----------
    .. [1] Erdogmus, "Designing brain computer interfaces using visual evoked potentials", lecture slides.
    """

    family = "imagery"

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """Zeros, (2, frames). Any other number of options is a ValueError."""
        if scene.options != 2:
            raise ValueError(f"imagined movement tells two keys apart, and the layout has {scene.options}")
        return np.zeros((scene.options, frames))
