"""Options that several commands share. A dataclass parameter stands for all of its fields."""

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from keyboard_ui.alarm import USUAL_WAIT

if TYPE_CHECKING:
    from eeg_io import Recording
    from keyboard_ui.window import WindowOptions
    from speller import Settings

SOURCES = (
    "openvibe[:HOST[:PORT]], lsl[:NAME], cykit[:HOST[:PORT]], brainflow:BOARD, a recording to play, or "
    "simulated[:TEXT] for a simulated person who types that text or follows the mouse."
)
ALARM = "Seconds for which the wearer may be cut off before the alarm sounds; 0 is never."
LEARN = "Keep what you type, and suggest your own words and sentences."
CHANGES = "Changes a setting, as in seconds=3 or codes=random. It can be repeated."
Json = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]
ParadigmName = Annotated[str, Argument(help="The kind of keyboard, from the list below.")]
ProfileFile = Annotated[Path | None, Option(help="The profile. By default, the paradigm's in your vepkey folder.")]
Decoder = Annotated[str, Option(help="Names separated by commas, 'paper', or your own as module:Class or FILE.py.")]
Rule = Annotated[str, Option(help="When to stop and select: 'default', or your own as module:Class or FILE.py.")]
Size = Annotated[str, Option(help="Of the window, such as 1280x720. By default, two thirds of a large screen.")]
Record = Annotated[Path | None, Option(help="The .ov file to write. By default, a new one in your vepkey folder.")]
Report = Annotated[Path | None, Option(help="Also write a page of plots to this .html file.")]
SourceSpec = Annotated[str, Option(help=SOURCES)]
Text = Annotated[str | None, Option(help="What the simulated person types. Without it, they follow the mouse.")]
Strength = Annotated[float, Option(help="Scales the simulated person's responses: 0 is none, and 1 their own.")]
DropSamples = Annotated[float, Option(metavar="SHARE", help="Lose this share of the samples, as a radio link does.")]
Person = Annotated[Path | None, Option(help="An .npz file of a wearer to simulate, in place of the built-in person.")]
SaveProfile = Annotated[Path | None, Option(help="At the end, save all that was learned as this profile.")]


@dataclass(frozen=True)
class SpellerFlags:
    """The options that shape a session."""

    preset: Annotated[str, Option(help="A variant of the paradigm, such as 'paper'.")] = ""
    layout: Annotated[str, Option(help="A layout's name, a TOML file, or for triage a folder of pictures.")] = ""
    decoder: Decoder = ""
    rule: Rule = ""
    changes: Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help=CHANGES)] = None
    calibration: Annotated[float, Option(help="A multiple of the usual number of cued trials.")] = 1.0
    seed: Annotated[int | None, Option(help="Makes codes and flash orders repeatable.")] = None

    def settings(
        self, paradigm: str, person: str, words: "LanguageFlags | None" = None, delay: float | None = None
    ) -> "Settings":
        """These options as the speller takes them. The screen's ``delay`` is in seconds."""
        from speller import Settings

        given = vars(self) | vars(words or LanguageFlags())
        given["changes"] = tuple(self.changes or ())
        texts = tuple(map(str, given.pop("learn_from") or ()))
        return Settings(paradigm=paradigm.lower(), person=person, delay=delay, texts=texts, **given)


@dataclass(frozen=True)
class LanguageFlags:
    """The options of word prediction."""

    language_model: Annotated[bool, Option(help="Favour likely letters, and suggest words.")] = True
    language: Annotated[str, Option(help="Of words and voice. Any but en needs the extra 'languages'.")] = "en"
    order: Annotated[int | None, Option(help="Of the character n-gram, 0 to 8.")] = None
    learn_from: Annotated[list[Path] | None, Option(metavar="PATH", help="A file or folder of your writing.")] = None
    learn: Annotated[bool, Option(help=LEARN)] = False
    neural: Annotated[str, Option(help="Add a neural language model: default, a name or a folder.")] = ""


@dataclass(frozen=True)
class CopyFlags:
    """The options of copy-spelling."""

    copy: Annotated[Path | None, Option(metavar="FILE", help="Copy the word or sentence on each line.")] = None
    mend: Annotated[bool, Option(help="With --copy: mistakes must be mended. Otherwise they stand.")] = True

    def __post_init__(self) -> None:
        if not (self.copy or self.mend):
            raise ValueError("--no-mend goes with --copy FILE")

    def applied_to(self, settings: "Settings") -> "Settings":
        return replace(settings, copy=str(self.copy or ""), mend=self.mend)


@dataclass(frozen=True)
class WindowFlags:
    """The options of the keyboard's window."""

    fullscreen: Annotated[bool, Option("--fullscreen/--no-fullscreen", help="Fill the screen.")] = False
    size: Size = ""
    display: Annotated[int, Option(help="Which screen, from 0.")] = 0
    contrast: Annotated[float, Option(help="Of the flicker, from 0.1 to 1.")] = 1.0
    headless: Annotated[bool, Option("--headless", help="No window. Only a simulated person can type so.")] = False

    def options(self, docked: bool = False, dock_height: float = 0.55) -> "WindowOptions":
        """These options as the window takes them. ``dock_height`` is a share of the screen."""
        from keyboard_ui.window import WindowOptions

        size = re.fullmatch(r"\s*(\d+)\s*[x*,]\s*(\d+)\s*", self.size.lower())
        if self.size and not size:
            raise ValueError(f"--size is width x height, such as 1920x1080; got {self.size!r}")
        return WindowOptions(
            size=(int(size[1]), int(size[2])) if size else None,
            fullscreen=self.fullscreen,
            docked=docked,
            dock_height=dock_height,
            display=self.display,
            contrast=self.contrast,
        )


@dataclass(frozen=True)
class LiveFlags:
    """The options of a keyboard that runs in real time."""

    ignore_vsync: Annotated[bool, Option("--ignore-vsync", help="Flicker even without true vertical sync.")] = False
    trigger_port: Annotated[str, Option(help="Also send markers to a trigger box on this serial port.")] = ""
    quit_after: Annotated[float | None, Option(help="Quit after this many seconds.")] = None


@dataclass(frozen=True)
class OutputFlags:
    """Where the typed text goes."""

    text_file: Annotated[Path | None, Option(help="Where text is kept as it is typed, and taken up again.")] = None
    keystrokes: Annotated[bool, Option("--keystrokes", help="Also type into the program that has the focus.")] = False
    follow: Annotated[bool, Option("--follow", help="Print each selection as a line of JSON, as it happens.")] = False
    command_port: Annotated[str, Option(help="Also send each group and key as a line to this serial port.")] = ""
    ranking: Annotated[Path | None, Option(help="For triage: the folder for the ranking's CSV file and page.")] = None
    quit_on: Annotated[str | None, Option(help="Quit once this text has been typed.")] = None
    dock_height: Annotated[float, Option(help="With --keystrokes: a share of the screen's, from 0.3 to 0.8.")] = 0.55
    tidy: Annotated[bool, Option("--tidy", help="Put in capitals, and spaces after punctuation.")] = False
    voice: Annotated[str, Option(help="The name of a voice. By default, the language's own.")] = ""
    voice_rate: Annotated[float, Option(help="The speed of speech, from 0.5 to 2.")] = 1.0
    alarm_after: Annotated[float, Option(help=ALARM)] = USUAL_WAIT


@dataclass(frozen=True)
class SignalFlags:
    """What the user says about a signal that does not describe itself."""

    fs: Annotated[float | None, Option(help="The sampling rate, where it is not stated or is stated wrongly.")] = None
    channels: Annotated[str, Option(help="Names or positions such as O1,O2 or 4-17; 'epoc' names an EPOC's.")] = ""

    def read(self, path: Path) -> "Recording":
        """The recording, with its warnings said."""
        from eeg_io import read_recording
        from vepkey.commands.console import say

        recording = read_recording(path, fs=self.fs, channels=self.channels or None)
        say(*(f"{path.name}: {note}" for note in recording.notes))
        return recording


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it, with each dataclass spread out into its fields.

    The parameter ``user`` is no option: it gets the ``Preferences`` of the person whom the run is for.
    """
    groups: dict[str, Any] = {}
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name == "user":
            parameters.append(parameter.replace(annotation=Context))
        elif is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            own = fields(parameter.annotation)
            parameters += [parameter.replace(name=f.name, annotation=f.type, default=f.default) for f in own]
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        if "user" in values:
            values["user"] = values["user"].obj
        command(**values)

    vars(spread)["__signature__"] = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in parameters])
    spread.__annotations__ = {each.name: each.annotation for each in parameters}
    return spread
