"""Lines of text, panels and cards, in sizes that follow the window's."""

import pygame

from keyboard_ui.drawing import style
from keyboard_ui.drawing.charts import WIDTHS, draw_figure
from keyboard_ui.drawing.lettering import lettering, text_width, wrapped
from keyboard_ui.drawing.wording import Button, Card, Command

SMALLEST_TEXT, SMALLEST_WRAPPED = 14, 12  # pixels
SMALLEST_UNIT = 16
LINE_SPACING = 1.45


class Canvas:
    """``unit`` is a 36th of a 16:9 window's height. Sizes of text are given in it."""

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        width, height = surface.get_size()
        self.unit = max(min(height, width * 9 // 16) / 36, min(SMALLEST_UNIT, width / 56))

    def pixels(self, units: float) -> int:
        """A length in the units that scale with the window, in pixels."""
        return round(units * self.unit)

    def write(
        self, text: str, area: pygame.Rect, size: float, ink: style.Colour, *, at: str = "midleft", bold: bool = False
    ) -> pygame.Rect:
        """One line, made smaller if it would not fit. ``at`` names the point of ``area`` that it is aligned to."""
        line = lettering(text, max(self.pixels(size), SMALLEST_TEXT), ink, area.w, bold)
        rect = line.get_rect(**{at: getattr(area, at)})
        self.surface.blit(line, rect)
        return rect

    def write_lines(self, text: str, area: pygame.Rect, size: float, ink: style.Colour, at: str = "midleft") -> None:
        """Wrapped text in the middle of the area's height, in the largest size up to ``size`` that fits."""
        pixels = max(self.pixels(size), SMALLEST_TEXT)
        while pixels > SMALLEST_WRAPPED and _height(text, pixels, area.w) > area.h:
            pixels -= 1
        top = area.centery - min(_height(text, pixels, area.w), area.h) // 2
        for line in wrapped(text, pixels, area.w):
            row = area.move_to(y=top, h=_line_height(line, pixels))
            if row.centery < area.bottom:
                written = lettering(line.rstrip(), pixels, ink, area.w)
                self.surface.blit(written, written.get_rect(**{at: getattr(row, at)}))
            top = row.bottom

    def panel(self, rect: pygame.Rect, colour: style.Colour = style.PANEL) -> pygame.Rect:
        """Returns the area inside its margins."""
        pygame.draw.rect(self.surface, colour, rect, border_radius=self.pixels(0.6))
        return rect.inflate(-self.pixels(2), -self.pixels(0.8))

    def card(self, area: pygame.Rect, card: Card, title_ink: style.Colour) -> dict[Command, pygame.Rect]:
        """Draw a card in the middle of the area. Returns where its buttons are."""
        title_height, margin = self.pixels(3), self.pixels(1.5)
        button_height = self.pixels(3) if card.buttons else 0
        around = title_height + button_height + self.pixels(1.8)
        width, size = min(area.w, self.pixels(46)), self.pixels(1.1)
        if card.figures or _height(card.text, size, width - 2 * margin) > area.h - around:
            width = min(area.w, self.pixels(76))
        needed = self.pixels(30) if card.figures else _height(card.text, size, width - 2 * margin) + around
        height = min(area.h, needed)
        rect = pygame.Rect(0, 0, width, height).move_to(center=area.center)
        inner = self.panel(rect).move_to(x=rect.x + margin, w=width - 2 * margin)
        self.write(card.title, inner.move_to(h=title_height), 1.8, title_ink, bold=True)
        body = inner.move_to(y=inner.y + title_height, h=inner.h - title_height - button_height)
        body = self._figures(body, card, margin)
        self.write_lines(card.text, body, 1.1, style.INK)
        return self._buttons(inner.move_to(y=body.bottom, h=button_height).inflate(0, -self.pixels(0.9)), card.buttons)

    def _figures(self, body: pygame.Rect, card: Card, gap: int) -> pygame.Rect:
        """Draw as many as leave the card's text legible. Returns the area that is left for it."""
        for count in range(len(card.figures), 0, -1):
            shares = [WIDTHS[type(figure)] for figure in card.figures[:count]]
            text_area = body.move_to(w=round((body.w - gap * count) / (1 + sum(shares))), right=body.right)
            if _height(card.text, SMALLEST_WRAPPED, text_area.w) <= body.h:
                left = body.x
                for figure, share in zip(card.figures, shares, strict=False):
                    draw_figure(self, column := body.move_to(x=left, w=round(share * text_area.w)), figure)
                    left = column.right + gap
                return text_area
        return body

    def _buttons(self, row: pygame.Rect, buttons: tuple[Button, ...]) -> dict[Command, pygame.Rect]:
        gap = self.pixels(0.7)
        widths = [text_width(button.label, self.pixels(1)) + self.pixels(2) for button in buttons]
        scale = min(1.0, (row.w - gap * (len(buttons) - 1)) / max(sum(widths), 1))
        places, left = {}, row.x
        for button, width in zip(buttons, widths, strict=True):
            rect = places[button.command] = row.move_to(x=left, w=round(scale * width))
            self.panel(rect, style.BUTTON if button.command is Command.GO_ON else style.KEY)
            self.write(button.label, rect.inflate(-gap, 0), 1, style.INK, at="center")
            left = rect.right + gap
        return places


def _line_height(line: str, size: int) -> int:
    return round(size * (LINE_SPACING if line else LINE_SPACING / 2))


def _height(text: str, size: int, width: int) -> int:
    return sum(_line_height(line, size) for line in wrapped(text, size, width))
