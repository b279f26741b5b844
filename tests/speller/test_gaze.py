"""Looking is not choosing, and the keyboard keeps to the person's pace."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from simulating import calibrated, number, run_for, typed, typing_by_mouse

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard
from speller import LanguageModel, Settings
from speller.decoding.gaze import Gaze, Pace, Route
from speller.selection import Costs, SelectionRule, costs_of
from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS
from stimulations.paradigms.adjusting import adjusted
from stimulations.protocol.messages import Offer, Setup, Trial
from stimulations.protocol.showing import Showing
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation

TEXT = "my little sister will see a good film"


@cache
def profile_of(paradigm):
    return replace(calibrated(paradigm, strength=2.0).speller.profile, usable=True)


def reader(paradigm, pace, *changes, text=TEXT):
    """A strong responder, whose every glance shows in the EEG."""
    wearer = replace(
        built_in_wearer(128, EPOC_CHANNELS, np.random.default_rng(np.random.SeedSequence(1).spawn(3)[2])),
        pace=pace,
        recovery=0.3,
    )
    settings = Settings(paradigm=paradigm, seed=2, changes=changes)
    return Simulation(settings, text=text, strength=2.0, wearer=wearer, profile=profile_of(paradigm))


@pytest.mark.parametrize(("paradigm", "pace"), [("rvep", 0.5), ("rvep", 4.0), ("hybrid", 2.0), ("p300", 2.0)])
def test_nothing_that_is_only_read_or_lingered_on_is_selected(paradigm, pace):
    simulation = reader(paradigm, pace)
    assert typed(simulation).rstrip() == TEXT
    assert sum(each.name == "backspace" for each in simulation.engine.selections) <= 1
    learned = simulation.speller._session.sitting.pace
    assert learned.finding + 2 * learned.reading == pytest.approx(1.4 * pace, rel=0.35)


def test_with_no_allowance_for_the_gaze_the_same_reader_types_what_they_look_at():
    simulation, keyboard = reader("rvep", 4.0, "pace=0"), Keyboard(60.0)
    simulation.type(keyboard, quit_after=20)
    assert len(keyboard.composer.text) > 5 and not TEXT.startswith(keyboard.composer.text)


def test_a_pace_that_is_set_holds_and_a_replay_decides_alike(tmp_path):
    simulation, pauses = reader("rvep", 2.0, "pace=1.6", text="my little"), set()
    simulation.engine.record(tmp_path / "s.ov")
    assert (
        typed(simulation, [lambda keyboard, *_: keyboard.chosen and pauses.add(keyboard.showing.pause)]).rstrip()
        == "my little"
    )
    assert 0.8 in pauses and pauses <= {0.8, 1.0}
    replay = replay_ours(read_recording(tmp_path / "s.ov"), profile_of("rvep"))
    assert replay["decisions"] == [vars(each) for each in simulation.engine.selections]
    assert replay["recorded"] == replay["typed"]


def test_a_double_letter_takes_only_a_steady_gaze():
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3)
    for count, name in enumerate("abcdefgoo", 1):
        keyboard.point(number(simulation, name))
        run_for(simulation, keyboard, 30, lambda count=count: len(keyboard.composer.text) == count)
    assert keyboard.composer.text == "abcdefgoo"
    assert simulation.engine.selections[-1].seconds < 2.5


def test_typed_trials_are_learned_only_from_the_gazes_arrival_on():
    simulation, arrivals = reader("rvep", 3.0, text="my little"), {}

    def tap(keyboard, incoming, markers):
        if keyboard.flicker and keyboard.flicker.frame == 1:
            arrivals[keyboard.showing.trial.number] = max(simulation.person._gaze.arrives - simulation.screen.now, 0)

    typed(simulation, [tap])
    learned = [
        trial.arrival for trial in simulation.speller.profile.courses["code"].trials if not trial.from_calibration
    ]
    assert max(learned) > 2 and np.abs(np.subtract.outer(learned, list(arrivals.values()))).min(axis=1).max() < 0.5


def test_with_no_evidence_the_model_favours_no_key_at_any_time():
    showing = Showing(Setup(PARADIGMS["rvep"], load_layout("qwerty")), Trial(0, 0, Offer(suggestions=("a", "b"))))
    route = Route(Pace(), showing, 3)
    gaze = Gaze(route.start(), route, 0.5, 1, None, ages=False)
    for time in np.arange(0.1, 9, 0.3):
        gaze.step_to(time)
        assert gaze.log_likelihood() == pytest.approx(0, abs=1e-9)


def test_a_setting_that_is_given_no_longer_follows_the_person():
    paradigm = adjusted(PARADIGMS["hybrid"], ["threshold=0.9", "pause=2"])
    assert paradigm.learned == ("pace", "reading") and (paradigm.threshold, paradigm.pause) == (0.9, 2)


def test_the_threshold_is_lower_for_somebody_whose_evidence_is_slow_to_come():
    quick, slow = Costs(), Costs()
    assert quick.threshold == pytest.approx(0.95)
    for _ in range(60):
        quick.add(4.0, looking=1.5, probability=1.0)
        slow.add(12.0, looking=9.0, probability=1.0)
    assert (quick.threshold, slow.threshold) == pytest.approx((1 - 1.5 / 6 / 8, 1 - 9 / 6 / 24), abs=0.002)


def test_the_threshold_follows_the_mistakes_that_are_really_made():
    cautious, bold = Costs(), Costs()
    for count in range(60):
        cautious.add(6.0, 3.6, probability=0.95)
        bold.add(6.0, 3.6, probability=0.95)
        if count % 5 == 0:
            bold.add_mistake()
    assert cautious.threshold == pytest.approx(0.875) and bold.threshold == 0.98


def test_a_lower_threshold_takes_no_less_evidence_that_somebody_is_looking():
    rule = SelectionRule(idle_prior=0.5, over_idle=0.01, costs=(0.25, 0.25))
    assert rule.decide(np.log([85, 15, 0.01]), None, 1.0) and not rule.decide(np.log([85, 0.01, 7.5]), None, 1.0)


def test_a_key_that_cannot_be_taken_back_needs_more():
    layout = load_layout("conversation")
    costs = costs_of(Showing(Setup(PARADIGMS["rvep"], layout), Trial(0, 0)))
    rule, selected = SelectionRule(idle_prior=0, costs=costs), set()
    for option, key in enumerate(layout.keys):
        likelihood = np.log(np.where(np.arange(len(costs) + 1) == option, 0.99, 0.01 / (len(costs) - 1)))
        if rule.decide(likelihood, None, 1.0):
            selected.add(key.name)
    assert {key.name for key in layout.keys} - selected == {"speak", "yes", "no", "call", "\n"}


def test_only_the_suggestions_that_are_worth_reading_are_offered_likeliest_first():
    model = LanguageModel.load()
    every, some, none = (model.suggest("i would l", 4, least) for least in (0, 0.15, 1))
    assert len(every) == 4 > len(some) > 0 and some == every[: len(some)] and none == []
    assert model.passed_over("i would l", 4, 1) == []
