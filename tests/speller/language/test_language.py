import importlib.util
import os
import random
import string
import unicodedata

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.language import LETTERS, bits_per_character, held_out, read_sentences, typing
from speller.language import LanguageModel, key_prior, sources, tables, tokens
from vepkey_utils.extras import install_advice

KEYS = [*LETTERS, "é", "7", ".", "I need help", None, None, None, None]
SHIFT, BACKSPACE, *SLOTS = range(len(KEYS) - 4, len(KEYS))


@pytest.fixture(scope="module", autouse=True)
def cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VEPKEY_CACHE", os.environ.get("VEPKEY_CACHE") or str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="module")
def model(cache):
    return LanguageModel.load()


@pytest.fixture(scope="module")
def sentences(shared):
    return held_out(read_sentences(shared / "text" / "aac.txt"))[::20]


def likeliest(model, text, characters=LETTERS + "0123456789.,?'\né"):
    return characters[model.next_characters(text, characters).argmax()]


def words(model, text, count=4):
    return [word for word, _ in model.suggest(text, count)]


def prior(model, text, doubt=0.02, slots=SLOTS):
    offers = dict(zip(slots, model.suggest(text, len(slots)), strict=False))
    return key_prior(model, text, KEYS, suggestions=offers, backspace=BACKSPACE, doubt=doubt)


@pytest.mark.parametrize(
    ("text", "character"),
    [
        ("q", "u"),
        ("THANK ", "y"),
        ("I don\u2019", "t"),
        ("i don", "'"),
        ("Yes.", " "),
        ("because", " "),
        ("Anna'", "s"),
    ],
)
def test_the_obvious_next_character_is_the_likeliest(model, text, character):
    assert likeliest(model, text) == character


def test_digits_follow_digits(model):
    after_digit, after_letter = (model.next_characters(text, "5e")[0] for text in ("call 07", "call m"))
    assert after_digit > 0.5 > 100 * after_letter


def test_each_order_and_then_word_context_predict_better(model, sentences):
    plain = [LanguageModel.load(order=order, word_context=False) for order in (0, 1, 2, 4, 8)]
    bits = [bits_per_character(each, sentences) for each in [*plain, model]]
    assert bits[0] == pytest.approx(np.log2(27))
    assert np.all(np.diff(bits) < -0.1)


def test_order_one_is_letter_frequency_whatever_came_before():
    model = LanguageModel.load(order=1)
    assert np.allclose(model.next_characters("q", LETTERS), model.next_characters("the ", LETTERS))


def test_everyday_sentences_need_fewer_selections_and_bits(model, sentences):
    selections, bits = typing(model, sentences, 4)
    assert selections < 0.52
    assert bits < 2.1


def test_random_strings_cost_little_more_than_with_no_model(model):
    draw = random.Random(1)
    _, bits = typing(model, ["".join(draw.choices(string.ascii_lowercase, k=12)) for _ in range(20)], 4)
    assert bits < 1.2 * np.log2(28)


def test_trust_falls_in_a_password_and_returns_after_it(model):
    assert model.next_characters("xkzjvq", LETTERS).max() < 0.1
    assert model.next_characters("xkzjv thank yo", LETTERS).max() > 0.9


def test_suggestions_follow_the_context_and_are_not_repeated(model):
    assert words(model, "Thank ", 1) == ["you"]
    assert "morning" in words(model, "good m") + words(model, "good ")
    assert words(model, "in ", 1) == ["the"] != words(model, "in t", 1)
    assert list(dict(model.passed_over("in t", 1))) == ["the"]
    assert model.suggest("xkzj", 4) == model.suggest("a", 0) == []


@pytest.mark.parametrize("word", ["fuck", "shit", "porn", "bitch", "dont"])
def test_some_words_are_offered_only_to_those_who_write_them(model, word):
    assert not any(word in words(model, word[:typed], 8) for typed in range(len(word)))
    taught = LanguageModel.load()
    taught.learn(f"{word}.")
    assert any(word in words(taught, word[:typed]) for typed in range(len(word)))


def test_it_learns_names_from_files_and_folders_however_saved(tmp_path):
    (tmp_path / "letters" / "old").mkdir(parents=True)
    (tmp_path / "letters" / "old" / "a.TXT").write_text("Please call Zoë.\r\nMy code is qwxz42.", "utf-16")
    (tmp_path / "letters" / "photo.png").write_bytes(b"\x89PNG\0")
    (tmp_path / "b.log").write_text("Ask Bjørn.", "cp1252")
    taught = LanguageModel.load(texts=[tmp_path / "letters", tmp_path / "b.log"])
    assert "zoë" in words(taught, "please call ") + words(taught, "please call z")
    assert likeliest(taught, "bj", "oø") == "ø"
    assert "qwxz" not in words(taught, "qwx")


def test_bad_settings_name_the_cause(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="0 to 8"):
        LanguageModel.load(order=9)
    with pytest.raises(OSError, match="gone"):
        LanguageModel.load(texts=[tmp_path / "gone.txt"])
    with pytest.raises(ValueError, match=r"no \.txt"):
        LanguageModel.load(texts=[tmp_path])
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=install_advice("languages")):
        LanguageModel.load("fr")


def test_another_language(monkeypatch):
    pytest.importorskip("wordfreq")
    monkeypatch.setattr(sources, "_VOCABULARY", 5000)
    monkeypatch.delenv("VEPKEY_CACHE")
    french = LanguageModel.load("fr_FR")
    assert likeliest(french, "déj", LETTERS + "àé") == "à"
    assert likeliest(french, "lorsqu", "' ") == "'"
    assert likeliest(french, "l'homm") == "e"
    assert "beaucoup" in words(french, "merci bea") + words(french, "merci be") + words(french, "merci b")
    with pytest.raises(ValueError, match=r"fr, .*'xx'"):
        LanguageModel.load("xx")


def test_the_cache_is_used_and_a_damaged_or_unwritable_one_is_no_error(tmp_path, monkeypatch):
    builds = []
    monkeypatch.setattr(tables, "build_tables", lambda language: builds.append(1) or {"x": np.arange(900)})
    monkeypatch.setenv("VEPKEY_CACHE", str(tmp_path))
    assert [tables.load_tables("en")["x"][-1] for _ in range(2)] + builds == [899, 899, 1]
    (file,) = tmp_path.glob("*.npz")
    whole = file.read_bytes()
    for damaged in (b"", whole[:500], whole[:3000] + b"\xff" + whole[3001:]):
        file.write_bytes(damaged)
        assert np.array_equal(tables.load_tables("en")["x"], np.arange(900))
    monkeypatch.setenv("VEPKEY_CACHE", str(file / "not a folder"))
    tables.load_tables("en")
    assert len(builds) == 5


@pytest.mark.parametrize(
    "word",
    ["पानी", "น้ำ", "שָׁלוֹם", "مَرْحَبًا", "မြန်မာ", "ខ្មែរ", "བོད", "ọ̀rọ̀", "𑄌𑄋𑄴𑄟", "می\u200cروم", "ශ්\u200dරී"],
)
def test_a_combining_mark_or_a_joiner_is_no_word_break(word):
    word = tokens.normalise(word)
    assert tokens.sentences(f"{word} {word}") == [[word, word]]
    taught = LanguageModel.load()
    taught.learn(f"{word}.")
    for typed in range(1, len(word)):
        assert tokens.place(f"a {word[:typed]}") == ((".", "a"), word[:typed])
        assert words(taught, word[:typed]) == [word]


def test_every_mark_in_unicode_goes_on_a_word_and_none_starts_one():
    marks = "".join(each for each in map(chr, range(0x110000)) if unicodedata.category(each).startswith("M"))
    assert tokens.WORD.findall(f"a{marks} {marks}") == [f"a{marks}"]


@given(st.text(max_size=30) | st.text("aeht '.İ", max_size=30), st.floats(0, 1))
def test_any_text_gives_a_prior_with_a_floor(model, text, doubt):
    shares = prior(model, text, doubt)
    assert shares.sum() == pytest.approx(1)
    assert shares.min() >= 0.2 * 0.03 / len(KEYS)


def test_a_suggestion_takes_its_share_from_its_next_letter(model):
    hidden, shown = prior(model, "thank ", slots=[]), prior(model, "thank ")
    assert hidden[KEYS.index("y")] > 0.5 > 5 * shown[KEYS.index("y")]
    assert shown[SLOTS[0]] + shown[KEYS.index("y")] == pytest.approx(hidden[KEYS.index("y")], abs=0.03)


def test_backspace_follows_the_doubt(model):
    assert [prior(model, "a", doubt)[BACKSPACE] for doubt in (0, 0.1, 0.4)] == pytest.approx([0.01, 0.1, 0.4])


def test_a_phrase_board_and_order_zero_are_uniform(model):
    options = {"suggestions": {}, "backspace": None, "doubt": 0}
    assert key_prior(model, "Yes", ["yes", "no", "I need help"], **options) == pytest.approx([1 / 3] * 3)
    assert key_prior(LanguageModel.load(order=0), "q", ["u", "z", None], **options) == pytest.approx([1 / 3] * 3)
