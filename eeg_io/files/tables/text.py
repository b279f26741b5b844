"""Find the table in a text file, however a person or a spreadsheet saved it."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from eeg_io.devices.labels import CLOCK, COUNTER, find_columns, plain
from eeg_io.electrodes import electrode_name
from eeg_io.files.tables.numbers import MISSING, NUMBER
from eeg_io.limits import MAX_COLUMNS

_DELIMITERS = ("\t", ";", "|", ",", " ")  # a comma comes late, since it may be the decimal mark of another
_LINE = re.compile(r".*\n|.+")
_SEARCHED_LINES, _SEARCHED_CHARACTERS = 200, 1 << 17  # how far down the numbers may start
_LONGEST_LINE = 1 << 20

Row = tuple[int, list[str]]  # the line's number from 1, and its cells


@dataclass
class TextTable:
    """A file's text, with its delimiter and the place where its numbers begin."""

    text: str
    delimiter: str
    above: list[Row]  # what stands over the first row of numbers: titles, settings, column names
    first: Row

    @cached_property
    def unfinished_line(self) -> int | None:
        """The last line's number, if no line end closes it."""
        return None if self.text.endswith("\n") else self.text.count("\n") + 1

    @property
    def width(self) -> int:
        """The cells in the first row of numbers, without empty ones at its end."""
        return filled_width(self.first[1])

    def rows(self) -> Iterator[Row]:
        """Every row from the first that holds numbers, without empty rows and comments."""
        rows = (row for row in _rows(self.text, self.delimiter) if row[0] >= self.first[0])
        return (row for row in rows if not row[1][0].startswith(("#", "%")) or is_numeric(row[1]))


def find_table(text: str) -> TextTable | None:
    """The reading under which some line is a row of numbers and the line above it splits in the same way."""
    found = []
    top = text[: text.find("\n", _SEARCHED_CHARACTERS) + 1 or None]
    for delimiter in _DELIMITERS:
        try:
            rows = list(islice(_rows(top, delimiter), _SEARCHED_LINES))
        except ValueError:
            if delimiter == ",":
                raise
            continue
        start = _first_numbers(rows)
        if start is not None:
            width = len(rows[start][1])
            several = sum(bool(NUMBER.fullmatch(cell.strip())) for cell in rows[start][1]) > 1
            headed = any(len(cells) >= width for _, cells in rows[:start])
            found.append(((several, headed), TextTable(text, delimiter, rows[:start], rows[start])))
    return max(found, key=lambda pair: pair[0])[1] if found else None


def named_rows(text: str, needed: Sequence[str]) -> tuple[str, list[tuple[int, dict[str, str]]]]:
    """For a table of words: its delimiter, and the rows under the header that has the ``needed`` columns.

    Each row comes with its line's number, and has its cells by their column's plain name.
    """
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter)
        for _, cells in islice(rows, _SEARCHED_LINES):
            names = [plain(cell) for cell in cells]
            if set(needed) <= set(names):
                padded = ((line, [*map(str.strip, cells), *[""] * len(names)]) for line, cells in rows)
                named = [(line, dict(zip(names, cells, strict=False))) for line, cells in padded]
                return delimiter, [(line, row) for line, row in named if any(row[name] for name in needed)]
    raise ValueError(f"no line names the columns {' and '.join(needed)}; export it again")


def filled_width(cells: list[str]) -> int:
    """The number of cells, without the empty ones at the end."""
    return max(i for i, cell in enumerate(cells, 1) if cell.strip())


def is_numeric(cells: list[str]) -> bool:
    """Whether at least half of the filled cells are numbers."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in filled) >= max(len(filled), 1)


def _first_numbers(rows: list[Row]) -> int | None:
    """The first row shaped like those at the end of the sample. A header may hold numbers too, but in other cells."""

    def shape(cells: list[str]) -> set[int]:
        return {i for i, cell in enumerate(cells) if NUMBER.fullmatch(cell.strip())}

    def words(cells: list[str]) -> set[int]:
        return {i for i, cell in enumerate(cells) if cell.strip().lower() not in MISSING} - shape(cells)

    shapes = [shape(cells) for _, cells in rows]
    if not any(shapes):
        return None
    later = [numbers for numbers in shapes[len(shapes) // 2 :] if numbers] or [max(shapes, key=len)]
    usual = sorted(later, key=len)[len(later) // 2]
    for i, (_, cells) in enumerate(rows):
        strays = [cells[column] for column in words(cells) & usual]
        under_names = i > 0 and (len(usual) > 4 or 2 * len(words(rows[i - 1][1]) & usual) > len(usual))
        are_names = any(map(electrode_name, strays)) or find_columns(strays, CLOCK + COUNTER)
        has_fractions = sum("." in cells[column] for column in shapes[i]) > 2  # as no header has
        is_typo = (under_names or has_fractions) and len(strays) == 1 and not are_names
        if 2 * len(shapes[i] & usual) > len(usual) and (not strays or is_typo):
            return i
    return None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} is not a row of a table ({error}); export it again") from error


def _lines(text: str, delimiter: str) -> Iterator[str]:
    for number, match in enumerate(_LINE.finditer(text), 1):
        if match.end() - match.start() > _LONGEST_LINE or match[0].count(delimiter) >= MAX_COLUMNS:
            raise ValueError(
                f"line {number} is past the limit of {MAX_COLUMNS} columns or {_LONGEST_LINE} characters; "
                "save one sample a row and one channel a column"
            )
        yield match[0].strip(" \n\ufeff") + "\n"
