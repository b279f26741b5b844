"""Follows the markers through the EEG. It knows only what a recording holds, so a replay decides as the session did."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from speller.decoding.gaze import Pace
from speller.decoding.sequential_test import SequentialTest
from speller.decoding.sitting import Sitting
from speller.decoding.trainer import Trainer
from speller.decoding.trial_data import TrialData
from speller.diagnosis import Health, TimingCounts
from speller.filtering import HighPass, mains_notches
from speller.gaps import GapBridge, sample_at
from speller.selection import Decision
from speller.sensors import SensorWatch
from speller.settings import choose_rule
from stimulations.codes import Field, split
from stimulations.protocol.messages import Cancelled, Outcome, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing, require_showable
from stimulations.protocol.wire import Message

LATE_MARKER = 0.08  # seconds by which a server may hand over a trial's first marker after its samples
LONGEST_SILENCE = 1.5  # seconds; an idle keyboard says Ready every second


@dataclass(frozen=True)
class Selection:
    """A choice that the keyboard carried out. ``key`` is None unless it is one of the layout's keys."""

    name: str
    key: int | None
    probability: float
    seconds: float  # of EEG that it took
    time: float  # from the start of the recording
    suggestion: str = ""
    cut_short: bool = False  # in a replay: the best key when the recorded trial ended, though the decoder was not sure


@dataclass
class Results:
    """What came of one stretch of EEG and markers."""

    codes: list[int] = field(default_factory=list)  # for the keyboard
    selections: list[Selection] = field(default_factory=list)
    message: Message | None = None  # the keyboard's latest, if it sent any
    cued: bool = False  # a cued trial was recorded whole


class TrialState(Enum):
    """Where the current trial stands."""

    NONE = auto()
    ANNOUNCED = auto()  # the keyboard has repeated the trial, and has not shown its first frame
    RUNNING = auto()
    DECIDED = auto()  # it counts once the keyboard goes on without cancelling it


class SessionDecoder:
    """Takes each trial through the states of :class:`TrialState`.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : tuple of str
        The names of the rows of the EEG.
    trainer : Trainer
        Keeps the decoders, and takes the labelled trials.
    rule : str
        The user's choice of stopping rule, as ``--rule`` takes it.
    """

    _showing: Showing  # from ANNOUNCED on
    _test: SequentialTest  # from RUNNING on
    _decision: Decision  # once DECIDED

    def __init__(self, fs: float, channels: tuple[str, ...], trainer: Trainer, rule: str = "") -> None:
        self.setup: Setup | None = None
        self.state = TrialState.NONE
        self.sitting = Sitting(fs)
        self._sensors = SensorWatch(fs, len(channels))
        self.health = Health(channels, self._sensors)
        self.scores: dict[int, float] = {}
        self.samples = 0
        self._fs, self._channels, self._trainer, self._rule = fs, channels, trainer, rule
        self._bridge, self._filter = GapBridge(fs, len(channels)), HighPass(fs, mains_notches(fs))
        self._reader = MessageReader()
        self._onset, self._first_sample = 0.0, 0
        self._recent, self._recent_made_up = np.empty((len(channels), 0)), np.empty(0, dtype=bool)
        self._lost = 0  # samples, since the sensors were last judged
        self._last_message = -math.inf
        self._gathered = 0

    def push(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]]) -> Results:
        """Take the next stretch of the session.

        Parameters
        ----------
        eeg : ndarray, shape (channels, samples)
            Raw microvolts.
        markers : iterable of (float, int)
            The seconds since the first sample, and the code, of every marker dated before the end of ``eeg``.
        """
        results, gathered = Results(), self._gathered
        eeg, made_up, markers = self._bridge(eeg, markers)
        start, end = self.samples, self.samples + eeg.shape[1]

        def take_until(due: int) -> None:
            while (stop := min(due, end, self.samples + self._sensors.wanted)) > self.samples:
                new = slice(self.samples - start, stop - start)
                results.codes += self._take_eeg(eeg[:, new], made_up[new])

        for time, code in markers:
            take_until(self._sample(time))
            results.codes += self._take_marker(time, code)
            if message := self._reader.feed(code):
                results.codes += self._end_as_recorded(message)
                results.selections += self._take_message(message, self._sample(time) / self._fs)
                results.message = message
        take_until(end)
        results.cued = self._gathered > gathered
        return results

    def break_trial(self, problem: str, by_link: bool = False) -> list[int]:
        """End the trial in progress, if any, with nothing selected. Returns the codes for the keyboard."""
        if self.state is not TrialState.RUNNING:
            return []
        self._test.data.problem = problem
        return self._conclude(Decision(None, 0.0), by_link)

    @property
    def following(self) -> bool:
        """Whether the keyboard's markers are arriving and make sense."""
        silence = LONGEST_SILENCE + (self._showing.pause if self.state is TrialState.ANNOUNCED else 0.0)
        return self.state is TrialState.RUNNING or self.samples - self._last_message < silence * self._fs

    @property
    def running(self) -> SequentialTest | None:
        """The test of the trial in progress."""
        return self._test if self.state is TrialState.RUNNING else None

    def _sample(self, time: float) -> int:
        return sample_at(time, self._fs)

    def _take_eeg(self, eeg: np.ndarray, made_up: np.ndarray) -> list[int]:
        filtered, start = self._filter(eeg), self.samples
        self.samples += eeg.shape[1]
        self._recent = np.hstack([self._recent, filtered])[:, -round(LATE_MARKER * self._fs) :]
        self._recent_made_up = np.append(self._recent_made_up, made_up)[-self._recent.shape[1] :]
        codes = []
        while self.state is TrialState.RUNNING and self.samples > self._first_sample:
            test = self._test
            look = self._first_sample + test.next_look
            new = slice(self._first_sample + test.data.length - start, look - start)
            test.data.append(filtered[:, new], made_up[new])
            if look > self.samples:
                break
            group, decision = test.look()
            if group is not None:
                codes.append(Field.GROUP.code(group))
            if decision:
                codes += self._conclude(decision)
        self._lost += int(made_up.sum())
        return codes + self._heed_sensors() if self._sensors.add(eeg, filtered) else codes

    def _heed_sensors(self) -> list[int]:
        """A trial is broken off if its decoder counts on a sensor that has failed."""
        self.health.add_window(self._lost / self._sensors.wanted)
        self._lost, before = 0, self._trainer.left_out
        self._trainer.leave_out(self._sensors.left_out)
        if fault := self.health.blocking:
            return self.break_trial(fault.finding)
        failed = [self._channels[row] for row in self._trainer.left_out if row not in before]
        return self.break_trial(f"No contact at {', '.join(failed)}") if failed else []

    def _take_marker(self, time: float, code: int) -> list[int]:
        kind, value = split(code)
        if kind == Field.SIMULATED:
            self._trainer.simulated = True
        if kind == Field.GAP and not value:  # a loss of unknown length is a new connection, with its own delay
            self.sitting.reset_latency()
            return self.break_trial("Some EEG was lost", by_link=True)
        if kind != Field.FRAME and self.state is TrialState.ANNOUNCED:
            self._showing.take(code)  # what the first flash lights is told before its frame
        elif self.state is TrialState.ANNOUNCED:
            self._start_trial(time)
            missed = self.samples - self._first_sample
            if value or missed > self._recent.shape[1]:
                return self.break_trial("The trial's first marker was lost or late", by_link=True)
            if missed > 0:
                self._test.data.append(self._recent[:, -missed:], self._recent_made_up[-missed:])
        if self.state is TrialState.RUNNING:
            self._test.data.mark(code, time - self._onset)
        return []

    def _end_as_recorded(self, message: Message) -> list[int]:
        """In a replay, a recorded selection ends the trial, and a slower decoder has no more EEG to wait for.

        It gives its best key instead. It does so only where the session selected one, and so adds no idle selection.
        """
        if self.state is not TrialState.RUNNING or not _is_selection(message):
            return []
        decision = self._test.best_so_far()
        return self._conclude(decision) if decision else []

    def _take_message(self, message: Message, time: float) -> list[Selection]:
        cancelled = isinstance(message, Cancelled) or (isinstance(message, Outcome) and message.problem)
        confirmed = self.state is TrialState.DECIDED and not cancelled
        trials, selections = self._confirm() if confirmed else ([], [])
        if isinstance(message, Outcome) and message.option is not None and not message.problem:
            # A replay may have decided otherwise, or only guessed. Its trials then have no label to learn from.
            agreed = confirmed and self._decision.option == message.option and not self._decision.cut_short
            lag = self.sitting.latency.best
            self._trainer.selected(message.number, message.change, trials if agreed else [], message.option, lag)
            if message.change and message.change.taken_back:
                self.sitting.costs.add_mistake()
            self.sitting.selected(time, None if self.state is TrialState.NONE else self._showing.key_of(message.option))
        if isinstance(message, Cancelled):
            self.sitting.forget_evidence()
            if message.hurried:
                self._note(TimingCounts(trials=1, hurried_trials=1))
        self.state, self._last_message = TrialState.NONE, self.samples
        if isinstance(message, Setup):
            require_showable(message)
            self.setup = message
            if self._trainer.begin(message):
                self._begin(message)
        elif isinstance(message, Trial) and self.setup:
            self.state, self._showing = TrialState.ANNOUNCED, Showing(self.setup, message)
        return selections

    def _begin(self, setup: Setup) -> None:
        trainer, rule, pace = self._trainer, choose_rule(self._rule, setup.rule), Pace.of(setup.paradigm)
        self.sitting = Sitting(self._fs, trainer.seeks_latency, trainer.from_another_sitting, rule, pace)
        self._sensors.expect(trainer.known_eeg)
        trainer.leave_out(self._sensors.left_out)
        flicker = [hz for stage in setup.paradigm.stages for hz in getattr(stage.pattern, "frequencies", ())]
        if (notches := mains_notches(self._fs, flicker)) != self._filter.notches:
            self._filter = HighPass(self._fs, notches)

    def _start_trial(self, time: float) -> None:
        data = TrialData(self._showing, self._fs, len(self._channels), self._trainer.left_out)
        self._test = self.sitting.start(data, self._trainer.learners, self._sample(time) / self._fs)
        self._onset, self._first_sample = time, self._sample(time + self._showing.setup.delay)
        self.state = TrialState.RUNNING

    def _note(self, timing: TimingCounts) -> None:
        self.health.add_trial(timing)
        if self.setup and self.setup.calibrating:
            self._trainer.timing += timing

    def _conclude(self, decision: Decision, by_link: bool = True) -> list[int]:
        """``by_link`` says whether the link is to blame for any problem of the trial."""
        showing, data = self._showing, self._test.data
        self._note(data.timing if by_link else replace(data.timing, broken_trials=0))
        if showing.cue is not None and showing.setup.calibrating and not data.problem:
            self._trainer.gather(data, showing.cue)
            self._gathered += 1
        self.scores |= showing.by_key(decision.scores)
        self.state, self._decision = TrialState.DECIDED, decision
        probability = round(decision.probability, 6)
        outcome = Outcome(showing.trial.number, decision.option, probability, data.problem, decision.scores)
        codes = replace(outcome, seconds=data.seconds).codes()
        if (key := showing.number_of(decision.option)) is not None:
            codes.append(Field.KEY.code(key))
        return codes

    def _confirm(self) -> tuple[list[TrialData], list[Selection]]:
        """The keyboard has accepted the trial. Gives the trials that led to its selection, and that selection."""
        showing, data, decision = self._showing, self._test.data, self._decision
        trials = self.sitting.end(self._test, decision)
        self._trainer.trial_ended(data, self.sitting.latency.best)
        self._gathered += bool(showing.lesson and not showing.setup.calibrating)
        if decision.option is None:
            return [], []
        name, key = showing.name_of(decision.option), showing.number_of(decision.option)
        word = "" if (on_page := showing.key_of(decision.option)) is None else showing.suggestion(on_page)
        time = self._bridge.as_recorded(self._first_sample / self._fs + data.seconds)
        return trials, [Selection(name, key, decision.probability, data.seconds, time, word, decision.cut_short)]


def _is_selection(message: Message) -> bool:
    """Whether the keyboard says that it has carried out a choice."""
    return isinstance(message, Outcome) and message.option is not None and not message.problem
