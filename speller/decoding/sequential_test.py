"""Asks the selection rule about one trial, at times that depend on the trial alone and never on the chunking."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import log_softmax

from classifiers.base import LOG_GAIN_PRIOR
from speller.calibration.trials import IDLE
from speller.decoding.evidence import LIGHT_DELAY, Evidence
from speller.decoding.gaze import Gaze, Whereabouts
from speller.decoding.trial_data import TrialData
from speller.selection import Decision, SelectionRule

# --- How much later than in the profile the responses arrive. A link's delay changes from day to day ---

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


# --- The test ---

LOOK_EVERY = 0.1  # seconds; twice that where both flicker and flashes are decoded
MANY_LAGS, LOOK_EVERY_WITH_MANY = 4, 0.5  # a look costs in proportion to the lags


class Look(NamedTuple):
    """What one look at the evidence found."""

    group: int | None = None  # told once, ahead of the decision, where the stage asks for it
    decision: Decision | None = None  # None means go on


class SequentialTest:
    """Scores a trial at every open lag, and weighs the results by how likely each lag is.

    Parameters
    ----------
    data : TrialData
        The trial, which grows between looks. A cued one runs to its end, whatever the evidence.
    latency : Latency
        The lags.
    evidence : sequence of Evidence
        For each of those lags. With none, the trial is only recorded.
    rule : SelectionRule
        With its times on this screen.
    gaze : Gaze
        Gathers the evidence, and holds what earlier trials passed on.

    Attributes
    ----------
    likelihood : ndarray, shape (options + 1,)
        The log-likelihood so far, averaged over the lags and over the sizes of the response.
    by_lag : ndarray, shape (lags, options + 1)
    """

    def __init__(
        self,
        data: TrialData,
        latency: Latency,
        evidence: Sequence[Evidence],
        rule: SelectionRule,
        gaze: Gaze,
    ) -> None:
        self.data, showing = data, data.showing
        self._lags, self._log_weights = latency.lags.tolist(), latency.log_weights
        self._group_at = showing.stage.group_after * showing.stretch
        step = LOOK_EVERY_WITH_MANY if len(self._lags) >= MANY_LAGS else LOOK_EVERY * (1 + bool(showing.regions))
        grid = np.arange(step, showing.seconds + data.tail - 1e-6, step)
        times = {*grid.tolist(), showing.seconds + data.tail}
        if self._group_at:
            times.add(self._group_at)
        self._looks = sorted(times, reverse=True)
        self.gaze, self._evidence = gaze, evidence
        self._weigh()
        self._rule, self._prior = rule, showing.offer.prior
        self._scored = 0

    @property
    def posterior(self) -> np.ndarray:
        """(options + 1,) probabilities, with "nobody is looking" last."""
        return self._rule.posterior(self.likelihood, self._prior)

    @property
    def own_likelihood(self) -> np.ndarray:
        """(options + 1,) from this trial alone, at the likeliest lag."""
        return self._with_idle(_over_gains(self.gaze.own)[self._log_weights.argmax()])

    def passed_on(self, seconds: float) -> Whereabouts:
        """What the next trial starts from, after the evidence has aged by so many seconds."""
        return self.gaze.merged(self._all_weights, seconds)

    def hindsight(self, option: int) -> tuple[float, np.ndarray | None]:
        """See :meth:`speller.decoding.gaze.Gaze.hindsight`."""
        return self.gaze.hindsight(option, self._all_weights)

    @property
    def next_look(self) -> int:
        """How many samples ``data`` must hold for the next :meth:`look`."""
        return self.data.samples(self._looks[-1])

    def look(self) -> Look:
        """Judge the trial so far."""
        time, showing = self._looks.pop(), self.data.showing
        self.data.check(time)
        if self._evidence and not self.data.problem and self.data.length > self._scored:
            self._score()
        if self.data.problem or not self._evidence or showing.lesson:
            return Look() if self._looks and not self.data.problem else Look(decision=Decision(None, 0.0))
        group = self._likeliest_group() if time == self._group_at else None
        seconds = time - self.data.tail
        if showing.regions and not showing.stage.forced:  # the flicker need not wait for the end of a flash's epoch
            seconds = max(seconds, min(time, self._rule.min_seconds))
        decision = self._rule.decide(self.likelihood, self._prior, seconds)
        if decision and decision.option is not None and not showing.lit[decision.option]:
            # A key that was dark can only have gained from noise, so its evidence must not be passed on.
            decision = Decision(None, decision.probability, idle=True)
        return Look(group, decision)

    def best_so_far(self) -> Decision | None:
        """The likeliest option on all the EEG that there is; None if that EEG favours none."""
        if self.data.problem or not self._evidence:
            return None
        if self.data.length > self._scored:
            self._score()
        decision = self._rule.best_so_far(self.likelihood, self._prior)
        if decision is None or decision.option is None or not self.data.showing.lit[decision.option]:
            return None
        return decision

    def _score(self) -> None:
        self._scored = self.data.length
        length = self.data.length - max(0, *self._lags)  # the same at every lag, so that they can share their work
        if length <= 0:
            return
        # Flashes alone say nothing yet of the last moments, and evidence must not age for those.
        waiting = self.data.tail - LIGHT_DELAY if self.data.tail and not self.data.showing.regions else 0.0
        self.gaze.step_to(max(length / self.data.fs - waiting, 0.0))
        pairs = zip(self._evidence, self._lags, strict=True)
        news = [evidence.update(self.data.by_family(IDLE, lag, length), self.data.made_up) for evidence, lag in pairs]
        for at_lags in zip(*news, strict=True):
            ratios = np.array([ratios for _, ratios in at_lags])
            self.gaze.add(at_lags[0][0], ratios.reshape(len(at_lags), -1, ratios.shape[-1]))
        self._weigh()

    def _weigh(self) -> None:
        self.by_lag = _over_gains(self.gaze.log_likelihood())
        likelihood = np.logaddexp.reduce(self.by_lag + self._log_weights[:, None])
        self.likelihood = self._with_idle(likelihood - likelihood[-1])

    def _with_idle(self, likelihood: np.ndarray) -> np.ndarray:
        detects_idle = all(evidence.detects_idle for evidence in self._evidence)
        return likelihood if detects_idle else np.append(likelihood[:-1], -np.inf)

    @property
    def _all_weights(self) -> np.ndarray:
        """(lags, gains) log-probabilities."""
        return self._log_weights[:, None] + (LOG_GAIN_PRIOR if self.gaze.own.shape[1] > 1 else 0.0)

    def _likeliest_group(self) -> int:
        showing = self.data.showing
        of_key = showing.by_key(self.likelihood.tolist())
        regions = showing.setup.layout.regions
        return int(np.argmax([np.logaddexp.reduce([of_key[key] for key in keys]) for keys in regions]))


def _over_gains(log_likelihood: np.ndarray) -> np.ndarray:
    """(lags, gains, options + 1) to (lags, options + 1). Some decoders know only one gain."""
    if log_likelihood.shape[1] == 1:
        return log_likelihood[:, 0]
    return np.logaddexp.reduce(log_likelihood + LOG_GAIN_PRIOR[:, None], axis=1)
