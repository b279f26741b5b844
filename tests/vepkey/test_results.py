"""What the window shows of a sitting: its figures, the speed over the days, and the report."""

import os
import queue
import sys
import threading
import webbrowser
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from simulating import calibrated, number, run_for

from keyboard_ui import dialogs
from keyboard_ui.drawing.charts import Bar
from keyboard_ui.keyboard import Keyboard
from speller.calibration.store import beside
from speller.calibration.verdict import give_verdict
from stimulations.layouts import Key
from vepkey.commands.options import LiveFlags, OutputFlags, WindowFlags
from vepkey.preferences import Preferences, SettingsFile, own_profile_path
from vepkey.sessions.frontend import Frontend
from vepkey.sessions.tally import TypingTally
from vepkey.start.results import close_sitting, latest_profile, open_report, speed_by_day, speed_card
from vepkey.start.sittings import SittingFigures, add_sitting, read_sittings
from vepkey_utils.folders import write_atomically

SAMPLE = Path(__file__).parents[1] / "formats" / "sittings-1.jsonl"


def test_the_tally_counts_what_stands_and_only_the_time_that_led_to_selections():
    simulation, keyboard = calibrated("rvep", calibration=0.3, changes=["rest_after=8"]), Keyboard(60.0)
    keyboard.composer.journal.type("From yesterday")
    tally, screen, took = TypingTally(keyboard), simulation.screen, []
    taps = [lambda _, markers: tally.take(markers, screen.now)]

    def select(*names):
        for name in names:
            start, before = screen.now, keyboard.composer.text
            keyboard.point(number(simulation, name))
            run_for(simulation, keyboard, 30, lambda before=before: keyboard.composer.text != before, taps)
            took.append(screen.now - start)
        keyboard.point(None)

    simulation.speller.type()
    select("h", "w", "backspace")
    run_for(simulation, keyboard, 40, lambda: keyboard.composer.resting, taps)
    run_for(simulation, keyboard, 3, taps=taps)
    assert keyboard.composer.resting
    keyboard.wake()
    select("i")
    keyboard.stop()
    run_for(simulation, keyboard, 5, taps=taps)
    keyboard.go_on()
    select("t")
    run_for(simulation, keyboard, 3, taps=taps)
    assert keyboard.composer.text == "From yesterdayhit"
    assert (tally.characters, tally.selections, tally.taken_back) == (3, 5, 1)
    assert tally.seconds == pytest.approx(sum(took), abs=0.5)


def test_a_slow_disk_does_not_hold_up_the_frame_in_which_a_setting_changes(monkeypatch):
    disk_is_ready, save = threading.Event(), SettingsFile.save
    monkeypatch.setattr(SettingsFile, "save", lambda file: disk_is_ready.wait(30) and save(file))
    with Frontend(WindowFlags(headless=True), LiveFlags(), OutputFlags(), Preferences()) as frontend:
        frontend.composer.press(Key("slower", action="adjust", value="slower"))
        assert not SettingsFile.path().exists()
        disk_is_ready.set()
    assert SettingsFile.load().current.pace == 0.7


def test_each_day_keyboard_and_kind_of_wearer_has_its_own_speed_and_a_few_seconds_have_none():
    sittings, unread = read_sittings(SAMPLE)
    assert (len(sittings), unread) == (5, 0)
    assert speed_by_day(sittings).bars == (
        Bar(30.0, ("1 Mar", "hybrid", "simulated"), hollow=True),
        Bar(8.0, ("1 Mar", "hybrid", "")),
        Bar(13.5, ("2 Mar", "hybrid", "")),
    )


@pytest.mark.parametrize(
    ("change", "kept", "unread"),
    [
        (lambda data: data.decode().replace("\n", "\r\n\r\n").encode("utf-16"), 5, 0),
        (lambda data: data + bytes(100), 5, 0),
        (lambda data: data[:-20], 4, 1),
        (lambda data: bytes(200) + data[200:], 3, 1),
        (lambda data: data[:20] + bytes(range(256)) + data[40:], 4, None),
        (lambda data: data.replace(b'"version": 1', b'"version": 2', 1), 4, 1),
        (lambda data: data.replace(b"03-01", b"13-01", 1).replace(b"540.0", b"NaN") + b"[]", 3, 3),
        (lambda data: bytes(len(data)), 0, 0),
    ],
)
def test_damage_costs_only_its_own_lines_and_what_cannot_be_read_is_kept(tmp_path, change, kept, unread):
    (path := tmp_path / "sittings.jsonl").write_bytes(change(SAMPLE.read_bytes()))
    sittings, before = read_sittings(path)
    assert len(sittings) == kept and unread in (before, None) and set(sittings) <= set(read_sittings(SAMPLE)[0])
    add_sitting(path, new := SittingFigures("2026-03-03", "rvep", False, 61.5, 9, 9, 0))
    assert read_sittings(path) == ([*sittings, new], before)


def test_a_sitting_is_summed_up_and_kept_for_its_person_alone(home):
    tally = SimpleNamespace(seconds=120.0, characters=25, selections=20, taken_back=1)
    card = close_sitting(Preferences("Ana"), tally, {"simulated": False, "diagnosis": {"text": "No contact at O1."}})
    assert card.text.splitlines()[::2] == [
        "In the latest sitting, you typed 25 characters in 2.0 minutes. That is 12.5 characters a minute.",
        "It took 20 selections, with 1 mistake taken back.",
        "No contact at O1.",
    ]
    assert [path.relative_to(home).parts for path in home.rglob("*.jsonl")] == [("people", "Ana", "sittings.jsonl")]
    assert "Nothing has been typed" in speed_card("").text and not speed_card("").figures


@pytest.fixture
def window(monkeypatch):
    """Stands in for the window and the browser. ``told`` has the messages, and ``opened`` the pages."""
    window = Mock(closed_by_user=False, told=[], opened=queue.Queue(), **{"events.return_value": []})
    monkeypatch.setattr(dialogs, "tell", lambda _, card: window.told.append(card.text))
    monkeypatch.setattr(webbrowser, "open", window.opened.put)
    monkeypatch.setattr(os, "startfile", lambda page: window.opened.put(page.as_uri()), raising=False)
    return window


def test_the_report_is_made_from_the_cued_trials_and_opens_in_the_browser(window, home):
    chosen = Preferences("Zoë #1", "cykit", "p300")
    with pytest.raises(FileNotFoundError, match="has not been calibrated"):
        open_report(window, chosen)
    profile = replace(calibrated("p300", calibration=0.3).speller.profile, simulated=False)
    cued = profile.courses["flash"]
    typed = [replace(trial, label=0, from_calibration=False) for trial in 3 * cued.trials]
    replace(profile, courses={"flash": replace(cued, trials=cued.trials + typed)}).save(own_profile_path(chosen))
    open_report(window, chosen)
    page = (home / "people" / "Zoë #1" / "report.html").resolve()
    assert window.opened.get(timeout=30) == page.as_uri() and str(page) in window.told[0]
    assert give_verdict(profile).text.splitlines()[0] in page.read_text("utf-8")
    assert 'alt="Scalp map"' in page.read_text("utf-8")


def test_without_matplotlib_the_window_says_what_to_type(window, monkeypatch):
    write_atomically(own_profile_path(Preferences()), b"")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    open_report(window, Preferences())
    assert window.told[0].endswith("install required") and window.opened.empty()


def test_the_report_is_on_the_latest_calibration_of_the_wearer_at_hand():
    own = own_profile_path(Preferences())
    paths = own, beside(own, "unusable"), beside(own, "simulated")
    for hour, path in enumerate(paths, 1):
        write_atomically(path, b"")
        os.utime(path, (3600 * hour,) * 2)
    assert [latest_profile(Preferences(source=each)) for each in ("cykit", "simulated:hi")] == list(paths[1:])
