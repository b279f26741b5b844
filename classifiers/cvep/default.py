"""The default decoder for code-modulated keyboards.

It stands on :mod:`classifiers.noise`, which whitens the EEG, and :mod:`classifiers.reconvolution`. Its steps are in
``default_calibration.py``, ``default_templates.py`` and ``default_scoring.py``.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from classifiers.base import (
    KeyClassifier,
    Shown,
    Trials,
    check_arrivals,
    check_bits,
    check_codes,
    check_delays,
    check_labels,
    check_range,
    check_rate,
    check_trials,
)
from classifiers.cvep.default_calibration import group_trials, learn_key_residuals, learn_responses
from classifiers.cvep.default_scoring import CodeStream, GainStream
from classifiers.cvep.default_templates import CodeTemplates
from classifiers.cvep.untrained import UntrainedCodeStream
from classifiers.noise import MEMORY, NoiseModel, thinning
from classifiers.reconvolution import RESPONSE, EventModel

# The two limits are choices. JITTER was chosen on the set cvep.
LEAST_CALIBRATION = 3.0  # seconds
SHORTEST = 0.1  # seconds; no response has arrived before this
JITTER = 0.0025  # seconds: markers fall on whole samples, and eyes vary


class CodeDecoder(KeyClassifier):
    """Predicts the EEG from each key's code, and scores how much like noise the rest is.

    After :mod:`classifiers.noise` has whitened it, a trial is modelled as

        e[t] = sum over the code's edges of response[kind of edge, t - time of edge] + onset[t] + white noise

    Since responses belong to edges and not to keys, any code can be scored, seen in calibration or not. This is
    reconvolution, with a likelihood (:class:`CodeStream`) in place of the paper's correlation.

    Parameters
    ----------
    codes : array-like, shape (keys, frames)
        Each key's bit, 0 or 1, on each frame. The codes repeat.
    fs : float
        The sampling rate in Hz.
    frame_rate : float
        The screen's frames a second.
    delays : array-like, shape (keys,), optional
        Seconds by which the screen draws each key late. A delay common to all keys, up to 0.1 s, is learned.
    response_seconds : float
        How long the response to a change of light may last, a headset's delay included; 0.1 to 1.
    noise_memory : float
        Seconds of the past from which the noise is predicted; 0.01 to 0.25. A longer past needs more calibration.
    jitter : float
        Seconds by which a trial may be early or late; 0 to 0.02. Each key is also scored at these two shifts.

    Attributes
    ----------
    noise_ : NoiseModel
        The autoregression that whitens a trial.
    responses_ : ndarray, shape (regressors, sources)
        The whitened response to each kind of edge, and then to the onset.
    patterns_ : ndarray, shape (patterns, sources)
        The few spatial patterns in which nearly all of those lie.
    presence_ : float
        The probability that calibration held a response.
    delays_ : ndarray, shape (keys,)
        ``delays``, stretched to the screen's measured scan.
    templates_ : CodeTemplates
        The whitened EEG that each key should cause.

    References
    ----------
    Thielen, van den Broek, Farquhar and Desain (2015), "Broad-Band Visually Evoked Potentials", PLOS ONE 10(7).
    """

    def __init__(
        self,
        codes: Any,
        fs: float,
        frame_rate: float = 60.0,
        delays: Any = None,
        *,
        response_seconds: float = RESPONSE,
        noise_memory: float = MEMORY,
        jitter: float = JITTER,
    ) -> None:
        self.codes = codes
        self.fs = fs
        self.frame_rate = frame_rate
        self.delays = delays
        self.response_seconds = response_seconds
        self.noise_memory = noise_memory
        self.jitter = jitter

    def fit(self, X: Trials, y: Any, codes: Shown = None, stopped: Any = None, arrivals: Any = None) -> "CodeDecoder":
        """Learn the noise, the responses and each key's residual.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            Microvolts from the onset. A list may hold trials of unequal length.
        y : array-like, shape (trials,)
            The key that was looked at.
        codes : sequence of ndarray, shape (keys, frames), optional
            What each trial really showed, where that is not the decoder's own codes.
        stopped : array-like of bool, shape (trials,), optional
            True for a trial that ended when a decoder was sure. Such trials share the noise that looked like their
            key, so they are used for the responses but not for the residuals.
        arrivals : array-like, shape (trials,), optional
            Seconds into each trial at which the gaze was on its key. What came before teaches only the noise.
        """
        own, delays, events = self._checked()
        trials = self._long_enough(check_trials(X))
        shown = [own if bits is None else check_bits(bits) for bits in _per_trial(codes, len(trials))]
        labels = check_labels(y, len(trials), max(map(len, shown)))
        stopped = np.zeros(len(trials), dtype=bool) if stopped is None else check_labels(stopped, len(trials), 2)
        self._check_calibration(trials, labels, shown)
        noise = NoiseModel.fit(trials, self.fs, memory=self.noise_memory).refit(trials)
        whitened = [noise.whiten(trial) for trial in trials]
        unseen = np.round(check_arrivals(arrivals, len(trials)) * events.rate).astype(int)
        groups = group_trials(whitened, labels, shown, stopped, unseen, own, delays, events)
        middle = float(np.mean([group.delay for group in groups]))
        responses, self.patterns_, stretch, self.presence_ = learn_responses(groups, events, middle)
        groups = [replace(group, delay=group.delay + stretch * (group.delay - middle)) for group in groups]
        residuals = learn_key_residuals(groups, events, responses, own.shape)
        self.noise_, self.responses_ = noise, responses
        self.delays_ = delays + stretch * (delays - middle)
        self.templates_ = CodeTemplates(events, responses, own, self.delays_, residuals, self.jitter)
        in_patterns = None if residuals is None else residuals @ self.patterns_.T
        self._few_templates = CodeTemplates(
            events, responses @ self.patterns_.T, own, self.delays_, in_patterns, self.jitter
        )
        return self

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, keys + 1), for ``X`` and ``codes`` as in :meth:`fit`. The last column is "nobody is looking"."""
        check_is_fitted(self, "templates_")
        trials = self._long_enough(check_trials(X, self.noise_.n_channels))
        pairs = zip(trials, _per_trial(codes, len(trials)), strict=True)
        return np.array([self.stream().update(trial, bits) for trial, bits in pairs])

    def stream(self) -> CodeStream:
        """Start a trial."""
        check_is_fitted(self, "templates_")
        return CodeStream(self.noise_, self.templates_)

    def gain_stream(self, stepwise: bool = False) -> GainStream:
        """Start a trial that is scored at each of :data:`classifiers.base.GAINS`. See :class:`GainStream`."""
        check_is_fitted(self, "templates_")
        return GainStream(self.noise_, self._few_templates, self.patterns_, stepwise)

    def blind_stream(self, tempered: bool = True) -> UntrainedCodeStream:
        """Start a trial that is judged from itself alone, fitted or not. It takes up to about ten seconds.

        ``tempered`` is accepted and ignored: the scores are always scaled down under a large artefact.
        """
        return UntrainedCodeStream(*self._checked(), self.fs, self.noise_memory)

    def _checked(self) -> tuple[np.ndarray, np.ndarray, EventModel]:
        check_rate("fs", self.fs)
        check_rate("frame_rate", self.frame_rate)
        check_range("response_seconds", self.response_seconds, 0.1, 1)
        check_range("noise_memory", self.noise_memory, 0.01, 0.25)
        check_range("jitter", self.jitter, 0, 0.02)
        codes = check_codes(self.codes)
        events = EventModel(self.fs / thinning(self.fs), self.frame_rate, self.response_seconds)
        return codes, check_delays(self.delays, len(codes)), events

    def _shortest(self) -> int:
        return int(SHORTEST * self.fs)

    def _check_calibration(self, trials: list[np.ndarray], labels: np.ndarray, shown: list[np.ndarray]) -> None:
        seconds = sum(trial.shape[1] for trial in trials) / self.fs
        if seconds < LEAST_CALIBRATION:
            raise ValueError(
                f"{seconds:.1f} s is too little calibration; give at least {LEAST_CALIBRATION:g} s, and better 40"
            )
        for label, bits in zip(labels, shown, strict=True):
            if label >= len(bits):
                raise ValueError(f"a trial is labelled {label}, but its codes= has only {len(bits)} keys")


def _per_trial(codes: Shown, n_trials: int) -> list[Any]:
    if codes is not None and len(codes) != n_trials:
        raise ValueError(f"codes= must hold one (keys, frames) array for each of the {n_trials} trials")
    return [None] * n_trials if codes is None else list(codes)
