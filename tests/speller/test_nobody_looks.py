"""Idling, always under noise that the decoders were not calibrated on."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import signal
from simulating import calibrated, number, run_for, typed, typing_by_mouse

from classifiers import CodeDecoder
from classifiers.p300.noise_tracker import NoiseLevel, NoiseTracker
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated import SimulatedPerson
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard
from speller import Settings
from speller.calibration.training import fit
from speller.calibration.trials import epochs_at
from speller.filtering import HighPass
from stimulations.protocol.messages import Trial
from stimulations.protocol.showing import Showing
from vepkey.sessions.simulation import Simulation


@cache
def other_noise(seconds=200):
    """Another mix of sources and other rhythms, which swell and fade."""
    random = np.random.default_rng(7)
    eeg = SimulatedPerson(seed=99).read(128 * seconds).eeg - 4200
    theta = signal.lfilter(*signal.iirpeak(5, 1.5, fs=128), random.normal(0, 25, (3, eeg.shape[1])))
    swell = np.exp(0.4 * np.sin(2 * np.pi * np.arange(eeg.shape[1]) / 128 / 45))
    return (np.eye(14) + random.normal(0, 0.15, (14, 14))) @ eeg + swell * (random.normal(size=(14, 3)) @ theta)


@cache
def profile_of(paradigm):
    return replace(calibrated(paradigm, strength=1.0).speller.profile, usable=True)


def idling(paradigm, *changes):
    wearer = replace(built_in_wearer(128, EPOC_CHANNELS, None), background=other_noise())
    settings = Settings(paradigm=paradigm, seed=3, changes=changes)
    return Simulation(settings, strength=0.0, wearer=wearer, profile=profile_of(paradigm))


def test_the_ratios_of_flashes_are_honest_under_other_noise():
    decoder = fit(profile_of("p300").courses["flash"], "default")
    epochs = epochs_at(HighPass(128)(other_noise()), np.arange(500, 25_000, 5), 128)
    assert np.exp(decoder.decision_function(epochs)).mean() > 1.3
    assert np.exp(NoiseTracker(decoder, NoiseLevel()).decision_function(epochs)).mean() < 1.05


def test_a_large_artefact_is_no_key_to_a_decoder_with_no_calibration():
    codes = Showing(profile_of("rvep").setup, Trial(0, 1)).levels
    eeg = other_noise()[:, :640] + np.outer(np.linspace(1500, 3000, 14), np.exp(-np.arange(640) / 64))
    scores = CodeDecoder(codes, 128).blind_stream().update(eeg)
    assert scores[:-1].max() - scores[-1] < 4


@pytest.mark.parametrize("paradigm", ["hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp", "switch"])
def test_nothing_is_selected_even_with_no_rest(paradigm):
    simulation, keyboard = idling(paradigm, "rest_after=0"), Keyboard(60.0)
    simulation.type(keyboard, quit_after=150)
    assert simulation.engine.selections == [] and not keyboard.composer.resting


def test_imagery_has_a_class_for_rest():
    profile = calibrated("switch", preset="imagery", calibration=0.6, strength=1.0).speller.profile
    profile = replace(profile, usable=True)  # or each session would begin with a verdict
    settings = Settings(paradigm="switch", seed=5)
    resting = Simulation(settings, strength=0.0, profile=profile)
    resting.type(Keyboard(60.0), quit_after=240)
    assert resting.engine.selections == []
    assert typed(Simulation(settings, text="yes no no", profile=profile)) == "yes no no"


@pytest.mark.parametrize("paradigm", ["hybrid", "rvep"])
def test_after_a_minute_only_resume_and_call_flicker_and_resume_wakes_the_keyboard(paradigm):
    simulation, keyboard = typing_by_mouse(paradigm, calibration=0.4, strength=1.0)
    start, seen = simulation.screen.now, []
    run_for(simulation, keyboard, 90, lambda: keyboard.composer.resting)
    assert 60 <= simulation.screen.now - start < 82
    run_for(simulation, keyboard, 10, taps=[lambda *_: seen.append(keyboard.levels)])
    lit = np.flatnonzero(np.max([each for each in seen if each is not None], axis=0))
    assert [keyboard.showing.layout.keys[key].name for key in lit] == ["call", "pause"]
    keyboard.point(number(simulation, "pause"))
    run_for(simulation, keyboard, 40, lambda: not keyboard.composer.resting)
    keyboard.point(None)
    run_for(simulation, keyboard, 20)
    assert not keyboard.composer.resting and keyboard.composer.text == ""


def test_a_helper_can_end_the_rest():
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3, changes=["rest_after=8"])
    run_for(simulation, keyboard, 30, lambda: keyboard.composer.resting and keyboard.levels is not None)
    keyboard.wake()
    run_for(simulation, keyboard, 4)
    assert not keyboard.composer.resting and keyboard.showing.lit.all()


def test_a_slow_wearer_is_not_sent_to_rest_while_trying():
    simulation, rested = calibrated("p300", "slow", strength=0.4, calibration=1.5, changes=["rest_after=8"]), []
    assert typed(simulation, [lambda keyboard, *_: rested.append(keyboard.composer.resting)]) == "slow"
    waits = np.diff([each.time for each in simulation.engine.selections])
    assert waits.max() > 1.5 * 8 and not any(rested)
