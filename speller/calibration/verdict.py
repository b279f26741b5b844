"""Did the calibration work? In plain words, against chance, with the likely cause if it did not."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from speller.calibration import expected_rate, validation
from speller.calibration.blinks import blink_pattern
from speller.calibration.mixture import Mixture
from speller.calibration.profile import Profile
from speller.calibration.trials import TrainingSet
from speller.diagnosis import Diagnosis, diagnose
from speller.sensors import swings
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Setup

# These are conventions and choices, and were not tuned.
SIGNIFICANT = 0.01
USABLE_AUC, GOOD_AUC = 0.6, 0.75
USABLE_ACCURACY, GOOD_ACCURACY = 0.5, 0.85
MUCH_FASTER = 1.4  # times
NOTICEABLE = 2.5  # standard errors
# These three were fitted to the simulated wearers.
TYPICAL_FLASH_GAIN = 0.9  # nats; the lower third of the simulated wearers, for someone whose flashes were not measured
USABLE_GAIN = 0.4  # nats a second; typing gathers evidence over several trials, so one need not be enough
CODES_OVER_REGIONS = 0.75  # the gain of random codes, against that of the hybrid's flicker for the same person
SIGNALS = {"ssvep": "Flicker", "flash": "Flashes", "code": "Codes", "imagery": "Imagined movement"}
_BLINKS = "You blinked at the flashes that you counted."
BLINKS_IGNORED = f"{_BLINKS} The decoder ignores the blinks, but they hide a part of the response."
BLINKS_LEARNED = f"{_BLINKS} This decoder has learned the blinks, and will fail when you stop."
CAUSES = {
    "ssvep": "Some people show little response to steady flicker. Wet the rear sensors, dim the room and sit closer.",
    "flash": "Flashes need attention: count each flash of the cued key in your head, keep still and blink less.",
    "code": "Codes need exact timing and good rear sensors. Run vepkey doctor, wet the rear sensors and sit closer.",
    "imagery": "Imagining a movement takes most people several days of practice.",
}


@dataclass(frozen=True)
class DecoderResult:
    """One decoder's cross-validated figures. ``problem`` says why there are none."""

    decoder: str
    trials: int
    accuracy: float = 0.0  # the share of held-out trials that were right
    chance: float = 0.0
    auc: float | None = None  # of single flashes
    p_value: float = 1.0  # of doing so well by luck
    usable: bool = False
    good: bool = False
    problem: str = ""
    gain: float = 0.0  # nats a flash, or else a second


@dataclass(frozen=True)
class Verdict:
    """What a calibration is worth.

    Attributes
    ----------
    usable : bool
        Whether every decoder that the keyboard needs beats chance, and by enough to type.
    title, text : str
        For the user.
    letters_per_minute : float or None
        With corrections and word prediction counted. It is None for OpenViBE's demos.
    results : dict of str to DecoderResult
        By family.
    faster : str or None
        A paradigm that is expected to be much faster for this person.
    cause : str or None
        That of a :class:`speller.diagnosis.Diagnosis`, unless the calibration was good.
    mixture : Mixture or None
        Where flicker and flashes share a trial, what each tells.
    """

    usable: bool
    title: str
    text: str
    letters_per_minute: float | None
    results: dict[str, DecoderResult]
    faster: str | None = None
    cause: str | None = None
    mixture: Mixture | None = None

    def as_dict(self) -> dict[str, Any]:
        """The fields, ready for JSON."""
        return asdict(self)


def give_verdict(profile: Profile) -> Verdict:
    """Cross-validate each of the profile's decoders, and put the outcome into words.

    Flashes are graded by the area under the ROC curve of single epochs, with a Mann-Whitney U test against chance.
    Other trials are graded by their accuracy, with a binomial test. Both tests are one-sided, at ``SIGNIFICANT``.
    """
    results, scores = _cross_validate(profile)
    setup = profile.setup
    needed = {family: result for family, result in results.items() if not setup or family in setup.paradigm.flow.needed}
    usable = bool(needed) and all(result.usable for result in needed.values())
    good = bool(needed) and all(result.good for result in needed.values())
    mixture = Mixture.of(setup, scores) if setup and setup.paradigm.flow.underlay else None
    speed = expected_rate.letters_per_minute(setup, scores) if setup and usable else None
    trials = [trial for training_set in profile.courses.values() for trial in training_set.trials]
    sizes = [np.median(swings(trial.eeg, profile.fs), axis=1) for trial in trials]
    fault = diagnose(profile.timing, sizes, profile.channels)
    faster = _faster_paradigm(setup, results, speed or 0.0) if setup and (good or not fault) else None

    lines = [_figures(family, result) for family, result in results.items()]
    if "flash" in profile.courses and blink_pattern(profile.courses["flash"]) is not None:
        lines.append(BLINKS_IGNORED if results["flash"].decoder == "default" else BLINKS_LEARNED)
    if mixture and mixture.weakening > NOTICEABLE * mixture.weakening_error:
        lines.append(f"Flicker weakens your response to flashes by about {round(mixture.weakening, 1):.0%}.")
    if usable and mixture and not mixture.flicker_helps:
        lines.append("The keyboard will rely on the flashes.")
    if setup and speed is not None:
        lines.append(_expectation(setup, speed))
    if not good:
        lines += _advice(profile, needed or results, fault, suggest_another=not (faster or fault))
    elif fault and fault.cause != "sensors":
        lines.append(fault.text)
    if profile.simulated:
        lines.append("All this is the simulated person's.")
    if faster:
        lines.append(f"The keyboard {faster} should be much faster for you{_condition(setup)}; try {faster}.")

    cause = None
    if not good:
        cause = fault.cause if fault else "person"
    return Verdict(usable, _title(usable, good), "\n".join(lines), speed, results, faster, cause, mixture)


def channel_result(training_set: TrainingSet, row: int) -> DecoderResult:
    """The default decoder's figures on one channel alone."""
    trials = [replace(trial, eeg=trial.eeg[row : row + 1]) for trial in training_set.trials]
    decoder_args = training_set.decoder_args | {"channels": [training_set.decoder_args["channels"][row]]}
    try:
        scored = validation.cross_validate(TrainingSet(training_set.family, decoder_args, trials), "default")
        return _result("default", scored)
    except ValueError as error:
        return DecoderResult("default", len(trials), problem=str(error))


def _cross_validate(profile: Profile) -> tuple[dict[str, DecoderResult], dict[str, list[validation.Scored]]]:
    results, scores = {}, {}
    for family, training_set in profile.courses.items():
        name = profile.decoders.get(family, "default")
        try:
            scores[family] = validation.cross_validate(training_set, name, step=0.25)
            results[family] = _result(name, scores[family])
        except ValueError as error:
            results[family] = DecoderResult(name, len(training_set.trials), problem=str(error))
    return results, scores


def _result(name: str, scored: list[validation.Scored]) -> DecoderResult:
    accuracy = validation.accuracy(scored)
    chance = float(np.mean([1 / trial.options for trial in scored]))
    gain = validation.gain(scored)
    if scored[0].ratios is None:
        auc = None
        right = round(accuracy * len(scored))
        p_value = float(stats.binom.sf(right - 1, len(scored), chance))
        usable = accuracy >= USABLE_ACCURACY or (name == "default" and gain >= USABLE_GAIN)
        good = accuracy >= GOOD_ACCURACY
    else:
        auc = validation.auc(scored)
        targets, others = validation.flash_ratios(scored)
        p_value = float(stats.mannwhitneyu(targets, others, alternative="greater").pvalue)
        usable, good = auc >= USABLE_AUC, auc >= GOOD_AUC
    if not p_value < SIGNIFICANT:  # which NaN is not either
        usable = good = False
    return DecoderResult(name, len(scored), accuracy, chance, auc, p_value, usable, good, gain=gain)


def _title(usable: bool, good: bool) -> str:
    if not usable:
        return "Calibration is not usable"
    return "Calibration worked" if good else "Calibration worked, but typing will be slow"


def _expectation(setup: Setup, speed: float) -> str:
    if expected_rate.characters_per_selection(setup.paradigm, setup.layout) > 1:
        return f"Expect about {speed:.2g} letters a minute, with word prediction."
    return f"Expect about {speed:.2g} letters a minute."


def _figures(family: str, result: DecoderResult) -> str:
    if result.problem:
        return f"{SIGNALS[family]}: could not be judged, because {result.problem}."
    if result.auc is None:
        found = f"{result.accuracy:.0%} of {result.trials} unseen trials were right; guessing gets {result.chance:.0%}"
    else:
        found = f"an unseen target flash outscored another {result.auc:.0%} of the time; guessing gets 50%"
    if result.p_value >= SIGNIFICANT:
        found += ". That could be luck"
    return f"{SIGNALS[family]}: {found}."


def _faster_paradigm(setup: Setup, results: dict[str, DecoderResult], speed: float) -> str | None:
    """Among the keyboards for text, judged by what this calibration measured and by a modest guess for the rest."""
    if not setup.paradigm.language_model:
        return None
    gains = {family: result.gain if result.p_value < SIGNIFICANT else 0.0 for family, result in results.items()}
    gains.setdefault("flash", TYPICAL_FLASH_GAIN)
    gains.setdefault("code", CODES_OVER_REGIONS * gains.get("ssvep", 0.0) if setup.paradigm.flow.underlay else 0.0)
    others = [find_paradigm(name) for name in ("rvep", "p300") if name != setup.paradigm.name]
    speeds = {
        each.name: expected_rate.from_gains(each, load_layout(each.layout), setup.refresh, gains) for each in others
    }
    best = max(speeds, key=speeds.__getitem__)
    return best if speeds[best] > MUCH_FASTER * max(speed, 1.0) else None


def _condition(setup: Setup | None) -> str:
    return ", if you can look at its keys" if setup and setup.paradigm.look == "one-place" else ""


def _advice(
    profile: Profile, results: dict[str, DecoderResult], fault: Diagnosis | None, suggest_another: bool
) -> list[str]:
    weak = [family for family, result in results.items() if not result.good]
    if not weak or any(results[family].problem for family in weak):
        return [f"{fault.text} Then calibrate again." if fault else "Calibrate again, and to the end."]
    lines = [fault.text if fault else " ".join(CAUSES[family] for family in weak)]
    if profile.setup:
        fallback = "rvep" if "flash" in weak and len(profile.courses) > 1 else profile.setup.paradigm.fallback
        lines.append(f"Then calibrate again, or try {fallback}." if suggest_another else "Then calibrate again.")
    return lines
