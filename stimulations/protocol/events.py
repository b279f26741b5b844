"""A session's markers as named events, for analysis in other programs. docs/export.md lists the names.

A name is a list of tags with slashes between them, which is how MNE selects events: ``epochs["target"]``.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from stimulations import codes
from stimulations.codes import Field, Marker, split
from stimulations.paradigms.description import BACK
from stimulations.protocol.messages import Cancelled, Outcome, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing

_OPENVIBES_CODES = range(0x8000, 0x9000)  # the keyboard's are among them, and say nothing that the names do not
_INVISIBLE = {" ": "space", "\n": "enter", "\t": "tab"}
_UNSAFE = re.compile(r'[\s\x00-\x1f\x7f/\\,%"]|^[-=+@]')  # in a tag, in some format, or in a spreadsheet's cell
_NAMES_A_KEY = re.compile(r"/(key|word|region)=[^/]*|(?:(?<=selection)|(?<=cue)|(?<=wanted))/back$")


class Event(NamedTuple):
    """Times are in seconds. ``keys`` are those that a flash lit."""

    onset: float
    duration: float
    name: str
    keys: tuple[str, ...] = ()

    def without_text(self) -> "Event":
        """With nothing that tells one key from another, but whether a flash was the cued one."""
        name = re.sub("flash/(un)?chosen$", "flash/unknown", _NAMES_A_KEY.sub("", self.name))
        return Event(self.onset, self.duration, name)


def session_events(markers: Iterable[Marker], labels: Mapping[int, str]) -> list[Event]:
    """In time order. Another program's markers are kept, by their word in ``labels`` or else by their number."""
    markers, reader = list(markers), MessageReader()
    simulated = "/simulated" * any(split(code)[0] == Field.SIMULATED for _, code in markers)
    events: list[Event] = []
    setup: Setup | None = None
    trial: _FollowedTrial | None = None
    for time, code in markers:
        message = reader.feed(code)
        if trial and isinstance(message, Setup | Trial | Outcome | Cancelled):
            outcome = message if isinstance(message, Outcome) and message.number == trial.showing.trial.number else None
            events += trial.events(time, outcome)
            trial = None
        if isinstance(message, Setup):
            setup = message
            events.append(Event(time, 0.0, f"session/paradigm={_tag(setup.paradigm.name)}{simulated}"))
        elif isinstance(message, Trial) and setup:
            trial = _FollowedTrial(Showing(setup, message), time)
        elif not split(code)[0] and code not in _OPENVIBES_CODES:
            events.append(Event(time, 0.0, labels.get(code, str(code))))
        elif trial:
            trial.mark(time, code)
    events += trial.events(markers[-1].time, None) if trial else []
    return sorted(events, key=lambda event: event.onset)


@dataclass
class _FollowedTrial:
    """What the markers have said of one trial so far."""

    showing: Showing
    announced: float
    start: float | None = None
    end: float = 0.0  # when it was last known to run
    frame: int = -1
    flashes: list[tuple[float, np.ndarray]] = field(default_factory=list)  # the time, and which options lit

    def mark(self, time: float, code: int) -> None:
        self.showing.take(code)
        kind, frame = split(code)
        if code == codes.TRIAL_START and self.start is None:
            self.start = self.end = time
        elif code == codes.TRIAL_STOP:
            self.end = time
        elif kind == Field.FRAME and self.frame < frame < self.showing.frames:
            if (lit := self.showing.flash(frame, self.frame)) is not None:
                self.flashes.append((time, lit))
            self.frame, self.end = frame, time

    def events(self, ended: float, outcome: Outcome | None) -> Iterator[Event]:
        """Light is dated as the EEG sees it, which is later than its marker by the screen's delay."""
        showing, start, delay = self.showing, self.start, self.showing.setup.delay
        chosen = outcome.option if outcome and outcome.option in range(len(showing.options)) else None
        if showing.cue is not None:
            seconds = (ended if start is None else start) - self.announced
            yield Event(self.announced + delay, seconds, f"cue/{self._option_tag(showing.cue)}")
        wanted = outcome.copied.wanted if outcome and outcome.copied else ()
        if start is not None and wanted:
            keys = tuple(self._key_name(key) for option in wanted for key in showing.options[option])
            yield Event(start + delay, 0.0, f"wanted/{self._option_tag(wanted[0])}", keys)
        if start is not None:
            tags = ["trial", "typing" if showing.cue is None else "cued"]
            tags += self._frequency() if outcome and not outcome.problem else ["cancelled"]
            yield Event(start + delay, min(self.end - start, showing.seconds), "/".join(tags))
        for time, lit in self.flashes:
            keys = tuple(self._key_name(key) for option in np.flatnonzero(lit) for key in showing.options[option])
            yield Event(time + delay, 0.0, f"flash/{self._flash_tag(lit, wanted, chosen)}", keys)
        if chosen is not None:
            yield Event(ended, 0.0, f"selection/{self._option_tag(chosen)}")

    def _flash_tag(self, lit: np.ndarray, wanted: tuple[int, ...], chosen: int | None) -> str:
        """Only a cue or a given text makes a target. The chosen key is merely the decoder's opinion."""
        if targets := list(wanted) if self.showing.cue is None else [self.showing.cue]:
            # Where several keys are right, nobody knows which one the person took.
            return "target" if lit[targets].all() else "unknown" if lit[targets].any() else "nontarget"
        return "unknown" if chosen is None else "chosen" if lit[chosen] else "unchosen"

    def _frequency(self) -> list[str]:
        """That of the cued option, if it flickers at one."""
        showing, cue = self.showing, self.showing.cue
        if cue is not None and showing.regions:
            showing, cue = showing.regions, int(showing.region_of[cue])
        if cue is None or showing.pattern.family != "ssvep":
            return []
        return [f"{hertz:g}Hz" for hertz in showing.pattern.facts(showing.scene).get("frequencies", [])[cue : cue + 1]]

    def _option_tag(self, option: int) -> str:
        if self.showing.picks_region:
            return f"region={option + 1}"
        if self.showing.options[option] == BACK:
            return "back"
        key = self.showing.options[option][0]
        return f"{'word' if self.showing.suggestion(key) else 'key'}={self._key_name(key)}"

    def _key_name(self, key: int) -> str:
        name = self.showing.suggestion(key) or self.showing.layout.keys[key].name
        return _INVISIBLE.get(name) or _tag(name)


def _tag(text: str) -> str:
    """With what would be misread written as in a URL."""
    return _UNSAFE.sub(lambda found: "%2D" if found[0] == "-" else quote(found[0], safe=""), text)
