"""export."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from vepkey.commands.console import result
from vepkey.commands.options import Json, SignalFlags
from vepkey.commands.recordings import File

if TYPE_CHECKING:
    from stimulations.protocol.events import Event

HOLDS_TEXT = "The events hold the typed text, which is private. --no-text leaves it out."
TEXT_INFERRED = (
    "The typed text is left out, but the number and the times of the selections remain. So does the EEG of the typing, "
    "from which a decoder can find flickering keys again, and so part or all of the text. --cued-only cuts that out."
)
NOTHING_TYPED = "It holds no typing. EEG can still identify a person, and tell of their health."


@dataclass(frozen=True)
class BidsFlags:
    """The place of a recording in a BIDS folder."""

    subject: Annotated[str, Option(help="Write a BIDS folder, with this label for the person, such as 01.")] = ""
    session: Annotated[str, Option(help="For BIDS: a label for the day or the sitting.")] = ""
    task: Annotated[str, Option(help="For BIDS: a label for the condition. By default, the paradigm.")] = ""
    run: Annotated[int | None, Option(min=0, help="For BIDS: a number, where a task was recorded again.")] = None


def export(
    file: File,
    target: Annotated[Path, Argument(help="A .fif, .edf or .vhdr file; or with --subject, a BIDS folder.")],
    *,
    text: Annotated[bool, Option(help="Name the keys that were selected, which gives the typed text.")] = True,
    cued_only: Annotated[bool, Option("--cued-only", help="Leave out all typing, and its EEG too.")] = False,
    codes: Annotated[bool, Option("--codes", help="Write every marker's number, in place of named events.")] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace an earlier export.")] = False,
    bids: BidsFlags,
    signal: SignalFlags,
    as_json: Json = False,
) -> None:
    """Write a recording as FIF, EDF, BrainVision or BIDS, with named events."""
    from eeg_io.annotations import coded_events, in_order, named_events
    from eeg_io.files.bids import bids_path, write_bids
    from eeg_io.files.writing import cued_part, files_of, filled, write_recording
    from stimulations.codes import is_session

    if codes and (cued_only or not text):
        raise ValueError("the codes hold the typed text, so --codes cannot go with --no-text or --cued-only")
    if bids.subject and (files_of(target) or target.is_file()):
        raise ValueError(f"with --subject, name the BIDS folder and not a file; got {target}")
    if not bids.subject and (bids != BidsFlags() or not files_of(target)):
        raise ValueError("name a file that ends in .fif, .edf or .vhdr; or for BIDS, a folder and --subject")
    recording = signal.read(file)
    named, is_ours = named_events(recording), is_session(recording.markers)
    events = in_order(coded_events(recording)) if codes else named
    recording, events = filled(*(cued_part(recording, events) if cued_only else (recording, events)))
    events = events if text else [event.without_text() for event in events]
    notes: list[str] = []
    if bids.subject:
        place = bids_path(target, bids.subject, bids.session, bids.task or _task(named), bids.run)
        _require_free([place.fpath], file, overwrite, "give another --session, --task or --run")
        written = write_bids(place, recording, events)
    else:
        _require_free(files_of(target), file, overwrite, "choose another name")
        written, notes = write_recording(target, recording, events)

    typed = not cued_only and any("trial/typing" in event.name for event in named)
    holds_text = text and (typed or (codes and is_ours))
    if typed or is_ours:
        notes.append(HOLDS_TEXT if holds_text else TEXT_INFERRED if typed else NOTHING_TYPED)
    elif not text:
        notes.append("This is no session of vepkey's keyboard, so check yourself what its markers say.")
    samples = recording.eeg.shape[1]
    data = {"files": [str(path) for path in written], "samples": samples, "events": len(events)}
    summary = f"Wrote {samples} samples and {len(events)} events to {target}."
    result(as_json, data | {"holds_text": holds_text, "notes": notes}, summary, *notes)


def _task(events: list["Event"]) -> str:
    sessions = (event.name.split("/")[1] for event in events if event.name.startswith("session/paradigm="))
    return re.sub("[^a-zA-Z0-9]", "", next(sessions, "").removeprefix("paradigm=")) or "experiment"


def _require_free(paths: list[Path], source: Path, overwrite: bool, remedy: str) -> None:
    for path in paths:
        if path.is_dir() or (path.exists() and path.samefile(source)):
            raise ValueError(f"{path} is a folder or the recording itself; {remedy}")
        if path.exists() and not overwrite:
            raise FileExistsError(f"{path} exists; {remedy}, or replace it with --overwrite")
