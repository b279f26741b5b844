"""Trials from the markers of somebody's own experiment."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from speller.calibration.meanings import REST, TARGET, Meaning
from speller.calibration.stock import ODDBALL_RUN
from speller.calibration.trials import IDLE, LabelledTrial, epoch_samples
from speller.calibration.validation import FOLDS

SHORTEST_TRIAL = 0.25  # seconds; no flicker decoder takes less
OVERLAP = 0.1  # the share of a trial by which it may run into the next


def flicker_trials(
    eeg: np.ndarray, fs: float, events: Sequence[tuple[float, Meaning]], frequencies: list[float], seconds: float | None
) -> list[LabelledTrial]:
    """``seconds`` of high-passed ``eeg`` from each event, labelled by the index of its frequency.

    A trial is left out if it holds a NaN, which stands for a gap, or runs past an end of the recording.
    """
    samples = round(checked_seconds(seconds, events) * fs)
    trials = []
    for time, meaning in events:
        onset = round(time * fs)
        if _is_whole(eeg, onset, onset + samples):
            label = IDLE if meaning == REST else frequencies.index(float(meaning))
            trials.append(LabelledTrial(eeg[:, onset : onset + samples], label))
    return trials


def flash_trials(eeg: np.ndarray, fs: float, events: Sequence[tuple[float, Meaning]]) -> list[LabelledTrial]:
    """Runs of flashes, each as a trial whose option 0 is the target. A gap costs only the epochs that span it."""
    samples = epoch_samples(fs)
    longest = min(ODDBALL_RUN, math.ceil(len(events) / FOLDS))
    runs: list[list[tuple[int, bool]]] = []
    for time, meaning in events:
        onset = round(time * fs)
        if not _is_whole(eeg, onset, onset + samples):
            continue
        if not runs or len(runs[-1]) == longest or not _is_whole(eeg, runs[-1][-1][0], onset):
            runs.append([])
        runs[-1].append((onset, meaning == TARGET))
    trials = []
    for run in runs:
        onsets, targets = map(np.array, zip(*run, strict=True))
        signal = eeg[:, onsets[0] : onsets[-1] + samples]
        trials.append(LabelledTrial(signal, 0, onsets=onsets - onsets[0], groups=np.column_stack([targets, ~targets])))
    return trials


def _is_whole(eeg: np.ndarray, start: int, stop: int) -> bool:
    return start >= 0 and stop <= eeg.shape[1] and bool(np.isfinite(eeg[:, start:stop]).all())


def checked_seconds(seconds: float | None, events: Sequence[tuple[float, Meaning]]) -> float:
    """A trial's length, which must not reach far into the next, unless that has the same flicker."""
    pairs = pairwise(events)
    spacings = [end - start for (start, meaning), (end, following) in pairs if meaning not in (REST, following)]
    spacing = float(np.median(spacings)) if spacings else math.inf
    apart = f"; its markers come {spacing:.3g} s apart" if spacings else ""
    if seconds is None:
        raise ValueError(f"say how long the flicker lasts after each marker, as in --seconds 3{apart}")
    if not (math.isfinite(seconds) and seconds >= SHORTEST_TRIAL):
        raise ValueError(f"--seconds must be at least {SHORTEST_TRIAL:g}, got {seconds:g}")
    if (1 - OVERLAP) * seconds > spacing:
        raise ValueError(f"with --seconds {seconds:g}, each trial would run into the next{apart}")
    return seconds
