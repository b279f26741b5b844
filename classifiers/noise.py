"""The noise model that the default decoders share.

Background EEG is large, but its neighbours in space and time predict most of it. A multichannel autoregression

    x[t] = A1 x[t-1] + ... + Ap x[t-p] + L e[t]

leaves an *innovation* ``e`` that is white and of unit variance. There a sum of squares is a log-likelihood, and
alpha, mains hum, drift and blinks count for little without a filter or a channel having been chosen by hand.
All of A1 ... Ap and L follow from one matrix: the covariance of the ``lagged`` rows ``[x[t-p], ..., x[t]]``.
For a flash, one such row is the whole epoch, and :func:`stationary_covariance` is that matrix.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from classifiers.base import check_chunk
from classifiers.channel_repair import ChannelRepair

# Chosen on the sets cvep, ssvep_epoc and ssvep_lab.
LOWEST_RATE = 120.0  # Hz; faster signals are thinned by a whole factor towards this
MEMORY = 0.1  # seconds of the past that predict a sample
OUTLIER = 2.0  # a sample with more than this times the usual power counts for less
SAMPLES_PER_WEIGHT = 60  # with fewer, the model leans towards one in which sources do not predict each other
RIDGE = 1e-5  # of the power of a step from one sample to the next; keeps filtered or noiseless signals solvable


@dataclass(frozen=True)
class NoiseModel:
    """The autoregression. It works on *sources*: mixes of channels, none of them flat or a copy of another.

    Attributes
    ----------
    step : int
        Samples that are averaged into one, so the model works at the rate ``fs / step``.
    unmixing : ndarray, shape (channels, sources)
    offset_limit : ndarray, shape (channels,)
        Microvolts. A channel that starts a trial beyond this has its offset taken away.
    covariance : ndarray, shape ((order + 1) * sources, (order + 1) * sources)
        Of the lagged rows.
    """

    step: int
    unmixing: np.ndarray
    offset_limit: np.ndarray
    covariance: np.ndarray

    @classmethod
    def fit(
        cls,
        trials: Sequence[np.ndarray],
        fs: float,
        signals: Sequence[np.ndarray] | None = None,
        memory: float = MEMORY,
    ) -> "NoiseModel":
        """Fit twice: the first model finds the artefacts, and the second all but ignores them.

        Parameters
        ----------
        trials : sequence of ndarray, shape (channels, samples)
            In microvolts.
        fs : float
            The sampling rate in Hz.
        signals : sequence of ndarray, shape (samples // step, waveforms), optional
            For each trial, the waveforms that are response, and must not be learned as noise.
        memory : float
            Seconds of the past that predict a sample.
        """
        step = thinning(fs)
        order = max(1, round(memory * fs / step))
        thinned = [thin(trial, step) for trial in trials]
        differences = np.concatenate([np.diff(eeg, axis=0) for eeg in thinned])
        unmixing = sphering(differences)
        levels = np.concatenate([eeg[::8] for eeg in thinned])
        offset_limit = 20 * np.median(np.abs(levels), axis=0)
        sources = [eeg @ unmixing for eeg in thinned]
        samples = sum(map(len, sources))
        stride = 1 + samples // 15_000  # the first model need not use every sample
        rows = (lagged(eeg, order)[::stride].copy() for eeg in sources)
        rough = cls(step, unmixing, offset_limit, _covariance(rows))
        responses = [np.empty((len(eeg), 0)) for eeg in sources] if signals is None else signals
        covariance = _covariance(map(rough._noise_rows, sources, responses))
        return replace(rough, covariance=covariance)._shrunk(samples)

    def refit(self, trials: Sequence[np.ndarray]) -> "NoiseModel":
        """Fit once more, to the (channels, samples) trials as this model sees them when it decodes.

        A failed electrode has then been replaced, and the artefacts are found by a model that they have not spoilt.
        """
        rows = (self.lag_buffer().update(trial) for trial in trials)
        covariance = _covariance(block * artefact_scales(block @ self.weights)[:, None] for block in rows)
        samples = sum(trial.shape[1] // self.step for trial in trials)
        return replace(self, covariance=covariance)._shrunk(samples)

    @property
    def n_channels(self) -> int:
        """The rows that a trial must have."""
        return len(self.unmixing)

    @cached_property
    def order(self) -> int:
        """``p``: the samples of the past that predict the next."""
        return len(self.covariance) // self.unmixing.shape[1] - 1

    @cached_property
    def weights(self) -> np.ndarray:
        """((order + 1) * sources, sources) that turn lagged rows into the innovation.

        They are the last rows of the inverse Cholesky factor of the covariance.
        """
        newest = np.eye(len(self.covariance))[:, -self.unmixing.shape[1] :]
        return solve_triangular(np.linalg.cholesky(self.covariance), newest, lower=True, trans="T")

    def lag_buffer(self) -> "LagBuffer":
        """Start a trial whose lagged rows are wanted chunk by chunk."""
        return LagBuffer(self.step, self.order, self.unmixing, self.offset_limit, self._repair)

    def whiten(self, trial: np.ndarray) -> np.ndarray:
        """(channels, samples) of EEG to (samples // step, sources) of innovation."""
        return self.lag_buffer().update(trial) @ self.weights

    @cached_property
    def _repair(self) -> "ChannelRepair":
        return ChannelRepair(self.unmixing)

    def _noise_rows(self, sources: np.ndarray, signal: np.ndarray) -> np.ndarray:
        """A trial's lagged rows, with artefacts scaled down and the signal regressed out."""
        rows = lagged(sources, self.order).copy()
        weights = artefact_scales(rows @ self.weights)[:, None]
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
        blocks = self.covariance.reshape(lags, n, lags, n)
        newest = self.weights[-n:]
        _, axes = np.linalg.eigh(newest.T @ blocks[-1, :, -1] @ newest)
        rhythms = newest @ axes  # spatial filters, from the least to the most predictable
        autocovariances = (rhythms * (blocks.swapaxes(1, 2) @ rhythms)).sum(axis=2)  # (lags, lags, rhythms)
        mixing = np.linalg.inv(rhythms)
        remixed = (mixing.T * autocovariances[:, :, None]) @ mixing
        return remixed.swapaxes(1, 2).reshape(self.covariance.shape)


def thinning(fs: float) -> int:
    """How many samples at ``fs`` Hz are averaged into one."""
    return max(1, int(fs // LOWEST_RATE))


def sphering(samples: np.ndarray) -> np.ndarray:
    """(channels, sources) that decorrelate (samples, channels), leaving out directions in which nothing moves."""
    variances, directions = np.linalg.eigh(samples.T @ samples / max(1, len(samples)))
    alive = variances > 1e-9 * variances[-1]
    if not alive.any():
        return np.zeros((len(variances), 1))
    return directions[:, alive] / np.sqrt(variances[alive])


def artefact_scales(innovation: np.ndarray) -> np.ndarray:
    """Factors of at most 1 that scale a blink, a pop or a clenched jaw down to ordinary size.

    Parameters
    ----------
    innovation : ndarray, shape (..., samples, sources)
        Whitened EEG.

    Returns
    -------
    ndarray, shape (..., samples)
    """
    limit = OUTLIER * max(innovation.shape[-1], 4)  # the power of very few sources varies more by chance
    power = np.add.reduce(innovation * innovation, axis=-1)
    return np.sqrt(limit / np.maximum(power, limit))


def stationary_covariance(epochs: np.ndarray) -> np.ndarray:
    """The covariance of whole epochs, if it depends only on how far apart two samples are.

    This block-Toeplitz form (Sosulski and Tangermann 2022, Journal of Neural Engineering 19(6)) has far fewer numbers
    to learn. Dividing every lag by the same count tapers the long ones, and keeps the matrix positive.

    Parameters
    ----------
    epochs : ndarray, shape (epochs, samples, sources)
        Noise alone.

    Returns
    -------
    ndarray, shape (samples * sources, samples * sources)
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
        scatter = scatter + rows.T @ rows
        count += len(rows)
    return scatter / count + RIDGE * np.eye(len(scatter))


# --- From chunks of EEG to lagged rows ---


class LagBuffer:
    """Turns one trial, chunk by chunk, into the rows ``[x[t - order], ..., x[t]]``, the same however it is cut up.

    Parameters
    ----------
    step, order, unmixing, offset_limit
        See :class:`NoiseModel`.
    repair : ChannelRepair or None
        None leaves a failed channel as it is.
    """

    def __init__(
        self, step: int, order: int, unmixing: np.ndarray, offset_limit: np.ndarray, repair: "ChannelRepair | None"
    ) -> None:
        self._step, self._order = step, order
        self._offset_limit, self._repair = offset_limit, repair
        self._thin_and_unmix = np.tile(unmixing / step, (step, 1))
        self._fault_scores = repair.prior_scores if repair else np.empty(0)
        self._offset = np.empty((0, len(offset_limit)))
        self._spare = np.empty((0, len(offset_limit)))  # samples that do not fill a step yet
        self._past = np.empty((0, unmixing.shape[1]))

    def update(self, chunk: np.ndarray) -> np.ndarray:
        """(channels, samples) to (samples // step, (order + 1) * sources)."""
        eeg = check_chunk(chunk, len(self._offset_limit)).T
        if not len(self._offset):
            first = eeg[:1]
            self._offset = np.where(np.abs(first) > self._offset_limit, first, 0.0)
        eeg = np.concatenate([self._spare, eeg - self._offset])
        whole = len(eeg) - len(eeg) % self._step
        fresh = eeg[:whole].reshape(-1, len(self._thin_and_unmix)).dot(self._thin_and_unmix)
        past = self._past if len(self._past) else fresh[:1].repeat(self._order, axis=0)
        history = np.concatenate([past, fresh])
        self._spare = eeg[whole:]
        self._past = history[len(fresh) :]
        rows = _windows(history, self._order).copy()
        steps = fresh - history[self._order - 1 : -1]
        return self._repaired(rows, steps)

    def _repaired(self, rows: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Each row is judged by the trial up to it, and by steps rather than levels, since levels drift."""
        if self._repair is None or not len(rows):
            return rows
        scores = np.add.accumulate(self._repair.fault_scores(steps)) + self._fault_scores
        self._fault_scores = scores[-1]
        if np.maximum.reduce(scores, axis=None) <= 0:
            return rows
        by_lag = rows.reshape(len(rows), self._order + 1, -1)
        return self._repair.project_out(by_lag, scores).reshape(rows.shape)


def thin(eeg: np.ndarray, step: int) -> np.ndarray:
    """(channels, samples) to (samples // step, channels): the mean of each ``step`` samples."""
    whole = eeg.shape[1] // step * step
    steps = eeg[:, :whole].reshape(len(eeg), -1, step)
    return (steps @ np.full(step, 1 / step)).T


def lagged(eeg: np.ndarray, order: int) -> np.ndarray:
    """A view of the rows of a whole (samples, sources) trial. Before its start, the first sample is held."""
    return _windows(np.concatenate([eeg[:1].repeat(order, axis=0), eeg]), order)


def _windows(history: np.ndarray, order: int) -> np.ndarray:
    """What ``sliding_window_view`` and a reshape would give, without their cost at every update."""
    history, n_sources = np.ascontiguousarray(history), history.shape[1]
    shape = max(0, len(history) - order), (order + 1) * n_sources
    return np.ndarray(shape, float, history, 0, (n_sources * history.itemsize, history.itemsize))
