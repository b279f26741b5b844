"""Imagined movement of the left or the right hand."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from classifiers.base import Shown, Trials, check_rate, pick_channels
from classifiers.discriminant import tuned_discriminant
from classifiers.imagery.rest import RestModel
from classifiers.scored import Example, ScoredClassifier
from classifiers.signals import spectra

CHANNELS = ("C3", "C4", "CP3", "CP4")
BAND = (8.0, 30.0)  # the mu and beta rhythms
SECONDS = 4.0


def check_channels(channels: Sequence[str]) -> list[int]:
    """The rows of C3, C4, CP3 and CP4, or a ValueError that names those missing. Needs no EEG."""
    return pick_channels(CHANNELS, channels, "imagined movement")


class ImageryRDA(ScoredClassifier):
    """Regularised discriminant analysis of the power spectra of C3 - C4 and CP3 - CP4, for the classes 0 and 1.

    The features are the log power from 8 to 30 Hz, by Welch's method, in the last 4 s of a trial (channels, samples);
    from 1 s on, a shorter trial gives what it has. Without ``channels``, the rows must be C3, C4, CP3 and CP4.

    Those ``pairs`` are the lecture's, "across" the head. Their power falls whichever side's rhythm is calmed, so they
    work only as far as a person's hemispheres differ. "sides" takes C3 - CP3 and C4 - CP4, which hear one side each.

    The lecture has no class for rest. With ``rest``, :class:`classifiers.imagery.rest.RestModel` adds one.

    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials".
    """

    def __init__(
        self, fs: float, channels: Sequence[str] | None = None, *, pairs: str = "across", rest: bool = False
    ) -> None:
        self.fs = fs
        self.channels = channels
        self.pairs = pairs
        self.rest = rest

    @property
    def classes_(self) -> np.ndarray:
        return np.arange(2)

    def _check(self) -> None:
        check_rate("fs", self.fs)
        if self.pairs not in ("across", "sides"):
            raise ValueError(f"pairs must be 'across' or 'sides', got {self.pairs!r}")

    def _shortest(self) -> int:
        return round(self.fs)

    def _learn(self, examples: list[Example]) -> None:
        names, count = CHANNELS if self.channels is None else self.channels, len(examples[0][0])
        self.picks_ = check_channels(names)
        if len(names) != count:
            raise ValueError(f"the EEG has {count} channels; name each in channels=, with {', '.join(CHANNELS)}")
        labels = np.array([label for _, label, _ in examples])
        if np.bincount(labels, minlength=2).min() < 2:
            raise self._too_little("each hand at least three times")
        self.discriminant_ = tuned_discriminant(np.array([self._features(trial) for trial, _, _ in examples]), labels)
        if self.rest:
            self.rest_ = RestModel([self._sides(trial) for trial, _, _ in examples], labels, self.fs)

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, 3): the two hands, and rest."""
        likelihood = super().log_likelihood(X, codes)
        if self.rest:
            either_hand = np.logaddexp(likelihood[:, 0], likelihood[:, 1]) - np.log(2)
            likelihood[:, 2] = either_hand + [self.rest_.log_ratio(self._sides(np.asarray(trial))) for trial in X]
        return likelihood

    def _sides(self, trial: np.ndarray) -> np.ndarray:
        c3, c4, cp3, cp4 = trial[self.picks_, -round(SECONDS * self.fs) :]
        return np.array([c3 - cp3, c4 - cp4])

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        return np.array([0.0, self.discriminant_.log_ratio(self._features(trial)[None])[0]])

    def _features(self, trial: np.ndarray) -> np.ndarray:
        c3, c4, cp3, cp4 = trial[self.picks_, -round(SECONDS * self.fs) :]
        bipolar = [c3 - c4, cp3 - cp4] if self.pairs == "across" else [c3 - cp3, c4 - cp4]
        return np.log((spectra(np.array(bipolar), self.fs, *BAND) ** 2).mean(axis=0) + 1e-12)
