"""Some people blink at each flash that they count. A decoder that learns the blink fails on the day that they stop."""

from dataclasses import replace

import numpy as np

from speller.calibration.trials import TrainingSet

ABOVE_THE_EYES = ("FP", "AF")
# A blink is 100 microvolts or more there, and the largest simulated P300 stands out from the other sensors by 5.
LEAST_MICROVOLTS, LEAST_STANDARD_ERRORS = 15.0, 4.0


def blink_pattern(training_set: TrainingSet) -> np.ndarray | None:
    """The (channels,) pattern of unit length of the blinks that follow calibration's targets; None if none do.

    They show in the average target less the average other flash, as a wave that is far larger above the eyes than
    elsewhere. The pattern is that difference's first singular vector.
    """
    args = training_set.decoder_args
    front = np.array([name.upper().startswith(ABOVE_THE_EYES) for name in args.get("channels") or ()], dtype=bool)
    cued = [trial.flashes(args["fs"]) for trial in training_set.trials if trial.from_calibration]
    if not cued or not front.any() or front.all():
        return None
    epochs, targets = (np.concatenate(column) for column in zip(*cued, strict=True))
    if not 1 < targets.sum() < len(targets):
        return None
    difference = epochs[targets == 1].mean(axis=0) - epochs[targets == 0].mean(axis=0)
    contrast = front / front.sum() - ~front / (~front).sum()
    standard_error = (contrast @ epochs).std() / np.sqrt(targets.sum())
    if np.ptp(contrast @ difference) < max(LEAST_MICROVOLTS, 2 * LEAST_STANDARD_ERRORS * standard_error):
        return None
    return np.linalg.svd(difference - difference.mean(axis=1, keepdims=True), full_matrices=False)[0][:, 0]


def without_blinks(training_set: TrainingSet) -> TrainingSet:
    """The flashes with any :func:`blink_pattern` projected out. The default decoder then ignores that pattern."""
    if (pattern := blink_pattern(training_set)) is None:
        return training_set
    others = np.eye(len(pattern)) - np.outer(pattern, pattern)
    return replace(training_set, trials=[replace(trial, eeg=others @ trial.eeg) for trial in training_set.trials])
