"""The response to a target, as the part of the difference between two averages that is not noise.

A few dozen targets give a rough average, and a discriminant built on it chases that roughness. So the response gets
a Gaussian prior: smooth in time, under an envelope, with a covariance over the scalp. Envelope and covariance are
learned by :mod:`classifiers._mackay`.
"""

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dpotri

from classifiers._mackay import INERTIA, growth

SMOOTHNESS = 0.03  # seconds over which the response stays like itself
LATENCY, SPREAD = 0.33, 0.15  # seconds: the envelope to start from
SIZE = 0.02  # the variance to start from, in units of the noise
BLUR = 0.06  # seconds over which the envelope is pooled
ROUNDS = 3


def shrunken_response(difference: np.ndarray, precision: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The posterior mean, given a (samples, sources) ``difference`` and the inverse covariance of its error."""
    n_samples, n_sources = difference.shape
    apart = np.subtract.outer(times, times)
    blur = np.exp(-0.5 * (apart / BLUR) ** 2)
    smooth = np.linalg.cholesky(np.exp(-0.5 * (apart / SMOOTHNESS) ** 2) + 1e-3 * np.eye(n_samples))
    # Square roots of the prior's covariances; the response is  in_time @ estimate @ in_space.T.
    in_time = np.exp(-0.25 * ((times[:, None] - LATENCY) / SPREAD) ** 2) * smooth
    in_space = np.sqrt(SIZE) * np.eye(n_sources)
    identity = np.eye(difference.size)
    for _ in range(ROUNDS):
        seen = _through(in_time, in_space, precision)
        doubt = _inverse(_through(in_time, in_space, seen.T) + identity)
        estimate = (doubt @ (seen @ difference.ravel())).reshape(n_samples, n_sources)
        response = in_time @ estimate @ in_space.T
        spent = (identity - doubt).reshape(n_samples, n_sources, n_samples, n_sources)
        in_space = in_space @ growth(estimate.T @ estimate, np.einsum("tstr->sr", spent))
        found, used = (estimate**2).sum(axis=1), np.einsum("tsts->t", spent)
        ratio = (blur @ found + INERTIA) / (blur @ used + INERTIA)
        in_time = in_time * np.sqrt(ratio * (used.sum() + 1e-9) / (found.sum() + 1e-9))  # in_space holds the size
    return response


def _inverse(positive: np.ndarray) -> np.ndarray:
    """By Cholesky's factor, which halves the time of a fit."""
    upper = dpotri(cholesky(positive, check_finite=False))[0]
    return upper + np.triu(upper, 1).T


def _through(in_time: np.ndarray, in_space: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """``kron(in_time, in_space).T @ matrix``, without building the product."""
    half = (in_time.T @ matrix.reshape(len(in_time), -1)).reshape(len(in_time), len(in_space), -1)
    return (in_space.T @ half).reshape(matrix.shape)
