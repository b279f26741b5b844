"""Pairs signal chunks with their stimulations, which OpenViBE delivers in separate calls and in either order."""

from collections import deque
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from eeg_io.stream import Block
from stimulations.codes import Field, Marker

# Some sources send stimulation chunks only when they have something to say, so EEG waits no longer than this.
MARKER_WAIT_SECONDS = 0.25


class Inputs:
    """Reads the first Signal input and every Stimulations input of an ``OVBox``.

    Parameters
    ----------
    ov : namespace
        OpenViBE's classes of chunks.
    host : OVBox
        The box whose queues and clock are read.

    Attributes
    ----------
    signal : OVBuffer or None
        The queue of the Signal input.
    header : OVSignalHeader or None
        The signal's rate, shape and channel names, once they have arrived.
    last_arrival : float
        The player's time at the latest signal chunk, in seconds.
    taken_until : float
        The scenario time at the end of the latest block that was taken.
    """

    def __init__(self, ov: SimpleNamespace, host: Any) -> None:
        self._ov, self._host = ov, host
        self.signal = next((queue for queue in host.input if queue.type() == "Signal"), None)
        self.header: Any = None
        self.last_arrival = self.taken_until = 0.0
        self._waiting: deque[tuple[float, Any]] = deque()
        self._stimulations: list[Any] = []
        self._known_until: dict[int, float] = {}
        self._origin: float | None = None
        self._samples = 0
        self._signal_ended = False

    @property
    def ended(self) -> bool:
        """Whether the signal's End chunk has come, and the last stimulations have had a tick to arrive."""
        all_known = all(time == np.inf for time in self._known_until.values())
        return self._signal_ended and (all_known or self._host.getCurrentTime() > self.last_arrival)

    def drain(self) -> None:
        """Empty every queue. Only ``pop`` gives the oldest chunk first."""
        for index, queue in enumerate(self._host.input):
            while len(queue):
                chunk = queue.pop()
                if queue is self.signal:
                    self._take_signal(chunk)
                elif queue.type() == "Stimulations":
                    self._take_stimulations(index, chunk)

    def blocks(self, everything: bool = False) -> Iterator[Block]:
        """Take the signal chunks whose markers are all known by now, or with ``everything`` all that wait.

        Yields
        ------
        eeg : ndarray, shape (channels, samples)
            With every channel of the input.
        markers : list of (time, code)
            In seconds from the first sample. A jump in the chunks' times becomes a GAP marker.
        """
        while self._waiting and (everything or self._is_complete(*self._waiting[0])):
            yield self._block(self._waiting.popleft()[1])

    def markers(self, before: float = np.inf) -> list[Marker]:
        """Take the stimulations dated before this scenario time, in order and in seconds from the first sample."""
        due = [stimulation for stimulation in self._stimulations if stimulation.date < before]
        self._stimulations = [stimulation for stimulation in self._stimulations if stimulation.date >= before]
        due.sort(key=lambda stimulation: stimulation.date)
        return [Marker(each.date - (self._origin or 0.0), int(each.identifier)) for each in due]

    def _take_signal(self, chunk: Any) -> None:
        self.last_arrival = self._host.getCurrentTime()
        if isinstance(chunk, self._ov.OVSignalHeader):
            self.header = chunk
        elif isinstance(chunk, self._ov.OVSignalBuffer):
            self._waiting.append((self.last_arrival, chunk))
        else:
            self._signal_ended = True

    def _take_stimulations(self, index: int, chunk: Any) -> None:
        self._known_until[index] = np.inf if isinstance(chunk, self._ov.OVStimulationEnd) else chunk.endTime
        if isinstance(chunk, self._ov.OVStimulationSet):
            self._stimulations += chunk

    def _is_complete(self, arrived: float, chunk: Any) -> bool:
        waited = self._host.getCurrentTime() - arrived
        if not self._known_until:  # nothing is connected, unless its header comes later in this very tick
            return waited > 0
        return min(self._known_until.values()) >= chunk.endTime - 1e-6 or waited > MARKER_WAIT_SECONDS

    def _block(self, chunk: Any) -> Block:
        fs = self.header.samplingRate
        eeg = np.array(chunk, dtype=float).reshape(self.header.dimensionSizes)
        elapsed = self._samples / fs
        if self._origin is None:
            self._origin = chunk.startTime
        missing = round((chunk.startTime - self._origin - elapsed) * fs)
        gap = []
        if missing > 1:
            self._origin = chunk.startTime - elapsed
            count = missing if missing < 1 << 24 else 0  # a code holds 24 bits, and 0 stands for unknown
            gap = [Marker(elapsed, Field.GAP.code(count))]
        elif missing < -1:
            raise ValueError("The signal's chunks overlap; connect this box to the continuous signal, not to epochs")
        self._samples += eeg.shape[1]
        self.taken_until = chunk.endTime
        return Block(eeg, gap + self.markers(before=chunk.endTime))
