"""The built-in layouts, written as a layout file would be. Python 3.10 cannot read TOML without a further package."""

from typing import Any

SUGGESTION = {"action": "suggestion", "width": 1.5}


def _shifting(plain: str, shifted: str) -> list[dict[str, str]]:
    return [{"text": low, "shifted": high} for low, high in zip(plain, shifted, strict=True)]


def _arrow(name: str, degrees: float) -> dict[str, Any]:
    return {"label": "↑", "text": name, "turn": degrees}


def _typed_and_spoken(*words: str) -> list[dict[str, Any]]:
    return [{"text": word, "speak": True} for word in words]


def _said(*phrases: str) -> list[dict[str, Any]]:
    return [{"say": phrase} for phrase in phrases]


def _adjusting(*adjustments: str) -> list[dict[str, Any]]:
    return [{"adjust": adjustment} for adjustment in adjustments]


def _pressing(shortcuts: dict[str, str]) -> list[dict[str, Any]]:
    return [{"press": shortcut, "label": label} for label, shortcut in shortcuts.items()]


LETTERS, SYMBOLS = {"page": "main", "label": "abc"}, {"page": "symbols", "label": "123"}
MORE, TO_PHRASES, MY_PHRASES = {"page": "more"}, {"page": "phrases"}, {"page": "my phrases"}
YES_NO = _said("yes", "no")
PHRASES = [
    _said("I need help.", "I am in pain.", "Please move me."),
    _said("I am thirsty.", "I am hungry.", "I need the toilet."),
    _said("I am too hot.", "I am too cold.", "I want to rest."),
    _said("Hello.", "Thank you.", "Wait, I am typing."),
]
QWERTY_ROWS: list[list[Any]] = [
    _shifting("1234567890", "!@#$%/&*()"),
    [*"qwertyuiop"],
    [*"asdfghjkl", *_shifting("'", '"')],
    [*"zxcvbnm", *_shifting(",.?", ";:-")],
    ["<shift>", "<pause>", *[SUGGESTION] * 4, {"action": "backspace", "width": 2}],
    ["<speak>", "<copy>", {"text": " ", "width": 6}, {"text": "\n", "width": 2}],
]
QWERTY_REGIONS = ["1111111111", "2223334444", "2223334444", "2223334444", "5566667", "5567"]
GRID_ROWS = [[*"abcdefgh"], [*"ijklmnop"], [*"qrstuvwx"]]
GRID_ROWS += [[*"yz ", "<suggestion>", "<suggestion>", "<backspace>", "<speak>", "<pause>"]]


# --- The further pages of the conversation layouts. Each is three rows, and a short row of tools ---

_Rows = list[list[Any]]

KEYS = [  # a narrow layout leaves out the last two of a row
    {"Esc": "escape", "Tab": "tab", "back Tab": "shift+tab", "Home": "home", "↑": "up", "End": "end"}
    | {"page up": "page up", "Delete": "delete", "top": "ctrl+home", "bottom": "ctrl+end"},
    {"Ctrl+X cut": "ctrl+x", "Ctrl+C copy": "ctrl+c", "Ctrl+V paste": "ctrl+v", "←": "left", "↓": "down", "→": "right"}
    | {"page down": "page down", "⌫": "backspace", "word ←": "ctrl+left", "word →": "ctrl+right"},
    {"Ctrl+N new": "ctrl+n", "Ctrl+O open": "ctrl+o", "Ctrl+F find": "ctrl+f", "select ←": "shift+left"}
    | {"select all": "ctrl+a", "select →": "shift+right", "Enter": "enter", "Space": "space"}
    | {"select ↑": "shift+up", "select ↓": "shift+down"},
    {"Ctrl+S save": "ctrl+s", "Ctrl+Z undo": "ctrl+z", "Ctrl+Y redo": "ctrl+y", "switch window": "alt+tab"},
]
PAGES: dict[str, _Rows] = {
    "phrases": [*PHRASES[:3], [*PHRASES[3], MY_PHRASES]],
    "my phrases": [*[["<phrase>"] * 3] * 3, ["<keep>", "<forget>", "<next>", "<speak-all>"]],
    "more": [
        *[["<message>"] * 3] * 2,
        [MY_PHRASES, {"page": "keys"}, {"page": "settings"}],
        ["<keep>", "<new-message>", "<next>", "<speak-all>"],
    ],
    "keys": [_pressing(row) for row in KEYS],
    "settings": [
        _adjusting("faster", "louder", "more contrast"),
        _adjusting("slower", "quieter", "less contrast"),
        [*_adjusting("slower speech", "faster speech"), {"say": "1, 2, 3.", "label": "try the voice"}],
        _adjusting("move dock"),
    ],
}
FEW_SYMBOLS: _Rows = [
    [*"12345678"],
    [*"90.,?!'-"],
    [*':"()', "<shift>", "\n", "<copy>", "<delete-word>"],
    [*" /&", "<new-message>"],
]
QWERTY_TOP = ["<call>", MORE, MY_PHRASES, "<delete-letter>", *YES_NO]
QWERTY_TOP += [SYMBOLS, TO_PHRASES, "<new-message>", "<delete-word>"]
QWERTY_SYMBOLS: _Rows = [[*"1234567890"], [*"!@#$%&*()/"], [*"+-=_:;\"'<>"], [*",.?", "<delete-letter>"]]
GRID_BOTTOM = ["<call>", *YES_NO, "<delete-letter>", SYMBOLS, TO_PHRASES, MY_PHRASES, MORE]
ALPHABET = [[*"abcdefghijklm"], [*"nopqrstuvwxyz"]]
ALPHABET_BOTTOM = ["<call>", *YES_NO, "<pause>", SYMBOLS, TO_PHRASES, MORE]


def _sharing(width: float, keys: list[Any]) -> list[Any]:
    """Keys that are so wide together."""
    tables = [key if isinstance(key, dict) else {"action": key[1:-1]} if key[1:] else {"text": key} for key in keys]
    return [table | {"width": width / len(keys)} for table in tables]


def _on_qwerty(page: _Rows, top: list[Any] = QWERTY_TOP) -> _Rows:
    *rows, tools = page
    by_region = [row if len(row) > 3 else _sharing(6, row[:2]) + _sharing(4, row[2:]) for row in rows]
    return [top, *by_region, [LETTERS, "<pause>", *_sharing(6, tools), QWERTY_ROWS[4][-1]], QWERTY_ROWS[5]]


def _on_grid(page: _Rows) -> _Rows:
    *rows, tools = page
    return [
        *(row[:8] for row in rows),
        [LETTERS, *_sharing(4, tools), "<backspace>", "<speak>", "<pause>"],
        GRID_BOTTOM,
    ]


def _on_alphabet(page: _Rows) -> _Rows:
    *rows, tools = page
    keys = [key for row in rows for key in row[:8]]
    half = (len(keys) + 1) // 2
    return [keys[:half], keys[half:], [LETTERS, *tools, "<backspace>", "<speak>"], ALPHABET_BOTTOM]


BUILT_IN: dict[str, dict[str, Any]] = {
    "qwerty": {"rows": QWERTY_ROWS, "regions": QWERTY_REGIONS},
    "conversation": {
        "rows": [QWERTY_TOP, *QWERTY_ROWS[1:3], [*"zxcvbnm", *_shifting(",.?", ":!-")], *QWERTY_ROWS[4:]],
        "regions": QWERTY_REGIONS,
        "pages": {"symbols": _on_qwerty(QWERTY_SYMBOLS, top=["<call>", *"[]~", *YES_NO, *"\\€£°"])}
        | {name: _on_qwerty(page) for name, page in PAGES.items()},
    },
    "grid": {"rows": GRID_ROWS, "border": True},
    "conversation-grid": {
        "rows": [*GRID_ROWS, GRID_BOTTOM],
        "border": True,
        "pages": {name: _on_grid(page) for name, page in ({"symbols": FEW_SYMBOLS} | PAGES).items()},
    },
    "matrix": {
        "rows": [[*"abcdefgh"], [*"ijklmnop"], [*"qrstuvwx"], [*"yz", {"label": "_", "text": " "}, *"12345"]],
        "border": True,
    },
    "alphabet": {
        "rows": [
            *ALPHABET,
            [*" .?", "<backspace>", *[SUGGESTION] * 3, "<speak>", "<copy>", "<pause>", SYMBOLS],
        ],
        "pages": {
            "symbols": [
                [*"1234567890", "'", "\n", " "],
                [*".,?!-:@/", "<shift>", *YES_NO],
                ["<call>", "<backspace>", "<delete-word>", "<new-message>", "<speak>", TO_PHRASES, LETTERS, "<pause>"],
            ],
            "phrases": [
                PHRASES[0] + PHRASES[1],
                PHRASES[2] + PHRASES[3],
                [*YES_NO, "<call>", "<backspace>", LETTERS, "<pause>"],
            ],
        },
    },
    "conversation-alphabet": {
        "rows": [*ALPHABET, [*" .?", "<backspace>", *[SUGGESTION] * 3, "<speak>", "<delete-letter>"], ALPHABET_BOTTOM],
        "pages": {name: _on_alphabet(page) for name, page in ({"symbols": FEW_SYMBOLS} | PAGES).items()},
    },
    "pad": {
        "rows": [
            [_arrow("nw", -45), _arrow("nnw", -22.5), _arrow("nne", 22.5), _arrow("ne", 45)],
            [_arrow("wnw", -67.5), "accelerate", "menu", _arrow("ene", 67.5)],
            [_arrow("wsw", -112.5), "decelerate", "on/off", _arrow("ese", 112.5)],
            [_arrow("sw", -135), _arrow("ssw", -157.5), _arrow("sse", 157.5), _arrow("se", 135)],
        ],
        "regions": ["1122", "1122", "3344", "3344"],
        "border": True,
    },
    "yes-no": {"rows": [_typed_and_spoken("yes", "no")]},
    "four-way": {"rows": [_typed_and_spoken("yes", "no"), _typed_and_spoken("maybe", "help")]},
}
