"""Whether calibration's flicker was locked to the onset, and which waveform the screen showed."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import eigh
from scipy.special import expit, logsumexp, stdtrit

from classifiers.reconvolution.marginal import log_marginal_ratios, response_basis
from classifiers.ssvep.default.flicker import Flicker, WhitenedTrial

STRENGTHS = np.geomspace(1e-3, 0.3, 6)  # prior variances of a response's peak, in units of the noise
USUAL_STRENGTH = 0.02
OTHER_WAVEFORM = -5.0  # the log of the prior odds of each waveform but the one that was declared
SIGNIFICANCE, DECLARED_SIGNIFICANCE = 1e-3, 0.03  # of the test for locking: without known phases, and with them
UNLOCKED_MARGIN = 1.4  # times the power that the strongest source reaches by chance


@dataclass(frozen=True)
class Locking:
    """What :func:`find_locking` found."""

    flicker: Flicker  # with the likeliest waveform and common phase
    probability: float  # that there is a locked response and not just noise, from even odds
    is_proven: bool  # whether each trial's response is predicted by the others'


def find_locking(flicker: Flicker, trials: list[WhitenedTrial], phases_known: bool) -> Locking:
    """Compare sines and square waves at several common phases by their marginal likelihoods.

    Half a cycle only swaps the responses to rising and falling light, so the phases tried stay below pi.

    Parameters
    ----------
    flicker : Flicker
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
    log_odds = log_marginal_ratios(gram, cross, STRENGTHS)
    log_odds[1:] += OTHER_WAVEFORM
    best = int(log_odds.argmax())
    is_proven = _predicts_held_out(*equations[best], DECLARED_SIGNIFICANCE if phases_known else SIGNIFICANCE)
    return Locking(candidates[best], float(expit(logsumexp(log_odds))), is_proven)


def has_unlocked_response(flicker: Flicker, trials: list[WhitenedTrial]) -> bool:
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


def _normal_equations(flicker: Flicker, trials: list[WhitenedTrial]) -> tuple[np.ndarray, np.ndarray]:
    """``D' D`` and ``D' Y`` of the steady responses: (trials, shapes, shapes) and (trials, shapes, sources)."""
    lags = flicker.events.lengths[0]
    basis = response_basis(flicker.events).reshape(2, lags, -1)[:, ::-1].reshape(2 * lags, -1)  # oldest lag first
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
