"""Sessions on the real clock, with the speller in its own process."""

import multiprocessing
import os
import re
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from simulating import calibrated

from eeg_io import read_recording
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from speller import Profile

QUICK = ("--headless", "--set", "pause=0.3", "--quit-after", 240)


@pytest.mark.long
def test_calibrate_checks_the_signal_and_saves_a_profile_that_types(vepkey, home, tmp_path):
    made = vepkey.json("calibrate", "rvep", "--source", "simulated", "--calibration", 0.2, *QUICK)
    assert "nose" in vepkey.err and made["results"]["code"]["trials"] == 5
    assert Profile.load(home / "profiles/rvep-simulated.vepkey").channels[6] == "O1"
    live = vepkey.json("type", "rvep", "--source", "simulated:hi", "--quit-on", "hi", *QUICK)
    assert live["typed"] == "hi"
    assert vepkey.json("replay", live["recording"])["decisions"] == live["decisions"]


@pytest.mark.long
def test_typing_goes_on_after_the_spellers_process_is_killed(vepkey, home):
    calibrated("rvep", strength=1.0, calibration=1.0, seed=None, judged=True).speller.profile.save(
        home / "profiles/rvep.vepkey"
    )

    def kill_after_the_first_letter():
        for _ in range(2400):
            time.sleep(0.1)
            if (home / "text.jsonl").exists() and '"type": "a"' in (home / "text.jsonl").read_text():
                return multiprocessing.active_children()[0].kill()
        return None

    (killer := threading.Thread(target=kill_after_the_first_letter)).start()
    assert vepkey.json("type", "rvep", "--source", "simulated:ab", "--quit-on", "b", *QUICK)["typed"] == "aab"
    killer.join()
    first, second = sorted((home / "recordings").iterdir())
    assert read_recording(first).eeg.shape[1] > 128 < read_recording(second).eeg.shape[1]


def test_calibration_refuses_a_dead_signal(vepkey, tmp_path):
    with OvWriter(tmp_path / "flat.ov", 128, ["O1", "O2"]) as writer:
        writer.write(Block(np.full((2, 256), 4200.0), []))
    assert "--no-check" in vepkey.refuses("calibrate", "--source", tmp_path / "flat.ov", *QUICK)


@pytest.fixture
def acquisition_server():
    """``vepkey simulate`` on free ports, as a ``--source``."""
    options = "--text", "a", "--strength", "3", "--fs", "256", "--limits", "--port", "0", "--tag-port", "0"
    command = [sys.executable, "-m", "vepkey", "simulate", *options]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.PIPE, text=True) as server:
        yield "openvibe:127.0.0.1:" + ":".join(re.findall(r"port (\d+)", server.stderr.readline()))
        server.kill()


def test_it_types_from_an_acquisition_server_and_markers_reach_a_trigger_box(vepkey, acquisition_server):
    pty = pytest.importorskip("pty")
    box, port = pty.openpty()
    options = "--source", acquisition_server, "--quit-on", "a", "--trigger-port", os.ttyname(port)
    assert vepkey.json("type", "rvep", *options, *QUICK)["typed"] == "a"
    assert len(set(os.read(box, 100))) == 2  # the start and the end of a trial


def test_without_vertical_sync_a_live_session_refuses_to_flicker(vepkey, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    assert "vertical sync" in vepkey.refuses("type", "rvep", "--source", "simulated")


@pytest.mark.parametrize("command", ["simulate", "keyboard"])
def test_a_port_in_use_gets_one_message(vepkey, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert str(port) in vepkey.refuses(command, "--port", port, "--tag-port", port)
