"""What the speller asks of a decoder beyond scikit-learn's interface, and the checks of its input.

Three families, told apart by their constructors:

* SSVEP: ``Decoder(frequencies, fs, channels=None, phases=None)``.
* Code: ``Decoder(codes, fs, frame_rate=60.0, delays=None)``. Where the codes differ from trial to trial, or
  frames were dropped, ``fit`` and every scoring method take ``codes=``: what each trial really showed, one
  (keys, frames) array per trial.
* Flash: ``Decoder(fs)``, with ``channels=None`` if it picks channels by name. ``y`` is 1 for a target.

The first two are :class:`TrialDecoder`. Their ``fit`` also takes a list of trials of unequal length.
"""

from collections.abc import Sequence
from math import isfinite
from numbers import Integral, Real
from typing import Any, Protocol

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin

Trials = np.ndarray | Sequence[np.ndarray]  # (trials, channels, samples), or (channels, samples) of unequal length
Shown = np.ndarray | Sequence[np.ndarray] | None  # per trial, the (keys, frames) that the screen really showed


# The sizes that a trial's response may have, against calibration's. They were fitted to simulated people.
GAINS, LOG_GAIN_PRIOR = np.array([0.35, 0.6, 0.9, 1.3])[:, None], np.log([0.15, 0.35, 0.35, 0.15])


class TrialStream(Protocol):
    """One trial in progress."""

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next stretch of the trial.

        Parameters
        ----------
        chunk : ndarray, shape (channels, samples)
            In microvolts.
        codes : ndarray, shape (keys, frames), optional
            For code decoders, what has been shown since the onset.

        Returns
        -------
        ndarray, shape (keys + 1,)
            The log-likelihoods of the trial so far, as :meth:`TrialDecoder.log_likelihood` gives them.
        """


class TrialDecoder(Protocol):
    """Scores every key from one stretch of EEG."""

    def log_likelihood(self, X: np.ndarray) -> np.ndarray:
        """Score whole trials.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            Microvolts from the onset. A list may hold trials of unequal length.

        Returns
        -------
        ndarray, shape (trials, keys + 1)
            Natural logarithms, up to a constant per trial, so that a softmax gives probabilities. The last column
            is "nobody is looking", and is ``-inf`` for a method that has no such notion.
        """

    def stream(self) -> TrialStream:
        """Start a trial. While it is shorter than the method needs, every key scores the same."""


class KeyClassifier(ClassifierMixin, BaseEstimator):
    """Write ``fit`` and ``log_likelihood``, and the rest of :class:`TrialDecoder` follows.

    In every method ``X`` is (trials, channels, samples) in microvolts, and ``**shown`` is the optional ``codes=`` of
    the code family.
    """

    fs: float

    @property
    def _detects_idle(self) -> bool:
        """Whether the last column of ``log_likelihood`` is finite."""
        return False

    @property
    def classes_(self) -> np.ndarray:
        """Every key or frequency, whether or not calibration showed it."""
        return np.arange(len(self.codes if hasattr(self, "codes") else self.frequencies))

    def log_likelihood(self, X: Any, *args: Any, **shown: Any) -> np.ndarray:
        """(trials, keys + 1); the last column is "nobody is looking"."""
        raise NotImplementedError

    def decision_function(self, X: Trials, **shown: Shown) -> np.ndarray:
        """(trials, keys) log-likelihoods, up to a constant per trial."""
        return self.log_likelihood(X, **shown)[:, :-1]

    def predict_proba(self, X: Trials, **shown: Shown) -> np.ndarray:
        """(trials, keys) probabilities, given that one of the keys is being looked at."""
        return softmax(self.decision_function(X, **shown), axis=1)

    def predict(self, X: Trials, **shown: Shown) -> np.ndarray:
        """(trials,) the likeliest key."""
        return self.decision_function(X, **shown).argmax(axis=1)

    def stream(self) -> Any:
        """Start a trial: a :class:`TrialStream`."""
        return RescoringStream(self)

    def _shortest(self) -> int:
        """The fewest samples that the method can score."""
        return 1

    def _long_enough(self, trials: list[np.ndarray]) -> list[np.ndarray]:
        samples, needed = min(trial.shape[1] for trial in trials), self._shortest()
        if samples < needed:
            raise ValueError(
                f"a trial of {samples / self.fs:.3g} s is too short: {type(self).__name__} needs a window of at least "
                f"{needed / self.fs:.3g} s ({needed} samples); make the trials longer"
            )
        return trials


class RescoringStream:
    """A :class:`TrialStream` that keeps the trial so far, and has ``decoder`` score all of it again at each update."""

    def __init__(self, decoder: KeyClassifier) -> None:
        self._decoder = decoder
        self._chunks: list[np.ndarray] = []

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """See :meth:`TrialStream.update`."""
        self._chunks.append(np.array(chunk, dtype=float))
        trial = np.concatenate(self._chunks, axis=1)
        if trial.shape[1] < self._decoder._shortest():
            idle = 0.0 if self._decoder._detects_idle else -np.inf
            return np.append(np.zeros(len(self._decoder.classes_)), idle)
        shown = {} if codes is None else {"codes": [codes]}
        return self._decoder.log_likelihood([trial], **shown)[0]


def reads_light(decoder: Any) -> bool:
    """Whether a fitted decoder of flicker scores any light that it is told, and so tells the keys of a region apart."""
    return getattr(decoder, "light_", None) is not None


# --- Checks of the input. Each returns it in the form that the decoders use, or raises a ValueError. ---


def check_trials(X: Trials, n_channels: int | None = None) -> list[np.ndarray]:
    """Finite (channels, samples) arrays, one a trial; ``n_channels`` is the count that calibration had."""
    trials = [np.asarray(trial, dtype=float) for trial in X]
    if not trials:
        raise ValueError("X holds no trials; give at least one")
    for trial in trials:
        if trial.ndim != 2 or trial.size == 0:
            raise ValueError(f"X must be (trials, channels, samples), but one trial has the shape {trial.shape}")
        n_channels = n_channels or len(trial)
        if len(trial) != n_channels:
            raise ValueError(f"expected {n_channels} channels, got {len(trial)}; use the same montage throughout")
        if not np.isfinite(trial).all():
            raise ValueError("X holds NaN or infinite values; drop or repair those trials")
    return trials


def check_epochs(X: Trials, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """One (epochs, channels, samples) array; ``shape`` is the (channels, samples) that calibration had."""
    epochs = check_trials(X, shape[0] if shape else None)
    samples = shape[1] if shape else epochs[0].shape[1]
    for epoch in epochs:
        if epoch.shape[1] != samples:
            raise ValueError(f"expected epochs of {samples} samples, got {epoch.shape[1]}; cut them all alike")
    return np.stack(epochs)


def check_labels(y: Any, n_trials: int, n_classes: int, *, idle: bool = False) -> np.ndarray:
    """Integer labels from 0 to ``n_classes - 1``; with ``idle`` also -1, a trial spent looking at nothing."""
    labels = np.asarray(y)
    if labels.shape != (n_trials,):
        raise ValueError(f"y must hold one label for each of the {n_trials} trials, got the shape {labels.shape}")
    allowed = range(-1 if idle else 0, n_classes)
    wrong = [label for label in np.unique(labels).tolist() if label not in allowed]
    if wrong:
        raise ValueError(f"y must hold whole numbers from 0 to {n_classes - 1}, got {wrong[0]!r}")
    return labels.astype(int)


def check_rate(name: str, rate: float) -> None:
    """Refuse a ``rate`` that is not a positive number of Hz. ``name`` is the argument's, for the message."""
    if not (np.isfinite(rate) and rate > 0):
        raise ValueError(f"{name} must be a positive rate in Hz, got {rate!r}")


def check_range(name: str, value: Any, low: float, high: float, *, whole: bool = False) -> None:
    """Refuse an argument, called ``name``, that is not a number from ``low`` to ``high``, or not ``whole``."""
    if isinstance(value, bool) or not (isinstance(value, Integral if whole else Real) and low <= float(value) <= high):
        raise ValueError(f"{name} must be a {'whole ' if whole else ''}number from {low:g} to {high:g}, got {value!r}")


def check_frequencies(frequencies: Any, fs: float, phases: Any = None) -> np.ndarray:
    """Two or more frequencies that a signal sampled at ``fs`` can carry.

    Parameters
    ----------
    frequencies : array-like, shape (keys,)
        In Hz.
    fs : float
        The sampling rate in Hz.
    phases : array-like, shape (keys,), optional
        In radians. Keys may share a frequency if their phases differ.

    Returns
    -------
    ndarray, shape (keys,)
    """
    check_rate("fs", fs)
    hz = np.asarray(frequencies, dtype=float)
    usable = hz.ndim == 1 and len(hz) >= 2 and np.all((hz > 0) & (hz < fs / 2))
    if not usable or (phases is None and len(set(hz)) < len(hz)):
        raise ValueError(
            f"frequencies must be two or more distinct values between 0 and {fs / 2:g} Hz, got {hz}; "
            "keys may share one only if phases= tells them apart"
        )
    phasors = np.exp(1j * check_phases(phases, len(hz)))
    same_phase = np.abs(np.subtract.outer(phasors, phasors)) < 1e-6
    alike = np.triu(np.equal.outer(hz, hz) & same_phase, 1)
    if alike.any():
        first, second = np.argwhere(alike)[0]
        raise ValueError(
            f"keys {first} and {second} both flicker at {hz[first]:g} Hz in the same phase and cannot be told apart; "
            "give them distinct frequencies, or distinct phases"
        )
    return hz


def check_phases(phases: Any, n_keys: int) -> np.ndarray:
    """(keys,) radians; zeros for ``None``."""
    problem = f"phases must hold one finite angle in radians for each of the {n_keys} keys, got {phases!r}"
    try:
        radians = np.zeros(n_keys) if phases is None else np.asarray(phases, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(problem) from error
    if radians.shape != (n_keys,) or not np.isfinite(radians).all():
        raise ValueError(problem)
    return radians


def check_unshared(frequencies: Any, method: str) -> None:
    """Refuse keys that share a frequency, for a ``method`` that ignores phase."""
    values, counts = np.unique(frequencies, return_counts=True)
    if counts.max() > 1:
        raise ValueError(
            f"{counts.max()} keys share {values[counts.argmax()]:g} Hz, and {method} ignores phase; "
            "give the keys distinct frequencies, or use the default decoder or trca"
        )


def check_arrivals(arrivals: Any, n_trials: int) -> np.ndarray:
    """(trials,) seconds into each trial at which the gaze was on its key; zeros for ``None``."""
    seconds = np.zeros(n_trials) if arrivals is None else np.asarray(arrivals, dtype=float)
    if seconds.shape != (n_trials,) or not np.all((seconds >= 0) & np.isfinite(seconds)):
        raise ValueError(f"arrivals= must hold one time of 0 s or more for each of the {n_trials} trials")
    return seconds


def check_delays(delays: Any, n_keys: int) -> np.ndarray:
    """(keys,) seconds by which the screen draws each key late; zeros for ``None``."""
    seconds = np.zeros(n_keys) if delays is None else np.asarray(delays, dtype=float)
    if seconds.shape != (n_keys,) or not np.all((seconds >= 0) & (seconds < 0.2)):
        raise ValueError(f"delays must hold one time from 0 to 0.2 s for each of the {n_keys} keys")
    return seconds


def check_codes(codes: Any) -> np.ndarray:
    """(keys, frames) of 0 and 1 in which every two keys differ."""
    bits = np.asarray(codes)
    if bits.ndim != 2 or len(bits) < 2 or bits.size == 0 or not np.isin(bits, (0, 1)).all():
        raise ValueError(f"codes must be (keys, frames) of 0 and 1 with two keys or more, got the shape {bits.shape}")
    first_with: dict[bytes, int] = {}
    for key, code in enumerate(bits):
        twin = first_with.setdefault(code.tobytes(), key)
        if twin != key:
            raise ValueError(f"keys {twin} and {key} have the same code and cannot be told apart; give each its own")
    return bits.astype(float)


def check_shown(codes: Shown, n_trials: int, n_keys: int) -> list[Any]:
    """What each trial showed, (keys, frames); ``None`` for every trial if nothing was said."""
    if codes is None:
        return [None] * n_trials
    shown = [np.asarray(bits, dtype=float) for bits in codes]
    if len(shown) != n_trials or any(bits.ndim != 2 or len(bits) != n_keys for bits in shown):
        raise ValueError(
            f"codes= must hold one ({n_keys} keys, frames) array for each of the {n_trials} trials; "
            "if the layout has changed, calibrate again"
        )
    return shown


def check_bits(codes: Any, may_be_empty: bool = False) -> np.ndarray:
    """The (keys, frames) that one trial showed. With ``may_be_empty`` it need not hold a frame yet."""
    bits = np.asarray(codes)
    if bits.ndim != 2 or not len(bits) or not (bits.size or may_be_empty):
        raise ValueError(f"a trial's codes must be (keys, frames) of what was shown, got the shape {bits.shape}")
    return bits


def check_chunk(chunk: np.ndarray, n_channels: int | None = None) -> np.ndarray:
    """A finite (channels, samples) stretch of one trial, with ``n_channels`` rows if that is given."""
    chunk = np.asarray(chunk, dtype=float)
    if chunk.ndim != 2 or len(chunk) != (n_channels or len(chunk)):
        raise ValueError(f"a chunk must be ({n_channels or 'all'} channels, samples), got the shape {chunk.shape}")
    if not isfinite(np.vdot(chunk, chunk)):
        raise ValueError("the EEG holds NaN or infinite values; drop or repair those samples")
    return chunk
