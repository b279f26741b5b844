"""The general flash and red flash thresholds of WCAG 2.2, success criterion 2.3.1, applied to frames.

A flash is a pair of opposing changes. Frames exceed the thresholds if more than a quarter of any 10 degree field
flashes more than three times in one second. Frames within them can still trigger a seizure.
"""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

FIELD = (341 / 768, 256 / 768)  # the width and height of 10 degrees, as shares of the screen's height
MOST_FLASHES, MOST_OF_FIELD = 3, 0.25
LEAST_CHANGE, DARKER_BELOW = 0.1, 0.8  # in relative luminance
SATURATED, LEAST_COLOUR_CHANGE = 0.8, 0.2  # R / (R + G + B), and a distance in the CIE 1976 UCS diagram
_VALUES = np.arange(256) / 255
_LINEAR = np.where(_VALUES <= 0.04045, _VALUES / 12.92, ((_VALUES + 0.055) / 1.055) ** 2.4).astype(np.float32)
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]], dtype=np.float32)


class FlashMeasure(NamedTuple):
    """The worst second of some frames. The last three are shares, from 0 to 1."""

    flashes_per_second: float  # at any one point
    flashing: float  # of the worst field, more than three times
    flashing_red: float  # the same for red flashes
    lit: float  # of the whole frame, at over half of white's light

    @property
    def exceeds(self) -> bool:
        """Whether the frames fail the criterion."""
        return max(self.flashing, self.flashing_red) > MOST_OF_FIELD


def relative_luminance(colours: np.ndarray) -> np.ndarray:
    """From (..., 3) sRGB values of 0 to 255, to (...) values of 0 to 1."""
    return _LINEAR[colours] @ _TO_XYZ[1]


def measure_flashes(frames: Iterable[np.ndarray], refresh: float) -> FlashMeasure:
    """Judge (width, height, 3) sRGB frames that fill a screen, and follow one another at ``refresh`` Hz.

    Each point is followed by itself. All points that flash too often in the same second count as flashing together.
    """
    brightness, colour = _BrightnessChanges(), _RedChanges()
    general, red, lit = _WorstSecond(refresh), _WorstSecond(refresh), 0.0
    for frame in frames:
        luminance = relative_luminance(frame)
        general.add(brightness.find(luminance))
        red.add(colour.find(_LINEAR[frame]))
        lit = max(lit, float(np.mean(luminance > 0.5)))
    return FlashMeasure(max(general.changes, red.changes) / 2, general.share, red.share, lit)


class _BrightnessChanges:
    """A change runs from a peak to a valley or back, over however many frames."""

    def __init__(self) -> None:
        self._valley = self._peak = np.empty(0)
        self._direction: np.ndarray = np.empty(0)

    def find(self, luminance: np.ndarray) -> np.ndarray:
        """Where this frame completes a change that opposes the one before it."""
        if not self._direction.size:
            self._valley, self._peak, self._direction = luminance, luminance, np.zeros(luminance.shape, np.int8)
        rises = (self._direction <= 0) & (luminance - self._valley >= LEAST_CHANGE) & (self._valley < DARKER_BELOW)
        falls = (self._direction >= 0) & (self._peak - luminance >= LEAST_CHANGE) & (luminance < DARKER_BELOW)
        self._peak = np.where(rises, luminance, np.maximum(self._peak, luminance))
        self._valley = np.where(falls, luminance, np.minimum(self._valley, luminance))
        self._direction[rises], self._direction[falls] = 1, -1
        return rises | falls


class _RedChanges:
    """A change leads to a saturated red or away from one. Each point keeps its most extreme colour since the last."""

    def __init__(self) -> None:
        self._extreme = np.empty(0)

    def find(self, light: np.ndarray) -> np.ndarray:
        """Where this frame, in linear RGB, completes one."""
        if not self._extreme.size:
            self._extreme, self._redness = light.copy(), _redness(light)
        redness = _redness(light)
        was_red = self._redness >= SATURATED
        changes = (redness >= SATURATED) != was_red
        distances = np.linalg.norm(_chromaticity(light[changes]) - _chromaticity(self._extreme[changes]), axis=1)
        changes[changes] = distances > LEAST_COLOUR_CHANGE
        kept = changes | np.where(was_red, redness > self._redness, redness < self._redness)
        self._extreme[kept], self._redness[kept] = light[kept], redness[kept]
        return changes


def _redness(light: np.ndarray) -> np.ndarray:
    return light[..., 0] / (light @ np.ones(3, np.float32) + 1e-6)


def _chromaticity(light: np.ndarray) -> np.ndarray:
    """(points, 2) u' and v'. Black has none, and is given white's."""
    x, y, z = _TO_XYZ @ (light.T + 1e-6)
    return np.transpose([4 * x, 9 * y] / (x + 15 * y + 3 * z))


class _WorstSecond:
    """Counts each point's changes over the last second, and keeps the largest count and the fullest field."""

    def __init__(self, refresh: float) -> None:
        self.changes, self.share = 0, 0.0
        self._length, self._latest = round(refresh), deque[np.ndarray]()
        self._counts = np.zeros((), np.int16)

    def add(self, changes: np.ndarray) -> None:
        self._latest.append(changes)
        self._counts = self._counts + changes
        if len(self._latest) > self._length:
            self._counts -= self._latest.popleft()
        self.changes = max(self.changes, most := int(self._counts.max()))
        if most > 2 * MOST_FLASHES and changes.any():
            self.share = max(self.share, _fullest_field(self._counts > 2 * MOST_FLASHES))


def _fullest_field(flashing: np.ndarray) -> float:
    width, height = (
        min(round(share * flashing.shape[1]), side) for share, side in zip(FIELD, flashing.shape, strict=True)
    )
    sums = np.pad(flashing.cumsum(0, np.int32).cumsum(1, np.int32), ((1, 0), (1, 0)))
    inside = sums[width:, height:] - sums[:-width, height:] - sums[width:, :-height] + sums[:-width, :-height]
    return float(inside.max() / (width * height))
