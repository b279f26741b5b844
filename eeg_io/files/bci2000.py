"""BCI2000's .dat files: a text header, and then each sample's channels followed by its state variables."""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from eeg_io.devices.values import runs
from eeg_io.files.contents import Contents, cut_short
from eeg_io.limits import check_size

FIRST_LINE = re.compile(
    rb"(?:BCI2000V= *\S+ +)?HeaderLen= *(\d{1,9}) +SourceCh= *(\d{1,9}) +State[vV]ectorLen\w*= *(\d{1,5})"
    rb"(?: +DataFormat= *(\w+))?"
)
_FORMATS = {b"int16": "<i2", b"int32": "<i4", b"float32": "<f4"}
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:e[-+]?\d+)?)(\w*)", re.IGNORECASE)
_UNITS = {"V": 1e6, "mV": 1e3, "nV": 1e-3, "kHz": 1e3}  # to microvolts and hertz


def read_bci2000(path: Path) -> Contents:
    """A BCI2000 .dat file, with markers made from its states."""
    data = path.read_bytes()
    first = FIRST_LINE.match(data)
    assert first
    start, channels, state_bytes = (int(number) for number in first.groups()[:3])
    value_type = _FORMATS.get(first[4] or b"int16")
    if value_type is None or start > len(data):
        raise ValueError("its BCI2000 header is damaged or cut short; copy it again")
    check_size(channels)
    row = np.dtype([("signal", value_type, (channels,)), ("states", "u1", (state_bytes,))])
    samples, rest = divmod(len(data) - start, row.itemsize)
    check_size(channels, samples)
    rows = np.frombuffer(data, row, samples, start)
    header = data[:start].decode("latin-1")
    offsets = _per_channel(header, "SourceChOffset", channels, 0.0)
    gains = _per_channel(header, "SourceChGain", channels, 1.0)
    labels = [unquote(name) for name in _list(header, "ChannelNames")]
    rate = _parameter(header, "SamplingRate")
    contents = Contents(
        (labels + [""] * channels)[:channels],
        ((rows["signal"] - offsets) * gains).T,
        _quantity(rate[0], 0.0) if rate else None,
        [cut_short(samples)] if rest else [],
    )
    if samples:
        contents.placed += _stimuli(header, rows["states"])
    return contents


def _parameter(header: str, name: str) -> list[str]:
    found = re.search(rf"^\S+ \w+ {name}= (.*)", header, re.MULTILINE)
    return found[1].partition("//")[0].split() if found else []


def _list(header: str, name: str) -> list[str]:
    """A list opens with its length, or with its entries' labels in braces. Defaults and ranges follow it."""
    words = _parameter(header, name)
    if words[:1] == ["{"] and "}" in words:
        end = words.index("}")
        return words[end + 1 : 2 * end]
    return words[1 : 1 + int(words[0])] if words and words[0].isdecimal() else []


def _quantity(word: str, default: float) -> float:
    found = _QUANTITY.fullmatch(word)
    return float(found[1]) * _UNITS.get(found[2], 1.0) if found else default


def _per_channel(header: str, name: str, channels: int, default: float) -> np.ndarray:
    numbers = [_quantity(word, default) for word in _list(header, name)]
    return np.array((numbers + [default] * channels)[:channels])


def _state(header: str, name: str, states: np.ndarray) -> np.ndarray | None:
    """One state variable, which is declared by its bits, its first value, its first byte and its first bit."""
    found = re.search(rf"^{name} (\d\d?) \d+ (\d{{1,5}}) (\d)\s*$", header, re.MULTILINE)
    if not found:
        return None
    bits, byte, bit = (int(number) for number in found.groups())
    window = states[:, byte : byte + 5].astype(np.int64)
    packed = window @ (256 ** np.arange(window.shape[1], dtype=np.int64))
    return (packed >> bit) & ((1 << min(bits, 32)) - 1)


def _stimuli(header: str, states: np.ndarray) -> list[tuple[float, int | str]]:
    codes = _state(header, "StimulusCode", states)
    attended = _state(header, "StimulusType", states)
    if codes is None:
        codes, attended = _state(header, "TargetCode", states), None
    return [] if codes is None else stimulus_events(codes, attended)


def stimulus_events(codes: np.ndarray, attended: np.ndarray | None) -> list[tuple[float, int | str]]:
    """Each stimulus by its code and, where the file says which were attended to, as "target" or "nontarget" too."""
    onsets = [int(at) for at in runs(codes)[0] if codes[at]]
    events: list[tuple[float, int | str]] = [(at, int(codes[at])) for at in onsets]
    if attended is not None and attended.any():
        events += [(at, "target" if attended[at] else "nontarget") for at in onsets]
    return events
