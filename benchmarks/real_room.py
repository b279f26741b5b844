"""What hum and lost samples cost on real EEG. The faults are simulated, and start after a clean calibration."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal
from threadpoolctl import threadpool_limits

from benchmarks.datasets import data_folder, locked_same_day, p300_people
from benchmarks.robustness import accuracy, auc
from classifiers import P300Decoder, SSVEPDecoder
from eeg_io.simulated.link import LossyLink
from eeg_io.stream import Block
from speller.filtering import mains_notches, notch_sections
from speller.gaps import GapBridge


def as_typed(eeg: np.ndarray, fs: float, hum: float = 0.0, lost: float = 0.0) -> np.ndarray:
    """A whole file through the speller's bridge and notches, with ``hum`` Hz of 20 to 100 microvolts added."""
    sizes = np.linspace(20, 100, len(eeg))[:, None]
    eeg = eeg + sizes * np.sin(2 * np.pi * hum * np.arange(eeg.shape[1]) / fs)
    bridged = GapBridge(fs, len(eeg))(*LossyLink(fs, lost, seed=1)(Block(eeg, []))).eeg
    whole = np.pad(bridged, ((0, 0), (0, eeg.shape[1] - bridged.shape[1])), "edge")
    return signal.sosfilt(notch_sections(fs, mains_notches(fs)), whole - whole[:, :1])  # the sets add the high-pass


CASES: dict[str, Callable] = {
    "clean": as_typed,
    "49.95 Hz": partial(as_typed, hum=49.95),
    "60.05 Hz": partial(as_typed, hum=60.05),
    "1% lost": partial(as_typed, lost=0.01),
    "5% lost": partial(as_typed, lost=0.05),
}


def main() -> None:
    data = data_folder(__doc__)
    print(f"{'':24}", *(f"{case:>10}" for case in ("no notches", *CASES)))
    sets = {
        "Locked SSVEP, 1.2 s, %": (
            partial(locked_same_day, data),
            lambda each: SSVEPDecoder(each.frequencies, each.train.fs, each.channels, each.phases),
            lambda decoder, test: accuracy(decoder, test.crop(1.2)),
        ),
        "P300 EPOC X, AUC x 100": (
            partial(p300_people, data, "p300_epoc"),
            lambda each: P300Decoder(each.train.fs),
            auc,
        ),
    }
    for name, (people, make, measure) in sets.items():
        figures = [np.mean([measure(make(each).fit(each.train.X, each.train.y), each.test) for each in people(None)])]
        decoders = [make(each).fit(each.train.X, each.train.y) for each in people(as_typed)]
        for prepare in CASES.values():
            pairs = zip(decoders, people(prepare), strict=True)
            figures.append(np.mean([measure(decoder, each.test) for decoder, each in pairs]))
        print(f"{name:24}", *(f"{figure:10.1f}" for figure in figures), flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
