import importlib.util
import os
import select
import signal
import subprocess
import sys
import time
from collections import deque
from contextlib import closing
from pathlib import Path

import pytest
from virtual_screen import need, xvfb  # noqa: F401

from keyboard_ui.escape import GlobalEscape

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("pynput"), reason="not installed: pynput")


def soon(condition):
    deadline = time.monotonic() + 60
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.01)
    return met


@pytest.fixture
def escape(xvfb):
    with closing(GlobalEscape()) as escape:
        assert soon(lambda: escape.working)
        yield escape


def test_once_it_is_working_a_single_escape_is_heard_and_no_other_key(escape):
    need("xdotool")
    subprocess.run(["xdotool", "key", "a", "Caps_Lock", "Caps_Lock", "sleep", "0.2"], check=True)
    assert not escape.pressed()
    subprocess.run(["xdotool", "key", "Escape"], check=True)
    assert soon(escape.pressed)
    assert not escape.pressed()
    escape.close()
    assert not escape.working


def test_the_keyboards_own_escape_excuses_one_press_and_only_for_a_moment(escape):
    need("xdotool")

    def stops(presses, own):
        subprocess.run(["xdotool", "key", *["Escape"] * presses], check=True)
        assert soon(lambda: len(escape._heard) == presses)
        return escape.pressed(deque([escape._heard[0] - seconds_before for seconds_before in own]))

    assert not stops(1, own=[0.1]) and stops(2, own=[0.1]) and stops(1, own=[2.0])


def test_a_crash_of_the_listener_only_ends_its_work(escape):
    escape._child.send_signal(signal.SIGKILL)
    assert soon(lambda: not escape.working)
    assert not escape.pressed()


def test_nothing_is_promised_under_wayland(escape, monkeypatch):
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    assert not escape.working


def test_it_never_works_without_a_desktop(monkeypatch):
    monkeypatch.setenv("PYNPUT_BACKEND", "dummy")
    with closing(GlobalEscape()) as escape:
        assert soon(lambda: escape.working or escape._child.poll() is not None)
        assert not escape.working


def test_it_never_works_without_pynput(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with closing(GlobalEscape()) as escape:
        assert not escape.working and not escape.pressed()


@pytest.mark.skipif(not hasattr(os, "pidfd_open"), reason="the listener is watched through Linux")
def test_the_listener_ends_when_its_parent_is_killed(xvfb):
    script = """
import time
from keyboard_ui.escape import GlobalEscape
escape = GlobalEscape()
while not escape.working:
    time.sleep(0.01)
print(escape._child.pid, flush=True)
time.sleep(60)
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2], stdout=subprocess.PIPE) as run:
        listener = os.pidfd_open(int(run.stdout.readline()))
        run.kill()
    ended = select.select([listener], [], [], 60)[0]
    os.close(listener)
    assert ended
