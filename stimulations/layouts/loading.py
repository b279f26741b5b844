"""Layouts by name, and from users' TOML files."""

import difflib
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from stimulations.layouts.built_in import BUILT_IN
from stimulations.layouts.keys import ACTIONS, MAIN_PAGE, WITH_VALUE, Key, Layout, Page
from stimulations.layouts.pictures import picture_layout, sample_pictures
from stimulations.protocol.plain import from_plain
from vepkey_utils.text_files import read_text

VERSION = 3
MOST_REGIONS = 7
COLUMNS_OF_BANDS = {1: (7,), 2: (4, 3), 3: (2, 3, 2)}  # the regions of a layout that gives none, by the number of bands
FOLDER = Path(__file__).parent
TEXT_LABELS = {" ": "space", "\n": "enter"}
ACTION_LABELS = {"keep": "keep as phrase", "forget": "forget a phrase", "next": "next ones"}
ACTION_LABELS |= dict.fromkeys(("suggestion", "phrase", "message"), "")
ENTRIES = ("version", "extends", "rows", "regions", "border", "pages", "phrases", "replace", "labels")
KEY_ENTRIES = ("text", "label", "shifted", "action", "width", "turn", "speak", "page", *WITH_VALUE)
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

    # What is pasted from a web page may have a code fence around it, and no-break spaces outside its strings.
    source = re.sub(rf"^```\w*$|({TOKEN.pattern})|[^\S\n]", lambda found: found[1] or " ", source, flags=re.MULTILINE)
    try:
        return tomllib.loads(source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"this is not valid TOML: {error}. Put every key in straight quotes") from None


def _build(name: str, entries: dict[str, Any]) -> Layout:
    if str(version := entries.get("version", VERSION)).removesuffix(".0") not in map(str, range(1, VERSION + 1)):
        message = f"this vepkey reads layout versions 1 to {VERSION}, got {version!r}; correct it, or upgrade"
        raise _EntryError(message, "version")
    for entry in entries:
        if entry not in ENTRIES:
            raise _EntryError(_unknown(entry, ENTRIES), entry)
    base = _base(entries["extends"]) if "extends" in entries else None
    written, border = entries.get("pages", {}), entries.get("border", bool(base and base.border))
    if not isinstance(written, dict) or MAIN_PAGE in written or "" in written:
        raise _EntryError(
            f"under [pages], give each further page as NAME = [rows], by any name but {MAIN_PAGE}", "pages"
        )
    pages = {page.name: page.rows for page in base.pages} if base else {}
    names = list(dict.fromkeys([MAIN_PAGE, *pages, *written]))
    rows = _main_rows(entries, base, names)
    if not isinstance(border, bool):
        raise _EntryError(f"border must be true or false, got {border!r}", "border")
    pages |= {page: _rows(written[page], page, names) for page in written}
    changed = _with_other_keys({MAIN_PAGE: rows} | pages, entries)
    further = tuple(Page(page, changed[page]) for page in pages)
    phrases = (*(base.phrases if base else ()), *_phrases(entries.get("phrases", [])))
    layout = Layout(name, changed[MAIN_PAGE], border, pages=further, phrases=phrases)
    for page in pages:
        if layout.way_to(MAIN_PAGE, page) is None:
            raise _EntryError(f'the page {page} has no way back; give it a key {{ page = "{MAIN_PAGE}" }}', page)
        if base and page in written and layout.way_to(page, MAIN_PAGE) is None:
            raise _EntryError(f'no key opens the page {page}; under [replace], give one {{ page = "{page}" }}', page)
    if phrases and not any(key.action == "phrase" for key in layout.all_keys):
        raise _EntryError('no key shows these phrases; extend "conversation", or add keys "<phrase>"', "phrases")
    if not any(key.text or key.action in ("suggestion", "phrase", "say", "press") for key in layout.all_keys):
        raise _EntryError('no key types anything; add one with text, such as "yes"')
    return layout


def _base(name: Any) -> Layout:
    if not isinstance(name, str) or name.lower() not in layout_names():
        raise _EntryError(f"the layout to extend {_unknown(str(name), tuple(layout_names()))}", "extends")
    return load_layout(name.lower())


def _main_rows(entries: dict[str, Any], base: Layout | None, pages: list[str]) -> _Rows:
    """They keep the regions of the layout that they extend, if they have its shape."""
    rows = base.rows if base and "rows" not in entries else _rows(entries.get("rows"), "rows", pages)
    if "regions" in entries:
        regions = _given_regions(entries["regions"], rows)
    elif base and list(map(len, rows)) == list(map(len, base.rows)):
        regions = [[key.region for key in row] for row in base.rows]
    else:
        regions = _even_regions(rows)
    return tuple(_in_regions(row, numbers) for row, numbers in zip(rows, regions, strict=True))


def _phrases(phrases: Any) -> list[str]:
    if not isinstance(phrases, list) or not all(isinstance(each, str) and each.strip() for each in phrases):
        raise _EntryError('phrases must be a list of texts, such as phrases = ["Good morning."]', "phrases")
    return [" ".join(each.split()) for each in phrases]


def _with_other_keys(pages: dict[str, _Rows], entries: dict[str, Any]) -> dict[str, _Rows]:
    """With the tables [replace] and [labels] applied. Both name a key by its label, and change it on every page."""
    known = tuple(dict.fromkeys(key.label for rows in pages.values() for row in rows for key in row if key.label))
    labels = _by_label(entries, "labels", known)
    others = {label: _key(key, list(pages), label) for label, key in _by_label(entries, "replace", known).items()}
    for label, new in labels.items():
        if not isinstance(new, str):
            raise _EntryError(f"put the new label of {label!r} in quotes", label)

    def changed(key: Key) -> Key:
        new = replace(others.get(key.label, key), width=key.width, region=key.region)
        return replace(new, label=labels.get(key.label, new.label))

    return {name: tuple(tuple(map(changed, row)) for row in rows) for name, rows in pages.items()}


def _by_label(entries: dict[str, Any], entry: str, known: tuple[str, ...]) -> dict[str, Any]:
    table = entries.get(entry, {})
    if not isinstance(table, dict):
        raise _EntryError(f'write [{entry}] on a line of its own, and under it lines such as "copy" = "…"', entry)
    for label in table:
        if label in ENTRIES and (label not in known or isinstance(table[label], list)):
            raise _EntryError(f"{label} must stand above [{entry}]", label)
        if label not in known:
            raise _EntryError(f"no key has the label {label!r}.{_guess(label, known)}", label)
    return table


def _rows(rows: Any, entry: str, pages: list[str]) -> _Rows:
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) and row for row in rows):
        raise _EntryError(f'{entry} must be a list of rows of keys, such as {entry} = [["yes", "no"]]', entry)
    built = []
    for number, row in enumerate(rows):
        keys = [_key(written, pages, entry, (number, column)) for column, written in enumerate(row)]
        built.append(tuple(keys))
    return tuple(built)


def _key(written: Any, pages: list[str], entry: str, position: tuple[int, int] | None = None) -> Key:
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
    kinds = [kind for kind in WITH_VALUE if kind in entry]
    if kinds and len(both := [*kinds, *(name for name in ("text", "action", "page") if name in entry)]) > 1:
        raise ValueError(f"a key does one thing, so give only one of {' and '.join(both)}")
    if "page" in entry:
        return {"label": entry["page"], "action": "page", **entry}
    if kinds:
        value = entry[kinds[0]]
        if not isinstance(value, str):
            raise ValueError(f"put what follows {kinds[0]} in quotes")
        return {"label": value, **entry, "action": kinds[0], "value": value.lower() if "adjust" in entry else value}
    name = str(entry.get("action") or entry.get("text", ""))
    label = ACTION_LABELS.get(name, name.replace("-", " ")) if entry.get("action") else TEXT_LABELS.get(name, name)
    return {"label": label, **entry}


def _unknown(name: str, known: tuple[str, ...]) -> str:
    return f"{name!r} is not one of {', '.join(known)}.{_guess(name, known)}"


def _guess(name: str, known: tuple[str, ...]) -> str:
    matches = difflib.get_close_matches(name.lower(), known, n=1)
    return f" Did you mean {matches[0]}?" if matches else ""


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
    entry = re.search(rf"^[ \t]*[\[\"']*{re.escape(error.entry)}(?!\w)[^=\n]*=?", source, re.MULTILINE)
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
