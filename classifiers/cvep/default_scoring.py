"""The default decoder for codes scores a trial by how much like noise each template leaves it."""

from math import log

import numpy as np
from scipy.linalg.lapack import dposv

from classifiers.base import (
    GAINS,
    check_bits,
)
from classifiers.cvep.default_templates import BLOCK, N_IDLE, SHIFTS, CodeTemplates, usual_until
from classifiers.noise import NoiseModel, artefact_scales
from classifiers.template_match import TemplateMatch

# Chosen on the set cvep.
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
