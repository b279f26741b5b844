"""The settings file: who uses this computer, and what each of them chose."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from keyboard_ui.alarm import USUAL_WAIT, require_wait
from stimulations.protocol.plain import from_plain, require_between, to_plain
from vepkey_utils.folders import home_folder, people_folder, write_atomically
from vepkey_utils.text_files import read_text

FORMAT, VERSION = "vepkey-settings", 1
CONVERSATION_LAYOUTS = {"qwerty": "conversation", "grid": "conversation-grid", "alphabet": "conversation-alphabet"}
NATIONAL_LAYOUTS = {"de": "qwertz", "fr": "azerty"}
LONGEST_NAME = 40
UNSAFE_IN_NAMES = '<>:"/\\|?*'
DEVICE_NAMES = {"con", "prn", "aux", "nul", *(f"{port}{number}" for port in ("com", "lpt") for number in range(10))}


@dataclass(frozen=True)
class Electrodes:
    """What ``--channels`` would say for one source."""

    source: str
    channels: str


@dataclass(frozen=True)
class Preferences:
    """One person's choices. The first person needs no name, and owns the vepkey folder itself."""

    name: str = ""
    source: str = ""
    paradigm: str = "hybrid"
    layout: str = ""
    language: str = "en"
    neural: str = ""
    learn: bool = False
    tidy: bool = True
    voice: str = ""
    voice_rate: float = 1.0
    volume: float = 1.0
    pace: float = 1.0
    display: int = 0
    fullscreen: bool = False
    contrast: float = 1.0
    textured: bool = False
    keystrokes: bool = False
    dock_height: float = 0.55
    dock_at_top: bool = False
    alarm_after: float = USUAL_WAIT
    ignore_vsync: bool = False
    electrodes: tuple[Electrodes, ...] = ()

    def __post_init__(self) -> None:
        require_between("contrast", self.contrast, 0.1, 1)
        require_between("dock_height", self.dock_height, 0.3, 0.8)
        require_between("voice_rate", self.voice_rate, 0.5, 2)
        require_between("volume", self.volume, 0.1, 1)
        require_between("pace", self.pace, 0.2, 2)
        require_between("display", self.display, 0, 64)
        require_wait(self.alarm_after)
        name = self.name
        unsafe = set(name) & set(UNSAFE_IN_NAMES) or not name.isprintable() or name != name.strip(". ")
        if unsafe or len(name) > LONGEST_NAME or name.partition(".")[0].lower() in DEVICE_NAMES:
            raise ValueError(
                f"{name!r} cannot name a person's folder; use up to {LONGEST_NAME} letters, digits and spaces"
            )

    def channels_of(self, source: str) -> str:
        """The electrodes that were named for this source, if any were."""
        return next((each.channels for each in self.electrodes if each.source.lower() == source.lower()), "")

    def with_channels(self, channels: str) -> "Preferences":
        """With these electrodes for the current source."""
        others = tuple(each for each in self.electrodes if each.source.lower() != self.source.lower())
        return replace(self, electrodes=(*others, Electrodes(self.source, channels)) if channels else others)


@dataclass(frozen=True)
class SettingsFile:
    """``person`` is whoever used vepkey last."""

    person: str = ""
    people: tuple[Preferences, ...] = ()

    @staticmethod
    def path() -> Path:
        return home_folder() / "settings.json"

    @classmethod
    def load(cls) -> "SettingsFile":
        """The defaults if there is no file. A damaged or newer one is a ValueError, and is left as it is."""
        path = cls.path()
        if not os.path.lexists(path):
            return cls()
        text = read_text(path)
        try:
            entries = json.loads(text)
            if not isinstance(entries, dict) or entries.get("format") != FORMAT:
                raise ValueError("it does not hold vepkey's settings")
            if str(entries.get("version")) == str(VERSION):
                loaded = from_plain(cls, entries)
                loaded.of(loaded.person)
                return loaded
        except (ValueError, RecursionError) as error:
            raise ValueError(f"The settings file {path} is damaged: {error}") from None
        raise ValueError(f"The settings file {path} has version {entries.get('version')!r}, which needs a newer vepkey")

    def save(self) -> None:
        entries = {"format": FORMAT, "version": VERSION, **to_plain(self)}
        write_atomically(self.path(), (json.dumps(entries, indent=2, ensure_ascii=False) + "\n").encode())

    @property
    def names(self) -> list[str]:
        """Everyone who has settings or a folder, so that nobody is lost with a damaged file."""
        folders = sorted(path.name for path in people_folder().glob("[!.]*") if path.is_dir())
        spellings = {name.casefold(): name for name in [*folders, *(each.name for each in self.people)]}
        return ["", *sorted(filter(None, spellings.values()), key=str.casefold)]

    def of(self, name: str) -> Preferences:
        """That person's choices, or the defaults for somebody new. Case does not matter, as on Windows' disks."""
        known = next((each for each in self.names if each.casefold() == name.casefold()), name)
        return next((each for each in self.people if each.name == known), None) or Preferences(known)

    @property
    def current(self) -> Preferences:
        """The choices of whoever used vepkey last."""
        return self.of(self.person)

    def with_person(self, chosen: Preferences) -> "SettingsFile":
        """With these choices stored, and their owner as the last user."""
        others = tuple(each for each in self.people if each.name != chosen.name)
        return SettingsFile(chosen.name, (*others, chosen))


def usual_layout(paradigm: str, language: str = "en") -> str:
    """The layout that ``start`` shows to somebody who has chosen none."""
    from stimulations.paradigms import find_paradigm

    layout = find_paradigm(paradigm).layout
    if layout == "qwerty" and (national := NATIONAL_LAYOUTS.get(language[:2].lower())):
        return national
    return CONVERSATION_LAYOUTS.get(layout, layout)


def is_textured(chosen: Preferences) -> bool:
    """Whether ``start`` shows the textured look, which a keyboard with all symbols in one place lacks."""
    from stimulations.paradigms import find_paradigm

    return chosen.textured and not find_paradigm(chosen.paradigm).in_one_place


def own_profile_path(chosen: Preferences) -> Path:
    """Where ``start`` keeps the profile for this person, keyboard and look."""
    from speller.calibration.store import beside, default_profile_path

    path = default_profile_path(chosen.paradigm, chosen.name)
    return beside(path, "textured") if is_textured(chosen) else path


def command_defaults(chosen: Preferences) -> dict[str, dict[str, Any]]:
    """For each command, the options that default to a person's choices."""
    screen = {name: getattr(chosen, name) for name in ("display", "fullscreen", "contrast")}
    output = screen | {name: getattr(chosen, name) for name in ("voice", "voice_rate", "dock_height", "alarm_after")}
    source = {"source": chosen.source} if chosen.source else {}
    keyboard = {"paradigm": chosen.paradigm}
    words = {"language": chosen.language, "neural": chosen.neural, "learn": chosen.learn}
    return {
        "calibrate": screen | source | keyboard,
        "type": output | source | keyboard | words,
        "profiles": keyboard,
        "demo": output,
        "keyboard": output,
        "check": source,
        "timing": screen | source,
        "doctor": screen,
    }
