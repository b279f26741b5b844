"""The default decoder for code-modulated keyboards: calibration, templates, and the scoring of a trial.

It stands on :mod:`classifiers.noise`, which whitens the EEG, and :mod:`classifiers.reconvolution`.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import log
from typing import Any

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.special import expit
from sklearn.utils.validation import check_is_fitted

from classifiers.base import (
    GAINS,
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
from classifiers.cvep.untrained import UntrainedCodeStream
from classifiers.noise import MEMORY, NoiseModel, artefact_scales, thinning
from classifiers.reconvolution import RESPONSE, EventModel, delays_for, key_residuals, main_patterns, shrunken_responses
from classifiers.template_match import TemplateMatch

# The two limits are choices. JITTER, and the constants of calibration and scoring, were chosen on the set cvep.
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
        groups = _group(whitened, labels, shown, stopped, unseen, own, delays, events)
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

    def stream(self) -> "CodeStream":
        """Start a trial."""
        check_is_fitted(self, "templates_")
        return CodeStream(self.noise_, self.templates_)

    def gain_stream(self, stepwise: bool = False) -> "GainStream":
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


# --- Calibration ---

STRETCH_SPREAD = 0.5  # the standard deviation of its prior
CHANCE_EVIDENCE = 8.0  # log-likelihood that the best source can gain from noise alone, besides 1 for each source


@dataclass
class TrialGroup:
    """Whitened trials of one key that showed one code, which therefore share a design matrix."""

    key: int
    code: np.ndarray  # (frames,)
    delay: float  # seconds
    usual: int  # samples for which the screen showed the decoder's own codes
    innovation: np.ndarray  # (trials, samples, sources), zero after a trial's end
    weights: np.ndarray  # (trials, samples), likewise

    def design(self, events: EventModel) -> np.ndarray:
        """(samples, regressors)."""
        return events.design(self.code[None], np.array([self.delay]), 0, self.weights.shape[1])[0]


def _group(
    whitened: list[np.ndarray],
    labels: np.ndarray,
    shown: list,
    stopped: np.ndarray,
    unseen: np.ndarray,
    own: np.ndarray,
    delays: np.ndarray,
    events: EventModel,
) -> list[TrialGroup]:
    """Trials that showed the same are regressed together, which is most of what makes fitting quick."""
    alike = defaultdict(list)
    longest = max(map(len, whitened))
    for index, (key, bits) in enumerate(zip(labels, shown, strict=True)):
        usual = 0 if stopped[index] else usual_until(bits, own, events, 0, longest)
        alike[key, len(bits), usual, bits[key].tobytes()].append(index)
    groups = []
    for (key, _, usual, _), members in alike.items():
        trials = [whitened[index] for index in members]
        innovation = np.zeros((len(trials), max(map(len, trials)), trials[0].shape[1]))
        weights = np.zeros(innovation.shape[:2])
        for row, trial in enumerate(trials):
            innovation[row, : len(trial)] = trial
            weights[row, : len(trial)] = artefact_scales(trial) ** 2
            weights[row, : unseen[members[row]]] = 0
        bits = shown[members[0]]
        groups.append(TrialGroup(key, bits[key], delays_for(bits, delays)[key], usual, innovation, weights))
    return groups


def learn_responses(
    groups: list[TrialGroup], events: EventModel, middle: float
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Regress all trials on their edges, and measure the screen's scan.

    Screens differ in how they scan, so the keys' delays may spread wider than was said. That stretch is one
    Gauss-Newton step from 0, for which the normal equations are also summed with each key's distance from the middle,
    and its square, as weights.

    Parameters
    ----------
    groups : list of TrialGroup
    events : EventModel
    middle : float
        The mean delay in seconds.

    Returns
    -------
    responses : ndarray, shape (regressors, sources)
    patterns : ndarray, shape (patterns, sources)
        Orthonormal rows that span nearly all of the responses to edges.
    stretch : float
        A key's true delay is ``delay + stretch * (delay - middle)``.
    presence : float
        The probability that there is a response at all.
    """
    size, n_sources = sum(events.lengths), groups[0].innovation.shape[2]
    gram, cross = np.zeros((3, size, size)), np.zeros((3, size, n_sources))
    for group in groups:
        design = group.design(events)
        powers = (group.delay - middle) ** np.arange(3)[:, None, None]
        cross += powers * (design.T @ np.einsum("nts,nt->ts", group.innovation, group.weights))
        design *= np.sqrt(group.weights.sum(axis=0))[:, None]
        gram += powers * (design.T @ design)
    responses, log_evidence = shrunken_responses(gram[0], cross[0], events)
    # Someone with no response gets no template, and so is never taken to have chosen a key.
    presence = float(expit(log_evidence - CHANCE_EVIDENCE - n_sources))
    patterns = main_patterns(responses, gram[0], size - events.lengths[-1])
    responses = responses * presence
    slope = (events.delayed(responses, 1e-3) - events.delayed(responses, -1e-3)) / 2e-3
    gradient = np.sum(slope * (cross[1] - gram[1] @ responses))
    curvature = np.sum(slope * (gram[2] @ slope))
    return responses, patterns, float(gradient / (curvature + STRETCH_SPREAD**-2)), presence


def learn_key_residuals(
    groups: list[TrialGroup], events: EventModel, responses: np.ndarray, shape: tuple
) -> np.ndarray | None:
    """What the edges leave unexplained in each cycle of a key's code (:func:`classifiers.reconvolution.key_residuals`).

    Parameters
    ----------
    groups : list of TrialGroup
    events : EventModel
    responses : ndarray, shape (regressors, sources)
    shape : (int, int)
        The keys and frames of the decoder's own codes.

    Returns
    -------
    ndarray, shape (keys, samples of a cycle, sources), or None if no key has two trials
    """
    n_keys, n_frames = shape
    keys, folded = [], []  # per trial of the usual codes: its key, and its residual and weight summed over the cycles
    for group in groups:
        if group.usual <= events.lengths[0]:
            continue
        residual = (group.innovation - group.design(events) @ responses) * group.weights[..., None]
        both = np.dstack([residual, group.weights])[:, : group.usual].swapaxes(0, 1)
        sums = np.zeros((cycle_length(events, n_frames), *both.shape[1:]))
        np.add.at(sums, place_in_cycle(np.arange(len(both)), events, n_frames), both)
        keys += [group.key] * len(residual)
        folded += list(sums.swapaxes(0, 1))
    stacked = np.array(folded)  # (trials, samples of a cycle, sources + 1), or empty
    return key_residuals(keys, stacked[..., :-1], stacked[..., -1:].sum(axis=-1), n_keys, events.rate)


def place_in_cycle(samples: np.ndarray, events: EventModel, n_frames: int) -> np.ndarray:
    """The nearest place of each of the ``samples`` in a cycle of ``n_frames``, which need not be whole samples."""
    cycle = n_frames / events.frame_rate * events.rate
    places = cycle_length(events, n_frames)
    return np.round(samples / cycle * places).astype(int) % places


def cycle_length(events: EventModel, n_frames: int) -> int:
    """The samples in a cycle of ``n_frames``."""
    return max(1, round(n_frames / events.frame_rate * events.rate))


# --- Templates ---

SHIFTS = (0, -1, 1)  # times the jitter
N_IDLE = 2  # hypotheses of nobody looking
BLOCK = 128  # samples worked out at a time
KEPT_SECONDS = 12.0  # of templates that are cached; like BLOCK, it affects only speed and memory


class CodeTemplates:
    """The whitened EEG that each hypothesis predicts: every key at each of the ``SHIFTS``, and two kinds of idle.

    Nobody is looking if the EEG holds no response, or only what all keys have in common, as when the gaze rests
    between keys or on flicker that is none of ours.

    Parameters
    ----------
    events : EventModel
    responses : ndarray, shape (regressors, sources)
    codes : ndarray, shape (keys, frames)
        The decoder's own.
    delays : ndarray, shape (keys,)
        In seconds.
    residuals : ndarray, shape (keys, samples of a cycle, sources), or None
    jitter : float
        In seconds.
    """

    def __init__(
        self,
        events: EventModel,
        responses: np.ndarray,
        codes: np.ndarray,
        delays: np.ndarray,
        residuals: np.ndarray | None,
        jitter: float,
    ) -> None:
        self.events, self.codes = events, codes
        self._delays, self._residuals = delays, residuals
        self._responses = np.hstack([events.delayed(responses, shift * jitter) for shift in SHIFTS])
        self._latest: tuple[np.ndarray, tuple[int, int], np.ndarray] | None = None
        self._kept = np.empty((len(SHIFTS) * len(codes) + N_IDLE, 0, responses.shape[1]))

    def usual(self, start: int, stop: int) -> np.ndarray:
        """(hypotheses, stop - start, sources) for the decoder's own codes, which are worked out once for all trials."""
        if stop > KEPT_SECONDS * self.events.rate:
            return self._stack(self.codes, start, stop, self._residuals)
        while (done := self._kept.shape[1]) < stop:
            block = self._stack(self.codes, done, done + BLOCK, self._residuals)
            self._kept = np.concatenate([self._kept, block], axis=1)
        return self._kept[:, start:stop]

    def shown(self, codes: np.ndarray, start: int, stop: int) -> np.ndarray:
        """The same for any other (keys, frames) codes. The latest is kept, for streams at several lags."""
        if self._latest is None or self._latest[0] is not codes or self._latest[1] != (start, stop):
            self._latest = codes, (start, stop), self._stack(codes, start, stop, None)
        return self._latest[2]

    def _stack(self, codes: np.ndarray, start: int, stop: int, residuals: np.ndarray | None) -> np.ndarray:
        design = self.events.design(codes, delays_for(codes, self._delays), start, stop)
        expected = design.reshape(-1, design.shape[2]) @ self._responses
        keys = np.moveaxis(expected.reshape(*design.shape[:2], len(SHIFTS), -1), 2, 0)
        if residuals is not None:
            samples = np.arange(start, stop)
            ramp = np.clip(samples / self.events.rate / 0.25, 0, 1)[:, None]  # they take as long as any response
            keys = keys + ramp * residuals[:, place_in_cycle(samples, self.events, codes.shape[1])]
        common = keys[0].mean(axis=0, keepdims=True)
        return np.concatenate([*keys, np.zeros_like(common), common])


def usual_until(shown: np.ndarray, own: np.ndarray, events: EventModel, start: int, stop: int) -> int:
    """The first sample from ``start`` on whose frame differs from the ``own`` codes, or ``stop`` if none does."""
    if len(shown) != len(own):
        return start
    per_frame = events.rate / events.frame_rate
    frames = np.arange(max(0, int((start - 1) / per_frame)), int((stop - 1) / per_frame) + 1)
    differs = shown.take(frames, 1, mode="wrap") != own.take(frames, 1, mode="wrap")
    if not np.count_nonzero(differs):
        return stop
    first_frame = frames[differs.any(axis=0).argmax()]
    return int(np.clip(np.ceil(first_frame * per_frame), start, stop))


# --- Scoring a trial ---

PRIOR_SAMPLES = 200.0  # calibration's noise covariance counts as this many samples beside a trial's own


class CodeStream:
    """Keeps, per hypothesis, the sum S of outer products of what its template leaves unexplained.

    A trial's noise is never quite calibration's, and a noisy trial must not be confidently wrong. So its covariance
    is estimated too, from the S of the last hypothesis, which favours no key. After n samples, with v for
    PRIOR_SAMPLES,

        covariance = (v I + S_last) / (v + n)          log-likelihood = -trace(inverse(covariance) @ S) / 2

    Parameters
    ----------
    noise : NoiseModel
    templates : CodeTemplates
        Both from calibration.
    """

    def __init__(self, noise: NoiseModel, templates: CodeTemplates) -> None:
        self._lag_buffer, self._weights = noise.lag_buffer(), noise.weights
        self._templates = templates
        self._identity = np.eye(noise.weights.shape[1])
        self._scatter = np.empty(0)  # v I + S; the first term adds the same to every log-likelihood
        self._samples = 0
        self._usual = True  # the screen has shown nothing but the decoder's own codes

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods of the trial so far."""
        shown = self._templates.codes if codes is None else check_bits(codes, may_be_empty=not self._samples)
        self._prepare(len(shown))
        innovation = self._lag_buffer.update(chunk).dot(self._weights)
        for start in range(0, len(innovation), BLOCK):
            self._add(innovation[start : start + BLOCK], shown)
        inverse = dposv(self._scatter[-1], self._identity)[1]  # np.linalg.inv takes a tenth of the whole update
        scores = self._scatter.reshape(len(self._scatter), -1).dot(inverse.ravel("K"))
        scores *= -(PRIOR_SAMPLES + self._samples) / 2
        keys = np.logaddexp.reduce(scores[:-N_IDLE].reshape(len(SHIFTS), -1))
        idle = max(scores[-2], scores[-1]) + log(len(SHIFTS))
        return np.concatenate([keys, [idle]])

    def _prepare(self, n_keys: int) -> None:
        hypotheses = len(SHIFTS) * n_keys + N_IDLE
        if not self._samples:
            self._scatter = np.tile(PRIOR_SAMPLES * self._identity, (hypotheses, 1, 1))
        elif len(self._scatter) != hypotheses:
            raise ValueError(f"codes changed to {n_keys} keys within a trial; start a new stream for a new layout")

    def _add(self, innovation: np.ndarray, shown: np.ndarray) -> None:
        start = self._samples
        self._samples += len(innovation)
        residual = innovation - self._expected(shown, start, self._samples)
        weights = np.square(artefact_scales(innovation)).repeat(innovation.shape[1]).reshape(innovation.shape)
        self._scatter += (residual * weights).swapaxes(1, 2) @ residual

    def _expected(self, shown: np.ndarray, start: int, stop: int) -> np.ndarray:
        templates = self._templates
        if shown is templates.codes:
            return templates.usual(start, stop)
        if not shown.size:
            shown = np.zeros((len(shown), 1))
        change = usual_until(shown, templates.codes, templates.events, start, stop) if self._usual else start
        self._usual = change == stop
        if self._usual:
            return templates.usual(start, stop)
        other = templates.shown(shown, change, stop)
        return other if change == start else np.concatenate([templates.usual(start, change), other], axis=1)


class GainStream(CodeStream):
    """Allows for a response that is smaller or larger than its template, as attention and the headset's seat vary.

    The keyboard uses it for codes that are new in each trial. It scores by
    :class:`classifiers.template_match.TemplateMatch`.

    Parameters
    ----------
    noise : NoiseModel
    templates : CodeTemplates
        The time course of each pattern, which is several times less work than that of each source.
    patterns : ndarray, shape (patterns, sources)
    stepwise : bool
        As :class:`classifiers.template_match.TemplateMatch` takes it. The hybrid's long trials need it.
    """

    def __init__(self, noise: NoiseModel, templates: CodeTemplates, patterns: np.ndarray, stepwise: bool) -> None:
        super().__init__(noise, templates)
        self._match = TemplateMatch(noise, patterns, templates.events.rate, stepwise=stepwise)

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """As :meth:`CodeStream.update`, but (gains, keys + 1) ratios against nobody looking."""
        shown = self._templates.codes if codes is None else check_bits(codes, may_be_empty=not self._match.samples)
        matched = self._match.update(chunk, lambda start, stop: self._expected(shown, start, stop).swapaxes(0, 1))
        if matched is None:
            return np.zeros((len(GAINS), len(shown) + 1))
        ratios = GAINS * matched[0] - GAINS**2 * matched[1] / 2
        keys = np.logaddexp.reduce(ratios[:, :-N_IDLE].reshape(len(GAINS), len(SHIFTS), -1), axis=1)
        idle = np.maximum(ratios[:, -1:], 0) + log(len(SHIFTS))
        return np.hstack([keys, idle]) - idle
