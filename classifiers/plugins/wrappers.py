"""The decoders that hold a student's estimator, and make it meet the contract of a family.

An estimator that takes (trials, channels, samples) gets just that, cut or padded to the length it was trained on.
One that takes only a table replaces the classifier of a published method, and gets its features, standardised.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted

from classifiers.base import (
    KeyClassifier,
    Trials,
    TrialStream,
    check_epochs,
    check_frequencies,
    check_labels,
    check_phases,
    check_rate,
    check_trials,
    check_unshared,
)
from classifiers.cvep.ridge import WINDOW, BitRidge
from classifiers.margins import class_scores
from classifiers.p300.method import FlashMethod, check_flashes
from classifiers.plugins.load import is_classifier
from classifiers.scored import Example, ScoredClassifier
from classifiers.signals import rear_or_all, spectra

# All three are choices.
MOST_WINDOWS = 3000  # a kernel method would take minutes over every window of a calibration
RESOLUTION = 0.5  # Hz; the spectrum of 1 s cannot tell closer frequencies apart
LONGEST_TRIAL = 120.0  # seconds


class _Model:
    """A fitted copy of the estimator, which gives a column for every class."""

    def __init__(self, estimator: Any, X: np.ndarray, y: np.ndarray, n_classes: int) -> None:
        self.estimator = clone(estimator, safe=False)
        self.seen, self.n_classes = np.unique(y), n_classes
        self.whole = X.ndim == 3  # it takes whole trials, and not a table
        self.width = X.shape[-1]
        self.prepare = np.array if self.whole else StandardScaler().fit(X).transform
        self.estimator.fit(self.prepare(X), y)
        self.scores(X[:3])  # some estimators fit any shape, and fail only here

    def scores(self, X: np.ndarray) -> np.ndarray:
        return class_scores(self.estimator, self.prepare(X), self.seen, self.n_classes)

    def trial_scores(self, trial: np.ndarray) -> np.ndarray:
        padded = np.pad(trial, ((0, 0), (0, self.width)))
        return self.scores(padded[None, :, : self.width])[0]


def _stacked(trials: Trials) -> np.ndarray:
    """(trials, channels, samples), cut to the shortest."""
    samples = min(trial.shape[1] for trial in trials)
    return np.array([trial[:, :samples] for trial in trials])


def _fit(decoder: Any, trials: Trials, y: Any, learn_from_table: Callable[[], None]) -> None:
    """Set ``decoder.model_``, from whole trials if its estimator takes them."""
    try:
        decoder.model_ = _Model(decoder.estimator, _stacked(trials), np.array(y), len(decoder.classes_))
    except Exception as on_trials:  # nothing declares which it takes, and the user's code can fail in any way
        try:
            learn_from_table()
        except Exception as on_table:
            raise ValueError(
                f"{type(decoder.estimator).__name__} could learn neither from trials ({on_trials!r}) nor from a table "
                f"of features ({on_table!r}); correct it, calibrate for longer or choose another decoder"
            ) from on_table


class _TrialPlugin(ScoredClassifier):
    """Unlike a published method, it gives "nobody is looking" a likelihood, so that it does not type by itself."""

    model_: _Model

    @property
    def _detects_idle(self) -> bool:
        return True

    def _expected_lead(self, samples: int) -> float:
        if self.model_.whole:  # it sees no more of a trial than it was trained on
            samples = min(samples, self.lengths_[-1])
        return super()._expected_lead(samples)


class SpectrumPlugin(_TrialPlugin):
    """A row of the table is the log spectrum of 1 s, from 4 to 45 Hz, and its class the key.

    Parameters
    ----------
    estimator : scikit-learn classifier
        Unfitted.
    fs : float
        The sampling rate in Hz.
    frequencies : array-like, shape (keys,), optional
        In Hz. Without them, the two classes are imagined movements.
    channels : sequence of str, optional
        The names of the rows of a trial, of which SSVEP takes the rear ones.

    Attributes
    ----------
    model_ : object
        Holds the fitted copy as ``estimator``.
    """

    def __init__(
        self, estimator: Any, fs: float, frequencies: Any = None, channels: Sequence[str] | None = None
    ) -> None:
        self.estimator = estimator
        self.fs = fs
        self.frequencies = frequencies
        self.channels = channels

    @property
    def classes_(self) -> np.ndarray:
        """Every key, or the two imagined movements."""
        return np.arange(2 if self.frequencies is None else len(self.frequencies))

    @property
    def _detects_idle(self) -> bool:
        return self.frequencies is not None  # rest need not lie between two imagined movements

    def _check(self) -> None:
        check_rate("fs", self.fs)

    def _shortest(self) -> int:
        return round(self.fs)

    def _learn(self, examples: list[Example]) -> None:
        trials, keys, _ = zip(*examples, strict=True)
        _fit(self, trials, keys, lambda: self._learn_spectra([self._spectra(trial) for trial in trials], keys))

    def _learn_spectra(self, windows: list[np.ndarray], keys: Any) -> None:
        if self.frequencies is not None:
            check_unshared(self.frequencies, "a table of spectra")
        labels = np.repeat(keys, [len(rows) for rows in windows])
        self.model_ = _Model(self.estimator, np.vstack(windows), labels, len(self.classes_))

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        if self.model_.whole:
            return self.model_.trial_scores(trial)
        return self.model_.scores(self._spectra(trial)).sum(axis=0)

    def _spectra(self, trial: np.ndarray) -> np.ndarray:
        picks = rear_or_all(None if self.frequencies is None else self.channels, len(trial))
        return np.log(spectra(trial[picks], self.fs, 4, 45) + 1e-12)


class CodePlugin(_TrialPlugin, BitRidge):
    """A row of the table is 250 ms of spatially filtered EEG, and its class the bit at the start, so any code works.

    Parameters
    ----------
    estimator : scikit-learn classifier
        Unfitted.
    codes, fs, frame_rate, delays
        See :class:`classifiers.cvep.method.CodeMethod`.

    Attributes
    ----------
    model_ : object
        Holds the fitted copy as ``estimator``.
    """

    def __init__(self, estimator: Any, codes: Any, fs: float, frame_rate: float = 60.0, delays: Any = None) -> None:
        BitRidge.__init__(self, codes, fs, frame_rate, delays)
        self.estimator = estimator

    def _learn(self, examples: list[Example]) -> None:
        trials, keys, _ = zip(*examples, strict=True)
        _fit(self, trials, keys, lambda: BitRidge._learn(self, examples))

    def _regress(self, windows: list[np.ndarray], bits: list[np.ndarray]) -> None:
        step = math.ceil(sum(map(len, bits)) / MOST_WINDOWS)
        table = np.concatenate([rows[::step] for rows in windows])
        labels = np.concatenate([rows[::step] for rows in bits]).astype(int)
        self.model_ = _Model(self.estimator, table, labels, 2)

    def _predict(self, windows: np.ndarray) -> np.ndarray:
        scores = self.model_.scores(windows)
        log_odds = scores[:, 1] - scores[:, 0]
        return 0.5 + log_odds / 4  # their probability, near one half

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        if self.model_.whole:
            return self.model_.trial_scores(trial)
        # Most of a bit's response lies in the first half of its window, so the latest bits are scored from that.
        padded = np.pad(trial, ((0, 0), (0, round(WINDOW / 2 * self.fs))))
        return super()._scores(padded, shown)


class FlickerPlugin(CodePlugin):
    """:class:`CodePlugin` for the square waves of phase-locked flicker."""

    _averages = False  # each frequency has a cycle of its own, and too few trials to average


class SSVEPPlugin(KeyClassifier):
    """Flicker, through :class:`SpectrumPlugin` where each key can be a class, and otherwise as a code.

    A class for each key needs two trials of every key, and frequencies that a spectrum tells apart. A full keyboard
    has neither. But with ``phases``, what each key shows is known, so :class:`FlickerPlugin` can learn whether the
    key is bright or dark. Every trial then trains every key.

    Parameters
    ----------
    estimator : scikit-learn classifier
        Unfitted.
    frequencies, fs, channels, phases, frame_rate, delays
        See :class:`classifiers.SSVEPDecoder`.

    Attributes
    ----------
    decoder_ : SpectrumPlugin or FlickerPlugin
    """

    def __init__(
        self,
        estimator: Any,
        frequencies: Any,
        fs: float,
        channels: Sequence[str] | None = None,
        phases: Any = None,
        frame_rate: float = 60.0,
        delays: Any = None,
    ) -> None:
        self.estimator = estimator
        self.frequencies = frequencies
        self.fs = fs
        self.channels = channels
        self.phases = phases
        self.frame_rate = frame_rate
        self.delays = delays

    def fit(self, X: Trials, y: Any) -> "SSVEPPlugin":
        """Learn from (trials, channels, samples) in microvolts, and the (trials,) keys; -1 is an idle trial."""
        trials = check_trials(X)
        keys = check_labels(y, len(trials), len(self.classes_), idle=True)
        decoder: ScoredClassifier
        if self._needs_codes(keys) and not self._takes_trials(trials, keys):
            decoder = FlickerPlugin(self.estimator, self._codes(), self.fs, self.frame_rate, self.delays)
        else:
            decoder = SpectrumPlugin(self.estimator, self.fs, self.frequencies, self.channels)
        self.decoder_ = decoder.fit(trials, keys)
        return self

    def log_likelihood(self, X: Trials, codes: None = None) -> np.ndarray:
        """(trials, keys + 1); the last column is "nobody is looking"."""
        check_is_fitted(self, "decoder_")
        return self.decoder_.log_likelihood(X)

    def stream(self) -> TrialStream:
        """Start a trial."""
        check_is_fitted(self, "decoder_")
        return self.decoder_.stream()

    def _needs_codes(self, keys: np.ndarray) -> bool:
        if self.phases is None or max(self.frequencies) >= self.frame_rate / 2:  # what the keys show is not known
            return False
        too_few_trials = np.count_nonzero(keys >= 0) < 2 * len(self.frequencies)
        too_close = np.diff(np.sort(self.frequencies)).min() < RESOLUTION
        return bool(too_few_trials or too_close)

    def _takes_trials(self, trials: list[np.ndarray], keys: np.ndarray) -> bool:
        try:
            _Model(self.estimator, _stacked(trials), keys.clip(0), len(self.classes_))
        except Exception:  # nothing declares which it takes, and the user's code can fail in any way
            return False
        return True

    def _codes(self) -> np.ndarray:
        """(keys, frames): 1 while a key is brighter than its mean."""
        hz = check_frequencies(self.frequencies, self.fs, self.phases)
        seconds = np.arange(round(LONGEST_TRIAL * self.frame_rate)) / self.frame_rate
        angles = 2 * np.pi * np.outer(hz, seconds) + check_phases(self.phases, len(hz))[:, None]
        return (np.sin(angles) > 0).astype(float)


class FlashPlugin(FlashMethod):
    """A row of the table is the features of one epoch, as :class:`classifiers.p300.method.FlashMethod` makes them.

    Parameters
    ----------
    estimator : scikit-learn classifier
        Unfitted.
    fs : float
        The sampling rate in Hz.

    Attributes
    ----------
    model_ : object
        Holds the fitted copy as ``estimator``.
    """

    def __init__(self, estimator: Any, fs: float) -> None:
        self.estimator = estimator
        self.fs = fs

    def fit(self, X: Trials, y: Any) -> "FlashPlugin":
        """Learn from (epochs, channels, samples) in microvolts; ``y`` is 1 for a target."""
        epochs = check_epochs(X)
        labels = check_flashes(y, len(epochs))
        features = self._fit_features(epochs)
        _fit(self, epochs, labels, lambda: self._learn(features, labels))
        return self

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        self.model_ = _Model(self.estimator, features, y, 2)

    def decision_function(self, X: Trials) -> np.ndarray:
        """(epochs,), higher for a target."""
        check_is_fitted(self, "model_")
        epochs = check_epochs(X, self.shape_)
        scores = self.model_.scores(epochs if self.model_.whole else self._features(epochs))
        return scores[:, 1] - scores[:, 0]


def adapter(family: str, estimator: Any, name: str) -> Callable[..., Any]:
    """A function that builds the decoder from its facts. Unset seeds are fixed, since a profile is refitted on loading.

    Parameters
    ----------
    family : {"ssvep", "code", "flash", "imagery"}
    estimator : scikit-learn classifier
        Unfitted.
    name : str
        As the user gave it, for messages.
    """
    if not is_classifier(estimator):
        raise ValueError(f"{name} gave a {type(estimator).__name__}; a decoder needs the methods fit and predict")
    if hasattr(estimator, "get_params"):
        settings = estimator.get_params()
        unset_seeds = [key for key in settings if key.endswith("random_state") and settings[key] is None]
        estimator.set_params(**dict.fromkeys(unset_seeds, 0))
    if family != "flash" and hasattr(estimator, "log_likelihood") and hasattr(estimator, "stream"):
        return lambda: estimator
    wrappers = {"ssvep": SSVEPPlugin, "code": CodePlugin, "flash": FlashPlugin, "imagery": SpectrumPlugin}
    return partial(wrappers[family], estimator)
