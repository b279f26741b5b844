"""Whether a neural model's prior makes the keyboard select by itself. The sessions are simulated.

python -m benchmarks.idle_priors FOLDER [PARADIGM ...] [--neural MODEL ...]

Whole sessions hold too few idle selections to compare. So each trial of the wearers' real resting EEG is judged again
under the prior of every place in a text, as if it came straight after a selection, when the rule is least wary. That
holds only for paradigms whose pattern does not follow the prior.
"""

import argparse
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.idle import calibrate, nobody_looks
from benchmarks.wearers import wearers_in
from speller import Profile, Settings
from speller.planning.predictor import Predictor
from speller.selection import WHILE_TYPING, Decision, SelectionRule
from speller.settings import make_setup
from stimulations.layouts.editing import Draft
from stimulations.protocol.messages import Offer, Setup

Looks = list[np.ndarray]  # the (keys + 1,) log-likelihoods at each look of one trial


def idle_trials(wearer: Path, profile: Profile, paradigm: str) -> list[Looks]:
    """Each runs to its end, since nothing is selected."""
    trials: list[Looks] = [[]]

    def note(rule: SelectionRule, log_likelihood: np.ndarray, prior: np.ndarray, seconds: float) -> Decision | None:
        if seconds >= rule.min_seconds:
            trials[-1].append(log_likelihood.copy())
        if seconds + 1e-9 < rule.max_seconds:
            return None
        trials.append([])
        return Decision(None, 0.0, idle=True)

    with patch.object(SelectionRule, "decide", note):
        nobody_looks(wearer, profile, paradigm, rest=False)
    return trials[:-1]


def priors_along(text: str, setup: Setup, predictor: Predictor) -> list[np.ndarray]:
    return [predictor.informed(setup, Offer(), Draft(text[:at], at)).prior for at in range(len(text))]


def share_selecting(looks: Looks, priors: list[np.ndarray], rule: SelectionRule) -> float:
    """Under how many of the priors this trial ends in a selection."""
    least = np.log(rule.over_idle / (1 - rule.threshold))  # below this, no prior can bring one about
    risky = [look for look in looks if look[:-1].max() - look[-1] >= least]
    return float(np.mean([any(rule.decide(look, prior, rule.min_seconds) for look in risky) for prior in priors]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files and text.txt")
    parser.add_argument("paradigms", nargs="*", default=["cvep", "ssvep"])
    parser.add_argument("--neural", nargs="+", default=["default"], metavar="MODEL")
    options = parser.parse_args()
    wearers, text = wearers_in(options.folder), (options.folder / "text.txt").read_text("utf-8").strip()
    predictors = {name: Predictor(Settings(neural=name, wait_for_neural=True), True) for name in ["", *options.neural]}
    print("Simulated. Selections in 1,000 idle trials, and the difference from the counts with its standard error.")
    for paradigm in options.paradigms:
        setup = make_setup(Settings(paradigm=paradigm))
        rule = SelectionRule(setup.paradigm.threshold, idle_prior=WHILE_TYPING)
        trials = [trial for wearer in wearers for trial in idle_trials(wearer, calibrate(wearer, paradigm), paradigm)]
        shares = {}
        for name, predictor in predictors.items():
            priors = priors_along(text, setup, predictor)
            shares[name] = 1000 * np.array([share_selecting(trial, priors, rule) for trial in trials])
            more = shares[name] - shares[""]
            print(
                f"{paradigm:6} {len(trials)} trials  {name or 'counts alone':12} {shares[name].mean():6.2f}",
                f"{more.mean():+6.2f} ({more.std() / np.sqrt(len(trials)):.2f})",
                flush=True,
            )


if __name__ == "__main__":
    main()
