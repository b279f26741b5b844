"""The demo in a window: the warning, a calibration in fast-forward, and then typing in real time."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from keyboard_ui import loop
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.window import Window
from speller import Profile
from speller.calibration.verdict import Verdict
from stimulations.protocol.messages import Notice
from vepkey.sessions.figures import ResponseMapper
from vepkey.sessions.simulation import Simulation

REDRAW_EVERY, READING_SECONDS = 0.15, 3.0


def run_demo(
    simulation: Simulation,
    window: Window,
    keyboard: Keyboard,
    calibrate: bool,
    taps: list[loop.Tap],
    quit_after: float | None,
) -> float:
    """Returns the seconds of typing."""
    given = simulation.person.typist or simulation.setup.copy
    window.painter.caption = "Simulated person, " + ("typing the given text" if given else "looking where you point")
    if not _show_while(lambda: keyboard.phase is Phase.WARNING, window, keyboard):
        return 0.0
    if calibrate:
        simulation.calibrate(_Progress(window, keyboard))
        profile, verdict = simulation.speller.profile, simulation.speller.verdict
        if not (profile and verdict and _show_verdict(profile, verdict, window, keyboard)):
            return 0.0
    return simulation.type_on(window, keyboard, taps, quit_after)


def _show_verdict(profile: Profile, verdict: Verdict, window: Window, keyboard: Keyboard) -> bool:
    """False if the user has quit."""
    verdict = replace(verdict, title=f"{verdict.title} (simulated)")
    keyboard.guidance.has_reader = True
    keyboard.receive(Notice(verdict.title, verdict.text, seconds=READING_SECONDS).codes(), window.show(keyboard))
    with ThreadPoolExecutor(1) as executor:
        mapper = ResponseMapper(profile, verdict, executor)
        return _show_while(lambda: keyboard.guidance.holds, window, keyboard, mapper.poll)


def _show_while(
    condition: Callable[[], bool], window: Window, keyboard: Keyboard, incoming: Callable[[], list[int]] = list
) -> bool:
    """False if the user has quit."""
    while condition():
        if not window.obey(keyboard):
            return False
        keyboard.receive(incoming(), window.show(keyboard))
    return True


class _Progress:
    """Shows how far the calibration is. Its trials are not drawn: sped up, they would flicker far too fast."""

    def __init__(self, window: Window, keyboard: Keyboard) -> None:
        self._window, self._keyboard, self._drawn = window, keyboard, 0.0

    def __call__(self, unseen: Keyboard) -> bool:
        if time.perf_counter() - self._drawn < REDRAW_EVERY:
            return True
        progress = cue.progress if unseen.showing and (cue := unseen.showing.trial.cue) else 0.0
        text = "The simulated person is looking at cued keys, in fast-forward. A real person needs a few minutes."
        self._keyboard.guidance.show_notice(Notice(f"Calibrating: {progress:.0%}", text))
        self._drawn = self._window.show(self._keyboard)
        return self._window.obey(self._keyboard)
