"""The simulated person as a live source."""

import threading
import time
from collections.abc import Sequence

from eeg_io.simulated.link import LossyLink
from eeg_io.simulated.person import SimulatedPerson
from eeg_io.stream import Block

BLOCK_SECONDS = 1 / 32
HOLD_BACK = 0.02  # seconds, so that a marker still on its way is not dated late


class SimulatedSource:
    """Delivers the EEG of ``person`` over ``link`` in real time, counted from the moment that it is made."""

    def __init__(self, person: SimulatedPerson, link: LossyLink | None = None) -> None:
        self.fs, self.channels = float(person.fs), person.channels
        self.block_samples = round(BLOCK_SECONDS * person.fs)
        self._person, self._lock = person, threading.Lock()
        self._link = link or LossyLink(person.fs)
        self._start = time.perf_counter()

    def mark(self, codes: Sequence[int], at: float) -> None:
        """The keyboard sent these codes when ``time.perf_counter()`` was ``at``."""
        with self._lock:
            self._person.see(codes, at - self._start)

    def read(self, timeout: float) -> Block | None:
        """The next 1/32 s once it is due; None if that takes more than ``timeout`` seconds."""
        due = self._start + (self._person.samples + self.block_samples) / self.fs + HOLD_BACK
        wait = due - time.perf_counter()
        if wait > 0:
            time.sleep(min(wait, timeout))
        if wait > timeout:
            return None
        with self._lock:
            return self._link(self._person.read(self.block_samples))

    def close(self) -> None:
        """There is nothing to release."""
