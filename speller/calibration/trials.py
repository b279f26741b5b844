"""Labelled trials, in one shape whether they come from our keyboard or from OpenViBE's demos."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

EPOCH_SECONDS = 0.75  # of EEG after each flash
IDLE = -1  # the label of a trial in which nobody looked
REFRESH_TOLERANCE = 0.02  # a measured rate differs by this share from one day to the next


@dataclass(frozen=True, eq=False)
class LabelledTrial:
    """One trial, and the option that was looked at.

    Parameters
    ----------
    eeg : ndarray, shape (n_channels, n_samples)
        From the trial's onset, high-passed, in microvolts.
    label : int
        The index of the option, or ``IDLE``.
    codes : ndarray, shape (n_options, n_frames), optional
        For code modulation: the bits as they were really shown.
    onsets : ndarray of int, shape (n_flashes,), optional
        For flashes: where each begins, in samples.
    groups : ndarray of bool, shape (n_flashes, n_options), optional
        For flashes: which options each one lit.
    frame_rate : float, optional
        Of ``codes`` or ``light`` in Hz, where it need not be the decoder's.
    from_calibration : bool
        False for a trial from typing or a top-up, which is dropped when newer ones need the room.
    light : ndarray, shape (n_options, n_frames), optional
        For flicker under flashes: the brightness that reached the eye. The label's row is that of the key itself, and
        each other row that of some key in another region.
    arrival : float
        Seconds into the trial at which the gaze was on the key.
    under_flicker : bool
        For flashes: whether the keys flickered under them.
    """

    eeg: np.ndarray
    label: int
    codes: np.ndarray | None = None
    onsets: np.ndarray | None = None
    groups: np.ndarray | None = None
    frame_rate: float | None = None
    from_calibration: bool = True
    light: np.ndarray | None = None
    arrival: float = 0.0
    under_flicker: bool = False

    def flashes(self, fs: float) -> tuple[np.ndarray, np.ndarray]:
        """The epochs (n_flashes, n_channels, n_samples) at ``fs`` Hz, and (n_flashes,) with 1 for a target flash."""
        if self.onsets is None or self.groups is None:
            raise ValueError("this trial holds no flashes")
        targets = self.groups[:, self.label] & (self.label != IDLE)
        return epochs_at(self.eeg, self.onsets, fs), targets.astype(int)

    def since(self, arrival: float, fs: float) -> "LabelledTrial":
        """The trial if the gaze came to its key only after so many seconds. The flashes until then are left out."""
        if self.onsets is None or self.groups is None:
            return replace(self, arrival=arrival)
        seen = self.onsets >= arrival * fs
        return replace(self, onsets=self.onsets[seen], groups=self.groups[seen])

    def shifted(self, samples: int) -> "LabelledTrial":
        """The trial as if cut that much later. The few samples that were never kept are mirrored in."""
        margin = abs(samples)
        padded = np.pad(self.eeg, ((0, 0), (margin, margin)), "reflect")
        start = margin + samples
        return replace(self, eeg=padded[:, start : start + self.eeg.shape[1]])


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The trials for one family of decoder.

    Parameters
    ----------
    family : {"ssvep", "flash", "code", "imagery"}
        The kind of response that they hold.
    decoder_args : dict
        The arguments of the decoder's constructor: ``fs`` in Hz, ``channels``, and the pattern's ``facts``.
    trials : list of LabelledTrial
        In the order of their recording.
    self_taught : bool
        Whether the decoder's own selections labelled them, so that it goes on teaching itself.
    """

    family: str
    decoder_args: dict[str, Any]
    trials: list[LabelledTrial] = field(default_factory=list)
    self_taught: bool = False

    @property
    def seconds(self) -> float:
        """How much EEG the trials hold together."""
        return sum(trial.eeg.shape[1] for trial in self.trials) / self.decoder_args["fs"]

    @property
    def examples(self) -> list[LabelledTrial]:
        """The name of ``trials`` in the box scripts of the first release."""
        return self.trials


def epoch_samples(fs: float) -> int:
    """The length of a flash's epoch, in samples at ``fs`` Hz."""
    return round(EPOCH_SECONDS * fs)


def epochs_at(eeg: np.ndarray, onsets: np.ndarray, fs: float) -> np.ndarray:
    """Cut (n_channels, n_samples) at ``onsets``, in samples, into (n_flashes, n_channels, n_epoch_samples)."""
    samples = onsets[:, None] + np.arange(epoch_samples(fs))
    return eeg[:, samples].transpose(1, 0, 2)
