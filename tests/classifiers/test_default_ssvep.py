import numpy as np
import pytest
from scipy.special import softmax
from toy_responses import CHANNELS, SCALP, noise

from benchmarks.datasets import ssvep_people
from classifiers import SSVEPDecoder

FREQUENCIES = np.array([6.5, 7.7, 8.9, 10.3, 11.3, 12.5, 14.3])


def flicker(y, seconds, jitter, seed, fs=128, strength=0.3):
    """Two harmonics, each trial late by up to ``jitter`` seconds; a label of -1 gets noise alone."""
    rng, y = np.random.default_rng(seed), np.asarray(y)
    time = np.arange(round(seconds * fs)) / fs - rng.uniform(0, jitter, (len(y), 1))
    angle = 2 * np.pi * FREQUENCIES[y, None] * (time - 0.11)
    wave = (np.sin(angle) + 0.5 * np.sin(2 * angle + 1)) * (y >= 0)[:, None]
    return noise(rng, len(y), time.shape[1]) + strength * SCALP[:, None] * wave[:, None], y


def test_phase_is_used_where_it_is_locked_and_only_there():
    results = {}
    for name, jitter in {"locked": 1 / 128, "free": 1.0}.items():
        decoder = SSVEPDecoder(FREQUENCIES, 128).fit(*flicker(np.arange(42) % 7, 3, jitter, seed=0))
        results[name] = decoder.jitter_, decoder.score(*flicker(np.arange(280) % 7, 0.5, jitter, seed=1))
    assert results["locked"][0] < 0.02
    assert results["free"][0] == np.inf
    assert results["locked"][1] > results["free"][1] + 0.05


@pytest.mark.parametrize("fs", [128, 600])
def test_frequencies_that_calibration_never_showed_are_decoded_and_idle_trials_are_taken(fs):
    decoder = SSVEPDecoder(FREQUENCIES, fs).fit(*flicker([0, 1, 2, -1] * 4, 3, 0, seed=0, fs=fs, strength=0.5))
    X, y = flicker([3, 4, 5, 6, -1, -1], 3, 0, seed=1, fs=fs, strength=0.5)
    assert decoder.log_likelihood(X).argmax(axis=1).tolist() == list(y % 8)


def test_unfitted_it_finds_a_response_and_does_not_invent_one():
    decoder = SSVEPDecoder(FREQUENCIES, 128, CHANNELS)
    X, y = flicker([*range(7), *[-1] * 30], 4, 1.0, seed=0, strength=0.7)
    probabilities = softmax(decoder.log_likelihood(X), axis=1)
    assert probabilities[np.arange(7), y[:7]].min() > 0.95
    assert probabilities[7:, :-1].max() < 0.9
    stream = decoder.stream()
    *_, last = (stream.update(chunk) for chunk in np.hsplit(X[0], [0, 1, 30, 31, 200]))
    assert np.allclose(last, decoder.log_likelihood(X[:1])[0])


def test_unfitted_it_is_the_same_without_a_shared_response():
    X, _ = flicker([2, 5], 2, 0, seed=0)
    shared, separate = (SSVEPDecoder(FREQUENCIES, 128, shared_response=each) for each in (True, False))
    assert np.array_equal(shared.log_likelihood(X), separate.log_likelihood(X))


def test_unfitted_it_survives_dead_channels():
    X, y = flicker([2, 5], 4, 0, seed=0, strength=1)
    X[:, 4], X[:, 7] = 8400, X[:, 6]
    decoder = SSVEPDecoder(FREQUENCIES, 128, CHANNELS)
    assert decoder.score(X, y) == 1
    assert decoder.log_likelihood(np.zeros_like(X)).argmax(axis=1).tolist() == [7, 7]


def test_what_cannot_work_is_refused_by_name():
    X, y = flicker([-1, -1], 3, 0, seed=0)
    with pytest.raises(ValueError, match="too little calibration"):
        SSVEPDecoder(FREQUENCIES, 128).fit(X, y)
    with pytest.raises(ValueError, match="too short"):
        SSVEPDecoder(FREQUENCIES, 128).predict(X[..., :10])
    with pytest.raises(ValueError, match="below 60 Hz"):
        SSVEPDecoder([10, 70], 256).predict(X)


def test_two_seconds_of_real_eeg(shared):
    right = [
        SSVEPDecoder(p.frequencies, p.train.fs, p.channels).fit(p.train.X, p.train.y).score(p.test.crop(2).X, p.test.y)
        for p in ssvep_people(shared / "eeg", "ssvep_lab")
    ]
    assert np.mean(right) > 0.85
