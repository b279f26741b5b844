import string
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from stimulations.layouts import layout_names, load_layout
from stimulations.layouts.editing import typed_by
from stimulations.layouts.shortcuts import shortcut_keys

SAMPLE = Path(__file__).parents[1] / "formats" / "layout-3.toml"
BOARD = """version = 1
rows = [
    ["sí", "no"],  # a comment with ] and "quotes"
    ["I need help", { text = "é", shifted = "É" },
     "<backspace>"],
]
"""


def write(tmp_path, text, encoding="utf-8"):
    (tmp_path / "board.toml").write_bytes(text.encode(encoding))
    return str(tmp_path / "board.toml")


def test_qwerty_has_seven_regions_and_all_that_a_sentence_needs():
    layout = load_layout("qwerty")
    characters = {typed_by(key, shift) for key in layout.keys for shift in (False, True)}
    assert characters >= set(string.ascii_letters + string.digits + " \n.,?!'-:")
    assert len(layout.regions) == 7
    assert all(layout.find(action) for action in ("backspace", "shift", "pause", "speak", "copy"))


@pytest.mark.parametrize("name", layout_names())
def test_keys_tile_the_keyboard(name):
    places = load_layout(name).places
    assert sum(place.width * place.height for place in places) == pytest.approx(1)
    assert all(0 <= p.left < p.left + p.width < 1.0001 and 0 <= p.top < p.top + p.height < 1.0001 for p in places)


def test_national_layouts_have_their_letters():
    assert "".join(key.text for key in load_layout("azerty").rows[1]) == "azertyuiopé"
    assert "".join(key.text for key in load_layout("qwertz").rows[1]) == "qwertzuiopü"


@pytest.mark.parametrize(("name", "alike"), [("qwertz", {"Esc"}), ("azerty", {"pause", "phrases"})])
def test_national_layouts_have_no_english_label_on_any_page(name, alike):
    english, own = ({key.label for key in load_layout(each).all_keys} for each in ("conversation", name))
    assert {label for label in english & own if len(label) > 1} == {"123", "abc", "Tab", *alike}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_layout_reads_the_same_however_it_was_saved(tmp_path, encoding):
    layout = load_layout(write(tmp_path, BOARD.replace("\n", "\r\n"), encoding))
    assert [key.name for key in layout.keys] == ["sí", "no", "I need help", "é", "backspace"]


def test_a_layout_that_was_pasted_from_a_web_page_reads_the_same(tmp_path):
    pasted = "```toml\n" + BOARD.replace(" ", "\u00a0") + "\n```\n"
    layout = load_layout(write(tmp_path, pasted))
    assert [key.name for key in layout.keys] == ["sí", "no", "I\u00a0need\u00a0help", "é", "backspace"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<backspace>", "<delete>", r"line 5: key '<delete>'.*backspace, shift"),
        ("shifted", "shifed", r"line 4: key .*'é'.*Did you mean shifted"),
        ('"no"', "7", r"line 3: key 7: put it in quotes"),
        ('"no"', '""', r"line 3: key '': a key needs"),
        ('shifted = "É"', "width = -1", r"line 4: key .*width must be between"),
        ('"no"]', '"no]', r"not valid TOML.*line 3"),
        ("version = 1", "version = 4", r"line 1: .*versions 1 to 3, got 4"),
        ("version = 1", 'regions = ["12", "3"]', r"line 1: '3' must be 3 digits"),
        ("rows", "row", r"line 2: .*Did you mean rows"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        load_layout(write(tmp_path, BOARD.replace(old, new)))


@given(st.integers(0, len(BOARD)), st.integers(0, 9), st.text('[]{}",=1a<>\n', max_size=4))
def test_any_edit_gives_a_layout_or_a_message(tmp_path_factory, position, cut, insert):
    path = write(tmp_path_factory.mktemp("edit"), BOARD[:position] + insert + BOARD[position + cut :])
    try:
        assert len(load_layout(path).keys) >= 2
    except ValueError as error:
        assert "board.toml" in str(error)


def labelled(layout, label, page="main"):
    return next(key for key in layout.on_page(page).keys if key.label == label)


def test_a_layout_of_version_3_changes_only_what_it_names():
    layout, base = load_layout(str(SAMPLE)), load_layout("conversation")
    assert layout.phrases == ("Where is the cat?", "Please call Zoë.")
    assert list(layout.by_page) == [*base.by_page, "music"] and layout.places == base.places
    assert layout.regions == base.regions
    assert [(old.label, new.label) for old, new in zip(base.keys, layout.keys, strict=True) if old != new] == [
        ("yes", "yes please"),
        ("speak", "talk"),
        ("copy", "music"),
    ]
    assert labelled(layout, "yes please", "settings").value == "Yes, please."
    names = [key.name for key in layout.on_page("music").keys if key.label]
    assert names[4:8] == ["press space", "press Ctrl+Right", "louder", "Turn it off, please."]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"conversation"', '"converstion"', "line 2: .*Did you mean conversation"),
        ('"conversation"', '"board.toml"', "line 2: .*is not one of qwerty"),
        ('["Where is the cat?", "Please call Zoë."]', '"Hello"', "line 3: phrases must be a list"),
        ('"copy" =', '"cpy" =', "line 7: no key has the label 'cpy'. Did you mean copy"),
        ('"copy" = { page = "music" }', "", "line 13: no key opens the page music"),
        ('"talk"', "3", "line 10: put the new label"),
        ('"talk"', '"talk"\nphrases = ["Hi"]', r"line 3: phrases must stand above \[labels\]"),
        ("Ctrl+Right", "Ctrl+Rihgt", "line 15: .*cannot press 'Ctrl.Rihgt'"),
        ('"louder"', '"brighter"', "line 16: .*adjust must be one of slower"),
        ('{ adjust = "louder" }', '"<say>"', 'line 16: .*written { say = "TEXT" }'),
        ('adjust = "louder"', 'say = "a", text = "b"', "line 16: .*only one of say and text"),
        ('adjust = "louder"', "say = true", "line 16: .*in quotes"),
    ],
)
def test_a_fault_in_an_extension_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        load_layout(write(tmp_path, SAMPLE.read_text("utf-8").replace(old, new)))


def test_phrases_need_keys_to_stand_on(tmp_path):
    with pytest.raises(ValueError, match="line 2: no key shows these phrases"):
        load_layout(write(tmp_path, 'extends = "qwerty"\nphrases = ["Hi."]'))
    assert load_layout(write(tmp_path, 'extends = "QWERTZ"\nphrases = ["Hi."]')).keys == load_layout("qwertz").keys


@pytest.mark.parametrize(
    ("written", "keys"),
    [
        ("Ctrl + S", ("ctrl", "s")),
        ("control+shift+Page Down", ("ctrl", "shift", "page_down")),
        ("ctrl++", ("ctrl", "+")),
        ("ctrl+-", ("ctrl", "-")),
        ("Escape", ("esc",)),
        ("win", ("cmd",)),
        ("alt+F4", ("alt", "f4")),
    ],
)
def test_a_shortcut_reads_as_people_write_it(written, keys):
    assert shortcut_keys(written) == keys


def test_an_unreadable_picture_is_skipped_by_name(tmp_path):
    for name in ("a.png", "b.jpg", "cut.png"):
        Image.effect_noise((80, 60), 50).save(tmp_path / name)
    (tmp_path / "cut.png").write_bytes((tmp_path / "cut.png").read_bytes()[:200])
    layout = load_layout(str(tmp_path))
    assert [key.text for key in layout.keys] == ["a.png", "b.jpg"]
    assert layout.warnings == ("Skipped cut.png, which is not a readable picture.",)
