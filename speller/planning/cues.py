"""The cued trials of a calibration."""

from dataclasses import replace

import numpy as np

from stimulations.protocol.messages import Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing


def plan_cues(setup: Setup) -> list[Trial]:
    """Every option is cued about equally often. The trials still lack their number and seed."""
    random = np.random.RandomState(setup.seed)
    trials = [trial for lesson in range(len(setup.paradigm.lessons)) for trial in _lesson(setup, lesson, random)]
    return [replace(trial, progress=round(done / len(trials), 3)) for done, trial in enumerate(trials)]


def _lesson(setup: Setup, index: int, random: np.random.RandomState) -> list[Trial]:
    lesson = setup.paradigm.lessons[index]
    regions = list(range(len(setup.layout.regions))) if lesson.stage or setup.paradigm.ranks else [None]
    choices = []
    for region in regions:
        blank = Trial(0, 0, region, lesson=index)
        options = len(Showing(setup, blank).options)
        for cue in range(options):
            # A lesson's own pattern may favour the cue; a stage's pattern would do so far too much.
            surprise = surprise_of(np.eye(options)[cue]) if getattr(lesson.pattern, "favour", 0) else ()
            choices.append(replace(blank, cue=cue, surprise=surprise))
    rounds = range(0, lesson.trials, len(choices))
    orders = [range(len(choices)) if lesson.in_order else random.permutation(len(choices)) for _ in rounds]
    return [choices[choice] for order in orders for choice in order][: lesson.trials]
