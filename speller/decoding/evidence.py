"""A growing trial in, a log-likelihood per option out. The last entry is "nobody is looking"."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from speller.calibration.trials import IDLE, LabelledTrial, epochs_at
from speller.decoding.trial_data import TrialData
from speller.selection import aged


class Evidence(Protocol):
    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""


class StreamEvidence:
    """SSVEP, codes and imagery: the decoder scores the whole stretch."""

    def __init__(self, decoder: Any, options: int) -> None:
        self._stream, self._scored = decoder.stream(), 0
        self._columns = [*range(options), -1]  # a layout may use fewer frequencies than the decoder knows
        self._likelihood = np.zeros(options + 1)

    def update(self, trial: LabelledTrial) -> np.ndarray:
        if trial.eeg.shape[1] > self._scored:
            chunk, self._scored = trial.eeg[:, self._scored :], trial.eeg.shape[1]
            self._likelihood = self._stream.update(chunk, trial.codes)[self._columns]
        return self._likelihood


class FlashEvidence:
    """Each flash adds its log-likelihood ratio to the options that it lit, ``per_look`` flashes at a time."""

    def __init__(self, decoder: Any, options: int, fs: float, per_look: int = 1) -> None:
        self._decoder, self._fs, self._per_look = decoder, fs, per_look
        self._total, self._scored = np.zeros(options + 1), 0

    def update(self, trial: LabelledTrial) -> np.ndarray:
        if trial.onsets is None or trial.groups is None:
            raise ValueError("this trial holds no flashes")
        new = slice(self._scored, len(trial.onsets) - len(trial.onsets) % self._per_look)
        if new.stop > new.start:
            ratios = self._decoder.decision_function(epochs_at(trial.eeg, trial.onsets[new], self._fs))
            self._total[:-1] += ratios @ trial.groups[new]
            self._scored = new.stop
        return self._total.copy()


class AdaptiveEvidence:
    """One likelihood over all keys: from their flashes, and from the flicker of their regions if there is any.

    Such a trial can last long, so what it has gathered ages from look to look.
    """

    def __init__(self, data: TrialData, decoders: Mapping[str, Any], carried: np.ndarray) -> None:
        self._data, showing = data, data.showing
        self._flashes = FlashEvidence(decoders["flash"], len(showing.options), data.fs)
        self._flicker = None
        if regions := showing.regions:
            self._flicker = StreamEvidence(decoders[regions.pattern.family], len(regions.options))
        self._prior = showing.trial.prior
        self._likelihood, self._total, self._seconds = carried, np.zeros_like(carried), 0.0

    def update(self, trial: LabelledTrial) -> np.ndarray:
        total = self._flashes.update(trial)
        if self._flicker:
            total += self._by_key(self._flicker.update(self._data.of_regions(IDLE)))
        news, elapsed = total - self._total, self._data.seconds - self._seconds
        self._likelihood = aged(self._likelihood, self._prior, elapsed) + news
        self._total, self._seconds = total, self._data.seconds
        return self._likelihood

    def _by_key(self, of_regions: np.ndarray) -> np.ndarray:
        regions, idle = of_regions[:-1], of_regions[-1]
        if idle == -np.inf:  # a method with no notion of idle leaves that question to the flashes
            idle = np.logaddexp.reduce(regions) - np.log(len(regions))
        return np.append(regions[self._data.showing.region_of] - idle, 0.0)


class _Continued:
    """A trial's own evidence, on top of what the trials before it left."""

    def __init__(self, own: Evidence, carried: np.ndarray) -> None:
        self._own, self._carried = own, carried

    def update(self, trial: LabelledTrial) -> np.ndarray:
        return self._carried + self._own.update(trial)


def start_evidence(data: TrialData, decoders: Mapping[str, Any], carried: np.ndarray) -> Evidence:
    """Begin a trial. ``carried`` is the (options + 1,) log-likelihood that it starts from."""
    showing = data.showing
    if showing.pattern.adaptive:
        return AdaptiveEvidence(data, decoders, carried)
    decoder, options = decoders[showing.pattern.family], len(showing.options)
    if showing.pattern.family != "flash":
        return _Continued(StreamEvidence(decoder, options), carried)
    per_look = showing.pattern.flashes_per_look(showing.scene)
    return _Continued(FlashEvidence(decoder, options, data.fs, per_look), carried)
