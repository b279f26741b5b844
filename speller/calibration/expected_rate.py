"""The letters a minute that a person can expect, from their held-out calibration trials.

Where one trial for each key lasts as long as it needs, :func:`from_gains` has a formula. Any other paradigm's
selection rule is run over the trials themselves. The constants were fitted to the lifelike simulated wearers of
docs/simulation.md.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from speller.calibration.mixture import Mixture
from speller.calibration.trials import EPOCH_SECONDS
from speller.calibration.validation import Scored, flash_ratios, gain
from speller.selection import SelectionRule
from stimulations.layouts import Layout
from stimulations.paradigms import Paradigm
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.protocol.messages import Setup

TURNAROUND = 0.1  # seconds for a selection to reach the keyboard and the next trial to come back
# Seconds of a trial that add no evidence: the response's latency, and the overshoot of the last look.
DEAD_TIME = {"flash": 1.6, "code": 0.8, "ssvep": 0.8}
# The share of the held-out gain that typing gets: weak trials take long, and the noise changes.
EFFICIENCY = {"flash": 0.7, "code": 0.5, "ssvep": 0.7}
PREDICTED_SURPRISE = 1.0  # nats that a key costs beyond the threshold's own, with a language model
ROUTE = 2.3  # seconds that a typical wearer takes from a selection to the next key, with their reading
UNDER_FLASHES = 0.5  # the same share for the hybrid's flicker
ONE_AT_A_TIME = 0.55  # of the rate, where the likely keys must share one place
CHARACTERS_PER_SELECTION = (1.0, 1.65, 1.85, 2.0, 2.15)  # by the number of suggestion keys; see docs/language.md
RESAMPLED_TRIALS = 60

# The times (looks,) in seconds, the log-likelihoods (looks, options + 1) at those times, and the right option.
_Looks = tuple[np.ndarray, np.ndarray, int]


class _Attempts(NamedTuple):
    seconds: float  # on average
    right: float  # the share of attempts that select the right option
    wrong: float


def letters_per_minute(setup: Setup, scores: Mapping[str, list[Scored]]) -> float | None:
    """The expected rate, with corrections and word prediction counted.

    Parameters
    ----------
    setup : Setup
        The paradigm, layout and refresh rate to type with.
    scores : mapping of str to list of Scored
        The cross-validated trials of each family.

    Returns
    -------
    rate : float or None
        None for a paradigm that ranks, or one that needs a family which has no scores.
    """
    paradigm = setup.paradigm
    if paradigm.ranks or not scores.keys() >= paradigm.flow.needed:
        return None
    if not _stops_when_sure(paradigm):
        return _selections_per_minute(paradigm, scores) * characters_per_selection(paradigm, setup.layout)
    gains = {family: gain(scores[family]) if family in scores else 0.0 for family in paradigm.families}
    if underlay := paradigm.flow.underlay:
        gains[underlay.pattern.family] *= Mixture.of(setup, scores).flicker_helps
    return from_gains(paradigm, setup.layout, setup.refresh, gains)


def from_gains(paradigm: Paradigm, layout: Layout, refresh: float, gains: Mapping[str, float]) -> float:
    """Letters a minute where one trial for each key lasts until the decoder is sure.

    By Wald's identity [1]_, a sequential test that gains ``rate`` nats a second, and stops at ``N`` nats, takes
    ``N / rate`` seconds on average. So ::

        N       = surprise of the key - log(1 - threshold)
        seconds = N / rate + dead time
        letters = 60 * characters per selection / (seconds + the longer of the pause and the gaze's route)

    In the hybrid, the rates of flicker and flashes add up.

    Parameters
    ----------
    paradigm : Paradigm
        Gives the threshold and the pause.
    layout : Layout
        Gives the numbers of keys and of suggestions.
    refresh : float
        Of the screen, in Hz.
    gains : mapping of str to float
        Each family's :func:`speller.calibration.validation.gain`: nats a flash, or else nats a second.

    References
    ----------
    .. [1] Wald (1944), "On cumulative sums of random variables", Annals of Mathematical Statistics 15(3).
    """
    last = paradigm.stages[-1]
    family = last.pattern.family
    rate = EFFICIENCY[family] * gains[family]
    if isinstance(last.pattern, AdaptiveFlashes):
        share = ONE_AT_A_TIME if paradigm.look == "one-place" else 1
        flashes_per_second = share / last.pattern.mean_interval(refresh)
        rate *= flashes_per_second
    if underlay := paradigm.flow.underlay:
        rate += UNDER_FLASHES * gains[underlay.pattern.family]
    if not rate:
        return 0.0
    surprise = PREDICTED_SURPRISE if paradigm.language_model else math.log(len(layout.keys)) / 2
    nats = surprise - math.log(max(1 - paradigm.threshold, 1e-9))
    seconds = max(nats / rate + DEAD_TIME[family], last.min_seconds)
    route = ROUTE if paradigm.learns("pace") else paradigm.pace
    return 60 * characters_per_selection(paradigm, layout) / (seconds + max(route, paradigm.pause + TURNAROUND))


def characters_per_selection(paradigm: Paradigm, layout: Layout) -> float:
    """How many characters a selection types on average, suggested words included."""
    suggests = paradigm.language_model and paradigm.word_context
    suggestions = len(layout.find("suggestion")) if suggests else 0
    return CHARACTERS_PER_SELECTION[min(suggestions, len(CHARACTERS_PER_SELECTION) - 1)]


def _stops_when_sure(paradigm: Paradigm) -> bool:
    """Whether :func:`from_gains` applies."""
    last = paradigm.stages[-1]
    flicker_alone = len(paradigm.stages) == 1 and last.pattern.family in EFFICIENCY and not last.pattern.flashes
    return (last.pattern.adaptive or flicker_alone) and not last.forced


def _selections_per_minute(paradigm: Paradigm, scores: Mapping[str, list[Scored]]) -> float:
    """``60 (right - wrong) / seconds`` over all stages, since a wrong letter costs a backspace."""
    seconds = 0.0
    right, wrong = 1.0, 0.0  # the shares of attempts that the stages so far have ended in this way
    for stage in paradigm.stages:
        scored, rule = scores[stage.pattern.family], SelectionRule.of(paradigm, stage)
        if scored[0].ratios is None:
            recorded = [(each.seconds, each.likelihood, each.trial.label) for each in scored]
            attempts = _run_rule(recorded, rule, wait=0.0)
        else:
            attempts = _run_rule(_resampled_flashes(scored, rule.max_seconds), rule, wait=EPOCH_SECONDS)
        seconds += (right + wrong) * (attempts.seconds + paradigm.pause + TURNAROUND)
        wrong = right * attempts.wrong
        right = right * attempts.right
    return max(0.0, 60 * (right - wrong) / seconds)


def _run_rule(trials: Iterable[_Looks], rule: SelectionRule, wait: float) -> _Attempts:
    """``wait`` is the seconds from a look's time until its EEG is complete."""
    outcomes = []
    for times, likelihoods, label in trials:
        for time, likelihood in zip(times, likelihoods, strict=True):
            elapsed = rule.max_seconds if time == times[-1] else time  # the last look must decide
            decision = rule.decide(likelihood, None, elapsed)
            if decision:
                is_right = decision.option == label
                is_wrong = decision.option not in (label, None)
                outcomes.append((time + wait, is_right, is_wrong))
                break
    seconds, right, wrong = np.mean(outcomes, axis=0).tolist()
    return _Attempts(seconds, right, wrong)


def _resampled_flashes(scored: list[Scored], seconds: float) -> Iterator[_Looks]:
    """Trials as long as those of typing, drawn from the real flashes. Each look follows one flash of every option."""
    random = np.random.RandomState(0)
    targets, others = flash_ratios(scored)
    intervals = np.concatenate([np.diff(each.seconds) for each in scored])
    period = float(np.median(intervals))
    for draw in range(RESAMPLED_TRIALS):
        model = scored[draw % len(scored)]
        groups = model.trial.groups
        lit_at_once = 1.0 if groups is None else float(groups.sum(axis=1).mean())
        looks = max(1, round(seconds * lit_at_once / period / model.options))
        times = np.arange(1, looks + 1) * period * model.options / lit_at_once
        ratios = random.choice(others, (looks, model.options + 1))
        ratios[:, 0] = random.choice(targets, looks)  # option 0 is the target
        ratios[:, -1] = 0.0  # nobody is looking
        yield times, np.cumsum(ratios, axis=0), 0
