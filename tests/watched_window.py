"""Runs a vepkey command in a real window, and tells a test what is on its screen. All input comes through X.

The command runs in a network namespace with loopback alone, since looking for sources starts LSL's library.
"""

import json
import os
import socket
import struct
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab
from virtual_screen import eventually, need, xdotool

OWN_NETWORK = ["unshare", "--map-root-user", "--net"]


class WatchedWindow:
    def __init__(self, folder, *arguments, sound=None):
        """With ``sound``, all that it plays goes to that file, as raw samples."""
        need("unshare")
        if subprocess.run([*OWN_NETWORK, "true"], capture_output=True).returncode:
            pytest.skip("this user may not make a network namespace")
        self._report, self._log = folder / "screen.json", folder / "messages.txt"
        self._report.unlink(missing_ok=True)
        command = [*OWN_NETWORK, sys.executable, __file__, self._report, *map(str, arguments)]
        paths = os.pathsep.join([str(Path(__file__).parents[1]), str(Path(__file__).parent)])
        with self._log.open("w") as log:
            environment = os.environ | {"PYTHONPATH": paths, "SDL_AUDIODRIVER": "dummy"}
            environment |= {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": str(sound)} if sound else {}
            self.process = subprocess.Popen(command, stderr=log, stdout=log, env=environment)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()
        assert "Traceback" not in self._log.read_text()

    @property
    def screen(self):
        """``text`` is every line that was drawn, and ``places`` says where each is in the window."""
        return json.loads(self._report.read_text()) if self._report.exists() else {"text": "", "places": {}}

    def shows(self, text, seconds=90):
        """Wait until the screen does."""

        def seen():
            assert self.process.poll() is None, self._log.read_text()
            return screen if text in (screen := self.screen)["text"] else None

        return eventually(seen, lambda: f"{text!r} on {self.screen['text']!r}\n{self._log.read_text()}", seconds)

    def has_left(self, text):
        """Whether the text is gone in a moment."""
        time.sleep(0.3)
        return text not in self.screen["text"]

    def point_at(self, label):
        screen = eventually(lambda: label in (screen := self.screen)["places"] and screen, lambda: self.screen["text"])
        xdotool("mousemove", "--window", screen["window"], *screen["places"][label])

    def click(self, label):
        self.point_at(label)
        xdotool("click", 1)

    def ends(self):
        assert self.process.wait(60) == 0, self._log.read_text()


def pixels():
    return np.asarray(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]))


def is_still():
    """Whether several looks at the real screen find the same picture."""
    first = pixels()
    return all((pixels() == first).all() for _ in range(8))


def _run_watched(report, arguments):
    import fcntl

    import pygame

    from keyboard_ui.drawing.canvas import Canvas
    from keyboard_ui.window import Window
    from vepkey import cli

    lines, told = {}, [None]
    write, write_lines, flip = Canvas.write, Canvas.write_lines, Window.flip

    def noting(draw):
        def drawn(canvas, text, area, *more, **named):
            lines[text] = area.center
            return draw(canvas, text, area, *more, **named)

        return drawn

    def flipped(window):
        now = flip(window)
        if lines:
            keys = window.painter.keys
            layout = keys.showing.layout.keys if keys and hasattr(keys, "rects") else ()
            places = {f"key {key.name}": keys.rects[number].center for number, key in enumerate(layout)} | lines
            places |= {f"word {keys.showing.suggestion(key)}": keys.rects[key].center for key in range(len(layout))}
            screen = {"text": "\n".join(lines), "places": places, "size": window.surface.get_size()}
            screen["window"] = pygame.display.get_wm_info()["window"]
            if screen != told[0]:
                report.with_suffix(".new").write_text(json.dumps(screen))
                report.with_suffix(".new").replace(report)
            told[0] = screen
            lines.clear()
        return now

    Canvas.write, Canvas.write_lines, Window.flip = noting(write), noting(write_lines), flipped
    with socket.socket() as handle:
        fcntl.ioctl(handle, 0x8914, struct.pack("16sH14x", b"lo", 0x1))  # SIOCSIFFLAGS, IFF_UP
    sys.argv = ["vepkey", *arguments]
    cli.main()


if __name__ == "__main__":
    _run_watched(Path(sys.argv[1]), sys.argv[2:])
