"""A ``vepkey`` command that a box starts, and that never outlives the scenario."""

import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CLOSING_SECONDS = 10.0  # to save text or a ranking
STARTING_SECONDS = 120.0


def vepkey_program(python: Path | None, advice: str | None = None) -> list[str]:
    """How to start vepkey in its own environment, ``python``. OpenViBE's Python need not have pygame.

    If there is none, the FileNotFoundError gives ``advice``, or else that for an installation which has moved.
    """
    if python and python.is_file():
        return [str(python), "-m", "vepkey"]
    if found := shutil.which("vepkey"):
        return [found]
    raise FileNotFoundError(
        advice
        or f"vepkey's own Python is not at {python}; write the scenarios again with `vepkey scenarios`, and use those"
    )


def split_options(text: str) -> list[str]:
    """The words of a box's setting, as a shell would split them. Raises ValueError if a quotation is not closed."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""  # a backslash is part of a path
    return list(words)


class RunningCommand:
    """The command ends when its standard input closes, so it also ends if Designer crashes.

    Parameters
    ----------
    command : sequence of str
        The program and its arguments. It must take ``--until-input-ends``.
    log : Path
        A new file for all that it prints. Unlike a pipe, a file can be read without waiting on every system.
    """

    def __init__(self, command: Sequence[str], log: Path) -> None:
        # OpenViBE's launcher may set these two for its own Python.
        environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}
        environment |= {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
        no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # only Windows would open one
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                [*command, "--until-input-ends"],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                env=environment,
                creationflags=no_console,
            )
        self._log = log.open("rb")
        self._unread = b""
        self._last_line = ""

    def has_ended(self) -> bool:
        """Print what the command has said since the last call. If it has failed, raise OSError with its reason."""
        status = self._process.poll()
        self._relay()
        if status:
            raise OSError(self._last_line.removeprefix("vepkey: ") or f"vepkey ended with the exit code {status}")
        return status is not None

    def wait_for(self, words: str) -> None:
        """Return once the command has printed a line that begins with ``words``."""
        deadline = time.monotonic() + STARTING_SECONDS
        while not any(line.startswith(words) for line in self._relay()):
            gone = self._process.poll() is not None and self.has_ended()
            if gone or time.monotonic() > deadline:
                raise OSError(f"vepkey never said {words!r}; run it in a terminal to see why")
            time.sleep(0.05)

    def close(self) -> None:
        """Ask the command to end, and end it by force if it does not."""
        try:
            self._process.communicate(timeout=CLOSING_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._relay()
        self._log.close()

    def _relay(self) -> list[str]:
        *whole, self._unread = (self._unread + self._log.read()).split(b"\n")
        lines = [line.decode("utf-8", "replace").rstrip() for line in whole if line.strip()]
        for line in lines:
            print(line)
            self._last_line = line
        return lines
