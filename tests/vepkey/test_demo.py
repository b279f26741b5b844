import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path
from unittest.mock import Mock

import pytest
from simulating import no_verdict
from wearer_files import write_wearer

from eeg_io import read_recording
from eeg_io.openvibe.ov_writer import OvWriter

HELLO = ("--headless", "--text", "hello world", "--seed", 1)


@pytest.mark.parametrize(
    ("paradigm", "decoder"),
    [
        *((name, "default") for name in ("hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp")),
        ("rvep", "ridge"),
        ("cvep", "paper"),
    ],
)
def test_the_demo_types_and_its_recording_replays_alike(vepkey, paradigm, decoder):
    demo = vepkey.json("demo", paradigm, *HELLO, "--decoder", decoder)
    assert demo["typed"] == "hello world"
    assert demo["simulated"] and demo["seconds"] > 5
    replay = vepkey.json("replay", demo["recording"])
    assert all(replay[part] == demo[part] for part in ("typed", "selections", "decisions"))


@pytest.mark.parametrize(
    ("paradigm", "preset", "text", "share"),
    [
        ("hybrid", "paper", "hi", 1),
        ("rvep", "paper", "a 5", 0.1),
        ("hcvep", "default", "nne accelerate on/off", 0.5),
        ("hcvep", "paper", "sw menu", 0.3),
        ("rsvp", "paper", "no", 0.15),
        ("switch", "default", "yes no", 0.5),
        ("switch", "paper", "no yes", 0.5),
        ("switch", "flashes", "no yes", 0.5),
        ("switch", "imagery", "yes no", 0.5),
    ],
)
def test_each_preset_types(vepkey, paradigm, preset, text, share):
    options = "--preset", preset, "--text", text, "--calibration", share, "--strength", 2, "--seed", 1
    with no_verdict():
        assert vepkey.json("demo", paradigm, "--headless", *options)["typed"] == text


def test_triage_ranks_all_targets_in_the_top_tenth(vepkey, tmp_path):
    options = "--seed", 1, "--strength", 2, "--calibration", 0.4, "--ranking", tmp_path
    demo = vepkey.json("demo", "triage", "--headless", *options)
    assert len(demo["ranking"]) == 80
    assert sum("target" in name for name in demo["ranking"][:8]) == 4
    assert vepkey.json("replay", demo["recording"])["ranking"] == demo["ranking"]
    assert (tmp_path / "ranking.csv").exists()


@pytest.mark.parametrize("paradigm", ["hybrid", "rvep"])
def test_at_strength_zero_nothing_right_is_typed(vepkey, paradigm):
    demo = vepkey.json("demo", paradigm, "--headless", "--text", "t", "--seed", 1, "--strength", 0)
    assert demo["typed"] == ""
    assert not demo["calibration"]["usable"]


def test_with_no_display_the_demo_runs_headless_and_says_so(vepkey, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    assert vepkey.json("demo", "switch", "--calibration", 0.5, "--strength", 2, "--seed", 1)["typed"] == "no yes"
    assert "no display" in vepkey.err


def test_the_pads_commands_reach_a_serial_port(vepkey):
    pty = pytest.importorskip("pty")
    robot, port = pty.openpty()
    options = "--text", "menu", "--calibration", 0.4, "--strength", 3, "--seed", 1
    vepkey("demo", "hcvep", "--headless", *options, "--command-port", os.ttyname(port))
    assert os.read(robot, 100) == b"group 2\nkey menu\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["telepathy"], "choose from hybrid, p300"),
        (["--text", "naïve"], "cannot type 'ï'"),
        (["--preset", "fast"], "choose from default, paper"),
        (["--decoder", "ridge"], "hybrid has no decoder 'ridge'"),
        (["--layout", "dvorak"], "no layout 'dvorak'"),
        (["--set", "frequencies=7,14"], "collides"),
        (["--strength", "-1"], "strength must be between"),
        (["--person", "nobody.npz"], "no person file at nobody.npz"),
        (["--person", __file__], "not a usable person file"),
        (["--quit-after", "0"], "above 0"),
        (["--seed", "-1"], "seed must be between"),
        (["--refresh", "25"], "cannot show 14.3 Hz"),
        (["hcvep", "--layout", "qwerty"], "four rows of four"),
        (["rvep", "--calibration", "0.05", "--set", "bit_rate=1"], "bit_rate must be between"),
        (["p300", "--no-calibrated"], "calibrate first"),
    ],
)
def test_bad_input_gets_one_message(vepkey, arguments, message):
    assert message in vepkey.refuses("demo", "--headless", *arguments)


def test_a_recording_is_never_overwritten(vepkey, tmp_path):
    (path := tmp_path / "mine.ov").write_text("precious")
    assert "never overwritten" in vepkey.refuses("demo", "--headless", "--record", path)
    assert path.read_text() == "precious"


def test_two_demos_started_in_the_same_second_get_different_recordings(vepkey, monkeypatch):
    options = "demo", "rvep", "--headless", "--no-calibrated", "--no-language-model", "--quit-after", 1
    second, create, recordings = datetime.now(), OvWriter.__init__, []

    def let_the_other_demo_go_first(*arguments, **keywords):
        monkeypatch.setattr(OvWriter, "__init__", create)
        recordings.append(vepkey.json(*options)["recording"])
        create(*arguments, **keywords)

    monkeypatch.setattr("vepkey_utils.folders.datetime", Mock(now=lambda: second))
    monkeypatch.setattr(OvWriter, "__init__", let_the_other_demo_go_first)
    recordings.append(vepkey.json(*options)["recording"])
    assert recordings[1] == recordings[0].replace(".ov", "-2.ov")
    assert all(read_recording(path).markers for path in recordings)


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("vepkey.cli", {"numpy", "scipy", "sklearn", "pygame", "mne"}),
        ("vepkey.sessions.frontend", {"speller", "sklearn", "mne"}),
    ],
    ids=["help", "keyboard"],
)
def test_the_help_and_the_keyboard_alone_import_nothing_heavy(module, heavy):
    script = f"import sys, {module}; print({heavy} & set(sys.modules))"
    run = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.stdout == "set()\n"


def test_a_wearer_is_measured_for_a_set_time_and_their_profile_serves_again(vepkey, tmp_path):
    person = "--person", write_wearer(tmp_path / "wearer.npz"), "--headless", "--seed", 1, "--no-language-model"
    options = "demo", "rvep", *person, "--text", "abcdefghijklmnopqrstuvwxyz", "--quit-after", 20
    first = vepkey.json(*options, "--calibration", 0.5, "--save-profile", tmp_path / "me.vepkey")
    assert first["seconds"] == pytest.approx(20, abs=0.02) and 60 < first["calibration_seconds"] < 70
    assert first["typed"].startswith("abcde")
    again = vepkey.json(*options, "--profile", tmp_path / "me.vepkey")
    assert again["typed"].startswith("abcde") and (again["calibration_seconds"], again["calibration"]) == (0, None)
    assert vepkey.json("replay", again["recording"], "--profile", tmp_path / "me.vepkey")["typed"] == again["typed"]
    assert vepkey.json(*options, "--profile", tmp_path / "me.vepkey", "--strength", 0)["typed"] == ""
    assert "paradigm" in vepkey.refuses("demo", "p300", *person, "--profile", tmp_path / "me.vepkey")
    assert "its own sampling rate" in vepkey.refuses("simulate", *person[:2], "--fs", 256)


def test_a_profile_that_cannot_be_saved_exits_with_2(vepkey, tmp_path, monkeypatch):
    monkeypatch.setattr("speller.Profile.save", Mock(side_effect=OSError("the disk is full")))
    options = "--headless", "--text", "a", "--seed", 1, "--calibration", 0.15, "--no-language-model", "--quit-after", 1
    assert "the disk is full" in vepkey.refuses("demo", "rvep", *options, "--save-profile", tmp_path / "me.vepkey")
