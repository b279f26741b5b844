"""The settings that the wearer can change by eye, a step at a time."""

from dataclasses import dataclass, replace
from typing import Any

from stimulations.layouts.keys import ADJUSTMENTS

STEPS: dict[str, tuple[float, ...]] = {
    "pace": (0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0),
    "volume": (0.1, 0.25, 0.5, 0.75, 1.0),
    "contrast": (0.25, 0.5, 0.75, 1.0),
    "voice_rate": (0.6, 0.8, 1.0, 1.2, 1.5),
}
TITLES = {"pace": "Pace", "volume": "Volume", "contrast": "Contrast", "voice_rate": "Speed of speech"}


@dataclass(frozen=True)
class Adjustments:
    """Each field has the name that it has in the settings file."""

    pace: float = 1.0  # the pause before a trial is divided by this
    volume: float = 1.0  # of speech and the short tones, and never of the alarm
    contrast: float = 1.0
    voice_rate: float = 1.0
    dock_at_top: bool = False

    def after(self, adjustment: str) -> tuple["Adjustments", str]:
        """The settings after a key that adjusts one of them, and the words that say so."""
        name, direction = ADJUSTMENTS[adjustment]
        if name == "dock_at_top":
            return replace(self, dock_at_top=not self.dock_at_top), "The dock has moved"
        value = getattr(self, name)
        further = [step for step in STEPS[name][::direction] if direction * (step - value) > 0]
        if not further:
            return self, f"{TITLES[name]} stays at {value:.0%}"
        changes: dict[str, Any] = {name: further[0]}
        return replace(self, **changes), f"{TITLES[name]} {further[0]:.0%}"
