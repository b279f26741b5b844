"""What the pad's and the rVEP's boxes add to the speller, on recordings of the simulated person."""

import json
import os
import select
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from eeg_io import read_recording
from openvibe_scenarios.generator.parts import SCRIPTS
from python_boxes.host import run_box
from speller import Profile
from speller.calibration.training import fit
from speller.decoding.filtering import HighPass
from stimulations.codes import Field


def record(paradigm, text, path):
    options = ["--text", text, "--strength", "4", "--seed", "1", "--calibration", "0.25", "--no-language-model"]
    command = [sys.executable, "-m", "vepkey", "demo", paradigm, "--headless", "--json", "--record", path, *options]
    done = subprocess.run(command, capture_output=True, check=True, cwd=Path(__file__).parents[2])
    assert json.loads(done.stdout)["typed"]
    return read_recording(path)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_the_pad_tells_the_group_early_and_then_the_command(tmp_path):
    recording = record("hcvep", "menu", tmp_path / "pad.ov")
    robot, port = os.openpty()
    output = run_box(
        SCRIPTS / "hcvep.py", recording, {"Serial port": os.ttyname(port)}, outputs=["Stimulations"] * 3, clock=0
    )
    heard = b""
    while (
        heard.count(b"\n") < 2 and select.select([robot], [], [], 10)[0]
    ):  # a terminal passes bytes on in its own time
        heard += os.read(robot, 100)
    assert heard == b"group 2\nkey menu\n"
    os.close(robot)
    os.close(port)
    group, key = (each for each in output.stimulations if 0x8100 <= each.code <= 0x81FF)
    assert (group.code, key.code) == (0x8102, 0x8107)
    assert key.time - group.time > 0.6
    assert Field.KEY.code(6) in [code for _, code in output.stimulations]


def test_the_streamed_bit_prediction_is_that_of_the_whole_signal(tmp_path):
    recording = record("rvep", "e", tmp_path / "rvep.ov")
    profile = {"Profile": str(tmp_path / "rvep.vepkey")}
    run_box(SCRIPTS / "rvep.py", recording, {"Task": "train", **profile}, samples=32, clock=0)
    settings = {"Output bit prediction": "true", **profile}
    output = run_box(SCRIPTS / "rvep.py", recording, settings, outputs=["Stimulations", "Signal"], samples=32, clock=0)
    streamed = np.hstack(output.matrices)[0, 32:]  # it lags by 250 ms
    ridge = fit(Profile.load(profile["Profile"]).courses["code"], "ridge")
    (whole,) = ridge.bit_prediction([HighPass(128)(recording.eeg)])
    assert len(streamed) > 128 * 20
    assert streamed == pytest.approx(whole[: len(streamed)])
