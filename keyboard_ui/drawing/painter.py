"""Composes the screen: the typed text, a line of guidance, and the keys or a card."""

import pygame

from keyboard_ui.copier import Copier
from keyboard_ui.drawing import style, wording
from keyboard_ui.drawing.canvas import Canvas
from keyboard_ui.drawing.geometry import without_margin
from keyboard_ui.drawing.keys import Checkerboards, GreenRedKeys, Keys
from keyboard_ui.drawing.lettering import is_right_to_left, missing_font, text_width, wrapped
from keyboard_ui.drawing.one_place import OnePlace, Pictures
from keyboard_ui.drawing.textured import TexturedKeys
from keyboard_ui.drawing.wording import Card, Command, Controls
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations.copying import is_copying
from stimulations.protocol.showing import Showing

LOOKS: dict[str, type[Keys]] = {
    "keys": Keys,
    "textured": TexturedKeys,
    "green-red": GreenRedKeys,
    "checkerboard": Checkerboards,
    "one-place": OnePlace,
    "pictures": Pictures,
}
LARGEST_TEXT = 32  # pixels; a larger window shows more lines instead, until they would look small in it
TEXT_SPACING = 1.3
KEY_ROWS = 27  # units of height that the keys take, if they can have them


class Painter:
    """The surface keeps its pixels between flips, so a frame of flicker redraws only the keys that changed."""

    def __init__(self, surface: pygame.Surface, contrast: float = 1.0, controls: Controls | None = None) -> None:
        self.keys: Keys | None = None
        self.caption = ""  # stands in a corner throughout, such as "simulated person"
        self.contrast, self.controls = contrast, controls or Controls()
        self._buttons: dict[Command, pygame.Rect] = {}
        self._lay_out(surface)

    def fit(self, surface: pygame.Surface) -> None:
        """Follow a window that may have been resized."""
        if surface is not self.surface or surface.get_size() != self.size:
            self._lay_out(surface)

    def _lay_out(self, surface: pygame.Surface) -> None:
        self.surface = surface
        self.size = surface.get_size()
        self.canvas = Canvas(surface)
        self._drawn: object = None
        (width, height), pixels = self.size, self.canvas.pixels
        if self.controls.docked:
            self._lay_out_dock()
            return
        roomy = height >= pixels(36)
        inner = pygame.Rect(pixels(1.2), pixels(0.9 if roomy else 0.4), width - pixels(2.4), 0)
        # The text gets whatever height a window has beyond 16:9, and a single line in a low one.
        self._text_area = inner.move_to(h=max(height - pixels(KEY_ROWS + 3.8), pixels(5.2)) if roomy else pixels(2.6))
        self._guide_area = inner.move_to(y=self._text_area.bottom, h=pixels(2.5))
        self._foot_area = inner.move_to(y=height - pixels(1.5), h=pixels(1.4))
        self._key_area = inner.move_to(y=self._guide_area.bottom, h=self._foot_area.y - self._guide_area.bottom)

    def _lay_out_dock(self) -> None:
        """A dock is wide and low, so the words share one strip and leave the rest of its height to the keys."""
        pixels = self.canvas.pixels
        inner = self.surface.get_rect().inflate(-pixels(0.6), -pixels(0.3))
        self._text_area = inner.move_to(w=inner.w * 3 // 8, h=pixels(3.2))
        beside = inner.move_to(w=inner.w - self._text_area.w - pixels(1), right=inner.right)
        self._guide_area = beside.move_to(h=pixels(2.1))
        self._foot_area = beside.move_to(y=self._guide_area.bottom, h=pixels(1.1))
        self._key_area = inner.move_to(y=self._text_area.bottom, h=inner.bottom - self._text_area.bottom)

    def paint(self, keyboard: Keyboard) -> None:
        """Draw the keyboard's present frame on the surface."""
        levels = keyboard.levels
        composer, writer = keyboard.composer, keyboard.writer
        card = wording.card(keyboard, self.controls)
        cued = keyboard.phase in (Phase.CUE, Phase.FLICKER)
        remark = wording.remark(keyboard)
        words = card, remark, composer.problem, writer.text, self.caption, self.controls.how_to_stop
        marks = keyboard.chosen, writer.shift, composer.calling, composer.note
        state = words, marks, keyboard.showing, levels is None, cued
        if state != self._drawn:
            self._draw_all(keyboard, card, cued)
            self._drawn = state
        if levels is not None and keyboard.flicker and self.keys:
            self.keys.draw_levels(levels, keyboard.flicker.coloured)

    def paint_card(self, card: Card, title_ink: style.Colour = style.INK) -> None:
        """A card, and nothing else."""
        self.clear()
        area = self.surface.get_rect().inflate(-self.canvas.unit, -self.canvas.unit)
        self._buttons = self.canvas.card(area, card, title_ink)

    def clear(self) -> None:
        """Make way for a screen that is not the keyboard's."""
        self.surface.fill(style.BACKGROUND)
        self.keys, self._buttons, self._drawn = None, {}, None

    def key_at(self, position: tuple[int, int]) -> int | None:
        """The index of the key at an (x, y) pixel, or None."""
        return self.keys.key_at(position) if self.keys else None

    def command_at(self, position: tuple[int, int]) -> Command | None:
        """That of the button at this pixel."""
        return next((command for command, rect in self._buttons.items() if rect.collidepoint(position)), None)

    def _draw_all(self, keyboard: Keyboard, card: Card | None, cued: bool) -> None:
        if card and (keyboard.phase is Phase.WARNING or keyboard.setup is None):
            self.paint_card(card, style.CAUTION if keyboard.phase is Phase.WARNING else style.INK)
            return
        self.clear()
        showing, composer, canvas = keyboard.showing, keyboard.composer, self.canvas
        if showing and keyboard.setup and (keyboard.setup.calibrating or showing.lesson):
            cue = showing.trial.cue
            progress = 0.0 if cue is None else 1.0 if keyboard.notice else cue.progress
            self._draw_progress("Top-up" if cue and cue.top_up else "Calibration", progress)
        elif showing and showing.setup.paradigm.ranks:
            self._draw_progress("Pictures ranked", len(keyboard.scores) / len(showing.setup.layout.keys))
        elif keyboard.copier and keyboard.copier.line:
            self._draw_copying(keyboard.copier)
        elif keyboard.copier:
            self._draw_progress("Copied", 1.0)
        else:
            self._draw_text(composer.message)
        if card:
            line_is_taken = composer.calling or self.controls.docked
            under_text = self._key_area.union(self._guide_area.move(0, canvas.unit / 2))
            self._buttons = canvas.card(self._key_area if line_is_taken else under_text, card, style.INK)
        elif showing:
            look = LOOKS[showing.setup.paradigm.look]
            fills = self.controls.docked and not showing.setup.paradigm.in_one_place
            area = without_margin(showing.setup.layout, self._key_area) if fills else self._key_area
            self.keys = look(self.surface, area, showing, keyboard.writer.draft, self.contrast)
            self.keys.draw_still(keyboard.chosen, keyboard.word, showing.cue if cued else None)
            if keyboard.copier and is_copying(showing) and isinstance(self.keys, OnePlace):
                self.keys.remind(keyboard.copier.coming, style.MARK)
        if composer.calling:
            banner = canvas.panel(self._guide_area.inflate(0, -canvas.pixels(0.3)), style.CAUTION)
            text = f"{wording.alarm(self.controls)} {composer.problem}"
            canvas.write_lines(text, banner.inflate(0, canvas.pixels(0.8)), 1.2, style.BLACK, at="center")
        elif showing and not card:
            self._draw_guidance(keyboard, showing)
        if not card:
            ink = style.CAUTION if self.controls.lost_focus else style.INK
            canvas.write(self.controls.how_to_stop, self._foot_area, 0.85, ink, bold=self.controls.lost_focus)
        corner = self._foot_area.move_to(w=self._foot_area.w // 2, right=self._foot_area.right)
        canvas.write(self.caption, corner, 0.8, style.SOFT_INK, at="midright")

    def _draw_guidance(self, keyboard: Keyboard, showing: Showing) -> None:
        """A fault in delivering the text takes the whole line, unless a cue needs it."""
        composer, area = keyboard.composer, self._guide_area
        labels = "".join(key.label for key in showing.layout.keys if not key.picture)
        problem = composer.problem or missing_font(composer.message[-400:] + labels)
        if problem and not showing.lesson:
            self.canvas.write_lines(problem, area, 0.85, style.ALERT)
            return
        instruction, ink = wording.instruction(showing, composer.draft), style.MARK if showing.lesson else style.INK
        if showing.setup.paradigm.in_one_place and not self.controls.docked:  # for eyes that cannot leave the middle
            self.canvas.write(instruction, area.inflate(-area.w // 2, 0), 1.15, ink, at="center")
            remark = area.move_to(w=area.w * 6 // 25, right=area.right)
        else:
            written = self.canvas.write(instruction, area.move_to(w=area.w * 11 // 20), 1.15, ink)
            remark = area.move_to(w=area.right - written.right - self.canvas.pixels(1.5), right=area.right)
        if composer.note and not (wording.remark(keyboard) and keyboard.phase is Phase.FLICKER):
            self.canvas.write_lines(composer.note, remark, 1.1, style.WORD_INK, at="midright")
        else:
            self.canvas.write_lines(wording.remark(keyboard), remark, 1.0, style.ALERT, at="midright")

    def _draw_text(self, text: str) -> None:
        inner, unit = self.canvas.panel(self._text_area), self.canvas.unit
        size = round(min(1.6 * unit, max(LARGEST_TEXT, 1.1 * unit), inner.h / 1.15))
        rows = max(int(inner.h / (TEXT_SPACING * size)), 1)
        lines = list(wrapped(text[-200 * rows :], size, inner.w - size))[-rows:]
        from_right = False
        for number, line in enumerate(lines):
            from_right = is_right_to_left(line) if line.strip() else from_right
            row = inner.move_to(y=inner.y + number * inner.h // rows, h=inner.h // rows)
            written = self.canvas.write(line, row, size / unit, style.INK, at="midright" if from_right else "midleft")
        self._draw_cursor(row, written.w if lines[-1] else 0, size, from_right)

    def _draw_cursor(self, row: pygame.Rect, after: int, size: int, from_right: bool) -> None:
        left = row.right - after - 4 if from_right else row.left + after + 2
        cursor = pygame.Rect(left, 0, max(2, size // 14), size * 1.15)
        self.surface.fill(style.WORD_INK, cursor.move_to(centery=row.centery))

    def _draw_copying(self, copier: Copier) -> None:
        """The given line over the typed one, with the character that is wanted next underlined."""
        canvas, line, text = self.canvas, copier.line, copier.composer.text.replace("\n", "↵")
        inner, from_right = canvas.panel(self._text_area), is_right_to_left(line)
        size = round(min(1.6 * canvas.unit, inner.h / 2.3))
        size = max(min(size, size * inner.w // text_width(line + "mm", size)), 1)
        above, below = inner.move_to(h=inner.h // 2), inner.move_to(y=inner.centery, h=inner.h // 2)
        at = "midright" if from_right else "midleft"
        given = canvas.write(line, above, size / canvas.unit, style.MARK, at=at)
        typed = canvas.write(text, below, size / canvas.unit, style.INK, at=at)
        self._draw_cursor(below, typed.w if text else 0, size, from_right)
        scale = given.w / max(text_width(line, size), 1)
        start, end = (scale * text_width(line[: copier.marked + n], size) for n in (0, 1))
        left = given.right - end if from_right else given.left + start
        self.surface.fill(style.CAUTION, (left, above.centery + 0.55 * size, end - start, max(size // 8, 2)))

    def _draw_progress(self, title: str, progress: float) -> None:
        inner, pixels = self.canvas.panel(self._text_area), self.canvas.pixels
        written = self.canvas.write(title, inner, 1.4, style.INK)
        self.canvas.write(f"{progress:.0%}", inner, 1.4, style.SOFT_INK, at="midright")
        left = written.right + pixels(1.5)
        bar = pygame.Rect(left, 0, inner.right - pixels(5) - left, pixels(0.7)).move_to(centery=inner.centery)
        pygame.draw.rect(self.surface, style.KEY, bar, border_radius=bar.h // 2)
        done = bar.move_to(w=max(bar.h, round(progress * bar.w)))
        pygame.draw.rect(self.surface, style.MARK, done, border_radius=bar.h // 2)
