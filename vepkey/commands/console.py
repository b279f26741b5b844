"""Results go to standard output, and everything else to standard error, so that ``--json`` stands alone."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

BAD_INPUT = (ValueError, OSError, ImportError)


def explain(error: BaseException) -> str:
    """One message. Ours name their remedy already; the system's get the file's name."""
    if isinstance(error, OSError) and error.strerror and error.filename:
        return f"{error.filename}: {error.strerror}; check the path, its permissions and the free space"
    return str(error)


def say(*lines: str) -> None:
    """Progress and warnings."""
    for line in lines:
        print(_harmless(line), file=sys.stderr, flush=True)


def result(as_json: bool, data: dict[str, Any], *lines: str) -> None:
    """The command's answer, for a program or for a person."""
    print(json.dumps(data) if as_json else _harmless("\n".join(lines)), flush=True)


def closing_result(as_json: bool, summary: dict[str, Any], *lines: str) -> None:
    """A session's answer, with what was wrong. Exits with 1 if anything was not saved."""
    say(*([summary["diagnosis"]["text"]] if summary.get("diagnosis") else []), *summary["unsaved"])
    result(as_json, summary, *lines)
    if summary["unsaved"]:
        raise SystemExit(1)


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Aligned columns of plain text."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(*head, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        grid.add_row(*map(Text, row))  # as Text, a name from a file is never read as markup
    console = Console(color_system=None, width=110)
    with console.capture() as captured:
        console.print(grid)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def _harmless(text: str) -> str:
    """Names from files must not reach the terminal as escape sequences."""
    return "".join(each if each.isprintable() or each == "\n" else repr(each)[1:-1] for each in text)
