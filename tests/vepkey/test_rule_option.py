"""A student's stopping rule reaches the speller from every command and scenario that offers it."""

import shutil
from pathlib import Path
from unittest.mock import Mock
from xml.etree import ElementTree

import pytest

from openvibe_scenarios import write_scenarios
from openvibe_scenarios.generator.folder import write_metaboxes
from python_boxes.host import play_scenario
from stimulations.paradigms import PARADIGMS

RULE = "speller.selection:SelectionRule"


def stop_at(monkeypatch, name):
    monkeypatch.setattr(name, stopped := Mock(side_effect=OSError("far enough")))
    return stopped


@pytest.mark.parametrize("command", ["calibrate", "type"])
def test_a_live_session(vepkey, monkeypatch, command):
    link = stop_at(monkeypatch, "vepkey.sessions.live.WorkerLink")
    vepkey.refuses(command, "--headless", "--rule", RULE)
    assert link.call_args.args[0].settings.rule == RULE


def test_the_demo(vepkey, monkeypatch):
    speller = stop_at(monkeypatch, "vepkey.sessions.simulation.Speller")
    vepkey.refuses("demo", "--headless", "--rule", RULE)
    assert speller.call_args.args[2].rule == RULE


def test_a_replay_unless_its_trials_are_decided_whole(vepkey, monkeypatch, rvep_session):
    speller = stop_at(monkeypatch, "vepkey.sessions.replaying.Speller")
    vepkey.refuses("replay", rvep_session, "--rule", RULE)
    assert speller.call_args.args[2].rule == RULE
    foreign = Path(__file__).parents[2] / "openvibe_scenarios/standalone/simulated-ssvep.gdf"
    assert "decided whole" in vepkey.refuses("replay", foreign, "--frequencies", "13,21,17", "--rule", RULE)


def test_the_scenarios_and_metaboxes_that_type_or_replay(tmp_path, monkeypatch, rvep_session):
    files = write_scenarios(tmp_path).files + write_metaboxes(tmp_path / "tree", 3).files
    offering = {path.stem for path in files if b"<Name>Stopping rule<" in path.read_bytes()}
    forms = "{}-3-online", "{}-4-replay", "{}-one-play", "vepkey-{}-speller"
    assert offering == {form.format(name) for name in PARADIGMS for form in forms}

    tree = ElementTree.parse(scenario := tmp_path / "rvep/rvep-4-replay.xml")
    tree.find(".//Setting[Name='Stopping rule']/Value").text = RULE
    tree.write(scenario, "utf-8")
    shutil.copy(rvep_session, tmp_path / "rvep/rvep-latest-session.ov")
    speller = stop_at(monkeypatch, "python_boxes.speller_box.Speller")
    with pytest.raises(Exception, match="far enough"):
        play_scenario(scenario, fast=True)
    assert speller.call_args.args[2].rule == RULE
