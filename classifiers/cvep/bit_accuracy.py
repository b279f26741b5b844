"""How well :class:`ridge.BitRidge` predicts single bits, as the two random-VEP papers report it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from classifiers.base import Shown, Trials, check_labels, check_shown
from classifiers.cvep.ridge import BitRidge

SUBSEQUENCE = 15  # bits; the paper's


def bit_accuracy(decoder: BitRidge, X: Trials, y: Any, codes: Shown = None) -> float:
    """The share of samples whose bit is predicted correctly.

    Parameters
    ----------
    decoder : BitRidge
        Fitted on other trials.
    X : array-like, shape (trials, channels, samples)
        Microvolts from the onset. A list may hold trials of unequal length.
    y : array-like, shape (trials,)
        The key that was looked at.
    codes : sequence of ndarray, shape (keys, frames), optional
        What each trial really showed, where that is not the decoder's own codes.
    """
    correct = [right for right, _, _ in _marked(decoder, X, y, codes)]
    return float(np.concatenate(correct).mean())


def accuracy_by_changes(
    decoder: BitRidge, X: Trials, y: Any, codes: Shown = None, *, frames_per_bit: int = 1
) -> dict[int, tuple[float, int]]:
    """Bit accuracy over all 15-bit subsequences of the test trials, by how often their bit changes.

    Parameters
    ----------
    decoder, X, y, codes
        See :func:`bit_accuracy`.
    frames_per_bit : int
        The frames for which the screen holds one bit.

    Returns
    -------
    dict of int to (float, int)
        For each number of changes, the mean accuracy and the number of subsequences.

    References
    ----------
    Nagel, Rosenstiel and Spüler, "Finding optimal stimulation patterns for BCIs based on visual evoked potentials",
    figures 3 and 4.
    """
    found = defaultdict(list)
    for right, bits, frames in _marked(decoder, X, y, codes):
        _, starts, lengths = np.unique(frames // frames_per_bit, return_index=True, return_counts=True)
        if len(starts) < SUBSEQUENCE:
            continue
        per_bit = np.add.reduceat(right, starts) / lengths
        accuracies = sliding_window_view(per_bit, SUBSEQUENCE).mean(axis=1)
        changes = sliding_window_view(np.diff(bits[starts]) != 0, SUBSEQUENCE - 1).sum(axis=1)
        for count, accuracy in zip(changes.tolist(), accuracies, strict=True):
            found[count].append(accuracy)
    return {count: (float(np.mean(found[count])), len(found[count])) for count in sorted(found)}


def _marked(decoder: BitRidge, X: Trials, y: Any, codes: Shown) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Per trial and sample: 1 where the prediction was right, the true bit, and its frame."""
    predictions, keys = decoder.bit_prediction(X), len(decoder.classes_)
    labels = check_labels(y, len(predictions), keys)
    screens = check_shown(codes, len(predictions), keys)
    for prediction, key, shown in zip(predictions, labels, screens, strict=True):
        bits = decoder._bits(len(prediction), shown)[key]
        right = (prediction[: len(bits)] > 0.5) == bits
        yield right.astype(float), bits, decoder._frames(len(bits))[key].astype(int)
