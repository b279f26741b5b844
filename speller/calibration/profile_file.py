"""A profile on disk: a ZIP archive of ``profile.json`` and one ``.npy`` per array. See docs/protocol.md."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from speller.calibration.trials import LabelledTrial, TrainingSet
from stimulations.folders import write_atomically
from stimulations.protocol.messages import Setup
from stimulations.protocol.plain import from_plain, to_plain

FORMAT, VERSION = "vepkey profile", 2
HEADER = "profile.json"
MOST_BYTES = 2 << 30
ARRAYS = ("eeg", "codes", "onsets", "groups")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, AttributeError, IndexError, RuntimeError)


def previous_path(path: Path) -> Path:
    """Where the profile that ``path`` replaced is kept."""
    return path.with_name(path.name + ".previous")


def write(path: Path, fields: Mapping[str, Any]) -> None:
    """Store a profile's fields, given by name."""
    if not fields["courses"]:
        raise ValueError("there are no calibration trials to save")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(HEADER, json.dumps(_header(fields)))
        for family, training_set in fields["courses"].items():
            for number, trial in enumerate(training_set.trials):
                for name in ARRAYS:
                    if (array := getattr(trial, name)) is not None:
                        with archive.open(f"{family}/{number}/{name}.npy", "w") as member:
                            np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)
    require_replaceable(path)
    if path.exists():
        write_atomically(previous_path(path), path.read_bytes())
    write_atomically(path, content.getvalue())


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
    try:
        with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise ValueError("it unpacks to more than 2 GiB")
            header = json.loads(archive.read(HEADER))
            if header["format"] != FORMAT:
                raise ValueError("it has another format")
            if header["version"] in range(1, VERSION + 1):
                return _fields(header, archive)
    except (*DAMAGE, ValueError, OverflowError, SyntaxError) as error:
        raise ValueError(
            f"{path} is damaged or is not a vepkey profile ({error}); make it anew with vepkey train or calibrate"
        ) from None
    raise ValueError(f"{path} is a profile of version {header['version']}; upgrade vepkey, which reads up to {VERSION}")


def _header(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        **{name: to_plain(fields[name]) for name in ("paradigm", "fs", "channels", "setup", "decoders", "jitter")},
        "courses": {
            family: {
                "facts": {name: np.asarray(fact).tolist() for name, fact in training_set.decoder_args.items()},
                "self_taught": training_set.self_taught,
                "labels": [int(trial.label) for trial in training_set.trials],
                "cued": [trial.cued for trial in training_set.trials],
            }
            for family, training_set in fields["courses"].items()
        },
    }


def _fields(header: dict[str, Any], archive: zipfile.ZipFile) -> dict[str, Any]:
    channels = tuple(str(name) for name in header["channels"])
    courses = {}
    for family, training_set in header["courses"].items():
        facts = {name: np.array(fact) if name == "codes" else fact for name, fact in training_set["facts"].items()}
        labels = training_set["labels"]
        cued = training_set["cued"] if header["version"] > 1 else [True] * len(labels)
        trials = [_trial(archive, f"{family}/{number}", label, cued[number]) for number, label in enumerate(labels)]
        if any(trial.eeg.ndim != 2 or len(trial.eeg) != len(channels) for trial in trials):
            raise ValueError("its trials do not match its channels")
        courses[family] = TrainingSet(family, facts, trials, bool(training_set["self_taught"]))
    return {
        "paradigm": str(header["paradigm"]),
        "fs": float(header["fs"]),
        "channels": channels,
        "setup": None if header["setup"] is None else from_plain(Setup, {"version": 1} | header["setup"]),
        "courses": courses,
        "decoders": {family: str(name) for family, name in header["decoders"].items()},
        "jitter": None if header["jitter"] is None else float(header["jitter"]),
    }


def _trial(archive: zipfile.ZipFile, folder: str, label: int, cued: bool) -> LabelledTrial:
    present = [name for name in ARRAYS if f"{folder}/{name}.npy" in archive.NameToInfo]
    return LabelledTrial(
        label=int(label), cued=bool(cued), **{name: _array(archive.read(f"{folder}/{name}.npy")) for name in present}
    )


def _array(content: bytes) -> np.ndarray:
    """Unlike ``np.load``, this allocates no more than the file holds, whatever its header claims."""
    file = io.BytesIO(content)
    np.lib.format.read_magic(file)
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(file)
    values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    return values.reshape(shape, order="F" if by_column else "C").copy()
