"""Where the keys lie, in pixels."""

import math

import pygame

from stimulations.layouts import Layout

BORDER_DEPTH = 0.35  # of a key; only its nearer part is a neighbour, and the rest would add to the lit area
MOST_LIT = 0.24  # of the window; a flash counts as a hazard from a quarter of the screen (Harding et al. 2005)
MOST_SMALL_KEYS = 40  # more than these would each be too small to evoke a response, if together they kept to that


def key_rects(layout: Layout, area: pygame.Rect, grouped: bool) -> list[pygame.Rect]:
    """Every key, then every border cell. ``grouped`` pulls each region together, so that gutters part the regions."""
    boxes = [
        pygame.FRect(area.x + left * area.w, area.y + top * area.h, width * area.w, height * area.h)
        for left, top, width, height in layout.places
    ]
    unit = min(min(box.size) for box in boxes)
    keys = boxes[0].unionall(boxes[: len(layout.keys)])
    within_border = keys.inflate(2 * BORDER_DEPTH * boxes[0].w, 2 * BORDER_DEPTH * boxes[0].h)
    boxes = [box.clip(within_border) for box in boxes]
    for region in layout.regions if grouped else ():
        outline = boxes[region[0]].unionall([boxes[key] for key in region])
        smaller = outline.inflate(-0.3 * unit, -0.24 * unit)
        for key in region:
            boxes[key] = _moved(boxes[key], outline, smaller)
    gap = max(2.0, (0.06 if grouped else 0.1) * unit)
    return [pygame.Rect([round(value) for value in box.inflate(-gap, -gap)]) for box in boxes]


def without_margin(layout: Layout, area: pygame.Rect) -> pygame.Rect:
    """The larger area in which the keys and the drawn part of their border would fill this one."""
    if not layout.border:
        return area
    across, down = ((count + 2) / (count + 2 * BORDER_DEPTH) for count in (len(layout.rows[0]), len(layout.rows)))
    return area.scale_by(across, down)


def within_lit_limit(rects: list[pygame.Rect], window: pygame.Rect, adjoining: bool) -> list[pygame.Rect]:
    """Few and large keys, made smaller until all of them may light at once.

    ``adjoining`` keys must keep their neighbours, so the whole grid is made narrower instead.
    """
    scale = MOST_LIT * window.w * window.h / sum(rect.w * rect.h for rect in rects)
    if scale >= 1 or len(rects) > MOST_SMALL_KEYS:
        return rects
    if not adjoining:
        return [rect.scale_by(math.sqrt(scale)) for rect in rects]
    middle = window.centerx
    return [rect.move_to(x=round(middle + scale * (rect.x - middle)), w=int(scale * rect.w)) for rect in rects]


def back_rect(region: list[pygame.Rect], area: pygame.Rect) -> pygame.Rect:
    """The way back lies just under its region, or just over it where there is no room."""
    outline = region[0].unionall(region)
    rect = pygame.Rect(0, 0, min(2 * region[0].h + region[0].h // 2, area.w // 3), min(region[0].h, area.h // 5))
    gap = rect.h // 4
    rect.midtop = outline.centerx, outline.bottom + gap
    if rect.bottom > area.bottom:
        rect.bottom = outline.top - gap
    return rect.clamp(area)


def _moved(box: pygame.FRect, old: pygame.FRect, new: pygame.FRect) -> pygame.FRect:
    across, down = new.w / old.w, new.h / old.h
    return pygame.FRect(new.x + (box.x - old.x) * across, new.y + (box.y - old.y) * down, box.w * across, box.h * down)
