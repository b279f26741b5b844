"""The keyboard's side of the conversation. It has no window and no clock, so a demo can run it in simulated time."""

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from keyboard_ui.alarm import Calling
from keyboard_ui.composer import Composer
from keyboard_ui.copier import WEARERS_OWN, Copier
from keyboard_ui.flicker import Flicker
from keyboard_ui.guidance import Guidance
from stimulations import codes
from stimulations.codes import Field
from stimulations.copying import is_copying
from stimulations.layouts.editing import Change
from stimulations.layouts.resting import can_rest
from stimulations.protocol.figures import ResponseMaps, Traces
from stimulations.protocol.messages import Cancelled, Notice, Outcome, Posterior, Ready, SensorMap, Setup, Trial
from stimulations.protocol.pacing import Pacer
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing
from stimulations.protocol.wire import Message

ASK_EVERY = 1.0  # seconds
CHOSEN_SECONDS = 0.5  # for which the selected key is marked
PATIENCE = 1.5  # seconds of silence from the speller before the flicker stops
ROUND_TRIP = 2  # blocks of EEG from a marker to its answer, since the server holds one back
OVERDUE = 10.0  # seconds after a trial's end, from which a missing outcome counts towards the alarm
AT_SENSORS = 0.2  # the alarm's timer runs at this rate while a helper is probably busy with the sensors
TOP_UP_GOES_ON = Notice("Another window has the focus", "The top-up goes on in a moment.", seconds=10.0)
NO_MARKERS = "The keyboard's markers are not reaching the speller"
NO_EEG = "No EEG is arriving. Check the headset"


class Phase(Enum):
    """The keyboard's state."""

    WARNING = auto()
    WAITING = auto()
    CUE = auto()
    FLICKER = auto()
    DECIDING = auto()
    STOPPED = auto()


class Keyboard:
    """Each frame: :meth:`receive` the speller's codes, draw, flip, and send what :meth:`flipped` returns."""

    def __init__(self, refresh: float, composer: Composer | None = None) -> None:
        self.refresh, self.composer = refresh, composer or Composer()
        self.phase = Phase.WARNING
        self.guidance, self.calling = Guidance(), Calling(self.composer)
        self.setup: Setup | None = None
        self.showing: Showing | None = None  # the trial in progress, or else the last one
        self.flicker: Flicker | None = None
        self.copier: Copier | None = None  # while a text is given to copy
        self.chosen: tuple[int, ...] = ()  # the keys just selected
        self.word = ""  # the suggestion just taken, which its key shows while it is marked as chosen
        self.remark = ""  # on the last trial
        self.scores: dict[int, float] = {}  # by key, in a paradigm that ranks
        self.problem = ""  # holds up all trials while it lasts
        self.screen_problem = ""  # one that the window has found
        self.receiving = False  # whether the speller's codes have arrived lately
        self.followed = True  # whether our markers have lately reached it
        self._focused, self._must_yield = True, False
        self._reader, self._pacer = MessageReader(), Pacer()
        self._outbox: list[int] = []
        self._number, self._pointer = 0, 0
        self._region: int | None = None
        self._warned_of_red = self._wants_top_up = False
        self._received_at = self._followed_at = self._asked_at = self._cued_at = -np.inf

    @property
    def notice(self) -> Notice | None:
        """The speller's words for the user, until the next trial."""
        return self.guidance.notice

    @property
    def writer(self) -> Composer:
        """The composer whose text is on the screen."""
        return self.copier.composer if self.copier else self.composer

    @property
    def levels(self) -> np.ndarray | None:
        """The brightness of each option and border cell in the frame to draw; None while nothing flickers."""
        return self.flicker.levels if self.flicker and self.phase is Phase.FLICKER else None

    @property
    def red(self) -> bool:
        """Whether the session flickers in red, which has a warning of its own."""
        return self.setup is not None and self.setup.paradigm.look == "green-red"

    @property
    def finished(self) -> bool:
        """Whether the speller has ended the session."""
        return self.notice is not None and self.notice.final

    @property
    def paused(self) -> bool:
        """Whether only the user can make it go on."""
        return self.phase in (Phase.WARNING, Phase.STOPPED)

    def focus(self, focused: bool) -> None:
        """Whether key presses reach the window. On losing them, the keyboard rests if it can, and otherwise stops."""
        if focused:
            self._must_yield = self.calling.may_be_hidden = False
        elif self._focused or self.paused:
            self._must_yield = True
        self._focused = focused
        if self._must_yield and self._in_trial and self.showing:
            self._must_yield = False
            self._yield_to_other_window(self.showing)

    def go_on(self) -> None:
        """The user accepted the warning, resumes, or has read the card."""
        if self.phase is not Phase.WARNING:
            self.guidance.leave_sensors()
        if self.paused:
            self._warned_of_red |= self.red
            self.calling.trials_work = True
            self.guidance.restart()
            self._wait()
        else:
            self.guidance.skip()

    def wake(self) -> None:
        """End a rest without the gaze."""
        if self.composer.resting:
            self.composer.rest(False)
            self.cancel()

    def ask_for_top_up(self) -> None:
        """Have the speller cue a few keys before the typing goes on."""
        if self.setup and not self.setup.calibrating and not (self.showing and self.showing.lesson):
            self._wants_top_up = True
            self.composer.rest(False)
            self.cancel()

    def stop(self) -> None:
        """The next frame drawn is still."""
        if self.phase is Phase.WAITING and self.guidance.sensors and self.receiving:
            self.guidance.show_sensors(self.guidance.sensors, stay=True)
        elif self.phase is not Phase.WARNING:
            self.cancel()
            self.phase = Phase.STOPPED

    def cancel(self, problem: str = "") -> None:
        """Break off the trial, if there is one. Nothing is selected from it."""
        if self._in_trial:
            self._end_trial(Cancelled(self._number), problem)

    def hold(self, problem: str) -> None:
        """Show no trial while markers or text would be lost. An empty problem lifts the hold."""
        self.problem = problem or self.composer.journal.problem or self.screen_problem
        if self.problem:
            self.cancel()

    def point(self, key: int | None) -> None:
        """The mouse is over this key; one past the last key is the way back."""
        if (pointer := 0 if key is None else key + 1) != self._pointer:
            self._pointer = pointer
            self._outbox.append(Field.POINTER.code(pointer))

    def receive(self, incoming: Iterable[int], now: float) -> None:
        """Take the speller's codes. Any that are not ours are ignored."""
        if incoming := list(incoming):
            self._received_at = now
        patience = max(PATIENCE, 2 * self._round_trip)
        self.receiving = now - self._received_at < patience
        self.guidance.advance(now, may_go_on=self.receiving and not self.paused)
        for code in incoming:
            self._pacer.feed(code)
            if code == Field.ALIVE.code(1):
                self._followed_at = now
            try:
                if message := self._reader.feed(code):
                    self._obey(message, now)
            except ValueError as error:
                self.guidance.show_notice(Notice("The keyboard cannot show this session", str(error)))
        if not self.receiving or self._held or self.paused or self._pacer.waiting:
            self._followed_at = now  # no markers are due
        self.followed = now - self._followed_at < patience
        if not self.receiving or not self.followed:
            self.cancel(NO_MARKERS if self.receiving else NO_EEG)
        self.calling.advance(now, self._trial_runs(now), self._alarm_rate)

    def flipped(self, now: float) -> list[int]:
        """The frame has appeared. Returns the markers to send at once."""
        timed: list[int] = []
        markers, self._outbox = self._outbox, []
        if self.phase is Phase.FLICKER and self.flicker:
            timed = self.flicker.flipped(now, self._pacer.has_room_for_flash(now))
            if self.flicker.hurried:
                self._end_trial(Cancelled(self._number, hurried=True), "")
            elif self.flicker.over:
                self.phase = Phase.DECIDING
        elif self.phase is Phase.CUE and self.showing:
            if now - self._cued_at >= min(CHOSEN_SECONDS, self.showing.pause - 1 / self.refresh):
                self.chosen = ()
            if now - self._cued_at >= self.showing.pause - 1 / self.refresh and self._pacer.has_room_for_trial(now):
                self.phase = Phase.FLICKER
        elif self.phase is Phase.WAITING and not self._held and self._may_ask(now):
            self._asked_at = now
            markers += self._ready().codes()
        return self._pacer.release(timed, markers, now)

    @property
    def _round_trip(self) -> float:
        return ROUND_TRIP * self._pacer.block_seconds

    def _may_ask(self, now: float) -> bool:
        return not self._pacer.waiting and now - self._asked_at >= max(ASK_EVERY, self._round_trip)

    @property
    def _held(self) -> bool:
        return bool(self.problem) or self.guidance.holds

    @property
    def _in_trial(self) -> bool:
        return self.phase in (Phase.CUE, Phase.FLICKER, Phase.DECIDING)

    @property
    def _alarm_rate(self) -> float:
        """At which the alarm's timer runs. A countdown is no fault."""
        if self.phase is Phase.WARNING or (self.guidance.seconds_left and not self.paused):
            return 0.0
        return AT_SENSORS if self.guidance.sensors and self.receiving else 1.0

    def _trial_runs(self, now: float) -> bool:
        """Whether a trial is in progress, and its outcome is not overdue."""
        allowed = self.showing.pause + self.showing.seconds + OVERDUE if self.showing else 0.0
        return self._in_trial and now - self._cued_at < allowed

    def _yield_to_other_window(self, showing: Showing) -> None:
        if showing.offer.resting:
            return
        self.cancel()
        if showing.setup.calibrating or not can_rest(showing.setup.layout):
            self.phase = Phase.STOPPED
        elif showing.lesson:
            self.guidance.show_notice(TOP_UP_GOES_ON)
        else:
            self._region, self.calling.may_be_hidden = None, True
            self.composer.rest(True)

    def _ready(self) -> Ready:
        identity = self.setup.identity if self.setup else 0
        draft, resting, pace = self.writer.draft, self.composer.resting, self.composer.adjustments.pace
        place = self.copier.place if self.copier else None
        return Ready(self._number, identity, draft, self._region, resting, self._wants_top_up, pace, place)

    def _obey(self, message: Message, now: float) -> None:
        if isinstance(message, Setup):
            self._begin(replace(message, refresh=self.refresh))
        elif isinstance(message, Notice):
            self.cancel()  # its card hides the keys
            self.guidance.show_notice(message)
            if message.final:
                self._outbox.append(codes.EXPERIMENT_STOP)
        elif isinstance(message, SensorMap):
            self.guidance.show_sensors(message)
        elif isinstance(message, Traces | ResponseMaps):
            self.guidance.show_figure(message)
        elif isinstance(message, Trial) and self.phase is Phase.WAITING and message.number == self._number:
            self._cue(message, now)
        elif isinstance(message, Outcome) and message.number == self._number and self.flicker:
            self._conclude(message)
        elif isinstance(message, Posterior) and message.number == self._number and self.flicker:
            self.flicker.follow(message)

    def _begin(self, setup: Setup) -> None:
        self.cancel()
        self.guidance.leave_sensors()
        if setup != self.setup:
            restarted = self.setup is not None and setup == replace(self.setup, seed=setup.seed)
            if self.finished or not restarted:  # otherwise the region, the ranking and the copying so far hold
                self.scores, self._region = {}, None
                self.copier = Copier(setup.copy, setup.layout, self.composer) if setup.copy else None
            self.setup, self.showing = setup, Showing(setup, Trial(0, 0))
            self.chosen, self.remark = (), ""
            self.guidance.begin_session()
            self._show_line()
            self.composer.resting &= can_rest(setup.layout)
            self.composer.use(setup.layout)
        self._outbox += [codes.EXPERIMENT_START, *setup.codes(), Field.POINTER.code(self._pointer)]
        self._outbox += [code for stage in setup.paradigm.stages for code in stage.pattern.markers(self.refresh)]
        self._asked_at = -np.inf
        if self.red and not self._warned_of_red:
            self.phase = Phase.WARNING

    def _cue(self, trial: Trial, now: float) -> None:
        if self.setup is None or not self.guidance.admits(showing := Showing(self.setup, trial)):
            return  # the next Ready asks for it again
        if self.showing and self.showing.offer.page != trial.offer.page:
            self.chosen = ()  # another key is in that place now
        self.showing, self.flicker = showing, Flicker(showing)
        self.phase, self._cued_at, self._followed_at = Phase.CUE, now, now
        self.remark = trial.remark or self.remark
        self.composer.rest(self.composer.resting or trial.offer.resting)
        self._wants_top_up = False
        self._outbox += trial.codes()
        if trial.cue and (label := codes.LABEL_00 + 1 + trial.cue.option) <= codes.LABEL_FF:
            self._outbox.append(label)

    def _conclude(self, outcome: Outcome) -> None:
        showing, option = self.showing, outcome.option
        if showing is None or option not in (None, *range(len(showing.options))):
            return
        self.calling.trial_ended(showing.trial, outcome)
        word = ""
        if (key := showing.key_of(option)) is not None:
            word = showing.suggestion(key)
            pressed, change = showing.layout.keys[key], Change()
            if self.calling.admits(pressed.action) and (not self.copier or pressed.action in WEARERS_OWN):
                change = self.composer.press(pressed, word, outcome.number)
            outcome = replace(outcome, change=change)
        if self.copier and self.copier.line and is_copying(showing):
            outcome = self.copier.conclude(showing, outcome)
        self._end_trial(outcome, outcome.problem)
        if outcome.scores:
            self.scores |= showing.by_key(outcome.scores)
            self._region = (self._region or 0) + 1
        elif not outcome.problem:
            self._region = option if showing.picks_region else None
        if option is not None:
            self.chosen, self.word = showing.options[option], word
        if outcome.copied and outcome.copied.line_is_over:
            self.chosen, self.word = (), ""
            self._show_line()

    def _show_line(self) -> None:
        if self.copier and self.copier.line:
            self.guidance.show_notice(self.copier.instruction)

    def _end_trial(self, message: Message, remark: str) -> None:
        self.calling.trials_work &= isinstance(message, Outcome)
        if self.flicker and self.flicker.started:
            self._outbox.append(codes.TRIAL_STOP)
        self._outbox += message.codes()
        self.flicker, self.remark, self.chosen, self.word = None, remark, (), ""
        self._number += 1
        self._wait()

    def _wait(self) -> None:
        self.phase, self._asked_at = Phase.WAITING, -np.inf
