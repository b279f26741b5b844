"""The keyboard's account of the text, and the learner that believes it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keyboard_ui.composer import Composer
from keyboard_ui.output import Journal
from speller.calibration.trials import LabelledTrial, TrainingSet
from speller.decoding import learner as learning
from speller.jobs import Jobs
from stimulations.layouts import Key, load_layout
from stimulations.layouts.editing import Change
from stimulations.paradigms import PARADIGMS
from stimulations.protocol import wire
from stimulations.protocol.messages import Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader

LAYOUT = load_layout("conversation")
KEYS = {key.name: key for key in LAYOUT.all_keys} | {"Thank you.": Key("Thank you.", "Thank you.", speak=True)}
CONTROLS = ["backspace"] * 3 + [
    "delete-word",
    "delete-letter",
    "yes",
    "new-message",
    "speak",
    "copy",
    "shift",
    "call",
    "page symbols",
    "page main",
]


def changes(*names, **options):
    composer = Composer(**options)
    presses = [("suggestion", name[1:]) if name[0] == "+" else (name, "") for name in names]
    return [composer.press(KEYS[name], word, number) for number, (name, word) in enumerate(presses)]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(["letter"] * 6 + ["word", " ", " ", *CONTROLS]), max_size=40))
def test_the_labels_are_the_keys_that_stand(presses):
    """Each selection types a letter of its own, so the text itself tells which stand."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(learning, "fit", lambda training_set, *_: training_set)
        learner = learning.Learner(TrainingSet("code", {"fs": 10}), "default", Jobs(None))
        composer, letters, delivered = Composer(), {}, set()
        for number, name in enumerate(presses):
            letter = chr(0x4E00 + number)
            key = Key(letter, text=letter) if name == "letter" else KEYS["suggestion" if name == "word" else name]
            if name in ("letter", "word"):
                letters[number] = letter
            elif name in ("speak", "copy"):
                delivered |= set(composer.message)
            change = composer.press(key, 2 * letter if name == "word" else "", number)
            learner.trial_ended()
            learner.follow(number, change, [LabelledTrial(np.zeros((1, 10)), number)])
            kept = set(composer.message) | (delivered & set(composer.text))
            labels = {trial.label for trial in learner.training_set.trials}
            assert labels & letters.keys() == {each for each, letter in letters.items() if letter in kept}
            assert not {presses[label] for label in labels} & (set(CONTROLS) - {"new-message"})
        learner.trial_ended()
        assert {trial.label for trial in learner.decoder.trials} <= {each.label for each in learner.training_set.trials}


def test_tidying_takes_nothing_back():
    assert not any(each.taken_back for each in changes("a", " ", "i", " ", "g", "o", "+go", ".", " ", tidy=True))


def test_an_apostrophe_that_a_suggestion_puts_in_takes_nothing_back():
    assert not any(each.taken_back for each in changes(*"were", "+we're"))


def test_a_phrase_is_spoken_at_once_and_stands_until_all_of_it_is_erased():
    assert changes("Thank you.", "new-message")[-1].taken_back == ()
    assert [each.taken_back for each in changes("Thank you.", "delete-word", "delete-word")] == [(), (), (0,)]


def test_a_message_that_was_ended_by_a_blank_line_is_not_thrown_away_with_the_next():
    assert changes("a", "\n", "\n", "b", "new-message")[-1].taken_back == (3,)


def test_a_backspace_on_text_from_an_earlier_sitting_takes_nothing_back():
    journal = Journal(None)
    journal.type("old")
    assert changes("backspace", "+hi", "backspace", journal=journal) == [
        Change(),
        Change("hi "),
        Change(taken_back=(1,)),
    ]


def test_a_students_own_action_is_accounted_for():
    class Again(Composer):
        def _speak(self):
            self._edit(Key("again", text=self.text.split()[-1]), "")

    composer = Again()
    done = [composer.press(KEYS[name], "", number) for number, name in enumerate(["a", "b", "speak", "backspace"])]
    assert done[2:] == [Change(" ab"), Change(taken_back=(2,))]


def test_markers_of_version_2_get_the_same_account(monkeypatch):
    names = [
        "a",
        "b",
        " ",
        "c",
        "speak",
        "backspace",
        "shift",
        "backspace",
        "d",
        "delete-word",
        "backspace",
        "new-message",
    ]
    with monkeypatch.context() as patch:
        patch.setattr(wire, "VERSION", 2)
        composer, codes = Composer(), Setup(PARADIGMS["rvep"], LAYOUT).codes()
        for number, name in enumerate(names):
            outcome = Outcome(number, [key.name for key in LAYOUT.keys].index(name))
            codes += Ready(number, 0, composer.draft).codes() + Trial(number, 0).codes() + outcome.codes()
            composer.press(KEYS[name])
    read = [message.change for message in map(MessageReader().feed, codes) if isinstance(message, Outcome)]
    assert read == changes(*names) and read[-1].taken_back == (8,)
