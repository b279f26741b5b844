"""What a session costs, as ratios within one run: replay, its scaling, memory over two hours, training and drawing.

python -m benchmarks.session_speed
"""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from threadpoolctl import threadpool_limits

from eeg_io import read_recording
from keyboard_ui import loop
from keyboard_ui.keyboard import Keyboard
from speller import Profile, Settings, Speller
from stimulations.paradigms import PARADIGMS
from stimulations.protocol.messages import Trial
from stimulations.protocol.showing import Showing
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation, sample_text

TEXT = "the quick brown fox jumps over the lazy dog "


def cpu_seconds(work: Callable[[], object], repeats: int = 2) -> float:
    """The least of a few runs, in processor time, which other programs disturb least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def typing(paradigm: str, profile: Profile | None) -> tuple[Simulation, Callable[[float], None]]:
    """A session that never runs out of text, and a function that runs it until a time."""
    settings, keyboard = Settings(paradigm=paradigm, seed=1), Keyboard(60)
    sample = sample_text(Simulation(settings).setup)
    text = sample if PARADIGMS[paradigm].ranks else " ".join([TEXT.strip() if "hello" in sample else sample] * 400)
    simulation = Simulation(settings, text=text, profile=profile)
    simulation.speller.type()

    def run(until: float) -> None:
        loop.run(keyboard, simulation.screen, simulation, lambda: simulation.screen.now > until or keyboard.finished)

    return simulation, run


def replay_speed(paradigm: str, folder: Path) -> None:
    """Reading the file and fitting the profile are included. The recording is all typing, the costly part."""
    calibration = Simulation(Settings(paradigm=paradigm, seed=1))
    calibration.calibrate()
    profile, costs = calibration.speller.profile, []
    for seconds in (60, 600):
        simulation, run = typing(paradigm, profile)
        with simulation.engine.record(path := folder / f"{paradigm}-{seconds}.ov"):
            run(seconds)
        costs.append(cpu_seconds(lambda path=path: replay_ours(read_recording(path), profile)))
    scaling = "" if PARADIGMS[paradigm].ranks else f"; 10 times the recording takes {costs[1] / costs[0]:.1f} times"
    print(f"{paradigm}: replays at {simulation.screen.now / costs[1]:.0f} times real time{scaling}", flush=True)


def memory(paradigm: str, folder: Path) -> None:
    """With no profile, so that all that the decoders learn counts too. Needs a process of its own, on Unix."""
    import resource

    simulation, run = typing(paradigm, None)
    peaks = []
    with simulation.engine.record(path := folder / f"{paradigm}-long.ov"), threadpool_limits(1):
        for minutes in (30, 120):
            run(60 * minutes)
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    print(f"{paradigm}: peak memory after 120 minutes is {peaks[1] / peaks[0]:.3f} times that after 30")
    path.unlink()


def stall(paradigm: str) -> None:
    """The longest that one block waits while a calibration is judged, with the boxes' worker thread and without."""

    def longest_wait(executor: ThreadPoolExecutor | None) -> float:
        simulation, waits = Simulation(settings := Settings(paradigm=paradigm, seed=0)), [0.0]
        speller = Speller(128, simulation.person.channels, settings, executor=executor)
        simulation.speller = simulation.engine.speller = speller
        last = time.perf_counter()

        def watch(keyboard: Keyboard) -> bool:
            nonlocal last
            waits.append(time.perf_counter() - last)
            if speller.busy:  # live, the next frame is not due yet
                time.sleep(1 / 60)
            last = time.perf_counter()
            return True

        simulation.calibrate(watch)
        return max(waits)

    with ThreadPoolExecutor(1) as worker:
        inline, threaded = longest_wait(None), longest_wait(worker)
    print(f"{paradigm}: training holds up a block for {1000 * threaded:.0f} ms, {threaded / inline:.3f} of its length")


def self_taught_replay(paradigm: str, folder: Path) -> None:
    """Ten minutes with no profile, in which the decoder is fitted again and again."""
    simulation, run = typing(paradigm, None)
    with simulation.engine.record(path := folder / f"{paradigm}-alone.ov"):
        run(600)
    cost = cpu_seconds(lambda: replay_ours(read_recording(path), None), repeats=2)
    print(f"{paradigm}: with no profile, replays at {600 / cost:.0f} times real time", flush=True)


def drawing(paradigm: str) -> None:
    """With SDL's dummy driver a flip is free, which is the hardest case for this ratio."""
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    import pygame

    from keyboard_ui.drawing.painter import Painter
    from keyboard_ui.flicker import Flicker
    from keyboard_ui.keyboard import Phase

    pygame.display.init()
    painter, keyboard = Painter(pygame.display.set_mode((1920, 1080))), Keyboard(60)
    keyboard.setup, keyboard.receiving, keyboard.phase = (
        Simulation(Settings(paradigm=paradigm)).setup,
        True,
        Phase.FLICKER,
    )
    keyboard.showing = showing = Showing(keyboard.setup, Trial(0, 1, underlay="keys"))

    def frames(draw: Callable[[int], object]) -> None:
        keyboard.flicker = Flicker(Showing(showing.setup, showing.trial))
        for frame in range(230):
            draw(frame)
            pygame.display.flip()

    def paint_and_plan(frame: int) -> None:
        painter.paint(keyboard)
        keyboard.flicker.flipped(frame / 60)

    bare = cpu_seconds(lambda: frames(lambda _: painter.surface.fill((13, 15, 20))))
    ours = cpu_seconds(lambda: frames(paint_and_plan))
    print(f"{paradigm}: a 1920x1080 frame costs {ours / bare:.2f} times a bare fill and flip", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        for name in ("hybrid", "rvep"):
            process = multiprocessing.get_context("spawn").Process(target=memory, args=(name, Path(scratch)))
            process.start()
            process.join()
        for name in ("hybrid", "rvep"):
            stall(name)
        for name in PARADIGMS:
            drawing(name)
        for name in PARADIGMS:
            replay_speed(name, Path(scratch))
        for name in ("rvep", "cvep"):
            self_taught_replay(name, Path(scratch))
