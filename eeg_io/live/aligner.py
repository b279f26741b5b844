"""Date the keyboard's markers in a stream that has no marker channel. Time is passed in, so tests can invent it."""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eeg_io.live.clock import SampleClock
from eeg_io.live.device import Packet, as_recorded
from eeg_io.stream import Block, gap_code
from stimulations.codes import LATE_TAG, Marker

HOLD_SECONDS = 0.05  # signal waits this long, for the markers that belong in it
_LEAST_SLIP = 0.03  # a stream that falls further behind than this, and stays there, has lost samples
_PATIENCE_SECONDS = 0.5  # how long it has to catch up
_LONG_SILENCE = 1.5


class _Late(NamedTuple):
    """A packet that waits for a verdict: only delayed, or sent after a loss?"""

    packet: Packet
    arrival: float
    end: int  # the number of its last sample, if nothing was lost unseen
    seconds: float  # behind the clock


class Aligner:
    """Samples are numbered as they are delivered; the clock is told about those that went missing."""

    def __init__(self, fs: float, channels: int) -> None:
        self.fs = fs
        self.block_samples = min(max(round(fs / 32), 4), 32)
        self.lost_samples = 0
        self.clock = SampleClock(fs)
        self._late: list[_Late] = []
        self._delays: deque[float] = deque(maxlen=200)
        self._held: deque[tuple[np.ndarray, float]] = deque()
        self._ready = np.empty((channels, 0))
        self._undated: deque[tuple[Sequence[int], float]] = deque()
        self._dated: list[Marker] = []
        self._accepted = 0
        self._delivered = 0
        self._last_at = 0.0
        self._last_position = 0.0

    def mark(self, codes: Sequence[int], at: float) -> None:
        self._undated.append((codes, at))

    def feed(self, packet: Packet, now: float) -> None:
        warming_up = self.clock.seconds < 1.5
        if packet.restarted or (warming_up and self._accepted and packet.at - self._last_at > _LONG_SILENCE):
            self._settle(lost=False)
            self._accept(packet._replace(jumps={**packet.jumps, 0: 0}), now)
            return
        end = (self._late[-1].end if self._late else self._accepted - 1) + packet.values.shape[1]
        end += sum(packet.jumps.values())
        lateness = self.clock.lateness(end, packet.at) if self._accepted else 0.0
        self._late.append(_Late(packet, now, end, lateness))
        if warming_up or lateness < _LEAST_SLIP or lateness < self._slip():
            self._delays += [late.seconds for late in self._late[-4:]]
            self._settle(lost=False)

    def release(self, now: float, *, last: bool = False) -> list[Block]:
        waited = now - self._late[0].arrival if self._late else 0.0
        if last or waited > _LONG_SILENCE or (waited > _PATIENCE_SECONDS and self._stays_behind()):
            self._settle(lost=not last)
        while self._held and (last or now - self._held[0][1] >= HOLD_SECONDS):
            self._ready = np.hstack([self._ready, self._held.popleft()[0]])
        blocks = []
        while self._ready.shape[1] >= (1 if last else self.block_samples):
            eeg, self._ready = self._ready[:, : self.block_samples], self._ready[:, self.block_samples :]
            end = self._delivered + eeg.shape[1]
            self._date_before(end)
            markers = [marker for marker in self._dated if marker.time < as_recorded(end / self.fs)]
            del self._dated[: len(markers)]
            self._delivered = end
            blocks.append(Block(eeg, markers))
        return blocks

    def _slip(self) -> float:
        """How late a packet may be without suspicion: more where arrival is known to be ragged."""
        usual = sorted(self._delays)[len(self._delays) * 9 // 10] if self._delays else 0.0
        return max(_LEAST_SLIP, 2 / self.fs, 1.5 * usual)

    def _stays_behind(self) -> bool:
        """A backlog gains on the clock; a stream that has lost samples keeps its distance."""
        latenesses = [late.seconds for late in self._late]
        half = len(latenesses) // 2
        return half >= 2 and min(latenesses[:half]) - min(latenesses[half:]) < self._slip()

    def _settle(self, *, lost: bool) -> None:
        """Take in the packets that were waiting for a verdict."""
        if lost and self._late:
            self._gap(min(late.seconds for late in self._late) / self.clock.period)
        for late in self._late:
            self._accept(late.packet, late.arrival)
        self._late.clear()

    def _accept(self, packet: Packet, arrival: float) -> None:
        last = self._accepted + packet.values.shape[1] - 1
        for start, end in pairwise(sorted({0, *packet.jumps, packet.values.shape[1]})):
            if start in packet.jumps and self._accepted:
                self._gap(packet.jumps[start], (last, packet.at))
            self._held.append((packet.values[:, start:end], arrival))
            self._accepted += end - start
        self.clock.observe(last, packet.at)
        self._last_at = packet.at

    def _gap(self, missing: float, anchor: tuple[int, float] = (0, 0.0)) -> None:
        """Markers from inside the gap are dated at it, each after the code for the samples that were lost before it."""
        self._date_before(self._accepted)
        if missing:
            self.clock.skip(missing)
        else:
            self.clock.restart()
            self.clock.observe(*anchor)
        unmarked = round(missing)
        while self._undated and (position := self.clock.sample_at(self._undated[0][1])) < self._accepted:
            if (before := unmarked - round(self._accepted - position)) > 0:
                self._date([gap_code(before)], self._accepted)
                unmarked -= before
            self._date(self._undated.popleft()[0], self._accepted)
        if unmarked or not round(missing):
            self._date([gap_code(unmarked)], self._accepted)
        self.lost_samples += round(missing)

    def _date_before(self, end: int) -> None:
        while self._undated and (position := self.clock.sample_at(self._undated[0][1])) < end:
            codes = self._undated.popleft()[0]
            too_late = self._delivered and (self._delivered - position) / self.fs > _LEAST_SLIP
            self._date([LATE_TAG, *codes] if too_late else codes, position)  # as OpenViBE's server announces it

    def _date(self, codes: Sequence[int], position: float) -> None:
        self._last_position = max(position, self._last_position, self._delivered)
        self._dated += [Marker(as_recorded(self._last_position / self.fs), code) for code in codes]
