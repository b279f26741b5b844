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

    Option k shows ``0.5 + 0.5 sin(2 pi frequencies[k] t + phases[k])``. The ``phases`` are in radians and repeat if
    there are fewer of them; with none, every option starts at zero.
    """

    frequencies: tuple[float, ...]
    phases: tuple[float, ...] = ()
    family = "ssvep"

    def __post_init__(self) -> None:
        for frequency in self.frequencies:
            require_between("a frequency", frequency, 3, 60)
        for phase in self.phases:
            require_between("a phase", phase, -2 * np.pi, 2 * np.pi)
        for (low, first), (high, second) in combinations(sorted(zip(self.frequencies, self._phases, strict=True)), 2):
            harmonic = round(high / low)
            if abs(high - low * harmonic) >= RESOLUTION - 1e-9:
                continue
            if not self.phases:
                raise ValueError(f"{high:g} Hz collides with {low:g} Hz or a harmonic of it; choose other frequencies")
            if harmonic == 1 and np.cos(first - second) > np.cos(PHASE_RESOLUTION):
                raise ValueError(f"{high:g} Hz collides with {low:g} Hz in phase too; change one of them")

    @property
    def _phases(self) -> list[float]:
        return np.resize(self.phases or (0.0,), len(self.frequencies)).tolist()

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        if scene.options > len(self.frequencies):
            raise ValueError(f"{scene.options} targets need as many frequencies, got {len(self.frequencies)}")
        if 2 * max(self.frequencies) >= scene.refresh:
            raise ValueError(f"a {scene.refresh:g} Hz screen cannot show {max(self.frequencies):g} Hz; go below half")
        cycles = np.outer(self.frequencies[: scene.options], np.arange(frames) / scene.refresh)
        return 0.5 + 0.5 * np.sin(2 * np.pi * cycles + np.array(self._phases)[: scene.options, None])

    def facts(self, scene: Scene) -> dict[str, Any]:
        return {"frequencies": list(self.frequencies), "phases": self._phases, "frame_rate": scene.refresh}
