"""XDF, as LabRecorder writes it, through pyxdf."""

import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from eeg_io.devices.values import trigger_events
from eeg_io.files.contents import Contents, cut_short
from eeg_io.files.mne_formats import Repair, explained, named
from eeg_io.limits import MAX_CHUNK_BYTES, check_size
from eeg_io.lsl_header import LslHeader, parse_xml, read_lsl_header
from eeg_io.montage import listed

_FILE_HEADER, _STREAM_HEADER, _SAMPLES, _STREAM_FOOTER = 1, 2, 3, 6
_WIDTHS = {"int8": 1, "int16": 2, "int32": 4, "int64": 8, "float32": 4, "double64": 8, "string": 2}
_OTHER_CLOCK_SECONDS = 60.0  # no marker of a stream lies this near to the EEG


def read_xdf(path: Path) -> Contents:
    """An XDF file's EEG stream, with the markers of its other streams."""
    import pyxdf

    size = path.stat().st_size
    with path.open("rb") as file, explained("xdf"):
        headers, whole = _survey(file, size)
    chosen = _eeg_stream(headers)
    marker_streams = [key for key, header in headers.items() if key != chosen and _holds_markers(header)]
    with named(path, ".xdf", Repair(whole, 0, b"") if whole < size else None) as readable, explained("xdf"):
        loaded, _ = pyxdf.load_xdf(str(readable), [chosen, *marker_streams], dejitter_timestamps=False)
    streams = {stream["info"]["stream_id"]: stream for stream in loaded}
    contents = _signal(headers[chosen], streams[chosen])
    for key in marker_streams:
        _add_markers(contents, _markers(streams[key], headers[key]), headers[key].name)
    if others := [header.name for key, header in headers.items() if key not in (chosen, *marker_streams)]:
        contents.notes.append(f"The stream {listed([headers[chosen].name])} was read, and not {listed(others, 8)}.")
    if whole < size:
        contents.notes.append(cut_short(contents.samples))
    return contents


def _survey(file: BinaryIO, size: int) -> tuple[dict[int, LslHeader], int]:
    """The streams' headers and the end of the last whole chunk. pyxdf would believe any length that it meets."""
    headers: dict[int, LslHeader] = {}
    whole = file.seek(4)
    while size - whole >= 7:
        length = _length(file)
        end = file.tell() + length
        if not 2 <= length <= MAX_CHUNK_BYTES:
            raise ValueError(f"the chunk at byte {whole} claims {length} bytes")
        if end > size:
            break
        tag = struct.unpack("<H", file.read(2))[0]
        key = struct.unpack("<I", file.read(4))[0] if tag in (_STREAM_HEADER, _SAMPLES, _STREAM_FOOTER) else 0
        if tag == _SAMPLES:
            _check_samples(file, end, headers[key])
        elif tag == _STREAM_HEADER:
            headers[key] = read_lsl_header(file.read(max(0, end - file.tell())).decode(errors="replace"))
        elif tag in (_FILE_HEADER, _STREAM_FOOTER):
            parse_xml(file.read(max(0, end - file.tell())).decode(errors="replace"))
        whole = file.seek(end)
    return headers, whole


def _check_samples(file: BinaryIO, end: int, header: LslHeader) -> None:
    count = _length(file)
    least = 1 + len(header.labels) * _WIDTHS[header.value_format]
    room = end - file.tell()
    if count * least > room or (header.value_format != "string" and count * (least + 8) < room):
        raise ValueError(f"a chunk of {room} bytes claims {count} samples")
    for _ in range(count if header.value_format == "string" else 0):
        file.read(8 if file.read(1) != b"\0" else 0)
        for _ in header.labels:
            if (length := _length(file)) > end - file.tell():
                raise ValueError(f"a marker claims {length} bytes")
            file.seek(length, 1)


def _length(file: BinaryIO) -> int:
    width = file.read(1)
    if width not in (b"\1", b"\4", b"\x08"):
        raise ValueError(f"there is no length field at byte {file.tell() - 1}")
    return int.from_bytes(file.read(width[0]), "little")


def _eeg_stream(headers: dict[int, LslHeader]) -> int:
    ranks = {key: header.rank for key, header in headers.items()}
    if not any(ranks.values()):
        kinds = listed([f"{header.name} ({header.kind})" for header in headers.values()]) or "none"
        raise ValueError(f"it holds no stream of type EEG or signal (its streams: {kinds}); record the EEG stream too")
    return max(ranks, key=lambda key: (ranks[key], headers[key].fs))


def _holds_markers(header: LslHeader) -> bool:
    return header.value_format == "string" or header.kind.startswith(("marker", "event", "stim", "trigger"))


def _signal(header: LslHeader, stream: dict[str, Any]) -> Contents:
    values = np.asarray(stream["time_series"]).T
    if not len(stream["time_stamps"]) or not np.isfinite(stream["time_stamps"]).all():
        raise ValueError(f"its stream {listed([header.name])} holds no dated samples; record it again")
    check_size(*values.shape)
    contents = Contents(header.labels, values * header.scales[:, None], header.fs or None, says=header.title)
    contents.clock, contents.measured = np.asarray(stream["time_stamps"]), True
    return contents


def _add_markers(contents: Contents, markers: list[tuple[float, int | str]], name: str) -> None:
    """BlueMuse and muse-lsl stamp EEG with the date, while markers are stamped with LSL's clock."""
    assert contents.clock is not None
    first, last = contents.clock.min(), contents.clock.max()
    apart = min((max(first - date, date - last) for date, _ in markers), default=0.0)
    if apart > _OTHER_CLOCK_SECONDS:
        contents.notes.append(
            f"The EEG and the stream {listed([name])} are on different clocks, {apart:.0f} s apart, so its "
            f"{len(markers)} markers were left out. Record again with both on LSL's clock: BlueMuse has a setting "
            "for its timestamps, and muselsl has --lsltime."
        )
    else:
        contents.dated += markers


def _markers(stream: dict[str, Any], header: LslHeader) -> list[tuple[float, int | str]]:
    dates, values = stream["time_stamps"], [str(sample[0]) for sample in stream["time_series"]]
    if header.fs and header.value_format != "string" and values:  # a marker signal, mostly zeros
        return [(dates[at], code) for at, code in trigger_events(stream["time_series"][:, 0])]
    return [(date, value) for date, value in zip(dates, values, strict=True) if np.isfinite(date)]
