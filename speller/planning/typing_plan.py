"""The trials of free typing: the prior of each, and what the keyboard is told while it runs."""

from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from speller.decoding.sequential_test import SequentialTest, rule_for
from speller.decoding.session import Selection
from speller.planning.deletions import Deletions
from speller.planning.handover import Handover
from speller.planning.predictor import Predictor
from speller.settings import Settings
from stimulations.protocol.messages import Posterior, Ready, Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing

TELL_EVERY = 0.2  # seconds between posteriors; the flashes that they are based on are much older anyway
PAUSE_WHEN_UNSURE = 0.4  # of the usual one, since the gaze is on its key already


class TypingPlan:
    """Where two stages share a trial, ``handover`` must be set and done before the first."""

    handover: Future[Handover]

    def __init__(self, setup: Setup, settings: Settings) -> None:
        paradigm = setup.paradigm
        predicts = paradigm.language_model and settings.language_model
        self._predictor = Predictor(settings, paradigm.word_context) if predicts else None
        self._deletions = Deletions(setup.layout)
        self._told_at, self._flashing = 0.0, True

    def heard(self, selection: Selection) -> None:
        """Take a selection that the keyboard carried out."""
        self._deletions.heard(selection)
        if self._predictor:
            self._predictor.heard(selection)

    def next_trial(self, setup: Setup, ready: Ready, decoders: dict[str, Any], still_trying: bool) -> Trial:
        """It still lacks its number and seed. ``still_trying`` says that the last one ended unsure."""
        paradigm = setup.paradigm
        stage = paradigm.stages[0 if ready.region is None and not paradigm.joint else -1]
        rule = rule_for(paradigm, stage, decoders[stage.pattern.family])
        pause = PAUSE_WHEN_UNSURE * paradigm.pause if still_trying else None
        trial = Trial(0, 0, ready.region, resting=ready.resting, seconds=rule.max_seconds, pause=pause)
        self._told_at, self._flashing = 0.0, True
        if ready.resting:
            return trial
        if self._predictor:
            trial = self._predictor.informed(setup, trial, ready.draft)
        if not stage.forced:  # a fixed duration, as in the papers, gives every key the same chance each time
            trial = self._deletions.informed(Showing(setup, trial))
        if paradigm.joint and (self.handover.result().flicker_helps or paradigm.stages[0].forced):
            self._flashing = False
            trial = replace(trial, flicker=True, lead=paradigm.stages[0].seconds)
        return trial

    def posterior(self, test: SequentialTest) -> Posterior | None:
        """What the keyboard should be told now about the trial in progress, if anything."""
        showing, seconds = test.data.showing, test.data.seconds
        if not showing.pattern.adaptive or seconds - self._told_at < (TELL_EVERY if self._flashing else 0.05):
            return None
        if (posterior := test.posterior) is None:
            return None
        self._told_at, keys = seconds, posterior[:-1]
        if showing.regions and not self._flashing and seconds >= showing.regions.stage.min_seconds:
            self._flashing = not self.handover.result().flicker_is_quicker(keys, showing.region_of)
        return Posterior(showing.trial.number, surprise_of(keys / max(keys.sum(), 1e-300)), self._flashing)
