"""Keeps the keyboard's markers within what OpenViBE 4.0's server passes on with one block of EEG.

That server keeps the first 128 stimulations of a block, and silently drops the rest. The keyboard never sees the EEG,
so the speller's side tells it how long a block is.
"""

import math
from collections import deque
from collections.abc import Iterable

from stimulations.codes import Field, Marker, split
from stimulations.protocol.wire import Unpacker

SERVERS_LIMIT = 128  # stimulations in one block
MOST_MARKERS = SERVERS_LIMIT - 12  # the rest is for heartbeats, and for other programs' markers
FLASH_MARKERS = 16  # enough for one flash of several keys
JITTER = 0.05  # seconds by which a block may gather markers for longer than it lasts
FIRST_MARGIN, LONGEST_MARGIN = 0.1, 1.6  # seconds that are added for a headset that delivers in bursts
LONGEST_BLOCK = 16.0  # seconds
INCOMPLETE = (
    "Warning: A message from the keyboard arrived incomplete, so the keyboard will send more slowly.\n"
    "The server of OpenViBE 4.0 keeps 128 markers for each block of EEG. Does the headset deliver in bursts?"
)


class Pacer:
    """The keyboard's end. A trial's markers are never late, so it is the messages and the flashes that wait.

    Attributes
    ----------
    block_seconds : float
        As the speller last told it. While it is 0, nothing waits.
    waiting : list of int
        The codes that have yet to be sent.
    """

    def __init__(self) -> None:
        self.block_seconds = 0.0
        self.waiting: list[int] = []
        self._sent = deque[float](maxlen=SERVERS_LIMIT)  # the time of each marker

    def feed(self, code: int) -> None:
        """Take any of the speller's codes."""
        field, value = split(code)
        if field == Field.BLOCK:
            self.block_seconds = min(value / 1000, LONGEST_BLOCK)

    def release(self, urgent: list[int], others: list[int], now: float) -> list[int]:
        """What to send now: all that is ``urgent``, and in their order as many ``others`` as a block has room for."""
        self.waiting += others
        room = max(MOST_MARKERS - self._lately(now) - len(urgent), 0) if self.block_seconds else len(self.waiting)
        markers, self.waiting = urgent + self.waiting[:room], self.waiting[room:]
        self._sent += [now] * len(markers)
        return markers

    def has_room_for_trial(self, now: float) -> bool:
        """Whether the messages before a trial have left the block to its markers."""
        return not self.waiting and self._lately(now) <= FLASH_MARKERS

    def has_room_for_flash(self, now: float) -> bool:
        """Each quarter of a block has its own allowance, so that the flashes stay evenly spread."""
        return self._lately(now, blocks=0.25) < FLASH_MARKERS and self._lately(now) <= MOST_MARKERS - 2 * FLASH_MARKERS

    def _lately(self, now: float, blocks: float = 1.0) -> int:
        since = now - blocks * (self.block_seconds + JITTER)
        return sum(time > since for time in self._sent) if self.block_seconds else 0


class PaceSetter:
    """The speller's end. It tells the length of a block, and a longer one after a message has arrived incomplete."""

    def __init__(self) -> None:
        self._unpacker = Unpacker()
        self._block_seconds = self._margin = 0.0
        self._now = 0.0
        self._heeded_from: float | None = None  # by when the keyboard's markers follow the latest pace

    def ahead_of(self, codes: list[int]) -> list[int]:
        """The speller's codes, led by the pace, so that a keyboard that has just started knows it before it answers."""
        milliseconds = math.ceil(1000 * min(self._block_seconds + self._margin, LONGEST_BLOCK))
        return [Field.BLOCK.code(milliseconds), *codes] if codes else []

    def add(self, seconds: float, markers: Iterable[Marker]) -> bool:
        """Take a block's length and its markers. True if one of them shows that part of a message was lost."""
        self._block_seconds, broken = seconds, self._unpacker.broken
        self._now += seconds
        for marker in markers:
            self._unpacker.feed(marker.code)
        settled = self._heeded_from is not None and self._now > self._heeded_from
        lost = settled and self._unpacker.broken > broken
        if lost:
            self._margin = min(max(2 * self._margin, FIRST_MARGIN), LONGEST_MARGIN)
        if lost or self._heeded_from is None:
            self._heeded_from = self._now + 3 * (seconds + self._margin)
        return lost
