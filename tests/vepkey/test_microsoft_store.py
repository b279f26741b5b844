"""The Microsoft Store's Python puts new files in AppData into a private copy, as "Using Python on Windows" says."""

import os
import sys
from pathlib import Path

import platformdirs
import pytest

from vepkey.commands import box_tree
from vepkey.reports import health
from vepkey_utils.folders import home_folder

PACKAGE = "PythonSoftwareFoundation.Python.3.10_qbz5n2kfra8p0"


@pytest.fixture
def private(tmp_path, monkeypatch):
    """The private copy of AppData. Only realpath shows that it is used."""
    private, app_data, realpath = tmp_path / "Packages" / PACKAGE / "LocalCache", tmp_path / "AppData", os.path.realpath

    def redirected(path, **named):
        inside = Path(path).is_relative_to(app_data) and Path(path).exists()
        return str(private / Path(path).relative_to(app_data)) if inside else realpath(path, **named)

    monkeypatch.setattr(os.path, "realpath", redirected)
    monkeypatch.setattr(platformdirs, "user_data_path", lambda name, appauthor: app_data / "Local" / name)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.delenv("VEPKEY_HOME")
    return private


def home_of(python, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "base_prefix", f"C:/Program Files/{python}")
        return home_folder()


@pytest.mark.usefixtures("private")
def test_a_new_user_gets_a_folder_that_openvibes_python_finds_too(tmp_path, monkeypatch):
    assert home_of("Python310", monkeypatch) == tmp_path / "AppData/Local/vepkey"
    folder = home_of(f"WindowsApps/{PACKAGE}", monkeypatch)
    folder.mkdir(parents=True)
    assert "AppData" not in folder.relative_to(tmp_path).parts
    assert home_of("Python310", monkeypatch) == folder


def test_an_earlier_user_keeps_their_folder_and_doctor_says_where_it_really_is(private, tmp_path, monkeypatch):
    (earlier := tmp_path / "AppData/Local/vepkey").mkdir(parents=True)
    assert home_of(f"WindowsApps/{PACKAGE}", monkeypatch) == earlier
    _, state, detail = health._folder(earlier)
    assert state == "note" and str(private / "Local/vepkey") in detail


def test_boxes_that_designer_cannot_see_are_not_called_installed(private, tmp_path, monkeypatch):
    monkeypatch.setattr(box_tree.installation, "openvibes_python", lambda: None)
    boxes = Path("Roaming/openvibe-3.6.0/metaboxes")
    with pytest.raises(OSError) as raised:
        box_tree.install(tmp_path / "AppData" / boxes, None, False, None, None, "")
    assert f"copy all that is in {private / boxes} to {tmp_path / 'AppData' / boxes}." in str(raised.value)
