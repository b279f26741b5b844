"""When the alarm sounds: for a wearer who is cut off, and for a call from a rest."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the commands' --help reads this file, and must not wait for numpy
    from keyboard_ui.composer import Composer
    from stimulations.protocol.messages import Outcome, Trial

USUAL_WAIT, SHORTEST_WAIT, LONGEST_WAIT = 120.0, 5.0, 3600.0  # seconds
CONFIRMING_SECONDS = 120.0  # in which a call from a rest must be selected again; noise seldom selects it twice


def require_wait(seconds: float) -> None:
    """Raise a ValueError unless the alarm can wait so long."""
    if seconds and not SHORTEST_WAIT <= seconds <= LONGEST_WAIT:
        allowed = f"from {SHORTEST_WAIT:g} to {LONGEST_WAIT:g} seconds, or 0 for no alarm"
        raise ValueError(f"the wait before the alarm must be {allowed}; got {seconds:g}")


class AlarmTimer:
    """Counts the seconds of being cut off. With a ``wait`` of 0 only :meth:`set_off` makes it due."""

    def __init__(self, wait: float = USUAL_WAIT) -> None:
        require_wait(wait)
        self.wait = wait
        self._counted, self._rate = 0.0, 0.0
        self._now: float | None = None
        self._set_off = False

    def advance(self, now: float, rate: float = 1.0) -> None:
        """Count the time since the last call, multiplied by ``rate``."""
        if self._now is not None:
            self._counted += rate * min(max(now - self._now, 0.0), 1.0)  # the computer may have slept
        self._now, self._rate = now, rate

    def restart(self) -> None:
        """The wearer can select again, or a helper is here."""
        self._counted, self._set_off = 0.0, False

    def set_off(self) -> None:
        """Be due from now on."""
        self._set_off = True

    @property
    def counting(self) -> bool:
        """Whether the wearer was cut off at the last call of :meth:`advance`."""
        return self._rate > 0

    @property
    def seconds_left(self) -> float:
        """Until it is due; infinite while it is not counting."""
        return max(self.wait - self._counted, 0.0) / self._rate if self.wait and self._rate else math.inf

    @property
    def due(self) -> bool:
        """Whether the alarm should sound."""
        return self._set_off or self.seconds_left == 0


class Calling:
    """The wearer counts as cut off until a trial that could have selected a key runs to its end.

    That needs no word from the speller, so it holds for every fault, and also when the speller is gone.
    """

    def __init__(self, composer: "Composer") -> None:
        self.timer = AlarmTimer()
        self.may_be_hidden = False  # another window has forced a rest, and the wearer has selected nothing since
        self.trials_work = True  # unless the last one broke off, or could not have selected a key
        self._composer = composer
        self._by_timer = False  # the alarm sounds for that, and not for the wearer's own call
        self._now = self._confirm_until = -math.inf

    @property
    def confirming(self) -> bool:
        """Whether call has been selected once in this rest, and waits to be selected again."""
        return self._composer.resting and self._now < self._confirm_until

    def advance(self, now: float, trial_runs: bool, rate: float) -> None:
        """Run the timer at this rate. The alarm never begins amid a trial, which may yet show that all is well."""
        self._now = now
        can_select = trial_runs and self.trials_work and not self.may_be_hidden
        self.timer.advance(now, 0.0 if can_select else rate)
        if self.timer.due and not trial_runs and not self._composer.calling:
            self._by_timer = True
            self._composer.call(True)

    def trial_ended(self, trial: "Trial", outcome: "Outcome") -> None:
        """Take the speller's answer, before its key is carried out."""
        selected = outcome.option is not None
        self.may_be_hidden &= not selected
        self.trials_work = not outcome.problem and (selected or not trial.unreadable)
        if self.trials_work and not self.may_be_hidden:
            self.timer.restart()
            if self._by_timer:
                self.answer()

    def admits(self, action: str) -> bool:
        """Whether a selected key is carried out. The first call from a rest is not."""
        first_call = action == "call" and self._composer.resting and not self.confirming
        self._confirm_until = self._now + CONFIRMING_SECONDS if first_call else -math.inf
        return not first_call

    def answer(self) -> None:
        """End the alarm, and give the timer its whole wait. A helper does so with any key press or click."""
        self.timer.restart()
        self._by_timer = False
        if self._composer.calling:
            self._composer.call(False)
