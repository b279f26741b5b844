"""Free typing: what the next trial should be, and what the keyboard is told while one runs."""

import math
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from classifiers.base import reads_light
from speller.calibration.mixture import Mixture
from speller.decoding.sequential_test import SequentialTest
from speller.decoding.session import Selection
from speller.decoding.sitting import Sitting
from speller.decoding.trainer import Trainer
from speller.jobs import Jobs
from speller.planning.cues import top_up_cues
from speller.planning.predictor import Predictor
from speller.selection import SelectionRule
from speller.settings import Settings
from stimulations.layouts.editing import Draft, name_of
from stimulations.layouts.keys import MAIN_PAGE
from stimulations.layouts.resting import can_rest
from stimulations.paradigms import Paradigm
from stimulations.protocol.messages import Notice, Offer, Posterior, Ready, Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing

# These are choices, tried on the simulated wearers.
POSTERIOR_INTERVAL = 0.2  # seconds; the flashes that a posterior is based on are much older anyway
PAUSE_WHEN_UNSURE = 0.3  # of the usual one, since the gaze is on its key already
EARLY, SHORTEST_PAUSE = 0.5, 0.5  # a learned pause is this share of the time to find a key, and at least these seconds
LONGEST_PAUSE = 30.0  # seconds; a trial may ask for no more
SAVED = 0.9  # selections that a word saves by being offered now, and not a letter later; see benchmarks/language.py
PROVEN_AFTER = 3  # choices that show a profile to fit
STALE_AFTER = 20.0  # seconds without a choice that put a profile in doubt
WANTED_AGAIN = 0.1  # the factor on the prior of a key that was just deleted; the backspace may have been the mistake
EVEN_SHARE = 0.7  # of the prior on a further page, about whose phrases and symbols the language model knows little
PAUSE_AFTER_REST = 3.0  # seconds, for the gaze to leave a place that has just turned from resume into a word
TOP_UP_NOTICE = "Look at each marked key, for half a minute. Then the typing goes on."
STALE_NOTICE = "Your profile is not recognising any key, so the headset may sit differently today. "
READING_SECONDS = 4.0


class TypingPlan:
    """Chooses each trial of free typing: its prior and length, or a top-up or a rest in its place.

    Parameters
    ----------
    setup : Setup
        The paradigm and the layout.
    settings : Settings
        Chooses the language model.
    trainer : Trainer
        Holds the decoders, and learns from a top-up.

    Attributes
    ----------
    profile_in_doubt : bool
        Whether the profile has recognised no key for a while. It holds until the next choice, or a top-up that helps.
    """

    def __init__(self, setup: Setup, settings: Settings, trainer: Trainer) -> None:
        paradigm = setup.paradigm
        self._trainer = trainer
        predicts = paradigm.language_model and settings.language_model
        self._predictor = Predictor(settings, paradigm.word_context) if predicts else None
        self._flicker_helps: Future[bool] | None = None  # where two stages share a trial
        self._top_up: list[Trial] | None = None  # the cues that are left of one
        self._topped_up = self._was_resting = False
        self.profile_in_doubt = False
        self._posterior_sent_at = 0.0  # seconds into the trial

    def prepare(self, setup: Setup, mixture: Mixture | None, jobs: Jobs) -> None:
        """Measure what the first trial needs to know. A verdict may have measured the ``mixture`` already."""
        if setup.paradigm.flow.underlay and (profile := self._trainer.profile):
            self._flicker_helps = jobs.require(lambda: (mixture or Mixture.measure(profile, setup)).flicker_helps)

    def add_selection(self, selection: Selection) -> None:
        """Take a selection that the keyboard carried out."""
        self.profile_in_doubt = False
        if self._predictor:
            self._predictor.add_selection(selection)

    def cue_done(self) -> None:
        """A trial of the top-up was recorded whole."""
        if self._top_up:
            del self._top_up[0]

    def _unrecognised(self, sitting: Sitting) -> bool:
        """Whether a profile from another sitting has yet to recognise this one, although it has had the time."""
        waited = sitting.seconds_since_choice >= STALE_AFTER and not sitting.somebody_is_trying
        return self._trainer.from_another_sitting and sitting.choices < PROVEN_AFTER and waited

    def next(self, setup: Setup, ready: Ready, sitting: Sitting, equipment_works: bool) -> Trial | Notice:
        """The answer to an idle keyboard. A trial still lacks its number and seed.

        Parameters
        ----------
        setup : Setup
            As the keyboard announced it, with the screen's refresh rate.
        ready : Ready
            The keyboard's request, with the end of the text.
        sitting : Sitting
            How the latest trials ended.
        equipment_works : bool
            False while the screen or the link is at fault, so that the profile is not blamed.
        """
        self._posterior_sent_at = 0.0
        if self._top_up:
            return self._top_up[0]
        if self._top_up is not None:
            self._top_up = None
            if self._trainer.top_up and self._trainer.top_up.result():
                sitting.restart_wait()
                self.profile_in_doubt = False
                return Notice("The top-up is done", "Go on typing.", seconds=READING_SECONDS / 2)
        if self._predictor and (notice := self._predictor.notice()):
            return notice
        may_rest = can_rest(setup.layout) and not setup.paradigm.stages[-1].forced
        has_pause = bool(setup.layout.find("pause"))
        # A keyboard with no pause key, such as a switch, is often left alone, which says nothing about the profile.
        if may_rest and has_pause and equipment_works and self._unrecognised(sitting):
            self.profile_in_doubt = True
        stale = self.profile_in_doubt and not self._topped_up
        if self._trainer.can_top_up and not setup.paradigm.ranks and (ready.wants_top_up or stale):
            self._top_up = top_up_cues(setup, sitting.choices)
            self._topped_up = True
            text = TOP_UP_NOTICE if ready.wants_top_up else STALE_NOTICE + TOP_UP_NOTICE
            return Notice("A short top-up", text, seconds=READING_SECONDS)
        if may_rest and sitting.nobody_looked_for(setup.paradigm.rest_after or math.inf):
            ready = replace(ready, resting=True)
        if ready.resting:
            sitting.restart_wait()
        trial = self._free_trial(setup, ready, sitting)
        woke, self._was_resting = self._was_resting and not ready.resting, ready.resting
        return replace(trial, pause=PAUSE_AFTER_REST) if woke and not has_pause else trial

    def posterior(self, test: SequentialTest) -> Posterior | None:
        """What the keyboard should be told now about the trial in progress, if anything."""
        showing, seconds = test.data.showing, test.data.seconds
        if not showing.pattern.adaptive or showing.lesson or showing.offer.resting:
            return None
        if seconds - self._posterior_sent_at < POSTERIOR_INTERVAL:
            return None
        self._posterior_sent_at = seconds
        of_keys = test.posterior[:-1]  # the last is "nobody is looking"
        if_looking = of_keys / max(of_keys.sum(), 1e-300)
        return Posterior(showing.trial.number, surprise_of(if_looking))

    def _free_trial(self, setup: Setup, ready: Ready, sitting: Sitting) -> Trial:
        paradigm = setup.paradigm
        offer = Offer(ready.region, ready.draft.page, listed=ready.draft.listed)
        if ready.resting:
            offer = Offer(ready.region, resting=True, can_call=True)
        elif self._predictor:
            offer = self._predictor.informed(setup, offer, ready.draft, _least_worth_reading(paradigm, sitting))
        showing = Showing(setup, Trial(0, 0, offer))
        rule = self._trainer.learners[showing.pattern.family].paced(SelectionRule.of(paradigm, showing.stage))
        return Trial(
            number=0,
            seed=0,
            offer=_with_prior(showing, ready.draft),
            seconds=rule.max_seconds,
            pause=_pause(paradigm, sitting, ready.pace),
            underlay="" if ready.resting else self._underlay(paradigm),
            unaided=not sitting.latency.is_narrow,
        )

    def _underlay(self, paradigm: Paradigm) -> str:
        """Keys show codes of their own only to a decoder that can read them."""
        stage = paradigm.flow.underlay
        if not (stage and self._flicker_helps and (self._flicker_helps.result() or stage.forced)):
            return ""
        return "keys" if reads_light(self._trainer.learners[stage.pattern.family].decoder) else "regions"


def _pause(paradigm: Paradigm, sitting: Sitting, pace: float) -> float | None:
    """Seconds before the next trial. Flicker that comes too early does no harm once the person's pace is known."""
    if sitting.somebody_is_trying or sitting.is_mid_choice:
        return PAUSE_WHEN_UNSURE * paradigm.pause
    if sitting.pace and paradigm.learns("pause") and sitting.choices and not sitting.seconds_since_choice:
        pause = max(EARLY * sitting.pace.finding, SHORTEST_PAUSE)
    elif pace == 1:
        return None
    else:
        pause = paradigm.pause
    return round(min(pause / pace, LONGEST_PAUSE), 2)


def _least_worth_reading(paradigm: Paradigm, sitting: Sitting) -> float:
    """The probability at which a suggestion saves as much time as it takes to read."""
    reading = sitting.pace.reading if sitting.pace and paradigm.learns("reading") else paradigm.reading
    return reading / (SAVED * sitting.costs.seconds)


def _with_prior(showing: Showing, draft: Draft) -> Offer:
    """The offer, with a prior that allows for keys that are dark, a further page, and what was just deleted."""
    offer, options = showing.offer, range(len(showing.options))
    present = showing.lit[: len(options)] / showing.lit[: len(options)].sum()
    prior = present if offer.prior is None else offer.prior
    if offer.page != MAIN_PAGE:
        prior = EVEN_SHARE * present + (1 - EVEN_SHARE) * present * prior / (present @ prior)
    if draft.rejected and not showing.stage.forced:  # a fixed duration, as in the papers, treats all keys alike
        keys = [showing.key_of(option) for option in options]
        names = ["" if key is None else name_of(showing.layout.keys[key], showing.suggestion(key)) for key in keys]
        prior = prior * np.where(np.isin(names, draft.rejected), WANTED_AGAIN, 1.0)
    return offer if np.ptp(prior) == 0 else replace(offer, surprise=surprise_of(prior / prior.sum()))
