"""Layouts by name, and from users' TOML files."""

import difflib
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from stimulations.layouts.built_in import BUILT_IN
from stimulations.layouts.keys import ACTIONS, MAIN_PAGE, Key, Layout, Page
from stimulations.layouts.pictures import picture_layout, sample_pictures
from stimulations.protocol.plain import from_plain
from vepkey_utils.text_files import read_text

VERSION = 2
MOST_REGIONS = 7
COLUMNS_OF_BANDS = {1: (7,), 2: (4, 3), 3: (2, 3, 2)}  # the regions of a layout that gives none, by the number of bands
FOLDER = Path(__file__).parent
LABELS = {" ": "space", "\n": "enter", "suggestion": "", "delete-word": "delete word", "new-message": "new message"}
ENTRIES = ("version", "rows", "regions", "border", "pages")
KEY_ENTRIES = ("text", "label", "shifted", "action", "width", "turn", "speak", "page")
# A TOML string, comment or bracket: enough to tell on which line each key starts.
TOKEN = re.compile(r'"""[\s\S]*?"""|"(?:\\.|[^"\\])*"|\'[^\']*\'|#.*|[\[\]{}]|[^\s,\[\]{}"\'#]+')

_Rows = tuple[tuple[Key, ...], ...]


class _EntryError(ValueError):
    """A mistake in a top-level entry, or in the key at ``position`` (row, column)."""

    def __init__(self, message: str, entry: str = "rows", position: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.entry, self.position = entry, position


def layout_names() -> list[str]:
    """The layouts that come with vepkey."""
    return [*BUILT_IN, *sorted(path.stem for path in FOLDER.glob("*.toml"))]


def load_layout(name: str) -> Layout:
    """A layout by its name or path.

    Parameters
    ----------
    name : str
        One of :func:`layout_names`, ``"sample-pictures"``, a TOML file, or a folder of pictures.

    Raises
    ------
    ValueError
        If there is no such layout, or its file has a mistake. The message gives the line.
    """
    if name in BUILT_IN:
        return _build(name, BUILT_IN[name])
    if name == "sample-pictures":
        return picture_layout(sample_pictures())
    if name not in layout_names() and Path(name).is_dir():
        return picture_layout(Path(name))
    path = FOLDER / f"{name}.toml" if name in layout_names() else Path(name)
    if not path.is_file():
        raise ValueError(f"there is no layout {name!r}; give a TOML file or one of {', '.join(layout_names())}")
    source = read_text(path)
    try:
        return _build(path.stem, _parse(source))
    except _EntryError as error:
        raise ValueError(f"{path}, line {_line(source, error)}: {error}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _parse(source: str) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    try:
        return tomllib.loads(source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"this is not valid TOML: {error}. Put every key in straight quotes") from None


def _build(name: str, entries: dict[str, Any]) -> Layout:
    version = entries.get("version", VERSION)
    if version not in (1, VERSION, "1", str(VERSION)):
        message = f"this vepkey reads layout versions 1 and {VERSION}, got {version!r}; correct it, or upgrade"
        raise _EntryError(message, "version")
    for entry in entries:
        if entry not in ENTRIES:
            raise _EntryError(_unknown(entry, ENTRIES), entry)
    pages, border = entries.get("pages", {}), entries.get("border", False)
    if not isinstance(pages, dict) or MAIN_PAGE in pages or "" in pages:
        raise _EntryError(
            f"under [pages], give each further page as NAME = [rows], by any name but {MAIN_PAGE}", "pages"
        )
    names = [MAIN_PAGE, *pages]
    rows = _rows(entries.get("rows"), "rows", names)
    if not isinstance(border, bool):
        raise _EntryError(f"border must be true or false, got {border!r}", "border")
    regions = _given_regions(entries["regions"], rows) if "regions" in entries else _even_regions(rows)
    keys = tuple(_in_regions(row, numbers) for row, numbers in zip(rows, regions, strict=True))
    further = tuple(Page(page, _rows(pages[page], page, names)) for page in pages)
    layout = Layout(name, keys, border, pages=further)
    for page in pages:
        if layout.way_to(MAIN_PAGE, page) is None:
            raise _EntryError(f'the page {page} has no way back; give it a key {{ page = "{MAIN_PAGE}" }}', page)
    if not any(key.text or key.action == "suggestion" for key in layout.all_keys):
        raise _EntryError('no key types anything; add one with text, such as "yes"')
    return layout


def _rows(rows: Any, entry: str, pages: list[str]) -> _Rows:
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) and row for row in rows):
        raise _EntryError(f'{entry} must be a list of rows of keys, such as {entry} = [["yes", "no"]]', entry)
    built = []
    for number, row in enumerate(rows):
        keys = [_key(written, pages, entry, (number, column)) for column, written in enumerate(row)]
        built.append(tuple(keys))
    return tuple(built)


def _key(written: Any, pages: list[str], entry: str, position: tuple[int, int]) -> Key:
    try:
        key = from_plain(Key, _key_entries(written))
        if key.action not in ("", *ACTIONS):
            raise ValueError(_unknown(key.action, ACTIONS))
        if key.page not in ("", *pages):
            raise ValueError(f"the page {_unknown(key.page, tuple(pages))}")
    except ValueError as error:
        raise _EntryError(f"key {written!r}: {error}", entry, position) from None
    return key


def _key_entries(entry: Any) -> dict[str, Any]:
    if isinstance(entry, str):
        action = entry[1:-1].lower()
        is_action = re.fullmatch(r"<\w+>", entry) or (entry.lower() == f"<{action}>" and action in ACTIONS)
        entry = {"action": action} if is_action else {"text": entry}
    if not isinstance(entry, dict):
        raise ValueError("put it in quotes")
    for name in entry:
        if name not in KEY_ENTRIES:
            raise ValueError(_unknown(name, KEY_ENTRIES))
    if "page" in entry:
        return {"label": entry["page"], "action": "page", **entry}
    name = str(entry.get("action") or entry.get("text", ""))
    return {"label": LABELS.get(name, name), **entry}


def _unknown(name: str, known: tuple[str, ...]) -> str:
    message = f"{name!r} is not one of {', '.join(known)}."
    if matches := difflib.get_close_matches(name.lower(), known, n=1):
        message += f" Did you mean {matches[0]}?"
    return message


def _in_regions(row: tuple[Key, ...], regions: list[int]) -> tuple[Key, ...]:
    return tuple(replace(key, region=region) for key, region in zip(row, regions, strict=True))


def _given_regions(regions: Any, rows: _Rows) -> list[list[int]]:
    shapes = [rf"[1-{MOST_REGIONS}]{{{len(row)}}}" for row in rows]
    if not isinstance(regions, list) or len(regions) != len(rows):
        raise _EntryError(f"regions needs one string for each of the {len(rows)} rows", "regions")
    for digits, shape, row in zip(regions, shapes, rows, strict=True):
        if not isinstance(digits, str) or not re.fullmatch(shape, digits):
            raise _EntryError(f"{digits!r} must be {len(row)} digits from 1 to {MOST_REGIONS}, one a key", "regions")
    return [[int(digit) for digit in digits] for digits in regions]


def _even_regions(rows: _Rows) -> list[list[int]]:
    """Cut the rows into up to three bands, and each band into columns."""
    columns = COLUMNS_OF_BANDS[min(len(rows), 3)]
    regions = []
    for number, row in enumerate(rows):
        band = number * len(columns) // len(rows)
        first = 1 + sum(columns[:band])
        regions.append([first + key * columns[band] // len(row) for key in range(len(row))])
    return regions


def _line(source: str, error: _EntryError) -> int:
    """The line of the faulty key or entry; the TOML reader does not keep positions."""
    entry = re.search(rf"^[ \t]*[\[\"']*{re.escape(error.entry)}\b[^=\n]*=?", source, re.MULTILINE)
    if entry is None:
        return 1
    key_start = _start_of_key(source, entry.end(), error.position) if error.position else None
    start = entry.start() if key_start is None else key_start
    return source.count("\n", 0, start) + 1


def _start_of_key(source: str, start: int, position: tuple[int, int]) -> int | None:
    """The index in ``source`` of the key at (row, column), in the list of rows that follows ``start``."""
    depth, row, column = 0, -1, -1
    for token in TOKEN.finditer(source, start):
        first = token.group()[0]
        if depth == 1 and first == "[":
            row, column = row + 1, -1
        elif depth == 2 and first not in "]#":
            column += 1
            if (row, column) == position:
                return token.start()
        if first in "[{":
            depth += 1
        elif first in "]}":
            depth -= 1
    return None
