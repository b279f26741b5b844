"""Follows the markers through the EEG. It knows only what a recording holds, so a replay decides as the session did."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from speller.decoding.filtering import HighPass
from speller.decoding.sequential_test import SequentialTest
from speller.decoding.trainer import Trainer
from speller.decoding.trial_data import TrialData
from speller.selection import Decision
from stimulations.codes import Field, split
from stimulations.protocol.messages import Cancelled, Outcome, Ready, Setup, Trial
from stimulations.protocol.showing import BACK, Showing, require_showable
from stimulations.protocol.wire import Message, MessageReader

GRACE = 0.08  # seconds by which a server may hand over a trial's first marker after its samples
IN_TOUCH = 1.5  # seconds; an idle keyboard says Ready every second


@dataclass(frozen=True)
class Selection:
    """A choice that the keyboard carried out. ``key`` is None for a region and for the way back."""

    name: str
    key: int | None
    probability: float
    seconds: float  # of EEG that it took
    time: float  # from the start of the recording
    suggestion: str = ""


class SessionDecoder:
    """After each :meth:`push`, the caller empties ``replies`` and ``selections``."""

    def __init__(self, fs: float, channels: int, trainer: Trainer) -> None:
        self.setup: Setup | None = None
        self.ready: Ready | None = None  # the keyboard's unanswered request
        self.replies: list[int] = []
        self.selections: list[Selection] = []
        self.scores: dict[int, float] = {}
        self.samples = 0
        self._fs, self._channels, self._trainer = fs, channels, trainer
        self._filter, self._reader = HighPass(fs), MessageReader()
        self._announced: Showing | None = None
        self._judge: SequentialTest | None = None
        self._onset, self._first = 0.0, 0
        self._recent = np.empty((channels, 0))
        self._last_message = -math.inf
        self._previous: Decision | None = None
        self._decided: tuple[TrialData, Decision, float] | None = None

    def push(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]]) -> None:
        """Take the next (channels, samples), with every marker dated before their end."""
        start, end = self.samples, self.samples + eeg.shape[1]
        for time, code in markers:
            if (due := min(self._sample(time), end)) > self.samples:
                self._hear(eeg[:, self.samples - start : due - start])
            self._read(time, code)
        if end > self.samples:
            self._hear(eeg[:, self.samples - start :])

    @property
    def following(self) -> bool:
        """Whether the keyboard's markers are arriving and make sense."""
        return bool(self._judge or self._announced) or self.samples - self._last_message < IN_TOUCH * self._fs

    def _sample(self, time: float) -> int:
        return math.floor(time * self._fs + 0.50001)  # the excess outweighs the rounding of dates in a file

    def _hear(self, eeg: np.ndarray) -> None:
        filtered, start = self._filter(eeg), self.samples
        self.samples += eeg.shape[1]
        self._recent = np.hstack([self._recent, filtered])[:, -round(GRACE * self._fs) :]
        while (judge := self._judge) and self.samples > self._first:
            look = self._first + judge.next_look
            judge.data.append(filtered[:, self._first + judge.data.length - start : look - start])
            if look > self.samples:
                break
            group, decision = judge.group, judge.look()
            if judge.group is not None and group is None:
                self.replies.append(Field.GROUP.code(judge.group))
            if decision:
                self._conclude(judge, decision)

    def _read(self, time: float, code: int) -> None:
        field, value = split(code)
        if field == Field.FRAME:
            self._frame(value, time)
        elif field == Field.DROPPED and self._judge:
            self._judge.data.dropped(value)
        elif field == Field.GAP:
            self._filter.restart()
            self.break_trial("Some EEG was lost")
        elif message := self._reader.feed(code):
            self._message(message)

    def _message(self, message: Message) -> None:
        if isinstance(message, Cancelled) or (isinstance(message, Outcome) and message.problem):
            self._decided = None
        self._confirm()
        self._last_message = self.samples
        self._judge = self._announced = None
        self.ready = message if isinstance(message, Ready) else None
        if isinstance(message, Setup):
            require_showable(message)
            self.setup = message
            self._trainer.begin(message)
        elif isinstance(message, Trial) and self.setup:
            self._announced = Showing(self.setup, message)

    def _frame(self, frame: int, time: float) -> None:
        if showing := self._announced:
            decoder = None if showing.setup.calibrating else self._trainer.decoder(showing.pattern.family)
            data, self._announced = TrialData(showing, self._fs, self._channels), None
            self._judge = SequentialTest(data, decoder, self._previous)
            self._onset, self._first = time, self._sample(time + showing.setup.delay)
            if frame or (missed := self.samples - self._first) > self._recent.shape[1]:
                self.break_trial("The trial's first marker was lost or late")
            elif missed > 0:
                data.append(self._recent[:, -missed:])
        if self._judge:
            self._judge.data.frame(frame, time - self._onset)

    def break_trial(self, problem: str) -> None:
        """End the trial in progress, if any, with nothing selected."""
        if self._judge:
            self._judge.data.problem = problem
            self._conclude(self._judge, Decision(None, 0.0))

    def _conclude(self, judge: SequentialTest, decision: Decision) -> None:
        data, trial, self._judge = judge.data, judge.data.showing.trial, None
        scores: tuple[float, ...] = ()
        if trial.cue is not None and not data.problem:
            self._trainer.gather(data, trial.cue)
        elif data.showing.setup.paradigm.ranks and not data.problem:
            decision, scores = Decision(None, 0.0), tuple(judge.likelihood[:-1].round(4).tolist())
            self.scores |= data.showing.by_key(scores)
        self._decided = data, decision, self._first / self._fs + data.seconds
        probability = round(decision.probability, 6)
        self.replies += Outcome(trial.number, decision.option, probability, data.problem, scores).codes()
        if decision.option is not None and (key := _key(data.showing, decision.option)) is not None:
            self.replies.append(Field.KEY.code(key))

    def _confirm(self) -> None:
        """A decision counts once the keyboard has gone on without cancelling it."""
        if self._decided is None:
            return
        (data, decision, time), self._decided = self._decided, None
        self._trainer.selected(data, decision.option)
        self._previous = decision if data.showing.trial.cue is None else None
        if decision.option is not None:
            showing, key = data.showing, _key(data.showing, decision.option)
            name, word = f"region {decision.option + 1}" if showing.picks_region else "back", ""
            if key is not None:
                name, word = showing.setup.layout.keys[key].name, showing.suggestion(key)
            self.selections.append(Selection(word or name, key, decision.probability, data.seconds, time, word))


def _key(showing: Showing, option: int) -> int | None:
    keys = showing.options[option]
    return None if showing.picks_region or keys == BACK else keys[0]
