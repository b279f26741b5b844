"""Type into whichever program has the focus."""

import importlib.util
import os
import sys
import time
from collections import deque
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from keyboard_ui.desktop import focused_window, ignores_keystrokes
from keyboard_ui.output.background import JobQueue, on_wayland
from keyboard_ui.output.clipboard import Clipboard
from stimulations.layouts.shortcuts import shortcut_keys
from vepkey_utils.extras import install_advice
from vepkey_utils.folders import home_folder, write_atomically

if sys.platform == "win32":
    from keyboard_ui import win32

_PAUSE_SECONDS = 0.01  # a program takes two presses of a key in one millisecond for one
DROPPED = "This program ignores keystrokes from others, so the text is not arriving: use the copy key, and paste it."


class Keystrokes(JobQueue):
    """Where keys cannot be pressed, the text goes to the clipboard and to the file ``fallback`` instead.

    ``fallback`` defaults to keystrokes.txt in vepkey's home folder.

    Attributes
    ----------
    own_escapes : deque of float
        When Escape was lately pressed from here, by ``time.monotonic``. Those presses must not stop the flicker.
    """

    def __init__(self, fallback: str | os.PathLike[str] | None = None) -> None:
        super().__init__()
        self._file = Path(fallback) if fallback else home_folder() / "keystrokes.txt"
        self._clipboard = Clipboard()
        self._text = ""
        self.own_escapes: deque[float] = deque(maxlen=8)
        self._keyboard: Any = None
        self._window: int | None = None
        self._obstacle = self._failure = ""
        try:
            self._keyboard, self._backspace = _connect()
        except OSError as error:
            self._obstacle = str(error)
        self.problem = self._explain(None)

    def type(self, text: str) -> None:
        """Control characters other than new line and tab are left out: they would be commands."""
        text = "".join(character for character in text if character in "\n\t" or not _is_control(character))
        if self._keyboard:
            self.submit(lambda: self._press(text))
        else:
            self._divert(self._text + text)

    def erase(self, count: int) -> None:
        """Press backspace ``count`` times."""
        if self._keyboard:
            self.submit(lambda: self._press([self._backspace] * count))
        else:
            self._divert(self._text[: max(0, len(self._text) - count)])

    def press(self, shortcut: str) -> None:
        """Press a key, or a shortcut such as ``"ctrl+s"``. It has no fallback."""
        if self._keyboard:
            self.submit(lambda: self._press_together(shortcut_keys(shortcut)))

    def target(self) -> int | None:
        """The window that keystrokes would go to: 0 if there is none, and None if that is unknown."""
        window = focused_window() if self._keyboard else None
        if window != self._window:
            self._window = window
            self._failure = DROPPED if window and ignores_keystrokes(window) else ""
            self.problem = self._explain(None)
        return window

    def wait(self, timeout: float | None = 5.0) -> bool:
        return super().wait(timeout) and self._clipboard.wait(timeout)

    def _press(self, keys: Iterable[Any]) -> None:
        for key in keys:
            if sys.platform == "win32" and isinstance(key, str) and key not in " \t\n":
                win32.send_character(key)
            elif isinstance(key, str):
                self._keyboard.type(key)  # unlike tap, this knows that a new line is Enter
            else:
                self._keyboard.tap(key)
            time.sleep(_PAUSE_SECONDS)

    def _press_together(self, names: tuple[str, ...]) -> None:
        *held, last = map(_key_named, names)
        with self._keyboard.pressed(*held):
            time.sleep(_PAUSE_SECONDS)
            if names[-1] == "esc":
                self.own_escapes.append(time.monotonic())
            self._keyboard.tap(last)
            time.sleep(_PAUSE_SECONDS)

    def _divert(self, text: str) -> None:
        self._text = text
        self._clipboard.copy(text)
        self.submit(lambda: write_atomically(self._file, text.encode("utf-8", "replace")))

    def _explain(self, error: Exception | None) -> str | None:
        if self._keyboard:
            if error is not None:  # later keys may arrive, but the text over there stays incomplete
                self._failure = f"Some of this text did not arrive ({error!r}): use the copy key for it."
            return self._failure or None
        places = [] if self._clipboard.problem else ["the clipboard"]
        if error is None:
            places.append(str(self._file))
        return f"{self._obstacle} " + (f"The text goes to {' and '.join(places)}." if places else f"Also: {error}")


def _key_named(name: str) -> Any:
    """A letter of a shortcut goes as a real key, since a program may ignore the modifiers of a mere character."""
    from pynput.keyboard import Key, KeyCode

    if len(name) > 1:
        return Key.cmd if name == "ctrl" and sys.platform == "darwin" else Key[name]
    if name.isascii() and name.isalnum() and sys.platform != "darwin":
        return KeyCode.from_vk(ord(name.upper() if sys.platform == "win32" else name))
    return name


def _is_control(character: str) -> bool:
    return character < " " or "\x7f" <= character <= "\x9f"


def _connect() -> tuple[Any, Any]:
    """pynput's keyboard, and its backspace key."""
    if on_wayland():
        raise OSError("Wayland does not let one program type into another: log in with X11 (Xorg) for keystrokes.")
    if importlib.util.find_spec("pynput") is None:
        raise OSError(f"Nothing is sent until you run: {install_advice('keystrokes')}.")
    try:
        from pynput.keyboard import Controller, Key

        keyboard = Controller()
    except Exception as error:  # each of pynput's back ends has errors of its own
        cause = str(error).partition("\n")[0]
        raise OSError(f"Keystrokes cannot reach the desktop ({cause}): run the keyboard on one.") from error
    if sys.platform == "darwin" and not importlib.import_module("HIServices").AXIsProcessTrusted():
        raise OSError("macOS blocks keystrokes: allow this terminal under Privacy & Security, Accessibility.")
    if sys.platform == "darwin":  # macOS may end a program whose first key event is made off the main thread
        importlib.import_module("Quartz").CGEventCreateKeyboardEvent(None, 0, True)
    return keyboard, Key.backspace
