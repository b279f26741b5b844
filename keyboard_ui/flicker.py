"""Steps through one trial's frames, and says in markers what really appeared."""

import numpy as np

from stimulations import codes
from stimulations.codes import Field
from stimulations.patterns.adaptive import AdaptiveFlashes, FlashScheduler
from stimulations.protocol.messages import Posterior, probabilities_of
from stimulations.protocol.showing import HEARTBEAT, Showing

MOST_AHEAD, DRIFT = 0.04, 0.002  # seconds by which frames may run early, and the error of a measured rate


class Flicker:
    """Draw ``levels``, flip, and call :meth:`flipped`, until ``over``."""

    def __init__(self, showing: Showing) -> None:
        self.frame = 0
        self.hurried = False  # frames come faster than the screen's rate, so every frequency is wrong
        self._showing = showing
        self._beat = showing.scene.frames(HEARTBEAT)
        self._start = 0.0
        self._announced = -1
        self._flashing: _Flashing | None = None
        if isinstance(showing.pattern, AdaptiveFlashes) and showing.pattern.adaptive:
            self._flashing = _Flashing(showing, showing.pattern)
        self._lit = self._plan_frame()

    @property
    def started(self) -> bool:
        return self._announced >= 0

    @property
    def over(self) -> bool:
        return self.frame >= self._showing.frames

    @property
    def levels(self) -> np.ndarray:
        """The brightness of each option and border cell in the frame to draw."""
        return self._showing.levels[:, self.frame] * self._showing.lit

    @property
    def coloured(self) -> np.ndarray:
        """Which of them show a coloured flash in that frame."""
        return self._showing.coloured[:, self.frame]

    def follow(self, posterior: Posterior) -> None:
        """Take the speller's latest belief."""
        if self._flashing and len(posterior.surprise) == len(self._showing.options):
            self._flashing.scheduler.follow(probabilities_of(posterior.surprise))

    def flipped(self, now: float, may_flash: bool = True) -> list[int]:
        """The markers for the frame that has just appeared. After a late frame, skip ahead to stay in phase.

        Unless ``may_flash``, an adaptive flash that is due on the next frame is put off.
        """
        markers = []
        if not self.started:
            self._start = now
            markers.append(codes.TRIAL_START)
        behind = round((now - self._start) * self._showing.setup.refresh) - self.frame
        late = max(0, behind)
        self.hurried = -behind > MOST_AHEAD * self._showing.setup.refresh + DRIFT * self.frame
        flash = self._showing.flash(self.frame, self._announced)
        if late:
            markers.append(Field.DROPPED.code(min(late, self._showing.frames * 10)))
        markers += [Field.LIT.code(option) for option in self._lit]
        if markers or flash is not None or self.frame >= self._announced + self._beat:
            markers.append(Field.FRAME.code(self.frame))
            self._announced = self.frame
        if flash is not None:
            if (cue := self._showing.cue) is not None:
                markers.append(codes.TARGET if flash[cue] else codes.NON_TARGET)
            markers.append(codes.VISUAL_STIMULATION_START)
            if self._flashing:
                self._flashing.scheduler.shown(flash, self.frame + late)
        self.frame += 1 + late
        self._lit = self._plan_frame() if may_flash else []
        return markers

    def _plan_frame(self) -> list[int]:
        options = self._flashing.choose(self.frame) if self._flashing else []
        if options:
            self._showing.add_flash(self.frame, options)
        return options


class _Flashing:
    """The adaptive part of a trial: when a flash is due, and of which options."""

    def __init__(self, showing: Showing, pattern: AdaptiveFlashes) -> None:
        layout = showing.layout
        places = None if showing.setup.paradigm.in_one_place else [layout.places[keys[0]] for keys in showing.options]
        self.scheduler = FlashScheduler(pattern, showing.scene, places)
        self._showing, self._period = showing, pattern.period(showing.setup.refresh)
        self._last_onset = showing.frames - showing.scene.frames(pattern.flash)
        self._next_onset = 0

    def choose(self, frame: int) -> list[int]:
        """The options whose flash begins on this frame, if any."""
        if not self._next_onset <= frame <= self._last_onset:
            return []
        self._next_onset = frame + self._period
        return [option for option in self.scheduler.choose(frame) if self._showing.lit[option]]
