"""Trials from the markers of OpenViBE's own P300 speller and SSVEP demo."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from speller.calibration.trials import IDLE, LabelledTrial, TrainingSet, epoch_samples
from speller.filtering import HighPass
from stimulations import codes
from stimulations.codes import Marker

FIRST_ROW = codes.LABEL_00 + 1
ODDBALL_RUN = 60  # flashes that count as one trial where the markers name no rows and columns
SHORTEST_FLICKER = 1.0  # seconds


class Flash(NamedTuple):
    """``line`` counts rows and then columns from 0, and is None where no label came; so is ``target`` when unmarked."""

    time: float
    line: int | None
    target: bool | None


def stock_training_set(
    eeg: np.ndarray,
    fs: float,
    channels: Sequence[str],
    markers: Sequence[Marker],
    *,
    frequencies: Sequence[float] | None = None,
    gaps: Sequence[float] = (),
) -> TrainingSet:
    """Every whole trial of raw ``eeg``, if any. One that was not cued, or spent looking at nothing, is labelled -1."""
    facts = {"fs": fs, "channels": list(channels)}
    filtered = high_passed(eeg, fs, gaps)
    if not frequencies and (letters := stock_letters(markers)):
        shape = grid_shape([flash for letter in letters for flash in letter])
        trials = [trial for letter in letters if (trial := flash_example(filtered, fs, letter, shape))]
        training_set = TrainingSet("flash", facts, trials)
    elif flickers := _flickers(markers):
        frequencies = _require_frequencies(frequencies, max(label for _, _, label in flickers))
        cut = [(filtered[:, round(start * fs) : round(stop * fs)], label - 1) for start, stop, label in flickers]
        trials = [
            LabelledTrial(trial, label) for trial, label in cut if np.isfinite(trial).all() and trial.shape[1] >= fs
        ]
        training_set = TrainingSet("ssvep", facts | {"frequencies": frequencies}, trials)
    else:
        training_set = TrainingSet("flash", facts)
    return training_set


def stock_letters(markers: Sequence[Marker]) -> list[list[Flash]]:
    """The flashes of each letter. A flash's label and Target code come with it or just before it."""
    starts = _times(markers, codes.VISUAL_STIMULATION_START)
    flags = [marker for marker in markers if marker.code in (codes.TARGET, codes.NON_TARGET)]
    starts = starts if len(starts) >= len(flags) / 2 else np.array([flag.time for flag in flags])
    if len(starts) < 2 or (period := float(np.median(np.diff(starts)))) > 2 * SHORTEST_FLICKER:
        return []
    labels = [marker for marker in markers if codes.LABEL_00 < marker.code <= codes.LABEL_FF]
    pairs = zip(starts, _nearest(labels, starts, period / 2), _nearest(flags, starts, period / 2), strict=True)
    flashes = [
        Flash(time, None if label is None else label - FIRST_ROW, None if flag is None else flag == codes.TARGET)
        for time, label, flag in pairs
    ]
    if sum(flash.line is None for flash in flashes) > len(flashes) / 2:
        marked = [flash._replace(line=None) for flash in flashes if flash.target is not None]
        return [marked[start : start + ODDBALL_RUN] for start in range(0, len(marked), ODDBALL_RUN)]
    flashes = [flash for flash in flashes if flash.line is not None]
    cuts = np.searchsorted([flash.time for flash in flashes], _times(markers, codes.TRIAL_START))
    return [flashes[start:stop] for start, stop in pairwise([0, *cuts, len(flashes)]) if stop > start]


def grid_shape(flashes: Sequence[Flash]) -> tuple[int, int]:
    """Rows and columns: as square as the targets allow, since each letter is one row and one column."""
    lines = 1 + max(flash.line or 0 for flash in flashes)
    rows = lines // 2
    targets = [flash.line for flash in flashes if flash.target and flash.line is not None]
    balance = [abs(2 * sum(line < split for line in targets) - len(targets)) for split in range(lines + 1)]
    rows = min(range(lines + 1), key=lambda split: (balance[split] > len(targets) / 20, abs(split - rows)))
    return rows, lines - rows


def flash_example(eeg: np.ndarray, fs: float, flashes: Sequence[Flash], shape: tuple[int, int]) -> LabelledTrial | None:
    """A letter in high-passed ``eeg``; option ``row * columns + column``. None if its EEG is broken or missing."""
    flashes = [flash for flash in flashes if 0 <= round(flash.time * fs) <= eeg.shape[1] - epoch_samples(fs)]
    if len(flashes) < 2:
        return None
    onsets = np.array([round(flash.time * fs) for flash in flashes])
    targets = np.array([bool(flash.target) for flash in flashes])
    if flashes[0].line is None:
        groups, label = np.column_stack([targets, ~targets]), 0
    else:
        row, column = np.divmod(np.arange(shape[0] * shape[1]), shape[1])
        groups = np.array([(row == flash.line) | (column + shape[0] == flash.line) for flash in flashes])
        label = int(groups[targets].sum(axis=0).argmax()) if targets.any() else IDLE
    trial = eeg[:, onsets[0] : onsets[-1] + epoch_samples(fs)]
    return LabelledTrial(trial, label, onsets=onsets - onsets[0], groups=groups) if np.isfinite(trial).all() else None


def high_passed(eeg: np.ndarray, fs: float, gaps: Sequence[float]) -> np.ndarray:
    """A NaN at each gap restarts the filter, and spoils any trial that spans it."""
    eeg = np.array(eeg, dtype=float)
    eeg[:, [sample for time in gaps if 0 < (sample := round(time * fs) - 1) < eeg.shape[1]]] = np.nan
    return HighPass(fs)(eeg).astype(np.float32)


def _flickers(markers: Sequence[Marker]) -> list[tuple[float, float, int]]:
    """Start, stop and label number of each stretch of flicker."""
    found, label, start = [], None, None
    for time, code in markers:
        if codes.LABEL_00 <= code <= codes.LABEL_FF:
            label = code - codes.LABEL_00
        elif code == codes.VISUAL_STIMULATION_START:
            start = time
        elif code == codes.VISUAL_STIMULATION_STOP and label is not None and start is not None:
            if start >= 0 and time - start >= SHORTEST_FLICKER:
                found.append((start, time, label))
            label = start = None
    return found


def _require_frequencies(frequencies: Sequence[float] | None, labels: int) -> list[float]:
    if not frequencies or len(frequencies) < labels:
        raise ValueError(
            f"this SSVEP recording does not say its frequencies; list those of Label_01 to Label_{labels:02X} "
            "in that order, such as --frequencies 20,15,12"
        )
    return list(frequencies)


def _times(markers: Sequence[Marker], code: int) -> np.ndarray:
    return np.array([marker.time for marker in markers if marker.code == code])


def _nearest(markers: Sequence[Marker], times: np.ndarray, within: float) -> list[int | None]:
    if not markers:
        return [None] * len(times)
    dates = np.array([marker.time for marker in markers])
    nearest = np.searchsorted((dates[1:] + dates[:-1]) / 2, times)
    return [markers[i].code if abs(dates[i] - time) < within else None for i, time in zip(nearest, times, strict=True)]
