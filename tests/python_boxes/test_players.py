"""The same small scenarios in the test host and in OpenViBE, which keeps the host honest."""

import json
import re
import shutil
import site
import sys
from pathlib import Path

import numpy as np
import pytest

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from openvibe_scenarios.generator import model, stock
from openvibe_scenarios.generator.boxes import FROM_FILE, ScenarioTarget
from openvibe_scenarios.generator.xml_file import to_xml
from stimulations.codes import Marker

ROOT = Path(__file__).parents[2]
HEADER = """
import inspect, runpy
from pathlib import Path
runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))
from python_boxes import Box, adapt
"""
EEG = 1000.0 * np.arange(14)[:, None] + np.arange(256) + 0.25
MARKERS = [Marker(0.0, 0x8001), Marker(0.5, 0x8101), Marker(0.5, 0x0A000007), Marker(250 / 128, 0x8006)]


def play(player, *scripts, settings=(), controller=True):
    writer = OvWriter(player.folder / "ramp.ov", 128, EPOC_CHANNELS)
    for start in range(0, 256, 4):
        writer.write(Block(EEG[:, start : start + 4], [m for m in MARKERS if start <= m.time * 128 < start + 4]))
    writer.close()
    scenario = model.Scenario("Test", "")
    reader = scenario.add(stock.stream_reader("Reader", f"{model.HERE}/ramp.ov"), 0, 0)
    scenario.add(stock.stream_writer("Writer", f"{model.HERE}/copy.ov"), -1, 1, reader)
    for column, script in enumerate(scripts):
        (player.folder / f"boxes/mine{column}.py").write_text(HEADER + script)
        matrix = [model.Stream("Matrix", model.MATRIX)]
        box = ScenarioTarget(3, f"{model.HERE}/boxes").python(
            "Mine", f"mine{column}", [FROM_FILE, *settings], more_outputs=matrix
        )
        scenario.add(box, column, 1, reader)
        if controller:
            scenario.add(stock.stop_controller(), column, 2, box)
    (player.folder / "test.xml").write_bytes(to_xml(scenario, 3))
    return player.play("test.xml", seconds=10**7)


SPY = """
import json, logging, numpy as np
NAME = {name!r}
class Spy(Box):
    def start(self):
        self.blocks, self.markers = [], []
        logger = logging.getLogger(NAME)
        logger.addHandler(logging.StreamHandler())
        logger.warning("logged by " + NAME)
        logger.handlers.clear()
    def step(self, eeg, markers):
        self.blocks.append(eeg)
        self.markers += [[len(self.blocks), *marker] for marker in markers]
        self.send(marker.code for marker in markers)
        self.show(eeg, ["too few labels"])
    def end(self):
        seen = dict(fs=self.fs, channels=self.channels, markers=self.markers, eeg=np.hstack(self.blocks).tolist())
        seen.update(count=self.setting("Count", 0), code=self.stimulation("Code", 0))
        print(NAME + " saw", json.dumps(seen), flush=True)
box = adapt(Spy)
"""


def test_two_boxes_get_paired_blocks_typed_settings_and_their_own_globals(player):
    settings = [
        model.Setting("Channels", model.STRING, "O2;1"),
        model.Setting("Count", model.INTEGER, "2*3"),
        model.Setting("Code", model.STIMULATION, "OVTK_StimulationId_Label_2A"),
    ]
    status, log = play(player, SPY.format(name="first"), SPY.format(name="second"), settings=settings)
    assert status == 0, log
    for name in ("first", "second"):
        assert f"logged by {name}" in log
        assert json.loads(re.search(name + " saw (.*)", log)[1]) == {
            "fs": 128,
            "channels": ["O2", "AF3"],
            "markers": [[int(time * 32) + 1, time, code] for time, code in MARKERS],
            "eeg": EEG[[7, 0]].tolist(),
            "count": 6,
            "code": 0x812A,
        }
    assert not re.search("WARNING.*At time|Warning", log), log
    copy = read_recording(player.folder / "copy.ov")
    assert (copy.eeg == EEG).all()
    assert copy.markers == MARKERS


def test_an_error_prints_its_traceback_and_fails_the_scenario_even_with_no_player_controller(player):
    script = "class Bad(Box):\n    def step(self, eeg, markers):\n        eeg[99]\nbox = adapt(Bad)"
    status, log = play(player, script, controller=False)
    assert status != 0
    assert "eeg[99]" in log
    assert log.count("Bad stopped the scenario: index 99") == 1
    assert "box.output" not in log
    if player.real:
        assert log.index("Scheduler loop failed") < log.index("ERROR: Bad stopped the scenario")


@pytest.mark.parametrize("player", ["openvibe"], indirect=True)
def test_an_error_in_the_body_of_a_script_prints_its_traceback(player):
    status, log = play(player, "try:\n    import harmless\nexcept ImportError:\n    pass\nimport not_installed")
    assert status != 0
    assert "No module named 'not_installed'" in log
    assert "harmless" not in log


@pytest.mark.parametrize(
    ("scenario", "script"), [("methods/cca-steps-replay", "cca_steps"), ("standalone/ssvep", "ssvep")]
)
def test_a_syntax_error_in_an_edited_script_is_logged_with_its_file_and_line(player, scenario, script):
    shutil.copy(ROOT / "tests/formats/session-3.ov", player.folder / "methods/cca-steps-latest-session.ov")
    (player.folder / f"boxes/{script}.py").write_text("import numpy\n\nif low = 2:\n    pass\n")
    status, log = player.play(f"{scenario}.xml")
    assert status != 0
    assert re.search(rf'ERROR: A script cannot .*\n.*{script}.py", line 3\n +if low = 2:\n.*\nSyntaxError: ', log)


@pytest.mark.parametrize("lacking", ["a box's package", "the keyboard's Python"])
def test_a_bare_clone_is_told_to_run_run_py_with_openvibes_own_python(player, tmp_path, monkeypatch, lacking):
    clone = tmp_path / "clone"
    shutil.copytree(ROOT / "python_boxes/scripts", clone / "python_boxes/scripts")
    shutil.copytree(ROOT / "openvibe_scenarios/hybrid", clone / "openvibe_scenarios/hybrid")
    (clone / "run.py").touch()
    start = clone / "python_boxes/scripts/_start.py"
    paths = f"import sys; sys.path += {[str(ROOT), *site.getsitepackages()]!r}\n"
    source = start.read_text().replace("ROOT = ", paths + "ROOT = ", 1)
    start.write_text(source.replace('"sklearn"', '"absent"') if lacking == "a box's package" else source)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(sys, "path", [*sys.path])
    status, log = player.play(clone / "openvibe_scenarios/hybrid/hybrid-one-play.xml")
    assert status != 0
    assert re.search(rf"(?m)^    .*python.* .?{re.escape(str(clone / 'run.py'))}.? --version$", log)
    assert "vepkey scenarios" not in log


def test_missing_packages_are_answered_with_the_command_that_installs_them(player):
    start = player.folder / "boxes/_start.py"
    start.write_text(start.read_text().replace('"sklearn"', '"sklearn_is_missing"'))
    status, log = play(player, "")
    assert status != 0
    assert re.search(r"OpenViBE embeds Python 3\.\d+ .* cannot import sklearn_is_missing", log)
    python = re.search(r"(?m)^    (?:cmd /c call )?(.+) -m pip install numpy scipy scikit-learn", log)[1]
    assert Path(python.strip("'\"")).is_file()
