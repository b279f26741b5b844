"""GDF 1 and 2 (Schlögl 2006, arXiv cs/0608052). MNE fails on the optional third header of GDF 2, so we read it."""

import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eeg_io.devices import describe
from eeg_io.files.contents import Contents, cut_short
from eeg_io.limits import MAX_CHANNELS, MAX_CHUNK_BYTES, check_size
from eeg_io.montage import listed

_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8", 16: "<f4", 17: "<f8"}
_INT24, _UINT24 = 279, 535
_UNIT_CODES = {4256: 1e6, 4274: 1e3, 4275: 1.0, 4276: 1e-3}  # to microvolts
_UNIT_NAMES = {b"v": 1e6, b"mv": 1e3, b"nv": 1e-3}
_NEW_SEGMENT = 0x7FFE


class _Header(NamedTuple):
    version: float
    start: int  # of the first record, in bytes
    records: int  # -1 if the writer never came back to say
    seconds: float  # in a record
    labels: list[str]
    counts: list[int]  # each signal's values in a record
    types: list[int]
    gains: np.ndarray  # from stored values to microvolts
    offsets: np.ndarray

    @property
    def sizes(self) -> list[int]:
        """Each signal's bytes in a record."""
        widths = [3 if kind in (_INT24, _UINT24) else np.dtype(_TYPES[kind]).itemsize for kind in self.types]
        return [count * width for count, width in zip(self.counts, widths, strict=True)]


def read_gdf(path: Path) -> Contents:
    """A GDF 1 or 2 file with its event table."""
    data = path.read_bytes()
    try:
        header = _header(data)
        record, room = sum(header.sizes), len(data) - header.start
        if min(header.counts) < 0 or not 0 < record <= room:
            raise ValueError(f"it claims records of {record} bytes, and {room} follow it")
    except (ValueError, struct.error, ZeroDivisionError) as error:
        raise ValueError(f"its GDF header is damaged ({error}); export it again") from error
    complete = 0 < header.records <= room // record
    records = header.records if complete else room // record
    check_size(len(header.labels), max(header.records, records) * max(header.counts))
    contents = _signals(header, np.frombuffer(data, "u1", records * record, header.start).reshape(records, record))
    if not complete or not _add_events(contents, data[header.start + records * record :], header.version):
        contents.notes.append(cut_short(contents.samples) + " GDF keeps its events at the end, so they are lost.")
    return contents


def _header(data: bytes) -> _Header:
    version = float(data[4:8])
    first = version < 1.9
    start = struct.unpack_from("<q", data, 184)[0] if first else 256 * struct.unpack_from("<H", data, 184)[0]
    records, numerator, denominator = struct.unpack_from("<qII", data, 236)
    seconds = (numerator or 1) / denominator if version < 2.21 else struct.unpack_from("<d", data, 244)[0]
    signals = struct.unpack_from("<I" if first else "<H", data, 252)[0]
    if not 1 <= signals <= MAX_CHANNELS or not 256 * (signals + 1) <= start <= len(data):
        raise ValueError(f"it claims {signals} signals and {start} bytes in a file of {len(data)}")
    if not seconds > 0:
        raise ValueError(f"it claims records of {seconds} seconds")

    def field(position: int, dtype: str) -> np.ndarray:
        """One value for each signal, from the field that ``position`` bytes of each signal's header precede."""
        return np.frombuffer(data, dtype, signals, 256 + position * signals)

    def texts(position: int, width: int) -> list[bytes]:
        return [text.partition(b"\0")[0].strip() for text in field(position, f"S{width}")]

    units = [_UNIT_NAMES.get(name.lower(), 1.0) for name in texts(96, 8 if first else 6)]
    if not first:
        units = [_UNIT_CODES.get(code, unit) for code, unit in zip(field(102, "<u2"), units, strict=True)]
    low, high = field(104, "<f8"), field(112, "<f8")
    stored_low, stored_high = (field(position, "<i8" if first else "<f8").astype(float) for position in (120, 128))
    gains = (high - low) / (stored_high - stored_low)
    offsets = low - stored_low * gains
    unscaled = ~np.isfinite(offsets) | (gains == 0)  # as a writer that was interrupted leaves them
    gains = np.where(unscaled, 1.0, gains) * units
    offsets = np.where(unscaled, 0.0, offsets) * units
    types = field(220, "<i4").tolist()
    if unknown := set(types) - {*_TYPES, _INT24, _UINT24}:
        raise ValueError(f"it claims values of type {min(unknown)}")
    labels = [label.decode("latin-1") for label in texts(0, 16)]
    return _Header(version, start, records, seconds, labels, field(216, "<i4").tolist(), types, gains, offsets)


def _signals(header: _Header, records: np.ndarray) -> Contents:
    """The signals that share the commonest rate."""
    usual = max(filter(None, header.counts), key=lambda count: (header.counts.count(count), count))
    starts = np.cumsum([0, *header.sizes])
    labels, values, others = [], [], []
    for i, label in enumerate(header.labels):
        if header.counts[i] == usual:
            stored = _numbers(records[:, starts[i] : starts[i + 1]].ravel(), header.types[i])
            labels.append(label)
            values.append(stored * header.gains[i] + header.offsets[i])
        else:
            others.append(label)
    notes = [f"Left out, as they have another rate: {listed(others, 8)}."] if others else []
    contents = Contents(labels, values, usual / header.seconds, notes)
    if header.version >= 2:  # its writers describe each signal; OpenViBE writes version 1, and calls all "uV"
        contents.columns = describe(labels, fs=contents.fs)
    return contents


def _numbers(raw: np.ndarray, kind: int) -> np.ndarray:
    if kind in _TYPES:
        return raw.view(_TYPES[kind]).astype(float)
    unsigned = raw.reshape(-1, 3) @ np.array([1.0, 2.0**8, 2.0**16])
    return unsigned if kind == _UINT24 else np.where(unsigned < 2**23, unsigned, unsigned - 2**24)


def _add_events(contents: Contents, table: bytes, version: float) -> bool:
    """Read the table that follows the samples, which a file with no events may lack. False if it is cut short."""
    if len(table) < 8:
        return not table
    if version < 1.94:
        rate = float(int.from_bytes(table[1:4], "little"))
        count = int.from_bytes(table[4:8], "little")
    else:
        count = int.from_bytes(table[1:4], "little")
        rate = struct.unpack_from("<f", table, 4)[0]
    if 6 * count > MAX_CHUNK_BYTES:
        raise ValueError(f"its event table claims {count} events in {len(table)} bytes; export it again")
    if 8 + 6 * count > len(table):
        return False
    stretch = contents.fs / rate if contents.fs and rate > 0 else 1.0
    if abs(stretch - 1) < 0.01:  # GDF 1 can only hold a whole rate
        stretch = 1.0
    samples = (np.frombuffer(table, "<u4", count, 8) - 1.0) * stretch  # the first sample is number 1
    codes = np.frombuffer(table, "<u2", count, 8 + 4 * count)
    for sample, code in zip(samples.tolist(), codes.tolist(), strict=True):
        if code == _NEW_SEGMENT and 0 < sample < contents.samples:
            contents.breaks.append(round(sample))
        elif code != _NEW_SEGMENT and 0 <= sample <= contents.samples:
            contents.placed.append((sample, code))
    return True
