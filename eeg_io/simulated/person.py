"""A person who follows the keyboard through its markers, and whose EEG responds to what they look at."""

import math
from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.background import RecordedBackground, SyntheticBackground
from eeg_io.simulated.gaze import JumpingGaze, ReadingGaze
from eeg_io.simulated.responses import Responses
from eeg_io.simulated.wearer import Wearer, built_in_wearer
from eeg_io.stream import Block
from stimulations import codes
from stimulations.codes import Field, Marker, split
from stimulations.copying import is_copying, right_keys
from stimulations.layouts.editing import Draft
from stimulations.layouts.typist import Typist
from stimulations.paradigms.description import BACK
from stimulations.protocol.messages import Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing, shown_frames
from stimulations.protocol.wire import Message

MOTOR_CHANNELS = ("C3", "C4", "CP3", "CP4")
LOOKAHEAD = 0.035  # seconds after which a frame is processed, by when a drop is known; no response starts sooner
# A lifelike wearer's. The share of a P300 for a neighbour's flash is that of real spellers; the others are assumptions.
NEIGHBOURS_LIGHT, NEIGHBOURS_FLASH = 0.2, 0.14
PASSING_FLASH = 0.4  # the share of a P300 for a key that is looked at but not wanted
MU_SUPPRESSION = 0.6  # the share of its amplitude that the mu rhythm loses during an imagined movement


class SimulatedPerson:
    """Follows cues, copies a text that the keyboard gives, and otherwise types their own or looks at the mouse.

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
    wanted : int or None
        The key that they are after in this trial.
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
        noise, variation, person, route = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(4))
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
        self._wearer = wearer
        self._gaze = ReadingGaze(wearer.pace, route) if wearer.pace else JumpingGaze()
        self.wanted: int | None = None
        self._options: list[int] = []  # those attended to; only among pictures can there be several
        self._onset: float | None = None  # of the trial in progress, in seconds from the first sample like every time
        self._drops: dict[int, int] = {}  # by how many refreshes each late frame came late
        self._late = 0  # the same for the frame announced next
        self._shown = np.arange(0)  # the frame on the screen at each refresh
        self._refreshes = 0  # of the trial, that have been responded to

    def require_keys(self, setup: Setup, draft: Draft | None = None) -> None:
        """Refuse a session in which the text cannot be typed, by the rules of ``draft``."""
        if self.typist and not (setup.paradigm.ranks or setup.copy):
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
        if self._showing and self._showing.pattern.family == "imagery" and self._onset is not None and self._options:
            gains[1 - self._options[0]] = self._mu_gain  # the left hand suppresses the right hemisphere's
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
            if (attended := self._attended()) != (self.wanted, self._options):
                self._watch(time)
                if attended[1] != self._options:
                    self._gaze.changed(time)
                self.wanted, self._options = attended
        elif message := self._reader.feed(code):
            self._follow_message(message, time)

    def _start_trial(self, showing: Showing, time: float) -> None:
        self._onset = time + self._responses.start_trial()
        self._drops = {}
        self._shown = np.arange(showing.frames)
        self._refreshes = 0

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
            self._showing = showing = Showing(self._setup, message)
            self._onset = None
            self.wanted, self._options = self._attended()
            self._gaze.changed(time)
            if not showing.lesson:
                words = [key for key in showing.layout.find("suggestion") if showing.suggestion(key)]
                self._gaze.offered(time, self._ready.draft.tail, words, self.wanted)
        elif isinstance(message, Outcome) and message.option is not None:
            self._options = []
            self._gaze.selected(time, self._showing.key_of(message.option) if self._showing else None)

    def _attended(self) -> tuple[int | None, list[int]]:
        """The key that the person wants to look at, and the options of this trial that stand for it."""
        if (showing := self._showing) is None:
            return None, []
        if showing.cue is not None:
            return showing.key_of(showing.cue), [showing.cue]
        layout, key = showing.setup.layout, self._pointer
        if showing.setup.paradigm.ranks:
            sought = self.typist.goal if self.typist else "target"
            return None, [option for option, keys in enumerate(showing.options) if sought in layout.keys[keys[0]].text]
        draft, place, overlooks = self._ready.draft, self._ready.place, self._gaze.overlooks
        if (place or self.typist) and showing.offer.resting:
            done = not place and self.typist and self.typist.done(draft, layout)
            key = None if done else showing.layout.find("pause")[0]
        elif place and is_copying(showing):
            keys = right_keys(showing, place, draft)
            key = next((each for each in keys if not (overlooks and showing.suggestion(each))), None)
        elif self.typist:
            key = self.typist.wanted(draft, layout, lambda key: "" if overlooks else showing.suggestion(key))
        option = next((option for option, keys in enumerate(showing.options) if key in keys), None)
        points_at_back = key == len(layout.keys)
        goes_back = option is None and key is not None and (place or self.typist or points_at_back)
        if goes_back and BACK in showing.options:
            return None, [showing.options.index(BACK)]
        return (key, [option]) if option is not None and showing.lit[option] else (None, [])

    def _watch(self, until: float) -> None:
        """Respond to every refresh of the screen up to then."""
        showing = self._showing
        while showing and self._onset is not None and self._refreshes < showing.frames:
            time = self._onset + self._refreshes / showing.setup.refresh
            if time > until:
                break
            self._respond(showing, self._refreshes, time)
            self._refreshes += 1

    def _respond(self, showing: Showing, refresh: int, time: float) -> None:
        frame, before = self._shown[refresh], self._shown[refresh - 1] if refresh else -1
        side_by_side = not showing.setup.paradigm.in_one_place
        time += showing.delays[self._options[0]] if side_by_side and self._options else 0.0
        key, options, attention = self.wanted, self._options, 1.0
        if time < self._gaze.arrives:
            key, attention = self._gaze.passing(time) if side_by_side else None, PASSING_FLASH
            options = [] if key is None or showing.option_of[key] < 0 else [showing.option_of[key]]
        # The options of the keys around it, with -1 for a key that is dark.
        distracted = self._wearer.pace and side_by_side and key is not None
        around = showing.option_of[showing.layout.touching[key]].tolist() if distracted else []
        if options:
            change = self._light(showing, frame, options, around) - self._light(showing, before, options, around)
            if change:
                self._responses.light(time, change)
        if (flashed := showing.flash(frame, before)) is not None:
            beside = NEIGHBOURS_FLASH * np.append(flashed, False)[around].any()
            share = attention * (1.0 if flashed[options].any() else beside) if options else 0.0
            masking = self._wearer.masking if showing.regions else 0.0
            self._responses.flash(time, share * (1 - masking), wanted=bool(flashed[self._options].any()))

    def _light(self, showing: Showing, frame: int, options: list[int], around: list[int]) -> float:
        """The brightness that reaches the eye. Before the first frame it is dark."""
        if frame < 0:
            return 0.0
        levels = np.append(showing.levels[:, frame] * showing.lit, 0.0)
        if showing.setup.paradigm.in_one_place:
            return levels.max()
        share = NEIGHBOURS_LIGHT if len(around) else 0.0
        return (1 - share) * levels[options[0]] + share * levels[around].sum() / max(len(around), 1)
