"""A small patch that blinks in a corner, for a photodiode to time the screen by."""

from collections.abc import Callable

import pygame

from keyboard_ui.drawing import style
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.window import Window
from stimulations.protocol.messages import Notice

LIT, DARK = 0.1, 0.45  # seconds
INSTRUCTION = Notice("Timing the screen", "Hold the photodiode against the square in the bottom right corner.")


def blink(window: Window, flashes: int, lit: Callable[[float], None]) -> None:
    """After the warning, flash so many times or until Escape. ``lit`` is told when each flash was flipped."""
    keyboard = Keyboard(window.refresh.rate)
    (width, height) = window.surface.get_size()
    keyboard.guidance.show_notice(INSTRUCTION)
    patch = pygame.Rect(0, 0, height // 7, height // 7).move_to(bottomright=(width, height))
    dark, period = (round(seconds * window.refresh.rate) for seconds in (DARK, DARK + LIT))
    frame = 0
    while frame < flashes * period + dark and window.obey(keyboard):
        if window.lost_focus:
            keyboard.stop()
        if keyboard.phase is Phase.STOPPED:
            return
        window.painter.paint(keyboard)
        if keyboard.phase is Phase.WARNING:
            window.flip()
            continue
        window.surface.fill(style.WHITE if frame % period >= dark else style.BLACK, patch)
        now = window.flip()
        if frame % period == dark:
            lit(now)
        frame += 1
