"""start, settings and profiles: what vepkey remembers of a person."""

from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from vepkey.commands.console import result, table
from vepkey.commands.options import ALARM, LEARN, SOURCES, CopyFlags, Json, ParadigmName, ProfileFile, Size, WindowFlags
from vepkey.preferences import Preferences, SettingsFile

Source = Annotated[str | None, Option(help=SOURCES)]
Display = Annotated[int | None, Option(help="Which screen, from 0.")]
Fullscreen = Annotated[bool | None, Option("--fullscreen/--no-fullscreen", help="Fill the screen.")]
Contrast = Annotated[float | None, Option(help="Of the flicker, from 0.1 to 1.")]
Learn = Annotated[bool | None, Option(help=LEARN)]
ParadigmChoice = Annotated[str | None, Option(help="The kind of keyboard, from the list below.")]


def start(
    *,
    source: Source = None,
    paradigm: ParadigmChoice = None,
    display: Display = None,
    fullscreen: Fullscreen = None,
    contrast: Contrast = None,
    learn: Learn = None,
    size: Size = "",
    calibration: Annotated[float, Option(help="A multiple of the usual number of cued trials.")] = 1.0,
    copying: CopyFlags,
    user: Preferences,
) -> None:
    """One window from plugging in to typing. It remembers your choices."""
    from keyboard_ui.window import has_display
    from vepkey.start.guide import lead

    options = WindowFlags(size=size).options()
    if not has_display():
        raise OSError("there is no display; run this on a desktop, or try the command demo, which needs none")
    given = {"source": source, "paradigm": paradigm, "display": display, "fullscreen": fullscreen, "contrast": contrast}
    lead(user.name, options.size, calibration, lambda chosen: _changed(chosen, given | {"learn": learn}), copying)


def settings(
    *,
    source: Source = None,
    channels: Annotated[str | None, Option(help="Where that source's electrodes are, such as O1=1,O2=2.")] = None,
    paradigm: ParadigmChoice = None,
    layout: Annotated[str | None, Option(help="For start: a layout's name or a TOML file.")] = None,
    language: Annotated[str | None, Option(help="Of the prediction and the voice.")] = None,
    neural: Annotated[str | None, Option(help="A neural language model: default, a name or a folder.")] = None,
    learn: Learn = None,
    voice: Annotated[str | None, Option(help="The name of a voice.")] = None,
    voice_rate: Annotated[float | None, Option(help="The speed of speech, from 0.5 to 2.")] = None,
    volume: Annotated[float | None, Option(help="Of speech and tones, from 0.1 to 1. The alarm stays loud.")] = None,
    pace: Annotated[float | None, Option(help="From 0.2 to 2. At 0.5, the pause after a key is twice as long.")] = None,
    display: Display = None,
    fullscreen: Fullscreen = None,
    contrast: Contrast = None,
    dock_height: Annotated[float | None, Option(help="A share of the screen's, from 0.3 to 0.8.")] = None,
    dock_at_top: Annotated[bool | None, Option("--dock-at-top/--dock-at-bottom", help="The dock's edge.")] = None,
    textured: Annotated[bool | None, Option(help="For start: small patches in place of white keys.")] = None,
    alarm_after: Annotated[float | None, Option(help=ALARM)] = None,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Show or change your choices. start remembers them, and the other commands take them as defaults."""
    given = {name: value for name, value in locals().items() if name not in ("channels", "user", "as_json")}
    try:
        file = SettingsFile.load()
    except ValueError as error:
        raise ValueError(f"{error}; mend or delete it, or let vepkey start replace it") from None
    chosen = _changed(user, given)
    if channels is not None:
        if not chosen.source:
            raise ValueError("--channels belongs to a source; give --source too")
        chosen = chosen.with_channels(channels)
    if chosen != user:
        file.with_person(chosen).save()
    shown = asdict(chosen) | {"channels": chosen.channels_of(chosen.source)}
    rows = [(name, str(value)) for name, value in shown.items() if name != "electrodes"]
    result(as_json, shown | {"path": str(file.path())}, table(("Setting", "Value"), rows), f"Kept in {file.path()}")


def _changed(chosen: Preferences, options: dict[str, Any]) -> Preferences:
    """With the options that were given."""
    from stimulations.layouts import load_layout
    from stimulations.paradigms import find_paradigm

    given = {name: value for name, value in options.items() if value is not None}
    if "paradigm" in given:
        given["paradigm"] = find_paradigm(given["paradigm"].lower()).name
    if given.get("layout"):
        load_layout(given["layout"])
    for name in ("source", "layout", "neural"):  # a shortcut starts in another folder
        if given.get(name) and Path(given[name]).exists():
            given[name] = str(Path(given[name]).resolve())
    return replace(chosen, **given)


def profiles(
    paradigm: ParadigmName = "hybrid",
    *,
    profile: ProfileFile = None,
    restore: Annotated[int | None, Option(help="Use the profile with this number from now on.")] = None,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """List the profile in use and the earlier ones, or restore one."""
    from speller import Profile
    from speller.calibration.profile_file import earlier_paths
    from speller.calibration.store import default_profile_path
    from stimulations.paradigms import find_paradigm

    path = profile or default_profile_path(find_paradigm(paradigm.lower()).name, user.name)
    earlier, lines = earlier_paths(path), []
    if not earlier and not path.is_file():
        raise FileNotFoundError(f"there is no profile at {path}; make one with vepkey calibrate or vepkey train")
    if restore is not None:
        if not 1 <= restore <= len(earlier):
            raise ValueError(
                f"there is no earlier profile {restore}; vepkey profiles lists the {len(earlier)} there are"
            )
        Profile.load(earlier[restore - 1]).save(path)
        earlier = earlier_paths(path)
        lines = [f"Restored profile {restore}. The one that it replaced is now number 1."]
    found = [_described(number, each) for number, each in enumerate([path, *earlier]) if each.is_file()]
    rows = [(str(each["number"] or "in use"), each["saved"], f"{each['minutes']:.1f}", each["state"]) for each in found]
    result(as_json, {"profiles": found}, *lines, table(("Number", "Saved", "Minutes of EEG", "State"), rows))


def _described(number: int, path: Path) -> dict[str, Any]:
    from speller import Profile

    saved = f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
    found = {"number": number, "path": str(path), "saved": saved}
    try:
        profile = Profile.load(path)
    except (OSError, ValueError):
        return found | {"minutes": 0.0, "state": "damaged"}
    state = {True: "usable", False: "not usable", None: "not judged"}[profile.usable]
    minutes = max((each.seconds for each in profile.courses.values()), default=0.0) / 60
    return found | {"minutes": round(minutes, 1), "state": f"{state}, simulated" if profile.simulated else state}
