"""How much a keyboard flashes, from its own frames."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pygame

from keyboard_ui.drawing.painter import Painter
from keyboard_ui.flash_rule import FlashMeasure, measure_flashes
from keyboard_ui.keyboard import Keyboard
from keyboard_ui.preview import paint_trials
from stimulations.protocol.messages import Offer, Setup, Trial

SIZE = (1366, 768)  # a wide screen with the height that WCAG's field is given for
EVERY = 4  # pixels, across and down, between the points that are followed
WORDS = "water", "want", "was", "wait", "walk", "warm"


def measure_keyboard(setup: Setup, contrast: float, seconds: float, resting: bool = False) -> FlashMeasure:
    """Judge so many seconds of trials on the full screen. The pauses between them are left out."""
    painter, flow = Painter(pygame.Surface(SIZE), contrast), setup.paradigm.flow
    region = flow.regions(setup.layout, 0)[0]
    offer = Offer(region, suggestions=WORDS[: len(setup.layout.find("suggestion"))])
    trial = Trial(0, setup.seed, offer, underlay="keys")
    if resting:
        trial = Trial(0, setup.seed, Offer(region, resting=True, can_call=True))

    def frames() -> Iterator[np.ndarray]:
        for _ in paint_trials(painter, Keyboard(setup.refresh), setup, trial):
            yield pygame.surfarray.pixels3d(painter.surface)[::EVERY, ::EVERY].copy()

    return measure_flashes(islice(frames(), round(seconds * setup.refresh)), setup.refresh)
