"""A scenario as the XML that Designer opens."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, indent, tostring

from openvibe_scenarios.generator.identifiers import part_identifier, prototype_hash
from openvibe_scenarios.generator.model import BoxLink, Metabox, Scenario, ScenarioBox, Setting, Stream

FORMAT_VERSIONS = {3: "2", 4: "3"}  # each release refuses the other's

BOX_X, BOX_Y, PROTOTYPE = 0x207C9054_3C841B63, 0x1FA7A38F_54EDBE0B, 0x4E7B798A_183BEAFB
COMMENT_X, COMMENT_Y = 0x473D9A43_97FC0A97, 0x7234B86B_2B8651A5
OWN_SETTINGS, TITLE = 0xCE18836A_9C0EB403, 0x9F5C4075_4A0D3666
PRIORITY, METABOX_ID, METABOX_HASH = 0xAC367A9C_2DA95ABE, 0x198DD621_AB7F153F, 0x20C6D158_FE90AADD
CATEGORY, DESCRIPTION = 0xF6B2E3FA_7BD43926, 0x84009D7C_3C4E763B
COLUMN_PIXELS, ROW_PIXELS, LINE_PIXELS = 192, 96, 17


def to_xml(scenario: Scenario, openvibe: int) -> bytes:
    """The file's content, in the format of OpenViBE's major release ``openvibe``."""
    ids = {box: 1 << 32 | number for number, box in enumerate(scenario.places, 1)}
    interface = [_element("Settings")]
    attributes = {TITLE: scenario.title}
    if metabox := scenario.metabox:
        interface = _interface(metabox, ids[metabox.inner])
        attributes |= {METABOX_ID: _id(metabox.identifier), METABOX_HASH: _id(prototype_hash(metabox))}
        attributes |= {CATEGORY: metabox.category, DESCRIPTION: metabox.description}
    root = _element(
        "OpenViBE-Scenario",
        _text("FormatVersion", FORMAT_VERSIONS[openvibe]),
        _text("Creator", "vepkey"),
        _text("CreatorVersion", "1"),
        *interface,
        _element("Boxes", *(_box(box, ids[box], *place) for box, place in scenario.places.items())),
        _element("Links", *(_link(link, 2 << 32 | number, ids) for number, link in enumerate(scenario.links, 1))),
        _element("Comments", *_comments(scenario)),
        _attributes(attributes),
    )
    indent(root, "\t")
    return tostring(root, encoding="unicode").encode() + b"\n"


def _interface(metabox: Metabox, inner: int) -> list[Element]:
    lists = [_element("Settings", *map(_setting, metabox.settings))]
    for tag, streams in (("Input", metabox.inner.inputs), ("Output", metabox.inner.outputs)):
        lists.append(_streams(tag, streams))
        for index, stream in enumerate(lists[-1]):
            stream.extend([_text("LinkedBoxIdentifier", _id(inner)), _text(f"LinkedBox{tag}Index", str(index))])
    for part in (part for listed in lists for part in listed):
        part.insert(0, _text("Identifier", _id(part_identifier(part.tag, part.findtext("Name", "")))))
    return lists


def _box(box: ScenarioBox, identifier: int, column: float, row: float) -> Element:
    attributes = {BOX_X: _pixels(column, COLUMN_PIXELS), BOX_Y: _pixels(row, ROW_PIXELS), PROTOTYPE: _id(box.prototype)}
    attributes[OWN_SETTINGS] = str(box.own_settings or len(box.settings))
    if box.priority:
        attributes[PRIORITY] = str(box.priority)
    lists = (
        _streams("Input", box.inputs),
        _streams("Output", box.outputs),
        _element("Settings", *map(_setting, box.settings)),
    )
    element = _element("Box", Identifier=_id(identifier), Name=box.name, AlgorithmClassIdentifier=_id(box.algorithm))
    element.extend([each for each in lists if len(each)])
    element.append(_attributes(attributes | dict.fromkeys(box.flags, "")))
    return element


def _streams(tag: str, streams: Iterable[Stream]) -> Element:
    listed = (_element(tag, TypeIdentifier=_id(kind), Name=name) for name, kind in streams)
    return _element(f"{tag}s", *listed)


def _setting(setting: Setting) -> Element:
    """It is not modifiable, that is, not while the scenario plays."""
    name, kind, value = setting
    return _element(
        "Setting", TypeIdentifier=_id(kind), Name=name, DefaultValue=value, Value=value, Modifiability="false"
    )


def _link(link: BoxLink, identifier: int, ids: dict[ScenarioBox, int]) -> Element:
    source = _element("Source", BoxIdentifier=_id(ids[link.source]), BoxOutputIndex=str(link.output))
    target = _element("Target", BoxIdentifier=_id(ids[link.target]), BoxInputIndex=str(link.input))
    return _element("Link", source, target, Identifier=_id(identifier))


def _comments(scenario: Scenario) -> Iterator[Element]:
    """The first lies above the boxes, where it is in view in Designer's smallest window. Any other is to the right."""
    columns = [column for column, _ in scenario.places.values()]
    height = LINE_PIXELS * (scenario.comment.count("\n") + 3)
    middle = (min(columns) + max(columns)) / 2
    row = -0.7 - height / 2 / ROW_PIXELS
    yield _comment(1, f"<big><b>{scenario.title}</b></big>\n\n{scenario.comment}", middle, row)
    if scenario.side_comment:
        yield _comment(2, scenario.side_comment, max(max(columns) + 1.75, middle + 3), 0)


def _comment(number: int, text: str, column: float, row: float) -> Element:
    place = {COMMENT_X: _pixels(column, COLUMN_PIXELS), COMMENT_Y: _pixels(row, ROW_PIXELS)}
    return _element("Comment", _attributes(place), Identifier=_id(3 << 32 | number), Text=text)


def _attributes(values: dict[int, str]) -> Element:
    listed = (_element("Attribute", Identifier=_id(key), Value=value) for key, value in values.items())
    return _element("Attributes", *listed)


def _pixels(position: float, step: int) -> str:
    return str(round(400 + position * step))


def _id(number: int) -> str:
    return f"(0x{number >> 32:08x}, 0x{number & 0xFFFFFFFF:08x})"


def _element(tag: str, *children: Element, **texts: str) -> Element:
    """It holds an element for each of ``texts``, and then the ``children``."""
    element = Element(tag)
    element.extend([*(_text(name, text) for name, text in texts.items()), *children])
    return element


def _text(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element
