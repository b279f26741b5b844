"""Imagined movement of the left or the right hand, and rest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import logsumexp
from scipy.stats import multivariate_t

from classifiers.base import Shown, Trials, check_rate
from classifiers.discriminant import tuned_discriminant
from classifiers.scored import Example, ScoredClassifier
from classifiers.signals import spectra

CHANNELS = ("C3", "C4", "CP3", "CP4")  # the lecture's
BAND = (8.0, 30.0)  # the mu and beta rhythms; a choice
SECONDS = 4.0  # the lecture's window


def check_channels(channels: Sequence[str]) -> list[int]:
    """The rows of C3, C4, CP3 and CP4, or a ValueError that names those missing. Needs no EEG."""
    names = [name.strip().upper() for name in channels]
    if missing := [name for name in CHANNELS if name not in names]:
        raise ValueError(
            f"imagined movement needs the channels {', '.join(CHANNELS)}, and this headset lacks {', '.join(missing)}; "
            "use a headset that has them, or another method"
        )
    return [names.index(name) for name in CHANNELS]


class ImageryRDA(ScoredClassifier):
    """Regularised discriminant analysis of the power spectra of C3 - C4 and CP3 - CP4, for the classes 0 and 1.

    The features ``x`` are the log power from 8 to 30 Hz, by Welch's method, in the last 4 s of a trial; from 1 s on, a
    shorter trial gives what it has. The score is ``log p(1 | x) - log p(0 | x)`` under
    :class:`classifiers.discriminant.Discriminant`.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : sequence of str, optional
        The names of the rows of a trial. Without them, the rows must be C3, C4, CP3 and CP4.
    pairs : {"across", "sides"}
        The lecture's pairs lie across the head. Their power falls whichever side's rhythm desynchronises, so
        they work only as far as a person's hemispheres differ. "sides" takes C3 - CP3 and C4 - CP4, which
        record one side each.
    rest : bool
        Whether :class:`RestModel` adds a class for rest, which the lecture lacks.

    Attributes
    ----------
    picks_ : list of int
        The rows of C3, C4, CP3 and CP4.
    discriminant_ : Discriminant
    rest_ : RestModel
        Only with ``rest``.

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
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
        """The two hands."""
        return np.arange(2)

    def _check(self) -> None:
        check_rate("fs", self.fs)
        if self.pairs not in ("across", "sides"):
            raise ValueError(f"pairs must be 'across' or 'sides', got {self.pairs!r}")

    def _shortest(self) -> int:
        return round(self.fs)

    def _learn(self, examples: list[Example]) -> None:
        names = CHANNELS if self.channels is None else self.channels
        count = len(examples[0][0])
        self.picks_ = check_channels(names)
        if len(names) != count:
            raise ValueError(f"the EEG has {count} channels; name each in channels=, with {', '.join(CHANNELS)}")
        labels = np.array([label for _, label, _ in examples])
        if np.bincount(labels, minlength=2).min() < 2:
            raise self._too_little("each hand at least three times")
        features = np.array([self._features(trial) for trial, _, _ in examples])
        self.discriminant_ = tuned_discriminant(features, labels)
        if self.rest:
            self.rest_ = RestModel([self._bipolar(trial) for trial, _, _ in examples], labels, self.fs)

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, 3): the two hands, and rest."""
        likelihood = super().log_likelihood(X, codes)
        if self.rest:
            either_hand = np.logaddexp(likelihood[:, 0], likelihood[:, 1]) - np.log(2)
            likelihood[:, 2] = either_hand + [self.rest_.log_ratio(self._bipolar(np.asarray(trial))) for trial in X]
        return likelihood

    def _bipolar(self, trial: np.ndarray, pairs: str = "sides") -> np.ndarray:
        c3, c4, cp3, cp4 = trial[self.picks_, -round(SECONDS * self.fs) :]
        return np.array([c3 - cp3, c4 - cp4] if pairs == "sides" else [c3 - c4, cp3 - cp4])

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        (log_ratio,) = self.discriminant_.log_ratio(self._features(trial)[None])
        return np.array([0.0, log_ratio])

    def _features(self, trial: np.ndarray) -> np.ndarray:
        amplitudes = spectra(self._bipolar(trial, self.pairs), self.fs, *BAND)
        return np.log((amplitudes**2).mean(axis=0) + 1e-12)


# --- Rest ---

# Choices, tried on simulated people only: no real set has imagined movement.
REST_BANDS = ((8.0, 13.0), (14.0, 30.0))  # Hz
OTHER_NOISE, WIDER = 0.2, 4.0  # the chance that rest looks unlike the calibration, and its spread then


class RestModel:
    """Whether a movement is being imagined at all.

    Imagining one hand lowers the mu and beta rhythms over the other side of the head, and leaves its own side nearly
    as it is at rest. So each side's power at rest is the higher of its two class means, and no trials of rest are
    needed. The log power in each band over each side has a Student's t distribution, for either hand and for rest.

    Parameters
    ----------
    trials : list of ndarray, shape (2, samples)
        Microvolts over the left and the right motor cortex.
    labels : ndarray, shape (trials,)
        The hand, 0 or 1.
    fs : float
        The sampling rate in Hz.
    """

    def __init__(self, trials: list[np.ndarray], labels: np.ndarray, fs: float) -> None:
        self._fs = fs
        features = np.array([self._features(trial) for trial in trials])
        hands = np.array([features[labels == hand].mean(axis=0) for hand in (0, 1)])
        spread = np.diag((features - hands[labels]).var(axis=0) + 1e-6)
        freedom = min(len(trials) - 2, 20)
        self._hands = [multivariate_t(mean, spread, freedom) for mean in hands]
        self._rest = [multivariate_t(hands.max(axis=0), width**2 * spread, freedom) for width in (1, WIDER)]

    def log_ratio(self, trial: np.ndarray) -> float:
        """The log-likelihood of rest, less that of imagining either hand, for a trial of (2, samples)."""
        features = self._features(trial)
        rest = logsumexp([each.logpdf(features) for each in self._rest], b=[1 - OTHER_NOISE, OTHER_NOISE])
        return float(rest - logsumexp([each.logpdf(features) for each in self._hands], b=0.5))

    def _features(self, trial: np.ndarray) -> np.ndarray:
        powers = []
        for low, high in REST_BANDS:
            by_bin = (spectra(trial, self._fs, low, high) ** 2).mean(axis=0)
            powers.append(by_bin.reshape(2, -1).sum(axis=1))
        return np.log(np.concatenate(powers) + 1e-12)
