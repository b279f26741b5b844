"""Where a user's profiles, recordings and text live, and how a file there is replaced safely."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

LOW_SPACE = 4 << 30  # bytes; about 50 hours of an EPOC's recordings


def user_folder() -> Path:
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


def low_space(folder: Path) -> str:
    """A warning if the disk with this folder of recordings is getting full, and otherwise nothing."""
    try:
        free = shutil.disk_usage(folder).free
        used = sum(path.stat().st_size for path in folder.glob("*.ov")) if free < LOW_SPACE else 0
    except OSError:
        return ""
    if free >= LOW_SPACE:
        return ""
    return (
        f"Only {free / 2**30:.1f} GiB of the disk is free, and the recordings in {folder} take {used / 2**30:.1f} GiB. "
        "Nothing deletes them, so remove those that you no longer need."
    )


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
