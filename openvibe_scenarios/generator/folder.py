"""What goes into a folder of scenarios, and into OpenViBE's folder of metaboxes."""

import os
import re
import sys
from pathlib import Path

from openvibe_scenarios.generator.boxes import SCRIPTS, ScenarioTarget, script_errors
from openvibe_scenarios.generator.hints import settings_comment
from openvibe_scenarios.generator.keyboards import keyboard_scenarios, method_scenarios
from openvibe_scenarios.generator.manifest import Written, write_files
from openvibe_scenarios.generator.metaboxes import metaboxes
from openvibe_scenarios.generator.model import FIRST, HERE
from openvibe_scenarios.generator.recordings import example_files
from openvibe_scenarios.generator.standalone import standalone_scenarios
from openvibe_scenarios.generator.xml_file import FORMAT_VERSIONS, to_xml
from stimulations.paradigms import PARADIGMS
from vepkey_utils.folders import user_folder

HOME = Path(__file__).resolve().parents[1]


def write_scenarios(folder: str | os.PathLike[str], openvibe: int = 3, *, overwrite: bool = False) -> Written:
    """Write a folder per paradigm, ``methods/``, ``standalone/``, and ``boxes/`` with a copy of every box script.

    Parameters
    ----------
    folder : path-like
        Where to write them. It is made if need be.
    openvibe : {3, 4}
        OpenViBE's major release.
    overwrite : bool
        Replace the files that somebody has edited since they were written.

    Returns
    -------
    files, kept : list of Path
        The files that are now up to date, and the edited ones that were left as they are.
    """
    folder = Path(folder)
    _check(folder, openvibe)
    scenarios = _scenarios(ScenarioTarget(openvibe, f"{HERE}/../boxes"))
    return write_files(folder, scenarios | _scripts("boxes"), overwrite)


def write_metaboxes(folder: Path, openvibe: int, *, overwrite: bool = False, person: str = "") -> Written:
    """Write a metabox for each of our boxes, and ``vepkey/`` with their scripts.

    They share the profiles of ``person`` with the commands. The other parameters and the result are those of
    :func:`write_scenarios`.
    """
    _check(folder, openvibe)
    target = ScenarioTarget(openvibe, _in_setting(folder / "vepkey"))
    wrapped = metaboxes(target, profiles=_in_setting(user_folder(person) / "profiles"))
    files = {f"{name}.mxb": to_xml(scenario, openvibe) for name, scenario in wrapped.items()}
    return write_files(folder, files | _scripts("vepkey"), overwrite)


def shipped_files() -> dict[str, bytes]:
    """The scenarios that are kept beside the source, where they use the scripts in place."""
    return _scenarios(ScenarioTarget(3, f"{HERE}/../../python_boxes/scripts"))


def start_script(**values: str) -> str:
    """The text of ``_start.py``, with these of its constants set to these expressions."""
    text = (SCRIPTS / "_start.py").read_text("utf-8")
    assignment = re.compile(rf"(?m)^({'|'.join(values)}) = .*")
    return assignment.sub(lambda line: f"{line[1]} = {values[line[1]]}", text)


def _check(folder: Path, openvibe: int) -> None:
    if openvibe not in FORMAT_VERSIONS:
        raise ValueError(f"there are scenarios for OpenViBE 3 and 4, not for {openvibe}")
    if folder.resolve() == HOME or (folder.exists() and not folder.is_dir()):
        raise ValueError(f"cannot write scenarios into {folder}; name a new folder, or one that you made for them")


def _in_setting(folder: Path) -> str:
    text = folder.absolute().as_posix()
    if found := re.search(r"[{}\\]", text):
        raise ValueError(f"OpenViBE cannot read the {found[0]} in the path {folder}; use a folder without one")
    return text


def _scenarios(target: ScenarioTarget) -> dict[str, bytes]:
    scenarios = standalone_scenarios(target) | method_scenarios(target)
    for paradigm in PARADIGMS.values():
        scenarios |= keyboard_scenarios(paradigm, target)
    for scenario in scenarios.values():
        if not any(box.priority == FIRST for box in scenario.places):
            top_left = min(column for column, row in scenario.places.values() if row == 0)
            scenario.add(script_errors(target), top_left - 1, 0)
        scenario.side_comment = settings_comment(scenario.places)
    files = {f"{name}.xml": to_xml(scenario, target.openvibe) for name, scenario in scenarios.items()}
    return files | example_files()


def _scripts(folder: str) -> dict[str, bytes]:
    scripts = {path.name: path.read_text("utf-8") for path in sorted(SCRIPTS.glob("*.py")) if path.stem != "__init__"}
    places = {"ROOT": str(HOME.parent), "ENVIRONMENT": sys.prefix, "PYTHON": sys.executable}
    scripts["_start.py"] = start_script(**{name: f"Path({place!a})" for name, place in places.items()})
    return {f"{folder}/{name}": text.encode() for name, text in scripts.items()}
