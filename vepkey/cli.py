"""The ``vepkey`` command."""

import io
import os
import re
import sys
from collections.abc import Callable
from importlib import metadata
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from vepkey.commands import checking, designer, exporting, extras, flicker, recordings, spelling, starting
from vepkey.commands.console import BAD_INPUT, explain, say
from vepkey.commands.options import with_groups
from vepkey.commands.paradigm_list import paradigm_list
from vepkey.preferences import SettingsFile, command_defaults
from vepkey_utils.folders import PERSON_VARIABLE

PARADIGM_LIST = paradigm_list()
COMMANDS: list[Callable[..., None]] = [
    *(starting.start, starting.settings, extras.install),
    *(spelling.demo, spelling.calibrate, spelling.type_, starting.profiles),
    *(designer.scenarios, designer.keyboard, designer.simulate, designer.box),
    *(recordings.info, recordings.train, recordings.replay, recordings.evaluate, exporting.export),
    *(checking.check, checking.doctor, checking.timing, flicker.flicker),
]


class _PlainHelp(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        """Typer gives a repeated argument's Python type, which tells a user nothing that its dots do not."""
        return re.sub(r"<list\[\w+\]>", lambda found: " " * len(found[0]), super().get_help(ctx))


app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in COMMANDS:
    epilog = PARADIGM_LIST if "paradigm" in command.__annotations__ else None
    app.command(command.__name__.rstrip("_"), cls=_PlainHelp, epilog=epilog)(with_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vepkey {metadata.version('vepkey')}")
        raise typer.Exit


@app.callback(epilog=PARADIGM_LIST)
def _about(
    context: typer.Context,
    user: Annotated[str | None, typer.Option(help="Whose profile and text. By default, the last user's.")] = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Type by looking at keys. Start with: vepkey start

    The keyboard flickers, which can trigger seizures.
    """
    try:
        settings = SettingsFile.load()
    except (OSError, ValueError) as error:
        settings = SettingsFile()
        if context.invoked_subcommand not in ("start", "settings"):  # which say so themselves
            say(f"{explain(error)}. Going on with the defaults; vepkey start replaces it.")
    name = os.environ.get(PERSON_VARIABLE) if user is None else user
    context.obj = settings.current if name is None else settings.of(name)
    context.default_map = command_defaults(context.obj)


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
