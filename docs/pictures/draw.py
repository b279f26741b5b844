"""Draws the manual's pictures of the keyboards, and prints how much of the window each lights at once.

Run it from the top folder: python -m docs.pictures.draw
"""

from pathlib import Path

import numpy as np
import pygame
from PIL import Image

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.quality.monitor import SensorMonitor
from eeg_io.simulated.background import SyntheticBackground
from keyboard_ui.composer import Composer
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations.codes import Field
from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS
from stimulations.protocol.messages import Offer, SensorMap, Setup, Trial

SIZE, FRAMES, PICTURED_FRAME = (1280, 720), 240, 130
WORDS = "water", "want", "was", "wait"


def save(surface: pygame.Surface, name: str) -> None:
    picture = Image.frombytes("RGB", SIZE, pygame.image.tobytes(surface, "RGB"))
    picture.quantize(96, Image.Quantize.FASTOCTREE).save(Path(__file__).with_name(f"{name}.png"))


def draw(name: str, layout: str = "", page: str = "main", file: str = "") -> float:
    """Save one frame of a trial. Returns the largest share of the window that was over half as bright as white."""
    paradigm = PARADIGMS[name]
    setup = Setup(paradigm, load_layout(layout or paradigm.layout))
    keyboard, painter = Keyboard(60.0, Composer()), Painter(pygame.Surface(SIZE))
    keyboard.composer.journal.type("Could I have some wa" if paradigm.language_model else "")
    keyboard.go_on()
    words = WORDS[: len(setup.layout.on_page(page).find("suggestion"))]
    keyboard.receive(setup.codes() + Trial(0, 5, Offer(page=page, suggestions=words), underlay="keys").codes(), 0)
    shares, refresh, pictured = [], 0, False
    while len(shares) < FRAMES:
        refresh += 1
        keyboard.receive([Field.ALIVE.code(1)], refresh / 60)
        painter.paint(keyboard)
        if keyboard.phase is not Phase.CUE:
            shares.append((pygame.surfarray.pixels_green(painter.surface)[::3, ::3] > 186).mean())
        if not pictured and len(shares) >= PICTURED_FRAME and keyboard.levels is not None and keyboard.levels.any():
            save(painter.surface, file or name)
            pictured = True
        keyboard.flipped(refresh / 60)
    return max(shares)


def draw_sensors() -> None:
    """Save the head map of a simulated EPOC with one flat and one noisy sensor."""
    fs, random = 128, np.random.default_rng(1)
    background, monitor = SyntheticBackground(fs, EPOC_CHANNELS, random), SensorMonitor(fs, EPOC_CHANNELS)
    keyboard, painter = Keyboard(60.0, Composer()), Painter(pygame.Surface(SIZE))
    keyboard.go_on()
    keyboard.guidance.show_sensors(SensorMap(), stay=True)
    for second in range(4):
        eeg = background.read(fs, np.ones(2))
        eeg[EPOC_CHANNELS.index("F7")] = 0
        eeg[EPOC_CHANNELS.index("P8")] += random.normal(0, 150, fs)
        keyboard.receive([Field.ALIVE.code(1), *monitor.add(eeg, [])], second)
    painter.paint(keyboard)
    save(painter.surface, "sensors")


if __name__ == "__main__":
    draw_sensors()
    for each in PARADIGMS:
        print(f"{each}: {draw(each):.0%}")
    draw("hybrid", "conversation", file="conversation")
    draw("p300", "conversation", "phrases", file="phrases")
