"""The public recordings, cut into training and test trials. ``docs/accuracy.md`` gives the protocol and credits."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
from scipy import signal

# Per SSVEP set: how many of a person's files train, and the seconds from onset to the start of a window.
SSVEP_SETS = {"ssvep_epoc": (4, 0.25), "ssvep_lab": (1, 1.0)}
SSVEP_SECONDS = 4.0
LOCKED_SECONDS = 1.2
EPOCH_SECONDS = 0.75


@dataclass(frozen=True)
class Trials:
    """Labelled trials, (trials, channels, samples) in microvolts, in time order."""

    X: np.ndarray
    y: np.ndarray
    fs: float

    def __getitem__(self, which) -> "Trials":
        return Trials(self.X[which], self.y[which], self.fs)

    def crop(self, seconds: float) -> "Trials":
        """The first ``seconds`` of every trial."""
        return Trials(self.X[..., : round(seconds * self.fs)], self.y, self.fs)


@dataclass(frozen=True)
class SSVEPPerson:
    """One person's flicker, with ``frequencies`` in Hz."""

    name: str
    train: Trials
    test: Trials
    idle_train: np.ndarray  # trials spent looking at nothing; may be empty
    idle_test: np.ndarray
    frequencies: np.ndarray
    channels: list[str]


@dataclass(frozen=True)
class LockedSplit:
    """Phase-locked flicker. Key k has ``frequencies[k]`` in Hz and ``phases[k]`` in radians."""

    train: Trials
    test: Trials
    frequencies: np.ndarray
    phases: np.ndarray
    channels: list[str]

    def of_phase(self, phase: float) -> "LockedSplit":
        """Only the keys of one phase, numbered afresh."""
        keys = np.flatnonzero(self.phases == phase)
        kept = [trials[np.isin(trials.y, keys)] for trials in (self.train, self.test)]
        train, test = (Trials(trials.X, np.searchsorted(keys, trials.y), trials.fs) for trials in kept)
        return LockedSplit(train, test, self.frequencies[keys], self.phases[keys], self.channels)


@dataclass(frozen=True)
class P300Person:
    """One person's flashes, as epochs that are labelled 1 for a target."""

    name: str
    train: Trials
    test: Trials
    channels: list[str]
    # Per test letter: the rows of ``test`` that it spans, (flashes, items) of what lit up, and the right item.
    # That is -1 if the person ignored the flashes.
    letters: list[tuple[np.ndarray, np.ndarray, int]]


@dataclass(frozen=True)
class CodePerson:
    """One person's trials of (keys, frames) ``codes``, whose keys the screen drew ``delays`` seconds late."""

    name: str
    trials: Trials
    codes: np.ndarray
    frame_rate: float
    delays: np.ndarray

    def folds(self) -> Iterator[tuple[Trials, Trials]]:
        """Five contiguous folds, as (train, test)."""
        rows = np.arange(len(self.trials.y))
        for test in np.array_split(rows, 5):
            yield self.trials[np.setdiff1d(rows, test)], self.trials[test]

    def short_calibration(self) -> tuple[Trials, Trials]:
        """42 s of training, in which half the codes never appear."""
        return self.trials[:10].crop(4.2), self.trials[20:]


def data_folder(description: str | None = None) -> Path:
    """The one argument of a benchmark's command line."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds cvep/, ssvep_epoc/, p300_lab/ and the rest")
    folder = parser.parse_args().data
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder; give the one that holds cvep/ and the other sets")
    return folder


def ssvep_people(data: Path, name: str) -> Iterator[SSVEPPerson]:
    """``name`` is ``ssvep_epoc`` or ``ssvep_lab``."""
    n_train, start = SSVEP_SETS[name]
    for person, files in _people(data, name):
        train, test = (_cut(part, start, SSVEP_SECONDS) for part in (files[:n_train], files[n_train:]))
        idle = train.X[train.y < 0], test.X[test.y < 0]
        frequencies, channels = files[0]["freqs"], files[0]["channels"].tolist()
        yield SSVEPPerson(person, train[train.y >= 0], test[test.y >= 0], *idle, frequencies, channels)


def locked_same_day(data: Path, prepare: Callable | None = None) -> list[LockedSplit]:
    """All 32 keys, for each of two sittings: its first two runs train, and the rest test."""
    sittings = dict(_people(data, "ssvep_locked"))
    return [_locked(sittings[name][:2], sittings[name][2:], prepare) for name in ("0309white", "0311redgreen")]


def locked_other_day(data: Path, prepare: Callable | None = None) -> list[LockedSplit]:
    """The 8 keys of each of the four phases: one day trains, and another tests."""
    sittings = dict(_people(data, "ssvep_locked"))
    split = _locked(sittings["0309white"], sittings["0311white"], prepare)
    return [split.of_phase(phase) for phase in np.unique(split.phases)]


def p300_people(data: Path, name: str, prepare: Callable | None = None) -> Iterator[P300Person]:
    """``name`` is ``p300_epoc``, ``p300_lab`` or ``p300_no_effect``; ``prepare(eeg, fs)`` filters each whole file."""
    for person, files in _people(data, name):
        files = _prepared(files, prepare)
        n_train = (len(files) + 1) // 2
        train, test = (_cut(part, 0.0, EPOCH_SECONDS) for part in (files[:n_train], files[n_train:]))
        yield P300Person(person, train, test, files[0]["channels"].tolist(), list(_letters(files[n_train:])))


def idle_people(data: Path, prepare: Callable | None = None) -> Iterator[P300Person]:
    """Everyone in ``p300_idle`` twice, since each half of their files trains in turn.

    Only the attended selections train, as in a calibration.
    """
    for person, files in _people(data, "p300_idle"):
        files = _prepared(files, prepare)
        halves = files[: len(files) // 2], files[len(files) // 2 :]
        for known, unknown in (halves, halves[::-1]):
            train, test = (_cut(part, 0.0, EPOCH_SECONDS) for part in (known, unknown))
            attended = np.concatenate([rows for rows, _, target in _letters(known) if target >= 0])
            yield P300Person(person, train[attended], test, files[0]["channels"].tolist(), list(_letters(unknown)))


def code_people(data: Path) -> Iterator[CodePerson]:
    """Everyone in the set ``cvep``."""
    for person, (file,) in _people(data, "cvep"):
        trials = Trials(file["X"].astype(float), file["y"], float(file["fs"]))
        yield CodePerson(person, trials, file["codes"], float(file["frame_rate"]), file["delays"])


def high_pass(eeg: np.ndarray, fs: float, cutoff: float = 0.5) -> np.ndarray:
    """Causal and of second order, started at the first sample so that the offset does not ring."""
    sections = signal.butter(2, cutoff, "highpass", fs=fs, output="sos")
    return signal.sosfilt(sections, eeg.astype(float) - eeg[..., :1])


def _people(data: Path, name: str) -> Iterator[tuple[str, list[dict]]]:
    paths = sorted((Path(data) / name).glob("*.npz"))
    if not paths:
        raise FileNotFoundError(f"no .npz files in {Path(data) / name}; give the folder that holds {name}/")
    for person, own in groupby(paths, key=lambda path: path.stem.split("_")[0]):
        yield person, [dict(np.load(path)) for path in own]


def _prepared(files: list[dict], prepare: Callable | None) -> list[dict]:
    if prepare is None:
        return files
    return [{**file, "eeg": prepare(file["eeg"], float(file["fs"]))} for file in files]


def _locked(train_files: list[dict], test_files: list[dict], prepare: Callable | None) -> LockedSplit:
    train, test = (_cut(_prepared(files, prepare), 0.0, LOCKED_SECONDS) for files in (train_files, test_files))
    first = train_files[0]
    return LockedSplit(train, test, first["freqs"], first["phases"], first["channels"].tolist())


def _fits(file: dict, end: float) -> np.ndarray:
    """Which trials are over before the recording is."""
    return file["onset"] + round(end * float(file["fs"])) <= file["eeg"].shape[1]


def _cut(files: list[dict], start: float, seconds: float) -> Trials:
    fs = float(files[0]["fs"])
    window = round(start * fs) + np.arange(round(seconds * fs))
    X, y = [], []
    for file in files:
        whole = _fits(file, start + seconds)
        X.append(high_pass(file["eeg"], fs)[:, file["onset"][whole, None] + window].swapaxes(0, 1))
        y.append(file["label"][whole])
    return Trials(np.concatenate(X), np.concatenate(y), fs)


def _letters(files: list[dict]) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
    offset = 0
    for file in files:
        whole = _fits(file, EPOCH_SECONDS)
        if "groups" in file:
            for letter, target in enumerate(file["target"]):
                rows = np.flatnonzero(file["selection"][whole] == letter)
                yield offset + rows, file["groups"][whole][rows], int(target)
        offset += whole.sum()
