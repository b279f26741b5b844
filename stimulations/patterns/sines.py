"""SSVEP: each option flickers at a frequency, or with a phase, of its own."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from stimulations.patterns.pattern import Pattern, Scene
from stimulations.protocol.plain import require_between

RESOLUTION = 0.2  # Hz; the smallest difference that is told apart by frequency alone
PHASE_RESOLUTION = 1.0  # radians by which two keys must start apart if their frequencies are closer than that


@dataclass(frozen=True)
class Sines(Pattern):
    """A sinusoid sampled on every frame, so a frequency need not divide the refresh rate.

    On frame i of a screen that refreshes at R Hz, option k shows ::

        level[k, i] = 0.5 + 0.5 sin(2 pi frequencies[k] i / R + phases[k])

    With phases, this is the joint frequency-phase modulation of [1]_. Without, it is the flicker of regions in [2]_.

    Parameters
    ----------
    frequencies : tuple of float
        In Hz, from 3 to 60 and below half the refresh rate, at least one for each option. Without phases, each must
        lie 0.2 Hz from the others and from their harmonics.
    phases : tuple of float
        In radians. They repeat if there are fewer of them; with none, every option starts at zero. Frequencies within
        0.2 Hz of each other must start 1 radian apart.
    square : bool
        Round each level to black or white. The flicker is then harsher, and the response to it larger.

    References
    ----------
    .. [1] Chen, Wang, Nakanishi, Gao, Jung and Gao (2015), "High-speed spelling with a noninvasive brain-computer
       interface", PNAS 112(44).
    .. [2] Capati, Bechelli and Castro, "Hybrid SSVEP/P300 BCI keyboard controlled by visual evoked potential".
    """

    frequencies: tuple[float, ...]
    phases: tuple[float, ...] = ()
    square: bool = False
    family = "ssvep"

    def __post_init__(self) -> None:
        for frequency in self.frequencies:
            require_between("a frequency", frequency, 3, 60)
        for phase in self.phases:
            require_between("a phase", phase, -2 * np.pi, 2 * np.pi)
        ascending = sorted(zip(self.frequencies, self._phases, strict=True))
        for (low, low_phase), (high, high_phase) in combinations(ascending, 2):
            harmonic = round(high / low)
            if abs(high - low * harmonic) >= RESOLUTION - 1e-9:
                continue
            if not self.phases:
                raise ValueError(f"{high:g} Hz collides with {low:g} Hz or a harmonic of it; choose other frequencies")
            if harmonic == 1 and np.cos(low_phase - high_phase) > np.cos(PHASE_RESOLUTION):
                raise ValueError(f"{high:g} Hz collides with {low:g} Hz in phase too; change one of them")

    @property
    def _phases(self) -> list[float]:
        return np.resize(self.phases or (0.0,), len(self.frequencies)).tolist()

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """The equation above, (n_options, frames)."""
        if scene.options > len(self.frequencies):
            raise ValueError(f"{scene.options} targets need as many frequencies, got {len(self.frequencies)}")
        if 2 * max(self.frequencies) >= scene.refresh:
            raise ValueError(f"a {scene.refresh:g} Hz screen cannot show {max(self.frequencies):g} Hz; go below half")
        times = np.arange(frames) / scene.refresh
        cycles = np.outer(self.frequencies[: scene.options], times)
        phases = np.array(self._phases[: scene.options])
        if self.square:  # a frame that falls on an edge keeps the earlier level, unless it is the first
            return ((cycles + phases[:, None] / (2 * np.pi) + np.where(times, -1e-6, 1e-6)) % 1 < 0.5).astype(float)
        return 0.5 + 0.5 * np.sin(2 * np.pi * cycles + phases[:, None])

    def facts(self, scene: Scene) -> dict[str, Any]:
        """``frequencies`` and ``frame_rate`` in Hz, and ``phases`` in radians."""
        return {"frequencies": list(self.frequencies), "phases": self._phases, "frame_rate": scene.refresh}


@dataclass(frozen=True)
class PhaseCodes(Sines):
    """The keys of a region flicker at its frequency, and each shifts its phase by a random code of its own.

    On frame i, key k of region r is lit where ::

        sin(2 pi frequencies[r] i / R + phases[r] + swing * code[k, i]) > 0

    The code is -1 or 1, and is drawn anew every ``cycles`` cycles. The share ``cos(swing)**2`` of the power stays at
    the region's frequency, where any SSVEP decoder finds it. The rest tells the keys apart. A key is lit for half of
    the time, as with a sine. The scheme is vepkey's own, and its defaults were chosen on the simulated wearers.

    Where the regions are chosen in a stage of their own, they show plain :class:`Sines`.

    Parameters
    ----------
    frequencies, phases, square
        As for :class:`Sines`.
    swing : float
        In radians, from 0 to pi / 2.
    cycles : float
        From 1 to 100.
    """

    swing: float = 1.2
    cycles: float = 2.0
    keyed = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("swing", self.swing, 0, np.pi / 2)
        require_between("cycles", self.cycles, 1, 100)

    def key_levels(self, scene: Scene, region_of: np.ndarray, frames: int) -> np.ndarray:
        """The equation above: 0 or 1, (n_keys, frames)."""
        random = scene.random()
        cycles = np.outer(np.take(self.frequencies, region_of), np.arange(frames) / scene.refresh)
        bit = (cycles / self.cycles + random.random_sample((len(region_of), 1))).astype(int)
        signs = np.where(random.random_sample((bit.max() + 1, len(region_of))) < 0.5, -1, 1).T
        phases = np.take(self._phases, region_of)[:, None] + self.swing * np.take_along_axis(signs, bit, axis=1)
        return (np.sin(2 * np.pi * cycles + phases) > 0).astype(float)
