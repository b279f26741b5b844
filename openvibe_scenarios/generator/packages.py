"""What OpenViBE's Python needs: those of vepkey's requirements that the code behind the boxes uses."""

import ast
import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from openvibe_scenarios.generator.boxes import SCRIPTS

ROOT = Path(__file__).resolve().parents[2]
BEHIND_THE_BOXES = ("python_boxes", "speller", "stimulations", "classifiers", "eeg_io/quality", "vepkey_utils")


def requirements() -> dict[str, str]:
    """Each package that vepkey needs, and its requirement as pip takes it, such as ``numpy>=1.24``."""
    if (ROOT / "run.py").is_file():  # a clone, whose installed metadata may be older
        lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    else:
        lines = [line for line in metadata.requires("vepkey") or () if "extra ==" not in line]
    found = {}
    for line in lines:
        if name := re.match(r"[\w.-]+", line):
            found[name[0]] = line.partition("#")[0].strip()
    return found


def box_requirements() -> dict[str, str]:
    """The part of :func:`requirements` that ``_start.py`` lists."""
    (listed,) = re.findall(r'(?m)^PACKAGES = "(.*)"', (SCRIPTS / "_start.py").read_text("utf-8"))
    return {name: requirement for name, requirement in requirements().items() if name in listed.split()}


def derive_packages() -> list[str]:
    """Work out that list afresh from the source, which takes a second or two."""
    paths = [path for folder in BEHIND_THE_BOXES for path in (ROOT / folder).rglob("*.py")]
    modules = {name.partition(".")[0] for path in paths for name in _modules_used(path)}
    return [name for name in requirements() if modules_of(name) & modules]


def modules_of(package: str) -> set[str]:
    """Its top-level modules, read off its files, since ``packages_distributions`` misses most on Python 3.10."""
    try:
        files = metadata.files(package) or []
    except metadata.PackageNotFoundError:  # it is for another version of Python, as tomli is
        return {package}
    names = {file.parts[0].removesuffix(".py") for file in files if file.suffix == ".py"}
    return {name for name in names if name.isidentifier()}


def _modules_used(path: Path) -> Iterator[str]:
    """Those that it imports, and any name that it passes to a function, as when it looks a package up for its data."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module=str(module)):
                yield module
            case ast.Call(args=[ast.Constant(value=str(name)), *_]):
                yield name
