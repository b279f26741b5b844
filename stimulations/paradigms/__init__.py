"""The registry. A new paradigm is a module with ``PRESETS``, the default first, and its name in the line below."""

from importlib import import_module

from stimulations.paradigms.description import Lesson, Paradigm, Stage

__all__ = ["Lesson", "Paradigm", "Stage"]

# The help reads this line without running it, so it holds plain names only.
_MODULES = ("hybrid", "p300", "rvep", "cvep", "ssvep", "hcvep", "rsvp", "switch", "triage")

PRESETS: dict[str, tuple[Paradigm, ...]] = {name: import_module(f"{__name__}.{name}").PRESETS for name in _MODULES}
PARADIGMS: dict[str, Paradigm] = {name: presets[0] for name, presets in PRESETS.items()}


def find_paradigm(name: str, preset: str = "default") -> Paradigm:
    """A paradigm by name, in one of its presets. An unknown name is a ValueError that lists the known ones."""
    if name not in PRESETS:
        raise ValueError(f"there is no paradigm {name!r}; choose from {', '.join(PRESETS)}")
    presets = {paradigm.preset: paradigm for paradigm in PRESETS[name]}
    if preset not in presets:
        raise ValueError(f"{name} has no preset {preset!r}; choose from {', '.join(presets)}")
    return presets[preset]
