"""Phrases of one's own, earlier messages, adjustments and keys for other programs, as selections reach them."""

import shutil
from pathlib import Path
from unittest.mock import Mock, call

import pytest

from keyboard_ui.adjustments import STEPS, Adjustments
from keyboard_ui.composer import Composer
from keyboard_ui.output import PhraseBook
from stimulations.layouts import load_layout
from stimulations.layouts.keys import ADJUSTMENTS, LISTS
from vepkey.commands.options import LiveFlags, OutputFlags, WindowFlags
from vepkey.preferences import Preferences, SettingsFile
from vepkey.sessions.frontend import Frontend

FORMATS = Path(__file__).parents[1] / "formats"


class Wearer:
    """Selects only what stands on the page that is shown."""

    def __init__(self, composer=None, layout="conversation", **outlets):
        self.speaker, self.layout = Mock(problem=None), load_layout(layout)
        self.composer = composer or Composer(speaker=self.speaker, **outlets)
        self.composer.use(self.layout)

    def __call__(self, *labels):
        for label in labels:
            page = self.layout.on_page(self.composer.page)
            listed = dict(zip(self.composer.draft.listed, page.find(*LISTS), strict=True))
            if label in listed:
                self.composer.press(page.keys[listed[label]], label)
            else:
                self.composer.press(next(key for key in page.keys if label in (key.label, key.text)))
        return self.composer

    @property
    def said(self):
        return [each.args[0] for each in self.speaker.say.call_args_list]

    @property
    def listed(self):
        return list(filter(None, self.composer.draft.listed))


def book(*phrases):
    kept = PhraseBook(None)
    kept.phrases = list(phrases)
    return kept


def test_a_kept_phrase_is_said_the_next_day_in_two_selections(tmp_path):
    today = Wearer(phrase_book=PhraseBook(tmp_path / "phrases.txt"), tidy=True)
    assert today(*"tea,\nplease.", "more", "keep as phrase").note == "✓ Kept as a phrase"
    assert "already" in today("keep as phrase").note
    today.composer.phrase_book.close()
    tomorrow = Wearer(phrase_book=PhraseBook(tmp_path / "phrases.txt"))
    assert tomorrow(*"wa", "my phrases", "Tea, Please.").text == "wa"
    assert tomorrow.said == ["Tea, Please."]


def test_keeping_and_forgetting_can_be_taken_back():
    wearer = Wearer(phrase_book=book("one", "two"))
    assert wearer("a", "my phrases", "keep as phrase", "backspace").text == "a" and wearer.listed == ["one", "two"]
    wearer("forget a phrase", "one")
    assert wearer.listed == ["two"] and not wearer.said
    wearer("backspace")
    assert wearer.listed == ["one", "two"]
    assert wearer("forget a phrase", "backspace", "one").text == "a" and wearer.said == ["one"]
    assert "Write a message first" in wearer("new message", "keep as phrase").note


def test_a_layouts_phrases_come_first_and_further_ones_take_turns():
    own = [f"phrase {number}" for number in range(9)]
    wearer = Wearer(layout=str(FORMATS / "layout-3.toml"), phrase_book=book(*own))
    wearer("my phrases")
    assert wearer.listed == (first := ["Where is the cat?", "Please call Zoë.", *own[:7]])
    assert "layout's file" in wearer("forget a phrase", "Where is the cat?").note
    wearer("next ones")
    assert wearer.listed == own[7:]
    wearer("next ones")
    assert wearer.listed == first


def test_an_earlier_message_comes_back_whole_and_the_present_one_is_not_lost():
    long, wearer = " ".join(["word"] * 60) + " end", Wearer()
    wearer(*"hi", "new message", *long, "new message", *"hi", "new message", *"ha", "more")
    hi, shortened = wearer.listed
    assert hi == "hi" and len(shortened) == 50 and shortened.endswith("word end")
    assert wearer(shortened, "speak").message == long + " " and wearer.said == [long]
    wearer("more")
    assert wearer.listed[0] == "ha"
    assert wearer("backspace").message == "ha"


def test_another_program_gets_an_earlier_message_with_no_new_line():
    wearer = Wearer(keystrokes=(keystrokes := Mock(problem=None, target=lambda: 1)))
    wearer(*"hi", "new message", "a", "more", "hi")
    assert "".join(each.args[0] for each in keystrokes.type.call_args_list) == "hia hi "


def test_after_a_key_for_another_program_backspace_erases_nothing_there():
    wearer = Wearer(keystrokes=(keystrokes := Mock(problem=None, target=lambda: 1)), tidy=True)
    composer = wearer(*"ab", "more", "keys", "←", "Ctrl+S save", "backspace", "delete letter", "abc", *"x.y")
    assert keystrokes.press.call_args_list == [call("left"), call("ctrl+s")]
    assert composer.message == "x. Y" and not any(each.args[0] for each in keystrokes.erase.call_args_list)
    assert "only while" in Wearer()("more", "keys", "Tab").problem


def test_every_adjustment_has_its_steps_and_each_step_is_a_valid_setting():
    assert {name for name, _ in ADJUSTMENTS.values()} == {*STEPS, "dock_at_top"}
    for name, steps in STEPS.items():
        assert [getattr(Preferences(**{name: step}), name) for step in steps] == sorted(steps)
    assert Adjustments(contrast=0.6).after("more contrast") == (Adjustments(contrast=0.75), "Contrast 75%")
    assert Adjustments().after("louder") == (Adjustments(), "Volume stays at 100%")


def test_the_volume_reaches_speech_and_tones():
    wearer = Wearer(sounds=(sounds := Mock(problem=None)))
    wearer("more", "settings", "quieter", "quieter", "quieter", "backspace", "slower speech", "try the voice")
    assert (wearer.speaker.volume, sounds.volume, wearer.speaker.rate) == (0.5, 0.5, 0.8)


def test_a_contrast_at_which_no_key_was_selected_is_given_up_when_the_keyboard_rests():
    for after, contrast in (((), 1.0), (("abc",), 0.75), (("pause",), 0.75)):
        composer = Wearer()("more", "settings", "less contrast", *after)
        composer.rest(True)
        assert composer.adjustments.contrast == contrast


def test_a_call_from_a_rest_can_be_taken_back_after_resume():
    composer = Wearer()("a", "pause", "call", "pause", "backspace")
    assert (composer.calling, composer.text) == (False, "a")


def test_only_what_was_adjusted_is_saved_and_it_holds_the_next_day():
    SettingsFile().with_person(Preferences("Bo", volume=0.5)).with_person(Preferences("Ana")).save()
    flags = WindowFlags(headless=True, contrast=0.3), LiveFlags(), OutputFlags()
    with Frontend(*flags, Preferences("Ana")) as frontend:
        Wearer(frontend.composer)("more", "settings", "slower", "quieter")
    file = SettingsFile.load()
    assert file.people == (Preferences("Bo", volume=0.5), Preferences("Ana", pace=0.7, volume=0.75))
    with Frontend(*flags, file.current) as frontend:
        assert frontend.composer.adjustments == Adjustments(pace=0.7, volume=0.75, contrast=0.3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_phrases_of_version_1_read_the_same_however_they_were_saved(tmp_path, encoding):
    text = (FORMATS / "phrases-1.txt").read_text("utf-8")
    for content in (text, text.partition("\n")[2].replace("\n", " \r\n\r\n")):
        (tmp_path / "p.txt").write_bytes(content.encode(encoding))
        assert PhraseBook(tmp_path / "p.txt").phrases == ["Where is the cat?", "#1 is Zoë."]


def test_a_helpers_edit_during_the_sitting_is_not_overwritten(tmp_path):
    kept = PhraseBook(path := Path(shutil.copy(FORMATS / "phrases-1.txt", tmp_path)))
    path.write_text("By hand\nWhere is the cat?\n")
    kept.keep("By eye")
    kept.close()
    assert PhraseBook(path).phrases == ["By hand", "Where is the cat?", "By eye"]


@pytest.mark.parametrize("content", [b"# vepkey phrases, version 2\nHi\n", b"Hi\0\0\0 there\1\n"])
def test_a_file_that_cannot_be_read_is_left_alone_and_named(tmp_path, content):
    (path := tmp_path / "phrases.txt").write_bytes(content)
    wearer = Wearer(phrase_book=(kept := PhraseBook(path)))
    assert wearer("a").problem == "" and "phrases.txt" in wearer("my phrases", "keep as phrase").problem
    kept.wait()
    assert path.read_bytes() == content and wearer.listed == ["a"]
    path.unlink()
    kept.close()
    assert kept.problem is None and PhraseBook(path).phrases == ["a"]
