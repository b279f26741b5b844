"""A profile from one real day on another: P300 on an EPOC X, and phase-locked flicker.

A recording cannot follow what a keyboard would have shown, so the selections are put together from its real trials.
Each file in turn is decoded, and then learned from, as typing that stands would be.

python -m benchmarks.real_days DATA
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.datasets import data_folder, high_pass
from classifiers import P300Decoder, SSVEPDecoder
from classifiers.p300.noise_tracker import NoiseLevel, NoiseTracker
from speller.decoding.sequential_test import Latency
from speller.selection import WHILE_TYPING, SelectionRule
from stimulations.layouts import load_layout
from stimulations.patterns import Scene
from stimulations.patterns.adaptive import AdaptiveFlashes, FlashScheduler

RULE, PAUSE = SelectionRule(max_seconds=60, idle_prior=WHILE_TYPING), 1.0
DRAWS = 30  # selections for each file of flashes
Selection = tuple[float, bool | None]  # its seconds, and whether it was right; None if nothing was selected


def cut(file: dict, seconds: float, lag: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The trials that are whole at every lag, and their labels."""
    fs = float(file["fs"])
    whole = (file["onset"] > 0.1 * fs) & (file["onset"] + (seconds + 0.15) * fs < file["eeg"].shape[1])
    windows = file["onset"][whole, None] + lag + np.arange(round(seconds * fs))
    return high_pass(file["eeg"], fs)[:, windows].swapaxes(0, 1), file["label"][whole]


def by_flashes(decoder: P300Decoder, X: np.ndarray, y: np.ndarray) -> Iterator[Selection]:
    """The keyboard's own scheduler, with no language model. Each flash draws a real target's or non-target's ratio."""
    ratios, random = NoiseTracker(decoder, NoiseLevel()).decision_function(X), np.random.default_rng(0)
    layout, pattern = load_layout("qwerty"), AdaptiveFlashes()
    keys, period = len(layout.keys), pattern.period(60)
    for draw in range(DRAWS):
        scheduler = FlashScheduler(pattern, Scene(layout, keys, 60, draw), list(layout.places))
        wanted = random.integers(keys)
        likelihood = np.zeros(keys + 1)
        waiting, decision, frame = [], None, 0
        while decision is None:
            lit = scheduler.choose(frame)
            waiting.append(lit)
            scheduler.shown(lit, frame)
            frame += period
            if len(waiting) * period > 0.75 * 60:  # the oldest flash's epoch is whole
                lit = waiting.pop(0)
                likelihood[lit] += random.choice(ratios[y == (wanted in lit)])
                scheduler.follow(RULE.posterior(likelihood)[:-1] / RULE.posterior(likelihood)[:-1].sum())
                decision = RULE.decide(likelihood, None, frame / 60)
        yield frame / 60 + PAUSE, None if decision.option is None else decision.option == wanted


def by_flicker(decoder: SSVEPDecoder, X: np.ndarray, y: np.ndarray) -> Iterator[Selection]:
    """A key's trials of 1.2 s follow one another, and carry their evidence on, until one selects."""
    likelihoods = decoder.log_likelihood(X)
    for key in np.unique(y):
        carried = 0.0
        for likelihood in likelihoods[y == key]:
            carried = carried + likelihood
            decision = RULE.decide(carried, None, 1.2)
            yield 1.2 + PAUSE, decision and decision.option == key
            carried = 0.0 if decision else carried


def evidence(decoder, X: np.ndarray, y: np.ndarray) -> float:
    """The log-likelihood of the labels, by which the latency is found."""
    if isinstance(decoder, P300Decoder):
        return float(decoder.decision_function(X[y == 1]).sum())
    likelihood = decoder.log_likelihood(X)
    return float((likelihood[np.arange(len(y)), y] - likelihood[:, -1]).sum())


def sitting(decoder, profile: list[dict], files: list[dict], seconds: float, select: Callable) -> list[Selection]:
    """The first file is decoded at the profile's latency, which understates what the keyboard does."""
    known, selections, lag = [cut(file, seconds) for file in profile], [], 0
    latency = Latency(float(files[0]["fs"]), known=False)
    for file in files:
        decoder.fit(*map(np.concatenate, zip(*known, strict=True)))
        selections += select(decoder, *cut(file, seconds, lag))
        latency.update(np.array([evidence(decoder, *cut(file, seconds, each)) for each in latency.lags]), labelled=True)
        lag = latency.best
        known.append(cut(file, seconds, lag))
    return selections


def report(title: str, same_day: list[Selection], other_day: list[Selection]) -> None:
    """Print the net keys a minute with each profile, and their ratio."""
    rates = []
    for name, selections in (("the same day's profile", same_day), ("the other day's", other_day)):
        made = [right for _, right in selections if right is not None]
        rates.append(60 * (2 * sum(made) - len(made)) / sum(seconds for seconds, _ in selections))
        print(f"{title}, {name}: {rates[-1]:.1f} keys a minute net, {np.mean(made):.1%} of {len(made)} right")
    print(f"{title}: keeps {rates[1] / rates[0]:.0%}", flush=True)


def main() -> None:
    data = data_folder(__doc__)

    def files(folder: Path, day: str) -> list[dict]:
        return [dict(np.load(path)) for path in sorted(folder.glob(f"{day}_*.npz"))]

    first, later = files(data / "p300_epoc", "d13"), files(data / "p300_epoc", "d17")
    half = (len(later) + 1) // 2
    decoder = P300Decoder(float(later[0]["fs"]))
    report("P300", *(sitting(decoder, profile, later[half:], 0.75, by_flashes) for profile in (later[:half], first)))

    first, later = files(data / "ssvep_locked", "0309white"), files(data / "ssvep_locked", "0311white")
    decoder = SSVEPDecoder(later[0]["freqs"], float(later[0]["fs"]), phases=later[0]["phases"])
    # That day has two runs. Each is decoded with the other as the same day's profile.
    same_day = [each for own, run in (later, later[::-1]) for each in sitting(decoder, [own], [run], 1.2, by_flicker)]
    report("Locked flicker", same_day, sitting(decoder, first, later, 1.2, by_flicker))


if __name__ == "__main__":
    main()
