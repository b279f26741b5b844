"""``python -m vepkey``, which is also what run.py and the desktop shortcut start."""

import contextlib
import os
import sys

from vepkey_utils.extras import python_command
from vepkey_utils.folders import home_folder


def _log_without_a_console() -> None:
    """The shortcut's pythonw.exe has no standard streams, so messages would be lost, and some libraries would fail."""
    if sys.stderr is None:
        with contextlib.suppress(OSError):
            home_folder().mkdir(parents=True, exist_ok=True)
            sys.stdout = sys.stderr = (home_folder() / "messages.txt").open("w", buffering=1, encoding="utf-8")


if __name__ == "__main__":
    os.environ.setdefault("VEPKEY_COMMAND", python_command("-m", "vepkey"))
    _log_without_a_console()

    from vepkey.cli import main

    main()
