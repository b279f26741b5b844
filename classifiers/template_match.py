"""How the default code and SSVEP decoders score a growing trial against templates, with the trial's own noise."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from classifiers.noise import NoiseModel, artefact_scales

# Chosen on the set ssvep_locked, and on simulated people.
PAST = 4  # samples from which the noise is predicted again in each trial
PAST_PRIOR_SECONDS = 4.0  # seconds that calibration's prediction of the noise counts as, beside a trial's own
NOISE_PRIOR_SAMPLES = 50.0  # samples that calibration's covariance of the noise counts as
MOST_SPREAD = 1.5  # the mean squared z-score of a step up to which it counts in full; chosen on simulated people


def sample_scales(noise: NoiseModel, innovation: np.ndarray, start: int) -> np.ndarray:
    """(samples,) factors for the innovation from sample ``start`` of a trial on: small in an artefact.

    They are zero until the noise model has its whole past to predict from. No response has come in its usual 0.1 s.
    """
    scales = artefact_scales(innovation)
    scales[: max(0, noise.order - start)] = 0
    return scales


class TemplateMatch:
    """Compares a growing trial with templates, at a cost that is the same however long it has been.

    Alpha and drift come and go, so the innovation ``E`` and each template ``T`` first lose what the trial's own last
    ``PAST`` samples and a constant predict of them. With ``C`` the covariance of what is left of ``E``, a response of
    gain ``g`` has the log-likelihood ratio

        g trace(T' E inverse(C)) - g**2 trace(T' T inverse(C)) / 2

    One Cholesky factor gives every term.

    Parameters
    ----------
    noise : NoiseModel
        From calibration.
    patterns : ndarray, shape (patterns, sources)
        Each template is a time course for each of these.
    rate : float
        Samples a second of the innovation.
    onset : ndarray, shape (samples, sources), optional
        A response at the start of every trial, which is taken away.
    stepwise : bool
        Score each chunk once, with the noise as known by then. Otherwise an artefact changes the score of all that came
        before it, which a reader of the differences between updates would take for new evidence.

    Attributes
    ----------
    samples : int
        Of the innovation so far.
    """

    def __init__(
        self,
        noise: NoiseModel,
        patterns: np.ndarray,
        rate: float,
        onset: np.ndarray | None = None,
        stepwise: bool = False,
    ) -> None:
        self._stepwise, self._sums = stepwise, np.zeros((2, 1))
        n_sources = patterns.shape[1]
        self.samples = 0
        self._noise, self._patterns, self._lag_buffer = noise, patterns, noise.lag_buffer()
        self._onset = np.empty((0, n_sources)) if onset is None else onset
        self._past = slice(-(min(PAST, noise.order) + 1) * n_sources, -n_sources)
        past_prior = noise.covariance[self._past, self._past] * PAST_PRIOR_SECONDS * rate
        # The columns are a constant, the past and the innovation.
        self._scatter = np.diag(np.r_[1.0, np.zeros(len(past_prior)), np.full(n_sources, NOISE_PRIOR_SAMPLES)])
        self._scatter[1:-n_sources, 1:-n_sources] = past_prior
        self._cross, self._gram = np.zeros(()), np.zeros(())

    def update(
        self, chunk: np.ndarray, time_courses: Callable[[int, int], np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """Take the next (channels, samples), and give the two traces, each (templates,). None while it is too early.

        ``time_courses(start, stop)`` gives (stop - start, ..., patterns) for those samples of the innovation.
        """
        if len(rows := self._lag_buffer.update(chunk)):
            start, self.samples = self.samples, self.samples + len(rows)
            self._add(rows, start, time_courses(start, self.samples))
        if self.samples <= self._noise.order:
            return None
        return (self._sums[0], self._sums[1]) if self._stepwise else self._traces()

    def _add(self, rows: np.ndarray, start: int, courses: np.ndarray) -> None:
        innovation = rows @ self._noise.weights
        scales = sample_scales(self._noise, innovation, start)[:, None]
        onset = self._onset[start : self.samples]
        innovation[: len(onset)] -= onset
        columns = np.hstack([np.ones_like(scales), rows[:, self._past], innovation]) * scales
        courses = courses.reshape(len(rows), -1) * scales
        self._scatter += columns.T @ columns
        self._cross = self._cross + courses.T @ columns
        if self._stepwise:
            self._sums = self._sums + self._step_traces(columns, courses)
        else:
            by_template = courses.reshape(len(rows), -1, len(self._patterns)).swapaxes(0, 1)
            self._gram = self._gram + by_template.swapaxes(1, 2) @ by_template

    def _step_traces(self, columns: np.ndarray, courses: np.ndarray) -> np.ndarray:
        """(2, templates): the two traces of the latest samples alone."""
        n_patterns, n_sources = self._patterns.shape
        whitener = dtrtri(dpotrf(self._scatter, lower=True)[0], lower=True)[0]
        white = columns @ whitener.T
        predicted = (white[:, :-n_sources] @ whitener[:-n_sources]) @ self._cross.T
        left = (courses - predicted).reshape(len(courses), -1, n_patterns)
        patterns = self._patterns @ whitener[-n_sources:, -n_sources:].T
        products = (left @ (white[:, -n_sources:] @ patterns.T)[..., None]).sum(axis=(0, 2))
        mixed = left.reshape(-1, n_patterns) @ (patterns @ patterns.T)
        energies = np.einsum("tkp,tkp->k", mixed.reshape(left.shape), left)
        traces = (NOISE_PRIOR_SAMPLES + self.samples - self._noise.order) * np.array([products, energies])
        # Noise matches a template with a z-score of variance 1. A burst that matches them all better counts less.
        spread = (traces[0] ** 2).sum() / max(traces[1].sum(), 1e-12)
        return traces / max(1.0, spread / MOST_SPREAD)

    def _traces(self) -> tuple[np.ndarray, np.ndarray]:
        n_patterns, n_sources = self._patterns.shape
        factor = dpotrf(self._scatter, lower=True)[0]
        whitener = dtrtri(factor, lower=True)[0]
        cross = (self._cross @ whitener.T).reshape(len(self._gram), n_patterns, -1)
        with_past, with_innovation = cross[..., :-n_sources], cross[..., -n_sources:]
        patterns = self._patterns @ whitener[-n_sources:, -n_sources:].T
        gram = self._gram - with_past @ with_past.swapaxes(1, 2)
        products = with_innovation.reshape(len(gram), -1) @ patterns.ravel()
        energies = gram.reshape(len(gram), -1) @ (patterns @ patterns.T).ravel()
        count = NOISE_PRIOR_SAMPLES + self.samples - self._noise.order
        return count * products, count * energies
