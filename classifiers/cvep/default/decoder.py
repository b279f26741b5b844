"""The default decoder for code-modulated keyboards."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from classifiers.base import (
    KeyClassifier,
    Shown,
    Trials,
    check_codes,
    check_delays,
    check_labels,
    check_rate,
    check_trials,
)
from classifiers.cvep.default.blind import BlindStream
from classifiers.cvep.default.stream import CodeStream, check_bits
from classifiers.cvep.default.templates import Templates, delays_for, usual_until
from classifiers.cvep.default.training import Repeats, learn_key_residuals, learn_responses
from classifiers.noise import NoiseModel, trust
from classifiers.reconvolution.events import EventModel

LEAST_CALIBRATION = 3.0  # seconds
SHORTEST = 0.1  # seconds; no response has arrived before this


class CodeDecoder(KeyClassifier):
    """Predicts the EEG from each key's code, and scores how much like noise the rest is.

    After :mod:`classifiers.noise` has whitened it, a trial is modelled as

        e[t] = sum over the code's edges of response[kind of edge, t - time of edge] + onset[t] + white noise

    Since responses belong to edges and not to keys, any code can be scored, seen in calibration or not. This is the
    reconvolution of Thielen et al. (2015, PLOS ONE 10(7)), with a likelihood in place of their correlation.

    ``codes`` is (keys, frames) of 0 and 1, and repeats; ``frame_rate`` is the rate of its columns; ``delays`` is
    (keys,) seconds by which the screen draws each key late. A delay common to all keys, up to 0.1 s, is learned.
    """

    def __init__(self, codes: Any, fs: float, frame_rate: float = 60.0, delays: Any = None) -> None:
        self.codes = codes
        self.fs = fs
        self.frame_rate = frame_rate
        self.delays = delays

    def fit(self, X: Trials, y: Any, codes: Shown = None, stopped: Any = None) -> "CodeDecoder":
        """Learn from (channels, samples) trials of any lengths; ``codes`` holds what each of them really showed.

        ``stopped`` is true for each trial that ended when a decoder was sure. Such trials share the noise that looked
        like their key, so they teach the responses but not what is peculiar to each key.
        """
        own, delays = self._checked()
        trials = check_trials(X)
        shown = [own if bits is None else check_bits(bits) for bits in _per_trial(codes, len(trials))]
        labels = check_labels(y, len(trials), max(map(len, shown)))
        stopped = np.zeros(len(trials), dtype=bool) if stopped is None else check_labels(stopped, len(trials), 2)
        self._check_calibration(trials, labels, shown)
        noise = NoiseModel.fit(trials, self.fs)
        events = EventModel(self.fs / noise.step, self.frame_rate)
        groups = _group([noise.whiten(trial) for trial in trials], labels, shown, stopped, own, delays, events)
        middle = float(np.mean([group.delay for group in groups]))
        responses, stretch = learn_responses(groups, events, middle)
        groups = [replace(group, delay=group.delay + stretch * (group.delay - middle)) for group in groups]
        residuals = learn_key_residuals(groups, events, responses, own.shape)
        self.noise_, self.responses_, self.delays_ = noise, responses, delays + stretch * (delays - middle)
        self.templates_ = Templates(events, responses, own, self.delays_, residuals)
        return self

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, keys + 1); the last column is "nobody is looking"."""
        check_is_fitted(self, "templates_")
        trials = check_trials(X, self.noise_.n_channels)
        self._check_length(trials)
        pairs = zip(trials, _per_trial(codes, len(trials)), strict=True)
        return np.array([self.stream().update(trial, bits) for trial, bits in pairs])

    def stream(self) -> CodeStream:
        """Start a trial."""
        check_is_fitted(self, "templates_")
        return CodeStream(self.noise_, self.templates_)

    def blind_stream(self, tempered: bool = True) -> BlindStream:
        """Start a trial that is judged from itself alone, fitted or not. It takes up to about ten seconds.

        Without ``tempered`` it is the first release's, which a large artefact can mislead.
        """
        return BlindStream(*self._checked(), self.fs, self.frame_rate, tempered)

    def _checked(self) -> tuple[np.ndarray, np.ndarray]:
        check_rate("fs", self.fs)
        check_rate("frame_rate", self.frame_rate)
        codes = check_codes(self.codes)
        return codes, check_delays(self.delays, len(codes))

    def _check_length(self, trials: list[np.ndarray]) -> None:
        samples = min(trial.shape[1] for trial in trials)
        if samples < max(1, int(SHORTEST * self.fs)):
            raise ValueError(f"a trial of {samples / self.fs:.3g} s is too short; give at least {SHORTEST} s")

    def _check_calibration(self, trials: list[np.ndarray], labels: np.ndarray, shown: list[np.ndarray]) -> None:
        self._check_length(trials)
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


def _group(
    whitened: list[np.ndarray],
    labels: np.ndarray,
    shown: list,
    stopped: np.ndarray,
    own: np.ndarray,
    delays: np.ndarray,
    events: EventModel,
) -> list[Repeats]:
    """Trials that showed the same are regressed together, which is most of what makes fitting quick."""
    alike = defaultdict(list)
    longest = max(map(len, whitened))
    for index, (key, bits) in enumerate(zip(labels, shown, strict=True)):
        usual = 0 if stopped[index] else usual_until(bits, own, events, 0, longest)
        alike[key, len(bits), usual, bits[key].tobytes()].append(index)
    groups = []
    for (key, _, usual, _), members in alike.items():
        innovation = np.zeros((len(members), max(len(whitened[index]) for index in members), whitened[0].shape[1]))
        weights = np.zeros(innovation.shape[:2])
        for row, trial in enumerate(whitened[index] for index in members):
            innovation[row, : len(trial)], weights[row, : len(trial)] = trial, trust(trial) ** 2
        bits = shown[members[0]]
        groups.append(Repeats(key, bits[key], delays_for(bits, delays)[key], usual, innovation, weights))
    return groups
