"""``scenarios --install`` and ``--uninstall``. Each gives its result for a program, and for a person."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from typer import confirm

from openvibe_scenarios.generator.folder import write_metaboxes
from openvibe_scenarios.generator.manifest import Written, remove_files
from vepkey.commands.console import say
from vepkey.reports import installation
from vepkey_utils.folders import hidden_place

Result = tuple[dict[str, Any], str]


def install(
    given: Path | None, openvibe: int | None, overwrite: bool, packages: bool | None, python: Path | None, person: str
) -> Result:
    """Write the metaboxes, and see to the packages. Each folder gets the format of the release in its name."""
    folders = _folders(given)
    if not given and openvibe is not None:
        folders = [folder for folder in folders if installation.release_of(folder.parent) == openvibe]
    if not folders:
        raise FileNotFoundError(
            "OpenViBE's folder for your settings was not found; start Designer once, "
            "or name the folder in which it looks for metaboxes: vepkey scenarios --install DIR"
        )
    done = []
    for folder in folders:
        release = (installation.release_of(folder.absolute().parent) or 3) if openvibe is None else openvibe
        done.append(write_metaboxes(folder, release, overwrite=overwrite, person=person))
        _require_in_sight(folder, done[-1])
    data = _listed(folders, done)
    say(*(f"Kept your edited {path}; --overwrite replaces it." for path in data["kept"]))
    lines = [f"The boxes are in {folder}." for folder in folders]
    data["missing_packages"], about_packages = _offer_packages(packages, python)
    return data, "\n".join([*lines, about_packages, 'Restart Designer, and look for "vepkey" in its tree of boxes.'])


def uninstall(given: Path | None) -> Result:
    """Profiles and packages stay."""
    folders = _folders(given)
    data = _listed(folders, [remove_files(folder) for folder in folders if folder.is_dir()])
    say(*(f"Kept your edited {path}, and the scripts that it may need." for path in data["kept"]))
    if not data["files"]:
        return data, "There was nothing to remove. If you installed into a folder of your own, name it."
    return data, f"Removed {len(data['files'])} files. Restart Designer."


def _folders(given: Path | None) -> list[Path]:
    return [installation.metabox_folder(given)] if given else installation.metabox_folders()


def _require_in_sight(folder: Path, written: Written) -> None:
    for path in written.files:
        if hidden := hidden_place(path):
            copy = hidden.parents[len(path.relative_to(folder).parts) - 1]
            raise OSError(
                f"this Python is the Microsoft Store's, so Windows put the boxes where Designer does not look. "
                f"In File Explorer, copy all that is in {copy} to {folder}. Python from python.org needs no such step"
            )


def _listed(folders: list[Path], done: list[Written]) -> dict[str, Any]:
    return {
        "folders": [str(folder) for folder in folders],
        "files": [str(path) for each in done for path in each.files],
        "kept": [str(path) for each in done for path in each.kept],
    }


def _offer_packages(wanted: bool | None, given: Path | None) -> tuple[list[str] | None, str]:
    """The packages that are still missing, or None if nobody knows, and a line on that."""
    python = [str(given)] if given else installation.openvibes_python()
    if python is None:
        advice = "No Python 3.10 for OpenViBE was found. Install it, or name it with --python, and run this again"
        if wanted:
            raise FileNotFoundError(advice)
        return None, f"{advice}."
    name = subprocess.list2cmdline(python)
    missing = installation.missing_packages(python)
    if missing and wanted is None and sys.stdin and sys.stdin.isatty():
        wanted = confirm(f"OpenViBE's Python ({name}) lacks {', '.join(missing)}. Install?", default=True, err=True)
    if missing and not wanted:
        advice = installation.pip_advice(python)
        return missing, f"OpenViBE's Python lacks {', '.join(missing)}. Add --packages, or run:\n    {advice}"
    if wanted and subprocess.run(installation.pip_command(python), stdout=sys.__stderr__).returncode:
        raise OSError(
            f"the boxes are in place, but pip could not add the packages to {name}; see its message above. "
            "A Python under Program Files needs a terminal that was opened as administrator"
        )
    return [], f"OpenViBE's Python ({name}) has the packages that the boxes need."
