"""flicker: the keyboards' frames, judged by WCAG's flash thresholds. It opens no window."""

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from vepkey.commands.console import result, table
from vepkey.commands.options import CHANGES, Json

HEAD = "Keyboard", "Flashes a second", "Field flashing", "In red", "Screen lit", "WCAG 2.3.1"
CAUTION = (
    "The thresholds are exceeded if over 25% of a 10 degree field flashes more than 3 times a second.\n"
    "A keyboard that stays within them can still trigger a seizure."
)


def flicker(
    paradigm: Annotated[
        str | None, Argument(help="The kind of keyboard, from the list below. By default, all.")
    ] = None,
    *,
    preset: Annotated[str, Option(help="A variant of the paradigm, such as 'paper'.")] = "",
    layout: Annotated[str, Option(help="A layout's name or a TOML file. By default, the one that start shows.")] = "",
    changes: Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help=CHANGES)] = None,
    contrast: Annotated[float, Option(help="Of the flicker, from 0.1 to 1.")] = 1.0,
    refresh: Annotated[float, Option(help="The screen's refresh rate.")] = 60.0,
    seconds: Annotated[float, Option(help="How much flicker to judge.")] = 10.0,
    resting: Annotated[bool, Option("--resting", help="Judge the two keys of a rest.")] = False,
    as_json: Json = False,
) -> None:
    """Measure how much the keyboards flash, by the rule of WCAG 2.3.1. Nothing is shown."""
    from speller import Settings
    from speller.settings import make_setup
    from stimulations.layouts.resting import can_rest
    from stimulations.paradigms import PARADIGMS, find_paradigm
    from stimulations.protocol.plain import require_between
    from vepkey.preferences import usual_layout
    from vepkey.reports.flicker import measure_keyboard

    require_between("--contrast", contrast, 0.1, 1)
    require_between("--seconds", seconds, 2, 600)
    if not paradigm and (preset or layout or changes):
        raise ValueError("--preset, --layout and --set belong to one keyboard; name it, as in vepkey flicker hybrid")
    found, rows = {}, []
    for name in [find_paradigm(paradigm.lower()).name] if paradigm else PARADIGMS:
        keys = layout or ("" if preset else usual_layout(name))
        setup = make_setup(Settings(paradigm=name, preset=preset, layout=keys, changes=changes or (), seed=0))
        if resting and not can_rest(setup.layout):
            if paradigm:
                raise ValueError(f"the layout {setup.layout.name} never rests; leave out --resting")
            continue
        measure = measure_keyboard(replace(setup, refresh=refresh), contrast, seconds, resting)
        found[name] = measure._asdict() | {"exceeds": measure.exceeds}
        shares = (f"{share:.0%}" for share in (measure.flashing, measure.flashing_red, measure.lit))
        verdict = "exceeds" if measure.exceeds else "within"
        rows.append((name, f"{measure.flashes_per_second:g}", *shares, verdict))
    result(as_json, {"keyboards": found}, table(HEAD, rows), CAUTION)
