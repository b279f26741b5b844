"""Draws the manual's pictures of the keyboards, as vepkey start shows them.

Run it from the top folder: python -m docs.pictures.draw
"""

import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pygame
from PIL import Image

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.quality.monitor import SensorMonitor
from eeg_io.simulated.background import SyntheticBackground
from keyboard_ui.composer import Composer
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.drawing.wording import Card, Controls
from keyboard_ui.keyboard import Keyboard
from keyboard_ui.preview import paint_trials
from speller import Settings
from speller.settings import make_setup
from stimulations.codes import Field
from stimulations.paradigms import PARADIGMS
from stimulations.protocol.messages import CopyTask, Offer, SensorMap, Trial
from stimulations.protocol.reader import MessageReader
from vepkey.preferences import usual_layout
from vepkey.sessions.figures import ResponseMapper, Tracer
from vepkey.sessions.simulation import Simulation
from vepkey.start.results import speed_card
from vepkey.start.sittings import SittingFigures, add_sitting, sittings_path

SIZE, PICTURED_FRAME = (1280, 720), 130
WORDS = "water", "want", "was", "wait"


def save(surface: pygame.Surface, name: str) -> None:
    picture = Image.frombytes("RGB", SIZE, pygame.image.tobytes(surface, "RGB"))
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(Path(__file__).with_name(f"{name}.png"), optimize=True)


def draw(file: str, paradigm: str, *changes: str, page: str = "main", resting: bool = False) -> None:
    """Save one frame of a trial."""
    setup = make_setup(Settings(paradigm=paradigm, layout=usual_layout(paradigm), changes=changes, seed=0))
    keyboard, painter = Keyboard(60.0, Composer(tidy=True)), Painter(pygame.Surface(SIZE))
    keyboard.composer.journal.type("Could I have some wa" if setup.paradigm.language_model else "")
    words = WORDS[: len(setup.layout.on_page(page).find("suggestion"))]
    trial = Trial(0, 5, Offer(page=page, suggestions=words), underlay="keys")
    if resting:
        trial = Trial(0, 5, Offer(resting=True, can_call=True))
    for frame, _ in enumerate(paint_trials(painter, keyboard, setup, trial)):
        if frame >= PICTURED_FRAME and keyboard.levels is not None and keyboard.levels.any():
            save(painter.surface, file)
            return


def draw_copying() -> None:
    """Save a frame of copy-spelling, in the middle of a line."""
    setup = replace(make_setup(Settings(paradigm="p300", layout="qwerty", seed=0)), copy=CopyTask(("water, please",)))
    keyboard, painter = Keyboard(60.0), Painter(pygame.Surface(SIZE))
    keyboard.go_on()
    keyboard.receive(setup.codes(), 0.0)
    keyboard.writer.journal.type("wat")
    keyboard.guidance.skip()
    keyboard.receive([Field.ALIVE.code(1), *Trial(0, 5, Offer(suggestions=WORDS[:1])).codes()], 0.0)
    painter.paint(keyboard)
    save(painter.surface, "copying")


def draw_sensors() -> None:
    """Save the head map of a simulated EPOC with one flat and one noisy sensor."""
    fs, random = 128, np.random.default_rng(1)
    background, monitor = SyntheticBackground(fs, EPOC_CHANNELS, random), SensorMonitor(fs, EPOC_CHANNELS)
    keyboard, painter = Keyboard(60.0), Painter(pygame.Surface(SIZE), controls=Controls(has_menu=True))
    keyboard.go_on()
    keyboard.guidance.show_sensors(SensorMap(), stay=True)
    tracer = Tracer(fs, EPOC_CHANNELS)
    for second in range(8):
        eeg = background.read(fs, np.ones(2))
        eeg[EPOC_CHANNELS.index("F7")] = 0
        eeg[EPOC_CHANNELS.index("P8")] += random.normal(0, 150, fs)
        keyboard.receive([Field.ALIVE.code(1), *monitor.add(eeg, []), *tracer.add(eeg)], second)
    painter.paint(keyboard)
    save(painter.surface, "sensors")


def draw_verdict() -> None:
    """Save the verdict on the simulated person's calibration, once every sensor has been tried."""
    (simulation := Simulation(Settings(seed=0))).calibrate()
    verdict, reader, maps = simulation.speller.verdict, MessageReader(), ()
    with ThreadPoolExecutor(1) as executor:
        mapper = ResponseMapper(simulation.speller.profile, verdict, executor)
        while not maps or any(sensor.strength is None for each in maps for sensor in each.sensors):
            for message in filter(None, map(reader.feed, mapper.poll())):
                maps = message.maps
            time.sleep(0.05)
    save_card(Card(verdict.title, verdict.text, figures=maps), "verdict")


def draw_speed() -> None:
    """Save the summary of a sitting, with made-up figures."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["VEPKEY_HOME"] = home
        for day, characters in enumerate([280, 64, 81, 77, 102, 118, 113], 2):
            sitting = SittingFigures(f"2026-03-{day:02}", "hybrid", day == 2, 600.0, characters, 71, 4)
            add_sitting(sittings_path(""), sitting)
        save_card(speed_card(""), "speed")


def save_card(card: Card, name: str) -> None:
    (painter := Painter(pygame.Surface(SIZE))).paint_card(card)
    save(painter.surface, name)


if __name__ == "__main__":
    draw_sensors()
    draw_verdict()
    draw_speed()
    draw_copying()
    for each in PARADIGMS:
        draw(each, each)
    draw("textured", "hybrid", "look=textured")
    draw("phrases", "p300", page="phrases")
    draw("resting", "p300", resting=True)
