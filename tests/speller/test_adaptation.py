"""Learning from what is typed."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from simulating import calibrated, number, run_for, typed, typing_by_mouse

from eeg_io import read_recording
from keyboard_ui.keyboard import Keyboard
from speller import Profile, Settings, Speller
from speller.decoding import learner
from vepkey.sessions.simulation import Simulation


def typed_labels(simulation, family):
    return [trial.label for trial in simulation.speller.profile.courses[family].trials if not trial.from_calibration]


@pytest.mark.parametrize("calibration", [0.3, None])
@pytest.mark.parametrize(
    ("pressed", "standing"),
    [
        ("a b c backspace backspace shift backspace speak d", "a d"),
        ("a space b c delete-word", "a space"),
        ("a b delete-word backspace", "a b"),
        ("a b speak backspace", "a"),
        ("a b new-message c", "new-message c"),
        ("a speak b new-message", "a new-message"),
    ],
)
def test_only_what_is_left_standing_is_learned(pressed, standing, calibration):
    settings = {"layout": "conversation", "language_model": False}
    if calibration:
        simulation, keyboard = typing_by_mouse("rvep", calibration=calibration, **settings)
    else:
        simulation, keyboard = Simulation(Settings(paradigm="rvep", seed=1, **settings), strength=3), Keyboard(60.0)
        simulation.speller.type()
    keys = {name: number(simulation, " " if name == "space" else name) for name in pressed.split()}
    for count, name in enumerate(pressed.split(), 1):
        keyboard.point(keys[name])
        run_for(simulation, keyboard, 30, lambda count=count: len(simulation.engine.selections) == count)
    assert [each.key for each in simulation.engine.selections] == [keys[name] for name in pressed.split()]
    assert typed_labels(simulation, "code") == [keys[name] for name in standing.split()]


@pytest.mark.parametrize("paradigm", ["hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp"])
def test_every_text_paradigm_adds_its_typing_to_the_profile(paradigm, tmp_path):
    simulation = calibrated(paradigm, "abc")
    assert typed(simulation) == "abc"
    simulation.speller.profile.save(tmp_path / "me.vepkey")
    family = simulation.setup.paradigm.stages[0].pattern.family
    assert sum(not trial.from_calibration for trial in Profile.load(tmp_path / "me.vepkey").courses[family].trials) == 3


def test_typing_makes_up_for_a_short_calibration_and_a_replay_on_a_thread_learns_alike(tmp_path, monkeypatch):
    text = "abcdefghij" * 4
    simulation = calibrated("rvep", text, calibration=0.1, strength=0.5, record=tmp_path / "s.ov")
    assert typed(simulation) == text
    recording, replayed = read_recording(tmp_path / "s.ov"), []
    with ThreadPoolExecutor(1) as executor:
        speller = Speller(recording.fs, recording.channels, executor=executor)
        for block in recording.blocks(64):
            speller.push(*block)
            replayed += speller.selections
    assert replayed == simulation.engine.selections
    monkeypatch.setattr(learner.Learner, "follow", lambda *_: None)
    unchanging = calibrated("rvep", text, calibration=0.1, strength=0.5)
    assert typed(unchanging) == text
    assert simulation.screen.now < 0.9 * unchanging.screen.now


def test_the_oldest_typed_trials_make_room_and_the_cued_ones_stay(monkeypatch):
    monkeypatch.setitem(learner.KEPT_SECONDS, "code", 6.5)
    simulation = calibrated("rvep", "abcdefg", changes=["seconds=2"])
    assert typed(simulation) == "abcdefg"
    assert typed_labels(simulation, "code") == [number(simulation, name) for name in "efg"]
    assert np.sum([trial.from_calibration for trial in simulation.speller.profile.courses["code"].trials]) == 12


@pytest.mark.parametrize(("paradigm", "text", "decoder"), [("hcvep", "menu", ""), ("rvep", "a", "ridge")])
def test_nothing_is_learned_without_a_backspace_or_by_a_papers_decoder(paradigm, text, decoder):
    simulation = calibrated(paradigm, text, decoder=decoder, strength=3.0)
    assert typed(simulation) == text
    assert typed_labels(simulation, "code") == []
