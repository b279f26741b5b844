"""The textured look: small patches appear on a grey key, whose light stays the same on average.

Dehais et al. (2024), doi:10.1101/2024.07.17.603960, found such Ricker patches comfortable, and decoded them better than
plain flicker on dry sensors. The sizes and the contrast here are choices, and have not been measured on anybody.
"""

from functools import lru_cache

import numpy as np
import pygame

from keyboard_ui.drawing import style
from keyboard_ui.drawing.keys import COLOURED, Keys, draw_ring
from stimulations.protocol.showing import COLOURED_FLASH

ACROSS = 4.5  # patches along a key's shorter side
WIDTH = 0.21  # a patch's sigma, as a share of the distance between patches
JITTER = 0.2  # of that distance, so that the patches form no stripes
PEAK = 0.3  # of white's light, added at a patch's centre
SHADES, NEUTRAL = 64, 16  # entries of the palette, and the one that is the key's own grey


class TexturedKeys(Keys):
    """The pattern's level is the contrast of the patches. A flash among flicker is a yellow ring."""

    unlit = style.TEXTURED_KEY

    def draw_still(self, chosen: tuple[int, ...], word: str, cue: int | None) -> None:
        super().draw_still(chosen, word, cue)
        for rect in self.rects:  # now, or the first frame of flicker would be late
            _patches(rect.size)

    def draw_level(self, cell: int, step: int) -> None:
        rect = self.rects[cell]
        level = COLOURED_FLASH if step == COLOURED else step / style.STEPS
        patches = _patches(rect.size)
        patches.set_palette(_palette(round(level * self.contrast * style.STEPS)))
        self.surface.blit(patches, rect)
        if step == COLOURED:
            draw_ring(self.surface, rect, style.ramp(self.unlit, style.FLASH, self.contrast)[-1])
        self.draw_label(cell)


@lru_cache(maxsize=64)
def _patches(size: tuple[int, int]) -> pygame.Surface:
    """A key's patches as indices into a palette, so that a new level costs only a new palette.

    A Ricker patch is ``(1 - q) exp(-q)`` with ``q = r^2 / (2 sigma^2)``. Its dark rim cancels its bright centre.
    """
    spacing, random = min(size) / ACROSS, np.random.RandomState(0)
    counts = [max(round(side / spacing), 1) for side in size]
    pixels, total = [np.arange(side) + 0.5 for side in size], np.zeros(size)
    for place in np.ndindex(*counts):
        centre = (np.add(place, 0.5) + random.uniform(-JITTER, JITTER, 2)) * size / counts
        near = tuple(slice(max(round(at - spacing), 0), round(at + spacing)) for at in centre)
        across, down = ((pixels[axis][near[axis]] - centre[axis]) ** 2 for axis in (0, 1))
        q = np.add.outer(across, down) / (2 * (WIDTH * spacing) ** 2)
        total[near] += (1 - q) * np.exp(-q)
    shades = np.clip(np.round(NEUTRAL + total * (SHADES - 1 - NEUTRAL)), 0, SHADES - 1)
    return pygame.surfarray.make_surface(shades.astype(np.uint8))


@lru_cache(maxsize=style.STEPS + 1)
def _palette(step: int) -> list[style.Colour]:
    """The light of each shade is linear in ``step``, so that a sinusoid reaches the eye as one."""
    heights = (np.arange(SHADES) - NEUTRAL) / (SHADES - 1 - NEUTRAL)
    light = (np.array(style.TEXTURED_KEY) / 255) ** style.GAMMA + PEAK * step / style.STEPS * heights[:, None]
    values = np.round(255 * np.clip(light, 0, 1) ** (1 / style.GAMMA)).astype(int)
    return [(red, green, blue) for red, green, blue in values.tolist()]
