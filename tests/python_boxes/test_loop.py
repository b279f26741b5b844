"""The simulated person, a scenario and the keyboard, as three processes that talk over loopback in real time."""

import json
import os
import re
import shutil
import socket
import time
from contextlib import ExitStack
from pathlib import Path
from xml.etree import ElementTree

import pytest
from simulating import calibrated
from virtual_screen import eventually
from windows_desktop import TELLING_ITS_BUTTON, click, desktop, notepad  # noqa: F401

from eeg_io import read_recording
from openvibe_scenarios.generator import model, stock
from openvibe_scenarios.generator.boxes import ScenarioTarget
from openvibe_scenarios.generator.keyboards import METHODS, keyboard_scenarios
from openvibe_scenarios.generator.xml_file import to_xml
from python_boxes.host.scenario import VERTICAL, _position
from speller.copy_score import in_words
from stimulations.paradigms import PARADIGMS
from vepkey.sessions.replaying import copy_score_of

TEXTS = {"hcvep": "menu", "switch": "no", "triage": None}

in_openvibe = pytest.mark.parametrize("player", ["openvibe"], indirect=True)
in_the_host = pytest.mark.parametrize("player", ["host"], indirect=True)


def wait_for(process, pattern, seconds=240):
    deadline = time.monotonic() + seconds
    while not re.search(pattern, process.log()):
        assert process.poll() is None, process.log()
        assert time.monotonic() < deadline, process.log()
        time.sleep(0.1)


def selections(log):
    return re.findall(r"Selected .*", log)


def remove_display(path):
    """Only Designer can show one."""
    tree = ElementTree.parse(path)
    display = next(box for box in tree.iter("Box") if box.findtext("Name") == "Signal display")
    tree.find("Boxes").remove(display)
    for link in tree.findall("Links/Link"):
        if link.findtext("Target/BoxIdentifier") == display.findtext("Identifier"):
            tree.find("Links").remove(link)
    tree.write(path)


class LiveSession:
    def __init__(self, player, paradigm):
        self.player, self.paradigm = player, paradigm
        self.folder = player.folder / paradigm
        self.text = TEXTS.get(paradigm, "hi")
        with ExitStack() as stack:
            servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
            self.eeg_port, self.tag_port, self.keyboard_port = (server.getsockname()[1] for server in servers)

    def scenario(self, step, **settings):
        (path,) = self.folder.glob(f"*{step}.xml")
        if "Acquisition server port" in path.read_text():
            settings["Acquisition server port"] = self.eeg_port
        if "Keyboard port" in path.read_text():
            settings["Keyboard port"] = self.keyboard_port
        self.player.edit(path, settings)
        return path

    def simulate(self, block=4):
        """With the limits of OpenViBE 4.0's server."""
        command = "-m", "vepkey", "simulate", "--block", block, "--limits"
        ports = "--port", self.eeg_port, "--tag-port", self.tag_port
        text = ["--text", self.text] if self.text else []
        process = self.player.python(*command, *ports, *text, "--strength", 4, "--seed", 1)
        wait_for(process, "Serving")
        return process

    def keyboard(self, *options):
        ports = "--port", self.keyboard_port, "--tag-port", self.tag_port
        ending = ["--quit-on", self.text] if self.text else []
        return self.player.python("-m", "vepkey", "keyboard", "--headless", "--json", *ports, *ending, *options)

    def record_calibration(self):
        """On a virtual clock, and with our own .ov writer."""
        recording = self.folder / f"{self.paradigm}-latest-calibration.ov"
        simulation = calibrated(self.paradigm, "e", strength=4, calibration=0.35, record=recording)
        simulation.engine.writer.close()

    def one_play(self, step="one-play", **settings):
        """The scenario with its simulated person, whose keyboard closes once the text is typed."""
        ending = f"--quit-on {self.text}" if self.text else ""
        ports = f"--tag-port {self.tag_port} --port"
        settings = {
            "Simulated person": "true",
            "Simulated text": self.text or "",
            "Simulation options": f"--strength 4 --seed 1 {ports} {self.eeg_port}",
            "Keyboard options": f"--headless {ending} {ports} {self.keyboard_port}",
        } | settings
        return self.scenario(step, **settings)

    def ports_are_free(self):
        try:
            for port in (self.eeg_port, self.tag_port, self.keyboard_port):
                socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            return False
        return True

    def play(self, step, **settings):
        status, log = self.player.play(self.scenario(step, **settings))
        assert status == 0, log
        return log

    def play_live(self, scenario, seconds=600):
        status, log = self.player.play(scenario, fast=False, seconds=seconds)
        assert status == 0, log
        return log


def typed(keyboard):
    assert keyboard.wait(240) == 0, keyboard.log()
    return json.loads(keyboard.log().splitlines()[-1])["typed"]


@pytest.mark.long
@in_the_host
def test_a_word_appears_with_the_online_scenario_in_the_test_host(player):
    session = LiveSession(player, "hybrid")
    session.record_calibration()
    assert "Calibration worked" in session.play("train")
    keyboard = session.keyboard()
    session.simulate()
    online = player.start(session.scenario("online", **{"Predict text": "false", "Changes": "pause=0.4"}))
    assert typed(keyboard) == "hi"
    assert "Selected 'h'" in online.log()
    assert len(list(session.folder.glob("hybrid-session-*.ov"))) == 1


@pytest.mark.long
@in_the_host
def test_on_windows_the_dock_types_a_word_into_notepad(notepad, player, monkeypatch):
    session = LiveSession(player, "hybrid")
    session.record_calibration()
    assert "Calibration worked" in session.play("train")
    monkeypatch.delenv("SDL_VIDEODRIVER")
    ports = "--port", session.keyboard_port, "--tag-port", session.tag_port
    options = "--keystrokes", "--dock-height", 0.3, "--ignore-vsync", "--quit-on", "hi", "--json"
    dock = player.python("-c", TELLING_ITS_BUTTON, "keyboard", *ports, *options)
    session.simulate()
    online = player.start(session.scenario("online", **{"Predict text": "false"}))
    wait_for(dock, button := r"Go on is at (\d+) (\d+)\s")
    click("vepkey", *map(int, re.search(button, dock.log()).groups()))
    assert typed(dock) == "hi"
    assert "Selected 'h'" in online.log()
    eventually(lambda: notepad.text == "hi", lambda: notepad.text)


@pytest.mark.long
@in_the_host
def test_one_play_calibrates_the_simulated_person_apart_and_then_types_with_that_profile(player):
    session = LiveSession(player, "rvep")
    users = shutil.copy(Path(__file__).parents[1] / "formats/profile-1.vepkey", session.folder / "rvep.vepkey")
    before = users.read_bytes()
    session.text = "h"
    scenario = session.one_play(**{"Calibration length": 0.125, "Changes": "pause=0.4", "Predict text": "false"})
    for first_words in ("a calibration comes first", "Typing with the profile"):
        log = session.play_live(scenario, seconds=240)
        assert first_words in log
        assert ("Calibration worked" in log) == ("calibration" in first_words)
        assert "\nh\n" in log
        assert session.ports_are_free()
    assert users.read_bytes() == before
    assert (session.folder / "rvep-simulated.vepkey").is_file()
    assert not (Path(os.environ["VEPKEY_HOME"]) / "text.jsonl").exists()


@pytest.mark.long
def test_the_speller_box_has_a_text_copied_and_then_stops_the_scenario(player):
    session = LiveSession(player, "rvep")
    session.record_calibration()
    assert "Calibration worked" in session.play("train")
    (words := player.folder / "my words.txt").write_text("ok\nGo\n")
    session.text = None
    settings = {"Text to copy": words, "Mend mistakes": "false", "Changes": "pause=0.4", "Predict text": "false"}
    log = session.play_live(session.one_play(**settings), seconds=240)
    copy = copy_score_of(read_recording(session.folder / "rvep-latest-session.ov")).result()
    assert copy["finished"] and not copy["mend"] and [line["typed"] for line in copy["lines"]] == ["ok", "Go"]
    assert f"as typed: {in_words(copy)}" in log and f"as replayed: {in_words(copy)}" in session.play("replay")


def test_the_keyboard_and_the_simulated_person_end_when_the_player_is_killed(player):
    session = LiveSession(player, "hybrid")
    scenario = player.start(session.one_play())
    if player.real:  # its log reaches a file late
        deadline = time.monotonic() + 120
        while not list(session.folder.glob("*.part")) and time.monotonic() < deadline:
            time.sleep(0.1)
    else:
        wait_for(scenario, "keyboard is connected")
    assert not session.ports_are_free()
    scenario.kill()
    deadline = time.monotonic() + 60
    while not session.ports_are_free():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("Simulation options", "--strength -1", "strength must be between 0 and 100"),
        ("Keyboard options", "--headless --size 'big", 'The setting "Keyboard options" has a quotation mark'),
        ("Keyboard options", "--port 0 --tag-port 99999", "A port is a number from 1 to 65535"),
    ],
)
def test_one_play_stops_with_the_reason_of_a_command_that_fails(player, setting, value, cause):
    session = LiveSession(player, "hybrid")
    status, log = player.play(session.one_play(**{setting: value}), fast=False, seconds=120)
    assert status != 0
    assert f"ERROR: Launcher stopped the scenario: {cause}" in log
    assert session.ports_are_free()


def test_the_copy_for_the_next_step_is_closed_before_the_speller_renames_it_wherever_it_was_dragged(
    written_scenarios,
):
    boxes = ElementTree.parse(written_scenarios / "hybrid/hybrid-one-play.xml").findall("Boxes/Box")
    (copy,) = (box for box in boxes if box.findtext("Name") == "Copy for the next step")
    for attribute in copy.iterfind("Attributes/Attribute"):
        if VERTICAL in attribute.findtext("Identifier").lower():
            attribute.find("Value").text = "9000"
    order = [box.findtext("Name") for box in sorted(boxes, key=_position)]
    assert order[:3] == ["Keyboard window", "Acquisition client", "Copy for the next step"]


def test_play_and_stop_leaves_the_latest_recordings_alone_and_the_monitor_reports(player):
    session = LiveSession(player, "rvep")
    latest = [session.folder / f"rvep-latest-{kind}.ov" for kind in ("calibration", "session")]
    for path in latest:
        path.write_bytes(b"the good one")
    session.simulate()
    for scenario in (session.scenario("acquire"), session.scenario("online", **{"Predict text": "false"})):
        assert "stopped early" in session.play_live(scenario, seconds=1)
    assert [path.read_bytes() for path in latest] == [b"the good one"] * 2
    assert len(list(session.folder.glob("*.ov*"))) == 4

    monitor = session.scenario("monitor", **{"Report every (s)": 1})
    if player.real:
        remove_display(monitor)
    assert re.search(r"(?s)Signal check: 128 Hz declared, [\d.]+ Hz measured.*O1", session.play_live(monitor, 5.5))


@pytest.mark.parametrize("paradigm", PARADIGMS)
@in_openvibe
def test_one_play_in_openvibe(player, paradigm):
    session = LiveSession(player, paradigm)
    log = session.play_live(session.one_play(**{"Calibration length": 0.35, "Changes": "pause=0.6"}))
    assert "Calibration worked" in log
    assert re.search(rf"[>\n] ?{session.text}\n" if session.text else "Wrote .*html", log)
    assert not re.search("WARNING.*At time|ERROR", log)
    assert session.ports_are_free()
    assert read_recording(session.folder / f"{paradigm}-latest-session.ov").markers


@pytest.mark.parametrize("script", METHODS)
@in_openvibe
def test_a_methods_scenario_calibrates_types_with_its_own_profile_and_replays_in_openvibe(player, script):
    session, name = LiveSession(player, "methods"), script.replace("_", "-")
    scenario = session.one_play(name, **{"Calibration length": 0.7, "Changes": "pause=0.6"})
    for words in ("Calibration worked", "Typing with the profile"):
        log = session.play_live(scenario)
        assert words in log
        assert re.search(r"[>\n] ?hi\n", log)
        assert not re.search("WARNING.*At time|ERROR", log)
    assert {path.name for path in player.folder.rglob("*-simulated.vepkey")} == {f"{name}-simulated.vepkey"}
    replay = session.play(f"{name}-replay")
    assert selections(replay) == selections(log)
    assert re.search(r"Score against what was typed: [1-9]\d* right", replay)


@pytest.mark.parametrize("block", [4, 32, 512])
@in_openvibe
def test_the_hybrid_types_a_word_in_openvibe_with_small_and_large_blocks(player, block):
    session = LiveSession(player, "hybrid")
    session.text = "water"
    session.record_calibration()
    assert "Calibration worked" in session.play("train")
    server = session.simulate(block)
    online = player.start(session.scenario("online"))
    assert typed(session.keyboard()) == "water"
    assert (f"blocks of {block} samples" in online.log()) == (block > 4)
    time.sleep(1)
    server.kill()
    online.wait(30)
    assert selections(session.play("replay")) == selections(online.log())


@pytest.mark.parametrize("paradigm", PARADIGMS)
@in_openvibe
def test_acquire_train_online_and_replay_in_openvibe(player, paradigm):
    session = LiveSession(player, paradigm)
    server, keyboard = session.simulate(), session.keyboard()
    acquire = player.start(session.scenario("acquire", **{"Calibration length": 0.35, "Changes": "pause=0.6"}))
    assert acquire.wait(600) == 0, acquire.log()
    assert "Signal check" in acquire.log()
    assert "Calibration worked" in acquire.log()
    (dated,) = session.folder.glob(f"{paradigm}-calibration-*.ov")
    assert read_recording(dated).channels[6:8] == ("O1", "O2")
    assert "Calibration worked" in session.play("train")

    # Nobody is there to press Stop. The scenario ends, and closes its files, when the server goes.
    online = player.start(session.scenario("online"))
    if session.text:
        assert typed(keyboard) == session.text
    else:
        wait_for(online, "keyboard is connected")
        time.sleep(30)
    time.sleep(1)
    assert not re.search("WARNING.*At time|ERROR", acquire.log() + online.log())
    server.kill()
    online.wait(30)
    replay = session.play("replay")
    assert selections(replay) == selections(online.log())
    assert ("Selected " if session.text else "Rank 1: ") in replay


@in_openvibe
def test_openvibe_trains_from_our_file_and_drives_the_keyboard_through_a_tcp_writer(player):
    session = LiveSession(player, "rvep")
    session.record_calibration()
    assert "Calibration worked" in session.play("train")

    scenario = keyboard_scenarios(PARADIGMS["rvep"], ScenarioTarget(3, f"{model.HERE}/../boxes"))["rvep/rvep-3-online"]
    link = next(box for box in scenario.places if box.name.startswith("Link"))
    link.algorithm, link.prototype, link.outputs, link.flags = 0x02F24947_17FA0477, 0x7A1F4E3A_74C05F92, (), ()
    link.settings = (
        model.Setting("Port", model.INTEGER, str(session.keyboard_port)),
        model.Setting("Output format", 0x6D7E53DD_6A0A4753, "Raw"),
    )
    speller = next(box for box in scenario.places if box.name == "rvep speller")
    scenario.add(stock.stream_writer("Bits", f"{model.HERE}/bits.ov"), 3, 2, speller)
    (session.folder / "rvep-3-online.xml").write_bytes(to_xml(scenario, 3))

    server = session.simulate()
    online = player.start(session.scenario("online", **{"Output bit prediction": "true"}))
    assert typed(session.keyboard("--tcp-writer", session.keyboard_port)) == "hi"
    server.kill()
    online.wait(30)
    assert 0.2 < read_recording(session.folder / "bits.ov").eeg.mean() < 0.8
