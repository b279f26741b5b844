"""What ``vepkey doctor`` looks at."""

import platform
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from stimulations.tagging import KEYBOARD_PORT, MARKER_PORT
from vepkey import packages
from vepkey.reports import installation
from vepkey_utils.dialler import Listener
from vepkey_utils.extras import EXTRAS, REQUIRED, install_advice, python_command
from vepkey_utils.folders import hidden_place, low_space, require_writable, user_folder

if TYPE_CHECKING:
    from keyboard_ui.window import WindowOptions

OK, NOTE, FAULT = "ok", "note", "fault"
PORTS = {1024: "the Acquisition Server", MARKER_PORT: "its TCP Tagging", KEYBOARD_PORT: "vepkey keyboard"}
MOST_DROPPED = 0.01
TIMED_SECONDS = 5.0

Row = tuple[str, str, str]  # the fields of a DoctorFinding


class DoctorFinding(NamedTuple):
    """One row of the doctor's table. The state is OK, NOTE or FAULT."""

    subject: str
    state: str
    detail: str


def examine(
    window: "WindowOptions | None", voice: str = "", language: str = "en", person: str = ""
) -> list[DoctorFinding]:
    """Everything, with the screen last. It opens no connection: a port is tried by listening on it."""
    software = [*_packages(), _speech(voice, language), *_extras()]
    rows = [*software, _folder(user_folder(person)), *_openvibe(), *_ports(), *(_screen(window) if window else ())]
    return [DoctorFinding(*row) for row in rows]


def _packages() -> Iterator[Row]:
    yield "Python", OK, f"{platform.python_version()} on {platform.system()}"
    if lacking := packages.lacking(REQUIRED):
        names = ", ".join(requirement.name for requirement in lacking)
        yield "Packages", FAULT, f"Missing or too old: {names}. Run:\n{install_advice(REQUIRED)}"
    else:
        yield "Packages", OK, packages.versions(REQUIRED)
    if packages.version_of("pygame"):
        uninstall = python_command("-m", "pip", "uninstall", "pygame", "pygame-ce")
        yield "pygame", FAULT, f"It overwrites pygame-ce. Run:\n{uninstall}\n{install_advice(REQUIRED)}"


def _speech(voice: str, language: str) -> Row:
    """Its extra proves nothing: only Windows needs it, and there may be no voice or no sound device."""
    try:
        from keyboard_ui.output import speech_problem
    except ImportError as error:
        return "Speech", NOTE, f"Not tried, because a package is missing ({error})."
    if problem := speech_problem(voice, language):
        return "Speech", NOTE, problem
    return "Speech", OK, "The voice and the sound device work"


def _extras() -> Iterator[Row]:
    """A command has a line to itself, or the table would break it in two."""
    for extra, purpose in EXTRAS.items():
        subject = "Speech extra" if extra == "speech" else extra.capitalize()
        if packages.lacking(extra):
            yield subject, NOTE, f"Optional, for {purpose}:\n{install_advice(extra)}"
        else:
            yield subject, OK, packages.versions(extra)


def _folder(folder: Path) -> Row:
    try:
        require_writable(folder)
    except OSError as error:
        return "Your folder", FAULT, f"{folder} cannot be written ({error}); set VEPKEY_HOME to another."
    if hidden := hidden_place(folder):
        risk = "The Microsoft Store's Python hides it from OpenViBE, and deletes it when it is uninstalled."
        return "Your folder", NOTE, f"{hidden}. {risk} Copy it to a folder of your own, and set VEPKEY_HOME to that."
    if warning := low_space(folder / "recordings"):
        return "Your folder", NOTE, f"{folder}. {warning}"
    return "Your folder", OK, str(folder)


def _openvibe() -> Iterator[Row]:
    if (home := installation.find_installation()) is None:
        yield "OpenViBE", NOTE, "Not found, and only the scenarios need it. OPENVIBE_HOME names its folder."
        return
    if not home.is_dir():
        yield "OpenViBE", FAULT, f"{home} is not a folder"
        return
    yield "OpenViBE", OK, str(home)
    other_route = "Use its Acquisition Server with vepkey calibrate and vepkey type instead."
    if (version := installation.embedded_version(home)) is None:
        yield "Its Python", NOTE, f"No Python 3 box was found there. {other_route}"
    elif int(version[2:]) < 10:
        yield "Its Python", NOTE, f"{version} is too old for the boxes. {other_route}"
    elif (python := installation.interpreter(home, version)) is None:
        yield "Its Python", FAULT, f"It embeds Python {version}, which was not found; install that version."
    elif failure := installation.import_failure(python):
        install = installation.pip_advice(python)
        yield "Its Python", FAULT, f"{version} cannot import the boxes ({failure}). Run: {install}"
    else:
        yield "Its Python", OK, f"{version} imports the boxes"


def _ports() -> Iterator[Row]:
    for port, user in PORTS.items():
        try:
            Listener("127.0.0.1", port).close()
            yield f"Port {port}", OK, f"Free for {user}"
        except OSError as error:
            yield f"Port {port}", NOTE, f"{error}. That is right if {user} is running; otherwise free it."


def _screen(options: "WindowOptions") -> Iterator[Row]:
    from keyboard_ui.timing import VSYNC_REMEDY
    from keyboard_ui.window import Window, has_display

    if not has_display():
        yield "Screen", FAULT, "There is no display. Only the headless demo and recordings will work."
        return
    with closing(Window(options)) as window:
        refresh = window.refresh if window.refresh.problem else window.measure(TIMED_SECONDS)
    if refresh.problem:
        yield "Vertical sync", FAULT, f"None: {refresh.problem}. {VSYNC_REMEDY}."
        return
    yield "Vertical sync", OK, f"Measured at {refresh.rate:g} Hz"
    if refresh.dropped > MOST_DROPPED:
        remedy = "Close other programs, plug in the charger and try --fullscreen."
        yield "Dropped frames", FAULT, f"{refresh.dropped:.1%}. {remedy}"
    else:
        yield "Dropped frames", OK, f"{refresh.dropped:.1%}"
