"""Decisions from a recording that is not of vepkey's keyboard. Each trial is decided whole, and has a true label."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scipy.special import expit

from classifiers.registry import make_decoder
from eeg_io import Recording
from speller import Profile
from speller.calibration import validation
from speller.calibration.training import fit
from speller.calibration.trials import IDLE
from speller.selection import SelectionRule
from speller.settings import choose_decoders
from vepkey.experiments import OWN_PARADIGMS, labelled_trials


def replay_stock(
    recording: Recording, profile: Profile | None, decoder: str, frequencies: Sequence[float] | None
) -> dict[str, Any]:
    """One decision for each whole trial of OpenViBE's demos: a frequency, or a cell counted in reading order."""
    if profile and "ssvep" in profile.courses:
        frequencies = frequencies or profile.courses["ssvep"].decoder_args["frequencies"]
    return replay_trials(labelled_trials(recording, frequencies), profile, decoder)


def replay_trials(trials: Profile, profile: Profile | None, decoder: str) -> dict[str, Any]:
    """One decision for each of the ``trials``. For flashes of the user's own, which have no cells, one for each flash.

    The rest is as in :func:`vepkey.sessions.replaying.replay_ours`, with a "score".
    """
    ((family, training_set),) = trials.courses.items()
    name = choose_decoders(decoder, (profile or trials).decoders, trials.paradigm).get(family, "default")
    if profile:
        profile.joined(trials)  # refuses another paradigm, rate, montage or frequency
        fitted = fit(replace(profile.courses[family], decoder_args=training_set.decoder_args), name)
    elif family == "ssvep" and name in ("default", "cca", "fbcca"):
        fitted = make_decoder(family, name, **training_set.decoder_args)
    else:
        raise ValueError("this recording needs a trained decoder; make a profile with vepkey train, and give --profile")

    def named(option: int | None) -> str | None:
        if option is None or option == IDLE:
            return None
        return f"{training_set.decoder_args['frequencies'][option]:g} Hz" if family == "ssvep" else f"cell {option + 1}"

    decisions: list[dict[str, Any]] = []
    for trial in training_set.trials:
        scored = validation.score(training_set, fitted, trial)
        if trials.paradigm == OWN_PARADIGMS["flash"]:
            decisions += _flash_decisions(scored)
        elif decision := SelectionRule(min_seconds=0, max_seconds=0).decide(scored.likelihood[-1], None, 0):
            decisions.append(
                {"name": named(decision.option), "probability": decision.probability, "cued": named(trial.label)}
            )
    selections = [each["name"] for each in decisions if each["name"]]
    why_nothing = None if selections else _why_unsure(decisions)
    result = {"typed": "", "selections": selections, "decisions": decisions, "why_nothing": why_nothing}
    return result | {"score": _score(decisions)}


def _score(decisions: list[dict[str, Any]]) -> dict[str, Any]:
    """In all, and for each true label. A trial of rest is right if nothing was selected."""

    def counts(own: list[dict[str, Any]]) -> dict[str, int]:
        right = sum(each["name"] == each["cued"] for each in own)
        unanswered = sum(each["name"] is None and each["cued"] is not None for each in own)
        return {"right": right, "wrong": len(own) - right - unanswered, "unanswered": unanswered}

    labels = sorted({each["cued"] for each in decisions}, key=lambda label: (len(label or ""), label or ""))
    by_label = {label or "rest": counts([each for each in decisions if each["cued"] == label]) for label in labels}
    return counts(decisions) | {"by_label": by_label}


def _why_unsure(decisions: list[dict[str, Any]]) -> str:
    """Why none of these whole trials led to a selection."""
    best = max((each["probability"] for each in decisions), default=0.0)
    return (
        f"The decoder was not sure enough in any of the {len(decisions)} trials; its highest probability was "
        f"{best:.2f}. To see whether they hold a response at all, use evaluate."
    )


def _flash_decisions(scored: validation.Scored) -> list[dict[str, Any]]:
    """Whether each flash was a target, from even odds."""
    assert scored.ratios is not None and scored.trial.groups is not None
    names = {True: "target", False: "other"}
    return [
        {"name": names[ratio > 0], "probability": float(expit(abs(ratio))), "cued": names[is_target]}
        for ratio, is_target in zip(scored.ratios, scored.trial.groups[:, 0], strict=True)
    ]
