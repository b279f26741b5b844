"""Typing with no calibration and no labels: each person's trials in order, learning from the selections alone."""

import numpy as np

from benchmarks.datasets import Trials, code_people, data_folder, ssvep_people
from benchmarks.stopping import NOTHING, looks, report, select
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding.learner import Learner
from speller.jobs import Jobs
from speller.selection import SelectionRule
from stimulations.layouts.editing import Change


def from_nothing(family: str, **facts) -> Learner:
    """A learner with no calibration. ``facts`` are the arguments of the family's decoder."""
    return Learner(TrainingSet(family, facts, self_taught=True), "default", Jobs(None), unaided=True)


def type_unaided(learner: Learner, trials: Trials) -> np.ndarray:
    """Per trial: the option selected, the seconds taken, and the truth. No mistake is ever withdrawn."""
    rule, outcomes = SelectionRule(), []
    for number, (trial, label) in enumerate(zip(trials.X, trials.y, strict=True)):
        decision, seconds = select(learner.paced(rule), looks(learner.decoder.stream(), trial, trials.fs))
        option = NOTHING if decision.option is None else decision.option
        rule = rule.after(decision)
        if option != NOTHING:
            learner.follow(number, Change("a key"), [LabelledTrial(trial[:, : round(seconds * trials.fs)], option)])
        outcomes.append((option, seconds, label))
    return np.array(outcomes)


def main() -> None:
    data = data_folder(__doc__)
    for person in code_people(data):
        facts = {"codes": person.codes, "frame_rate": person.frame_rate, "delays": person.delays}
        options, seconds, labels = type_unaided(from_nothing("code", fs=person.trials.fs, **facts), person.trials).T
        print(
            f"c-VEP {person.name}: {100 * np.mean(options == labels):.0f}% right; "
            f"{seconds[:5].mean():.1f} s a key over the first 5, {seconds[-50:].mean():.2f} s over the last 50"
        )
    for name in ("ssvep_epoc", "ssvep_lab"):
        outcomes = []
        for person in ssvep_people(data, name):
            train, test = person.train, person.test
            every = Trials(np.concatenate([train.X, test.X]), np.concatenate([train.y, test.y]), train.fs)
            learner = from_nothing("ssvep", frequencies=person.frequencies, fs=train.fs, channels=person.channels)
            outcomes += list(type_unaided(learner, every))
        report(name, outcomes, "s")


if __name__ == "__main__":
    main()
