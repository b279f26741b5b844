"""The one learner. It starts from a calibration, a stored profile or nothing, and learns from the keys that stand."""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from classifiers.base import TrialStream
from speller.calibration import validation
from speller.calibration.training import fit, unfitted
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.jobs import Jobs
from speller.selection import SelectionRule
from stimulations.layouts.editing import Change

# Besides the calibration, a family keeps so many seconds of trials. The limits bound the time that a fit takes.
KEPT_SECONDS = {"flash": 420.0, "ssvep": 180.0, "code": 180.0}
SHORTEST = 0.1  # seconds on its key that make a trial worth keeping
# The decoder is fitted again once this share of the trials is new to it, or this many are. A calibration counts as so
# many trials. The share was chosen on the real c-VEP recordings of benchmarks/self_teaching.py.
REFIT_SHARE, FEWEST_NEW, MOST_NEW, CALIBRATION = 0.15, 2, 30, 45
# With no calibration. These were chosen on the same benchmark's recordings.
FIRST_SECONDS = 3.0  # of trials, before a model is fitted
FIRST_FREQUENCIES = 3  # different ones among them, or all but one, for SSVEP
LONGEST_TRIAL = 10.0  # seconds that a trial may last while the model is weak
SLOWEST, HALVED_AFTER = 3.0, 15.0  # the least seconds of a trial at first, and the seconds of trials that halve it
FIRST_ERROR_FACTOR = 10.0  # at first a selection may be wrong this many times less often than the rule asks
MISLABELLED = 0.1  # the chance that the trials say nothing true about the next trial
# In a top-up. These were fitted to the simulated wearers.
LEAST_EVIDENCE = 3.0  # nats in held-out trials; with less, the person may not have been looking
BETTER_ALONE = 1.5  # times the evidence; the response has then changed so much that the profile only misleads


@dataclass
class _Entry:
    trial: LabelledTrial
    selection: int | None = None  # the number by which the keyboard may take it back
    stands: bool = True
    fitted: bool = False


class Learner:
    """One family's labelled trials, and the decoder that is fitted to them.

    A refitted decoder takes over at a set trial, however long the fitting takes, so a live session and its replay
    decide alike.

    With no calibration this is self-training. A wrong label teaches the model to repeat the mistake, and does the more
    harm the fewer labels there are. So the first selections are made slowly and with great certainty, and each is
    learned from at once.

    Parameters
    ----------
    known : TrainingSet
        The trials so far. If it is ``self_taught`` there may be none.
    name : str
        The decoder, as :func:`classifiers.registry.make_decoder` takes it. Only "default" learns from typing.
    jobs : Jobs
        Runs the fitting.
    unaided : bool
        Whether the trials are too few to serve as a calibration.
    other_day : bool
        Whether they are from another sitting. Today's noise is then unknown, so the first keys are learned from sooner.

    Attributes
    ----------
    adapts : bool
        Whether it learns from typing.
    """

    def __init__(
        self, known: TrainingSet, name: str, jobs: Jobs, unaided: bool = False, other_day: bool = False
    ) -> None:
        self._other_day, self._learned_today = other_day, 0
        self._left_out: tuple[int, ...] = ()
        self.unaided, self.adapts = unaided, name == "default" and known.family in KEPT_SECONDS
        self._known, self._jobs = known, jobs
        self._entries = [_Entry(trial, fitted=True) for trial in known.trials]
        self._learned = len(known.trials) if unaided else CALIBRATION
        self._untrained = unfitted(known, name) if unaided else None
        self._fitted = jobs.require(lambda: self._refitted(known, None) if unaided else fit(known, name))
        self._coming: Future[Any] | None = None  # it is fitted during one trial, and takes over after it

    @property
    def decoder(self) -> Any:
        """For the next trial. This waits until it is fitted."""
        self._jobs.wait()
        fitted = self._fitted.result()
        return _Mixture(fitted, self._untrained) if self.unaided else fitted

    @property
    def training_set(self) -> TrainingSet:
        """The trials that it started from, and those of this sitting that stand."""
        return replace(self._known, trials=[entry.trial for entry in self._entries if entry.stands])

    def paced(self, rule: SelectionRule) -> SelectionRule:
        """``rule``, slowed down by as much as the model is still unsure of itself."""
        if not self.unaided:
            return rule
        seconds = self.training_set.seconds if self._fitted.result() else 0.0
        uncertainty = 1 / (1 + (seconds / HALVED_AFTER) ** 2)
        return replace(
            rule,
            threshold=1 - (1 - rule.threshold) / (1 + (FIRST_ERROR_FACTOR - 1) * uncertainty),
            min_seconds=max(rule.min_seconds, SLOWEST * uncertainty),
            max_seconds=max(rule.max_seconds, LONGEST_TRIAL),
        )

    def leave_out(self, rows: tuple[int, ...]) -> None:
        """From the next trial on, do without the sensors in these rows, and use all others."""
        self._left_out = rows
        self._refit([entry for entry in self._entries if entry.fitted])
        self.trial_ended()

    def trial_ended(self) -> None:
        """A decoder that was being fitted meanwhile takes over."""
        if coming := self._coming:
            self._fitted, self._coming = self._jobs.require(coming.result), None

    def follow(self, selection: int, change: Change, trials: list[LabelledTrial]) -> None:
        """Believe the keyboard.

        Parameters
        ----------
        selection : int
            The number of the trial that selected a key.
        change : Change
            What that did to the text.
        trials : list of LabelledTrial
            Those that led to it, labelled with that key.
        """
        for entry in self._entries:
            if entry.selection == selection:  # a keyboard that has restarted counts from 0 again
                entry.selection = None
            elif entry.selection in change.taken_back + change.restored:
                entry.stands = entry.selection in change.restored
        if change.added:
            self._add(trials, selection)
        # With a calibration there is no hurry, so the newest key is left out until it could have been taken back.
        ready = [each for each in self._entries if each.stands and (self.unaided or each.selection != selection)]
        new = sum(not entry.fitted for entry in ready)
        misled = any(entry.fitted and not entry.stands for entry in self._entries)
        enough = min(REFIT_SHARE * (self._learned + self._learned_today + new), MOST_NEW)
        if self._other_day:
            enough = min(enough, max(self._learned_today, FEWEST_NEW))
        if misled or (new and new >= enough):
            self._learned_today += new
            self._refit(ready)
            if self.unaided:
                self.trial_ended()

    def top_up(self, trials: list[LabelledTrial]) -> bool:
        """Learn from cued trials if they hold a response, and say whether they do. This takes seconds."""
        trials = self._worth_keeping(trials)
        together = _held_out_evidence(self.training_set, trials)
        alone = _held_out_evidence(replace(self._known, trials=[]), trials)
        if max(together, alone) < LEAST_EVIDENCE:
            return False
        if alone > BETTER_ALONE * together + LEAST_EVIDENCE:
            self._entries = []
        self._add(trials, None)
        self._refit([entry for entry in self._entries if entry.stands], Jobs(None))
        self._fitted, self._coming = self._coming or self._fitted, None
        return True

    def _add(self, trials: list[LabelledTrial], selection: int | None) -> None:
        """The oldest trials make room, but not those of the calibration."""
        entries = self._entries + [_Entry(trial, selection) for trial in self._worth_keeping(trials)]
        self._entries, room = [], KEPT_SECONDS[self._known.family]
        for entry in reversed(entries):
            room -= 0.0 if entry.trial.from_calibration else self._seconds(entry.trial)
            if entry.trial.from_calibration or room >= 0:
                self._entries.insert(0, entry)

    def _worth_keeping(self, trials: list[LabelledTrial]) -> list[LabelledTrial]:
        whole = [
            each
            for each in trials
            if self._seconds(each) - each.arrival >= SHORTEST and (each.onsets is None or each.onsets.size)
        ]
        # A view of the EEG would keep the whole buffer.
        return [replace(trial, eeg=trial.eeg.copy(), from_calibration=False) for trial in whole]

    def _refit(self, entries: list[_Entry], jobs: Jobs | None = None) -> None:
        for entry in self._entries:
            entry.fitted = False
        for entry in entries:
            entry.fitted = True
        training_set, before = replace(self._known, trials=[entry.trial for entry in entries]), self._fitted
        left_out = self._left_out
        self._coming = (jobs or self._jobs).start(lambda: self._refitted(training_set, before.result(), left_out))

    def _refitted(self, training_set: TrainingSet, before: Any, left_out: tuple[int, ...] = ()) -> Any:
        """None while there is too little to learn from. If fitting fails, the typing goes on with ``before``."""
        if self.unaided:
            # Alpha can pass for one frequency, and a model fitted to that alone would select it for ever.
            fewest = min(FIRST_FREQUENCIES, len(training_set.decoder_args.get("frequencies", ())) - 1)
            if training_set.seconds < FIRST_SECONDS or len({trial.label for trial in training_set.trials}) < fewest:
                return None
        try:
            return fit(training_set, "default", left_out)
        except ValueError:
            return before

    def _seconds(self, trial: LabelledTrial) -> float:
        return trial.eeg.shape[1] / self._known.decoder_args["fs"]


@dataclass
class _Mixture:
    """The fitted and the untrained decoder together, so that a wrong first label can be recovered from."""

    fitted: Any
    untrained: Any

    def stream(self) -> TrialStream:
        untrained = getattr(self.untrained, "blind_stream", self.untrained.stream)()
        return untrained if self.fitted is None else _MixtureStream(self.fitted.stream(), untrained)


@dataclass
class _MixtureStream:
    fitted: TrialStream
    untrained: TrialStream

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        fitted, untrained = self.fitted.update(chunk, codes), self.untrained.update(chunk, codes)
        if_labels_hold = np.log(1 - MISLABELLED) + fitted - fitted[-1]
        return np.logaddexp(if_labels_hold, np.log(MISLABELLED) + untrained - untrained[-1])


def _held_out_evidence(known: TrainingSet, top_up: list[LabelledTrial]) -> float:
    """Each part of the top-up is decoded from the rest of it and the ``known`` trials."""
    scored = []
    try:
        for fold in np.array_split(np.arange(len(top_up)), min(validation.QUICK_FOLDS, len(top_up))):
            rest = [trial for index, trial in enumerate(top_up) if index not in fold]
            decoder = fit(replace(known, trials=known.trials + rest), "default")
            scored += [validation.score(known, decoder, top_up[index]) for index in fold]
    except ValueError:  # too few trials
        return 0.0
    return validation.information(scored)
