"""A simulator that restarts, and a link that delivers in bursts, in simulated time."""

import queue
from types import SimpleNamespace

from simulating import calibrated, run_for

from eeg_io.simulated import SimulatedPerson
from keyboard_ui.drawing.wording import Controls, card
from keyboard_ui.keyboard import Keyboard
from stimulations.codes import Field
from vepkey.sessions import worker


def test_a_restarted_simulator_is_sent_the_setup_and_types():
    simulation, keyboard = calibrated("rvep", "a", calibration=0.3), Keyboard(60.0)
    simulation.speller.type()
    run_for(simulation, keyboard, 30, lambda: keyboard.composer.text == "a")
    new = SimulatedPerson(text="b", strength=2.0, seed=1)
    new.read(simulation.person.samples)
    new.see([Field.GAP.code(0)], 0)  # as the source marks a new connection
    simulation.person = new
    run_for(simulation, keyboard, 30, lambda: keyboard.composer.text == "ab")
    assert keyboard.composer.text == "ab"


def test_bursts_are_named_on_the_keyboard_once_and_for_long_enough_to_read():
    simulation, keyboard = calibrated("rvep", calibration=0.2), Keyboard(60.0)
    simulation.speller.type()
    person, clock, cards, over = simulation.person, simulation.screen, [], queue.SimpleQueue()
    end, inbox = clock.now + 20, []

    def read(timeout):
        """Half a second of the keyboard's frames, and then that half second of EEG."""
        if clock.now > end:
            over.put(None)
            raise EOFError
        for _ in range(30):
            keyboard.go_on() if keyboard.paused else keyboard.receive(inbox, clock.now)
            inbox.clear()
            person.see(keyboard.flipped(clock.show(keyboard)), clock.now)
            shown = card(keyboard, Controls())
            cards.append("FTDI" in shown.text if shown else None)
            assert not (cards[-1] and keyboard.levels is not None)
        return person.read(int(clock.now * person.fs) - person.samples)

    source = SimpleNamespace(read=read, burst_seconds=0.5)
    keeper = SimpleNamespace(busy=False, pass_on=lambda codes, wait=False: codes)
    pipe = SimpleNamespace(recv=over.get, send=lambda message: inbox.extend(message[1]))
    worker._stream(source, simulation.engine, keeper, pipe, None, None)
    assert cards.index(True) < 10 * 60 and 9 * 60 < cards.count(True) < 13 * 60
    assert cards[-1] is None
