"""What the pad's and the rVEP's boxes add to the speller, on recordings of the simulated person."""

import os
import select
from dataclasses import replace

import numpy as np
import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from openvibe_scenarios.generator.boxes import SCRIPTS
from python_boxes.host import run_box
from speller import Profile
from speller.calibration.training import fit
from speller.filtering import HighPass
from stimulations.codes import Field


def record(paradigm, text, path):
    assert typed(calibrated(paradigm, text, strength=4, calibration=0.25, record=path))
    return read_recording(path)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_the_pad_tells_the_group_early_and_then_the_command(tmp_path):
    recording = record("hcvep", "menu", tmp_path / "pad.ov")
    robot, port = os.openpty()
    output = run_box(
        SCRIPTS / "hcvep.py", recording, {"Serial port": os.ttyname(port)}, outputs=["Stimulations"] * 3, clock=0
    )
    received = b""
    # A terminal passes bytes on in its own time.
    while received.count(b"\n") < 2 and select.select([robot], [], [], 10)[0]:
        received += os.read(robot, 100)
    assert received == b"group 2\nkey menu\n"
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

    # One Play loads its profile within the first 160 samples, and has none before a first calibration.
    start = replace(recording, eeg=recording.eeg[:, : 128 * 3], markers=[m for m in recording.markers if m.time < 3])
    for path, predicted in ((profile["Profile"], whole[128 : 128 * 3 - 32]), (str(tmp_path / "none.vepkey"), 0.5)):
        settings |= {"Task": "auto", "Profile": path, "Predict text": "false"}
        output = run_box(SCRIPTS / "rvep.py", start, settings, outputs=["Stimulations", "Signal"], samples=32, clock=0)
        assert np.hstack(output.matrices)[0, 160:] == pytest.approx(predicted)
