"""One trial of phase-locked flicker, scored as it arrives."""

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.special import log_softmax

from classifiers.noise import NoiseModel
from classifiers.ssvep.default.flicker import sample_scales
from classifiers.ssvep.default.templates import FlickerTemplates

PAST = 4  # samples from which the noise is predicted again in each trial
PAST_STEADINESS = 4.0  # seconds that calibration's prediction of the noise counts as, beside a trial's own
NOISE_STEADINESS = 50.0  # samples that calibration's covariance of the noise counts as
PERSISTENCE = 30.0  # seconds after which narrow-band noise has doubled the variance that white noise would cause
# A trial's gain is about log-normal, with a heavy lower tail: attention lapses, and an electrode may have failed.
_DEVIATIONS = np.arange(-5.0, 4.0)
GAINS = np.exp(0.35 * _DEVIATIONS)
LOG_GAIN_PRIOR = log_softmax(np.where(_DEVIATIONS < 0, -1.5 * np.log1p(_DEVIATIONS**2 / 2), -(_DEVIATIONS**2) / 2))


class LockedStream:
    """A :class:`classifiers.contract.Stream` whose update costs the same however long the trial has been.

    Alpha and drift come and go, so the innovation ``E`` and each template ``T`` first lose what the trial's own last
    ``PAST`` samples and a constant predict of them. With ``C`` the covariance of what is left of ``E``, a response of
    gain ``g`` has the log-likelihood ratio

        g trace(T' E inverse(C)) - g**2 trace(T' T inverse(C)) / 2

    and the ratio is averaged over the gains and the shifts in time. One Cholesky factor gives every term. A steady
    rhythm does not average out as white noise does, so the log-ratio is divided by ``1 + seconds / PERSISTENCE``.

    Parameters
    ----------
    noise : NoiseModel
    templates : FlickerTemplates
    """

    def __init__(self, noise: NoiseModel, templates: FlickerTemplates) -> None:
        self._noise, self._templates, self._lagging = noise, templates, noise.lagging()
        n_patterns, n_sources = templates.patterns.shape
        self._n_keys = len(templates.flicker.frequencies)
        self._past = slice(-(min(PAST, noise.order) + 1) * n_sources, -n_sources)
        past_prior = noise.covariance[self._past, self._past] * PAST_STEADINESS * templates.flicker.events.rate
        # The columns are a constant, the past and the innovation.
        self._scatter = np.diag(np.r_[1.0, np.zeros(len(past_prior)), np.full(n_sources, NOISE_STEADINESS)])
        self._scatter[1:-n_sources, 1:-n_sources] = past_prior
        self._log_prior = np.add.outer(templates.log_shift_prior, LOG_GAIN_PRIOR).ravel()
        hypotheses = self._n_keys * len(templates.log_shift_prior)
        self._cross = np.zeros((hypotheses * n_patterns, len(self._scatter)))
        self._gram = np.zeros((hypotheses, n_patterns, n_patterns))
        self._samples = 0

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        rows = self._lagging.update(chunk)
        if len(rows):
            self._add(rows)
        if self._samples <= self._noise.order:
            return np.zeros(self._n_keys + 1)
        products, energies = self._products_and_energies()
        log_ratios = np.outer(products, GAINS) - np.outer(energies, GAINS**2 / 2)
        seconds = self._samples / self._templates.flicker.events.rate
        log_ratios /= 1 + seconds / PERSISTENCE
        joint = log_ratios.reshape(self._n_keys, -1) + self._log_prior
        peak = joint.max(axis=1)
        keys = peak + np.log(np.exp(joint - peak[:, None]).sum(axis=1))
        return np.append(keys, 0.0)

    def _add(self, rows: np.ndarray) -> None:
        start, self._samples = self._samples, self._samples + len(rows)
        innovation = rows @ self._noise.weights
        scales = sample_scales(self._noise, innovation, start)[:, None]
        onset = self._templates.onset[start : self._samples]
        innovation[: len(onset)] -= onset
        columns = np.hstack([np.ones_like(scales), rows[:, self._past], innovation]) * scales
        courses = self._templates.time_courses(start, self._samples).reshape(len(rows), -1)
        courses *= scales
        self._scatter += columns.T @ columns
        self._cross += courses.T @ columns
        by_hypothesis = courses.reshape(len(rows), len(self._gram), -1).swapaxes(0, 1)
        self._gram += by_hypothesis.swapaxes(1, 2) @ by_hypothesis

    def _products_and_energies(self) -> tuple[np.ndarray, np.ndarray]:
        """The two traces, each (keys * shifts,)."""
        n_patterns, n_sources = self._templates.patterns.shape
        factor = dpotrf(self._scatter, lower=True)[0]
        whitener = dtrtri(factor, lower=True)[0]
        cross = (self._cross @ whitener.T).reshape(len(self._gram), n_patterns, -1)
        with_past, with_innovation = cross[..., :-n_sources], cross[..., -n_sources:]
        patterns = self._templates.patterns @ whitener[-n_sources:, -n_sources:].T
        gram = self._gram - with_past @ with_past.swapaxes(1, 2)
        products = with_innovation.reshape(len(gram), -1) @ patterns.ravel()
        energies = gram.reshape(len(gram), -1) @ (patterns @ patterns.T).ravel()
        count = NOISE_STEADINESS + self._samples - self._noise.order
        return count * products, count * energies
