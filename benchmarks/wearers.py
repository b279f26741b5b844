"""Simulated typing by wearers who are made from real EPOC recordings: right characters a minute over ten minutes.

python -m benchmarks.wearers FOLDER [PARADIGM ...] [--later]
"""

import argparse
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from eeg_io.simulated.wearer import Wearer, read_wearer
from keyboard_ui.composer import Composer
from keyboard_ui.keyboard import Keyboard
from speller import Settings
from stimulations.layouts import Key
from stimulations.layouts.editing import Change
from stimulations.layouts.typist import matching
from vepkey.sessions.simulation import Simulation

SECONDS = 600


class Day(NamedTuple):
    """How one sitting went."""

    rate: float  # right characters a minute: those up to the first mistake left standing
    selections: int
    right_selections: int
    backspaces: int


class CheckedComposer(Composer):
    """Notes for each selection whether it was the key that the person wanted."""

    def __init__(self, simulation: Simulation, tidy: bool) -> None:
        super().__init__(tidy=tidy)
        self.keyboard, self.right = Keyboard(60.0, self), []
        self._person, self.backspaces = simulation.person, 0

    def press(self, key: Key, suggestion: str, selection: int) -> Change:
        """Note whether the key was wanted, and type it."""
        wanted = self._person.wanted
        self.right.append(wanted is not None and self.keyboard.showing.layout.keys[wanted] is key)
        self.backspaces += key.action == "backspace"
        return super().press(key, suggestion, selection)


def type_text(simulation: Simulation, tidy: bool = False, longest: float = SECONDS) -> Day:
    """For ``longest`` seconds, or to the end of the text."""
    composer = CheckedComposer(simulation, tidy)
    seconds = simulation.type(composer.keyboard, quit_after=longest)
    right = matching(composer.text, simulation.person.typist.goal)
    return Day(60 * right / seconds, len(composer.right), sum(composer.right), composer.backspaces)


def changed(path: Path, options: argparse.Namespace) -> Wearer:
    """The wearer, at the pace and with the weakening that were asked for."""
    wearer = read_wearer(path)
    return replace(wearer, pace=wearer.pace and wearer.pace * options.pace, masking=options.weakening)


def two_days(wearer: Path, settings: Settings, text: str, options: argparse.Namespace) -> list[float]:
    """The verdict's rate, the seconds of calibration, and each day. The second has the calibration alone to go on."""
    with threadpool_limits(1):
        first = Simulation(settings, text=text, wearer=changed(wearer, options), strength=options.strength)
        first.calibrate()
        profile, expected = first.speller.profile, first.speller.verdict.letters_per_minute or 0.0
        days = [type_text(first, options.tidy), Day(0.0, 0, 0, 0)]
        if options.later:
            again = changed(wearer.with_stem(f"{wearer.stem}_later"), options)
            days[1] = type_text(
                Simulation(settings, text=text, wearer=again, strength=options.strength, profile=profile), options.tidy
            )
    return [expected, first.calibration_seconds, *days[0], *days[1]]


def wearers_in(folder: Path) -> list[Path]:
    """The files of the wearers' first days."""
    return [path for path in sorted(folder.glob("*.npz")) if not path.stem.endswith("_later")]


def text_beside(folder: Path) -> Path:
    """The lifelike wearers share the text of the others."""
    own = folder / "text.txt"
    return own if own.exists() else folder.parent / "wearers" / "text.txt"


def show(title: str, values: Sequence[float], remark: str = "") -> None:
    """Print one row: each wearer's value, their mean, and the least."""
    print(f"{title:30}", *(f"{value:6.1f}" for value in (*values, np.mean(values), min(values))), remark, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files and text.txt")
    parser.add_argument("paradigms", nargs="*", default=["hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp"])
    parser.add_argument(
        "--later", action="store_true", help="also type as NAME_later.npz, with the first day's profile"
    )
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--set", action="append", default=[], dest="changes")
    parser.add_argument("--no-language-model", action="store_false", dest="language_model")
    parser.add_argument("--layout", default="", help="in place of the paradigm's own")
    parser.add_argument("--tidy", action="store_true", help="capitals and spaces come by themselves")
    parser.add_argument("--text", type=Path, help="another file of text to type")
    parser.add_argument("--pace", type=float, default=1.0, help="multiplies each lifelike wearer's pace")
    parser.add_argument("--strength", type=float, default=1.0, help="multiplies their responses")
    parser.add_argument("--weakening", type=float, default=0.0, help="the share of a P300 that flicker takes away")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    wearers = wearers_in(options.folder)
    text = " ".join((options.text or text_beside(options.folder)).read_text("utf-8").split())
    print(f"{'Everything here is simulated.':30}", *(f"{path.stem:>6}" for path in wearers), "  Mean  Least")
    with ProcessPoolExecutor(options.jobs) as pool:
        for paradigm in options.paradigms:
            usual = Settings(
                paradigm=paradigm, layout=options.layout, changes=options.changes, language_model=options.language_model
            )
            settings = [replace(usual, seed=seed) for seed in options.seeds]
            runs = pool.map(
                partial(two_days, text=text, options=options), *zip(*product(wearers, settings), strict=True)
            )
            expected, calibration, *days = np.reshape(list(runs), (len(wearers), len(settings), -1)).mean(axis=1).T
            show(f"{paradigm} calibration, s", calibration)
            show(f"{paradigm} verdict", expected)
            sittings = {"first day": Day(*days[:4])}
            if options.later:
                sittings["later day"] = Day(*days[4:])
            for title, day in sittings.items():
                right, undone = np.sum([day.right_selections, day.backspaces], axis=1) / max(day.selections.sum(), 1e-9)
                show(
                    f"{paradigm} {title}",
                    day.rate,
                    f"{right:.1%} of the selections were right, {undone:.1%} backspaces",
                )


if __name__ == "__main__":
    main()
