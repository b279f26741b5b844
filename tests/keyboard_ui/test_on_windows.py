"""The window, the dock and keystrokes on Windows' desktop."""

import ctypes
import subprocess
import time
from contextlib import closing
from ctypes import wintypes

import pygame
import pytest
from virtual_screen import eventually
from windows_desktop import Notepad, click, desktop, notepad, user32  # noqa: F401

from keyboard_ui.adjustments import Adjustments
from keyboard_ui.escape import GlobalEscape
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.output import Keystrokes
from keyboard_ui.window import Window, WindowOptions
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Setup, Trial

pytestmark = pytest.mark.usefixtures("desktop")

VK_CAPITAL, KEYEVENTF_KEYUP = 0x14, 0x2
GWL_EXSTYLE, WS_EX_TOPMOST = -20, 0x8
ABM_QUERYPOS, ABE_BOTTOM = 2, 3
ES_CONTINUOUS, ES_SYSTEM_REQUIRED, ES_DISPLAY_REQUIRED = 0x80000000, 0x1, 0x2


def lowest_free_line():
    """Where the shell would let a new bar at the bottom of the screen end."""
    screen = user32.GetSystemMetrics(0), user32.GetSystemMetrics(1)
    question = (wintypes.LONG * 12)(48, 0, user32.GetDesktopWindow(), 0, 0, ABE_BOTTOM, 0, 0, *screen)  # an APPBARDATA
    ctypes.WinDLL("shell32").SHAppBarMessage(ABM_QUERYPOS, question)
    return question[9]


def power_request():
    """Windows tells it only in exchange for a new one."""
    exchange = ctypes.WinDLL("kernel32").SetThreadExecutionState
    request = wintypes.DWORD(exchange(wintypes.DWORD(ES_CONTINUOUS)))
    exchange(request)
    return request.value & ~ES_CONTINUOUS


@pytest.fixture
def caps_lock():
    def press():
        for released in (0, KEYEVENTF_KEYUP):
            user32.keybd_event(VK_CAPITAL, 0, released, None)

    press()
    yield
    press()


def test_the_dock_opens_on_top_and_the_editor_keeps_the_focus(notepad):
    with closing(Window(WindowOptions(docked=True))) as dock:
        for _ in range(20):
            dock.events()
            time.sleep(0.02)
        assert notepad.has_focus
        assert user32.GetWindowLongW(pygame.display.get_wm_info()["window"], GWL_EXSTYLE) & WS_EX_TOPMOST


def test_when_notepad_takes_the_focus_the_keyboard_rests_above_it_until_a_click_stops_it():
    keyboard = Keyboard(60.0)
    keyboard.go_on()
    keyboard.receive(Setup(find_paradigm("rvep"), load_layout("qwerty")).codes() + Trial(0, 1).codes(), 0)
    with closing(Window(WindowOptions(size=(640, 360)))) as window:

        def is_on_top():
            window.obey(keyboard)
            window.show(keyboard)
            return user32.GetWindowLongW(pygame.display.get_wm_info()["window"], GWL_EXSTYLE) & WS_EX_TOPMOST

        assert not is_on_top()
        with subprocess.Popen(["notepad"]) as process:
            try:
                eventually(is_on_top)
                assert keyboard.composer.resting and Notepad().has_focus
                click("vepkey", 300, 200)
                eventually(lambda: not is_on_top() and keyboard.phase is Phase.STOPPED)
            finally:
                process.kill()


def test_a_click_reaches_the_dock_and_the_editor_keeps_the_focus(notepad):
    with closing(Window(WindowOptions(docked=True))) as dock:
        click("vepkey", 100, 100)
        eventually(lambda: any(event.type == pygame.MOUSEBUTTONUP for event in dock.events()), "the click arrived")
        assert notepad.has_focus


def test_the_shell_keeps_other_windows_off_the_dock_until_it_closes():
    before, place = lowest_free_line(), wintypes.RECT()
    with closing(Window(WindowOptions(docked=True))):
        user32.GetWindowRect(pygame.display.get_wm_info()["window"], ctypes.byref(place))
        assert lowest_free_line() == place.top < place.bottom == before
    assert lowest_free_line() == before


def test_the_dock_moves_to_the_top_and_back_and_the_editor_keeps_the_focus(notepad):
    before, place = lowest_free_line(), wintypes.RECT()
    with closing(Window(WindowOptions(docked=True))) as dock:
        for at_top in (True, False):
            dock.adjust(Adjustments(dock_at_top=at_top))
            dock.events()
            user32.GetWindowRect(pygame.display.get_wm_info()["window"], ctypes.byref(place))
            assert (place.top == 0) == at_top and notepad.has_focus
            assert lowest_free_line() == (before if at_top else place.top)


def test_arrows_and_shortcuts_edit_the_text_and_our_own_escape_is_told_apart(notepad):
    keys = Keystrokes()
    with closing(GlobalEscape()) as escape:
        eventually(lambda: escape.working)
        keys.type("abcd")
        for shortcut in ("left", "shift+left", "shift+left", "ctrl+x", "home", "ctrl+v", "end", "tab", "escape"):
            keys.press(shortcut)
        assert keys.wait(60) and keys.problem is None
        eventually(lambda: notepad.text == "bcad\t", lambda: notepad.text)
        eventually(lambda: escape._heard, "the listener heard Escape")
        assert len(keys.own_escapes) == len(escape._heard) == 1


def test_the_computer_stays_awake_as_long_as_the_window_is_open():
    with closing(Window(WindowOptions(size=(640, 360)))):
        assert power_request() == ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED
    assert power_request() == 0


@pytest.mark.usefixtures("notepad", "caps_lock")
def test_text_arrives_as_it_was_typed_although_caps_lock_is_on(notepad):
    keys = Keystrokes()
    keys.type("Hello thexx")
    keys.erase(2)
    keys.type("re\n^e 'a\tcafé שלום 🙂.")
    assert keys.wait(60) and keys.problem is None
    eventually(lambda: notepad.text.endswith("."), lambda: notepad.text)
    assert notepad.text == "Hello there\n^e 'a\tcafé שלום 🙂."
