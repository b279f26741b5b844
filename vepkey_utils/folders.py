"""Where a user's profiles, recordings and text live, and how a file there is replaced safely."""

import itertools
import os
import shutil
import sys
import tempfile
from datetime import datetime
from pathlib import Path

LOW_SPACE = 4 << 30  # bytes; about 50 hours of an EPOC's recordings
PERSON_VARIABLE = "VEPKEY_USER"  # in the environment, so that the speller's process has it too


def user_folder() -> Path:
    """The current person's folder. Somebody with no name has the home folder itself."""
    name = os.environ.get(PERSON_VARIABLE)
    return people_folder() / name if name else home_folder()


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
    return user_data_path("vepkey", appauthor=False)


def fresh_path(kind: str, name: str, suffix: str = "") -> Path:
    """A name in the user's folder that nothing has yet."""
    folder, stem = user_folder() / kind, f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    folder.mkdir(parents=True, exist_ok=True)
    stems = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    paths = (folder / f"{each}{suffix}" for each in stems)
    return next(path for path in paths if not path.exists())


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


def set_aside(path: Path) -> None:
    """Rename a file to NAME.old, or NAME.old2 and so on, so that a new one loses nothing."""
    target = path.with_name(f"{path.name}.old")
    number = 1
    while target.exists():
        number += 1
        target = path.with_name(f"{path.name}.old{number}")
    path.rename(target)


def write_atomically(path: Path, content: bytes) -> None:
    """After a crash or a full disk, ``path`` holds either all of the old content or all of the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
