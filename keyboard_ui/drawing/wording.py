"""What the screen says in each state."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from keyboard_ui.alarm import AlarmTimer
from keyboard_ui.drawing.charts import Figure
from keyboard_ui.keyboard import NO_MARKERS, Keyboard, Phase
from keyboard_ui.output.sounds import Sounds
from stimulations.layouts.editing import Draft, as_typed, typed_on
from stimulations.protocol.messages import WAITING, SensorMap
from stimulations.protocol.showing import Showing

WARNING = (
    "This keyboard flickers. Flickering light can trigger a seizure, even in people who have never had one. "
    "Do not go on if you, or anyone who can see this screen, has epilepsy or is sensitive to light.\n\n"
    "{how_to_stop} at once. Stop if you feel dizzy or sick, or notice twitching or blurred vision. "
    "A lower contrast makes the flicker weaker, but no setting makes it safe."
)
RED_WARNING = (
    "This session flickers between green and saturated red, which provokes seizures more readily than black and "
    "white, and was no more accurate in the study that tried it.\n\n"
)
PAUSED = "The flicker has stopped. Nothing that you typed is lost."
STRANDED = "The wearer cannot go on or call for help from this screen."
STEADY = "Sit still, relax your jaw, and blink in the pauses."


class Task(NamedTuple):
    """What the person does: as told before a lesson, and above each trial."""

    lesson: str
    trial: str


_LOOKING = Task("A frame marks one {marked}. Keep your eyes on it until the next is marked.", "Look at {target}")
TASKS = {  # by the paradigm's look, or else by the pattern's family
    "pictures": Task(
        "A picture is shown with a frame. Then count each time that it comes up among the others.",
        "Count each time you see {picture}",
    ),
    "one-place": Task(
        "A symbol is shown in blue. Then watch the middle, and count each time that it comes up.",
        "Watch the middle, and count each time you see {target}",
    ),
    "imagery": Task(
        "A frame marks one key. Imagine moving the hand on that side, without moving it.",
        "Imagine moving the hand on the side of {target}",
    ),
    "flash": Task(
        f"{_LOOKING.lesson[:-1]}, and count each time that it flashes.", "Look at {target} and count its flashes"
    ),
}


class Command(Enum):
    """What a key press or a click asks of the keyboard."""

    GO_ON = auto()
    STOP = auto()
    LEAVE = auto()
    OTHER = auto()  # a card's own further choice


class Button(NamedTuple):
    """An instruction on a card, which can also be clicked."""

    label: str
    command: Command


class Card(NamedTuple):
    """The panel that stands in for the keys. Any ``figures`` are drawn beside its text."""

    title: str
    text: str
    buttons: tuple[Button, ...] = ()
    figures: tuple[Figure, ...] = ()


@dataclass
class Controls:
    """How the user can reach the window. A docked one gets clicks but no keys, and perhaps Escape from elsewhere."""

    docked: bool = False
    escape_works: bool = False
    has_menu: bool = False
    lost_focus: bool = False

    @property
    def how_to_stop(self) -> str:
        if self.takes_keys:
            return "Escape or Space stops the flicker"
        return f"{'Escape, or a click' if self.escape_works else 'A click'} on the keyboard stops the flicker"

    @property
    def takes_keys(self) -> bool:
        return not (self.docked or self.lost_focus)

    def button(self, key: str, label: str, command: Command) -> Button:
        """A button that names its key, if key presses reach the window."""
        return Button(f"{key}: {label}" if self.takes_keys else label[0].upper() + label[1:], command)

    @property
    def leave(self) -> Button:
        return self.button("Escape", "menu" if self.has_menu else "quit", Command.LEAVE)


def warning(controls: Controls, red: bool = False) -> Card:
    """The seizure warning, which comes before any flicker."""
    text = WARNING.format(how_to_stop=controls.how_to_stop)
    buttons = controls.button("Enter", "I understand, go on", Command.GO_ON), controls.leave
    if red:
        return Card("Seizure warning: red flicker", RED_WARNING + text, buttons)
    return Card("Seizure warning", text, buttons)


def card(keyboard: Keyboard, controls: Controls) -> Card | None:
    """The panel that stands in for the keys, if one does."""
    if keyboard.phase is Phase.WARNING:
        return warning(controls, keyboard.red)
    shown, timer = _card_of_session(keyboard, controls), keyboard.calling.timer
    if shown is None or not timer.counting:
        return shown
    if keyboard.guidance.sensors in shown.figures and not keyboard.composer.calling and timer.seconds_left > 60:
        return shown
    return with_alarm(shown, timer, keyboard.composer.sounds, controls)


def with_alarm(shown: Card, timer: AlarmTimer, sounds: Sounds | None, controls: Controls) -> Card:
    """The card, with what it means for the wearer and when somebody will be called."""
    if sounds and sounds.problem:
        when = sounds.problem
    elif timer.due:
        when = f"The alarm is sounding. {_how_to_answer(controls)}"
    elif not timer.wait:
        when = "The alarm is switched off."
    else:
        minutes, seconds = divmod(math.ceil(timer.seconds_left), 60)
        when = f"The alarm sounds in {minutes}:{seconds:02}."
    return shown._replace(text=f"{shown.text}\n\n{STRANDED}\n{when}")


def _card_of_session(keyboard: Keyboard, controls: Controls) -> Card | None:
    way_out = (controls.leave,) if controls.has_menu or controls.docked else ()
    if keyboard.guidance.sensors and keyboard.receiving and not keyboard.problem:
        return _sensor_card(keyboard, keyboard.guidance.sensors, controls)
    if keyboard.phase is Phase.STOPPED:
        go_on = controls.button("Space", "go on", Command.GO_ON)
        return Card("Paused", PAUSED, (go_on, controls.leave))
    if keyboard.problem and not keyboard.finished:
        return Card(WAITING, keyboard.problem, way_out)
    if lesson := keyboard.guidance.coming_lesson:
        return Card("Calibration", _before_lesson(lesson), _countdown(keyboard, controls, "Starting"))
    if notice := keyboard.notice:
        if notice.title == WAITING:
            return Card(WAITING, f"{notice.text} The keyboard then goes on by itself.", way_out)
        buttons = (controls.leave,) if notice.final else _countdown(keyboard, controls, "Going on")
        if keyboard.guidance.needs_helper:
            buttons = controls.button("Enter", "type anyway", Command.GO_ON), controls.leave
        responses = keyboard.guidance.responses
        maps = responses.maps if responses and responses.title == notice.title else ()
        return Card(notice.title, notice.text, buttons, maps)
    if not keyboard.followed:
        advice = "Check the Acquisition Server's TCP Tagging port, and press Stop and Play there."
        return Card(WAITING, f"{NO_MARKERS}. {advice}", way_out)
    if keyboard.setup is None or not keyboard.receiving:
        sender = "its program is running" if controls.has_menu else "its program or scenario is running"
        advice = f"Check that the headset is on and that {sender}. The keyboard goes on by itself once it is."
        return Card("Waiting for EEG", advice, way_out)
    return None


def _countdown(keyboard: Keyboard, controls: Controls, verb: str) -> tuple[Button, ...]:
    if not keyboard.guidance.seconds_left:
        return ()
    go_on = Button(f"{verb} in {math.ceil(keyboard.guidance.seconds_left)}", Command.GO_ON)
    if controls.takes_keys:
        go_on = go_on._replace(label=f"{go_on.label} (Enter: sooner)")
    return go_on, controls.button("Space", "wait", Command.STOP)


def _sensor_card(keyboard: Keyboard, sensors: SensorMap, controls: Controls) -> Card:
    good = sum(contact.state == "good" for contact in sensors.contacts)
    if not sensors.contacts:
        lines = ["Sit still for a moment."]
    else:
        verdict = "The signal is usable." if sensors.usable else "The signal is not usable yet."
        lines = [f"{good} of {len(sensors.contacts)} sensors are good. {verdict}", *sensors.advice[:3]]
        if good < len(sensors.contacts):
            lines.append("A sensor turns green a few seconds after you have mended it.")
    go_on = controls.button("Enter", "go on" if sensors.usable else "go on anyway", Command.GO_ON)
    buttons = _countdown(keyboard, controls, "Going on") or (go_on,)
    figures = (sensors, traces) if (traces := keyboard.guidance.traces) else (sensors,)
    return Card("Sensors", "\n\n".join(lines), (*buttons, controls.leave), figures)


def _task(showing: Showing) -> Task:
    return TASKS.get(showing.setup.paradigm.look) or TASKS.get(showing.pattern.family, _LOOKING)


def _before_lesson(showing: Showing) -> str:
    task = _task(showing).lesson.format(marked="group of keys" if showing.picks_region else "key")
    lesson = showing.lesson
    minutes = math.ceil(lesson.trials * (showing.seconds + showing.pause) / 60) if lesson else 1
    length = "a minute" if minutes == 1 else f"{minutes} minutes"
    return f"{task}\n\n{STEADY} This takes {length} at most."


def instruction(showing: Showing, draft: Draft) -> str:
    """What the user should do now."""
    if (cue := showing.cue) is None:
        if showing.offer.resting:
            return "Resting. Select resume to go on, or call for help"
        target = "the group with your key" if showing.picks_region else "your key"
    elif showing.picks_region:
        target = "the marked group"
    else:
        target = f"“{name}”" if (name := label(showing, showing.options[cue], draft)).strip("↑") else "the marked key"
    picture = "this picture" if showing.lesson else "what you are looking for"
    return _task(showing).trial.format(target=target, picture=picture)


def remark(keyboard: Keyboard) -> str:
    """What stands beside the instruction."""
    if keyboard.calling.confirming:
        return "To sound the alarm, select call once more"
    if keyboard.calling.may_be_hidden:
        alarm_follows = " Resume, or the alarm sounds." if keyboard.calling.timer.wait else ""
        return f"Another window took the focus.{alarm_follows}"
    return keyboard.remark


def alarm(controls: Controls) -> str:
    """Shown while the alarm sounds."""
    return f"Calling for help. {_how_to_answer(controls)}"


def _how_to_answer(controls: Controls) -> str:
    return f"To answer, {'click or press any key' if controls.takes_keys else 'click on the keyboard'}."


def label(showing: Showing, keys: tuple[int, ...], draft: Draft) -> str:
    """What stands on a key, or on the way back."""
    if not keys:
        return "↩ back"
    key = showing.layout.keys[keys[0]]
    if key.action == "pause" and showing.offer.resting:
        return "resume"
    if word := showing.suggestion(keys[0]):
        return as_typed(word, draft) if key.action == "suggestion" else word
    return typed_on(key, draft) if key.label == key.text else key.label
