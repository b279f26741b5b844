"""Accuracy of the default decoders beside their peers, on windows of fixed length. Also draws accuracy.png."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from benchmarks import locked, peers
from benchmarks.datasets import (
    CodePerson,
    P300Person,
    Trials,
    code_people,
    data_folder,
    idle_people,
    locked_same_day,
    p300_people,
    ssvep_people,
)
from classifiers import CodeDecoder, P300Decoder, SSVEPDecoder

SSVEP_WINDOWS = (0.5, 1.0, 2.0, 3.0, 4.0)
CODE_WINDOWS = (0.3, 0.5, 0.75, 1.05, 1.5, 2.1)
PEERS = {"SSVEP": "filter-bank CCA", "Locked SSVEP": "TDCA", "c-VEP": "pyntbci rCCA"}
PLOT = Path("accuracy.png")


def ssvep(data: Path, name: str) -> np.ndarray:
    """(people, windows, ours and the peer's) percentages."""
    results = []
    for person in ssvep_people(data, name):
        ours = SSVEPDecoder(person.frequencies, person.train.fs, person.channels).fit(person.train.X, person.train.y)
        tests = [person.test.crop(seconds) for seconds in SSVEP_WINDOWS]
        guesses = [(ours.predict(t.X), peers.filter_bank_cca(t, person.frequencies, person.channels)) for t in tests]
        results.append(100 * np.mean(np.equal(guesses, person.test.y), axis=2))
    return np.array(results)


def code(person: CodePerson, train: Trials, test: Trials) -> np.ndarray:
    """(windows, ours and the peer's) percentages."""
    ours = CodeDecoder(person.codes, train.fs, person.frame_rate, person.delays).fit(train.X, train.y)
    peer = peers.rcca(person).fit(peers.rcca_band(train), train.y)
    guesses = [(ours.predict(t.X), peer.predict(peers.rcca_band(t))) for t in map(test.crop, CODE_WINDOWS)]
    return 100 * np.mean(np.equal(guesses, test.y), axis=2)


def every_short(person: CodePerson) -> Iterator[tuple[Trials, Trials]]:
    """Each run of ten trials as the calibration, since the figure from any one of them is noisy."""
    rows = np.arange(len(person.trials.y))
    for train in np.split(rows, 10):
        yield person.trials[train].crop(4.2), person.trials[np.setdiff1d(rows, train)]


def p300(data: Path) -> Iterator[tuple[float, float]]:
    """Per person, our area under the curve and the peer's."""
    for name in ("p300_epoc", "p300_lab"):
        yield from map(areas, p300_people(data, name), p300_people(data, name, peers.toeplitz_band))


def areas(raw: P300Person, banded: P300Person) -> tuple[float, float]:
    """Our area under the curve, and the peer's on the same flashes in its own band."""
    ours = P300Decoder(raw.train.fs).fit(raw.train.X, raw.train.y).decision_function(raw.test.X)
    peer = peers.toeplitz_lda(banded.train, banded.test)
    return roc_auc_score(raw.test.y, ours), roc_auc_score(raw.test.y, peer)


def show(title: str, seconds: float, ours: float, peer: float) -> None:
    """Print our percentage and the peer's, for a window of ``seconds``."""
    print(f"{title:24} {seconds:4} s   ours {ours:5.1f}%   peer {peer:5.1f}%   {ours - peer:+5.1f}")


def draw(curves: dict[str, tuple[tuple, np.ndarray]]) -> None:
    """Plot a panel for each title, from its windows in seconds and its (people, windows, 2) percentages."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13.5, 3), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True)
    for axes, (title, (windows, results)) in zip(panels, curves.items(), strict=True):
        peer = PEERS[title.split(",")[0]]
        axes.plot(windows, results[..., 0].T, color="tab:blue", alpha=0.2, linewidth=1)
        axes.plot(windows, results[..., 0].mean(axis=0), "o-", color="tab:blue", label="vepkey")
        axes.plot(windows, results[..., 1].mean(axis=0), "s--", color="tab:orange", label=peer)
        axes.set(title=title, xlabel="Seconds of EEG", ylim=(0, 102))
        axes.legend(loc="best", frameon=False)
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("Right, %")
    figure.savefig(PLOT, dpi=100)


def main() -> None:
    data = data_folder(__doc__)
    people = list(code_people(data))
    folds = [np.mean([code(person, *fold) for fold in person.folds()], axis=0) for person in people]
    short = [code(person, *person.short_calibration()) for person in people]
    curves = {
        "SSVEP, EPOC": (SSVEP_WINDOWS, ssvep(data, "ssvep_epoc")),
        "SSVEP, lab": (SSVEP_WINDOWS, ssvep(data, "ssvep_lab")),
        "Locked SSVEP, 32 keys": (locked.WINDOWS, locked.trained(data, locked_same_day)),
        "c-VEP, five folds": (CODE_WINDOWS, np.array(folds)),
        "c-VEP, 42 s calibration": (CODE_WINDOWS, np.array(short)),
    }
    for title, (windows, results) in curves.items():
        for seconds, (ours, peer) in zip(windows, results.mean(axis=0), strict=True):
            show(title, seconds, ours, peer)
    ours, peer = np.mean([code(person, *split) for person in people for split in every_short(person)], axis=0)[3]
    show("c-VEP, all ten of 42 s", CODE_WINDOWS[3], ours, peer)
    single = map(areas, idle_people(data), idle_people(data, peers.toeplitz_band))
    for title, each in (("P300, AUC", p300(data)), ("P300, p300_idle, AUC", single)):
        ours, peer = np.mean(list(each), axis=0)
        print(f"{title:33}ours {ours:.3f}    peer {peer:.3f}    {ours - peer:+.3f}")
    draw(curves)
    print(f"Wrote {PLOT}")


if __name__ == "__main__":
    main()
