import errno
import os
import subprocess
import sys
import threading
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keyboard_ui.output import Journal, append_file, read_typed


@pytest.fixture
def path(tmp_path):
    return tmp_path / "texts" / "typed.jsonl"


def write(path, *steps):
    journal = Journal(path)
    for step in steps:
        journal.type(step)
    journal.close()
    return path.read_bytes()


def test_one_backspace_undoes_one_step_even_after_a_restart(path):
    journal = Journal(path)
    journal.type("h")
    journal.type("ello ")
    journal.replace(1, ". ")
    journal.close()
    journal = Journal(path)
    assert journal.text == "hello. "
    undone = [(journal.backspace(), journal.text) for _ in range(4)]
    assert undone == [((2, " "), "hello "), ((5, ""), "h"), ((1, ""), ""), ((0, ""), "")]
    assert read_typed(path) == ""


@given(st.lists(st.none() | st.tuples(st.integers(0, 3), st.text("ab é", min_size=1))))
def test_any_edits_match_a_plain_history_of_texts(edits):
    journal, history = Journal(None), [""]
    for edit in edits:
        if edit is None:
            journal.backspace()
            history = history[:-1] or [""]
        else:
            count = min(edit[0], len(history[-1]))
            journal.replace(count, edit[1])
            history.append(history[-1][: len(history[-1]) - count] + edit[1])
        assert journal.text == history[-1]


def test_any_character_comes_back_as_it_was(path):
    text = 'e\u0301 "x"\r\n\0\u2028\\ 🙂'
    write(path, *text)
    assert read_typed(path) == text


def test_text_survives_a_kill(path):
    script = (
        "import sys; from keyboard_ui.output import Journal\n"
        "journal = Journal(sys.argv[1])\n"
        "for step in ('i', ' need ', 'x'): journal.type(step)\n"
        "journal.backspace(); journal.type('help'); print(flush=True); input()"
    )
    with subprocess.Popen([sys.executable, "-c", script, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        child.kill()
    assert Journal(path).text == "i need help"


@pytest.mark.parametrize("padding", [b"", b"\0" * 7])
def test_a_file_cut_at_any_byte_keeps_its_whole_edits_and_carries_on(path, padding, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda handle: None)
    whole = write(path, "a", "é")
    for cut in range(len(whole) + 1):
        path.write_bytes(whole[:cut] + padding)
        write(path, "!")
        assert read_typed(path) == "aé"[: max(0, whole[:cut].count(b"}") - 1)] + "!"


@pytest.mark.parametrize("length", [1, 30, 70])
def test_zeros_at_any_byte_cost_only_the_edits_that_they_touch(path, length, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda handle: None)
    steps = ["a", "é", '"}', "d", "e"]
    whole = write(path, *steps)
    edits = dict(zip(steps, whole.splitlines()[1:], strict=True))
    for start in range(len(whole) - len(edits["e"]) - length):
        path.write_bytes(damaged := whole[:start] + bytes(length) + whole[start + length :])
        kept = "".join(step for step, edit in edits.items() if edit in damaged)
        assert read_typed(path) == kept and path.read_bytes() == damaged
        journal = Journal(path)
        journal.type("!")
        journal.close()
        assert read_typed(path) == kept + "!" and b"\0" not in path.read_bytes()
        assert str(path) in journal.warning and "typed.jsonl.old" in journal.warning
        copy = path.with_name("typed.jsonl.old")
        assert copy.read_bytes() == damaged
        copy.unlink()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_saved_again_by_notepad_carries_on(path, encoding):
    path.write_bytes(write(path, "é").decode().replace("\n", "\r\n").encode(encoding))
    write(path, "!")
    assert read_typed(path) == "é!"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"Dear diary", "not a file of typed text"),
        (b"\x89PNG\0\0", "not a file of typed text"),
        (b'{"format": "vepkey-text", "version": 2}\n', "upgrade"),
        (b'{"format": "vepkey-text", "version": 1}\n{"era\n{"undo": true}\n', "line 2"),
        pytest.param(b'{"format": "vepkey-text", "version": 1}\n' + b"[" * 200_000 + b"\n", "file: line 2", id="deep"),
        pytest.param(b"[" * 200_000 + b"\n", "not a file of typed text", id="deep header"),
        (b"\0\0\0\x18ftypmp42", "not a file of typed text"),
    ],
)
def test_other_files_are_refused_untouched(tmp_path, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        Journal(tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == content


def test_a_full_disk_is_reported_and_the_text_is_saved_once_there_is_room(path, monkeypatch):
    monkeypatch.setattr(append_file, "_RETRY_SECONDS", 0.01)
    limit, real_write = len(write(path, "a")) + 9, os.write

    def write_to_small_disk(handle, data):
        if (room := limit - path.stat().st_size) <= 0:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_write(handle, data[:room])

    monkeypatch.setattr(os, "write", write_to_small_disk)
    journal = Journal(path)
    journal.type("b")
    journal.type("c")
    assert (journal.text, read_typed(path)) == ("abc", "a")
    assert "No space left" in journal.problem
    limit, deadline = 10_000, time.monotonic() + 10
    while journal.problem and time.monotonic() < deadline:
        time.sleep(0.01)
    assert (read_typed(path), journal.problem) == ("abc", None)


def test_typing_goes_on_while_the_disk_syncs(path, monkeypatch):
    syncing, release, finished = threading.Event(), threading.Event(), []
    monkeypatch.setattr(os, "fsync", lambda handle: (syncing.set(), release.wait(10), finished.append(handle)))
    journal = Journal(path)
    assert syncing.wait(10)
    journal.type("a")
    assert (read_typed(path), finished) == ("a", [])
    release.set()
    journal.close()
