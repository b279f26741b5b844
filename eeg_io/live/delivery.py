"""What a live stream does not declare: that its values are volts, and that it arrives in bursts."""

from collections import deque
from statistics import median

import numpy as np

from eeg_io.live.device import Packet

_MOST_VOLTS = 4.6  # an ADS1299 at a gain of 1
_STEP_IN_VOLTS = 2e-4  # from one sample to the next; in microvolts, an amplifier's own noise is far larger
_STEPS = 64  # that are judged together
_SILENCE_SECONDS = 0.2  # a shorter wait is small beside a selection
_RECENT_SECONDS = 10.0
_FEWEST_BURSTS = 3


class VoltScaler:
    """Scales a stream in volts. Unlike a file's, its millivolts cannot be told from a headset that is still off."""

    def __init__(self, channels: int) -> None:
        self.in_volts = False
        self._ruled_out = False
        self._recent = np.empty((channels, 0))
        self._waiting: list[Packet] = []

    def scaled(self, packet: Packet) -> list[Packet]:
        """The packets that can go on, in microvolts. A small first sample waits for the second."""
        self._waiting.append(packet)
        if not self._ruled_out:
            self._recent = np.hstack([self._recent, np.nan_to_num(packet.values)])[:, -_STEPS:]
            if np.median(np.abs(self._recent).max(axis=1, initial=0)) > _MOST_VOLTS:
                self.in_volts, self._ruled_out = False, True
            elif not (steps := np.abs(np.diff(self._recent))).size:
                return []
            elif steps.any() and np.median(steps[steps > 0]) < _STEP_IN_VOLTS:
                self.in_volts = True
        packets, self._waiting = self._waiting, []
        return [each._replace(values=each.values * 1e6) for each in packets] if self.in_volts else packets


class BurstMeter:
    """Times the silences between packets. Time is passed in, so tests can invent it."""

    def __init__(self) -> None:
        self.seconds = 0.0  # from one burst to the next; 0 for a steady stream
        self._last: float | None = None
        self._silences: deque[tuple[float, float]] = deque()  # start and length

    def arrived(self, now: float) -> None:
        """A stream is in bursts if it is silent for most of the time, and again and again."""
        if self._last is not None and now - self._last > _SILENCE_SECONDS:
            self._silences.append((self._last, now - self._last))
        self._last = now
        while self._silences and now - self._silences[0][0] > _RECENT_SECONDS:
            self._silences.popleft()
        lengths = [length for _, length in self._silences]
        in_bursts = len(lengths) >= _FEWEST_BURSTS and 2 * sum(lengths) > now - self._silences[0][0]
        self.seconds = median(lengths) if in_bursts else 0.0
