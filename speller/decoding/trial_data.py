"""One trial's EEG, and what the markers say was really on the screen."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from speller.calibration.trials import EPOCH_SECONDS, IDLE, LabelledTrial, epoch_samples
from speller.diagnosis import TimingCounts
from stimulations.codes import Field, split
from stimulations.protocol.showing import HEARTBEAT, Showing, shown_frames

SLIP = 0.1  # seconds by which a marker may miss its frame before the trial is given up
SILENCE = 3 * HEARTBEAT
NEIGHBOURS_LIGHT = 0.1  # the share of the light that the eye gets from the keys around its own; an assumption


class TrialData:
    """Times are seconds from the trial's first frame.

    Parameters
    ----------
    showing : Showing
        What the trial is meant to show.
    fs : float
        The sampling rate in Hz.
    channels : int
    left_out : sequence of int
        The rows of failed sensors, which are kept as zeros.

    Attributes
    ----------
    length : int
        The samples so far.
    tail : float
        The seconds of EEG that are needed after the last frame.
    arrival : float
        When the gaze was on the key, once that is known.
    problem : str
        Once this is set, none of the data can be trusted.
    """

    def __init__(self, showing: Showing, fs: float, channels: int, left_out: Sequence[int] = ()) -> None:
        self.showing, self.fs = showing, fs
        self.tail = EPOCH_SECONDS if showing.pattern.flashes else 0.0
        self.problem = ""
        self.arrival = 0.0
        self._light = np.empty((len(showing.options), 0))
        self._light_frames = 0  # that have been worked out
        self.length = 0
        self._eeg = np.empty((channels, self.samples(showing.seconds + self.tail)), np.float32)
        self._made_up = np.zeros(self._eeg.shape[1], dtype=bool)
        self._left_out = list(left_out)
        self._frame, self._marked = -1, 0.0
        self._late = 0
        self._drops: dict[int, int] = {}
        self._codes: np.ndarray | None = None
        self._onsets: list[int] = []
        self._groups: list[np.ndarray] = []

    def samples(self, seconds: float) -> int:
        """The fewest samples that cover this time."""
        return math.ceil(seconds * self.fs - 1e-6)

    def append(self, eeg: np.ndarray, made_up: np.ndarray) -> None:
        """Append the next (channels, samples), and the (samples,) flags of those that bridge a gap."""
        if not np.isfinite(eeg).all():
            self.problem = "Some EEG was lost"
        new = slice(self.length, self.length + eeg.shape[1])
        self._eeg[:, new], self._made_up[new] = eeg, made_up
        self._eeg[self._left_out, new] = 0
        self.length = new.stop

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
        """The length of the EEG so far."""
        return self.length / self.fs

    @property
    def eeg(self) -> np.ndarray:
        """(channels, samples) so far."""
        return self._eeg[:, : self.length]

    @property
    def made_up(self) -> np.ndarray:
        """(samples,) of bool: those of ``eeg`` that were lost, and bridged."""
        return self._made_up[: self.length]

    @property
    def timing(self) -> TimingCounts:
        """What the markers said of the screen and the link."""
        return TimingCounts(1, self._frame + 1, sum(self._drops.values()), broken_trials=bool(self.problem))

    def by_family(self, option: int, lag: int = 0, length: int | None = None) -> dict[str, LabelledTrial]:
        """The trial so far as each decoder takes it, if ``option`` was looked at.

        It is cut ``lag`` samples late and ``length`` samples long, and has the flashes whose epochs are complete.
        """
        showing, length = self.showing, self.length if length is None else length
        eeg = self._eeg[:, max(lag, 0) : max(lag + length, 0)]
        if lag < 0:  # what came before the trial was not kept
            eeg = np.hstack([self._eeg[:, :1].repeat(min(-lag, length), axis=1), eeg])
        if not self.tail:
            return {showing.pattern.family: self._flicker(showing, eeg, option)}
        trials = {}
        if regions := showing.regions:
            trials[regions.pattern.family] = self._underlay(regions, eeg[:, : self.samples(regions.seconds)], option)
        complete = bisect_right(self._onsets, length - epoch_samples(self.fs))
        onsets = np.array(self._onsets[:complete], dtype=np.int64)
        groups = np.array(self._groups[:complete], dtype=bool).reshape(complete, len(showing.options))
        return trials | {"flash": LabelledTrial(eeg, option, onsets=onsets, groups=groups, under_flicker=bool(regions))}

    def _underlay(self, regions: Showing, eeg: np.ndarray, option: int) -> LabelledTrial:
        """Labelled, it has the light of one key in each region, so that every decoder of flicker can learn from it."""
        region_of, light = self.showing.region_of, self._received_light()
        if option != IDLE:
            rows = [int(np.argmax(region_of == region)) for region in range(len(regions.options))]
            rows[region_of[option]] = option
            option, light = int(region_of[option]), light[rows, : self._light_frames].astype(np.float32)
        return replace(self._flicker(regions, eeg, option), light=light, frame_rate=regions.setup.refresh)

    def _received_light(self) -> np.ndarray:
        """(options, frames): the flicker and flashes of each key and its neighbours so far, as late as the scan is."""
        showing, ahead = self.showing, self.showing.scene.frames(SLIP)
        if not self._light_frames:
            self._light = np.zeros(
                (len(showing.options), showing.scene.frames(showing.seconds + self.tail) + 2 * ahead)
            )
        start, stop = max(self._light_frames - 2 * ahead, 0), showing.scene.frames(self.seconds) + ahead
        if stop > self._light_frames:
            frames = np.arange(start - 1, stop)
            on_screen = showing.lit[:, None] & (frames >= 0) & (frames < showing.frames)
            levels = showing.levels[:, shown_frames(showing.frames, self._drops).take(frames, mode="clip")] * on_screen
            late = showing.delays[:, None] * showing.setup.refresh  # as a share of a frame
            self._light[:, start:stop] = self._seen @ ((1 - late) * levels[:, 1:] + late * levels[:, :-1])
            self._light_frames = stop
        return self._light

    @cached_property
    def _seen(self) -> np.ndarray:
        """(options, options): the share of each key's light that an eye on each key gets."""
        around = self.showing.touching / np.maximum(self.showing.touching.sum(axis=1, keepdims=True), 1)
        return (1 - NEIGHBOURS_LIGHT) * np.eye(len(around)) + NEIGHBOURS_LIGHT * around

    def _flicker(self, showing: Showing, eeg: np.ndarray, label: int) -> LabelledTrial:
        codes = self._shown_codes(showing)
        return LabelledTrial(eeg, label, codes, frame_rate=None if codes is None else showing.setup.refresh)

    def _shown_codes(self, showing: Showing) -> np.ndarray | None:
        """(options, frames) as really shown, as far as is known; None unless the pattern is a code."""
        if self._codes is None and showing.pattern.family == "code":
            shown = shown_frames(showing.frames, self._drops)
            self._codes = showing.levels[: len(showing.options), shown].astype(np.uint8)
        return self._codes
