"""A person who follows the keyboard through its markers, and whose EEG responds to what they look at."""

import math
from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.background import RecordedBackground, SyntheticBackground
from eeg_io.simulated.responses import Responses
from eeg_io.simulated.typist import Typist
from eeg_io.simulated.wearer import Wearer, built_in_wearer
from eeg_io.stream import Block
from stimulations import codes
from stimulations.codes import Field, Marker, split
from stimulations.layouts.editing import Draft
from stimulations.paradigms.flows import BACK
from stimulations.protocol.messages import Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing, shown_frames
from stimulations.protocol.wire import Message

MOTOR_CHANNELS = ("C3", "C4", "CP3", "CP4")
LOOKAHEAD = 0.035  # seconds after which a frame is processed, by when a drop is known; no response starts sooner
GAZE_AFTER_SELECTION, GAZE_AFTER_CHANGE = 0.75, 0.3  # seconds until the gaze has arrived, and anything responds
MU_SUPPRESSION = 0.6  # the share of its amplitude that the mu rhythm loses during an imagined movement


class SimulatedPerson:
    """Follows cues, and otherwise types a text or looks where the mouse points.

    The EEG is a background (:mod:`~eeg_io.simulated.background`) plus the evoked potentials of the one attended option
    (:class:`~eeg_io.simulated.responses.Responses`, which has the equation and its papers). An imagined movement
    scales the mu rhythm of the opposite hemisphere by ``(1 - MU_SUPPRESSION) ** strength``.

    Parameters
    ----------
    text : str, optional
        What to type. Among pictures, it is a word in the names of the targets.
    strength : float
        Scales the responses: 0 is none, and 1 a good responder.
    seed : int, optional
        Of the noise. Without a ``wearer``, it also picks who the built-in person is.
    fs : int
        The sampling rate in Hz, above 100 and at most 2048.
    channels : sequence of str
        10-20 names.
    wearer : Wearer, optional
        Somebody other than the built-in person. Their rate and channels replace ``fs`` and ``channels``.

    Attributes
    ----------
    samples : int
        How many have been read.
    typist : Typist or None
        Chooses the keys of ``text``.
    """

    def __init__(
        self,
        *,
        text: str | None = None,
        strength: float = 1.0,
        seed: int | None = None,
        fs: int = 128,
        channels: Sequence[str] = EPOC_CHANNELS,
        wearer: Wearer | None = None,
    ) -> None:
        if not 0 <= strength <= 100:
            raise ValueError(f"strength must be between 0 and 100, where 1 is a good responder; got {strength:g}")
        if not 100 < fs <= 2048:
            raise ValueError(f"the simulated rate must be above 100 and at most 2048 Hz, got {fs}")
        noise, variation, person = (np.random.default_rng(each) for each in np.random.SeedSequence(seed).spawn(3))
        # With no seed it is the same person every time, so that a profile of theirs still fits.
        wearer = wearer or built_in_wearer(fs, channels, None if seed is None else person)
        self.fs, self.channels = wearer.fs, wearer.channels
        self.samples = 0
        self.typist = None if text is None else Typist(text)
        self._background = (
            SyntheticBackground(self.fs, self.channels, noise)
            if wearer.background is None
            else RecordedBackground(wearer.background)
        )
        self._responses = Responses(wearer, strength, variation)
        self._mu_gain = (1 - MU_SUPPRESSION) ** strength
        self._reader = MessageReader()
        self._markers = deque[Marker]()  # those that no block has carried yet
        self._setup: Setup | None = None
        self._ready = Ready(0)
        self._showing: Showing | None = None
        self._pointer: int | None = None
        self._gaze: list[int] = []  # the options attended to; only among pictures can there be several
        self._gaze_arrives = 0.0  # seconds from the first sample, like every time here
        self._onset: float | None = None  # of the trial in progress
        self._drops: dict[int, int] = {}  # by how many refreshes each late frame came late
        self._late = 0  # the same for the frame announced next
        self._shown = np.arange(0)  # the frame on the screen at each refresh
        self._refreshes = 0  # of the trial, that have been responded to
        self._light = 0.0  # the attended brightness at the last of those

    def require_keys(self, setup: Setup, draft: Draft | None = None) -> None:
        """Refuse a session in which the text cannot be typed, by the rules of ``draft``."""
        if self.typist and not setup.paradigm.ranks:
            empty = Draft(tidy=draft.tidy, language=draft.language) if draft else None
            self.typist.require_keys(setup.layout, empty)

    def see(self, markers: Iterable[int], time: float) -> None:
        """The keyboard sent these codes at ``time``, in seconds from the first sample."""
        latest = self._markers[-1].time if self._markers else 0.0
        time = max(time, self.samples / self.fs, latest)  # the past cannot be changed
        for code in markers:
            self._markers.append(Marker(time, code))
            self._follow(code, time)

    def read(self, samples: int) -> Block:
        """The next (n_channels, samples) in microvolts, with the markers that fall in them."""
        start = self.samples
        self.samples += samples
        self._watch(self.samples / self.fs - LOOKAHEAD)
        gains = np.ones(2)
        if self._showing and self._showing.pattern.family == "imagery" and self._onset is not None and self._gaze:
            gains[1 - self._gaze[0]] = self._mu_gain  # the left hand suppresses the right hemisphere's
        seconds = range(math.ceil(start / self.fs), math.ceil(self.samples / self.fs))
        markers = [Marker(float(second), Field.SIMULATED.code()) for second in seconds]
        while self._markers and self._markers[0].time < self.samples / self.fs:
            markers.append(self._markers.popleft())
        markers.sort(key=lambda marker: marker.time)
        eeg = self._background.read(samples, gains) + self._responses.read(samples)
        return Block(eeg, markers)

    def _follow(self, code: int, time: float) -> None:
        field, value = split(code)
        if self._showing:
            self._showing.take(code)
        if code == codes.TRIAL_START and self._showing:
            self._start_trial(self._showing, time)
        elif code == codes.TRIAL_STOP:
            self._watch(time)
            self._onset = None
        elif field == Field.DROPPED:
            self._late = value
        elif field == Field.FRAME and self._late and self._showing:
            self._drops[value] = self._late
            self._late = 0
            self._shown = shown_frames(self._showing.frames, self._drops)
        elif field == Field.POINTER:
            self._pointer = value - 1 if value else None
            if (gaze := self._attended()) != self._gaze:
                self._watch(time)
                self._move_gaze(gaze, time + GAZE_AFTER_CHANGE)
        elif message := self._reader.feed(code):
            self._follow_message(message, time)

    def _start_trial(self, showing: Showing, time: float) -> None:
        self._onset = time + self._responses.start_trial()
        self._drops = {}
        self._shown = np.arange(showing.frames)
        self._refreshes = 0
        self._light = 0.0

    def _follow_message(self, message: Message, time: float) -> None:
        if isinstance(message, Setup):
            self._setup = message
            self._showing = None
            self._onset = None
            self.require_keys(message)
            self._markers.append(Marker(time, Field.SIMULATED.code()))  # before the speller answers
        elif isinstance(message, Ready):
            self._ready = message
            self._onset = None
        elif isinstance(message, Trial) and self._setup:
            self._showing = Showing(self._setup, message)
            self._onset = None
            self._move_gaze(self._attended(), time + GAZE_AFTER_CHANGE)
        elif isinstance(message, Outcome) and message.option is not None:
            self._move_gaze([], time + GAZE_AFTER_SELECTION)

    def _move_gaze(self, options: list[int], arrival: float) -> None:
        self._gaze = options
        self._gaze_arrives = max(self._gaze_arrives, arrival)

    def _attended(self) -> list[int]:
        """The options of this trial that the person wants to look at."""
        if (showing := self._showing) is None:
            return []
        if showing.cue is not None:
            return [showing.cue]
        layout, key = showing.setup.layout, self._pointer
        if showing.setup.paradigm.ranks:
            sought = self.typist.goal if self.typist else "target"
            return [option for option, keys in enumerate(showing.options) if sought in layout.keys[keys[0]].text]
        if self.typist and showing.offer.resting:
            key = None if self.typist.done(self._ready.draft, layout) else layout.find("pause")[0]
        elif self.typist:
            key = self.typist.wanted(self._ready.draft, layout, showing.suggestion)
        option = next((option for option, keys in enumerate(showing.options) if key in keys), None)
        points_at_back = key == len(layout.keys)
        goes_back = option is None and key is not None and (self.typist or points_at_back)
        if goes_back and BACK in showing.options:
            option = showing.options.index(BACK)
        return [option] if option is not None and showing.lit[option] else []

    def _watch(self, until: float) -> None:
        """Respond to every refresh of the screen up to then."""
        showing = self._showing
        while showing and self._onset is not None and self._refreshes < showing.frames:
            time = self._onset + self._refreshes / showing.setup.refresh
            if time > until:
                break
            if self._gaze:
                self._respond(showing, self._refreshes, time)
            self._refreshes += 1

    def _respond(self, showing: Showing, refresh: int, time: float) -> None:
        frame = self._shown[refresh]
        before = self._shown[refresh - 1] if refresh else -1
        levels = showing.levels[:, frame] * showing.lit
        if showing.setup.paradigm.look in ("one-place", "pictures"):  # every option's light falls on the same spot
            light = levels.max()
        else:
            light = levels[self._gaze[0]]
            time += showing.delays[self._gaze[0]]
        seen = time >= self._gaze_arrives
        if seen and light != self._light:
            self._responses.light(time, light - self._light)
        self._light = light
        flashed = showing.flash(frame, before)
        if flashed is not None and flashed[self._gaze].any():
            self._responses.flash(time, seen)
