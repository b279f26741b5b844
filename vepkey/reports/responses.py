"""The report's figures of the EEG itself, as small multiples on shared scales.

Flicker and imagery get a panel for each class, at the best channel. Flashes and codes, which have two kinds of event,
get a panel for each of the best channels.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import signal

from speller.calibration.trials import IDLE, LabelledTrial, TrainingSet
from vepkey.reports.families import FAMILIES

ONSET_SECONDS = 1.0  # shown after a trial's onset
SMOOTHED_BELOW = 28.0  # Hz, or mains hum would hide the response
SPECTRUM_HERTZ = (1.0, 63.0)
COLUMNS, MOST_CLASSES, MOST_CHANNELS = 4, 16, 8
GREY = "0.65"


def evoked(training_set: TrainingSet, channels: list[int]) -> Figure:
    """Mean responses. ``channels`` are rows of the trials, the best first."""
    if (events := FAMILIES[training_set.family].events) is None:
        return _onsets_by_class(training_set, channels[0])
    fs, names = training_set.decoder_args["fs"], training_set.decoder_args["channels"]
    channels = channels[:MOST_CHANNELS]
    smooth = replace(training_set, trials=[_smoothed(each, channels, fs) for each in training_set.trials])
    kinds = {kind: epochs for kind, epochs in events(smooth).items() if len(epochs)}
    figure, panels = _panels([names[each] for each in channels], "Mean response, best channels first", "ms", "µV")
    for (kind, epochs), colour in zip(kinds.items(), ("C0", GREY), strict=False):
        for axes, mean in zip(panels, np.mean(epochs, axis=0), strict=True):
            _draw_mean(axes, mean, fs, color=colour, label=f"{kind} ({len(epochs)})")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2, frameon=False)
    return figure


def spectra(training_set: TrainingSet, channels: list[int]) -> Figure:
    """Mean spectra. ``channels`` are rows of the trials, the best first."""
    fs, names = training_set.decoder_args["fs"], training_set.decoder_args["channels"]
    width = min(round(2 * fs), *(trial.eeg.shape[1] for trial in training_set.trials))
    if (family := FAMILIES[training_set.family]).events:
        channels = channels[:MOST_CHANNELS]
        figure, panels = _panels([names[each] for each in channels], "Spectrum", "Hz", "dB re 1 µV²/Hz")
        for axes, channel in zip(panels, channels, strict=True):
            axes.plot(*_spectrum(training_set.trials, channel, fs, width), linewidth=1)
        return figure
    classes = _by_class(training_set)
    title = f"Spectrum at {names[channels[0]]}, with that of the other trials in grey"
    if family.by_frequency:
        title += " and a mark at each harmonic"
    figure, panels = _panels(_class_titles(training_set, classes), title, "Hz", "dB re 1 µV²/Hz")
    for axes, (label, trials) in zip(panels, classes.items(), strict=True):
        if others := [trial for trial in training_set.trials if trial.label != label]:
            axes.plot(*_spectrum(others, channels[0], fs, width), color=GREY, linewidth=1)
        axes.plot(*_spectrum(trials, channels[0], fs, width), color="C0", linewidth=1)
        if family.by_frequency and label != IDLE:
            hertz = training_set.decoder_args["frequencies"][label]
            harmonics = np.arange(hertz, min(SPECTRUM_HERTZ[1], fs / 2), hertz)
            axes.plot(harmonics, np.full(len(harmonics), 0.04), "^C1", transform=axes.get_xaxis_transform(), ms=4)
    return figure


def _panels(titles: list[str], title: str, x_label: str, y_label: str) -> tuple[Figure, list[Any]]:
    columns = min(len(titles), COLUMNS)
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(11.7, 0.8 + 1.7 * rows), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for unused in grid[len(titles) :]:
        unused.remove()
    panels = list(grid[: len(titles)])
    for axes, each in zip(panels, titles, strict=True):
        axes.set_title(each)
        axes.spines[["top", "right"]].set_visible(False)
    for axes in panels[-columns:]:
        axes.tick_params(labelbottom=True)
        axes.set_xlabel(x_label)
    for axes in panels[::columns]:
        axes.set_ylabel(y_label)
    figure.suptitle(title, x=0.005, ha="left", weight="bold", size="medium")
    return figure, panels


def _onsets_by_class(training_set: TrainingSet, channel: int) -> Figure:
    args, classes = training_set.decoder_args, _by_class(training_set)
    fs = args["fs"]
    below = max([SMOOTHED_BELOW, *(1.4 * hertz for hertz in args.get("frequencies", ()))])
    title = f"Mean response at {args['channels'][channel]} after the onset"
    figure, panels = _panels(_class_titles(training_set, classes), title, "ms", "µV")
    for axes, trials in zip(panels, classes.values(), strict=True):
        width = min(round(ONSET_SECONDS * fs), *(trial.eeg.shape[1] for trial in trials))
        starts = [_smoothed(trial, [channel], fs, below).eeg[0, :width] for trial in trials]
        _draw_mean(axes, np.mean(starts, axis=0), fs)
    return figure


def _draw_mean(axes: Any, mean: np.ndarray, fs: float, **style: Any) -> None:
    axes.plot(1000 * np.arange(len(mean)) / fs, mean - mean.mean(), linewidth=1.2, **style)


def _smoothed(trial: LabelledTrial, channels: list[int], fs: float, below: float = SMOOTHED_BELOW) -> LabelledTrial:
    low_pass = signal.butter(4, min(below, 0.4 * fs), fs=fs, output="sos")
    return replace(trial, eeg=signal.sosfiltfilt(low_pass, trial.eeg[channels]))


def _spectrum(trials: list[LabelledTrial], channel: int, fs: float, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Hz, and the mean power in decibels."""
    hertz = np.fft.rfftfreq(4 * width, 1 / fs)
    power = np.mean([signal.welch(each.eeg[channel], fs, nperseg=width, nfft=4 * width)[1] for each in trials], axis=0)
    shown = (hertz >= SPECTRUM_HERTZ[0]) & (hertz <= SPECTRUM_HERTZ[1])
    return hertz[shown], 10 * np.log10(power[shown] + 1e-9)


def _by_class(training_set: TrainingSet) -> dict[int, list[LabelledTrial]]:
    """Where there are too many classes to draw, a choice that is spread evenly over them."""
    labels = sorted({trial.label for trial in training_set.trials})
    if FAMILIES[training_set.family].by_frequency:
        labels.sort(key=lambda label: math.inf if label == IDLE else training_set.decoder_args["frequencies"][label])
    shown = labels[:: math.ceil(len(labels) / MOST_CLASSES)]
    return {label: [trial for trial in training_set.trials if trial.label == label] for label in shown}


def _class_titles(training_set: TrainingSet, classes: dict[int, list[LabelledTrial]]) -> list[str]:
    name = FAMILIES[training_set.family].class_name
    return [f"{name(training_set, label)} (n = {len(trials)})" for label, trials in classes.items()]
