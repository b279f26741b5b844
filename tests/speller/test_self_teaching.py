"""A learner that starts from nothing."""

import numpy as np
import pytest
from toy_responses import CHANNELS, FREQUENCIES, code, ssvep

from benchmarks.datasets import Trials
from benchmarks.self_teaching import from_nothing, type_unaided
from speller.calibration.trials import LabelledTrial
from speller.decoding.learner import KEPT_SECONDS
from speller.selection import SelectionRule
from stimulations.layouts.editing import Change

CODES = np.random.default_rng(0).integers(2, size=(12, 126))
TRIALS = code(CODES, np.arange(12), seconds=8, strength=0.5)
FLICKER = {"frequencies": FREQUENCIES, "fs": 128, "channels": CHANNELS}


def taught(*labels):
    learner = from_nothing("code", codes=CODES, fs=128)
    for number, (trial, label) in enumerate(zip(TRIALS.X, labels, strict=False)):
        learner.follow(number, Change("a"), [LabelledTrial(trial, label)])
    return learner


def scores(learner, trial):
    return learner.decoder.stream().update(trial)


@pytest.mark.parametrize(
    ("learner", "data"), [(taught(), TRIALS), (from_nothing("ssvep", **FLICKER), ssvep(12, seconds=8))]
)
def test_it_starts_slowly_and_speeds_up_without_one_label(learner, data):
    options, seconds, labels = type_unaided(learner, Trials(data.X, data.y, 128)).T
    assert options.tolist() == labels.tolist()
    assert seconds[0] >= 3
    assert seconds[-3:].mean() < 1.5


def test_the_pace_comes_back_towards_the_rule():
    rule = SelectionRule()
    first, later = taught().paced(rule), taught(0, 1, 2, 3).paced(rule)
    assert first.min_seconds > later.min_seconds >= rule.min_seconds
    assert first.threshold > later.threshold > rule.threshold


def test_a_label_that_is_taken_back_leaves_no_trace():
    learner, trial = taught(0, 7), TRIALS.X[5, :, :200]
    before = scores(learner, trial)
    learner.follow(2, Change(taken_back=(1,)), [])
    assert np.array_equal(scores(learner, trial), scores(taught(0), trial))
    assert not np.allclose(scores(learner, trial), before)
    learner.follow(3, Change(taken_back=(0,)), [])
    assert learner.training_set.trials == [] and np.array_equal(scores(learner, trial), scores(taught(), trial))


def test_a_keyboard_that_has_restarted_cannot_take_back_its_predecessors_keys():
    learner = taught(5, 6)
    learner.follow(0, Change("a"), [LabelledTrial(TRIALS.X[7], 7)])
    learner.follow(1, Change(taken_back=(0,)), [])
    assert [trial.label for trial in learner.training_set.trials] == [5, 6]


def test_a_wrong_first_label_is_no_dead_end():
    assert scores(taught(9), TRIALS.X[4]).argmax() == 4


def test_the_oldest_trials_make_room(monkeypatch):
    monkeypatch.setitem(KEPT_SECONDS, "code", 20.0)
    assert [trial.label for trial in taught(0, 1, 2, 3).training_set.trials] == [2, 3]


def test_trials_that_cannot_be_fitted_leave_the_decoder_as_it_was():
    learner = taught(0)
    before = scores(learner, TRIALS.X[3])
    learner.follow(1, Change("a"), [LabelledTrial(TRIALS.X[1, :3], 1)])
    assert np.array_equal(scores(learner, TRIALS.X[3]), before)


def test_one_frequency_selected_again_and_again_teaches_nothing():
    learner, data = from_nothing("ssvep", **FLICKER), ssvep(12, seconds=4)
    untaught = scores(learner, data.X[1])
    for number, trial in enumerate(data.X[data.y == 0]):
        learner.follow(number, Change("a"), [LabelledTrial(trial, 0)])
    assert np.array_equal(scores(learner, data.X[1]), untaught)
