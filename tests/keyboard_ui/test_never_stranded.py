"""Every state of the keyboard, and how the eyes leave it or who is called. Nobody touches a key after entering it."""

from dataclasses import replace
from functools import cache

import pytest
from simulating import calibrated, run_for

from keyboard_ui.alarm import CONFIRMING_SECONDS, AlarmTimer
from keyboard_ui.composer import Composer
from keyboard_ui.drawing.wording import STRANDED, Controls, card, remark
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.output.sounds import Sounds
from speller import Settings
from stimulations.codes import Field, split
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Contact, Notice, Offer, Outcome, SensorMap, Setup, Trial
from stimulations.protocol.showing import Showing
from vepkey.sessions.simulation import Simulation

WAIT = 20.0  # seconds before the alarm


@cache
def profile_of(paradigm):
    return replace(calibrated(paradigm, calibration=0.3).speller.profile, usable=True)


class Room:
    """A wearer at a keyboard, with a link that can be broken and a window that can lose the focus."""

    def __init__(self, paradigm="rvep", *, profile=None, calibrates=False, strength=2.0, **settings):
        settings = Settings(paradigm=paradigm, seed=2, language_model=False, **{"calibration": 0.2, **settings})
        profile = None if calibrates else profile or profile_of(paradigm)
        self.simulation, self.keyboard = Simulation(settings, strength=strength, profile=profile), Keyboard(60.0)
        self.screen, self.speller = self.simulation.screen, self.simulation.speller
        self.problem, self.focused, self.hears, self.is_heard = "", True, True, True
        self.keyboard.guidance.has_reader, self.keyboard.calling.timer = True, AlarmTimer(WAIT)
        self.flickered = False
        if calibrates:
            self.speller.calibrate()
        self.speller.type()
        assert self.passes(30, lambda: self.keyboard.phase is Phase.FLICKER or self.keyboard.guidance.needs_helper)

    def receive(self):
        codes = self.simulation.receive()
        return codes if self.hears else []

    def send(self, markers):
        self.simulation.send(markers if self.is_heard else [])
        self.flickered |= self.keyboard.levels is not None
        self.keyboard.focus(self.focused)

    def passes(self, seconds, until=lambda: False):
        """Whether ``until`` came true in that time."""
        run_for(self, self.keyboard, seconds, until)
        return until()

    def look_at(self, name, until):
        """Wait for that key to be lit, and look at it."""

        def lit():
            showing = self.keyboard.showing
            keys = [showing.key_of(option) for option in range(len(showing.options)) if showing.lit[option]]
            return [key for key in keys if showing.layout.keys[key].name == name and not showing.lesson]

        assert self.passes(90, lambda: self.keyboard.phase is Phase.CUE and lit()), f"{name} never lit"
        self.keyboard.point(lit()[0])
        assert self.passes(60, until), f"{name} was not selected"
        self.keyboard.point(None)

    @property
    def calling(self):
        return self.keyboard.composer.calling

    @property
    def resting(self):
        return self.keyboard.composer.resting

    @property
    def card(self):
        return card(self.keyboard, Controls())


def changed(room, **attributes):
    vars(room).update(attributes)
    room.passes(0.1)
    return room


def after(room, action):
    action(room)
    room.passes(0.1)
    return room


def told(message):
    return after(Room(), lambda room: room.keyboard.receive(message.codes(), room.screen.now))


def paused_by_eye():
    (room := Room()).look_at("pause", lambda: room.resting)
    return room


def left_alone(paradigm):
    room = Room(paradigm, changes=["rest_after=5"])
    assert room.passes(40, lambda: room.resting)
    return room


def in_a_top_up():
    room = after(Room(), lambda room: room.keyboard.ask_for_top_up())
    assert room.passes(30, lambda: room.keyboard.showing.lesson)
    return room


def at_the_verdict(strength):
    room = Room(calibrates=True, strength=strength)
    assert room.passes(200, lambda: room.speller.verdict and room.card and room.card.title.startswith("Calibration "))
    return room


def at_bad_sensors():
    room, sensors = Room(), SensorMap((Contact("O1", "flat"),))
    room.keyboard = Keyboard(60.0)
    room.keyboard.calling.timer = AlarmTimer(WAIT / 4)  # here it waits five times as long
    room.keyboard.go_on()
    room.keyboard.guidance.show_sensors(sensors)
    return changed(room)


def with_an_unusable_profile():
    return Room(profile=replace(profile_of("rvep"), usable=False))


EYES_LEAD_OUT = {
    "typing": Room,
    "paused by eye": paused_by_eye,
    "resting by itself": lambda: left_alone("rvep"),
    "a switch resting by itself": lambda: left_alone("switch"),
    "another window has the focus": lambda: changed(Room(), focused=False),
    "another window has the focus of a switch": lambda: changed(Room("switch"), focused=False),
    "a top-up": in_a_top_up,
    "another window has the focus in a top-up": lambda: changed(in_a_top_up(), focused=False),
    "a calibration": lambda: Room(calibrates=True),
    "a good verdict": lambda: at_the_verdict(2.0),
    "a notice": lambda: told(Notice("The link is slow", "Send smaller blocks. " * 15, seconds=10)),
}
SOMEBODY_IS_CALLED = {
    "a helper has stopped it": lambda: after(Room(), lambda room: room.keyboard.stop()),
    "stopped, and then without the focus": lambda: changed(
        after(Room(), lambda room: room.keyboard.stop()), focused=False
    ),
    "another window has the focus in a calibration": lambda: changed(Room(calibrates=True), focused=False),
    "another window has the focus of a pad": lambda: changed(Room("hcvep"), focused=False),
    "no EEG arrives, or the speller is gone": lambda: changed(Room(), hears=False),
    "no EEG arrives in a rest": lambda: changed(paused_by_eye(), hears=False),
    "the headset goes flat": lambda: gone_flat(Room()),
    "the headset goes flat in a rest": lambda: gone_flat(paused_by_eye()),
    "the markers do not arrive": lambda: changed(Room(), is_heard=False),
    "the link is down": lambda: changed(Room(), problem="No server takes markers."),
    "the recording cannot be written": lambda: after(Room(), hold_speller),
    "the dock has the focus": lambda: after(Room(), lambda room: setattr(room.keyboard, "screen_problem", "Click.")),
    "the sensors never get good": at_bad_sensors,
    "a verdict of not usable": lambda: at_the_verdict(0.0),
    "an unusable profile": with_an_unusable_profile,
    "the session has ended": lambda: after(told(Notice("Done", final=True)), lambda room: changed(room, hears=False)),
}


def hold_speller(room):
    hold = room.speller.hold
    room.speller.hold = lambda *_: hold("The disk is full.", "disk")


def gone_flat(room):
    process = room.simulation.engine.process
    room.simulation.engine.process = lambda block: process(block._replace(eeg=0 * block.eeg + 4200))
    assert room.passes(10, lambda: room.card)
    return room


@pytest.mark.parametrize("state", EYES_LEAD_OUT)
def test_the_eyes_lead_from_this_state_to_typing_and_nobody_is_called(state):
    room, calls = EYES_LEAD_OUT[state](), []
    room.keyboard.composer.call = calls.append
    if room.resting:
        room.look_at("pause", lambda: not room.resting)
    word = "no" if room.keyboard.setup.paradigm.name == "switch" else "w"
    room.look_at(word, lambda: room.keyboard.composer.text)
    assert room.keyboard.composer.text == word and not calls


@pytest.mark.parametrize("state", SOMEBODY_IS_CALLED)
def test_this_state_says_so_and_sounds_the_alarm_after_its_time(state):
    room = SOMEBODY_IS_CALLED[state]()
    assert not room.passes(WAIT - 2, lambda: room.calling)
    assert STRANDED in room.card.text and "The alarm sounds in 0:" in room.card.text
    room.flickered = False
    assert room.passes(10, lambda: room.calling) and "The alarm is sounding" in room.card.text
    assert not room.flickered


def test_the_card_of_a_flat_headset_has_a_way_to_the_menu_and_makes_way_once_the_signal_is_back():
    shown = card((room := gone_flat(Room())).keyboard, Controls(docked=True, has_menu=True))
    assert "is flat" in shown.text and "by itself" in shown.text and [each.label for each in shown.buttons] == ["Menu"]
    del room.simulation.engine.process
    assert room.passes(15, lambda: room.card is None)


def test_the_warning_waits_in_silence_for_the_helper_who_has_just_started_vepkey():
    keyboard = Keyboard(60.0)
    for second in range(600):
        keyboard.receive([], second)
    assert keyboard.phase is Phase.WARNING and not keyboard.composer.calling


@pytest.mark.parametrize("paradigm", ["rvep", "p300", "rsvp", "switch"])
def test_call_can_be_chosen_in_a_rest_and_has_to_be_chosen_twice(paradigm):
    room = changed(Room(paradigm), focused=False)
    room.look_at("call", lambda: room.keyboard.calling.confirming)
    assert not room.calling and "call once more" in remark(room.keyboard)
    room.look_at("call", lambda: room.calling)
    assert room.resting and room.keyboard.composer.text == ""


def test_one_stray_call_in_a_rest_is_forgotten_and_a_long_rest_calls_nobody():
    room = paused_by_eye()
    room.look_at("call", lambda: room.keyboard.calling.confirming)
    room.focused = False
    assert not room.passes(CONFIRMING_SECONDS + 1, lambda: room.calling) and not room.keyboard.calling.confirming


def test_keys_that_another_window_may_hide_call_somebody_until_the_wearer_resumes():
    room = changed(Room(), focused=False)
    assert not room.passes(WAIT - 2, lambda: room.calling) and room.passes(10, lambda: room.calling)
    room.look_at("pause", lambda: not room.resting)
    assert not room.calling


def test_trials_that_all_break_off_sound_the_alarm():
    room = Room()

    def spoil():
        if room.keyboard.phase is Phase.FLICKER:
            room.keyboard.receive(Outcome(room.keyboard.showing.trial.number, problem="Lost").codes(), room.screen.now)
        return room.calling

    assert room.passes(WAIT + 5, spoil)


def test_an_unusable_profile_that_is_tried_anyway_sounds_the_alarm_unless_it_types():
    room = after(with_an_unusable_profile(), lambda room: room.keyboard.go_on())
    assert room.passes(WAIT + 120, lambda: room.calling) and room.flickered  # a top-up comes first
    room.look_at("w", lambda: room.keyboard.composer.text)
    assert not room.calling and not room.passes(2 * WAIT, lambda: room.calling)


def test_the_alarm_ends_with_the_fault_but_the_wearers_own_call_does_not():
    room = changed(Room(), hears=False)
    assert room.passes(WAIT + 5, lambda: room.calling)
    assert changed(room, hears=True).passes(15, lambda: not room.calling)
    room.keyboard.composer.call(True)
    changed(room, hears=False).passes(WAIT + 5)
    assert not changed(room, hears=True).passes(15, lambda: not room.calling)


def test_an_answered_alarm_sounds_again_while_the_fault_lasts_and_none_sounds_if_it_is_off():
    room = changed(Room(), hears=False)
    assert room.passes(WAIT + 5, lambda: room.calling)
    room.keyboard.calling.answer()
    assert not room.passes(WAIT - 1, lambda: room.calling) and room.passes(2, lambda: room.calling)
    room.keyboard.calling.answer()
    room.keyboard.calling.timer = AlarmTimer(0)
    assert not room.passes(3 * WAIT, lambda: room.calling) and "switched off" in room.card.text


def test_with_no_sound_device_the_card_promises_no_alarm(monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "none at all")
    keyboard = Keyboard(60.0, Composer(sounds=Sounds()))
    keyboard.go_on()
    keyboard.receive([], 0)
    text = card(keyboard, Controls()).text
    assert "the alarm cannot be heard" in text and "sounds in" not in text


def test_a_trial_that_is_longer_than_the_wait_calls_nobody_even_after_a_fault():
    room = Room("rsvp", changes=["max_seconds=60"])
    assert not room.passes(WAIT + 15, lambda: room.calling)
    assert not changed(room, hears=False).passes(5, lambda: room.calling)
    assert not changed(room, hears=True).passes(70, lambda: room.calling)


def test_a_speller_that_is_there_but_never_decides_sounds_the_alarm():
    room = Room()
    room.receive = lambda: [Field.ALIVE.code(1)]
    assert room.passes(WAIT + 20, lambda: room.calling) and room.keyboard.phase is Phase.DECIDING


def test_short_faults_do_not_add_up_to_an_alarm():
    room = Room()
    for _ in range(4):
        assert not changed(room, hears=False).passes(WAIT / 2, lambda: room.calling)
        assert not changed(room, hears=True).passes(12, lambda: room.calling)


def test_a_verdict_stays_long_enough_to_read_and_a_later_notice_waits_for_it():
    room = at_the_verdict(2.0)
    title, words = room.card.title, len(room.card.text.split())
    room.keyboard.receive(Notice("The link is slow", seconds=5).codes(), room.screen.now)
    assert not room.passes(60 * words / 130, lambda: room.card.title != title)  # a slow reader's words a minute
    assert room.passes(30, lambda: room.card.title == "The link is slow")


def test_a_resting_switch_sends_no_code_of_yes_or_no():
    room, codes = left_alone("switch"), []
    receive = room.receive
    room.receive = lambda: codes.extend(incoming := receive()) or incoming
    room.look_at("pause", lambda: not room.resting)
    assert codes and not [code for code in codes if split(code)[0] == Field.KEY]
    assert room.passes(5, lambda: room.keyboard.phase is Phase.CUE) and room.keyboard.showing.pause == 3


def test_a_rest_in_an_earlier_recording_still_lights_one_key():
    setup = Setup(find_paradigm("rvep"), load_layout("conversation"))
    assert Showing(setup, Trial(0, 0, Offer(resting=True))).lit.sum() == 1


@pytest.mark.parametrize("seconds", [-1, 2, 1e9, float("nan")])
def test_an_impossible_wait_is_refused(seconds):
    with pytest.raises(ValueError, match="from 5 to 3600 seconds"):
        AlarmTimer(seconds)
