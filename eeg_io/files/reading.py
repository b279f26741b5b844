"""Tell a recording's format from its first bytes, and read it."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from eeg_io.files import bci2000, emotiv
from eeg_io.files.brainvision import header_of, read_brainvision
from eeg_io.files.contents import Contents
from eeg_io.files.edf import is_edf, read_edf_family
from eeg_io.files.fif import read_fif
from eeg_io.files.finish import finish
from eeg_io.files.foreign import refuse_foreign
from eeg_io.files.gdf import read_gdf
from eeg_io.files.matlab import read_matlab
from eeg_io.files.ov import read_ov
from eeg_io.files.tables.reading import read_table
from eeg_io.files.xdf import read_xdf
from eeg_io.limits import MAX_FILE_BYTES, check_rate
from eeg_io.montage import Wanted
from eeg_io.openvibe.ov_format import MAGIC, OLD_MAGIC
from eeg_io.recording import Recording


def read_recording(path: str | os.PathLike[str], *, fs: float | None = None, channels: Wanted = None) -> Recording:
    """Read a recording, whose format is told from its content.

    Parameters
    ----------
    path : path-like
        An .ov, GDF, EDF, BDF, XDF, BrainVision, FIF, EEGLAB, MATLAB or BCI2000 file, or a delimited table.
    fs : float, optional
        Overrides the sampling rate, in Hz.
    channels : str or sequence, optional
        Names, positions from 1 or ``"epoc"``, as for ``--channels``. Without it, all that is EEG.

    Returns
    -------
    Recording

    Raises
    ------
    OSError, ValueError
        With one message that names the file, the cause and the remedy.
    """
    path = Path(path)
    fs = None if fs is None else check_rate(fs)
    if not path.is_file():
        if path.exists():
            with _naming(path):
                refuse_foreign(path, b"")
            raise OSError(f"{path} is a folder or a device, not a file; name a recording")
        raise FileNotFoundError(f"{path} does not exist; check the name and the folder")
    with _naming(path), np.errstate(all="ignore"):  # samples may be anything, NaN and infinity included
        return finish(path, _contents(path, channels), fs, channels)


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cannot read {path}: {error}") from error
    except PermissionError as error:
        raise PermissionError(f"cannot open {path}: close the program that holds it, or allow reading") from error


def _contents(path: Path, wanted: Wanted) -> Contents:
    size = path.stat().st_size
    if size == 0:
        raise ValueError("it is empty; record or copy it again")
    if size > MAX_FILE_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_FILE_BYTES >> 30} GiB; export a part of it")
    with path.open("rb") as file:
        head = file.read(256)
    if head.startswith((MAGIC, OLD_MAGIC)):
        return read_ov(path)
    if head[:4] == b"GDF " and head[4:5].isdigit():
        return read_gdf(path)
    if head.startswith(b"\xffBIOSEMI"):
        return read_edf_family(path, "bdf")
    if is_edf(head):
        return read_edf_family(path, "edf")
    if head.startswith(b"XDF:"):
        return read_xdf(path)
    if head.startswith(b"\0\0\0\x64\0\0\0\x1f"):  # FIF's first tag, the file's id
        return read_fif(path)
    if head.startswith(b"MATLAB 5"):
        return read_matlab(path)
    if bci2000.FIRST_LINE.match(head):
        return bci2000.read_bci2000(path)
    if header := header_of(path, head):
        return read_brainvision(header)
    refuse_foreign(path, head)
    emotiv.refuse_marker_file(path)
    return read_table(path, wanted)
