"""The figures of each of a person's sittings, from which their speed over the days is drawn. No text is among them.

Each line of ``sittings.jsonl`` is one sitting, with a version of its own. So damage costs only the lines that it hits.
"""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from stimulations.protocol.plain import from_plain, to_plain
from vepkey_utils.folders import user_folder, write_atomically
from vepkey_utils.text_files import MOST_TEXT_BYTES, decode_text, read_limited

VERSION = 1


@dataclass(frozen=True)
class SittingFigures:
    """The counts are those of a :class:`vepkey.sessions.tally.TypingTally`."""

    day: str  # such as 2026-03-01
    paradigm: str
    simulated: bool
    seconds: float
    characters: int
    selections: int
    taken_back: int

    def __post_init__(self) -> None:
        date.fromisoformat(self.day)
        if not all(0 <= each < 1e9 for each in (self.seconds, self.characters, self.selections, self.taken_back)):
            raise ValueError("a sitting's counts must be from 0 to a billion")


def sittings_path(person: str) -> Path:
    """Where a person's sittings are listed."""
    return user_folder(person) / "sittings.jsonl"


def read_sittings(path: Path) -> tuple[list[SittingFigures], int]:
    """The sittings, oldest first, and how many lines are damaged or from a newer vepkey."""
    lines, sittings = _lines(path), []
    for line in lines:
        with suppress(ValueError, RecursionError):
            if isinstance(fields := json.loads(line), dict) and fields.get("version") == VERSION:
                sittings.append(from_plain(SittingFigures, fields))
    return sittings, len(lines) - len(sittings)


def add_sitting(path: Path, sitting: SittingFigures) -> None:
    """Lines that cannot be read are kept."""
    lines = [*_lines(path), json.dumps({"version": VERSION, **to_plain(sitting)})]
    write_atomically(path, "".join(f"{line}\n" for line in lines).encode())


def _lines(path: Path) -> list[str]:
    data = read_limited(path, MOST_TEXT_BYTES) if os.path.exists(path) else b""
    try:
        text = decode_text(data)
    except ValueError:  # a power cut can leave zeros, or whatever was on the disk before
        text = data.replace(b"\0", b"\n").decode("utf-8", "replace")
    return [line for line in text.split("\n") if line.strip()]
