"""Colours and lettering."""

import importlib.util
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
import pygame

Colour = tuple[int, int, int]

BACKGROUND = (13, 15, 20)
PANEL = (24, 28, 37)
KEY = (40, 46, 60)
DIMMED_KEY = (20, 23, 30)
INK = (236, 239, 244)
SOFT_INK = (150, 160, 178)
DIMMED_INK = (72, 80, 96)
WORD_INK = (140, 196, 255)
CUE = (255, 196, 61)
CHOSEN = (46, 160, 108)
FLASH = (255, 225, 0)  # three quarters as bright as white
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


@cache
def font(size: int, bold: bool = False) -> pygame.font.Font:
    """DejaVu Sans covers most alphabets, and matplotlib brings it along."""
    pygame.font.init()
    package = importlib.util.find_spec("matplotlib")
    name = f"mpl-data/fonts/ttf/DejaVuSans{'-Bold' * bold}.ttf"
    path = Path(package.origin).parent / name if package and package.origin else None
    return pygame.font.Font(path if path and path.is_file() else None, max(size, 6))


@lru_cache(maxsize=512)
def lettering(text: str, size: int, colour: Colour, width: int, bold: bool = False) -> pygame.Surface:
    """One line, in a smaller size if it would be wider than ``width``."""
    text = "".join(character if character.isprintable() else " " for character in text) or " "
    while size > 6 and (needed := font(size, bold).size(text)[0]) > width:
        size = min(size - 1, size * width // needed)
    return font(size, bold).render(text, True, colour)


def wrapped(text: str, size: int, width: int) -> Iterator[str]:
    """Lines that fit, broken after spaces where there are any."""
    for paragraph in text.replace("\0", "").split("\n"):
        line = ""
        for character in paragraph:
            if line and character != " " and font(size).size(line + character)[0] > width:
                cut = line.rfind(" ") + 1 or len(line)
                yield line[:cut]
                line = line[cut:]
            line += character
        yield line
