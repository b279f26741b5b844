"""Cross-validation in chronological folds, because neighbouring trials share their noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sklearn.metrics import roc_auc_score

from classifiers.base import reads_light
from speller.calibration.training import fit, for_this_screen
from speller.calibration.trials import EPOCH_SECONDS, IDLE, LabelledTrial, TrainingSet

FOLDS, QUICK_FOLDS = 5, 3


@dataclass(frozen=True, eq=False)
class Scored:
    """How a decoder that was not trained on it saw one trial."""

    trial: LabelledTrial
    seconds: np.ndarray  # (looks,)
    likelihood: np.ndarray  # (looks, options + 1)
    ratios: np.ndarray | None = None  # (flashes,) log-likelihood ratios

    @property
    def options(self) -> int:
        """How many keys the trial offered."""
        return self.likelihood.shape[1] - 1

    @property
    def best(self) -> int:
        """The likeliest option at the end."""
        return int(self.likelihood[-1, :-1].argmax())


def folds(training_set: TrainingSet, name: str, n_folds: int = FOLDS) -> Iterator[tuple[Any, list[LabelledTrial]]]:
    """Cut the trials into stretches of time, and hold out each in turn.

    Parameters
    ----------
    training_set : TrainingSet
    name : str
        The decoder, as :func:`classifiers.registry.make_decoder` takes it.
    n_folds : int

    Yields
    ------
    decoder : estimator
        Fitted on the other folds.
    trials : list of LabelledTrial
        This fold's.
    """
    trials = [trial for trial in training_set.trials if trial.label != IDLE]
    if len(trials) < 2:
        raise ValueError(f"cross-validation needs at least two labelled trials, got {len(trials)}; record more")
    for fold in np.array_split(np.arange(len(trials)), min(n_folds, len(trials))):
        rest = trials[: fold[0]] + trials[fold[-1] + 1 :]
        yield fit(replace(training_set, trials=rest), name), trials[fold[0] : fold[-1] + 1]


def cross_validate(
    training_set: TrainingSet, name: str, step: float | None = None, n_folds: int = FOLDS
) -> list[Scored]:
    """Score every trial with a decoder that was fitted on the other :func:`folds`.

    Parameters
    ----------
    training_set : TrainingSet
    name : str
        The decoder, as :func:`classifiers.registry.make_decoder` takes it.
    step : float, optional
        Each trial is scored at its end, and with this also every so many seconds.
    n_folds : int
    """
    return [
        score(training_set, decoder, trial, step)
        for decoder, fold in folds(training_set, name, n_folds)
        for trial in fold
    ]


def score(training_set: TrainingSet, decoder: Any, trial: LabelledTrial, step: float | None = None) -> Scored:
    """One trial through a fitted decoder, at its end and every ``step`` seconds. Flashes are scored one by one."""
    fs, length = training_set.decoder_args["fs"], trial.eeg.shape[1]
    if trial.onsets is not None and trial.groups is not None:
        ratios = decoder.decision_function(trial.flashes(fs)[0])
        by_option = np.where(trial.groups, ratios[:, None], 0.0)
        totals = np.pad(np.cumsum(by_option, axis=0), ((0, 0), (0, 1)))  # "nobody is looking" stays at 0
        return Scored(trial, trial.onsets / fs + EPOCH_SECONDS, totals, ratios)
    hop = max(1, round(step * fs)) if step else length
    ends = [*range(hop, length, hop), length]
    stream = decoder.stream()
    shown = for_this_screen(trial, training_set.decoder_args).light if reads_light(decoder) else trial.codes
    looks = [stream.update(chunk, shown) for chunk in np.split(trial.eeg, ends[:-1], axis=1)]
    return Scored(trial, np.array(ends) / fs, np.array(looks))


def accuracy(scored: list[Scored]) -> float:
    """The share of trials whose likeliest option was the right one."""
    return float(np.mean([each.best == each.trial.label for each in scored]))


def flash_ratios(scored: list[Scored]) -> tuple[np.ndarray, np.ndarray]:
    """The ratios of the target flashes, and of the others."""
    pairs = [
        (each.ratios, each.trial.groups[:, each.trial.label])
        for each in scored
        if each.ratios is not None and each.trial.groups is not None
    ]
    ratios, targets = (np.concatenate(column) for column in zip(*pairs, strict=True))
    return ratios[targets], ratios[~targets]


def gain(scored: list[Scored]) -> float:
    """Nats by which the right option pulls ahead of no response: with each flash of it, or else in each second.

    It gains twice that on a wrong option, whose own response is missing as well.
    """
    if scored[0].ratios is not None:
        targets, others = flash_ratios(scored)
        return max(0.0, float(targets.mean() - others.mean()) / 2) if len(targets) and len(others) else 0.0
    finals = [(each.likelihood[-1, :-1], each.trial.label) for each in scored]
    lead = sum(final[label] - np.delete(final, label).mean() for final, label in finals)
    return max(0.0, float(lead / sum(each.seconds[-1] for each in scored)) / 2)


def evidence(scored: list[Scored]) -> float:
    """The :func:`gain` of all trials together, in nats."""
    if scored[0].ratios is not None:
        targets, _ = flash_ratios(scored)
        return gain(scored) * len(targets)
    return gain(scored) * sum(each.seconds[-1] for each in scored)


def information(scored: list[Scored]) -> float:
    """Nats by which the right options became likelier than a guess, in all. Unlike a gain, luck cannot raise it far."""
    finals = [(each.likelihood[-1, :-1], each.trial.label) for each in scored]
    return float(sum(final[label] - np.logaddexp.reduce(final) + np.log(len(final)) for final, label in finals))


def auc(scored: list[Scored]) -> float:
    """Area under the ROC curve: of single flashes, or else of the right option against the wrong ones."""
    if scored[0].ratios is not None:
        right, wrong = flash_ratios(scored)
    else:
        finals = [(each.likelihood[-1, :-1], each.trial.label) for each in scored]
        posteriors = [(final - np.logaddexp.reduce(final), label) for final, label in finals]
        right = np.array([posterior[label] for posterior, label in posteriors])
        wrong = np.concatenate([np.delete(posterior, label) for posterior, label in posteriors])
    values = np.nan_to_num(np.concatenate([right, wrong]))
    return float(roc_auc_score(np.arange(len(values)) < len(right), values))
