"""Calibration for flicker that is locked to the trial's onset: :func:`find_locking`, then :func:`learn_templates`.

The constants were chosen on the one person of the set ssvep_locked, and on simulated people. That set's onsets come
from a photodiode, so JITTERS rests on simulation.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import eigh
from scipy.special import expit, logsumexp, stdtrit

from classifiers.noise import NoiseModel
from classifiers.reconvolution import (
    N_EVENTS,
    EventModel,
    key_residuals,
    log_marginal_ratios,
    main_patterns,
    response_basis,
    shrunken_responses,
)
from classifiers.ssvep.locked import FlickerStimulus, FlickerTemplates, shift_prior
from classifiers.template_match import sample_scales


@dataclass(frozen=True)
class WhitenedTrial:
    """A calibration trial as the regressions take it."""

    key: int
    innovation: np.ndarray  # (samples, sources), without its mean
    weights: np.ndarray  # (samples,), the squares of ``sample_scales``


def whiten_trial(noise: NoiseModel, trial: np.ndarray, key: int, unseen: int = 0) -> WhitenedTrial:
    """Whiten a ``trial`` of (channels, samples) in which ``key`` was looked at, after ``unseen`` samples.

    The mean of the innovation is an electrode's drift, and is taken away.
    """
    innovation = noise.whiten(trial)
    weights = sample_scales(noise, innovation, 0) ** 2
    weights[: unseen // noise.step] = 0
    drift = weights @ innovation / max(weights.sum(), 1e-12)
    return WhitenedTrial(int(key), innovation - drift, weights)


# --- Whether the flicker is locked, and its waveform ---

USUAL_STRENGTH = 0.02  # the prior variance of a response's peak, in units of the noise
OTHER_WAVEFORM = -5.0  # the log of the prior odds of each waveform but the one that was declared
SIGNIFICANCE, DECLARED_SIGNIFICANCE = 1e-3, 0.03  # of the test for locking: without known phases, and with them
UNLOCKED_MARGIN = 1.4  # times the power that the strongest source reaches by chance


@dataclass(frozen=True)
class Locking:
    """What :func:`find_locking` found."""

    flicker: FlickerStimulus  # with the likeliest waveform and common phase
    probability: float  # that there is a locked response and not just noise, from even odds
    is_significant: bool  # whether each trial's response is predicted by the others'


def find_locking(flicker: FlickerStimulus, trials: list[WhitenedTrial], phases_known: bool) -> Locking:
    """Compare sines and square waves at several common phases by their marginal likelihoods.

    Half a cycle only swaps the responses to rising and falling light, so the phases tried stay below pi.

    Parameters
    ----------
    flicker : FlickerStimulus
        What was declared.
    trials : list of WhitenedTrial
    phases_known : bool
        If so, only a cosine in place of the sine is tried; otherwise every eighth of a cycle, and the test for
        locking is stricter.
    """
    offsets = np.linspace(0, np.pi, 2 if phases_known else 4, endpoint=False)
    candidates = [
        replace(flicker, phases=flicker.phases + offset, square=square)
        for square in (False, True)
        for offset in offsets
    ]
    equations = [_normal_equations(candidate, trials) for candidate in candidates]
    gram = np.array([grams.sum(axis=0) for grams, _ in equations])
    cross = np.array([crosses.sum(axis=0) for _, crosses in equations])
    log_odds = log_marginal_ratios(gram, cross)
    log_odds[1:] += OTHER_WAVEFORM
    best = int(log_odds.argmax())
    significance = DECLARED_SIGNIFICANCE if phases_known else SIGNIFICANCE
    is_significant = _predicts_held_out(*equations[best], significance)
    probability = float(expit(logsumexp(log_odds)))
    return Locking(candidates[best], probability, is_significant)


def has_unlocked_response(flicker: FlickerStimulus, trials: list[WhitenedTrial]) -> bool:
    """Whether some source has more power at each trial's own frequency, and at twice it, than just beside them.

    From n values on p sources, noise alone reaches a ratio of ``(1 + sqrt(p / n))**2`` (Marchenko and Pastur 1967).
    """
    coefficients = []
    for trial in trials:
        time = np.arange(len(trial.weights)) / flicker.events.rate
        steps = np.array([0, -3, -2, -1, 1, 2, 3]) / time[-1]  # whole steps of the trial's resolution
        hz = np.add.outer(steps, flicker.frequencies[trial.key] * np.array([1, 2]))
        sinusoids = np.exp(2j * np.pi * hz[..., None] * time) * trial.weights
        scale = np.sqrt(max(trial.weights.sum(), 1e-12))
        coefficients += [part @ trial.innovation / scale for part in (sinusoids.real, sinusoids.imag)]
    values = np.concatenate(coefficients, axis=1)  # (steps, values, sources)
    _, n_values, n_sources = values.shape
    covariances = values.swapaxes(1, 2) @ values
    beside = covariances[1:].mean(axis=0) + np.eye(n_sources)
    ratio = eigh(covariances[0], beside, eigvals_only=True)[-1]
    return bool(ratio > UNLOCKED_MARGIN * (1 + np.sqrt(n_sources / n_values)) ** 2)


def _normal_equations(flicker: FlickerStimulus, trials: list[WhitenedTrial]) -> tuple[np.ndarray, np.ndarray]:
    """``D' D`` and ``D' Y`` of the steady responses: (trials, shapes, shapes) and (trials, shapes, sources)."""
    lags = flicker.events.lengths[0]
    by_edge = response_basis(flicker.events).reshape(2, lags, -1)
    basis = by_edge[:, ::-1].reshape(2 * lags, -1)  # oldest lag first
    longest: dict[int, int] = {}
    for trial in trials:
        longest[trial.key] = max(len(trial.weights), longest.get(trial.key, 0))
    designs = {}
    for key, samples in longest.items():
        steady = flicker.trains(np.array([key]), 1 - lags, samples)[0, :2]
        windows = sliding_window_view(steady, lags, axis=1).swapaxes(0, 1)
        designs[key] = windows.reshape(samples, -1) @ basis
    grams, crosses = [], []
    for trial in trials:
        design = designs[trial.key][: len(trial.weights)]
        weighted = design.T * trial.weights
        grams.append(weighted @ design)
        crosses.append(weighted @ trial.innovation)
    return np.array(grams), np.array(crosses)


def _predicts_held_out(grams: np.ndarray, crosses: np.ndarray, significance: float) -> bool:
    """A t-test of each trial's correlation with the response that the other trials show in their best source.

    A strong response at random phases has a high marginal likelihood too, but fails here.
    """
    if len(grams) < 3:
        return False
    other_crosses = crosses.sum(axis=0) - crosses
    precisions = grams.sum(axis=0) - grams + np.eye(grams.shape[1]) / USUAL_STRENGTH
    responses = np.linalg.solve(precisions, other_crosses)
    pattern = np.linalg.eigh(other_crosses.swapaxes(1, 2) @ responses)[1][..., -1:]
    response = responses @ pattern
    products = (response * (crosses @ pattern)).sum(axis=(1, 2))
    energies = (response * (grams @ response)).sum(axis=(1, 2))
    # Regress the products on the energies, so that a long trial counts for more than a short one.
    sizes = np.sqrt(np.maximum(energies, 1e-12))
    scores = products / sizes
    slope = scores @ sizes / (sizes @ sizes)
    freedom = len(scores) - 1
    variance = np.sum((scores - slope * sizes) ** 2) / freedom
    # Every pair of trials enters twice, once in each role, which doubles the variance of the slope.
    standard_error = np.sqrt(2 * variance / (sizes @ sizes))
    return bool(slope > stdtrit(freedom, 1 - significance) * standard_error)


# --- Templates ---

JITTERS = (0.004, 0.007, 0.011)  # seconds: the standard deviations of a trial's onset that calibration chooses between
LATENCY, SPREAD = 0.12, 0.07  # seconds: where a response is expected
ENVELOPE_FLOOR = 0.02  # its relative variance far from there
RESIDUAL_SECONDS = 2.0  # of a trial in which a key's own residual is learned
RESIDUAL_MARGIN = 2.0  # standard errors


def learn_templates(flicker: FlickerStimulus, trials: list[WhitenedTrial], probability: float) -> FlickerTemplates:
    """Regress all keys' trials on their changes of light at once.

    Parameters
    ----------
    flicker : FlickerStimulus
    trials : list of WhitenedTrial
    probability : float
        That there is a response at all. It scales the templates, so that they are the posterior mean.
    """
    events = flicker.events
    gram, crosses, early_designs = _template_equations(flicker, trials)
    lags = np.arange(events.lengths[0]) / events.rate
    expected = np.exp(-0.5 * ((lags - LATENCY) / SPREAD) ** 2) + ENVELOPE_FLOOR
    responses, _ = shrunken_responses(gram, crosses.sum(axis=0), events, expected)
    responses = probability * responses
    patterns = main_patterns(responses, gram, N_EVENTS * len(lags))
    predicted = {key: design @ responses for key, design in early_designs.items()}
    residuals = _residuals(flicker, trials, predicted, patterns)
    if residuals is not None:
        residuals *= probability
    jitter = _likeliest_jitter(events, responses, crosses)
    return FlickerTemplates(flicker, responses, patterns, residuals, jitter)


def _template_equations(
    flicker: FlickerStimulus, trials: list[WhitenedTrial]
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


def _likeliest_jitter(events: EventModel, responses: np.ndarray, crosses: np.ndarray) -> float:
    """From each trial's ``D' Y``, (trials, regressors, sources). A shift hardly changes a template's energy."""

    def log_likelihood(jitter: float) -> float:
        shifts, log_prior = shift_prior(jitter)
        shifted = np.array([events.delayed(responses, shift) for shift in shifts])
        products = np.tensordot(crosses, shifted, axes=((1, 2), (1, 2)))
        return float(logsumexp(products + log_prior, axis=1).sum())

    return max(JITTERS, key=log_likelihood)


def _residuals(
    flicker: FlickerStimulus, trials: list[WhitenedTrial], predicted: dict[int, np.ndarray], patterns: np.ndarray
) -> np.ndarray | None:
    """(keys, samples, patterns) of what each key's (samples, sources) ``predicted`` start leaves unexplained."""
    samples = max(map(len, predicted.values()))
    sums = np.zeros((len(trials), samples, len(patterns)))
    counts = np.zeros((len(trials), samples))
    for row, trial in enumerate(trials):
        n = min(samples, len(trial.weights))
        residual = (trial.innovation[:n] - predicted[trial.key][:n]) @ patterns.T
        sums[row, :n] = residual * trial.weights[:n, None]
        counts[row, :n] = trial.weights[:n]
    keys = [trial.key for trial in trials]
    return key_residuals(keys, sums, counts, len(flicker.frequencies), flicker.events.rate, RESIDUAL_MARGIN)
