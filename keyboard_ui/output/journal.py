"""The typed text, kept as the list of edits that made it, so that undo survives a restart too.

The file is ASCII JSON, one value a line: a header, then ``{"erase": 0, "type": "a"}`` or ``{"undo": true}``.
"""

import json
import os
import re
from pathlib import Path

from filelock import FileLock, Timeout

from keyboard_ui.output.append_file import AppendFile
from vepkey_utils.folders import set_aside, write_atomically
from vepkey_utils.text_files import decode_text, read_limited

_FORMAT, _VERSION = "vepkey-text", 1
MOST_BYTES = 64 << 20  # over two million selections
_HEADER = json.dumps({"format": _FORMAT, "version": _VERSION})
_EDIT = re.compile(rb'\{"(?:erase": \d+, "type": "(?:[^"\\]|\\.)*"|undo": true)\}')


def read_typed(path: str | os.PathLike[str]) -> str:
    """The text in a journal. The file is not changed."""
    journal = Journal(None)
    journal._replay(Path(path), _without_zeros(read_limited(path, MOST_BYTES)))
    return journal.text


class Journal:
    """Carries on from what ``path`` holds; ``None`` keeps the text in memory only.

    Opening raises ValueError, and changes nothing, if the file is something else, damaged or from a newer version,
    or if another keyboard has it open. What a power cut has zeroed is left out, and ``warning`` says so.
    """

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self.warning = ""
        self._characters: list[str] = []
        self._steps: list[tuple[int, str]] = []  # what undoes each step: how many to erase, what to put back
        self._text: str | None = ""
        self._file: AppendFile | None = None
        self._lock = None if path is None else _locked(Path(path))
        try:
            if path is not None:
                self._resume(Path(path))
        except BaseException:
            self.close()
            raise

    @property
    def text(self) -> str:
        if self._text is None:
            self._text = "".join(self._characters)
        return self._text

    @property
    def problem(self) -> str | None:
        """Why the text is in memory only for now."""
        return self._file.problem if self._file else None

    def type(self, text: str) -> None:
        """Add text as one step."""
        self.replace(0, text)

    def replace(self, count: int, text: str) -> None:
        """Swap the last ``count`` characters for ``text``, as one step."""
        if not 0 <= count <= len(self._characters):
            raise ValueError(f"count must be 0 to {len(self._characters)}, the length of the text; got {count}")
        if count or text:
            self._steps.append((len(text), self._swap(count, text)))
            self._record({"erase": int(count), "type": text})

    def backspace(self) -> tuple[int, str]:
        """Undo the last step whole. Returns how many characters that erased, and the text that it put back."""
        if not self._steps:
            return 0, ""
        undo = self._steps.pop()
        self._swap(*undo)
        self._record({"undo": True})
        return undo

    def close(self) -> None:
        """Wait for the disk. ``problem`` then says whether anything is unsaved."""
        if self._file:
            self._file.close()
        if self._lock:
            self._lock.release()

    def _swap(self, count: int, text: str) -> str:
        start = len(self._characters) - count
        erased = "".join(self._characters[start:])
        self._characters[start:] = text
        self._text = None
        return erased

    def _record(self, edit: dict[str, object]) -> None:
        if self._file:
            self._file.append(json.dumps(edit).encode() + b"\n")

    def _resume(self, path: Path) -> None:
        data = read_limited(path, MOST_BYTES) if os.path.exists(path) else b""
        lines = self._replay(path, rest := _without_zeros(data))
        if rest != data:
            self.warning = (
                f"A part of {path} was blank, as after a power cut, so some text may be missing or wrong. "
                f"The rest is kept, and the damaged file is now {set_aside(path, copy=True).name}."
            )
        whole = "".join(line + "\n" for line in lines or [_HEADER]).encode()
        if len(data) > len(whole) and data.startswith(whole):  # a torn last line
            os.truncate(path, len(whole))
        elif not whole.startswith(data):  # mended, or saved again by an editor
            write_atomically(path, whole)
            data = whole
        self._file = AppendFile(path)
        self._file.append(whole[len(data) :])

    def _replay(self, path: Path, data: bytes) -> list[str]:
        """Make the file's edits in memory, and return its whole lines."""
        *lines, last = _lines(path, data)
        for number, line in enumerate(lines[1:], 2):
            if line.strip() and not self._apply(line):
                raise ValueError(f"{path}: line {number} is damaged; delete that line, or move the file away")
        return [*lines, last] if lines and self._apply(last) else lines

    def _apply(self, line: str) -> bool:
        try:
            match json.loads(line):
                case {"erase": int(count), "type": str(text)}:
                    self.replace(min(count, len(self._characters)), text)
                case {"undo": True}:
                    self.backspace()
                case _:
                    return False
        except (ValueError, RecursionError):
            return False
        return True


def _locked(path: Path) -> FileLock | None:
    """The system frees the lock of a process that is killed. Where none can be made, no text can be saved."""
    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=0, thread_local=False)
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise ValueError(
            f"another vepkey is typing into {path}; close that one, or give this one a --text-file"
        ) from None
    except (OSError, NotImplementedError):
        return None
    return lock


def _without_zeros(data: bytes) -> bytes:
    """A journal without the edits that runs of zeros inside it have cut. Any other file stays as it is."""
    start, zero, rest = data.rstrip(b"\0").partition(b"\0")
    header = _HEADER.encode()
    # The zeros may begin within the header. UTF-16 has zeros too, but no edit in ASCII.
    if not zero or not (start.startswith(header) or (header.startswith(start) and _EDIT.search(rest))):
        return data
    lines = [header]
    for number, line in enumerate(data.split(b"\n")):
        if b"\0" in line:
            lines += filter(_EDIT.fullmatch, re.split(b"[\0\r]+", line))
        elif number:
            lines.append(line)
    return b"\n".join(lines)


def _lines(path: Path, data: bytes) -> list[str]:
    """The lines after checking the header. The last has no line end, so it may be torn."""
    unpadded = data.rstrip(b"\0")  # a power cut can leave zeros at the end
    if _HEADER.encode().startswith(unpadded):
        return [""]
    try:
        lines = decode_text(unpadded if data.startswith(b'{"') else data).split("\n")
        header = json.loads(lines[0])
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise ValueError(f"{path} is not a file of typed text from vepkey; name another file")
    if header.get("version") != _VERSION:
        raise ValueError(f"{path} has version {header.get('version')!r}, and we read only {_VERSION}; upgrade vepkey")
    return lines
