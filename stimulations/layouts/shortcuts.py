"""Keys and shortcuts for another program, written as in ``"ctrl+s"``. The names are pynput's."""

import re

MODIFIERS = ("ctrl", "alt", "shift", "cmd")
MOVING_KEYS = ("up", "down", "left", "right", "home", "end", "page_up", "page_down")
NAMED_KEYS = (*MOVING_KEYS, "tab", "esc", "enter", "space", "backspace", "delete")
FUNCTION_KEYS = tuple(f"f{number}" for number in range(1, 13))
OTHER_NAMES = {
    "control": "ctrl",
    "option": "alt",
    "command": "cmd",
    "win": "cmd",
    "windows": "cmd",
    "super": "cmd",
    "escape": "esc",
    "return": "enter",
    "del": "delete",
    "pageup": "page_up",
    "pagedown": "page_down",
}


def shortcut_keys(shortcut: str) -> tuple[str, ...]:
    """The modifiers to hold, and last the key to press: a name or a single character."""
    parts = [re.sub(r"(?<=\w)[ -](?=\w)", "_", part.strip()) for part in re.split(r"\+(?!\s*$)", shortcut.lower())]
    *held, key = (OTHER_NAMES.get(part, part) for part in parts)
    is_character = len(key) == 1 and key.isprintable()
    if not set(held) <= set(MODIFIERS) or not (is_character or key in (*NAMED_KEYS, *FUNCTION_KEYS, "cmd")):
        raise ValueError(
            f"cannot press {shortcut!r}. Join any of {', '.join(MODIFIERS)} with + to one character, "
            f"or to one of {', '.join(NAMED_KEYS)}, f1 to f12"
        )
    return (*held, key)
