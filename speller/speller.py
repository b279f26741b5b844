"""The one speller behind every box and every command."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from classifiers.imagery.rda import check_channels
from speller.calibration.profile import Profile
from speller.calibration.profile_file import MOST_EARLIER
from speller.calibration.verdict import Verdict, give_verdict
from speller.decoding.session import Results, Selection, SessionDecoder
from speller.decoding.trainer import Trainer, teaches_itself
from speller.diagnosis import SIMULATED_PROFILE, STALE_PROFILE, UNSURE, UNUSABLE_PROFILE, Diagnosis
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
    PREPARING = auto()  # to type: it has yet to check the profile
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
            profile.require(fs=fs)
        self.fs, self.channels = float(fs), tuple(channels)
        self.selections: list[Selection] = []  # those confirmed during the latest push
        self.verdict: Verdict | None = None
        self._state = State.LISTENING
        self._settings = settings or Settings()
        self._jobs = Jobs(executor)
        self._given = profile
        usable_here = profile and profile.on_channels(self.channels)
        self._trainer = Trainer(self.fs, self.channels, usable_here, self._settings.decoder, self._jobs)
        self._session = SessionDecoder(self.fs, self.channels, self._trainer)
        self._base: Setup | None = None
        self._typing: Setup | None = None
        self._request: Ready | None = None  # the keyboard's, while it is unanswered
        self._review: Future[Verdict | None] | None = None  # of a given profile that has had no verdict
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
        self._plan, self._typing = TypingPlan(setup, self._settings, self._trainer), setup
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
            codes += self._follow_typing(results)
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
        profile = self._trainer.profile
        judged = self.verdict or self._given
        return replace(profile, usable=judged.usable) if profile and judged else profile

    @property
    def grown_profile(self) -> Profile | None:
        """The profile with what this sitting added to it; None unless the sitting went well enough to trust that."""
        profile, given = self.profile, self._given
        if profile is None or not (self._typing and self._plan.went_well):
            return None
        if given is None:
            return replace(profile, usable=True)
        same_wearer = given.channels == profile.channels and given.simulated == self._trainer.simulated
        if not same_wearer or profile.identity == given.identity:
            return None
        return replace(profile, usable=True, ancestors=(given.identity, *given.ancestors)[:MOST_EARLIER])

    @property
    def diagnosis(self) -> Diagnosis | None:
        """What stands in the way now, if anything does."""
        sitting = self._session.sitting
        failing = self._state is State.TYPING and (sitting.seconds_since_choice > 0 or self._plan.profile_in_doubt)
        found = self._session.health.lately(self._profile_fault)
        if found and (failing or found.cause in ("screen", "link")):
            return found
        return UNSURE if failing else None

    @property
    def overall_diagnosis(self) -> Diagnosis | None:
        """What was wrong over the whole session, other than the person."""
        return self._session.health.overall(self._profile_fault)

    @property
    def _profile_fault(self) -> Diagnosis | None:
        if (judged := self.verdict or self._given) and judged.usable is False:
            return UNUSABLE_PROFILE
        if self._given and self._given.simulated and not self._trainer.simulated:
            return SIMULATED_PROFILE
        return STALE_PROFILE if self._typing and self._plan.profile_in_doubt else None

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
            self._base = make_setup(self._settings, self._given or self.profile)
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

    def _follow_typing(self, results: Results) -> list[int]:
        if results.cued:
            self._plan.cue_done()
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
        while self._state is State.PREPARING:
            if (warning := self._prepare(announced)) or self._jobs.blocking:
                return warning
        if wanted.paradigm.ranks and ready.region == len(wanted.layout.regions):
            self._state, self._request = State.FINISHED, None
            return [*Notice("All pictures are ranked", "Quit to write the ranking.", True).codes(), EXPERIMENT_STOP]
        fault = self._session.health.lately(None)
        equipment_works = not (fault and fault.cause in ("screen", "link"))
        return self._send(self._plan.next(announced, ready, self._session.sitting, equipment_works), ready)

    def _send(self, answer: Trial | Notice, ready: Ready) -> list[int]:
        self._request = None
        if isinstance(answer, Notice):
            return answer.codes()
        diagnosis, seed = self.diagnosis, int(self._seeds.randint(2**31 - 1))
        about_person = diagnosis and diagnosis.cause not in ("screen", "link", "sensors")
        moot = about_person and (answer.cue is not None or (answer.resting and diagnosis is UNSURE))
        remark = diagnosis.finding if diagnosis and not moot else ""
        return replace(answer, number=ready.number, seed=seed, remark=remark).codes()

    def _start_validation(self) -> list[int]:
        self._state, self.verdict = State.VALIDATING, None
        self._validation = self._jobs.require(self._judgement(self._calibration))
        return [TRAIN, *Notice("Checking the calibration", "This takes a few seconds.").codes()]

    def _judgement(self, setup: Setup) -> Callable[[], Verdict | None]:
        """A job that gives the verdict on the profile as it is now, with the decoders that the user chose."""
        profile = self.profile
        chosen = profile and replace(profile, decoders=profile.decoders | setup.paradigm.decoders)
        return lambda: give_verdict(chosen) if chosen else None

    def _end_calibration(self) -> list[int]:
        self.verdict = self._validation.result()
        self._state = State.PREPARING if self._typing else State.FINISHED
        reading = 0.0 if self.finished else READING_SECONDS
        notice = (
            Notice(self.verdict.title, self.verdict.text, self.finished, reading) if self.verdict else Notice("Done")
        )
        return [*notice.codes(), TRAIN_COMPLETED, *[EXPERIMENT_STOP] * self.finished]

    def _prepare(self, setup: Setup) -> list[int]:
        """Judge a profile that has had no verdict, and then warn of one that should not be typed with."""
        given = self._given
        calibrated = given and not all(each.self_taught for each in given.courses.values())
        if given and calibrated and given.usable is None and self.verdict is None:
            if self._review is None:
                self._review = self._jobs.require(self._judgement(setup))
                return (
                    Notice("Checking the profile", "This takes a few seconds.").codes() if self._jobs.blocking else []
                )
            verdict = self._review.result()
            self._given = replace(given, usable=verdict is None or verdict.usable)
        self._state = State.TYPING
        if setup.paradigm.joint and (profile := self.profile):
            verdict = self.verdict or (self._review.result() if self._review else None)
            gains = {family: result.gain for family, result in verdict.results.items()} if verdict else {}
            self._plan.handover = self._jobs.require(lambda: Handover.measure(profile, setup, gains))
        if self.verdict is None and (fault := self._profile_fault):
            self._request = None
            return Notice(
                fault.finding, f"{fault.remedy} The keyboard will try it anyway.", seconds=READING_SECONDS
            ).codes()
        return []


def _with_unaided_patterns(paradigm: Paradigm, families: set[str]) -> Paradigm:
    stages = tuple(
        replace(stage, pattern=stage.pattern.unaided()) if stage.pattern.family in families else stage
        for stage in paradigm.stages
    )
    return replace(paradigm, stages=stages)
