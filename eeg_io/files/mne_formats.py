"""Reading through MNE, for EDF, BDF, FIF and BrainVision."""

import contextlib
import re
import shutil
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eeg_io.devices.labels import find_column, is_auxiliary
from eeg_io.files.contents import Contents
from eeg_io.limits import check_size
from vepkey_utils.folders import scratch_folder

_GAP = re.compile(r"New Segment|(?:Bad Interval/)?(?:BAD|EDGE)[ _](?:boundary|(?P<lost>gap|ACQ_SKIP))", re.IGNORECASE)
_BRAINVISION_CODE = re.compile(r"Stimulus/S\s*(\d+)")


class Repair(NamedTuple):
    """How to make a file readable: keep ``size`` bytes, and patch them."""

    size: int
    position: int
    patch: bytes


def read_with_mne(path: Path, kind: str) -> Contents:
    """A file of a ``kind`` that MNE reads with no help."""
    import mne

    with explained(kind):
        reader = getattr(mne.io, f"read_raw_{kind}")
        try:
            raw = reader(path, verbose="error")
        except Exception as error:  # EDF+ asks for UTF-8 in annotations, and many writers use a code page
            if not isinstance(error.__cause__, UnicodeDecodeError):
                raise
            raw = reader(path, encoding="latin1", verbose="error")
        types = raw.get_channel_types()
    check_size(len(raw.ch_names), raw.n_times)
    with explained(kind):
        values = raw.get_data(verbose="error")
    for row, label, found in zip(values, raw.ch_names, types, strict=True):
        # MNE gives volts, and takes a counter or a marker for a voltage too if the file gives it that unit.
        if found != "stim" and not (is_auxiliary(label) and np.abs(row).max() >= 0.1):
            row *= 1e6
    contents = Contents(raw.ch_names, values, float(raw.info["sfreq"]))
    if "eeg" in types:
        contents.not_eeg = {i for i, found in enumerate(types) if found != "eeg"}
    if "stim" in types:
        combined = find_column(raw.ch_names, ["sti(014|101)"])
        contents.trigger = types.index("stim") if combined is None else combined
        if kind == "bdf":  # BioSemi's status bits lie above
            values[contents.trigger] = values[contents.trigger].astype(np.int64) & 0xFFFF
    _add_annotations(contents, raw)
    return contents


@contextlib.contextmanager
def named(path: Path, suffix: str, repair: Repair | None = None) -> Iterator[Path]:
    """The file itself, or a passing copy where MNE would object to its extension or it needs a repair."""
    if path.name.lower().endswith(suffix) and not repair:
        yield path
        return
    with scratch_folder() as folder:
        copy = Path(shutil.copyfile(path, Path(folder) / f"copy_raw{suffix}"))
        if repair:
            with copy.open("r+b") as file:
                file.truncate(repair.size)
                file.seek(repair.position)
                file.write(repair.patch)
        yield copy


@contextlib.contextmanager
def explained(kind: str) -> Iterator[None]:
    """MNE meets a damaged file with almost any exception."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise ValueError(f"it is not a readable {kind.upper()} recording ({reason}); export it again") from error


def _add_annotations(contents: Contents, raw: Any) -> None:
    fs = raw.info["sfreq"]
    for onset, text in zip(raw.annotations.onset - raw.first_time, raw.annotations.description, strict=True):
        # MNE rounds to microseconds, which would move an event off its sample.
        sample = round(onset * fs) if abs(onset - round(onset * fs) / fs) < 2e-6 else onset * fs
        if not (gap := _GAP.match(text)):
            code = _BRAINVISION_CODE.fullmatch(text)
            contents.placed.append((sample, code[1] if code else str(text)))
        elif 0 < sample < raw.n_times:
            (contents.losses if gap["lost"] else contents.breaks).append(round(sample))
