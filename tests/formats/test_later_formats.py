"""Version 3 of markers and profiles, person files, and what today's keyboard makes of earlier profiles."""

from dataclasses import replace
from pathlib import Path

import pytest
from simulating import no_verdict, typed

from eeg_io import read_recording
from eeg_io.simulated.wearer import built_in_wearer, read_wearer
from speller import Profile, Settings
from stimulations.paradigms import PARADIGMS
from stimulations.paradigms.adjusting import adjusted
from stimulations.paradigms.migration import migrated
from stimulations.patterns import Sines
from vepkey.sessions.replaying import copy_score_of, replay_ours
from vepkey.sessions.simulation import Simulation

HERE = Path(__file__).parent


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_recording_tells_what_was_typed_at_the_time_and_replays_to_the_same(version):
    replay = replay_ours(read_recording(HERE / f"session-{version}.ov"), None)
    assert replay["recorded"] == replay["typed"] == "hi"


def test_a_recording_keeps_the_layout_and_the_text_of_its_release():
    """That release's yes was typed as well as spoken, and its Turkish "iyi" began with the wrong capital."""
    replay = replay_ours(read_recording(HERE / "session-2-conversation.ov"), None)
    assert replay["selections"] == [*"iyi", "yes", "page symbols", "2"]
    assert (replay["recorded"], replay["typed"]) == ("Iyi yes 2", "İyi yes 2")


def test_a_recording_of_copy_spelling_keeps_its_result():
    copy = copy_score_of(read_recording(HERE / "session-3-copy.ov")).result()
    assert copy["lines"] == [{"given": "no", "typed": "_o"}, {"given": "Ok", "typed": "Ok"}]
    assert [copy[name] for name in ("right", "selections", "characters", "seconds", "keys")] == [4, 5, 3, 9.567, 51]


def test_a_profile_of_version_3():
    profile = Profile.load(HERE / "profile-3.vepkey")
    flicker, flashes = profile.courses["ssvep"].trials, profile.courses["flash"].trials
    assert {len(trial.light) for trial in flicker} == {7} and flicker[0].arrival == 0 < flicker[-1].arrival
    assert all(trial.under_flicker for trial in flashes)
    assert profile.setup.paradigm.learned == ("pace", "pause", "threshold", "reading")


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_profile_types_on_todays_hybrid_with_no_new_calibration(version):
    profile = Profile.load(HERE / f"profile-{version}.vepkey")
    wearer = built_in_wearer(128, profile.channels, None)
    simulation = Simulation(Settings(seed=1), text="hi", strength=3, profile=profile, wearer=wearer)
    assert simulation.setup.paradigm.stages == PARADIGMS["hybrid"].stages
    with no_verdict():
        assert typed(simulation).strip() == "hi"
    assert simulation.calibration_seconds == 0


def test_what_the_owner_of_a_profile_of_version_2_had_set_stays_fixed():
    today, own = PARADIGMS["hybrid"], (7.0, 8.3, 9.1, 11.0, 11.9, 12.9, 15.1)
    regions, keys = today.stages
    stored = replace(today, stages=(replace(regions, pattern=Sines(own)), keys), pause=2.0, learned=None)
    assert migrated(stored) == adjusted(today, ["pause=2", f"frequencies={','.join(map(str, own))}"])


def test_person_files():
    first, second = (read_wearer(HERE / f"person-{version}.npz") for version in (1, 2))
    assert (first.channels, first.pace, first.recovery) == (("O1", "O2"), None, None)
    assert (second.channels, second.pace, second.recovery) == (("O1", "O2"), 1.5, 0.3)
