"""What OpenViBE 4.0 does to a scenario, as its source has it: 128 markers a block, 5 s of patience, two threads."""

import subprocess
import sys
import textwrap
import time
from contextlib import closing
from pathlib import Path

import pytest
from simulating import calibrated

from eeg_io.openvibe.chunker import Chunker
from eeg_io.simulated import SimulatedPerson
from eeg_io.stream import Block
from keyboard_ui.keyboard import Keyboard, Phase
from openvibe_scenarios import write_scenarios
from openvibe_scenarios.generator.boxes import SCRIPTS
from python_boxes.host import api, play_scenario
from python_boxes.host.player import play
from python_boxes.host.python_box import PythonBox
from python_boxes.host.stock import SourceBox
from stimulations.codes import Field
from stimulations.tagging import TagListener


class ServerAndKeyboard(SourceBox):
    """All that lies around the speller's box, on the player's clock. The headset delivers ``burst`` samples at once."""

    def __init__(self, box, text, block, burst):
        super().__init__(first=0)
        self.box, self.text, self.block, self.burst = box, text, block, burst
        self.person, self.keyboard = SimulatedPerson(text=text, strength=4, seed=1), Keyboard(60.0)
        self.chunker = Chunker(128, len(self.person.channels), block)
        self.frames, self.answers, self.pending = 0, [], []
        self.lost_at, self.remarks = [], set()

    def open(self):
        self.begin(128, self.person.channels, self.block)
        self.keyboard.go_on()

    def receive(self, index, chunk):
        if isinstance(chunk, api.OVStimulationSet):
            self.answers += [each.identifier for each in chunk]

    def tick(self, now):
        while self.box.box._started and self.box.box._box.speller.busy:  # a fit takes none of the player's time
            time.sleep(0.01)
        while (shown := self.frames / 60) <= now:
            self.frames += 1
            self.keyboard.receive(self.answers, shown)
            self.answers = []
            self.person.see(self.keyboard.flipped(shown), shown)
            self.remarks.add(self.keyboard.remark)
        if self.person.samples + self.burst <= (now - 1 / 60) * 128:
            eeg, markers = self.person.read(self.burst)
            # Every marker that has come joins the chunk that is being filled, whatever its date.
            self.pending += markers
            for chunk in self.chunker.cut(Block(eeg, [])):
                self.lost_at += [now] * len(self.pending[128:])
                self.deliver(Block(chunk.eeg, self.pending[:128]))
                self.pending = []
        self.wants_stop = self.keyboard.composer.text == self.text and self.keyboard.phase is Phase.WAITING


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "hybrid.vepkey"
    calibrated("hybrid", strength=4, calibration=0.35, judged=True).speller.profile.save(path)
    return path


def typed_through_server(profile, text, block, burst=4):
    settings = {"Task": "type", "Profile": str(profile), "Predict text": "false"}
    box = PythonBox(SCRIPTS / "hybrid.py", settings, ["Signal", "Stimulations"], ["Stimulations"], clock=0)
    around = ServerAndKeyboard(box, text, block, burst)
    around.link(0, box, 0)
    around.link(1, box, 1)
    box.link(0, around, 0)
    play([around, box], fast=True, seconds=150)
    return around


@pytest.mark.parametrize("block", [4, 32, 128, 512])
def test_the_hybrid_types_and_loses_no_marker_with_the_servers_least_and_largest_blocks(profile, block, capsys):
    around = typed_through_server(profile, "hi", block)
    assert around.keyboard.composer.text == "hi"
    assert not [time for time in around.lost_at if time > 1.5 * block / 128]  # the first block tells the pace
    assert around.remarks == {""}
    assert "incomplete" not in capsys.readouterr().out


def test_a_message_that_arrives_incomplete_is_reported_and_slows_the_keyboard_until_none_does(profile, capsys):
    around = typed_through_server(profile, "hi", block=4, burst=64)
    assert around.keyboard.composer.text == "hi"
    assert around.lost_at
    assert "A message from the keyboard arrived incomplete" in capsys.readouterr().out


@pytest.mark.parametrize("player", ["host"], indirect=True)
def test_a_keyboard_that_only_shows_a_card_keeps_the_server_reading(player, monkeypatch):
    monkeypatch.setenv("SDL_RENDER_DRIVER", "software")  # or SDL tries Direct3D 12, at which Wine aborts
    with closing(TagListener(0)) as server:
        keyboard = player.python("-m", "vepkey", "keyboard", "--ignore-vsync", "--port", 0, "--tag-port", server.port)
        heard, deadline = [], time.monotonic() + 60
        while len(heard) < 2:
            assert keyboard.poll() is None and time.monotonic() < deadline, keyboard.log()
            heard += [tag.code for tag in server.poll(0.1)]
    assert set(heard) == {Field.HEARTBEAT.code()}


THREADS = """
import inspect, runpy, threading
from pathlib import Path
runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))
from python_boxes import Box, adapt
first = threading.current_thread()
class Threads(Box):
    def close(self):
        print("On the first thread:", threading.current_thread() is first)
box = adapt(Threads)
"""


@pytest.mark.parametrize("release", [3, 4])
def test_the_test_host_plays_a_scenario_of_release_4_on_a_second_thread(tmp_path, capsys, release):
    write_scenarios(tmp_path, release)
    (tmp_path / "boxes/ssvep.py").write_text(THREADS)
    play_scenario(tmp_path / "standalone/ssvep.xml", fast=True, seconds=1)
    assert f"On the first thread: {release == 3}" in capsys.readouterr().out


@pytest.mark.skipif(
    sys.platform != "linux" or sys.version_info >= (3, 12),
    reason="it takes POSIX threads, and a Python in which a thread can borrow another's state, as in OpenViBE's",
)
def test_a_singular_matrix_does_not_freeze_a_box_that_runs_on_a_thread_which_python_does_not_know():
    program = """
        import ctypes, os, struct, sys, time
        import numpy as np
        from python_boxes import Box, adapt
        from python_boxes.host.api import OVBox, OVBuffer, OVStimulationHeader, OVStimulationSet

        class Singular(Box):
            needs_signal = False

            def step(self, eeg, markers):
                try:
                    np.linalg.inv(np.zeros((2, 2)))
                except np.linalg.LinAlgError:
                    print("survived")

        box = adapt(Singular)
        box.initialize()

        def play():
            box.realProcess()
            box.uninitialize()
            sys.stdout.flush()
            os._exit(0)

        # PyDLL keeps the GIL during a call, so the timer's thread runs with the first one's state. It starts a second
        # later, when the first has stopped running Python.
        system, timer, new_thread = ctypes.PyDLL(None), ctypes.c_void_p(), 2
        call = ctypes.cast(ctypes.pythonapi.PyObject_CallNoArgs, ctypes.c_void_p).value
        event = struct.pack("PiiP", id(play), 0, new_thread, call).ljust(64, bytes(1))
        assert system.timer_create(time.CLOCK_MONOTONIC, event, ctypes.byref(timer)) == 0
        wait = system.pause
        system.timer_settime(timer, 0, struct.pack("4l", 0, 0, 1, 0), None)
        wait()
    """
    command = [sys.executable, "-c", textwrap.dedent(program)]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=Path(__file__).parents[2])
    assert ran.stdout == "survived\n", ran.stderr
