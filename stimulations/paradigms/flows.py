"""How a paradigm's stages follow one another. A paradigm's ``flow`` is one of these four."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from stimulations.layouts import Layout

if TYPE_CHECKING:
    from stimulations.paradigms.description import Lesson, Stage

Option = tuple[int, ...]  # the numbers of the keys behind one choice
BACK: Option = ()  # the option that leaves a region


class Flow:
    """One stage: every trial offers all the keys.

    Attributes
    ----------
    underlay : Stage or None
        The stage that flickers under the last one's flashes.
    needed : set of str
        The families without which nothing can be selected.
    """

    underlay: "Stage | None" = None

    def __init__(self, stages: Sequence["Stage"]) -> None:
        self._stages = stages
        self.needed = {stage.pattern.family for stage in stages}

    def picks_region(self, region: int | None, lesson: "Lesson | None") -> bool:
        """Whether a trial's options are the regions. It then shows the first stage, and otherwise the last."""
        return False

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        """Those of a trial that does not pick a region."""
        by_region = [key for keys in layout.regions for key in keys]
        return [(key,) for key in (by_region if self._stages[-1].group_after else range(len(layout.keys)))]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        """The regions that the trials of a stage are confined to, one at a time. None stands for the whole layout."""
        return [None]

    def taught_by(self, lesson: "Lesson") -> set[str]:
        """The families that a lesson's trials train."""
        return {self._stages[lesson.stage].pattern.family}


class RegionThenKey(Flow):
    """Two choices in a row, as in the papers: a region, and then a key in it or the way back."""

    def picks_region(self, region: int | None, lesson: "Lesson | None") -> bool:
        return region is None

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        return [*((key,) for key in layout.regions[region or 0]), BACK]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        return range(len(layout.regions)) if stage else [None]


class SharedTrial(Flow):
    """Both stages in one trial, with one posterior. The flicker only saves time: the flashes alone can select."""

    def __init__(self, stages: Sequence["Stage"]) -> None:
        if stages[0].pattern.flashes:
            raise ValueError("adaptive flashes can follow flicker, but not other flashes; give them a single stage")
        super().__init__(stages)
        self.underlay, self.needed = stages[0], {stages[1].pattern.family}

    def picks_region(self, region: int | None, lesson: "Lesson | None") -> bool:
        return lesson is not None and lesson.stage == 0

    def taught_by(self, lesson: "Lesson") -> set[str]:
        return {stage.pattern.family for stage in self._stages[: lesson.stage + 1]}


class Ranking(Flow):
    """Every key is scored, a region at a time, and none is selected."""

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        return [(key,) for key in layout.regions[region or 0]]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        return range(len(layout.regions))
