"""Alpha that calibration never met must not pass for the keys near its frequency."""

import numpy as np
import pytest
from scipy import signal
from simulating import calibrated

from classifiers.ssvep.locked_scoring import RhythmTracker
from classifiers.ssvep.rhythms import RhythmLevel
from eeg_io.simulated import SimulatedPerson
from speller.calibration.training import fit
from speller.filtering import HighPass, mains_notches


@pytest.fixture(scope="module")
def decoder():
    return fit(calibrated("ssvep", strength=0.5).speller.profile.courses["ssvep"], "default")


def idle_trials(alpha):
    eeg = SimulatedPerson(seed=1).read(128 * 120).eeg
    band = signal.sosfilt(
        signal.butter(2, (8.3, 9.5), "band", fs=128, output="sos"), np.random.default_rng(0).normal(size=eeg.shape)
    )
    eeg[5:9] += alpha * band[5:9] / band.std()
    return np.split(HighPass(128, mains_notches(128))(eeg), 30, axis=1)


def peaks(decoder, trials):
    """The highest ratio that any key reaches in each trial."""
    streams = ((decoder.stream(), np.split(trial, 8, axis=1)) for trial in trials)
    return np.array([max(stream.update(chunk)[:-1].max() for chunk in chunks) for stream, chunks in streams])


def tracked(decoder):
    return RhythmTracker(decoder.noise_, decoder.templates_, RhythmLevel(np.array(decoder.frequencies)))


def test_the_keys_near_a_new_rhythm_need_more_evidence_and_no_others_do(decoder):
    trials, hertz, tracker = idle_trials(alpha=15), np.array(decoder.frequencies), tracked(decoder)
    assert peaks(tracker, trials)[10:].mean() < 0.9 * peaks(decoder, trials[10:]).mean()
    excess = tracker.level.excess
    assert excess[abs(hertz - 8.9) < 0.4].min() > 1.5 and excess[hertz > 12].max() < 1.3


def test_calibrations_own_noise_changes_little(decoder):
    peaks(tracker := tracked(decoder), idle_trials(alpha=0))
    assert tracker.level.excess.mean() < 1.15
