"""Follows docs/tutorial.md in a copy of the source, and compares each command's output."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NUMBER = r"\d+(?:\.\d+)?"
FLASHES_ARE_GREEN = """
import pygame
from keyboard_ui.drawing.keys import COLOURED, Keys
from stimulations.layouts import editing, load_layout
from stimulations.paradigms import PARADIGMS
from stimulations.protocol.showing import Setup, Showing, Trial
surface, showing = pygame.Surface((640, 360)), Showing(Setup(PARADIGMS["hybrid"], load_layout("qwerty")), Trial(0, 0))
keys = Keys(surface, surface.get_rect(), showing, editing.Draft(), 1.0)
keys.draw_level(0, COLOURED)
pixels = pygame.surfarray.array3d(surface.subsurface(keys.rects[0]))
assert (pixels == (0, 255, 120)).all(axis=2).mean() > 0.3
"""


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def run(command, folder):
    program, *arguments = shlex.split(command)
    arguments = [
        each for word in arguments for each in (sorted(folder.glob(word)) if word.endswith("*.ov") else [word])
    ]
    command = [sys.executable, *arguments] if program == "python" else [sys.executable, "-m", program, *arguments]
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": str(folder)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def save(language, text, folder):
    """A block of Python is a whole file, and a diff replaces some text in one. The first line names the file."""
    name, *lines = text.splitlines()
    path = folder / name.removeprefix("# ")
    if language == "diff":
        old, new = ("\n".join(line[1:] for line in lines if line.startswith(sign)) for sign in "-+")
        text = path.read_text("utf-8")
        assert text.count(old) == 1, name
        text = text.replace(old, new)
    path.write_text(text, "utf-8")


def assert_shown(shown, printed):
    """The lines shown are printed in that order, and others only at a "...". Numbers may differ a little."""
    pattern = ""
    for line in shown.splitlines():
        words = (f"({NUMBER})".join(map(re.escape, re.split(NUMBER, word))) for word in line.split())
        pattern += r"(?:.*\n)*?" if line == "..." else r" *" + " +".join(words) + r" *\n"
    found = re.fullmatch(pattern, printed.replace(os.sep, "/"))
    assert found, f"the tutorial shows\n{shown}\nbut the command printed\n{printed}"
    expected = [float(number) for number in re.findall(NUMBER, shown)]
    assert [float(number) for number in found.groups()] == pytest.approx(expected, rel=0.15, abs=0.05)


@pytest.mark.long
def test_every_step_of_the_tutorial_prints_what_it_shows(tmp_path):
    for package in (marker.parent for marker in ROOT.glob("*/__init__.py")):
        shutil.copytree(package, tmp_path / package.name)
    for language, text in blocks("tutorial.md"):
        if language != "console":
            save(language, text, tmp_path)
            continue
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", text):
            assert_shown(shown, run(command, tmp_path))
            if re.search(r"session.ov --overwrite|vepkey train|vepkey scenarios", command):  # it has written a file
                assert_shown(shown, run(command, tmp_path))
    assert len(list((tmp_path / "my-scenarios/quad").glob("*.xml"))) == 6
    assert (tmp_path / "results.csv").read_text("utf-8").count("\nperson,") == 12
    run(f"python -c {shlex.quote(FLASHES_ARE_GREEN)}", tmp_path)


def test_overwrite_spares_a_recording_that_may_be_real(vepkey, tmp_path):
    (real := tmp_path / "real.ov").write_text(
        "O1,O2,time\n" + "".join(f"{n % 7},{n % 5},{n / 128}\n" for n in range(300))
    )
    assert "real person" in vepkey.refuses("demo", "rvep", "--headless", "--record", real, "--overwrite")
    assert real.exists()
