"""Hands each labelled trial to its family's learner, and puts the profile together."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

import numpy as np

from classifiers.registry import NameFromFile
from speller.calibration.profile import Profile, same_refresh
from speller.calibration.profile_file import for_today
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.learner import Learner
from speller.decoding.trial_data import TrialData
from speller.diagnosis import TimingCounts
from speller.jobs import Jobs
from speller.settings import choose_decoders
from stimulations.layouts.editing import Change
from stimulations.paradigms import Stage
from stimulations.protocol.messages import Setup
from stimulations.protocol.showing import first_showing

# These are choices, and were not tuned.
ENOUGH_SELF_TAUGHT = 60.0  # seconds of self-taught trials that serve the next sitting as a calibration would
GOOD_KEYS, GOOD_TAKEN_BACK = 10, 0.25  # a good sitting leaves so many keys standing, and takes back at most this share


def teaches_itself(stage: Stage) -> bool:
    """Whether this stage can start without calibration."""
    return stage.self_teaching and stage.decoder == "default"


class Trainer:
    """Gathers the trials of a calibration, and has a :class:`Learner` for each family once the typing begins.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : tuple of str
        The names of the rows of the EEG.
    profile : Profile or None
        What is known beforehand.
    wanted : str
        The user's choice of decoders, as ``--decoder`` takes it.
    jobs : Jobs
        Runs the fitting.
    """

    def __init__(self, fs: float, channels: tuple[str, ...], profile: Profile | None, wanted: str, jobs: Jobs) -> None:
        self.timing = TimingCounts()  # of the calibration in this session
        self.simulated = False  # whether the EEG is the simulated person's
        self.learners: dict[str, Learner] = {}
        self.left_out: tuple[int, ...] = ()  # the rows of the sensors that the decoders do without
        self.top_up: Future[bool] | None = None  # whether the latest one held a response
        self._fs, self._channels = fs, channels
        self._wanted, self._jobs = wanted, jobs
        self._profile = profile
        self._given = set(profile.courses) if profile else set()
        self._setup: Setup | None = None
        self._top_up_trials: list[TrialData] = []
        self._pending: list[tuple[str, LabelledTrial]] = []  # a region counts only once a key in it is chosen
        self._added = self._taken_back = 0  # selections

    def begin(self, setup: Setup) -> bool:
        """The keyboard announced a session. Returns False for the same one again, as after a restart."""
        if self._setup and setup.identity == self._setup.identity and same_refresh(self._setup, setup.refresh):
            return False
        self._profile, self.learners, self.left_out = self._learned_profile(), {}, ()
        if self._profile:
            self._profile.require(paradigm=setup.paradigm.name)
            self._profile = self._profile.in_step_with(setup)
        self._setup = setup
        if not setup.calibrating:
            self._start_typing(setup)
        return True

    def gather(self, data: TrialData, cue: int) -> None:
        """Keep a trial of a calibration, unless a profile was given for its family."""
        setup = data.showing.setup
        for family, trial in data.by_family(cue).items():
            if family not in self._given:
                addition = self._profile_of(setup, {family: self._training_set(setup, family, [trial])})
                self._profile = self._profile.joined(addition) if self._profile else addition

    def leave_out(self, rows: tuple[int, ...]) -> None:
        """Fit the decoders again without these sensors. Only the default ones can do without any."""
        if rows != self.left_out and self.learners and all(each.adapts for each in self.learners.values()):
            self.left_out = rows
            for learner in self.learners.values():
                learner.leave_out(rows)

    def trial_ended(self, data: TrialData, lag: int) -> None:
        """The keyboard has accepted a trial. This sitting's responses are ``lag`` samples later than the profile's."""
        for learner in self.learners.values():
            learner.trial_ended()
        if (cue := data.showing.trial.cue) and cue.top_up:
            self._top_up_trials = [*self._top_up_trials, data] if cue.progress else [data]
            if cue.top_up == 1:
                labelled = [
                    pair for each in self._top_up_trials for pair in _labelled(each, each.showing.cue or 0, lag)
                ]
                self.top_up = self._jobs.require(lambda: self._use_top_up(labelled))

    def selected(self, number: int, change: Change | None, trials: Sequence[TrialData], option: int, lag: int) -> None:
        """The keyboard has carried out a selection.

        Parameters
        ----------
        number : int
            Of its trial.
        change : Change or None
            What it did to the text. None for a region and for the way back.
        trials : sequence of TrialData
            Those that led to it.
        option : int
            Its place among their options.
        lag : int
            As for :meth:`trial_ended`.
        """
        labelled = self._pending + [pair for data in trials for pair in _labelled(data, option, lag)]
        self._pending = labelled if trials and trials[-1].showing.picks_region else []
        if change is None:
            return
        self._added += bool(change.added)
        self._taken_back += len(change.taken_back) - len(change.restored)
        for family, learner in self.learners.items():
            if learner.unaided or (learner.adapts and self._can_mend):
                learner.follow(number, change, [trial for name, trial in labelled if name == family])

    @property
    def known_eeg(self) -> list[np.ndarray]:
        """The (channels, samples) of every trial that the typing starts from."""
        return [trial.eeg for learner in self.learners.values() for trial in learner.training_set.trials]

    @property
    def went_well(self) -> bool:
        """Whether enough text was typed and left standing for the sitting's trials to be worth keeping."""
        standing = self._added - self._taken_back
        return self._can_mend and standing >= GOOD_KEYS and self._taken_back <= GOOD_TAKEN_BACK * self._added

    @property
    def from_another_sitting(self) -> bool:
        """Whether the session started from a profile. A replay may give one to a session that calibrated itself."""
        return bool(self._given and self._setup and self._setup.profile)

    @property
    def seeks_latency(self) -> bool:
        """Whether the decoders can be tried at other lags."""
        return bool(self.learners) and len(self._calibrated_defaults) == len(self.learners)

    @property
    def can_top_up(self) -> bool:
        """Whether cued trials amid the typing would be learned from."""
        return bool(self._calibrated_defaults)

    @property
    def profile(self) -> Profile | None:
        """All that is known: the given profile, the cued trials, and what was learned from typing."""
        if (profile := self._learned_profile()) is None:
            return None
        return replace(profile, simulated=profile.simulated or self.simulated, timing=profile.timing + self.timing)

    @property
    def _can_mend(self) -> bool:
        """Where mistakes stand, nothing tells a wrong selection from a right one."""
        setup = self._setup
        return bool(setup and (setup.copy.mend if setup.copy else setup.layout.find("backspace")))

    @property
    def _calibrated_defaults(self) -> dict[str, Learner]:
        return {family: each for family, each in self.learners.items() if each.adapts and not each.unaided}

    def _learned_profile(self) -> Profile | None:
        self._jobs.wait()
        learned = {family: each.training_set for family, each in self.learners.items() if each.adapts}
        learned = {family: training_set for family, training_set in learned.items() if training_set.trials}
        if self._profile:
            return replace(self._profile, courses=self._profile.courses | learned)
        return self._profile_of(self._setup, learned) if self._setup and learned else None

    def _use_top_up(self, labelled: list[tuple[str, LabelledTrial]]) -> bool:
        learners = self._calibrated_defaults.items()
        helped = [learner.top_up([trial for name, trial in labelled if name == family]) for family, learner in learners]
        return any(helped)

    def _start_typing(self, setup: Setup) -> None:
        for family, name in choose_decoders(self._wanted, setup.paradigm.decoders, setup.paradigm.name).items():
            stored = self._profile.courses.get(family) if self._profile else None
            known = self._training_set(setup, family, stored.trials if stored else [])
            if self._profile and stored:
                self._profile.require_flicker(family, known.decoder_args)
                if "codes" in known.decoder_args and name != "default":  # the papers' methods need the same frames
                    self._profile.require(refresh=setup.refresh)
            known = replace(known, self_taught=stored is None or stored.self_taught)
            too_few = known.self_taught and known.seconds < ENOUGH_SELF_TAUGHT
            unaided = too_few and teaches_itself(replace(setup.paradigm.families[family], decoder=name))
            if not (stored or unaided):
                raise ValueError(f"{setup.paradigm.name} needs calibration; give the profile that it was typed with")
            self.learners[family] = Learner(known, name, self._jobs, unaided, self.from_another_sitting)

    def _training_set(self, setup: Setup, family: str, trials: list[LabelledTrial]) -> TrainingSet:
        facts: dict[str, Any] = {"fs": self._fs, "channels": list(self._channels)}
        return TrainingSet(family, first_showing(setup, family).facts | facts, trials)

    def _profile_of(self, setup: Setup, courses: dict[str, TrainingSet]) -> Profile:
        decoders: dict[str, str] = {family: NameFromFile(name) for family, name in setup.paradigm.decoders.items()}
        return Profile(setup.paradigm.name, self._fs, self._channels, for_today(setup), courses, decoders)


class TrialCollector(Trainer):
    """Only keeps the cued trials, and leaves any typing undecoded."""

    def _start_typing(self, setup: Setup) -> None:
        pass


def _labelled(data: TrialData, option: int, lag: int) -> list[tuple[str, LabelledTrial]]:
    trials = data.by_family(option, lag, data.length - max(lag, 0))
    return [(family, trial.since(data.arrival, data.fs)) for family, trial in trials.items()]
