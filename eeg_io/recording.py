"""A whole recording in memory, whatever file it came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from eeg_io.stream import Block, with_gaps
from stimulations.codes import Marker

if TYPE_CHECKING:
    import mne


@dataclass(frozen=True, eq=False)
class Recording:
    """EEG and its markers. Times are seconds from the first sample, counted in samples that are present.

    Attributes
    ----------
    eeg : array of shape (channels, samples)
        In microvolts, unfiltered.
    fs : float
        The sampling rate in Hz.
    channels : tuple of str
        The name of each row of ``eeg``.
    markers : list of (time, code)
        In time order, and in the file's order among equal times.
    gaps : list of float
        The times at which the signal jumps. The speller bridges a short gap whose length a marker gives.
    notes : list of str
        What was inferred, corrected or left out.
    labels : dict
        The text of markers that were not numbers, by their code.
    measured_fs : float or None
        The rate by the file's own timestamps, where it has real ones.
    lost_samples : int
        By the file's counter, timestamps, flags or gap markers.
    interpolated_samples : int
        Those of the lost samples that the driver made up, and that ``eeg`` holds.
    no_contact : tuple of str
        The channels that the headset itself reports as off the skin.
    breaks : list of float
        Those of the ``gaps`` at which nothing was lost: the recording was paused there, or cut into epochs.
    """

    eeg: np.ndarray
    fs: float
    channels: tuple[str, ...]
    markers: list[Marker] = field(default_factory=list)
    gaps: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    measured_fs: float | None = None
    lost_samples: int = 0
    interpolated_samples: int = 0
    no_contact: tuple[str, ...] = ()
    breaks: list[float] = field(default_factory=list)

    def blocks(self, samples: int) -> Iterator[Block]:
        """The recording as a source would deliver it, with a ``Field.GAP`` marker at each gap.

        The last block may be short, and carries any markers dated past the end.
        """
        if samples < 1:
            raise ValueError(f"samples must be at least 1, got {samples}")
        gaps = {round(time * self.fs): 0 for time in self.gaps}
        markers = sorted(with_gaps(self.markers, gaps, self.fs), key=lambda marker: marker.time)
        starts = np.arange(0, self.eeg.shape[1], samples)
        cuts = [0, *np.searchsorted([marker.time for marker in markers], starts[1:] / self.fs), len(markers)]
        for number, start in enumerate(starts):
            yield Block(self.eeg[:, start : start + samples], markers[cuts[number] : cuts[number + 1]])

    def to_mne(self, *, named: bool = False) -> "mne.io.RawArray":
        """An MNE ``Raw`` in volts, with the standard montage, markers as annotations and ``BAD_gap`` at each gap.

        With ``named``, a session of vepkey's keyboard has events such as ``flash/target`` in place of its codes.
        """
        from eeg_io.annotations import as_raw, coded_events, named_events

        return as_raw(self, named_events(self) if named else coded_events(self))
