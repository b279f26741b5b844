"""The XML that describes a Lab Streaming Layer stream, live or in an XDF file."""

import math
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from eeg_io.limits import MAX_COLUMNS, MAX_NESTING

_MICROVOLTS = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "nv": 1e-3, "nanovolt": 1e-3}
_MICROVOLTS |= {"-3": 1e3, "-9": 1e-3}  # MNE-LSL's powers of ten; its 0 stands both for volts and for no unit
_RANKS = {"eeg": 2, "signal": 1, "exg": 1}  # by type; OpenViBE's is "signal"


@dataclass(frozen=True)
class LslHeader:
    """What an LSL stream, live or in an XDF file, says about itself."""

    name: str
    kind: str  # LSL's "type", in lower case
    value_format: str
    fs: float  # 0 for an irregular stream
    labels: tuple[str, ...]
    scales: np.ndarray  # to microvolts, for each column

    @property
    def title(self) -> str:
        """As ``eeg_io.devices.describe`` takes it."""
        return f"{self.name} ({self.kind})"

    @property
    def rank(self) -> int:
        """2 for a stream that says it is EEG, 1 for one that is likely to be, 0 for the rest."""
        # OpenBCI's GUI gives every outlet the type EEG and the board's rate, whatever it sends.
        is_derived = self.name.startswith("obci_eeg") and len(self.labels) not in (4, 8, 16)
        if self.value_format == "string" or is_derived:
            return 0
        is_unicorn = self.kind == "data" and self.fs == 250 and 8 <= len(self.labels) <= 19
        return 1 if is_unicorn else _RANKS.get(self.kind, 0)


def parse_xml(xml: str) -> ElementTree.Element:
    """Parse, within the limit on nesting and without entities, which can multiply a small text."""
    if "<!DOCTYPE" in xml:
        raise ValueError("a stream's description declares its own entities")
    parser: ElementTree.XMLPullParser = ElementTree.XMLPullParser(("start", "end"))
    depth = 0
    try:
        for start in range(0, len(xml), 4096):
            parser.feed(xml[start : start + 4096])
            for event in parser.read_events():
                depth += 1 if event[0] == "start" else -1
                if depth > MAX_NESTING:
                    raise ValueError(f"a stream's description nests deeper than the limit of {MAX_NESTING}")
        return ElementTree.fromstring(xml)
    except ElementTree.ParseError as error:
        raise ValueError(f"a stream's description is not XML: {error}") from error


def read_lsl_header(xml: str) -> LslHeader:
    """The header in a stream's XML description."""
    info = parse_xml(xml)
    count = int(info.findtext("channel_count") or 0)
    fs = float(info.findtext("nominal_srate") or 0)
    if not 1 <= count <= MAX_COLUMNS or not math.isfinite(fs):
        raise ValueError(f"a stream declares {count} channels at {fs:g} Hz, and 1 to {MAX_COLUMNS} are allowed")
    described = info.findall("desc/channels/channel")[:count]
    described += [ElementTree.Element("channel")] * (count - len(described))
    labels = tuple((channel.findtext("label") or channel.findtext("name") or "").strip() for channel in described)
    units = [(channel.findtext("unit") or "").strip().lower().removesuffix("s") for channel in described]
    name, kind, value_format = ((info.findtext(tag) or "").strip() for tag in ("name", "type", "channel_format"))
    return LslHeader(name, kind.lower(), value_format, fs, labels, np.array([_MICROVOLTS.get(u, 1.0) for u in units]))
