from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from simulating import calibrated

from speller import Profile
from speller.calibration.recorded import trials_in
from speller.calibration.stock import Flash, grid_shape
from speller.calibration.verdict import give_verdict
from stimulations.codes import NON_TARGET, TARGET, Marker


def oddball(files):
    profiles = []
    for path in sorted(files):
        with np.load(path) as data:
            fs = float(data["fs"])
            markers = [
                Marker(at / fs, TARGET if hit else NON_TARGET)
                for at, hit in zip(data["onset"], data["label"], strict=True)
            ]
            profiles.append(trials_in(data["eeg"].astype(float), fs, data["channels"].tolist(), markers))
    return reduce(Profile.joined, profiles)


def test_a_real_failed_calibration_is_declared_unusable(shared):
    verdict = give_verdict(oddball((shared / "eeg/p300_no_effect").glob("*.npz")))
    assert not verdict.usable
    assert verdict.title == "Calibration is not usable"
    assert "guessing gets 50%" in verdict.text and "count each flash" in verdict.text


def test_a_real_good_calibration_is_declared_usable(shared):
    assert give_verdict(oddball((shared / "eeg/p300_lab").glob("s08_1*.npz"))).usable


def test_the_hybrid_calibrates_in_under_five_minutes_and_says_what_to_expect():
    simulation = calibrated("hybrid", calibration=1.0, strength=1.0, judged=True)
    assert simulation.screen.now < 300
    assert simulation.speller.verdict.title == "Calibration worked"
    assert "letters a minute" in simulation.speller.verdict.text


def test_weak_flicker_points_to_the_p300_keyboard():
    good, dead = (calibrated("hybrid", strength=strength).speller.profile for strength in (2.0, 0.0))
    verdict = give_verdict(replace(good, courses=good.courses | {"ssvep": dead.courses["ssvep"]}))
    assert not verdict.usable and verdict.results["flash"].usable
    assert "steady flicker" in verdict.text and "try p300" in verdict.text


def test_a_wild_signal_points_to_the_contacts():
    profile = calibrated("switch", strength=0.0).speller.profile
    training_set = profile.courses["code"]
    loud = replace(training_set, trials=[replace(each, eeg=20 * each.eeg) for each in training_set.trials])
    assert "vepkey check" in give_verdict(replace(profile, courses={"code": loud})).text


@pytest.mark.parametrize(("lines", "targets", "shape"), [(12, [0, 11], (6, 6)), (12, [3, 4, 0, 11], (4, 8))])
def test_the_stock_spellers_grid_is_told_from_its_targets(lines, targets, shape):
    flashes = [Flash(0, line, False) for line in range(lines)] + [Flash(0, line, True) for line in targets]
    assert grid_shape(flashes) == shape
