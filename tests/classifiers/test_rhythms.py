"""Alpha that calibration never met must not pass for the keys near its frequency."""

import numpy as np
import pytest
from scipy import signal
from simulating import calibrated

from classifiers.ssvep.locked import RhythmTracker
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


def followed(decoder, trials):
    """The level after these trials, and the highest ratio of any key in the second half of them."""
    tracker = RhythmTracker(decoder.noise_, decoder.templates_, RhythmLevel(np.array(decoder.frequencies)))
    peaks = []
    for trial in trials:
        stream = tracker.stream()
        peaks.append(max(stream.update(chunk)[:-1].max() for chunk in np.split(trial, 8, axis=1)))
    return tracker.level, max(peaks[15:])


def test_the_keys_near_a_new_rhythm_need_more_evidence_and_no_others_do(decoder):
    trials, hertz = idle_trials(alpha=15), np.array(decoder.frequencies)
    level, highest = followed(decoder, trials)
    assert level.excess[abs(hertz - 8.9) < 0.4].min() > 1.5 and level.excess[hertz > 12].max() < 1.3
    assert highest < decoder.log_likelihood(trials[15:])[:, :-1].max() - 2


def test_calibrations_own_noise_changes_little(decoder):
    assert followed(decoder, idle_trials(alpha=0))[0].excess.mean() < 1.15
