"""The conversation: the keyboard says Ready, the speller answers with a Trial and later with its Outcome.

The keyboard repeats in its markers whatever it acts on, so a recording holds both sides.
"""

import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stimulations.layouts import Layout
from stimulations.layouts.editing import Change, Draft
from stimulations.layouts.keys import MAIN_PAGE
from stimulations.paradigms.description import LONGEST_TRIAL, Paradigm
from stimulations.protocol.plain import from_plain, require_between, to_plain
from stimulations.protocol.wire import Message

PRIOR_STEPS_PER_NAT = 8
WAITING = "Waiting"  # the title of a notice that lasts for as long as its fault


@dataclass(frozen=True)
class CopyTask:
    """Copy-spelling: the lines to type, and whether mistakes are mended or left standing."""

    lines: tuple[str, ...]
    mend: bool = True


@dataclass(frozen=True)
class CopyPlace:
    """How far the copying has come."""

    line: int = 0  # after the last, the number of lines
    attempted: int = 0  # characters of it, where mistakes stand


@dataclass(frozen=True)
class Copied:
    """What a trial of copy-spelling came to."""

    line: int
    wanted: tuple[int, ...]  # the options that were right; a letter and a suggested word may both be
    gained: int = 0  # characters of the line; below 0 if right ones were erased
    typed: str = ""  # of the line so far
    line_is_over: bool = False


@dataclass(frozen=True)
class Setup(Message):
    """The whole description of a session, so that a recording does not depend on the defaults of any release."""

    paradigm: Paradigm
    layout: Layout
    seed: int = 0
    calibrating: bool = False
    profile: int = 0  # which profile the decoders come from, or 0 for none
    delay: float = 0.0  # seconds from a marker to the light, as the EEG sees it
    refresh: float = 60.0  # Hz; the keyboard fills in what it measured
    rule: str = ""  # the user's own stopping rule, if any
    copy: CopyTask | None = None

    def __post_init__(self) -> None:
        require_between("seed", self.seed, 0, 2**32 - 1)
        require_between("delay", self.delay, 0, 1)
        require_between("the refresh rate", self.refresh, 24, 500)

    @cached_property
    def identity(self) -> int:
        """The same number before and after the keyboard has filled in the refresh rate."""
        on_any_screen = replace(self, refresh=60.0)
        as_received = from_plain(Setup, to_plain(on_any_screen))  # where 1 has become 1.0
        text = json.dumps(to_plain(as_received))
        return zlib.crc32(text.encode()) or 1  # 0 stands for no setup


@dataclass(frozen=True)
class Ready(Message):
    """The keyboard is idle. It repeats this every second, so either side may start first or restart."""

    number: int  # of the trial that it asks for
    setup: int = 0  # the identity of the setup that it is showing, or 0 for none
    draft: Draft = field(default_factory=Draft)
    region: int | None = None  # chosen in the first of two stages, or the next to be ranked
    resting: bool = False  # only the keys of a rest count
    wants_top_up: bool = False
    pace: float = 1.0  # the wearer's wish: the pause after a selection is divided by this
    place: CopyPlace | None = None  # in copy-spelling; the draft is then that line's

    def __post_init__(self) -> None:
        require_between("pace", self.pace, 0.1, 10)


@dataclass(frozen=True)
class Offer:
    """The keys that a trial offers. Trials with equal offers ask the same question, so their evidence adds up."""

    region: int | None = None  # whose keys are the options, if not the whole layout's
    page: str = MAIN_PAGE
    suggestions: tuple[str, ...] = ()  # the words on the suggestion keys
    surprise: tuple[int, ...] = ()  # -log prior per option, in steps; empty if all are equally likely
    resting: bool = False  # only the pause key is lit
    can_call: bool = False  # in a rest, a call key is lit as well
    listed: tuple[str, ...] = ()  # what stands on the keys for phrases and earlier messages, from the Ready

    @property
    def prior(self) -> np.ndarray | None:
        """(n_options,): the probability of each before any EEG. None if all are equally likely."""
        return probabilities_of(self.surprise) if self.surprise else None


@dataclass(frozen=True)
class Cue:
    """Tells the person where to look, in a calibration or a top-up."""

    option: int
    lesson: int = 0  # its index in the paradigm's lessons
    progress: float = 0.0  # the share of the cued trials that is done
    top_up: int = 0  # amid the typing: how many cued trials are left, this one included


@dataclass(frozen=True)
class Trial(Message):
    """One stretch of flicker. It carries its prior, so a replay needs no language model."""

    number: int  # from the Ready that it answers
    seed: int  # of the pattern
    offer: Offer = field(default_factory=Offer)
    cue: Cue | None = None
    seconds: float = 0.0  # its longest duration, or 0 for the stage's; a decoder that teaches itself needs longer
    pause: float | None = None  # seconds before it, if not the paradigm's
    underlay: str = ""  # the flicker under the flashes: none, that of the "regions", or that of the "keys"
    unaided: bool = False  # show the pattern that suits an unknown latency
    remark: str = ""  # the speller's diagnosis
    unreadable: bool = False  # the speller does not expect to find the key, so the wearer counts as cut off

    def __post_init__(self) -> None:
        require_between("seed", self.seed, 0, 2**32 - 1)
        require_between("seconds", self.seconds, 0, LONGEST_TRIAL)
        if self.underlay not in ("", "regions", "keys"):
            raise ValueError(f"a trial's underlay must be regions, keys or empty, got {self.underlay!r:.60}")
        require_between("pause", self.pause or 0, 0, 30)


@dataclass(frozen=True)
class Posterior(Message):
    """The speller's posterior in mid-trial. The keyboard's flashes follow the latest one, and never wait for it."""

    number: int  # of the trial
    surprise: tuple[int, ...]  # -log posterior per option, in steps


def probabilities_of(surprise: Sequence[int]) -> np.ndarray:
    """The inverse of :func:`surprise_of`: (n_options,) probabilities that sum to 1."""
    weights = np.exp(-np.clip(surprise, 0, 400) / PRIOR_STEPS_PER_NAT)
    return weights / weights.sum()


def surprise_of(prior: Sequence[float] | np.ndarray) -> tuple[int, ...]:
    """(n_options,) probabilities as they travel: ``round(-8 log p)``, in steps of an eighth of a nat."""
    steps = -PRIOR_STEPS_PER_NAT * np.log(np.maximum(prior, 1e-20))
    return tuple(np.round(steps).astype(int).tolist())


@dataclass(frozen=True)
class Outcome(Message):
    """Stop the trial. ``option`` is None after an abstention, a cued trial or a ``problem``."""

    number: int
    option: int | None = None
    probability: float = 0.0  # the posterior of the best option
    problem: str = ""
    scores: tuple[float, ...] = ()  # every option's log-likelihood ratio in nats, in a paradigm that ranks
    change: Change | None = None  # the keyboard adds this when it repeats the selection of a key
    seconds: float = 0.0  # of EEG that the speller had
    copied: Copied | None = None  # the keyboard adds this too, so the speller learns the wanted key only afterwards


@dataclass(frozen=True)
class Cancelled(Message):
    """The keyboard broke off the trial, and will ignore its outcome."""

    number: int
    hurried: bool = False  # because frames came early


@dataclass(frozen=True)
class Notice(Message):
    """Words for the user. The keyboard waits ``seconds`` for them to be read; a ``final`` notice ends the session."""

    title: str
    text: str = ""
    final: bool = False
    seconds: float = 0.0
    needs_helper: bool = False  # on a screen it stays until a key press or a click


@dataclass(frozen=True)
class Contact:
    """One sensor. ``place`` is its x and y on a head of radius 1 with the nose up, or empty if that is unknown."""

    name: str
    state: str  # good, noisy, flat or railed
    place: tuple[float, ...] = ()


@dataclass(frozen=True)
class SensorMap(Message):
    """The signal's quality before a session. The keyboard shows it, and asks for no trial until the user goes on."""

    contacts: tuple[Contact, ...] = ()  # empty until there is enough EEG to judge
    usable: bool = False
    advice: tuple[str, ...] = ()
