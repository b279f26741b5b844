import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from toy_responses import flash

from benchmarks.datasets import p300_people
from benchmarks.stopping import NOTHING, p300_idle
from classifiers import P300Decoder
from classifiers.p300.noise_tracker import NoiseLevel, NoiseTracker


def test_scores_are_log_likelihood_ratios_on_new_flashes():
    train, test = flash(600, strength=0.2), flash(2000, strength=0.2, seed=1)
    ratios = P300Decoder(128).fit(train.X, train.y).decision_function(test.X)
    truth = LogisticRegression(class_weight="balanced").fit(ratios[:, None], test.y)
    assert 0.9 < truth.coef_.item() < 1.6  # it may err on the side of caution
    assert abs(truth.intercept_.item()) < 0.3


def test_no_response_gives_no_evidence():
    train, test = flash(400, strength=0), flash(200, strength=0, seed=1)
    decoder = P300Decoder(128).fit(train.X, train.y)
    assert decoder.separation_ < 0.1
    assert np.abs(decoder.decision_function(test.X)).max() < 0.3


def test_no_one_flash_is_proof():
    data = flash(strength=20)
    assert 3 < np.abs(P300Decoder(128).fit(data.X, data.y).decision_function(data.X)).max() < 6


def test_a_flash_scores_the_same_alone_as_in_a_batch():
    data = flash(strength=0.3, fs=600)
    decoder = P300Decoder(600).fit(data.X, data.y)
    assert decoder.decision_function(data.X[3:4]) == pytest.approx(decoder.decision_function(data.X)[3:4])


def test_a_short_swell_of_the_background_is_no_evidence():
    train, ignored = flash(600, strength=0.4), flash(4000, strength=0, seed=1)
    swollen = np.arange(4000) % 50 < 5  # too short for the running estimate to follow
    X = ignored.X * np.where(swollen, 1.6, 0.9)[:, None, None]
    ratios = NoiseTracker(P300Decoder(128).fit(train.X, train.y), NoiseLevel()).decision_function(X)
    assert np.exp(ratios[swollen]).mean() < 1.3


def test_a_large_response_is_not_taken_for_background():
    train, test = flash(600, strength=2), flash(600, strength=2, seed=1)
    powers = P300Decoder(128).fit(train.X, train.y).ratios_and_powers(test.X)[1]
    assert [powers[test.y == label].mean() for label in (0, 1)] == pytest.approx([1, 1], abs=0.15)


def test_flat_eeg_counts_against_a_target():
    data = flash()
    tracker = NoiseTracker(P300Decoder(128).fit(data.X, data.y), NoiseLevel())
    assert np.all(tracker.decision_function(np.zeros_like(data.X)) < 0)


def test_what_cannot_work_is_refused_by_name():
    data = flash()
    with pytest.raises(ValueError, match="3 targets"):
        P300Decoder(128).fit(data.X[:12], data.y[:12])
    with pytest.raises(ValueError, match="too short"):
        P300Decoder(128).fit(data.X[..., :10], data.y)


def test_real_responses_are_found_and_a_real_failure_is_admitted(shared):
    people = [person for name in ("p300_epoc", "p300_lab") for person in p300_people(shared / "eeg", name)]
    scores = [P300Decoder(256).fit(p.train.X, p.train.y).decision_function(p.test.X) for p in people]
    assert np.mean([roc_auc_score(p.test.y, own) for p, own in zip(people, scores, strict=True)]) > 0.83
    (failed,) = p300_people(shared / "eeg", "p300_no_effect")
    assert P300Decoder(256).fit(failed.train.X, failed.train.y).separation_ < 0.2


def test_real_people_who_ignore_the_flashes_seldom_type(shared):
    options, _, targets = p300_idle(shared / "eeg")["straight after a selection, from each round"].T
    ignored = targets == NOTHING
    assert np.mean(options[ignored] != NOTHING) < 0.03
    assert np.mean(options[~ignored] == targets[~ignored]) > 0.99
