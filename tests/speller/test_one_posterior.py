"""The hybrid's two stages, and the trials of one key, share their evidence."""

from collections import deque
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from simulating import calibrated, no_verdict, number, run_for, typed, typing_by_mouse

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Settings
from speller.calibration.trials import LabelledTrial
from speller.decoding.evidence import FlashEvidence
from speller.decoding.gaze import aged
from stimulations.codes import Field, split
from stimulations.protocol.messages import Outcome, Trial
from stimulations.protocol.reader import MessageReader
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation


def hybrid_of(light, noticed, text, jitter=0.003, decoder=""):
    """A calibrated session with a person whose two responses are scaled apart."""
    usual = built_in_wearer(128, EPOC_CHANNELS, None)
    wearer = replace(
        usual,
        brighter=light * usual.brighter,
        darker=light * usual.darker,
        noticed=noticed * usual.noticed,
        jitter=jitter,
    )
    simulation = Simulation(
        Settings(seed=1, calibration=0.7, language_model=False, decoder=decoder), text=text, wearer=wearer
    )
    with no_verdict():
        simulation.calibrate()
    return simulation


def messages(kind, found):
    reader = MessageReader()

    def tap(incoming, markers):
        found.extend(each for code in markers if isinstance(each := reader.feed(code), kind))

    return tap


def underlays(simulation):
    """Type the text, and give what flickered under the flashes of its trials."""
    tap = messages(Trial, trials := [])
    assert typed(simulation, [lambda keyboard, *codes: tap(*codes)]) == "quiz"
    return {trial.underlay for trial in trials}


def test_the_keys_flicker_only_for_somebody_whose_flicker_tells_something():
    assert underlays(hybrid_of(1.0, 0.7, "quiz")) == {"keys"}
    assert underlays(hybrid_of(0.0, 0.7, "quiz")) == {""}


def test_the_flicker_alone_tells_the_key():
    simulation = hybrid_of(1.5, 0.0, "quiz")
    assert underlays(simulation) == {"keys"}
    assert np.mean([each.seconds for each in simulation.engine.selections]) < 2.5


def test_a_decoder_that_knows_only_frequencies_is_shown_plain_regions():
    assert underlays(hybrid_of(1.5, 0.5, "quiz", decoder="fbcca")) == {"regions"}


def test_flicker_that_is_not_locked_to_its_markers_still_tells_the_region():
    assert underlays(hybrid_of(3.0, 0.7, "quiz", jitter=0.04)) == {"regions"}


@pytest.mark.parametrize(("masking", "light", "shown"), [(0.0, 1.0, True), (0.6, 1.0, True), (0.6, 0.15, False)])
def test_a_calibration_notices_flicker_that_weakens_the_p300(masking, light, shown):
    usual = built_in_wearer(128, EPOC_CHANNELS, None)
    wearer = replace(usual, masking=masking, brighter=light * usual.brighter, darker=light * usual.darker)
    verdict = calibrated("hybrid", wearer=wearer, strength=1.0, calibration=1, judged=True).speller.verdict
    assert verdict.mixture.weakening == pytest.approx(masking, abs=0.15)
    assert ("Flicker weakens" in verdict.text) == bool(masking)
    assert verdict.mixture.flicker_helps == shown == ("rely on the flashes" not in verdict.text)


def test_a_neighbours_flash_is_evidence_for_a_key_but_not_against_nobody_looking():
    decoder = SimpleNamespace(decision_function=lambda epochs: np.array([2.0]), target_ratio=1.0)
    trial = LabelledTrial(np.zeros((1, 96)), 0, onsets=np.array([0]), groups=np.eye(3, dtype=bool)[:1])
    in_a_row = np.eye(3, k=1, dtype=bool) | np.eye(3, k=-1, dtype=bool)
    lit, beside, far, idle = FlashEvidence(decoder, 3, 128, touching=in_a_row).update(trial)
    assert beside - far == pytest.approx(0.13 * (2 + 0.87)) and lit - far == pytest.approx(2)
    assert lit + beside + far == pytest.approx(2) and idle == 0


def test_a_gaze_that_moves_on_in_mid_trial_is_followed():
    simulation, keyboard, trials = hybrid_of(0.5, 0.7, None), Keyboard(60.0), []
    simulation.speller.type()
    for count in range(6):
        keyboard.point(number(simulation, "q"))
        run_for(
            simulation,
            keyboard,
            10,
            lambda: keyboard.levels is not None and keyboard.flicker.frame > 20,
            [messages(Trial, trials)],
        )
        keyboard.point(number(simulation, "l"))
        run_for(simulation, keyboard, 30, lambda count=count: len(keyboard.composer.text) > count)
    assert keyboard.composer.text.count("l") >= 5 and "q" not in keyboard.composer.text
    assert len(trials) == 6  # no trial had to start again


def test_a_slow_link_never_holds_up_the_flashes_and_its_recording_replays_alike(tmp_path):
    simulation, times = calibrated("hybrid", "slow", record=tmp_path / "s.ov", drop_frames=0.02), []
    receive, on_the_way = simulation.receive, deque([[]] * 45)

    def delayed():
        on_the_way.append(receive())
        return on_the_way.popleft()

    def tap(keyboard, incoming, markers):
        if any(split(code)[0] == Field.LIT for code in markers):
            times.append((keyboard.showing.trial.number, simulation.screen.now))

    simulation.receive = delayed
    assert typed(simulation, [tap]) == "slow"
    trial, wait = np.diff(times, axis=0).T
    assert wait[trial == 0].max() < 0.2
    replay = replay_ours(read_recording(tmp_path / "s.ov"), None)
    assert replay["decisions"] == [vars(each) for each in simulation.engine.selections]


@pytest.mark.parametrize(("paradigm", "seconds"), [("rvep", 0.35), ("ssvep", 0.6), ("p300", 0.5)])
def test_trials_that_are_each_too_short_add_up(paradigm, seconds):
    outcomes = []
    simulation, keyboard = typing_by_mouse(paradigm, strength=0.7, changes=[f"max_seconds={seconds}"], calibration=1)
    keyboard.point(number(simulation, "k"))
    run_for(simulation, keyboard, 60, lambda: keyboard.composer.text, [messages(Outcome, outcomes)])
    assert keyboard.composer.text == "k"
    assert len(outcomes) >= 3 and outcomes[-2].probability > outcomes[0].probability


def test_stopping_the_flicker_drops_what_was_gathered():
    simulation, keyboard = typing_by_mouse("rvep", strength=0.7, changes=["max_seconds=0.35"], calibration=1)
    keyboard.point(number(simulation, "k"))
    run_for(simulation, keyboard, 30, lambda: keyboard.showing.trial.pause)
    assert keyboard.showing.trial.pause == pytest.approx(0.3)
    keyboard.stop()
    keyboard.go_on()
    run_for(simulation, keyboard, 5, lambda: keyboard.phase is Phase.CUE)
    assert keyboard.showing.trial.pause is None


def test_aging_keeps_a_lead_but_rules_nothing_out():
    after = np.log(aged(np.exp([50.0, 45.0, -500.0, 0.0]), None, 5.0))
    assert after[0] > after[1] > after[2] > after[0] - 6
    assert aged(np.array([0.0, 0.0, 1.0]), None, 1.0) == pytest.approx([0.015, 0.015, 1])


@pytest.mark.parametrize("language_model", [False, True])
def test_a_key_just_deleted_is_less_likely_until_another_takes_its_place(language_model):
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3, language_model=language_model)
    chances = []
    for name in ("t", "backspace", "a", "backspace", "o"):
        trial = keyboard.showing.trial
        prior = np.ones(len(keyboard.showing.options)) if trial.offer.prior is None else trial.offer.prior
        chances.append(prior[number(simulation, "t")] / prior[number(simulation, "w")])
        keyboard.point(number(simulation, name))
        run_for(simulation, keyboard, 30, lambda trial=trial: keyboard.showing.trial != trial and keyboard.chosen)
    assert keyboard.composer.text == "o"
    assert chances[2] == pytest.approx(0.1 * chances[0], rel=0.3) == chances[4]
    assert language_model or chances[3] == 1


def test_the_first_flash_of_a_trial_counts():
    trials = calibrated("p300", calibration=0.2).speller.profile.courses["flash"].trials
    assert {int(trial.onsets[0]) for trial in trials} == {0}
