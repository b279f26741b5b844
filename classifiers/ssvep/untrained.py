"""Scoring a trial of flicker with no calibration: a canonical correlation, turned into a likelihood ratio.

An autoregression fitted to the trial itself whitens it, so that alpha does not pass for a frequency. But it also
predicts, and so hides, a strong response in a short trial. Its order therefore grows with the trial's length.

With ``D`` a key's sines and cosines and ``Y`` the white EEG, both without what the past predicts of them, the response
is ``D b u'``. Its coefficients ``b`` are Gaussian and its pattern ``u`` is any unit vector, and both are integrated out
as in :func:`classifiers.reconvolution.log_marginal_ratios`. One pattern for all harmonics makes it a canonical
correlation (Lin, Zhang, Wu and Gao 2006, IEEE Transactions on Biomedical Engineering 53(12)).
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from classifiers.base import check_chunk
from classifiers.noise import LagBuffer, thinning
from classifiers.reconvolution import log_mean_over_patterns
from classifiers.signals import rear_or_all
from classifiers.ssvep.unlocked import MOST_HARMONICS, waves

# Chosen on the sets ssvep_locked, ssvep_epoc and ssvep_lab.
ORDER_PER_SECOND, LEAST_ORDER, MOST_ORDER = 2.5, 2, 9  # of the autoregression
MANY_CHANNELS, MOST_ORDER_OF_MANY = 7, 7  # many channels predict a response from a shorter past
RIDGE = 40.0  # samples of white noise, as large as the trial's steps, that stand in for calibration
ARRIVAL, STEADY = 0.1, 0.25  # seconds after the onset at which the response starts, and at which it is steady
POWER = 3.0 / np.arange(1, MOST_HARMONICS + 1) ** 1.5  # each harmonic's prior signal-to-noise ratio per second
TEMPERING = 0.69  # real noise has heavier tails than the model's, so its log-likelihoods are scaled by this


class UntrainedSSVEPStream:
    """A :class:`classifiers.base.TrialStream` for an SSVEP decoder that has not been fitted.

    Parameters
    ----------
    frequencies : ndarray, shape (keys,)
        In Hz. Keys that share one get the same score.
    harmonics : int
    fs : float
        Samples a second.
    channels : sequence of str, or None
        Names; the rear channels are used, or all if none is named so.
    """

    def __init__(self, frequencies: np.ndarray, harmonics: int, fs: float, channels: Sequence[str] | None) -> None:
        self._frequencies, self._keys = np.unique(frequencies, return_inverse=True)
        self._harmonics, self._channels, self._step = harmonics, channels, thinning(fs)
        self._rate = fs / self._step
        self._prior_deviations = np.sqrt(2 * POWER[:harmonics] / self._rate).repeat(2)  # for each cosine and sine
        self._lag_buffer: LagBuffer | None = None
        self._gram = np.zeros((len(self._frequencies), 2 * harmonics, 2 * harmonics))
        self._samples = 0

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        if self._lag_buffer is None:
            self._lag_buffer = self._start(len(check_chunk(chunk)))
        self._add(self._lag_buffer.update(chunk))
        if self._samples < STEADY * self._rate:
            return np.zeros(len(self._keys) + 1)
        return np.append(TEMPERING * self._log_ratios()[self._keys], 0.0)

    def _start(self, n_channels: int) -> LagBuffer:
        picked = np.eye(n_channels)[:, rear_or_all(self._channels, n_channels)]
        self._n_sources = picked.shape[1]
        width = (MOST_ORDER + 1) * self._n_sources
        self._scatter = np.zeros((width, width))
        self._cross = np.zeros((len(self._frequencies) * 2 * self._harmonics, width))
        return LagBuffer(self._step, MOST_ORDER, picked, np.zeros(n_channels), None)

    def _add(self, rows: np.ndarray) -> None:
        start = self._samples
        self._samples += len(rows)
        envelope = np.interp(np.arange(start, self._samples) / self._rate, (ARRIVAL, STEADY), (0, 1))
        sinusoids = waves(self._frequencies, self._harmonics, self._rate, start, self._samples).view(float)
        design = (sinusoids * envelope[:, None, None] * self._prior_deviations).swapaxes(0, 1)
        self._scatter += rows.T @ rows
        self._cross += design.swapaxes(1, 2).reshape(len(self._cross), len(rows)) @ rows
        self._gram += design.swapaxes(1, 2) @ design

    def _log_ratios(self) -> np.ndarray:
        """(distinct frequencies,) against no response."""
        n = self._n_sources
        most = MOST_ORDER if n < MANY_CHANNELS else MOST_ORDER_OF_MANY
        order = min(max(round(ORDER_PER_SECOND * self._samples / self._rate), LEAST_ORDER), most)
        width = (order + 1) * n
        scatter = self._scatter[-width:, -width:].copy()
        lags = np.arange(order + 1)
        scatter.reshape(order + 1, n, order + 1, n)[lags, :, lags] += RIDGE * self._step_covariance()
        factor = dpotrf(scatter, lower=True)[0]  # Cholesky's
        whitener = dtrtri(factor, lower=True)[0]  # its inverse
        cross = (self._cross[:, -width:] @ whitener.T).reshape(len(self._gram), -1, width)
        with_past, with_innovation = cross[..., :-n], cross[..., -n:]
        precision = np.eye(2 * self._harmonics) + self._gram - with_past @ with_past.swapaxes(1, 2)
        freedom = max(self._samples - width / 2, 1)
        explained = freedom * with_innovation.swapaxes(1, 2) @ np.linalg.solve(precision, with_innovation)
        return log_mean_over_patterns(np.linalg.eigvalsh(explained)) - np.linalg.slogdet(precision)[1] / 2

    def _step_covariance(self) -> np.ndarray:
        """(sources, sources) of the steps from sample to sample; positive even if channels are flat or copies."""
        n = self._n_sources
        difference = np.hstack([-np.eye(n), np.eye(n)])
        covariance = difference @ self._scatter[-2 * n :, -2 * n :] @ difference.T / self._samples
        floor = 1e-4 * np.trace(covariance) / n + 1e-9 * self._scatter.max() + 1e-30
        return covariance + floor * np.eye(n)
