"""NumPy's files. Unlike ``np.load``, these allocate no more than a file holds, whatever its header claims."""

import io
import math
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from tokenize import TokenError

import numpy as np


def read_array(content: bytes) -> np.ndarray:
    """The array in the bytes of an .npy file. Any fault is a ValueError."""
    file, npy = io.BytesIO(content), np.lib.format
    try:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(file)
    except (SyntaxError, TokenError, TypeError, RecursionError, MemoryError):
        raise ValueError("an array's header cannot be read") from None
    if math.prod(map(abs, shape)) * max(dtype.itemsize, 1) > len(content) - file.tell():
        raise ValueError(f"an array claims the shape {shape!s:.60}, which is more than the file holds")
    values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    return values.reshape(shape, order="F" if by_column else "C").copy()


def read_arrays(path: Path, names: Iterable[str], most: int) -> dict[str, np.ndarray]:
    """Those of the named arrays that an .npz file holds, unless it unpacks to more than ``most`` bytes."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > most:
                raise ValueError(f"it unpacks to more than {most >> 20} MiB")
            present = [name for name in names if f"{name}.npy" in archive.namelist()]
            return {name: read_array(archive.read(f"{name}.npy")) for name in present}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise ValueError("it is not a whole .npz archive") from None
