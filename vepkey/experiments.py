"""Recordings of users' own experiments: as trials for ``evaluate`` and ``train``, and as epochs for scikit-learn."""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from eeg_io import Recording, read_recording
from eeg_io.montage import Wanted, listed
from speller import Profile
from speller.calibration.experiment import flash_trials, flicker_trials
from speller.calibration.meanings import Meanings, markers_found
from speller.calibration.stock import high_passed
from speller.calibration.training import all_flashes
from speller.calibration.trials import EPOCH_SECONDS, TrainingSet

OWN_PARADIGMS = {"flash": "experiment-p300", "ssvep": "experiment-ssvep"}


@dataclass(frozen=True, eq=False)
class Epochs:
    """Labelled EEG in time order.

    Attributes
    ----------
    X : ndarray, shape (epochs, channels, samples)
        Microvolts from each marker on, after a causal high-pass filter at 0.5 Hz.
    y : ndarray of int, shape (epochs,)
        For flicker, the index in ``frequencies``, or -1 for rest. For flashes, 1 for a target and 0 for another.
    fs : float
        Samples a second.
    channels : tuple of str
    frequencies : tuple of float
        In Hz, rising. Empty for flashes.
    """

    X: np.ndarray
    y: np.ndarray
    fs: float
    channels: tuple[str, ...]
    frequencies: tuple[float, ...]


def read_epochs(
    recording: str | os.PathLike[str] | Recording,
    markers: str,
    *,
    seconds: float | None = None,
    channels: Wanted = None,
    fs: float | None = None,
) -> Epochs:
    """The epochs that ``vepkey evaluate`` cuts with the same options. It warns of any that it leaves out.

    Parameters
    ----------
    recording : path or Recording
    markers : str
        What the markers mean, such as ``"1=30Hz,2=20Hz,3=rest"`` or ``"2=target,1=other"``.
    seconds : float, optional
        How long the flicker lasts after its marker. A flash's epoch is always 0.75 s.
    channels, fs : optional
        For a path, as in ``eeg_io.read_recording``.

    Returns
    -------
    Epochs
    """
    meanings = Meanings.parse(markers)
    if not isinstance(recording, Recording):
        recording = read_recording(recording, fs=fs, channels=channels)
    elif channels is not None or fs is not None:
        raise ValueError("channels and fs apply to a file; for a Recording, give them to read_recording")
    require_markers([recording], meanings)
    profile = experiment_trials(recording, meanings, seconds, lambda note: warnings.warn(note, stacklevel=4))
    (training_set,) = profile.courses.values()
    if meanings.frequencies:
        X = np.array([trial.eeg for trial in training_set.trials])
        y = np.array([trial.label for trial in training_set.trials])
    else:
        X, y = all_flashes(training_set)
    return Epochs(X.astype(float), y, recording.fs, recording.channels, tuple(meanings.frequencies))


def require_markers(recordings: Sequence[Recording], meanings: Meanings) -> None:
    """Refuse a name that is in none of the recordings. One of several may well lack a condition."""
    absent = [set(meanings.absent(each.markers, each.labels)) for each in recordings]
    if unknown := sorted(set.intersection(*absent)):
        found = markers_found(recordings[0].markers, recordings[0].labels)
        names = listed([repr(name[:38]) for name in unknown])
        raise ValueError(f"--markers names {names}, which the recording lacks; {found}")


def experiment_trials(
    recording: Recording, meanings: Meanings, seconds: float | None, warn: Callable[[str], None]
) -> Profile:
    """The recording's whole trials, with the default decoder. ``warn`` is told what was left out."""
    events = meanings.events(recording.markers, recording.labels)
    if not events:
        raise ValueError(f"--markers names none of its markers; {markers_found(recording.markers, recording.labels)}")
    for word in meanings.lookalikes(recording.markers, recording.labels):
        warn(f"The marker {word!r} is ignored, though it is nearly one that --markers names; name it too if it counts.")
    fs, facts = recording.fs, {"fs": recording.fs, "channels": list(recording.channels)}
    eeg = high_passed(recording.eeg, fs, recording.gaps)
    if frequencies := meanings.frequencies:
        trials = flicker_trials(eeg, fs, events, frequencies, seconds)
        training_set = TrainingSet("ssvep", facts | {"frequencies": frequencies}, trials)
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
