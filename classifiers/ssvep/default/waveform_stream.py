"""One trial, scored by a waveform for each frequency."""

from collections.abc import Sequence

import numpy as np

from classifiers._lagging import check_chunk
from classifiers.noise import NoiseModel, thinning
from classifiers.signals import rear_or_all
from classifiers.ssvep.default.spectrum import SpectrumEstimator, representable, vague_model
from classifiers.ssvep.default.training import untrained_waveforms
from classifiers.ssvep.default.waveforms import Waveforms

SHORTEST = 0.2  # seconds; about one cycle of the slowest flicker
CAUTION = 0.75  # real noise has heavier tails than the model's, so its log-likelihoods are scaled by this
UNTRAINED_CAUTION = 0.6
UNTRAINED_POWER = 4.0  # times the usual


class WaveformStream:
    """A :class:`classifiers.contract.Stream` for (keys,) ``frequencies`` in Hz; ``caution`` scales its scores."""

    def __init__(
        self, noise: NoiseModel, waveforms: Waveforms, frequencies: np.ndarray, fs: float, caution: float = CAUTION
    ) -> None:
        self._estimator = SpectrumEstimator(noise, frequencies, fs)
        self._waveforms, self._caution, self._n_keys = waveforms, caution, len(frequencies)

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        self._estimator.update(chunk)
        if self._estimator.seconds < SHORTEST - 0.02:
            return np.zeros(self._n_keys + 1)
        return np.append(self._caution * self._waveforms.log_ratios(self._estimator.spectrum()), 0.0)


class UntrainedWaveformStream:
    """The same with a response of any pattern and phase, for an unfitted ``SSVEPDecoder(shared_response=False)``."""

    def __init__(self, frequencies: np.ndarray, fs: float, channels: Sequence[str] | None) -> None:
        self._frequencies, self._fs, self._channels = frequencies, fs, channels
        self._stream: WaveformStream | None = None

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """As :meth:`WaveformStream.update`. The first chunk says how many channels there are."""
        if self._stream is None:
            self._stream = self._start(len(check_chunk(chunk)))
        return self._stream.update(chunk)

    def _start(self, n_channels: int) -> WaveformStream:
        picked = np.eye(n_channels)[:, rear_or_all(self._channels, n_channels)]
        harmonics = representable(self._frequencies, self._fs / thinning(self._fs))
        waveforms = untrained_waveforms(self._frequencies, harmonics, picked.shape[1], UNTRAINED_POWER)
        return WaveformStream(vague_model(self._fs, picked), waveforms, self._frequencies, self._fs, UNTRAINED_CAUTION)
