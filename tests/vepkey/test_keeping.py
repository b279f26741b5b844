"""The box and the commands choose a profile alike, and save it beside the stream."""

import multiprocessing
import re
import threading
from dataclasses import replace
from unittest.mock import Mock

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from keyboard_ui import loop
from keyboard_ui.keyboard import Keyboard
from openvibe_scenarios.generator.boxes import SCRIPTS
from python_boxes.adapter.settings import BoxSettings
from python_boxes.host import run_box
from python_boxes.speller_box import SpellerBox
from speller import Profile, Settings
from speller.calibration import store
from speller.keeping import ProfileFiles
from stimulations.codes import TRAIN_COMPLETED, Field, split
from vepkey.sessions import worker
from vepkey.sessions.simulation import Simulation

SETTINGS = Settings(paradigm="rvep", calibration=0.15, language_model=False)
LONGEST_WAIT = 60  # seconds; it only keeps a failure from hanging


class Wearer:
    """The simulated person at a keyboard, as a source on a simulated clock. Its disk stalls until EEG has gone on."""

    problem = ""

    def __init__(self, monkeypatch, failure=None):
        simulation = Simulation(replace(SETTINGS, seed=1), strength=3)
        self._person, self._screen, self._keyboard = simulation.person, simulation.screen, Keyboard(60.0)
        self.fs, self.channels = self._person.fs, self._person.channels
        self.while_saving, self.events, self._inbox = [], [], []
        self._saving, self._free, self._save, self._failure = (
            threading.Event(),
            threading.Event(),
            Profile.save,
            failure,
        )
        self._blocks_while_saving = 0
        monkeypatch.setattr(Profile, "save", lambda profile, path: self._save_slowly(profile, path))

    def _save_slowly(self, profile, path):
        self._saving.set()
        self.events.append("the EEG went on" if self._free.wait(LONGEST_WAIT) else "the EEG stood still")
        if self._failure:
            raise self._failure
        self._save(profile, path)
        self.events.append("saved")

    def hear(self, codes):
        self._inbox += codes
        if self._saving.is_set() and not self._free.is_set():
            self.while_saving += codes
        if TRAIN_COMPLETED in codes:
            self.events.append("verdict")

    def read(self, timeout=0):
        self._blocks_while_saving += self._saving.is_set()
        if self._blocks_while_saving > 3 * self.fs / 8:
            self._free.set()
        due = (self._person.samples + 8) / self.fs
        loop.run(self._keyboard, self._screen, self, lambda: self._screen.now >= due)
        return self._person.read(8)

    def receive(self):
        codes, self._inbox = self._inbox, []
        return codes

    def send(self, markers):
        self._person.see(markers, self._screen.now)

    def close(self):
        pass


def start_box(wearer, path):
    texts = {"Task": "auto", "Paradigm": "rvep", "Calibration length": "0.15", "Predict text": "false"}
    outputs = Mock(send=lambda codes, output: output or wearer.hear(list(codes)))
    box = SpellerBox(BoxSettings(texts | {"Profile": str(path)}, {}), outputs)
    box.fs, box.channels = wearer.fs, wearer.channels
    box.start()
    return box


def drive_box(wearer, path, until):
    box = start_box(wearer, path)
    while not until(box):
        box.step(*wearer.read())
    box.close()


def drive_worker(wearer, job, monkeypatch, until):
    monkeypatch.setattr(worker, "open_any_source", lambda *_: wearer)
    ours, theirs = multiprocessing.Pipe()
    over, messages = threading.Event(), {}

    def send(message):
        kind, content = message
        messages[kind] = content
        if kind == "codes":
            wearer.hear(content)
        if until(messages) and not over.is_set():
            over.set()
            ours.send(None)

    with ours, theirs:
        return worker._session(job, Mock(send=send, recv=theirs.recv)), messages


def guided(path):
    files = ProfileFiles(path if path.exists() else None, path)
    return worker.Job(SETTINGS, "", None, "", False, files, usual_profile=True, guided=True)


def assert_saved_beside_the_stream(wearer):
    assert wearer.events == ["the EEG went on", "saved", "verdict"]
    assert {split(code)[0] for code in wearer.while_saving} - {Field.BLOCK} == {Field.ALIVE}


def test_the_box_streams_on_while_it_saves_and_shows_the_verdict_after(monkeypatch, tmp_path, capsys):
    wearer = Wearer(monkeypatch)
    drive_box(wearer, tmp_path / "me.vepkey", lambda box: box.speller.setup and not box.speller.setup.calibrating)
    assert_saved_beside_the_stream(wearer)
    assert capsys.readouterr().out.count(f"Saved as {tmp_path / 'me-simulated.vepkey'}") == 1


def test_the_worker_streams_on_while_it_saves_and_shows_the_verdict_after(monkeypatch, tmp_path):
    wearer = Wearer(monkeypatch)
    summary, _ = drive_worker(wearer, guided(tmp_path / "me.vepkey"), monkeypatch, lambda _: "verdict" in wearer.events)
    assert_saved_beside_the_stream(wearer)
    assert Profile.load(summary["profile"]).simulated and summary["unsaved"] == []


def test_a_failed_save_is_reported_and_the_verdict_still_comes(monkeypatch, tmp_path, capsys):
    wearer = Wearer(monkeypatch, OSError("the disk is full"))
    drive_box(wearer, tmp_path / "me.vepkey", lambda box: "verdict" in wearer.events)
    assert capsys.readouterr().out.count("Warning: the profile was not saved: the disk is full") == 1
    wearer = Wearer(monkeypatch, OSError("the disk is full"))
    summary, _ = drive_worker(wearer, guided(tmp_path / "me.vepkey"), monkeypatch, lambda _: "verdict" in wearer.events)
    assert "profile" not in summary and summary["unsaved"][0].startswith("No profile was saved: the disk is full.")


@pytest.fixture(scope="module")
def profile():
    return replace(calibrated("rvep", calibration=0.15).speller.profile, usable=True)


@pytest.mark.parametrize(
    ("stored", "calibrates"),
    [
        ({"me": {"simulated": False}}, True),
        ({"me": {}}, False),
        ({"me": {"simulated": False}, "me-simulated": {}}, False),
        ({"me-simulated": {"usable": False}}, True),
        ({"me-simulated": {"simulated": False}}, True),
    ],
)
def test_the_box_and_the_worker_agree_on_whose_profile_it_is(profile, stored, calibrates, tmp_path, monkeypatch):
    for name, changes in stored.items():
        replace(profile, **changes).save(tmp_path / f"{name}.vepkey")
    box = start_box(wearer := Wearer(monkeypatch), tmp_path / "me.vepkey")
    while box.speller.setup is None:
        box.step(*wearer.read())
    box.close()
    _, messages = drive_worker(Wearer(monkeypatch), guided(tmp_path / "me.vepkey"), monkeypatch, lambda _: True)
    assert box.speller.setup.calibrating == messages["started"][1] == calibrates


def test_the_box_replays_with_the_profile_as_it_was_typed_with(profile, tmp_path, capsys):
    profile.save(path := tmp_path / "me.vepkey")
    simulation = Simulation(replace(SETTINGS, seed=1), text="hi", strength=3, profile=Profile.load(path))
    simulation.engine.record(tmp_path / "s.ov")
    assert typed(simulation) == "hi"
    useless = calibrated("rvep", strength=0, calibration=0.15).speller.profile
    replace(useless, ancestors=(profile.identity,)).save(path)
    run_box(SCRIPTS / "rvep.py", read_recording(tmp_path / "s.ov"), {"Profile": str(path)}, samples=8, clock=0)
    assert re.findall("Selected '(.)'", capsys.readouterr().out) == ["h", "i"]


def test_the_simulated_person_takes_nobodys_default_profile(profile, home):
    path = home / "people/Ana/profiles/rvep.vepkey"
    assert store.keep(profile, path).path == path.with_name("rvep-simulated.vepkey")
