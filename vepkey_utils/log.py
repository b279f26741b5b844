"""Where messages go when there is no console."""

import contextlib
import faulthandler
import sys

from vepkey_utils.folders import home_folder

MOST_BYTES = 1 << 20


def log_without_a_console() -> None:
    """The shortcut's pythonw.exe has no standard streams, so messages would be lost, and some libraries would fail.

    Every process calls this as it starts, since the children of multiprocessing inherit no files.
    """
    if sys.stderr is not None:
        return
    path = home_folder() / "messages.txt"
    with contextlib.suppress(OSError):  # there is none yet, or another process has it open
        if path.stat().st_size > MOST_BYTES:
            path.unlink()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        log = path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
        sys.stdout = sys.stderr = sys.__stdout__ = sys.__stderr__ = log  # type: ignore[misc]
        faulthandler.enable(log)  # for a crash inside a driver
