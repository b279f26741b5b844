"""Gathers labelled trials and keeps the decoders that they train."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

from speller.calibration.profile import Profile, same_refresh
from speller.calibration.training import fit, on_these_keys, unfitted
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.adaptation import Adaptation
from speller.decoding.trial_data import TrialData
from speller.jobs import Jobs
from speller.self_teaching import SelfTaught
from speller.settings import choose_decoders
from stimulations.paradigms import Stage
from stimulations.protocol.messages import Setup, Trial
from stimulations.protocol.showing import Showing


def teaches_itself(stage: Stage) -> bool:
    """Whether this stage can start without calibration."""
    return stage.self_teaching and stage.decoder == "default"


class Trainer:
    """A fitted decoder takes over at a set trial, however long the fitting takes, so a live session and its replay
    decide alike. ``wanted`` is the user's choice of decoders.
    """

    def __init__(self, fs: float, channels: tuple[str, ...], profile: Profile | None, wanted: str, jobs: Jobs) -> None:
        self._fs, self._channels, self._wanted, self._jobs = fs, channels, wanted, jobs
        self._profile = profile
        self._given = set(profile.courses) if profile else set()
        self._setup: Setup | None = None
        self._decoders: dict[str, Any] = {}
        self._adaptation: Adaptation | None = None
        self._refits: dict[str, Future[Any]] = {}  # by family; they run during one trial, and take over after it
        self._unconfirmed: list[tuple[SelfTaught, LabelledTrial]] = []

    def begin(self, setup: Setup) -> None:
        """The keyboard announced a session. The same one again, after a restart, changes nothing."""
        if self._setup and setup.identity == self._setup.identity and same_refresh(self._setup, setup.refresh):
            return
        self._jobs.wait()
        self._profile, self._adaptation, self._refits = self._adapted_profile(), None, {}
        if self._profile:
            self._profile.require(paradigm=setup.paradigm.name, refresh=setup.refresh)
            self._profile = self._profile.in_step_with(setup)
        self._setup = setup
        if not setup.calibrating:
            self._jobs.require(lambda: self._fit_all(setup))

    def gather(self, data: TrialData, cue: int) -> None:
        """Keep a cued trial, unless a profile was given for its family."""
        for family, trial in data.by_family(cue).items():
            if family not in self._given:
                self._profile = self._with(self._profile, data.showing.setup, family, [trial])

    def decoders(self) -> dict[str, Any]:
        """The decoder of each family for the next trial, once they are fitted."""
        self._jobs.wait()
        return dict(self._decoders)

    def trial_ended(self, data: TrialData, option: int | None, unsure: Sequence[TrialData]) -> None:
        """Learn from a trial that the keyboard has accepted, and from the ``unsure`` ones that led up to it."""
        refits, self._refits = self._refits, {}
        if refits:
            self._jobs.require(lambda: self._take_over(refits))
        showing = data.showing
        keys = () if option is None or showing.trial.resting else showing.options[option]
        if option is None or not keys:
            self._unconfirmed.clear()
            return
        key = showing.setup.layout.keys[keys[0]]
        for family, trial in data.by_family(option).items():
            if isinstance(decoder := self._decoders.get(family), SelfTaught) and trial.eeg.shape[1] >= 0.3 * self._fs:
                self._unconfirmed.append((decoder, trial))
        if showing.picks_region:  # a region counts only once a key in it is chosen
            return
        taught, self._unconfirmed = self._unconfirmed, []
        if taught:
            self._jobs.require(lambda: _teach(taught, undoing=key.action == "backspace"))
        if self._adaptation:
            due = self._adaptation.select(key, showing.suggestion(keys[0]), option, [*unsure, data])
            self._refits = {family: self._jobs.start(partial(_refit, each)) for family, each in due.items()}

    @property
    def profile(self) -> Profile | None:
        """All that is known: the given profile, the cued trials, and what was learned from typing."""
        self._jobs.wait()
        profile = self._adapted_profile()
        for family, decoder in self._decoders.items():
            if self._setup and isinstance(decoder, SelfTaught) and decoder.lessons:
                trials = [LabelledTrial(*lesson) for lesson in decoder.lessons]
                if profile:  # the lessons already hold those that it was loaded with
                    others = {name: each for name, each in profile.courses.items() if name != family}
                    profile = replace(profile, courses=others)
                profile = self._with(profile, self._setup, family, trials, self_taught=True)
        return profile

    def _adapted_profile(self) -> Profile | None:
        if self._profile is None or self._adaptation is None:
            return self._profile
        return replace(self._profile, courses=self._profile.courses | self._adaptation.training_sets)

    def _take_over(self, refits: dict[str, Future[Any]]) -> None:
        for family, refit in refits.items():
            self._decoders[family] = refit.result() or self._decoders[family]

    def _fit_all(self, setup: Setup) -> None:
        stages, adapting = setup.paradigm.families, {}
        for family, name in choose_decoders(self._wanted, setup.paradigm.decoders, setup.paradigm.name).items():
            decoder_args = self._decoder_args(setup, family)
            if setup.version == 1:
                decoder_args["shared_response"] = False
            stored = self._profile.courses.get(family) if self._profile else None
            training_set = TrainingSet(family, decoder_args, stored.trials if stored else [])
            if self._profile:
                self._profile.require_flicker(family, decoder_args)
            if teaches_itself(replace(stages[family], decoder=name)) and (stored is None or stored.self_taught):
                self._decoders[family] = _self_taught(training_set)
            elif stored:
                self._decoders[family] = fit(training_set, name)
                if name == "default":
                    adapting[family] = training_set
            else:
                raise ValueError(f"{setup.paradigm.name} needs calibration; give the profile that it was typed with")
        # Without a backspace, nothing tells a wrong selection from a right one.
        if setup.version > 1 and setup.layout.find("backspace"):
            self._adaptation = Adaptation(adapting, self._fs)

    def _decoder_args(self, setup: Setup, family: str) -> dict[str, Any]:
        first = setup.paradigm.stages[0].pattern.family == family
        region = None if first or setup.paradigm.joint else 0
        showing = Showing(setup, Trial(0, setup.seed, region), of_regions=first)
        return showing.facts | {"fs": self._fs, "channels": list(self._channels)}

    def _with(
        self, profile: Profile | None, setup: Setup, family: str, trials: list[LabelledTrial], self_taught: bool = False
    ) -> Profile:
        courses = {family: TrainingSet(family, self._decoder_args(setup, family), trials, self_taught)}
        addition = Profile(setup.paradigm.name, self._fs, self._channels, setup, courses, setup.paradigm.decoders)
        return profile.joined(addition) if profile else addition


class TrialCollector(Trainer):
    """Only keeps the cued trials, and leaves any typing undecoded."""

    def _fit_all(self, setup: Setup) -> None:
        pass


def _refit(training_set: TrainingSet) -> Any:
    """None if the typed trials cannot be fitted, so that the typing goes on with the decoder that it has."""
    try:
        return fit(training_set, "default")
    except ValueError:
        return None


def _teach(taught: list[tuple[SelfTaught, LabelledTrial]], undoing: bool) -> None:
    for decoder, trial in taught:
        if undoing:
            decoder.withdraw()
        else:
            decoder.learn(trial.eeg, trial.label, trial.codes)


def _self_taught(training_set: TrainingSet) -> SelfTaught:
    trials = [on_these_keys(each, training_set.decoder_args.get("codes", ())) for each in training_set.trials]
    lessons = [(each.eeg, each.label, each.codes) for each in trials]
    return SelfTaught(unfitted(training_set, "default"), lessons)
