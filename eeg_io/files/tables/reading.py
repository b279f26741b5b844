"""Delimited tables: OpenViBE's CSV old and new, the exports in ``eeg_io.devices``, and any other with EEG columns."""

import contextlib
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from eeg_io.devices import describe
from eeg_io.devices.labels import CLOCK, EPOCH, find_column, find_columns, is_numbered, is_unnamed, plain
from eeg_io.electrodes import electrode_name
from eeg_io.files import emotiv
from eeg_io.files.contents import Contents
from eeg_io.files.sampling import as_clock
from eeg_io.files.tables.events import MarkerColumns, OpenViBEEvents, companion_events
from eeg_io.files.tables.header import column_labels, preamble, stated_rate, without_placeholder_row
from eeg_io.files.tables.numbers import Numbers
from eeg_io.files.tables.rows import Rows, read_columns
from eeg_io.files.tables.text import Row, TextTable, filled_width, find_table
from eeg_io.limits import MAX_TEXT_BYTES, check_size
from eeg_io.montage import Wanted, listed, pick_channels
from vepkey_utils.text_files import decode_text

_FORMATS = (
    "use .ov, GDF, EDF, BDF, XDF, BrainVision (.vhdr), FIF, EEGLAB (.set), BCI2000 (.dat), "
    "or a CSV with electrode names over its columns"
)
_PROBE_BYTES = 4 << 20  # a foreign file is refused on this much of it
_PROBE_ROWS = 600
# OpenBCI's GUI puts ", " between numbers, and writes them with the computer's own decimal mark.
_SPACED_DECIMAL_COMMAS = re.compile(r"^\d+(, -?\d+,\d+){4}", re.MULTILINE)


def read_table(path: Path, wanted: Wanted) -> Contents:
    """``wanted`` says which columns to read as numbers, besides those that describe the EEG."""
    table = _open(path)
    labels = column_labels(table)
    if labels is None:
        table = without_placeholder_row(table)
    probe = list(islice(table.rows(), _PROBE_ROWS))
    labels = labels or [""] * max(filled_width(cells) for _, cells in probe)
    if channels := _openvibe_channels(labels):
        return _openvibe_table(path, table, labels, channels, probe)
    if not wanted:
        _require_eeg(labels)
    return _any_table(table, labels, wanted, probe)


def _any_table(table: TextTable, labels: list[str], wanted: Wanted, probe: list[Row]) -> Contents:
    says, fs = preamble(table), stated_rate(table, labels)
    blank = {i for i, label in enumerate(labels) if not label} if any(labels) else set()
    columns = describe(labels, says=says, fs=fs, not_eeg=blank)
    unnamed = all(map(is_unnamed, labels))
    every = range(len(labels))
    shown = every if unnamed else [*pick_channels(columns, wanted).indices, *columns.clocks]
    numbers = _numbers(table, probe, shown)
    if unnamed:  # a known layout must be found now, since its markers may be words
        start = read_columns(iter(probe[:-1] or probe), labels, every, numbers)[0]
        found = describe(labels, start, says=says, fs=fs)
        columns = found if found.device.layout else columns
    laid_out = bool(columns.device.layout)
    if unnamed and not laid_out:
        parsed = list(every)
        required = [i for i in every if all(i < len(cells) for _, cells in probe[:-1])]
    else:
        required = list(pick_channels(columns, wanted).indices)
        counter = [] if columns.counter is None else [columns.counter]
        parsed = [*required, *columns.eeg, *counter, *columns.clocks, *columns.flags, *columns.contacts]
        parsed += [*find_columns(labels, EPOCH), *emotiv.marker_columns(labels)]
    check_size(len(required))
    rows = Rows(table, labels, required, MarkerColumns([i for i in columns.markers if i not in parsed]))
    values, unreadable = read_columns(iter(rows), labels, parsed, numbers)
    contents = Contents(labels, values, fs, says=says, not_eeg=blank, unreadable=unreadable)
    contents.columns = columns if laid_out else None
    contents.timed_by_columns = contents.measured = True
    rows.put_into(contents)
    return contents


def _openvibe_table(path: Path, table: TextTable, labels: list[str], channels: range, probe: list[Row]) -> Contents:
    """Only the channels become columns, so that positions count them as OpenViBE's boxes do."""
    check_size(len(channels))
    time = find_columns(labels, CLOCK)[0]
    epoch = [column for column in find_columns(labels, EPOCH) if column not in channels][:1]
    numbers = _numbers(table, probe, [time, *channels])
    codes = find_column(labels, ["eventid"])
    dates = find_column(labels, ["eventdate"])
    dated = codes is not None and dates is not None
    events = OpenViBEEvents(codes or 0, dates or 0, numbers) if dated else MarkerColumns([codes] if codes else [])
    rows = Rows(table, labels, channels, events)
    values, unreadable = read_columns(iter(rows), labels, [time, *epoch, *channels], numbers)
    contents = Contents([labels[i] for i in channels], [values[i] for i in channels], stated_rate(table, labels))
    contents.unreadable = {i - channels.start: error for i, error in unreadable.items() if i in channels}
    contents.clock = as_clock(labels[time], values[time], contents.notes)
    contents.epochs = values[epoch[0]] if epoch else None
    rows.put_into(contents)
    if "samplingrate" in map(plain, labels):
        companion_events(path, contents)
    return contents


def _numbers(table: TextTable, probe: list[Row], columns: range | list[int]) -> Numbers:
    """The decimal mark is the one that ``columns`` show or, if they show none, the one that the others do."""
    rows = [cells for _, cells in probe[:200]]
    numbers = Numbers([cells[i] for cells in rows for i in columns if i < len(cells)], table.delimiter)
    return numbers if numbers.mark else Numbers([cell for cells in rows for cell in cells], table.delimiter)


def _open(path: Path) -> TextTable:
    if path.stat().st_size > MAX_TEXT_BYTES:
        raise ValueError(f"it is no binary format we know, and past the {MAX_TEXT_BYTES >> 20} MiB limit for text")
    with path.open("rb") as file:
        head = file.read(_PROBE_BYTES)
    table = None if bytes(8) in head[:4096] else find_table(_text(head))
    if table is None:
        raise ValueError(f"it is not an EEG recording, or holds no samples; {_FORMATS}")
    return table if len(head) < _PROBE_BYTES else replace(table, text=_text(path.read_bytes()))


def _text(data: bytes) -> str:
    """Numbers and electrode names are the same in every code page, so an unknown one need not stop us."""
    for encoding in (None, "latin-1"):
        with contextlib.suppress(ValueError):
            text = decode_text(data, encoding=encoding)
            return re.sub(r"(?<=\d),(?=\d)", ".", text) if _SPACED_DECIMAL_COMMAS.search(text[:4096]) else text
    raise ValueError(f"it is not an EEG recording: it holds binary data or control characters; {_FORMATS}")


def _openvibe_channels(labels: list[str]) -> range | None:
    """OpenViBE's channels lie between two columns of its own, whatever they are called."""
    for before, after in (("epoch", "eventid"), ("times", "samplingrate")):
        bounds = find_columns(labels, [before, after])
        if len(bounds) == 2 and find_columns(labels, [r"time(s|\d+hz)"]):
            return range(min(bounds) + 1, max(bounds))
    return None


def _require_eeg(labels: list[str]) -> None:
    if [plain(label) for label in labels[:3]] == ["times", "identifier", "duration"]:
        raise ValueError("it holds only OpenViBE's stimulations; name the signal's CSV, which lies beside it")
    if any(labels) and not any(electrode_name(label) or is_numbered(label) for label in labels):
        raise ValueError(
            f"no column is named after an electrode ({listed(labels, 8)}); choose the EEG with --channels, "
            f"or {_FORMATS}"
        )
