"""A growing trial in, a log-likelihood per option out. The last entry is "nobody is looking"."""

from typing import Any, Protocol

import numpy as np

from speller.calibration.trials import LabelledTrial, epochs_at


class Evidence(Protocol):
    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""


class StreamEvidence:
    """SSVEP, codes and imagery: the decoder scores the whole stretch."""

    def __init__(self, decoder: Any, options: int) -> None:
        self._stream, self._heard = decoder.stream(), 0
        self._columns = [*range(options), -1]  # a layout may use fewer frequencies than the decoder knows

    def update(self, trial: LabelledTrial) -> np.ndarray:
        chunk, self._heard = trial.eeg[:, self._heard :], trial.eeg.shape[1]
        return self._stream.update(chunk, trial.codes)[self._columns]


class FlashEvidence:
    """Each flash adds its log-likelihood ratio to the options that it lit, ``per_look`` flashes at a time."""

    def __init__(self, decoder: Any, options: int, fs: float, per_look: int = 1) -> None:
        self._decoder, self._fs, self._per_look = decoder, fs, per_look
        self._total, self._heard = np.zeros(options + 1), 0

    def update(self, trial: LabelledTrial) -> np.ndarray:
        if trial.onsets is None or trial.groups is None:
            raise ValueError("this trial holds no flashes")
        new = slice(self._heard, len(trial.onsets) - len(trial.onsets) % self._per_look)
        if new.stop > new.start:
            ratios = self._decoder.decision_function(epochs_at(trial.eeg, trial.onsets[new], self._fs))
            self._total[:-1] += ratios @ trial.groups[new]
            self._heard = new.stop
        return self._total.copy()


def start_evidence(family: str, decoder: Any, options: int, fs: float, per_look: int = 1) -> Evidence:
    """Begin a trial."""
    return FlashEvidence(decoder, options, fs, per_look) if family == "flash" else StreamEvidence(decoder, options)
