"""The report's figures, one function each."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy import signal

from classifiers.metrics import bits_per_minute
from eeg_io.electrodes import scalp_positions
from speller.calibration import validation
from speller.calibration.training import all_flashes
from speller.calibration.trials import IDLE, TrainingSet
from speller.calibration.validation import Scored

RESPONSE_SECONDS = 0.4
SMOOTHED_BELOW = 28.0  # Hz, or mains hum would hide the response
MOST_CHANNELS = 32  # on the scalp map; each costs a cross-validation


def _axes(**options: Any) -> Any:
    return Figure(figsize=(5.4, 3.6), layout="constrained").subplots(**options)


def channel_scores(training_set: TrainingSet, decoder: str) -> dict[str, float]:
    """Each channel alone: AUC for flashes, otherwise accuracy. A channel that cannot be fitted is left out."""
    scores = {}
    for index, name in list(enumerate(training_set.decoder_args["channels"]))[:MOST_CHANNELS]:
        trials = [replace(trial, eeg=trial.eeg[index : index + 1]) for trial in training_set.trials]
        try:
            scored = validation.cross_validate(
                TrainingSet(training_set.family, training_set.decoder_args | {"channels": [name]}, trials), decoder
            )
        except ValueError:
            continue
        scores[name] = validation.auc(scored) if training_set.family == "flash" else validation.accuracy(scored)
    return scores


def evoked(training_set: TrainingSet, channel: int) -> Figure:
    axes, fs = _axes(), training_set.decoder_args["fs"]
    smoothing = signal.butter(4, min(SMOOTHED_BELOW, 0.4 * fs), fs=fs, output="sos")
    smooth = [replace(each, eeg=signal.sosfiltfilt(smoothing, each.eeg[[channel]])) for each in training_set.trials]
    for label, epochs in _epochs(replace(training_set, trials=smooth), 0).items():
        if len(epochs):
            mean = np.mean(epochs, axis=0)
            axes.plot(1000 * np.arange(len(mean)) / fs, mean - mean.mean(), label=f"{label} ({len(epochs)})")
    axes.set(title=f"Evoked response at {training_set.decoder_args['channels'][channel]}", xlabel="ms", ylabel="µV")
    axes.legend(fontsize="small", ncols=2)
    return axes.figure


def spectra(training_set: TrainingSet, channel: int) -> Figure:
    axes, fs = _axes(), training_set.decoder_args["fs"]
    width = min(round(3 * fs), *(trial.eeg.shape[1] for trial in training_set.trials))
    for label, trials in _by_class(training_set, channel).items():
        hertz, power = zip(*(signal.welch(trial, fs, nperseg=width, nfft=4 * width) for trial in trials), strict=True)
        shown = (hertz[0] >= 1) & (hertz[0] <= 63)
        axes.plot(hertz[0][shown], 10 * np.log10(np.mean(power, axis=0)[shown] + 1e-9), label=label, linewidth=1)
    axes.set(
        title=f"Spectrum at {training_set.decoder_args['channels'][channel]}", xlabel="Hz", ylabel="dB re 1 µV²/Hz"
    )
    axes.legend(fontsize="small", ncols=2)
    return axes.figure


def scalp_map(scores: dict[str, float], measure: str, chance: float) -> Figure:
    axes, places = _axes(), scalp_positions(scores)
    if len(places) < len(scores) or not scores:
        axes.barh(list(scores), list(scores.values()))
        axes.axvline(chance, color="grey", linestyle=":")
        axes.set(title=f"{measure} of each channel alone", xlim=(0, 1))
        return axes.figure
    axes.add_patch(Circle((0, 0), 1, fill=False))
    axes.plot([-0.1, 0, 0.1], [0.995, 1.12, 0.995], color="black", linewidth=1)
    x, y = np.array(list(places.values())).T
    dots = axes.scatter(x, y, c=[scores[name] for name in places], s=430, cmap="YlGn", vmin=chance, vmax=1, ec="grey")
    for name, place in places.items():
        axes.annotate(name, place, ha="center", va="center", size=7, color="white" if scores[name] > 0.8 else "black")
    axes.figure.colorbar(dots)
    axes.set(title=f"{measure} of each channel alone", aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    axes.set_axis_off()
    return axes.figure


def confusion(training_set: TrainingSet, scored: list[Scored]) -> Figure:
    axes = _axes()
    if training_set.family == "flash":
        names = ["target", "other"]
        counts = np.array([[np.sum(each > 0), np.sum(each <= 0)] for each in validation.flash_ratios(scored)])
    else:
        names = [_class_name(training_set, option) for option in range(max(trial.options for trial in scored))]
        counts = np.zeros((len(names),) * 2, int)
        np.add.at(counts, ([each.trial.label for each in scored], [each.best for each in scored]), 1)
    axes.imshow(counts / np.maximum(counts.sum(axis=1, keepdims=True), 1), cmap="Blues", vmin=0, vmax=1.6)
    if len(names) <= 16:
        axes.set_xticks(range(len(names)), names, rotation=45 * (len(names) > 4), size="small")
        axes.set_yticks(range(len(names)), names, size="small")
        for (row, column), count in np.ndenumerate(counts):
            axes.text(column, row, count or "", ha="center", va="center", size="small")
    axes.set(title="Confusion matrix", xlabel="decoded", ylabel="cued")
    return axes.figure


def against_time(scored: list[Scored], pause: float) -> Figure:
    axes, options = _axes(), round(float(np.mean([trial.options for trial in scored])))
    times = np.linspace(0, np.median([trial.seconds[-1] for trial in scored]), 25)[1:]
    right = [float(np.mean([_right_by(trial, time) for trial in scored])) for time in times]
    axes.plot(times, 100 * np.array(right))
    axes.axhline(100 / options, color="grey", linestyle=":")
    axes.set(title=f"Accuracy and bit rate, with {pause:g} s between trials", xlabel="s", ylim=(0, 103))
    axes.set_ylabel("% right (dotted: chance)", color="C0")
    twin = axes.twinx()
    twin.plot(times, [bits_per_minute(options, p, time + pause) for p, time in zip(right, times, strict=True)], "C1")
    twin.set_ylabel("bit/min", color="C1")
    twin.set_ylim(bottom=0)
    return axes.figure


def _right_by(scored: Scored, time: float) -> float:
    """A tie counts as a guess among the tied."""
    looks = int(np.searchsorted(scored.seconds, time + 1e-9))
    likelihood = scored.likelihood[looks - 1, :-1] if looks else np.zeros(scored.options)
    tied = likelihood == likelihood.max()
    return float(tied[scored.trial.label] / tied.sum())


def _class_name(training_set: TrainingSet, label: int) -> str:
    if training_set.family == "ssvep":
        return "idle" if label == IDLE else f"{training_set.decoder_args['frequencies'][label]:g} Hz"
    return ("left", "right")[label] if training_set.family == "imagery" else str(label + 1)


def _by_class(training_set: TrainingSet, channel: int) -> dict[str, list[np.ndarray]]:
    classes: dict[str, list[np.ndarray]] = {}
    for trial in sorted(training_set.trials, key=lambda trial: trial.label):
        name = _class_name(training_set, trial.label) if training_set.family in ("ssvep", "imagery") else "all trials"
        classes.setdefault(name, []).append(trial.eeg[channel])
    return classes


def _epochs(training_set: TrainingSet, channel: int) -> dict[str, Any]:
    """After each flash, after each edge of the cued key's code, or else after the onset."""
    fs = training_set.decoder_args["fs"]
    if training_set.family == "flash":
        epochs, targets = all_flashes(training_set)
        return {"target": epochs[targets == 1, channel], "other": epochs[targets == 0, channel]}
    if training_set.family != "code":
        return {
            name: [trial[: round(fs)] for trial in trials] for name, trials in _by_class(training_set, channel).items()
        }
    edges: dict[str, list[np.ndarray]] = {"to bright": [], "to dark": []}
    width = round(RESPONSE_SECONDS * fs)
    for trial in training_set.trials:
        steps = np.diff(np.asarray(trial.codes)[trial.label].astype(int), prepend=0)
        for frame in np.flatnonzero(steps):
            if (start := round(frame * fs / training_set.decoder_args["frame_rate"])) + width <= trial.eeg.shape[1]:
                edges["to bright" if steps[frame] > 0 else "to dark"].append(trial.eeg[channel, start : start + width])
    return edges
