"""The default SSVEP decoder's model of flicker that is locked to the trial's onset.

All keys share one response to light (:mod:`classifiers.reconvolution`). This file predicts each key's EEG from it.
``locked_calibration.py`` learns the response, and ``locked_scoring.py`` scores a trial.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import log_softmax

from classifiers.reconvolution import N_EVENTS, EventModel

# The constants in this file were chosen on the one person of the set ssvep_locked, and on simulated people.
SETTLING = 0.2  # seconds; the time constant with which the early responses give way to the steady ones
EARLY_SIZE = 0.5  # the prior size of an early response beside a steady one
SHIFT_STEP, SHIFT_REACH = 0.005, 1.6  # templates are shifted in steps of these seconds, up to this many deviations
BLOCK = 128  # samples worked out at a time
KEPT_BLOCKS = 32  # that are cached; like BLOCK, it affects only speed and memory


class FlickerEvents(EventModel):
    """A steady state takes time to build up, so the first changes of light have responses of their own."""

    def _events(self, codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """(keys, events, frames): the steady parts of each rise and fall of light, and then their early parts."""
        change = np.diff(codes, prepend=0.0)[:, frames]
        rise, fall = np.maximum(change, 0), np.maximum(-change, 0)
        early = np.exp(-frames / (SETTLING * self.frame_rate))
        steady = 1 - early
        early = np.where(early > 0.01, EARLY_SIZE * early, 0.0)
        return np.stack([rise * steady, fall * steady, rise * early, fall * early], axis=1)


@dataclass(frozen=True)
class FlickerStimulus:
    """Key k shows ``0.5 + 0.5 sin(2 pi frequencies[k] t + phases[k])`` at each frame, or that rounded to 0 or 1."""

    frequencies: np.ndarray  # (keys,) Hz
    phases: np.ndarray  # (keys,) radians
    delays: np.ndarray  # (keys,) seconds
    events: FlickerEvents
    square: bool = False

    def light(self, keys: np.ndarray, samples: int) -> np.ndarray:
        """(keys, frames) from 0 to 1, for the (keys,) indices and a trial of this many samples."""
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


class FlickerTemplates:
    """Each key's template at several shifts in time, as a few time courses times as many spatial patterns.

    Parameters
    ----------
    flicker : FlickerStimulus
    responses : ndarray, shape (regressors, sources)
        To each kind of event in turn, and then to the flicker's onset.
    patterns : ndarray, shape (patterns, sources)
        Orthonormal rows that span the responses.
    residuals : ndarray, shape (keys, samples, patterns), or None
        What each key adds at the start of a trial.
    jitter : float
        The standard deviation of a trial's onset, in seconds.

    Attributes
    ----------
    onset : ndarray, shape (samples, sources)
        The response to the flicker's start, which is the same for every key.
    log_shift_prior : ndarray, shape (shifts,)
    """

    def __init__(
        self,
        flicker: FlickerStimulus,
        responses: np.ndarray,
        patterns: np.ndarray,
        residuals: np.ndarray | None,
        jitter: float,
    ) -> None:
        events = flicker.events
        self.flicker, self.patterns, self._residuals = flicker, patterns, residuals
        self.jitter = jitter
        shifts, self.log_shift_prior = shift_prior(jitter)
        self._lags = events.lengths[0]
        self.onset = responses[N_EVENTS * self._lags :]
        shifted = np.hstack([events.delayed(responses @ patterns.T, shift) for shift in shifts])
        kernels = shifted[: N_EVENTS * self._lags].reshape(N_EVENTS, self._lags, -1).swapaxes(0, 1)
        self._fft_size = next_fast_len(BLOCK + self._lags, real=True)
        self._transfer = rfft(kernels, self._fft_size, axis=0)
        self._blocks: dict[int, np.ndarray] = {}

    def time_courses(self, start: int, stop: int) -> np.ndarray:
        """(stop - start, keys, shifts, patterns), for ``stop > start``."""
        parts = []
        for index in range(start // BLOCK, (stop - 1) // BLOCK + 1):
            block = self._blocks[index] if index in self._blocks else self._block(index * BLOCK)
            if index < KEPT_BLOCKS:
                self._blocks[index] = block
            parts.append(block[max(0, start - index * BLOCK) : stop - index * BLOCK])
        return np.concatenate(parts)

    def _block(self, start: int) -> np.ndarray:
        """Convolve every key's events with the responses."""
        keys = np.arange(len(self.flicker.frequencies))
        trains = self.flicker.trains(keys, start - self._lags, start + BLOCK).transpose(2, 0, 1)
        spectra = rfft(trains, self._fft_size, axis=0) @ self._transfer
        convolved = irfft(spectra, self._fft_size, axis=0)[self._lags : self._lags + BLOCK]
        block = convolved.reshape(BLOCK, len(keys), len(self.log_shift_prior), -1).copy()
        if self._residuals is not None:
            own = self._residuals[:, start : start + BLOCK].swapaxes(0, 1)
            block[: len(own)] += own[:, :, None]
        return block


def shift_prior(jitter: float) -> tuple[np.ndarray, np.ndarray]:
    """(shifts,) seconds, and their log-probabilities under a Gaussian of this standard deviation."""
    steps = int(SHIFT_REACH * jitter / SHIFT_STEP)
    shifts = SHIFT_STEP * np.arange(-steps, steps + 1)
    return shifts, log_softmax(-0.5 * (shifts / jitter) ** 2)
