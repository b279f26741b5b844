"""Experiments that need no marker to be named: a file for each frequency, and markers that say what they mean."""

import numpy as np
import pytest
from scipy.io import savemat

from eeg_io import Recording
from speller import Profile
from vepkey.experiments import read_epochs

FS = 128


def steady(path, hertz, seconds=20):
    times = np.arange(seconds * FS) / FS
    eeg = np.random.default_rng(hertz).normal(0, 5, (2, len(times))) + 4 * np.sin(2 * np.pi * hertz * times)
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.c_[times, eeg.T], "%.7f", ",", header="time,O1,O2", comments="")
    return path


@pytest.fixture
def files(tmp_path):
    return [steady(tmp_path / name, hertz) for name, hertz in (("a.csv", 10), ("12.csv", 12), ("fast/Run [1].csv", 15))]


def test_each_file_is_one_frequency(vepkey, files, tmp_path):
    assert '"a.csv=12Hz,b.csv=15Hz"' in vepkey.refuses("evaluate", *files)
    options = ("--markers", "A.csv=10Hz,12=12Hz,fast\\*=15Hz", "--seconds", "2")
    found = vepkey.json("evaluate", *files, *options, "--decoder", "fft-svm")
    assert found["trials"] == {"ssvep": 30} and found["decoders"]["fft-svm"]["accuracy"] > 0.9
    vepkey("train", *files, *options, "--profile", tmp_path / "p.vepkey")
    assert [trial.label for trial in Profile.load(tmp_path / "p.vepkey").courses["ssvep"].trials] == [0, 1, 2] * 10
    replayed = vepkey.json("replay", files[2], "--markers", "run [1]=15Hz", "--profile", tmp_path / "p.vepkey")
    assert [(each["name"], each["cued"]) for each in replayed["decisions"]] == [("15 Hz", "15 Hz")] * 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["a.csv=10Hz,12.csv=12Hz"], "Run [1].csv: --markers names neither this file"),
        (["a.csv=10Hz,*=12Hz,b.csv=15Hz"], "names 'b.csv', which the recording lacks"),
        (["a.csv=10Hz,*=12Hz", "--seconds", "30"], "longest stretch has 20 s"),
        (["a.csv=10Hz,*=12Hz", "--seconds", "0"], "at least 0.25"),
    ],
)
def test_a_slip_is_named(vepkey, files, options, message):
    assert message in vepkey.refuses("evaluate", *files, "--markers", *options)


def test_trials_fill_each_stretch_between_gaps():
    recording = Recording(np.random.default_rng(0).normal(0, 5, (2, 6 * FS)), FS, ("O1", "O2"), gaps=[1.0, 2.5])
    epochs = read_epochs(recording, "*=12Hz", seconds=1)
    assert epochs.X.shape == (5, 2, FS) and epochs.frequencies == (12,) and np.isfinite(epochs.X).all()


def test_a_run_of_bci2000s_speller_needs_no_markers(vepkey, tmp_path):
    flashes = np.concatenate([np.random.default_rng(seed).permutation(12) + 1 for seed in range(10)])
    codes = np.pad(np.pad(np.repeat(flashes[:, None], 24, axis=1), ((0, 0), (0, 18))).ravel(), 240)
    targets = np.isin(codes, (3, 8))
    signal = np.random.default_rng(0).normal(0, 5, (len(codes), 3)) + 8 * np.roll(targets, 70)[:, None]
    savemat(tmp_path / "run.mat", {"signal": signal, "StimulusCode": codes, "StimulusType": 1 * targets})
    printed = vepkey("evaluate", tmp_path / "run.mat", "--fs", "240", "--decoder", "default")
    assert "20 targets and 100 others" in printed and "Calibration failed" not in printed
