"""A profile from an earlier sitting: another latency, another place, another screen, or a sensor fewer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from simulating import calibrated, run_for, typed

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Settings, Speller
from speller.calibration.training import without_outliers
from speller.decoding.sequential_test import Latency
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation, VirtualScreen

USUAL = built_in_wearer(128, EPOC_CHANNELS, None)


@cache
def yesterday(paradigm, refresh=60.0):
    return replace(calibrated(paradigm, wearer=USUAL, strength=1.5, refresh=refresh).speller.profile, usable=True)


def today(paradigm, text, change=lambda table: table, *, refresh=60.0, profile=None, wearer=USUAL, strength=1.5):
    """A session with yesterday's profile, in which each response has been through ``change``."""
    wearer = replace(wearer, **{name: change(getattr(wearer, name)) for name in ("brighter", "darker", "noticed")})
    settings, profile = Settings(paradigm=paradigm, seed=2, language_model=False), profile or yesterday(paradigm)
    return Simulation(
        settings, text=text, strength=strength, wearer=wearer, profile=profile, screen=VirtualScreen(refresh)
    )


def later(seconds):
    return lambda table: np.roll(table, round(seconds * USUAL.table_rate), axis=1)


def top_up_trials(simulation, keyboard, seconds):
    """Type for so long, and give the notices and the number of cued trials."""
    notices, cued = set(), set()

    def tap(incoming, markers):
        if keyboard.notice:
            notices.add(keyboard.notice.text)
        if keyboard.showing and keyboard.showing.lesson:
            cued.add(keyboard.showing.trial.number)

    simulation.type(keyboard, [tap], quit_after=seconds)
    return " ".join(notices), len(cued)


@pytest.mark.parametrize(
    ("paradigm", "seconds"),
    [
        ("cvep", 0.02),
        ("cvep", 0.033),
        ("cvep", -0.03),
        ("cvep", 0.067),
        ("rvep", 0.03),
        ("ssvep", 0.03),
        ("hybrid", 0.04),
    ],
)
def test_another_latency_is_found_and_never_becomes_another_key(paradigm, seconds, tmp_path):
    simulation = today(paradigm, "late day", later(seconds))
    simulation.engine.record(tmp_path / "s.ov")
    assert typed(simulation) == "late day"
    assert len(simulation.engine.selections) == 8 and simulation.screen.now < 40
    replay = replay_ours(read_recording(tmp_path / "s.ov"), yesterday(paradigm))
    assert replay["decisions"] == [vars(each) for each in simulation.engine.selections]


def test_a_response_of_under_half_the_size_is_not_taken_for_nobody_looking():
    simulation = today("cvep", "weak", lambda table: 0.42 * table)
    assert typed(simulation) == "weak" and simulation.screen.now < 25


def test_shifted_codes_wait_until_the_latency_is_known():
    codes = []

    def tap(keyboard, incoming, markers):
        if keyboard.flicker:
            codes.append(keyboard.showing.pattern.codes)

    assert typed(today("cvep", "abcd"), [tap]) == "abcd"
    assert list(dict.fromkeys(codes)) == ["gold", "m-sequence"]


def test_a_trial_with_nobody_looking_rules_out_no_latency():
    latency = Latency(128, known=False)
    lags = latency.lags.tolist()
    latency.update(np.zeros(len(lags)), labelled=False)
    assert latency.lags.tolist() == lags and not latency.is_narrow
    latency.update(np.where(latency.lags == 4, 20.0, 0.0), labelled=True)
    assert latency.lags.tolist() == [3, 4, 5] and latency.is_narrow


@pytest.mark.parametrize("paradigm", ["rvep", "p300"])
def test_a_response_that_has_changed_altogether_gets_a_top_up_with_its_reason(paradigm, tmp_path):
    simulation = today(paradigm, "new", lambda table: -np.roll(table, 5, axis=0), strength=2.5)
    keyboard = Keyboard(60.0)
    simulation.engine.record(tmp_path / "s.ov")
    notices, cued = top_up_trials(simulation, keyboard, 150)
    simulation.engine.writer.close()
    assert "may sit differently" in notices and 3 <= cued <= 6
    assert keyboard.composer.text == "new"
    assert replay_ours(read_recording(tmp_path / "s.ov"), yesterday(paradigm))["typed"] == "new"


def test_a_top_up_that_nobody_watched_leaves_the_profile_as_it_was():
    simulation, keyboard = today("rvep", "away", strength=0.0), Keyboard(60.0)
    assert top_up_trials(simulation, keyboard, 75)[1] and keyboard.composer.resting
    assert simulation.speller.profile.identity == yesterday("rvep").identity
    assert simulation.speller.grown_profile is None
    assert simulation.speller.overall_diagnosis.cause == "profile"


def test_a_top_up_can_be_asked_for():
    simulation, keyboard = today("rvep", None), Keyboard(60.0)
    simulation.speller.type()
    run_for(simulation, keyboard, 5, lambda: keyboard.phase is Phase.FLICKER)
    keyboard.ask_for_top_up()
    run_for(simulation, keyboard, 50, lambda: keyboard.notice and "done" in keyboard.notice.title)
    assert len(simulation.speller.profile.courses["code"].trials) == len(yesterday("rvep").courses["code"].trials) + 6


@pytest.mark.parametrize(
    ("paradigm", "before", "after"), [("rvep", 144.0, 60.0), ("cvep", 60.0, 144.0), ("hybrid", 144.0, 60.0)]
)
def test_another_refresh_rate_costs_no_calibration(paradigm, before, after):
    simulation = today(paradigm, "battery", refresh=after, profile=yesterday(paradigm, before))
    assert typed(simulation) == "battery" and simulation.screen.now < 35


def test_a_lost_sensor_costs_no_calibration_and_the_profile_keeps_it():
    kept = [row for row, name in enumerate(EPOC_CHANNELS) if name != "O1"][::-1]
    wearer = replace(USUAL, channels=tuple(EPOC_CHANNELS[row] for row in kept))
    simulation = today("rvep", "one sensor short", lambda table: table[kept], wearer=wearer)
    assert typed(simulation) == "one sensor short"
    assert simulation.speller.grown_profile is None
    with pytest.raises(ValueError, match="channels"):
        Speller(128, [*EPOC_CHANNELS[1:], "Cz"], profile=yesterday("rvep"))


def test_a_good_sitting_adds_to_the_profile_and_a_short_one_does_not():
    good, short = today("rvep", "a good long sitting"), today("rvep", "short")
    assert typed(good) and typed(short)
    grown = good.speller.grown_profile
    assert grown.ancestors == (yesterday("rvep").identity,)
    assert len(grown.courses["code"].trials) == len(yesterday("rvep").courses["code"].trials) + 19
    assert short.speller.grown_profile is None


def test_a_decoder_that_was_only_tried_does_not_change_the_profile():
    settings = Settings(paradigm="rvep", seed=2, language_model=False, decoder="ridge")
    simulation = Simulation(settings, text="a good long sitting", strength=3.0, wearer=USUAL, profile=yesterday("rvep"))
    assert typed(simulation) == "a good long sitting"
    assert simulation.speller.grown_profile is None


def test_a_sensor_that_settles_early_in_the_calibration_does_not_spoil_it():
    trials = yesterday("rvep").courses["code"].trials
    loud = [replace(each, eeg=each.eeg * np.where(np.arange(14) == 6, 30, 1)[:, None]) for each in trials]
    assert without_outliers(loud[:3] + trials[3:]) == trials[3:]
    assert len(without_outliers(trials[:7] + loud[7:])) == len(trials)  # what is usual lately must be learned
