"""Asks the selection rule about one trial, at times that depend on the trial alone and never on the chunking."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from speller.calibration.trials import IDLE
from speller.decoding.evidence import AdaptiveEvidence, Evidence, PlannedEvidence
from speller.decoding.latency import Latency
from speller.decoding.trial_data import TrialData
from speller.selection import Decision, SelectionRule

LOOK_EVERY = 0.1  # seconds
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
    decoders : list of mapping
        The fitted decoders by family, for each of those lags. With none, the trial is only recorded.
    rule : SelectionRule
        With its times on this screen.
    carried : ndarray, shape (options + 1,), or None
        The log-likelihood that earlier trials passed on.

    Attributes
    ----------
    likelihood : ndarray, shape (options + 1,)
        The log-likelihood so far, averaged over the lags.
    by_lag : ndarray, shape (lags, options + 1)
    """

    def __init__(
        self,
        data: TrialData,
        latency: Latency,
        decoders: Sequence[Mapping[str, Any]],
        rule: SelectionRule,
        carried: np.ndarray | None,
    ) -> None:
        self.data, showing = data, data.showing
        self._lags, self._log_weights = latency.lags.tolist(), latency.log_weights
        self._group_at = showing.stage.group_after * showing.stretch
        step = LOOK_EVERY_WITH_MANY if len(self._lags) >= MANY_LAGS else LOOK_EVERY
        grid = np.arange(step, showing.seconds + data.tail - 1e-6, step)
        times = {*grid.tolist(), showing.seconds + data.tail}
        if self._group_at:
            times.add(self._group_at)
        self._looks = sorted(times, reverse=True)
        self.likelihood = np.zeros(len(showing.options) + 1) if carried is None else carried
        self.by_lag = np.tile(self.likelihood, (len(self._lags), 1))
        kind = AdaptiveEvidence if showing.pattern.adaptive else PlannedEvidence
        self._evidence: list[Evidence] = [kind(showing, each, data.fs, self.likelihood) for each in decoders]
        self._rule, self._prior = rule, showing.offer.prior
        self._scored = 0

    @property
    def posterior(self) -> np.ndarray:
        """(options + 1,) probabilities, with "nobody is looking" last."""
        return self._rule.posterior(self.likelihood, self._prior)

    @property
    def own_likelihood(self) -> np.ndarray:
        """(options + 1,) from this trial alone, at the likeliest lag."""
        return self._evidence[self._log_weights.argmax()].own if self._evidence else self.likelihood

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
        decision = self._rule.decide(self.likelihood, self._prior, time - self.data.tail)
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
        pairs = zip(self._evidence, self._lags, strict=True)
        self.by_lag = np.array([evidence.update(self.data.by_family(IDLE, lag, length)) for evidence, lag in pairs])
        if len(self._lags) == 1:
            self.likelihood = self.by_lag[0]
        else:
            self.by_lag -= self.by_lag[:, -1:]  # each lag has slightly other samples, so only ratios compare
            self.likelihood = np.logaddexp.reduce(self.by_lag + self._log_weights[:, None])

    def _likeliest_group(self) -> int:
        showing = self.data.showing
        of_key = showing.by_key(self.likelihood.tolist())
        regions = showing.setup.layout.regions
        return int(np.argmax([np.logaddexp.reduce([of_key[key] for key in keys]) for keys in regions]))
