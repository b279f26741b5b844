"""The result of copy-spelling. It comes from the keyboard's markers alone, so a recording gives the live figures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from classifiers.metrics import bits_per_minute
from speller.decoding.session import Selection
from stimulations.codes import Field, split
from stimulations.copying import is_copying
from stimulations.protocol.messages import Cancelled, Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing

ROUNDING = 0.05  # seconds by which a decision may be dated after the keyboard's report of it


@dataclass(frozen=True)
class CopyCounts:
    """What the three figures are worked out from. Those of several runs add up.

    Attributes
    ----------
    selections, right : int
        Keys that were selected, and those of them that were wanted.
    characters : int
        Of the given text, typed rightly.
    seconds : float
        Of all trials with their pauses, whether or not they selected anything.
    offered : int
        The number of keys to choose from, summed over the selections.
    """

    selections: int = 0
    right: int = 0
    characters: int = 0
    seconds: float = 0.0
    offered: int = 0

    def __add__(self, other: "CopyCounts") -> "CopyCounts":
        return CopyCounts(**{name: value + getattr(other, name) for name, value in vars(self).items()})

    def figures(self) -> dict[str, Any]:
        """As the JSON has them. With no selection there is no accuracy, and the rates are 0."""
        count, seconds = self.selections, round(self.seconds, 3)
        accuracy, keys = (self.right / count, round(self.offered / count)) if count else (None, 0)
        bits = bits_per_minute(keys, accuracy, seconds / count) if accuracy and keys > 1 and seconds else 0.0
        return {
            "accuracy": accuracy,
            "bits_per_minute": bits,
            "characters_per_minute": 60 * self.characters / seconds if seconds else 0.0,
            "selections": count,
            "right": self.right,
            "characters": self.characters,
            "seconds": seconds,
            "keys": keys,
        }


def in_words(figures: dict[str, Any]) -> str:
    """One sentence on :meth:`CopyScore.result` or :meth:`CopyScore.replayed`."""
    if not figures["selections"]:
        return "No key was selected."
    right = f"{figures['right']} of {figures['selections']} selections were right ({figures['accuracy']:.1%})"
    bits, characters = figures["bits_per_minute"], figures["characters_per_minute"]
    mark = " (simulated)" if figures["simulated"] else ""
    return f"{right}, at {bits:.1f} bits and {characters:.1f} characters a minute{mark}."


@dataclass
class Attempt:
    """The trials that led to one recorded choice, or those after the last. ``answer`` is a replay's first in them."""

    showing: Showing
    line: int = 0
    wanted: tuple[int, ...] = ()
    option: int | None = None
    gained: int = 0
    seconds: float = 0.0
    answer: Selection | None = None
    answer_seconds: float = 0.0

    @property
    def answer_is_right(self) -> bool:
        showing, answer = self.showing, self.answer
        wanted = [(showing.number_of(option), showing.name_of(option)) for option in self.wanted]
        return answer is not None and (answer.key, answer.name) in wanted

    @property
    def is_of_key(self) -> bool:
        """Choosing a region, or leaving it again, only takes time."""
        if self.option is None:
            return self.answer is not None and self.answer.key is not None
        return self.showing.key_of(self.option) is not None

    @property
    def offered(self) -> int:
        """The keys on the page, in whichever region."""
        return len(self.showing.layout.keys) - len(self.showing.empty)


@dataclass
class CopyScore:
    """Follows the markers of a session at ``fs`` Hz.

    Attributes
    ----------
    setup : Setup or None
        The latest that gave a text to copy.
    attempts : list of Attempt
    finished : bool
        Whether the last line was reached, and ended.
    simulated : bool
        Whether the EEG is the simulated person's.
    """

    fs: float
    setup: Setup | None = None
    attempts: list[Attempt] = field(default_factory=list)
    finished: bool = False
    simulated: bool = False

    def __post_init__(self) -> None:
        self._reader = MessageReader()
        self._showing: Showing | None = None  # the trial in progress, if it counts
        self._announced: Setup | None = None
        self._answers: list[Selection] = []
        self._typed: dict[tuple[int, str], str] = {}  # by the line's number and its given text
        self._asked = self._lost = 0.0  # seconds; the markers' dates leave out the samples that were lost

    def add(self, markers: Iterable[tuple[float, int]], answers: Sequence[Selection] = ()) -> None:
        """Take the next markers, and what the speller has decided up to the last of them."""
        self._answers += answers
        for time, code in markers:
            kind, value = split(code)
            self._lost += value / self.fs if kind == Field.GAP else 0.0
            self.simulated |= kind == Field.SIMULATED
            message = self._reader.feed(code)
            if isinstance(message, Setup):
                self._announced, self.setup = message, message if message.copy else self.setup
            elif isinstance(message, Ready):
                self._asked = time + self._lost
            elif isinstance(message, Trial):
                showing = Showing(self._announced, message) if self._announced and self._announced.copy else None
                self._showing = showing if showing and is_copying(showing) else None
            elif isinstance(message, Outcome | Cancelled):
                answer = next((each for each in self._answers if each.time <= time + ROUNDING), None)
                self._answers = [each for each in self._answers if each.time > time + ROUNDING]
                if self._showing and self._showing.trial.number == message.number:
                    self._add_trial(self._showing, message, time + self._lost - self._asked, answer)
                self._showing = None

    def _add_trial(self, showing: Showing, end: Outcome | Cancelled, seconds: float, answer: Selection | None) -> None:
        if not self.attempts or self.attempts[-1].option is not None:
            self.attempts.append(Attempt(showing))
        attempt = self.attempts[-1]
        attempt.seconds += seconds
        if isinstance(end, Cancelled) or end.copied is None:
            return
        attempt.showing, attempt.option = showing, end.option
        attempt.line, attempt.wanted, attempt.gained = end.copied.line, end.copied.wanted, end.copied.gained
        if answer and attempt.answer is None:  # it would have reached the keyboard as late as the recorded one
            attempt.answer, attempt.answer_seconds = answer, attempt.seconds - (end.seconds - answer.seconds)
        assert showing.setup.copy
        lines = showing.setup.copy.lines
        self._typed[attempt.line, lines[attempt.line]] = end.copied.typed
        self.finished = end.copied.line_is_over and attempt.line == len(lines) - 1

    @property
    def counts(self) -> CopyCounts:
        """Of what the keyboard carried out."""
        keys = [each for each in self.attempts if each.is_of_key and each.option is not None]
        return CopyCounts(
            selections=len(keys),
            right=sum(each.option in each.wanted for each in keys),
            characters=sum(each.gained for each in keys),
            seconds=sum(each.seconds for each in self.attempts),
            offered=sum(each.offered for each in keys),
        )

    def result(self) -> dict[str, Any] | None:
        """The JSON's ``copy``; None if the session gave no text."""
        if self.setup is None or (task := self.setup.copy) is None:
            return None
        lines = [{"given": given, "typed": typed} for (_, given), typed in self._typed.items()]
        facts = {"mend": task.mend, "finished": self.finished, "lines": lines, "simulated": self.simulated}
        return self.counts.figures() | facts

    def replayed(self) -> dict[str, Any]:
        """The figures with the speller's answers in place of the recorded choices. No answer counts as a wrong one.

        The text cannot be typed anew, since the wearer looked where the recorded choices led. So each selection that
        is won or lost counts for the characters that a useful one typed in the recording.
        """
        counts, in_right_region = CopyCounts(), True
        for attempt in self.attempts:
            counts += CopyCounts(seconds=attempt.answer_seconds if attempt.answer else attempt.seconds)
            if attempt.is_of_key:
                counts += CopyCounts(1, int(attempt.answer_is_right and in_right_region), offered=attempt.offered)
            in_right_region = attempt.answer_is_right or not attempt.showing.picks_region
        recorded = self.counts
        worth = recorded.characters / useful if (useful := self._useful(recorded)) > 0 else 1.0
        characters = max(round(recorded.characters + worth * (self._useful(counts) - useful)), 0)
        cut_short = sum(bool(each.answer and each.answer.cut_short) for each in self.attempts)
        unanswered = sum(each.option is not None and not each.answer for each in self.attempts)
        facts = {"cut_short": cut_short, "unanswered": unanswered, "simulated": self.simulated}
        return replace(counts, characters=characters).figures() | facts

    def _useful(self, counts: CopyCounts) -> int:
        """A mistake that is mended uses up one right selection."""
        mends = bool(self.setup and self.setup.copy and self.setup.copy.mend)
        return counts.right - mends * (counts.selections - counts.right)
