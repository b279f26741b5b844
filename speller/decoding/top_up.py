"""What a top-up of cued trials says about the profile."""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from speller.calibration import validation
from speller.calibration.training import fit
from speller.calibration.trials import LabelledTrial, TrainingSet

LEAST_EVIDENCE = 3.0  # nats in held-out trials; with less, the person may not have been looking
BETTER_ALONE = 1.5  # times the evidence


class Finding(Enum):
    NO_RESPONSE = auto()  # the top-up is dropped
    ADDS_TO_PROFILE = auto()
    REPLACES_PROFILE = auto()  # the response has changed so much that the profile only misleads


def judge_top_up(known: TrainingSet, top_up: list[LabelledTrial]) -> Finding:
    """Decode each part of the top-up from the rest of it, both with the ``known`` trials and without."""
    together, alone = (_held_out_evidence(replace(known, trials=trials), top_up) for trials in (known.trials, []))
    if max(together, alone) < LEAST_EVIDENCE:
        return Finding.NO_RESPONSE
    return Finding.REPLACES_PROFILE if alone > BETTER_ALONE * together + LEAST_EVIDENCE else Finding.ADDS_TO_PROFILE


def _held_out_evidence(known: TrainingSet, top_up: list[LabelledTrial]) -> float:
    scored = []
    try:
        for fold in np.array_split(np.arange(len(top_up)), min(validation.QUICK_FOLDS, len(top_up))):
            rest = [trial for index, trial in enumerate(top_up) if index not in fold]
            decoder = fit(replace(known, trials=known.trials + rest), "default")
            scored += [validation.score(known, decoder, top_up[index]) for index in fold]
    except ValueError:  # too few trials
        return 0.0
    return validation.information(scored)
