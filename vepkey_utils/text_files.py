"""Read a text file however it was saved.

The first rule that fits decides:

1. a byte-order mark (UTF-8, UTF-16 or UTF-32);
2. the ``encoding`` option;
3. UTF-16 without a mark, told by every other byte being near zero;
4. valid UTF-8;
5. the code page of this Windows machine, or Windows-1252 elsewhere. A file does not say which page it is in, so one
   that reads as nonsense in Windows-1252 is refused.
"""

import codecs
import os
import re
import sys
import unicodedata
from pathlib import Path

MOST_TEXT_BYTES = 64 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # ahead of UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x1f]")
# What Cyrillic, Greek, Chinese, Korean, Polish, DOS and old Mac text look like in Windows-1252.
_MOJIBAKE = re.compile(
    "[\xa1-\xff]{5}|[a-z][\xc0-\xd6\u017d\u0178\u0152]"
    "|[a-zA-Z][\xa2-\xa8\xb1\xb3\xb9\xbf\u201a\u201e\u0192\u2020\u2021\u02c6\u2030][a-z]"
)
_REMEDY = "save it as UTF-8"


def read_limited(path: str | os.PathLike[str], most: int) -> bytes:
    """The whole file, unless it has more than ``most`` bytes; then nothing is read. Errors name the file."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > most else file.read(size + 1)  # read() first takes as much memory as it is asked for
            if len(data) > size:  # a pipe or a device states no size
                data += file.read(most - size)
    except OSError as error:
        raise type(error)(f"cannot read {path}: {error.strerror}; check the name and its permissions") from error
    if max(size, len(data)) > most:
        raise ValueError(f"{path} is larger than the {most >> 20} MiB that such a file may have; give a smaller one")
    return data


def read_text(path: str | os.PathLike[str], *, encoding: str | None = None) -> str:
    """The file's text, as :func:`decode_text` gives it. Errors name the file."""
    if Path(path).is_dir():
        raise IsADirectoryError(f"{path} is a folder; name a text file in it")
    data = read_limited(path, MOST_TEXT_BYTES)
    try:
        return decode_text(data, encoding=encoding)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error


def decode_text(data: bytes, *, encoding: str | None = None) -> str:
    """Text with no byte-order mark, ``\\n`` for every line end, and accents composed (NFC)."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _utf16_byte_order(data)
    text = _decode(data, known) if known else _decode_unmarked(data)
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
    if found := _CONTROLS.search(text):
        raise ValueError(
            f"line {_line(text, found.start())} holds the control character {found.group()!r}, so this is binary data "
            f"or not plain text; export it as plain text and {_REMEDY}"
        )
    return unicodedata.normalize("NFC", re.sub("\r+\n|\r", "\n", text))


def as_text_cell(text: str) -> str:
    """For a CSV file: with a ' in front, if a spreadsheet would take it for a formula."""
    formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r", "'"))
    return "'" + text if formula else text


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _utf16_byte_order(data: bytes) -> str | None:
    """From Latin to Arabic, the high byte is below 7, as no byte of other text is."""
    even, odd = _low_bytes(data[::2]), _low_bytes(data[1::2])
    if max(even, odd) <= len(data) / 4 or len(data) % 2:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _low_bytes(data: bytes) -> int:
    return sum(data.count(value) for value in range(7))


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError as error:
        raise ValueError(f"{encoding!r} is not a text encoding; try one such as utf-8, cp1252 or cp1251") from error
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(f"line {line} is not {encoding} text (binary, or in another encoding); {_REMEDY}") from error


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        page = _code_page()
    if 0 in data:
        return data.decode("latin-1")  # binary: the caller says so
    text = _decode(data, page)
    if page == "cp1252" and (found := _MOJIBAKE.search(text)):
        line = _line(text, found.start())
        raise ValueError(f"line {line} reads as {found.group()!r}, so it is neither UTF-8 nor Windows-1252; {_REMEDY}")
    return text


def _code_page() -> str:
    if sys.platform == "win32":
        import ctypes

        if (page := ctypes.windll.kernel32.GetACP()) != 65001:  # 65001 is UTF-8, which has just failed
            return f"cp{page}"
    return "cp1252"
