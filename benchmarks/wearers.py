"""Simulated typing by wearers who are made from real EPOC recordings: right characters a minute over ten minutes.

python -m benchmarks.wearers FOLDER [PARADIGM ...]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from eeg_io.simulated.wearer import read_wearer
from keyboard_ui.composer import Composer
from keyboard_ui.keyboard import Keyboard
from speller import Settings
from vepkey.sessions.simulation import Simulation

SECONDS = 600


class Run(NamedTuple):
    rate: float  # right characters a minute: those up to the first mistake left standing
    expected: float  # the verdict's letters a minute
    calibration: float  # seconds
    selections: int
    right_selections: int


def type_text(wearer: Path, settings: Settings, text: str) -> Run:
    """Calibrate, and then type for ten minutes or to the end of the text."""
    simulation = Simulation(settings, text=text, wearer=read_wearer(wearer))
    with threadpool_limits(1):
        simulation.calibrate()
        keyboard, wanted = Keyboard(60.0), []
        press = keyboard.composer.press

        def judged(key, suggestion=""):
            wanted.append(is_wanted(simulation, keyboard.composer, keyboard.showing, key, suggestion))
            press(key, suggestion)

        keyboard.composer.press = judged
        seconds = simulation.type(keyboard, quit_after=SECONDS)
    right = sum(takewhile(bool, map(str.__eq__, keyboard.composer.text, text)))
    expected = simulation.speller.verdict.letters_per_minute or 0.0
    return Run(60 * right / seconds, expected, simulation.calibration_seconds, len(wanted), sum(wanted))


def is_wanted(simulation: Simulation, composer: Composer, showing, key, suggestion: str) -> bool:
    """Whether this is the key that the person was looking at."""
    layout = simulation.setup.layout
    if composer.resting:
        return key.action == "pause"
    number = simulation.person.typist.wanted(composer.draft, layout, showing.suggestion)
    return number is not None and (layout.keys[number], showing.suggestion(number)) == (key, suggestion)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files and text.txt")
    parser.add_argument("paradigms", nargs="*", default=["hybrid", "p300", "rvep", "ssvep", "rsvp"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--set", action="append", default=[], dest="changes")
    parser.add_argument("--text", type=Path, help="another file of text to type")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    wearers = [path for path in sorted(options.folder.glob("*.npz")) if not path.stem.endswith("_later")]
    text = " ".join((options.text or options.folder / "text.txt").read_text("utf-8").split())
    print("Everything here is simulated.")
    print(f"{'':26}", *(f"{path.stem:>6}" for path in wearers), "  Mean  Least")
    with ProcessPoolExecutor(options.jobs) as pool:
        for paradigm in options.paradigms:
            settings = [Settings(paradigm=paradigm, seed=seed, changes=options.changes) for seed in options.seeds]
            runs = list(pool.map(partial(type_text, text=text), *zip(*product(wearers, settings), strict=True)))
            means = Run(*np.reshape(runs, (len(wearers), len(settings), -1)).mean(axis=1).T)
            rows = {
                "characters a minute": means.rate,
                "the verdict's": means.expected,
                "calibration, s": means.calibration,
            }
            for title, row in rows.items():
                print(f"{paradigm:6} {title:19}", *(f"{value:6.1f}" for value in (*row, row.mean(), row.min())))
            share = means.right_selections.sum() / max(means.selections.sum(), 1)
            print(
                f"{paradigm:6} {share:.1%} of {sum(run.selections for run in runs)} selections were right", flush=True
            )


if __name__ == "__main__":
    main()
