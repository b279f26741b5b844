"""From what a flickering key shows to the regressors of its response."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from classifiers.noise import NoiseModel, trust
from classifiers.reconvolution.events import EventModel

SETTLING = 0.2  # seconds; the time constant with which the early responses give way to the steady ones
EARLY_SIZE = 0.5  # the prior size of an early response beside a steady one


class FlickerEvents(EventModel):
    """A steady state takes time to build up, so the first changes of light have responses of their own."""

    def _events(self, codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """(keys, events, frames): the steady parts of each rise and fall of light, and then their early parts."""
        change = np.diff(codes, prepend=0.0)[:, frames]
        rise, fall = np.maximum(change, 0), np.maximum(-change, 0)
        early = np.exp(-frames / (SETTLING * self.frame_rate))
        steady = 1 - early
        early = EARLY_SIZE * early * (early > 0.01)
        return np.stack([rise * steady, fall * steady, rise * early, fall * early], axis=1)


@dataclass(frozen=True)
class Flicker:
    """Key k shows ``0.5 + 0.5 sin(2 pi frequencies[k] t + phases[k])`` at each frame, or that rounded to 0 or 1."""

    frequencies: np.ndarray  # (keys,) Hz
    phases: np.ndarray  # (keys,) radians
    delays: np.ndarray  # (keys,) seconds
    events: FlickerEvents
    square: bool = False

    def light(self, keys: np.ndarray, samples: int) -> np.ndarray:
        """(keys, frames) from 0 to 1, for a trial of this many samples."""
        frames = np.arange(ceil(samples / self.events.rate * self.events.frame_rate) + 2)
        cycles = np.outer(self.frequencies[keys], frames / self.events.frame_rate)
        cycles += self.phases[keys, None] / (2 * np.pi)
        if not self.square:
            return 0.5 + 0.5 * np.sin(2 * np.pi * cycles)
        # Rounding errors must not decide a frame that falls on an edge: after the first, it keeps the earlier level.
        tie = np.where(frames == 0, 1e-6, -1e-6)
        return ((cycles + tie) % 1 < 0.5).astype(float)

    def trains(self, keys: np.ndarray, start: int, stop: int) -> np.ndarray:
        """(keys, events, stop - start) on the amplifier's clock."""
        return self.events.trains(self.light(keys, stop), self.delays[keys], start, stop)

    def design(self, key: int, samples: int) -> np.ndarray:
        """(samples, regressors) for one key's trial."""
        keys = np.array([key])
        return self.events.design(self.light(keys, samples), self.delays[keys], 0, samples)[0]


@dataclass(frozen=True)
class WhitenedTrial:
    """A calibration trial as the regressions take it."""

    key: int
    innovation: np.ndarray  # (samples, sources), without its mean
    weights: np.ndarray  # (samples,), the squares of ``sample_scales``


def whiten_trial(noise: NoiseModel, trial: np.ndarray, key: int) -> WhitenedTrial:
    """Whiten (channels, samples) of EEG. The mean of the innovation is an electrode's drift, and is taken away."""
    innovation = noise.whiten(trial)
    weights = sample_scales(noise, innovation, 0) ** 2
    drift = weights @ innovation / max(weights.sum(), 1e-12)
    return WhitenedTrial(int(key), innovation - drift, weights)


def sample_scales(noise: NoiseModel, innovation: np.ndarray, start: int) -> np.ndarray:
    """(samples,) factors for the innovation from sample ``start`` of a trial on: small in an artefact.

    They are zero for the first 0.1 s, in which the noise model has no past to predict from and no response has come.
    """
    scales = trust(innovation)
    scales[: max(0, noise.order - start)] = 0
    return scales
