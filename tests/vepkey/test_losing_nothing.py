"""Profiles, text and recordings survive failed calibrations, second instances, full disks and wrong files."""

import errno
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest
from simulating import calibrated, typed

from eeg_io import read_recording
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from keyboard_ui.output import Journal, read_typed
from speller import Profile, Settings, Speller
from speller.calibration import profile_file
from speller.calibration.verdict import give_verdict
from speller.keeping import ProfileFiles, ProfileKeeper
from stimulations.codes import Field
from vepkey.commands.console import closing_result
from vepkey.sessions.engine import Engine
from vepkey.sessions.simulation import Simulation


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """Calibrations that worked and that failed. Those called real lack the simulated person's marker."""
    folder = tmp_path_factory.mktemp("recordings")
    for name, strength in (("good", 2.0), ("failed", 0.0)):
        calibrated("rvep", strength=strength, calibration=0.4, record=folder / f"{name}.ov").engine.writer.close()
        recording = read_recording(folder / f"{name}.ov")
        with OvWriter(folder / f"real-{name}.ov", recording.fs, recording.channels) as writer:
            for eeg, markers in recording.blocks(32):
                writer.write(Block(eeg, [each for each in markers if each.code != Field.SIMULATED.code()]))
    return folder


@pytest.fixture(scope="module")
def profile():
    return replace(calibrated("rvep", calibration=0.3).speller.profile, usable=True)


def test_failed_calibrations_never_replace_the_good_profile(vepkey, recordings, home):
    good = Profile.load(vepkey.json("train", recordings / "real-good.ov")["profile"])
    for _ in range(2):
        assert vepkey.json("train", recordings / "real-failed.ov")["profile"].endswith("rvep-unusable.vepkey")
    assert good.usable and Profile.load(home / "profiles/rvep.vepkey").identity == good.identity


def test_a_good_profile_of_the_first_release_is_protected_too(vepkey, recordings, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "formats/profile-1.vepkey", path := tmp_path / "me.vepkey")
    before = path.read_bytes()
    assert "stays in use" in vepkey("train", recordings / "real-failed.ov", "--profile", path)
    assert path.read_bytes() == before


def test_the_simulated_persons_profile_says_so_and_never_becomes_the_users(vepkey, recordings, home, tmp_path):
    made = vepkey.json("train", recordings / "good.ov")
    assert "simulated person's" in made["text"] and Profile.load(made["profile"]).simulated
    assert not (home / "profiles/rvep.vepkey").exists()
    vepkey("train", recordings / "real-good.ov", "--profile", mine := tmp_path / "me.vepkey")
    vepkey("train", recordings / "good.ov", "--profile", mine)
    assert not Profile.load(mine).simulated


def test_earlier_profiles_are_listed_restored_and_bounded(vepkey, profile, home, monkeypatch):
    monkeypatch.setattr(profile_file, "MOST_EARLIER", 3)
    path = home / "profiles/rvep.vepkey"
    for jitter in range(6):
        replace(profile, jitter=float(jitter)).save(path)

    def jitters(*options):
        return [Profile.load(each["path"]).jitter for each in vepkey.json("profiles", "rvep", *options)["profiles"]]

    assert jitters() == [5, 4, 3, 2]
    assert jitters("--restore", 2) == [3, 5, 4, 3]
    assert "no earlier profile 9" in vepkey.refuses("profiles", "rvep", "--restore", 9)
    path.write_bytes(b"torn")
    assert "damaged" in vepkey("profiles", "rvep")
    assert "no profile at" in vepkey.refuses("profiles", "p300")


def test_a_session_replays_with_the_profile_that_it_had_after_that_has_grown(vepkey, profile, tmp_path):
    profile.save(path := tmp_path / "me.vepkey")
    settings = Settings(paradigm="rvep", seed=1, language_model=False)
    simulation = Simulation(settings, text="a sitting that went well", strength=2.0, profile=Profile.load(path))
    simulation.engine.record(tmp_path / "s.ov")
    typed(simulation)
    ProfileKeeper(ProfileFiles(own=path, update=True), simulation.speller, "").at_end()
    assert Profile.load(path).ancestors == (profile.identity,)
    replay = vepkey.json("replay", tmp_path / "s.ov", "--profile", path)
    assert replay["decisions"] == [vars(each) for each in simulation.engine.selections]


@pytest.mark.long
def test_a_calibration_is_on_the_disk_while_the_typing_that_follows_it_still_runs(vepkey, home):
    path, seen = home / "profiles/hybrid-simulated.vepkey", []

    def kill_once_saved():
        for _ in range(900):
            time.sleep(0.1)
            if path.exists():
                seen.extend(multiprocessing.active_children())
                return seen[0].kill()
        return None

    (killer := threading.Thread(target=kill_once_saved)).start()
    options = "--source", "simulated", "--headless", "--calibration", 0.1, "--quit-after", 36, "--no-language-model"
    assert vepkey.json("type", "hybrid", *options)["typed"] == ""
    killer.join()
    assert seen and len(Profile.load(path).courses["flash"].trials) == 2


def test_a_second_keyboard_is_refused_the_text_file_until_the_first_is_gone(vepkey, tmp_path):
    script = (
        "import sys; from keyboard_ui.output import Journal; j = Journal(sys.argv[1]); j.type('a'); print(); input()"
    )
    command = [sys.executable, "-u", "-c", script, path := tmp_path / "text.jsonl"]
    with subprocess.Popen(
        command, cwd=Path(__file__).parents[2], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as first:
        first.stdout.readline()
        assert "another vepkey is typing" in vepkey.refuses("demo", "--headless", "--text-file", path)
        first.kill()
    (second := Journal(path)).type("b")
    second.close()
    assert read_typed(path) == "ab"


def test_quitting_on_a_full_disk_says_what_was_not_saved(capsys, tmp_path):
    simulation = Simulation(Settings(paradigm="rvep"))
    engine = Engine(Speller(128, simulation.person.channels))
    with engine.record(tmp_path / "s.ov") as writer:
        engine.process(simulation.person.read(128))
        full = Mock(side_effect=OSError(errno.ENOSPC, "No space left on device"))
        writer._file = Mock(wraps=writer._file, closed=False, write=full, __enter__=Mock(), __exit__=lambda *_: None)
        engine.process(simulation.person.read(256))
    with pytest.raises(SystemExit, match="1"):
        closing_result(True, engine.closing_summary(ProfileKeeper(ProfileFiles(), engine.speller, "")))
    out, err = capsys.readouterr()
    assert "The last 2 s of EEG could not be written" in err and json.loads(out)["unsaved"]
    assert read_recording(tmp_path / "s.ov").eeg.shape[1] == 128


def test_a_filling_disk_is_announced(vepkey, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: Mock(free=3 << 30))
    vepkey("demo", "rvep", "--headless", "--no-calibrated", "--no-language-model", "--quit-after", 1)
    assert "Only 3.0 GiB of the disk is free" in vepkey.err


def test_no_path_imports_the_decoder_that_a_profile_names(vepkey, profile, tmp_path):
    (plugin := tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    flashes = calibrated("p300", calibration=0.2).speller.profile.courses["flash"]
    extra = {"courses": profile.courses | {"flash": flashes}, "decoders": profile.decoders | {"flash": str(plugin)}}
    replace(profile, **extra).save(path := tmp_path / "me.vepkey")
    assert "never imports code" in give_verdict(Profile.load(path)).results["flash"].problem
    assert "never imports code" in vepkey.refuses("demo", "rvep", "--headless", "--profile", path)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("option", "limit"), [("--profile", "2 GiB"), ("--text-file", "64 MiB"), ("--learn-from", "64 MiB")]
)
@pytest.mark.skipif(os.name == "nt", reason="Windows would write all 3 GiB of the file")
def test_a_huge_file_is_refused_in_little_memory(vepkey, tmp_path, option, limit):
    with (path := tmp_path / "huge.txt").open("wb") as file:
        file.truncate(3 << 30)  # sparse, so it takes no room
    tracemalloc.start()
    message = vepkey.refuses("demo", "rvep", "--headless", "--no-calibrated", option, path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert limit in message and peak < 200 << 20
    assert path.stat().st_size == 3 << 30
