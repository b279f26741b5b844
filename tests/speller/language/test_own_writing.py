"""Suggestions as the keyboard gets them: a person's names and phrases, apostrophes, and Turkish."""

import pytest

from speller import LanguageModel, Settings
from speller.decoding.session import Selection
from speller.planning.predictor import Predictor
from speller.settings import make_setup
from stimulations.layouts.editing import Draft
from stimulations.protocol.messages import Offer

SETUP = make_setup(Settings(paradigm="rvep"))
LEAST = 0.05  # about what a lifelike wearer's reading costs


def offered(predictor, text):
    return predictor.informed(SETUP, Offer(), Draft(tail=text[-120:], length=len(text), tidy=True), LEAST)


def after_writing(text):
    """The next day's predictor."""
    today = Predictor(Settings(learn=True), True)
    for end in range(len(text) + 1):
        offered(today, text[:end])
    return Predictor(Settings(learn=True), True)


def test_a_name_that_was_spelled_once_is_suggested_with_its_capital():
    assert "Siobhan" in offered(after_writing("Ask Siobhan. "), "Where is Sio").suggestions
    assert "siobhan" not in str(offered(Predictor(Settings(), True), "Where is Sio").suggestions).lower()


def test_a_sentence_that_was_written_twice_is_offered_whole():
    predictor = after_writing("Move my pillow up. No.\n\nMove my pillow up! Call 555 now. Call 555 now. Mend it now. ")
    assert offered(predictor, "Hi. M").suggestions[0] == "Move my pillow up!"
    assert offered(predictor, "Move my p").suggestions[0] == "pillow up!"
    assert offered(predictor, "Mo").prior[SETUP.layout.find("suggestion")[0]] > 0.3
    for text in ("Me", "Ca", "Do not m"):  # once only, with digits, and in another sentence
        assert not any(" " in each for each in offered(predictor, text).suggestions)


def test_a_message_that_is_spoken_with_no_full_stop_is_learned(home):
    predictor = Predictor(Settings(learn=True), True)
    offered(predictor, "")
    predictor.add_selection(Selection("speak", 50, 1.0, 1.0, 1.0, suggestion="speak"))
    offered(predictor, "I speak ")
    predictor.add_selection(Selection("speak", 47, 1.0, 1.0, 1.0))
    for text in ("I speak Manx", "I speak Manx.\n\n"):
        offered(predictor, text)
    assert (home / "learned.txt").read_text() == "I speak Manx\n"


@pytest.mark.parametrize(("text", "word"), [("were", "we're"), ("I dont", "don't"), ("so im", "i'm"), ("Its", "it's")])
def test_a_word_that_lacks_its_apostrophe_is_offered_with_it(text, word):
    offer = offered(Predictor(Settings(), True), text)
    assert offer.suggestions[0] == word and offer.prior[SETUP.layout.find("suggestion")[0]] > 0.005


def test_turkish_capitals_begin_the_right_words():
    pytest.importorskip("wordfreq")
    model = LanguageModel.load("tr")
    assert "iyi" in dict(model.suggest("İ", 4))
    assert "\u0131ş\u0131k" in dict(model.suggest("I", 4))
