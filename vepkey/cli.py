"""The ``vepkey`` command."""

import io
import os
import sys
from collections.abc import Callable
from importlib import metadata
from typing import Annotated

import typer

from vepkey.commands import checking, designer, profiles, recordings, spelling
from vepkey.commands.console import BAD_INPUT, explain
from vepkey.commands.groups import with_groups

COMMANDS: list[Callable[..., None]] = [
    *(spelling.demo, spelling.calibrate, spelling.type_, profiles.profiles),
    *(designer.scenarios, designer.keyboard, designer.simulate, designer.box),
    *(recordings.info, recordings.train, recordings.replay, recordings.evaluate),
    *(checking.check, checking.doctor, checking.timing),
]

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in COMMANDS:
    app.command(command.__name__.rstrip("_"))(with_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vepkey {metadata.version('vepkey')}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Type by looking at keys. Start with: vepkey demo

    The keyboard flickers, which can trigger seizures.
    """


def main() -> None:
    """Bad input exits with 2 and one message. ``VEPKEY_DEBUG=1`` shows the traceback instead."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")  # more threads gain nothing here, and would take the keyboard's core
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks most letters
    try:
        app(prog_name="vepkey")
    except BAD_INPUT as error:
        if os.environ.get("VEPKEY_DEBUG"):
            raise
        print(f"vepkey: {explain(error)}", file=sys.stderr)
        sys.exit(2)
