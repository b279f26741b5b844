"""Users' own experiments. The recordings that are made here hold sinusoids and bumps in noise."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pytest
from sklearn.model_selection import KFold, cross_val_score

from classifiers import SSVEPDecoder
from eeg_io import Recording
from speller import Profile
from speller.calibration.meanings import Meanings, markers_advice
from stimulations.codes import Field, Marker
from vepkey.experiments import read_epochs

FS = 128
MUSE, MUSE_OPTIONS = "eeg/field/muse_ssvep.csv", ("--seconds", "3", "--channels", "TP9,AF7,AF8,TP10,POz=6")
LABELS = {0x10000: "Stimulus/S  1", 0x10001: "left, fast", 0x10002: "Cue 1", 0x10003: "cue 2"}
MARKERS = [Marker(float(at), code) for at, code in enumerate([1, 2, 3, 0x8101, *LABELS, Field.GAP.code()])]


def write_table(path, eeg, events):
    cells = dict(events)
    rows = (f"{k / FS},{a:.2f},{b:.2f},{cells.get(k, 0)}" for k, (a, b) in enumerate(eeg.T))
    path.write_text("\n".join(["time,O1,O2,marker", *rows]), encoding="utf-8")
    return path


def flicker(path, words, hertz):
    """A trial of 2 s every 3 s."""
    eeg = np.random.default_rng(len(path.name)).normal(0, 5, (2, 3 * FS * (len(words) + 1)))
    events = [(3 * FS * number + FS, word) for number, word in enumerate(words)]
    for onset, word in events:
        eeg[:, onset : onset + 2 * FS] += 4 * np.sin(2 * np.pi * hertz[word] * np.arange(2 * FS) / FS)
    return write_table(path, eeg, events)


def oddball(flashes=100):
    eeg = np.random.default_rng(0).normal(0, 5, (2, FS * (flashes + 2)))
    markers = [Marker(1.0 + number, 1 + (number % 5 == 2)) for number in range(flashes)]
    for time, code in markers:
        eeg[:, round(time * FS) + 30 :][:, :25] += 12 * np.hanning(25) * (code == 2)
    return Recording(eeg, FS, ("O1", "O2"), markers)


def test_a_real_muse_recording_decodes(vepkey, shared):
    assert "2 x 18, 1 x 14" in vepkey.refuses("evaluate", shared / MUSE)
    found = vepkey.json("evaluate", shared / MUSE, "--markers", "1=30Hz,2=20Hz", *MUSE_OPTIONS, "--decoder", "default")
    assert found["trials"] == {"ssvep": 32} and found["decoders"]["default"]["accuracy"] >= 0.9
    epochs = read_epochs(shared / MUSE, "1=30Hz,2=20Hz", seconds=3, channels=MUSE_OPTIONS[-1])
    assert epochs.X.shape == (32, 5, 768) and epochs.frequencies == (20, 30) and epochs.y.sum() == 14
    scores = cross_val_score(SSVEPDecoder(epochs.frequencies, epochs.fs), epochs.X, epochs.y, cv=KFold(5))
    assert scores.mean() >= 0.9


def test_words_and_rest_are_evaluated_trained_and_replayed(vepkey, tmp_path, home):
    hertz = {"fast": 15, "slow one": 10, "pause": 0}
    file = flicker(tmp_path / "a.csv", [*hertz] * 8, hertz)
    options = (file, "--markers", "FAST=15Hz, slow one=10, pause=rest", "--seconds", "2")
    figures = vepkey.json("evaluate", *options, "--decoder", "default")["families"]["ssvep"]["default"]
    assert figures["accuracy"] == figures["selected"] == figures["rest"] == 1
    swapped = (file, "--markers", "fast=15Hz,slow one=rest,pause=10Hz", "--seconds", "2")
    assert vepkey.json("evaluate", *swapped, "--decoder", "cca")["families"]["ssvep"]["default"]["selected"] < 1
    assert vepkey.json("train", *options)["usable"]
    decisions = vepkey.json("replay", *options, "--profile", home / "profiles/experiment-ssvep.vepkey")["decisions"]
    assert [each["name"] for each in decisions] == [each["cued"] for each in decisions] == ["15 Hz", "10 Hz", None] * 8
    mislabelled = ("--markers", "fast=15Hz,slow one=rest,pause=10Hz", "--seconds", "2")
    printed = vepkey("replay", file, *mislabelled, "--profile", home / "profiles/experiment-ssvep.vepkey")
    assert re.search(r"True label.*\n'15 Hz' +\S+ +'15 Hz'\n'10 Hz' +\S+ +rest\nnothing +\S+ +'10 Hz'", printed, re.S)
    assert printed.endswith("Score: 8 of 24 right (33%), 8 wrong, 8 unanswered.\n")


def test_each_file_may_hold_its_own_words(vepkey, tmp_path):
    hertz = {"a": 10, "b": 12, "c": 15}
    files = [flicker(tmp_path / f"{words}.csv", words * 3, hertz) for words in ("ab", "bcc", "caca")]
    vepkey("train", *files, "--markers", "a=10,b=12,c=15", "--seconds", "2", "--profile", tmp_path / "p.vepkey")
    labels = [trial.label for trial in Profile.load(tmp_path / "p.vepkey").courses["ssvep"].trials]
    assert labels == [0, 1] * 3 + [1, 2, 2] * 3 + [2, 0] * 6


def test_flashes_are_judged_one_by_one(vepkey, tmp_path):
    recording = oddball()
    file = write_table(tmp_path / "a.csv", recording.eeg, [(round(t * FS), code) for t, code in recording.markers])
    options = (file, "--markers", "2=target,1=other")
    printed = vepkey("evaluate", *options, "--decoder", "default")
    assert "20 targets and 80 others" in printed and "Trials right" not in printed
    assert float(re.search(r"default +([\d.]+)", printed)[1]) > 0.95
    vepkey("train", *options, "--profile", tmp_path / "p.vepkey")
    replay = vepkey.json("replay", *options, "--profile", tmp_path / "p.vepkey")
    right = [each["cued"] for each in replay["decisions"] if each["name"] == each["cued"]]
    assert len(replay["decisions"]) == 100 and replay["score"]["right"] == len(right) > 90
    assert replay["score"]["by_label"]["target"]["wrong"] == 20 - right.count("target")


def test_a_gap_or_a_missing_value_costs_only_the_epochs_that_span_it():
    recording = replace(oddball(), gaps=[10.5, 20.9])
    recording.eeg[0, 30 * FS + 5] = np.nan
    with pytest.warns(UserWarning, match="2 of 100 epochs were left out"):
        epochs = read_epochs(recording, "2=target,1=other")
    assert epochs.X.shape == (98, 2, 96) and np.isfinite(epochs.X).all()
    assert epochs.y.tolist() == [number % 5 == 2 for number in range(100) if number not in (9, 29)]
    assert abs(epochs.X[epochs.y == 1].mean(axis=(0, 1)).argmax() - 42) < 5
    with pytest.warns(UserWarning, match="3 of 100"):
        assert read_epochs(recording, "2=9Hz,1=rest", seconds=1).X.shape == (97, 2, FS)


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("1=30Hz,2=20Hz,3=rest", {0: 30, 1: 20, 2: "rest"}),
        ("' 1.0 = 7,5 hz ; 0x8101=8.57,'", {0: 7.5, 3: 8.57}),
        ("1=7,2=8", {0: 7, 1: 8}),
        ("33025=Target, 1,3=Non-Target", {3: "target", 0: "other", 2: "other"}),
        ("1-3=other,2=target", {1: "target", 0: "other", 2: "other"}),
        ("stimulus/S 1=9Hz,left, fast=11Hz", {4: 9, 5: 11}),
        ("cue*=target,*=other", dict.fromkeys(range(6), "other") | {6: "target", 7: "target"}),
    ],
)
def test_markers_are_named_however_users_write_them(text, meanings):
    assert dict(Meanings.parse(text).events(MARKERS, LABELS)) == meanings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", 'its markers are up x 4, down x 2.*--markers "down=30Hz,up=20Hz" --seconds 3.*"down=target,up=other"'),
        ("--markers up,down", "MARKER=MEANING"),
        ("--markers up=left,down=right", "'left' is not a frequency"),
        ("--markers up=10,down=target", "either frequencies"),
        ("--markers up=target", "both target and other"),
        ("--markers up=10,up=12", "two meanings"),
        ("--markers up=10,dwon=12 --seconds 2", "names 'dwon', which the recording lacks; its markers are up x 4"),
        ("--markers up=10,down=rest --seconds 2", "two or more"),
        ("--markers up=10,down=12", "--seconds 3; its markers come 3 s apart"),
        ("--markers up=10,down=12 --seconds 2000", "run into the next"),
        ("--markers up=10,down=12 --seconds nan", "at least 0.25"),
        ("--markers up=10,down=70 --seconds 2", "between 0 and 64 Hz"),
        ("--markers up=10,down=12 --frequencies 10,12", "not both"),
        ("--seconds 2", "goes with --markers"),
    ],
)
@pytest.mark.parametrize("command", ["evaluate", "train"])
def test_a_refusal_says_what_to_write(vepkey, tmp_path, command, options, message):
    file = flicker(tmp_path / "a.csv", ["up", "down", "up"] * 2, {"up": 10, "down": 12})
    assert re.search(message, vepkey.refuses(command, file, *shlex.split(options)))


def test_a_misspelt_marker_is_not_dropped_in_silence(tmp_path):
    file = flicker(tmp_path / "a.csv", ["up", "down", "Up."], {"up": 10, "down": 12, "Up.": 10})
    with pytest.warns(UserWarning, match="'Up.' is ignored"):
        assert read_epochs(file, "up=10,down=12", seconds=2).y.tolist() == [0, 1]


def test_the_advice_puts_no_word_in_the_command_that_a_shell_would_act_on():
    labels = {0x10000: '"; $(date)', 0x10001: "%PATH%"}
    advice = markers_advice([Marker(0, code) for code in labels], labels)
    assert '--markers "0x10000=30Hz,0x10001=20Hz"' in advice
    assert len(Meanings.parse("0x10000=30Hz,0x10001=20Hz").events([Marker(0, 0x10000)], labels)) == 1
    assert "has no markers" in markers_advice([Marker(0, Field.GAP.code())], {})
