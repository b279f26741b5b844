import os
import threading
from pathlib import Path

import pytest
from windows_desktop import on_windows

from vepkey.reports import health
from vepkey_utils.folders import write_atomically


@pytest.fixture
def refusing(tmp_path, monkeypatch):
    """A folder such as Program Files: Windows calls it writable, and refuses every new file in it."""
    refused, open_file = [], os.open

    def refuse(path, *arguments, **named):
        if tmp_path not in (Path(path), Path(path).parent):
            return open_file(path, *arguments, **named)
        refused.append(path)
        assert len(refused) < 20, "it would try for hours"
        raise PermissionError(13, "Permission denied", path)

    monkeypatch.setattr(os, "open", refuse)
    yield tmp_path
    monkeypatch.undo()


def test_a_folder_that_refuses_new_files_is_an_error_at_once(refusing):
    with pytest.raises(PermissionError):
        write_atomically(refusing / "settings.json", b"{}")


def test_doctor_names_a_folder_that_refuses_new_files(refusing):
    _, state, detail = health._folder(refusing)
    assert state == "fault" and "cannot be written" in detail


def test_a_file_is_replaced_once_another_program_has_finished_reading_it(tmp_path):
    path = tmp_path / "settings.json"
    path.write_bytes(b"old")
    threading.Timer(0.2, path.open("rb").close).start()
    write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


@on_windows
def test_a_file_that_stays_open_is_an_error_and_stays_as_it_was(tmp_path):
    path = tmp_path / "settings.json"
    path.write_bytes(b"old")
    with path.open("rb"), pytest.raises(PermissionError):
        write_atomically(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
