"""From what a key showed to the regressors of its response."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

RESPONSE = 0.4  # seconds that the response to an edge may last, with room for a headset's delay
ONSET = 0.35  # seconds of response to the flicker's start, which is the same for every key
REACH = 3  # samples on either side over which an edge between two samples is spread
HISTORY = 2 / 60  # seconds; the light this long before an edge changes its response
SETTLING, FIRST_GAIN = 0.3, 0.6  # responses start at this part of their size, and grow with this time constant
N_EVENTS = 4


@dataclass(frozen=True)
class EventModel:
    """The EEG as a sum of overlapping responses, one to each edge of the code."""

    rate: float  # samples a second
    frame_rate: float

    @property
    def lengths(self) -> list[int]:
        """Samples in each response, in the order of the design's columns."""
        return [round(RESPONSE * self.rate)] * N_EVENTS + [round(ONSET * self.rate)]

    def design(self, codes: np.ndarray, delays: np.ndarray, start: int, stop: int) -> np.ndarray:
        """(keys, stop - start, regressors) for (keys, frames) codes, which repeat if the trial outlasts them."""
        length, onset = self.lengths[0], self.lengths[-1]
        backwards = self.trains(codes, delays, start - length + 1, stop)[..., ::-1].copy()  # lags count backwards
        windows = sliding_window_view(backwards, length, axis=2)
        design = np.empty((len(codes), stop - start, N_EVENTS * length + onset))
        for event in range(N_EVENTS):
            design[..., event * length : (event + 1) * length] = windows[:, event, ::-1]
        design[..., -onset:] = np.eye(stop - start, onset, start)
        return design

    def postponed(self, responses: np.ndarray, seconds: float) -> np.ndarray:
        """The same (regressors, sources) responses, that much later."""
        parts = np.split(responses, np.cumsum(self.lengths)[:-1])
        lags = [np.subtract.outer(np.arange(n), np.arange(n)) - seconds * self.rate for n in self.lengths]
        return np.concatenate([_lanczos(lag) @ part for lag, part in zip(lags, parts, strict=True)])

    def trains(self, codes: np.ndarray, delays: np.ndarray, start: int, stop: int) -> np.ndarray:
        """(keys, events, stop - start): the events moved from the screen's clock to the amplifier's."""
        first = max(0, int(((start - 2 * REACH) / self.rate - delays.max()) * self.frame_rate))
        frames = np.arange(first, max(first, int((stop / self.rate - delays.min()) * self.frame_rate)) + 1)
        events = self._events(codes, frames)
        key, kind, frame = np.nonzero(events)
        # Each event is put REACH samples late, so that a sample never depends on a frame still to come.
        distinct, row = np.unique(delays, return_inverse=True)
        exact = (frames / self.frame_rate + distinct[:, None])[..., None] * self.rate
        samples = np.floor(exact).astype(int) + np.arange(1, 2 * REACH + 1)
        sizes = events[key, kind, frame, None] * _lanczos(samples - exact - REACH)[row[key], frame]
        width = stop - start + 2  # a spare sample at each end takes what falls outside
        places = (samples - start + 1).clip(0, width - 1)[row[key], frame] + ((key * N_EVENTS + kind) * width)[:, None]
        trains = np.bincount(places.ravel(), sizes.ravel(), len(codes) * N_EVENTS * width)
        return trains.reshape(len(codes), N_EVENTS, width)[..., 1:-1]

    def _events(self, codes: np.ndarray, frames: np.ndarray) -> np.ndarray:
        """(keys, events, frames): rising and falling edges, and each again with the sign of the earlier light."""
        back = max(2, round(HISTORY * self.frame_rate))
        now, before, earlier = (codes.take(frames - n, 1, mode="wrap") * 1.0 * (frames >= n) for n in (0, 1, back))
        gain = 1 - (1 - FIRST_GAIN) * np.exp(-frames / (SETTLING * self.frame_rate))
        rise, fall = np.maximum(now - before, 0) * gain, np.maximum(before - now, 0) * gain
        return np.stack([rise, fall, rise * (earlier - 0.5), fall * (earlier - 0.5)], axis=1)


def _lanczos(offsets: np.ndarray) -> np.ndarray:
    return np.sinc(offsets) * np.sinc(offsets / REACH) * (np.abs(offsets) < REACH)
