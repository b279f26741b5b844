"""The optional parts of vepkey, and the one command that adds them. It needs only the standard library, for run.py."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

EXTRAS = {
    "speech": "the voices of Windows",
    "keystrokes": "typing into other programs",
    "languages": "word prediction in languages other than English",
    "neural": "a pretrained language model, for fewer selections",
    "brainflow": "OpenBCI, Muse, Unicorn and Crown headsets",
    "bids": "exporting recordings to a BIDS folder",
}
REQUIRED = "required"  # in place of an extra's name: the packages that vepkey always needs

_WINDOWS_SPECIALS = re.compile(r"[\s&()\[\]{}^=;!'+,`@#$%]")


def install_advice(extra: str) -> str:
    """The command that adds this extra, spelled the way that the user started vepkey."""
    return f"{os.environ.get('VEPKEY_COMMAND') or _script_command()} install {extra}"


def python_command(*arguments: str) -> str:
    """What to type in a terminal to run this Python with these arguments."""
    python = Path(sys.executable)
    if python.name.lower() == "pythonw.exe":  # it would print nothing
        python = python.with_name("python.exe")
    return command_line(_shortest(python, "python", "python3"), *arguments)


def command_line(program: str, *arguments: str) -> str:
    """What to type in a terminal. On Windows, the same line works in cmd.exe and in PowerShell."""
    if sys.platform != "win32":
        return shlex.join([program, *arguments])
    words = [f'"{word}"' if _WINDOWS_SPECIALS.search(word) else word for word in (program, *arguments)]
    # PowerShell takes a line that begins with a quote for a string, and cmd.exe refuses the "&" that PowerShell needs.
    return " ".join(["cmd /c call", *words] if words[0] != program else words)


def _script_command() -> str:
    script = Path(sys.argv[0] if sys.argv else "")
    if script.stem == "vepkey":
        return command_line(_shortest(script.absolute(), "vepkey"))
    return "vepkey"


def _shortest(program: Path, *names: str) -> str:
    """A bare name only if it leads to the same folder. Links are not followed: every venv's Python is one."""
    for name in names:
        found = shutil.which(name)
        if found and Path(found).parent == program.parent and _same_program(Path(found), program):
            return name
    return str(program)


def _same_program(found: Path, program: Path) -> bool:
    """Windows leaves .exe off a script's own name."""
    return found.resolve() == program.resolve() or found.with_suffix("") == program
