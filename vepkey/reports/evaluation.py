"""Decoders side by side on the same folds."""

from collections import defaultdict
from typing import Any

import numpy as np

from classifiers.cvep.bit_accuracy import accuracy_by_changes, bit_accuracy
from classifiers.registry import is_plugin, make_decoder, names
from speller import Profile
from speller.calibration import validation
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.settings import choose_decoders
from vepkey.commands.console import table

HEADINGS = ("Decoder", "Trials right", "Chance", "AUC")


def compare(profile: Profile, wanted: str = "") -> dict[str, Any]:
    """Figures by decoder name. In the hybrid, "default" has the flicker's accuracy and the flashes' AUC."""
    decoders: dict[str, dict[str, Any]] = defaultdict(dict)
    skipped = {}
    for family, name in _candidates(profile, wanted):
        training_set = profile.courses[family]
        if is_plugin(name):
            make_decoder(family, name, **training_set.decoder_args)  # a wrong name is an error, not a decoder to skip
        try:
            figures = _figures(training_set, name, profile)
        except ValueError as error:
            skipped[name] = str(error)
        else:
            decoders[name] = decoders[name] | {"auc": figures["auc"]} if decoders[name] else figures
    if "default" not in decoders:
        raise ValueError(skipped["default"])
    counts = {family: len(training_set.trials) for family, training_set in profile.courses.items()}
    return {"paradigm": profile.paradigm, "trials": counts, "decoders": dict(decoders), "skipped": skipped}


def summary_rows(data: dict[str, Any]) -> list[tuple[str, ...]]:
    """Name, accuracy, chance and AUC, as text."""
    return [
        (name, f"{each['accuracy']:.1%}", f"{each['chance']:.1%}", f"{each['auc']:.3f}")
        for name, each in data["decoders"].items()
    ]


def summary_lines(data: dict[str, Any]) -> list[str]:
    lines = [table(HEADINGS, summary_rows(data))]
    for name, figures in data["decoders"].items():
        if "stages" in figures:
            lines.append(f"{name}: " + ", ".join(f"{part} {right:.1%}" for part, right in figures["stages"].items()))
        if "bit_accuracy" in figures:
            rows = [
                (str(n), f"{each['accuracy']:.1%}", str(each["count"])) for n, each in figures["by_changes"].items()
            ]
            lines += ["", f"{name}: {figures['bit_accuracy']:.1%} of bits right"]
            lines.append(table(("Changes in 15 bits", "Bits right", "Stretches"), rows))
    return lines + [f"Skipped {name}: {reason}" for name, reason in data["skipped"].items()]


def _candidates(profile: Profile, wanted: str) -> list[tuple[str, str]]:
    if not wanted:
        return [(family, name) for family in profile.courses for name in names(family)]
    defaults = dict.fromkeys(profile.courses, "default")
    chosen = [choose_decoders(name, defaults, profile.paradigm) for name in ["default", *wanted.split(",")]]
    return list(dict.fromkeys(pair for decoders in chosen for pair in decoders.items()))


def _figures(training_set: TrainingSet, name: str, profile: Profile) -> dict[str, Any]:
    folds = list(validation.folds(training_set, name))
    scored = [validation.score(training_set, decoder, trial) for decoder, fold in folds for trial in fold]
    chance = float(np.mean([1 / trial.options for trial in scored]))
    figures: dict[str, Any] = {"accuracy": validation.accuracy(scored), "chance": chance, "auc": validation.auc(scored)}
    stage = profile.setup.paradigm.stages[0] if profile.setup else None
    if name == "ridge" and stage and profile.setup:
        figures |= _bits(folds, getattr(stage.pattern, "frames_per_bit", lambda _: 1)(profile.setup.refresh))
    if name == "hierarchical-svm":
        parts = [decoder.accuracies(*_columns(fold)) for decoder, fold in folds]
        sizes = [len(fold) for _, fold in folds]
        figures["stages"] = {
            part: float(np.average([each[part] for each in parts], weights=sizes)) for part in parts[0]
        }
    elif stage and stage.group_after:
        right = np.mean([np.equal(divmod(each.best, 4), divmod(each.trial.label, 4)) for each in scored], axis=0)
        figures["stages"] = {"group": float(right[0]), "item": float(right[1])}
    return figures


def _bits(folds: list[tuple[Any, list[LabelledTrial]]], frames_per_bit: int) -> dict[str, Any]:
    pooled = defaultdict(list)
    for decoder, fold in folds:
        for changes, found in accuracy_by_changes(decoder, *_columns(fold), frames_per_bit=frames_per_bit).items():
            pooled[changes].append(found)
    by_changes = {}
    for changes in sorted(pooled):
        shares, counts = zip(*pooled[changes], strict=True)
        by_changes[changes] = {"accuracy": float(np.average(shares, weights=counts)), "count": sum(counts)}
    overall = [bit_accuracy(decoder, *_columns(fold)) for decoder, fold in folds]
    return {
        "bit_accuracy": float(np.average(overall, weights=[len(fold) for _, fold in folds])),
        "by_changes": by_changes,
    }


def _columns(fold: list[LabelledTrial]) -> tuple[list[Any], list[int], list[Any]]:
    return [each.eeg for each in fold], [each.label for each in fold], [each.codes for each in fold]
