import json
import os
import shutil
from pathlib import Path
from unittest.mock import Mock

import pytest

from vepkey.preferences import Electrodes, Preferences, SettingsFile
from vepkey.sessions import worker

SAMPLE = Path(__file__).parents[1] / "formats" / "settings-1.json"


def test_the_sample_of_version_1(home):
    home.mkdir()
    shutil.copy(SAMPLE, home / "settings.json")
    cyton = "brainflow:cyton:COM3"
    assert SettingsFile.load().current == Preferences(
        "Zoë", cyton, "p300", language="de", contrast=0.5, electrodes=(Electrodes(cyton, "O1=1,O2=2"),)
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_reads_the_same_however_it_was_saved(home, encoding):
    home.mkdir()
    (home / "settings.json").write_bytes(SAMPLE.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert SettingsFile.load().current.name == "Zoë"


def test_other_commands_take_the_choices_as_defaults_and_options_win(vepkey):
    vepkey("settings", "--source", "simulated", "--paradigm", "RSVP")
    assert "rsvp.vepkey" in vepkey.refuses("profiles") and "p300.vepkey" in vepkey.refuses("profiles", "p300")
    assert vepkey.json("check", "--seconds", "1")["usable"]


def test_electrodes_are_named_once_for_each_source(vepkey, monkeypatch):
    vepkey("settings", "--source", "brainflow:synthetic", "--channels", "O1=1,O2=2")
    vepkey("settings", "--source", "cykit")
    monkeypatch.setattr(worker, "open_source", opened := Mock(side_effect=OSError("unplugged")))
    for spec, given in (("brainflow:synthetic", ""), ("brainflow:synthetic", "Oz=3"), ("cykit", "")):
        vepkey.refuses("check", "--source", spec, "--channels", given)
    assert [call.kwargs["channels"] for call in opened.mock_calls] == ["O1=1,O2=2", "Oz=3", None]


@pytest.mark.parametrize("command", ["calibrate", "type"])
def test_the_spellers_process_is_told_the_person_and_their_electrodes(vepkey, home, monkeypatch, command):
    vepkey("--user", "Ana", "settings", "--source", "cykit", "--channels", "O1=1,O2=2")
    monkeypatch.setattr("vepkey.sessions.live.WorkerLink", link := Mock(side_effect=OSError("enough")))
    vepkey.refuses(command, "--headless")
    (job,) = link.call_args.args
    assert (job.settings.person, job.channels) == ("Ana", "O1=1,O2=2")
    assert job.files.own == home / "people/Ana/profiles/hybrid.vepkey"


def test_one_commands_person_is_not_the_next_ones(vepkey, home):
    assert "Ana" in vepkey.refuses("--user", "Ana", "profiles")
    assert "VEPKEY_USER" not in os.environ
    assert str(home / "profiles") in vepkey.refuses("profiles")


def test_the_environment_can_name_the_person_and_the_option_wins(vepkey, monkeypatch):
    vepkey("--user", "Ana", "settings", "--contrast", "0.5")
    for name in ("Bo", ""):
        monkeypatch.setenv("VEPKEY_USER", name)
        assert vepkey.json("settings")["name"] == name
        assert vepkey.json("--user", "Ana", "settings")["name"] == "Ana"


def test_all_that_a_demo_keeps_is_in_the_persons_folder(vepkey, home):
    options = "--headless", "--no-calibrated", "--learn", "--text", "a. b", "--strength", 3, "--seed", 1
    recording = Path(vepkey.json("--user", "Ana", "demo", "rvep", *options)["recording"])
    assert recording.parent == home / "people/Ana/recordings"
    assert (home / "people/Ana/learned.txt").read_text("utf-8") == "a.\n"
    assert [path.name for path in home.iterdir()] == ["people"]


def test_people_have_their_own_folders_and_the_last_one_is_the_default(vepkey, home):
    vepkey("--user", "Ana", "settings", "--contrast", "0.5")
    assert str(home / "people" / "Ana" / "profiles") in vepkey.refuses("profiles")
    assert vepkey.json("--user", "ana", "settings")["contrast"] == 0.5
    assert vepkey.json("--user", "", "settings")["contrast"] == 1
    assert str(home / "profiles") in vepkey.refuses("--user", "", "profiles")


@pytest.mark.parametrize("name", ["..", "a/b", "a\\b", "NUL", "x" * 41, "a\n"])
def test_a_name_cannot_leave_its_folder(vepkey, name):
    assert "cannot name a person's folder" in vepkey.refuses("--user", name, "settings")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "newer vepkey"),
        ('"contrast": 0.5', '"contrast": 5', "contrast must be between"),
        ('"contrast": 0.5', '"contrast": "low"', "contrast must be of type"),
        ('"person": "Zoë"', '"person": "../x"', "cannot name"),
        ("vepkey-settings", "other", "does not hold"),
        ("]", "", "damaged"),
    ],
)
def test_a_damaged_file_is_reported_and_kept_and_stops_no_other_command(vepkey, home, old, new, message):
    home.mkdir()
    (home / "settings.json").write_text(text := SAMPLE.read_text("utf-8").replace(old, new), "utf-8")
    assert message in vepkey.refuses("settings", "--contrast", "1")
    assert "hybrid.vepkey" in vepkey.refuses("profiles") and message in vepkey.err
    assert (home / "settings.json").read_text("utf-8") == text


def test_nobody_is_lost_with_the_file(home):
    (home / "people" / "Ana").mkdir(parents=True)
    assert SettingsFile.load().names == ["", "Ana"]


def test_a_wrong_value_is_refused_and_changes_nothing(vepkey, home):
    vepkey("settings", "--contrast", "0.5")
    assert "contrast" in vepkey.refuses("settings", "--contrast", "2", "--source", "lsl")
    assert json.loads((home / "settings.json").read_text())["people"][0]["source"] == ""
