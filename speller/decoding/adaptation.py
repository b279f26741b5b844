"""Learning from what is typed: a key that is left standing labels the trials that selected it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.trial_data import TrialData
from speller.undo import UndoStack
from stimulations.layouts import Key

KEPT_SECONDS = {"flash": 420.0, "ssvep": 180.0, "code": 180.0}  # of typed trials; beyond this the oldest go
SHORTEST = 0.3  # seconds of a trial that is worth keeping
NEWS = 0.2  # a decoder is fitted again once the trials that it has not seen are this share of those that it has
UNDOABLE = 30  # selections; an older one counts as settled


class Adaptation:
    """Adds typed trials to training sets, by family, and says when each is worth fitting again."""

    def __init__(self, training_sets: Mapping[str, TrainingSet], fs: float) -> None:
        self._settled, self._fs = dict(training_sets), fs
        self._recent: UndoStack[list[tuple[str, LabelledTrial]]] = UndoStack()
        self._fitted_seconds = {family: self._seconds(each.trials) for family, each in training_sets.items()}
        self._new_seconds = dict.fromkeys(training_sets, 0.0)

    def select(self, key: Key, suggestion: str, option: int, trials: Sequence[TrialData]) -> dict[str, TrainingSet]:
        """Take a selection, with every trial that led to it. Returns the training sets that are due to be fitted.

        These lack this selection itself, which the user has had no chance to delete yet.
        """
        due = {
            family: self.training_set(family)
            for family, seconds in self._new_seconds.items()
            if seconds >= NEWS * self._fitted_seconds[family] and key.action != "backspace"
        }
        for family, training_set in due.items():
            self._fitted_seconds[family], self._new_seconds[family] = self._seconds(training_set.trials), 0.0
        labelled = [
            (family, replace(trial, eeg=trial.eeg.copy(), cued=False))  # a view would keep the whole buffer
            for data in trials
            for family, trial in data.by_family(option).items()
            if family in self._settled and self._worth_keeping(trial)
        ]
        self._recent.press(key, suggestion, labelled)
        for family, trial in labelled:
            self._new_seconds[family] += self._seconds([trial])
        if len(self._recent.standing) > UNDOABLE:
            for family, trial in self._recent.standing.pop(0):
                self._settled[family] = self._extended(self._settled[family], [trial])
        return due

    def training_set(self, family: str) -> TrainingSet:
        """The cued trials, and the latest of the typed ones that stand."""
        recent = [trial for selection in self._recent.standing for name, trial in selection if name == family]
        return self._extended(self._settled[family], recent)

    @property
    def training_sets(self) -> dict[str, TrainingSet]:
        return {family: self.training_set(family) for family in self._settled}

    def _extended(self, training_set: TrainingSet, more: list[LabelledTrial]) -> TrainingSet:
        kept, room = [], KEPT_SECONDS.get(training_set.family, 0.0)
        for trial in reversed(training_set.trials + more):
            room -= 0.0 if trial.cued else self._seconds([trial])
            if trial.cued or room >= 0:
                kept.append(trial)
        return replace(training_set, trials=kept[::-1])

    def _worth_keeping(self, trial: LabelledTrial) -> bool:
        return self._seconds([trial]) >= SHORTEST and (trial.onsets is None or len(trial.onsets) > 0)

    def _seconds(self, trials: Sequence[LabelledTrial]) -> float:
        return sum(trial.eeg.shape[1] for trial in trials) / self._fs
