"""``vepkey start`` in a real window, under a window manager."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from simulating import calibrated
from virtual_screen import eventually, need, window_manager, xdotool, xvfb  # noqa: F401
from watched_window import WatchedWindow

from eeg_io import read_recording
from keyboard_ui.output import PhraseBook, read_typed
from speller.calibration.store import beside, default_profile_path
from stimulations.protocol.messages import Outcome
from stimulations.protocol.reader import MessageReader
from vepkey.preferences import Preferences, SettingsFile

pytestmark = pytest.mark.usefixtures("window_manager")
SMALL = "--size", "800x450"
POP_UP = "import pygame\npygame.display.set_mode((300, 100))\nwhile True: pygame.event.wait()"


@pytest.fixture
def speech(tmp_path, monkeypatch):
    """The real espeak-ng, writing to a file in place of the sound device. Gives what it was told to say."""
    need("espeak-ng")
    (folder := tmp_path / "bin").mkdir()
    (folder / "espeak-ng").write_text(
        f'#!/bin/sh\ncase "$*" in *--stdin*) tee -a "{folder}/said" | "{shutil.which("espeak-ng")}" "$@" '
        f'-w "{folder}/speech.wav";; *) exec "{shutil.which("espeak-ng")}" "$@";; esac\n'
    )
    (folder / "espeak-ng").chmod(0o755)
    (folder / "said").touch()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    return folder


def select(window, key, until):
    window.point_at(f"key {key}")
    eventually(until, lambda: window.screen["text"])


@pytest.mark.long
def test_from_first_launch_to_a_spoken_sentence_and_one_key_on_the_second_day(tmp_path, home, speech):
    def text():
        return read_typed(home / "text.jsonl")

    with WatchedWindow(tmp_path, "start", "--calibration", "0.3", *SMALL) as window:
        window.shows("Seizure warning")
        xdotool("key", "Return")
        window.click("A simulated person")
        assert "µV from line to line" in window.shows("14 of 14 sensors are good")["text"]
        xdotool("key", "Return")
        assert "Starting in" in window.shows("A frame marks one key")["text"]
        xdotool("key", "Return")
        window.shows("Calibration worked", seconds=200)
        window.shows("Flashes\n")  # the title of a head
        xdotool("key", "Return")
        select(window, "h", text)
        select(window, ".", lambda: "." in text())
        select(window, "speak", lambda: (speech / "said").read_text())
        xdotool("key", "Escape")
        window.shows("Paused")
        assert text().startswith("H") and (speech / "said").read_text().startswith(text().strip())
        eventually(lambda: (speech / "speech.wav").stat().st_size > 5000, "espeak-ng made sound")
        xdotool("key", "Escape")
        window.shows(f"the simulated person typed {len(text())} characters")
        xdotool("key", "Escape")
        window.shows("Start typing")
        xdotool("key", "Escape")
        window.ends()
    assert [path.name for path in (home / "profiles").glob("*.vepkey")] == ["hybrid-simulated.vepkey"]
    first_day = text()
    with WatchedWindow(tmp_path, "start", *SMALL) as window:
        window.shows("Source: simulated")
        xdotool("key", "Return")
        assert first_day in window.shows("Look at your key")["text"]
        select(window, "yes", lambda: "yes" in (speech / "said").read_text().lower())
    assert text().startswith(first_day) and "yes" not in text().lower()


def look(window, until, *wanted):
    """Keep the gaze on the first of these keys that is in view. A key to another page makes up for a wrong one."""

    def looking():
        screen = window.screen
        names = ["key pause"] if "Resting" in screen["text"] else [*wanted, "key page main"]
        if not (done := until()) and (name := next((each for each in names if each in screen["places"]), None)):
            xdotool("mousemove", "--window", screen["window"], *screen["places"][name])
        return done

    eventually(looking, lambda: window.screen["text"], seconds=180)
    xdotool("mousemove", "--window", window.screen["window"], 5, 5)


@pytest.mark.long
def test_with_the_eyes_alone_a_sentence_survives_a_yes_and_a_pop_up_and_is_a_phrase_the_next_day(
    tmp_path, home, speech
):
    def text():
        return read_typed(home / "text.jsonl")

    def said():
        return (speech / "said").read_text()

    def write(goal):
        while (before := text()) != goal:
            key = goal[len(before)].lower() if goal.startswith(before) else "backspace"
            look(window, lambda before=before: text() != before, f"key {key}")

    sentence = "Tea now."
    calibrated("hybrid", strength=1, seed=None, judged=True).speller.profile.save(
        beside(default_profile_path("hybrid", ""), "simulated")
    )
    SettingsFile().with_person(Preferences(source="simulated")).save()
    with WatchedWindow(tmp_path, "start", "--learn", *SMALL) as window:
        window.shows("Seizure warning")
        xdotool("key", "Return")  # the last key press or click of the day
        window.shows("Look at your key")
        write("Te")
        look(window, lambda: "yes" in said(), "key yes")
        assert "yes" not in text().lower()
        write("Tea n")
        with subprocess.Popen([sys.executable, "-c", POP_UP], stdout=subprocess.DEVNULL) as pop_up:
            try:
                window.shows("Another window took the focus")
                write(sentence + " ")
            finally:
                pop_up.kill()
        look(window, lambda: PhraseBook(home / "phrases.txt").phrases, "key keep", "key page my phrases")
        eventually((home / "learned.txt").exists, "the sentence was learned")
    assert PhraseBook(home / "phrases.txt").phrases == [sentence]
    (speech / "said").write_text("")
    first_day = set(home.glob("recordings/*"))

    with WatchedWindow(tmp_path, "start", *SMALL) as window:
        window.shows("Seizure warning")
        xdotool("key", "Return")
        window.shows("Look at your key")
        look(window, lambda: sentence in said(), f"word {sentence}", "key page my phrases")
        eventually(lambda: (speech / "speech.wav").stat().st_size > 5000, "espeak-ng made sound")
        xdotool("key", "Escape", "Escape")  # only to close the recording
        window.shows("Your typing")
    (recording,) = set(home.glob("recordings/*")) - first_day
    messages = map(MessageReader().feed, (code for _, code in read_recording(recording).markers))
    assert 2 <= sum(isinstance(each, Outcome) and each.option is not None for each in messages) <= 3


@pytest.mark.long
def test_a_damaged_file_a_vanished_source_and_a_missing_voice_each_have_a_way_on(tmp_path, home, speech):
    home.mkdir()
    (home / "settings.json").write_text('{"format": "vepkey-settings", "version": 1, "peo')
    with WatchedWindow(tmp_path, "start", "--source", "cykit", *SMALL) as window:
        window.shows("settings.json is damaged")
        xdotool("key", "Return")
        window.click("Enter: I understand, go on")
        window.shows("no vertical sync")
        xdotool("key", "Return")
        assert "CyKit" in window.shows("Enter: try again")["text"]
        xdotool("key", "Escape")
        window.click("Person")
        window.click("Somebody new")
        window.shows("Name:")
        xdotool("type", "Ana")
        xdotool("key", "Return")
        learned = [folder / "learned.txt" for folder in (home, home / "people" / "Ana")]
        for path in learned:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("Ask Siobhan.\n")
        for label in ("Learn my words", "Erase what was learned", "Yes, erase it", "Enter: go on", "Learn my words"):
            window.click(label)
        window.shows("Erase what was learned")
        window.click("Yes")
        window.shows("Start typing")
        xdotool("key", "Escape")
        window.ends()
    assert (home / "settings.json.old").read_text().endswith('"peo')
    assert json.loads((home / "settings.json").read_text())["person"] == "Ana"
    assert [path.exists() for path in learned] == [True, False]
    assert SettingsFile.load().current.learn and not SettingsFile.load().of("").learn
    assert SettingsFile.load().current.ignore_vsync  # the same screen is not asked about again

    SettingsFile.load().with_person(Preferences("Ana", "simulated", "rvep", voice="Gone")).save()
    with WatchedWindow(tmp_path, "start", *SMALL) as window:
        window.shows("Person: Ana")
        xdotool("key", "Return")
        assert "Gone" in window.shows("Typing works without it")["text"]
        xdotool("key", "Return")
        window.shows("sensors are good")
    assert list((home / "people" / "Ana" / "recordings").iterdir()) and not list(home.glob("recordings/*"))


@pytest.mark.long
def test_a_text_is_copied_from_the_option_and_from_the_menu(tmp_path, home):
    path = beside(default_profile_path("rvep", ""), "simulated")
    replace(calibrated("rvep", layout="conversation", seed=None, strength=1).speller.profile, usable=True).save(path)
    (words := tmp_path / "my words.txt").write_text("hi")
    options = "--source", "simulated", "--paradigm", "rvep", "--copy", words
    with WatchedWindow(tmp_path, "start", *options, *SMALL) as window:
        window.shows("Seizure warning")
        xdotool("key", "Return")
        window.shows("Copy “hi”")
        xdotool("key", "Return")
        result = window.shows("The recording is", seconds=200)["text"]
        assert "The text is copied (simulated)" in result and "The alarm sounds in" in result
        xdotool("key", "Escape")
        window.click("Copy a text")
        window.shows("my words.txt_")
        xdotool("type", "x")
        xdotool("key", "Return")
        window.shows("Cannot read")
        window.click("Enter: go on")
        window.click("Copy a text")
        window.shows("my words.txtx_")
        xdotool("key", "BackSpace", "Return")
        window.click("Stand")
        window.shows("If a key is wrong, leave it")
        xdotool("key", "Escape")
        window.shows("Paused")
        xdotool("key", "Escape")
        window.shows("The copying was stopped")
    assert read_typed(home / "text.jsonl") == "" and not (home / "sittings.jsonl").exists()
