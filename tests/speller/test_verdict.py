from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from simulating import calibrated

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard
from speller import Profile
from speller.calibration.stock import Flash, grid_shape
from speller.calibration.verdict import give_verdict
from speller.recorded import trials_in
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


@pytest.mark.parametrize("paradigm", ["hybrid", "p300"])
def test_calibration_takes_under_three_minutes_and_ends_sooner_for_a_clear_response(paradigm):
    weak, clear = (calibrated(paradigm, calibration=1.0, strength=strength) for strength in (0.3, 3.0))
    assert 160 < weak.calibration_seconds < 180
    assert clear.calibration_seconds < 0.75 * weak.calibration_seconds


@pytest.mark.parametrize("paradigm", ["hybrid", "rvep"])
def test_the_verdict_says_the_rate_that_the_person_then_gets(paradigm):
    text = "my brother keeps bees behind the old barn and sells honey at the market"
    wearer = replace(built_in_wearer(128, EPOC_CHANNELS, None), pace=1.25, recovery=0.3)
    simulation = calibrated(
        paradigm, text, calibration=1.0, judged=True, language_model=True, wearer=wearer, strength=1
    )
    verdict = simulation.speller.verdict
    assert verdict.title == "Calibration worked" and "letters a minute, with word prediction" in verdict.text
    assert 60 * len(text) / simulation.type(Keyboard(60.0)) == pytest.approx(verdict.letters_per_minute, rel=0.3)


@pytest.fixture(scope="module")
def hybrids():
    return [calibrated("hybrid", calibration=0.5, strength=strength).speller.profile for strength in (2.0, 0.0)]


def test_the_hybrid_is_usable_without_flicker(hybrids):
    good, dead = hybrids
    verdict = give_verdict(replace(good, courses=good.courses | {"ssvep": dead.courses["ssvep"]}))
    assert verdict.usable and not verdict.results["ssvep"].usable
    assert "rely on the flashes" in verdict.text and verdict.faster is None


def test_the_hybrid_without_flashes_points_to_rvep(hybrids):
    good, dead = hybrids
    verdict = give_verdict(replace(good, courses=good.courses | {"flash": dead.courses["flash"]}))
    assert not verdict.usable and "count each flash" in verdict.text
    assert verdict.faster == "rvep" and "try rvep" in verdict.text


def test_codes_that_fail_point_to_flashes():
    assert calibrated("rvep", strength=0.0, calibration=0.3, judged=True).speller.verdict.faster == "p300"


def test_a_wild_signal_points_to_the_contacts():
    profile = calibrated("switch", strength=0.0, calibration=0.3).speller.profile
    training_set = profile.courses["code"]
    loud = replace(training_set, trials=[replace(each, eeg=20 * each.eeg) for each in training_set.trials])
    assert "vepkey check" in give_verdict(replace(profile, courses={"code": loud})).text


@pytest.mark.parametrize(("lines", "targets", "shape"), [(12, [0, 11], (6, 6)), (12, [3, 4, 0, 11], (4, 8))])
def test_the_stock_spellers_grid_is_told_from_its_targets(lines, targets, shape):
    flashes = [Flash(0, line, False) for line in range(lines)] + [Flash(0, line, True) for line in targets]
    assert grid_shape(flashes) == shape
