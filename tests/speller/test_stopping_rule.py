"""A student's own stopping rule."""

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from speller import Settings, Speller
from speller.settings import make_setup

RULE = """
from speller.selection import SelectionRule

class Patient(SelectionRule):
    def is_sure(self, posterior, log_likelihood, seconds):
        return seconds >= 2.5 and posterior[:-1].max() > 0.5
"""


def replayed(path, rule):
    recording, selections = read_recording(path), []
    speller = Speller(recording.fs, recording.channels, Settings(rule=rule))
    for block in recording.blocks(256):
        speller.push(*block)
        selections += speller.selections
    return selections


def test_it_decides_live_and_in_a_replay_that_names_it(tmp_path):
    (path := tmp_path / "my rule.py").write_text(RULE)
    simulation = calibrated("rvep", "hi", calibration=0.3, rule=str(path), record=tmp_path / "s.ov")
    assert typed(simulation) == "hi"
    live = simulation.engine.selections
    assert [each.seconds for each in live] == [2.5, 2.5]
    assert replayed(tmp_path / "s.ov", f"{path}:Patient") == live
    usual = replayed(tmp_path / "s.ov", "default")
    assert [each.name for each in usual] == ["h", "i"] and all(each.seconds < 2 for each in usual)
    with pytest.raises(ValueError, match="a file alone never imports code"):
        replayed(tmp_path / "s.ov", "")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("class Mine: pass", "defines no SelectionRule"),
        ("def mine(): pass", "must be a subclass of speller.selection.SelectionRule"),
        ("1 / 0", "the stopping rule .* failed to load at line 1"),
    ],
)
def test_a_file_that_holds_none_is_refused_before_the_session(tmp_path, source, message):
    (path := tmp_path / "mine.py").write_text(source)
    with pytest.raises(ValueError, match=message):
        make_setup(Settings(rule=str(path)))


def test_an_unknown_name_is_refused():
    with pytest.raises(ValueError, match="no stopping rule 'margin'"):
        make_setup(Settings(rule="margin"))
