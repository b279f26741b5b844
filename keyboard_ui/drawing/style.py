"""Colours."""

from functools import cache

import numpy as np

Colour = tuple[int, int, int]

BACKGROUND = (13, 15, 20)
PANEL = (24, 28, 37)
KEY = (40, 46, 60)
TEXTURED_KEY = (84, 90, 104)  # light enough for the dark rims of its patches
BUTTON = (38, 92, 160)
DIMMED_KEY = (20, 23, 30)
INK = (236, 239, 244)
SOFT_INK = (150, 160, 178)
DIMMED_INK = (72, 80, 96)
WORD_INK = (140, 196, 255)
CAUTION = (255, 196, 61)
MARK = (0, 190, 255)  # of the cued key; blue, so that red-green colour blindness does not confuse it with a flash
CHOSEN = (46, 160, 108)
FLASH = (255, 255, 0)
ALERT = (255, 170, 120)
BLACK, WHITE, GREEN, RED = (0, 0, 0), (255, 255, 255), (0, 160, 0), (255, 0, 0)
GAMMA = 2.2
STEPS = 255


@cache
def ramp(dark: Colour, bright: Colour, contrast: float) -> list[Colour]:
    """Colours whose light, not whose pixel value, rises evenly, so that a sinusoid reaches the eye as one."""
    low, high = (np.array(colour) ** GAMMA for colour in (dark, bright))
    light = low + np.linspace(0, contrast, STEPS + 1)[:, None] * (high - low)
    return [(red, green, blue) for red, green, blue in np.round(light ** (1 / GAMMA)).astype(int).tolist()]
