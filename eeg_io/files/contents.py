"""What a format's reader finds, before the channels, the rate, the gaps and the unit are settled."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eeg_io.devices import Columns


@dataclass
class Contents:
    """What a reader found in a file, before the EEG is told from the other columns."""

    labels: Sequence[str]  # of every column, EEG or not
    values: Sequence[np.ndarray] | np.ndarray  # (columns, samples); voltages in microvolts
    fs: float | None  # as the file states it
    notes: list[str] = field(default_factory=list)
    says: str = ""  # what the file says of its device, as ``describe`` takes it
    columns: Columns | None = None  # where the reader had to know them already
    not_eeg: set[int] = field(default_factory=set)  # by the file's own word, which counts for more than a name
    trigger: int | None = None  # likewise
    unreadable: dict[int, ValueError] = field(default_factory=dict)  # raised if that column is chosen
    clock: np.ndarray | None = None  # the file's own time of each sample, in seconds
    timed_by_columns: bool = False  # there is no ``clock``, unless a column holds one
    measured: bool = False  # the times were read from a real clock, not computed from the rate
    dated: list[tuple[float, int | str]] = field(default_factory=list)  # events by their time on ``clock``
    placed: list[tuple[float, int | str]] = field(default_factory=list)  # events by their sample
    losses: list[int] = field(default_factory=list)  # samples that the file itself says follow lost ones
    breaks: list[int] = field(default_factory=list)  # samples that follow a cut or a pause, where nothing was lost
    epochs: np.ndarray | None = None  # each sample's epoch; between two epochs, a jump of the clock is a break
    exact: bool = False  # one of our sessions: nothing may be guessed

    @property
    def samples(self) -> int:
        return len(self.values[0])


def cut_short(samples: int) -> str:
    """The note for a file that ends in the middle of a sample or a record."""
    return f"The file is cut short; its {samples} whole samples were read."
