"""Decoders side by side on the same folds."""

from collections import defaultdict
from typing import Any

import numpy as np

from classifiers.cvep.bit_accuracy import accuracy_by_changes, bit_accuracy
from classifiers.registry import is_plugin, make_decoder, names
from speller import Profile
from speller.calibration import validation
from speller.calibration.trials import IDLE, LabelledTrial, TrainingSet
from speller.calibration.verdict import SIGNALS
from speller.selection import SelectionRule
from speller.settings import choose_decoders
from vepkey.commands.console import table
from vepkey.reports.families import FAMILIES


def compare(profile: Profile, wanted: str = "") -> dict[str, Any]:
    """``families`` has the figures by family and then by decoder.

    ``decoders`` has them by name alone: in the hybrid, "default" has the flicker's accuracy and the flashes' AUC.
    """
    families: dict[str, dict[str, Any]] = {family: {} for family in profile.courses}
    decoders: dict[str, dict[str, Any]] = {}
    skipped = {}
    for family, name in _candidates(profile, wanted):
        training_set = profile.courses[family]
        if is_plugin(name):
            make_decoder(family, name, **training_set.decoder_args)  # a wrong name is an error, not a decoder to skip
        try:
            figures = families[family][name] = _figures(training_set, name, profile)
        except ValueError as error:
            skipped[name] = str(error)
        else:
            decoders[name] = decoders[name] | {"auc": figures["auc"]} if name in decoders else figures
    if "default" not in decoders:
        raise ValueError(skipped["default"])
    counts = {family: len(training_set.trials) for family, training_set in profile.courses.items()}
    results = {"families": families, "decoders": decoders, "skipped": skipped}
    return {"paradigm": profile.paradigm, "trials": counts, **results}


def is_oddball(profile: Profile, family: str) -> bool:
    """Whether the flashes are only marked as targets or not, so that there is no key to get right."""
    groups = [trial.groups for trial in profile.courses[family].trials[:1] if trial.groups is not None]
    return profile.setup is None and any(each.shape[1] == 2 for each in groups)


def family_title(profile: Profile, family: str) -> str:
    """The kind of response, and how much of it was recorded."""
    trials = profile.courses[family].trials
    cued = [trial for trial in trials if trial.label != IDLE]
    if is_oddball(profile, family):
        targets = np.concatenate([trial.groups[:, 0] for trial in cued if trial.groups is not None])
        return f"{SIGNALS[family]}: {targets.sum()} targets and {(~targets).sum()} others"
    rest = (
        f", and {len(trials) - len(cued)} of rest" if FAMILIES[family].by_frequency and len(cued) < len(trials) else ""
    )
    return f"{SIGNALS[family]}: {len(cued)} trials{rest}"


def family_table(profile: Profile, family: str, data: dict[str, Any]) -> tuple[list[str], list[list[str]]]:
    """The figures of ``compare`` that mean something for this family: the headings, and a row for each decoder."""
    columns = {} if is_oddball(profile, family) else {"accuracy": "Trials right", "chance": "Chance"}
    columns["auc"] = "AUC of single flashes" if FAMILIES[family].by_flash else "AUC"
    decoders = data["families"][family]
    if any("rest" in figures for figures in decoders.values()):
        columns |= {"selected": "Trials selected", "rest": "Rest left alone"}
    rows = [
        [name, *(format(figures[key], ".3f" if key == "auc" else ".1%") for key in columns)]
        for name, figures in decoders.items()
    ]
    return ["Decoder", *columns.values()], rows


def summary_lines(profile: Profile, data: dict[str, Any]) -> list[str]:
    """A table for each family, with what some decoders tell besides."""
    lines = []
    for family, decoders in data["families"].items():
        lines += ["", family_title(profile, family), table(*family_table(profile, family, data))]
        for name, figures in decoders.items():
            lines += _details(name, figures)
    return lines[1:] + [f"Skipped {name}: {reason}" for name, reason in data["skipped"].items()]


def _details(name: str, figures: dict[str, Any]) -> list[str]:
    lines = []
    if "stages" in figures:
        lines.append(f"{name}: " + ", ".join(f"{part} {right:.1%}" for part, right in figures["stages"].items()))
    if "bit_accuracy" in figures:
        rows = [(str(n), f"{each['accuracy']:.1%}", str(each["count"])) for n, each in figures["by_changes"].items()]
        lines += ["", f"{name}: {figures['bit_accuracy']:.1%} of bits right"]
        lines.append(table(("Changes in 15 bits", "Bits right", "Stretches"), rows))
    return lines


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
    if FAMILIES[training_set.family].by_frequency and any(trial.label == IDLE for trial in training_set.trials):
        figures["selected"] = float(np.mean([_selects(each) for each in scored]))
        figures["rest"] = float(np.mean([not _selects(each) for each in _scored_rest(training_set, folds)]))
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


def _scored_rest(training_set: TrainingSet, folds: list[tuple[Any, list[LabelledTrial]]]) -> list[validation.Scored]:
    """No decoder is trained on rest. Each such trial goes to the decoder that was not trained on the trial before."""
    decoder_of = {trial: decoder for decoder, fold in folds for trial in fold}
    decoder, scored = folds[0][0], []
    for trial in training_set.trials:
        decoder = decoder_of.get(trial, decoder)
        if trial.label == IDLE:
            scored.append(validation.score(training_set, decoder, trial))
    return scored


def _selects(scored: validation.Scored) -> bool:
    """Whether the keyboard's rule would select a key at the end of the trial."""
    decision = SelectionRule(min_seconds=0, max_seconds=0).decide(scored.likelihood[-1], None, 0)
    return decision is not None and decision.option is not None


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
