"""Allows for a response that is smaller or larger than the templates, as it is when the headset sits differently.

A key's log-likelihood ratio is ``c - h``, with ``c`` the product of its template and the EEG and ``h`` half the
template's energy. Among many uncorrelated codes the wrong ones have ``c`` near 0, so their median gives ``h``. A
response of ``g`` times the size then has the ratio ``g c - g**2 h``, and that is averaged over ``g``.
"""

import numpy as np

from classifiers.contract import Stream, TrialDecoder

FEWEST_KEYS = 24
GAINS = np.array([0.35, 0.6, 0.9, 1.3])[:, None]
LOG_PRIOR = np.log([0.15, 0.35, 0.35, 0.15])[:, None]


class UnknownGain:
    """A fitted code decoder whose streams do not take a weak response for nobody looking."""

    def __init__(self, decoder: TrialDecoder) -> None:
        self._decoder = decoder

    def stream(self) -> Stream:
        return _Stream(self._decoder.stream())


class _Stream:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        scores = self._stream.update(chunk, codes)
        ratios = scores[:-1] - scores[-1]
        if len(ratios) < FEWEST_KEYS:
            return scores
        half_energy = max(0.0, -float(np.median(ratios)))
        at_gains = GAINS * (ratios + half_energy) - GAINS**2 * half_energy
        return np.append(np.logaddexp.reduce(at_gains + LOG_PRIOR), 0.0)
