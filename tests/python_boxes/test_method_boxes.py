"""The scripts that show a method's steps decode as its class does, and an edited line changes that."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import built_in_wearer
from openvibe_scenarios.generator.keyboards import METHODS
from openvibe_scenarios.generator.model import HERE
from python_boxes.host import run_box
from stimulations.paradigms import PARADIGMS

CASES = {
    "ridge_steps": ({"decoder": "ridge", "calibration": 0.4}, [("return -distances", "return distances")]),
    "cca_steps": ({"decoder": "template-cca", "calibration": 0.3}, [("low=2, high=40", "low=55, high=60")]),
    "hybrid_steps": (
        {"calibration": 0.4},
        [("low=1, high=20)  # 1, 2.", "low=55, high=60)  #"), ("low=1, high=20)  # 1. F", "low=55, high=60)  # F")],
    ),
}


def speller_settings(scenario):
    """With the paths as OpenViBE expands them."""
    (box,) = [each for each in ElementTree.parse(scenario).iter("Box") if each.findtext("Name").endswith("speller")]
    values = {each.findtext("Name"): each.findtext("Value") for each in box.iter("Setting")}
    return {name: value.replace(HERE, str(scenario.parent)) for name, value in values.items()}


@pytest.mark.parametrize("player", ["host"], indirect=True)
@pytest.mark.parametrize("name", METHODS)
def test_a_scenarios_script_replays_what_its_method_typed_until_a_line_is_edited(player, tmp_path, capsys, name):
    paradigm, preset = METHODS[name]
    settings, edits = CASES[name]
    simulation = calibrated(paradigm, "hi", strength=3, record=tmp_path / "s.ov", preset=preset, **settings)
    assert typed(simulation) == "hi"
    recording = read_recording(tmp_path / "s.ov")
    script = Path(speller_settings(player.folder / f"methods/{name.replace('_', '-')}.xml")["Script"])
    assert script.resolve() == (player.folder / f"boxes/{name}.py").resolve()

    def selected():
        run_box(script, recording, {}, samples=8, clock=0)
        return re.findall(r"Selected '(.*)' \(probability (.*),", capsys.readouterr().out)

    source = script.read_text("utf-8").replace("_detects_idle = True", "_detects_idle = False")  # as in the paper
    script.write_text(source, "utf-8")
    live = [(each.name, pytest.approx(each.probability, abs=0.005)) for each in simulation.engine.selections]
    assert [(key, float(probability)) for key, probability in selected()] == live
    for old, new in edits:
        assert source.count(old) == 1
        script.write_text(source.replace(old, new), "utf-8")
        assert [key for key, _ in selected()] != [key for key, _ in live]


@pytest.mark.long
def test_the_hybrid_steps_calibration_is_usable_for_the_simulated_person_of_one_play():
    paradigm, preset = METHODS["hybrid_steps"]
    wearer = built_in_wearer(128, EPOC_CHANNELS, None)
    simulation = calibrated(paradigm, preset=preset, wearer=wearer, strength=1, calibration=1, seed=3, judged=True)
    assert simulation.speller.verdict.usable, simulation.speller.verdict.text


def test_no_two_one_play_scenarios_share_a_profile_or_a_recording(written_scenarios):
    scenarios = [*written_scenarios.glob("methods/*-steps.xml"), *written_scenarios.glob("*/*-one-play.xml")]
    names = [Path(speller_settings(each)[key]).name for each in scenarios for key in ("Profile", "Latest recording")]
    assert len(set(names)) == len(names) == 2 * (len(METHODS) + len(PARADIGMS))
