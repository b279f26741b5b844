"""Plays a scenario file that is made of Python boxes and the stock boxes in ``stock.py``."""

import os
import re
import time
from pathlib import Path
from xml.etree import ElementTree

from eeg_io import read_recording
from python_boxes.host import api, stock
from python_boxes.host.player import Node, play
from python_boxes.host.python_box import PythonBox

# The first half of an id is enough to tell these apart.
STREAMS = {"0x5ba36127": "Signal", "0x6f752dd0": "Stimulations", "0x544a003e": "StreamedMatrix"}
PRIORITY, VERTICAL, HORIZONTAL = "0xac367a9c", "0x1fa7a38f", "0x207c9054"


def play_scenario(path: str | os.PathLike[str], *, fast: bool = False, seconds: float = float("inf")) -> None:
    """Play a scenario until a Player Controller stops it. A box's exception reaches the caller.

    Parameters
    ----------
    path : path-like
        The .xml file.
    fast : bool
        Designer's fast-forward.
    seconds : float
        The longest that it may play, in scenario time.
    """
    file = Path(path).resolve()
    try:
        scenario = ElementTree.parse(file)
    except ElementTree.ParseError as error:
        raise ValueError(f"{file} is not a scenario ({error}); name one of the .xml files") from None
    boxes = sorted(scenario.iterfind("Boxes/Box"), key=_position)
    if not boxes:
        raise ValueError(f"{file} holds no boxes; name one of the scenarios that `vepkey scenarios` writes")
    nodes = {box.findtext("Identifier"): _node(box, _settings(box, file)) for box in boxes}
    for link in scenario.iterfind("Links/Link"):
        source = nodes[link.findtext("Source/BoxIdentifier")]
        target = nodes[link.findtext("Target/BoxIdentifier")]
        output = int(link.findtext("Source/BoxOutputIndex", "0"))
        index = int(link.findtext("Target/BoxInputIndex", "0"))
        source.link(output, target, index)
    for_release_4 = scenario.findtext("FormatVersion") == "3"
    play(list(nodes.values()), fast=fast, seconds=seconds, second_thread=for_release_4)


def _node(box: ElementTree.Element, settings: dict[str, str]) -> Node:
    values = list(settings.values())
    match _id(box, "AlgorithmClassIdentifier"):
        case "0x5dc4f669":
            (_, clock), (_, script), *dialog = settings.items()
            return PythonBox(Path(script), dict(dialog), _streams(box, "Input"), _streams(box, "Output"), int(clock))
        case "0x35d225cb":
            return stock.AcquisitionClientBox(values[0], int(values[1]), first=1)
        case "0x35d225cc":  # 4.0's has its outputs, but here it speaks the protocol of `vepkey simulate`
            return stock.AcquisitionClientBox(values[0], int(values[1]), first=0)
        case "0x6468099f":
            return stock.FileReader(read_recording(values[0]), samples=4)
        case "0x3eeb1264":
            return stock.FileReader(read_recording(values[0]), int(values[1]), first=1)
        case "0x09c92218":
            return stock.FileWriter(Path(values[0]))
        case "0x5f426dce" if values[1] == "Stop":
            return stock.PlayerController(api.STIMULATIONS.get(values[0]) or int(values[0]))
        case "0x65731e1d":
            return stock.StimulationListener()
        case "0x0055be5f":  # Signal display
            return Node()
    raise ValueError(f'The test host has no box like "{box.findtext("Name")}"; play this scenario in OpenViBE')


def _streams(box: ElementTree.Element, tag: str) -> list[str]:
    return [STREAMS.get(_id(each, "TypeIdentifier"), "another") for each in box.iterfind(f"{tag}s/{tag}")]


def _id(element: ElementTree.Element, child: str) -> str:
    return element.findtext(child, "")[1:11].lower()


def _position(box: ElementTree.Element) -> tuple[float, ...]:
    attributes = {_id(each, "Identifier"): each.findtext("Value") for each in box.iterfind("Attributes/Attribute")}
    priority, down, across = (float(attributes.get(key) or 0) for key in (PRIORITY, VERTICAL, HORIZONTAL))
    return -priority, down, across


def _settings(box: ElementTree.Element, file: Path) -> dict[str, str]:
    tokens = {
        "${Player_ScenarioDirectory}": file.parent.as_posix(),
        "$core{date}": time.strftime("%Y.%m.%d"),
        "$core{time}": time.strftime("%H.%M.%S"),
    }

    def expand(text: str) -> str:
        unescaped = re.sub(r"\\(.?)", r"\1", text)  # so a backslash arrives only if it was doubled
        return re.sub(r"\$\w*\{\w+\}", lambda token: tokens.get(token[0], token[0]), unescaped)

    return {each.findtext("Name", ""): expand(each.findtext("Value", "")) for each in box.iterfind("Settings/Setting")}
