"""A trial's whitened Fourier coefficients at every harmonic of every frequency."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from classifiers.noise import MEMORY, NoiseModel, thinning, trust

HARMONICS = 4
STEADINESS = 8.0  # calibration's noise model counts as this many seconds beside a trial's own samples
VAGUE_MEMORY = MEMORY / 2  # a trial alone cannot support as long a model as calibration can
VAGUE_RIDGE = 40.0  # samples


@dataclass(frozen=True)
class Spectrum:
    """A response of amplitude ``a`` adds ``a * sqrt(seconds)`` to a coefficient; noise has the covariance ``noise``."""

    coefficients: np.ndarray  # (frequencies, harmonics, sources), complex
    seconds: np.ndarray  # (frequencies, harmonics); less than the trial, as artefacts and prediction use some up
    noise: np.ndarray  # (sources, sources); the identity if the trial is as noisy as calibration was

    def whitened(self) -> np.ndarray:
        return self.coefficients @ np.linalg.inv(np.linalg.cholesky(self.noise)).T


def waves(frequencies: np.ndarray, rate: float, start: int, stop: int) -> np.ndarray:
    """(samples, frequencies, harmonics) complex sinusoids; zero for a harmonic too fast for the rate."""
    hz = np.outer(frequencies, np.arange(1, HARMONICS + 1))
    return np.exp(-2j * np.pi * hz * np.arange(start, stop)[:, None, None] / rate) * representable(frequencies, rate)


def representable(frequencies: np.ndarray, rate: float) -> np.ndarray:
    return np.outer(frequencies, np.arange(1, HARMONICS + 1)) < 0.47 * rate


def vague_model(fs: float, picked: np.ndarray) -> NoiseModel:
    """For use without calibration: (channels, sources) ``picked`` channels, and nothing known of their noise."""
    step = thinning(fs)
    side = (max(1, round(VAGUE_MEMORY * fs / step)) + 1) * picked.shape[1]
    return NoiseModel(step, picked, np.zeros(len(picked)), np.zeros((side, side)))


class SpectrumEstimator:
    """Sums what the spectrum needs, so that an update costs the same however long the trial has been.

    Alpha comes and goes, so the noise model is fitted again to each trial, with calibration's as its prior. The
    sinusoids then get credit only for what the trial's own past could not predict: a partial canonical correlation.
    """

    def __init__(self, model: NoiseModel, frequencies: np.ndarray, fs: float) -> None:
        self._model, self._frequencies, self._rate = model, frequencies, fs / model.step
        self._lagging, self._calibrated = model.lagging(), bool(model.covariance.any())
        self._scatter = model.covariance * STEADINESS * self._rate
        self._fourier = np.zeros((len(self._scatter), 2 * len(frequencies) * HARMONICS))  # real, imaginary, real, ...
        self._weight = 0.0
        self._samples = 0

    @property
    def seconds(self) -> float:
        return self._samples / self._rate

    def update(self, chunk: np.ndarray) -> "SpectrumEstimator":
        rows = self._lagging.update(chunk)
        weights = trust(rows @ self._model.weights)[:, None] if self._calibrated else np.ones((len(rows), 1))
        sinusoids = waves(self._frequencies, self._rate, self._samples, self._samples + len(rows))
        rows *= weights
        self._scatter += rows.T @ rows
        self._fourier += rows.T @ (sinusoids.view(float).reshape(len(rows), self._fourier.shape[1]) * weights)
        self._weight += float((weights**2).sum())
        self._samples += len(rows)
        return self

    def spectrum(self) -> Spectrum:
        n = self._model.unmixing.shape[1]
        scatter = self._scatter if self._calibrated else self._scatter + self._ridge(n)
        factor = cholesky(scatter, lower=True, check_finite=False)
        parts = np.ascontiguousarray(solve_triangular(factor, self._fourier, lower=True, check_finite=False))
        parts = parts.view(complex).T.reshape(len(self._frequencies), HARMONICS, -1)
        left = np.maximum(self._weight - (np.abs(parts[..., :-n]) ** 2).sum(axis=2), 1e-9)
        if self._calibrated:
            to_innovation = self._model.weights[-n:].T @ factor[-n:, -n:]
            noise = to_innovation @ to_innovation.T / (STEADINESS * self._rate + self._samples)
        else:
            to_innovation, noise = np.eye(n) * np.sqrt(max(self._samples - len(scatter) / 2, 1)), np.eye(n)
        return Spectrum(parts[..., -n:] @ to_innovation.T / np.sqrt(left)[..., None], left / self._rate, noise)

    def _ridge(self, n: int) -> np.ndarray:
        """In place of calibration, a little white noise as large as the trial's steps from sample to sample."""
        step = np.kron([-1.0, 1.0], np.eye(n))
        power = step @ self._scatter[-2 * n :, -2 * n :] @ step.T / max(1, self._samples)
        power += (1e-4 * np.trace(power) / n + 1e-9 * self._scatter.max() + 1e-30) * np.eye(n)
        return VAGUE_RIDGE * np.kron(np.eye(len(self._scatter) // n), power)
