"""The speller, the keyboard and the simulated person in one loop, on a simulated clock or on the real one."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated import SimulatedPerson
from eeg_io.simulated.link import LossyLink
from eeg_io.simulated.person import MOTOR_CHANNELS
from eeg_io.simulated.wearer import Wearer
from keyboard_ui import loop
from keyboard_ui.keyboard import Keyboard, Phase
from speller import Profile, Settings, Speller
from speller.settings import make_setup
from stimulations.protocol.messages import Setup
from stimulations.protocol.plain import require_between
from vepkey.sessions.engine import Engine

BLOCK_SAMPLES = 8
SECONDS_PER_CHARACTER = 90  # then the simulated person gives up


def sample_text(setup: Setup) -> str:
    """Something that this layout can type; for pictures, the word in the names of the targets."""
    if setup.paradigm.ranks:
        return "target"
    texts = [key.text for key in setup.layout.keys if key.text]
    texts = texts or [key.text for key in setup.layout.all_keys if key.text]
    return (
        "hello world"
        if not texts or set("hello world") <= set(texts)
        else " ".join(texts[:-4:-1] if len(texts[0]) > 1 else texts[:1])
    )


class VirtualScreen(loop.NoScreen):
    """Each flip moves the clock on by one refresh, or by two for a dropped frame."""

    def __init__(self, refresh: float = 60.0, drop_frames: float = 0.0, seed: int | None = None) -> None:
        require_between("the refresh rate", refresh, 24, 500)
        require_between("the share of dropped frames", drop_frames, 0, 0.5)
        super().__init__(refresh)
        self._drop_frames, self._random = drop_frames, np.random.default_rng(seed)
        self._refreshes = 0

    @property
    def now(self) -> float:
        return self._refreshes / self.refresh.rate

    def show(self, keyboard: Keyboard) -> float:
        self._refreshes += 1 + (self._random.random() < self._drop_frames)
        return self.now


class Simulation:
    """It is also the keyboard's link: what the keyboard sends, the person sees and the speller receives."""

    problem = ""

    def __init__(
        self,
        settings: Settings,
        *,
        text: str | None = None,
        strength: float = 1.0,
        screen: VirtualScreen | None = None,
        profile: Profile | None = None,
        wearer: Wearer | None = None,
        drop_samples: float = 0.0,
    ) -> None:
        self.setup = make_setup(settings, profile)
        channels = EPOC_CHANNELS + MOTOR_CHANNELS if "imagery" in self.setup.paradigm.families else EPOC_CHANNELS
        self.person = SimulatedPerson(
            text=text, strength=strength, seed=settings.seed, channels=channels, wearer=wearer
        )
        self.person.require_keys(self.setup)
        self.link = LossyLink(self.person.fs, drop_samples, settings.seed)
        self.speller = Speller(self.person.fs, self.person.channels, settings, profile=profile)
        self.engine = Engine(self.speller)
        self.screen = screen or VirtualScreen()
        self.calibration_seconds = self._unblocked_at = 0.0
        self._clock: Callable[[], float] = lambda: self.screen.now
        self._inbox: list[int] = []

    def calibrate(self, watch: Callable[[Keyboard], bool] = lambda keyboard: True) -> None:
        """Run the whole calibration in simulated time, unless ``watch``, called on every frame, returns False."""
        self.speller.calibrate()
        keyboard, start = Keyboard(self.screen.refresh.rate), self.screen.now
        loop.run(keyboard, self.screen, self, lambda: self.speller.finished or not watch(keyboard))
        self.calibration_seconds = self.screen.now - start
        self._inbox.clear()  # the typing starts on another keyboard

    def type(self, keyboard: Keyboard, taps: Sequence[loop.Tap] = (), quit_after: float | None = None) -> float:
        """Type in simulated time until the person is done or gives up, or for ``quit_after`` seconds.

        Returns the seconds since the first calibration ended.
        """
        start, calibrated = self.screen.now, self.speller.profile is not None
        self.speller.type()
        if not calibrated:
            loop.run(keyboard, self.screen, self, lambda: keyboard.setup is not None and not keyboard.setup.calibrating)
            if self.speller.verdict:
                self.calibration_seconds, start = self.screen.now - start, self.screen.now
        limit = start + (quit_after or self._patience())
        loop.run(keyboard, self.screen, self, lambda: self._done(keyboard) or self.screen.now >= limit, taps)
        seconds = self.screen.now - start
        self._settle(keyboard)
        return seconds

    def type_on(
        self, screen: loop.Screen, keyboard: Keyboard, taps: Sequence[loop.Tap] = (), quit_after: float | None = None
    ) -> float:
        """Type in real time until the user quits, or for ``quit_after`` seconds. Returns the seconds of typing."""
        self.speller.type()
        start, origin = time.perf_counter(), self.screen.now
        self._clock = lambda: origin + time.perf_counter() - start
        limit = start + (quit_after or math.inf)
        loop.run(keyboard, screen, self, lambda: time.perf_counter() >= limit, taps)
        self._advance(self._clock() + 2 * BLOCK_SAMPLES / self.person.fs)
        return time.perf_counter() - start

    def receive(self) -> list[int]:
        codes, self._inbox = self._inbox, []
        return codes

    def send(self, markers: Sequence[int]) -> None:
        self.person.see(markers, now := self._clock())
        self._advance(now)

    def _advance(self, now: float) -> None:
        while self.person.samples + BLOCK_SAMPLES <= now * self.person.fs:
            self._inbox += self.engine.process(self.link(self.person.read(BLOCK_SAMPLES)))
            if self.engine.problem:  # a simulated clock cannot wait for somebody to make room
                raise OSError(self.engine.problem)
            if (fault := self.speller.blocked_by) is None or not (
                self.speller.setup and self.speller.setup.calibrating
            ):
                self._unblocked_at = now
            elif now - self._unblocked_at > SECONDS_PER_CHARACTER:  # a calibration has no other time limit
                raise ValueError(f"the simulated person cannot calibrate: {fault.finding.lower()}")

    def _done(self, keyboard: Keyboard) -> bool:
        typist = self.person.typist
        if self.setup.paradigm.ranks or self.setup.copy or typist is None:
            return self.speller.finished
        return keyboard.phase is Phase.WAITING and typist.done(keyboard.composer.draft, self.setup.layout)

    def _patience(self) -> float:
        characters = len(self.person.typist.goal) if self.person.typist else 0
        characters = sum(map(len, self.setup.copy.lines)) if self.setup.copy else characters
        return math.inf if self.setup.paradigm.ranks else SECONDS_PER_CHARACTER * (1 + characters)

    def _settle(self, keyboard: Keyboard) -> None:
        """Stop, and let the last markers reach the recording."""
        keyboard.stop()
        end = self.screen.now + 2 * BLOCK_SAMPLES / self.person.fs
        loop.run(keyboard, self.screen, self, lambda: self.screen.now > end)
