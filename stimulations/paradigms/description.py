"""A paradigm is data: a layout, one or two stages, and the lessons that calibrate them."""

from dataclasses import dataclass

from stimulations.patterns import Pattern
from stimulations.protocol.plain import require_between

LONGEST_TRIAL = 120.0
LOOKS = ("keys", "green-red", "checkerboard", "one-place", "pictures")


@dataclass(frozen=True)
class Stage:
    """One choice among options. It ends when the decoder is sure, or after ``seconds`` with an abstention."""

    pattern: Pattern
    seconds: float
    min_seconds: float = 0.3
    forced: bool = False  # take the best option when time is up
    decoder: str = "default"
    self_teaching: bool = False  # the default decoder can start without calibration
    group_after: float = 0.0  # announce the likeliest region of the layout after this many seconds

    def __post_init__(self) -> None:
        require_between("seconds", self.seconds, 0.1, LONGEST_TRIAL)
        require_between("min_seconds", self.min_seconds, 0, self.seconds)
        require_between("group_after", self.group_after, 0, self.seconds)


@dataclass(frozen=True)
class Lesson:
    """Cued trials for one stage, with that stage's pattern and the paradigm's pause unless it names its own."""

    stage: int
    trials: int
    seconds: float
    pattern: Pattern | None = None
    pause: float | None = None
    in_order: bool = False
    enough: float = 0.0  # it ends early once its held-out trials hold this much evidence, in nats; 0 is never

    def __post_init__(self) -> None:
        require_between("trials", self.trials, 1, 5000)
        require_between("a lesson's seconds", self.seconds, 0.1, LONGEST_TRIAL)
        require_between("a lesson's pause", self.pause or 0, 0, 30)


@dataclass(frozen=True)
class Paradigm:
    """With two stages, the first is about the regions of the layout and the second about its keys.

    If the second's flashes are adaptive, both are parts of one trial. Otherwise each ends in a choice of its own: a
    region, and then a key in it or the way back.
    """

    name: str
    summary: str
    layout: str
    stages: tuple[Stage, ...]
    lessons: tuple[Lesson, ...]
    preset: str = "default"
    look: str = "keys"
    pause: float = 1.0  # seconds to find the next key
    threshold: float = 0.95
    ranks: bool = False  # score every key, a region at a time, and select none
    language_model: bool = True
    word_context: bool = True  # whole words and suggestions, beyond the character n-gram
    backspace: float | None = None  # a fixed prior for backspace; otherwise it follows the doubt in the last selection
    fallback: str = "p300"  # the paradigm to try when this one fails
    rest_after: float = 60.0  # seconds with nobody looking, after which only the pause key flickers; 0 is never

    def __post_init__(self) -> None:
        if len(self.stages) not in (1, 2) or any(not 0 <= each.stage < len(self.stages) for each in self.lessons):
            raise ValueError("a paradigm has one or two stages, and each lesson names one of them by its index")
        if self.joint and self.stages[0].pattern.family == "flash":
            raise ValueError("adaptive flashes can follow flicker, but not other flashes; give them a single stage")
        if self.look not in LOOKS:
            raise ValueError(f"look must be one of {', '.join(LOOKS)}, got {self.look!r}")
        require_between("pause", self.pause, 0.1, 30)
        require_between("rest_after", self.rest_after, 0, 86_400)
        require_between("threshold", self.threshold, 0.5, 1)
        require_between("backspace", self.backspace or 0, 0, 0.9)

    @property
    def joint(self) -> bool:
        """Whether two stages share one trial, and one posterior."""
        return len(self.stages) == 2 and self.stages[1].pattern.adaptive

    @property
    def families(self) -> dict[str, Stage]:
        """The first stage of each decoder family. Stages of one family share a decoder."""
        families: dict[str, Stage] = {}
        for stage in self.stages:
            families.setdefault(stage.pattern.family, stage)
        return families

    def taught_by(self, lesson: Lesson) -> set[str]:
        """The families that a lesson's trials train."""
        return set(self.families) if self.joint and lesson.stage else {self.stages[lesson.stage].pattern.family}

    @property
    def decoders(self) -> dict[str, str]:
        """The name of each family's decoder."""
        return {family: stage.decoder for family, stage in self.families.items()}
