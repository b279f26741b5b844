"""Notepad on Windows' own desktop, for the tests that open windows and press keys there."""

import ctypes
import os
import subprocess
import sys
from ctypes import wintypes

import pytest
from filelock import FileLock
from virtual_screen import eventually

WM_GETTEXT = 0x0D
MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP = 0x1, 0x2, 0x4
user32 = ctypes.WinDLL("user32") if sys.platform == "win32" else None

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine through .ci/wine")

# A vepkey command that prints where its button to go on is.
TELLING_ITS_BUTTON = """
import vepkey.cli
from keyboard_ui.window import Command, Window
flip = Window.flip
def tell(window):
    width, height = window.surface.get_size()
    points = [(x, y) for y in range(0, height, 10) for x in range(0, width, 40)]
    if button := [point for point in points if window.painter.command_at(point) is Command.GO_ON]:
        print("Go on is at", *button[len(button) // 2], flush=True)
        Window.flip = flip
    return flip(window)
Window.flip = tell
vepkey.cli.main()
"""


@pytest.fixture
def desktop(tmp_path_factory):
    """There is only one, so the tests take turns."""
    if sys.platform != "win32" or not os.environ.get("VEPKEY_TEST_DESKTOP"):
        pytest.skip(
            "it types on Windows' desktop; if nobody is using that, set VEPKEY_TEST_DESKTOP=1, as .ci/wine does"
        )
    with FileLock(tmp_path_factory.getbasetemp().parent / "desktop.lock"):
        yield


def click(title, x, y):
    """With the real pointer, at this point of the window."""
    point = wintypes.POINT(x, y)
    user32.ClientToScreen(user32.FindWindowW(None, title), ctypes.byref(point))
    user32.SetCursorPos(point.x, point.y)
    for event in (MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP):
        user32.mouse_event(event, 0, 0, 0, None)


class Notepad:
    def __init__(self):
        self.window = eventually(lambda: user32.FindWindowW("Notepad", None), "Notepad opened")
        self._editor = eventually(lambda: user32.FindWindowExW(self.window, None, "Edit", None), "it has an editor")
        eventually(lambda: self.has_focus, "Notepad got the focus")

    @property
    def has_focus(self):
        return user32.GetForegroundWindow() == self.window

    @property
    def text(self):
        text = ctypes.create_unicode_buffer(1000)
        user32.SendMessageW(self._editor, WM_GETTEXT, wintypes.WPARAM(len(text)), text)
        return text.value.replace("\r\n", "\n")


@pytest.fixture
def notepad(desktop):
    with subprocess.Popen(["notepad"]) as process:
        try:
            yield Notepad()
        finally:
            process.kill()
