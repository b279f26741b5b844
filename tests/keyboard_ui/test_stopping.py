"""The flicker can always be stopped, and keystrokes go where they seem to. Under a real window manager."""

import importlib.util
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from virtual_screen import eventually, need, window_manager, xdotool, xvfb  # noqa: F401
from watched_window import WatchedWindow, is_still, pixels

from keyboard_ui.output import Journal

pytestmark = pytest.mark.usefixtures("window_manager")
DEMO = "demo", "p300", "--calibration", "0.3", "--strength", "3", "--seed", "1"
EDITOR = """
import pathlib, sys, pygame
pygame.display.init(); pygame.display.set_caption("editor"); pygame.display.set_mode((300, 100))
pygame.key.start_text_input(); text = ""
while event := pygame.event.wait():
    if event.type == pygame.TEXTINPUT: text += event.text
    if event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE: text = text[:-1]
    if event.type in (pygame.TEXTINPUT, pygame.KEYDOWN): pathlib.Path(sys.argv[1]).write_text(text)
"""


@contextmanager
def editor(file):
    """Another program, which takes the focus. Gives its window."""
    file.touch()
    with subprocess.Popen([sys.executable, "-c", EDITOR, file], stdout=subprocess.DEVNULL) as process:
        try:
            eventually(lambda: xdotool("getactivewindow", "getwindowname") == "editor", "the editor got the focus")
            yield xdotool("getactivewindow")
        finally:
            process.kill()


def is_on_top(window):
    return b"ABOVE" in subprocess.run(["xprop", "-id", str(window), "_NET_WM_STATE"], capture_output=True).stdout


def flickers():
    eventually(lambda: not is_still(), "the keyboard flickered")


def test_without_the_focus_it_rests_on_top_until_a_click_stops_it_and_a_maximised_window_is_filled(tmp_path):
    need("wmctrl")
    with WatchedWindow(
        tmp_path, "demo", "rvep", "--no-calibrated", "--no-language-model", "--size", "640x360"
    ) as window:
        window.click("Enter: I understand, go on")
        window.shows("Escape or Space stops the flicker")
        flickers()
        with editor(tmp_path / "editor.txt"):
            screen = window.shows("Another window took the focus")
            assert "on the keyboard stops the flicker" in screen["text"] and "Space" not in screen["text"]
            eventually(lambda: is_on_top(screen["window"]))
            flickers()
            window.click("key q")
            assert "The wearer cannot go on or call" in window.shows("Paused")["text"]
            eventually(is_still)
            eventually(lambda: not is_on_top(screen["window"]))
        eventually(lambda: window.click("Space: go on") or window.has_left("Paused"))
        xdotool("key", "Return")
        subprocess.run(["wmctrl", "-r", "vepkey", "-b", "add,maximized_vert,maximized_horz"], check=True)
        eventually(lambda: window.screen["size"][0] == 1280 and window.screen["places"].get("key p", [0])[0] > 1100)
        eventually(lambda: (pixels()[400:, 1000:] == 255).all(axis=2).mean() > 0.1, "keys flickered in the new corner")


@pytest.mark.long
def test_docked_a_click_or_escape_stops_it_and_the_editor_keeps_the_focus_and_gets_what_is_shown(tmp_path):
    if not importlib.util.find_spec("pynput"):
        pytest.skip("not installed: pynput")
    journal, arrived = Journal(tmp_path / "text.jsonl"), tmp_path / "editor.txt"
    journal.type("tha")
    journal.close()
    with editor(arrived) as editing:
        # What a taskbar does to keep 40 pixels for itself.
        strut = ["-f", "_NET_WM_STRUT", "32c", "-set", "_NET_WM_STRUT", "0,0,0,40"]
        subprocess.run(["xprop", "-id", editing, *strut], check=True)
        options = "--keystrokes", "--dock-height", "0.5", "--text-file", tmp_path / "text.jsonl"
        with WatchedWindow(tmp_path, *DEMO, *options) as window:
            window.click("I understand, go on")
            screen = window.shows("Escape, or a click on the keyboard stops the flicker")
            assert "Space" not in screen["text"] and "tha" not in screen["text"].split()
            geometry = xdotool("getwindowgeometry", screen["window"])
            assert "Position: 0,320" in geometry and "1280x360" in geometry
            for stop in (lambda: window.click("key q"), lambda: xdotool("key", "Escape")):
                flickers()
                stop()
                window.shows("Paused")
                eventually(is_still)
                eventually(lambda: window.click("Go on") or window.has_left("Paused"))
                assert xdotool("getactivewindow") == editing
            window.point_at("key w")
            eventually(lambda: "w" in arrived.read_text())
            window.point_at("key suggestion")
            eventually(lambda: " " in arrived.read_text())
            window.click("key q")
            eventually(lambda: window.shows("Paused")["text"].split("\n")[0] == arrived.read_text())


def test_by_eye_the_dock_moves_the_contrast_falls_and_its_own_escape_stops_nothing(tmp_path):
    if not importlib.util.find_spec("pynput"):
        pytest.skip("not installed: pynput")
    keys = '{ adjust = "move dock" }, { adjust = "less contrast" }, { press = "escape" }, "a"'
    (tmp_path / "keys.toml").write_text(f"rows = [[{keys}]]")

    def select(key, note):
        window.point_at(f"key {key}")
        screen = window.shows(note)
        xdotool("mousemove", "--window", screen["window"], 1, 1)
        return screen

    def brightest():
        return max(np.percentile(pixels()[100:330, :, 0], 99) for _ in range(30))

    with editor(tmp_path / "editor.txt") as editing:
        options = "--keystrokes", "--dock-height", "0.5", "--layout", tmp_path / "keys.toml"
        with WatchedWindow(tmp_path, "demo", "rvep", *DEMO[2:], *options) as window:
            window.click("I understand, go on")
            window.shows("Escape, or a click on the keyboard stops the flicker")
            dock = select("move dock", "The dock has moved")["window"]
            eventually(lambda: "Position: 0,0 " in xdotool("getwindowgeometry", dock), "the dock went to the top")
            assert b"= 0, 360, 1280, 360" in subprocess.check_output(["xprop", "-root", "_NET_WORKAREA"])
            select("press escape", "Pressed escape")
            eventually(lambda: brightest() == 255, "the flicker went on")
            select("less contrast", "Contrast")
            eventually(lambda: 150 < brightest() < 240, "the flicker became weaker")
            assert xdotool("getactivewindow") == editing
