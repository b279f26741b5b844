"""What every live source delivers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from stimulations.codes import VALUE_BITS, Field, Marker, split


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


def gap_code(missing: float) -> int:
    """The marker which says that so many samples are missing."""
    return Field.GAP.code(min(round(missing), (1 << VALUE_BITS) - 1))


def with_gaps(markers: list[Marker], jumps: Mapping[int, int], fs: float, start: int = 0) -> list[Marker]:
    """The markers, with one for each gap that they do not tell of yet.

    ``jumps`` has each sample that follows a gap, counted from the sample ``start``, and how many are missing.
    """
    marked = {round(time * fs) - start for time, _ in gaps_in(markers)}
    gaps = [Marker((start + at) / fs, gap_code(missing)) for at, missing in jumps.items() if at not in marked]
    return sorted(gaps + markers, key=lambda marker: marker.time) if gaps else markers
