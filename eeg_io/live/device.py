"""What differs from one kind of live source to the next."""

import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from eeg_io.devices import Columns, describe
from eeg_io.devices.labels import is_unnamed
from eeg_io.live.clock import SampleClock
from eeg_io.stream import Block
from stimulations.codes import Marker

TICK_SECONDS = 0.01  # the longest that a device waits for samples in one call
TCP_DEAD_SECONDS = 10.0  # a peer that lost power never says goodbye
TELLING_SECONDS = 0.5  # this much of a stream tells what its unnamed columns hold


class Packet(NamedTuple):
    """Samples that arrived from a device together."""

    values: np.ndarray  # (columns, samples)
    at: float  # the perf_counter of the last sample: its timestamp if that can be trusted, else its arrival
    restarted: bool = False  # the first packet after a lost connection
    jumps: Mapping[int, int] = {}  # samples that follow a gap, and how many are missing (0 if nobody knows)
    markers: Sequence[Marker] = ()  # dated from the start of this connection


class Device(Protocol):
    """Opens in its constructor or raises OSError. After that it reconnects by itself.

    One that knows more of its columns than their labels also has an attribute ``columns``; see ``columns_of``.
    """

    fs: float
    labels: tuple[str, ...]
    notes: list[str]

    def receive(self) -> Packet | None:
        """What has come, waiting about a tick for it."""

    def close(self) -> None: ...


class StreamingDevice:
    """What our own devices share. The packets that opening has looked at are delivered first, so none is spent."""

    fs: float
    labels: tuple[str, ...]

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._early: deque[Packet] = deque()
        self._restarted = False

    def receive(self) -> Packet | None:
        return self._early.popleft() if self._early else self._receive()

    def _receive(self) -> Packet | None:
        raise NotImplementedError

    def _packet(self, values: np.ndarray, at: float, **more: Any) -> Packet:
        """The next packet. Only the first one after ``_restarted`` was set says so."""
        restarted, self._restarted = self._restarted, False
        return Packet(values, at, restarted, **more)

    def _read_ahead(self, receive: Callable[[], Packet | None], samples: float, timeout: float) -> np.ndarray | None:
        """Wait for that many samples, or ``timeout`` seconds. Gives (columns, samples) of all so far, if any came."""
        deadline = time.perf_counter() + timeout
        while samples > 0 and time.perf_counter() < deadline:
            if packet := receive():
                self._early.append(packet)
                samples -= packet.values.shape[1]
        return np.hstack([packet.values for packet in self._early]) if self._early else None


class Timeline(Protocol):
    """Turns packets and the keyboard's codes into blocks."""

    lost_samples: int
    clock: SampleClock

    def feed(self, packet: Packet, now: float) -> None:
        """Take a packet. ``now`` is the ``perf_counter``."""

    def mark(self, codes: Sequence[int], at: float) -> None:
        """Take the codes of a frame that was shown at this ``perf_counter`` time."""

    def release(self, now: float, *, last: bool = False) -> list[Block]:
        """The blocks that are ready; with ``last``, all that is left."""


def columns_of(device: Device) -> Columns:
    """What the device says that its columns hold, or else what their labels say. ``pick_channels`` takes it."""
    return getattr(device, "columns", None) or describe(device.labels, fs=device.fs)


def needs_values(columns: Columns) -> bool:
    """Whether some columns pass for EEG only because they have no name."""
    return any(is_unnamed(columns.own_labels[i]) for i in columns.eeg)


def as_recorded(seconds: float) -> float:
    """A date as an .ov file will hold it, so that a replay sees the very same number."""
    return round(seconds * 2**32) / 2**32


def changed(what: str) -> ValueError:
    """The error for a source whose format differs after a lost connection."""
    return ValueError(f"{what} came back with other channels or another rate; restore its settings, or start again")
