"""The calls to Windows itself, under the names that its documentation gives them. Import it only on Windows."""

import contextlib
import ctypes
import sys
from collections.abc import Iterator
from ctypes import wintypes

assert sys.platform == "win32"

GWL_EXSTYLE, WS_EX_NOACTIVATE = -20, 0x08000000
HWND_TOPMOST, HWND_NOTOPMOST, SWP_NOSIZE, SWP_NOMOVE, SWP_NOACTIVATE = -1, -2, 0x01, 0x02, 0x10
ABM_NEW, ABM_REMOVE, ABM_SETPOS, ABE_TOP, ABE_BOTTOM, WM_APP = 0, 1, 3, 1, 3, 0x8000
WM_MOUSEACTIVATE, MA_NOACTIVATE = 0x21, 3
ES_CONTINUOUS, ES_SYSTEM_REQUIRED, ES_DISPLAY_REQUIRED = 0x80000000, 0x1, 0x2
INPUT_KEYBOARD, KEYEVENTF_KEYUP, KEYEVENTF_UNICODE = 1, 0x2, 0x4

_user32 = ctypes.WinDLL("user32", use_last_error=True)  # not ctypes.windll, whose argument types pynput changes
_comctl32 = ctypes.WinDLL("comctl32")
_MESSAGE = wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM
_comctl32.DefSubclassProc.argtypes, _comctl32.DefSubclassProc.restype = _MESSAGE, wintypes.LPARAM


class APPBARDATA(ctypes.Structure):
    _fields_ = (
        ("cbSize", wintypes.DWORD),
        ("hWnd", wintypes.HWND),
        ("uCallbackMessage", wintypes.UINT),
        ("uEdge", wintypes.UINT),
        ("rc", wintypes.RECT),
        ("lParam", wintypes.LPARAM),
    )


class KEYBDINPUT(ctypes.Structure):
    _fields_ = (
        ("wVk", wintypes.WORD),
        ("wScan", wintypes.WORD),
        ("dwFlags", wintypes.DWORD),
        ("time", wintypes.DWORD),
        ("dwExtraInfo", wintypes.WPARAM),
    )


class INPUT(ctypes.Structure):
    _fields_ = (("type", wintypes.DWORD), ("ki", KEYBDINPUT), ("rest_of_a_mouse_event", wintypes.DWORD * 2))


def foreground_window() -> int:
    return int(_user32.GetForegroundWindow())


@ctypes.WINFUNCTYPE(wintypes.LPARAM, *_MESSAGE, wintypes.WPARAM, wintypes.WPARAM)
def _refuse_activation(window: int, message: int, first: int, second: int, *_: int) -> int:
    """A click asks the window whether it wants the focus. Wine goes by the answer alone, whatever the style."""
    return MA_NOACTIVATE if message == WM_MOUSEACTIVATE else _comctl32.DefSubclassProc(window, message, first, second)


@contextlib.contextmanager
def app_bar(handle: int, left: int, top: int, width: int, height: int, at_top: bool) -> Iterator[None]:
    """Like the taskbar, the window takes no focus, and maximised windows keep off it."""
    window, shell32 = wintypes.HWND(handle), ctypes.WinDLL("shell32")
    _user32.SetWindowLongW(window, GWL_EXSTYLE, _user32.GetWindowLongW(window, GWL_EXSTYLE) | WS_EX_NOACTIVATE)
    _comctl32.SetWindowSubclass(window, _refuse_activation, None, None)
    area = wintypes.RECT(left, top, left + width, top + height)
    bar = ctypes.byref(APPBARDATA(ctypes.sizeof(APPBARDATA), window, WM_APP, ABE_TOP if at_top else ABE_BOTTOM, area))
    shell32.SHAppBarMessage(ABM_NEW, bar)
    try:
        shell32.SHAppBarMessage(ABM_SETPOS, bar)
        yield
    finally:
        shell32.SHAppBarMessage(ABM_REMOVE, bar)
        _comctl32.RemoveWindowSubclass(window, _refuse_activation, None)


def keep_on_top(handle: int, on_top: bool) -> None:
    """SDL's own call lacks SWP_NOACTIVATE, and so takes the focus."""
    flags = SWP_NOSIZE | SWP_NOMOVE | SWP_NOACTIVATE
    _user32.SetWindowPos(
        wintypes.HWND(handle), wintypes.HWND(HWND_TOPMOST if on_top else HWND_NOTOPMOST), 0, 0, 0, 0, flags
    )


@contextlib.contextmanager
def awake() -> Iterator[None]:
    """SDL asks only for the display, which does not keep the computer from sleeping."""
    ask = ctypes.WinDLL("kernel32").SetThreadExecutionState
    ask(wintypes.DWORD(ES_CONTINUOUS | ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED))
    try:
        yield
    finally:
        ask(wintypes.DWORD(ES_CONTINUOUS))


def send_character(character: str) -> None:
    """As itself and not as a key, so that Caps Lock, dead keys and the other program's layout do not change it."""
    units = memoryview(character.encode("utf-16-le")).cast("H")
    events = [
        INPUT(INPUT_KEYBOARD, KEYBDINPUT(wScan=unit, dwFlags=KEYEVENTF_UNICODE | released))
        for unit in units
        for released in (0, KEYEVENTF_KEYUP)
    ]
    if _user32.SendInput(len(events), (INPUT * len(events))(*events), ctypes.sizeof(INPUT)) < len(events):
        raise ctypes.WinError(ctypes.get_last_error())
