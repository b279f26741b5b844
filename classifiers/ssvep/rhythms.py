"""Rhythms that calibration never met, such as drowsy alpha or an alias of the mains, and that look like a key."""

import numpy as np

# Chosen on the resting EEG of the set ssvep_epoc, with and without added alpha.
STRETCH = 2.0  # seconds of a trial that give one measurement
MEMORY = 8.0  # measurements
WIDTH = 0.4  # Hz over which the keys' measurements are pooled
PRIOR_KEYS = 2.0  # keys at the usual level that join each pool, since the few keys of a small layout say little
LARGEST = 8.0  # of a squared z-score; a larger one is more likely a response
BY_CHANCE = 1.25  # the variance that the estimate reaches without any rhythm
BURSTS = 2.0  # times the variance above that, since a burst of alpha is far above its mean


class RhythmLevel:
    """A running estimate, over a sitting, of how well the noise matches each key's template.

    Under calibration's noise, the match is a z-score of variance 1. One trial cannot tell a rhythm from a response, but
    a rhythm lasts and spreads over neighbouring frequencies, while the gaze moves on from key to key.

    Parameters
    ----------
    frequencies : ndarray, shape (keys,)
        In Hz.
    """

    def __init__(self, frequencies: np.ndarray) -> None:
        self._pooling = np.exp(-0.5 * (np.subtract.outer(frequencies, frequencies) / WIDTH) ** 2)
        self._variances = np.ones(len(frequencies))

    @property
    def excess(self) -> np.ndarray:
        """(keys,) factors of at least 1, by which each log-likelihood ratio is too large."""
        return 1 + BURSTS * np.maximum(self._variances - BY_CHANCE, 0)

    def add(self, squared_scores: np.ndarray) -> None:
        """Take the (keys,) squared z-scores of one stretch."""
        total = self._pooling @ np.minimum(squared_scores, LARGEST) + PRIOR_KEYS
        self._variances += (total / (self._pooling.sum(axis=1) + PRIOR_KEYS) - self._variances) / MEMORY
