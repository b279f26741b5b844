"""What users stored, and the names that their programs use, must work in every later release.

The samples here come from the simulated person. Never rewrite one: add a sample for each new version.
"""

import importlib
from pathlib import Path

import pytest

from eeg_io import read_recording
from keyboard_ui.output import read_typed
from speller import Profile
from stimulations.layouts import load_layout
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
