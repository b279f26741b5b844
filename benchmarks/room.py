"""Simulated typing in an ordinary room: lost samples, hum, drowsiness, blinks, talking, moving and dead sensors.

python -m benchmarks.room FOLDER SCRIPT [PARADIGM ...] [--idle]

SCRIPT defines ``altered(arrays, condition, seed)``, which puts the arrays of a person file in a condition. Each wearer
calibrates in a clean room, and meets every condition with that profile.
"""

import argparse
import runpy
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.idle import calibrate
from benchmarks.wearers import show, text_beside, type_text, wearers_in
from eeg_io.simulated.wearer import Wearer, read_wearer
from keyboard_ui.keyboard import Keyboard
from speller import Profile, Settings
from vepkey.sessions.simulation import Simulation

CONDITIONS = ("clean", "lossy", "hum50", "hum60", "absent", "dead", "alpha", "blinks", "talking", "moving")
LOST = 0.01  # of the samples, in the condition "lossy"
IDLE_SECONDS = 500


def in_condition(path: Path, script: Path, condition: str, seed: int) -> Wearer:
    altered = runpy.run_path(str(script))["altered"]
    with tempfile.TemporaryDirectory() as folder, np.load(path) as arrays:
        np.savez(file := Path(folder) / path.name, **altered(dict(arrays), condition, seed))
        return read_wearer(file)


def sitting(path: Path, profile: Profile, seed: int, condition: str, options: argparse.Namespace) -> list[float]:
    """Right characters a minute, the selections, and the right ones. With ``--idle``, nobody looks."""
    wearer = in_condition(path, options.script, "clean" if condition == "lossy" else condition, seed)
    settings = Settings(paradigm=profile.paradigm, seed=seed, changes=["rest_after=0"] if options.idle else [])
    text = None if options.idle else " ".join(text_beside(options.folder).read_text("utf-8").split())
    with threadpool_limits(1):
        lost, strength = LOST * (condition == "lossy"), 0.0 if options.idle else 1.0
        simulation = Simulation(
            settings, text=text, strength=strength, profile=profile, wearer=wearer, drop_samples=lost
        )
        if not options.idle:
            return list(type_text(simulation, longest=options.seconds)[:3])
        simulation.type(Keyboard(60.0), quit_after=IDLE_SECONDS)
        return [len(simulation.engine.selections)] * 2 + [0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files and text.txt")
    parser.add_argument("script", type=Path)
    parser.add_argument("paradigms", nargs="*", default=["hybrid", "rvep", "p300", "ssvep"])
    parser.add_argument("--conditions", nargs="+", default=CONDITIONS)
    parser.add_argument("--idle", action="store_true", help=f"count selections in {IDLE_SECONDS} s with rest off")
    parser.add_argument("--seconds", type=float, default=300, help="of typing")
    parser.add_argument("--seed", type=int, default=1, help="the first wearer's; each has the next")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    wearers = wearers_in(options.folder)
    seeds = range(options.seed, options.seed + len(wearers))
    print(f"{'Everything here is simulated.':30}", *(f"{path.stem:>6}" for path in wearers), "  Mean  Least")
    with ProcessPoolExecutor(options.jobs) as pool:
        for paradigm in options.paradigms:
            profiles = list(pool.map(partial(calibrate, paradigm=paradigm), wearers))
            for condition in options.conditions:
                runs = pool.map(partial(sitting, condition=condition, options=options), wearers, profiles, seeds)
                values, selections, right = np.transpose(list(runs))
                remark = f"{selections.sum():.0f} selections, of which {right.sum():.0f} were right"
                show(f"{paradigm} {condition}", values, remark)


if __name__ == "__main__":
    main()
