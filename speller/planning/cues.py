"""The cued trials of a calibration, and when there have been enough of them."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from speller.calibration.trials import TrainingSet
from speller.jobs import Jobs
from stimulations.protocol.messages import Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing

TOP_UP_SECONDS = 37.0
CHECKS = (0.5, 0.7)  # the shares of a lesson after which its evidence is measured


class Cues:
    """Hands out the cued trials in turn, and skips the rest of a lesson once more would add little.

    What a decoder loses by learning from few trials falls with the evidence that those trials hold. So a clear
    response needs a short lesson, and a weak one all of it.
    """

    def __init__(self, setup: Setup, jobs: Jobs) -> None:
        self._setup, self._jobs = setup, jobs
        random = np.random.RandomState(setup.seed)
        self._remaining = [cue for index in range(len(setup.paradigm.lessons)) for cue in _lesson(setup, index, random)]
        self._planned = len(self._remaining)
        self._check: tuple[int | None, Future[float]] | None = None  # a lesson, and the evidence in its trials

    def next(self) -> Trial | None:
        """The trial to show now, which still lacks its number and seed; None at the end."""
        if self._check and self._check[1].done():
            (index, evidence), self._check = self._check, None
            if evidence.result() >= self._setup.paradigm.lessons[index or 0].enough:
                self._remaining = [cue for cue in self._remaining if cue.lesson != index]
        if not self._remaining:
            return None
        return replace(self._remaining[0], progress=round(1 - len(self._remaining) / self._planned, 3))

    def done(self, profile: Profile | None) -> None:
        """The trial from :meth:`next` was recorded whole, and is in ``profile``."""
        cue = self._remaining.pop(0)
        showing = Showing(self._setup, cue)
        lesson, family = showing.lesson, showing.pattern.family
        if profile is None or lesson is None or not lesson.enough or showing.stage.decoder != "default":
            return
        shown = lesson.trials - sum(each.lesson == cue.lesson for each in self._remaining)
        if shown in [round(share * lesson.trials) for share in CHECKS]:
            self._check = cue.lesson, self._jobs.start(partial(_held_out_evidence, profile.courses[family]))


def top_up_cues(setup: Setup, seed: int) -> list[Trial]:
    """About half a minute of the calibration's own trials."""
    lessons = setup.paradigm.lessons
    shortened = tuple(
        replace(lesson, trials=max(validation.QUICK_FOLDS, round(TOP_UP_SECONDS / len(lessons) / (lesson.seconds + 2))))
        for lesson in lessons
    )
    brief = replace(setup, paradigm=replace(setup.paradigm, lessons=shortened))
    random = np.random.RandomState((setup.seed + seed + 1) % 2**32)
    cues = [cue for index in range(len(lessons)) for cue in _lesson(brief, index, random)]
    return [
        replace(cue, progress=round(done / len(cues), 3), top_up=len(cues) - done, unaided=True)
        for done, cue in enumerate(cues)
    ]


def _held_out_evidence(training_set: TrainingSet) -> float:
    try:
        scored = validation.cross_validate(training_set, "default", n_folds=validation.QUICK_FOLDS)
    except ValueError:  # too few trials so far
        return 0.0
    return validation.evidence(scored)


def _lesson(setup: Setup, index: int, random: np.random.RandomState) -> list[Trial]:
    """Every option is cued about equally often."""
    paradigm, lesson = setup.paradigm, setup.paradigm.lessons[index]
    by_region = paradigm.ranks or (lesson.stage and not paradigm.joint)
    choices = []
    for region in range(len(setup.layout.regions)) if by_region else [None]:
        blank = Trial(0, 0, region, lesson=index, flicker=paradigm.joint)
        options = len(Showing(setup, blank).options)
        for cue in range(options):
            # A lesson's own pattern may favour the cue; a stage's pattern would do so far too much.
            surprise = surprise_of(np.eye(options)[cue]) if getattr(lesson.pattern, "favour", 0) else ()
            choices.append(replace(blank, cue=cue, surprise=surprise))
    if paradigm.joint and lesson.stage:
        return _region_by_region(choices, Showing(setup, choices[0]).region_of, lesson.trials, random)
    rounds = range(0, lesson.trials, len(choices))
    orders = [range(len(choices)) if lesson.in_order else random.permutation(len(choices)) for _ in rounds]
    return [choices[choice] for order in orders for choice in order][: lesson.trials]


def _region_by_region(
    choices: list[Trial], region_of: np.ndarray, count: int, random: np.random.RandomState
) -> list[Trial]:
    """A key of each region in turn, so that even a short lesson shows every frequency."""
    regions = np.resize(random.permutation(np.unique(region_of)), count)
    return [choices[random.choice(np.flatnonzero(region_of == region))] for region in regions]
