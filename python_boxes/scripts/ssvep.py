"""SSVEP for any scenario, with no training: which of these frequencies is the user looking at?

A trial begins at the "Trial start" stimulation, or straight after the last one if "Free running" is set. It ends
with Label_01 onwards as soon as the selection rule is sure. If time runs out first, the answer is the likeliest
frequency, or Label_00 for none when "Always choose" is off.
The matrix output has the latest probability of each frequency and, last, of none. It is repeated with every block.
"""

import inspect
import runpy
from pathlib import Path
from typing import Any

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

import numpy as np

from classifiers.base import check_frequencies
from classifiers.registry import make_decoder
from python_boxes import Box, adapt
from python_boxes.history import History
from speller.selection import Decision, SelectionRule
from stimulations.codes import LABEL_00, VISUAL_STIMULATION_START, Marker

LOOK_EVERY = 0.25  # seconds


class SSVEP(Box):
    def start(self) -> None:
        frequencies = check_frequencies(self.setting("Frequencies (Hz)", (20.0, 15.0, 12.0)), self.fs)
        self.names = [f"{hz:g} Hz" for hz in frequencies] + ["none"]
        facts: dict[str, Any] = {"frequencies": frequencies, "fs": self.fs, "channels": self.channels}
        self.decoder = make_decoder("ssvep", self.setting("Decoder", "fbcca"), **facts)
        self.rule = SelectionRule(
            threshold=self.setting("Threshold", 0.99),
            min_seconds=self.setting("Shortest trial (s)", 2.0),
            max_seconds=self.setting("Longest trial (s)", 5.0),
            forced=self.setting("Always choose", True),
        )
        if self.rule.min_seconds < 0.5:
            raise ValueError(f'The setting "Shortest trial (s)" must be 0.5 or more, not {self.rule.min_seconds:g}')
        self.trigger = self.stimulation("Trial start", VISUAL_STIMULATION_START)
        self.free_running = self.setting("Free running", False)
        self.history = History(self.fs, self.rule.max_seconds + 1)
        self.onset: float | None = 0.0 if self.free_running else None
        self.next_look = self.rule.min_seconds
        self.probabilities = self.rule.posterior(np.zeros(len(self.names)))

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        self.history.add(eeg)
        while self.onset is not None and self.history.now >= self.onset + self.next_look:
            samples = round(self.next_look * self.fs)
            self.look(self.history.since(self.onset)[:, :samples])
        for time, code in markers:
            if code == self.trigger:
                self.onset, self.next_look = time, self.rule.min_seconds
        self.show(self.probabilities, self.names)

    def look(self, trial: np.ndarray) -> None:
        """Score the trial so far, of shape (channels, samples), and answer if the selection rule decides."""
        if not np.isfinite(trial).all():
            self.answer(Decision(None, 0.0))
            return
        likelihood = self.decoder.log_likelihood([trial])[0]
        self.probabilities = self.rule.posterior(likelihood)
        decision = self.rule.decide(likelihood, None, self.next_look)
        if decision:
            self.answer(decision)
            if self.free_running:
                self.rule = self.rule.after(decision)  # who is looking away will probably go on doing so
        else:
            self.next_look = min(self.next_look + LOOK_EVERY, self.rule.max_seconds)

    def answer(self, decision: Decision) -> None:
        if decision.option is None:
            print(f"No frequency ({self.next_look:.2f} s)")
            self.send([LABEL_00])
        else:
            print(f"{self.names[decision.option]} (probability {decision.probability:.3f}, {self.next_look:.2f} s)")
            self.send([LABEL_00 + 1 + decision.option])
        self.onset = self.history.now if self.free_running else None
        self.next_look = self.rule.min_seconds


box = adapt(SSVEP)
