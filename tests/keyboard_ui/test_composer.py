from unittest.mock import Mock, call

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keyboard_ui.composer import Composer
from keyboard_ui.output import Journal
from stimulations.layouts import Key, load_layout

KEYS = {key.name: key for key in (*load_layout("conversation").all_keys, *load_layout("qwerty").keys)}
KEYS |= {text: Key(text, text, speak=True) for text in ("Yes", "No", "Thanks.")}  # as a user's layout may have them
DOTLESS_I = "\u0131"
KEYS[DOTLESS_I] = Key(DOTLESS_I, DOTLESS_I)
ERASING = "backspace", "delete-word", "delete-letter"


def press(composer, *names):
    """A name that no key has is a suggested word."""
    for name in names:
        composer.press(KEYS.get(name, KEYS["suggestion"]), "" if name in KEYS else name.lstrip("+"))
    return composer


def composed(*names, earlier="", **options):
    journal = Journal(None)
    journal.type(earlier)
    return press(Composer(journal, **options), *names)


class Editor:
    """The other program, as the outlet for keystrokes reaches it."""

    problem = None

    def __init__(self):
        self.texts, self.focus = {1: "", 2: ""}, 1

    def target(self):
        return self.focus

    def type(self, text):
        self.texts[self.focus] += text

    def erase(self, count):
        assert count <= len(self.texts[self.focus]), "it erased text that was not ours"
        self.texts[self.focus] = self.texts[self.focus][: len(self.texts[self.focus]) - count]


@pytest.mark.parametrize(
    ("presses", "text"),
    [
        (["shift", "h", "i", "shift", "1", "\n"], "Hi!\n"),
        (["shift", "h", "hello", "there"], "Hello there "),
        (["h", "hello", "backspace"], "h"),
        (["h", "hello", "?"], "hello?"),
        (["a", " ", "?"], "a ?"),
        (["a", "shift", "backspace", "b"], "ab"),
        (["backspace", "suggestion"], ""),
        (["hello", " ", *"i.a"], "hello  i.a"),
        (["hello", "there", "delete-word"], "hello "),
        ([*"a 2.5", "delete-word"], "a "),
        (["hello", "there", "delete-word", "backspace"], "hello there "),
        (["a", "new-message", "delete-word", "new-message", "b"], "a\n\nb"),
        (["a", "new-message", "backspace"], "a"),
        (["w", "walked", *["delete-letter"] * 3, "s"], "walks"),
        (["w", "walked", "delete-letter", "delete-letter", "backspace"], "walked"),
        (["delete-letter", "a", "new-message", "delete-letter"], "a\n\n"),
        ([*"wa", "yes", "I need help.", "t"], "wat"),
        ([*"'wor", "word"], "'word "),
        ([*"so were", "we're"], "so we're "),
        (["shift", *"dont", "don't"], "Don't "),
        ([*"ask zo", "Zoë"], "ask Zoë "),
    ],
)
def test_keys_make_text(presses, text):
    assert composed(*presses).text == text


@pytest.mark.parametrize(
    ("presses", "text"),
    [
        ([*"hi.so i am?yes,it is"], "Hi. So I am? Yes, it is"),
        ([*"hi. so"], "Hi. So"),
        (["hello", " ", "there", ".", "how"], "Hello there. How "),
        ([*"take 2.5 mg at 2.then"], "Take 2.5 mg at 2. Then"),
        ([*"so i'm in"], "So I'm in"),
        ([*"so i", "i'll"], "So I'll "),
        (["so", "+i", "think"], "So I think "),
        ([*"so i", "it"], "So it "),
        ([*"hi?!"], "Hi?! "),
        (["shift", *"iphone"], "iphone"),
        (["1", "\n", "a"], "1\nA"),
        (["Yes", "h", "i"], "Yes hi"),
        (["Thanks.", "h"], "Thanks. H"),
        ([*"so i ", "backspace"], "So i"),
        ([*"'wor", "word"], "'Word "),
        ([*"so im", "i'm"], "So I'm "),
        ([*"at 5 p.", "delete-letter", *"m."], "At 5 p.m. "),
        ([*"hi.", "delete-letter", "how"], "Hi. How "),
        ([*"so i", "i need help."], "So I need help. "),
    ],
)
def test_tidy_text_gets_its_capitals_and_spaces(presses, text):
    assert composed(*presses, tidy=True).text == text


def test_i_stays_small_in_other_languages():
    assert composed(*"ty i ja", tidy=True, language="pl").text == "Ty i ja"


@pytest.mark.parametrize(
    ("presses", "text"),
    [
        ([*"iyi"], "İyi"),
        (["iyi"], "İyi "),
        (["i", "iyi"], "İyi "),
        ([DOTLESS_I, f"{DOTLESS_I}ş{DOTLESS_I}k"], f"Iş{DOTLESS_I}k "),
        (["a", " ", "shift", "i"], "A İ"),
    ],
)
def test_turkish_has_two_is(presses, text):
    assert composed(*presses, tidy=True, language="tr_TR").text == text


def test_a_curly_apostrophe_is_part_of_its_word():
    assert composed("don't", earlier="don\u2019").text == "don't "


@pytest.mark.parametrize(("begun", "word"), [("पा", "पानी"), ("น้", "น้ำ"), ("می\u200c", "می\u200cشود"), ("שָ", "שָׁלוֹם")])
def test_a_combining_mark_is_not_a_word_break(begun, word):
    assert composed(word, earlier=begun).text == word + " "


def test_a_letter_with_its_mark_is_no_phrase():
    composer = composed(earlier="पा")
    composer.press(Key("नी", "नी"))
    assert composer.text == "पानी"


def spoken(*presses, **options):
    speaker = Mock(problem=None)
    composed(*presses, speaker=speaker, **options)
    return [each.args[0] for each in speaker.say.call_args_list]


@pytest.mark.parametrize(
    ("presses", "said"),
    [
        ([*"hi tom 2.5 mg", "speak"], ["hi tom 2.5 mg"]),
        ([*"no. hi?", "speak", *" so", "speak", "speak"], ["no. hi?", "so", "so"]),
        ([*"a ca", "speak", "t", "speak"], ["a ca", "cat"]),
        ([*"a cat", "speak", "backspace", "r", "speak"], ["a cat", "car"]),
        (["a", "speak", ".", "speak"], ["a", "a."]),
        (["a", "new-message", "b", "speak"], ["b"]),
        (["Yes", "No", "speak"], ["Yes", "No", "No"]),
        (["a", "Yes", "speak"], ["Yes", "a Yes"]),
        (["a", "yes", "b", "I need help.", "speak"], ["yes", "I need help.", "ab"]),
        ([*"no. a", "speak", *" b", "speak", "speak-all", "speak"], ["no. a", "b", "no. a b", "no. a b"]),
    ],
)
def test_speak_says_what_is_new_and_whole(presses, said):
    assert spoken(*presses) == said


def test_an_earlier_sitting_is_not_read_out_again():
    assert spoken("speak", *" ok", "speak", earlier="old news. Take 2.5 mg") == ["Take 2.5 mg", "ok"]


def test_a_missing_voice_shows_from_the_start_and_copy_takes_the_last_message():
    speaker, clipboard = Mock(problem="No speech engine"), Mock(problem=None)
    composer = composed(speaker=speaker, clipboard=clipboard)
    assert composer.problem == "No speech engine"
    assert press(composer, *"x\n\nno.hi?", "speak").problem == "No speech engine"
    assert press(composer, "copy").problem == "" and composer.note == "✓ Copied"
    clipboard.copy.assert_called_once_with("no.hi?")


def test_sounds_confirm_and_the_alarm_lasts_until_it_is_answered():
    composer = composed("a", "copy", "call", "b", "pause", sounds=(sounds := Mock(problem=None)))
    assert sounds.play.call_args_list == [*map(call, ["selected", "copied", "selected", "selected", "rest"])]
    assert composer.calling and sounds.alarm.call_args_list == [call(True)]
    composer.call(False)
    sounds.alarm.assert_called_with(False)


def test_only_a_backspace_straight_after_it_takes_a_call_back():
    assert composed("call", "call").calling and composed("call", "a", "backspace").calling
    composer = composed("a", "call", "backspace")
    assert not composer.calling and composer.text == "a"


def test_a_word_left_from_an_earlier_sitting_is_not_completed_in_the_other_program():
    composer = composed("backspace", "that's", earlier="tha", keystrokes=(editor := Editor()))
    assert editor.texts[1] == composer.message == "that's " and composer.text == "tha\n\nthat's "


def test_another_window_gets_a_new_message_and_no_window_gets_nothing():
    composer = composed(*"tha", keystrokes=(editor := Editor()))
    editor.focus = 0
    assert "not typed" in press(composer, "x").problem and composer.message == "tha"
    editor.focus = 2
    press(composer, "backspace", "that's")
    assert editor.texts == {1: "tha", 2: "that's "} and (composer.message, composer.problem) == ("that's ", "")


@given(st.lists(st.sampled_from([*"ai. 2", "it", "+i", "i'd", "yes", "Yes", "shift", *ERASING])), st.booleans())
def test_the_other_program_always_holds_what_is_shown(presses, tidy):
    composer = composed(*presses, earlier="so i", keystrokes=(editor := Editor()), tidy=tidy)
    assert editor.texts[1] == composer.message


def test_a_new_message_presses_no_key_and_neither_does_undoing_it():
    composer = composed("a", "new-message", "backspace", "b", keystrokes=(editor := Editor()))
    assert editor.texts[1] == composer.message == "ab"
