"""The one Source that every device becomes."""

import queue
import threading
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager

from eeg_io.live.delivery import BurstMeter, VoltScaler
from eeg_io.live.device import Device, Packet, Timeline, columns_of
from eeg_io.montage import Montage
from eeg_io.stream import Block


class LiveSource(AbstractContextManager["LiveSource"]):
    """A ``Source``, and what the signal check wants to know about it.

    A thread of its own receives, so that arrivals are timed and nothing overflows while the caller is busy.
    """

    def __init__(self, device: Device, montage: Montage, timeline: Timeline) -> None:
        self.fs = device.fs
        self.channels = montage.names
        self.interpolated_samples = 0  # how many of the lost samples the driver made up
        self._montage_notes = montage.notes
        self._device, self._timeline = device, timeline
        self._rows = list(montage.indices)
        self._columns = columns_of(device)
        self._counter_row = self._columns.counter
        self._counter = self._columns.sample_counter()
        self._has_flags = bool(self._columns.flags)
        self._received = 0
        self._scaler, self._bursts = VoltScaler(len(self._rows)), BurstMeter()
        self._told: list[str] = []
        self._blocks: queue.SimpleQueue[Block | Exception] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="EEG source", daemon=True)
        self._thread.start()

    @property
    def notes(self) -> list[str]:
        """What was inferred or left out, for the user to read."""
        unit = ["The stream is in volts, and is scaled to microvolts."] if self._scaler.in_volts else []
        return [*self._montage_notes, *self._device.notes, *unit]

    def new_notes(self) -> list[str]:
        """The notes that no earlier call gave. Some are known only once samples have come."""
        new = [note for note in self.notes if note not in self._told]
        self._told += new
        return new

    @property
    def burst_seconds(self) -> float:
        """The time from one burst of samples to the next; 0 while they arrive steadily."""
        return self._bursts.seconds

    @property
    def measured_fs(self) -> float | None:
        """Samples a second by this computer's clock; None for the first three or four seconds."""
        return None if self._shortfall() else self._timeline.clock.measured_fs

    @property
    def lost_samples(self) -> int:
        """How many are known to have gone missing so far, whether or not the driver made up others for them."""
        return self._timeline.lost_samples + self.interpolated_samples + self._shortfall()

    def mark(self, codes: Sequence[int], at: float) -> None:
        with self._lock:  # a date from some other clock's future would hold up every later marker
            self._timeline.mark([int(code) for code in codes], min(at, time.perf_counter() + 1.0))

    def read(self, timeout: float) -> Block | None:
        try:
            item = self._blocks.get(timeout=max(timeout, 0.0))
        except queue.Empty:
            return None
        if isinstance(item, Exception):
            self._blocks.put(item)  # the end stays the end
            raise item
        return item

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self) -> None:
        ending: Exception = EOFError("the EEG source was closed")
        try:
            while not self._closing.is_set():
                self._pass_on(self._device.receive())
        except Exception as error:  # it belongs to whoever reads
            ending = error
        try:
            self._pass_on(None, last=True)
        finally:
            self._blocks.put(ending)
            with self._lock:
                self._device.close()

    def _pass_on(self, packet: Packet | None, *, last: bool = False) -> None:
        with self._lock:
            now = time.perf_counter()
            if packet is not None:
                self._bursts.arrived(now)
                for scaled in self._scaler.scaled(self._chosen(packet)):
                    self._timeline.feed(scaled, now)
            for block in self._timeline.release(now, last=last):
                self._blocks.put(block)

    def _chosen(self, packet: Packet) -> Packet:
        if packet.restarted:
            self._counter = self._columns.sample_counter()
        self._received += packet.values.shape[1]
        if self._has_flags:
            self.interpolated_samples += int(self._columns.interpolated(packet.values).sum())
        counted = {} if self._counter_row is None else self._counter.jumps(packet.values[self._counter_row])
        return packet._replace(values=packet.values[self._rows], jumps={**counted, **packet.jumps})

    def _shortfall(self) -> int:
        """A known device that has no counter, and seems to run slow, is losing samples one by one."""
        measured = self._timeline.clock.measured_fs
        if measured is None or self._counter_row is not None:
            return 0
        return self._columns.device.shortfall(self.fs, measured, self._received)
