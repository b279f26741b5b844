"""A paradigm is data: a layout, one or two stages, and the lessons that calibrate them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from stimulations.layouts import Layout
from stimulations.patterns import Pattern
from stimulations.protocol.plain import require_between

LONGEST_TRIAL = 120.0  # seconds
LEARNED = ("pace", "pause", "threshold", "reading")  # the settings that can follow the person
SIDE_BY_SIDE = ("keys", "textured", "green-red", "checkerboard")  # these looks can stand in for one another
LOOKS = (*SIDE_BY_SIDE, "one-place", "pictures")


@dataclass(frozen=True)
class Stage:
    """One choice among options. It ends when the decoder is sure, or when its time is up.

    Parameters
    ----------
    pattern : Pattern
        What the options show. Its ``family`` says which kind of decoder is used.
    seconds : float
        The longest that a trial lasts, from 0.1 to 120.
    min_seconds : float
        The shortest. If it equals ``seconds``, every trial has that length.
    forced : bool
        When time is up, take the best option. Otherwise the trial ends with nothing selected.
    decoder : str
        The name of a decoder of the pattern's family, as in docs/decoders.md.
    self_teaching : bool
        Whether the default decoder may start without calibration, and learn from its own selections.
    group_after : float
        Announce the likeliest region of the layout after this many seconds; 0 is never.
    """

    pattern: Pattern
    seconds: float
    min_seconds: float = 0.3
    forced: bool = False
    decoder: str = "default"
    self_teaching: bool = False
    group_after: float = 0.0

    def __post_init__(self) -> None:
        require_between("seconds", self.seconds, 0.1, LONGEST_TRIAL)
        require_between("min_seconds", self.min_seconds, 0, self.seconds)
        require_between("group_after", self.group_after, 0, self.seconds)


@dataclass(frozen=True)
class Lesson:
    """A block of calibration: cued trials for one stage.

    Parameters
    ----------
    stage : int
        The index of the stage whose decoder it trains. Where two stages share a trial, 1 trains both.
    trials : int
        How many, from 1 to 5000. Every option is cued about equally often.
    seconds : float
        The length of each trial, from 0.1 to 120.
    pattern : Pattern, optional
        What the options show, if not the stage's pattern.
    pause : float, optional
        Seconds before each trial, if not the paradigm's.
    in_order : bool
        Cue the options in their order, and not shuffled.
    enough : float
        End early once the cross-validated trials hold this much evidence, in nats; 0 is never.
    """

    stage: int
    trials: int
    seconds: float
    pattern: Pattern | None = None
    pause: float | None = None
    in_order: bool = False
    enough: float = 0.0

    def __post_init__(self) -> None:
        require_between("trials", self.trials, 1, 5000)
        require_between("a lesson's seconds", self.seconds, 0.1, LONGEST_TRIAL)
        require_between("a lesson's pause", self.pause or 0, 0, 30)


# --- How the stages follow one another: a paradigm's flow is one of these four ---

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

    underlay: Stage | None = None

    def __init__(self, stages: Sequence[Stage]) -> None:
        self._stages = stages
        self.needed = {stage.pattern.family for stage in stages}

    def picks_region(self, region: int | None, lesson: Lesson | None) -> bool:
        """Whether a trial's options are the regions. It then shows the first stage, and otherwise the last."""
        return False

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        """Those of a trial that does not pick a region."""
        by_region = [key for keys in layout.regions for key in keys]
        return [(key,) for key in (by_region if self._stages[-1].group_after else range(len(layout.keys)))]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        """The regions that the trials of a stage are confined to, one at a time. None stands for the whole layout."""
        return [None]

    def taught_by(self, lesson: Lesson) -> set[str]:
        """The families that a lesson's trials train."""
        return {self._stages[lesson.stage].pattern.family}


class RegionThenKey(Flow):
    """Two choices in a row, as in the papers: a region, and then a key in it or the way back."""

    def picks_region(self, region: int | None, lesson: Lesson | None) -> bool:
        return region is None

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        return [*((key,) for key in layout.regions[region or 0]), BACK]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        return range(len(layout.regions)) if stage else [None]


class SharedTrial(Flow):
    """Both stages in one trial, with one posterior. The flicker only saves time: the flashes alone can select."""

    def __init__(self, stages: Sequence[Stage]) -> None:
        if stages[0].pattern.flashes:
            raise ValueError("adaptive flashes can follow flicker, but not other flashes; give them a single stage")
        super().__init__(stages)
        self.underlay, self.needed = stages[0], {stages[1].pattern.family}

    def picks_region(self, region: int | None, lesson: Lesson | None) -> bool:
        return lesson is not None and lesson.stage == 0

    def taught_by(self, lesson: Lesson) -> set[str]:
        return {stage.pattern.family for stage in self._stages[: lesson.stage + 1]}


class Ranking(Flow):
    """Every key is scored, a region at a time, and none is selected."""

    def options(self, layout: Layout, region: int | None) -> list[Option]:
        return [(key,) for key in layout.regions[region or 0]]

    def regions(self, layout: Layout, stage: int = -1) -> Sequence[int | None]:
        return range(len(layout.regions))


# --- The whole ---


@dataclass(frozen=True)
class Paradigm:
    """A keyboard: what it shows, how it decides, and how it is calibrated.

    With two stages, the first is about the regions of the layout and the second about its keys. If the second's
    flashes are adaptive, both are parts of one trial. Otherwise each ends in a choice of its own: a region, and then a
    key in it or the way back.

    Parameters
    ----------
    name : str
        What commands and profiles call it.
    summary : str
        One line for the user.
    layout : str
        The name of the layout to use unless the user gives another.
    stages : tuple of Stage
        One or two.
    lessons : tuple of Lesson
        The calibration, in its order.
    preset : str
        The name of this variant, such as ``"paper"``.
    look : {"keys", "textured", "green-red", "checkerboard", "one-place", "pictures"}
        How the keyboard draws a pattern's levels.
    pause : float
        Seconds before each trial, to find the next key.
    threshold : float
        The posterior probability at which a key is selected, from 0.5 to 1.
    ranks : bool
        Score every key, a region at a time, and select none.
    language_model : bool
        Whether the text so far gives the prior over the keys.
    word_context : bool
        Whether that prior uses whole words, and suggests some, beyond the character n-gram.
    backspace : float, optional
        A fixed prior probability for backspace. Otherwise it follows the doubt in the last selection.
    fallback : str
        The paradigm to try when this one's calibration fails.
    rest_after : float
        Seconds with nobody looking, after which only the pause key flickers; 0 is never.
    pace : float
        Seconds from a selection until the gaze has found the next key, not counting any reading of suggestions.
        The evidence then allows for a gaze that comes late or passes through. With 0 it does not.
    reading : float
        Seconds that it takes to read one suggestion. A word is shown only if it saves more time than that costs.
    learned : tuple of str, optional
        Which of ``"pace"``, ``"pause"``, ``"threshold"`` and ``"reading"`` follow the person as they type, in place of
        the values given here. The pause and the reading can do so only along with a pace.
    """

    name: str
    summary: str
    layout: str
    stages: tuple[Stage, ...]
    lessons: tuple[Lesson, ...]
    preset: str = "default"
    look: str = "keys"
    pause: float = 1.0
    threshold: float = 0.95
    ranks: bool = False
    language_model: bool = True
    word_context: bool = True
    backspace: float | None = None
    fallback: str = "p300"
    rest_after: float = 60.0
    pace: float = 0.0
    reading: float = 0.0
    learned: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if len(self.stages) not in (1, 2) or any(not 0 <= each.stage < len(self.stages) for each in self.lessons):
            raise ValueError("a paradigm has one or two stages, and each lesson names one of them by its index")
        _ = self.flow  # which refuses stages that do not go together
        if self.look not in LOOKS:
            raise ValueError(f"look must be one of {', '.join(LOOKS)}, got {self.look!r}")
        require_between("pause", self.pause, 0.1, 30)
        require_between("rest_after", self.rest_after, 0, 86_400)
        require_between("pace", self.pace, 0, 30)
        require_between("reading", self.reading, 0, 30)
        if not set(self.learned or ()) <= set(LEARNED):
            raise ValueError(f"only {', '.join(LEARNED)} can be learned, got {self.learned}")
        require_between("threshold", self.threshold, 0.5, 1)
        require_between("backspace", self.backspace or 0, 0, 0.9)

    def learns(self, setting: str) -> bool:
        """Whether a setting follows the person.

        Parameters
        ----------
        setting : {"pace", "pause", "threshold", "reading"}
        """
        return setting in (self.learned or ())

    @cached_property
    def flow(self) -> Flow:
        """How the stages follow one another."""
        if self.ranks:
            return Ranking(self.stages)
        if len(self.stages) == 1:
            return Flow(self.stages)
        return SharedTrial(self.stages) if self.stages[1].pattern.adaptive else RegionThenKey(self.stages)

    @property
    def joint(self) -> bool:
        """Whether two stages share one trial, and one posterior."""
        return self.flow.underlay is not None

    @property
    def in_one_place(self) -> bool:
        """Whether the options appear one after another on the same spot, and not side by side."""
        return self.look not in SIDE_BY_SIDE

    @property
    def families(self) -> dict[str, Stage]:
        """The first stage of each decoder family. Stages of one family share a decoder."""
        families: dict[str, Stage] = {}
        for stage in self.stages:
            families.setdefault(stage.pattern.family, stage)
        return families

    def taught_by(self, lesson: Lesson) -> set[str]:
        """The families that a lesson's trials train.

        Parameters
        ----------
        lesson : Lesson
            One of this paradigm's.
        """
        return self.flow.taught_by(lesson)

    @property
    def decoders(self) -> dict[str, str]:
        """The name of each family's decoder."""
        return {family: stage.decoder for family, stage in self.families.items()}
