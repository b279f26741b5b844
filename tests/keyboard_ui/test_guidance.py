"""The sensors, the instruction before a lesson, and what the screen says about its controls."""

from types import SimpleNamespace

import numpy as np
import pygame
import pytest

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.quality.monitor import SensorMonitor
from eeg_io.simulated import SimulatedPerson
from keyboard_ui.drawing.canvas import Canvas
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.drawing.wording import Controls, card, warning
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations.codes import Field
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Cue, Offer, Ready, SensorMap, Setup, Trial
from stimulations.protocol.reader import MessageReader

ALIVE = [Field.ALIVE.code(1)]


def asks(keyboard, incoming, now):
    keyboard.receive(ALIVE + incoming, now)
    reader = MessageReader()
    return any(isinstance(reader.feed(code), Ready) for code in keyboard.flipped(now))


def watch_sensors(keyboard, seconds, mended_at):
    """For each second, the state of O1 and whether the keyboard asked for a trial."""
    person, monitor, seen = SimulatedPerson(seed=0), SensorMonitor(128, EPOC_CHANNELS), []
    for second in range(seconds):
        eeg, markers = person.read(128)
        eeg[5:9] = np.where(second < mended_at, 4200, eeg[5:9])  # the four at the back
        asked = asks(keyboard, monitor.add(eeg, markers), second)
        states = {each.name: each.state for each in (keyboard.guidance.sensors or SensorMap()).contacts}
        seen.append((states.get("O1"), asked))
    return seen


def test_the_head_map_follows_a_mended_pad_and_then_the_keyboard_goes_on_by_itself():
    (keyboard := Keyboard(60.0)).go_on()
    seen = watch_sensors(keyboard, 16, mended_at=8)
    assert seen[1:8] == [("flat", False)] * 7 and seen[11] == ("good", False) and seen[15] == (None, True)


@pytest.mark.parametrize("accepted", [False, True])
def test_it_stays_at_the_warning_and_on_a_first_day_at_the_sensors(accepted):
    keyboard = Keyboard(60.0)
    if accepted:
        keyboard.go_on()
        keyboard.guidance.show_sensors(SensorMap(), stay=True)
    assert watch_sensors(keyboard, 9, mended_at=0)[-1] == ("good", False)
    keyboard.go_on()
    assert asks(keyboard, [], 9) == accepted


def test_made_up_samples_make_the_signal_unusable():
    person, source, reader = SimulatedPerson(seed=0), SimpleNamespace(interpolated_samples=0), MessageReader()
    monitor = SensorMonitor(128, EPOC_CHANNELS, source)
    for _ in range(3):
        source.interpolated_samples += 32
        *_, sensors = map(reader.feed, monitor.add(*person.read(128)))
    assert not sensors.usable and "25" in sensors.advice[0]


def test_each_lesson_has_an_instruction_and_a_countdown():
    keyboard, paradigm = Keyboard(60.0), find_paradigm("hybrid", "paper")
    keyboard.guidance.has_reader = True
    keyboard.go_on()
    asks(keyboard, Setup(paradigm, load_layout("qwerty"), calibrating=True).codes(), 0)
    lessons = (Trial(0, 1, cue=Cue(0)), "group of keys"), (Trial(1, 1, Offer(0), Cue(0, lesson=1)), "count each time")
    for start, (trial, words) in zip((1, 20), lessons, strict=True):
        assert not asks(keyboard, trial.codes(), start) and words in card(keyboard, Controls()).text
        assert not asks(keyboard, [], start + 8.5) and "Starting in 2" in card(keyboard, Controls()).buttons[0].label
        assert asks(keyboard, [], start + 10)
        asks(keyboard, trial.codes(), start + 10.1)
        assert keyboard.phase is Phase.CUE and card(keyboard, Controls()) is None
        keyboard.cancel()


@pytest.mark.parametrize("heard", [False, True])
def test_a_dock_names_no_key_that_does_not_reach_it(heard):
    controls, keyboard = Controls(docked=True, escape_works=heard), Keyboard(60.0)
    keyboard.go_on()
    keyboard.stop()
    words = f"{warning(controls)} {card(keyboard, controls)} {controls.how_to_stop}"
    assert "Space" not in words and "Enter" not in words and ("Escape" in words) == heard


@pytest.mark.parametrize(("size", "lines"), [((1280, 360), 1), ((1280, 720), 2), ((1920, 1080), 3), ((1280, 1024), 9)])
def test_more_lines_of_text_show_where_there_is_room(monkeypatch, size, lines):
    keyboard, written, write = Keyboard(60.0), [], Canvas.write
    monkeypatch.setattr(Canvas, "write", lambda *all, **named: written.append(all[1]) or write(*all, **named))
    keyboard.composer.journal.type("\n".join(f"line {number}" for number in range(20)))
    keyboard.go_on()
    asks(keyboard, Setup(find_paradigm("p300"), load_layout("qwerty")).codes(), 0)
    Painter(pygame.Surface(size)).paint(keyboard)
    assert [text for text in written if text.startswith("line")] == [f"line {n}" for n in range(20 - lines, 20)]
