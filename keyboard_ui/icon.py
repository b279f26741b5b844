"""vepkey's icon: an eye on a lit key."""

import numpy as np
import pygame

from keyboard_ui.drawing import style

_CANVAS = 1024  # pixels; drawn large and scaled down, which smooths the edges
_KEY_SIDE = (196, 134, 22)
_IRIS = (44, 125, 214)


def icon(size: int) -> pygame.Surface:
    """A square of ``size`` pixels with transparent corners. It needs no window."""
    canvas = pygame.Surface((_CANVAS, _CANVAS), pygame.SRCALPHA)
    canvas.fill((*_KEY_SIDE, 0))  # scaling mixes this colour into the edge
    key = canvas.get_rect().inflate(-64, -64)
    top = key.move_to(h=key.h - 96)
    pygame.draw.rect(canvas, _KEY_SIDE, key, border_radius=200)
    pygame.draw.rect(canvas, style.CAUTION, top, border_radius=200)
    pygame.draw.polygon(canvas, style.PANEL, _eye(top.center, 430, 290))
    pygame.draw.polygon(canvas, style.WHITE, _eye(top.center, 345, 232))
    pygame.draw.circle(canvas, _IRIS, top.center, 185)
    pygame.draw.circle(canvas, style.PANEL, top.center, 105)
    pygame.draw.circle(canvas, style.WHITE, (top.centerx + 70, top.centery - 70), 42)
    return pygame.transform.smoothscale(canvas, (size, size))


def _eye(centre: tuple[int, int], half_width: int, half_height: int) -> list[tuple[float, float]]:
    """The outline between two parabolas."""
    across = np.linspace(-1, 1, 100)
    opening = half_height * (1 - across**2)
    upper = zip(centre[0] + half_width * across, centre[1] - opening, strict=True)
    lower = zip(centre[0] - half_width * across, centre[1] + opening, strict=True)
    return [*upper, *lower]
