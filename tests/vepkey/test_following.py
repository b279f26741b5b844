"""--follow, and its example in docs/export.md."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DEMO = ("demo", "ssvep", "--headless", "--calibration", "0.3", "--strength", "2", "--seed", "1", "--follow")


def test_every_selection_is_a_line_and_the_result_comes_last(vepkey):
    *lines, last = map(json.loads, vepkey(*DEMO, "--text", "12").splitlines())
    assert [(line["selection"], line["key"]) for line in lines] == [(e["name"], e["key"]) for e in last["decisions"]]
    assert [line["text"] for line in lines] == ["1", "12"] and last["typed"] == "12" and "selection" not in last
    assert [line["probability"] for line in lines] == pytest.approx([e["probability"] for e in last["decisions"]], 1e-3)


def test_the_typing_goes_on_when_the_reader_has_ended(tmp_path):
    command = [sys.executable, "-m", "vepkey", *DEMO, "--text", "12", "--text-file", tmp_path / "text.jsonl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=ROOT) as keyboard:
        keyboard.stdout.close()
        complaints = keyboard.stderr.read()
    assert keyboard.returncode == 0, complaints
    assert '"2"' in (tmp_path / "text.jsonl").read_text("utf-8")


@pytest.mark.long
def test_the_script_in_the_manual_follows_a_live_session(tmp_path):
    script = re.findall(r"```python\n(.*?)```", (ROOT / "docs/export.md").read_text("utf-8"), re.DOTALL)[-1]
    assert len(script.splitlines()) == 10
    (tmp_path / "game.py").write_text(script)
    options = ["--source", "simulated:wd", "--quit-on", "d", "--headless", "--quit-after", "240"]
    command, path = [sys.executable, tmp_path / "game.py", *options], {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | path) as game:
        assert game.stdout.readline() == "0.0 1.0\n"
        assert game.stdout.read().splitlines()[-1] == "1.0 1.0"
