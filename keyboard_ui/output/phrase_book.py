"""The phrases that a person has kept: a text file with one on each line, which a helper may edit at any time."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from keyboard_ui.output.background import JobQueue
from vepkey_utils.folders import write_atomically
from vepkey_utils.text_files import read_text

_VERSION = 1
_HEADER = re.compile(r"\s*#\svepkey\sphrases,\sversion\s(\d+)")  # a file that was written by hand needs none

_Edit = Callable[[list[str]], list[str]]


class PhraseBook(JobQueue):
    """``None`` keeps the phrases in memory only. A file that cannot be read is left as it is, and ``problem`` says so.

    Attributes
    ----------
    phrases : list of str
        The oldest first, so that each keeps its key.
    """

    def __init__(self, path: Path | None) -> None:
        super().__init__()
        self.phrases: list[str] = []
        self._path = path
        self._unsaved: list[_Edit] = []
        try:
            self.phrases = _read(path) if path else []
        except (OSError, ValueError) as error:
            self.problem = self._explain(error)

    def keep(self, phrase: str, place: int | None = None) -> None:
        """Add it at that index, or else last."""
        self._change(lambda old: old if phrase in old else [*old[:place], phrase, *old[len(old[:place]) :]])

    def forget(self, phrase: str) -> None:
        self._change(lambda old: [each for each in old if each != phrase])

    def close(self) -> None:
        """One last try, waiting for the disk. ``problem`` then says whether anything is unsaved."""
        self.submit(self._save)
        self.wait()

    def _change(self, edit: _Edit) -> None:
        self.phrases = edit(self.phrases)
        self._unsaved.append(edit)
        self.submit(self._save)

    def _save(self) -> None:
        """The edits are made again to what the file holds now, so that a helper's changes are not lost."""
        if self._path and (edits := list(self._unsaved)):
            phrases = _read(self._path)
            for edit in edits:
                phrases = edit(phrases)
            lines = [f"# vepkey phrases, version {_VERSION}", *phrases, ""]
            write_atomically(self._path, "\n".join(lines).encode("utf-8", "replace"))
            del self._unsaved[: len(edits)]

    def _explain(self, error: Exception | None) -> str | None:
        return None if error is None else f"Your phrases are not being saved: {error}."


def one_line(text: str) -> str:
    """With single spaces between its words."""
    return " ".join(text.split())


def _read(path: Path) -> list[str]:
    text = read_text(path) if os.path.lexists(path) else ""
    if header := _HEADER.match(text):
        if int(header[1]) != _VERSION:
            raise ValueError(f"{path} has version {header[1]}, and we read only {_VERSION}; upgrade vepkey")
        text = text[header.end() :]
    return list(dict.fromkeys(filter(None, map(one_line, text.split("\n")))))
