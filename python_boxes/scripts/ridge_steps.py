"""Ridge rVEP, step by step (Nagel, Rosenstiel and Spüler). Edit a line, and play the scenario again.

A regression predicts from each 250 ms of EEG the bit that was on the screen at its start. The key is the one whose
own bits lie nearest to that prediction. A trial is (channels, samples) in microvolts.
"""

import inspect
import runpy
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

import numpy as np

from classifiers.cvep.method import CodeMethod
from classifiers.cvep.ridge import distances, fit_ridge, predict_bits, sliding_windows, spatial_filter
from classifiers.scored import Example
from python_boxes import adapt
from python_boxes.method_box import MethodBox


class RidgeSteps(CodeMethod):
    _detects_idle = True  # unlike the paper, it types nothing until a key scores as well as the cued ones did

    def windows(self, trial: np.ndarray) -> np.ndarray:
        signal = self.weights @ trial  # 1. Filter: mix the channels into one.
        return sliding_windows(signal, self.fs, seconds=0.25)  # 2. Epoch: a window starts at every sample.

    def _learn(self, examples: list[Example]) -> None:
        """An example is a calibration trial, its cued key, and the (keys, frames) bits that were shown."""
        trials = [trial for trial, _, _ in examples]
        cued_codes = [shown[key] for _, key, shown in examples]
        frames = [self._frames(trial.shape[1])[key] for trial, key, _ in examples]
        self.weights = spatial_filter(trials, cued_codes, frames, self.fs, self.frame_rate, band=(1, 45))
        cued_bits = [self._bits(trial.shape[1], shown)[key] for trial, key, shown in examples]
        self.coefficients = fit_ridge([self.windows(trial) for trial in trials], cued_bits, penalty=1.0)

    def _scores(self, trial: np.ndarray, shown: np.ndarray | None) -> np.ndarray:
        prediction = predict_bits(self.windows(trial), self.coefficients)  # 3. Score: predict the bits,
        bits = self._bits(len(prediction), shown)  # look up each key's own,
        return -distances(prediction, bits, "euclidean")  # and favour the nearest.

    def _shortest(self) -> int:
        """In samples. A trial must be longer than a window."""
        return round(0.25 * self.fs) + 1


class RidgeStepsBox(MethodBox):
    paradigm = "rvep"
    methods = {"code": RidgeSteps}
    changes = ("threshold=0.95",)  # 4. Decide: the scores become probabilities, and a key is typed at this one.


box = adapt(RidgeStepsBox)
