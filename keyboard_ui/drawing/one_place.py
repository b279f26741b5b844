"""Rapid serial presentation: each symbol appears in the middle, over a still map of the keys."""

from functools import lru_cache

import numpy as np
import pygame

from keyboard_ui.drawing import style, wording
from keyboard_ui.drawing.geometry import MOST_LIT
from keyboard_ui.drawing.keys import Keys
from keyboard_ui.drawing.lettering import lettering
from keyboard_ui.drawing.style import Colour
from stimulations.layouts.editing import Draft
from stimulations.layouts.pictures import BLOCK, open_picture
from stimulations.protocol.showing import Showing

MAP_SHARE = 0.3  # of the height
REMINDER_SHARE, REMINDER_LETTERS = 0.2, 16  # of the height above the map; and of the text's end


class OnePlace(Keys):
    """Symbols shown one after another in the middle, above a map of the keys.

    The wearer may be unable to move their eyes. So the cued symbol, or the end of the text, stays just above them.
    """

    def __init__(self, surface: pygame.Surface, area: pygame.Rect, showing: Showing, draft: Draft, contrast: float):
        height = round(MAP_SHARE * area.h)
        super().__init__(surface, pygame.Rect(area.x, area.bottom - height, area.w, height), showing, draft, contrast)
        middle = pygame.Rect(0, area.y, area.w // 2, area.h - height - area.h // 40).move_to(centerx=area.centerx)
        self._reminder = middle.move_to(h=round(REMINDER_SHARE * middle.h))
        self.stage = middle.move_to(y=self._reminder.bottom, h=middle.h - self._reminder.h)
        self._draft = draft
        self._shown: int | None = -1

    def draw_still(self, chosen: tuple[int, ...], word: str, cue: int | None) -> None:
        super().draw_still(chosen, word, None)
        self._draw_reminder(cue)
        if cue is not None:
            self.draw_symbol(self.showing.options[cue], style.MARK)
        elif chosen:
            self.draw_text(word or wording.label(self.showing, chosen, Draft()), style.CHOSEN)
        else:
            self.draw_text("+", style.SOFT_INK)

    def _draw_reminder(self, cue: int | None) -> None:
        typed = self._draft.tail.rpartition("\n")[2]
        text, ink = f"{'…' * (len(typed) > REMINDER_LETTERS)}{typed[-REMINDER_LETTERS:]}_", style.SOFT_INK
        if self.showing.lesson:
            text = "" if cue is None else wording.label(self.showing, self.showing.options[cue], self._draft)
            ink = style.MARK
        elif self.showing.offer.resting:
            text = "resting"
        self.remind(text, ink)

    def remind(self, text: str, ink: Colour) -> None:
        """Write just above the middle."""
        self.surface.fill(style.BACKGROUND, self._reminder)
        line = lettering(text, round(0.75 * self._reminder.h), ink, self._reminder.w)
        self.surface.blit(line, line.get_rect(midbottom=self._reminder.midbottom))

    def draw_levels(self, levels: np.ndarray, coloured: np.ndarray) -> None:
        option = int(levels.argmax()) if levels.any() else None
        if option != self._shown:
            self._shown = option
            self.surface.fill(style.BACKGROUND, self.stage)
            if option is not None:
                self.draw_symbol(self.showing.options[option], self._ramp[-1])

    def draw_symbol(self, keys: tuple[int, ...], colour: Colour) -> None:
        """Draw the option that stands for these keys in the middle."""
        label = wording.label(self.showing, keys, self._draft)
        is_word = self.showing.suggestion(keys[0])  # the space after it tells the word "a" from the letter
        self.draw_text(label + "␣" if is_word else label, colour)

    def draw_text(self, text: str, colour: Colour) -> None:
        """Write in the middle, as large as fits."""
        size = round(self.stage.h * (0.69 if len(text) == 1 else 0.375))
        symbol = lettering(text, size, colour, self.stage.w, bold=True)
        self.surface.blit(symbol, symbol.get_rect(center=self.stage.center))


class Pictures(OnePlace):
    """Triage: one picture after another in the middle.

    It has no map of keys. A trial's pictures are all loaded during the pause before it.
    """

    def __init__(self, surface: pygame.Surface, area: pygame.Rect, showing: Showing, draft: Draft, contrast: float):
        self.surface, self.showing = surface, showing
        height = min(area.h * 11 // 12, surface.get_height() * 3 // 5)
        width = int(MOST_LIT * surface.get_width() * surface.get_height() / height)
        self.stage = pygame.Rect(0, 0, width, height).move_to(center=area.center)
        self._ramp, self._shown = [style.WHITE], -1
        keys = [keys[0] for keys in showing.options[:BLOCK]]
        self._pictures = {
            key: _loaded(showing.setup.layout.keys[key].picture, self.stage.size, contrast) for key in keys
        }

    def draw_still(self, chosen: tuple[int, ...], word: str, cue: int | None) -> None:
        if cue is None:
            self.draw_text("+", style.SOFT_INK)
        else:
            self.draw_symbol(self.showing.options[cue], style.MARK)

    def draw_symbol(self, keys: tuple[int, ...], colour: Colour) -> None:
        if (picture := self._pictures.get(keys[0])) is None:
            self.draw_text(self.showing.setup.layout.keys[keys[0]].label, style.SOFT_INK)
            return
        self.surface.blit(picture, rect := picture.get_rect(center=self.stage.center))
        if colour == style.MARK:
            pygame.draw.rect(self.surface, colour, rect, max(3, rect.h // 80))

    def key_at(self, position: tuple[int, int]) -> int | None:
        return None


@lru_cache(maxsize=2 * BLOCK)
def _loaded(path: str, size: tuple[int, int], contrast: float) -> pygame.Surface | None:
    try:
        picture = open_picture(path, size)
    except OSError:  # it was readable when the session began
        return None
    surface = pygame.image.frombytes(picture.tobytes(), picture.size, "RGB")
    surface.fill(style.ramp(style.BLACK, style.WHITE, contrast)[-1], special_flags=pygame.BLEND_MULT)
    return surface
