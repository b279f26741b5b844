"""What one trial hands on to the next: its evidence, the latency, the noise, the person's pace, and who is looking."""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from classifiers import P300Decoder, SSVEPDecoder
from classifiers.p300.noise_tracker import NoiseLevel, NoiseTracker
from classifiers.ssvep.locked_scoring import RhythmTracker
from classifiers.ssvep.rhythms import RhythmLevel
from speller.decoding.evidence import Evidence
from speller.decoding.gaze import STARTING, TINY, Gaze, Pace, Route, Whereabouts
from speller.decoding.learner import Learner
from speller.decoding.sequential_test import Latency, SequentialTest
from speller.decoding.trial_data import TrialData
from speller.selection import (
    OVER_IDLE_WHEN_AGING,
    WHILE_AWAY,
    WHILE_TYPING,
    WHILE_UNSURE,
    Costs,
    Decision,
    Scoring,
    SelectionRule,
    costs_of,
)
from stimulations.protocol.showing import Showing

# These were fitted to the simulated wearers.
WAKING_THRESHOLD = 0.999  # a resting user looks about for minutes, and must not wake the keyboard by chance
SHORTEST_GAZE = 0.3  # seconds
MOST_UNSURE = 5  # trials that are kept, to be learned from once their key is known
SURELY_AWAY = 4.0  # nats against anybody having looked since the last choice
LEAST_SPREAD = 2.0  # nats between the keys; a decoder that gives fewer in a minute would not notice anybody either
AWAY_AFTER = 30.0  # seconds without a choice
LONGEST_WAIT = 3.0  # times the usual wait, for evidence that points neither way


class Sitting:
    """One stretch of wearing the headset.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    seeks_latency : bool
        Whether the decoders can be tried at other lags.
    stored_profile : bool
        Whether they were fitted in another sitting.
    rule : type
        :class:`speller.selection.SelectionRule`, or the user's subclass of it.
    pace : Pace, optional
        Without one, the gaze is taken to be on its key from the start of each trial.
    """

    def __init__(
        self,
        fs: float,
        seeks_latency: bool = False,
        stored_profile: bool = False,
        rule: type[SelectionRule] = SelectionRule,
        pace: Pace | None = None,
    ) -> None:
        self._fs, self._seeks_latency, self._kind_of_rule = fs, seeks_latency, rule
        self._stored_profile = stored_profile
        self.pace, self.costs = pace, Costs()
        self.latency = Latency(fs, known=not (seeks_latency and stored_profile))
        self._unsure: deque[SequentialTest] = deque(maxlen=MOST_UNSURE)  # the trials since the last choice
        self.choices = 0
        self.seconds_since_choice = 0.0  # of trials and their pauses
        self._previous: Decision | None = None
        self._carried: Whereabouts | None = None  # what those trials left
        self._selected: tuple[float, int | None] | None = None  # when the last choice was carried out, and its key
        self._since_choice: tuple[Showing, np.ndarray] | None = None  # every trial's own log-likelihood, summed
        self._noise: dict[int, NoiseLevel] = {}  # by lag
        self._rhythms: dict[int, RhythmLevel] = {}

    def start(self, data: TrialData, learners: Mapping[str, Learner], onset: float) -> SequentialTest:
        """The test of the trial that begins at ``onset`` seconds. With no ``learners``, it is only recorded."""
        showing, cue = data.showing, data.showing.trial.cue
        if cue or (self._unsure and self._unsure[-1].data.showing.offer != showing.offer):
            self.forget_evidence()
        if cue and cue.top_up and not cue.progress:
            self.reset_latency()
        lags = self.latency.lags.tolist() if learners else []
        at_lags = [Evidence(showing, self._decoders(learners, lag), self._fs, self._stored_profile) for lag in lags]
        rule = self._rule(showing, learners.get(showing.pattern.family))
        route = self._unsure[-1].gaze.route if self._unsure else None
        if self._selected and self.pace and not self._unsure:
            route = Route(self.pace, showing, self._selected[1])
        start = self._carried or (route.start() if route else Whereabouts(np.ones(len(showing.options) + 1)))
        since = max(onset - self._selected[0], start.seconds) if self._selected else start.seconds
        gaze = Gaze(start, route, since, len(self.latency.lags), showing.offer.prior, showing.pattern.adaptive)
        return SequentialTest(data, self.latency, at_lags, rule, gaze)

    def end(self, test: SequentialTest, decision: Decision) -> list[TrialData]:
        """Take a trial that the keyboard has accepted. Returns it, after the unsure ones that led up to it."""
        data, showing = test.data, test.data.showing
        tests, cue = [*self._unsure, test], showing.cue
        if len(self.latency.lags) > 1 and len(test.by_lag) == len(self.latency.lags):
            fits = test.by_lag[:, cue] if cue is not None else _looking(test.by_lag, showing)
            either = np.logaddexp(fits + np.log(1 - WHILE_UNSURE), np.log(WHILE_UNSURE))
            followed_cue = cue is not None and fits.max() > 0
            self.latency.update(either, labelled=decision.option is not None or followed_cue)
        self._previous = decision if cue is None else None
        self.seconds_since_choice += showing.pause + data.seconds
        if decision.option is not None:
            self._learn_times(tests, decision)
            self.restart_wait()
            self.choices += 1
        elif cue is None:
            total = test.own_likelihood.copy()
            if self._since_choice and self._since_choice[0].offer == showing.offer:
                total += self._since_choice[1]
            self._since_choice = showing, total
        if decision.option is not None or decision.idle or decision.scores or cue is not None:
            self.forget_evidence()
        else:
            self._unsure.append(test)
            elapsed = showing.pause if showing.pattern.adaptive else showing.pause + data.seconds
            self._carried = test.passed_on(elapsed)
        return [each.data for each in tests]

    def selected(self, time: float, key: int | None) -> None:
        """At ``time`` seconds the keyboard carried out a choice, and the gaze set out from ``key`` for the next."""
        self.forget_evidence()
        self._selected = time, key

    @property
    def somebody_is_trying(self) -> bool:
        """Whether the last trial ended unsure, although the evidence says that somebody is looking."""
        return self._carried is not None and self._evidence_of_looking > 0

    @property
    def is_mid_choice(self) -> bool:
        """Whether every trial since the last selection has ended unsure, and none has shown that nobody looks."""
        return bool(self._selected and self._unsure)

    def nobody_looked_for(self, seconds: float) -> bool:
        """Whether so long has passed since the last choice, and the evidence does not point to a slow wearer."""
        if self.seconds_since_choice < seconds:
            return False
        with_no_evidence = np.log1p(STARTING * self.seconds_since_choice)
        if self._carried is not None and self._evidence_of_looking > with_no_evidence + 0.1:
            return False
        if self._since_choice is None or self.seconds_since_choice >= LONGEST_WAIT * seconds:
            return True
        showing, likelihood = self._since_choice
        tells_nothing = np.ptp(likelihood[:-1]) < LEAST_SPREAD or likelihood[-1] == -np.inf
        return bool(tells_nothing or _looking(likelihood - likelihood[-1], showing) < -SURELY_AWAY)

    def restart_wait(self) -> None:
        """The wait for a choice starts again."""
        self.seconds_since_choice, self._since_choice = 0.0, None

    def forget_evidence(self) -> None:
        """The next trial starts from its prior alone."""
        self._unsure.clear()
        self._carried = self._selected = None

    def reset_latency(self) -> None:
        """Seek it afresh, as after a break in the link."""
        self.latency = Latency(self._fs, known=not self._seeks_latency, expected=self.latency.best)

    @property
    def _evidence_of_looking(self) -> float:
        """Nats by which the unsure trials favour some key over nobody looking."""
        assert self._carried is not None
        arrived = np.log(self._carried.arrived + TINY)
        return float(_looking(arrived - arrived[-1], self._unsure[-1].data.showing))

    def _learn_times(self, tests: list[SequentialTest], decision: Decision) -> None:
        """Find when the gaze came to the selected key in each trial."""
        if decision.option is None or decision.cut_short:
            return
        hindsights = [test.hindsight(decision.option) for test in tests]
        for test, (arrival, _) in zip(tests, hindsights, strict=True):
            test.data.arrival = arrival
        last = tests[-1].data  # the gaze was on the key for long enough to select it
        last.arrival = min(last.arrival, max(last.seconds - max(last.tail, SHORTEST_GAZE), 0.0))
        if self.pace and (likelihood := hindsights[0][1]) is not None:
            self.pace.update(likelihood)
        self.costs.add(
            self.seconds_since_choice,
            sum(test.data.seconds - test.data.arrival for test in tests),
            decision.probability,
        )

    def _rule(self, showing: Showing, learner: Learner | None) -> SelectionRule:
        """Warier if nobody was looking last time, and slower for a decoder that is teaching itself."""
        paradigm = showing.setup.paradigm
        if showing.offer.resting:  # a user's own rule may ignore the threshold
            rule = _waking_rule(showing)
        else:
            rule = (Scoring if paradigm.ranks else self._kind_of_rule).of(paradigm, showing.stage)
        rule = (learner.paced(rule) if learner else rule).after(self._previous)
        if self._selected and self.somebody_is_trying:  # the evidence is carried on, so its prior is too
            rule = replace(rule, idle_prior=min(rule.idle_prior, WHILE_TYPING))
        if showing.pattern.adaptive and self._previous:
            rule = replace(rule, over_idle=OVER_IDLE_WHEN_AGING)
        elif rule.idle_prior and not showing.offer.resting and self.nobody_looked_for(AWAY_AFTER):
            rule = replace(rule, idle_prior=WHILE_AWAY)  # noise gets a new chance in every trial
        if not rule.forced and not showing.offer.resting:
            # The cost of a mistake says nothing of whether anybody is looking, so that takes as much evidence as ever.
            errors = (
                (1 - self.costs.threshold) / max(1 - paradigm.threshold, 1e-9) if paradigm.learns("threshold") else 1.0
            )
            rule = replace(rule, costs=tuple(each / errors for each in costs_of(showing)))
        shortest = min(rule.min_seconds * showing.stretch, showing.seconds)
        return replace(rule, min_seconds=shortest, max_seconds=showing.seconds)

    def _decoders(self, learners: Mapping[str, Learner], lag: int) -> dict[str, Any]:
        """The default decoders of flashes and of locked flicker allow for this sitting's noise."""
        decoders = {family: learner.decoder for family, learner in learners.items()}
        for family, decoder in decoders.items():
            if isinstance(decoder, P300Decoder):
                decoders[family] = NoiseTracker(decoder, self._noise.setdefault(lag, NoiseLevel()))
            elif isinstance(decoder, SSVEPDecoder) and decoder.templates_:
                if lag not in self._rhythms:
                    self._rhythms[lag] = RhythmLevel(decoder.templates_.flicker.frequencies)
                decoders[family] = RhythmTracker(decoder.noise_, decoder.templates_, self._rhythms[lag])
        return decoders


def _waking_rule(showing: Showing) -> SelectionRule:
    """A layout with no pause key, such as the switch, resumes at its usual threshold. Its call is as strict as any.

    Its wearer never asked for the rest, and may need a minute for one selection even so.
    """
    rule = replace(SelectionRule.of(showing.setup.paradigm, showing.stage), forced=False)
    if showing.setup.layout.find("pause") or rule.threshold >= WAKING_THRESHOLD:
        return replace(rule, threshold=WAKING_THRESHOLD)
    resume, strict = showing.layout.find("pause"), (1 - rule.threshold) / (1 - WAKING_THRESHOLD)
    return replace(rule, costs=tuple(1.0 if set(keys) & set(resume) else strict for keys in showing.options))


def _looking(log_likelihood: np.ndarray, showing: Showing) -> np.ndarray:
    """The log-likelihood that some key is looked at, from (..., options + 1) ratios against idle."""
    prior, options = showing.offer.prior, len(showing.options)
    log_prior = -np.log(options) if prior is None else np.log(prior)
    return np.logaddexp.reduce(log_likelihood[..., :-1] + log_prior, axis=-1)
