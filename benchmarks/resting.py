"""A rest: what is selected while nobody looks, and how long it takes to resume or to call. The sessions are simulated.

python -m benchmarks.resting FOLDER [PARADIGM ...] [--away FOLDER]

The rest is on each wearer's later day, since the first day's noise is in the profile.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.wearers import wearers_in
from eeg_io.simulated.wearer import read_wearer
from keyboard_ui import loop
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Profile, Settings
from stimulations.layouts.resting import at_rest
from vepkey.preferences import usual_layout
from vepkey.sessions.simulation import Simulation

AWAY_SECONDS, PATIENCE, TRIES = 600, 300, 3


def resting(wearer: Path, paradigm: str, profile: Profile | None) -> tuple[Simulation, Keyboard]:
    settings = Settings(paradigm=paradigm, layout=usual_layout(paradigm), seed=int(bool(profile)), language_model=False)
    simulation, keyboard = Simulation(settings, wearer=read_wearer(wearer), profile=profile), Keyboard(60.0)
    keyboard.composer.resting = True
    return simulation, keyboard


def while_away(simulation: Simulation, keyboard: Keyboard) -> Counter[str]:
    """The selections by their name, and the alarms. A rest that ends by mistake is begun again at once."""
    counts = Counter[str]()

    def watch(incoming: list[int], markers: list[int]) -> None:
        counts["alarm"] += keyboard.composer.calling
        keyboard.composer.call(False)
        keyboard.composer.resting = True

    simulation.type(keyboard, [watch], quit_after=AWAY_SECONDS)
    return counts + Counter(selection.name for selection in simulation.engine.selections)


def seconds_to(action: str, simulation: Simulation, keyboard: Keyboard) -> float:
    """From the first look at that key, some seconds into a trial, until the rest ends or the alarm sounds."""
    composer, screen = keyboard.composer, simulation.screen
    keyboard.point(None)
    composer.resting, composer.calling, start = True, False, screen.now + 10
    loop.run(
        keyboard,
        screen,
        simulation,
        lambda: screen.now > start and keyboard.phase is Phase.FLICKER and not keyboard.showing.lesson,
    )
    keyboard.point(at_rest(simulation.setup.layout).find(action)[0])
    start = screen.now
    loop.run(
        keyboard, screen, simulation, lambda: composer.calling or not composer.resting or screen.now > start + PATIENCE
    )
    done = composer.calling if action == "call" else not composer.resting
    return screen.now - start if done else np.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the wearers' .npz files")
    parser.add_argument("paradigms", nargs="*", default=["hybrid", "p300", "rvep", "cvep", "ssvep", "rsvp", "switch"])
    parser.add_argument("--away", type=Path, help="holds their later days as they are while away, such as drowsy")
    options = parser.parse_args()
    print(f"Simulated. Each wearer looks away for {AWAY_SECONDS} s. Seconds are each wearer's median of {TRIES}.")
    for paradigm in options.paradigms:
        counts, times = Counter[str](), {"pause": [], "call": []}
        for wearer in wearers_in(options.folder):
            simulation = resting(wearer, paradigm, None)[0]
            simulation.calibrate()
            profile = simulation.speller.profile
            if not profile.usable:
                continue
            later = wearer.with_stem(f"{wearer.stem}_later")
            counts += while_away(*resting((options.away or options.folder) / later.name, paradigm, profile))
            simulation, keyboard = resting(later, paradigm, profile)
            simulation.speller.type()
            for action, medians in times.items():
                medians.append(np.median([seconds_to(action, simulation, keyboard) for _ in range(TRIES)]))
        away = f"{counts['pause']} resumes, {counts['call']} calls and {counts['alarm']} alarms"
        resume, alarm = (" ".join(f"{each:.0f}" for each in medians) for medians in times.values())
        print(f"{paradigm}: {away} while away; seconds to resume {resume}; to the alarm {alarm}", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
