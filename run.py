"""Runs vepkey from this folder, installing it into ``.venv`` the first time.

python run.py           vepkey's window, like the command start
python run.py demo      any vepkey command and its options
python run.py test      the tests; further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / os.environ.get("VEPKEY_VENV", ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Do nothing if these extras were installed from the same requirements, in the same place."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt"))
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()[:16]}-{extras}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Installing into {ENVIRONMENT}. This happens once, and takes a few minutes.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not PYTHON.exists() or not any(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([*pip, "pip>=22"], stdout=sys.stderr, check=True)
    subprocess.run([*pip, "--editable", f".[{extras}]"], cwd=ROOT, stdout=sys.stderr, check=True)
    stamp.touch()


def own_command() -> str:
    """What to type to come back here from any folder. vepkey's advice begins with it."""
    from vepkey_utils.extras import python_command

    return python_command(str(ROOT / "run.py"))


def with_command(arguments: "list[str]") -> "list[str]":
    """Options with no command before them belong to start."""
    first = arguments[0] if arguments else "-"
    if first.partition("=")[0] == "--user":  # it comes before any command
        length = 1 if "=" in first else 2
        return [*arguments[:length], *with_command(arguments[length:])]
    if first.startswith("-") and first not in ("--help", "--version"):
        return ["start", *arguments]
    return arguments


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 10):  # noqa: UP036
        print("vepkey needs Python 3.10 or later; install it from python.org.", file=sys.stderr)
        return 2
    testing = arguments[:1] == ["test"]
    try:
        install("test" if testing else "speech")
    except (OSError, subprocess.CalledProcessError) as error:
        remedy = "Check the network and the free space, and on Debian or Ubuntu install python3-venv"
        print(f"The installation failed: {error}\n{remedy}; then run this again.", file=sys.stderr)
        return 2
    if testing:
        # Two more than there are cores, because some tests mostly wait for the real clock.
        workers = ["-n", str(min((os.cpu_count() or 1) + 2, 6))]
        workers += ["--dist=loadfile", "--no-loadscope-reorder"]  # the tests of a file share their calibrations
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or else each process that a test starts compiles anew
        return subprocess.call([str(PYTHON), "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT)
    if "VEPKEY_VENV" not in os.environ:  # which another terminal would lack; vepkey then names its Python itself
        os.environ["VEPKEY_COMMAND"] = own_command()
    command = [str(PYTHON), "-m", "vepkey", *with_command(arguments)]
    if os.name != "nt":
        os.execv(PYTHON, command)
    with subprocess.Popen(command) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # vepkey got it too, and is saving its work
                pass


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
