"""Reads the codes that somebody else's stimulator shows."""

import re
from pathlib import Path

import numpy as np

from vepkey_utils.arrays import read_array, read_arrays
from vepkey_utils.text_files import read_limited, read_text

MOST_BYTES = 1 << 30
SEPARATORS = ("\t", ";", ",")  # the first that a line holds; otherwise spaces
COMMENT = re.compile(r'["\s]*#(?![A-Z]+[/!?])')  # but not a spreadsheet's error, such as #REF!
# A key's name that is one mark of punctuation, or is in quotes, and the separator after it.
PUNCTUATION = re.compile(r"""\s*("(?:[^"\w]|"")+"|\[(?!.*\]\s*$)|[^\w\s\[])\s*?[\t;, ]""")
LEVELS = {1.0: True, 0.0: False, -1.0: False}
WORDS = {"true": True, "false": False}


def read_codes(path: Path) -> np.ndarray:
    """Read a text file with a line for each key, or a NumPy file.

    Parameters
    ----------
    path : Path
        An .npy file, an .npz file with an array "codes", or text with 1 for a lit frame and 0 or -1 for a dark one.

    Returns
    -------
    codes : ndarray of 0 and 1, shape (trials, keys, frames)
        The trials take these in turn. Only a NumPy file can hold more than one.
    """
    codes = _from_numpy(path) if path.suffix.lower() in (".npy", ".npz") else _from_text(path)
    codes = codes[None] if codes.ndim == 2 else codes
    if codes.ndim != 3 or min(codes.shape[1:]) < 2 or not codes.size:
        raise ValueError(f"{path} must hold a row of two or more frames for each of two or more keys")
    for trial in codes:
        for key, code in enumerate(trial):
            same = np.flatnonzero((trial[:key] == code).all(axis=1))
            if same.size:
                raise ValueError(
                    f"{path} gives keys {same[0] + 1} and {key + 1} the same code; a key is a row, a frame a column"
                )
    return codes


def _from_numpy(path: Path) -> np.ndarray:
    content = read_limited(path, MOST_BYTES)
    try:
        codes = read_arrays(path, ["codes"], MOST_BYTES)["codes"] if content[:2] == b"PK" else read_array(content)
    except KeyError:
        raise ValueError(f"{path} holds no array named codes; save it again with numpy") from None
    except ValueError as error:
        raise ValueError(f"{path} is damaged ({error}); save it again with numpy") from None
    if codes.dtype.kind not in "biuf" or not np.isin(codes, (-1, 0, 1)).all():
        raise ValueError(f"{path} must hold 1 for a lit frame, and 0 or -1 for a dark one")
    return (codes == 1).astype(np.uint8)


def _from_text(path: Path) -> np.ndarray:
    lines = dict(enumerate(read_text(path).split("\n"), 1))
    rows = {number: cells for number, line in lines.items() if not COMMENT.match(line) and (cells := _cells(line))}
    heading: list[str] = []
    while rows and _is_heading(rows[min(rows)]):
        heading = rows.pop(min(rows))
    if not rows:
        raise ValueError(f"{path} holds no codes; write a line of 0 and 1 for each key")
    named = heading[:1] == [""] or _are_names([cells[0] for cells in rows.values()])
    if named:  # only then can a line that looks like a comment be the key #
        hashes = {number: _cells(line) for number, line in lines.items() if COMMENT.match(line)}
        keys = {number: cells for number, cells in hashes.items() if cells[0] == "#" and _is_named_code(cells)}
        rows = {number: cells[1:] for number, cells in sorted((rows | keys).items())}
        if all(len(cells) > 1 and cells[-1][:1].isalpha() and not _frames(cells[-1]) for cells in rows.values()):
            rows = {number: cells[:-1] for number, cells in rows.items()}  # a column of remarks
    codes = {number: _bits(cells, f"{path}, line {number}") for number, cells in rows.items()}
    first = min(codes)
    for number, code in codes.items():
        if len(code) != len(codes[first]):
            raise ValueError(
                f"{path}: line {number} has {len(code)} frames, and line {first} has {len(codes[first])}; "
                "give every key as many"
            )
    return np.array(list(codes.values()), dtype=np.uint8)


def _cells(line: str) -> list[str]:
    """Without quotes, and without the empty cells that a spreadsheet adds on the right."""
    name = PUNCTUATION.match(line)
    if name and (code := _split(line[name.end() :])) and (code[0] or name[1] != name[0][-1]):
        return [name[1].strip('"') or '"', *code]
    return _split(line)


def _split(line: str) -> list[str]:
    separator = next((each for each in SEPARATORS if each in line), None)
    cells = [cell.strip().strip("\"'[]").strip().lower() for cell in line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _frames(cell: str) -> list[bool]:
    """The frames that a cell stands for: one, a run of digits, or none if it is something else."""
    if re.fullmatch("[01]+", cell):
        return [digit == "1" for digit in cell]
    try:
        return [WORDS[cell] if cell in WORDS else LEVELS[float(cell.replace(",", "."))]]
    except (ValueError, KeyError):
        return []


def _is_heading(cells: list[str]) -> bool:
    """A code with a typing error in it is no heading: to skip it would give every key the wrong label."""
    words = [cell for cell in cells if len(cell) > 3 and cell.isalnum()]
    holds_code = any(2 * len(re.findall("[01]", word)) > len(word) for word in words)
    return not holds_code and not _is_named_code(cells) and 2 * sum(bool(_frames(cell)) for cell in cells) <= len(cells)


def _is_named_code(cells: list[str]) -> bool:
    frames = [len(_frames(cell)) for cell in cells[1:]]
    return sum(frames) > 2 and 2 * sum(map(bool, frames)) > len(frames)


def _are_names(column: list[str]) -> bool:
    counts = [[str(first + key) for key in range(len(column))] for first in (0, 1)]
    words = [cell for cell in column if not _frames(cell)]  # two keys may well be named 0 and 1
    are_words = 2 * len(words) > len(column) and 2 * len(set(column)) >= len(column)
    return are_words or (column in counts and column != ["0", "1"])


def _bits(cells: list[str], place: str) -> list[bool]:
    if wrong := [cell for cell in cells if not _frames(cell)]:
        raise ValueError(f"{place} holds {wrong[0]!r}; write 1 for a lit frame, and 0 for a dark one")
    return [frame for cell in cells for frame in _frames(cell)]
