import re
from dataclasses import replace

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from speller import Profile
from vepkey.experiments import labelled_trials
from vepkey.reports import responses

P300, SSVEP = "eeg/files/openvibe_p300_speller.gdf", "eeg/files/openvibe_ssvep.gdf"


def rewrite(recording, path):
    with OvWriter(path, recording.fs, recording.channels) as writer:
        writer.write(Block(recording.eeg, recording.markers))
    return path


def test_the_default_decodes_a_real_p300_speller(vepkey, shared):
    decoders = vepkey.json("evaluate", shared / P300, "--decoder", "linear-svm")["decoders"]
    assert decoders["default"]["auc"] >= 0.95
    assert list(decoders) == ["default", "linear-svm"]


def test_the_default_decodes_real_ssvep(vepkey, shared):
    decoders = vepkey.json("evaluate", shared / SSVEP, "--frequencies", "13,21,17", "--decoder", "fbcca")["decoders"]
    assert decoders["default"]["accuracy"] >= 0.9
    assert "--frequencies" in vepkey.refuses("evaluate", shared / SSVEP)


def test_openvibes_own_demos_train_and_replay(vepkey, shared, tmp_path):
    assert "--profile" in vepkey.refuses("replay", shared / P300)
    assert vepkey.json("train", shared / P300, "--profile", tmp_path / "p.vepkey")["usable"]
    letters = vepkey.json("replay", shared / P300, "--profile", tmp_path / "p.vepkey")["decisions"]
    assert len(letters) == 5 and all(letter["name"] == letter["cued"] for letter in letters)
    trials = vepkey.json("replay", shared / SSVEP, "--frequencies", "13,21,17")["decisions"]
    chosen = [trial for trial in trials if trial["name"]]
    assert len(trials) == 32 and len(chosen) > 12 and all(trial["name"] == trial["cued"] for trial in chosen)
    assert "paradigm" in vepkey.refuses(
        "replay", shared / SSVEP, "--frequencies", "13,21,17", "--profile", tmp_path / "p.vepkey"
    )


def test_info_tells_what_a_recording_holds(vepkey, shared, rvep_session):
    info = vepkey.json("info", shared / SSVEP)
    assert (info["fs"], len(info["channels"]), info["samples"], info["events"]) == (256, 8, 59040, 98)
    assert info["lost_samples"] == 0
    assert vepkey.json("info", shared / "eeg/field/openbci_gui_2016_lost.txt")["lost_samples"] >= 365
    assert "A rvep session on the layout qwerty, at 60 Hz" in vepkey("info", rvep_session)


def test_a_session_trains_a_profile_with_any_estimator(vepkey, tmp_path, home):
    changes = ["pause=1", "pace=0", "threshold=0.9999"]  # so that a slower decoder has enough EEG
    typed(calibrated("rvep", "hi", record=(session := tmp_path / "rvep.ov"), changes=changes))
    assert vepkey.json("train", session, "--decoder", "ridge")["usable"]
    assert Profile.load(home / "profiles/rvep-simulated.vepkey").decoders == {"code": "ridge"}
    assert vepkey.json("replay", session, "--profile", home / "profiles/rvep-simulated.vepkey")["typed"] == "hi"


def test_an_interrupted_calibration_trains_from_what_it_has(vepkey, rvep_session, tmp_path):
    content = rvep_session.read_bytes()
    (cut := tmp_path / "cut.ov").write_bytes(content[: len(content) * 2 // 3])
    assert 4 < vepkey.json("train", cut)["results"]["code"]["trials"] < 12
    assert "cut.ov: " in vepkey.err


def test_too_little_calibration_is_an_error_and_keeps_the_old_profile(vepkey, rvep_session, tmp_path, home):
    vepkey("train", rvep_session)
    before = (home / "profiles/rvep-simulated.vepkey").read_bytes()
    (cut := tmp_path / "cut.ov").write_bytes(rvep_session.read_bytes()[:40_000])
    assert "no whole cued trial" in vepkey.refuses("train", cut)
    assert (home / "profiles/rvep-simulated.vepkey").read_bytes() == before


def test_evaluate_gives_bit_accuracy_against_changes(vepkey, rvep_session):
    found = vepkey.json("evaluate", rvep_session)
    assert found["decoders"]["default"]["accuracy"] == 1
    assert 0.6 < found["decoders"]["ridge"]["bit_accuracy"] < 1
    assert found["decoders"]["ridge"]["by_changes"]["7"]["count"] > 100
    assert "hierarchical-svm" in found["skipped"]


def test_evaluate_gives_the_pad_by_stage_and_segment(vepkey, tmp_path):
    calibrated("hcvep", record=tmp_path / "pad.ov").engine.writer.close()
    decoders = vepkey.json("evaluate", tmp_path / "pad.ov", "--decoder", "paper")["decoders"]
    stages = decoders["hierarchical-svm"]["stages"]
    assert set(stages) == {"key", "group", "item", "segment 1", "segment 2", "segment 3", "segment 4"}
    assert min(stages.values()) > 0.5 and decoders["default"]["stages"]["group"] > 0.9


@pytest.mark.parametrize("preset", ["default", "flashes", "imagery"])
def test_evaluate_gives_an_auc_for_each_switch(vepkey, tmp_path, preset):
    calibrated("switch", preset=preset, record=tmp_path / "s.ov").engine.writer.close()
    assert vepkey.json("evaluate", tmp_path / "s.ov", "--decoder", "default")["decoders"]["default"]["auc"] > 0.8


def test_each_family_has_its_own_table_and_each_response_its_own_panel(vepkey, tmp_path):
    calibrated("hybrid", record=(file := tmp_path / "h.ov")).engine.writer.close()
    options = (file, "--channels", "O1,O2", "--decoder", "lda")
    found = vepkey.json("evaluate", *options, "--report", page := tmp_path / "r.html")
    flicker, flashes = found["families"]["ssvep"], found["families"]["flash"]
    assert (list(flicker), list(flashes)) == (["default"], ["default", "lda"])
    assert found["decoders"]["default"] == flicker["default"] | {"auc": flashes["default"]["auc"]}
    tables = re.findall(r"<h2>(\w+).*?<table>(.*?)</table>", page.read_text(encoding="utf-8"), re.DOTALL)
    assert [(title, re.findall(r"<tr><td>(\w+)", rows)) for title, rows in tables] == [
        ("Flicker", ["default"]),
        ("Flashes", ["default", "lda"]),
    ]
    assert f"{flashes['default']['auc']:.3f}" in tables[1][1] and f"{flicker['default']['auc']:.3f}" in tables[0][1]
    training_set = labelled_trials(read_recording(file)).courses["ssvep"]
    panels = responses.evoked(training_set, [0]).axes
    assert len(panels) == len({trial.label for trial in training_set.trials}) > 2
    assert all(len(axes.lines) == 1 and axes.get_ylim() == panels[0].get_ylim() for axes in panels)


def test_the_report_is_one_page_in_which_names_stay_text(vepkey, rvep_session, tmp_path):
    recording = read_recording(rvep_session, channels="O1,O2,P7")
    hostile = rewrite(replace(recording, channels=("<script>x</script>", r"$\frac$", "P7")), tmp_path / "h.ov")
    vepkey("evaluate", hostile, "--channels", "1-3", "--decoder", "ridge", "--report", page := tmp_path / "r.html")
    text = page.read_text(encoding="utf-8")
    assert "<script" not in text and "&lt;script&gt;" in text
    assert re.findall(r'src="(.{14})', text) == ["data:image/png"] * 5
    (mine := tmp_path / "mine.html").write_text("<p>mine")
    assert "not a report" in vepkey.refuses("train", hostile, "--report", mine)


@pytest.mark.parametrize("command", ["info", "train", "replay", "evaluate", "check"])
@pytest.mark.parametrize("content", [None, b"", b"\x89PNG\r\n\x1a\n" + bytes(500)])
def test_a_missing_empty_or_foreign_file_gets_one_message(vepkey, tmp_path, command, content):
    if content is not None:
        (tmp_path / "x.ov").write_bytes(content)
    assert "x.ov" in vepkey.refuses(command, tmp_path / "x.ov")


def test_a_damaged_profile_gets_one_message(vepkey, rvep_session, tmp_path):
    (tmp_path / "me.vepkey").write_bytes(b"PK\x03\x04")
    assert "damaged" in vepkey.refuses("replay", rvep_session, "--profile", tmp_path / "me.vepkey")


def test_box_runs_a_script_and_shows_its_traceback(vepkey, rvep_session, tmp_path):
    script = "class Mine(OVBox):\n    def process(self):\n        raise ValueError(self.setting['Why'])\nbox = Mine()\n"
    (tmp_path / "mine.py").write_text(script)
    vepkey("box", tmp_path / "mine.py", rvep_session, "--setting", "Why=because", code=1)
    assert 'mine.py", line 3' in vepkey.err and "ValueError: because" in vepkey.err
