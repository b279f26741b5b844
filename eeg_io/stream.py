"""What every live source delivers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from stimulations.codes import Field, Marker, split


class Block(NamedTuple):
    """The next samples, (channels, samples) in microvolts, with every marker dated before their end."""

    eeg: np.ndarray
    markers: list[Marker]


class Source(Protocol):
    """A stream of EEG that also dates the keyboard's markers.

    Time is counted in samples delivered, divided by ``fs``. Where samples were lost, or the source
    came back after a failure, a ``Field.GAP`` marker says so and the count goes on. A marker from
    inside a gap splits it in two, so that the order of the markers tells when it came.
    """

    fs: float
    channels: tuple[str, ...]

    def mark(self, codes: Sequence[int], at: float) -> None:
        """Put codes into the stream, in order; ``at`` is their ``time.perf_counter()``. Safe from any thread."""

    def read(self, timeout: float) -> Block | None:
        """The next block, or None if nothing came in time. Raises EOFError once the source has ended for good."""

    def close(self) -> None:
        """Release the device or socket."""


def gaps_in(markers: Iterable[tuple[float, int]]) -> list[tuple[float, int]]:
    """The time of each gap that the markers tell of, and how many samples are missing there (0 if nobody knows)."""
    missing: dict[float, int] = {}
    for time, code in markers:
        if split(code)[0] == Field.GAP:
            missing[time] = missing.get(time, 0) + split(code)[1]
    return list(missing.items())
