"""The noise model that the default decoders share.

Background EEG is large, but its neighbours in space and time predict most of it. A multichannel autoregression

    x[t] = A1 x[t-1] + ... + Ap x[t-p] + L e[t]

leaves an *innovation* ``e`` that is white and of unit variance. There a sum of squares is a log-likelihood, and
alpha, mains hum, drift and blinks have lost their hold without a filter or a channel having been chosen by hand.
All of A1 ... Ap and L follow from one matrix: the covariance of the ``lagged`` rows ``[x[t-p], ..., x[t]]``.
For a flash, one such row is the whole epoch, and :func:`stationary_covariance` is that matrix.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from classifiers._lagging import Lagging, lagged, thin
from classifiers._repair import Repair

LOWEST_RATE = 120.0  # Hz; faster signals are thinned by a whole factor towards this
MEMORY = 0.1  # seconds of the past that predict a sample
OUTLIER = 2.0  # a sample with more than this times the usual power counts for less
SAMPLES_PER_WEIGHT = 60  # with fewer, the model leans towards one in which sources do not predict each other
RIDGE = 1e-5  # of the power of a step from one sample to the next; keeps filtered or noiseless signals solvable


@dataclass(frozen=True)
class NoiseModel:
    """Works at the rate ``fs / step``, on *sources*: mixes of channels, none of them flat or a copy of another."""

    step: int
    unmixing: np.ndarray  # (channels, sources)
    reach: np.ndarray  # (channels,) microvolts; a trial that starts beyond this has its offset taken away
    covariance: np.ndarray  # of lagged rows, so (order + 1) * sources on each side; all zero if nothing is known

    @classmethod
    def fit(cls, trials: Sequence[np.ndarray], fs: float, signals: Sequence[np.ndarray] | None = None) -> "NoiseModel":
        """Fit twice: the first model finds the artefacts, and the second all but ignores them.

        ``signals`` holds per trial the (samples // step, n) waveforms that are response, and must not be learned.
        """
        step = thinning(fs)
        order = max(1, round(MEMORY * fs / step))
        thinned = [thin(trial, step) for trial in trials]
        unmixing = sphering(np.concatenate([np.diff(eeg, axis=0) for eeg in thinned]))
        reach = 20 * np.median(np.abs(np.concatenate([eeg[::8] for eeg in thinned])), axis=0)
        sources = [eeg @ unmixing for eeg in thinned]
        samples = sum(map(len, sources))
        sparse = 1 + samples // 15_000  # the first model need not hear every sample
        rough = cls(step, unmixing, reach, _covariance(lagged(eeg, order)[::sparse].copy() for eeg in sources))
        responses = [np.empty((len(eeg), 0)) for eeg in sources] if signals is None else signals
        full = replace(rough, covariance=_covariance(map(rough._plain_noise, sources, responses)))
        return full._shrunk(samples)

    def refit(self, trials: Sequence[np.ndarray]) -> "NoiseModel":
        """Fit once more, to the (channels, samples) trials as this model sees them when it decodes.

        A failed electrode has then been replaced, and the artefacts are found by a model that they have not spoilt.
        """
        rows = (self.lagging().update(trial) for trial in trials)
        covariance = _covariance(block * trust(block @ self.weights)[:, None] for block in rows)
        samples = sum(trial.shape[1] // self.step for trial in trials)
        return replace(self, covariance=covariance)._shrunk(samples)

    @property
    def n_channels(self) -> int:
        return len(self.unmixing)

    @cached_property
    def order(self) -> int:
        return len(self.covariance) // self.unmixing.shape[1] - 1

    @cached_property
    def weights(self) -> np.ndarray:
        """Lagged rows times these are the innovation. They are the last rows of the inverse Cholesky factor."""
        newest = np.eye(len(self.covariance))[:, -self.unmixing.shape[1] :]
        return solve_triangular(np.linalg.cholesky(self.covariance), newest, lower=True, trans="T")

    def lagging(self) -> Lagging:
        """Start a trial whose lagged rows are wanted chunk by chunk."""
        return Lagging(self.step, self.order, self.unmixing, self.reach, self._repair)

    def whiten(self, trial: np.ndarray) -> np.ndarray:
        """(channels, samples) of EEG to (samples // step, sources) of innovation."""
        return self.lagging().update(trial) @ self.weights

    @cached_property
    def _repair(self) -> Repair | None:
        return Repair(self.unmixing) if self.covariance.any() else None

    def _plain_noise(self, sources: np.ndarray, signal: np.ndarray) -> np.ndarray:
        """A trial's lagged rows, with artefacts scaled down and the signal regressed out."""
        rows = lagged(sources, self.order).copy()
        weights = trust(rows @ self.weights)[:, None]
        rows *= weights
        if signal.size:
            basis = np.linalg.qr(signal * weights)[0]
            rows -= basis @ (basis.T @ rows)
        return rows

    def _shrunk(self, samples: int) -> "NoiseModel":
        """Drawn towards :meth:`_independent`, the more the fewer ``samples`` it was fitted to."""
        share = samples / (samples + SAMPLES_PER_WEIGHT * len(self.covariance))
        return replace(self, covariance=share * self.covariance + (1 - share) * self._independent())

    def _independent(self) -> np.ndarray:
        """The covariance if the EEG were a mix of unrelated rhythms, each predicted by its own past alone."""
        n, lags = self.unmixing.shape[1], self.order + 1
        blocks, newest = self.covariance.reshape(lags, n, lags, n), self.weights[-n:]
        rhythms = newest @ np.linalg.eigh(newest.T @ blocks[-1, :, -1] @ newest)[1]  # from most to least surprising
        own, mixing = (rhythms * (blocks.swapaxes(1, 2) @ rhythms)).sum(axis=2), np.linalg.inv(rhythms)
        return ((mixing.T * own[:, :, None]) @ mixing).swapaxes(1, 2).reshape(self.covariance.shape)


def thinning(fs: float) -> int:
    return max(1, int(fs // LOWEST_RATE))


def sphering(samples: np.ndarray) -> np.ndarray:
    """(channels, sources) that decorrelate (samples, channels), leaving out directions in which nothing moves."""
    variances, directions = np.linalg.eigh(samples.T @ samples / max(1, len(samples)))
    alive = variances > 1e-9 * variances[-1]
    if not alive.any():
        return np.zeros((len(variances), 1))
    return directions[:, alive] / np.sqrt(variances[alive])


def trust(innovation: np.ndarray) -> np.ndarray:
    """(..., samples) factors of at most 1 that scale a blink, a pop or a clenched jaw down to ordinary size."""
    limit = OUTLIER * max(innovation.shape[-1], 4)  # the power of very few sources varies more by chance
    return np.sqrt(limit / np.maximum(np.add.reduce(innovation * innovation, axis=-1), limit))


def stationary_covariance(epochs: np.ndarray) -> np.ndarray:
    """The covariance of flattened (epochs, samples, sources), if it depends only on how far apart two samples are.

    This block-Toeplitz form (Sosulski and Tangermann 2022, Journal of Neural Engineering 19(6)) has far fewer numbers
    to learn. Dividing every lag by the same count tapers the long ones, and keeps the matrix positive.
    """
    n_epochs, n_samples, n_sources = epochs.shape
    flat = epochs.reshape(n_epochs, -1)
    blocks = (flat.T @ flat).reshape(n_samples, n_sources, n_samples, n_sources) / (n_epochs * n_samples)
    by_lag = np.array([np.trace(blocks, lag, 0, 2) for lag in range(1 - n_samples, n_samples)])
    lags = np.arange(n_samples) - np.arange(n_samples)[:, None]
    return by_lag[lags + n_samples - 1].swapaxes(1, 2).reshape(flat.shape[1], -1)


def _covariance(blocks: Iterable[np.ndarray]) -> np.ndarray:
    scatter, count = np.zeros(()), 0
    for rows in blocks:
        scatter, count = scatter + rows.T @ rows, count + len(rows)
    return scatter / count + RIDGE * np.eye(len(scatter))
