"""What the markers of somebody's own experiment mean, as they say it in ``--markers``."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase

from stimulations.codes import EXPERIMENT_START, Field, Marker, split

TARGET, OTHER, REST = "target", "other", "rest"
WHOLE_FILES = 'If each file holds one frequency, name the files, as in --markers "a.csv=12Hz,b.csv=15Hz"'
Meaning = float | str  # a frequency in Hz, or one of the three words above

_SYNONYMS = {"target": TARGET, "other": OTHER, "nontarget": OTHER, "standard": OTHER, "rest": REST, "idle": REST}
# A marker's name may hold commas, and a frequency may have a decimal comma if "Hz" follows it.
# The last choice takes all that follows a mistake, so that the search does not start again at each character.
_PAIR = re.compile(r"([^=]+)=(\s*\d+,\d+\s*hz\s*|[^,;=]*)(?:[,;]|$)|.+", re.IGNORECASE | re.DOTALL)
_FREQUENCY = re.compile(r"(\d+(?:[.,]\d+)?)\s*(?:hz)?", re.IGNORECASE)
_HERTZ = re.compile(r"[1-9]\d*(?:[.,]\d+)?\s*hz", re.IGNORECASE)
_RANGE = re.compile(r"(\d{1,12})\s*-\s*(\d{1,12})")
_MOST_LISTED = 12


@dataclass(frozen=True)
class Meanings:
    """Markers as the user wrote them, each with its meaning. Where several fit a marker, the narrowest counts."""

    pairs: tuple[tuple[str, Meaning], ...]

    @classmethod
    def parse(cls, text: str) -> "Meanings":
        """Read ``"1=30Hz,2=20Hz,3=rest"`` or ``"2=target,1=other"``."""
        text = text.strip().strip("'")  # the Windows command prompt passes single quotes on
        found = list(_PAIR.finditer(text))
        if not found or found[-1][1] is None:
            wrong = _quoted(found[-1][0] if found else text)
            raise ValueError(f"--markers takes MARKER=MEANING, separated by commas, and got {wrong}; {_usage()}")
        meanings = cls(tuple((each[1].strip(), _meaning(each[2].strip())) for each in found))
        first: dict[str, Meaning] = {}
        for name, meaning in meanings.pairs:
            if first.setdefault(name, meaning) != meaning:
                raise ValueError(f"--markers gives the marker {_quoted(name)} two meanings; give it one")
        words = {meaning for _, meaning in meanings.pairs if isinstance(meaning, str)}
        if not (words <= {REST} if meanings.frequencies else words == {TARGET, OTHER}):
            raise ValueError(f"--markers needs either frequencies and any rest, or both target and other; {_usage()}")
        return meanings

    @classmethod
    def evident(cls, words: Iterable[str]) -> "Meanings | None":
        """The meanings of words that say them, such as ``nontarget`` and ``12 Hz``, or ``flash/target``; if any do."""
        endings = {word: word.rpartition("/")[2].strip() for word in words}
        named = {word: _SYNONYMS[_letters(end)] for word, end in endings.items() if _letters(end) in _SYNONYMS}
        if {TARGET, OTHER} <= set(named.values()):
            return cls(tuple(pair for pair in named.items() if pair[1] != REST))
        hertz = [(word, _meaning(end)) for word, end in endings.items() if _HERTZ.fullmatch(end)]
        return cls((*hertz, *(pair for pair in named.items() if pair[1] == REST))) if hertz else None

    @property
    def frequencies(self) -> list[float]:
        """In Hz, rising; none for flashes."""
        return sorted({meaning for _, meaning in self.pairs if not isinstance(meaning, str)})

    def events(self, markers: Iterable[Marker], labels: Mapping[int, str]) -> list[tuple[float, Meaning]]:
        """The time and meaning of each marker that has one. ``labels`` has the words of markers that are not codes."""
        markers = _events(markers)
        known = self._by_code(markers, labels)
        return list(dict.fromkeys((time, known[code]) for time, code in markers if code in known))

    def absent(self, markers: Iterable[Marker], labels: Mapping[int, str]) -> list[str]:
        """The names that fit none of these markers."""
        present = {code for _, code in _events(markers)}
        return [name for name, _ in self.pairs if not _codes(name, present, labels)]

    def lookalikes(self, markers: Iterable[Marker], labels: Mapping[int, str]) -> list[str]:
        """The words that have no meaning, though they differ from one that has only in case or punctuation."""
        known = self._by_code(_events(markers), labels)
        named = {_letters(word) for code, word in labels.items() if code in known}
        return [word for code, word in labels.items() if code not in known and _letters(word) in named]

    def _by_code(self, markers: list[Marker], labels: Mapping[int, str]) -> dict[int, Meaning]:
        present = {code for _, code in markers}
        fits = [(_codes(name, present, labels), meaning) for name, meaning in self.pairs]
        known: dict[int, Meaning] = {}
        for codes, meaning in sorted(fits, key=lambda fit: len(fit[0])):
            known = dict.fromkeys(codes, meaning) | known
        return known


def marker_name(code: int, labels: Mapping[int, str]) -> str:
    """A marker as users know it: its word, its number, or in hexadecimal where it is likely to be OpenViBE's."""
    return labels.get(code, f"0x{code:04X}" if code >= EXPERIMENT_START else str(code))


def markers_found(markers: Iterable[Marker], labels: Mapping[int, str]) -> str:
    """A clause that lists the commonest markers."""
    counts = Counter(code for _, code in _events(markers))
    if not counts:
        return "it has no markers"
    listed = ", ".join(
        f"{marker_name(code, labels)[:60]} x {count}" for code, count in counts.most_common(_MOST_LISTED)
    )
    more = f" and {len(counts) - _MOST_LISTED} more" if len(counts) > _MOST_LISTED else ""
    return f"its markers are {listed}{more}"


def markers_advice(markers: Iterable[Marker], labels: Mapping[int, str]) -> str:
    """The markers that there are, and ``--markers`` spelled out with the two commonest."""
    markers = _events(markers)
    if not markers:
        return f"it has no markers. {WHOLE_FILES}"
    common = [code for code, _ in Counter(code for _, code in markers).most_common(2)]
    plain = {code: word for code, word in labels.items() if re.fullmatch(r"[\w ./:-]{1,60}", word)}  # safe in a shell
    names = [marker_name(code, plain) for code in common] if len(common) == 2 else []
    return f"{markers_found(markers, labels)}. Say what they mean; {_usage(*names)}"


def _quoted(text: str) -> str:
    return repr(text[:60]) + (f" and {len(text) - 60} more characters" if len(text) > 60 else "")


def _usage(commonest: str = "1", second: str = "2") -> str:
    one, another = sorted((commonest, second))
    return (
        f'for example, --markers "{one}=30Hz,{another}=20Hz" --seconds 3 for flicker, where rest is also a meaning, '
        f'or --markers "{second}=target,{commonest}=other" for flashes'
    )


def _meaning(text: str) -> Meaning:
    if word := _SYNONYMS.get(_letters(text)):
        return word
    if (number := _FREQUENCY.fullmatch(text)) and (hertz := float(number[1].replace(",", "."))):
        return hertz
    raise ValueError(f"in --markers, {_quoted(text)} is not a frequency, rest, target or other; {_usage()}")


def _events(markers: Iterable[Marker]) -> list[Marker]:
    return [marker for marker in markers if split(marker.code)[0] != Field.GAP]


def _codes(name: str, present: set[int], labels: Mapping[int, str]) -> set[int]:
    """The codes that a name stands for: a word, a number, a range, a pattern with ``*``, or a list of those."""
    words = {code: marker_name(code, labels) for code in present}
    if exact := {code for code, word in words.items() if word.strip() == name}:
        return exact
    pattern = re.sub(r"[\[?]", r"[\g<0>]", _folded(name))  # only * is special; fnmatch stays quick with many of them
    if alike := {code for code, word in words.items() if fnmatchcase(_folded(word), pattern)}:
        return alike
    if re.fullmatch(r"0x[0-9a-f]+", name, re.IGNORECASE):
        return present & {int(name, 16)}
    if number := re.fullmatch(r"(\d{1,20})(\.0*)?", name):
        return present & {int(number[1])}
    if span := _RANGE.fullmatch(name):
        return {code for code in present if int(span[1]) <= code <= int(span[2])}
    parts = [part.strip() for part in re.split("[,;]", name)]
    return set().union(*(_codes(part, present, labels) for part in parts if part)) if len(parts) > 1 else set()


def _folded(word: str) -> str:
    return "".join(unicodedata.normalize("NFKC", word).casefold().split())


def _letters(word: str) -> str:
    return re.sub(r"[\W_]", "", _folded(word))
