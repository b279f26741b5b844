import json
import os
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from simulating import calibrated, typed

from speller import Profile, Settings, Speller
from speller.settings import make_setup
from vepkey.sessions.simulation import Simulation, VirtualScreen


@pytest.fixture(scope="module")
def profile():
    """It is marked usable, or each session would begin with a verdict."""
    return replace(calibrated("rvep", calibration=0.2).speller.profile, usable=True)


@pytest.fixture(scope="module")
def saved(profile, tmp_path_factory):
    profile.save(path := tmp_path_factory.mktemp("profile") / "me.vepkey")
    return path


def typing_with(profile, text="ok", refresh=60.0, **settings):
    settings = Settings(paradigm="rvep", seed=1, language_model=False, **settings)
    return Simulation(settings, text=text, strength=2.0, screen=VirtualScreen(refresh), profile=profile)


def test_a_profile_comes_back_whole_and_holds_no_pickle(profile, saved):
    loaded = Profile.load(saved)
    assert (loaded.identity, loaded.setup, loaded.channels) == (profile.identity, profile.setup, profile.channels)
    with np.load(saved, allow_pickle=False) as archive:
        assert np.array_equal(archive["code/0/eeg"], profile.courses["code"].trials[0].eeg)
    assert typed(typing_with(loaded)) == "ok"


def test_a_profile_with_no_verdict_gets_one_before_the_typing(profile):
    simulation = typing_with(replace(profile, usable=None))
    assert typed(simulation) == "ok" and simulation.speller.profile.usable


def test_one_calibration_serves_another_layout(profile):
    assert typed(typing_with(profile, "I need help no", layout="phrases")) == "I need help no"


def test_a_mismatch_is_refused_by_name(profile):
    with pytest.raises(ValueError, match=r"sampling rate.*128 Hz.*256 Hz"):
        Speller(256, profile.channels, profile=profile)
    with pytest.raises(ValueError, match=r"channels.*AF3 F7.*here it is O1 O2"):
        Speller(128, ["O1", "O2"], profile=profile)
    with pytest.raises(ValueError, match=r"paradigm.*rvep.*hybrid"):
        Speller(128, profile.channels, Settings(paradigm="hybrid"), profile=profile).type()
    with pytest.raises(ValueError, match=r"refresh rate.*60 Hz.*144 Hz"):
        typed(typing_with(profile, refresh=144.0, decoder="ridge"))
    assert typed(typing_with(profile, refresh=59.94)) == "ok"


@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255), st.booleans())
def test_damage_is_noticed(profile, saved, where, flip, cut):
    content = bytearray(saved.read_bytes())
    position = int(where * len(content))
    content[position] ^= flip
    (path := saved.with_name("damaged.vepkey")).write_bytes(content[:position] if cut else content)
    try:
        assert Profile.load(path).identity == profile.identity  # a date or a spare field of the archive
    except ValueError as error:
        assert "damaged" in str(error)


def test_a_newer_version_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "new.vepkey", "w") as archive:
        archive.writestr("profile.json", json.dumps({"format": "vepkey profile", "version": 4}))
    with pytest.raises(ValueError, match="version 4; upgrade"):
        Profile.load(tmp_path / "new.vepkey")


def test_saving_loses_neither_the_last_profile_nor_another_file(profile, tmp_path, monkeypatch):
    (notes := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ValueError, match="not a vepkey profile"):
        profile.save(notes)
    profile.save(path := tmp_path / "me.vepkey")
    replace(profile, jitter=0.004).save(path)
    assert Profile.load(tmp_path / "me.vepkey.previous").jitter is None

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        profile.save(path)
    assert Profile.load(path).jitter == 0.004
    assert notes.read_text() == "mine"
    assert sorted(each.name for each in tmp_path.iterdir()) == ["me.vepkey", "me.vepkey.previous", "notes.txt"]


def test_a_profile_alone_never_imports_code(profile, tmp_path):
    (plugin := tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    replace(profile, decoders={"code": str(plugin)}).save(tmp_path / "me.vepkey")
    loaded = Profile.load(tmp_path / "me.vepkey")
    with pytest.raises(ValueError, match="name that decoder yourself"):
        make_setup(Settings(paradigm="rvep"), loaded)
    assert typed(typing_with(loaded, decoder="default")) == "ok"
    assert not (tmp_path / "ran").exists()


def test_a_measured_delay_moves_the_stored_trials_and_the_coming_ones_alike(profile):
    corrected = profile.with_timing(8 / 128, 0.002)
    before, after = (each.courses["code"].trials[0].eeg for each in (profile, corrected))
    assert np.array_equal(after[:, :-8], before[:, 8:])
    assert typed(typing_with(corrected, "delay")) == "delay"
    assert make_setup(Settings(paradigm="rvep"), corrected).delay == 8 / 128


def test_typing_with_another_delay_than_the_profiles_keeps_the_two_in_step(profile):
    simulation = typing_with(profile, "delay", delay=4 / 128, changes=["seconds=2"])
    assert typed(simulation) == "delay"
    assert len(simulation.engine.selections) == 5


def test_calibrations_with_different_delays_are_joined_in_step(profile):
    later = profile.with_timing(4 / 128, None)
    trials = profile.joined(later).courses["code"].trials
    assert np.array_equal(trials[0].eeg, trials[len(trials) // 2].eeg)
