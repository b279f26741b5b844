"""The one speller behind every box and every command."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from classifiers.imagery.rda import check_channels
from speller.calibration.profile import Profile
from speller.calibration.verdict import Verdict, give_verdict
from speller.decoding.session import Selection, SessionDecoder
from speller.decoding.trainer import Trainer, teaches_itself
from speller.jobs import Jobs
from speller.planning.cues import Cues
from speller.planning.handover import Handover
from speller.planning.typing_plan import TypingPlan
from speller.settings import Settings, make_setup
from stimulations.codes import EXPERIMENT_STOP, TRAIN, TRAIN_COMPLETED, Field
from stimulations.paradigms import Paradigm
from stimulations.protocol.messages import Notice, Ready, Setup, Trial
from stimulations.protocol.showing import HEARTBEAT

READING_SECONDS = 8.0  # for a verdict that typing follows at once


class State(Enum):
    LISTENING = auto()  # it leads nothing, as in a replay
    CALIBRATING = auto()
    VALIDATING = auto()  # the verdict is being worked out
    PREPARING = auto()  # to type: it has yet to measure how long the flicker should last
    TYPING = auto()
    FINISHED = auto()


class Speller:
    """Left alone it only listens, which is a replay. :meth:`calibrate` and :meth:`type` make it lead the keyboard.

    Decoders are fitted on ``executor``, which must have one worker, so that a live stream is not held up.
    """

    _calibration: Setup  # while CALIBRATING and VALIDATING
    _cues: Cues
    _validation: Future[Verdict | None]  # while VALIDATING
    _plan: TypingPlan  # from the call of type() on

    def __init__(
        self,
        fs: float,
        channels: Sequence[str],
        settings: Settings | None = None,
        *,
        profile: Profile | None = None,
        executor: Executor | None = None,
    ) -> None:
        if not 32 <= fs <= 20_000:
            raise ValueError(f"the sampling rate must be between 32 and 20,000 Hz, got {fs:g}")
        if profile:
            profile.require(fs=fs, channels=channels)
        self.fs, self.channels = float(fs), tuple(channels)
        self.selections: list[Selection] = []  # those confirmed during the latest push
        self.verdict: Verdict | None = None
        self._state = State.LISTENING
        self._settings = settings or Settings()
        self._jobs = Jobs(executor)
        self._trainer = Trainer(self.fs, self.channels, profile, self._settings.decoder, self._jobs)
        self._session = SessionDecoder(self.fs, len(channels), self._trainer)
        self._base: Setup | None = None
        self._typing: Setup | None = None
        self._request: Ready | None = None  # the keyboard's, while it is unanswered
        self._held = ""
        self._outbox: list[int] = []
        self._beats = 0

    def calibrate(self) -> None:
        """Cue the paradigm's lessons, and end with a verdict. Give no profile, or its trials are used instead."""
        self._start_calibration(self._setup())

    def type(self) -> None:
        """Type until stopped. Stages that the profile lacks, and that cannot teach themselves, are calibrated first."""
        setup, profile = self._setup(), self.profile
        paradigm = setup.paradigm
        calibrating = self._state in (State.CALIBRATING, State.VALIDATING)
        known = set(profile.courses if profile else ()) | set(paradigm.families if calibrating else ())
        unaided = {family for family, stage in paradigm.families.items() if teaches_itself(stage)} - known
        if not known and not unaided:
            raise ValueError(f"{paradigm.name} needs a profile with this decoder; calibrate first")
        if not paradigm.joint:  # there the flicker's worth has to be measured, which takes cued trials
            paradigm, known = _with_unaided_patterns(paradigm, unaided), known | unaided
        setup = replace(setup, paradigm=paradigm)
        self._plan, self._typing = TypingPlan(setup, self._settings), setup
        lessons = tuple(each for each in paradigm.lessons if not paradigm.taught_by(each) <= known)
        if lessons:
            self._start_calibration(replace(setup, paradigm=replace(paradigm, lessons=lessons)))
        elif not calibrating:
            self._state = State.PREPARING

    def push(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]] = ()) -> list[int]:
        """Take the next (channels, samples) and every (time, code) dated before their end; give codes for the keyboard.

        Times are seconds from the first sample pushed.
        """
        eeg = np.asarray(eeg, dtype=float)
        if eeg.ndim != 2 or len(eeg) != len(self.channels):
            raise ValueError(f"eeg must be ({len(self.channels)} channels, samples), got the shape {eeg.shape}")
        results = self._session.push(eeg, markers)
        codes, self._outbox = self._outbox + results.codes, []
        self.selections = results.selections
        if results.message:
            self._request = results.message if isinstance(results.message, Ready) else None
        if self._state is State.CALIBRATING and results.cued and self._is_announced(self._calibration):
            self._cues.done(self.profile)
        if self._state is State.TYPING:
            codes += self._follow_typing()
        if self._request and self._held:
            codes += Notice("Waiting", self._held).codes()
            self._request = None
        elif not self._jobs.blocking and self._request and (wanted := self._leading):
            codes += self._answer(self._request, wanted)
        if self._base and (beats := int(self._session.samples / self.fs / HEARTBEAT)) > self._beats:
            self._beats = beats
            codes.append(Field.ALIVE.code(self._session.following))
        return codes

    def hold(self, problem: str) -> None:
        """Break off the trial and lead no other, telling the user why, until called with an empty problem."""
        self._held = problem
        if problem:
            self._outbox += self._session.break_trial(problem)

    @property
    def finished(self) -> bool:
        """Whether the speller has ended the session."""
        return self._state is State.FINISHED

    @property
    def busy(self) -> bool:
        """Whether the executor is at work."""
        return self._jobs.busy

    @property
    def profile(self) -> Profile | None:
        """All that has been learned so far, if anything. An interrupted calibration has what it got to."""
        return self._trainer.profile

    @property
    def scores(self) -> dict[int, float]:
        """In a paradigm that ranks, each key's log-likelihood ratio so far."""
        return self._session.scores

    @property
    def setup(self) -> Setup | None:
        """The session that the keyboard last announced."""
        return self._session.setup

    def _setup(self) -> Setup:
        if self._base is None:
            self._base = make_setup(self._settings, self.profile)
            self._seeds = np.random.RandomState(self._base.seed)
        return self._base

    def _start_calibration(self, setup: Setup) -> None:
        if "imagery" in setup.paradigm.families:
            check_channels(self.channels)  # now, and not after five minutes of calibration
        self._calibration = replace(setup, calibrating=True)
        self._cues, self._state = Cues(self._calibration, self._jobs), State.CALIBRATING

    @property
    def _leading(self) -> Setup | None:
        """The session that the keyboard should show now."""
        if self._state in (State.CALIBRATING, State.VALIDATING):
            return self._calibration
        return self._typing if self._state in (State.PREPARING, State.TYPING) else None

    def _is_announced(self, setup: Setup) -> bool:
        return self.setup is not None and self.setup.identity == setup.identity

    def _follow_typing(self) -> list[int]:
        for selection in self.selections:
            self._plan.heard(selection)
        test = self._session.running
        posterior = self._plan.posterior(test) if test else None
        return posterior.codes() if posterior else []

    def _answer(self, ready: Ready, wanted: Setup) -> list[int]:
        announced = self.setup
        if announced is None or not wanted.identity == announced.identity == ready.setup:
            self._request = None
            return wanted.codes()
        if self._state is State.CALIBRATING:
            cue = self._cues.next()
            return self._send(cue, ready) if cue else self._start_validation()
        if self._state is State.VALIDATING:
            return self._end_calibration()
        if self._state is State.PREPARING:
            self._start_typing(announced)
        if self._jobs.blocking:
            return []
        if wanted.paradigm.ranks and ready.region == len(wanted.layout.regions):
            self._state, self._request = State.FINISHED, None
            return [*Notice("All pictures are ranked", "Quit to write the ranking.", True).codes(), EXPERIMENT_STOP]
        trial = self._plan.next_trial(announced, ready, self._trainer.decoders(), self._session.somebody_is_trying)
        return self._send(trial, ready)

    def _send(self, trial: Trial, ready: Ready) -> list[int]:
        self._request = None
        return replace(trial, number=ready.number, seed=int(self._seeds.randint(2**31 - 1))).codes()

    def _start_validation(self) -> list[int]:
        self._state, self.verdict, profile = State.VALIDATING, None, self.profile
        self._validation = self._jobs.require(lambda: give_verdict(profile) if profile else None)
        return [TRAIN, *Notice("Checking the calibration", "This takes a few seconds.").codes()]

    def _end_calibration(self) -> list[int]:
        self.verdict = self._validation.result()
        self._state = State.PREPARING if self._typing else State.FINISHED
        reading = 0.0 if self.finished else READING_SECONDS
        notice = (
            Notice(self.verdict.title, self.verdict.text, self.finished, reading) if self.verdict else Notice("Done")
        )
        return [*notice.codes(), TRAIN_COMPLETED, *[EXPERIMENT_STOP] * self.finished]

    def _start_typing(self, setup: Setup) -> None:
        self._state = State.TYPING
        if setup.paradigm.joint and (profile := self.profile):
            gains = {family: result.gain for family, result in self.verdict.results.items()} if self.verdict else {}
            self._plan.handover = self._jobs.require(lambda: Handover.measure(profile, setup, gains))


def _with_unaided_patterns(paradigm: Paradigm, families: set[str]) -> Paradigm:
    stages = tuple(
        replace(stage, pattern=stage.pattern.unaided()) if stage.pattern.family in families else stage
        for stage in paradigm.stages
    )
    return replace(paradigm, stages=stages)
