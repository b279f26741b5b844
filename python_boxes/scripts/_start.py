"""Run first by every box script: finds vepkey, checks OpenViBE's Python, and makes a broken script say why.

It uses the standard library alone, in a syntax that the oldest Python of any OpenViBE 3 can read.
"""

import ctypes
import importlib
import os
import re
import sys
import traceback
from pathlib import Path
from types import FrameType
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = ROOT / ".venv"  # where vepkey's own packages are
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")  # the one that runs the keyboard
NEEDED = ("numpy", "scipy.signal", "sklearn")
# `python -m openvibe_scenarios` derives the next line from requirements.txt and from what the boxes import.
PACKAGES = "numpy scipy scikit-learn threadpoolctl pyserial pillow platformdirs symspellpy tomli"
VERSION = f"{sys.version_info[0]}.{sys.version_info[1]}"


def interpreter() -> Path:
    """``sys.executable`` may be OpenViBE itself, so look in the installation that it embeds."""
    names = ["python.exe", "Scripts/python.exe", f"bin/python{VERSION}", "bin/python3"]
    found = [Path(sys.prefix, name) for name in names if Path(sys.prefix, name).is_file()]
    return found[0] if found else Path(sys.executable)


def borrowed_packages() -> "list[Path]":
    """If vepkey was installed with the same version of Python, nothing more needs installing."""
    config = ENVIRONMENT / "pyvenv.cfg"
    if not config.is_file() or not re.search(rf"(?m)^version\w* = {VERSION}\b", config.read_text("latin-1")):
        return []
    folders = [ENVIRONMENT / "Lib/site-packages", ENVIRONMENT / f"lib/python{VERSION}/site-packages"]
    return [folder for folder in folders if folder.is_dir()]


def find_vepkey() -> None:
    # Last on the path, so that the packages installed for OpenViBE's own Python win.
    for folder in [ROOT, *borrowed_packages()]:
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
    if not (ROOT / "python_boxes").is_dir():
        raise ImportError(f"vepkey is no longer in {ROOT}; write the scenarios again with `vepkey scenarios DIR`")


def advice_to_run(*arguments: str) -> str:
    from vepkey_utils.extras import command_line

    return f"Run this, then restart Designer:\n    {command_line(str(interpreter()), *arguments)}"


def clone_advice() -> str:
    """For a clone in which run.py has yet to run. With OpenViBE's own Python, it serves the boxes and the keyboard."""
    if ENVIRONMENT != ROOT / ".venv" or PYTHON.is_file() or not (ROOT / "run.py").is_file():
        return ""
    return "vepkey's packages are not installed yet. " + advice_to_run(str(ROOT / "run.py"), "--version")


def check_packages() -> None:
    embedded = f"OpenViBE embeds Python {VERSION} ({interpreter()})"
    if tuple(sys.version_info) < (3, 10):
        raise ImportError(
            f"{embedded}, and the boxes need 3.10. Use OpenViBE 3.6 or later, "
            "or keep this Acquisition Server and run `vepkey calibrate` and `vepkey type` without Designer."
        )
    for module in NEEDED:
        try:
            __import__(module)
        except ImportError as error:
            cause = (str(error).strip().splitlines() or ["no reason given"])[0]
            advice = clone_advice() or advice_to_run("-m", "pip", "install", *PACKAGES.split())
            raise ImportError(f"{embedded}, which cannot import {module} ({cause}).\n{advice}") from None


def keep_log_after_errors() -> None:
    """After an exception has reached OpenViBE, its call for the printed text fails, and the text is lost.

    The exception is still pending at that call. Going through a Python function, twice if need be, clears it.
    """
    log: Any = sys.stdout
    fetch = log.getvalue

    def getvalue() -> str:
        try:
            return fetch()
        except SystemError:
            return fetch()

    log.getvalue = getvalue


def report_errors_of(script: FrameType) -> None:
    """OpenViBE drops the traceback of an exception in a script's body, so watch the body and print it."""
    raised: list[Any] = []

    def watch(frame: FrameType, event: str, detail: Any) -> Any:
        if event == "return":
            sys.settrace(None)
            if raised:
                print("".join(traceback.format_exception(*raised[0])))
        raised[:] = [detail] if event == "exception" else []
        return watch

    script.f_trace = watch
    sys.settrace(lambda *_: None)


def report_syntax_errors(namespace: "dict[str, Any]") -> None:
    """OpenViBE compiles each later script in this namespace, and so with this function, until Designer is closed."""

    def compile_and_report(*arguments: Any, **options: Any) -> Any:
        try:
            return compile(*arguments, **options)
        except SyntaxError as error:
            details = "".join(traceback.format_exception_only(type(error), error))
            print(f"\nERROR: A script cannot be read as Python. Correct it, and play again.\n{details}", end="")
            raise

    namespace["compile"] = compile_and_report


def keep_scipy_from_crashing() -> None:
    """scipy's ``_uarray`` releases this class once more after Python has shut down, which can crash OpenViBE on exit.

    A reference that is never given back keeps the class alive until then.
    """
    try:
        error_class = importlib.import_module("scipy._lib._uarray._uarray").BackendNotImplementedError
    except (ImportError, AttributeError):
        return
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(error_class))


def start() -> None:
    in_openvibe = sys.stdout.encoding is None  # its log is a buffer in memory
    if in_openvibe and "getvalue" not in vars(sys.stdout):
        keep_log_after_errors()
    try:
        find_vepkey()
        check_packages()
    except ImportError as error:
        print(error)
        raise
    if in_openvibe:
        keep_scipy_from_crashing()
    scripts = [frame for frame, _ in traceback.walk_stack(sys._getframe()) if "OVBox" in frame.f_globals]
    if scripts:
        report_syntax_errors(scripts[0].f_globals)
    if in_openvibe and scripts and sys.gettrace() is None:
        report_errors_of(scripts[0])


start()
CLONE_ADVICE = clone_advice()  # for the box that opens the keyboard
