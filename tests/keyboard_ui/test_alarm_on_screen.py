"""The source is pulled, or the speller dies, and the alarm comes out of the sound device. In a real window."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from simulating import calibrated
from virtual_screen import eventually, need, window_manager, xdotool, xvfb  # noqa: F401
from watched_window import WatchedWindow

from keyboard_ui.output import read_typed
from vepkey.preferences import Preferences, SettingsFile

pytestmark = [pytest.mark.usefixtures("window_manager"), pytest.mark.long]
RATE = 44100


def alarm_is_heard(sound):
    """Whether the last two seconds that SDL played were loud, in the alarm's two notes."""
    samples = np.fromfile(sound, np.int16, offset=max(sound.stat().st_size // 4 - 2 * RATE, 0) * 4)[::2] / 32768
    if len(samples) < RATE or samples.std() < 0.3:
        return False
    power, hertz = np.abs(np.fft.rfft(samples)) ** 2, np.fft.rfftfreq(len(samples), 1 / RATE)
    return all(power[np.abs(hertz - note) < 15].sum() > 0.25 * power.sum() for note in (740, 988))


@contextmanager
def headset(window):
    """An Acquisition Server with the simulated person behind it, in the window's network namespace."""
    beside = ["nsenter", "--target", str(window.process.pid), "--user", "--net", "--preserve-credentials"]
    command = [*beside, sys.executable, "-m", "vepkey", "simulate", "--text", "hi", "--seed", "1", "--strength", "2"]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.PIPE, text=True) as server:
        try:
            assert "Serving" in server.stderr.readline()
            yield
        finally:
            server.kill()


def test_with_the_source_pulled_the_alarm_sounds_until_it_is_back(tmp_path, home):
    need("nsenter")
    profile = replace(calibrated("rvep", calibration=0.3).speller.profile, usable=True)
    profile.save(home / "profiles" / "rvep-simulated.vepkey")
    chosen = Preferences(source="openvibe", paradigm="rvep", tidy=False, ignore_vsync=True, alarm_after=10)
    SettingsFile().with_person(chosen).save()
    sound = tmp_path / "sound.raw"
    with WatchedWindow(tmp_path, "start", "--size", "800x450", sound=sound) as window:
        window.shows("Seizure warning")
        with headset(window):
            xdotool("key", "Return")
            window.shows("Look at your key")
            eventually(lambda: read_typed(home / "text.jsonl") and not alarm_is_heard(sound))
        assert "The wearer cannot go on or call for help" in window.shows("The alarm sounds in")["text"]
        eventually(lambda: alarm_is_heard(sound), lambda: window.screen["text"])
        window.shows("Calling for help")
        with headset(window):
            eventually(lambda: not alarm_is_heard(sound), lambda: window.screen["text"])


def test_with_the_speller_dead_the_window_stays_and_the_alarm_sounds_until_a_helper_comes(tmp_path):
    need("pgrep")
    SettingsFile().with_person(Preferences(alarm_after=5)).save()
    sound, options = tmp_path / "sound.raw", ("--no-check", "--ignore-vsync", "--size", "800x450")
    with WatchedWindow(tmp_path, "calibrate", "rvep", "--source", "simulated", *options, sound=sound) as window:
        window.click("Enter: I understand, go on")
        window.shows("Starting in")
        worker = subprocess.check_output(["pgrep", "-P", str(window.process.pid), "-f", "spawn_main"])
        os.kill(int(worker), signal.SIGKILL)
        window.shows("vepkey cannot go on")
        eventually(lambda: alarm_is_heard(sound), lambda: window.screen["text"])
        xdotool("key", "Escape")
        assert window.process.wait(60) == 2
