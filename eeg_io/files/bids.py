"""Add a recording to a BIDS folder, through mne-bids."""

import contextlib
import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from eeg_io.annotations import as_raw
from eeg_io.recording import Recording
from stimulations.protocol.events import Event
from vepkey_utils.extras import install_advice
from vepkey_utils.folders import require_writable, write_atomically

_KEYS = "The keys that a flash lit, with spaces between them. Unsafe characters are written as in a URL."


def bids_path(root: Path, subject: str, session: str, task: str, run: int | None) -> Any:
    """mne-bids' name for the recording's header. A label may come with its prefix, as in sub-01."""
    try:
        from mne_bids import BIDSPath
    except ImportError as error:
        raise ImportError(f"a BIDS folder needs the library mne-bids; run: {install_advice('bids')}") from error
    given = (("subject", "sub-", subject), ("session", "ses-", session), ("task", "task-", task))
    labels = {name: label.removeprefix(prefix) for name, prefix, label in given if label}
    for name, label in labels.items():
        if not (label.isascii() and label.isalnum()):
            raise ValueError(f"--{name} may hold only the letters a to z and digits, got {label!r}")
    number = None if run is None else f"{run:02}"
    return BIDSPath(root=root, **labels, run=number, datatype="eeg", suffix="eeg", extension=".vhdr")


def write_bids(target: Any, recording: Recording, events: list[Event]) -> list[Path]:
    """Write the recording as BrainVision at a :func:`bids_path`, and return its own files."""
    from mne_bids import write_raw_bids

    require_writable(target.root)
    table = target.copy().update(suffix="events", extension=".tsv").fpath
    for earlier in (table, table.with_suffix(".json")):  # a recording with no events would otherwise inherit these
        earlier.unlink(missing_ok=True)
    raw = as_raw(recording, events).set_montage(None)  # BIDS wants measured places of electrodes, or none
    with _participant_kept(target), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        write_raw_bids(raw, target, format="BrainVision", allow_preload=True, overwrite=True, verbose="error")
    if any(event.keys for event in events):
        _add_keys(table, events)
    stem = table.name.removesuffix("events.tsv")
    return sorted(path for path in table.parent.glob(f"{stem}*") if "_" not in path.name.removeprefix(stem))


@contextlib.contextmanager
def _participant_kept(target: Any) -> Iterator[None]:
    """mne-bids would blank the age, the sex and the descriptions of columns that somebody has filled in."""
    table, description = (target.root / f"participants.{kind}" for kind in ("tsv", "json"))
    earlier = {path: path.read_bytes() for path in (table, description) if path.is_file()}
    listed = [line.split(b"\t")[0].strip() for line in earlier.get(table, b"").splitlines()]
    if f"sub-{target.subject}".encode() not in listed:
        earlier.pop(table, None)
    try:
        yield
    finally:
        for path, content in earlier.items():
            write_atomically(path, content)


def _add_keys(table: Path, events: list[Event]) -> None:
    """The table has a row for each event, in their order."""
    cells = ["keys", *(" ".join(event.keys) or "n/a" for event in events)]
    rows = table.read_text("utf-8-sig").rstrip("\n").split("\n")
    write_atomically(table, "".join(f"{row}\t{cell}\n" for row, cell in zip(rows, cells, strict=True)).encode())
    columns = table.with_suffix(".json")
    described = json.loads(columns.read_text("utf-8-sig")) if columns.is_file() else {}
    write_atomically(columns, json.dumps(described | {"keys": {"Description": _KEYS}}, indent=4).encode())
