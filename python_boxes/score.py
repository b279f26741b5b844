"""Right, wrong and seconds at the end of a replay, which tell whether a change to a method helped."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from eeg_io.stream import Block
from speller import Profile
from speller.calibration.validation import Scored, cross_validate
from speller.decoding.session import Selection
from speller.recorded import trials_in
from speller.selection import SelectionRule
from speller.settings import choose_decoders
from stimulations.protocol.messages import Outcome, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing

LOOK_EVERY = 0.25  # seconds
ROUNDING = 0.1  # seconds by which a decision may be dated after the keyboard's report of it


@dataclass
class Tally:
    """Counts answers whose truth is known."""

    right: int = 0
    wrong: int = 0
    unanswered: int = 0
    seconds: list[float] = field(default_factory=list)

    def add(self, answer: object, truth: object, seconds: float) -> None:
        """``answer`` is None if there was none. ``seconds`` is the EEG that it took."""
        if answer is None:
            self.unanswered += 1
            return
        self.right += answer == truth
        self.wrong += answer != truth
        self.seconds.append(seconds)

    def lines(self, against: str) -> list[str]:
        """One line for the log, or none if nothing was counted."""
        parts = [f"{self.right} right", f"{self.wrong} wrong"]
        parts += [f"{self.unanswered} unanswered"] if self.unanswered else []
        parts += [f"{np.mean(self.seconds):.1f} s each"] if self.seconds else []
        return [f"Score against {against}: {', '.join(parts)}."] if self.seconds or self.unanswered else []


class _Choice(NamedTuple):
    """What the keyboard carried out in the recorded session."""

    time: float
    trial: int
    name: int | str  # the key's number through all pages, or else as ``Selection.name`` has it


class ReplayScore:
    """Follows a recording of the keyboard, and compares a replay with its cues and with what was typed.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : tuple of str
        The names of the rows of the EEG.
    """

    def __init__(self, fs: float, channels: tuple[str, ...]) -> None:
        self._fs, self._channels = fs, channels
        self._reader = MessageReader()
        self._setup: Setup | None = None
        self._trial: Trial | None = None
        self._calibration: list[Block] = []
        self._calibrated = False
        self._choices: list[_Choice] = []
        self._mistakes: set[_Choice] = set()
        self._selections: list[Selection] = []

    def add(self, block: Block, selections: list[Selection]) -> None:
        """Take the next block of the recording, and what the replay has selected in it."""
        self._selections += selections
        if self._setup is None or self._setup.calibrating:
            self._calibration.append(block)
        for time, code in block.markers:
            message = self._reader.feed(code)
            if isinstance(message, Setup):
                self._setup = message
                self._calibrated |= message.calibrating
            elif isinstance(message, Trial):
                self._trial = message
            elif isinstance(message, Outcome) and message.option is not None and not message.problem:
                self._add_choice(time, message, message.option)

    def lines(self, decoder: str) -> list[str]:
        """For the log. ``decoder`` is the replay's, as ``Settings.decoder`` has it."""
        return self._against_cues(decoder) + self._against_typing()

    def _add_choice(self, time: float, outcome: Outcome, option: int) -> None:
        if self._setup is None or self._trial is None or self._trial.number != outcome.number:
            return
        showing = Showing(self._setup, self._trial)
        key = showing.number_of(option)
        name = showing.name_of(option) if key is None else key
        if name == "back":
            self._mistakes.update(self._choices[-1:])
        if outcome.change:
            latest = {choice.trial: choice for choice in self._choices}
            self._mistakes |= {latest[trial] for trial in outcome.change.taken_back if trial in latest}
            self._mistakes -= {latest[trial] for trial in outcome.change.restored if trial in latest}
        self._choices.append(_Choice(time, outcome.number, name))

    def _against_typing(self) -> list[str]:
        """A choice that stood was meant. Of one that was taken back, all that is known is that it was not."""
        tally, guesses, left = Tally(), 0, self._selections
        for choice in self._choices:
            # A faster decoder may answer in an earlier trial of the same choice. Its first answer is the one typed.
            answer = left[0] if left and left[0].time <= choice.time + ROUNDING else None
            left = [each for each in left if each.time > choice.time + ROUNDING]
            name = answer and (answer.name if answer.key is None else answer.key)
            if choice not in self._mistakes:
                tally.add(name, choice.name, answer.seconds if answer else 0.0)
                guesses += bool(answer and answer.cut_short)
            elif answer and name == choice.name:
                tally.add(name, None, answer.seconds)
        for stray in left:  # nobody chose anything after these
            tally.add(stray.name, None, stray.seconds)
        lines = tally.lines("what was typed")
        if guesses:
            lines.append(f"For {guesses} of these answers, the recorded trial ended before the decoder was sure.")
        return lines

    def _against_cues(self, decoder: str) -> list[str]:
        if (profile := self._cued_trials()) is None or profile.setup is None:
            return []
        paradigm, lines = profile.setup.paradigm, []
        for family, training_set in profile.courses.items():
            rule, tally = SelectionRule.of(paradigm, paradigm.families[family]), Tally()
            try:
                name = choose_decoders(decoder, profile.decoders, profile.paradigm)[family]
                for scored in cross_validate(training_set, name, LOOK_EVERY):
                    _decide(scored, rule, tally)
            except ValueError as error:
                lines.append(f"The {family} cues cannot be scored: {error}")
            lines += tally.lines(f"the cues ({family}, cross-validated)")
        return lines

    def _cued_trials(self) -> Profile | None:
        if not self._calibrated:
            return None
        eeg = np.hstack([block.eeg for block in self._calibration])
        markers = [marker for block in self._calibration for marker in block.markers]
        try:
            return trials_in(eeg, self._fs, self._channels, markers)
        except ValueError:  # the calibration was stopped in its first trial
            return None


def _decide(scored: Scored, rule: SelectionRule, tally: Tally) -> None:
    """The first key that the rule is sure of, or else the likeliest at the end of the trial."""
    rule = replace(rule, idle_prior=0.0, max_seconds=np.inf)
    for seconds, likelihood in zip(scored.seconds, scored.likelihood, strict=True):
        if (decision := rule.decide(likelihood, None, seconds)) and decision.option is not None:
            tally.add(decision.option, scored.trial.label, float(seconds))
            return
    tally.add(scored.best, scored.trial.label, float(scored.seconds[-1]))
