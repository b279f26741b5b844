"""The evoked potentials of the simulated person: a linear superposition of one response for each event."""

import math

import numpy as np

from eeg_io.simulated.wearer import Wearer

NOTICED_JITTER = 0.025  # seconds
RECOVERY_START, RECOVERY_SECONDS = 0.15, 0.5  # a P300 grows back to its full size over this time after the last one


class Responses:
    """Adds up the responses to changes of light, and to flashes of the wanted key.

    With ``dL`` a change of the attended option's brightness at ``t_i``, and ``t_j`` the onsets of its flashes::

        x(t) = strength * (sum_i a |dL_i| h(t - t_i) + sum_j b_j r_j noticed(t - t_j - e_j))
        r_j  = clip((t_j - t_(j-1) - 0.15 s) / 0.5 s, 0, 1),  or  1 - exp(-(t_j - t_(j-1)) / recovery)

    ``h`` is the wearer's response ``brighter`` or ``darker``, by the sign of ``dL``. The second form of
    ``r_j`` is for a wearer who has a ``recovery``. The log-normal sizes ``a`` and ``b_j``
    are drawn once a trial and once a flash, and the latencies ``e_j`` are normal. Responses to steady flicker
    are modelled as such a sum in [1]_, and those to codes in [2]_. That a P300 is smaller soon after another, which is
    ``r_j``, is from [3]_; the figures are vepkey's own.

    Each response begins well after its cause, so it can be added just in time.

    Parameters
    ----------
    wearer : Wearer
        The responses' shapes, and how much they vary.
    strength : float
        Scales all responses.
    random : numpy.random.Generator
        Draws the sizes and latencies.

    References
    ----------
    .. [1] Capilla, Pazo-Alvarez, Darriba, Campo and Gross (2011), "Steady-state visual evoked potentials can be
       explained by temporal superposition of transient event-related responses", PLOS ONE 6(1).
    .. [2] Thielen, van den Broek, Farquhar and Desain (2015), "Broad-band visually evoked potentials: re(con)volution
       in brain-computer interfacing", PLOS ONE 10(7).
    .. [3] Martens, Hill, Farquhar and Schölkopf (2009), Journal of Neural Engineering 6, 026003.
    """

    def __init__(self, wearer: Wearer, strength: float, random: np.random.Generator) -> None:
        self._wearer, self._strength, self._random = wearer, strength, random
        # These and the coming signal are (samples, channels), so that a stretch of time is contiguous.
        self._brighter = np.ascontiguousarray(wearer.brighter.T, float)
        self._darker = np.ascontiguousarray(wearer.darker.T, float)
        self._noticed = np.ascontiguousarray(wearer.noticed.T, float)
        self._light_size = 1.0
        self._last_flash = -math.inf
        self._ahead = np.zeros((0, len(wearer.channels)))
        self._read = 0

    def start_trial(self) -> float:
        """Draw this trial's size of the response to light. Returns the seconds by which the trial seems late."""
        self._light_size = self._random.lognormal(0, self._wearer.variation)
        return self._random.normal(0, self._wearer.jitter)

    def light(self, time: float, change: float) -> None:
        """At ``time`` seconds, the brightness of the attended option changed by ``change``, from -1 to 1."""
        response = self._brighter if change > 0 else self._darker
        self._add(response, time, abs(change) * self._light_size)

    def flash(self, time: float, share: float, wanted: bool) -> None:
        """At ``time`` seconds, a flash evoked this ``share`` of a P300. ``wanted`` is true if it lit the wanted key."""
        waited, constant = time - self._last_flash, self._wearer.recovery
        recovery = (
            -np.expm1(-waited / constant) if constant else np.clip((waited - RECOVERY_START) / RECOVERY_SECONDS, 0, 1)
        )
        if wanted:
            self._last_flash = time
        if share:
            size = share * recovery * self._random.lognormal(0, self._wearer.variation)
            latency = self._random.normal(0, NOTICED_JITTER)
            self._add(self._noticed, time + latency, size)

    def read(self, samples: int) -> np.ndarray:
        """The next (n_channels, samples), in microvolts."""
        self._make_room(samples)
        taken, self._ahead = self._ahead[:samples], self._ahead[samples:]
        self._read += samples
        return self._strength * taken.T

    def _add(self, table: np.ndarray, time: float, size: float) -> None:
        fs, rate = self._wearer.fs, self._wearer.table_rate
        seconds = (len(table) - 1) / rate
        start = max(int(time * fs) + 1, self._read)
        stop = int((time + seconds) * fs)
        if stop > start:
            self._make_room(stop - self._read)
            since_event = np.arange(start, stop) / fs - time
            lags = np.rint(since_event * rate).astype(int)
            self._ahead[start - self._read : stop - self._read] += size * table[lags]

    def _make_room(self, samples: int) -> None:
        if samples > len(self._ahead):
            more = np.zeros((samples + self._wearer.fs, self._ahead.shape[1]))
            self._ahead = np.vstack([self._ahead, more])
