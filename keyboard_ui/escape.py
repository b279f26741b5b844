"""Escape must stop the flicker also while another program has the focus."""

import contextlib
import importlib.util
import subprocess
import sys
import threading
import time
from collections import deque
from pathlib import Path

from keyboard_ui.output.background import NO_CONSOLE, on_wayland

_LISTENER = Path(__file__).with_name("_escape_listener.py")
_HEARD_WITHIN = 1.0  # seconds after the keyboard itself has pressed Escape


class GlobalEscape:
    """Detects Escape through pynput, in a child process that ends with this one.

    On macOS, pynput's listener can crash a process that has a window, at its start or on Caps Lock. Here that costs
    only the listener, and ``working`` says so.
    """

    def __init__(self) -> None:
        self._heard: deque[float] = deque()  # when each press was
        self._listening = False
        self._child: subprocess.Popen[bytes] | None = None
        if importlib.util.find_spec("pynput") is None:
            return
        with contextlib.suppress(OSError):
            self._child = subprocess.Popen(
                [sys.executable, str(_LISTENER)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=NO_CONSOLE,
            )
            threading.Thread(target=self._read, args=[self._child], daemon=True).start()

    @property
    def working(self) -> bool:
        """Whether Escape is detected in other programs now. It is false for about half a second, so keep asking.

        Under Wayland only the keys of X11 programs are seen, which is not enough to promise.
        """
        return self._listening and self._child is not None and not on_wayland()

    def pressed(self, own: deque[float] | None = None) -> bool:
        """Whether Escape was pressed since the last call. Each time in ``own`` excuses one press, and is used up."""
        pressed = False
        while self._heard:
            heard = self._heard.popleft()
            while own and own[0] < heard - _HEARD_WITHIN:
                own.popleft()
            if own:
                own.popleft()
            else:
                pressed = True
        return pressed

    def close(self) -> None:
        """End the listener."""
        child, self._child = self._child, None
        if child:
            child.kill()
            child.wait()

    def _read(self, child: "subprocess.Popen[bytes]") -> None:
        with child:  # closes the pipes
            for line in child.stdout or ():
                event = line.strip()
                if event == b"escape":
                    self._heard.append(time.monotonic())
                elif event in (b"listening", b"blocked"):
                    self._listening = event == b"listening"
            self._listening = False
