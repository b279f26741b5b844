"""Lost packets of the boards that number their packets in one byte, and do not say how many samples each holds."""

from collections import deque
from collections.abc import Iterable

import numpy as np

PERIOD = 256


class PacketCounter:
    """Follows the number of each sample's packet, of which only the lowest byte counts.

    A Muse S Athena numbers its blocks of EEG, which hold two or four samples. A Mentalab Explore numbers its packets
    of EEG, of motion and of temperature in one sequence, so a skipped number is a loss only if no other packet had it.
    """

    def __init__(self) -> None:
        self._last: int | None = None
        self._run = self._samples = 0  # so far in this packet, and the most in any
        self._others = deque[int](maxlen=PERIOD // 2)
        self._own_packets = self._all_packets = 1

    def jumps(self, numbers: np.ndarray, others: Iterable[float] = ()) -> dict[int, int]:
        """Each of the (samples,) that follows a lost packet, and how many samples are missing before it.

        ``others`` has the numbers of the other kinds of packet that have arrived since the last call.
        """
        self._others.extend(round(number) % PERIOD for number in others)
        found = {}
        for at, number in enumerate((numbers.astype(np.int64) % PERIOD).tolist()):
            if self._last is not None and number != self._last:
                self._samples, self._run = max(self._samples, self._run), 0
                if lost := self._lost_between(self._last, number):
                    found[at] = lost * self._samples
            self._last = number
            self._run += 1
        return found

    def _lost_between(self, last: int, number: int) -> int:
        """A number that nobody had may be another kind's too, so the usual mix of kinds says how many held EEG."""
        step = (number - last) % PERIOD
        seen = [each for each in self._others if 0 < (each - last) % PERIOD < step]
        for each in seen:
            self._others.remove(each)
        lost = min(step - 1 - len(seen), round(step * self._own_packets / self._all_packets) - 1)
        if step - 1 == len(seen):
            self._own_packets += 1
            self._all_packets += step
        return max(lost, 0)
