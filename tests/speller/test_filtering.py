"""Hum is taken out wherever it can lie, and flicker is not."""

import numpy as np
import pytest

from speller.filtering import HighPass, mains_notches


def left_of(hz, fs, flicker=()):
    wave = np.sin(2 * np.pi * hz * np.arange(8 * fs) / fs + 1)[None]
    return HighPass(fs, mains_notches(fs, flicker))(wave)[:, 4 * fs :].std() / wave.std()


@pytest.mark.parametrize(
    ("fs", "hz"),
    [(128, 50.05), (128, 59.95), (125, 60.05), (120, 59.95), (100, 60.05), (256, 120.05), (250, 99.95), (1000, 180.05)],
)
def test_hum_and_the_harmonics_that_thinning_would_fold_down_are_taken_out(fs, hz):
    assert left_of(hz, fs) < 0.003


@pytest.mark.parametrize(("fs", "hz"), [(128, 8), (128, 28), (128, 38), (64, 14), (256, 75)])
def test_the_responses_pass(fs, hz):
    assert left_of(hz, fs) > 0.95


def test_a_notch_gives_way_to_flicker_near_it():
    assert left_of(48.5, 256) < 0.6 < 0.95 < left_of(48.5, 256, [48.5])
    assert left_of(50.05, 256, [48.5]) < 0.05 and left_of(50, 256, [50]) > 0.97
