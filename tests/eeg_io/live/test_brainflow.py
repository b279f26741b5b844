"""Against the BrainFlow library itself. None of the boards used here opens a socket."""

import contextlib
import os
import select
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

from eeg_io import open_source
from eeg_io.live import brainflow
from stimulations.codes import Field

pytest.importorskip("brainflow", reason="the brainflow extra is not installed")

COUNTS = np.random.default_rng(0).integers(-9000, 9000, (600, 8))
MICROVOLTS = COUNTS.T * 4.5e6 / 24 / (2**23 - 1)  # the ADS1299 at a gain of 24


def cyton_packets(numbers):
    channels = (b"".join(int(count).to_bytes(3, "big", signed=True) for count in COUNTS[k]) for k in numbers)
    return b"".join(bytes([0xA0, k % 256, *eeg, *bytes(6), 0xC0]) for k, eeg in zip(numbers, channels, strict=True))


@contextlib.contextmanager
def cyton(*streams, switched_on=True):
    """A Cyton behind its dongle, on a pseudo-terminal. Each start command is answered with the next stream."""
    pty, tty = pytest.importorskip("pty"), pytest.importorskip("tty")
    board, port = pty.openpty()
    tty.setraw(port)
    failure = b"Failure: Communications timeout - Device failed to poll Host$$$"
    answers = {b"v": b"OpenBCI V3 8-16 channel\n$$$", b"d": b"updating channel settings to default$$$"}
    heard, streams, done = bytearray(), list(streams), threading.Event()

    def serve():
        while not done.is_set() or select.select([board], [], [], 0)[0]:
            if select.select([board], [], [], 0.02)[0]:
                heard.extend(command := os.read(board, 1))
                answer = streams.pop(0) if command == b"b" and streams else answers.get(command, b"")
                os.write(board, answer if switched_on else failure)

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield SimpleNamespace(port=os.ttyname(port), heard=heard)
    done.set()
    thread.join()
    os.close(board)
    os.close(port)


@pytest.fixture
def ports(monkeypatch):
    plugged = []
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: plugged)

    def plug(device, vid=0x0403, pid=0x6015):
        from serial.tools.list_ports_common import ListPortInfo

        plugged.append(port := ListPortInfo(device, skip_link_detection=True))
        port.vid, port.pid = vid, pid

    return plug


def test_the_synthetic_board_gives_eeg_and_takes_several_codes_at_one_time(collect):
    with open_source("brainflow:synthetic", timeout=20) as source:
        source.mark([1, 2, 3], time.perf_counter() + 0.2)
        eeg, markers = collect(source, lambda _, markers: 3 in [marker.code for marker in markers])
    ours = [marker for marker in markers if marker.code in (1, 2, 3)]
    assert (source.fs, len(source.channels), source.channels[6]) == (250, 16, "Oz") and eeg.std(axis=1).min() > 1
    assert [marker.code for marker in ours] == [1, 2, 3] and ours[0].time == ours[2].time


def test_a_cytons_inputs_are_named_and_its_lost_samples_counted(collect):
    sent = [*range(250), *range(262, 412)]
    with (
        cyton(cyton_packets(sent)) as board,
        open_source(f"brainflow:cyton:{board.port}", channels="Oz=1,O1=2,Pz=8", timeout=20) as source,
    ):
        eeg, markers = collect(source, lambda eeg, _: eeg.shape[1] == 400)
    assert source.channels == ("Oz", "O1", "Pz") and np.allclose(eeg, MICROVOLTS[[0, 1, 7]][:, sent])
    assert markers == [(1.0, Field.GAP.code(12))] and not source.notes
    assert board.heard == b"vdbs"  # it was left stopped


def test_a_silent_cyton_is_started_again_with_its_settings(collect, monkeypatch, ports):
    monkeypatch.setattr(brainflow, "_DEAD_SECONDS", 0.5)
    with cyton(cyton_packets(range(80)), cyton_packets(range(80))) as board:
        ports(board.port)
        with open_source("brainflow:cyton:config=3", timeout=20) as source:
            eeg, markers = collect(source, lambda eeg, _: eeg.shape[1] == 160)
    assert board.heard.startswith(b"vd3bsvd3b") and markers == [(pytest.approx(80 / 250), Field.GAP.code())]
    assert np.allclose(eeg[:, 80:], MICROVOLTS[:, :80])
    assert "taken to be at Fp1 Fp2 C3 C4 P7 P8 O1 O2" in source.notes[0]


def test_a_cyton_that_is_off_or_not_there_is_explained(tmp_path):
    with cyton(switched_on=False) as board, pytest.raises(OSError, match="switch it on"):
        open_source(f"brainflow:cyton:{board.port}")
    with pytest.raises(OSError, match="check the port"):
        open_source(f"brainflow:cyton:{tmp_path}/ttyUSB9")


@pytest.mark.parametrize(
    ("board", "rows", "counter", "channels"),
    [
        ("muse-2", 8, lambda k: 65530 + k // 12 & 0xFFFF, "TP9,AF7,AF8,TP10,POz=5"),
        ("muse-s-athena", 11, lambda k: k // 12 << 8 | (200 + k // 4) % 256, "TP9,AF7,AF8,TP10,POz=5"),
        ("crown", 12, lambda k: k, "CP3,C3,F5,PO3,PO4"),
        ("cyton-daisy", 32, lambda k: 2 * k % 256, "1-5"),
        ("ganglion", 15, lambda k: 100 + k // 2 % 100, "1-4"),
    ],
)
def test_the_playback_board_plays_to_the_end(tmp_path, monkeypatch, board, rows, counter, channels):
    if board == "muse-s-athena" and not hasattr(sys.modules["brainflow"].BoardIds, "MUSE_S_ATHENA_BOARD"):
        pytest.skip("this release of BrainFlow is older than the Athena")
    monkeypatch.setattr(brainflow, "_DEAD_SECONDS", 1.0)
    kept = np.r_[0:240, 264:360]
    table = np.zeros((len(kept), rows))
    table[:, 0], table[:, 1:6], table[:, -2] = counter(kept), COUNTS[kept, :5], 1.7e9 + kept / 5000
    np.savetxt(file := tmp_path / "a, b.csv", table, delimiter="\t")
    blocks = []
    source = open_source(f"brainflow:playback:{board}:{file}", channels=channels, timeout=20)
    with source, pytest.raises(EOFError, match="has ended"):
        while True:
            blocks.append(source.read(20))
    assert np.array_equal(np.hstack([block.eeg for block in blocks]), COUNTS[kept, : len(source.channels)].T)
    gaps = [(round(time * source.fs), code) for block in blocks for time, code in block.markers]
    assert gaps == [(240, Field.GAP.code(24))]


@pytest.mark.parametrize(
    ("text", "number", "params"),
    [
        ("cyton:COM12", 0, {"serial_port": "COM12"}),
        ("CYTON_DAISY_BOARD: /dev/cu.usbserial-DM0", 2, {"serial_port": "/dev/cu.usbserial-DM0"}),
        ("Muse2:00:55:DA:B0:12:34", 38, {"mac_address": "00:55:DA:B0:12:34"}),
        ("muse-s,timeout=20,other-info=p50", 39, {"timeout": 20, "other_info": "p50"}),
        ("8:UN-2021.05.36", 8, {"serial_number": "UN-2021.05.36"}),
        ("cyton-wifi:127.0.0.1", 5, {"ip_address": "127.0.0.1", "ip_port": 6789}),
        ("cyton-wifi:127.0.0.1:7000", 5, {"ip_address": "127.0.0.1", "ip_port": 7000}),
        ("-1", -1, {}),
    ],
)
def test_a_boards_place_is_told_by_its_form(text, number, params):
    request = brainflow.parse_board(text)
    usual = vars(type(request.params)())
    assert request.board_id == number and vars(request.params) == usual | params


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there are .*crown.*unicorn"),
        ("muse", "there are .*muse-2,"),
        ("streaming", "reads no BrainFlow board"),
        ("-2", "reads no BrainFlow board"),
        ("cyton", "no dongle was found"),
        ("cyton:prot=COM3", "no setting 'prot'"),
        ("synthetic:timeout=soon", "whole number"),
        ("playback:cyton:missing.csv", "names no file"),
    ],
)
def test_a_wrong_request_says_what_is_allowed(ports, text, message):
    with pytest.raises((ValueError, OSError), match=message):
        brainflow.parse_board(text)


def test_two_dongles_are_not_chosen_between(ports):
    ports("COM3")
    ports("COM4")
    ports("COM1", vid=None, pid=None)
    with pytest.raises(OSError, match="dongles on COM3 and COM4;"):
        brainflow.parse_board("cyton")


def test_without_the_library_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow", None)
    with pytest.raises(ImportError, match="install brainflow"):
        open_source("brainflow:synthetic")


def test_a_unicorns_made_up_samples_count_as_lost(tmp_path, collect):
    table = np.zeros((200, 19))
    table[:, :8], table[:, 15], table[:, 17] = COUNTS[:200], np.arange(200), 1.7e9 + np.arange(200) / 5000
    table[30:, 16] = 1  # the validation indicator
    np.savetxt(file := tmp_path / "unicorn.csv", table, delimiter="\t")
    with open_source(f"brainflow:playback:unicorn:{file}", timeout=20) as source:
        collect(source, lambda eeg, _: eeg.shape[1] == 200)
    assert source.channels == ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8") and source.lost_samples == 30


def test_the_library_loads_without_pkg_resources():
    script = "import sys; sys.modules['pkg_resources'] = None; from eeg_io.live.brainflow import parse_board as p; "
    run = subprocess.run([sys.executable, "-c", script + "print(p('crown').board_id)"], capture_output=True, text=True)
    assert run.stdout == "23\n", run.stderr
