"""The simulated person's choice of keys, against the real keyboard's rules of editing."""

import random

import pytest

from keyboard_ui.composer import Composer
from speller import Settings
from speller.planning.predictor import Predictor
from speller.settings import make_setup
from stimulations.layouts import load_layout
from stimulations.layouts.editing import Draft
from stimulations.layouts.typist import Typist
from stimulations.protocol.messages import Offer

SENTENCES = [
    "Hello there. Some water, please?",
    "I'm fine, thanks! And you?",
    '"No," she said. "Not yet."',
    "See you at 10:30 a.m. on May 3.",
    "It costs $4.50 (or 1,000 yen)...",
    "Is Dr. O'Brien's well-known iPad OK?!",
    "Write to ana@example.org; don't wait.\nBye",
    "hello world",
]


@pytest.fixture(scope="module")
def offer():
    predictor, setup = Predictor(Settings(), word_context=True), make_setup(Settings(layout="conversation"))
    return lambda draft: predictor.informed(setup, Offer(page=draft.page), draft).suggestions


def typed(text, tidy, offer, mistakes=0.0):
    layout, typist, composer = load_layout("conversation"), Typist(text), Composer(tidy=tidy)
    composer.use(layout)
    chance = random.Random(text)
    typist.require_keys(layout, Draft(tidy=tidy))
    for _ in range(10 * len(text)):
        if typist.done(draft := composer.draft, layout):
            return composer.text
        page = layout.on_page(draft.page)
        words = dict(zip(page.find("suggestion"), offer(draft), strict=False))
        key = typist.wanted(draft, layout, lambda key, words=words: words.get(key, ""))
        if chance.random() < mistakes:
            key = chance.choice([key for key in range(len(page.keys)) if key not in page.covered])
        composer.press(page.keys[key], words.get(key, ""))
    pytest.fail(f"stuck at {composer.text!r}")


@pytest.mark.parametrize("tidy", [True, False])
@pytest.mark.parametrize("text", SENTENCES)
def test_any_ordinary_sentence_is_typed_also_with_wrong_selections(text, tidy, offer):
    for mistakes in (0.0, 0.15):
        assert typed(text, tidy, offer, mistakes) in ((text, text + " ") if tidy else (text,))


def test_what_cannot_be_typed_is_named():
    with pytest.raises(ValueError, match="cannot type 'é'"):
        Typist("Hi. Café?").require_keys(load_layout("conversation"), Draft(tidy=True))
    with pytest.raises(ValueError, match="cannot type 'm'"):  # it has no key that takes the space away
        Typist("At 5 p.m.").require_keys(load_layout("qwerty"), Draft(tidy=True))
