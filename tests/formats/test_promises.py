"""What users stored, and the names that their programs use, must work in every later release.

The samples here come from the simulated person. Never rewrite one: add a sample for each new version.
"""

import importlib
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from simulating import calibrated, typed

from eeg_io import Recording, read_recording
from keyboard_ui.output import read_typed
from openvibe_scenarios import write_scenarios
from openvibe_scenarios.generator.folder import write_metaboxes
from python_boxes.host import play_scenario, run_box
from speller import Profile, Settings
from speller.settings import make_setup
from stimulations.codes import LABEL_00, NON_TARGET, TARGET, TRIAL_START, VISUAL_STIMULATION_START, Marker
from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS, PRESETS
from stimulations.paradigms.adjusting import adjusted
from stimulations.paradigms.migration import FIRST_STAGES, migrated
from vepkey.sessions.replaying import replay_ours

HERE = Path(__file__).parent
NAMES = {
    "classifiers": "CodeDecoder P300Decoder SSVEPDecoder FFTSVM CCA FilterBankCCA EnsembleTRCA BitRidge TemplateCCA "
    "HierarchicalSVM TemplateMatching AveragingLDA RDA LinearSVM GaussianSVM IncrementalSVM MixedEffects FisherSVM "
    "ImageryRDA",
    "speller": "Speller Settings Profile LanguageModel",
    "eeg_io": "read_recording Recording open_source check_signal",
    "python_boxes": "Box adapt",
    "stimulations.paradigms": "Paradigm Stage Lesson",
    "stimulations.patterns": "Pattern Scene Sines Codes Flashes Desynchronised Still",
    "openvibe_scenarios": "write_scenarios",
}


@pytest.mark.parametrize("package", NAMES)
def test_public_names(package):
    module = importlib.import_module(package)
    assert sorted(module.__all__) == sorted(NAMES[package].split())
    assert all(callable(getattr(module, name)) for name in module.__all__)


def test_a_recording_and_a_profile_of_version_1():
    recording, profile = read_recording(HERE / "session-1.ov"), Profile.load(HERE / "profile-1.vepkey")
    assert {family: len(training_set.trials) for family, training_set in profile.courses.items()} == {
        "ssvep": 7,
        "flash": 6,
    }
    assert replay_ours(recording, None)["typed"] == replay_ours(recording, profile)["typed"] == "hi"


def test_text_of_version_1():
    assert read_typed(HERE / "text-1.jsonl") == "Zoë!"


def test_a_layout_of_version_1():
    layout = load_layout(str(HERE / "layout-1.toml"))
    assert [key.label for key in layout.keys] == ["é", "one", "I need help", "backspace"]
    assert layout.regions == ((0,), (1,), (2, 3)) and layout.border


def test_a_recording_and_a_profile_of_version_2():
    recording, profile = read_recording(HERE / "session-2.ov"), Profile.load(HERE / "profile-2.vepkey")
    assert [trial.from_calibration for trial in profile.courses["flash"].trials] == [True, True, False, False]
    assert profile.usable and profile.simulated and profile.timing.trials == 2
    assert replay_ours(recording, None)["typed"] == "hi"


def test_a_recording_of_version_1_keeps_its_two_stages():
    decisions = replay_ours(read_recording(HERE / "session-1.ov"), None)["decisions"]
    assert [each["name"] for each in decisions] == ["region 3", "h", "region 4", "i"]


def test_a_profile_of_version_1_gets_todays_keyboard():
    setup = make_setup(Settings(), Profile.load(HERE / "profile-1.vepkey"))
    assert setup.paradigm.stages == PARADIGMS["hybrid"].stages


@pytest.mark.parametrize("name", FIRST_STAGES)
@pytest.mark.parametrize("changes", [[], ["threshold=0.99", "pause=2", "flash=0.08"], ["seconds=4"], ["favour=0.3"]])
def test_the_settings_that_its_owner_chose_carry_over(name, changes):
    first = replace(PRESETS[name][1], preset="default", stages=FIRST_STAGES[name], threshold=0.95, backspace=None)
    stored = adjusted(replace(first, pause=PARADIGMS[name].pause), changes)
    assert migrated(stored) == adjusted(PARADIGMS[name], changes)


def test_a_paper_preset_and_planned_sequences_stay_as_they_were_stored():
    first = adjusted(replace(PRESETS["hybrid"][1], preset="default", stages=FIRST_STAGES["hybrid"]), ["sequences=3"])
    assert migrated(first) == first and migrated(PRESETS["hybrid"][1]) == PRESETS["hybrid"][1]


def first_script(name, folder):
    """A box script as the first release wrote it into a user's folder."""
    write_scenarios(folder)
    return shutil.copy(HERE / "boxes-1" / f"{name}.py.txt", folder / "boxes" / f"{name}.py")


def test_the_first_releases_p300_box_still_trains_answers_and_loads_its_profile(tmp_path):
    random, markers, eeg = np.random.default_rng(0), [], np.random.default_rng(1).normal(0, 3, (2, 128 * 70))
    for letter in range(4):
        markers.append(Marker(17 * letter + 0.5, TRIAL_START))
        for flash, line in enumerate(np.concatenate([random.permutation(6) for _ in range(10)]).tolist()):
            time, hit = 17 * letter + 1 + flash / 4, line in (1, 5)
            codes = LABEL_00 + 1 + line, TARGET if hit else NON_TARGET, VISUAL_STIMULATION_START
            markers += [Marker(time, code) for code in codes]
            eeg[:, round(128 * time) + 30 :][:, :16] += 8 * hit
    script, recording = first_script("stock_p300", tmp_path), Recording(eeg, 128, ("Pz", "Cz"), markers)
    for letters, answers in (("3", 1), ("0", 4)):
        output = run_box(script, recording, {"Training letters": letters, "Profile": str(tmp_path / "p.vepkey")})
        assert [code - LABEL_00 for _, code in output.stimulations if code > LABEL_00] == [2, 6] * answers


def test_the_first_releases_ssvep_and_rvep_boxes_still_run(tmp_path):
    eeg = np.random.default_rng(0).normal(0, 5, (2, 1024)) + 4 * np.sin(2 * np.pi * 12 * np.arange(1024) / 128)
    settings = {"Frequencies (Hz)": "15; 12", "Free running": "true"}
    output = run_box(first_script("ssvep", tmp_path), Recording(eeg, 128, ("O1", "O2")), settings)
    assert output.stimulations[0].code == LABEL_00 + 2
    simulation = calibrated("rvep", "a", calibration=0.3, record=tmp_path / "s.ov")
    simulation.speller.profile.save(tmp_path / "me.vepkey")
    assert typed(simulation) == "a"
    settings = {"Profile": str(tmp_path / "me.vepkey"), "Output bit prediction": "true"}
    script, outputs = first_script("rvep", tmp_path), ["Stimulations", "Signal"]
    assert run_box(script, read_recording(tmp_path / "s.ov"), settings, outputs=outputs, samples=32, clock=0).matrices


def test_the_first_releases_train_scenario_still_plays(tmp_path):
    write_scenarios(tmp_path)
    shutil.copy(HERE / "session-2.ov", tmp_path / "hybrid/hybrid-latest-calibration.ov")
    play_scenario(shutil.copy(HERE / "boxes-1/hybrid-2-train.xml", tmp_path / "hybrid"), fast=True)
    assert set(Profile.load(tmp_path / "hybrid/hybrid.vepkey").courses) == {"ssvep", "flash"}


def test_the_second_releases_scenarios_still_play_with_its_own_scripts(tmp_path, capsys):
    write_scenarios(tmp_path)
    for script in (HERE / "boxes-2").glob("*.py.txt"):
        source = script.read_text("utf-8").replace(
            "Path(__file__).resolve().parents[2]", f"Path({str(HERE.parents[1])!r})"
        )
        (tmp_path / "boxes" / script.stem).write_text(source, "utf-8")
    shutil.copy(HERE / "session-2.ov", tmp_path / "hybrid/hybrid-latest-session.ov")
    play_scenario(shutil.copy(HERE / "boxes-2/hybrid-4-replay.xml", tmp_path / "hybrid"), fast=True)
    assert "Selected 'h'" in capsys.readouterr().out
    play_scenario(shutil.copy(HERE / "boxes-2/code.xml", tmp_path / "standalone"), fast=True)
    assert "Key 7 (probability" in capsys.readouterr().out


def test_a_scenario_that_designer_saved_finds_its_metaboxes_and_all_their_parts(tmp_path):
    """A box that has gained a part has another hash. Designer then suggests an update, and plays it all the same."""

    def attributes(element):
        return {each[0].text[1:11]: each.findtext("Value") for each in element.iterfind("Attributes/Attribute")}

    def parts(element):
        listed = (each for tag in ("Input", "Output", "Setting") for each in element.iterfind(f"{tag}s/{tag}"))
        return {(each.tag, each.findtext("Identifier"), each.findtext("TypeIdentifier")) for each in listed}

    metabox_id, hash_in_file, hash_in_box = "0x198dd621", "0x20c6d158", "0x4e7b798a"
    write_metaboxes(tmp_path, 3)
    roots = [ElementTree.parse(path).getroot() for path in tmp_path.glob("*.mxb")]
    installed = {attributes(root)[metabox_id]: root for root in roots}
    saved = [box for box in ElementTree.parse(HERE / "metaboxes-1.xml").iter("Box") if metabox_id in attributes(box)]
    assert (len(saved), len(installed)) == (7, len(roots))
    for box in saved:
        metabox = installed[attributes(box)[metabox_id]]
        assert parts(box) <= parts(metabox)
        assert (attributes(metabox)[hash_in_file] == attributes(box)[hash_in_box]) == (parts(box) == parts(metabox))
