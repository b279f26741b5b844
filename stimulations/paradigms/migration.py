"""A profile of an earlier release holds that release's keyboard. Its owner gets today's, with their own settings."""

from dataclasses import fields, replace

from stimulations.paradigms import PARADIGMS, Paradigm, Stage
from stimulations.paradigms.adjusting import OF_PARADIGM, adjusted
from stimulations.patterns import Flashes, Sines
from stimulations.patterns.sines import PhaseCodes

# The first release's default stages, where they have changed since. Whatever differs from these, the owner chose.
FIRST_STAGES = {
    "hybrid": (Stage(Sines((14.3, 8.3, 11.9, 7.6, 11.0, 12.9, 9.1)), 6), Stage(Flashes(0.1, 0.067, 0.5), 25)),
    "p300": (Stage(Flashes(0.1, 0.067, 0.5), 20), Stage(Flashes(0.1, 0.067, 0.5), 25)),
    "rsvp": (Stage(Flashes(0.1, 0.05, 0.6), 60),),
}


def migrated(stored: Paradigm) -> Paradigm:
    """Today's form of a default preset from before any setting was ``learned``. The profile names the decoders."""
    today = PARADIGMS.get(stored.name)
    if today is None or stored.preset != "default" or stored.learned is not None:
        return stored
    own = {name: getattr(stored, name) for name in OF_PARADIGM if getattr(stored, name) != getattr(today, name)}
    if (keyboard := _since_first_release(stored, today)) is None:
        return stored
    if keyboard.flow.underlay and type(sines := keyboard.stages[0].pattern) is Sines:
        coded = replace(keyboard.stages[0], pattern=PhaseCodes(sines.frequencies, sines.phases))
        keyboard = replace(keyboard, stages=(coded, keyboard.stages[1]))
    learned = today.learned and tuple(name for name in today.learned if name not in own)
    return replace(keyboard, learned=learned, **own)


def _since_first_release(stored: Paradigm, today: Paradigm) -> Paradigm | None:
    """That release's keyboards are known by their planned flashes. None if the owner asked for just those."""
    first = FIRST_STAGES.get(stored.name, ())
    if [type(stage.pattern) for stage in stored.stages] != [type(stage.pattern) for stage in first]:
        return stored
    changes = {}
    for own, usual in zip(stored.stages, first, strict=True):
        if own.forced or own.seconds != usual.seconds:
            setting = "seconds" if own.forced else "max_seconds"
            changes[setting] = own.seconds
        for field in fields(own.pattern):  # type: ignore[arg-type]
            value = getattr(own.pattern, field.name)
            if value != getattr(usual.pattern, field.name):
                changes[field.name] = value
    if "sequences" in changes:  # which asks for planned flashes, and so for the stages that it has
        return None
    return adjusted(today, [f"{name}={_written(value)}" for name, value in changes.items()])


def _written(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
