"""Fit a named decoder to a training set."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from sklearn.utils.validation import has_fit_parameter

from classifiers.registry import make_decoder
from speller.calibration.blinks import without_blinks
from speller.calibration.trials import IDLE, REFRESH_TOLERANCE, LabelledTrial, TrainingSet
from speller.sensors import step_sizes

# These are choices, and were not tuned.
OUTLIER = 4.0  # times the usual step from one sample to the next
LATELY = 7  # trials
FLAT = 1e-4  # of the largest sensor's step


def unfitted(training_set: TrainingSet, name: str) -> Any:
    """The decoder of this ``name``, built from the set's ``decoder_args``."""
    args = dict(training_set.decoder_args)
    if "frequencies" in args and "delays" in args:  # a layout may use fewer frequencies than the pattern has
        args["delays"] = np.resize(args["delays"], len(args["frequencies"]))
    return make_decoder(training_set.family, name, **args)


def fit(training_set: TrainingSet, name: str, left_out: Sequence[int] = ()) -> Any:
    """Build a decoder and fit it. For flashes, its ``decision_function`` is then a log-likelihood ratio.

    Parameters
    ----------
    training_set : TrainingSet
    name : str
        The decoder, as :func:`classifiers.registry.make_decoder` takes it.
    left_out : sequence of int
        The rows of sensors that a default decoder must do without.
    """
    decoder = unfitted(training_set, name)
    if name == "default":
        training_set = _cleaned(training_set, left_out)
    return (_fit_flashes if training_set.family == "flash" else _fit_trials)(decoder, training_set)


def _cleaned(training_set: TrainingSet, left_out: Sequence[int]) -> TrainingSet:
    """What a default decoder learns from. Any other gets the trials as they were recorded."""
    trials = on_working_sensors(training_set.trials, left_out)
    cleaned = replace(training_set, trials=trials if training_set.self_taught else without_outliers(trials))
    return without_blinks(cleaned) if cleaned.family == "flash" else cleaned


def _fit_flashes(decoder: Any, training_set: TrainingSet) -> Any:
    from classifiers.p300.evidence import as_evidence

    return as_evidence(decoder).fit(*all_flashes(training_set))


def _fit_trials(decoder: Any, training_set: TrainingSet) -> Any:
    """The decoder is told as much of each trial as its ``fit`` takes."""
    trials = [for_this_screen(each, training_set.decoder_args) for each in training_set.trials if each.label != IDLE]
    told: dict[str, list[Any]] = {
        "light": [each.light for each in trials],
        "arrivals": [each.arrival for each in trials],
        "stopped": [not (each.from_calibration or training_set.self_taught) for each in trials],
    }
    told = {name: values for name, values in told.items() if has_fit_parameter(decoder, name)}
    if "codes" in training_set.decoder_args:
        told["codes"] = [each.codes for each in trials]
    return decoder.fit([each.eeg for each in trials], [each.label for each in trials], **told)


def all_flashes(training_set: TrainingSet) -> tuple[np.ndarray, np.ndarray]:
    """Every epoch of the training set in time order, (epochs, channels, samples), and (epochs,) with 1 for a target."""
    fs = training_set.decoder_args["fs"]
    epochs, targets = zip(*(trial.flashes(fs) for trial in training_set.trials), strict=True)
    return np.concatenate(epochs), np.concatenate(targets)


def on_working_sensors(trials: list[LabelledTrial], left_out: Sequence[int]) -> list[LabelledTrial]:
    """Trials in all of which the same sensors work. The others are zero, and the default decoders ignore those.

    A sensor that was flat for most of the calibration is left out too. A trial in which any other was flat is dropped.
    """
    if not trials:
        return trials
    sizes = np.array([step_sizes(trial.eeg) for trial in trials])
    flat = sizes <= FLAT * sizes.max(axis=1, keepdims=True)
    cued = [trial.from_calibration for trial in trials]
    unused = flat[cued if any(cued) else ...].mean(axis=0) > 0.5
    unused[list(left_out)] = True
    whole = list(compress(trials, ~flat[:, ~unused].any(axis=1))) or trials
    return [replace(trial, eeg=trial.eeg * ~unused[:, None]) for trial in whole] if unused.any() else whole


def without_outliers(trials: list[LabelledTrial]) -> list[LabelledTrial]:
    """Leave out trials in which a sensor was far noisier than is usual both overall and lately.

    A contact that settles in the first minute would otherwise be taken for noisy for good.
    """
    if len(trials) < LATELY:
        return trials
    steps = np.array([step_sizes(trial.eeg) for trial in trials])
    usual = np.maximum(np.median(steps, axis=0), np.median(steps[-LATELY:], axis=0))
    ordinary = (steps <= OUTLIER * np.maximum(usual, np.median(usual))).all(axis=1)
    return list(compress(trials, ordinary)) if ordinary.mean() > 0.5 else trials


def for_this_screen(trial: LabelledTrial, decoder_args: Mapping[str, Any]) -> LabelledTrial:
    """A trial as the decoder's own layout and refresh rate would have held it."""
    if trial.frame_rate and abs(decoder_args["frame_rate"] / trial.frame_rate - 1) > REFRESH_TOLERANCE:
        step = trial.frame_rate / decoder_args["frame_rate"]
        codes, light = (None if each is None else _resampled(each, step) for each in (trial.codes, trial.light))
        trial = replace(trial, codes=codes, light=light)
    return trial if trial.codes is None else _on_these_keys(trial, decoder_args["codes"])


def _resampled(codes: np.ndarray, step: float) -> np.ndarray:
    """The mean light of (keys, frames) codes over each ``step`` frames."""
    light = np.pad(np.cumsum(codes, axis=1, dtype=float), ((0, 0), (1, 0)))
    edges = np.arange(0, codes.shape[1] + 1e-9, step)
    at_edges = [np.interp(edges, np.arange(len(row)), row) for row in light]
    return np.diff(at_edges) / step


def _on_these_keys(trial: LabelledTrial, codes: np.ndarray) -> LabelledTrial:
    """Move a trial from another layout to the key at about the same height, so that one calibration serves all."""
    if trial.codes is None or len(trial.codes) == len(codes):
        return trial
    label = trial.label * len(codes) // len(trial.codes)
    shown = codes[:, np.arange(trial.codes.shape[1]) % codes.shape[1]].astype(trial.codes.dtype)
    twins = (shown == trial.codes[trial.label]).all(axis=1)
    shown[twins] = shown[label]
    shown[label] = trial.codes[trial.label]
    return replace(trial, label=label, codes=shown)
