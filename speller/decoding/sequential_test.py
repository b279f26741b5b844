"""Asks the selection rule about one trial, at times that depend on the trial alone and never on the chunking."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from speller.calibration.trials import IDLE
from speller.decoding.evidence import start_evidence
from speller.decoding.trial_data import TrialData
from speller.selection import Decision, SelectionRule
from speller.self_teaching import SelfTaught
from stimulations.paradigms import Paradigm, Stage

LOOK_EVERY = 0.1  # seconds
WAKING_THRESHOLD = 0.999  # a resting user looks about for minutes, and must not wake the keyboard by chance


def rule_for(paradigm: Paradigm, stage: Stage, decoder: Any = None, previous: Decision | None = None) -> SelectionRule:
    """The stage's rule: warier if nobody was looking last time, and slower for a decoder that is teaching itself."""
    rule = SelectionRule(paradigm.threshold, stage.min_seconds, stage.seconds, stage.forced).after(previous)
    return decoder.pace(rule) if isinstance(decoder, SelfTaught) else rule


class Look(NamedTuple):
    """What one look at the evidence found."""

    group: int | None = None  # told once, ahead of the decision, where the stage asks for it
    decision: Decision | None = None  # None means go on


class SequentialTest:
    """Without decoders, as in a cued trial, it only waits for the end.

    ``previous`` is how the last trial ended, and ``carried`` the (options + 1,) log-likelihood that it passed on.
    """

    def __init__(
        self,
        data: TrialData,
        decoders: Mapping[str, Any] | None = None,
        previous: Decision | None = None,
        carried: np.ndarray | None = None,
    ) -> None:
        self.data, showing = data, data.showing
        self._group_at = showing.stage.group_after * showing.stretch
        grid = np.arange(LOOK_EVERY, showing.seconds + data.tail - 1e-6, LOOK_EVERY)
        self._looks = sorted({*grid.tolist(), showing.seconds + data.tail, self._group_at} - {0}, reverse=True)
        self._evidence = None
        self.likelihood = np.zeros(len(showing.options) + 1) if carried is None else carried
        if decoders:
            self._evidence = start_evidence(data, decoders, self.likelihood)
            self._rule = self._rule_on_this_screen(decoders[showing.pattern.family], previous)
            self._prior = showing.trial.prior
        self._scored = 0

    @property
    def posterior(self) -> np.ndarray | None:
        """(options + 1,) probabilities with "nobody is looking" last; None in a trial that is not decoded."""
        return self._rule.posterior(self.likelihood, self._prior) if self._evidence else None

    @property
    def next_look(self) -> int:
        """How many samples ``data`` must hold for the next :meth:`look`."""
        return self.data.samples(self._looks[-1])

    def look(self) -> Look:
        """Judge the trial so far."""
        time, showing = self._looks.pop(), self.data.showing
        self.data.check(time)
        if self.data.problem or self._evidence is None:
            return Look() if self._looks and not self.data.problem else Look(decision=Decision(None, 0.0))
        if self.data.length > self._scored:
            self.likelihood, self._scored = self._evidence.update(self.data.labelled(IDLE)), self.data.length
        group = self._likeliest_group() if time == self._group_at else None
        decision = self._rule.decide(self.likelihood, self._prior, time - self.data.tail)
        if decision and decision.option is not None and not showing.lit[decision.option]:
            # A key that was dark can only have gained from noise, so its evidence must not be passed on.
            decision = Decision(None, decision.probability, idle=showing.setup.version > 1)
        return Look(group, decision)

    def _rule_on_this_screen(self, decoder: Any, previous: Decision | None) -> SelectionRule:
        showing = self.data.showing
        rule = rule_for(showing.setup.paradigm, showing.stage, decoder, previous)
        if showing.trial.resting:
            rule = replace(rule, threshold=max(rule.threshold, WAKING_THRESHOLD), forced=False)
        shortest = min(rule.min_seconds * showing.stretch, showing.seconds)
        return replace(rule, min_seconds=shortest, max_seconds=showing.seconds)

    def _likeliest_group(self) -> int:
        showing = self.data.showing
        of_key = showing.by_key(self.likelihood.tolist())
        regions = showing.setup.layout.regions
        return int(np.argmax([np.logaddexp.reduce([of_key[key] for key in keys]) for keys in regions]))
