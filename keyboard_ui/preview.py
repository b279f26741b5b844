"""The keyboard's frames with no window, no speller and no clock, to be measured or pictured."""

from collections.abc import Iterator
from dataclasses import replace

from keyboard_ui.drawing.painter import Painter
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations.codes import Field
from stimulations.protocol.messages import Setup, Trial


def paint_trials(painter: Painter, keyboard: Keyboard, setup: Setup, trial: Trial) -> Iterator[None]:
    """Show this trial without end, each time with the next seed. Yields after painting each frame of flicker."""
    keyboard.receive(setup.codes(), 0.0)
    keyboard.go_on()
    number, refreshes = 0, 0
    while True:
        keyboard.receive(replace(trial, number=number, seed=trial.seed + number).codes(), refreshes / keyboard.refresh)
        if keyboard.phase is not Phase.CUE:
            raise ValueError(keyboard.notice.text if keyboard.notice else "the keyboard did not start the trial")
        while keyboard.phase in (Phase.CUE, Phase.FLICKER):
            refreshes += 1
            keyboard.receive([Field.ALIVE.code(1)], refreshes / keyboard.refresh)
            if keyboard.levels is not None:
                painter.paint(keyboard)
                yield
            keyboard.flipped(refreshes / keyboard.refresh)
        keyboard.cancel()
        number += 1
