"""Writes files into a user's folder and takes them out again, leaving alone what the user has changed there."""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from vepkey_utils.folders import write_atomically

MANIFEST = ".vepkey-files.json"  # what was written last time, to tell an old file from an edited one


class Written(NamedTuple):
    """The files that are now up to date, or gone, and those that were kept because somebody had edited them."""

    files: list[Path]
    kept: list[Path]


def write_files(folder: Path, files: Mapping[str, bytes], overwrite: bool) -> Written:
    """Write ``files``, given by their paths within ``folder``. One that was edited stays, unless ``overwrite``."""
    known = _read_manifest(folder)
    written = Written([], [])
    try:
        for name, content in files.items():
            path = folder / name
            ours = known.get(name), _digest(content)
            if not overwrite and path.exists() and _digest(path.read_bytes()) not in ours:
                written.kept.append(path)
                continue
            write_atomically(path, content)
            path.chmod(0o644)  # unlike a profile, a scenario is for the whole lab
            known[name] = _digest(content)
            written.files.append(path)
    finally:
        _write_manifest(folder, known)
    return written


def remove_files(folder: Path) -> Written:
    """Remove what was written here. While an edited file stays, so do the scripts, which it may need."""
    known = {name: digest for name, digest in _read_manifest(folder).items() if (folder / name).is_file()}
    edited = [name for name, digest in known.items() if _digest((folder / name).read_bytes()) != digest]
    scripts = [name for name in known if name.endswith(".py")]
    staying = edited + scripts if edited else []
    removed = [name for name in known if name not in staying]
    for name in removed:
        (folder / name).unlink()
        del known[name]
    _write_manifest(folder, known)
    for parent in {(folder / name).parent for name in removed} - {folder}:
        with contextlib.suppress(OSError):  # the user keeps something else there
            parent.rmdir()
    return Written([folder / name for name in removed], [folder / name for name in edited])


def _read_manifest(folder: Path) -> dict[str, str]:
    """Without a readable one, every file that differs counts as edited."""
    try:
        files = dict(json.loads((folder / MANIFEST).read_bytes())["files"])
        return {name: digest for name, digest in files.items() if not Path(name).anchor and ".." not in name}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}


def _write_manifest(folder: Path, files: dict[str, str]) -> None:
    if files:
        write_atomically(folder / MANIFEST, json.dumps({"version": 1, "files": files}, indent=1).encode())
    else:
        (folder / MANIFEST).unlink(missing_ok=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
