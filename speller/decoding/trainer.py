"""Gathers labelled trials and keeps the decoders that they train."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import replace
from typing import Any, TypeVar

from classifiers.registry import make_decoder
from speller.calibration.profile import Profile, same_refresh
from speller.calibration.training import fit, on_these_keys
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.trial_data import TrialData
from speller.self_teaching import SelfTaught
from speller.settings import choose_decoders
from stimulations.paradigms import Stage
from stimulations.protocol.messages import Setup, Trial
from stimulations.protocol.showing import Showing

T = TypeVar("T")


def teaches_itself(stage: Stage) -> bool:
    """Whether this stage can start without calibration."""
    return stage.self_teaching and stage.decoder == "default"


class Trainer:
    """Fitting runs on ``executor`` if there is one. Its result is used from the next trial on, however long it takes,
    so a live session and its replay decide alike.
    """

    def __init__(
        self, fs: float, channels: tuple[str, ...], profile: Profile | None, wanted: str, executor: Executor | None
    ) -> None:
        self.taught = 0  # cued trials gathered under the current setup
        self._fs, self._channels, self._wanted, self._executor = fs, channels, wanted, executor
        self._profile = profile
        self._given = set(profile.courses) if profile else set()
        self._setup: Setup | None = None
        self._decoders: dict[str, Any] = {}
        self._work: list[Future[Any]] = []
        self._unconfirmed: list[tuple[SelfTaught, LabelledTrial]] = []

    def begin(self, setup: Setup) -> None:
        """The keyboard announced a session. The same one again, after a restart, changes nothing."""
        if self._profile:
            self._profile.require(paradigm=setup.paradigm.name, refresh=setup.refresh)
            self._profile = self._profile.in_step_with(setup)
        if (
            self._setup is None
            or setup.identity != self._setup.identity
            or not same_refresh(self._setup, setup.refresh)
        ):
            self._setup, self.taught = setup, 0
            if not setup.calibrating:
                self.submit(lambda: self._fit_all(setup))

    def gather(self, data: TrialData, cue: int) -> None:
        """Keep a cued trial, unless a profile was given for its family."""
        self.taught += 1
        if data.showing.pattern.family not in self._given:
            self._profile = self._with(self._profile, data.showing, [data.labelled(cue)])

    def decoder(self, family: str) -> Any:
        """The family's decoder, once all fitting is done."""
        self.wait()
        return self._decoders[family]

    def selected(self, data: TrialData, option: int | None) -> None:
        """Self-teaching: a region counts only once a key in it is chosen, and backspace takes a label back."""
        showing = data.showing
        keys = () if option is None or showing.trial.resting else showing.options[option]
        if option is None or not keys:
            self._unconfirmed.clear()
            return
        if isinstance(decoder := self._decoders.get(showing.pattern.family), SelfTaught):
            self._unconfirmed.append((decoder, data.labelled(option)))
        if not showing.picks_region:
            lessons, self._unconfirmed = self._unconfirmed, []
            undoing = showing.setup.layout.keys[keys[0]].action == "backspace"
            self.submit(lambda: self._teach(lessons, undoing))

    @property
    def profile(self) -> Profile | None:
        """All that is known: the given profile, the cued trials, and what decoders taught themselves."""
        self.wait()
        profile = self._profile
        for family, decoder in self._decoders.items():
            if self._setup and isinstance(decoder, SelfTaught) and decoder.lessons:
                trials = [LabelledTrial(*lesson) for lesson in decoder.lessons]
                if profile:  # the lessons already hold those that it was loaded with
                    others = {name: training_set for name, training_set in profile.courses.items() if name != family}
                    profile = replace(profile, courses=others)
                profile = self._with(profile, _first_showing(self._setup, family), trials, self_taught=True)
        return profile

    def submit(self, job: Callable[[], T]) -> Future[T]:
        """Run ``job`` after those before it."""
        if self._executor is None:
            done: Future[T] = Future()
            done.set_result(job())
            return done
        self._work.append(self._executor.submit(job))
        return self._work[-1]

    @property
    def busy(self) -> bool:
        """Whether fitting is under way. Raises whatever a finished job raised."""
        if all(job.done() for job in self._work):
            self.wait()
        return bool(self._work)

    def wait(self) -> None:
        while self._work:
            self._work.pop(0).result()

    @staticmethod
    def _teach(lessons: list[tuple[SelfTaught, LabelledTrial]], undoing: bool) -> None:
        for decoder, trial in lessons:
            if undoing:
                decoder.withdraw()
            else:
                decoder.learn(trial.eeg, trial.label, trial.codes)

    def _fit_all(self, setup: Setup) -> None:
        stages = setup.paradigm.families
        for family, name in choose_decoders(self._wanted, setup.paradigm.decoders, setup.paradigm.name).items():
            facts = self._facts(_first_showing(setup, family))
            training_set = self._profile.courses.get(family) if self._profile else None
            if self._profile:
                self._profile.require_frequencies(family, facts.get("frequencies"))
            if teaches_itself(replace(stages[family], decoder=name)) and (
                training_set is None or training_set.self_taught
            ):
                self._decoders[family] = _self_taught(
                    TrainingSet(family, facts, training_set.trials if training_set else [])
                )
            elif training_set:
                self._decoders[family] = fit(replace(training_set, decoder_args=facts), name)
            else:
                raise ValueError(f"{setup.paradigm.name} needs calibration; give the profile that it was typed with")

    def _facts(self, showing: Showing) -> dict[str, Any]:
        return showing.facts | {"fs": self._fs, "channels": list(self._channels)}

    def _with(
        self, profile: Profile | None, showing: Showing, trials: list[LabelledTrial], self_taught: bool = False
    ) -> Profile:
        setup, family = showing.setup, showing.pattern.family
        training_set = TrainingSet(family, self._facts(_first_showing(setup, family)), trials, self_taught)
        addition = Profile(
            setup.paradigm.name, self._fs, self._channels, setup, {family: training_set}, setup.paradigm.decoders
        )
        return profile.joined(addition) if profile else addition


class TrialCollector(Trainer):
    """Only keeps the cued trials, and leaves any typing undecoded."""

    def decoder(self, family: str) -> None:
        return None

    def _fit_all(self, setup: Setup) -> None:
        pass


def _self_taught(training_set: TrainingSet) -> SelfTaught:
    trials = [on_these_keys(each, training_set.decoder_args.get("codes", ())) for each in training_set.trials]
    lessons = [(each.eeg, each.label, each.codes) for each in trials]
    return SelfTaught(make_decoder(training_set.family, "default", **training_set.decoder_args), lessons)


def _first_showing(setup: Setup, family: str) -> Showing:
    """A trial of the family's first stage, to read the decoder's facts from."""
    first = setup.paradigm.stages[0].pattern.family == family
    return Showing(setup, Trial(0, setup.seed, region=None if first else 0))
