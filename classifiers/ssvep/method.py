"""What the published SSVEP methods have in common."""

from collections.abc import Sequence

import numpy as np

from classifiers.base import check_frequencies, check_unshared
from classifiers.scored import ScoredClassifier
from classifiers.signals import band_pass

BELOW_MAINS = 45.0  # Hz; a choice


class SSVEPMethod(ScoredClassifier):
    """A published method for flicker.

    Parameters
    ----------
    frequencies : sequence of float, length keys
        In Hz.
    fs : float
        Samples a second.
    channels : sequence of str, optional
        The names of the rows of a trial.
    phases : sequence of float, length keys, optional
        In radians. Keys of different phases may share a frequency only if the method learns a template for each key.
    """

    _uses_phase = False

    def __init__(
        self,
        frequencies: Sequence[float],
        fs: float,
        channels: Sequence[str] | None = None,
        phases: Sequence[float] | None = None,
    ) -> None:
        self.frequencies = frequencies
        self.fs = fs
        self.channels = channels
        self.phases = phases

    def _check(self) -> None:
        check_frequencies(self.frequencies, self.fs, self.phases)
        if not self._uses_phase:
            check_unshared(self.frequencies, type(self).__name__)

    def _shortest(self) -> int:
        return round(0.25 * self.fs)

    def _top(self) -> float:
        """The highest frequency that is worth keeping."""
        return min(max(BELOW_MAINS, max(self.frequencies) + 2), 0.49 * self.fs)

    def _filter_bank(self, eeg: np.ndarray, bands: int) -> list[tuple[float, np.ndarray]]:
        """Sub-band n starts just under the nth harmonic of the slowest key, and has the weight n^-1.25 + 0.25."""
        lows = [(n - 0.25) * min(self.frequencies) for n in range(1, bands + 1)]
        return [
            (n**-1.25 + 0.25, band_pass(eeg, self.fs, low, self._top()))
            for n, low in enumerate(lows, 1)
            if n == 1 or low < self._top() - 2
        ]
