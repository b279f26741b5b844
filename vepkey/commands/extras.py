"""The command that adds optional parts."""

from typing import Annotated

from typer import Argument

from vepkey.commands.console import result, say, table
from vepkey.commands.options import Json
from vepkey_utils.extras import EXTRAS, REQUIRED, install_advice

Names = Annotated[
    list[str] | None,
    Argument(metavar="[EXTRA]...", help=f"Any of {', '.join(EXTRAS)}. '{REQUIRED}' restores what vepkey always needs."),
]


def install(extras: Names = None, as_json: Json = False) -> None:
    """Add extras to the Python in use, or list them."""
    from vepkey import packages

    names = list(dict.fromkeys(name.strip().lower() for name in extras or ()))
    if unknown := [name for name in names if name not in (*EXTRAS, REQUIRED)]:
        raise ValueError(f"there is no extra {unknown[0]!r}; choose from {', '.join(EXTRAS)}")
    wanted = [requirement for name in names for requirement in packages.lacking(name)]
    if packages.brings_gpu_libraries(wanted):
        say("On Linux, torch takes several gigabytes unless uv is installed, which can fetch its smaller CPU build.")
    if wanted:
        packages.add(wanted)
    if failed := [name for name in names if packages.lacking(name)]:
        raise OSError(f"the installer ended, but this Python still lacks {failed[0]}; see its messages above")

    installed = {extra: not packages.lacking(extra) for extra in EXTRAS}
    data = {"extras": [{"name": name, "installed": installed[name], "purpose": EXTRAS[name]} for name in EXTRAS]}
    if names:
        result(as_json, data, *(f"{name} is installed: {packages.versions(name)}" for name in names))
        return
    rows = [(name, "yes" if installed[name] else "no", purpose) for name, purpose in EXTRAS.items()]
    advice = [f"\nTo add one: {install_advice(name)}" for name in EXTRAS if not installed[name]]
    result(as_json, data, table(("Extra", "Installed", "For"), rows), *advice[:1])
