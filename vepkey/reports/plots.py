"""The report's figures of how well a decoder does, one function each."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from sklearn.metrics import roc_curve

from classifiers.metrics import bits_per_minute
from eeg_io.electrodes import scalp_positions
from speller.calibration import validation
from speller.calibration.trials import TrainingSet
from speller.calibration.validation import Scored
from speller.calibration.verdict import channel_result
from vepkey.reports.families import FAMILIES

MOST_CHANNELS = 32  # on the scalp map; each costs a cross-validation


def _axes(**options: Any) -> Any:
    return Figure(figsize=(3.9, 3.3), layout="constrained").subplots(**options)


def channel_scores(training_set: TrainingSet) -> dict[str, float]:
    """Each channel alone: AUC for flashes, otherwise accuracy. A channel that cannot be fitted is left out."""
    names = training_set.decoder_args["channels"][:MOST_CHANNELS]
    results = {name: channel_result(training_set, row) for row, name in enumerate(names)}
    return {name: each.accuracy if each.auc is None else each.auc for name, each in results.items() if not each.problem}


def scalp_map(scores: dict[str, float], measure: str, chance: float) -> Figure:
    """Each channel's score on a head, or as bars where a channel's place is unknown."""
    axes, places = _axes(), scalp_positions(scores)
    if len(places) < len(scores) or not scores:
        axes.barh(list(scores), list(scores.values()))
        axes.axvline(chance, color="grey", linestyle=":")
        axes.set(title=f"{measure} of each channel alone", xlim=(0, 1))
        return axes.figure
    axes.add_patch(Circle((0, 0), 1, fill=False))
    axes.plot([-0.1, 0, 0.1], [0.995, 1.12, 0.995], color="black", linewidth=1)
    x, y = np.array(list(places.values())).T
    dots = axes.scatter(x, y, c=[scores[name] for name in places], s=330, cmap="YlGn", vmin=chance, vmax=1, ec="grey")
    for name, place in places.items():
        axes.annotate(name, place, ha="center", va="center", size=7, color="white" if scores[name] > 0.8 else "black")
    axes.figure.colorbar(dots)
    axes.set(title=f"{measure} of each channel alone", aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    axes.set_axis_off()
    return axes.figure


def confusion(training_set: TrainingSet, scored: list[Scored]) -> Figure:
    """The cued options against the decoded ones."""
    axes, family = _axes(), FAMILIES[training_set.family]
    if family.by_flash:
        names = ["target", "other"]
        counts = np.array([[np.sum(each > 0), np.sum(each <= 0)] for each in validation.flash_ratios(scored)])
    else:
        names = [family.class_name(training_set, option) for option in range(max(trial.options for trial in scored))]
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
    """Accuracy and bits a minute against a trial's length, with ``pause`` seconds between trials."""
    axes = _axes()
    options = round(float(np.mean([trial.options for trial in scored])))
    times = np.linspace(0, np.median([trial.seconds[-1] for trial in scored]), 25)[1:]
    right = [float(np.mean([_right_by(trial, time) for trial in scored])) for time in times]
    axes.plot(times, 100 * np.array(right))
    axes.axhline(100 / options, color="grey", linestyle=":")
    axes.set(title=f"Accuracy and bit rate, {pause:g} s pauses", xlabel="s", ylim=(0, 103))
    axes.set_ylabel("% right (dotted: chance)", color="C0")
    twin = axes.twinx()
    twin.plot(times, [bits_per_minute(options, p, time + pause) for p, time in zip(right, times, strict=True)], "C1")
    twin.set_ylabel("bit/min", color="C1")
    twin.set_ylim(bottom=0)
    return axes.figure


def roc(scored: list[Scored]) -> Figure:
    """The ROC curve of single flashes."""
    axes = _axes()
    targets, others = validation.flash_ratios(scored)
    ratios = np.concatenate([targets, others])
    false_alarms, hits, _ = roc_curve(np.arange(len(ratios)) < len(targets), np.nan_to_num(ratios))
    axes.plot(100 * false_alarms, 100 * hits)
    axes.plot([0, 100], [0, 100], color="grey", linestyle=":")
    axes.set(title="ROC curve of single flashes", xlabel="% of others taken for targets", ylabel="% of targets found")
    return axes.figure


def _right_by(scored: Scored, time: float) -> float:
    """A tie counts as a guess among the tied."""
    looks = int(np.searchsorted(scored.seconds, time + 1e-9))
    likelihood = scored.likelihood[looks - 1, :-1] if looks else np.zeros(scored.options)
    tied = likelihood == likelihood.max()
    return float(tied[scored.trial.label] / tied.sum())
