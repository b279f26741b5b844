"""A scenario as plain data. Ids are OpenViBE's 64-bit identifiers."""

from dataclasses import dataclass, field
from typing import NamedTuple

SIGNAL = 0x5BA36127_195FEAE1
STIMULATIONS = 0x6F752DD0_082A321E
MATRIX = 0x544A003E_6DCBA5F6
EXPERIMENT = 0x403488E7_565D70B6
LOCALISATION = 0x013DF452_A3A8879A
UNITS = 0x6AB26B81_0F8C02F3

INTEGER = 0x007DEEF9_2F3E95C6
FLOAT = 0x512A166F_5C3EF83F
BOOLEAN = 0x2CDB2F0B_12F231EA
STRING = 0x79A9EDEB_245D83FC
FILENAME = 0x330306DD_74A95F98
SCRIPT = 0xB0D0DB45_49CBC34A
STIMULATION = 0x2C132D6E_44AB0D97

HERE = "${Player_ScenarioDirectory}"
FIRST, SECOND, THIRD = 3, 2, 1  # priorities


class Stream(NamedTuple):
    """An input or an output. ``kind`` is the id of its type, such as ``SIGNAL``."""

    name: str
    kind: int


class Setting(NamedTuple):
    """A line of a box's dialog. ``kind`` is the id of its type, such as ``FLOAT``."""

    name: str
    kind: int
    value: str


@dataclass(eq=False)
class ScenarioBox:
    """A box as a scenario holds it.

    ``algorithm`` is the id of its class and ``prototype`` that class's hash; Designer flags the box if that differs.
    """

    name: str
    algorithm: int
    prototype: int
    inputs: tuple[Stream, ...] = ()
    outputs: tuple[Stream, ...] = ()
    settings: tuple[Setting, ...] = ()
    flags: tuple[int, ...] = ()  # what users may add or change
    own_settings: int | None = None  # how many belong to the class, where users add more
    priority: int = 0  # boxes start, run and stop from the highest down; those with 0 follow, by their place


class BoxLink(NamedTuple):
    """From an output of one box to an input of another, both counted from 0."""

    source: ScenarioBox
    output: int
    target: ScenarioBox
    input: int


class Metabox(NamedTuple):
    """What makes a scenario a box in Designer's tree. It has the inputs and outputs of ``inner``."""

    identifier: int
    category: str
    description: str
    inner: ScenarioBox
    settings: tuple[Setting, ...]


@dataclass
class Scenario:
    """Boxes at their (column, row), and the links between them. The comments are Pango markup."""

    title: str
    comment: str
    places: dict[ScenarioBox, tuple[float, float]] = field(default_factory=dict)
    links: list[BoxLink] = field(default_factory=list)
    metabox: Metabox | None = None
    side_comment: str = ""

    def add(self, box: ScenarioBox, column: float, row: int, source: ScenarioBox | None = None) -> ScenarioBox:
        """Place a box, and feed each of its inputs from the first output of that type in ``source``."""
        self.places[box] = column, row
        offered = [stream.kind for stream in source.outputs] if source else []
        for index, stream in enumerate(box.inputs):
            if source and stream.kind in offered:
                self.links.append(BoxLink(source, offered.index(stream.kind), box, index))
        return box
