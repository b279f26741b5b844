"""A profile on disk: a ZIP archive of ``profile.json`` and one ``.npy`` per array. See docs/protocol.md."""

import glob
import io
import json
import math
import shutil
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from classifiers.registry import NameFromFile
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.diagnosis import TimingCounts
from stimulations.paradigms.migration import migrated
from stimulations.protocol.messages import Setup
from stimulations.protocol.plain import from_plain, to_plain
from vepkey_utils.arrays import read_array
from vepkey_utils.folders import replace_file, write_atomically

FORMAT, VERSION = "vepkey profile", 3
HEADER = "profile.json"
MOST_BYTES, MOST_HEADER_BYTES = 2 << 30, 32 << 20
MOST_EARLIER = 20  # profiles that are kept besides the current one
PLAIN_FIELDS = "paradigm fs channels setup decoders jitter usable simulated timing ancestors".split()  # noqa: SIM905
ARRAYS = ("eeg", "codes", "onsets", "groups", "light")
READ_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, AttributeError, IndexError, RuntimeError)


def earlier_paths(path: Path) -> list[Path]:
    """The profiles that were replaced at ``path``, the latest first."""
    previous = _previous_path(path)
    numbered = [each for each in path.parent.glob(f"{glob.escape(previous.name)}-*") if _number(each)]
    numbered.sort(key=_number, reverse=True)
    return [previous, *numbered] if previous.is_file() else numbered


def _previous_path(path: Path) -> Path:
    return path.with_name(path.name + ".previous")


def _number(path: Path) -> int:
    digits = path.name.rpartition("-")[2]
    return int(digits) if digits.isdecimal() else 0


def write(path: Path, fields: Mapping[str, Any]) -> None:
    """Store a profile's fields, given by name."""
    if not fields["courses"]:
        raise ValueError("there are no calibration trials to save")
    content = _packed(fields)
    require_replaceable(path)
    staged = path.with_name(f".{path.name}.new")
    write_atomically(staged, content)  # first, so that a full disk changes nothing
    try:
        if path.exists():
            _keep_as_previous(path)
        replace_file(staged, path)
    finally:
        staged.unlink(missing_ok=True)
    for oldest in earlier_paths(path)[MOST_EARLIER:]:
        oldest.unlink(missing_ok=True)


def _packed(fields: Mapping[str, Any]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(HEADER, json.dumps(_header(fields)))
        for family, training_set in fields["courses"].items():
            for number, trial in enumerate(training_set.trials):
                for name in ARRAYS:
                    if (array := getattr(trial, name)) is not None:
                        with archive.open(f"{family}/{number}/{name}.npy", "w") as member:
                            np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)
    return content.getvalue()


def _keep_as_previous(path: Path) -> None:
    previous = _previous_path(path)
    if previous.exists():
        number = 1 + max(map(_number, earlier_paths(path)))
        replace_file(previous, previous.with_name(f"{previous.name}-{number}"))
    shutil.copy2(path, previous)


def require_replaceable(path: Path) -> None:
    """Only a profile, whole or damaged, may be replaced by one. Ask before a calibration as well as after."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder; give the profile a file name such as me.vepkey")
    if path.exists() and path.suffix != ".vepkey":
        with path.open("rb") as file:
            if HEADER.encode() not in file.read(64):
                raise ValueError(f"{path} exists and is not a vepkey profile; choose another name")


def read(path: Path) -> dict[str, Any]:
    """The stored profile's fields, by name."""
    if not path.is_file():
        raise FileNotFoundError(f"there is no profile at {path}; make one with vepkey calibrate or vepkey train")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"{path} is larger than the 2 GiB that a profile may have; give a profile that vepkey saved")
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo(HEADER).file_size > MOST_HEADER_BYTES:
                raise ValueError("its header is too large")
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise ValueError("it unpacks to more than 2 GiB")
            header = json.loads(archive.read(HEADER), parse_float=_finite, parse_constant=_finite)
            if header["format"] != FORMAT:
                raise ValueError("it has another format")
            if header["version"] in range(1, VERSION + 1):
                return _fields(header, archive)
    except PermissionError:
        raise
    except (*READ_ERRORS, ValueError, OverflowError, SyntaxError, OSError) as error:
        raise ValueError(
            f"{path} is damaged or is not a vepkey profile ({error}); make it anew with vepkey train or calibrate"
        ) from None
    raise ValueError(f"{path} is a profile of version {header['version']}; upgrade vepkey, which reads up to {VERSION}")


def _header(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        **{name: to_plain(fields[name]) for name in PLAIN_FIELDS},
        "courses": {
            family: {
                "facts": {name: np.asarray(fact).tolist() for name, fact in training_set.decoder_args.items()},
                "self_taught": training_set.self_taught,
                "labels": [int(trial.label) for trial in training_set.trials],
                "from_calibration": [trial.from_calibration for trial in training_set.trials],
                "arrivals": [trial.arrival for trial in training_set.trials],
                "under_flicker": [trial.under_flicker for trial in training_set.trials],
                "frame_rates": [trial.frame_rate for trial in training_set.trials],
            }
            for family, training_set in fields["courses"].items()
        },
    }


def _fields(header: dict[str, Any], archive: zipfile.ZipFile) -> dict[str, Any]:
    channels = tuple(str(name) for name in header["channels"])
    courses = {
        family: _training_set(family, stored, header["version"], archive)
        for family, stored in header["courses"].items()
    }
    for training_set in courses.values():
        if any(trial.eeg.ndim != 2 or len(trial.eeg) != len(channels) for trial in training_set.trials):
            raise ValueError("its trials do not match its channels")
    return {
        "paradigm": str(header["paradigm"]),
        "fs": float(header["fs"]),
        "channels": channels,
        "setup": None if header["setup"] is None else for_today(from_plain(Setup, header["setup"])),
        "courses": courses,
        "decoders": {family: NameFromFile(name) for family, name in header["decoders"].items()},
        "jitter": None if header["jitter"] is None else float(header["jitter"]),
        "usable": None if header.get("usable") is None else bool(header["usable"]),
        "simulated": bool(header.get("simulated")),
        "timing": from_plain(TimingCounts, header.get("timing", {})),
        "ancestors": tuple(int(identity) for identity in header.get("ancestors", ())),
    }


def for_today(setup: Setup) -> Setup:
    """The setup that a profile keeps of a session: one of an earlier release gets today's keyboard."""
    return replace(setup, paradigm=migrated(setup.paradigm), copy=None)


def _training_set(family: str, stored: dict[str, Any], version: int, archive: zipfile.ZipFile) -> TrainingSet:
    decoder_args = {name: np.array(value) if name == "codes" else value for name, value in stored["facts"].items()}
    labels = stored["labels"]
    if version < 2:
        cued = [not stored["self_taught"]] * len(labels)
        stored = stored | {"frame_rates": [decoder_args.get("frame_rate")] * len(labels), "from_calibration": cued}
    if version < 3:
        stored = stored | {"arrivals": [0.0] * len(labels), "under_flicker": [False] * len(labels)}
    columns = (stored[name] for name in ("labels", "frame_rates", "from_calibration", "arrivals", "under_flicker"))
    trials = [
        LabelledTrial(
            label=int(label),
            frame_rate=float(rate) if rate else None,
            from_calibration=bool(cued),
            arrival=float(arrival),
            under_flicker=bool(under_flicker),
            **_arrays(archive, f"{family}/{number}"),
        )
        for number, (label, rate, cued, arrival, under_flicker) in enumerate(zip(*columns, strict=True))
    ]
    return TrainingSet(family, decoder_args, trials, bool(stored["self_taught"]))


def _arrays(archive: zipfile.ZipFile, folder: str) -> dict[str, Any]:
    present = [name for name in ARRAYS if f"{folder}/{name}.npy" in archive.NameToInfo]
    arrays = {name: read_array(archive.read(f"{folder}/{name}.npy")) for name in present}
    if spoiled := [name for name, array in arrays.items() if not np.isfinite(array).all()]:
        raise ValueError(f"{folder}/{spoiled[0]} holds NaN or infinite values")
    return arrays


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"its header holds {number}")
    return number
