"""How fast a person would select, judged from their held-out calibration trials."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from speller.calibration.trials import EPOCH_SECONDS
from speller.calibration.validation import Scored, flash_ratios
from speller.selection import SelectionRule

DRAWS = 60


class Pace(NamedTuple):
    seconds: float  # per attempt
    right: float  # the share of attempts that select the right option
    wrong: float


def pace(scored: list[Scored], rule: SelectionRule) -> Pace:
    """Run the rule over the trials. Flash trials are drawn anew from the real flashes, to last as long as typing."""
    if scored[0].ratios is None:
        trials = [(each.seconds, each.likelihood, each.trial.label) for each in scored]
        return _attempts(trials, rule, tail=0.0)
    return _attempts(_drawn(scored, rule.max_seconds), rule, tail=EPOCH_SECONDS)


def _attempts(trials: Iterable[tuple[np.ndarray, np.ndarray, int]], rule: SelectionRule, tail: float) -> Pace:
    attempts = []
    for times, likelihoods, label in trials:
        for time, likelihood in zip(times, likelihoods, strict=True):
            if decision := rule.decide(likelihood, None, rule.max_seconds if time == times[-1] else time):
                attempts.append((time + tail, decision.option == label, decision.option not in (label, None)))
                break
    return Pace(*(float(mean) for mean in np.mean(attempts, axis=0)))


def _drawn(scored: list[Scored], seconds: float) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
    """Option 0 is the target; each look follows one flash of every option."""
    random = np.random.RandomState(0)
    targets, others = flash_ratios(scored)
    period = float(np.median(np.concatenate([np.diff(each.seconds) for each in scored])))
    for draw in range(DRAWS):
        each = scored[draw % len(scored)]
        lit = 1.0 if each.trial.groups is None else float(each.trial.groups.sum(axis=1).mean())
        times = np.arange(1, max(1, round(seconds * lit / period / each.options)) + 1) * period * each.options / lit
        ratios = random.choice(others, (len(times), each.options + 1))
        ratios[:, 0], ratios[:, -1] = random.choice(targets, len(times)), 0.0
        yield times, np.cumsum(ratios, axis=0), 0
