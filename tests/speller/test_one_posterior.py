"""The hybrid's two stages, and the trials of one key, share their evidence."""

from collections import deque
from dataclasses import replace

import numpy as np
import pytest
from simulating import calibrated, no_verdict, number, run_for, typed, typing_by_mouse

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Settings
from speller.planning.handover import Handover
from speller.selection import aged
from stimulations.codes import TRIAL_START, VISUAL_STIMULATION_START, Field, split
from stimulations.protocol.messages import Outcome, Trial
from stimulations.protocol.reader import MessageReader
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation


def hybrid_of(light, noticed, text):
    """A calibrated session with a person whose two responses are scaled apart."""
    usual = built_in_wearer(128, EPOC_CHANNELS, None)
    wearer = replace(
        usual, brighter=light * usual.brighter, darker=light * usual.darker, noticed=noticed * usual.noticed
    )
    simulation = Simulation(Settings(seed=1, calibration=0.7, language_model=False), text=text, wearer=wearer)
    with no_verdict():
        simulation.calibrate()
    return simulation


def leads(simulation):
    """Type the text, and give how long each trial flickered before its first flash; None where nothing flickered."""
    starts, found = {}, {}

    def tap(keyboard, incoming, markers):
        trial = keyboard.showing and keyboard.showing.trial
        if TRIAL_START in markers:
            starts[trial.number] = simulation.screen.now
        if VISUAL_STIMULATION_START in markers:
            found.setdefault(trial.number, simulation.screen.now - starts[trial.number] if trial.lead else None)

    assert typed(simulation, [tap]) == simulation.person.typist.goal
    return list(found.values())


def messages(kind, found):
    reader = MessageReader()

    def tap(incoming, markers):
        found.extend(each for code in markers if isinstance(each := reader.feed(code), kind))

    return tap


def test_flicker_leads_while_it_is_the_quicker_evidence_and_is_gone_for_someone_with_no_response_to_it():
    clear = leads(hybrid_of(1.5, 0.7, "quiz"))
    faint = leads(hybrid_of(0.3, 0.7, "quiz"))
    none = leads(hybrid_of(0.0, 0.7, "qu"))
    assert 0.2 < np.mean(faint) < 0.4 < np.mean(clear) < 2
    assert set(none) == {None}


def test_flicker_is_quicker_until_one_region_holds_the_probability():
    handover, regions = Handover(flicker_rate=2.0, flash_rate=1.0), np.array([0, 0, 1, 1])
    assert handover.flicker_is_quicker(np.array([0.25, 0.25, 0.25, 0.25]), regions)
    assert not handover.flicker_is_quicker(np.array([0.48, 0.48, 0.02, 0.02]), regions)
    assert not Handover(0.5, 1.0).flicker_is_quicker(np.array([0.25, 0.25, 0.25, 0.25]), regions)


def test_a_wrong_region_is_recovered_by_looking_at_the_right_key():
    simulation, keyboard, trials = hybrid_of(3.0, 1.0, None), Keyboard(60.0), []
    simulation.speller.type()
    tap = messages(Trial, trials)
    for count in range(10):
        keyboard.point(number(simulation, "q"))
        run_for(
            simulation, keyboard, 10, lambda: keyboard.levels is not None and keyboard.flicker.coloured.any(), [tap]
        )
        keyboard.point(number(simulation, "l"))
        run_for(simulation, keyboard, 30, lambda count=count: len(keyboard.composer.text) > count)
    assert keyboard.composer.text.count("l") >= 8
    assert len(trials) == 10  # no trial had to start again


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
    assert keyboard.showing.trial.pause == pytest.approx(0.4)
    keyboard.stop()
    keyboard.go_on()
    run_for(simulation, keyboard, 5, lambda: keyboard.phase is Phase.CUE)
    assert keyboard.showing.trial.pause is None


def test_aging_keeps_a_lead_but_rules_nothing_out():
    after = aged(np.array([50.0, 45.0, -500.0, 0.0]), None, 5.0)
    assert after[0] > after[1] > after[2] > after[0] - 6 and after[-1] == 0
    assert aged(np.array([-90.0, -90.0, 0.0]), None, 1.0)[0] == pytest.approx(np.log(0.015))
    assert np.isfinite(aged(np.array([1.0, 2.0, -np.inf]), None, 1.0)).all()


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
