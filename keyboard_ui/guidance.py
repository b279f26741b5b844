"""What the user is told between trials: the sensors, a lesson's instruction or a notice, and for how long."""

import math

from stimulations.protocol.figures import ResponseMaps, Traces
from stimulations.protocol.messages import Notice, SensorMap
from stimulations.protocol.showing import Showing

INSTRUCTION_SECONDS, LAST_SECONDS = 10.0, 3.0  # of the countdown to a lesson, and what Enter leaves of it
SENSOR_SECONDS = 3.0  # for which the signal must be usable before the keyboard goes on by itself
READING_RATE, LONGEST_NOTICE = 10, 90.0  # characters a second, which allows for figures; and seconds


class Guidance:
    """The keyboard asks for no trial while this ``holds``.

    Only for a reader does it explain each lesson first, and allow for the length of a notice.
    """

    def __init__(self) -> None:
        self.has_reader = False
        self.sensors: SensorMap | None = None  # shown before the first session
        self.traces: Traces | None = None  # beside those
        self.responses: ResponseMaps | None = None  # beside the verdict
        self.coming_lesson: Showing | None = None
        self.notice: Notice | None = None
        self._next_notice: Notice | None = None  # one that came while another was being read
        self._explained_lesson: int | None = None
        self._sensors_are_over = self._stays_at_sensors = self.needs_helper = False
        self._now, self._until = 0.0, -math.inf

    @property
    def holds(self) -> bool:
        return self.sensors is not None or self.needs_helper or self.seconds_left > 0

    @property
    def seconds_left(self) -> float:
        """Until what is shown makes way by itself; 0 if it does not."""
        return max(self._until - self._now, 0.0)

    def advance(self, now: float, may_go_on: bool) -> None:
        """Move the clock. The sensors make way once they have been usable, with ``may_go_on``, for a few seconds."""
        self._now = now
        if self._next_notice and not self._being_read:
            self.show_notice(self._next_notice)
        if self.sensors is None:
            return
        if not (self.sensors.usable and may_go_on) or self._stays_at_sensors:
            self._until = -math.inf
        elif self._until == -math.inf:
            self._until = now + SENSOR_SECONDS
        elif now >= self._until:
            self.leave_sensors()

    def show_sensors(self, sensors: SensorMap, stay: bool = False) -> None:
        """With ``stay`` they are shown until the user goes on, however good they are."""
        if not self._sensors_are_over:
            self.sensors = sensors
            self._stays_at_sensors |= stay

    def show_figure(self, figure: Traces | ResponseMaps) -> None:
        """Add it to the sensors or to the verdict. It holds nothing up."""
        if isinstance(figure, Traces):
            self.traces = figure.after(self.traces)
        else:
            self.responses = figure

    def leave_sensors(self) -> None:
        if self.sensors:
            self._until = -math.inf
        self.sensors, self._sensors_are_over = None, True

    def show_notice(self, notice: Notice) -> None:
        """Show this in place of any instruction, once an earlier notice has been read."""
        if self.has_reader and self._being_read and not notice.final:
            self._next_notice = notice
            return
        self.notice, self._next_notice, self.coming_lesson = notice, None, None
        self.needs_helper = self.has_reader and notice.needs_helper
        self.restart()

    @property
    def _being_read(self) -> bool:
        return self.notice is not None and (self.needs_helper or self.seconds_left > 0)

    def begin_session(self) -> None:
        """Its lessons are yet to be explained. A notice stays, unless it ended the last session."""
        self._explained_lesson = self.coming_lesson = None
        if self.notice and self.notice.final:
            self.notice = None

    def admits(self, showing: Showing) -> bool:
        """Whether this trial may begin. Before the first of a lesson comes its instruction."""
        if self._being_read:  # the trial was asked for before the notice came
            return False
        lesson = showing.trial.cue.lesson if showing.trial.cue else None
        if self.has_reader and showing.setup.calibrating and lesson != self._explained_lesson:
            self.coming_lesson, self._explained_lesson = showing, lesson
            self.restart()
            return False
        self.coming_lesson = self.notice = None
        return True

    def restart(self) -> None:
        """Give what is shown its whole time."""
        self._until = -math.inf
        if self.coming_lesson:
            self._until = self._now + INSTRUCTION_SECONDS
        elif self.notice and self.notice.seconds and not self.needs_helper:
            reading = len(self.notice.title + self.notice.text) / READING_RATE if self.has_reader else 0.0
            self._until = self._now + min(max(self.notice.seconds, reading), LONGEST_NOTICE)

    def skip(self) -> None:
        """The user has read it."""
        self.needs_helper = False
        self._until = min(self._until, self._now + LAST_SECONDS) if self.coming_lesson else -math.inf
