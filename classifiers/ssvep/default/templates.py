"""The whitened EEG that each key of a phase-locked keyboard should cause, from one response to light."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from classifiers.reconvolution.events import N_EVENTS
from classifiers.reconvolution.regression import shrunken_responses
from classifiers.reconvolution.residuals import key_residuals
from classifiers.ssvep.default.flicker import Flicker, WhitenedTrial

JITTER = 0.005  # seconds by which a trial may be early or late
SHIFTS = (0.0, -JITTER, JITTER)
LATENCY, SPREAD, ELSEWHERE = 0.12, 0.07, 0.02  # where a response is expected, in seconds, and its variance far from it
MOST_PATTERNS, KEPT_POWER = 6, 0.99  # the spatial patterns that are kept, and the share of power that is enough
RESIDUAL_SECONDS = 2.0  # of a trial in which a key's own residual is learned
RESIDUAL_MARGIN = 2.0  # standard errors
BLOCK = 128  # samples worked out at a time
KEPT_BLOCKS = 32


class FlickerTemplates:
    """Each key's template at each of the ``SHIFTS``, as a few time courses times as many spatial patterns.

    Parameters
    ----------
    flicker : Flicker
    responses : ndarray, shape (regressors, sources)
        To each kind of event in turn, and then to the flicker's onset.
    patterns : ndarray, shape (patterns, sources)
        Orthonormal rows that span the responses.
    residuals : ndarray, shape (keys, samples, patterns), or None
        What each key adds at the start of a trial.

    Attributes
    ----------
    onset : ndarray, shape (samples, sources)
        The response to the flicker's start, which is the same for every key.
    """

    def __init__(
        self, flicker: Flicker, responses: np.ndarray, patterns: np.ndarray, residuals: np.ndarray | None
    ) -> None:
        events = flicker.events
        self.flicker, self.patterns, self._residuals = flicker, patterns, residuals
        self._lags = events.lengths[0]
        self.onset = responses[N_EVENTS * self._lags :]
        shifted = np.hstack([events.postponed(responses @ patterns.T, shift) for shift in SHIFTS])
        kernels = shifted[: N_EVENTS * self._lags].reshape(N_EVENTS, self._lags, -1).swapaxes(0, 1)
        self._fft_size = next_fast_len(BLOCK + self._lags, real=True)
        self._transfer = rfft(kernels, self._fft_size, axis=0)
        self._blocks: dict[int, np.ndarray] = {}

    def time_courses(self, start: int, stop: int) -> np.ndarray:
        """(stop - start, keys, shifts, patterns), for ``stop > start``."""
        parts = []
        for index in range(start // BLOCK, (stop - 1) // BLOCK + 1):
            block = self._blocks[index] if index in self._blocks else self._block(index * BLOCK)
            if index < KEPT_BLOCKS:
                self._blocks[index] = block
            parts.append(block[max(0, start - index * BLOCK) : stop - index * BLOCK])
        return np.concatenate(parts)

    def _block(self, start: int) -> np.ndarray:
        """Convolve every key's events with the responses."""
        keys = np.arange(len(self.flicker.frequencies))
        trains = self.flicker.trains(keys, start - self._lags, start + BLOCK).transpose(2, 0, 1)
        spectra = rfft(trains, self._fft_size, axis=0) @ self._transfer
        convolved = irfft(spectra, self._fft_size, axis=0)[self._lags : self._lags + BLOCK]
        block = convolved.reshape(BLOCK, len(keys), len(SHIFTS), -1).copy()
        if self._residuals is not None:
            own = self._residuals[:, start : start + BLOCK].swapaxes(0, 1)
            block[: len(own)] += own[:, :, None]
        return block


def learn_templates(flicker: Flicker, trials: list[WhitenedTrial], probability: float) -> FlickerTemplates:
    """Regress all keys' trials on their changes of light at once.

    Parameters
    ----------
    flicker : Flicker
    trials : list of WhitenedTrial
    probability : float
        That there is a response at all. It scales the templates, so that they are the posterior mean.
    """
    events = flicker.events
    size, n_sources = sum(events.lengths), trials[0].innovation.shape[1]
    early = round(RESIDUAL_SECONDS * events.rate)
    gram, cross = np.zeros((size, size)), np.zeros((size, n_sources))
    early_designs = {}
    for key in sorted({trial.key for trial in trials}):
        weights, weighted = _summed([trial for trial in trials if trial.key == key])
        design = flicker.design(key, len(weights))
        early_designs[key] = design[:early].copy()
        cross += design.T @ weighted
        design *= np.sqrt(weights)[:, None]
        gram += design.T @ design
    lags = np.arange(events.lengths[0]) / events.rate
    expected = np.exp(-0.5 * ((lags - LATENCY) / SPREAD) ** 2) + ELSEWHERE
    responses = probability * shrunken_responses(gram, cross, events, expected)[0]
    patterns = _main_patterns(responses, gram, size - events.lengths[-1])
    predicted = {key: design @ responses for key, design in early_designs.items()}
    residuals = _residuals(flicker, trials, predicted, patterns)
    return FlickerTemplates(flicker, responses, patterns, None if residuals is None else probability * residuals)


def _summed(trials: list[WhitenedTrial]) -> tuple[np.ndarray, np.ndarray]:
    """The (samples,) weights and (samples, sources) weighted innovations of one key's trials, added up."""
    weights = np.zeros(max(len(trial.weights) for trial in trials))
    weighted = np.zeros((len(weights), trials[0].innovation.shape[1]))
    for trial in trials:
        weights[: len(trial.weights)] += trial.weights
        weighted[: len(trial.weights)] += trial.innovation * trial.weights[:, None]
    return weights, weighted


def _main_patterns(responses: np.ndarray, gram: np.ndarray, n_regressors: int) -> np.ndarray:
    """The principal components, (patterns, sources), of what the first ``n_regressors`` predict."""
    own = responses[:n_regressors]
    powers, axes = np.linalg.eigh(own.T @ gram[:n_regressors, :n_regressors] @ own)
    enough = 1 + np.count_nonzero(np.cumsum(powers[::-1]) < KEPT_POWER * powers.sum())
    return axes.T[::-1][: min(enough, MOST_PATTERNS)]


def _residuals(
    flicker: Flicker, trials: list[WhitenedTrial], predicted: dict[int, np.ndarray], patterns: np.ndarray
) -> np.ndarray | None:
    """(keys, samples, patterns) of what each key's (samples, sources) ``predicted`` start leaves unexplained."""
    samples = max(map(len, predicted.values()))
    sums, counts = np.zeros((len(trials), samples, len(patterns))), np.zeros((len(trials), samples))
    for row, trial in enumerate(trials):
        n = min(samples, len(trial.weights))
        residual = (trial.innovation[:n] - predicted[trial.key][:n]) @ patterns.T
        sums[row, :n] = residual * trial.weights[:n, None]
        counts[row, :n] = trial.weights[:n]
    keys = [trial.key for trial in trials]
    return key_residuals(keys, sums, counts, len(flicker.frequencies), flicker.events.rate, RESIDUAL_MARGIN)
