"""Where a user's profiles, recordings and text live, and how a file there is replaced safely."""

import contextlib
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TypeVar

LOW_SPACE = 4 << 30  # bytes; about 50 hours of an EPOC's recordings
PERSON_VARIABLE = "VEPKEY_USER"  # stands in for --user; only a command or a box that is starting reads it
_DRAFT, _SCRATCH = ".vepkey-draft", "vepkey-scratch-"
_DRAFT_SECONDS, _SCRATCH_SECONDS = 3600, 7 * 86400  # no running program still needs one that is older
_REPLACE_TRIES, _REPLACE_PAUSE = 40, 0.05  # seconds

T = TypeVar("T")


def user_folder(person: str) -> Path:
    """A person's folder. Somebody with no name has the home folder itself."""
    return people_folder() / person if person else home_folder()


def people_folder() -> Path:
    """The folder that holds one folder for each named person."""
    return home_folder() / "people"


def home_folder() -> Path:
    """``VEPKEY_HOME``, or the platform's folder for user data."""
    if chosen := os.environ.get("VEPKEY_HOME"):
        return Path(chosen)
    try:
        from platformdirs import user_data_path
    except ImportError as error:
        raise ImportError(
            f"platformdirs is missing from {sys.prefix}; install it, or set VEPKEY_HOME to a folder for your data"
        ) from error
    usual = user_data_path("vepkey", appauthor=False)
    if sys.platform == "win32":
        # What the Microsoft Store's Python adds to AppData is hidden from OpenViBE, and is deleted with that Python.
        in_sight = Path.home() / "vepkey-data"
        if in_sight.is_dir() or ("WindowsApps" in Path(sys.base_prefix).parts and not usual.exists()):
            return in_sight
    return usual


def hidden_place(path: Path) -> Path | None:
    """Where a file or folder really is, if the Microsoft Store's Python made it where no other program looks."""
    real = Path(os.path.realpath(path))
    return real if "LocalCache" in real.parts and "LocalCache" not in path.parts else None


def create_dated(folder: Path, name: str, suffix: str, create: Callable[[Path], T]) -> T:
    """Make a file or folder under a dated name that nothing has yet, and return what ``create`` returns.

    ``create`` must raise FileExistsError for a name that is taken, so that two programs never get the same one.
    """
    folder.mkdir(parents=True, exist_ok=True)
    stem, number = f"{name}-{datetime.now():%Y%m%d-%H%M%S}", 1
    while True:
        try:
            return create(folder / (f"{stem}-{number}{suffix}" if number > 1 else stem + suffix))
        except FileExistsError:
            number += 1


def low_space(folder: Path) -> str:
    """A warning if the disk with this folder of recordings is getting full, and otherwise nothing."""
    try:
        free = shutil.disk_usage(folder).free
        if free >= LOW_SPACE:
            return ""
        used = sum(path.stat().st_size for path in folder.glob("*.ov"))
    except OSError:
        return ""
    return (
        f"Only {free / 2**30:.1f} GiB of the disk is free, and the recordings in {folder} take {used / 2**30:.1f} GiB. "
        "Nothing deletes them, so remove those that you no longer need."
    )


def set_aside(path: Path, *, copy: bool = False) -> Path:
    """Rename or copy a file to NAME.old, or NAME.old2 and so on, so that a new one loses nothing."""
    target = path.with_name(f"{path.name}.old")
    number = 1
    while target.exists():
        number += 1
        target = path.with_name(f"{path.name}.old{number}")
    return Path(shutil.copy2(path, target)) if copy else path.rename(target)


def write_atomically(path: Path, content: bytes) -> None:
    """After a crash or a full disk, ``path`` holds either all of the old content or all of the new."""
    draft = _new_draft(path)
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        replace_file(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def replace_file(source: Path, target: Path) -> None:
    """``os.replace``. Windows refuses that while either file is open, as in a virus scanner, so it is tried for 2 s."""
    for _ in range(_REPLACE_TRIES if sys.platform == "win32" else 0):
        with contextlib.suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(_REPLACE_PAUSE)
    return os.replace(source, target)


def require_writable(folder: Path) -> None:
    """Make the folder, and raise OSError unless it takes a new file."""
    _new_draft(folder / "trial").unlink()


def _new_draft(path: Path) -> Path:
    """Not through tempfile, which on Windows tries other names for hours if the folder refuses new files."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _remove_leftovers(path.parent, f".*{_DRAFT}", _DRAFT_SECONDS)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}{_DRAFT}")
    os.close(os.open(draft, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    return draft


def scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    """A temporary folder, for ``with``. If the program is killed, a later call removes it."""
    _remove_leftovers(Path(tempfile.gettempdir()), f"{_SCRATCH}*", _SCRATCH_SECONDS)
    return tempfile.TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True)


def _remove_leftovers(folder: Path, pattern: str, seconds: float) -> None:
    for path in folder.glob(pattern):
        with contextlib.suppress(OSError):  # it is another user's, or another program was quicker
            if time.time() - path.lstat().st_mtime > seconds:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)
