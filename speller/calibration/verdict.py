"""Did the calibration work? In plain words, against chance, with the likely cause if it did not."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from speller.calibration import expected_rate, validation
from speller.calibration.pace import Pace, pace
from speller.calibration.profile import Profile
from speller.decoding.sequential_test import rule_for
from speller.diagnosis import Diagnosis, diagnose
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Setup

SIGNIFICANT = 0.01
USABLE_AUC, GOOD_AUC = 0.6, 0.75
USABLE_ACCURACY, GOOD_ACCURACY = 0.5, 0.85
MUCH_FASTER = 1.4  # times
TYPICAL_FLASH_GAIN = 0.9  # nats; the lower third of the simulated wearers, for someone whose flashes were not measured
CODES_OVER_REGIONS = 3.0  # the gain of random codes, against that of the hybrid's flicker for the same person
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
    gain: float = 0.0  # nats a flash, or else a second


@dataclass(frozen=True)
class Verdict:
    """``letters_per_minute`` counts corrections and word prediction; it is None for OpenViBE's demos.

    ``faster`` names a paradigm that is expected to be much faster for this person, if there is one.
    ``cause`` is that of a :class:`speller.diagnosis.Diagnosis`, unless the calibration was good.
    """

    usable: bool
    title: str
    text: str
    letters_per_minute: float | None
    results: dict[str, Result]
    faster: str | None = None
    cause: str | None = None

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
    setup = profile.setup and replace(profile.setup, paradigm=profile.setup.current_paradigm)
    # Flicker that comes before adaptive flashes only saves time: without it the keyboard still types.
    needed = {
        family: result
        for family, result in results.items()
        if family == "flash" or not (setup and setup.paradigm.joint)
    }
    usable, good = (
        bool(needed) and all(getattr(result, grade) for result in needed.values()) for grade in ("usable", "good")
    )
    speed = _letters_per_minute(setup, scores) if setup and usable else None
    lines = [_figures(family, result) for family, result in results.items()]
    if usable and not all(result.usable for result in results.values()):
        lines.append("The keyboard will rely on the flashes.")
    if setup and speed is not None:
        predicts = expected_rate.characters_per_selection(setup.paradigm, setup.layout) > 1
        lines.append(f"Expect about {speed:.2g} letters a minute{', with word prediction' if predicts else ''}.")
    sizes = [trial.eeg.std(axis=1) for training_set in profile.courses.values() for trial in training_set.trials]
    fault = diagnose(profile.timing, sizes, profile.channels)
    faster = _faster_paradigm(setup, results, speed or 0.0) if setup and (good or not fault) else None
    if not good:
        lines += _advice(profile, needed or results, fault, suggest_another=not (faster or fault))
    elif fault and fault.cause != "sensors":
        lines.append(fault.text)
    if profile.simulated:
        lines.append("All this is the simulated person's.")
    if faster:
        lines.append(f"The keyboard {faster} should be much faster for you{_condition(setup)}; try {faster}.")
    cause = None if good else fault.cause if fault else "person"
    title = "Calibration worked" if good else "Calibration worked, but typing will be slow"
    return Verdict(
        usable, title if usable else "Calibration is not usable", "\n".join(lines), speed, results, faster, cause
    )


def _result(name: str, scored: list[validation.Scored]) -> Result:
    accuracy, chance = validation.accuracy(scored), float(np.mean([1 / trial.options for trial in scored]))
    result = Result(name, len(scored), accuracy, chance, gain=validation.gain(scored))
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


def _letters_per_minute(setup: Setup, scores: dict[str, list[validation.Scored]]) -> float | None:
    paradigm = setup.paradigm
    if paradigm.ranks or not (paradigm.joint or scores.keys() >= paradigm.families.keys()):
        return None
    if expected_rate.stops_when_sure(paradigm):
        gains = {family: validation.gain(scores[family]) if family in scores else 0.0 for family in paradigm.families}
        return expected_rate.letters_per_minute(paradigm, setup.layout, setup.refresh, gains)
    seconds, reached = 0.0, Pace(0.0, 1.0, 0.0)
    for stage in (stage for stage in paradigm.stages if stage.pattern.family in scores):
        attempt = pace(scores[stage.pattern.family], rule_for(paradigm, stage))
        seconds += (reached.right + reached.wrong) * (attempt.seconds + paradigm.pause + expected_rate.TURNAROUND)
        reached = Pace(0.0, reached.right * attempt.right, reached.right * attempt.wrong)
    selections = max(0.0, 60 * (reached.right - reached.wrong) / seconds)  # a wrong letter costs a backspace
    return selections * expected_rate.characters_per_selection(paradigm, setup.layout)


def _faster_paradigm(setup: Setup, results: dict[str, Result], speed: float) -> str | None:
    """Among the keyboards for text, judged by what this calibration measured and by a modest guess for the rest."""
    if not setup.paradigm.language_model:
        return None
    gains = {family: result.gain if result.p_value < SIGNIFICANT else 0.0 for family, result in results.items()}
    gains.setdefault("flash", TYPICAL_FLASH_GAIN)
    gains.setdefault("code", CODES_OVER_REGIONS * gains.get("ssvep", 0.0) if setup.paradigm.joint else 0.0)
    others = [find_paradigm(name) for name in ("rvep", "p300") if name != setup.paradigm.name]
    speeds = {
        each.name: expected_rate.letters_per_minute(each, load_layout(each.layout), setup.refresh, gains)
        for each in others
    }
    best = max(speeds, key=speeds.__getitem__)
    return best if speeds[best] > MUCH_FASTER * max(speed, 1.0) else None


def _condition(setup: Setup | None) -> str:
    return ", if you can look at its keys" if setup and setup.paradigm.look == "one-place" else ""


def _advice(profile: Profile, results: dict[str, Result], fault: Diagnosis | None, suggest_another: bool) -> list[str]:
    weak = [family for family, result in results.items() if not result.good]
    if not weak or any(results[family].problem for family in weak):
        return [f"{fault.text} Then calibrate again." if fault else "Calibrate again, and to the end."]
    lines = [fault.text if fault else " ".join(CAUSES[family] for family in weak)]
    if profile.setup:
        fallback = "rvep" if "flash" in weak and len(profile.courses) > 1 else profile.setup.paradigm.fallback
        lines.append(f"Then calibrate again, or try {fallback}." if suggest_another else "Then calibrate again.")
    return lines
