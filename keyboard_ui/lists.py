"""What stands on the keys for the person's own phrases and earlier messages."""

import math
from collections.abc import Mapping, Sequence

from keyboard_ui.output.phrase_book import one_line
from stimulations.layouts import Layout
from stimulations.layouts.editing import MESSAGE_BREAK
from stimulations.layouts.keys import LISTS

LONGEST_LABEL = 50  # characters; more could not be read on a key
MOST_MESSAGES = 30


def earlier_messages(text: str) -> list[str]:
    """Those before the present one, with the latest first, and each once."""
    parts = text.rsplit(MESSAGE_BREAK, 4 * MOST_MESSAGES)[:-1]
    messages = (part.rpartition(MESSAGE_BREAK)[2].strip() for part in reversed(parts))
    return list(dict.fromkeys(filter(None, messages)))[:MOST_MESSAGES]


def listed(page: Layout, lists: Mapping[str, Sequence[str]], turns: int) -> list[str]:
    """The text for each of the page's keys that show a list, or "", after so many selections of the key "next"."""
    texts: dict[int, str] = {}
    for action, entries in lists.items():
        if (keys := page.find(action)) and entries:
            first = turns % math.ceil(len(entries) / len(keys)) * len(keys)
            texts |= zip(keys, entries[first:], strict=False)
    return [texts.get(key, "") for key in page.find(*LISTS)]


def label_of(text: str) -> str:
    """A long text loses its middle, since two that begin alike often end differently."""
    line = one_line(text)
    return line if len(line) <= LONGEST_LABEL else f"{line[: LONGEST_LABEL - 16]}…{line[-15:]}"
