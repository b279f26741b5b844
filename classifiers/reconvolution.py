"""The EEG as a sum of responses to changes of light, for the default code and SSVEP decoders.

Thielen, van den Broek, Farquhar and Desain (2015, PLOS ONE 10(7)) named this model reconvolution. With ``Y`` the
whitened EEG (samples, sources), ``D`` the design matrix (samples, regressors) that :class:`EventModel` makes of what a
key showed, and ``B`` the responses (regressors, sources),

    Y = D B + white noise

:func:`shrunken_responses` estimates ``B``, and :func:`log_marginal_ratios` scores a stimulus without knowing it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import block_diag
from scipy.special import logsumexp

# The model is the paper's, but not the numbers: all in this file were chosen on the set cvep.
RESPONSE = 0.4  # seconds that the response to an edge may last, with room for a headset's delay
ONSET = 0.35  # seconds of response to the flicker's start, which is the same for every key
LANCZOS_WIDTH = 3  # samples on either side over which an edge between two samples is spread
HISTORY = 2 / 60  # seconds; the light this long before an edge changes its response
SETTLING, FIRST_GAIN = 0.3, 0.6  # responses start at this part of their size, and grow with this time constant
N_EVENTS = 4
BLOCK = 256  # samples worked out at a time; it affects only speed


@dataclass(frozen=True)
class EventModel:
    """Makes the design matrix ``D``: every edge of a code is an event, and each kind of event has one response.

    Parameters
    ----------
    rate : float
        Samples a second of the whitened EEG.
    frame_rate : float
        The screen's frames a second.
    response : float
        Seconds that the response to an edge may last.
    """

    rate: float
    frame_rate: float
    response: float

    @property
    def lengths(self) -> list[int]:
        """Samples in each response, in the order of the design's columns."""
        return [round(self.response * self.rate)] * N_EVENTS + [round(ONSET * self.rate)]

    def design(self, codes: np.ndarray, delays: np.ndarray, start: int, stop: int) -> np.ndarray:
        """Each key's design matrix over a stretch of a trial.

        Parameters
        ----------
        codes : ndarray, shape (keys, frames)
            The light, from 0 to 1. It repeats if the trial outlasts it.
        delays : ndarray, shape (keys,)
            Seconds by which the screen draws each key late.
        start, stop : int
            Samples from the onset.

        Returns
        -------
        ndarray, shape (keys, stop - start, regressors)
            A regressor for each lag of each kind of event, and then for each lag of the onset.
        """
        length, onset = self.lengths[0], self.lengths[-1]
        backwards = self.trains(codes, delays, start - length + 1, stop)[..., ::-1].copy()  # lags count backwards
        windows = sliding_window_view(backwards, length, axis=2)
        design = np.empty((len(codes), stop - start, N_EVENTS * length + onset))
        for event in range(N_EVENTS):
            design[..., event * length : (event + 1) * length] = windows[:, event, ::-1]
        design[..., -onset:] = np.eye(stop - start, onset, start)
        return design

    def delayed(self, responses: np.ndarray, seconds: float) -> np.ndarray:
        """The same (regressors, sources) ``responses``, so many ``seconds`` later."""
        parts = np.split(responses, np.cumsum(self.lengths)[:-1])
        lags = [np.subtract.outer(np.arange(n), np.arange(n)) - seconds * self.rate for n in self.lengths]
        return np.concatenate([_lanczos(lag) @ part for lag, part in zip(lags, parts, strict=True)])

    def trains(self, codes: np.ndarray, delays: np.ndarray, start: int, stop: int) -> np.ndarray:
        """(keys, events, stop - start): the events on the amplifier's clock, for the arguments of :meth:`design`."""
        if stop - start > BLOCK:
            blocks = [self.trains(codes, delays, at, min(at + BLOCK, stop)) for at in range(start, stop, BLOCK)]
            return np.concatenate(blocks, axis=2)
        first = max(0, int(((start - 2 * LANCZOS_WIDTH) / self.rate - delays.max()) * self.frame_rate))
        last = max(first, int((stop / self.rate - delays.min()) * self.frame_rate))
        frames = np.arange(first, last + 1)
        events = self._events(codes, frames)
        # Each event is put LANCZOS_WIDTH samples late, so that a sample never depends on a frame still to come.
        distinct, row = np.unique(delays, return_inverse=True)
        exact = (frames / self.frame_rate + distinct[:, None])[..., None] * self.rate
        samples = np.floor(exact).astype(int) + np.arange(1, 2 * LANCZOS_WIDTH + 1)
        interpolation = np.zeros((*exact.shape[:2], stop - start + 2))  # a spare sample at each end takes the rest
        places = (samples - start + 1).clip(0, stop - start + 1)
        np.put_along_axis(interpolation, places, _lanczos(samples - exact - LANCZOS_WIDTH), axis=2)
        trains = np.empty((len(codes), N_EVENTS, stop - start))
        for number, of_frames in enumerate(interpolation[..., 1:-1]):
            alike = events[row == number]
            trains[row == number] = (alike.reshape(-1, len(frames)) @ of_frames).reshape(len(alike), N_EVENTS, -1)
        return trains

    def _events(self, codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """(keys, events, frames): rising and falling edges, and each again with the sign of the earlier light."""
        back = max(2, round(HISTORY * self.frame_rate))
        now = _light(codes, frames)
        before = _light(codes, frames - 1)
        earlier = _light(codes, frames - back)
        gain = 1 - (1 - FIRST_GAIN) * np.exp(-frames / (SETTLING * self.frame_rate))
        rise = np.maximum(now - before, 0) * gain
        fall = np.maximum(before - now, 0) * gain
        return np.stack([rise, fall, rise * (earlier - 0.5), fall * (earlier - 0.5)], axis=1)


def delays_for(codes: np.ndarray, delays: np.ndarray) -> np.ndarray:
    """(keys,) seconds for (keys, frames) ``codes``. Of another layout's ``delays``, only the mean can be used."""
    return delays if len(codes) == len(delays) else np.full(len(codes), delays.mean())


def _light(codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """(keys, frames) of the repeating codes, which are dark before frame 0."""
    return np.where(frames >= 0, codes.take(frames, 1, mode="wrap"), 0).astype(float)


def _lanczos(offsets: np.ndarray) -> np.ndarray:
    kernel = np.sinc(offsets) * np.sinc(offsets / LANCZOS_WIDTH)
    return np.where(np.abs(offsets) < LANCZOS_WIDTH, kernel, 0.0)


# --- Estimating the responses ---

WAVE_FREQUENCY, WAVE_WIDTH = 17.0, 0.016  # Hz and seconds: a visual response is about one cycle of a fast wave
ENVELOPE_SMOOTHING = 0.02  # seconds over which the envelope is pooled
ROUNDS = 4
MOST_PATTERNS, KEPT_POWER = 6, 0.99  # the spatial patterns that are kept, and the share of power that is enough
TINY = 1e-9


def shrunken_responses(
    gram: np.ndarray, cross: np.ndarray, events: EventModel, expected: np.ndarray | None = None
) -> tuple[np.ndarray, float]:
    """Regression that learns from the data how far to shrink each part of the responses (empirical Bayes).

    In ``Y = D B + white noise``, the prior covariance of ``B`` is a product of three: between kinds of edge, between
    lags (a damped wave under an envelope), and between sources. :func:`mackay_update` learns them. So a lag or a source
    that holds no response fades away, whatever the person's latency or the headset's delay.

    Parameters
    ----------
    gram : ndarray, shape (regressors, regressors)
        ``D' D``.
    cross : ndarray, shape (regressors, sources)
        ``D' Y``.
    events : EventModel
        What made ``D``.
    expected : ndarray, shape (lags,), optional
        The relative variance of an edge's response at each lag, from which learning starts. By default it is flat.

    Returns
    -------
    responses : ndarray, shape (regressors, sources)
        The posterior mean of ``B``.
    log_evidence : float
        The marginal log-likelihood ratio of the best source, against no response.
    """
    edge, onset = (np.arange(n) / events.rate for n in (events.lengths[0], events.lengths[-1]))
    edge_root, onset_root = (np.linalg.cholesky(lag_covariance(lags)) for lags in (edge, onset))
    # All kinds of edge share one envelope; the onset has its own.
    smoothing = block_diag(np.tile(_smoothing(edge), (N_EVENTS, N_EVENTS)), _smoothing(onset))
    envelope = np.repeat([1e-3, 1e-2], [N_EVENTS * len(edge), len(onset)])
    if expected is not None:
        envelope[: -len(onset)] *= np.tile(expected, N_EVENTS)
    kinds, scale = np.eye(N_EVENTS), np.ones(cross.shape[1])
    for _ in range(ROUNDS):
        # Along these axes and sources the regression falls apart into scalar ones.
        root = np.sqrt(envelope)[:, None] * block_diag(np.kron(kinds, edge_root), onset_root)
        strength, axes = np.linalg.eigh(root.T @ gram @ root)
        strength = np.maximum(strength, 0)[:, None]
        projected = axes.T @ (root.T @ cross)
        sources = np.linalg.eigh(projected.T @ (projected * strength / (1 + strength * scale.max()) ** 2))[1]
        projected = projected @ sources
        scale = _source_scales(projected, strength, scale)
        gain = scale / (1 + strength * scale)
        estimate = axes @ (gain * projected)
        # MacKay's update, of the envelope and then of the covariance between kinds of edge.
        size = estimate / np.sqrt(scale)
        dof = axes * np.sqrt((gain * strength).sum(axis=1))
        size_by_lag = smoothing @ (size**2).sum(axis=1) + TINY
        dof_by_lag = smoothing @ (dof**2).sum(axis=1) + TINY
        envelope = envelope * size_by_lag / dof_by_lag
        size, dof = (part[: -len(onset)].reshape(N_EVENTS, -1) for part in (size, dof))
        kinds = kinds @ mackay_update(size @ size.T, dof @ dof.T)
    log_evidence = (gain * projected**2 - np.log1p(strength * scale)).sum(axis=0).max() / 2
    return root @ estimate @ sources.T, float(log_evidence)


def main_patterns(responses: np.ndarray, gram: np.ndarray, n_regressors: int) -> np.ndarray:
    """The principal components, (patterns, sources), of what the first ``n_regressors`` predict."""
    own = responses[:n_regressors]
    powers, axes = np.linalg.eigh(own.T @ gram[:n_regressors, :n_regressors] @ own)
    enough = 1 + np.count_nonzero(np.cumsum(powers[::-1]) < KEPT_POWER * powers.sum())
    return axes.T[::-1][: min(enough, MOST_PATTERNS)]


def lag_covariance(lags: np.ndarray) -> np.ndarray:
    """(lags, lags): a response's prior covariance between these seconds; a damped wave, and a little of any shape."""
    apart = np.abs(np.subtract.outer(lags, lags))
    wave = np.exp(-0.5 * (apart / WAVE_WIDTH) ** 2) * np.cos(2 * np.pi * WAVE_FREQUENCY * apart)
    return wave + np.exp(-apart / 0.01) / 4


def _smoothing(lags: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (np.subtract.outer(lags, lags) / ENVELOPE_SMOOTHING) ** 2)


def _source_scales(projected: np.ndarray, strength: np.ndarray, scale: np.ndarray) -> np.ndarray:
    for _ in range(8):
        gain = scale / (1 + strength * scale)
        scale = ((gain * projected) ** 2).sum(axis=0) / ((gain * strength).sum(axis=0) + TINY) + TINY
    return scale


PRIOR_DOF = 2.0  # degrees of freedom that the starting values are worth


def mackay_update(size: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """MacKay's rule for learning a Gaussian prior from the data.

    Multiply a prior variance by the squared size of the estimate, over the degrees of freedom that the data determine.
    Repeating that climbs the marginal likelihood, and a variance that explains only noise fades away.

    Parameters
    ----------
    size, dof : ndarray, shape (n, n)
        Those two as matrices, in units of the present prior.

    Returns
    -------
    ndarray, shape (n, n)
        The square root of ``size / dof``: the factor for the square root of the prior covariance.

    References
    ----------
    MacKay (1992), "Bayesian interpolation", Neural Computation 4(3).
    """
    prior = PRIOR_DOF * np.eye(len(size))
    divide = _power(dof + prior, -0.5)
    return _power(divide @ (size + prior) @ divide, 0.5)


def _power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    values, axes = np.linalg.eigh(matrix)
    return (axes * values**exponent) @ axes.T


# --- Each key's own residual ---

POOLING_WIDTH = 3.0  # Hz over which the agreement is pooled


def key_residuals(
    keys: Sequence[int], sums: np.ndarray, counts: np.ndarray, n_keys: int, rate: float, margin: float = 0.0
) -> np.ndarray | None:
    """What is peculiar to each key, beyond the responses that all keys share.

    A key has its own neighbours and its own place on the retina. The residual of one trial is mostly noise, so it is
    kept only as far as different trials of a key agree. Per source and frequency, with ``s`` the mean product of two
    trials of one key, the estimate from ``n`` trials is the Wiener filter ``s / (1 + n s)`` times their sum.

    Parameters
    ----------
    keys : sequence of int, length trials
    sums : ndarray, shape (trials, samples, sources)
        Whitened residuals, times their weights.
    counts : ndarray, shape (trials, samples)
        Those weights; zero after a trial's end.
    n_keys : int
    rate : float
        Samples a second.
    margin : float
        Standard errors to take off the agreement, so that a few pairs of trials cannot agree by chance.

    Returns
    -------
    ndarray, shape (n_keys, samples, sources), or None if no key has two trials
    """
    if len(set(keys)) == len(keys):
        return None
    member = np.equal.outer(np.arange(n_keys), keys).astype(float)
    totals = np.tensordot(member, sums, 1)
    key_counts = member @ counts
    flat, flat_totals = (part.reshape(-1, part.shape[2]) for part in (sums, totals))
    sources = np.linalg.eigh(flat_totals.T @ flat_totals - flat.T @ flat)[1]
    single, together = (np.fft.rfft(part @ sources, axis=1, norm="ortho") for part in (sums, totals))
    agreement = (np.abs(together) ** 2).sum(axis=0) - (np.abs(single) ** 2).sum(axis=0)
    pairs = max(((key_counts**2).sum() - (counts**2).sum()) / sums.shape[1], 1.0)
    hz = np.fft.rfftfreq(sums.shape[1], 1 / rate)
    pool = np.exp(-0.5 * (np.subtract.outer(hz, hz) / POOLING_WIDTH) ** 2)
    standard_error = np.sqrt(pairs * (pool**2).sum(axis=1, keepdims=True))
    pooled = np.maximum(pool @ agreement - margin * standard_error, 0)
    strength = pooled / (pool.sum(axis=1, keepdims=True) * pairs)
    repeats = (key_counts**2).sum(axis=1) / np.maximum(key_counts.sum(axis=1), 1e-9)
    kept = together * strength / (1 + repeats[:, None, None] * strength)
    return np.fft.irfft(kept, sums.shape[1], axis=1, norm="ortho") @ sources.T


# --- Scoring with unknown responses ---

LATENCY, SPREAD = 0.09, 0.07  # seconds: where a response is expected, with room for a headset's delay
SHAPES = 14  # smooth curves that span each response
STRENGTHS = np.geomspace(1e-3, 0.3, 6)  # equally likely prior variances of a response's peak, in units of the noise


def response_basis(events: EventModel) -> np.ndarray:
    """A square root of the prior covariance of the first two responses, (2 * lags, 2 * SHAPES)."""
    lags = np.arange(events.lengths[0]) / events.rate
    envelope = np.exp(-0.25 * ((lags - LATENCY) / SPREAD) ** 2)
    variances, shapes = np.linalg.eigh(np.outer(envelope, envelope) * lag_covariance(lags))
    return np.kron(np.eye(2), shapes[:, -SHAPES:] * np.sqrt(variances[-SHAPES:]))


def log_marginal_ratios(gram: np.ndarray, cross: np.ndarray) -> np.ndarray:
    """How well a stimulus explains the EEG when the response to it is not known.

    The responses to rising and falling edges are integrated out under a broad Gaussian prior, and so are their strength
    and their spatial pattern. With ``D`` the design in a basis that makes that prior white, ``Y`` the whitened EEG,
    ``s`` one of the ``STRENGTHS`` and ``u`` a unit pattern, the likelihood ratio against no response is

        mean over s and u of  exp(u' Y' D inverse(D' D + I / s) D' Y u / 2) / sqrt(det(I + s D' D))

    Parameters
    ----------
    gram : ndarray, shape (stimuli, shapes, shapes)
        ``D' D``.
    cross : ndarray, shape (stimuli, shapes, sources)
        ``D' Y``.

    Returns
    -------
    ndarray, shape (stimuli,)
        The log of that ratio.
    """
    energy, axes = np.linalg.eigh(gram)
    projected = axes.swapaxes(1, 2) @ cross
    scores = []
    for strength in STRENGTHS:
        explained = projected.swapaxes(1, 2) @ (projected / (energy + 1 / strength)[..., None])
        log_determinant = np.log1p(strength * energy).sum(axis=1)
        scores.append(log_mean_over_patterns(np.linalg.eigvalsh(explained)) - log_determinant / 2)
    return logsumexp(scores, axis=0, b=1 / len(STRENGTHS))


def log_mean_over_patterns(eigenvalues: np.ndarray) -> np.ndarray:
    """The log of the mean of ``exp(u' M u / 2)`` over unit vectors ``u``, by the saddle-point approximation.

    Parameters
    ----------
    eigenvalues : ndarray, shape (matrices, sources)
        Each row holds those of one ``M``, in rising order.

    Returns
    -------
    ndarray, shape (matrices,)
    """
    n = eigenvalues.shape[1]
    points = eigenvalues[:, -1:] + np.geomspace(1, n, 8)
    gaps = points[..., None] - eigenvalues[:, None]
    exponents = points - n - np.log(gaps / n).sum(axis=2)
    return exponents.min(axis=1) / 2
