"""A desktop shortcut that opens vepkey's window."""

import contextlib
import io
import os
import platform
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import platformdirs
import pygame
from PIL import Image

from keyboard_ui.icon import icon
from keyboard_ui.output.background import output_of
from vepkey.packages import SOURCE_TREE
from vepkey.windows_link import write_link
from vepkey_utils.folders import hidden_place, home_folder, write_atomically

_ARGUMENTS = ("-m", "vepkey", "start")
_DESCRIPTION = "Type by looking at keys"


def make_shortcut() -> Path:
    """Put a shortcut to ``python -m vepkey start`` on the desktop, in place of any that was made before.

    On Linux it also goes into the menu of applications, because GNOME and some others show nothing on the desktop.

    Returns
    -------
    Path
        The shortcut: on Linux with no Desktop folder, the menu's.

    Raises
    ------
    OSError
        With a message for the user.
    """
    try:
        if sys.platform == "win32":
            return _windows_shortcut()
        if sys.platform == "darwin":
            return _macos_application()
        return _desktop_entry()
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        raise OSError(
            f"The shortcut could not be made: {error.strerror or error}{place}. "
            "Check that the Desktop folder can be written, and that the disk is not full."
        ) from error


def _desktop_entry() -> Path:
    """By the Desktop Entry Specification of freedesktop.org."""
    picture = _save_icon(home_folder().absolute() / "vepkey.png", "PNG")
    fields = {
        "Type": "Application",
        "Name": "vepkey",
        "Comment": _DESCRIPTION,
        # Through a shell, because a program named here may have no "=" in its path, and for GLib no "%".
        "Exec": f"/bin/sh -c {_exec_argument(_shell_command())}",
        "Icon": str(picture),
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
    }
    lines = ["[Desktop Entry]", *(f"{key}={_entry_value(value)}" for key, value in fields.items())]
    content = os.fsencode("\n".join(lines) + "\n")
    in_menu = _write_program(platformdirs.user_data_path() / "applications/vepkey.desktop", content)
    desktop = platformdirs.user_desktop_path()  # its name is in the user's language, such as Bureau
    if not desktop.is_dir() or desktop == Path.home():  # the home folder there means that there is no desktop
        return in_menu
    shortcut = _write_program(desktop / "vepkey.desktop", content)
    with contextlib.suppress(OSError):  # without this mark, GNOME asks before the first launch
        output_of(["gio", "set", str(shortcut), "metadata::trusted", "true"], timeout=5)
    return shortcut


def _exec_argument(text: str) -> str:
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", text).replace("%", "%%")
    return f'"{escaped}"'


def _entry_value(text: str) -> str:
    """Every value is escaped, so a backslash in an argument is doubled twice."""
    return text.translate(str.maketrans({"\\": r"\\", "\n": r"\n", "\r": r"\r", "\t": r"\t"}))


def _macos_application() -> Path:
    """A bundle around a script, which unlike a .command file opens no Terminal and has an icon."""
    bundle = platformdirs.user_desktop_path() / "vepkey.app"
    properties = {
        "CFBundleName": "vepkey",
        "CFBundleIdentifier": "local.vepkey",
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": "vepkey",
        "CFBundleIconFile": "vepkey.icns",
        "LSArchitecturePriority": [platform.machine()],  # or Apple silicon would run the script under Rosetta
    }
    _write_program(bundle / "Contents/MacOS/vepkey", os.fsencode(f"#!/bin/sh\n{_shell_command()}\n"))
    _save_icon(bundle / "Contents/Resources/vepkey.icns", "ICNS")
    write_atomically(bundle / "Contents/Info.plist", plistlib.dumps(properties))
    return bundle


def _windows_shortcut() -> Path:
    python = Path(sys.executable)
    without_console = python.with_name("pythonw.exe")
    shortcut = platformdirs.user_desktop_path() / "vepkey.lnk"
    chosen_home = ["-X", f"vepkey_home={home_folder().absolute()}"] if os.environ.get("VEPKEY_HOME") else []
    picture = _save_icon(home_folder().absolute() / "vepkey.ico", "ICO")
    write_link(
        shortcut,
        program=without_console if without_console.exists() else python,
        arguments=subprocess.list2cmdline([*chosen_home, *_ARGUMENTS]),
        folder=_working_folder(),
        icon=hidden_place(picture) or picture,
        description=_DESCRIPTION,
    )
    return shortcut


def _shell_command() -> str:
    """A desktop does not read the shell's start-up files, so a chosen folder for the user's data is passed on."""
    steps = [["cd", str(_working_folder())], ["exec", sys.executable, *_ARGUMENTS]]
    if os.environ.get("VEPKEY_HOME"):
        steps.insert(0, ["export", f"VEPKEY_HOME={home_folder().absolute()}"])
    return "; ".join(map(shlex.join, steps))


def _working_folder() -> Path:
    """From its source tree, vepkey starts even if it was never installed."""
    return SOURCE_TREE if (SOURCE_TREE / "run.py").is_file() else Path.home()


def _save_icon(path: Path, kind: str) -> Path:
    """Pillow adds the smaller sizes that ICO and ICNS hold."""
    surface = icon(1024 if kind == "ICNS" else 256)
    content = io.BytesIO()
    Image.frombytes("RGBA", surface.get_size(), pygame.image.tobytes(surface, "RGBA")).save(content, kind)
    write_atomically(path, content.getvalue())
    return path


def _write_program(path: Path, content: bytes) -> Path:
    write_atomically(path, content)
    path.chmod(0o755)
    return path
