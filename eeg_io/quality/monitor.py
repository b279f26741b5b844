"""The signal's quality as it changes, for the keyboard to show while the pads are adjusted."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from eeg_io.electrodes import scalp_positions
from eeg_io.quality.verdict import SignalCheck, check_signal
from eeg_io.stream import Source, gaps_in
from stimulations.protocol.messages import Contact, SensorMap

JUDGED_SECONDS, FEWEST_SECONDS = 4, 2  # a mended pad shows once it has been good for over half of the longer time


class _Second(NamedTuple):
    eeg: np.ndarray
    missing: int  # samples
    interpolated: int


class SensorMonitor:
    """Judges the last few seconds of raw EEG, once a second. A live ``source`` adds its rate and made-up samples."""

    def __init__(self, fs: float, channels: Sequence[str], source: Source | None = None) -> None:
        self._fs, self._channels, self._source = fs, tuple(channels), source
        self._seconds: deque[_Second] = deque(maxlen=JUDGED_SECONDS)
        self._blocks: list[np.ndarray] = []
        self._missing = 0
        self._interpolated = getattr(source, "interpolated_samples", 0)  # up to the last whole second

    def add(self, eeg: np.ndarray, markers: Iterable[tuple[float, int]]) -> list[int]:
        """Take the next (channels, samples) in microvolts. Gives the codes of a ``SensorMap`` when one is due."""
        first = not self._blocks and not self._seconds
        self._blocks.append(eeg)
        self._missing += sum(count for _, count in gaps_in(markers))
        if sum(block.shape[1] for block in self._blocks) < self._fs:
            return SensorMap().codes() if first else []
        interpolated = getattr(self._source, "interpolated_samples", 0)
        self._seconds.append(_Second(np.hstack(self._blocks), self._missing, interpolated - self._interpolated))
        self._blocks, self._missing, self._interpolated = [], 0, interpolated
        return _sensor_map(self._check()).codes() if len(self._seconds) >= FEWEST_SECONDS else SensorMap().codes()

    def _check(self) -> SignalCheck:
        interpolated = sum(second.interpolated for second in self._seconds)
        return check_signal(
            np.hstack([second.eeg for second in self._seconds]),
            self._fs,
            self._channels,
            measured_fs=getattr(self._source, "measured_fs", None),
            lost_samples=interpolated + sum(second.missing for second in self._seconds),
            interpolated_samples=interpolated,
            burst_seconds=getattr(self._source, "burst_seconds", 0.0),
        )


def _sensor_map(check: SignalCheck) -> SensorMap:
    places = scalp_positions(sensor.name for sensor in check.sensors)
    contacts = tuple(
        Contact(sensor.name, sensor.state, tuple(round(value, 2) for value in places.get(sensor.name, ())))
        for sensor in check.sensors
    )
    return SensorMap(contacts, check.usable, tuple(f"{each.problem} {each.remedy}" for each in check.findings))
