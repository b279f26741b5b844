"""Accuracy on phase-locked flicker, beside task-discriminant component analysis and filter-bank CCA."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.datasets import LockedSplit, data_folder, locked_other_day, locked_same_day
from classifiers import EnsembleTRCA, FilterBankCCA, SSVEPDecoder

WINDOWS = (0.4, 0.6, 0.8, 1.0, 1.2)  # seconds from the onset


def trained(data: Path, splits: Callable[..., list[LockedSplit]]) -> np.ndarray:
    """(splits, windows, ours and the peer's) percentages. The peer is trained afresh for each length."""
    results = []
    for raw, banded in zip(splits(data), splits(data, peers.locked_band), strict=True):
        ours = SSVEPDecoder(raw.frequencies, raw.train.fs, raw.channels, raw.phases).fit(raw.train.X, raw.train.y)
        guesses = []
        for seconds in WINDOWS:
            train, test = (peers.after_latency(trials.crop(seconds)) for trials in (banded.train, banded.test))
            guesses.append((ours.predict(raw.test.crop(seconds).X), peers.tdca(train, test, raw.frequencies)))
        results.append(100 * np.mean(np.equal(guesses, raw.test.y), axis=2))
    return np.array(results)


def untrained(data: Path) -> np.ndarray:
    """(splits, windows, ours and the peer's) percentages."""
    results = []
    for raw, banded in zip(locked_other_day(data), locked_other_day(data, peers.locked_band), strict=True):
        ours = SSVEPDecoder(raw.frequencies, raw.test.fs, raw.channels)
        guesses = []
        for seconds in WINDOWS:
            peer = peers.filter_bank_cca(peers.after_latency(banded.test.crop(seconds)), raw.frequencies, raw.channels)
            guesses.append((ours.predict(raw.test.crop(seconds).X), peer))
        results.append(100 * np.mean(np.equal(guesses, raw.test.y), axis=2))
    return np.array(results)


def right_and_claimed(decoder_class: type, splits: list[LockedSplit], fit: bool, seconds: float) -> np.ndarray:
    """The percentage that one of our decoders gets right, and the mean percentage that it claims for its choice."""
    results = []
    for split in splits:
        decoder = decoder_class(split.frequencies, split.train.fs, split.channels, split.phases)
        if fit:
            decoder.fit(split.train.X, split.train.y)
        probabilities = decoder.predict_proba(split.test.crop(seconds).X)
        results.append((np.mean(probabilities.argmax(axis=1) == split.test.y), probabilities.max(axis=1).mean()))
    return 100 * np.mean(results, axis=0)


def main() -> None:
    data = data_folder(__doc__)
    curves = {
        "32 keys": trained(data, locked_same_day),
        "8 keys, other day": trained(data, locked_other_day),
        "8 keys, untrained": untrained(data),
    }
    for title, results in curves.items():
        for seconds, (ours, peer) in zip(WINDOWS, results.mean(axis=0), strict=True):
            print(f"{title:18} {seconds} s   ours {ours:5.1f}%   peer {peer:5.1f}%   {ours - peer:+5.1f}")
    same_day, other_day = locked_same_day(data), locked_other_day(data)
    for title, decoder_class, splits, fit, seconds in (
        ("32 keys", SSVEPDecoder, same_day, True, 1.2),
        ("32 keys", EnsembleTRCA, same_day, True, 1.2),
        ("8 keys, other day", SSVEPDecoder, other_day, True, 1.2),
        ("8 keys, other day", EnsembleTRCA, other_day, True, 1.2),
        ("8 keys, untrained", SSVEPDecoder, other_day, False, 1.0),
        ("8 keys, untrained", FilterBankCCA, other_day, False, 1.0),
    ):
        right, claimed = right_and_claimed(decoder_class, splits, fit, seconds)
        print(f"{title:18} {seconds} s   {decoder_class.__name__}: {right:.1f}% right, {claimed:.0f}% claimed")


if __name__ == "__main__":
    main()
