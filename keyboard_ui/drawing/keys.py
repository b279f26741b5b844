"""The keys: drawn whole between trials, and then only where their brightness changes."""

import math
from functools import lru_cache

import numpy as np
import pygame

from keyboard_ui.drawing import style, wording
from keyboard_ui.drawing.fonts import SMALLEST
from keyboard_ui.drawing.geometry import back_rect, key_rects, within_lit_limit
from keyboard_ui.drawing.lettering import lettering, text_width, wrapped
from keyboard_ui.drawing.style import Colour
from stimulations.layouts.editing import Draft
from stimulations.layouts.keys import LISTS
from stimulations.paradigms.description import BACK
from stimulations.protocol.showing import Showing

COLOURED = style.STEPS + 1  # in place of a step of the ramp
FEW_KEYS, RESTING_SCALE = 4, 0.6  # so few keys are large, and in a rest they shrink to this share of their sides
RING_AREA = 0.2  # of a key; this much dark in a yellow flash leaves three quarters of white's light, as decoders expect
MOST_LINES = 3  # of a label
OUTLINE = 0.13  # of the letters' size


class Keys:
    """``rects`` holds every key, every border cell and, last, the way back.

    A label keeps its colour and a dark outline throughout, so that it is as legible on a lit key as on a dark one.
    """

    unlit = style.KEY

    def __init__(self, surface: pygame.Surface, area: pygame.Rect, showing: Showing, draft: Draft, contrast: float):
        self.surface, self.area, self.showing, self.contrast = surface, area, showing, contrast
        layout, region = showing.setup.layout, showing.offer.region
        self.rects = key_rects(layout, area, grouped=len(showing.setup.paradigm.stages) == 2)
        stages = showing.setup.paradigm.stages
        if not all(stage.pattern.adaptive for stage in stages):  # adaptive flashes keep a limit of their own
            self.rects = within_lit_limit(self.rects, surface.get_rect(), layout.border)
        if showing.offer.resting and len(self.rects) <= FEW_KEYS:
            self.rects = [rect.scale_by(RESTING_SCALE) for rect in self.rects]
        self._covered = showing.layout.covered
        for covered, owner in self._covered.items():
            self.rects[owner] = self.rects[owner].union(self.rects[covered])
        if region is not None:
            self.rects.append(back_rect([self.rects[key] for key in layout.regions[region]], area))
        self._back = len(layout.places)
        # For each row of the schedule, the rectangles that follow it.
        self.cells = [
            (self._back,) if keys == BACK else tuple(key for key in keys if key not in self._covered)
            for keys in showing.options
        ]
        if region is None and not showing.picks_region:
            self.cells += [(cell,) for cell in range(len(layout.keys), len(showing.levels))]
        self._labels = [wording.label(showing, (key,), draft) for key in range(len(layout.keys))]
        self._labels += [""] * len(layout.border_cells) + [wording.label(showing, BACK, draft)]
        self._size = round(0.54 * min(min(rect.h for rect in self.rects[: len(layout.keys)]), area.h / 4))
        self._words = set(showing.layout.find("suggestion", *LISTS))
        self._ramp = style.ramp(*self.extremes(), contrast)
        self._flash = style.ramp(style.KEY, style.FLASH, contrast)[-1]
        self._steps = np.full(len(self.cells), -1)
        self._cue: int | None = None

    def extremes(self) -> tuple[Colour, Colour]:
        """The colours of brightness 0 and 1."""
        return style.KEY, style.WHITE

    def draw_still(self, chosen: tuple[int, ...], word: str, cue: int | None) -> None:
        """Every key at rest. Keys that are not in play are dimmed."""
        in_play = {cell for cells, lit in zip(self.cells, self.showing.lit, strict=True) if lit for cell in cells}
        for cell, rect in enumerate(self.rects):
            if cell in self._covered:
                continue
            if (cell,) == chosen and not self.showing.has_way_back:
                self.surface.fill(style.CHOSEN, rect)
                self.draw_face(cell, style.WHITE, label=word)
            elif cell in in_play:
                _fill(self.surface, self.unlit, rect)
                self.draw_label(cell)
            elif not (self.showing.has_way_back and rect.colliderect(self.rects[self._back])):
                _fill(self.surface, style.DIMMED_KEY, rect)
                self.draw_face(cell, style.DIMMED_INK)
        self._cue = cue
        self._draw_cue()

    def _draw_cue(self) -> None:
        if self._cue is not None:
            marked = [self.rects[cell] for cell in self.cells[self._cue]]
            width = max(4, round(min(*marked[0].size, self.area.h / 5) / 12))
            outline = marked[0].unionall(marked).inflate(2 * width, 2 * width)
            pygame.draw.rect(self.surface, style.MARK, outline, width, border_radius=2 * width)

    def draw_levels(self, levels: np.ndarray, coloured: np.ndarray) -> None:
        """One frame of the schedule."""
        steps = np.where(coloured, COLOURED, np.round(levels * style.STEPS))
        steps = np.where(self.showing.lit, steps, -1).astype(int)
        for row in np.flatnonzero(steps != self._steps).tolist():
            for cell in self.cells[row]:
                self.draw_level(cell, steps[row])
        self._steps = steps
        self._draw_cue()  # it overlaps the neighbours

    def draw_level(self, cell: int, step: int) -> None:
        """Draw a cell at a step of brightness from 0 to ``style.STEPS``, or in the flash's colour for ``COLOURED``."""
        _fill(self.surface, self._flash if step == COLOURED else self._ramp[step], self.rects[cell])
        if step == COLOURED:  # yellow alone hardly differs from white
            draw_ring(self.surface, self.rects[cell], style.KEY)
        self.draw_label(cell)

    def draw_label(self, cell: int) -> None:
        """Write the label of a cell that is in play."""
        self.draw_face(cell, style.WORD_INK if cell in self._words else style.INK, outlined=True)

    def draw_face(self, cell: int, ink: Colour, outlined: bool = False, label: str = "") -> None:
        """Write a cell's label, or another in its place."""
        keys, rect = self.showing.layout.keys, self.rects[cell]
        turn = keys[cell].turn if cell < len(keys) else 0.0
        label = label or self._labels[cell]
        size = self._size if len(label) == 1 and cell not in self._words else round(0.72 * self._size)
        self.surface.blit(_face(rect.size, label, size, ink, turn, outlined), rect)

    def key_at(self, position: tuple[int, int]) -> int | None:
        """The key under a pixel; one past the last key is the way back."""
        keys = len(self.showing.setup.layout.keys)
        if len(self.rects) > self._back and self.rects[-1].collidepoint(position):
            return keys
        return next((key for key in range(keys) if self.rects[key].inflate(8, 8).collidepoint(position)), None)


class GreenRedKeys(Keys):
    """Keys that flicker between green and red, in place of black and white."""

    def extremes(self) -> tuple[Colour, Colour]:
        return style.GREEN, style.RED


class Checkerboards(Keys):
    """The squares swap colours, so the light stays the same on average."""

    def draw_level(self, cell: int, step: int) -> None:
        rect = self.rects[cell]
        step = min(step, style.STEPS)
        self.surface.blit(_checkerboard(rect.size, self._ramp[step], self._ramp[style.STEPS - step]), rect)
        self.draw_label(cell)


def draw_ring(surface: pygame.Surface, key: pygame.Rect, colour: Colour) -> None:
    """A band just inside a key's edge, which covers ``RING_AREA`` of it."""
    ring = key.inflate(-(min(key.size) // 8), -(min(key.size) // 8))
    half_round = ring.w + ring.h
    width = (half_round - math.sqrt(half_round**2 - 4 * RING_AREA * key.w * key.h)) / 4
    pygame.draw.rect(surface, colour, ring, max(round(width), 1))


def _fill(surface: pygame.Surface, colour: Colour, rect: pygame.Rect) -> None:
    """SDL's own fill bypasses the processor's cache, which makes it several times slower on a key."""
    if surface.get_bytesize() == 4:
        pygame.surfarray.pixels2d(surface)[rect.left : rect.right, rect.top : rect.bottom] = surface.map_rgb(colour)
    else:
        surface.fill(colour, rect)


@lru_cache(maxsize=512)
def _face(size: tuple[int, int], label: str, letters: int, ink: Colour, turn: float, outlined: bool) -> pygame.Surface:
    """The label and the rounded corners. The rest is clear, which a run-length encoded blit skips at no cost."""
    face = pygame.Surface(size, pygame.SRCALPHA)
    face.fill(style.BACKGROUND)
    pygame.draw.rect(face, (0, 0, 0, 0), face.get_rect(), border_radius=min(min(size) // 8, 16))
    width = round(0.88 * size[0])
    lines, letters = _label_lines(label, letters, width, size[1])
    circle = max(OUTLINE * letters, 2.0) * np.exp(2j * np.pi * np.arange(16) / 16)
    around = [*circle, *circle[::2] / 2] if outlined else []
    for colour, offsets in ((style.KEY, around), (ink, [0j])):
        for number, line in enumerate(lines):
            text = lettering(line, letters, colour, width)
            if turn:
                text = pygame.transform.rotozoom(text, -turn, 1.4)
            down = round(1.1 * letters * (number - (len(lines) - 1) / 2))
            place = text.get_rect(center=face.get_rect().center).move(0, down)
            face.fblits([(text, (place.x + round(each.real), place.y + round(each.imag))) for each in offsets])
    face.set_alpha(255, pygame.RLEACCEL)
    return face


def _label_lines(label: str, letters: int, width: int, height: int) -> tuple[list[str], int]:
    """The label in as many lines as allow the largest letters, and the size of those."""
    if " " not in label.strip() or text_width(label, letters) <= 1.2 * width:
        return [label], letters
    size = round(0.8 * letters)
    while True:
        lines = [line.rstrip() for line in wrapped(label, size, width)]
        whole_words = all(text_width(word, size) <= width for word in label.split())
        if size <= SMALLEST or (whole_words and len(lines) <= min(MOST_LINES, 0.8 * height / size)):
            return [*lines[: MOST_LINES - 1], " ".join(lines[MOST_LINES - 1 :])][: len(lines)], size
        size = min(size - 1, round(0.93 * size))


@lru_cache(maxsize=16)
def _checkerboard(size: tuple[int, int], first: Colour, second: Colour) -> pygame.Surface:
    rows = 6
    board = pygame.Surface((max(2, round(rows * size[0] / size[1])), rows))
    for column in range(board.get_width()):
        for row in range(rows):
            board.set_at((column, row), second if (row + column) % 2 else first)
    return pygame.transform.scale(board, size)
