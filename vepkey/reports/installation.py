"""Finds OpenViBE and its user's folders, and asks whether the Python that it embeds can load the boxes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from vepkey_utils.extras import command_line

PROGRAMS = ("openvibe-designer", "openvibe-scenario-player")
DESIGNER_4 = "designer"  # which is also the name of Qt's
LIBRARY = re.compile(rb"(?:libpython3\.|python3)(\d{1,2})\.(?:so|dll|dylib|\dm?\.so)")
# As the box scripts do: OpenViBE's own packages, and vepkey from where it is installed.
PROBE = "import sys; sys.path.append(sys.argv[1]); import python_boxes.speller_box"
MISSING = """import importlib.metadata as m, sys
have = {(each.metadata["Name"] or "").lower().replace("_", "-") for each in m.distributions()}
have |= {"tomli"} if sys.version_info >= (3, 11) else set()
print(*(name for name in sys.argv[1:] if name.lower() not in have))"""
USER_FOLDER = re.compile(r"openvibe-(\d+)\.[\d.]+", re.IGNORECASE)  # each release has its own
SUPPORTED_PYTHON = "3.10"


def find_installation() -> Path | None:
    """``OPENVIBE_HOME``, a program on the PATH, or the newest under Program Files."""
    if home := os.environ.get("OPENVIBE_HOME"):
        return Path(home)
    for name in PROGRAMS:
        if found := next(filter(None, (shutil.which(name + ending) for ending in ("", ".sh", ".cmd"))), None):
            folder = Path(found).resolve().parent
            return folder.parent if folder.name == "bin" else folder
    for entry in os.get_exec_path():
        if entry and (found := shutil.which(DESIGNER_4, path=entry)):
            folder = Path(found).resolve().parents[1]
            if (folder / "share" / "openvibe").is_dir():
                return folder
    roots = [Path(root) for name in ("ProgramFiles", "ProgramFiles(x86)") if (root := os.environ.get(name))]
    folders = (folder for root in roots for folder in root.glob("[oO]pen[vV]i[bB][eE]*"))
    return max((folder for folder in folders if folder.is_dir()), key=lambda folder: folder.name.lower(), default=None)


def metabox_folders() -> list[Path]:
    """Where each Designer from 3.0 on that this user has started looks for their metaboxes."""
    if sys.platform == "win32":
        parent = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    else:
        parent = Path.home() / ".config"  # OpenViBE takes no notice of XDG_CONFIG_HOME
    found = sorted(folder for folder in parent.glob("*") if folder.is_dir() and (release_of(folder) or 0) >= 3)
    return [folder / "metaboxes" for folder in found]


def metabox_folder(given: Path) -> Path:
    """The folder itself, unless it is the one above: OpenViBE's folder for a user."""
    above = release_of(given) is not None or (given / "metaboxes").is_dir()
    return given / "metaboxes" if above else given


def release_of(user_folder: Path) -> int | None:
    """The major release in a name such as ``OpenVIBE-3.6.0``."""
    named = USER_FOLDER.fullmatch(user_folder.absolute().name)
    return int(named[1]) if named else None


def embedded_version(installation: Path) -> str | None:
    """Such as "3.10", read from the name of the library that the Python box is linked with."""
    for plugin in (path for folder in ("bin", "lib") for path in (installation / folder).glob("*openvibe*python*")):
        if plugin.is_file() and (linked := LIBRARY.search(plugin.read_bytes())):
            return f"3.{int(linked[1])}"
    return None


def interpreter(installation: Path | None, version: str) -> list[str] | None:
    """The command that starts the same Python as the boxes get."""
    for program in ("python.exe", "bin/python3"):
        if installation and (bundled := installation / "bin" / "python_runtime" / program).exists():
            return [str(bundled), "-I"]
    name, *options = ["py", f"-{version}"] if sys.platform == "win32" else [f"python{version}"]
    if (found := shutil.which(name)) is None:
        return None
    # A launcher may be there without the version behind it.
    return None if subprocess.run([found, *options, "-V"], capture_output=True).returncode else [found, *options]


def openvibes_python() -> list[str] | None:
    """The command of the installation's Python. With no installation in sight, that of the one that 3.6 embeds."""
    home = find_installation()
    version = embedded_version(home) if home else None
    if version and int(version[2:]) < 10:
        return None
    return interpreter(home, version or SUPPORTED_PYTHON)


def missing_packages(python: list[str]) -> list[str]:
    """Those that the boxes use and that Python lacks."""
    from openvibe_scenarios.generator.packages import box_requirements

    probe = subprocess.run([*python, "-c", MISSING, *box_requirements()], capture_output=True, text=True)
    if probe.returncode:
        raise OSError(f"{python[0]} does not run as Python 3.10 or later; name OpenViBE's with --python")
    return probe.stdout.split()


def pip_command(python: list[str]) -> list[str]:
    """What gives that Python all that the boxes use, in versions that they work with."""
    from openvibe_scenarios.generator.packages import box_requirements

    return [*python, "-m", "pip", "install", *box_requirements().values()]


def pip_advice(python: list[str]) -> str:
    """The same for a user to type. It has no versions, whose ``>`` a shell would take for a redirection."""
    from openvibe_scenarios.generator.packages import box_requirements

    return command_line(*python, "-m", "pip", "install", *box_requirements())


def import_failure(python: list[str]) -> str:
    """Why that Python cannot import the boxes; empty if it can."""
    command = [*python, "-c", PROBE, str(Path(__file__).resolve().parents[2])]
    try:
        probe = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    lines = probe.stderr.strip().splitlines() or [f"exit code {probe.returncode}"]
    return (lines[-1] if "Traceback" in probe.stderr else lines[0]) if probe.returncode else ""
