"""The one speller behind every box and every command: a state machine that answers the keyboard's requests."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from classifiers.imagery.rda import check_channels
from speller.calibration.profile import Profile
from speller.calibration.review import ProfileReview
from speller.calibration.verdict import Verdict
from speller.copy_score import CopyScore, in_words
from speller.decoding.session import Results, Selection, SessionDecoder
from speller.decoding.trainer import Trainer, teaches_itself
from speller.diagnosis import UNUSABLE_PROFILE, Diagnosis, remark_for, worth_reporting
from speller.jobs import Jobs
from speller.planning.cues import Cues
from speller.planning.typing_plan import TypingPlan
from speller.settings import Settings, make_setup
from stimulations.codes import EXPERIMENT_STOP, TRAIN, TRAIN_COMPLETED, Field
from stimulations.paradigms import Paradigm
from stimulations.protocol.messages import WAITING, Notice, Ready, Setup, Trial
from stimulations.protocol.showing import HEARTBEAT

READING_SECONDS = 8.0  # for a verdict that typing follows at once


class State(Enum):
    """A session passes through these in their order, and may skip any."""

    LISTENING = auto()  # it only decodes, as in a replay
    CALIBRATING = auto()
    VALIDATING = auto()  # the verdict is being worked out
    PREPARING = auto()  # to type: it has yet to check the profile
    TYPING = auto()
    FINISHED = auto()


class Speller:
    """Turns EEG and the keyboard's markers into selections, and tells the keyboard what to show next.

    Left alone it only decodes, which is a replay. :meth:`calibrate` and :meth:`type` make it plan the trials too.
    It learns one decoder for each family of pattern in the paradigm, from the profile's trials, from cued trials, and
    from selections that the person leaves standing.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz, from 32 to 20,000.
    channels : sequence of str
        The names of the EEG's rows, such as ``"O1"``.
    settings : Settings, optional
        The paradigm, layout, decoders and language. The default is the hybrid keyboard.
    profile : Profile, optional
        An earlier calibration at the same sampling rate. A quarter of its channels may be missing today.
    executor : concurrent.futures.Executor, optional
        Fits the decoders, so that a live stream is not held up. It must have one worker. Without it they are fitted
        inside :meth:`push`.

    Attributes
    ----------
    selections : list of Selection
        Those that the keyboard confirmed during the latest :meth:`push`.
    verdict : Verdict or None
        On this session's calibration, once it has ended.
    profile : Profile or None
        All that has been learned so far.
    copy_score : CopyScore
        Of copy-spelling. The decoders get nothing from it.

    See Also
    --------
    speller.decoding.session : From EEG and markers to decisions.
    speller.selection : The posterior and the stopping rule.
    speller.planning.typing_plan : The choice of the next trial.
    """

    _calibration: Setup  # while CALIBRATING and VALIDATING
    _cues: Cues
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
        self.selections: list[Selection] = []
        self.copy_score = CopyScore(self.fs)
        self._state = State.LISTENING
        self._settings = settings or Settings()
        self._jobs = Jobs(executor)
        self._review = ProfileReview(profile, self._jobs)
        on_these_channels = profile.on_channels(self.channels) if profile else None
        self._trainer = Trainer(self.fs, self.channels, on_these_channels, self._settings.decoder, self._jobs)
        self._session = SessionDecoder(self.fs, self.channels, self._trainer, self._settings.rule)
        self._base: Setup | None = None  # what the settings come to, once calibrate() or type() has asked
        self._typing: Setup | None = None
        self._request: Ready | None = None  # the keyboard's, while it is unanswered
        self._unsent: list[int] = []
        self._heartbeats = 0

    def calibrate(self) -> None:
        """Cue the paradigm's lessons, and end with a verdict. Give no profile, or its trials are used instead.

        This returns at once; the calibration proceeds with each :meth:`push`.
        """
        self._start_calibration(self._setup())

    def type(self) -> None:
        """Type until stopped. Stages that the profile lacks, and that cannot teach themselves, are calibrated first.

        This returns at once; the typing proceeds with each :meth:`push`.

        Raises
        ------
        ValueError
            If there is no profile, and no stage can start without one.
        """
        setup, profile = self._setup(), self.profile
        paradigm = setup.paradigm
        trained = set(profile.courses) if profile else set()
        if self._is_calibrating:
            trained |= set(paradigm.families)
        unaided = {family for family, stage in paradigm.families.items() if teaches_itself(stage)} - trained
        if not trained and not unaided:
            raise ValueError(f"{paradigm.name} needs a profile with this decoder; calibrate first")
        unaided &= paradigm.flow.needed  # the worth of any other has to be measured, which takes cued trials
        paradigm = _with_unaided_patterns(paradigm, unaided)
        trained |= unaided
        setup = replace(setup, paradigm=paradigm)
        self._plan = TypingPlan(setup, self._settings, self._trainer)
        self._typing = setup
        missing = tuple(lesson for lesson in paradigm.lessons if not paradigm.taught_by(lesson) <= trained)
        if missing:
            self._start_calibration(replace(setup, paradigm=replace(paradigm, lessons=missing)))
        elif not self._is_calibrating:
            self._state = State.PREPARING

    def push(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]] = ()) -> list[int]:
        """Take the next chunk of EEG, of any length.

        Parameters
        ----------
        eeg : ndarray, shape (n_channels, n_samples)
            In microvolts, unfiltered.
        markers : iterable of (float, int)
            The time and code of every marker that is dated before the chunk's end and was not given yet. Times are
            seconds from the first sample pushed.

        Returns
        -------
        codes : list of int
            Stimulation codes to send to the keyboard, in this order.
        """
        eeg = np.asarray(eeg, dtype=float)
        if eeg.ndim != 2 or len(eeg) != len(self.channels):
            raise ValueError(f"eeg must be ({len(self.channels)} channels, samples), got the shape {eeg.shape}")
        results = self._session.push(eeg, markers := list(markers))
        self.copy_score.add(markers, results.selections)
        codes = self._unsent + results.codes
        self._unsent = []
        self.selections = results.selections
        if results.message:
            self._request = results.message if isinstance(results.message, Ready) else None
        if self._state is State.CALIBRATING and results.cued and self._is_announced(self._calibration):
            self._cues.done(self.profile)
        if self._state is State.TYPING:
            codes += self._follow_typing(results)
        if self._request and (fault := self.blocked_by):
            codes += Notice(WAITING, fault.text).codes()
            self._request = None
        elif not self._jobs.blocking and self._request and (wanted := self._wanted_setup):
            codes += self._answer(self._request, wanted)
        return codes + self._heartbeat()

    def hold(self, problem: str, cause: str = "link") -> None:
        """Break off the trial and start no other, as while the headset is away.

        Parameters
        ----------
        problem : str
            The reason, which the keyboard shows. An empty one lets the trials go on.
        cause : str
            What the diagnosis blames for it, such as "disk".
        """
        self._session.health.hold = Diagnosis(cause, problem.removesuffix("."), cost=1.0) if problem else None
        if problem:
            self._unsent += self._session.break_trial(problem)

    @property
    def blocked_by(self) -> Diagnosis | None:
        """The fault for which no trial may start, such as a flat headset or that of :meth:`hold`."""
        return self._session.health.blocking

    @property
    def finished(self) -> bool:
        """Whether the speller has ended the session."""
        return self._state is State.FINISHED

    @property
    def busy(self) -> bool:
        """Whether the executor is at work."""
        return self._jobs.busy

    @property
    def verdict(self) -> Verdict | None:
        """Whether this session's calibration worked; None until one has ended."""
        return self._review.verdict

    @property
    def profile(self) -> Profile | None:
        """All that has been learned so far, if anything. An interrupted calibration has what it got to."""
        profile = self._trainer.profile
        return self._review.with_usability(profile) if profile else None

    @property
    def grown_profile(self) -> Profile | None:
        """The profile with what this sitting added to it; None unless the sitting went well enough to trust that.

        Copy-spelling adds nothing, so that every condition of a study starts alike.
        """
        profile = self.profile
        if profile is None or not (self._typing and self._trainer.went_well) or self._typing.copy:
            return None
        return self._review.successor(profile, self._trainer.simulated)

    @property
    def diagnosis(self) -> Diagnosis | None:
        """What stands in the way now, if anything does."""
        unsure = self._session.sitting.seconds_since_choice > 0
        failing = self._state is State.TYPING and (unsure or self._plan.profile_in_doubt)
        return worth_reporting(self._session.health.lately(self._profile_fault), failing)

    @property
    def overall_diagnosis(self) -> Diagnosis | None:
        """What was wrong over the whole session, other than the person."""
        return self._session.health.overall(self._profile_fault)

    @property
    def scores(self) -> dict[int, float]:
        """In a paradigm that ranks, the log-likelihood ratio so far, in nats, by the number of the key."""
        return self._session.scores

    @property
    def setup(self) -> Setup | None:
        """The session that the keyboard last announced."""
        return self._session.setup

    @property
    def _profile_fault(self) -> Diagnosis | None:
        in_doubt = self._typing is not None and self._plan.profile_in_doubt
        return self._review.fault(self._trainer.simulated, in_doubt)

    @property
    def _is_calibrating(self) -> bool:
        return self._state in (State.CALIBRATING, State.VALIDATING)

    @property
    def _wanted_setup(self) -> Setup | None:
        """The session that the keyboard should show now."""
        if self._is_calibrating:
            return self._calibration
        return self._typing if self._state in (State.PREPARING, State.TYPING) else None

    def _setup(self) -> Setup:
        if self._base is None:
            self._base = make_setup(self._settings, self._review.given or self.profile)
            self._seeds = np.random.RandomState(self._base.seed)
        return self._base

    def _is_announced(self, setup: Setup) -> bool:
        return self.setup is not None and self.setup.identity == setup.identity

    def _heartbeat(self) -> list[int]:
        due = int(self._session.samples / self.fs / HEARTBEAT)
        if self._base is None or due <= self._heartbeats:
            return []
        self._heartbeats = due
        return [Field.ALIVE.code(self._session.following)]

    def _follow_typing(self, results: Results) -> list[int]:
        if results.cued:
            self._plan.cue_done()
        for selection in self.selections:
            self._plan.add_selection(selection)
        test = self._session.running
        posterior = self._plan.posterior(test) if test else None
        return posterior.codes() if posterior else []

    def _answer(self, ready: Ready, wanted: Setup) -> list[int]:
        """The reply to an idle keyboard, by state."""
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
            notice = self._prepare(announced)
            if notice or self._jobs.blocking:
                return notice
        if ready.region == len(wanted.layout.regions):  # a ranking has passed its last region
            return self._finish("All pictures are ranked", "Quit to write the ranking.")
        if wanted.copy and ready.place and ready.place.line == len(wanted.copy.lines):
            result = self.copy_score.result()
            assert result
            return self._finish("The text is copied", in_words(result))
        fault = self._session.health.lately(None)
        equipment_works = fault is None or not fault.is_about_timing
        answer = self._plan.next(announced, ready, self._session.sitting, equipment_works)
        return self._send(answer, ready)

    def _send(self, answer: Trial | Notice, ready: Ready) -> list[int]:
        self._request = None
        if isinstance(answer, Notice):
            return answer.codes()
        remark = remark_for(self.diagnosis, cued=answer.cue is not None, resting=answer.offer.resting)
        seed = int(self._seeds.randint(2**31 - 1))
        unreadable = self._profile_fault is UNUSABLE_PROFILE and not (answer.cue or self._session.sitting.choices)
        return replace(answer, number=ready.number, seed=seed, remark=remark, unreadable=unreadable).codes()

    def _start_calibration(self, setup: Setup) -> None:
        if "imagery" in setup.paradigm.families:
            check_channels(self.channels)  # now, and not after five minutes of calibration
        self._calibration = replace(setup, calibrating=True, copy=None)
        self._cues = Cues(self._calibration, self._jobs)
        self._state = State.CALIBRATING

    def _start_validation(self) -> list[int]:
        self._state = State.VALIDATING
        self._review.start_on_calibration(self.profile, self._calibration.paradigm)
        return [TRAIN, *Notice("Checking the calibration", "This takes a few seconds.").codes()]

    def _end_calibration(self) -> list[int]:
        verdict = self._review.finish_calibration()
        self._state = State.PREPARING if self._typing else State.FINISHED
        if verdict is None:
            notice = Notice("Done")
        elif self.finished:
            notice = Notice(verdict.title, verdict.text, final=True)
        else:
            notice = Notice(verdict.title, verdict.text, seconds=READING_SECONDS, needs_helper=not verdict.usable)
        codes = [*notice.codes(), TRAIN_COMPLETED]
        if self.finished:
            codes.append(EXPERIMENT_STOP)
        return codes

    def _prepare(self, setup: Setup) -> list[int]:
        """Check a profile that has had no verdict, and then warn of one that should not be typed with."""
        if self._review.given_needs_check:
            self._review.start_on_given(self.profile, setup.paradigm)
            notice = Notice("Checking the profile", "This takes a few seconds.")
            return notice.codes() if self._jobs.blocking else []
        self._review.finish_given()
        self._state = State.TYPING
        self._plan.prepare(setup, self._review.mixture, self._jobs)
        if self.verdict is None and (fault := self._profile_fault):
            self._request = None
            unusable = fault is UNUSABLE_PROFILE
            advice = fault.remedy if unusable else f"{fault.remedy} The keyboard will try it anyway."
            return Notice(fault.finding, advice, seconds=READING_SECONDS, needs_helper=unusable).codes()
        return []

    def _finish(self, title: str, text: str) -> list[int]:
        self._state = State.FINISHED
        self._request = None
        return [*Notice(title, text, final=True).codes(), EXPERIMENT_STOP]


def _with_unaided_patterns(paradigm: Paradigm, families: set[str]) -> Paradigm:
    stages = tuple(
        replace(stage, pattern=stage.pattern.unaided()) if stage.pattern.family in families else stage
        for stage in paradigm.stages
    )
    return replace(paradigm, stages=stages)
