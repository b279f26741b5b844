"""Scoring a trial with no calibration at all: the right code is the one that some plausible response explains.

Per key, the responses to rising and falling edges are integrated out under a broad Gaussian prior, and so are their
strength and their place on the scalp. That takes several seconds of EEG where a calibrated decoder takes one.
"""

import numpy as np

from classifiers.base import check_bits, check_chunk
from classifiers.noise import NoiseModel, artefact_scales, thinning
from classifiers.reconvolution import SPREAD, EventModel, delays_for, log_marginal_ratios, response_basis

# TEMPERING was chosen on the set cvep, and the last two lines on simulated people. FIRST and LAST are choices.
FIRST, LAST = 2, 15  # the trial is judged at each whole second from the first of these to the last
TEMPERING = 0.7  # real noise has heavier tails than the model's, so its log-likelihoods are scaled by this
MANY_KEYS = 16
USUAL_SPREAD, USUAL_MEDIAN = 1.0, 30.0  # nats that noise can put between the wrong keys, and into all of them


class UntrainedCodeStream:
    """A :class:`classifiers.base.TrialStream` for a code decoder that has not been fitted.

    A key's score is the marginal likelihood ratio of :func:`classifiers.reconvolution.log_marginal_ratios`.

    Parameters
    ----------
    codes : ndarray, shape (keys, frames)
    delays : ndarray, shape (keys,)
        In seconds.
    events : EventModel
    fs : float
        The sampling rate in Hz.
    memory : float
        Seconds of the past that predict the noise.
    """

    def __init__(self, codes: np.ndarray, delays: np.ndarray, events: EventModel, fs: float, memory: float) -> None:
        _check_unambiguous(codes, events.frame_rate)
        self._codes, self._delays, self._fs = codes, delays, fs
        self._events, self._memory = events, memory
        self._shapes = response_basis(self._events)
        self._chunks: list[np.ndarray] = []
        self._designs: list[np.ndarray] = []  # one a second, each (keys, samples, shapes)
        self._samples = 0
        self._scores: np.ndarray | None = None

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """See :meth:`classifiers.base.TrialStream.update`. The scores change once a second."""
        shown = self._codes if codes is None else check_bits(codes, may_be_empty=self._samples < self._fs)
        if len(self._designs) < LAST:
            n_channels = len(self._chunks[0]) if self._chunks else None
            self._chunks.append(check_chunk(chunk, n_channels).copy())
            self._samples += self._chunks[-1].shape[1]
        seconds = min(int(self._samples / self._fs), LAST)
        if seconds > len(self._designs):
            self._designs += [self._design(shown, second) for second in range(len(self._designs), seconds)]
            if seconds >= FIRST:
                self._scores = self._score(np.hstack(self._chunks)[:, : int(seconds * self._fs)])
        return np.zeros(len(shown) + 1) if self._scores is None else self._scores.copy()

    def _design(self, shown: np.ndarray, second: int) -> np.ndarray:
        start, stop = (int(edge * self._fs) // thinning(self._fs) for edge in (second, second + 1))
        design = self._events.design(shown, delays_for(shown, self._delays), start, stop)
        return design[..., : len(self._shapes)] @ self._shapes

    def _score(self, trial: np.ndarray) -> np.ndarray:
        innovation = NoiseModel.fit([trial], self._fs, memory=self._memory).whiten(trial)
        innovation *= artefact_scales(innovation)[:, None]
        innovation /= innovation.std() + 1e-9
        design = np.concatenate(self._designs, axis=1).swapaxes(1, 2)
        gram = design @ design.swapaxes(1, 2)
        keys = TEMPERING * log_marginal_ratios(gram, design @ innovation)
        # What most codes explain as well, such as a rhythm or an artefact, is no sign that anybody is looking.
        ranked = np.sort(keys)
        quartile = ranked[(len(keys) - 1) // 4]
        median = ranked[(len(keys) - 1) // 2]
        # A narrow rhythm lifts several codes at once, and a response only one.
        third_best = ranked[-3] if len(keys) >= MANY_KEYS else median
        # A large artefact also scatters the keys, and the wrong ones show by how much.
        scatter = max(1.0, (median - quartile) / USUAL_SPREAD, median / USUAL_MEDIAN)
        return np.append(keys, max(0.0, third_best)) / scatter


def _check_unambiguous(codes: np.ndarray, frame_rate: float) -> None:
    """Until the latency is known, a code is the same as a slightly later copy of it."""
    known = {code.tobytes(): key for key, code in enumerate(codes)}
    for shift in range(1, round(2 * SPREAD * frame_rate)):
        for key, code in enumerate(np.roll(codes, shift, axis=1)):
            if (twin := known.get(code.tobytes(), key)) != key:
                raise ValueError(
                    f"keys {key} and {twin} show the same code {1000 * shift / frame_rate:.0f} ms apart, and cannot be "
                    "told apart without calibration; calibrate first, or use Gold or random codes"
                )
