"""The whitened EEG that each key should cause."""

import numpy as np

from classifiers.cvep.default.training import place_in_cycle
from classifiers.reconvolution.events import EventModel

JITTER = 0.0025  # seconds by which a trial may be early or late: markers fall on whole samples, and eyes vary
SHIFTS = (0.0, -JITTER, JITTER)
N_IDLE = 2
BLOCK = 128  # samples worked out at a time
KEPT_SECONDS = 12.0


class Templates:
    """Stacks of (hypotheses, samples, sources): every key at each of the ``SHIFTS``, and then two kinds of idle.

    Nobody is looking if the EEG holds no response, or only what all keys have in common, as when the gaze rests
    between keys or on flicker that is none of ours.
    """

    def __init__(
        self,
        events: EventModel,
        responses: np.ndarray,
        codes: np.ndarray,
        delays: np.ndarray,
        residuals: np.ndarray | None,
    ) -> None:
        self.events, self.codes, self._delays, self._residuals = events, codes, delays, residuals
        self._responses = np.hstack([events.postponed(responses, shift) for shift in SHIFTS])
        self._latest: tuple[np.ndarray, tuple[int, int], np.ndarray] | None = None
        self._kept = np.empty((len(SHIFTS) * len(codes) + N_IDLE, 0, responses.shape[1]))

    def usual(self, start: int, stop: int) -> np.ndarray:
        """For the decoder's own codes. These are the same in every trial, and so are worked out once."""
        if stop > KEPT_SECONDS * self.events.rate:
            return self._stack(self.codes, start, stop, self._residuals)
        while (done := self._kept.shape[1]) < stop:
            block = self._stack(self.codes, done, done + BLOCK, self._residuals)
            self._kept = np.concatenate([self._kept, block], axis=1)
        return self._kept[:, start:stop]

    def shown(self, codes: np.ndarray, start: int, stop: int) -> np.ndarray:
        """For any other (keys, frames) codes. Streams that score one trial at several lags ask for the same."""
        if self._latest is None or self._latest[0] is not codes or self._latest[1] != (start, stop):
            self._latest = codes, (start, stop), self._stack(codes, start, stop, None)
        return self._latest[2]

    def _stack(self, codes: np.ndarray, start: int, stop: int, residuals: np.ndarray | None) -> np.ndarray:
        design = self.events.design(codes, delays_for(codes, self._delays), start, stop)
        expected = design.reshape(-1, design.shape[2]) @ self._responses
        keys = np.moveaxis(expected.reshape(*design.shape[:2], len(SHIFTS), -1), 2, 0)
        if residuals is not None:
            samples = np.arange(start, stop)
            risen = np.clip(samples / self.events.rate / 0.25, 0, 1)[:, None]  # they take as long as any response
            keys = keys + risen * residuals[:, place_in_cycle(samples, self.events, codes.shape[1])]
        common = keys[0].mean(axis=0, keepdims=True)
        return np.concatenate([*keys, np.zeros_like(common), common])


def delays_for(codes: np.ndarray, delays: np.ndarray) -> np.ndarray:
    """Another number of keys is another layout, of which only the mean delay can be guessed."""
    return delays if len(codes) == len(delays) else np.full(len(codes), delays.mean())


def usual_until(shown: np.ndarray, own: np.ndarray, events: EventModel, start: int, stop: int) -> int:
    """The first sample from ``start`` on whose frame differs from the ``own`` codes, or ``stop`` if none does."""
    if len(shown) != len(own):
        return start
    per_frame = events.rate / events.frame_rate
    frames = np.arange(max(0, int((start - 1) / per_frame)), int((stop - 1) / per_frame) + 1)
    differs = shown.take(frames, 1, mode="wrap") != own.take(frames, 1, mode="wrap")
    if not np.count_nonzero(differs):
        return stop
    return int(np.clip(np.ceil(frames[differs.any(axis=0).argmax()] * per_frame), start, stop))
