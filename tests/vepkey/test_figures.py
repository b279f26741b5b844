"""The traces beside the sensors, and the responses beside a verdict, from the EEG to the pixels."""

from concurrent.futures import Future
from functools import cache
from types import SimpleNamespace

import numpy as np
import pygame
import pytest
from simulating import calibrated

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.stream import Block
from keyboard_ui.drawing import canvas
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.drawing.wording import Controls, card
from keyboard_ui.keyboard import Keyboard
from stimulations.codes import TRAIN_COMPLETED, TRIAL_START
from stimulations.protocol.messages import Notice, SensorMap
from vepkey.sessions.figures import ResponseMapper, Tracer, WindowFigures


def at_the_sensors():
    (keyboard := Keyboard(60.0)).go_on()
    keyboard.guidance.show_sensors(SensorMap(), stay=True)
    return keyboard


@pytest.mark.parametrize(("fs", "block"), [(128, 4), (250, 7), (1000, 500)])
def test_a_trace_shows_the_eeg_without_its_offset_and_hum(fs, block):
    time, keyboard, tracer = np.arange(10 * fs) / fs, at_the_sensors(), Tracer(fs, ["O1", "O2"])
    eeg = 4200 + 300 * np.sin(2 * np.pi * 50 * time) + np.outer([40, 0], np.sin(2 * np.pi * 5 * time))
    eeg[:, fs // 2] = np.nan
    for start in range(0, len(time), block):
        keyboard.receive(tracer.add(eeg[:, start : start + block]), start / fs)
    traces = keyboard.guidance.traces
    wave, flat = np.array(traces.rows)
    assert len(wave) == 5 * traces.rate and np.abs(np.fft.rfft(wave)).argmax() == 25
    assert wave.max() == pytest.approx(40, abs=2) and np.abs(flat).max() <= 1


def test_a_large_cap_shows_its_rear_sensors():
    names, keyboard = [*(f"EEG {number}" for number in range(40)), "Fz", "Oz"], at_the_sensors()
    keyboard.receive(Tracer(128, names).add(np.zeros((42, 32))), 0)
    assert len(keyboard.guidance.traces.names) == 16 and keyboard.guidance.traces.names[-2:] == ("Fz", "Oz")


def test_even_wild_traces_change_only_a_narrow_strip_of_the_screen_at_a_time():
    keyboard, tracer, painter = at_the_sensors(), Tracer(128, EPOC_CHANNELS), Painter(pygame.Surface((1280, 720)))
    random, frames = np.random.default_rng(0), []
    for step, samples in enumerate([590, *[16] * 6]):  # past the right edge
        keyboard.receive(tracer.add(random.normal(0, 500, (14, samples))), step / 8)
        painter.paint(keyboard)
        frames.append(pygame.surfarray.array_green(painter.surface))
    changed_columns = np.diff(frames, axis=0).any(axis=2).sum(axis=1)
    assert changed_columns.min() > 0 and changed_columns.max() < 30


class AtOnce:
    """An executor that counts its jobs."""

    jobs = 0

    def submit(self, job, *arguments):
        self.jobs += 1
        (future := Future()).set_result(job(*arguments))
        return future


@cache
def speller_after_calibration(strength):
    return calibrated("p300", strength=strength, calibration=0.3, judged=True).speller


def maps_beside_the_verdict(strength):
    speller, keyboard = speller_after_calibration(strength), Keyboard(60.0)
    keyboard.go_on()
    keyboard.receive(Notice(speller.verdict.title, seconds=8).codes(), 0)
    mapper = ResponseMapper(speller.profile, speller.verdict, AtOnce())
    while codes := mapper.poll():
        keyboard.receive(codes, 1)
    Painter(pygame.Surface((640, 360))).paint(keyboard)
    maps = card(keyboard, Controls()).figures
    assert keyboard.guidance.seconds_left == 7
    keyboard.receive(Notice("Waiting").codes(), 2)
    assert not card(keyboard, Controls()).figures
    return maps


def test_a_response_shows_where_it_is():
    (flashes,) = maps_beside_the_verdict(1.0)
    strengths = {sensor.name: sensor.strength for sensor in flashes.sensors}
    assert flashes.title == "Flashes" and flashes.caption.endswith(("at O1.", "at O2."))
    assert strengths["O1"] > 0.5 > strengths["AF3"]


def test_no_response_shows_as_none():
    (flashes,) = maps_beside_the_verdict(0.0)
    assert flashes.caption == "No response was found." and [each.strength for each in flashes.sensors] == [0] * 14


def test_in_a_small_window_the_figures_make_way_for_long_advice(monkeypatch):
    (keyboard := at_the_sensors()).receive(Tracer(128, ["O1"]).add(np.zeros((1, 32))), 0)
    drawn, painter = [], Painter(pygame.Surface((640, 360)))
    monkeypatch.setattr(canvas, "draw_figure", lambda _, area, figure: drawn[-1].append(type(figure).__name__))
    for words in (5, 90):
        drawn.append([])
        painter.paint_card(card(keyboard, Controls())._replace(text="Wet it. " * words))
    assert drawn == [["SensorMap", "Traces"], ["SensorMap"]]


def test_no_further_sensor_is_tried_once_the_typing_has_begun():
    executor, eeg = AtOnce(), np.zeros((14, 4))
    figures = WindowFigures(SimpleNamespace(fs=128, channels=EPOC_CHANNELS), speller_after_calibration(1.0), executor)
    assert not figures.add(Block(eeg, []), []) and figures.add(None, [TRAIN_COMPLETED])
    assert figures.add(Block(eeg, []), []) and executor.jobs == 2
    assert not figures.add(Block(eeg, [(0.0, TRIAL_START)]), []) and not figures.add(None, []) and executor.jobs == 2
