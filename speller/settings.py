"""What a user can choose, on the command line or in a box's dialog, and the session that follows from it."""

import secrets
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from classifiers.plugins.load import load
from classifiers.registry import is_plugin, names, untrusted
from speller.calibration.profile import Profile
from speller.selection import SelectionRule
from stimulations.copying import read_copy_task
from stimulations.layouts import load_layout
from stimulations.paradigms import Paradigm, find_paradigm
from stimulations.paradigms.adjusting import adjusted, with_calibration
from stimulations.protocol.messages import Setup
from stimulations.protocol.showing import require_showable


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What a user can choose. An empty setting is taken from the profile, or else from the paradigm.

    Parameters
    ----------
    paradigm, preset : str
        Such as "rvep", and a variant of it such as "paper".
    layout : str
        A layout's name or TOML file, or for triage a folder of pictures.
    decoder : str
        Names separated by commas, "paper", or module:Class. family=name picks the stage.
    changes : sequence of str
        Such as "threshold=0.9" or "codes=random".
    calibration : float
        A multiple of the usual number of cued trials.
    seed : int or None
        Of the cues and patterns. None draws one.
    delay : float or None
        Seconds from a marker to the light.
    language_model : bool
        Whether to favour likely keys and suggest words.
    language, order, texts, neural
        As :meth:`LanguageModel.load` takes them.
    learn : bool
        Whether to keep what is typed, and learn from it.
    wait_for_neural : bool
        For a simulated clock, which no wait delays. It makes the run repeatable.
    rule : str
        A subclass of :class:`speller.selection.SelectionRule` as module:Class or file.py[:Class], or "default".
    person : str
        Whose folder holds the text that ``learn`` keeps. Somebody with no name has the home folder itself.
    copy : str
        For copy-spelling, a text file with a word or a sentence on each line.
    mend : bool
        Whether its mistakes are mended, or left standing.
    """

    paradigm: str = "hybrid"
    preset: str = ""
    layout: str = ""
    decoder: str = ""
    changes: Sequence[str] = ()
    calibration: float = 1.0
    seed: int | None = None
    delay: float | None = None
    language_model: bool = True
    language: str = "en"
    order: int | None = None
    texts: Sequence[str] = ()
    learn: bool = False
    neural: str = ""
    wait_for_neural: bool = False
    rule: str = ""
    person: str = ""
    copy: str = ""
    mend: bool = True


def make_setup(settings: Settings, profile: Profile | None = None) -> Setup:
    """Resolve the settings, and refuse at once any that could not be shown."""
    if profile:
        profile.require(paradigm=settings.paradigm)
    stored = profile.setup if profile else None
    if profile and stored and settings.preset in ("", stored.paradigm.preset):
        paradigm = _with_decoders(stored.paradigm, profile.decoders)
        kept_layout = None if settings.layout or stored.layout.keys[0].picture else stored.layout
    else:
        paradigm = find_paradigm(settings.paradigm, settings.preset or "default")
        kept_layout = None
    if profile:  # also for a family that this paradigm lacks
        choose_decoders(
            "", {family: name for family, name in profile.decoders.items() if family not in paradigm.families}, ""
        )
    paradigm = _with_decoders(paradigm, choose_decoders(settings.decoder, paradigm.decoders, paradigm.name))
    setup = Setup(
        with_calibration(adjusted(paradigm, settings.changes), settings.calibration),
        kept_layout or load_layout(settings.layout or paradigm.layout),
        seed=secrets.randbits(31) if settings.seed is None else settings.seed,
        profile=profile.identity if profile else 0,
        delay=(stored.delay if stored else 0.0) if settings.delay is None else settings.delay,
        rule="" if choose_rule(settings.rule) is SelectionRule else settings.rule,
    )
    if (
        stored
        and stored.paradigm.look != setup.paradigm.look
        and "textured" in (stored.paradigm.look, setup.paradigm.look)
    ):
        raise ValueError(
            f"the profile was made with the look {stored.paradigm.look}, and the brain responds otherwise to "
            f"{setup.paradigm.look}; go back to that look, or calibrate again"
        )
    if paradigm.ranks != bool(setup.layout.keys[0].picture):
        wanted = "a folder of pictures" if paradigm.ranks else "a layout of keys"
        raise ValueError(f"{paradigm.name} needs {wanted} as its layout, and {setup.layout.name} is not one")
    require_showable(setup)
    if settings.copy and paradigm.ranks:
        raise ValueError(f"{paradigm.name} ranks pictures and types nothing, so it cannot copy a text")
    if settings.copy:
        return replace(setup, copy=read_copy_task(settings.copy, setup.layout, settings.mend, settings.language))
    return setup


def choose_rule(wanted: str, recorded: str = "") -> type[SelectionRule]:
    """The class of the stopping rule. Code is imported only if the user names it, never because a recording does."""
    if recorded and not wanted:
        raise ValueError(
            f"this was typed with the stopping rule {recorded}, and a file alone never imports code; "
            "name that rule yourself if you trust it, or name the rule default"
        )
    if wanted in ("", "default"):
        return SelectionRule
    if not is_plugin(wanted):
        raise ValueError(f"there is no stopping rule {wanted!r}; give default, file.py[:Class] or module:Class")
    return cast(type[SelectionRule], load(wanted, "stopping rule", SelectionRule))


def choose_decoders(wanted: str, current: Mapping[str, str], paradigm: str) -> dict[str, str]:
    """The decoder of each family. Code is imported only if the user names it, never because a file does."""
    named: dict[str, str] = {}
    for name in filter(None, (part.strip() for part in wanted.split(","))):
        named |= _families_of(name, current, paradigm)
    for family, name in current.items():
        if is_plugin(name) and family not in named:
            raise untrusted(name)
    return {**current, **named}


def _families_of(name: str, families: Collection[str], paradigm: str) -> dict[str, str]:
    family, _, rest = name.partition("=")
    if rest and family in families:
        return _families_of(rest, [family], paradigm)
    if name == "paper":
        stages = find_paradigm(paradigm, "paper").families
        if found := {family: stages[family].decoder for family in families if family in stages}:
            return found
    elif found := {family: name for family in families if is_plugin(name) or name in names(family)}:
        return found
    known = dict.fromkeys(each for family in families for each in names(family))
    raise ValueError(f"{paradigm} has no decoder {name!r}; choose from {', '.join(known)}, or give module:Class")


def _with_decoders(paradigm: Paradigm, decoders: Mapping[str, str]) -> Paradigm:
    stages = (replace(each, decoder=str(decoders.get(each.pattern.family, each.decoder))) for each in paradigm.stages)
    return replace(paradigm, stages=tuple(stages))
