"""The structures in which the MATLAB toolboxes EEGLAB and FieldTrip keep a recording."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eeg_io.devices import describe
from eeg_io.devices.labels import is_auxiliary
from eeg_io.files.contents import Contents
from eeg_io.limits import check_size
from eeg_io.montage import listed

EEGLAB_FIELDS, FIELDTRIP_FIELDS = {"data", "srate", "nbchan"}, {"trial", "label"}


def read_eeglab(fields: dict[str, Any], path: Path) -> Contents:
    """A dataset's epochs are read one after another, with a gap between each two."""
    channels, data = int(fields["nbchan"]), fields["data"]
    check_size(channels)
    if isinstance(data, str):
        data = _samples_beside(path, data, channels)
    values = np.asarray(data, dtype=float).reshape(channels, -1, order="F")
    places = (records(fields.get("chanlocs")) + [{}] * channels)[:channels]
    labels = [_text(place.get("labels")) for place in places]
    contents = Contents(labels, values, float(fields["srate"]))
    types = [_text(place.get("type")).upper() for place in places]
    contents.not_eeg = {i for i, kind in enumerate(types) if is_auxiliary(kind)}
    # EEGLAB treats a channel beside the eyes as EEG, unless it was given another type.
    columns = describe(labels, values, fs=contents.fs, not_eeg=contents.not_eeg)
    eyes = {i for i, label in enumerate(labels) if "EOG" in label.upper() and i not in contents.not_eeg}
    contents.columns = replace(columns, eeg=tuple(sorted({*columns.eeg, *eyes})))
    if (epochs := int(fields.get("trials", 1))) > 1:
        length = max(1, contents.samples // epochs)
        contents.breaks += range(length, contents.samples, length)
    for event in records(fields.get("event")):
        if not np.size(event.get("latency", ())) or not np.isfinite(event["latency"]):
            continue
        sample, kind = float(event["latency"]) - 1, _text(event.get("type"))
        if kind != "boundary":
            contents.placed.append((sample, kind))
        elif 0 < sample < contents.samples - 1:
            contents.breaks.append(int(np.ceil(sample)))
    return contents


def _samples_beside(path: Path, name: str, channels: int) -> np.ndarray:
    """The .fdt file that the dataset names or, where both were renamed, the one named like the dataset."""
    places = (path.parent / name.replace("\\", "/").rpartition("/")[2], path.with_suffix(".fdt"))
    found = next((place for place in places if place.is_file()), None)
    if found is None:
        raise ValueError(f"its samples are in {listed([name])}, which must lie beside it")
    samples = found.stat().st_size // (4 * channels)
    check_size(channels, samples)
    return np.fromfile(found, "<f4", samples * channels)


def read_fieldtrip(fields: dict[str, Any], events: Any) -> Contents:
    """Its trials are read one after another. ``events`` are those of ft_read_event, if they were saved beside it."""
    labels = [_text(label) for label in np.ravel(fields["label"])]
    check_size(len(labels))
    trials = [np.asarray(trial, dtype=float).reshape(len(labels), -1) for trial in _cells(fields["trial"], len(labels))]
    lengths = np.array([trial.shape[1] for trial in trials])
    starts = np.cumsum(lengths) - lengths
    times = [np.ravel(each).astype(float) for each in _cells(fields.get("time", ()), 1)]
    fs = fields.get("fsample") or round((len(times[0]) - 1) / np.ptp(times[0]), 4)
    contents = Contents(labels, np.hstack(trials), float(fs))

    # Where each trial began in the recording that it was cut from, counted from 1.
    origins = np.ravel(fields.get("sampleinfo", ()))[::2].astype(float)
    is_located = len(origins) == len(trials)
    follows = np.diff(origins) == lengths[:-1] if is_located else np.zeros(len(trials) - 1, dtype=bool)
    contents.breaks += starts[1:][~follows].tolist()
    origins = origins if is_located else np.ones(int(len(trials) == 1))

    if np.size(conditions := fields.get("trialinfo", ())):
        zeros = np.resize([max(0, -round(each[0] * fs)) for each in times if len(each)] or 0, len(trials))
        codes = np.reshape(conditions, (len(trials), -1))[:, 0]
        contents.placed += zip((starts + zeros).tolist(), map(_text, codes), strict=True)
        return contents
    for event in records(events) or [each for cfg in records(fields.get("cfg")) for each in records(cfg.get("event"))]:
        offsets = np.ravel(event.get("sample", ())).astype(float)[:1, None] - origins
        for _, trial in np.argwhere((offsets >= 0) & (offsets < lengths[: len(origins)])):
            value = _text(event.get("value")) or _text(event.get("type"))
            contents.placed.append((float(starts[trial] + offsets[0, trial]), value))
    return contents


def _cells(value: Any, rows: int) -> list[Any]:
    """The matrices of a cell array, or of a stack of them. SciPy unwraps a single one, and drops axes of length 1."""
    if isinstance(value, list):
        return value
    array = np.asarray(value)
    return list(array) if array.dtype == object or array.ndim > (1 if rows == 1 else 2) else [array]


def records(value: Any) -> list[dict[str, Any]]:
    """An array of structures, which SciPy unwraps if it has only one."""
    if isinstance(value, dict):
        return [value]
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _text(value: Any) -> str:
    return "" if value is None or not np.size(value) else str(value).strip()
