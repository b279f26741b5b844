"""A student's paradigm is listed once, and the fields of their pattern can be set."""

import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from stimulations.paradigms import PARADIGMS, Stage
from stimulations.paradigms.adjusting import adjusted
from stimulations.patterns import Pattern, Sines
from stimulations.protocol.plain import from_plain, to_plain

ROOT = Path(__file__).parents[2]
QUAD = """from dataclasses import replace
from stimulations.paradigms.ssvep import PRESETS as SSVEP
PRESETS = (replace(SSVEP[0], name="quadrant", summary="Four words"),)
"""
HELP = """import sys, vepkey.cli
vepkey.cli.app(["type", "--help"], standalone_mode=False)
print("numpy" in sys.modules)
"""
MENU = """from unittest.mock import Mock
from vepkey.start.menu import Menu
menu = Mock()
menu._pick = lambda title, options: print(*(each["paradigm"] for each in options.values()))
Menu._keyboard(menu)
"""


def test_the_registry_alone_puts_it_in_the_help_and_the_menu(tmp_path):
    def run(script):
        start = f"import sys; sys.path[:0] = {[str(tmp_path), str(ROOT)]}\n"
        return subprocess.check_output([sys.executable, "-c", start + script], text=True)

    folder = shutil.copytree(ROOT / "stimulations", tmp_path / "stimulations") / "paradigms"
    registry = (folder / "__init__.py").read_text("utf-8")
    (folder / "__init__.py").write_text(registry.replace("_MODULES = (", '_MODULES = ("quadrant", '), "utf-8")
    (folder / "quadrant.py").write_text(QUAD, "utf-8")
    text = run(HELP)
    assert "quadrant  Four words\n" in text and text.endswith("False\n")
    assert all(paradigm.summary in text for paradigm in PARADIGMS.values())
    assert run(MENU).split() == ["quadrant", *(name for name in PARADIGMS if name != "triage")]

    (folder / "quadrant.py").write_text("PRESETS = (", "utf-8")
    assert "quadrant" in run(HELP)


@dataclass(frozen=True)
class SquareWaves(Sines):
    inverted: bool = False
    dimmed: bool | None = None
    harmonics: tuple[int, ...] = (1,)


def pattern_with(change):
    mine = replace(PARADIGMS["ssvep"], stages=(Stage(SquareWaves((8.0, 11.0)), seconds=3),))
    return adjusted(mine, [change]).stages[0].pattern


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("inverted", "true", True),
        ("inverted", "False", False),
        ("inverted", "1", True),
        ("inverted", "no", False),
        ("dimmed", "off", False),
        ("harmonics", "1, 3", (1, 3)),
    ],
)
def test_a_field_is_set_as_its_own_type_and_survives_a_recording(name, text, value):
    pattern = pattern_with(f"{name}={text}")
    assert repr(getattr(pattern, name)) == repr(value)
    assert from_plain(Pattern, to_plain(pattern)) == pattern


def test_a_wrong_value_is_told_what_is_allowed():
    with pytest.raises(ValueError, match="inverted must be true or false, got 'maybe'"):
        pattern_with("inverted=maybe")
    with pytest.raises(ValueError, match="comma-separated frequencies must be a number"):
        pattern_with("frequencies=8;11")
