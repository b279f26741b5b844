"""Labelled trials, in one shape whether they come from our keyboard or from OpenViBE's demos."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

EPOCH_SECONDS = 0.75  # of EEG after each flash
IDLE = -1
REFRESH_TOLERANCE = 0.02  # a measured rate differs by this share from one day to the next


@dataclass(frozen=True, eq=False)
class LabelledTrial:
    """One trial, and the option that was looked at."""

    eeg: np.ndarray  # (channels, samples) from the onset, high-passed
    label: int
    codes: np.ndarray | None = None  # (options, frames) as really shown
    onsets: np.ndarray | None = None  # (flashes,) in samples
    groups: np.ndarray | None = None  # (flashes, options): who was lit
    frame_rate: float | None = None  # of ``codes``, where it need not be the decoder's
    from_calibration: bool = True  # otherwise from typing or a top-up, and dropped when newer ones need the room

    def flashes(self, fs: float) -> tuple[np.ndarray, np.ndarray]:
        """Each flash's epoch, and 1 where it lit the target."""
        if self.onsets is None or self.groups is None:
            raise ValueError("this trial holds no flashes")
        targets = self.groups[:, self.label] & (self.label != IDLE)
        return epochs_at(self.eeg, self.onsets, fs), targets.astype(int)

    def shifted(self, samples: int) -> "LabelledTrial":
        """The trial as if cut that much later. The few samples that were never kept are mirrored in."""
        padded = np.pad(self.eeg, ((0, 0), (abs(samples),) * 2), "reflect")
        return replace(self, eeg=padded[:, abs(samples) + samples :][:, : self.eeg.shape[1]])


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The trials for one family of decoder, with the arguments of its constructor."""

    family: str
    decoder_args: dict[str, Any]
    trials: list[LabelledTrial] = field(default_factory=list)
    self_taught: bool = False  # labelled by the decoder's own selections, so it goes on teaching itself
    first_release: bool = False  # fit it as the first release did, so that its recordings replay to the same decisions

    @property
    def seconds(self) -> float:
        return sum(trial.eeg.shape[1] for trial in self.trials) / self.decoder_args["fs"]

    @property
    def examples(self) -> list[LabelledTrial]:
        """The name of ``trials`` in the box scripts of the first release."""
        return self.trials


def epoch_samples(fs: float) -> int:
    """The length of a flash's epoch."""
    return round(EPOCH_SECONDS * fs)


def epochs_at(eeg: np.ndarray, onsets: np.ndarray, fs: float) -> np.ndarray:
    """(flashes, channels, samples)."""
    return eeg[:, onsets[:, None] + np.arange(epoch_samples(fs))].transpose(1, 0, 2)
