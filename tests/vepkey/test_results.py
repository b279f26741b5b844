"""What the window shows of a sitting: its figures, the speed over the days, and the report."""

import threading

import pytest
from simulating import calibrated, number, run_for

from keyboard_ui.keyboard import Keyboard
from stimulations.layouts import Key
from vepkey.commands.options import LiveFlags, OutputFlags, WindowFlags
from vepkey.preferences import Preferences, SettingsFile
from vepkey.sessions.frontend import Frontend
from vepkey.sessions.tally import Tally


def test_the_tally_counts_what_stands_and_only_the_time_that_led_to_selections():
    simulation, keyboard = calibrated("rvep", calibration=0.3, changes=["rest_after=8"]), Keyboard(60.0)
    keyboard.composer.journal.type("From yesterday")
    tally, screen, took = Tally(keyboard), simulation.screen, []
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
