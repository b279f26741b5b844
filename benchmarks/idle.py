"""Keys selected a minute while nobody looks, on the wearers' real resting EEG. The sessions are simulated.

python -m benchmarks.idle FOLDER [PARADIGM ...] [--neural MODEL]
"""

import argparse
import gc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.wearers import text_beside, wearers_in
from eeg_io.simulated.wearer import read_wearer
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Profile, Settings
from stimulations.layouts.typist import Typist
from stimulations.paradigms import PARADIGMS
from vepkey.sessions.simulation import Simulation

SECONDS, BETWEEN_KEYS = 600, 15.0
CASES = ("rest on", "rest off", "pauses")
PROFILES = ("own", "another", "none")


def calibrate(wearer: Path, paradigm: str) -> Profile:
    with threadpool_limits(1):
        simulation = Simulation(Settings(paradigm=paradigm, seed=0), wearer=read_wearer(wearer))
        simulation.calibrate()
    return simulation.speller.profile


def settings_for(paradigm: str, neural: str, rest: bool = True) -> Settings:
    gc.collect()  # ends the process of the last simulation's neural model
    changes = [] if rest else ["rest_after=0"]
    return Settings(paradigm=paradigm, seed=1, changes=changes, neural=neural, wait_for_neural=True)


def nobody_looks(
    wearer: Path, profile: Profile | None, paradigm: str, rest: bool, neural: str = ""
) -> tuple[int, float]:
    """The selections, and the minutes."""
    settings = settings_for(paradigm, neural, rest)
    simulation = Simulation(settings, strength=0, wearer=read_wearer(wearer), profile=profile)
    with threadpool_limits(1):
        seconds = simulation.type(Keyboard(60.0), quit_after=SECONDS)
    return len(simulation.engine.selections), seconds / 60


def pauses_between_keys(
    wearer: Path, profile: Profile, paradigm: str, text: str, neural: str = ""
) -> tuple[int, float]:
    """The wearer types, and looks away after each key. Gives the selections made meanwhile, and the minutes."""
    simulation = Simulation(settings_for(paradigm, neural), wearer=read_wearer(wearer), profile=profile)
    keyboard, layout, selections = Keyboard(60.0), simulation.setup.layout, simulation.engine.selections
    typist = Typist(text if PARADIGMS[paradigm].language_model else "yes no no yes " * 50)
    away_until, seen, unasked = 0.0, 0, 0

    def look(incoming: list[int], markers: list[int]) -> None:
        nonlocal away_until, seen, unasked
        now = simulation.screen.now
        if len(selections) > seen:
            seen, unasked = len(selections), unasked + (now < away_until)
            away_until = away_until if now < away_until else now + BETWEEN_KEYS
        if now < away_until or keyboard.phase is Phase.WAITING:
            keyboard.point(None)
        elif keyboard.composer.resting:
            keyboard.point(layout.find("pause")[0])
        elif keyboard.phase is Phase.CUE or 0 <= now - away_until < 0.05:
            keyboard.point(typist.wanted(keyboard.composer.draft, layout, keyboard.showing.suggestion))

    with threadpool_limits(1):
        seconds = simulation.type(keyboard, [look], quit_after=SECONDS)
    return unasked, seconds / 60


def show(title: str, counts: list[tuple[int, float]]) -> None:
    selections, minutes = np.transpose(counts)
    each = " ".join(f"{count:2.0f}" for count in selections)
    print(f"{title:36} {each}   {selections.sum() / minutes.sum():.3f} a minute", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files and text.txt")
    parser.add_argument("paradigms", nargs="*", default=["hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp", "switch"])
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--profiles", nargs="+", choices=PROFILES, default=PROFILES)
    parser.add_argument("--neural", default="", metavar="MODEL", help="mix this model into the prior")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    wearers, text = wearers_in(options.folder), text_beside(options.folder).read_text("utf-8").strip()
    print(f"Simulated. Selections in {SECONDS} s by", *(path.stem for path in wearers))
    with ProcessPoolExecutor(options.jobs) as pool:
        for paradigm in options.paradigms:
            own = list(pool.map(partial(calibrate, paradigm=paradigm), wearers))
            profiles = {"own": own, "another": own[1:] + own[:1]}
            if len(stages := PARADIGMS[paradigm].stages) == 1 and stages[0].self_teaching:
                profiles["none"] = [None] * len(wearers)
            for case in options.cases:
                if case == "pauses":
                    run = partial(pauses_between_keys, paradigm=paradigm, text=text, neural=options.neural)
                    show(f"{paradigm}, {case}", list(pool.map(run, wearers, own)))
                    continue
                for whose in (each for each in options.profiles if each in profiles):
                    run = partial(nobody_looks, paradigm=paradigm, rest=case == "rest on", neural=options.neural)
                    show(f"{paradigm}, {case}, profile {whose}", list(pool.map(run, wearers, profiles[whose])))


if __name__ == "__main__":
    main()
