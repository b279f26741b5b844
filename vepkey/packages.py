"""Which packages vepkey and each extra need, which of them this Python lacks, and how to add those."""

import importlib.util
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from vepkey_utils.extras import REQUIRED

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

SOURCE_TREE = Path(__file__).resolve().parents[1]


def version_of(package: str) -> str | None:
    """None if it is not installed."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def requirements(extra: str) -> list[Requirement]:
    """What an extra adds on this system, or for ``REQUIRED``, what vepkey always needs."""
    declared = [Requirement(line) for line in _declared()]
    always = [each for each in declared if not each.marker or each.marker.evaluate({"extra": ""})]
    added = [each for each in declared if each.marker and each.marker.evaluate({"extra": extra})]
    chosen = always if extra == REQUIRED else [each for each in added if each not in always]
    for requirement in chosen:
        requirement.marker = None  # an installer would find "extra == ..." false, and skip the package
    return chosen


def lacking(extra: str) -> list[Requirement]:
    """Those of :func:`requirements` that are absent or too old."""
    return [requirement for requirement in requirements(extra) if not _is_met(requirement)]


def versions(extra: str) -> str:
    """Such as ``torch 2.2.0, transformers 4.40.0``."""
    return ", ".join(f"{requirement.name} {version_of(requirement.name)}" for requirement in requirements(extra))


def add(wanted: list[Requirement]) -> None:
    """Install into this Python, with the installer's progress on standard error.

    The packages are named one by one, never as ``vepkey[extra]``, which could fetch a stranger's package of that name.
    """
    names = [str(requirement) for requirement in wanted]
    on_the_cpu = _uv_installer() if brings_gpu_libraries(wanted) else None
    if not (on_the_cpu and _succeeds([*on_the_cpu, "--torch-backend", "cpu", *names])):
        _install_plainly(names)
    importlib.invalidate_caches()


def brings_gpu_libraries(wanted: list[Requirement]) -> bool:
    """The usual torch is for the CPU on Windows and macOS. On Linux it brings gigabytes for graphics cards."""
    return sys.platform.startswith("linux") and any(requirement.name == "torch" for requirement in wanted)


def _declared() -> list[str]:
    """A source tree's own files come first, because they may have changed since it was installed."""
    file = SOURCE_TREE / "pyproject.toml"
    project = tomllib.loads(file.read_text("utf-8-sig")).get("project", {}) if file.is_file() else {}
    if project.get("name") != "vepkey":
        return metadata.requires("vepkey") or []
    lines = (SOURCE_TREE / "requirements.txt").read_text("utf-8-sig").splitlines()
    declared = [text for line in lines if (text := line.partition("#")[0].strip())]
    for extra, entries in project["optional-dependencies"].items():
        for entry in entries:
            package, _, condition = entry.partition(";")
            also = f" and ({condition})" if condition else ""
            declared.append(f'{package}; extra == "{extra}"{also}')
    return declared


def _is_met(requirement: Requirement) -> bool:
    version = version_of(requirement.name)
    return version is not None and requirement.specifier.contains(version, prereleases=True)


def _install_plainly(names: list[str]) -> None:
    if not _succeeds([*_installer(), *names]):
        raise OSError(
            f"{', '.join(names)} could not be installed into {sys.prefix}, for the reason above. Check the network and "
            "the free space. If this Python belongs to the system, use vepkey through run.py or a virtual environment"
        )


def _installer() -> list[str]:
    """Environments made by uv and pipx have no pip, and Debian's Python lacks even the means to add it."""
    own_pip = [sys.executable, "-m", "pip", "install", "--disable-pip-version-check"]
    if importlib.util.find_spec("pip"):
        return own_pip
    if uv := _uv_installer():
        return uv
    if importlib.util.find_spec("ensurepip") and _succeeds([sys.executable, "-m", "ensurepip"]):
        return own_pip
    if other_pip := shutil.which("pip3") or shutil.which("pip"):
        return [other_pip, "--python", sys.executable, "install"]
    raise OSError(f"{sys.executable} has no pip. Install uv, or the system's package python3-pip, and run this again")


def _uv_installer() -> list[str] | None:
    uv = shutil.which("uv")
    return [uv, "pip", "install", "--python", sys.executable] if uv else None


def _succeeds(command: list[str]) -> bool:
    return subprocess.run(command, stdout=sys.__stderr__).returncode == 0
