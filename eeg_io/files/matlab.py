"""MATLAB files up to version 7: a toolbox's dataset, or a plain matrix with its rate and markers."""

import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from eeg_io.devices.labels import MARKER, find_column
from eeg_io.files.bci2000 import stimulus_events
from eeg_io.files.contents import Contents
from eeg_io.files.matlab_datasets import EEGLAB_FIELDS, FIELDTRIP_FIELDS, read_eeglab, read_fieldtrip, records
from eeg_io.files.mne_formats import explained
from eeg_io.limits import MAX_CHANNELS, MAX_FILE_BYTES
from eeg_io.montage import listed

_COMPRESSED = 15
_SIGNAL = ("eeg|eegdata|signals?|data", "x", "y", "raw(eeg|data)?")
_RATE = ("fs|fsample|srate|sfreq|sr|sampl(e|ing)(rate|freq|frequency)",)
_NAMES = ("channels|ch(an|annel)?(names|labels)|clab|labels",)


def read_matlab(path: Path) -> Contents:
    """An EEGLAB .set file, or a .mat file that holds a recording."""
    from scipy.io import loadmat

    with explained("matlab"):
        _check_unpacked_size(path)
        loaded = loadmat(path, appendmat=False, simplify_cells=True)
    variables = {name: value for name, value in loaded.items() if not name.startswith("__")}
    for fields in (variables, *(value for value in variables.values() if isinstance(value, dict))):
        if set(fields) >= EEGLAB_FIELDS:
            with explained("eeglab"):
                return read_eeglab(fields, path)
        if set(fields) >= FIELDTRIP_FIELDS and {"time", "fsample"} & set(fields):
            with explained("fieldtrip"):
                return read_fieldtrip(fields, variables.get("event"))
    for value in (variables, *variables.values()):
        if contents := _runs(records(value)):
            return contents
    raise ValueError(
        f"it is a MATLAB file whose variables ({listed(list(variables), 8)}) are not laid out as we know; save the "
        "EEG as a matrix named eeg, beside fs and a vector trig, or convert it to CSV with writematrix"
    )


def _check_unpacked_size(path: Path) -> None:
    """SciPy unpacks whatever it is given."""
    unpacked = 0
    with path.open("rb") as file:
        order = "<" if file.read(128).endswith(b"IM") else ">"
        while len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(order + "II", tag)
            end = file.tell() + length
            if end > path.stat().st_size:
                raise ValueError("it is cut short")
            unpacker = zlib.decompressobj()
            while kind == _COMPRESSED and file.tell() < end:
                unpacked += len(unpacker.decompress(file.read(min(1 << 14, end - file.tell()))))
                if unpacked > MAX_FILE_BYTES:
                    raise ValueError(f"it unpacks to more than the limit of {MAX_FILE_BYTES >> 30} GiB")
            file.seek(end)


def _runs(runs: list[dict[str, Any]]) -> Contents | None:
    """Structures that each hold a matrix, one after another."""
    parts = [contents for run in runs if (contents := _matrix(run))]
    if len(parts) < 2:
        return parts[0] if parts else None
    first = parts[0]
    if any((part.labels, part.fs) != (first.labels, first.fs) for part in parts):
        raise ValueError("its runs differ in their channels or rates; save each run in a file of its own")
    starts = np.cumsum([0, *(part.samples for part in parts[:-1])]).tolist()
    runs_from = list(zip(starts, parts, strict=True))
    first.placed = [(start + at, code) for start, part in runs_from for at, code in part.placed]
    first.breaks = [start + at for start, part in runs_from for at in (0, *part.breaks)][1:]
    first.values = np.hstack([part.values for part in parts])
    return first


def _matrix(fields: dict[str, Any]) -> Contents | None:
    """One matrix of numbers, with its longer side as time. Its rate, names and markers may lie in a structure."""
    own = {name: np.asarray(value) for name, value in fields.items() if _is_numeric(value)}
    inner = {name: value for each in fields.values() if isinstance(each, dict) for name, value in each.items()}
    if isinstance(parameter := inner.get("SamplingRate"), dict):  # as BCI2000's load_bcidat gives it
        inner["SamplingRate"] = parameter.get("NumericValue")
    numeric = {name: np.asarray(value) for name, value in inner.items() if _is_numeric(value)} | own
    codes, attended = (_named(numeric, (name,)) for name in ("stimuluscode", "stimulustype"))
    matrix, breaks = _signal(own, codes)
    if matrix is None or min(matrix.shape) > MAX_CHANNELS:
        return None
    values = list(np.asarray(matrix.T if len(matrix) > matrix.shape[1] else matrix, dtype=float))
    names = _named(fields, _NAMES)
    labels = [name for name in np.ravel(names) if isinstance(name, str)] if isinstance(names, np.ndarray) else []
    rate = _named({name: value for name, value in numeric.items() if value.ndim == 0}, _RATE)
    contents = Contents(labels if len(labels) == len(values) else [""] * len(values), values, rate and float(rate))
    contents.timed_by_columns = contents.measured = True
    contents.breaks = breaks
    vectors = {name: value for name, value in numeric.items() if value.shape == (contents.samples,)}
    if codes is not None and codes.size == contents.samples:
        is_marked = attended is not None and attended.size == codes.size
        contents.placed += stimulus_events(np.nan_to_num(codes.ravel()), attended.ravel() if is_marked else None)
    elif (trigger := _named(vectors, (*MARKER, "y"))) is not None:
        contents.trigger = len(values)
        contents.labels = [*contents.labels, "Trigger"]
        contents.values = [*values, trigger.astype(float)]
    return contents


def _signal(arrays: dict[str, np.ndarray], codes: np.ndarray | None) -> tuple[np.ndarray | None, list[int]]:
    """The matrix with a usual name, and the samples that follow a break."""
    stack = _named({name: value for name, value in arrays.items() if value.ndim == 3}, _SIGNAL)
    if stack is not None and codes is not None and codes.shape == stack.shape[:2]:
        letters, samples, channels = stack.shape  # as in BCI Competition III
        return stack.reshape(-1, channels), list(range(samples, letters * samples, samples))
    return _named({name: value for name, value in arrays.items() if value.ndim == 2}, _SIGNAL), []


def _is_numeric(value: Any) -> bool:
    return isinstance(value, int | float) or (isinstance(value, np.ndarray) and value.dtype.kind in "iuf")


def _named(fields: dict[str, Any], patterns: tuple[str, ...]) -> Any:
    found = find_column(list(fields), patterns)
    return None if found is None else list(fields.values())[found]
