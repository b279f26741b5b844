"""BrainVision: a header, a marker file and a data file that lie side by side."""

import re
import shutil
from pathlib import Path

from eeg_io.files.contents import Contents
from eeg_io.files.mne_formats import read_with_mne
from eeg_io.limits import MAX_CHUNK_BYTES, check_size
from vepkey_utils.folders import scratch_folder
from vepkey_utils.text_files import decode_text

_FIRST_LINE = re.compile(rb"\W*Brain ?Vision[\w -]* (Header|Marker) File", re.IGNORECASE)
_CONTROLS = re.compile(rb"^\xef\xbb\xbf|[\x00-\x08\x0e-\x1f]")


def header_of(path: Path, head: bytes) -> Path | None:
    """The header, given any of the three files; None if ``path`` is none of them."""
    found = _FIRST_LINE.match(head.replace(b"\0", b""))
    if found and found[1].lower() == b"header":
        return path
    beside = path.with_suffix(".vhdr")
    if (found or path.suffix.lower() in (".eeg", ".dat")) and beside.is_file():
        return beside
    if found:
        raise ValueError("it holds only BrainVision's markers; name the .vhdr file that belongs to it")
    return None


def read_brainvision(path: Path) -> Contents:
    """MNE gets clean copies, since it minds the extension, the encoding and names that no longer match."""
    header = re.sub(r"(?ims)^\[Comment\].*", "[Comment]\n", _clean_text(path))  # MNE would parse its tables
    if count := re.search(r"^NumberOfChannels\s*=\s*(\d{1,30})", header, re.IGNORECASE | re.MULTILINE):
        check_size(int(count[1]))
    data = _companion(path, header, "DataFile", ".eeg")
    if data is None:
        raise ValueError("its data file is missing; keep the .vhdr, .vmrk and .eeg files in one folder")
    markers = _companion(path, header, "MarkerFile", ".vmrk")
    with scratch_folder() as folder:
        copy = Path(folder) / "copy.vhdr"
        names = "DataFile=copy.eeg" + ("\nMarkerFile=copy.vmrk" if markers else "")
        header = re.sub(r"(?im)^DataFile\s*=.*", names, re.sub(r"(?im)^MarkerFile\s*=.*\n?", "", header))
        copy.write_text(header, encoding="utf-8")
        shutil.copyfile(data, copy.with_suffix(".eeg"))
        if markers:
            copy.with_suffix(".vmrk").write_text(_clean_text(markers), encoding="utf-8")
        contents = read_with_mne(copy, "brainvision")
    if not markers:
        contents.notes.append("No marker file (.vmrk) lies beside the header, so there are no markers.")
    return contents


def _clean_text(path: Path) -> str:
    if path.stat().st_size > MAX_CHUNK_BYTES:
        raise ValueError(f"{path.name} is past the limit of {MAX_CHUNK_BYTES >> 20} MiB; export it again")
    text = "\n".join(line.strip() for line in _decoded(path.read_bytes()).strip().split("\n")) + "\n"
    return re.sub(r"(?im)^Codepage\s*=.*", "Codepage=UTF-8", text)


def _decoded(data: bytes) -> str:
    """Comments may hold any byte, in any code page, and nothing that we need depends on them."""
    try:
        return decode_text(data)
    except ValueError:
        return decode_text(_CONTROLS.sub(b"", data), encoding="latin-1").replace("\u00c2\u00b5", "\u00b5")


def _companion(path: Path, header: str, key: str, suffix: str) -> Path | None:
    """The file that the header names or, where all three were renamed, the one named like the header."""
    named = re.search(rf"(?im)^{key}\s*=\s*(?:.*[\\/])?(.+)", header)
    places = [*([path.parent / named[1]] if named else []), path.with_suffix(suffix)]
    return next((place for place in places if place.is_file()), None)
