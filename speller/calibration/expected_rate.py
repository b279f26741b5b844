"""The letters a minute that a person can expect, from how much evidence their held-out calibration trials hold.

By Wald's identity, a test that stops at ``N`` nats and gains ``rate`` nats a second takes ``N / rate`` seconds. The
constants were fitted to the simulated wearers of docs/simulation.md.
"""

import math
from collections.abc import Mapping

from stimulations.layouts import Layout
from stimulations.paradigms import Paradigm
from stimulations.patterns.adaptive import AdaptiveFlashes

TURNAROUND = 0.1  # seconds for a selection to reach the keyboard and the next trial to come back
# Seconds of a trial that add no evidence: the response's latency, and the overshoot of the last look.
DEAD_TIME = {"flash": 2.0, "code": 0.5, "ssvep": 0.5}
# The share of the held-out gain that typing gets: weak trials take long, and the noise changes.
EFFICIENCY = {"flash": 0.7, "code": 0.57, "ssvep": 0.8}
PREDICTED_SURPRISE = 1.0  # nats that a key costs beyond the threshold's own, with a language model
BY_REGION = 0.6  # the share of a key's evidence that the flicker of regions can give
ONE_AT_A_TIME = 0.55  # of the rate, where the likely keys must share one place
CHARACTERS_PER_SELECTION = (1.0, 1.65, 1.85, 2.0, 2.15)  # by the number of suggestion keys; see docs/language.md


def stops_when_sure(paradigm: Paradigm) -> bool:
    """Whether :func:`letters_per_minute` applies: one trial for each key, which lasts as long as it needs."""
    last = paradigm.stages[-1]
    one_test = last.pattern.adaptive or (len(paradigm.stages) == 1 and last.pattern.family in ("code", "ssvep"))
    return one_test and not last.forced


def letters_per_minute(paradigm: Paradigm, layout: Layout, refresh: float, gains: Mapping[str, float]) -> float:
    """``gains`` holds each family's :func:`speller.calibration.validation.gain`."""
    last = paradigm.stages[-1]
    rate = EFFICIENCY[last.pattern.family] * gains[last.pattern.family]
    if isinstance(last.pattern, AdaptiveFlashes):
        rate *= (ONE_AT_A_TIME if paradigm.look == "one-place" else 1) / last.pattern.mean_interval(refresh)
    if not rate:
        return 0.0
    surprise = PREDICTED_SURPRISE if paradigm.language_model else math.log(len(layout.keys)) / 2
    nats = surprise - math.log(max(1 - paradigm.threshold, 1e-9))
    seconds = nats / rate
    if paradigm.joint:
        both = rate + gains[paradigm.stages[0].pattern.family]
        seconds = BY_REGION * nats / both + (1 - BY_REGION) * seconds
    seconds = max(seconds + DEAD_TIME[last.pattern.family], last.min_seconds)
    return 60 * characters_per_selection(paradigm, layout) / (seconds + paradigm.pause + TURNAROUND)


def characters_per_selection(paradigm: Paradigm, layout: Layout) -> float:
    """How far a selection gets on average, suggested words included."""
    suggestions = len(layout.find("suggestion")) if paradigm.language_model and paradigm.word_context else 0
    return CHARACTERS_PER_SELECTION[min(suggestions, len(CHARACTERS_PER_SELECTION) - 1)]
