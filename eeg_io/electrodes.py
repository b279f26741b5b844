"""Names and places of the 10-20, 10-10 and 10-5 systems (Oostenveld and Praamstra 2001)."""

import math
import re
from collections.abc import Iterable

# Rows of electrodes, in steps of 10% of the nasion-inion line ahead of Cz.
_ROWS = {
    "N": 5, "NFp": 4.5, "Fp": 4, "AFp": 3.5, "AF": 3, "AFF": 2.5, "F": 2, "FFC": 1.5, "FFT": 1.5, "FC": 1, "FT": 1,
    "FCC": 0.5, "FTT": 0.5, "C": 0, "T": 0, "CCP": -0.5, "TTP": -0.5, "CP": -1, "TP": -1, "CPP": -1.5, "TPP": -1.5,
    "P": -2, "PPO": -2.5, "PO": -3, "POO": -3.5, "O": -4, "OI": -4.5, "I": -5,
}  # fmt: skip
_SPELLING = {row.upper(): row for row in _ROWS}
_RENAMED = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_NAME = re.compile(r"([A-Z]{1,3}?)(Z|(?:10|[1-9])H?)")
# What exporters put around a name: "EEG.O1", "EEG O1-REF", "O1..", "O1 (uV)", "RAW_TP9", "Ch O1 EEG uV", "IED_O1".
TYPE_AND_UNIT = r"(?:[ ._-]+(?:EEG|RAW|VALUE))?(?:[ _]*[(\[]?(?:[\u039cUMN]?V|(?:MICRO|MILLI)?VOLTS?|UNKNOWN)[)\]]?)?"
_WRAPPED = re.compile(
    r"(?:(?:EEG|RAW|CH|CHAN|CHANNEL|I?ED)[ ._:-]+){0,2}(\w+?)(?:[-:](?:REF|LE|AVG?|[AM][12]))?\.*" + TYPE_AND_UNIT
)
_RING = 0.8  # Fpz, T7, Oz and T8 lie this far from Cz, where the nasion lies at 1


def electrode_name(label: str) -> str | None:
    """The usual spelling of the electrode that ``label`` names, or None if it names none."""
    wrapped = _WRAPPED.fullmatch(label.strip().upper()) if len(label) < 64 else None
    parts = _NAME.fullmatch(wrapped[1]) if wrapped else None
    if not parts or parts[1] not in _SPELLING:
        return None
    return _SPELLING[parts[1]] + parts[2].lower()


def scalp_positions(channels: Iterable[str]) -> dict[str, tuple[float, float]]:
    """Where each channel lies, seen from above: x to the right ear, y to the nose, the head's outline at radius 1.

    Channels that are not named after an electrode are left out.
    """
    return {channel: _position(name) for channel in channels if (name := electrode_name(channel))}


def _position(name: str) -> tuple[float, float]:
    parts = _NAME.fullmatch(_RENAMED.get(name, name).upper())
    assert parts
    row = _ROWS[_SPELLING[parts[1]]]
    if parts[2] == "Z":
        return 0.0, row / 5
    number = int(parts[2].rstrip("H"))
    side = -1 if number % 2 else 1
    steps = (number + 1) // 2 - 0.5 * parts[2].endswith("H")
    if abs(row) >= 4 and steps <= 1:  # Fp1, O1 and I1 lie on a ring, 18 degrees from the midline
        angle = math.radians(18 * steps)
        return side * abs(row) / 5 * math.sin(angle), row / 5 * math.cos(angle)
    angle = math.radians(18 * max(-4, min(row, 4)))
    x, y = side * _RING * math.cos(angle), _RING * math.sin(angle)  # where the row meets the ring: F7, T7, P7
    share = steps / 4
    if share > 1:
        return x * share, y * share
    return x * share, row / 5 + (y - row / 5) * share**2
