"""A replay's result, for the terminal."""

from typing import Any

from speller.copy_score import in_words
from vepkey.commands.console import table


def replay_lines(data: dict[str, Any]) -> list[str]:
    """``data`` is as :func:`vepkey.sessions.replaying.replay_ours` or ``replay_trials`` gives it."""
    decisions = data["decisions"]
    truth = ["True label"] if "score" in data else ["Wanted"] if "copy" in data else []
    rows = [[_name(each["name"]), f"{each['probability']:.3f}", *_truth(each)] for each in decisions]
    lines = [table(["Selected", "Probability", *truth], rows)] if rows else []
    if any(each.get("cut_short") for each in decisions):
        lines.append("Where a recorded trial ended before this decoder was sure, its likeliest key is given.")
    if data["typed"]:
        lines.append(f"Typed {data['typed']!r}")
    if data.get("recorded", data["typed"]) != data["typed"]:
        lines.append(f"At the time, the keyboard typed {data['recorded']!r}")
    if data["why_nothing"]:
        lines.append(f"No key was selected. {data['why_nothing']}")
    if score := data.get("score"):
        lines += ["", *(f"{label}: {_counts(each)}" for label, each in score["by_label"].items())]
        lines.append(f"Score: {_counts(score)}")
    if "copy" in data:
        lines.append(f"At the time: {in_words(data['copy'])}")
    if "copy_replayed" in data:
        lines.append(f"As replayed: {in_words(data['copy_replayed'])}")
    return [*lines, *data.get("ranking", ())]


def _name(name: str | None) -> str:
    return repr(name) if name else "nothing"


def _truth(decision: dict[str, Any]) -> list[str]:
    if "cued" in decision:
        return [repr(decision["cued"]) if decision["cued"] else "rest"]
    return [" or ".join(map(repr, decision["wanted"]))] if "wanted" in decision else []


def _counts(counts: dict[str, int]) -> str:
    right, wrong = counts["right"], counts["wrong"]
    total = right + wrong + counts["unanswered"]
    unanswered = f", {counts['unanswered']} unanswered" if counts["unanswered"] else ""
    return f"{right} of {total} right ({right / max(total, 1):.0%}), {wrong} wrong{unanswered}."
