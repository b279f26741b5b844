"""Code-modulated VEP for any stimulator: which of the codes in a file is the user looking at?

Every code begins at the "Trial start" stimulation, and repeats until the trial ends. The first "Training trials"
trials that have a cue label train the decoder and are saved as the "Profile"; with 0, that profile is used instead.
Each later trial ends with Label_01 onwards as soon as the selection rule is sure, or at the latest on "Trial stop".
The matrix output has the latest probability of each key and, last, of none. It is repeated with every block.
"""

import inspect
import runpy
from dataclasses import replace
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

import numpy as np

from python_boxes import Box, adapt
from python_boxes.code_file import read_codes
from python_boxes.history import History
from python_boxes.score import Tally
from speller import Profile
from speller.calibration.profile_file import require_replaceable
from speller.calibration.training import fit, unfitted
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.evidence import StreamEvidence
from speller.selection import Decision, SelectionRule
from stimulations.codes import LABEL_00, LABEL_FF, VISUAL_STIMULATION_START, VISUAL_STIMULATION_STOP, Marker

PARADIGM = "openvibe-code"
LOOK_EVERY = 0.1  # seconds
LATE_CUE = 0.25  # seconds; a label that comes this soon after a trial's start is that trial's cue


class CodeBox(Box):
    def start(self) -> None:
        self.read_settings()
        args = {"codes": self.codes[0], "fs": self.fs, "channels": list(self.channels), "frame_rate": self.frame_rate}
        delays = self.setting("Key delays (s)", ())
        if delays:
            if len(delays) != self.keys:
                raise ValueError(f'The setting "Key delays (s)" must list {self.keys} times, not {len(delays)}')
            args["delays"] = list(delays)
        self.training = TrainingSet("code", args)
        self.decoder = None
        if self.wanted > 0:
            unfitted(self.training, self.method)  # a wrong name is refused now, and not after the training
            if self.path:
                require_replaceable(Path(self.path))
        elif not self.path:
            raise ValueError('With 0 "Training trials", the setting "Profile" must name a profile')
        else:
            profile = Profile.load(self.path)
            profile.require(paradigm=PARADIGM, fs=self.fs, channels=self.channels)
            self.decoder = fit(replace(profile.courses["code"], decoder_args=args), self.method)
        self.history = History(self.fs, self.rule.max_seconds + 2)
        self.onset: float | None = None
        self.cue: int | None = None  # of the running trial
        self.next_cue: int | None = None
        self.trials = 0
        self.names = [*(f"key {key + 1}" for key in range(self.keys)), "none"]
        self.probabilities = self.rule.posterior(np.zeros(len(self.names)))
        self.score = Tally()

    def read_settings(self) -> None:
        file = self.setting("Codes", "")
        if not file:
            raise ValueError('Name a file in the setting "Codes", with a line of 0 and 1 for each key')
        self.codes = read_codes(Path(file))
        self.frame_rate = self.setting("Frame rate (Hz)", 60.0)
        if self.frame_rate <= 0:
            raise ValueError(f'The setting "Frame rate (Hz)" must be above 0, not {self.frame_rate:g}')
        _, self.keys, frames = self.codes.shape
        if self.keys > LABEL_FF - LABEL_00:
            raise ValueError(f"{file} has {self.keys} rows, and labels end at 255; a key is a row, a frame a column")
        print(f"{self.keys} keys, with codes of {frames} frames ({frames / self.frame_rate:.2f} s).")
        self.method, self.path = self.setting("Decoder", "default"), self.setting("Profile", "")
        self.wanted = self.setting("Training trials", 10)
        self.first_cue = self.stimulation("First cue", LABEL_00 + 1)
        self.trial_start = self.stimulation("Trial start", VISUAL_STIMULATION_START)
        self.trial_stop = self.stimulation("Trial stop", VISUAL_STIMULATION_STOP)
        self.rule = SelectionRule(
            threshold=self.setting("Threshold", 0.95),
            min_seconds=self.setting("Shortest trial (s)", 0.5),
            max_seconds=self.setting("Longest trial (s)", 4.2),
            forced=self.setting("Always choose", True),
        )
        if self.rule.min_seconds < 0.3:
            raise ValueError(f'The setting "Shortest trial (s)" must be 0.3 or more, not {self.rule.min_seconds:g}')

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        self.history.add(eeg)
        for time, code in markers:
            if code in (self.trial_start, self.trial_stop):
                self.follow(time, stopped=True)
            if code == self.trial_start:
                self.begin(time)
            elif 0 <= code - self.first_cue < self.keys:
                if self.onset is not None and time - self.onset < LATE_CUE:
                    self.cue = code - self.first_cue
                else:
                    self.next_cue = code - self.first_cue
        self.follow(self.history.now, stopped=False)
        self.show(self.probabilities, self.names)

    def end(self) -> None:
        self.follow(self.history.now, stopped=True)
        if self.decoder is None:
            raise ValueError(
                f"The signal ended after {len(self.training.trials)} trials with a cue; "
                'lower "Training trials", or check "First cue" and "Trial start"'
            )
        for line in self.score.lines("the cues"):
            print(line)

    def begin(self, time: float) -> None:
        frames = np.arange(int(self.rule.max_seconds * self.frame_rate) + 2)
        self.shown = self.codes[self.trials % len(self.codes)].take(frames, axis=1, mode="wrap")
        self.trials += 1
        self.onset, self.next_look = time, self.rule.min_seconds
        self.cue, self.next_cue = self.next_cue, None
        self.evidence = None if self.decoder is None else StreamEvidence(self.decoder, self.keys)

    def follow(self, now: float, stopped: bool) -> None:
        """Take the running trial, if there is one, up to ``now``."""
        if self.onset is None:
            return
        seconds = min(now - self.onset, self.rule.max_seconds)
        over = stopped or seconds == self.rule.max_seconds
        while self.evidence and self.onset is not None and self.next_look < seconds:
            self.look(self.evidence, self.next_look, self.rule)
            self.next_look += LOOK_EVERY
        if over and self.onset is not None:
            if self.evidence:
                deciding_now = replace(self.rule, min_seconds=0, max_seconds=max(seconds, 0))
                self.look(self.evidence, seconds, deciding_now)
            else:
                self.learn(seconds)
            self.onset = None

    def trial(self, seconds: float) -> LabelledTrial | None:
        """The start of the running trial. None if it is too short to judge, or its EEG is broken."""
        eeg = self.history.since(self.onset or 0.0)[:, : round(seconds * self.fs)]
        if seconds < self.rule.min_seconds or not np.isfinite(eeg).all():
            return None
        return LabelledTrial(eeg, self.cue or 0, self.shown, frame_rate=self.frame_rate)

    def learn(self, seconds: float) -> None:
        trial = self.trial(seconds)
        if self.cue is None or trial is None:
            reason = 'it had no cue; check "First cue"' if self.cue is None else "it was too short or its EEG broken"
            print(f"Warning: trial {self.trials} was not trained on, because {reason}.")
            return
        self.training.trials.append(trial)
        if len(self.training.trials) == self.wanted:
            self.decoder = fit(self.training, self.method)
            if self.path:
                courses, decoders = {"code": self.training}, {"code": self.method}
                Profile(PARADIGM, self.fs, self.channels, None, courses, decoders).save(self.path)
            print(f"Trained on {self.wanted} trials ({self.training.seconds:.0f} s).")
            unseen = np.count_nonzero(np.logical_not(getattr(self.decoder, "seen_", [])))
            if unseen:
                print(f"Warning: {unseen} keys have no template and cannot be chosen; cue every key in training.")

    def look(self, evidence: StreamEvidence, seconds: float, rule: SelectionRule) -> None:
        """Score the first ``seconds`` of the running trial, and answer if ``rule`` decides."""
        trial = self.trial(seconds)
        if trial is None:
            self.answer(Decision(None, 0.0), seconds)
            return
        likelihood = evidence.update(trial)
        self.probabilities = rule.posterior(likelihood)
        decision = rule.decide(likelihood, None, seconds)
        if decision:
            self.answer(decision, seconds)

    def answer(self, decision: Decision, seconds: float) -> None:
        cued = "" if self.cue is None else f"; the cue was key {self.cue + 1}"
        if self.cue is not None:
            self.score.add(decision.option, self.cue, seconds)
        if decision.option is None:
            print(f"No key ({seconds:.1f} s){cued}")
            self.send([LABEL_00])
        else:
            print(f"Key {decision.option + 1} (probability {decision.probability:.3f}, {seconds:.1f} s){cued}")
            self.send([LABEL_00 + 1 + decision.option])
        self.onset = None


box = adapt(CodeBox)
