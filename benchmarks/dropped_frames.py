"""Simulated accuracy of the code paradigms when 2% of frames come late.

python -m benchmarks.dropped_frames
"""

from dataclasses import replace

import numpy as np

from speller import Settings
from speller.calibration.training import fit
from speller.calibration.validation import accuracy, score
from stimulations.paradigms import PARADIGMS
from vepkey.sessions.simulation import Simulation, VirtualScreen

PEOPLE, STRENGTH, SECONDS = 16, 0.8, 1.0  # weak and short, so that there is accuracy to lose


def held_out_accuracy(paradigm: str, drop_frames: float, seed: int) -> float:
    """Train on the usual calibration, and test on four times as many cued trials. Both have the drops."""
    settings = Settings(paradigm=paradigm, seed=seed, calibration=5)
    simulation = Simulation(settings, strength=STRENGTH, screen=VirtualScreen(60, drop_frames, seed))
    simulation.calibrate(lambda keyboard: keyboard.notice is None)  # no verdict
    training_set, usual = simulation.speller.profile.courses["code"], PARADIGMS[paradigm].lessons[0].trials
    decoder = fit(replace(training_set, trials=training_set.trials[:usual]), "default")
    cut = [replace(each, eeg=each.eeg[:, : round(SECONDS * 128)]) for each in training_set.trials[usual:]]
    return accuracy([score(training_set, decoder, trial) for trial in cut])


if __name__ == "__main__":
    for name in ("rvep", "cvep", "hcvep"):
        none, some = (100 * np.array([held_out_accuracy(name, share, n) for n in range(PEOPLE)]) for share in (0, 0.02))
        change = f"{np.mean(some - none):+.1f} points, standard error {np.std(some - none, ddof=1) / PEOPLE**0.5:.1f}"
        print(f"{name} (simulated): {none.mean():.1f}% with no drops, {some.mean():.1f}% with 2%: {change}", flush=True)
