"""How much later than in the profile this sitting's responses arrive. A link's delay changes from day to day."""

import numpy as np
from scipy.special import log_softmax

# These are choices, tried on the simulated wearers' later day and on benchmarks/real_days.py.
EARLIEST, LATEST, STEP = -0.035, 0.09, 1 / 128  # seconds
SPREAD, UNCHANGED = 0.04, 0.2  # the prior: a Laplace distribution of this scale, and this much more on no change
RULED_OUT = 1e-3  # times the probability of the best lag
FEW = 3  # open lags; the steps between them are then tried too
SETTLED_AFTER = 8  # trials with a known key; the broad P300 would otherwise leave several lags open for long
NARROW = 0.02  # seconds; shifted codes lie 33 ms apart


class Latency:
    """A posterior over lags. Every trial is scored at each lag that is still open.

    To save work, the search starts with every second step.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    known : bool
        Whether ``expected`` is the only lag.
    expected : int
        The likeliest lag beforehand, in samples.

    Attributes
    ----------
    lags : ndarray of int, shape (lags,)
        In samples.
    log_weights : ndarray, shape (lags,)
        Their log-probabilities.
    """

    def __init__(self, fs: float, known: bool, expected: int = 0) -> None:
        self._fs, self._step = fs, max(1, round(STEP * fs))
        self._coarse, self._labelled = not known, 0
        first, last = (round(seconds * fs / (2 * self._step)) for seconds in (EARLIEST, LATEST))
        offsets = np.array([0]) if known else 2 * self._step * np.arange(first, last + 1)
        weights = np.exp(-np.abs(offsets) / fs / SPREAD)
        self.lags = expected + offsets
        prior = (1 - UNCHANGED) * weights / weights.sum()
        prior[offsets == 0] += UNCHANGED
        self.log_weights = np.log(prior)

    @property
    def best(self) -> int:
        """The likeliest lag, in samples."""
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
        if labelled:
            self._labelled += 1
        if self._coarse and len(self.lags) <= FEW and self._labelled < SETTLED_AFTER:
            self._refine()
        elif self._labelled >= SETTLED_AFTER and (self.is_narrow or self._labelled >= 2 * SETTLED_AFTER):
            self.lags, self.log_weights = np.array([self.best]), np.zeros(1)

    def _refine(self) -> None:
        """A step between two open lags is as likely as their mean, and one beside them a little less than either."""
        lags = np.unique(np.add.outer(self.lags, [-self._step, 0, self._step]))
        weights = np.interp(lags, self.lags, self.log_weights)
        weights[~np.isin(lags, self.lags)] -= 0.5
        self.lags, self.log_weights = lags, log_softmax(weights)
        self._coarse = False
