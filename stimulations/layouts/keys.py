"""A layout is rows of keys; each row is stretched to the full width."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stimulations.layouts.shortcuts import shortcut_keys

LISTS = ("phrase", "message")  # the keyboard fills these keys with the person's own phrases, and earlier messages
WITH_VALUE = {"say": "TEXT", "press": "SHORTCUT", "adjust": "SETTING"}
EDITING = ("backspace", "shift", "suggestion", "delete-letter", "delete-word", "new-message")
ACTIONS = (
    *EDITING,
    "pause",
    "speak",
    "speak-all",
    "copy",
    "call",
    "page",
    "keep",
    "forget",
    "next",
    *LISTS,
    *WITH_VALUE,
)
ADJUSTMENTS = {  # the setting that each changes, and in which direction
    "slower": ("pace", -1),
    "faster": ("pace", 1),
    "quieter": ("volume", -1),
    "louder": ("volume", 1),
    "less contrast": ("contrast", -1),
    "more contrast": ("contrast", 1),
    "slower speech": ("voice_rate", -1),
    "faster speech": ("voice_rate", 1),
    "move dock": ("dock_at_top", 0),
}
COVERED = "covered"  # in place of an action: on a further page, the key to the left extends over this place
MAIN_PAGE = "main"
MOST_KEYS = 5000


@dataclass(frozen=True)
class Key:
    """A key types its ``text`` or carries out its ``action``."""

    label: str  # what is drawn on it
    text: str = ""
    shifted: str = ""  # its text after shift, if that is not the capital
    action: str = ""  # one of ACTIONS
    width: float = 1.0  # relative to the other keys of its row
    region: int = 0  # keys with the same number flicker together in the hybrid
    turn: float = 0.0  # degrees clockwise, so that one arrow serves for every direction
    picture: str = ""  # a file to show in place of the label
    speak: bool = False  # its text is typed, and also spoken at once
    page: str = ""  # the page that the action "page" shows
    value: str = ""  # what the action "say" says, "press" presses, or "adjust" adjusts

    def __post_init__(self) -> None:
        if self.action and self.action not in (*ACTIONS, COVERED):
            raise ValueError(f"the action must be one of {', '.join(ACTIONS)}, got {self.action!r}")
        if bool(self.action) == bool(self.text):
            raise ValueError("a key needs either text to type or an action")
        if (self.action == "page") != bool(self.page):
            raise ValueError('a key that shows another page is written { page = "NAME" }')
        if self.action in WITH_VALUE and not self.value.strip():
            raise ValueError(f'such a key is written {{ {self.action} = "{WITH_VALUE[self.action]}" }}')
        if self.action == "press":
            shortcut_keys(self.value)
        if self.action == "adjust" and self.value not in ADJUSTMENTS:
            raise ValueError(f"adjust must be one of {', '.join(ADJUSTMENTS)}, got {self.value!r}")
        if self.speak and not self.text:
            raise ValueError("only a key with text can speak it")
        if not 0.1 <= self.width <= 20:
            raise ValueError(f"the width must be between 0.1 and 20, got {self.width}")

    @property
    def name(self) -> str:
        """What the key is called in logs and JSON."""
        if self.action in ("page", "press"):
            return f"{self.action} {self.page or self.value}"
        return self.value or self.action or self.text

    @property
    def is_final(self) -> bool:
        """Whether somebody hears it, or another program acts on it, before backspace could take it back."""
        return self.speak or "\n" in self.text or self.action in ("speak", "speak-all", "call", "phrase", *WITH_VALUE)


class Place(NamedTuple):
    """A rectangle, as fractions of the keyboard's width and height."""

    left: float
    top: float
    width: float
    height: float


def touching(places: Sequence[Place]) -> np.ndarray:
    """(n_places, n_places) of bool: whether two share an edge or a corner."""
    left, top, width, height = np.transpose(places)
    across = (np.subtract.outer(left, left + width) < 1e-6) & (width > 0)
    down = np.subtract.outer(top, top + height) < 1e-6
    return across & across.T & down & down.T & ~np.eye(len(places), dtype=bool)


@dataclass(frozen=True)
class Page:
    """Other keys for the places of a layout. It has as many rows as the layout, and no longer ones."""

    name: str
    rows: tuple[tuple[Key, ...], ...]


@dataclass(frozen=True)
class Layout:
    """The keys of a keyboard, and where they lie.

    Parameters
    ----------
    name : str
        What messages call it.
    rows : tuple of tuple of Key
        The main page, from the top.
    border : bool
        Surround a grid with cells that flicker but cannot be selected, so that every key has neighbours.
    warnings : tuple of str
        What was left out of it, for the user.
    pages : tuple of Page
        A key of a further page takes over the place, and so the code or frequency, of the main page's key under its
        left end. One calibration therefore serves all pages.
    phrases : tuple of str
        They stand on the keys with the action "phrase", before those that the person has kept.
    """

    name: str
    rows: tuple[tuple[Key, ...], ...]
    border: bool = False
    warnings: tuple[str, ...] = ()
    pages: tuple[Page, ...] = ()
    phrases: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not all(self.rows) or not 2 <= len(self.keys) <= MOST_KEYS:
            raise ValueError(f"a layout needs 2 to {MOST_KEYS} keys and no empty row, got {len(self.keys)} keys")
        if self.border and len({len(row) for row in self.rows}) > 1:
            raise ValueError("a border needs rows of equal length")
        for page in self.pages:
            fits = all(0 < len(row) <= len(main) for row, main in zip(page.rows, self.rows, strict=False))
            if len(page.rows) != len(self.rows) or not fits:
                lengths = ", ".join(str(len(row)) for row in self.rows)
                raise ValueError(f"the page {page.name} needs {len(self.rows)} rows, of at most {lengths} keys")

    @cached_property
    def keys(self) -> tuple[Key, ...]:
        """Every key in reading order. A key's number is its index here."""
        return tuple(key for row in self.rows for key in row)

    @cached_property
    def regions(self) -> tuple[tuple[int, ...], ...]:
        """The key numbers in each region."""
        names = sorted({key.region for key in self.keys})
        return tuple(tuple(i for i, key in enumerate(self.keys) if key.region == name) for name in names)

    @cached_property
    def border_cells(self) -> tuple[tuple[int, int], ...]:
        """Row and column of each border cell; -1 lies above or left of the keys."""
        if not self.border:
            return ()
        rows, columns = range(len(self.rows)), range(len(self.rows[0]))
        ring = ((row, column) for row in range(-1, rows.stop + 1) for column in range(-1, columns.stop + 1))
        return tuple((row, column) for row, column in ring if row not in rows or column not in columns)

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """Where every key lies, and then every border cell."""
        margin = 1 if self.border else 0  # in cells
        height = 1 / (len(self.rows) + 2 * margin)
        width = 1 / (len(self.rows[0]) + 2 * margin)
        places = []
        for number, row in enumerate(self.rows):
            left = margin * width
            unit = (1 - 2 * left) / sum(key.width for key in row)
            for key in row:
                places.append(Place(left, (number + margin) * height, key.width * unit, height))
                left += key.width * unit
        for covered, owner in self.covered.items():
            places[owner] = places[owner]._replace(width=places[owner].width + places[covered].width)
            places[covered] = places[covered]._replace(width=0.0)
        for cell_row, cell_column in self.border_cells:
            places.append(Place((cell_column + 1) * width, (cell_row + 1) * height, width, height))
        return tuple(places)

    @cached_property
    def touching(self) -> np.ndarray:
        """(keys, keys) of bool: whether two keys share an edge or a corner."""
        return touching(self.places[: len(self.keys)])

    @cached_property
    def covered(self) -> dict[int, int]:
        """For each place that has no key of its own, the number of the key that extends over it."""
        owners: dict[int, int] = {}
        for number in self.find(COVERED):
            owners[number] = owners.get(number - 1, number - 1)
        return owners

    @cached_property
    def by_page(self) -> dict[str, "Layout"]:
        """Each page as a layout of its own, with the main page first."""
        layouts = {MAIN_PAGE: self}
        for page in self.pages:
            rows = tuple(_laid_over(row, main) for row, main in zip(page.rows, self.rows, strict=True))
            layouts[page.name] = replace(self, rows=rows, pages=())
        return layouts

    def on_page(self, name: str) -> "Layout":
        """The layout while that page is shown; the main page if there is no such page."""
        return self.by_page.get(name, self)

    @cached_property
    def all_keys(self) -> tuple[Key, ...]:
        """The keys of every page in turn. Selections are numbered by their index here."""
        return tuple(key for layout in self.by_page.values() for key in layout.keys)

    def first_number(self, page: str) -> int:
        """The index in :attr:`all_keys` at which that page begins."""
        if page not in self.by_page:
            return 0
        return list(self.by_page).index(page) * len(self.keys)

    def way_to(self, goal: str, page: str) -> int | None:
        """The number of the key on ``page`` that leads to the page ``goal`` in the fewest selections, if any does."""
        reached: dict[str, int | None] = {page: None}
        queue = [page]
        for name in queue:  # a breadth-first search: the queue grows meanwhile
            for number, key in enumerate(self.on_page(name).keys):
                if key.page and key.page not in reached:
                    reached[key.page] = number if name == page else reached[name]
                    queue.append(key.page)
        return reached.get(goal)

    def ranked(self, scores: Mapping[int, float]) -> list[tuple[Key, float]]:
        """The keys that have a score, highest first."""
        order = sorted(scores, key=lambda number: scores[number], reverse=True)
        return [(self.keys[number], scores[number]) for number in order]

    def find(self, *actions: str) -> list[int]:
        """The numbers of the keys with one of these actions."""
        return [number for number, key in enumerate(self.keys) if key.action in actions]


def _laid_over(row: tuple[Key, ...], main: tuple[Key, ...]) -> tuple[Key, ...]:
    """A page's row with one entry for each key of the main page's row."""
    keys = [Key("", action=COVERED)] * len(main)
    main_edges = _left_edges(main)
    place = -1
    for number, (key, edge) in enumerate(zip(row, _left_edges(row), strict=True)):
        free = range(place + 1, len(main) - len(row) + number + 1)  # leaves a place for each key still to come
        distances = [abs(main_edges[each] - edge) for each in free]
        place = free[distances.index(min(distances))]
        keys[place] = key
    return tuple(replace(key, width=under.width, region=under.region) for key, under in zip(keys, main, strict=True))


def _left_edges(row: tuple[Key, ...]) -> list[float]:
    total = sum(key.width for key in row)
    return [sum(key.width for key in row[:number]) / total for number in range(len(row))]
