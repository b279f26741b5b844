"""One trial's EEG, and what the markers say was really on the screen."""

import math

import numpy as np

from speller.calibration.trials import EPOCH_SECONDS, LabelledTrial, epoch_samples
from stimulations.codes import Field, split
from stimulations.protocol.showing import HEARTBEAT, Showing, shown_frames

SLIP = 0.1  # seconds by which a marker may miss its frame before the trial is given up
SILENCE = 3 * HEARTBEAT


class TrialData:
    """Times are seconds from the trial's first frame. Once ``problem`` is set, none of the data can be trusted."""

    def __init__(self, showing: Showing, fs: float, channels: int) -> None:
        self.showing, self.fs = showing, fs
        self.tail = EPOCH_SECONDS if showing.pattern.family == "flash" else 0.0
        self.problem = ""
        self.length = 0
        self._eeg = np.empty((channels, self.samples(showing.seconds + self.tail)), np.float32)
        self._frame, self._marked = -1, 0.0
        self._late = 0
        self._drops: dict[int, int] = {}
        self._codes: np.ndarray | None = None
        self._onsets: list[int] = []
        self._groups: list[np.ndarray] = []

    def samples(self, seconds: float) -> int:
        """The fewest samples that cover this time."""
        return math.ceil(seconds * self.fs - 1e-6)

    def append(self, eeg: np.ndarray) -> None:
        """Append the next (channels, samples)."""
        if not np.isfinite(eeg).all():
            self.problem = "The EEG held invalid samples"
        self._eeg[:, self.length : self.length + eeg.shape[1]] = eeg
        self.length += eeg.shape[1]

    def mark(self, code: int, time: float) -> None:
        """Take one of the keyboard's markers."""
        self.showing.take(code)
        kind, value = split(code)
        if kind == Field.DROPPED:
            self._late = value
        elif kind == Field.FRAME:
            self._show(value, time)

    def _show(self, frame: int, time: float) -> None:
        """The keyboard showed ``frame`` at ``time``. A marker that comes twice is ignored."""
        late, self._late = self._late, 0
        if not self._frame < frame < self.showing.frames:
            return
        if abs(time - (frame + late) / self.showing.setup.refresh) > SLIP:
            self.problem = "The markers and the EEG slipped apart"
            return
        if late:
            self._drops[frame], self._codes = late, None
        if (group := self.showing.flash(frame, self._frame)) is not None:
            self._onsets.append(max(round(time * self.fs), 0))
            self._groups.append(group)
        self._frame, self._marked = frame, time

    def check(self, time: float) -> None:
        """The keyboard announces a frame every heartbeat, so silence means that it is gone."""
        if min(time, self.showing.seconds) - self._marked > SILENCE:
            self.problem = "The keyboard's markers stopped"

    @property
    def seconds(self) -> float:
        return self.length / self.fs

    @property
    def eeg(self) -> np.ndarray:
        """(channels, samples) so far."""
        return self._eeg[:, : self.length]

    def labelled(self, option: int) -> LabelledTrial:
        """The trial so far, with the flashes whose epochs are complete."""
        if not self.tail:
            return LabelledTrial(self.eeg, option, self._shown_codes(self.showing))
        onsets = np.array(self._onsets, dtype=np.int64)
        groups = np.array(self._groups, dtype=bool).reshape(len(onsets), len(self.showing.options))
        complete = onsets + epoch_samples(self.fs) <= self.length
        return LabelledTrial(self.eeg, option, onsets=onsets[complete], groups=groups[complete])

    def of_regions(self, region: int) -> LabelledTrial:
        """The part of the trial so far in which the regions flickered."""
        regions = self.showing.regions
        assert regions
        return LabelledTrial(self.eeg[:, : self.samples(regions.seconds)], region, self._shown_codes(regions))

    def by_family(self, option: int) -> dict[str, LabelledTrial]:
        """What each decoder can learn from this trial, if ``option`` was looked at."""
        trials = {}
        if regions := self.showing.regions:
            trials[regions.pattern.family] = self.of_regions(int(self.showing.region_of[option]))
        return trials | {self.showing.pattern.family: self.labelled(option)}

    def _shown_codes(self, showing: Showing) -> np.ndarray | None:
        """(options, frames) as really shown, as far as is known; None unless the pattern is a code."""
        if self._codes is None and showing.pattern.family == "code":
            shown = shown_frames(showing.frames, self._drops)
            self._codes = showing.levels[: len(showing.options), shown].astype(np.uint8)
        return self._codes
