"""A channel that fails after calibration, and its replacement by what the others predict of it."""

import numpy as np

# Chosen on real trials with simulated faults (benchmarks/robustness.py).
NOISY_RATIO = 4.0  # times the power of the other directions
FEWEST_SOURCES = 3  # with fewer, there is no telling which channel is the noisy one
FLAT_POWER = 1e-6  # of the channel's usual power
FLAT_WEIGHT = 1e4  # a flat channel makes its neighbours look noisy, so its score must outweigh theirs
PRIOR_SAMPLES = 8.0  # samples of ordinary EEG with which the fault scores of every trial start


class ChannelRepair:
    """Replaces a channel that fails after calibration: it goes flat, rails, or turns to noise.

    Among decorrelated sources, whatever happens to one channel alone happens along one direction ``u``. Each channel
    that was alive in calibration has two fault scores: that far more power lies along ``u`` than along the rest, and
    that the channel does not move at all. If one passes zero, ``x`` becomes ``x - (x' u) u``, which replaces the
    channel by what the others predict of it.

    Parameters
    ----------
    unmixing : ndarray, shape (channels, sources)
        Gives healthy EEG unit variance in every direction.

    Attributes
    ----------
    prior_scores : ndarray, shape (faults,)
        The scores with which a trial starts, all below zero.
    """

    def __init__(self, unmixing: np.ndarray) -> None:
        sizes = np.linalg.norm(unmixing, axis=1)
        alive = sizes >= 1e-6 * sizes.max()
        directions = _unit(unmixing[alive])  # along which each channel moves the sources
        channels = _unit(np.linalg.pinv(unmixing).T[alive])  # which give each channel back from the sources
        n, n_sources = directions.shape
        self._directions = np.vstack([directions, directions])
        self._projections = np.vstack([directions, channels, np.eye(n_sources)]).T
        # Noisy: a direction's power less NOISY_RATIO times the others' mean. Flat: 1 less the channel's own power.
        share = NOISY_RATIO / max(1, n_sources - 1)
        self._contrast = np.zeros((2 * n + n_sources, 2 * n))
        self._contrast[: 2 * n] = np.diag(np.repeat([1 + share, -FLAT_WEIGHT / FLAT_POWER], n))
        self._contrast[2 * n :, :n] = -share
        if n_sources < FEWEST_SOURCES:
            self._contrast[:, :n] = 0
        self._offset = np.repeat([0.0, FLAT_WEIGHT], n)
        self.prior_scores = -PRIOR_SAMPLES * np.repeat([NOISY_RATIO - 1, FLAT_WEIGHT / 2], n)

    def fault_scores(self, sources: np.ndarray) -> np.ndarray:
        """(..., samples, faults) for (..., samples, sources). Sum them over the samples, onto ``prior_scores``."""
        return np.square(sources @ self._projections) @ self._contrast + self._offset

    def project_out(self, stretches: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """Take the worst channel out of each stretch in which a fault score is above zero.

        Parameters
        ----------
        stretches : ndarray, shape (n, samples, sources)
        scores : ndarray, shape (n, faults)
            The summed :meth:`fault_scores` of each.
        """
        worst = self._directions[scores.argmax(axis=1)]
        faulty = np.where(scores.max(axis=1, keepdims=True) > 0, worst, 0.0)
        return stretches - (stretches @ faulty[..., None]) * faulty[:, None]


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-300)
