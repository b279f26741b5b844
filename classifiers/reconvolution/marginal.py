"""How well a stimulus explains the EEG when the response to it is not known.

The responses to rising and falling edges are integrated out under a broad Gaussian prior, and so are their strength
and their spatial pattern. With ``D`` the design in a basis that makes that prior white, ``Y`` the whitened EEG, ``s``
a strength and ``u`` a unit pattern, the likelihood ratio against no response is

    mean over s and u of  exp(u' Y' D inverse(D' D + I / s) D' Y u / 2) / sqrt(det(I + s D' D))
"""

import numpy as np
from scipy.special import logsumexp

from classifiers.reconvolution.events import EventModel
from classifiers.reconvolution.regression import likeness

LATENCY, SPREAD = 0.09, 0.07  # seconds: where a response is expected, with room for a headset's delay
SHAPES = 14  # smooth curves that span each response


def response_basis(events: EventModel) -> np.ndarray:
    """A square root of the prior covariance of the first two responses, (2 * lags, 2 * SHAPES)."""
    lags = np.arange(events.lengths[0]) / events.rate
    envelope = np.exp(-0.25 * ((lags - LATENCY) / SPREAD) ** 2)
    variances, shapes = np.linalg.eigh(np.outer(envelope, envelope) * likeness(lags))
    return np.kron(np.eye(2), shapes[:, -SHAPES:] * np.sqrt(variances[-SHAPES:]))


def log_marginal_ratios(gram: np.ndarray, cross: np.ndarray, strengths: np.ndarray) -> np.ndarray:
    """The log of the likelihood ratio above, for each of several stimuli.

    Parameters
    ----------
    gram : ndarray, shape (stimuli, shapes, shapes)
        ``D' D``.
    cross : ndarray, shape (stimuli, shapes, sources)
        ``D' Y``.
    strengths : ndarray, shape (n,)
        Equally likely prior variances of a response's peak, in units of the noise's variance.

    Returns
    -------
    ndarray, shape (stimuli,)
    """
    energy, axes = np.linalg.eigh(gram)
    seen = axes.swapaxes(1, 2) @ cross
    scores = []
    for strength in strengths:
        explained = seen.swapaxes(1, 2) @ (seen / (energy + 1 / strength)[..., None])
        scores.append(any_pattern(np.linalg.eigvalsh(explained)) - np.log1p(strength * energy).sum(axis=1) / 2)
    return logsumexp(scores, axis=0, b=1 / len(strengths))


def any_pattern(eigenvalues: np.ndarray) -> np.ndarray:
    """The log of the mean of exp(u' M u / 2) over unit vectors u, at its saddle point.

    Each row of the (matrices, sources) ``eigenvalues`` holds those of one M, in rising order.
    """
    n = eigenvalues.shape[1]
    points = eigenvalues[:, -1:] + np.geomspace(1, n, 8)
    return (points - n - np.log((points[..., None] - eigenvalues[:, None]) / n).sum(axis=2)).min(axis=1) / 2
