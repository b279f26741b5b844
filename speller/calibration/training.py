"""Fit a named decoder to a training set."""

from dataclasses import replace
from typing import Any

import numpy as np

from classifiers.registry import make_decoder
from speller.calibration.trials import IDLE, LabelledTrial, TrainingSet


def unfitted(training_set: TrainingSet, name: str) -> Any:
    """The named decoder, built from the set's arguments."""
    args = dict(training_set.decoder_args)
    if "frequencies" in args and "delays" in args:  # a layout may use fewer frequencies than the pattern has
        args["delays"] = np.resize(args["delays"], len(args["frequencies"]))
    return make_decoder(training_set.family, name, **args)


def fit(training_set: TrainingSet, name: str) -> Any:
    """A fitted decoder. For flashes, its ``decision_function`` is a log-likelihood ratio."""
    decoder = unfitted(training_set, name)
    if training_set.family == "flash":
        from classifiers.p300.evidence import as_evidence

        return as_evidence(decoder).fit(*all_flashes(training_set))
    trials = [trial for trial in training_set.trials if trial.label != IDLE]
    if training_set.family != "code":
        return decoder.fit([each.eeg for each in trials], [each.label for each in trials])
    trials = [on_these_keys(trial, training_set.decoder_args["codes"]) for trial in trials]
    shown = [each.codes for each in trials]
    return decoder.fit([each.eeg for each in trials], [each.label for each in trials], codes=shown)


def all_flashes(training_set: TrainingSet) -> tuple[np.ndarray, np.ndarray]:
    """Every epoch of the training set in time order, and 1 for each target."""
    epochs, targets = zip(
        *(trial.flashes(training_set.decoder_args["fs"]) for trial in training_set.trials), strict=True
    )
    return np.concatenate(epochs), np.concatenate(targets)


def on_these_keys(trial: LabelledTrial, codes: np.ndarray) -> LabelledTrial:
    """Move a trial from another layout to the key at about the same height, so that one calibration serves all."""
    if trial.codes is None or len(trial.codes) == len(codes):
        return trial
    label = trial.label * len(codes) // len(trial.codes)
    shown = codes[:, np.arange(trial.codes.shape[1]) % codes.shape[1]]
    twins = (shown == trial.codes[trial.label]).all(axis=1)
    shown[twins] = shown[label]
    shown[label] = trial.codes[trial.label]
    return replace(trial, label=label, codes=shown)
