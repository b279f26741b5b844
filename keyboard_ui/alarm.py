"""When to call somebody for a wearer who cannot select anything."""

import math

USUAL_WAIT, SHORTEST_WAIT, LONGEST_WAIT = 120.0, 5.0, 3600.0  # seconds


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
