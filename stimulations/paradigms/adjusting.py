"""Users' changes to a paradigm, such as ``flash=0.08`` or ``codes=random``."""

from collections.abc import Iterable
from dataclasses import replace
from types import UnionType
from typing import Any, get_args, get_origin

from stimulations.paradigms.description import SIDE_BY_SIDE, Lesson, Paradigm, Stage
from stimulations.patterns import Pattern
from stimulations.protocol.plain import field_types

OF_PARADIGM = ("threshold", "pause", "backspace", "rest_after", "pace", "reading")
OF_STAGES = ("seconds", "max_seconds")


def adjustable(paradigm: Paradigm) -> list[str]:
    """The names of the settings that :func:`adjusted` takes for this paradigm."""
    of_patterns = [name for stage in paradigm.stages for name in field_types(type(stage.pattern))]
    look = () if paradigm.in_one_place else ("look",)
    return list(dict.fromkeys([*OF_PARADIGM, *look, *OF_STAGES, *of_patterns]))


def adjusted(paradigm: Paradigm, changes: Iterable[str]) -> Paradigm:
    """The paradigm with a user's changes.

    Parameters
    ----------
    paradigm : Paradigm
        The one to start from.
    changes : iterable of str
        Each is ``name=value``, with a name from :func:`adjustable`. ``seconds`` fixes the length of a trial, and
        ``max_seconds`` only limits it. A pattern's field is changed in every stage that has it.
    """
    for change in changes:
        name, _, value = (part.strip() for part in change.partition("="))
        name = name.lower().replace("-", "_")
        if name not in adjustable(paradigm) or not value:
            names = ", ".join(adjustable(paradigm))
            raise ValueError(f"cannot set {change!r}; write name=value, where {paradigm.name} has {names}")
        paradigm = _changed(paradigm, name, value)
    return paradigm


def with_calibration(paradigm: Paradigm, share: float) -> Paradigm:
    """More or fewer cued trials: 0.5 halves the calibration."""
    if not 0.05 <= share <= 20:
        raise ValueError(f"calibration is a multiple of the usual length, from 0.05 to 20; got {share:g}")
    lessons = tuple(
        replace(lesson, trials=max(2, round(share * lesson.trials)), enough=share * lesson.enough)
        for lesson in paradigm.lessons
    )
    return replace(paradigm, lessons=lessons)


def _changed(paradigm: Paradigm, name: str, value: str) -> Paradigm:
    if name == "look":
        if value.lower() not in SIDE_BY_SIDE:
            raise ValueError(f"look must be one of {', '.join(SIDE_BY_SIDE)}, got {value!r}")
        return replace(paradigm, look=value.lower())
    if name in OF_PARADIGM:
        learned = paradigm.learned and tuple(each for each in paradigm.learned if each != name)
        return replace(paradigm, learned=learned, **{name: _parsed(name, value, float)})
    if name in OF_STAGES:
        seconds = _parsed(name, value, float)
        stages = tuple(_timed(stage, seconds, fixed=name == "seconds") for stage in paradigm.stages)
        return replace(paradigm, stages=stages)
    stages = tuple(replace(stage, pattern=_with_field(stage.pattern, name, value)) for stage in paradigm.stages)
    lessons = tuple(_retimed(lesson, name, value) for lesson in paradigm.lessons)
    changed = replace(paradigm, stages=stages, lessons=lessons)
    return _with_region_lesson(changed) if paradigm.joint and not changed.joint else changed


def _with_region_lesson(paradigm: Paradigm) -> Paradigm:
    """Once the stages no longer share their trials, the first needs cued trials, and time, of its own."""
    if any(lesson.stage == 0 for lesson in paradigm.lessons):
        return paradigm
    regions, keys = paradigm.stages
    if not regions.forced:
        regions = replace(regions, seconds=2 * regions.seconds)
    lesson = Lesson(stage=0, trials=21, seconds=4)
    return replace(paradigm, stages=(regions, keys), lessons=(lesson, *paradigm.lessons))


def _timed(stage: Stage, seconds: float, fixed: bool) -> Stage:
    shortest = seconds if fixed else min(stage.min_seconds, seconds)
    pattern = _with_field(stage.pattern, "sequences", "0")
    return replace(stage, pattern=pattern, seconds=seconds, min_seconds=shortest, forced=fixed or stage.forced)


def _retimed(lesson: Lesson, name: str, value: str) -> Lesson:
    """A lesson with a pattern of its own keeps it, but must run at the same pace as the typing."""
    if name == "sequences" and lesson.pattern and lesson.pattern.adaptive:
        return replace(lesson, pattern=None)  # planned flashes are learned from planned flashes
    if lesson.pattern is None or name not in ("flash", "gap", "bit_rate"):
        return lesson
    return replace(lesson, pattern=_with_field(lesson.pattern, name, value))


def _with_field(pattern: Any, name: str, value: str) -> Pattern:
    kinds = field_types(type(pattern))
    if name not in kinds:
        return pattern
    return replace(pattern, **{name: _parsed(name, value, kinds[name])})


def _parsed(name: str, value: str, kind: Any) -> Any:
    if isinstance(kind, UnionType):  # such as bool | None
        kind = get_args(kind)[0]
    if get_origin(kind) is tuple:
        item = f"each of the comma-separated {name}"
        return tuple(_parsed(item, part, get_args(kind)[0]) for part in value.split(","))
    truth = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
    try:
        return truth[value.strip().lower()] if kind is bool else kind(value)
    except (KeyError, TypeError, ValueError):
        wanted = {bool: "true or false", int: "a whole number", float: "a number such as 0.5"}
        raise ValueError(f"{name} must be {wanted.get(kind, 'set in the code')}, got {value!r}") from None
