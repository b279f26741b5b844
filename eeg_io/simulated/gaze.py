"""Where the simulated person's eyes are on their way to the key that they want. All the times are assumptions."""

import numpy as np

AFTER_SELECTION, AFTER_CHANGE = 0.75, 0.3  # seconds until the gaze has arrived
# The route of a wearer who reads, in seconds at a pace of 1.
ON_SELECTED, ON_TEXT, PER_SUGGESTION, TO_SUGGESTION, TO_KEY = 0.3, 0.5, 0.25, 0.25, 0.45
VARIATION = 0.25  # the standard deviation of the logarithm of each route's duration
OVERLOOKING = 0.15  # the share of selections after which the suggestions are read in vain


class JumpingGaze:
    """Jumps to the wanted key, and sees nothing on the way.

    Attributes
    ----------
    arrives : float
        When it is on the wanted key, in seconds from the first sample.
    overlooks : bool
        Whether the person will miss a wanted suggestion this time.
    """

    def __init__(self) -> None:
        self.arrives, self.overlooks = 0.0, False

    def changed(self, time: float) -> None:
        """There is a new trial, or the mouse has moved."""
        self.arrives = max(self.arrives, time + AFTER_CHANGE)

    def selected(self, time: float, key: int | None) -> None:
        """An option was selected. ``key`` is None for a region and for the way back."""
        self.arrives = max(self.arrives, time + AFTER_SELECTION)

    def offered(self, time: float, text: str, suggestions: list[int], wanted: int | None) -> None:
        """A trial shows words on the keys ``suggestions``, after ``text``."""

    def passing(self, time: float) -> int | None:
        """The key that is looked at before the gaze arrives, if any."""
        return None


class ReadingGaze(JumpingGaze):
    """Lingers on the selected key, checks a finished word, reads the suggestions in order, and then finds its key.

    Parameters
    ----------
    pace : float
        Multiplies every time of that route.
    random : numpy.random.Generator
        Varies the route from one selection to the next.
    """

    def __init__(self, pace: float, random: np.random.Generator) -> None:
        super().__init__()
        self._pace, self._random = pace, random
        self._selected: tuple[float, int] | None = None  # the time and the key, until the next trial
        self._route: list[tuple[float, int | None]] = []  # until when the gaze is on which key

    def selected(self, time: float, key: int | None) -> None:
        self._route = []
        if key is None:
            super().selected(time, key)
        else:
            self._selected, self.overlooks = (time, key), bool(self._random.random() < OVERLOOKING)

    def offered(self, time: float, text: str, suggestions: list[int], wanted: int | None) -> None:
        if self._selected is None:
            return
        (now, key), self._selected = self._selected, None
        scale = self._pace * self._random.lognormal(0, VARIATION)
        self._route = [(now := now + scale * ON_SELECTED, key)]
        now += scale * ON_TEXT * text.endswith(" ")
        self._route.append((now := max(now, time) if suggestions else now, None))
        for passed in suggestions[: suggestions.index(wanted)] if wanted in suggestions else suggestions:
            self._route.append((now := now + scale * PER_SUGGESTION, passed))
        self.arrives = max(self.arrives, now + scale * (TO_SUGGESTION if wanted in suggestions else TO_KEY))

    def passing(self, time: float) -> int | None:
        return next((key for until, key in self._route if time < until), None)
