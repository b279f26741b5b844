"""What is peculiar to each key, beyond the responses that all keys share.

A key has its own neighbours and its own place on the retina. The residual of one trial is mostly noise, so it is kept
only as far as different trials of a key agree. Per source and frequency, with ``s`` the mean product of two trials of
one key, the estimate from ``n`` trials is the Wiener filter ``s / (1 + n s)`` times their sum.
"""

from collections.abc import Sequence

import numpy as np

BLUR = 3.0  # Hz over which the agreement is pooled


def key_residuals(
    keys: Sequence[int], sums: np.ndarray, counts: np.ndarray, n_keys: int, rate: float, margin: float = 0.0
) -> np.ndarray | None:
    """Each key's mean residual, shrunk.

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
    totals, seen = np.tensordot(member, sums, 1), member @ counts
    flat, flat_totals = (part.reshape(-1, part.shape[2]) for part in (sums, totals))
    sources = np.linalg.eigh(flat_totals.T @ flat_totals - flat.T @ flat)[1]
    single, together = (np.fft.rfft(part @ sources, axis=1, norm="ortho") for part in (sums, totals))
    agreement = (np.abs(together) ** 2).sum(axis=0) - (np.abs(single) ** 2).sum(axis=0)
    pairs = max(((seen**2).sum() - (counts**2).sum()) / sums.shape[1], 1.0)
    hz = np.fft.rfftfreq(sums.shape[1], 1 / rate)
    pool = np.exp(-0.5 * (np.subtract.outer(hz, hz) / BLUR) ** 2)
    standard_error = np.sqrt(pairs * (pool**2).sum(axis=1, keepdims=True))
    strength = np.maximum(pool @ agreement - margin * standard_error, 0) / (pool.sum(axis=1, keepdims=True) * pairs)
    repeats = (seen**2).sum(axis=1) / np.maximum(seen.sum(axis=1), 1e-9)
    kept = together * strength / (1 + repeats[:, None, None] * strength)
    return np.fft.irfft(kept, sums.shape[1], axis=1, norm="ortho") @ sources.T
