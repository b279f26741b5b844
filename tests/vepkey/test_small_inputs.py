"""Small files and options that are damaged or absurd, and what a killed run leaves behind."""

import io
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from eeg_io import Recording
from eeg_io.files.mne_formats import named
from eeg_io.simulated.wearer import read_wearer
from keyboard_ui.drawing.wording import Controls, card
from python_boxes.code_file import read_codes
from speller import Profile, Settings
from speller.calibration.meanings import Meanings
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.planning.predictor import Predictor
from speller.settings import make_setup
from stimulations.codes import Marker
from stimulations.layouts import load_layout
from stimulations.layouts.pictures import open_picture
from vepkey.commands.options import LiveFlags, OutputFlags, WindowFlags
from vepkey.experiments import read_epochs
from vepkey.preferences import Preferences
from vepkey.sessions.frontend import Frontend
from vepkey.sessions.simulation import sample_text
from vepkey_utils.folders import write_atomically


def test_zeros_in_the_text_are_named_on_the_keyboard(home):
    lines = b'{"format": "vepkey-text", "version": 1}\n{"erase": 0, "type": "hi"}\n'
    write_atomically(home / "text.jsonl", lines + bytes(4096) + b'{"erase": 0, "type": "!"}\n')
    with Frontend(WindowFlags(headless=True), LiveFlags(), OutputFlags(), Preferences()) as frontend:
        frontend.keyboard.go_on()
        assert frontend.composer.text == "hi!" and "text.jsonl" in card(frontend.keyboard, Controls()).text


@pytest.mark.parametrize("end", [b"", "zorblé is here.\n".encode()], ids=["at the end", "inside"])
def test_zeros_in_the_learned_sentences_cost_only_what_they_cover(home, end):
    write_atomically(home / "learned.txt", damaged := "café quuxle.\n".encode() * 3 + b"caf\xc3" + bytes(4096) + end)
    predictor = Predictor(Settings(learn=True), True)
    assert predictor._model.suggest("café quu", 1)[0][0] == "quuxle"
    assert "learned.txt" in predictor.notice().text and predictor.notice() is None
    assert (home / "learned.txt").read_text("utf-8") == "café quuxle.\n" * 3 + "caf\n" + end.decode()
    assert (home / "learned.txt.old").read_bytes() == damaged


def test_a_layout_needs_a_key_that_types_on_some_page(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('rows = [["<backspace>", "<shift>"]]')
    with pytest.raises(ValueError, match=r"mine\.toml, line 1: no key types"):
        load_layout(str(path))
    path.write_text('rows = [[{ page = "more" }, "<backspace>"]]\n[pages]\nmore = [["yes", { page = "main" }]]')
    assert sample_text(make_setup(Settings(paradigm="rvep", layout=str(path)))) == "yes"


@pytest.mark.parametrize(("size", "fitted"), [((4000, 1), (640, 1)), ((1, 4000), (1, 480)), ((40, 20), (640, 320))])
def test_a_picture_of_any_shape_is_shown(tmp_path, size, fitted):
    Image.new("RGB", size, "red").save(tmp_path / "strip.png")
    picture = open_picture(tmp_path / "strip.png", (640, 480))
    assert picture.size == fitted and picture.getpixel((0, 0)) == (255, 0, 0)


@pytest.mark.parametrize("shape", [(10**6, 10**6, 10**3), (10**30, 2)])
@pytest.mark.parametrize(("read", "name"), [(read_codes, "a.npy"), (read_codes, "a.npz"), (read_wearer, "a.npz")])
def test_an_array_that_claims_a_huge_shape_is_refused_by_name(tmp_path, read, name, shape):
    np.lib.format.write_array_header_1_0(npy := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": shape})
    (tmp_path / "a.npy").write_bytes(npy.getvalue() + bytes(64))
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.write(tmp_path / "a.npy", "codes.npy")
        archive.write(tmp_path / "a.npy", "background.npy")
    with pytest.raises(ValueError, match=rf"{name}.*more than the file holds"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "x" * 100_000,
        "1=" + " " * 100_000 + "=",
        "1=" + "x" * 100_000,
        "x" * 100_000 + "=target,1=other",
        "*a" * 50_000 + "b=target,1=other",
        "*a" * 25 + "b=target,1=other",
    ],
    ids=["no pair", "spaces", "meaning", "name", "many stars", "stars that nearly fit"],
)
def test_a_huge_markers_option_gets_a_short_message(text):
    recording = Recording(np.zeros((1, 256)), 128, ("Oz",), [Marker(0, 1), Marker(1, 65536)], labels={65536: "a" * 60})
    with pytest.raises(ValueError, match="--markers") as caught:
        read_epochs(recording, text)
    assert len(str(caught.value)) < 500


def test_only_a_star_is_special_in_a_markers_name():
    labels = {65536: "cue [1]?", 65537: "cue 1x"}
    events = Meanings.parse("CUE [1]?*=30Hz").events([Marker(0, 65536), Marker(1, 65537)], labels)
    assert events == [(0, 30)]


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("place", ["eeg", "jitter", "frequencies"])
def test_a_profile_that_holds_nan_is_refused_by_name_and_left_as_it_is(tmp_path, place, value):
    trial = LabelledTrial(np.full((1, 256), value if place == "eeg" else 1.0), 0)
    facts = {"fs": 128.0, "frequencies": [12.0, value if place == "frequencies" else 15.0]}
    profile = Profile("ssvep", 128.0, ("Oz",), None, {"ssvep": TrainingSet("ssvep", facts, [trial])}, {})
    replace(profile, jitter=value if place == "jitter" else None).save(path := tmp_path / "me.vepkey")
    stored = path.read_bytes()
    with pytest.raises(ValueError, match=re.compile(r"me\.vepkey is damaged.*holds (nan|inf)", re.IGNORECASE)):
        Profile.load(path)
    assert path.read_bytes() == stored


def test_what_a_killed_run_left_is_removed_once_it_is_old(tmp_path, monkeypatch):
    (tmp_path / "eeg").write_bytes(b"0")
    (folder := tmp_path / "left").mkdir()
    script = (
        "import os, sys; from pathlib import Path\n"
        "from eeg_io.files.mne_formats import named; from vepkey_utils.folders import write_atomically\n"
        "os.fsync = lambda handle: os._exit(9)\n"
        "with named(Path(sys.argv[1]), '.edf'): write_atomically(Path(sys.argv[2]), b'1')"
    )
    subprocess.run(
        [sys.executable, "-c", script, tmp_path / "eeg", folder / "a"], env=os.environ | {"TMPDIR": str(folder)}
    )
    left = set(folder.iterdir())
    (folder / ".a.original").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))

    def another_run():
        with named(tmp_path / "eeg", ".edf"):
            write_atomically(folder / "b", b"2")

    another_run()
    assert len(left) == 2 and left < set(folder.iterdir())  # a running program may still need them
    for path in folder.iterdir():
        os.utime(path, (1e9, 1e9))
    another_run()
    assert {path.name for path in folder.iterdir()} == {".a.original", "b"}
