"""What a mistake costs this person, which says how sure a selection must be."""

import numpy as np

from stimulations.layouts import Key
from stimulations.protocol.showing import Showing

# These are choices, tried on the simulated wearers.
MEMORY = 10  # selections over which the times are averaged
LONGEST = 30.0  # seconds; a selection that took longer included a break
NATS = 3.5  # of evidence that a selection needs, roughly
MENDING = 2.0  # selections that an ordinary mistake costs: a backspace, and the key again
FEWEST_ERRORS, MOST_ERRORS = 0.02, 0.12
FINAL, RESTING = 10.0, 3.0  # times an ordinary mistake: for a key that cannot be taken back, and for the pause key


class Costs:
    """Keeps the time that a selection takes.

    Evidence that grows by ``rate`` nats a second takes ``1 / rate`` seconds to make a mistake e times less likely. That
    is worth waiting for while it saves more time than it takes, so the best chance of a mistake is ::

        error = 1 / (rate * seconds to mend one)

    Attributes
    ----------
    seconds : float
        From one selection to the next.
    """

    def __init__(self) -> None:
        self.seconds, self._looking, self._count = 6.0, 2.1, 2  # these give a threshold of 0.95

    def add(self, seconds: float, looking: float) -> None:
        """A selection took ``seconds``, of which the gaze spent ``looking`` on its key."""
        if seconds < LONGEST:
            self._count = min(self._count + 1, MEMORY)
            self.seconds += (seconds - self.seconds) / self._count
            self._looking += (looking - self._looking) / self._count

    @property
    def threshold(self) -> float:
        """The probability at which an ordinary key is selected."""
        return 1 - float(np.clip(self._looking / NATS / (MENDING * self.seconds), FEWEST_ERRORS, MOST_ERRORS))


def of_options(showing: Showing) -> tuple[float, ...]:
    """How many times as bad as an ordinary mistake it is to select each option wrongly."""
    keys = (showing.key_of(option) for option in range(len(showing.options)))
    return tuple(1.0 if key is None else _of_key(showing.layout.keys[key]) for key in keys)


def _of_key(key: Key) -> float:
    if key.speak or key.action in ("speak", "call") or "\n" in key.text:
        return FINAL
    return RESTING if key.action == "pause" else 1.0
