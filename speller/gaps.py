"""Lost samples are put back, so that the time base stays true and a short gap does not void a trial."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import convolution_matrix

from classifiers.noise import sphering
from stimulations.codes import Field, Marker, split

# Chosen on the resting EEG of the set ssvep_epoc.
LONGEST_SECONDS, LONGEST_SAMPLES = 0.25, 512  # of a gap that is bridged; the second limit bounds the work
ORDER = 8  # of the autoregression; a bridge waits for this many samples after its gap
HISTORY = 1280  # samples that the autoregression is fitted to


def sample_at(time: float, fs: float) -> int:
    """The sample that is nearest to ``time`` seconds."""
    return math.floor(time * fs + 0.50001)  # the excess outweighs the rounding of dates in a file


class Bridged(NamedTuple):
    """A stretch of the session on the headset's own clock."""

    eeg: np.ndarray  # (channels, samples), with NaN where a gap was too long
    made_up: np.ndarray  # (samples,) of bool
    markers: list[Marker]


class GapBridge:
    """Turns the samples that arrived into those that were measured, the same however they are chunked.

    A sample is lost if a ``Field.GAP`` marker says so, or if it is not finite.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : int
    """

    def __init__(self, fs: float, channels: int) -> None:
        self._fs, self._longest = fs, min(round(LONGEST_SECONDS * fs), LONGEST_SAMPLES)
        self._history = deque[np.ndarray](maxlen=HISTORY)  # the latest samples that were given out
        self._held = np.empty((channels, 0))  # from the first gap that still waits for the samples after it
        self._markers = deque[Marker]()
        self._arrived = self._given = 0  # samples
        self._places, self._inserted = [0], [0]  # where each gap ends, and how many samples were put in up to there

    def __call__(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]]) -> Bridged:
        """Take the next (channels, samples) with their markers, and give all that need not wait any longer."""
        pieces, taken = [self._held], 0
        for time, code in markers:
            self._markers.append(Marker(time + self._inserted[-1] / self._fs, code))
            kind, missing = split(code)
            if kind == Field.GAP:
                at = min(max(sample_at(time, self._fs) - self._arrived, taken), eeg.shape[1])
                count = min(missing or math.inf, self._longest + 1)  # of a long gap, only enough to break a trial
                pieces += [eeg[:, taken:at], np.full((len(eeg), int(count)), np.nan)]
                taken = at
                self._inserted.append(self._inserted[-1] + int(count))
                self._places.append(self._arrived + at + self._inserted[-1])
        self._arrived += eeg.shape[1]
        given, made_up = self._release(np.hstack([*pieces, eeg[:, taken:]]))
        self._given += given.shape[1]
        due = []
        while self._markers and (not self._held.size or self._markers[0].time < self._given / self._fs):
            due.append(self._markers.popleft())
        return Bridged(given, made_up, due)

    def as_recorded(self, time: float) -> float:
        """The date in the recording, which counts only the samples that arrived, of ``time`` seconds on our clock."""
        return time - self._inserted[bisect_right(self._places, sample_at(time, self._fs)) - 1] / self._fs

    def _release(self, eeg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Fill each short gap that has enough samples after it, and hold back the rest from the first that has not."""
        lost = ~np.isfinite(eeg).all(axis=0)
        eeg[:, lost] = np.nan
        given, stop = 0, len(lost)
        for start, end in np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2).tolist():
            self._history.extend(eeg.T[max(given, start - HISTORY) : start])
            given = start
            goes_on = not self._history or np.isnan(self._history[-1][0])
            if goes_on or end - start > self._longest:
                continue
            if end + ORDER > len(lost):
                stop = start
                break
            bridge = interpolated(np.array(self._history), eeg.T[start : end + ORDER])
            eeg[:, start:end] = bridge[: end - start].T
        self._history.extend(eeg.T[max(given, stop - HISTORY) : stop])
        self._held = eeg[:, stop:]
        return eeg[:, :stop], lost[:stop]


def interpolated(before: np.ndarray, gap: np.ndarray) -> np.ndarray:
    """The likeliest values of the lost samples, if the steps of each source follow an autoregression.

    They leave the least innovation. A decoder that whitens its EEG therefore finds nothing in them, and its
    likelihood rests on the samples that were measured. A straight line would leave it a spike, since an amplifier
    passes so little at its highest frequencies.

    Parameters
    ----------
    before : ndarray, shape (samples, channels)
        The EEG up to the gap, of which the last sample is finite.
    gap : ndarray, shape (samples, channels)
        From the gap on, with NaN for each lost sample.

    Returns
    -------
    ndarray, shape (samples, channels)
        ``gap`` with no NaN.
    """
    before = np.vstack([np.full((ORDER + 1, before.shape[1]), np.nan), before])  # for a gap at the very start
    steps = np.diff(before, axis=0)
    unmixing = _sources(steps[np.isfinite(steps[:, 0])])
    rows = sliding_window_view(steps @ unmixing, ORDER + 1, axis=0)
    rows = rows[np.isfinite(rows[:, 0]).all(axis=1)].swapaxes(0, 1)  # (sources, samples, ORDER + 1)
    scatter = rows.swapaxes(1, 2) @ rows + 1e-3 * np.eye(ORDER + 1)
    whiteners = np.linalg.inv(scatter)[:, -1, ::-1]

    window = (np.vstack([before[-ORDER - 1 :], gap]) - before[-1]) @ unmixing
    lost = np.isnan(window[:, 0])
    filters = np.array([convolution_matrix(np.convolve(each, [1, -1]), len(window), "valid") for each in whiteners])
    unknown = filters[..., lost].swapaxes(1, 2)
    gram = unknown @ unknown.swapaxes(1, 2)
    gram += 1e-12 * np.trace(gram, axis1=1, axis2=2)[:, None, None] * np.eye(lost.sum())
    known = filters[..., ~lost] @ window[~lost].T[..., None]
    window[lost] = -np.linalg.solve(gram, unknown @ known)[..., 0].T
    return window[-len(gap) :] @ np.linalg.pinv(unmixing) + before[-1]


def _sources(steps: np.ndarray) -> np.ndarray:
    """(channels, sources) that are uncorrelated, and that separate slow rhythms from fast ones."""
    white = sphering(steps)
    changes = np.diff(steps @ white, axis=0)
    return white @ np.linalg.eigh(changes.T @ changes)[1]
