"""The cued trials of a calibration, and when there have been enough of them."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from speller.calibration import validation
from speller.calibration.profile import Profile
from speller.calibration.trials import TrainingSet
from speller.jobs import Jobs
from stimulations.protocol.messages import Cue, Offer, Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing

# These were fitted to the simulated wearers.
TOP_UP_SECONDS = 37.0
BETWEEN_TRIALS = 2.0  # seconds, roughly, for the cue and the pause
STILL_EVERY = 3  # of a hybrid's trials, one in so many has no flicker, to show whether flicker weakens the P300
CHECKS = (0.5, 0.7)  # the shares of a lesson after which its evidence is measured


class _Planned(NamedTuple):
    lesson: int
    offer: Offer
    option: int
    still: bool = False  # whether the keys do not flicker under its flashes


class Cues:
    """Hands out the cued trials in turn, and skips the rest of a lesson once more would add little.

    What a decoder loses by learning from few trials falls with the evidence that those trials hold. So a clear
    response needs a short lesson, and a weak one all of it. After each share in ``CHECKS``, the lesson ends if its
    cross-validated :func:`speller.calibration.validation.evidence` has reached ``Lesson.enough`` nats.

    Parameters
    ----------
    setup : Setup
        The lessons, the layout, and the seed that orders the cues.
    jobs : Jobs
        Runs the cross-validation while the trials go on.
    """

    def __init__(self, setup: Setup, jobs: Jobs) -> None:
        self._setup, self._jobs = setup, jobs
        self._remaining = _all_cues(setup, setup.seed)
        self._planned = len(self._remaining)
        self._check: tuple[int, Future[float]] | None = None  # a lesson, and the evidence in its trials

    def next(self) -> Trial | None:
        """The trial to show now, which still lacks its number and seed; None at the end."""
        if self._check:
            index, evidence = self._check
            if evidence.done():
                self._check = None
                if evidence.result() >= self._setup.paradigm.lessons[index].enough:
                    self._remaining = [each for each in self._remaining if each.lesson != index]
        if not self._remaining:
            return None
        progress = 1 - len(self._remaining) / self._planned
        return _trial(self._setup, self._remaining[0], round(progress, 3))

    def done(self, profile: Profile | None) -> None:
        """The trial from :meth:`next` was recorded whole, and is in ``profile``."""
        cue = self._remaining.pop(0)
        showing = Showing(self._setup, _trial(self._setup, cue))
        lesson, family = showing.lesson, showing.pattern.family
        if profile is None or lesson is None or not lesson.enough or showing.stage.decoder != "default":
            return
        shown = lesson.trials - sum(each.lesson == cue.lesson for each in self._remaining)
        if shown in [round(share * lesson.trials) for share in CHECKS]:
            evidence = self._jobs.start(partial(_held_out_evidence, profile.courses[family]))
            self._check = cue.lesson, evidence


def top_up_cues(setup: Setup, seed: int) -> list[Trial]:
    """About ``TOP_UP_SECONDS`` of the calibration's own trials, in an order that ``seed`` varies."""
    seconds_each = TOP_UP_SECONDS / len(setup.paradigm.lessons)
    lessons = []
    for lesson in setup.paradigm.lessons:
        fitting = round(seconds_each / (lesson.seconds + BETWEEN_TRIALS))
        lessons.append(replace(lesson, trials=max(validation.QUICK_FOLDS, fitting)))
    shortened = replace(setup, paradigm=replace(setup.paradigm, lessons=tuple(lessons)))
    cues = _all_cues(shortened, (setup.seed + seed + 1) % 2**32)
    return [
        replace(_trial(setup, cue, round(done / len(cues), 3), top_up=len(cues) - done), unaided=True)
        for done, cue in enumerate(cues)
    ]


def _held_out_evidence(training_set: TrainingSet) -> float:
    try:
        scored = validation.cross_validate(training_set, "default", n_folds=validation.QUICK_FOLDS)
    except ValueError:  # too few trials so far
        return 0.0
    return validation.evidence(scored)


def _trial(setup: Setup, cue: _Planned, progress: float = 0.0, top_up: int = 0) -> Trial:
    stage, underlay = setup.paradigm.flow.underlay, ""
    if stage and (top_up or not cue.still):
        underlay = "keys" if stage.decoder == "default" else "regions"
    return Trial(0, 0, cue.offer, Cue(cue.option, cue.lesson, progress, top_up), underlay=underlay)


def _all_cues(setup: Setup, seed: int) -> list[_Planned]:
    random = np.random.RandomState(seed)
    return [cue for index in range(len(setup.paradigm.lessons)) for cue in _lesson(setup, index, random)]


def _lesson(setup: Setup, index: int, random: np.random.RandomState) -> list[_Planned]:
    """Every option is cued about equally often."""
    lesson = setup.paradigm.lessons[index]
    # A lesson's own pattern may favour the cue; a stage's pattern would do so far too much.
    favours_cue = getattr(lesson.pattern, "favour", 0) > 0
    choices = []
    for region in setup.paradigm.flow.regions(setup.layout, lesson.stage):
        showing = Showing(setup, _trial(setup, _Planned(index, Offer(region), 0)))
        for option, certain in enumerate(np.eye(len(showing.options))):
            choices.append(_Planned(index, Offer(region, surprise=surprise_of(certain) if favours_cue else ()), option))
    if showing.regions:  # a key of each region in turn, so that even a short lesson shows every frequency
        regions = cycle(random.permutation(np.unique(showing.region_of)))
        has_spare_trials = lesson.trials * (1 - 1 / STILL_EVERY) >= len(showing.regions.options)
        return [
            choices[random.randint(len(choices))]._replace(still=True)
            if has_spare_trials and number % STILL_EVERY == STILL_EVERY - 1
            else choices[random.choice(np.flatnonzero(showing.region_of == next(regions)))]
            for number in range(lesson.trials)
        ]
    cues: list[_Planned] = []
    while len(cues) < lesson.trials:
        order = np.arange(len(choices)) if lesson.in_order else random.permutation(len(choices))
        cues += [choices[choice] for choice in order]
    return cues[: lesson.trials]
