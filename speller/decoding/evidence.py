"""A growing trial in, a log-likelihood per option out. The last entry is "nobody is looking"."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from speller.calibration.trials import LabelledTrial, epochs_at
from speller.selection import aged
from stimulations.protocol.showing import Showing


class StreamEvidence:
    """SSVEP, codes and imagery: the decoder scores the whole stretch.

    Parameters
    ----------
    decoder : TrialDecoder
        Fitted, unless it needs no calibration.
    options : int
        How many of its keys are on offer, from the first.
    """

    def __init__(self, decoder: Any, options: int) -> None:
        self._stream = decoder.stream()
        self._scored = 0  # samples
        self._columns = [*range(options), -1]  # a layout may use fewer frequencies than the decoder knows
        self._likelihood = np.zeros(options + 1)

    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""
        if trial.eeg.shape[1] > self._scored:
            chunk = trial.eeg[:, self._scored :]
            self._scored = trial.eeg.shape[1]
            self._likelihood = self._stream.update(chunk, trial.codes)[self._columns]
        return self._likelihood


class FlashEvidence:
    """Each flash adds its log-likelihood ratio to the options that it lit.

    Parameters
    ----------
    decoder : estimator
        Fitted. Its ``decision_function`` gives the log-likelihood ratio of each epoch.
    options : int
    fs : float
        The sampling rate in Hz.
    per_look : int
        Flashes are added so many at a time.
    """

    def __init__(self, decoder: Any, options: int, fs: float, per_look: int = 1) -> None:
        self._decoder, self._fs, self._per_look = decoder, fs, per_look
        self._total = np.zeros(options + 1)
        self._scored = 0  # flashes

    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""
        if trial.onsets is None or trial.groups is None:
            raise ValueError("this trial holds no flashes")
        new = slice(self._scored, len(trial.onsets) - len(trial.onsets) % self._per_look)
        if new.stop > new.start:
            ratios = self._decoder.decision_function(epochs_at(trial.eeg, trial.onsets[new], self._fs))
            self._total[:-1] += ratios @ trial.groups[new]
            self._scored = new.stop
        return self._total.copy()


class Evidence(Protocol):
    """All that is known of the wanted key: what earlier trials carried over, and this trial's own."""

    own: np.ndarray  # (options + 1,) from this trial alone, so far

    def update(self, trials: Mapping[str, LabelledTrial]) -> np.ndarray:
        """(options + 1,), given the trial so far as each family of decoder takes it."""


class PlannedEvidence:
    """A trial of one pattern that was fixed beforehand.

    Parameters
    ----------
    showing : Showing
    decoders : mapping of str to decoder
        Fitted, by family.
    fs : float
        The sampling rate in Hz.
    carried : ndarray, shape (options + 1,)
        The log-likelihood that earlier trials left.
    """

    def __init__(self, showing: Showing, decoders: Mapping[str, Any], fs: float, carried: np.ndarray) -> None:
        self._family, self._carried = showing.pattern.family, carried
        options = len(showing.options)
        self.own = np.zeros_like(carried)
        self._source: FlashEvidence | StreamEvidence
        if showing.pattern.flashes:
            self._source = FlashEvidence(
                decoders["flash"], options, fs, showing.pattern.flashes_per_look(showing.scene)
            )
        else:
            self._source = StreamEvidence(decoders[self._family], options)

    def update(self, trials: Mapping[str, LabelledTrial]) -> np.ndarray:
        """See :meth:`Evidence.update`."""
        self.own = self._source.update(trials[self._family])
        return self._carried + self.own


class AdaptiveEvidence:
    """One likelihood over all keys: from their flashes, and from the flicker of their regions if there is any.

    Such a trial can last long, so what it has gathered ages from look to look (:func:`speller.selection.aged`). The
    parameters are those of :class:`PlannedEvidence`.
    """

    def __init__(self, showing: Showing, decoders: Mapping[str, Any], fs: float, carried: np.ndarray) -> None:
        self._showing, self._fs, self._prior = showing, fs, showing.offer.prior
        self._flashes = FlashEvidence(decoders["flash"], len(showing.options), fs)
        if regions := showing.regions:
            self._flicker = StreamEvidence(decoders[regions.pattern.family], len(regions.options))
        self._likelihood = carried
        self.own = np.zeros_like(carried)
        self._seconds = 0.0

    def update(self, trials: Mapping[str, LabelledTrial]) -> np.ndarray:
        """See :meth:`Evidence.update`."""
        total = self._flashes.update(trials["flash"])
        seconds = trials["flash"].eeg.shape[1] / self._fs
        if regions := self._showing.regions:
            total += self._by_key(self._flicker.update(trials[regions.pattern.family]))
        self._likelihood = aged(self._likelihood, self._prior, seconds - self._seconds) + total - self.own
        self.own, self._seconds = total, seconds
        return self._likelihood

    def _by_key(self, of_regions: np.ndarray) -> np.ndarray:
        regions, idle = of_regions[:-1], of_regions[-1]
        if idle == -np.inf:  # a method with no notion of idle leaves that question to the flashes
            idle = np.logaddexp.reduce(regions) - np.log(len(regions))
        return np.append(regions[self._showing.region_of] - idle, 0.0)
