"""Whether the default decoders and the selection rule stop when they should, and select nothing when nobody looks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from benchmarks.datasets import CodePerson, code_people, data_folder, idle_people, p300_people, ssvep_people
from classifiers import CodeDecoder, P300Decoder, SSVEPDecoder
from classifiers.metrics import bits_per_minute
from classifiers.p300.noise_tracker import NoiseLevel, NoiseTracker
from speller.selection import Decision, SelectionRule

LOOK = 0.1  # seconds between decisions
PAUSE = 1.0  # seconds between keys
FLASHES = 180  # that a P300 selection may take
ROUND, ROUNDS = 7, 10  # in p300_idle, a selection is ten rounds in which each of seven keys flashes once
NOTHING = -1

Evidence = Iterable[tuple[np.ndarray, float]]  # a trial's log-likelihoods as they grow, each with its time


def looks(stream, trial: np.ndarray, fs: float) -> Evidence:
    """Give a stream a (channels, samples) trial, ``LOOK`` seconds at a time."""
    edges = np.arange(int(trial.shape[1] / fs / LOOK + 1e-6) + 1) * LOOK
    for start, stop in pairwise(edges):
        yield stream.update(trial[:, round(start * fs) : round(stop * fs)]), stop


def select(rule: SelectionRule, evidence: Evidence) -> tuple[Decision, float]:
    """The decision, and the seconds that it took."""
    seconds = 0.0
    for log_likelihood, seconds in evidence:
        if decision := rule.decide(log_likelihood, None, seconds):
            return decision, seconds
    return Decision(None, 0.0), seconds


def in_turn(rule: SelectionRule, trials: Iterable[Evidence], carry: bool = True) -> np.ndarray:
    """(trials, 2): the option or NOTHING, and the seconds. With ``carry`` each trial sets the next one's idle prior."""
    outcomes = []
    for evidence in trials:
        decision, seconds = select(rule, evidence)
        outcomes.append((NOTHING if decision.option is None else decision.option, seconds))
        rule = rule.after(decision) if carry else rule
    return np.reshape(outcomes, (-1, 2))


def code_typing(person: CodePerson) -> Iterator[list]:
    """The evidence of every trial, from a decoder that was fitted on the other folds."""
    for train, test in person.folds():
        decoder = CodeDecoder(person.codes, train.fs, person.frame_rate, person.delays).fit(train.X, train.y)
        yield from (list(looks(decoder.stream(), trial, test.fs)) for trial in test.crop(4.2).X)


def code_idle(person: CodePerson) -> list[list]:
    """Every trial, in time order, before a decoder that was made and trained without its code."""
    trials, evidence = person.trials, {}
    for key in range(len(person.codes)):
        codes, delays = np.delete(person.codes, key, 0), np.delete(person.delays, key)
        train = trials[trials.y != key]
        labels = np.where(train.y > key, train.y - 1, train.y)
        decoder = CodeDecoder(codes, trials.fs, person.frame_rate, delays).fit(train.X, labels)
        for row in np.flatnonzero(trials.y == key):
            evidence[row] = list(looks(decoder.stream(), trials.crop(4.2).X[row], trials.fs))
    return [evidence[row] for row in sorted(evidence)]


def code(people: list[tuple[CodePerson, list, list]]) -> None:
    """Print each rule's figures, from every person's evidence while typing and while idle."""
    rules = {
        "without idle": (SelectionRule(forced=True, idle_prior=0), False),
        "with idle, each trial afresh": (SelectionRule(), False),
        "with idle, as the keyboard runs": (SelectionRule(), True),
        "with idle, straight after a selection": (SelectionRule().after(Decision(0, 1.0)), False),
    }
    for name, (rule, carry) in rules.items():
        figures = []
        for person, typing, idle in people:
            options, seconds = in_turn(rule, typing, carry).T
            right = np.mean(options == person.trials.y)  # an abstention counts as a mistake
            rate = bits_per_minute(len(person.codes), right, seconds.mean() + PAUSE)
            false, waited = in_turn(rule, idle, carry).T
            count = np.sum(false != NOTHING)
            figures.append((100 * right, seconds.mean(), rate, count / len(idle), 60 * count / (waited + PAUSE).sum()))
        line = "{:.1f}% right in {:.2f} s, {:.1f} bit/min; {:.1%} of idle trials select, {:.3f} a minute"
        print(f"c-VEP {name}:", line.format(*np.mean(figures, axis=0)))


def ssvep(data: Path, name: str) -> None:
    """Print how the rule does on the set ``name``, and on its idle trials if it has any."""
    rule, outcomes, keys_only, idle = SelectionRule(max_seconds=4.0), [], [], []
    for person in ssvep_people(data, name):
        fs = person.train.fs
        decoder = SSVEPDecoder(person.frequencies, fs, person.channels).fit(person.train.X, person.train.y)
        typing, resting = ([list(looks(decoder.stream(), x, fs)) for x in X] for X in (person.test.X, person.idle_test))
        outcomes += list(np.column_stack([in_turn(rule, typing), person.test.y]))
        keys_only += list(np.column_stack([in_turn(replace(rule, idle_prior=0), typing), person.test.y]))
        idle += list(in_turn(rule, resting)[:, 0] != NOTHING)
    report(name, outcomes, "s")
    report(f"{name}, without idle", keys_only, "s")
    if idle:
        print(f"{name}: {sum(idle)} of {len(idle)} idle trials selected a region")


def p300(data: Path) -> None:
    """Each test letter is spelled 15 times, from starts 12 flashes apart, going round to its first flash again."""
    trials, targets = [], []
    for person in (person for name in ("p300_epoc", "p300_lab") for person in p300_people(data, name)):
        ratios = P300Decoder(person.train.fs).fit(person.train.X, person.train.y).decision_function(person.test.X)
        for (rows, groups, target), start in product(person.letters, range(0, FLASHES, 12)):
            evidence = np.pad(ratios[rows, None] * groups, ((0, 0), (0, 1)))
            trials.append(list(zip(np.roll(evidence, -start, 0).cumsum(axis=0), range(1, FLASHES + 1), strict=False)))
            targets.append(target)
    rule = SelectionRule(min_seconds=0, max_seconds=FLASHES)  # its clock counts flashes here
    report("p300", np.column_stack([in_turn(rule, trials), targets]), "flashes")
    report("p300, without idle", np.column_stack([in_turn(replace(rule, idle_prior=0), trials), targets]), "flashes")
    for person in p300_people(data, "p300_no_effect"):
        decoder = P300Decoder(person.train.fs).fit(person.train.X, person.train.y)
        most = np.abs(decoder.decision_function(person.test.X).cumsum()).max()
        print(f"p300_no_effect: separation {decoder.separation_:.2f}; all flashes together never pass {most:.1f} nats")


def p300_idle(data: Path) -> dict[str, np.ndarray]:
    """By condition, the outcomes of attended and ignored selections, as :func:`report` takes them."""
    rule = SelectionRule(min_seconds=0, max_seconds=ROUND * ROUNDS)  # its clock counts flashes here
    typing, outcomes = rule.after(Decision(0, 1.0)), defaultdict(list)
    conditions = {
        "as the keyboard runs": (rule, True, [0]),
        "straight after a selection": (typing, False, [0]),
        "straight after a selection, from each round": (typing, False, range(0, ROUND * ROUNDS, ROUND)),
    }
    for person in idle_people(data):
        decoder = P300Decoder(person.train.fs).fit(person.train.X, person.train.y)
        ratios = NoiseTracker(decoder, NoiseLevel()).decision_function(person.test.X)
        evidence = [np.pad(ratios[rows, None] * groups, ((0, 0), (0, 1))) for rows, groups, _ in person.letters]
        targets = [target for *_, target in person.letters]
        for name, (first, carry, starts) in conditions.items():
            for start in starts:
                trials = (
                    zip(np.roll(each, -start, 0).cumsum(axis=0), range(1, len(each) + 1), strict=True)
                    for each in evidence
                )
                outcomes[name] += list(np.column_stack([in_turn(first, trials, carry), targets]))
    return {name: np.array(rows) for name, rows in outcomes.items()}


def report(name: str, outcomes: list | np.ndarray, unit: str) -> None:
    """Print a summary of (trials, 3) outcomes: the option, the trial's length in ``unit``, and the label."""
    options, lengths, labels = np.transpose(outcomes)
    made, right = options != NOTHING, options == labels
    print(
        f"{name}: {right.sum()} of {made.sum()} selections right ({100 * right.sum() / max(1, made.sum()):.1f}%), "
        f"in {lengths[made].mean():.1f} {unit}; {100 * right.mean():.1f}% of {len(labels)} trials got the right one"
    )


def main() -> None:
    data = data_folder(__doc__)
    code([(person, list(code_typing(person)), code_idle(person)) for person in code_people(data)])
    ssvep(data, "ssvep_epoc")
    ssvep(data, "ssvep_lab")
    p300(data)
    for name, outcomes in p300_idle(data).items():
        ignored = outcomes[:, 2] == NOTHING
        report(f"p300_idle, {name}", outcomes[~ignored], "flashes")
        print(f"    {np.sum(outcomes[ignored, 0] != NOTHING)} of {ignored.sum()} ignored selections typed a key")


if __name__ == "__main__":
    main()
