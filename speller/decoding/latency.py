"""How much later than in the profile this sitting's responses arrive. A link's delay changes from day to day."""

import numpy as np
from scipy.special import log_softmax

EARLIEST, LATEST, STEP = -0.04, 0.09, 1 / 128  # seconds
SPREAD, UNCHANGED = 0.04, 0.2  # the prior: a Laplace distribution of this scale, and this much more on no change
RULED_OUT = 1e-3  # times the probability of the best lag
SETTLED_AFTER = 8  # trials with a known key; the broad P300 would otherwise leave several lags open for long
NARROW = 0.02  # seconds; shifted codes lie 33 ms apart


class Latency:
    """A posterior over lags, in samples. Every trial is scored at each of the ``lags`` that are still open.

    ``expected`` is the likeliest lag beforehand, and with ``known`` the only one.
    """

    def __init__(self, fs: float, known: bool, expected: int = 0) -> None:
        self._fs, self._labelled = fs, 0
        step = max(1, round(STEP * fs))
        self.lags = step * np.arange(round(EARLIEST * fs / step), round(LATEST * fs / step) + 1)
        if known:
            self.lags = np.array([expected])
        weights = np.exp(-np.abs(self.lags - expected) / fs / SPREAD)
        self.log_weights = np.log((1 - UNCHANGED) * weights / weights.sum() + UNCHANGED * (self.lags == expected))

    @property
    def best(self) -> int:
        return int(self.lags[self.log_weights.argmax()])

    @property
    def is_narrow(self) -> bool:
        """Whether no open lag could make one key of a shifted code look like the next."""
        return bool(np.ptp(self.lags) / self._fs < NARROW)

    def update(self, log_likelihood: np.ndarray, labelled: bool) -> None:
        """Take a trial's (lags,) log-likelihoods. ``labelled`` says that its key was cued or selected."""
        weights = self.log_weights + log_likelihood
        still_open = weights >= weights.max() + np.log(RULED_OUT)
        self.lags, self.log_weights = self.lags[still_open], log_softmax(weights[still_open])
        self._labelled += labelled
        if self._labelled >= SETTLED_AFTER and (self.is_narrow or self._labelled >= 2 * SETTLED_AFTER):
            self.lags, self.log_weights = np.array([self.best]), np.zeros(1)
