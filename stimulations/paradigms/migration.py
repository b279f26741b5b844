"""A profile of the first release holds that release's keyboard. Its owner gets today's, with their own settings."""

from dataclasses import fields, replace

from stimulations.paradigms import Paradigm, Stage, find_paradigm
from stimulations.paradigms.adjusting import OF_PARADIGM, adjusted
from stimulations.patterns import Flashes, Sines

# The stages of the default presets that have changed since. Whatever differs from these, the owner chose.
FIRST_STAGES = {
    "hybrid": (Stage(Sines((14.3, 8.3, 11.9, 7.6, 11.0, 12.9, 9.1)), 6), Stage(Flashes(0.1, 0.067, 0.5), 25)),
    "p300": (Stage(Flashes(0.1, 0.067, 0.5), 20), Stage(Flashes(0.1, 0.067, 0.5), 25)),
    "rsvp": (Stage(Flashes(0.1, 0.05, 0.6), 60),),
}


def migrated(stored: Paradigm) -> Paradigm:
    """Today's form of a paradigm that the first release stored, known by its planned flashes. Any other stays."""
    first = FIRST_STAGES.get(stored.name, ()) if stored.preset == "default" else ()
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
        return stored
    own_settings = {name: getattr(stored, name) for name in OF_PARADIGM}
    today = replace(find_paradigm(stored.name), **own_settings)
    return adjusted(today, [f"{name}={_written(value)}" for name, value in changes.items()])


def _written(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
