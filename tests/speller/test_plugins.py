"""A student's scikit-learn classifier types in every family, live and in a replay, and not while nobody looks."""

from dataclasses import replace

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from keyboard_ui.keyboard import Keyboard
from speller import Settings
from vepkey.experiments import labelled_trials
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation

PLUGIN = "sklearn.linear_model:LogisticRegression"


@pytest.fixture(scope="module")
def sessions(tmp_path_factory):
    """For a paradigm, a recording in which the default decoder calibrated and typed "hi", and its calibration."""
    made = {}

    def session(paradigm):
        if paradigm not in made:
            path = tmp_path_factory.mktemp(paradigm) / "session.ov"
            assert typed(calibrated(paradigm, "hi", strength=1.5, record=path, changes=["pause=1", "pace=0"])) == "hi"
            recording = read_recording(path)
            made[paradigm] = recording, replace(labelled_trials(recording), usable=True)
        return made[paradigm]

    return session


def with_decoder(profile, name):
    return replace(profile, decoders=dict.fromkeys(profile.decoders, name))


@pytest.mark.parametrize("paradigm", ["rvep", "ssvep", "p300"])
def test_it_types_in_a_replay_of_the_default_decoders_trials(sessions, paradigm):
    recording, profile = sessions(paradigm)
    replay = replay_ours(recording, with_decoder(profile, PLUGIN), PLUGIN)
    assert len(replay["decisions"]) == 2 and replay["why_nothing"] is None
    # Where the default decoder ended a trial sooner, this one may only be guessing.
    sure = [
        (each["name"], key) for each, key in zip(replay["decisions"], "hi", strict=True) if each["probability"] > 0.8
    ]
    assert sure and all(name == key for name, key in sure)
    assert all(each["cut_short"] or each["probability"] >= 0.95 for each in replay["decisions"])


@pytest.mark.parametrize("paradigm", ["rvep", "ssvep", "p300"])
def test_it_types_live_and_not_while_nobody_looks(sessions, paradigm):
    _, profile = sessions(paradigm)
    settings = Settings(paradigm=paradigm, decoder=PLUGIN, seed=2, language_model=False, changes=["rest_after=0"])
    assert typed(Simulation(settings, text="ok", strength=1.5, profile=profile)) == "ok"
    idle = Simulation(settings, strength=0.0, profile=profile)
    idle.type(Keyboard(60.0), quit_after=60)
    assert idle.engine.selections == []


def test_only_a_slower_decoder_is_cut_short(sessions):
    recording, _ = sessions("rvep")
    assert [each["cut_short"] for each in replay_ours(recording, None)["decisions"]] == [False, False]
    assert any(each["cut_short"] for each in replay_ours(recording, None, "ridge")["decisions"])


def test_a_replay_uses_the_profiles_decoder_and_imports_none_unasked(sessions):
    recording, profile = sessions("rvep")
    ridge, default = (replay_ours(recording, profile, name) for name in ("ridge", "default"))
    assert replay_ours(recording, with_decoder(profile, "ridge")) == ridge != default
    assert replay_ours(recording, with_decoder(profile, PLUGIN), "default") == default
    with pytest.raises(ValueError, match="LogisticRegression, and a file alone never imports code"):
        replay_ours(recording, with_decoder(profile, PLUGIN))


def test_a_replay_that_selects_nothing_says_why(sessions, tmp_path):
    idle = calibrated("rvep", calibration=0.2, strength=0.0, record=tmp_path / "idle.ov")
    idle.type(Keyboard(60.0), quit_after=25)
    idle.engine.writer.close()
    assert "session selected none either" in replay_ours(read_recording(tmp_path / "idle.ov"), None)["why_nothing"]

    recording, _ = sessions("rvep")
    of_nobody = replay_ours(recording, labelled_trials(read_recording(tmp_path / "idle.ov")), PLUGIN)
    assert of_nobody["selections"] == [] and "the time that the recorded trials lasted" in of_nobody["why_nothing"]

    calibrated("rvep", calibration=0.2, record=tmp_path / "cued.ov").engine.writer.close()
    assert "no whole trial of typing" in replay_ours(read_recording(tmp_path / "cued.ov"), None)["why_nothing"]
