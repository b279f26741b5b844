"""Everything that goes wrong in the field: one fault at a time, and then all of them for two simulated hours."""

import errno
import random
from contextlib import contextmanager

import numpy as np
import pytest
from simulating import calibrated

from eeg_io import read_recording
from eeg_io.stream import Block
from keyboard_ui import loop
from keyboard_ui.composer import Composer
from keyboard_ui.drawing.wording import Controls, card
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.output import Journal, read_typed
from speller import Settings, Speller
from stimulations.codes import Field, Marker
from vepkey.sessions.engine import Engine
from vepkey.sessions.simulation import Simulation, VirtualScreen

TEXT = "pack my box with five dozen liquor jugs " * 100
BLOCK = 32
# Long enough that no trial is decided before its fault has shown.
SETTINGS = Settings(paradigm="cvep", seed=1, language_model=False, changes=["seconds=4"])


class Rig:
    """A typing session, with a switch for each fault. The headset's clock runs ``drift`` faster than the keyboard's."""

    problem = ""

    def __init__(self, profile, folder, drift=0.0, settings=SETTINGS):
        self.profile, self.folder, self.drift, self.settings = profile, folder, drift, settings
        self.person = Simulation(settings, text=TEXT, strength=2.0).person
        self.screen, self.inbox, self.recordings = VirtualScreen(), [], {}
        self.signal, self.markers = self.deliver, self.see
        self.engine = self.keyboard = None
        self.restart_speller()
        self.restart_keyboard()

    def restart_speller(self):
        """As after a kill: nothing is closed or flushed."""
        if self.engine:
            self.engine.writer._file.close()
        self.engine = Engine(Speller(128, self.profile.channels, self.settings, profile=self.profile))
        self.engine.speller.type()
        self.recordings[self.engine.record(self.folder / f"{len(self.recordings)}.ov").path] = 0
        self.offset = self.person.samples / 128

    def restart_keyboard(self):
        if self.keyboard:
            self.keyboard.composer.journal.close()
        self.keyboard = Keyboard(60.0, Composer(Journal(self.folder / "text.jsonl")))

    def run(self, seconds, until=lambda: False):
        end = self.screen.now + seconds
        loop.run(self.keyboard, self.screen, self, lambda: self.screen.now > end or until())

    def receive(self):
        codes, self.inbox = self.inbox, []
        return codes

    def send(self, markers):
        self.markers(markers)
        while self.person.samples + BLOCK <= self.screen.now * (1 + self.drift) * 128:
            self.signal(self.person.read(BLOCK))

    def see(self, markers):
        self.person.see(markers, self.screen.now * (1 + self.drift))

    def deliver(self, block):
        markers = [Marker(max(time - self.offset, 0), code) for time, code in block.markers]
        self.inbox += self.engine.process(Block(block.eeg, markers))
        self.recordings[self.engine.writer.path] += BLOCK

    def lose(self, block):
        self.offset += BLOCK / 128

    def flickers(self):
        return self.keyboard.phase is Phase.FLICKER

    @contextmanager
    def switched(self, name, replacement):
        usual = getattr(self, name)
        setattr(self, name, replacement)
        yield
        setattr(self, name, usual)


@contextmanager
def source_stalls(rig):
    backlog = []
    with rig.switched("signal", backlog.append):
        yield
    for block in backlog:
        rig.deliver(block)


@contextmanager
def source_drops_and_restarts(rig):
    with rig.switched("signal", rig.lose):
        yield
    block = rig.person.read(BLOCK)
    rig.deliver(Block(block.eeg, [Marker(rig.person.samples / 128 - BLOCK / 128, Field.GAP.code()), *block.markers]))


@contextmanager
def samples_go_missing_unannounced(rig):
    rig.lose(rig.person.read(BLOCK))
    yield


@contextmanager
def samples_are_nan(rig):
    with rig.switched("signal", lambda block: rig.deliver(Block(block.eeg * np.nan, block.markers))):
        yield


@contextmanager
def markers_come_late(rig):
    held = []
    with rig.switched("markers", held.extend):
        rig.run(0.5)
    rig.see(held)
    yield


@contextmanager
def markers_never_come(rig):
    with rig.switched("markers", lambda markers: None):
        yield


@contextmanager
def markers_come_twice(rig):
    with rig.switched("markers", lambda markers: rig.see([code for code in markers for _ in range(2)])):
        yield


@contextmanager
def the_disk_fills(rig):
    writer = rig.engine.writer

    class Full:
        def __init__(self, file):
            self.file, self.seek, self.truncate = file, file.seek, file.truncate

        def write(self, content):
            self.file.write(content[:10])
            raise OSError(errno.ENOSPC, "No space left on device")

    writer._file = Full(writer._file)
    yield
    writer._file = writer._file.file


@contextmanager
def the_speller_is_killed(rig):
    with rig.switched("signal", lambda block: None):
        yield
    rig.restart_speller()


@contextmanager
def the_keyboard_is_killed(rig):
    rig.restart_keyboard()
    rig.keyboard.remark = "restarted"
    yield


BREAKING = {
    source_stalls: "No EEG",
    source_drops_and_restarts: "No EEG",
    samples_go_missing_unannounced: "slipped apart",
    samples_are_nan: "Some EEG was lost",
    markers_come_late: "slipped apart",
    markers_never_come: "markers stopped",
    the_disk_fills: "No space left",
    the_speller_is_killed: "No EEG",
    the_keyboard_is_killed: "restarted",
}


@pytest.fixture(scope="module")
def profile():
    return calibrated("cvep", judged=True).speller.profile  # or else every restart would cross-validate it


def strike(rig, fault, lasting):
    """Break a trial early on. Returns what the keyboard said when its flicker stopped."""
    rig.run(20, lambda: rig.keyboard.phase is Phase.CUE)
    rig.run(5, rig.flickers)
    rig.run(0.3)
    assert rig.flickers()
    before = rig.keyboard.composer.text
    with fault(rig):
        rig.run(2, lambda: not rig.flickers())
        assert not rig.flickers()
        said = f"{rig.keyboard.remark} {card(rig.keyboard, Controls())}"
        assert rig.keyboard.composer.text == before
        rig.run(lasting)
    return said


def require_recovery(rig):
    before = rig.keyboard.composer.text
    rig.run(30, lambda: len(rig.keyboard.composer.text) > len(before))
    assert len(rig.keyboard.composer.text) > len(before)


def require_nothing_lost(rig):
    rig.keyboard.composer.journal.close()
    rig.engine.writer.close()
    assert read_typed(rig.folder / "text.jsonl") == rig.keyboard.composer.text
    assert TEXT.startswith(rig.keyboard.composer.text)
    assert {path: read_recording(path).eeg.shape[1] for path in rig.recordings} == rig.recordings


@pytest.mark.parametrize("fault", BREAKING, ids=lambda fault: fault.__name__)
def test_the_keyboard_stops_says_why_selects_nothing_and_resumes(profile, tmp_path, fault):
    rig = Rig(profile, tmp_path)
    require_recovery(rig)
    assert BREAKING[fault] in strike(rig, fault, lasting=5)
    require_recovery(rig)
    require_nothing_lost(rig)


def test_doubled_markers_never_double_a_letter_and_the_keyboard_says_that_it_is_not_understood(profile, tmp_path):
    rig = Rig(profile, tmp_path)
    rig.run(20, rig.flickers)
    with markers_come_twice(rig):
        rig.run(15)
        assert rig.keyboard.composer.text == "p"
        assert not rig.flickers() and "not reaching the speller" in card(rig.keyboard, Controls())[1]
        assert "TCP Tagging port" in card(rig.keyboard, Controls()).text  # the server has no switch for it
    require_recovery(rig)
    require_nothing_lost(rig)


@pytest.mark.parametrize("drift", [0.001, -0.001])
def test_a_drifting_clock_costs_nothing_because_every_trial_is_aligned_anew(profile, tmp_path, drift):
    rig = Rig(profile, tmp_path, drift)
    rig.run(120)
    trial = 4 + 1 + 2 * BLOCK / 128  # flicker, pause and two blocks of latency
    assert len(rig.keyboard.composer.text) >= 120 // trial
    require_nothing_lost(rig)


@pytest.mark.long
def test_two_hours_of_faults(profile, tmp_path):
    rig, chance, struck = Rig(profile, tmp_path, drift=0.001), random.Random(6), set()
    while rig.screen.now < 2 * 3600:
        fault = chance.choice([*BREAKING, markers_come_twice])
        if fault in BREAKING:
            assert BREAKING[fault] in strike(rig, fault, lasting=chance.uniform(0, 90))
        else:
            with fault(rig):
                rig.run(chance.uniform(1, 90))
        struck.add(fault)
        require_recovery(rig)
        rig.run(chance.uniform(0, 20))
    assert len(struck) == len(BREAKING) + 1
    require_nothing_lost(rig)
