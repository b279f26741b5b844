"""Did the calibration work? In plain words, against chance, with the likely cause if it did not."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from speller.calibration import validation
from speller.calibration.pace import Pace, pace
from speller.calibration.profile import Profile
from speller.calibration.trials import TrainingSet
from speller.decoding.sequential_test import rule_for

SIGNIFICANT = 0.01
USABLE_AUC, GOOD_AUC = 0.6, 0.75
USABLE_ACCURACY, GOOD_ACCURACY = 0.5, 0.85
NOISY_MICROVOLTS, FLAT_MICROVOLTS = 60.0, 0.3
TURNAROUND = 0.1  # seconds for a selection to reach the keyboard and the next trial to come back
SIGNALS = {"ssvep": "Flicker", "flash": "Flashes", "code": "Codes", "imagery": "Imagined movement"}
CAUSES = {
    "ssvep": "Some people show little response to steady flicker. Wet the rear sensors, dim the room and sit closer.",
    "flash": "Flashes need attention: count each flash of the cued key in your head, keep still and blink less.",
    "code": "Codes need exact timing and good rear sensors. Run vepkey doctor, wet the rear sensors and sit closer.",
    "imagery": "Imagining a movement takes most people several days of practice.",
}


@dataclass(frozen=True)
class Result:
    """One decoder's cross-validated figures. ``problem`` says why there are none."""

    decoder: str
    trials: int
    accuracy: float = 0.0
    chance: float = 0.0
    auc: float | None = None
    p_value: float = 1.0
    usable: bool = False
    good: bool = False
    problem: str = ""


@dataclass(frozen=True)
class Verdict:
    """``letters_per_minute`` counts corrections and assumes no language model; it is None for OpenViBE's demos."""

    usable: bool
    title: str
    text: str
    letters_per_minute: float | None
    results: dict[str, Result]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def give_verdict(profile: Profile) -> Verdict:
    """Cross-validate each of the profile's decoders."""
    results, scores = {}, {}
    for family, training_set in profile.courses.items():
        name = profile.decoders.get(family, "default")
        try:
            scores[family] = validation.cross_validate(training_set, name, step=0.25)
            results[family] = _result(name, scores[family])
        except ValueError as error:
            results[family] = Result(name, len(training_set.trials), problem=str(error))
    usable, good = (all(getattr(result, grade) for result in results.values()) for grade in ("usable", "good"))
    speed = _letters_per_minute(profile, scores) if usable else None
    lines = [_figures(family, result) for family, result in results.items()]
    if speed is not None:
        lines.append(f"Expect about {speed:.2g} letters a minute, and more with word prediction.")
    if not good:
        lines += _advice(profile, results)
    title = "Calibration worked" if good else "Calibration worked, but typing will be slow"
    return Verdict(usable, title if usable else "Calibration is not usable", "\n".join(lines), speed, results)


def _result(name: str, scored: list[validation.Scored]) -> Result:
    accuracy, chance = validation.accuracy(scored), float(np.mean([1 / trial.options for trial in scored]))
    result = Result(name, len(scored), accuracy, chance)
    if scored[0].ratios is None:
        p_value = float(stats.binom.sf(round(accuracy * len(scored)) - 1, len(scored), chance))
        usable, good = accuracy >= USABLE_ACCURACY, accuracy >= GOOD_ACCURACY
    else:
        result = replace(result, auc=(auc := validation.auc(scored)))
        p_value = float(stats.mannwhitneyu(*validation.flash_ratios(scored), alternative="greater").pvalue)
        usable, good = auc >= USABLE_AUC, auc >= GOOD_AUC
    beats_chance = p_value < SIGNIFICANT
    return replace(result, p_value=p_value, usable=usable and beats_chance, good=good and beats_chance)


def _figures(family: str, result: Result) -> str:
    if result.problem:
        return f"{SIGNALS[family]}: could not be judged, because {result.problem}."
    if result.auc is None:
        found = f"{result.accuracy:.0%} of {result.trials} unseen trials were right; guessing gets {result.chance:.0%}"
    else:
        found = f"an unseen target flash outscored another {result.auc:.0%} of the time; guessing gets 50%"
    return f"{SIGNALS[family]}: {found}." + (" That could be luck." if result.p_value >= SIGNIFICANT else "")


def _letters_per_minute(profile: Profile, scores: dict[str, list[validation.Scored]]) -> float | None:
    if (
        profile.setup is None
        or profile.setup.paradigm.ranks
        or not scores.keys() >= profile.setup.paradigm.families.keys()
    ):
        return None
    paradigm = profile.setup.paradigm
    seconds, reached = 0.0, Pace(0.0, 1.0, 0.0)
    for stage in paradigm.stages:
        attempt = pace(scores[stage.pattern.family], rule_for(paradigm, stage))
        seconds += (reached.right + reached.wrong) * (attempt.seconds + paradigm.pause + TURNAROUND)
        reached = Pace(0.0, reached.right * attempt.right, reached.right * attempt.wrong)
    return max(0.0, 60 * (reached.right - reached.wrong) / seconds)  # a wrong letter costs a backspace


def _advice(profile: Profile, results: dict[str, Result]) -> list[str]:
    weak = [family for family, result in results.items() if not result.good]
    if any(results[family].problem for family in weak):
        return ["Calibrate again, and to the end."]
    lines = [_signal_fault(profile.courses[weak[0]]) or " ".join(CAUSES[family] for family in weak)]
    if profile.setup:
        flashes_failed = "flash" in weak and len(results) > 1
        lines.append(f"Then calibrate again, or try {'rvep' if flashes_failed else profile.setup.paradigm.fallback}.")
    return lines


def _signal_fault(training_set: TrainingSet) -> str:
    spread = float(np.median([trial.eeg.std(axis=1) for trial in training_set.trials]))
    if spread > NOISY_MICROVOLTS:
        return f"The signal swings by {spread:.0f} microvolts, too much for EEG: check the contacts with vepkey check."
    return "The signal is almost flat: check the headset with vepkey check." if spread < FLAT_MICROVOLTS else ""
