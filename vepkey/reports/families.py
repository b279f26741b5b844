"""What a report says and draws differently for each family of pattern."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from speller.calibration.training import all_flashes
from speller.calibration.trials import IDLE, TrainingSet

EDGE_SECONDS = 0.4  # shown after an edge of a code


class FamilyReport(NamedTuple):
    """One family's entry in ``FAMILIES``.

    Parameters
    ----------
    events : callable, optional
        The epochs of a training set, by their kind of event. Without it, the figures have a panel for each class.
    class_name : callable
        What was looked at or imagined, from a training set and a label.
    by_flash : bool
        Whether single flashes are scored, and not only whole trials.
    by_frequency : bool
        Whether each class is a frequency, and a trial may be one of rest.
    """

    events: Callable[[TrainingSet], dict[str, Any]] | None = None
    class_name: Callable[[TrainingSet, int], str] = lambda training_set, label: str(label + 1)
    by_flash: bool = False
    by_frequency: bool = False


def _frequency_name(training_set: TrainingSet, label: int) -> str:
    """Keys that share a frequency are told apart by their phase."""
    if label == IDLE:
        return "rest"
    frequencies = list(training_set.decoder_args["frequencies"])
    if frequencies.count(frequencies[label]) == 1:
        return f"{frequencies[label]:g} Hz"
    return f"{frequencies[label]:g} Hz, {math.degrees(training_set.decoder_args['phases'][label]):.0f}°"


def _flash_epochs(training_set: TrainingSet) -> dict[str, Any]:
    epochs, targets = all_flashes(training_set)
    return {"target": epochs[targets == 1], "other": epochs[targets == 0]}


def _edge_epochs(training_set: TrainingSet) -> dict[str, Any]:
    """After each edge of the cued key's code."""
    fs, frame_rate = training_set.decoder_args["fs"], training_set.decoder_args["frame_rate"]
    edges: dict[str, list[np.ndarray]] = {"to bright": [], "to dark": []}
    width = round(EDGE_SECONDS * fs)
    for trial in training_set.trials:
        steps = np.diff(np.asarray(trial.codes)[trial.label].astype(int), prepend=0)
        for frame in np.flatnonzero(steps):
            if (start := round(frame * fs / frame_rate)) + width <= trial.eeg.shape[1]:
                edges["to bright" if steps[frame] > 0 else "to dark"].append(trial.eeg[:, start : start + width])
    return edges


FAMILIES = {
    "ssvep": FamilyReport(class_name=_frequency_name, by_frequency=True),
    "flash": FamilyReport(events=_flash_epochs, by_flash=True),
    "code": FamilyReport(events=_edge_epochs),
    "imagery": FamilyReport(class_name=lambda training_set, label: ("left", "right")[label]),
}
