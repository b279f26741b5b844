"""The default SSVEP decoder's model of flicker that is locked to the trial's onset.

All keys share one response to light (:mod:`classifiers.reconvolution`). Calibration is :func:`find_locking` and then
:func:`learn_templates`, and :class:`LockedStream` scores a trial.
"""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, next_fast_len, rfft
from scipy.linalg import eigh
from scipy.special import expit, log_softmax, logsumexp, stdtrit

from classifiers import base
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
from classifiers.ssvep.rhythms import STRETCH, RhythmLevel
from classifiers.template_match import TemplateMatch, sample_scales

# The constants in this file were chosen on the one person of the set ssvep_locked, and on simulated people. That set's
# onsets come from a photodiode and its trials last 1.2 s, so JITTERS and PERSISTENCE rest on simulation.
SETTLING = 0.2  # seconds; the time constant with which the early responses give way to the steady ones
EARLY_SIZE = 0.5  # the prior size of an early response beside a steady one


class FlickerEvents(EventModel):
    """A steady state takes time to build up, so the first changes of light have responses of their own."""

    def _events(self, codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """(keys, events, frames): the steady parts of each rise and fall of light, and then their early parts."""
        change = np.diff(codes, prepend=0.0)[:, frames]
        rise, fall = np.maximum(change, 0), np.maximum(-change, 0)
        early = np.exp(-frames / (SETTLING * self.frame_rate))
        steady = 1 - early
        early = np.where(early > 0.01, EARLY_SIZE * early, 0.0)
        return np.stack([rise * steady, fall * steady, rise * early, fall * early], axis=1)


@dataclass(frozen=True)
class FlickerStimulus:
    """Key k shows ``0.5 + 0.5 sin(2 pi frequencies[k] t + phases[k])`` at each frame, or that rounded to 0 or 1."""

    frequencies: np.ndarray  # (keys,) Hz
    phases: np.ndarray  # (keys,) radians
    delays: np.ndarray  # (keys,) seconds
    events: FlickerEvents
    square: bool = False

    def light(self, keys: np.ndarray, samples: int) -> np.ndarray:
        """(keys, frames) from 0 to 1, for the (keys,) indices and a trial of this many samples."""
        frames = np.arange(ceil(samples / self.events.rate * self.events.frame_rate) + 2)
        cycles = np.outer(self.frequencies[keys], frames / self.events.frame_rate)
        cycles += self.phases[keys, None] / (2 * np.pi)
        if not self.square:
            return 0.5 + 0.5 * np.sin(2 * np.pi * cycles)
        # Rounding errors must not decide a frame that falls on an edge: after the first, it keeps the earlier level.
        tie = np.where(frames == 0, 1e-6, -1e-6)
        return ((cycles + tie) % 1 < 0.5).astype(float)

    def trains(self, keys: np.ndarray, start: int, stop: int) -> np.ndarray:
        """(keys, events, stop - start) on the amplifier's clock."""
        return self.events.trains(self.light(keys, stop), self.delays[keys], start, stop)

    def design(self, key: int, samples: int) -> np.ndarray:
        """(samples, regressors) for one key's trial."""
        keys = np.array([key])
        return self.events.design(self.light(keys, samples), self.delays[keys], 0, samples)[0]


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
SHIFT_STEP, SHIFT_REACH = 0.005, 1.6  # templates are shifted in steps of these seconds, up to this many deviations
LATENCY, SPREAD = 0.12, 0.07  # seconds: where a response is expected
ENVELOPE_FLOOR = 0.02  # its relative variance far from there
RESIDUAL_SECONDS = 2.0  # of a trial in which a key's own residual is learned
RESIDUAL_MARGIN = 2.0  # standard errors
BLOCK = 128  # samples worked out at a time
KEPT_BLOCKS = 32  # that are cached; like BLOCK, it affects only speed and memory


class FlickerTemplates:
    """Each key's template at several shifts in time, as a few time courses times as many spatial patterns.

    Parameters
    ----------
    flicker : FlickerStimulus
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
        self,
        flicker: FlickerStimulus,
        responses: np.ndarray,
        patterns: np.ndarray,
        residuals: np.ndarray | None,
        jitter: float,
    ) -> None:
        events = flicker.events
        self.flicker, self.patterns, self._residuals = flicker, patterns, residuals
        self.jitter = jitter
        shifts, self.log_shift_prior = _shift_prior(jitter)
        self._lags = events.lengths[0]
        self.onset = responses[N_EVENTS * self._lags :]
        shifted = np.hstack([events.delayed(responses @ patterns.T, shift) for shift in shifts])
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


def _shift_prior(jitter: float) -> tuple[np.ndarray, np.ndarray]:
    """(shifts,) seconds, and their log-probabilities under a Gaussian of this standard deviation."""
    steps = int(SHIFT_REACH * jitter / SHIFT_STEP)
    shifts = SHIFT_STEP * np.arange(-steps, steps + 1)
    return shifts, log_softmax(-0.5 * (shifts / jitter) ** 2)


def _likeliest_jitter(events: EventModel, responses: np.ndarray, crosses: np.ndarray) -> float:
    """From each trial's ``D' Y``, (trials, regressors, sources). A shift hardly changes a template's energy."""

    def log_likelihood(jitter: float) -> float:
        shifts, log_prior = _shift_prior(jitter)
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


# --- Scoring a trial ---

PERSISTENCE = 30.0  # seconds after which narrow-band noise has doubled the variance that white noise would cause
# A trial's gain is about log-normal, with a heavy lower tail: attention lapses, and an electrode may have failed.
_DEVIATIONS = np.arange(-5.0, 4.0)
GAINS = np.exp(0.35 * _DEVIATIONS)
LOG_GAIN_PRIOR = log_softmax(np.where(_DEVIATIONS < 0, -1.5 * np.log1p(_DEVIATIONS**2 / 2), -(_DEVIATIONS**2) / 2))


class LockedStream:
    """A :class:`classifiers.base.TrialStream` whose update costs the same however long the trial has been.

    The ratio of :class:`classifiers.template_match.TemplateMatch` is averaged over the gains and the shifts in time. A
    steady rhythm does not average out as white noise does, so the log-ratio is divided by
    ``1 + seconds / PERSISTENCE``.

    Parameters
    ----------
    noise : NoiseModel
    templates : FlickerTemplates
        Both from calibration.
    by_gain : bool
        Give (gains, keys + 1) ratios, at each of :data:`classifiers.base.GAINS`, in place of the average.
    rhythms : RhythmLevel, optional
        What the sitting's earlier trials found. The ratios allow for it, and this trial adds to it.
    """

    def __init__(
        self, noise: NoiseModel, templates: FlickerTemplates, by_gain: bool = False, rhythms: RhythmLevel | None = None
    ) -> None:
        self._templates, self._by_gain, self._rhythms = templates, by_gain, rhythms
        self._excess = rhythms.excess.repeat(len(templates.log_shift_prior))[:, None] if rhythms else 1.0
        self._measured = 0.0, np.zeros((2, 1))  # the seconds and the traces at the end of the last stretch
        self._match = TemplateMatch(noise, templates.patterns, templates.flicker.events.rate, templates.onset)
        self._n_keys = len(templates.flicker.frequencies)
        self._log_prior = np.add.outer(templates.log_shift_prior, LOG_GAIN_PRIOR).ravel()

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        if (matched := self._match.update(chunk, self._templates.time_courses)) is None:
            return np.zeros((len(base.GAINS), self._n_keys + 1) if self._by_gain else self._n_keys + 1)
        products, energies = matched
        gains = base.GAINS[:, 0] if self._by_gain else GAINS
        log_ratios = np.outer(products, gains) - np.outer(energies, gains**2 / 2)
        seconds = self._match.samples / self._templates.flicker.events.rate
        log_ratios /= (1 + seconds / PERSISTENCE) * self._excess
        if self._rhythms and seconds - self._measured[0] >= STRETCH:
            product, energy = np.subtract(matched, self._measured[1])
            self._rhythms.add((product**2 / np.maximum(energy, 1e-12)).reshape(self._n_keys, -1).mean(axis=1))
            self._measured = seconds, np.array(matched)
        if self._by_gain:
            by_shift = log_ratios.T.reshape(len(gains), self._n_keys, -1) + self._templates.log_shift_prior
            return np.hstack([np.logaddexp.reduce(by_shift, axis=2), np.zeros((len(gains), 1))])
        joint = log_ratios.reshape(self._n_keys, -1) + self._log_prior
        peak = joint.max(axis=1)
        keys = peak + np.log(np.exp(joint - peak[:, None]).sum(axis=1))
        return np.append(keys, 0.0)


@dataclass(frozen=True)
class RhythmTracker:
    """A fitted decoder's streams, as a sitting takes them: they share one :class:`RhythmLevel`."""

    noise: NoiseModel
    templates: FlickerTemplates
    level: RhythmLevel

    def stream(self) -> LockedStream:
        """Start a trial."""
        return LockedStream(self.noise, self.templates, False, self.level)

    def gain_stream(self) -> LockedStream:
        """Start a trial that is scored at each of :data:`classifiers.base.GAINS`."""
        return LockedStream(self.noise, self.templates, True, self.level)
