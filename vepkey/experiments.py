"""Recordings of users' own experiments: as trials for ``evaluate`` and ``train``, and as epochs for scikit-learn."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial, reduce
from itertools import pairwise
from pathlib import Path

import numpy as np

from eeg_io import Recording, read_recording
from eeg_io.files.markers import FIRST_TEXT_CODE
from eeg_io.montage import Wanted, listed
from speller import Profile
from speller.calibration.experiment import checked_seconds, flash_trials, flicker_trials
from speller.calibration.meanings import Meaning, Meanings, markers_found
from speller.calibration.stock import high_passed
from speller.calibration.training import all_flashes
from speller.calibration.trials import EPOCH_SECONDS, LabelledTrial, TrainingSet
from speller.recorded import trials_in
from stimulations.codes import Marker, is_session

OWN_PARADIGMS = {"flash": "experiment-p300", "ssvep": "experiment-ssvep"}
WHOLE_FILE_SECONDS = 3.0  # of each trial, where a whole file has one frequency and nobody says

Named = tuple[Path, Recording]  # a recording and its file


@dataclass(frozen=True, eq=False)
class Epochs:
    """Labelled EEG in time order.

    Attributes
    ----------
    X : ndarray, shape (epochs, channels, samples)
        Microvolts from each marker on, after a causal high-pass filter at 0.5 Hz.
    y : ndarray of int, shape (epochs,)
        For flicker, the index in ``frequencies``, or -1 for rest. For flashes, 1 for a target and 0 for another.
        For codes, the option that was cued.
    fs : float
        Samples a second.
    channels : tuple of str
    frequencies : tuple of float
        In Hz, rising. Empty for flashes and codes.
    codes : ndarray, shape (epochs, options, frames), or None
        For codes: 1 where an option was lit.
    frame_rate : float or None
        Of ``codes``, in Hz.
    """

    X: np.ndarray
    y: np.ndarray
    fs: float
    channels: tuple[str, ...]
    frequencies: tuple[float, ...]
    codes: np.ndarray | None = None
    frame_rate: float | None = None


def read_epochs(
    recording: str | os.PathLike[str] | Recording,
    markers: str = "",
    *,
    seconds: float | None = None,
    channels: Wanted = None,
    fs: float | None = None,
    family: str | None = None,
) -> Epochs:
    """The epochs that ``vepkey evaluate`` cuts with the same options. It warns of any that it leaves out.

    Parameters
    ----------
    recording : path or Recording
    markers : str, optional
        What the markers mean, such as ``"1=30Hz,2=20Hz,3=rest"`` or ``"2=target,1=other"``. A recording of vepkey's
        keyboard needs none, and gives its cued trials.
    seconds : float, optional
        How long the flicker lasts after its marker. vepkey's own trials are otherwise cut to the shortest of them.
        A flash's epoch is always 0.75 s.
    channels, fs : optional
        For a path, as in ``eeg_io.read_recording``.
    family : {"flash", "ssvep", "code"}, optional
        Which trials to take where there are two kinds, as in the hybrid. By default, the flashes.

    Returns
    -------
    Epochs
    """
    given, path = Meanings.parse(markers) if markers else None, Path("recording")
    if not isinstance(recording, Recording):
        path, recording = Path(recording), read_recording(recording, fs=fs, channels=channels)
    elif channels is not None or fs is not None:
        raise ValueError("channels and fs apply to a file; for a Recording, give them to read_recording")
    if meanings := given or evident_meanings([recording]):
        profile = experiment([(path, recording)], meanings, seconds, lambda _, note: warnings.warn(note, stacklevel=5))
        seconds = None
    else:
        profile = labelled_trials(recording)
    family = family or ("flash" if "flash" in profile.courses else next(iter(profile.courses)))
    if family not in profile.courses:
        raise ValueError(f"family must be {' or '.join(profile.courses)} for this recording, got {family!r}")
    return _epochs(profile.courses[family], recording, seconds)


def _epochs(training_set: TrainingSet, recording: Recording, seconds: float | None) -> Epochs:
    fs, trials = recording.fs, training_set.trials
    if training_set.family == "flash":
        X, y = all_flashes(training_set)
        return Epochs(X.astype(float), y, fs, recording.channels, ())
    lengths = [trial.eeg.shape[1] for trial in trials]
    samples = min(lengths) if seconds is None else round(checked_seconds(seconds, []) * fs)
    if samples > max(lengths):
        raise ValueError(f"seconds must be at most {max(lengths) / fs:g}, the longest trial's length; got {seconds:g}")
    if short := sum(length < samples for length in lengths):
        warnings.warn(f"{short} of {len(trials)} trials were left out, because they are shorter.", stacklevel=3)
    trials = [trial for trial in trials if trial.eeg.shape[1] >= samples]
    X = np.array([trial.eeg[:, :samples] for trial in trials], dtype=float)
    y = np.array([trial.label for trial in trials])
    if shown := [trial.codes for trial in trials if trial.codes is not None]:
        options, frames = max(map(len, shown)), min(each.shape[1] for each in shown)
        codes = np.array([np.pad(each[:, :frames], ((0, options - len(each)), (0, 0))) for each in shown])
        return Epochs(X, y, fs, recording.channels, (), codes, trials[0].frame_rate)
    frequencies, places = np.unique(training_set.decoder_args.get("frequencies", []), return_inverse=True)
    y = np.where(y < 0, y, places[y]) if len(places) else y
    return Epochs(X, y, fs, recording.channels, tuple(frequencies.tolist()))


def labelled_trials(recording: Recording, frequencies: Sequence[float] | None = None) -> Profile:
    """The recording's cued trials. ``frequencies`` are those of OpenViBE's SSVEP demo, in Hz."""
    markers = next(recording.blocks(max(recording.eeg.shape[1], 1))).markers  # with one for each gap
    return trials_in(recording.eeg, recording.fs, recording.channels, markers, frequencies, recording.labels)


def evident_meanings(recordings: Sequence[Recording]) -> Meanings | None:
    """What the markers mean, where their own words say it."""
    words = {word for each in recordings if not is_session(each.markers) for word in each.labels.values()}
    return Meanings.evident(sorted(words))


def joined_trials(recordings: Sequence[Named], trials_of: Callable[[Path, Recording], Profile]) -> Profile:
    """The trials of all the recordings, in their order. An error names its file."""
    profiles = []
    for path, recording in recordings:
        try:
            profiles.append(trials_of(path, recording))
            profiles[0].joined(profiles[-1])
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
    return reduce(Profile.joined, profiles)


def experiment(
    recordings: Sequence[Named],
    meanings: Meanings,
    seconds: float | None,
    warn: Callable[[Path, str], None],
    frequencies: Sequence[float] = (),
) -> Profile:
    """The whole trials of all the recordings, with the default decoder.

    Parameters
    ----------
    recordings : sequence of (Path, Recording)
    meanings : Meanings
        A name that is no marker of any recording may be that of a file, which then has that meaning throughout.
    seconds : float or None
        Of each trial of flicker.
    warn : callable
        Is told a file, and what was left out of it.
    frequencies : sequence of float, optional
        All that were on offer, in Hz, if these recordings hold only some.
    """
    # One of several recordings may well lack a condition.
    absent = sorted(set.intersection(*(set(meanings.absent(each.markers, each.labels)) for _, each in recordings)))
    files = {name: [path for path, _ in recordings if _names_file(name, path)] for name in absent}
    if unknown := [repr(name[:38]) for name in absent if not (files[name] and meanings.frequencies)]:
        found = markers_found(recordings[0][1].markers, recordings[0][1].labels)
        raise ValueError(f"--markers names {listed(unknown)}, which the recording lacks; {found}")
    if files and seconds is None:
        seconds = WHOLE_FILE_SECONDS

    def trials_of(path: Path, recording: Recording) -> Profile:
        if names := [name for name in files if path in files[name]]:
            narrowest = min(names, key=lambda name: (len(files[name]), -len(name)))
            recording = _marked_throughout(recording, narrowest, checked_seconds(seconds, []))
        return _trials(recording, meanings, seconds, partial(warn, path), list(frequencies) or meanings.frequencies)

    profile = joined_trials(recordings, trials_of)
    if not files:
        return profile
    flicker = profile.courses["ssvep"]
    return replace(profile, courses={"ssvep": replace(flicker, trials=_interleaved(flicker.trials))})


def _names_file(name: str, path: Path) -> bool:
    """With or without its folders and its extension. ``*`` stands for anything."""
    pattern = name.replace("\\", "/").removeprefix("./").replace("[", "[[]").casefold()
    spellings = [each.as_posix().casefold() for each in (path, path.with_suffix(""))]
    return any(fnmatchcase(each, pattern) or fnmatchcase(each, f"*/{pattern}") for each in spellings)


def _marked_throughout(recording: Recording, word: str, seconds: float) -> Recording:
    """With the marker ``word`` every so many seconds, counted anew after each gap."""
    fs, samples = recording.fs, round(seconds * recording.fs)
    edges = [0, *(round(time * fs) for time in recording.gaps), recording.eeg.shape[1]]
    onsets = [onset for start, stop in pairwise(edges) for onset in range(start, stop - samples + 1, samples)]
    if not onsets:
        longest = max(np.diff(edges)) / fs
        raise ValueError(f"its longest stretch has {longest:g} s, and a trial takes {seconds:g}; give fewer --seconds")
    markers = [Marker(onset / fs, FIRST_TEXT_CODE) for onset in onsets]
    return replace(recording, markers=markers, labels={FIRST_TEXT_CODE: word})


def _interleaved(trials: list[LabelledTrial]) -> list[LabelledTrial]:
    """So that each fold holds one stretch of every condition, and not the whole of one."""
    totals, seen, shares = Counter(trial.label for trial in trials), Counter[int](), []
    for trial in trials:
        shares.append((seen[trial.label] + 0.5) / totals[trial.label])
        seen[trial.label] += 1
    return [trials[i] for i in np.argsort(shares, kind="stable")]


def _trials(
    recording: Recording, meanings: Meanings, seconds: float | None, warn: Callable[[str], None], hertz: list[float]
) -> Profile:
    events = meanings.events(recording.markers, recording.labels)
    if not events:
        found = markers_found(recording.markers, recording.labels)
        raise ValueError(f"--markers names neither this file nor any of its markers; {found}")
    for word in meanings.lookalikes(recording.markers, recording.labels):
        warn(f"The marker {word!r} is ignored, though it is nearly one that --markers names; name it too if it counts.")
    fs, facts = recording.fs, {"fs": recording.fs, "channels": list(recording.channels)}
    eeg, events = _parted_at_gaps(recording, events)
    if hertz:
        trials = flicker_trials(eeg, fs, events, hertz, seconds)
        training_set = TrainingSet("ssvep", facts | {"frequencies": hertz}, trials)
        kept = len(trials)
    else:
        if seconds not in (None, EPOCH_SECONDS):
            warn(f"--seconds is for flicker; a flash's epoch is always {EPOCH_SECONDS:g} s.")
        trials = flash_trials(eeg, fs, events)
        training_set = TrainingSet("flash", facts, trials)
        kept = sum(len(trial.onsets) for trial in trials if trial.onsets is not None)
    broken = "span a gap, a missing value or an end of the recording"
    if not kept:
        raise ValueError(f"all {len(events)} epochs {broken}; vepkey check shows its losses")
    if kept < len(events):
        warn(f"{len(events) - kept} of {len(events)} epochs were left out, because they {broken}.")
    family = training_set.family
    return Profile(OWN_PARADIGMS[family], fs, recording.channels, None, {family: training_set}, {family: "default"})


def _parted_at_gaps(
    recording: Recording, events: list[tuple[float, Meaning]]
) -> tuple[np.ndarray, list[tuple[float, Meaning]]]:
    """The high-passed EEG with a NaN put in at each gap, so that an epoch may end right there; and the events in it."""
    fs = recording.fs
    gaps = sorted(at for time in recording.gaps if 0 < (at := round(time * fs)) < recording.eeg.shape[1])
    eeg = high_passed(np.insert(recording.eeg.astype(float), gaps, np.nan, axis=1), fs, [])
    onsets = [round(time * fs) for time, _ in events]
    times = (onsets + np.searchsorted(gaps, onsets, side="right")) / fs
    return eeg, [(time, meaning) for time, (_, meaning) in zip(times.tolist(), events, strict=True)]
