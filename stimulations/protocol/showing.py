"""What one trial puts on the screen. The keyboard, the speller and the simulated person all read it from here."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from stimulations.codes import Field, split
from stimulations.layouts.keys import LISTS
from stimulations.layouts.resting import at_rest
from stimulations.paradigms import Stage
from stimulations.paradigms.description import BACK, LONGEST_TRIAL, Option
from stimulations.patterns import Flashes, Scene
from stimulations.protocol.messages import Offer, Setup, Trial

HEARTBEAT = 0.25  # seconds between the markers that prove the keyboard, or the speller, is still there
COLOURED_FLASH = 0.75  # its brightness; among flicker a white flash would not stand out
KEYBOARD_SHARE_OF_SCREEN = 0.75


class Showing:
    """A trial worked out for one layout and one screen.

    Parameters
    ----------
    setup : Setup
        The paradigm, the layout and the refresh rate.
    trial : Trial
        As the speller sent it.
    of_regions : bool
        Where both stages share a trial, give the flicker of the regions alone.

    Attributes
    ----------
    options : list of tuple of int
        The keys behind each choice: a region's keys, one key, or :data:`BACK`.
    stage, pattern, lesson
        Those that apply. ``lesson`` is None unless the trial is cued.
    offer : Offer
        The trial's.
    cue : int or None
        The option that the person is told to look at.
    picks_region : bool
        Whether the options are regions.
    seconds, pause : float
        The trial's longest duration on this screen, and the seconds before it.
    frames : int
        That duration in refreshes.
    regions : Showing or None
        Where both stages share the trial, the flicker under the flashes. The options are then keys.
    """

    def __init__(self, setup: Setup, trial: Trial, of_regions: bool = False) -> None:
        self.setup, self.trial, self.offer = setup, trial, trial.offer
        self.layout = at_rest(setup.layout) if self.offer.can_call else setup.layout.on_page(self.offer.page)
        paradigm, flow = setup.paradigm, setup.paradigm.flow
        if self.offer.region not in (None, *flow.regions(setup.layout)):
            raise ValueError(f"a trial names region {self.offer.region}, which its session does not offer")
        self.cue, self.lesson = None, None
        if trial.cue:
            _require_index("lesson", trial.cue.lesson, len(paradigm.lessons))
            self.cue, self.lesson = trial.cue.option, paradigm.lessons[trial.cue.lesson]
        self.picks_region = of_regions or flow.picks_region(self.offer.region, self.lesson)
        self.stage: Stage = paradigm.stages[0 if self.picks_region else -1]
        self.pattern = (self.lesson and self.lesson.pattern) or self.stage.pattern
        if trial.unaided:
            self.pattern = self.pattern.unaided()
        self.options = self._options()
        self.has_way_back = BACK in self.options
        _require_index("cue", self.cue, len(self.options))
        if len(self.offer.surprise) not in (0, len(self.options)):
            raise ValueError(f"a trial with {len(self.options)} options has a prior for {len(self.offer.surprise)}")
        self.scene = Scene(setup.layout, len(self.options), setup.refresh, trial.seed, self.offer.prior)
        nominal = self.lesson.seconds if self.lesson else (trial.seconds or self.stage.seconds)
        self.seconds = self.pattern.duration(nominal, self.scene)
        self.stretch = self.seconds / nominal  # from the seconds of the description to those on this screen
        self.frames: int = self.scene.frames(self.seconds)
        self.pause = self._pause()
        self._among_flicker = flow.underlay is not None
        self.regions: Showing | None = None
        if self._among_flicker and trial.underlay and not self.picks_region:
            flicker = Trial(trial.number, trial.seed, seconds=min(self.seconds, LONGEST_TRIAL))
            self.regions = Showing(setup, flicker, of_regions=True)
        self._flashes: dict[int, np.ndarray] = {}  # the adaptive ones so far, by frame
        self._coming: list[int] = []  # the options of the flash on the frame announced next

    @cached_property
    def levels(self) -> np.ndarray:
        """The schedule: brightness from 0 to 1, (options and then border cells, frames).

        Adaptive flashes are in it from the moment that they are added.
        """
        if not self.pattern.adaptive:
            return self.pattern.levels(self.scene, self.frames)
        levels = np.zeros((len(self.options), self.frames))
        if regions := self.regions:
            frames = min(self.frames, regions.frames)
            if self.trial.underlay == "keys":
                levels[:, :frames] = regions.pattern.key_levels(regions.scene, self.region_of, frames)
            else:
                levels[:, :frames] = regions.levels[self.region_of, :frames]
        return levels

    @cached_property
    def coloured(self) -> np.ndarray:
        """Where the brightness in ``levels`` is that of a coloured flash, and not a shade of grey."""
        return np.zeros(self.levels.shape, dtype=bool)

    @cached_property
    def region_of(self) -> np.ndarray:
        """(options,) the number of the region that each option's key lies in."""
        numbers = {key: number for number, keys in enumerate(self.setup.layout.regions) for key in keys}
        return np.array([numbers[keys[0]] for keys in self.options])

    @cached_property
    def option_of(self) -> np.ndarray:
        """(keys,) the option that each key belongs to, or -1."""
        options = np.full(len(self.layout.keys), -1)
        for option, keys in enumerate(self.options):
            options[list(keys)] = option
        return options

    def take(self, code: int) -> None:
        """Follow the markers of an adaptive trial, which say what the keyboard chose to show."""
        kind, value = split(code)
        if kind == Field.LIT and value < len(self.options):
            self._coming.append(value)
        elif kind == Field.FRAME and self._coming:
            self.add_flash(value, self._coming)
            self._coming = []

    def add_flash(self, frame: int, options: list[int]) -> None:
        """Put an adaptive flash of these options into the schedule."""
        if isinstance(self.pattern, Flashes) and self.pattern.adaptive:
            end = frame + self.scene.frames(self.pattern.flash)
            self.levels[options, frame:end] = COLOURED_FLASH if self._among_flicker else 1
            self.coloured[options, frame:end] = self._among_flicker
            self._flashes[frame] = np.zeros(len(self.options), dtype=bool)
            self._flashes[frame][options] = True

    @cached_property
    def covered(self) -> list[int]:
        """The options that have no key on this page."""
        covered = self.layout.covered
        return [option for option, keys in enumerate(self.options) if keys and all(key in covered for key in keys)]

    @cached_property
    def lit(self) -> np.ndarray:
        """(n_rows,) of bool: which rows of ``levels`` are drawn. In a rest, only pause and call are."""
        if not self.offer.resting:
            return np.isin(np.arange(len(self.levels)), self.covered, invert=True)
        awake = {*self.layout.find("pause"), *(self.layout.find("call") if self.offer.can_call else ())}
        options = [option for option, keys in enumerate(self.options) if awake.intersection(keys)]
        return np.isin(np.arange(len(self.levels)), options)

    def flash(self, frame: int, before: int) -> np.ndarray | None:
        """(n_options,) of bool: which light up on ``frame`` after being dark since frame ``before``; None if none."""
        if not self.pattern.flashes:
            return None
        if self.pattern.adaptive:
            return self._flashes.get(frame) if frame > before else None
        since = self.levels[: len(self.options), max(before, 0) : frame + 1] > 0
        begins = since[:, -1]
        if before >= 0:  # on the first frame of a trial, all were dark
            begins = begins & ~since.all(axis=1)
        return begins if begins.any() else None

    @cached_property
    def delays(self) -> np.ndarray:
        """(n_options,): seconds by which each lights after the topmost, because a screen is scanned downwards."""
        tops = np.array([self.setup.layout.places[keys[0]].top if keys else 0 for keys in self.options])
        return (tops - tops.min()) * KEYBOARD_SHARE_OF_SCREEN / self.setup.refresh

    @property
    def facts(self) -> dict[str, Any]:
        """What a decoder for this stage is built from."""
        keyed = {"keyed": True} if self._among_flicker and self.stage.pattern.keyed else {}
        return self.stage.pattern.facts(self.scene) | {"delays": self.delays} | keyed

    @cached_property
    def touching(self) -> np.ndarray:
        """(options, options) of bool: whether two are keys that share an edge or a corner."""
        keys = [self.key_of(option) for option in range(len(self.options))]
        is_key = np.array([key is not None for key in keys]) & (not self.setup.paradigm.in_one_place)
        numbers = [key or 0 for key in keys]
        return self.layout.touching[np.ix_(numbers, numbers)] & np.outer(is_key, is_key)

    def by_key(self, values: Sequence[float]) -> dict[int, float]:
        """From a value for each option to one for each key."""
        return {key: float(value) for keys, value in zip(self.options, values, strict=False) for key in keys}

    def key_of(self, option: int | None) -> int | None:
        """The key on this page that an option selects. None for a region, the way back, and no option."""
        if option is None or self.picks_region or not 0 <= option < len(self.options):
            return None
        return next(iter(self.options[option]), None)

    def number_of(self, option: int | None) -> int | None:
        """The same key, counted through all pages. None also for a key of a rest that the layout does not have."""
        if (key := self.key_of(option)) is None:
            return None
        layout, page = self.setup.layout, self.offer.page
        return layout.first_number(page) + key if self.layout.keys[key] == layout.on_page(page).keys[key] else None

    def name_of(self, option: int) -> str:
        """What logs and JSON call an option."""
        if (key := self.key_of(option)) is None:
            return f"region {option + 1}" if self.picks_region else "back"
        return self.suggestion(key) or self.layout.keys[key].name

    def suggestion(self, key: int) -> str:
        """What this trial has put on the key: a suggestion, a phrase of the person's own or an earlier message."""
        return self._words.get(key, "")

    @cached_property
    def _words(self) -> dict[int, str]:
        """For every key whose label changes, with "" if it is empty."""
        words = dict.fromkeys(self.layout.find("suggestion", *LISTS), "")
        words |= zip(self.layout.find("suggestion"), self.offer.suggestions, strict=False)
        words |= zip(self.layout.find(*LISTS), self.offer.listed, strict=False)
        return words

    @cached_property
    def empty(self) -> set[int]:
        """The keys with nothing on them."""
        return {*(key for key, word in self._words.items() if not word), *self.layout.covered}

    def _pause(self) -> float:
        if self.trial.pause is not None:
            return self.trial.pause
        if self.lesson and self.lesson.pause is not None:
            return self.lesson.pause
        return self.setup.paradigm.pause

    def _options(self) -> list[Option]:
        layout = self.layout
        if self.picks_region:
            return list(layout.regions)
        options = self.setup.paradigm.flow.options(layout, self.offer.region)
        if not self.pattern.flashes:
            return options
        # A flash for an empty key would only cost time.
        return [keys for keys in options if self.empty.isdisjoint(keys)]


def first_showing(setup: Setup, family: str) -> Showing:
    """A trial of the first stage that has this family."""
    stages, flow = setup.paradigm.stages, setup.paradigm.flow
    stage = [each.pattern.family for each in stages].index(family)
    offer = Offer(flow.regions(setup.layout, stage)[0])
    return Showing(setup, Trial(0, setup.seed, offer), of_regions=stage < len(stages) - 1)


def require_showable(setup: Setup) -> None:
    """Raise now whatever a trial would: too many keys for the codes, or a flicker too fast for the screen."""
    _ = first_showing(setup, setup.paradigm.stages[0].pattern.family).levels


def shown_frames(frames: int, drops: dict[int, int]) -> np.ndarray:
    """The frame on the screen at each refresh.

    While a frame is late, the one before it stays up. The keyboard then skips ahead to be on time again.

    Parameters
    ----------
    frames : int
        The trial's length in refreshes.
    drops : dict of int to int
        For each frame that came late, by how many refreshes.

    Returns
    -------
    shown : ndarray of int, shape (frames,)
    """
    shown = np.arange(frames)
    for frame, late in sorted(drops.items()):
        previous = shown[frame - 1] if 0 < frame < frames else 0
        shown[frame : frame + late] = previous
        shown[frame + late : frame + late + 1] = frame
    return shown


def _require_index(name: str, index: int | None, count: int) -> None:
    if index is not None and not 0 <= index < count:
        raise ValueError(f"a trial names {name} {index}, and its session has {count}")
