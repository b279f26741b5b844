"""Copy-spelling by the commands and the box, with the simulated person."""

from dataclasses import replace

import numpy as np
import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from openvibe_scenarios.generator.boxes import SCRIPTS
from python_boxes.host.recording import run_box
from speller import Profile, Speller
from stimulations.codes import Marker, split
from stimulations.protocol.events import session_events
from stimulations.protocol.messages import CopyTask, Outcome, Setup
from stimulations.protocol.reader import MessageReader

QUICK = "--headless", "--seed", 1, "--calibration", 0.5
HASTY = """
from speller.selection import SelectionRule
class Hasty(SelectionRule):
    def is_sure(self, posterior, log_likelihood, seconds):
        return True
"""


@pytest.fixture
def words(tmp_path):
    (path := tmp_path / "words.txt").write_text("the water\nHi\n", "utf-8")
    return path


def test_a_demo_and_its_replay_agree_and_another_rule_stands_beside_them(vepkey, words, tmp_path):
    live = vepkey.json("demo", "rvep", *QUICK, "--copy", words, "--drop-samples", 0.01)
    copy = live["copy"]
    assert [line["typed"].strip() for line in copy["lines"]] == ["the water", "Hi"] and copy["finished"]
    assert copy["characters"] == 11 and copy["selections"] == len(live["selections"])
    assert copy["seconds"] == pytest.approx(live["seconds"] - 2 * 3, abs=0.5)  # less the time to read each line

    replay = vepkey.json("replay", live["recording"])
    assert replay["copy"] == copy and replay["typed"] == replay["recorded"] == live["typed"]
    assert {name: copy.get(name, 0) for name in replay["copy_replayed"]} == replay["copy_replayed"]

    (rule := tmp_path / "hasty.py").write_text(HASTY)
    hasty = vepkey.json("replay", live["recording"], "--rule", rule)
    assert hasty["copy"] == copy and hasty["copy_replayed"]["selections"] == copy["selections"]
    assert hasty["copy_replayed"]["seconds"] < 0.8 * copy["seconds"]
    assert hasty["copy_replayed"]["accuracy"] < copy["accuracy"] - 0.2
    assert "Wanted" in vepkey("replay", live["recording"]) and "As replayed: " in vepkey.out
    assert vepkey.out.count("characters a minute (simulated).") == 2


def test_the_result_needs_no_profile_and_nothing_is_learned_for_the_next_time(vepkey, words, tmp_path, home):
    saved = tmp_path / "saved.vepkey"
    vepkey("demo", "rvep", *QUICK, "--copy", words, "--quit-after", 1, "--save-profile", saved)
    assert Profile.load(saved).setup.copy is None
    live = vepkey.json("demo", "rvep", *QUICK, "--copy", words, "--no-mend", "--learn", "--profile", saved)
    assert not live["copy"]["mend"] and not (home / "learned.txt").exists()
    assert vepkey.json("replay", live["recording"])["copy"] == live["copy"]
    assert "Nothing is decided afresh" in vepkey.err
    assert "--profile" in vepkey.refuses("replay", live["recording"], "--decoder", "ridge")


@pytest.mark.long
def test_type_ends_after_the_last_line_and_its_replay_agrees(vepkey, tmp_path, home):
    calibrated("rvep", seed=None, strength=1).speller.profile.save(profile := tmp_path / "mine.vepkey")
    (words := tmp_path / "words.txt").write_text("a\nb\n")
    options = "--source", "simulated", "--headless", "--no-language-model", "--profile", profile
    live = vepkey.json("type", "rvep", *options, "--copy", words, "--quit-after", 240)
    assert live["typed"] == "a\nb" and live["copy"]["finished"]
    assert vepkey.json("replay", live["recording"], "--profile", profile)["copy"] == live["copy"]


def test_a_sitting_of_copying_does_not_change_the_profile(words):
    for settings, grows in (({}, True), ({"copy": str(words)}, False)):
        typed(simulation := calibrated("rvep", "the water is", **settings))
        assert (simulation.speller.grown_profile is not None) == grows


def test_the_decisions_do_not_depend_on_the_text_or_the_wanted_keys(words, tmp_path):
    """With no response, a decoder that saw either would be right."""
    path, fixed = tmp_path / "session.ov", ("seconds=1", "pause=0.3")
    simulation = calibrated("rvep", strength=0, record=path, copy=str(words), mend=False, changes=fixed)
    typed(simulation)
    copy = simulation.speller.copy_score.result()
    assert copy["selections"] == 11 and copy["right"] <= 2

    recording, reader, markers = read_recording(path), MessageReader(), []
    for time, code in recording.markers:
        message = reader.feed(code)
        if isinstance(message, Setup) and message.copy:
            message = replace(message, copy=CopyTask(("zzz",), mend=False))
        elif isinstance(message, Outcome):
            message = replace(message, copied=None)
        codes = message.codes() if message else [code] * (split(code)[0] not in (1, 2, 3))
        markers += [Marker(time, each) for each in codes]
    speller = Speller(recording.fs, recording.channels)
    speller.push(recording.eeg, markers)
    assert speller.selections == simulation.engine.selections


@pytest.mark.parametrize(
    ("paradigm", "settings", "text"),
    [("hybrid", {}, "hi"), ("hybrid", {"preset": "paper", "calibration": 0.2}, "h"), ("switch", {}, "no yes")],
)
def test_other_keyboards_copy_too(tmp_path, paradigm, settings, text):
    (path := tmp_path / "words.txt").write_text(text)
    simulation = calibrated(paradigm, strength=4, copy=str(path), **settings)
    typed(simulation)
    copy = simulation.speller.copy_score.result()
    assert simulation.speller.finished and copy["lines"] == [{"given": text, "typed": text}]
    assert copy["accuracy"] == 1 and copy["bits_per_minute"] > 0


def test_the_wanted_key_names_the_targets_among_the_flashes(tmp_path):
    (words := tmp_path / "words.txt").write_text("ok")
    typed(calibrated("p300", strength=3, copy=str(words), record=(path := tmp_path / "session.ov")))
    events = session_events(read_recording(path).markers, {})
    first, second = (event for event in events if event.name.startswith("wanted/"))
    assert (first.name, second.name, first.without_text().name) == ("wanted/key=o", "wanted/key=k", "wanted")
    flashes = [event for event in events if event.name.startswith("flash/") and event.onset >= first.onset]
    targets = np.array([("o" if each.onset < second.onset else "k") in each.keys for each in flashes])
    assert 0 < targets.mean() < 1
    assert [each.name for each in flashes] == [f"flash/{'target' if lit else 'nontarget'}" for lit in targets]


def test_a_replay_box_logs_both_results(words, tmp_path, capsys):
    typed(calibrated("rvep", copy=str(words), record=(path := tmp_path / "session.ov")))
    run_box(SCRIPTS / "rvep.py", read_recording(path), {"Task": "replay"})
    log = capsys.readouterr().out
    assert "as typed: 12 of 12 selections were right" in log and "as replayed: 12 of 12" in log


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--copy", "absent.txt"], "cannot read absent.txt"),
        (["--no-mend"], "--no-mend goes with --copy"),
        (["--copy", "words.txt", "--text", "hi"], "leave out --text"),
        (["triage", "--copy", "words.txt"], "cannot copy a text"),
    ],
)
def test_refusals(vepkey, words, monkeypatch, options, message):
    monkeypatch.chdir(words.parent)
    assert message in vepkey.refuses("demo", "--headless", *options)
