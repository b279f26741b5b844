"""The screen, the link, the sensors and the profile are named before the person."""

from dataclasses import replace

import numpy as np
import pytest
from simulating import calibrated, run_for, typing_by_mouse

from keyboard_ui.keyboard import Keyboard
from speller import Settings
from speller.calibration.verdict import give_verdict
from speller.diagnosis import STALE_PROFILE, TimingCounts, diagnose
from stimulations.codes import Field
from vepkey.sessions.simulation import Simulation, VirtualScreen

CHANNELS = ("F3", "F4", "O1", "O2", "P8")
ONE_FLAT = [np.array([10, 10, 0, 10, 10.0])]


@pytest.mark.parametrize(
    ("timing", "sizes", "cause", "words"),
    [
        (TimingCounts(4, 1000, 300, 0, 1), ONE_FLAT, "screen", "30% of its frames late"),
        (TimingCounts(4, 1000, 60, 0, 4), ONE_FLAT, "link", "4 of 4 trials"),
        (TimingCounts(4, 100, 0, 2, 2), ONE_FLAT, "screen", "frames come early"),
        (TimingCounts(4, 1000, 20, 0, 2), ONE_FLAT, "link", "2 of 4 trials"),
        (TimingCounts(4, 1000, 20), ONE_FLAT, "sensors", "O1"),
        (TimingCounts(4, 1000, 20), [np.full(5, 200.0)], "sensors", "200 microvolts"),
        (TimingCounts(4, 1000, 20), [np.array([0, 10, 10, 10, 10.0])], "profile", "may not fit"),
    ],
)
def test_the_fault_that_costs_most_is_named(timing, sizes, cause, words):
    found = diagnose(timing, sizes, CHANNELS, STALE_PROFILE)
    assert found.cause == cause and words in found.finding


def test_with_nothing_wrong_the_screen_speaks_of_the_person():
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3)
    run_for(simulation, keyboard, 15, lambda: keyboard.remark)
    assert "Keep looking" in keyboard.remark and simulation.speller.overall_diagnosis is None


def test_late_frames_are_named_by_the_verdict_the_screen_and_the_summary():
    simulation = calibrated("rvep", strength=0.0, calibration=0.2, drop_frames=0.4, judged=True)
    keyboard = Keyboard(60.0)
    verdict = simulation.speller.verdict
    assert verdict.cause == "screen" and "frames late" in verdict.text and "sensors" not in verdict.text
    assert give_verdict(simulation.speller.profile).cause == "screen"
    remarks = set()
    simulation.type(keyboard, [lambda *_: remarks.add(keyboard.remark)], quit_after=20)
    assert all("frames late" in remark for remark in remarks - {""}) and len(remarks) > 1
    assert simulation.speller.overall_diagnosis.cause == "screen"


def test_frames_that_come_early_stop_the_flicker_and_are_named():
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3)
    flickered = []

    def without_vertical_sync(keyboard):
        flickered.append(keyboard.levels is not None)
        simulation.screen._refreshes += 0.25
        return simulation.screen.now

    simulation.screen.show = without_vertical_sync
    run_for(simulation, keyboard, 6)
    assert "frames come early" in keyboard.remark and np.mean(flickered) < 0.03


@pytest.fixture(scope="module")
def useless():
    return calibrated("rvep", strength=0.0, calibration=0.2).speller.profile


@pytest.mark.parametrize("usable", [False, None])
def test_an_unusable_profile_is_never_typed_with_silently(useless, usable):
    simulation = Simulation(Settings(paradigm="rvep"), profile=replace(useless, usable=usable), screen=VirtualScreen())
    simulation.speller.type()
    run_for(simulation, keyboard := Keyboard(60.0), 3, lambda: keyboard.notice or keyboard.flicker)
    assert "not usable" in keyboard.notice.title
    assert simulation.speller.overall_diagnosis.cause == "profile"


def test_the_simulated_persons_profile_says_so_on_real_eeg(useless):
    simulation = Simulation(Settings(paradigm="rvep"), profile=replace(useless, usable=True))
    read = simulation.person.read

    def real(samples):
        block = read(samples)
        return block._replace(markers=[each for each in block.markers if each.code != Field.SIMULATED.code()])

    simulation.person.read = real
    simulation.speller.type()
    run_for(simulation, keyboard := Keyboard(60.0), 3, lambda: keyboard.notice or keyboard.flicker)
    assert "simulated person's" in keyboard.notice.title
