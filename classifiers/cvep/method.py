"""What the published code methods have in common: their settings, and what was on screen at each sample."""

from typing import Any

import numpy as np

from classifiers.base import check_codes, check_rate
from classifiers.scored import ScoredClassifier

AGREEMENT = 0.75  # a dropped frame changes few bits, and another code about half; a choice between the two


def frames_at_samples(samples: int, fs: float, frame_rate: float, delays: np.ndarray) -> np.ndarray:
    """How long each key has been flickering at each sample of a trial.

    Parameters
    ----------
    samples : int
        The trial's length.
    fs : float
        The sampling rate in Hz.
    frame_rate : float
        The screen's frames a second.
    delays : ndarray, shape (keys,)
        Seconds by which the screen draws each key late.

    Returns
    -------
    ndarray, shape (keys, samples)
        In frames, with their fraction.
    """
    seconds = np.maximum(np.arange(samples) / fs - delays[:, None], 0)
    # The 1e-9 keeps a sample that falls on a frame's edge from rounding into the frame before.
    return seconds * frame_rate + 1e-9


def bits_at_samples(codes: np.ndarray, frames: np.ndarray, repeating: bool = False) -> np.ndarray:
    """Each key's bit at each sample of a trial.

    Parameters
    ----------
    codes : ndarray, shape (keys, frames)
    frames : ndarray, shape (keys, samples)
        From :func:`frames_at_samples`.
    repeating : bool
        Whether the codes start again at their end. If not, the result ends where they do.

    Returns
    -------
    ndarray, shape (keys, samples)
    """
    codes = np.asarray(codes, dtype=float)
    whole_frames = frames.astype(int)
    if not repeating:
        shown = whole_frames.max(axis=0) < codes.shape[1]
        whole_frames = whole_frames[:, shown]
    return np.take_along_axis(codes, whole_frames % max(codes.shape[1], 1), axis=1)


class CodeMethod(ScoredClassifier):
    """A published method for keys that flicker with a code.

    Parameters
    ----------
    codes : array-like, shape (keys, frames)
        Each key's bit, 0 or 1, on each frame. The codes repeat.
    fs : float
        The sampling rate in Hz.
    frame_rate : float
        The screen's frames a second.
    delays : array-like, shape (keys,), optional
        Seconds by which the screen draws each key late.
    """

    def __init__(self, codes: Any, fs: float, frame_rate: float = 60.0, delays: Any = None) -> None:
        self.codes = codes
        self.fs = fs
        self.frame_rate = frame_rate
        self.delays = delays

    def _check(self) -> None:
        check_rate("fs", self.fs)
        check_rate("frame_rate", self.frame_rate)
        keys = len(check_codes(self.codes))
        if self.delays is not None and (np.shape(self.delays) != (keys,) or not np.isfinite(self.delays).all()):
            raise ValueError(f"delays must hold one time in seconds for each of the {keys} keys, got {self.delays}")

    def _frames(self, samples: int) -> np.ndarray:
        delays = np.zeros(len(self.codes)) if self.delays is None else np.asarray(self.delays)
        return frames_at_samples(samples, self.fs, self.frame_rate, delays)

    def _bits(self, samples: int, shown: Any) -> np.ndarray:
        """(keys, samples): each key's bit at each sample. It ends early if ``shown`` does."""
        if shown is None:
            return bits_at_samples(self.codes, self._frames(samples), repeating=True)
        return bits_at_samples(shown, self._frames(samples))

    def _require_own_codes(self, shown: Any) -> None:
        """For methods that learn each code's response whole. The frames after a dropped one are on time again, so
        they can overlook it; other codes they cannot."""
        if shown is None or not shown.size:
            return
        own = np.take(self.codes, np.arange(shown.shape[1]), axis=1, mode="wrap")
        if np.mean(own == shown) < AGREEMENT:
            raise ValueError(
                f"{type(self).__name__} needs the same codes in every trial, and a trial showed others; "
                "choose the decoder default or ridge"
            )


def one_period(codes: Any) -> np.ndarray:
    """(keys, frames) cut to the shortest stretch that ``codes`` repeats."""
    codes = np.asarray(codes)
    for period in range(1, codes.shape[1] // 2 + 1):
        if np.array_equal(codes[:, period:], codes[:, :-period]):
            return codes[:, :period]
    return codes
