"""A radio link that loses samples."""

import numpy as np

from eeg_io.stream import Block
from stimulations.codes import Field, Marker
from stimulations.protocol.plain import require_between

MEAN_RUN = 2.0  # samples; half of the losses are of one sample, a quarter of two, and so on


class LossyLink:
    """Loses samples at random, singly and in short runs, and marks each gap as a device's counter would show it.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    share : float
        Of the samples that are lost, from 0 to 0.5.
    seed : int, optional
    """

    def __init__(self, fs: float, share: float = 0.0, seed: int | None = None) -> None:
        require_between("the share of dropped samples", share, 0, 0.5)
        self._fs, self._random = fs, np.random.default_rng(seed)
        # The chance of losing a sample, after one that arrived and after one that did not.
        self._chances = share / (1 - share) / MEAN_RUN, 1 - 1 / MEAN_RUN
        self._losing = False
        self._sent = self._lost = 0  # samples
        self._unmarked = 0  # lost samples that no marker tells of yet
        self._markers: list[Marker] = []  # those that wait for a sample to arrive

    def __call__(self, block: Block) -> Block:
        """What arrives of the next block, which may be nothing. Its markers are dated in the samples that arrive."""
        if not self._chances[0]:
            return block
        markers, arrived = list(block.markers), []
        due: list[Marker] = []
        for _ in range(block.eeg.shape[1]):
            self._losing = self._random.random() < self._chances[self._losing]
            self._sent += 1
            self._lost += self._losing
            self._unmarked += self._losing
            if not self._losing:
                self._mark_gap()
            while markers and markers[0].time < self._sent / self._fs:
                self._pass_on(*markers.pop(0))
            if not self._losing:
                due, self._markers = due + self._markers, []
            arrived.append(not self._losing)
        return Block(block.eeg[:, arrived], due)

    def _pass_on(self, time: float, code: int) -> None:
        """A marker inside a gap is dated at it, between the markers of its two parts."""
        if not self._losing:
            self._markers.append(Marker(time - self._lost / self._fs, code))
            return
        later = self._unmarked > 0 and time * self._fs < self._sent - 0.5
        self._unmarked -= later
        self._mark_gap()
        self._unmarked += later
        self._markers.append(Marker(self._place, code))

    def _mark_gap(self) -> None:
        if self._unmarked:
            self._markers.append(Marker(self._place, Field.GAP.code(self._unmarked)))
            self._unmarked = 0

    @property
    def _place(self) -> float:
        """The date of the first sample to arrive after the latest gap."""
        return (self._sent - self._lost - (not self._losing)) / self._fs
