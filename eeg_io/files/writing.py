"""Write a recording and its events as FIF, EDF or BrainVision."""

import warnings
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from eeg_io.annotations import BREAK, GAP, as_raw, in_order
from eeg_io.devices.values import runs
from eeg_io.recording import Recording
from stimulations.protocol.events import Event
from vepkey_utils.folders import replace_file, require_writable

RESPONSE_SECONDS = 1.0  # for which the EEG may still answer to a trial's last frame
_EDF_LABEL = 16  # characters of ASCII


def write_recording(path: Path, recording: Recording, events: list[Event]) -> tuple[list[Path], list[str]]:
    """Write the format that the extension names. Returns the files, and a note for whatever it could not hold.

    Nothing appears under the final name before it is whole.
    """
    require_writable(path.parent)
    with TemporaryDirectory(prefix=".vepkey-", dir=path.parent) as folder:
        notes = _WRITERS[path.suffix.lower()](Path(folder, path.stem + path.suffix.lower()), recording, events)
        written = []
        for draft in sorted(Path(folder).iterdir()):
            is_main = draft.name.lower() == path.name.lower()
            written.append(path if is_main else path.with_name(draft.name))
            replace_file(draft, written[-1])
    return written, notes


def files_of(path: Path) -> list[Path]:
    """Those that :func:`write_recording` would replace; none if it does not know the extension."""
    beside = [path.with_suffix(suffix) for suffix in (".eeg", ".vmrk") if path.suffix.lower() == ".vhdr"]
    return [path, *beside] if path.suffix.lower() in _WRITERS else []


def filled(recording: Recording, events: list[Event]) -> tuple[Recording, list[Event]]:
    """With a straight line in place of missing values, under a gap's event. EDF has no NaN, and filters spread one."""
    finite = np.isfinite(recording.eeg)
    if finite.all():
        return recording, events
    eeg, ticks = recording.eeg.astype(float), np.arange(finite.shape[1])
    for row, known in zip(eeg, finite, strict=True):
        row[:] = np.interp(ticks, ticks[known], row[known]) if known.any() else 0.0
    missing = ~finite[finite.any(axis=1)].all(axis=0)  # a channel with no value at all is merely flat
    stretches = zip(*(each.tolist() for each in runs(missing)), strict=True)
    gaps = [Event(start / recording.fs, length / recording.fs, GAP) for start, length in stretches if missing[start]]
    return replace(recording, eeg=eeg), in_order(events + gaps)


def cued_part(recording: Recording, events: list[Event]) -> tuple[Recording, list[Event]]:
    """Only the EEG of the cued trials, with a break wherever some was cut out."""
    fs, kept = recording.fs, np.zeros(recording.eeg.shape[1], dtype=bool)
    for kinds, keep in ((("cue", "trial/cued"), True), (("trial/typing",), False)):
        for onset, duration, name, _ in events:
            if name.startswith(kinds):
                kept[round(onset * fs) : round((onset + duration + RESPONSE_SECONDS) * fs)] = keep
    if not kept.any():
        raise ValueError("the recording holds no cued trial of vepkey's keyboard; use one that a calibration saved")
    before = np.r_[0, np.cumsum(kept)]  # how many samples are kept before each
    moved = [Event(0.0, 0.0, event.name) for event in events if event.name.startswith("session")][:1]
    for event in events:
        start, stop = round(event.onset * fs), round((event.onset + event.duration) * fs)
        if kept[start : max(stop, start + 1)].any() and not event.name.startswith(("session", "selection")):
            moved.append(event._replace(onset=before[start] / fs, duration=(before[stop] - before[start]) / fs))
    joins = [at for at in runs(kept)[0] if kept[at] and before[at]]
    moved += [Event(before[at] / fs, 0.0, BREAK) for at in joins]
    return Recording(recording.eeg[:, kept], fs, recording.channels), in_order(moved)


def _fif(path: Path, recording: Recording, events: list[Event]) -> list[str]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*naming conventions")
        as_raw(recording, events).save(path, fmt="double", verbose="error")
    return []


def _brainvision(path: Path, recording: Recording, events: list[Event]) -> list[str]:
    """Through pybv itself, because MNE's export rounds times down, which moves some events by a sample."""
    import pybv

    fs, samples = recording.fs, recording.eeg.shape[1]
    markers = [
        {
            "onset": (start := round(event.onset * fs)),
            "duration": min(round(event.duration * fs), samples - start),
            "type": "Comment",
            "description": " ".join(event.name.split()).replace(",", r"\1"),
        }
        for event in events
    ]
    pybv.write_brainvision(
        data=recording.eeg * 1e-6,
        sfreq=fs,
        ch_names=list(recording.channels),
        fname_base=path.stem,
        folder_out=path.parent,
        events=markers or None,
    )
    listing = path.with_suffix(".vmrk")  # pybv lacks the type by which readers know a gap
    listing.write_bytes(listing.read_bytes().replace(b"=Comment,BAD_", b"=Bad Interval,BAD_"))
    return []


def _edf(path: Path, recording: Recording, events: list[Event]) -> list[str]:
    """EDF+ holds whole records, of about a second here, and 16 bits across each channel's own range."""
    import edfio

    fs, samples = recording.fs, recording.eeg.shape[1]
    record = max(1, round(fs))
    seconds, padding = round(record / fs, 6), -samples % record
    stretch = fs * seconds / record  # from the recording's times to the file's
    events = events + [Event(samples / fs, padding / fs, "BAD_ACQ_SKIP")] * bool(padding)
    labels = [
        name if name.isascii() and name.isprintable() and len(name) <= _EDF_LABEL else f"Channel {number}"
        for number, name in enumerate(recording.channels, 1)
    ]
    signals = [
        edfio.EdfSignal(row, record / seconds, label=label, physical_dimension="uV")
        for label, row in zip(labels, np.pad(recording.eeg, ((0, 0), (0, padding)), "edge"), strict=True)
    ]
    annotations = [
        edfio.EdfAnnotation(round(onset * stretch, 7), round(duration * stretch, 7), " ".join(name.split()))
        for onset, duration, name, _ in events
    ]
    edfio.Edf(signals, data_record_duration=seconds, annotations=annotations).write(path)
    notes = [f"EDF rounds the samples, here to steps of up to {np.ptp(recording.eeg, axis=1).max() / 65535:.2g} uV."]
    if padding:
        notes.append(f"The last sample is repeated {padding} times to fill a record, and marked BAD_ACQ_SKIP.")
    if tuple(labels) != recording.channels:
        notes.append(f"A channel goes by its number if its name is not ASCII, or is longer than {_EDF_LABEL}.")
    return notes


_WRITERS = {".fif": _fif, ".edf": _edf, ".vhdr": _brainvision}
