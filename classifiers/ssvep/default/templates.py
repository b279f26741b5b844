"""The whitened EEG that each key of a phase-locked keyboard should cause, from one response to light."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import log_softmax, logsumexp

from classifiers.reconvolution.events import N_EVENTS, EventModel
from classifiers.reconvolution.regression import shrunken_responses
from classifiers.reconvolution.residuals import key_residuals
from classifiers.ssvep.default.flicker import Flicker, WhitenedTrial

JITTERS = (0.004, 0.007, 0.011)  # seconds: the standard deviations of a trial's onset that calibration chooses between
SHIFT_STEP, SHIFT_REACH = 0.005, 1.6  # templates are shifted in steps of these seconds, up to this many deviations
LATENCY, SPREAD, ELSEWHERE = 0.12, 0.07, 0.02  # where a response is expected, in seconds, and its variance far from it
MOST_PATTERNS, KEPT_POWER = 6, 0.99  # the spatial patterns that are kept, and the share of power that is enough
RESIDUAL_SECONDS = 2.0  # of a trial in which a key's own residual is learned
RESIDUAL_MARGIN = 2.0  # standard errors
BLOCK = 128  # samples worked out at a time
KEPT_BLOCKS = 32


class FlickerTemplates:
    """Each key's template at several shifts in time, as a few time courses times as many spatial patterns.

    Parameters
    ----------
    flicker : Flicker
    responses : ndarray, shape (regressors, sources)
        To each kind of event in turn, and then to the flicker's onset.
    patterns : ndarray, shape (patterns, sources)
        Orthonormal rows that span the responses.
    residuals : ndarray, shape (keys, samples, patterns), or None
        What each key adds at the start of a trial.
    jitter : float
        The standard deviation of a trial's onset, in seconds.

    Attributes
    ----------
    onset : ndarray, shape (samples, sources)
        The response to the flicker's start, which is the same for every key.
    log_shift_prior : ndarray, shape (shifts,)
    """

    def __init__(
        self, flicker: Flicker, responses: np.ndarray, patterns: np.ndarray, residuals: np.ndarray | None, jitter: float
    ) -> None:
        events = flicker.events
        self.flicker, self.patterns, self._residuals = flicker, patterns, residuals
        self.jitter = jitter
        shifts, self.log_shift_prior = _shift_prior(jitter)
        self._lags = events.lengths[0]
        self.onset = responses[N_EVENTS * self._lags :]
        shifted = np.hstack([events.postponed(responses @ patterns.T, shift) for shift in shifts])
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
        block = convolved.reshape(BLOCK, len(keys), len(self.log_shift_prior), -1).copy()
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
    gram, crosses, early_designs = _normal_equations(flicker, trials)
    lags = np.arange(events.lengths[0]) / events.rate
    expected = np.exp(-0.5 * ((lags - LATENCY) / SPREAD) ** 2) + ELSEWHERE
    responses = probability * shrunken_responses(gram, crosses.sum(axis=0), events, expected)[0]
    patterns = _main_patterns(responses, gram, N_EVENTS * len(lags))
    predicted = {key: design @ responses for key, design in early_designs.items()}
    residuals = _residuals(flicker, trials, predicted, patterns)
    if residuals is not None:
        residuals *= probability
    jitter = _likeliest_jitter(events, responses, crosses)
    return FlickerTemplates(flicker, responses, patterns, residuals, jitter)


def _normal_equations(
    flicker: Flicker, trials: list[WhitenedTrial]
) -> tuple[np.ndarray, np.ndarray, dict[int, np.ndarray]]:
    """``D' D`` over all trials, ``D' Y`` for each, and per key the first ``RESIDUAL_SECONDS`` of ``D``."""
    size = sum(flicker.events.lengths)
    early = round(RESIDUAL_SECONDS * flicker.events.rate)
    gram, crosses, early_designs = np.zeros((size, size)), [], {}
    for key in sorted({trial.key for trial in trials}):
        own = [trial for trial in trials if trial.key == key]
        design = flicker.design(key, max(len(trial.weights) for trial in own))
        early_designs[key] = design[:early].copy()
        weights = np.zeros(len(design))
        for trial in own:
            weights[: len(trial.weights)] += trial.weights
            crosses.append(design[: len(trial.weights)].T @ (trial.innovation * trial.weights[:, None]))
        design *= np.sqrt(weights)[:, None]
        gram += design.T @ design
    return gram, np.array(crosses), early_designs


def _shift_prior(jitter: float) -> tuple[np.ndarray, np.ndarray]:
    """(shifts,) seconds, and their log-probabilities under a Gaussian of this standard deviation."""
    steps = int(SHIFT_REACH * jitter / SHIFT_STEP)
    shifts = SHIFT_STEP * np.arange(-steps, steps + 1)
    return shifts, log_softmax(-0.5 * (shifts / jitter) ** 2)


def _likeliest_jitter(events: EventModel, responses: np.ndarray, crosses: np.ndarray) -> float:
    """From each trial's ``D' Y``, (trials, regressors, sources). A shift hardly changes a template's energy."""

    def log_likelihood(jitter: float) -> float:
        shifts, log_prior = _shift_prior(jitter)
        shifted = np.array([events.postponed(responses, shift) for shift in shifts])
        products = np.tensordot(crosses, shifted, axes=((1, 2), (1, 2)))
        return float(logsumexp(products + log_prior, axis=1).sum())

    return max(JITTERS, key=log_likelihood)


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
