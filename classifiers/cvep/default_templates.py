"""The EEG that the default decoder for codes expects of each key."""

import numpy as np

from classifiers.reconvolution import EventModel, delays_for

SHIFTS = (0, -1, 1)  # times the jitter
N_IDLE = 2  # hypotheses of nobody looking
BLOCK = 128  # samples worked out at a time
KEPT_SECONDS = 12.0  # of templates that are cached; like BLOCK, it affects only speed and memory


class CodeTemplates:
    """The whitened EEG that each hypothesis predicts: every key at each of the ``SHIFTS``, and two kinds of idle.

    Nobody is looking if the EEG holds no response, or only what all keys have in common, as when the gaze rests
    between keys or on flicker that is none of ours.

    Parameters
    ----------
    events : EventModel
    responses : ndarray, shape (regressors, sources)
    codes : ndarray, shape (keys, frames)
        The decoder's own.
    delays : ndarray, shape (keys,)
        In seconds.
    residuals : ndarray, shape (keys, samples of a cycle, sources), or None
    jitter : float
        In seconds.
    """

    def __init__(
        self,
        events: EventModel,
        responses: np.ndarray,
        codes: np.ndarray,
        delays: np.ndarray,
        residuals: np.ndarray | None,
        jitter: float,
    ) -> None:
        self.events, self.codes = events, codes
        self._delays, self._residuals = delays, residuals
        self._responses = np.hstack([events.delayed(responses, shift * jitter) for shift in SHIFTS])
        self._latest: tuple[np.ndarray, tuple[int, int], np.ndarray] | None = None
        self._kept = np.empty((len(SHIFTS) * len(codes) + N_IDLE, 0, responses.shape[1]))

    def usual(self, start: int, stop: int) -> np.ndarray:
        """(hypotheses, stop - start, sources) for the decoder's own codes, which are worked out once for all trials."""
        if stop > KEPT_SECONDS * self.events.rate:
            return self._stack(self.codes, start, stop, self._residuals)
        while (done := self._kept.shape[1]) < stop:
            block = self._stack(self.codes, done, done + BLOCK, self._residuals)
            self._kept = np.concatenate([self._kept, block], axis=1)
        return self._kept[:, start:stop]

    def shown(self, codes: np.ndarray, start: int, stop: int) -> np.ndarray:
        """The same for any other (keys, frames) codes. The latest is kept, for streams at several lags."""
        if self._latest is None or self._latest[0] is not codes or self._latest[1] != (start, stop):
            self._latest = codes, (start, stop), self._stack(codes, start, stop, None)
        return self._latest[2]

    def _stack(self, codes: np.ndarray, start: int, stop: int, residuals: np.ndarray | None) -> np.ndarray:
        design = self.events.design(codes, delays_for(codes, self._delays), start, stop)
        expected = design.reshape(-1, design.shape[2]) @ self._responses
        keys = np.moveaxis(expected.reshape(*design.shape[:2], len(SHIFTS), -1), 2, 0)
        if residuals is not None:
            samples = np.arange(start, stop)
            ramp = np.clip(samples / self.events.rate / 0.25, 0, 1)[:, None]  # they take as long as any response
            keys = keys + ramp * residuals[:, place_in_cycle(samples, self.events, codes.shape[1])]
        common = keys[0].mean(axis=0, keepdims=True)
        return np.concatenate([*keys, np.zeros_like(common), common])


def usual_until(shown: np.ndarray, own: np.ndarray, events: EventModel, start: int, stop: int) -> int:
    """The first sample from ``start`` on whose frame differs from the ``own`` codes, or ``stop`` if none does."""
    if len(shown) != len(own):
        return start
    per_frame = events.rate / events.frame_rate
    frames = np.arange(max(0, int((start - 1) / per_frame)), int((stop - 1) / per_frame) + 1)
    differs = shown.take(frames, 1, mode="wrap") != own.take(frames, 1, mode="wrap")
    if not np.count_nonzero(differs):
        return stop
    first_frame = frames[differs.any(axis=0).argmax()]
    return int(np.clip(np.ceil(first_frame * per_frame), start, stop))


def place_in_cycle(samples: np.ndarray, events: EventModel, n_frames: int) -> np.ndarray:
    """The nearest place of each of the ``samples`` in a cycle of ``n_frames``, which need not be whole samples."""
    cycle = n_frames / events.frame_rate * events.rate
    places = cycle_length(events, n_frames)
    return np.round(samples / cycle * places).astype(int) % places


def cycle_length(events: EventModel, n_frames: int) -> int:
    """The samples in a cycle of ``n_frames``."""
    return max(1, round(n_frames / events.frame_rate * events.rate))
