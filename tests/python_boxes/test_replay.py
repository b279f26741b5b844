"""What a student sees after a session: the right profile, and a score."""

import re
import shutil

import pytest
from simulating import calibrated, run_for, typed

from eeg_io import read_recording
from eeg_io.stream import Block
from keyboard_ui.keyboard import Keyboard
from openvibe_scenarios.generator.boxes import SCRIPTS
from python_boxes.host import run_box
from python_boxes.score import ReplayScore
from speller import Settings
from speller.decoding.session import Selection
from speller.settings import make_setup
from stimulations.codes import Marker
from stimulations.layouts.editing import Change
from stimulations.protocol.messages import Offer, Outcome, Trial

TYPED = r"Score against what was typed: (\d+) right, (\d+) wrong"
CUED = r"Score against the cues \(code, cross-validated\): (\d+) right, (\d+) wrong, [\d.]+ s each"


def counts(pattern, log):
    return tuple(map(int, re.search(pattern, log).groups()))


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    """A folder with the simulated person's profile, and a later sitting in which they typed with it."""
    folder = tmp_path_factory.mktemp("session")
    simulation = calibrated("cvep", "hi", strength=3, record=folder / "whole.ov", decoder="template-cca")
    simulation.speller.profile.save(folder / "simulated.vepkey")
    assert typed(simulation) == "hi"
    return folder


@pytest.mark.parametrize("scenario", ["cvep/cvep-4-replay", "methods/cca-steps-replay"])
def test_a_replay_takes_the_simulated_persons_profile_and_ends_with_a_score(player, session, scenario):
    name = scenario.removesuffix("-replay").removesuffix("-4")
    shutil.copy(session / "whole.ov", player.folder / f"{name}-latest-session.ov")
    shutil.copy(session / "simulated.vepkey", player.folder / f"{name}-simulated.vepkey")
    status, log = player.play(f"{scenario}.xml")
    assert status == 0, log
    assert re.search(r"Replaying with the profile .*-simulated.vepkey", log)
    assert "There is no profile" not in log
    assert counts(TYPED, log) == (2, 0)
    assert sum(counts(CUED, log)) == 12


def test_an_edit_that_spoils_the_method_shows_in_the_score(session, written_scenarios, tmp_path, capsys):
    script = shutil.copytree(written_scenarios / "boxes", tmp_path / "boxes") / "cca_steps.py"
    scores = []
    for band in ("low=2, high=40", "low=55, high=60"):
        script.write_text((SCRIPTS / script.name).read_text("utf-8").replace("low=2, high=40", band), "utf-8")
        run_box(script, read_recording(session / "whole.ov"), samples=8, clock=0)
        log = capsys.readouterr().out
        scores.append((counts(CUED, log)[0], counts(TYPED, log)[0]))
    assert scores[0] == (12, 2)
    assert scores[1][0] < 6 and scores[1][1] < 2


def test_a_key_that_was_taken_back_counts_only_against_a_replay_that_repeats_it():
    setup = make_setup(Settings(paradigm="cvep"), None)
    recorded = [(3, Change("a")), (4, Change("b")), (9, Change(taken_back=(1,))), (5, Change("c"))]

    def score(*answers):
        replay = ReplayScore(128, ("O1",))
        messages = [(0.0, setup)]
        for number, (option, change) in enumerate(recorded):
            messages += [(10.0 * number, Trial(number, 0)), (10.0 * number + 5, Outcome(number, option, change=change))]
        markers = [Marker(time, code) for time, message in messages for code in message.codes()]
        replay.add(Block(None, markers), [Selection("", key, 1.0, 2.0, time) for time, key in answers])
        return replay.lines("")

    line = "Score against what was typed: {}, 2.0 s each."
    assert score((5, 3), (15, 4), (25, 9), (35, 5)) == [line.format("3 right, 1 wrong")]
    assert score((5, 3), (15, 5), (25, 9), (35, 5)) == [line.format("3 right, 0 wrong")]
    assert score((2, 7), (5, 3), (35, 5), (50, 5)) == [line.format("1 right, 2 wrong, 1 unanswered")]


@pytest.mark.parametrize(("option", "name"), [(0, "call"), (1, "pause")])
def test_a_key_that_only_a_rest_has_takes_nothing_back(option, name):
    setup = make_setup(Settings(paradigm="cvep", layout="yes-no"), None)
    rest = Trial(1, 0, Offer(resting=True, can_call=True))
    messages = [(0, setup), (0, Trial(0, 0)), (5, Outcome(0, 1)), (10, rest), (15, Outcome(1, option))]
    markers = [Marker(time, code) for time, message in messages for code in message.codes()]
    replay = ReplayScore(128, ("O1",))
    replay.add(Block(None, markers), [Selection("no", 1, 1.0, 2.0, 5), Selection(name, None, 1.0, 2.0, 15)])
    assert replay.lines("") == ["Score against what was typed: 2 right, 0 wrong, 2.0 s each."]


@pytest.mark.parametrize(("script", "paradigm"), [("cca_steps", "cvep"), ("ridge_steps", "rvep")])
def test_a_steps_script_types_nothing_while_nobody_looks(tmp_path, capsys, script, paradigm):
    simulation = calibrated(paradigm, strength=1, record=tmp_path / "idle.ov", changes=["rest_after=600"])
    simulation.speller.type()
    run_for(simulation, Keyboard(60.0), 60)
    simulation.engine.writer.close()
    run_box(SCRIPTS / f"{script}.py", read_recording(tmp_path / "idle.ov"), samples=32, clock=0)
    assert "The recording has ended after 0 selections" in capsys.readouterr().out
