"""What ``vepkey doctor`` looks at."""

import os
import platform
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata
from typing import TYPE_CHECKING, NamedTuple

from stimulations.folders import low_space, user_folder
from stimulations.tagging import KEYBOARD_PORT, MARKER_PORT
from vepkey.reports import installation

if TYPE_CHECKING:
    from keyboard_ui.window import WindowOptions

OK, NOTE, FAULT = "ok", "note", "fault"
NEEDED = (
    "numpy",
    "scipy",
    "scikit-learn",
    "pygame-ce",
    "pyserial",
    "mne",
    "pyxdf",
    "pylsl",
    "matplotlib",
    "symspellpy",
)
EXTRAS = {"pyttsx3": "speech", "pynput": "keystrokes", "wordfreq": "languages"}
PORTS = {1024: "the Acquisition Server", MARKER_PORT: "its TCP Tagging", KEYBOARD_PORT: "vepkey keyboard"}
MOST_DROPPED = 0.01
TIMED_SECONDS = 5.0


class Finding(NamedTuple):
    subject: str
    state: str
    detail: str


def examine(window: "WindowOptions | None") -> list[Finding]:
    """Everything, with the screen last. It opens no connection: a port is tried by listening on it."""
    return [*_packages(), _folder(), *_openvibe(), *_ports(), *(_screen(window) if window else ())]


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _packages() -> Iterator[Finding]:
    yield Finding("Python", OK, f"{platform.python_version()} on {platform.system()}")
    if missing := [package for package in NEEDED if not _version(package)]:
        yield Finding("Packages", FAULT, f"Some are missing: python -m pip install {' '.join(missing)}")
    else:
        yield Finding("Packages", OK, ", ".join(f"{package} {_version(package)}" for package in NEEDED))
    if _version("pygame"):
        yield Finding("pygame", FAULT, "It overwrites pygame-ce. Uninstall both, then install pygame-ce.")
    for package, purpose in EXTRAS.items():
        found = _version(package)
        yield Finding(
            purpose.capitalize(),
            OK if found else NOTE,
            f"{package} {found}" if found else f"Optional: python -m pip install {package}",
        )


def _folder() -> Finding:
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=user_folder()).close()
    except OSError as error:
        return Finding(
            "Your folder", FAULT, f"{user_folder()} cannot be written ({error}); set VEPKEY_HOME to another."
        )
    if warning := low_space(user_folder() / "recordings"):
        return Finding("Your folder", NOTE, f"{user_folder()}. {warning}")
    return Finding("Your folder", OK, str(user_folder()))


def _openvibe() -> Iterator[Finding]:
    if (home := installation.find_installation()) is None:
        yield Finding("OpenViBE", NOTE, "Not found, and only the scenarios need it. OPENVIBE_HOME names its folder.")
        return
    yield Finding("OpenViBE", OK if home.is_dir() else FAULT, str(home) + " is not a folder" * (not home.is_dir()))
    other_route = "Use its Acquisition Server with vepkey calibrate and vepkey type instead."
    if (version := installation.embedded_version(home)) is None:
        yield Finding("Its Python", NOTE, f"No Python 3 box was found there. {other_route}")
    elif int(version[2:]) < 10:
        yield Finding("Its Python", NOTE, f"{version} is too old for the boxes. {other_route}")
    elif (python := installation.interpreter(home, version)) is None:
        yield Finding("Its Python", FAULT, f"It embeds Python {version}, which was not found; install that version.")
    elif failure := installation.import_failure(python):
        install = subprocess.list2cmdline([*python, "-m", "pip", "install", "numpy", "scipy", "scikit-learn"])
        yield Finding("Its Python", FAULT, f"{version} cannot import the boxes ({failure}). Run: {install}")
    else:
        yield Finding("Its Python", OK, f"{version} imports the boxes")


def _ports() -> Iterator[Finding]:
    for port, user in PORTS.items():
        try:
            socket.create_server(("127.0.0.1", port)).close()
            yield Finding(f"Port {port}", OK, f"Free for {user}")
        except OSError as error:
            reason = os.strerror(error.errno or 0)
            yield Finding(f"Port {port}", NOTE, f"{reason}. That is right if {user} is running; otherwise free it.")


def _screen(options: "WindowOptions") -> Iterator[Finding]:
    from keyboard_ui.timing import VSYNC_REMEDY
    from keyboard_ui.window import Window, has_display

    if not has_display():
        yield Finding("Screen", FAULT, "There is no display. Only the headless demo and recordings will work.")
        return
    with closing(Window(options)) as window:
        refresh = window.refresh if window.refresh.problem else window.measure(TIMED_SECONDS)
    if refresh.problem:
        yield Finding("Vertical sync", FAULT, f"None: {refresh.problem}. {VSYNC_REMEDY}.")
        return
    yield Finding("Vertical sync", OK, f"Measured at {refresh.rate:g} Hz")
    many = refresh.dropped > MOST_DROPPED
    remedy = ". Close other programs, plug in the charger and try --fullscreen." * many
    yield Finding("Dropped frames", FAULT if many else OK, f"{refresh.dropped:.1%}{remedy}")
