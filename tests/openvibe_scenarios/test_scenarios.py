import json
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

from openvibe_scenarios import write_scenarios
from openvibe_scenarios.generator.folder import HOME, shipped_files
from openvibe_scenarios.generator.keyboards import METHODS
from python_boxes.adapter.settings import BoxSettings
from stimulations.layouts import load_layout
from stimulations.layouts.typist import Typist
from stimulations.paradigms import PARADIGMS, find_paradigm

SHIPPED = sorted(HOME.glob("*/*.xml"))
PYTHON = "(0x5dc4f669, 0xd3fd4d63)"
SIGNAL, STIMULATIONS = "(0x5ba36127, 0x195feae1)", "(0x6f752dd0, 0x082a321e)"
HASH, X, Y = "(0x4e7b798a, 0x183beafb)", "(0x207c9054, 0x3c841b63)", "(0x1fa7a38f, 0x54edbe0b)"

GDF_READER = "(0x3eeb1264, 0x4edfbd9a)"
REGENERATE = "run: python -m openvibe_scenarios"

every_scenario = pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)


def boxes(path):
    return list(ElementTree.parse(path).iterfind("Boxes/Box"))


def kinds(box, tag):
    return [each.findtext("TypeIdentifier") for each in box.iter(tag)]


def pairs(box, tag, key):
    return {each.findtext(key): each.findtext("Value") for each in box.iter(tag)}


def scripts(path):
    named = (pairs(box, "Setting", "Name").get("Script") for box in boxes(path))
    return [Path(name.replace("${Player_ScenarioDirectory}", str(path.parent))) for name in named if name]


def test_the_shipped_scenarios_are_what_the_generator_writes():
    written = {HOME / name: content for name, content in shipped_files().items()}
    assert all(path.is_file() for path in written) and set(SHIPPED) <= set(written), REGENERATE
    texts = [path for path in written if path.suffix != ".gdf"]  # another numpy may round a sample the other way
    assert not [path for path in texts if path.read_bytes().replace(b"\r\n", b"\n") != written[path]], REGENERATE
    assert len(SHIPPED) == 6 * len(PARADIGMS) + 2 * len(METHODS) + 3


@every_scenario
def test_ids_links_and_places(path):
    tree = ElementTree.parse(path)
    ids = [each.findtext("Identifier") for tag in ("Box", "Link", "Comment") for each in tree.iter(tag)]
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"\(0x[0-9a-f]{8}, 0x[0-9a-f]{8}\)", each) for each in ids)
    by_id = {box.findtext("Identifier"): box for box in tree.iter("Box")}
    place = {key: [int(pairs(box, "Attribute", "Identifier")[axis]) for axis in (X, Y)] for key, box in by_id.items()}
    fed = []
    for link in tree.iter("Link"):
        (source, output), (target, index) = ([each.text for each in link.find(end)] for end in ("Source", "Target"))
        assert kinds(by_id[source], "Output")[int(output)] == kinds(by_id[target], "Input")[int(index)]
        assert place[source][1] < place[target][1], "boxes run from top to bottom"
        fed.append((target, int(index)))
    assert len(set(fed)) == len(fed)
    for key, box in by_id.items():
        assert all((key, i) in fed for i, kind in enumerate(kinds(box, "Input")) if kind in (SIGNAL, STIMULATIONS))
    assert all(abs(a[0] - b[0]) >= 160 or abs(a[1] - b[1]) >= 80 for a, b in combinations(place.values(), 2))
    for comment in tree.iterfind("Comments/Comment/Text"):
        ElementTree.fromstring(f"<markup>{comment.text}</markup>")


@every_scenario
def test_a_comment_explains_every_field_and_none_is_empty_without_an_example(path):
    comments = "".join(each.text for each in ElementTree.parse(path).iterfind("Comments/Comment/Text"))
    for box in boxes(path):
        if box.findtext("AlgorithmClassIdentifier") == PYTHON:
            for name, value in list(pairs(box, "Setting", "Name").items())[2:]:
                assert value in ("true", "false") or f"<i>{name}</i>: " in comments
                assert value or name == "Simulated text"
                assert BoxSettings({name: value}, {}).read(name, "") == ("" if "e.g." in value else value)


@every_scenario
def test_one_python_box_takes_the_signal_and_its_script_reads_every_setting(path):
    ours = [box for box in boxes(path) if box.findtext("AlgorithmClassIdentifier") == PYTHON]
    assert sum(SIGNAL in kinds(box, "Input") for box in ours) == 1
    for box, script in zip(ours, scripts(path), strict=True):
        source = script.read_text() + (script.parents[1] / "adapter/lifecycle.py").read_text()
        if "SpellerBox" in source or "MethodBox" in source:
            source += (script.parents[1] / "speller_box.py").read_text()
        read = re.findall(r'\.(?:setting|stimulation|options)\("([^"]+)"', source)
        assert set(list(pairs(box, "Setting", "Name"))[2:]) <= set(read)


@every_scenario
def test_boxes_agree_with_openvibes_catalogue(path, shared):
    catalogue = json.loads((shared / "openvibe/golden/box-catalogue.json").read_text("utf-8"))
    known = {entry["class_id"]: entry for entry in catalogue["boxes"]}
    setting_types = {setting["type_id"] for entry in known.values() for setting in entry["settings"]}
    # The catalogue has the reader of 2.2, which has since lost its third setting.
    known[GDF_READER] |= {"hash": "(0x49639977, 0x355dca73)", "settings": known[GDF_READER]["settings"][:2]}
    for box in boxes(path):
        if box.findtext("Name") == "Signal display":  # not in the catalogue
            continue
        entry, attributes = known[box.findtext("AlgorithmClassIdentifier")], pairs(box, "Attribute", "Identifier")
        assert attributes[HASH] == entry["hash"]
        assert {key for key, value in entry["attributes"].items() if not value} <= set(attributes)
        settings = list(zip(pairs(box, "Setting", "Name").items(), kinds(box, "Setting"), strict=True))
        for ((name, value), kind), wanted in zip(settings, entry["settings"], strict=False):
            assert (name, kind) == (wanted["name"], wanted["type_id"])
            if wanted["type"] == "Stimulation":
                assert value in catalogue["stimulations"]
            elif "choices" in wanted:
                assert value in wanted["choices"]
        assert set(kinds(box, "Setting")) <= setting_types
        if entry["class_id"] != PYTHON:
            assert len(settings) == len(entry["settings"])
            assert kinds(box, "Input") == [each["type_id"] for each in entry["inputs"]]
            assert kinds(box, "Output") == [each["type_id"] for each in entry["outputs"]]


def test_a_new_paradigm_gets_scenarios_with_no_change_to_the_generator(tmp_path, monkeypatch):
    monkeypatch.setitem(PARADIGMS, "mine", replace(PARADIGMS["cvep"], name="mine", summary="Fast & <new>"))
    write_scenarios(tmp_path)
    online = tmp_path / "mine/mine-3-online.xml"
    assert len(list(online.parent.iterdir())) == 6
    assert all(script.is_file() for script in scripts(online))
    assert "mine" in [pairs(box, "Setting", "Name").get("Paradigm") for box in boxes(online)]
    test_ids_links_and_places(online.with_name("mine-0-monitor.xml"))


def test_openvibe_4_gets_its_own_format_and_client(tmp_path):
    write_scenarios(tmp_path, openvibe=4)
    for path in tmp_path.glob("*/*.xml"):
        assert ElementTree.parse(path).findtext("FormatVersion") == "3"
        test_ids_links_and_places(path)
    client, _, display, *_ = boxes(tmp_path / "hybrid/hybrid-0-monitor.xml")
    assert client.findtext("AlgorithmClassIdentifier") == "(0x35d225cc, 0x3e6e3a60)"
    assert kinds(client, "Output") == [SIGNAL, STIMULATIONS]
    assert list(pairs(client, "Setting", "Name").values()) == ["127.0.0.1", "8088"]
    assert list(pairs(display, "Setting", "Name"))[2] == "Scale refresh interval (secs)"
    assert "4.0 has no P300 Speller Visualization" in (tmp_path / "standalone/stock-p300.xml").read_text()
    assert "Simulated person" not in (tmp_path / "hybrid/hybrid-one-play.xml").read_text()


@pytest.mark.parametrize(
    ("scenario", "paradigm"),
    [(f"{name}/{name}-one-play", paradigm) for name, paradigm in PARADIGMS.items() if not paradigm.ranks]
    + [(f"methods/{script.replace('_', '-')}", find_paradigm(*names)) for script, names in METHODS.items()],
)
def test_the_simulated_person_can_type_the_text_of_a_one_play_scenario(scenario, paradigm):
    window = next(box for box in boxes(HOME / f"{scenario}.xml") if box.findtext("Name") == "Keyboard window")
    text = pairs(window, "Setting", "Name")["Simulated text"]
    assert text
    Typist(text).require_keys(load_layout(paradigm.layout))


def test_edited_files_are_kept_and_the_others_brought_up_to_date(tmp_path):
    first = write_scenarios(tmp_path)
    assert not first.kept
    edited, deleted = tmp_path / "hybrid/hybrid-3-online.xml", tmp_path / "boxes/link.py"
    edited.write_text("mine")
    deleted.unlink()
    for _ in range(2):
        assert write_scenarios(tmp_path, openvibe=4).kept == [edited]
    assert edited.read_text() == "mine"
    assert deleted.exists()
    assert "8088" in (tmp_path / "hybrid/hybrid-1-acquire.xml").read_text()
    assert write_scenarios(tmp_path, overwrite=True) == first
    assert "1024" in edited.read_text()


def test_a_damaged_manifest_costs_no_edit(tmp_path):
    write_scenarios(tmp_path)
    (tmp_path / ".vepkey-files.json").write_text("[")
    (tmp_path / "boxes/ssvep.py").write_text("mine")
    assert write_scenarios(tmp_path).kept == [tmp_path / "boxes/ssvep.py"]


def test_a_wrong_release_or_folder_is_refused(tmp_path):
    with pytest.raises(ValueError, match="3 and 4, not for 2"):
        write_scenarios(tmp_path / "new", openvibe=2)
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match="name a new folder"):
        write_scenarios(tmp_path / "file")
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
