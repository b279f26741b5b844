"""Pages of keys, reached by gaze, with a simulated person."""

from pathlib import Path

import pytest
from simulating import calibrated, run_for, typing_by_mouse

from eeg_io import read_recording
from keyboard_ui.adjustments import Adjustments
from keyboard_ui.composer import Composer
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations.codes import Field
from stimulations.layouts import layout_names, load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.commands import command_line
from stimulations.protocol.messages import Offer, Setup, Trial
from stimulations.protocol.showing import Showing
from vepkey.sessions.replaying import replay_ours

SAMPLE = Path(__file__).parents[1] / "formats" / "layout-2.toml"


@pytest.mark.parametrize(
    ("paradigm", "settings", "text"),
    [
        ("hybrid", {"layout": "conversation"}, "A 2.5"),
        ("hybrid", {"layout": "conversation", "preset": "paper", "calibration": 1}, "2"),
        ("cvep", {"layout": "conversation-grid"}, "A 2"),
        ("rsvp", {}, "I'm 2\nA"),
    ],
)
def test_other_pages_are_typed_from_and_replay_to_the_same_text(tmp_path, paradigm, settings, text):
    settings = {"calibration": 0.3} | settings
    simulation = calibrated(paradigm, text, strength=3, record=tmp_path / "s.ov", **settings)
    keyboard = Keyboard(60.0, Composer(tidy=True))
    simulation.type(keyboard)
    simulation.engine.writer.close()
    assert keyboard.composer.text == text
    assert any(selection.name.startswith("page ") for selection in simulation.engine.selections)
    if paradigm != "hybrid":
        assert replay_ours(read_recording(tmp_path / "s.ov"), None)["typed"] == text


@pytest.mark.parametrize("paradigm", ["rvep", "hybrid"])
def test_a_phrase_that_covers_several_places_is_chosen_by_gaze(paradigm):
    simulation, keyboard = typing_by_mouse(paradigm, calibration=0.3, layout="conversation")
    layout, composer = simulation.setup.layout, keyboard.composer
    keyboard.point(layout.way_to("phrases", "main"))
    run_for(simulation, keyboard, 30, lambda: composer.page == "phrases")
    keyboard.point([key.name for key in layout.on_page("phrases").keys].index("I am too cold."))
    run_for(simulation, keyboard, 30, lambda: composer.note)
    assert (composer.note, composer.text) == ("Said: I am too cold.", "")


def test_an_earlier_message_is_brought_back_by_gaze_and_the_recording_tells_all_of_it(tmp_path):
    simulation, keyboard = typing_by_mouse("p300", calibration=0.3, layout="conversation", record=tmp_path / "s.ov")
    composer, long = keyboard.composer, "word " * 40
    composer.journal.type(f"{long}\n\n")
    keyboard.point(simulation.setup.layout.way_to("more", "main"))
    run_for(simulation, keyboard, 30, lambda: keyboard.showing.offer.page == "more")
    first, *empty = keyboard.showing.layout.find("message")
    assert keyboard.showing.option_of[first] >= 0 > keyboard.showing.option_of[empty].max()  # these do not flash
    keyboard.point(first)
    run_for(simulation, keyboard, 30, lambda: composer.message)
    keyboard.point(None)
    run_for(simulation, keyboard, 1)
    simulation.engine.writer.close()
    assert composer.message == long
    assert replay_ours(read_recording(tmp_path / "s.ov"), None)["recorded"].endswith(f"\n\n{long}")


def test_a_slower_pace_lengthens_the_pause_after_a_key():
    simulation, keyboard = typing_by_mouse("rvep", calibration=0.3, changes=["pause=1.5"])
    assert keyboard.showing.pause == 1.5
    keyboard.composer.adjustments = Adjustments(pace=0.5)
    keyboard.point(12)
    run_for(simulation, keyboard, 30, lambda: keyboard.composer.text and keyboard.phase is Phase.CUE)
    assert keyboard.showing.pause == 3


def test_a_layout_of_version_2():
    layout = load_layout(str(SAMPLE))
    more = layout.on_page("more")
    assert [key.name for key in more.keys[:5]] == ["I need help", "covered", "covered", "1", "page main"]
    assert [place.width for place in more.places[:5]] == [0.75, 0, 0, 0.25, 1] and more.keys[0].speak
    assert command_line(Field.KEY.code(layout.first_number("more") + 3), layout) == "key 1"


@pytest.mark.parametrize("paradigm", ["rvep", "p300"])
def test_a_covered_place_shows_nothing_of_its_own(paradigm):
    showing = Showing(Setup(find_paradigm(paradigm), load_layout(str(SAMPLE))), Trial(0, 0, Offer(page="more")))
    assert [keys for keys, lit in zip(showing.options, showing.lit, strict=True) if lit] == [(0,), (3,), (4,)]


@pytest.mark.parametrize("name", layout_names())
def test_every_page_can_be_reached_and_can_undo(name):
    layout = load_layout(name)
    for page in layout.pages:
        assert layout.way_to(page.name, "main") is not None and layout.on_page(page.name).find("backspace")


@pytest.mark.parametrize("name", ["conversation", "conversation-grid", "conversation-alphabet", "qwertz", "azerty"])
def test_yes_no_call_and_pause_keep_their_places_on_every_page(name):
    def places(page):
        wanted = ("yes", "no", "Ja", "Nein", "Oui", "Non", "call", "pause")
        return [(key.action, place) for key, place in zip(page.keys, page.places, strict=False) if key.name in wanted]

    layout = load_layout(name)
    assert sorted(action for action, _ in places(layout)) == ["call", "pause", "say", "say"]
    assert all(places(page) == places(layout) for page in layout.by_page.values())
    assert not any(key.speak for key in layout.all_keys)


def test_conversation_has_the_places_of_qwerty_so_that_their_profiles_agree():
    assert load_layout("conversation").places == load_layout("qwerty").places
    assert load_layout("conversation").regions == load_layout("qwerty").regions


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('page = "more"', 'page = "mroe"', "line 3: .*Did you mean more"),
        ('[{ page = "main" }]', '["x"]', "line 8: the page more has no way back"),
        ('"1"]', '"1", "2", "3", "4"]', "more needs 2 rows, of at most 4, 4 keys"),
        ('"1"]', "1]", "line 9: key 1: put it in quotes"),
        ('"<call>"', '"<page>"', r'line 4: .*page = "NAME"'),
        ('"<call>"', '"<covered>"', "line 4: .*not one of"),
        ('"<call>"', '"<delete_word>"', "line 4: .*delete-word"),
        ("more = [", "main = [", "line 7: .*any name but main"),
    ],
)
def test_a_fault_in_a_page_is_named(tmp_path, old, new, message):
    (tmp_path / "l.toml").write_text(SAMPLE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=message):
        load_layout(str(tmp_path / "l.toml"))
