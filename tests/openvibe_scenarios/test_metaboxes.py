"""The boxes in Designer's tree, and the command that puts them there."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from openvibe_scenarios.generator.folder import write_metaboxes
from openvibe_scenarios.generator.manifest import MANIFEST
from stimulations.paradigms import PARADIGMS
from vepkey.cli import app
from vepkey.commands import box_tree
from vepkey.reports import installation


@pytest.fixture
def settings_folder(tmp_path, monkeypatch):
    """Where OpenViBE keeps a folder for each release. Its Python is the one that runs the tests."""
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / ".config"))
    monkeypatch.setattr(installation, "openvibes_python", lambda: [sys.executable])
    (tmp_path / ".config").mkdir()
    return tmp_path / ".config"


def scenarios(*arguments):
    done = CliRunner().invoke(app, ["scenarios", *map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(done.stdout.splitlines()[-1])


def values(element):
    return {each.findtext("Name"): each.findtext("Value") for each in element.iterfind("Settings/Setting")}


def test_each_metabox_passes_its_whole_dialog_and_its_streams_to_a_script_that_exists(tmp_path):
    write_metaboxes(tmp_path / "mes boîtes", 3)
    paths = sorted((tmp_path / "mes boîtes").glob("*.mxb"))
    assert len(paths) == len(PARADIGMS) + 6
    for path in paths:
        root = ElementTree.parse(path).getroot()
        inner = root.find("Boxes/Box")
        script = Path(values(inner)["Script"])
        assert script.is_absolute() and script.is_file()
        assert {name: f"$var{{{name}}}" for name in values(root)}.items() <= values(inner).items()
        assert "${" not in "".join(values(root).values()), "an unsaved scenario has no folder"
        for tag in ("Input", "Output"):
            outer = [[each.text for each in stream[1:]] for stream in root.iterfind(f"{tag}s/{tag}")]
            own = [[each.text for each in stream] for stream in inner.iterfind(f"{tag}s/{tag}")]
            assert outer == [[*stream, inner.findtext("Identifier"), str(n)] for n, stream in enumerate(own)]


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_each_release_from_3_on_is_found(settings_folder, monkeypatch, platform):
    for name in ("OpenVIBE-3.6.0", "openvibe-4.0", "openvibe-2.2.0", "OpenVIBE-notes", "other"):
        (settings_folder / name).mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setenv("HOME" if platform == "win32" else "APPDATA", "elsewhere")
        found = installation.metabox_folders()
    assert {folder.parent.name for folder in found} == {"OpenVIBE-3.6.0", "openvibe-4.0"}


def test_the_boxes_share_the_profiles_of_the_person_who_installed_them(settings_folder, home):
    options = ["--user", "Ana", "scenarios", "--install", str(settings_folder)]
    CliRunner().invoke(app, options, catch_exceptions=False)
    root = ElementTree.parse(settings_folder / "vepkey-rvep-speller.mxb").getroot()
    assert Path(values(root)["Profile"]) == home / "people/Ana/profiles/rvep.vepkey"


def test_install_writes_each_releases_format_and_uninstall_leaves_only_what_was_there(settings_folder):
    old, new = (settings_folder / name / "metaboxes" for name in ("OpenVIBE-3.6.0", "OpenVIBE-4.0.0"))
    old.mkdir(parents=True)
    new.parent.mkdir()
    (old / "mine.mxb").write_text("mine")
    installed = scenarios("--install")
    assert (installed["folders"], installed["missing_packages"]) == ([str(old), str(new)], [])
    assert [ElementTree.parse(each / "vepkey-link.mxb").findtext("FormatVersion") for each in (old, new)] == ["2", "3"]
    assert sorted(scenarios("--uninstall")["files"]) == sorted(installed["files"])
    assert [path.name for folder in (old, new) for path in folder.iterdir()] == ["mine.mxb"]
    assert scenarios("--uninstall")["files"] == []


@pytest.mark.parametrize(("given", "used"), [("boxes", "boxes"), ("OpenVIBE-3.7.0", "OpenVIBE-3.7.0/metaboxes")])
def test_an_edited_metabox_and_its_script_survive_an_upgrade_and_an_uninstall(settings_folder, given, used):
    scenarios("--install", settings_folder / given)
    edited = settings_folder / used / "vepkey-link.mxb"
    edited.write_text(edited.read_text().replace("15362", "15000"))
    for flag in ("--install", "--uninstall"):
        assert scenarios(flag, settings_folder / given)["kept"] == [str(edited)]
    assert list(edited.parent.glob("*.mxb")) == [edited]
    assert values(ElementTree.parse(edited))["Keyboard port"] == "15000"
    assert (edited.parent / "vepkey/link.py").is_file()
    edited.unlink()
    scenarios("--uninstall", settings_folder / given)
    assert not list(edited.parent.iterdir())


def test_uninstall_removes_nothing_outside_its_folder(settings_folder):
    folder = settings_folder / "boxes"
    scenarios("--install", folder)
    manifest = json.loads((folder / MANIFEST).read_text())
    outside = (folder / "vepkey-link.mxb").rename(settings_folder / "link.mxb")
    manifest["files"] |= dict.fromkeys(["../link.mxb", str(outside)], manifest["files"]["vepkey-link.mxb"])
    (folder / MANIFEST).write_text(json.dumps(manifest))
    scenarios("--uninstall", folder)
    assert outside.exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name a folder"),
        (["--install"], "start Designer once"),
        (["--install", "--uninstall"], "either"),
        (["x", "--packages"], "go with --install"),
        (["--install", "{a}"], "cannot read the {"),
    ],
)
def test_a_wrong_command_is_explained(settings_folder, arguments, message):
    with pytest.raises((ValueError, OSError), match=message):
        scenarios(*arguments)


def test_the_missing_packages_are_those_of_the_python_that_is_asked():
    assert installation.missing_packages([sys.executable]) == []
    assert {"numpy", "symspellpy"} <= set(installation.missing_packages([sys.executable, "-S", "-I"]))
    assert "numpy>=" in " ".join(installation.pip_command(["python"]))


@pytest.mark.parametrize(
    ("wanted", "terminal", "answer", "installed"),
    [(True, False, None, True), (False, True, None, False), (None, False, None, False)]
    + [(None, True, answer, answer) for answer in (True, False)],
)
def test_packages_are_installed_only_when_the_user_says_so(tmp_path, monkeypatch, wanted, terminal, answer, installed):
    commands = []
    monkeypatch.setattr(installation, "missing_packages", lambda python: ["tomli"])
    monkeypatch.setattr(
        subprocess, "run", lambda line, **_: commands.append(line) or subprocess.CompletedProcess([], 0)
    )
    monkeypatch.setattr(sys.stdin, "isatty", lambda: terminal)
    monkeypatch.setattr(box_tree, "confirm", lambda *_, **__: answer)
    data, text = box_tree.install(tmp_path, None, False, wanted, Path("theirs"), "")
    assert commands == ([installation.pip_command(["theirs"])] if installed else [])
    assert data["missing_packages"] == ([] if installed else ["tomli"])
    assert (installation.pip_advice(["theirs"]) in text) != installed


def test_openvibe_plays_the_metaboxes_that_were_dragged_into_a_scenario(tmp_path):
    if not os.environ.get("OPENVIBE_PLAYER"):
        pytest.skip("OPENVIBE_PLAYER does not name OpenViBE's scenario player")
    environment = os.environ | {"HOME": str(tmp_path), "APPDATA": str(tmp_path / ".config")}
    player = [os.environ["OPENVIBE_PLAYER"], "--mode=x", f"--scenario-file={tmp_path / 'mine.xml'}", "--max-time=12"]
    (tmp_path / ".config").mkdir()
    subprocess.run(player, env=environment, capture_output=True)  # it makes its folder
    (folder,) = (tmp_path / ".config").iterdir()
    write_metaboxes(folder / "metaboxes", 3)
    saved = (Path(__file__).parents[1] / "formats/metaboxes-1.xml").read_text("utf-8")
    (tmp_path / "mine.xml").write_text(saved.replace("--size 800x450", "--headless"), "utf-8")
    done = subprocess.run(player, env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    for words in ("a calibration comes first", "The keyboard is connected", "14 of 14 sensors are good"):
        assert words in done.stdout
    assert set(re.findall(r"Box (.*) \[.* should be updated", done.stdout)) <= {"rvep speller"}  # it gained a setting
