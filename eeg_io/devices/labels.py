"""What a column's name says that it holds. Each list of patterns is in order of preference."""

import re
from collections.abc import Sequence

from eeg_io.electrodes import TYPE_AND_UNIT, electrode_name

CLOCK = (
    r"time\d+hz|timefs\d+",
    r"(original|unix|lsl)?timestamps?(s|ms|formatted)?",
    r"(time|t|elapsed)(s|secs?|seconds|ms)?|seconds",
)
COUNTER = (r"(eeg)?counter|cnt", r"sample(index|number|count|counter)|pack(age|et)(num|number|counter|id)")
MARKER = (
    r"markervalueint",
    r"markerindex",
    r"(marker|trigger|stim|stimulus|stimulation|event)s?(channel|code|id|value)?\d?",
    r"(dig)?d?trig(ger)?\d?|trg|sti\d*",
    r"(eeg)?(markerhardware|hardwaremarker)",
    r"status|elements",
)
EPOCH = (r"(epoch|trial)(nr|number|index|id)?",)
INTERPOLATED = (r"(eeg)?interpolated?",)  # not 0 where the driver made the sample up
VALID = (r"valid|validation(indicator)?",)  # 0 where it did

_CONTACT = re.compile(r"(CQ|HSI)[._ ](\w+)", re.IGNORECASE)
_AUXILIARY = re.compile(
    r"(?<![a-z])(time|counter|count\b|cnt|index|sample|epoch|pack(et|age)|interpolat|valid|dt$|gyr|acc|mag[xyz_ .]"
    r"|motion|mot\.|pm\.|pow\.|cq|rawcq|eq[._]|hsi|quality|contact|impedance|resistance|bat(tery|t?\b)|marker"
    r"|hardwaremarker|event|d?trig|trg|stim|sti\b|status|sync|label|ref(erence)?[ _]?\d*$|cms|drl|gnd|aux|analog"
    r"|digital|other|flat|[hv]?eog|ecg|ekg|emg|gsr|resp|temp|ppg|photo|exg\d)",
    re.IGNORECASE,
)
_NUMBERED = re.compile(
    r"(?:(?:eeg|exg)[ ._-]*)?(?:(?:channel|chan|ch|electrode|[a-h])[ ._-]*)?\d+" + TYPE_AND_UNIT, re.IGNORECASE
)
_OWN_NAME = re.compile(r"(?:ch|i?ed)[ _]([a-z]\S*)", re.IGNORECASE)  # in "Ch Counter Counter samples" or "ED_COUNTER"


def plain(label: str) -> str:
    """A label without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", label.lower())


def find_columns(labels: Sequence[str], patterns: Sequence[str]) -> list[int]:
    """The indices of the labels that match a regular expression, in the order of the ``patterns``."""
    names = [plain(own[1] if (own := _OWN_NAME.match(label)) else label) for label in labels]
    found = [i for pattern in patterns for i, name in enumerate(names) if re.fullmatch(pattern, name)]
    return list(dict.fromkeys(found))


def find_column(labels: Sequence[str], patterns: Sequence[str]) -> int | None:
    """The first of :func:`find_columns`, or None."""
    return next(iter(find_columns(labels, patterns)), None)


def is_numbered(label: str) -> bool:
    """Whether a label is only a position, such as ``7``, ``EXG Channel 7`` or ``Ch 7 EEG uV``."""
    return bool(_NUMBERED.fullmatch(label.strip()))


def is_unnamed(label: str) -> bool:
    """Whether a label says nothing of what its column holds."""
    return not label.strip() or (is_numbered(label) and not electrode_name(label))


def is_auxiliary(label: str) -> bool:
    """Whether a label names something other than EEG."""
    return bool(_AUXILIARY.search(label))


def contact_electrode(label: str) -> str | None:
    """The electrode whose contact a column reports, as ``CQ.O1`` (Emotiv) and ``HSI_TP9`` (Muse) do."""
    found = _CONTACT.fullmatch(label.strip())
    return electrode_name(found[2]) if found else None


def eeg_columns(labels: Sequence[str]) -> list[int]:
    """The columns named after electrodes or, where none is, all whose name does not say otherwise."""
    named = [i for i, label in enumerate(labels) if electrode_name(label)]
    others = [i for i, label in enumerate(labels) if i not in named and not is_auxiliary(label)]
    numbered = [i for i in others if is_unnamed(labels[i])]
    if not named:
        return numbered if 2 * len(numbered) > len(others) else others
    if len(numbered) > max(len(named), 2):  # BioSemi's A1 to D32 holds a few that look like electrodes
        return sorted(named + numbered)
    return named
