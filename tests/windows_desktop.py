"""Notepad on Windows' own desktop, for the tests that open windows and press keys there."""

import ctypes
import os
import subprocess
import sys
from ctypes import wintypes

import pytest
from virtual_screen import eventually

WM_GETTEXT = 0x0D
user32 = ctypes.WinDLL("user32") if sys.platform == "win32" else None

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine through .ci/wine")
on_own_desktop = pytest.mark.skipif(
    not os.environ.get("VEPKEY_TEST_DESKTOP") or sys.platform != "win32",
    reason="it types on Windows' desktop; set VEPKEY_TEST_DESKTOP=1 there if nobody is using it, as .ci/wine does",
)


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
def notepad():
    with subprocess.Popen(["notepad"]) as process:
        try:
            yield Notepad()
        finally:
            process.kill()
