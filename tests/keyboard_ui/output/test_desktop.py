import importlib.util
import subprocess
import sys

import pytest
from virtual_screen import need, xvfb  # noqa: F401

from keyboard_ui.output import Clipboard, Keystrokes

AWKWARD = "--help $(x) <speak> café"
WINDOW = """
import pygame, sys
pygame.display.init(); pygame.display.set_mode((1280, 720)); pygame.key.start_text_input()
text = ""
while (event := pygame.event.wait(20_000)).type != pygame.NOEVENT:
    if event.type == pygame.WINDOWFOCUSGAINED: print("ready", flush=True)
    if event.type == pygame.TEXTINPUT: text += event.text
    if event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE: text = text[:-1]
    if event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE: text += "<escape>"
    if event.type == pygame.KEYDOWN and event.key == pygame.K_RETURN: break
print(ascii(text))
"""
TYPIST = """
import sys; from keyboard_ui.output import Keystrokes
keys = Keystrokes()
keys.type("Hi thexx"); keys.erase(2); keys.type("re\\x1b " + sys.argv[1] + "\\n")
keys.wait(20); print(keys.problem, flush=True); sys.stdin.read()
"""
KEY_WINDOW = """
import pygame
pygame.display.init(); pygame.display.set_mode((1280, 720))
while (event := pygame.event.wait(20_000)).type != pygame.NOEVENT:
    if event.type == pygame.WINDOWFOCUSGAINED: print("ready", flush=True)
    if event.type == pygame.KEYDOWN and event.key not in (pygame.K_LCTRL, pygame.K_LSHIFT):
        held = "ctrl+" * bool(event.mod & pygame.KMOD_CTRL) + "shift+" * bool(event.mod & pygame.KMOD_SHIFT)
        print(held + pygame.key.name(event.key))
        if event.key == pygame.K_RETURN: break
"""
PRESSER = """
import sys; from keyboard_ui.output import Keystrokes
keys = Keystrokes()
for shortcut in sys.argv[1:]: keys.press(shortcut)
keys.wait(20); print(keys.problem, flush=True); sys.stdin.read()
"""


def python(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def pasted():
    return subprocess.run(["xclip", "-o", "-selection", "clipboard"], capture_output=True, timeout=20).stdout.decode()


@pytest.fixture
def no_desktop(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.usefixtures("xvfb")
def test_keystrokes_arrive_in_a_real_window():
    if not importlib.util.find_spec("pynput"):
        pytest.skip("not installed: pynput")
    with python(WINDOW) as window:
        assert "ready\n" in iter(window.stdout.readline, "")
        with python(TYPIST, AWKWARD) as typist:
            assert typist.stdout.readline() == "None\n"
            assert window.stdout.read().splitlines()[-1] == ascii("Hi there " + AWKWARD)


@pytest.mark.usefixtures("xvfb")
def test_keys_and_shortcuts_arrive_in_a_real_window_and_no_modifier_stays_down():
    if not importlib.util.find_spec("pynput"):
        pytest.skip("not installed: pynput")
    shortcuts = ["left", "ctrl+s", "shift+tab", "escape", "ctrl+shift+z", "page down", "f5", "a", "enter"]
    with python(KEY_WINDOW) as window:
        assert "ready\n" in iter(window.stdout.readline, "")
        with python(PRESSER, *shortcuts) as presser:
            assert presser.stdout.readline() == "None\n"
            assert window.stdout.read().splitlines() == [*shortcuts[:-1], "return"]


@pytest.mark.usefixtures("xvfb")
def test_another_program_can_paste_what_was_copied():
    need("xclip")
    clipboard = Clipboard()
    clipboard.copy(AWKWARD)
    assert clipboard.wait(20)
    assert (pasted(), clipboard.problem) == (AWKWARD, None)


@pytest.mark.usefixtures("xvfb")
def test_with_no_clipboard_program_the_window_serves_the_text():
    need("xclip")
    script = (
        "import os, sys, pygame; from keyboard_ui.output import Clipboard\n"
        "os.environ['PATH'] = ''; pygame.display.init(); pygame.display.set_mode((50, 50))\n"
        "Clipboard().copy(sys.argv[1]); pygame.event.pump(); print('ready', flush=True)\n"
        "for _ in range(2000): pygame.event.wait(10)"
    )
    with python(script, AWKWARD) as window:
        assert "ready\n" in iter(window.stdout.readline, "")
        text = pasted()
        window.kill()
    assert text == AWKWARD


@pytest.mark.usefixtures("xvfb")
def test_wayland_is_named_and_the_text_goes_to_the_clipboard_and_a_file(tmp_path, monkeypatch):
    need("xclip")
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    monkeypatch.setattr("shutil.which", lambda name: name == "xclip")
    keys = Keystrokes(tmp_path / "typed.txt")
    keys.type("cafés")
    keys.erase(1)
    assert keys.wait(20)
    assert all(part in keys.problem for part in ("Wayland", "clipboard", "typed.txt"))
    assert pasted() == (tmp_path / "typed.txt").read_text("utf-8") == "café"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a desktop")
@pytest.mark.usefixtures("no_desktop")
def test_with_no_desktop_both_say_why_and_carry_on(home):
    clipboard, keys = Clipboard(), Keystrokes()
    clipboard.copy("a")
    keys.type("a")
    assert keys.wait(20)
    assert "xclip" in clipboard.problem
    assert "keystrokes.txt" in keys.problem
    assert (home / "keystrokes.txt").read_text() == "a"
