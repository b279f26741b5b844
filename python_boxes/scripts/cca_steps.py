"""c-VEP by CCA and template matching, step by step (Bin et al. 2011). Edit a line, and play the scenario again.

All keys show one code, each with its own shift, so the average over all cycles of the calibration is a template for
every key. The key is the one whose shifted template correlates best. A trial is (channels, samples) in microvolts.
"""

import inspect
import runpy
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

import numpy as np

from classifiers.cvep.method import CodeMethod
from classifiers.cvep.template import CodeCycles, cca_filter, correlations
from classifiers.scored import Example
from classifiers.signals import averages, band_pass
from python_boxes import adapt
from python_boxes.method_box import MethodBox


class CCASteps(CodeMethod):
    _detects_idle = True  # unlike the paper, it types nothing until a key scores as well as the cued ones did

    def filtered(self, trial: np.ndarray) -> np.ndarray:
        return band_pass(trial, self.fs, low=2, high=40)  # 1. Filter, in Hz.

    def positions(self, trial: np.ndarray) -> np.ndarray:
        # 2. Epoch: for each key, where in the code's cycle each sample lies.
        return self.cycles.positions(self._frames(trial.shape[1]))

    def _learn(self, examples: list[Example]) -> None:
        """An example is a calibration trial, its cued key, and the bits that were shown."""
        self.cycles = CodeCycles(self.codes, self.fs, self.frame_rate)
        eeg = np.hstack([self.filtered(trial) for trial, _, _ in examples])
        positions = np.concatenate([self.positions(trial)[key] for trial, key, _ in examples])
        self.weights = cca_filter(eeg, positions, components=1)  # the mix of channels that repeats best
        self.template = averages(self.weights @ eeg, positions, self.cycles.length)

    def _scores(self, trial: np.ndarray, shown: np.ndarray | None) -> np.ndarray:
        signal = self.weights @ self.filtered(trial)  # 3. Score: mix the channels,
        expected = self.template[:, self.positions(trial)]  # shift the template for each key,
        return correlations(signal, expected) * trial.shape[1] / self.fs  # and correlate. Longer trials count more.

    def _shortest(self) -> int:
        """In samples."""
        return round(0.25 * self.fs)


class CCAStepsBox(MethodBox):
    paradigm = "cvep"
    methods = {"code": CCASteps}
    changes = ("threshold=0.95",)  # 4. Decide: the scores become probabilities, and a key is typed at this one.


box = adapt(CCAStepsBox)
