"""Regression that learns from the data how far to shrink each part of the responses (empirical Bayes).

In ``Y = D B + white noise``, the prior covariance of ``B`` is a product of three: between kinds of edge, between lags
(a damped wave under an envelope), and between sources. :mod:`classifiers._mackay` learns them. So a lag or a source
that holds no response fades away, whatever the person's latency or the headset's delay.
"""

import numpy as np
from scipy.linalg import block_diag

from classifiers._mackay import growth
from classifiers.reconvolution.events import N_EVENTS, EventModel

RHYTHM, RINGING = 17.0, 0.016  # Hz and seconds: a visual response is about one cycle of a fast wave
BLUR = 0.02  # seconds over which the envelope is pooled
ROUNDS = 4
TINY = 1e-9


def shrunken_responses(
    gram: np.ndarray, cross: np.ndarray, events: EventModel, expected: np.ndarray | None = None
) -> tuple[np.ndarray, float]:
    """The posterior mean of ``B``.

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
    proof : float
        The marginal log-likelihood ratio of the best source, against no response.
    """
    edge, onset = (np.arange(n) / events.rate for n in (events.lengths[0], events.lengths[-1]))
    edge_root, onset_root = (np.linalg.cholesky(likeness(lags)) for lags in (edge, onset))
    # All kinds of edge share one envelope; the onset has its own.
    blur = block_diag(np.tile(_blur(edge), (N_EVENTS, N_EVENTS)), _blur(onset))
    envelope = np.repeat([1e-3, 1e-2], [N_EVENTS * len(edge), len(onset)])
    if expected is not None:
        envelope[: -len(onset)] *= np.tile(expected, N_EVENTS)
    kinds, scale = np.eye(N_EVENTS), np.ones(cross.shape[1])
    for _ in range(ROUNDS):
        # Along these axes and sources the regression falls apart into scalar ones.
        root = np.sqrt(envelope)[:, None] * block_diag(np.kron(kinds, edge_root), onset_root)
        strength, axes = np.linalg.eigh(root.T @ gram @ root)
        strength, seen = np.maximum(strength, 0)[:, None], axes.T @ (root.T @ cross)
        sources = np.linalg.eigh(seen.T @ (seen * strength / (1 + strength * scale.max()) ** 2))[1]
        seen = seen @ sources
        scale = _source_scales(seen, strength, scale)
        gain = scale / (1 + strength * scale)
        estimate = axes @ (gain * seen)
        found, spent = estimate / np.sqrt(scale), axes * np.sqrt((gain * strength).sum(axis=1))
        envelope = envelope * (blur @ (found**2).sum(axis=1) + TINY) / (blur @ (spent**2).sum(axis=1) + TINY)
        found, spent = (part[: -len(onset)].reshape(N_EVENTS, -1) for part in (found, spent))
        kinds = kinds @ growth(found @ found.T, spent @ spent.T)
    proof = (gain * seen**2 - np.log1p(strength * scale)).sum(axis=0).max() / 2
    return root @ estimate @ sources.T, float(proof)


def likeness(lags: np.ndarray) -> np.ndarray:
    """The prior covariance of a response between these times: the damped wave, and a little of any other shape."""
    apart = np.abs(np.subtract.outer(lags, lags))
    return np.exp(-0.5 * (apart / RINGING) ** 2) * np.cos(2 * np.pi * RHYTHM * apart) + np.exp(-apart / 0.01) / 4


def _blur(lags: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * (np.subtract.outer(lags, lags) / BLUR) ** 2)


def _source_scales(seen: np.ndarray, strength: np.ndarray, scale: np.ndarray) -> np.ndarray:
    for _ in range(8):
        gain = scale / (1 + strength * scale)
        scale = ((gain * seen) ** 2).sum(axis=0) / ((gain * strength).sum(axis=0) + TINY) + TINY
    return scale
