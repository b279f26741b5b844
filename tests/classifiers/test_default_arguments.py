"""What a student would vary in the default decoders."""

from functools import cache

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, KFold
from toy_responses import CHANNELS, FREQUENCIES, code, flash, locked_flicker, shifted, ssvep

from classifiers import CodeDecoder, P300Decoder, SSVEPDecoder

# model -> argument -> the least and the most that is allowed
RANGES = {
    "flash": {"feature_rate": (8, 128), "shrinkage": (0.001, 100), "smoothness": (0.001, 0.2), "tempering": (0.01, 2)},
    "code": {"response_seconds": (0.1, 1), "noise_memory": (0.01, 0.25), "jitter": (0, 0.02)},
    "locked": {"response_seconds": (0.1, 1), "noise_memory": (0.01, 0.25)},
    "unlocked": {"harmonics": (1, 8), "noise_memory": (0.01, 0.25)},
}
every_argument = pytest.mark.parametrize(("model", "name"), [(key, name) for key in RANGES for name in RANGES[key]])


@cache
def example(model):
    """An unfitted decoder, with trials and labels whose response is weak enough to leave doubt."""
    if model == "locked":
        phases = np.zeros(3)
        X, y = locked_flicker(FREQUENCIES, phases, np.arange(18) % 3, strength=0.6)
        return SSVEPDecoder(FREQUENCIES, 128, CHANNELS, phases), X, y
    decoder, data = {
        "flash": (P300Decoder(128), flash(240, strength=0.4)),
        "code": (CodeDecoder(shifted(4), 128), code(shifted(4), np.arange(16) % 4, strength=0.2)),
        "unlocked": (SSVEPDecoder(FREQUENCIES, 128, shared_response=False), ssvep(strength=0.3)),
    }[model]
    return decoder, data.X, data.y


def lead(decoder, X, y):
    """By how much the right class scores above the mean of all; unlike accuracy, it shows any change."""
    scores = decoder.decision_function(X)
    if scores.ndim == 1:
        return scores[y == 1].mean() - scores[y == 0].mean()
    return scores[np.arange(len(y)), y].mean() - scores.mean()


@every_argument
def test_a_grid_search_reaches_each_argument_and_each_changes_the_result(model, name):
    decoder, X, y = example(model)
    values = [getattr(decoder, name), *RANGES[model][name]]
    search = GridSearchCV(decoder, {name: values}, scoring=lead, cv=KFold(2), error_score="raise").fit(X, y)
    leads = search.cv_results_["mean_test_score"]
    assert leads[0] > 1
    assert np.diff(np.sort(leads)).min() > 1e-6  # far above rounding
    assert getattr(search.best_estimator_, name) == values[leads.argmax()]


def test_a_grid_search_by_accuracy_finds_that_the_response_is_in_the_second_harmonic():
    data = ssvep(strength=0.5)
    halves = SSVEPDecoder(np.divide(FREQUENCIES, 2), 128, shared_response=False)
    search = GridSearchCV(halves, {"harmonics": np.array([1, 2])}, cv=2, error_score="raise").fit(data.X, data.y)
    assert search.best_params_ == {"harmonics": 2}
    assert search.best_score_ > 0.9


@every_argument
def test_a_value_outside_the_range_is_refused_by_name(model, name):
    decoder, X, y = example(model)
    low, high = RANGES[model][name]
    for value in (low - 1, high + 1, np.nan, None, "3", True):
        with pytest.raises(ValueError, match=f"{name} must be a .*number from {low:g} to {high:g}, got"):
            clone(decoder).set_params(**{name: value}).fit(X, y)


def test_the_unfitted_ssvep_decoder_uses_and_checks_its_harmonics():
    _, X, _ = example("unlocked")
    one, eight = (SSVEPDecoder(FREQUENCIES, 128, harmonics=n).log_likelihood(X[:2]) for n in (1, 8))
    assert np.abs(one - eight).max() > 0.01
    with pytest.raises(ValueError, match="harmonics must be a whole number"):
        SSVEPDecoder(FREQUENCIES, 128, harmonics=2.5).predict(X)


@pytest.mark.parametrize("name", ["response_seconds", "noise_memory"])
def test_the_blind_stream_uses_the_decoders_arguments(name):
    codes = np.random.default_rng(0).integers(2, size=(8, 240))
    trial = code(codes, [5], seconds=4).X[0]
    low, high = (CodeDecoder(codes, 128, **{name: x}).blind_stream().update(trial) for x in RANGES["code"][name])
    assert np.abs(low - high).max() > 0.01
    assert low.argmax() == high.argmax() == 5
