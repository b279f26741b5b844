"""A file that only grows, and loses nothing to a kill, a power cut or a full disk."""

import contextlib
import os
import threading
from pathlib import Path

from keyboard_ui.output.background import JobQueue

_RETRY_SECONDS = 1.0
_FLAGS = os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0)


class AppendFile:
    """Bytes reach the system at once, which is enough for a kill. Syncing is slow, so another thread does it."""

    def __init__(self, path: Path) -> None:
        self.problem: str | None = None
        self._path = path
        self._unwritten = b""
        self._unsynced = False
        self._writing, self._syncing = threading.Lock(), threading.Lock()
        self._closed = threading.Event()
        self._keeper = JobQueue()

    def append(self, data: bytes) -> None:
        """Add these bytes. Those that cannot be written now are kept for the next try."""
        with self._writing:
            self._unwritten += data
            self._unsynced = True
            self._write()
        self._keeper.submit(self._keep)

    def close(self) -> None:
        """One last try, waiting for the disk."""
        self._closed.set()
        self._save()

    def _keep(self) -> None:
        while not self._closed.is_set() and not self._save():
            self._closed.wait(_RETRY_SECONDS)

    def _save(self) -> bool:
        with self._syncing:
            with self._writing:
                if not self._unsynced:
                    return True
                if not self._write():
                    return False
                self._unsynced = False
            try:
                _sync(self._path, _FLAGS)
            except OSError as error:
                self._unsynced = True
                return self._fail(error)
            with contextlib.suppress(OSError):  # Windows cannot open a folder
                _sync(self._path.parent, os.O_RDONLY)  # a new file's name is in its folder
            with self._writing:
                if not self._unwritten:
                    self.problem = None
            return True

    def _write(self) -> bool:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            handle = os.open(self._path, _FLAGS, 0o600)
            try:
                while self._unwritten:  # a filling disk takes part of a line; the rest follows later
                    self._unwritten = self._unwritten[os.write(handle, self._unwritten) :]
            finally:
                os.close(handle)
        except OSError as error:
            return self._fail(error)
        return True

    def _fail(self, error: OSError) -> bool:
        self.problem = (
            f"The text is not being saved to {self._path} ({error.strerror}): free some space or check the folder. "
            "It will be saved then, if the keyboard is still open."
        )
        return False


def _sync(path: Path, flags: int) -> None:
    handle = os.open(path, flags, 0o600)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
