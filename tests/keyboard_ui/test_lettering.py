import shutil
import threading

import numpy as np
import pygame
import pytest
from bidi import get_display
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection
from fontTools.unicodedata import script as script_of
from fontTools.unicodedata import script_name
from hypothesis import given, settings
from hypothesis import strategies as st

from keyboard_ui.drawing import fonts, shaping
from keyboard_ui.drawing import lettering as lettering_module
from keyboard_ui.drawing.direction import visual_order
from keyboard_ui.drawing.lettering import font, is_right_to_left, lettering, missing_font, text_width, wrapped

WHITE = (255, 255, 255)


def ink(text):
    picture = lettering(text, 40, WHITE, 5000)
    return pygame.surfarray.array_alpha(picture.subsurface(picture.get_bounding_rect()))


def need_font(text, monkeypatch):
    """Shaping takes a real font. Only one that is known to suit the script will do, since some have bare letters."""
    installed, script = fonts.SystemFonts(fonts.font_folders()), script_of(text[0])
    if not installed.usual_face(text, script):
        pytest.skip(f"none of the usual fonts for {script_name(script)} is installed; Noto has one")
    monkeypatch.setattr(shaping, "system_fonts", installed)


def boxes_font(characters, width):
    """A font in which each of these characters is a block, ``width`` thousandths of its size wide."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in [(0, 700), (width, 700), (width, 0)]:
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "block"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "block"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (500, 0), "block": (width, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Blocks", "styleName": "Regular"})
    return builder.font


@pytest.fixture(autouse=True)
def font_folder(tmp_path, monkeypatch):
    """The system has only the fonts that the test puts here."""

    def forget():
        for module in (shaping, lettering_module):
            for function in vars(module).values():
                if hasattr(function, "cache_clear"):
                    function.cache_clear()

    monkeypatch.setattr(shaping, "system_fonts", fonts.SystemFonts([tmp_path]))
    forget()
    yield tmp_path
    shaping.system_fonts.wait()
    forget()


def test_plain_text_is_drawn_as_it_stands_and_needs_no_system_font(font_folder):
    shutil.rmtree(font_folder)
    text = "Café, Привет: 2.5 mg"
    expected = pygame.surfarray.array_alpha(font(40).render(text, True, WHITE))
    assert np.array_equal(pygame.surfarray.array_alpha(lettering(text, 40, WHITE, 5000)), expected)
    assert missing_font(text) == ""


@pytest.mark.parametrize(
    ("text", "expected"), [("", False), ("12", False), ("a שלום", False), ("12 (שלום) a", True), ("مرحبا", True)]
)
def test_the_first_letter_gives_the_direction(text, expected):
    assert is_right_to_left(text) is expected


@settings(max_examples=500)
@given(st.text("abאבمر12\u0661 ,.-%()[]", max_size=16))
def test_the_order_is_that_of_another_implementation(text):
    assert "".join(text[index] for index, _ in visual_order(text)) == get_display(text)


@pytest.mark.parametrize(("installed", "expected"), [(False, [("שלום ", True)]), (True, [(" ", True), ("שלום", True)])])
def test_hebrew_begins_on_the_right_with_latin_and_digits_the_right_way_round(font_folder, installed, expected):
    """The space lies between the two either way. It joins the Hebrew's run only where both have the same font."""
    if installed:
        boxes_font("שלום", 600).save(font_folder / "NotoSansHebrew-Regular.ttf")
    runs = shaping.runs("שלום Tom 25")
    assert [(run.text, run.style.right_to_left) for run in runs] == [("Tom 25", False), *expected]


def test_the_first_hebrew_letter_is_drawn_on_the_right():
    first = ink("ל")
    assert ink("לו")[-len(first) :].sum() == pytest.approx(first.sum(), rel=0.02)


def test_brackets_are_mirrored_right_to_left():
    assert np.array_equal(ink("\u200f("), ink(")"))


def test_arabic_is_joined_also_with_no_system_font():
    assert ink("محمد").any(axis=1).all()
    assert not ink("م\u200cح\u200cم\u200cد").any(axis=1).all()


def test_hindi_is_shaped(monkeypatch):
    need_font("क्ष", monkeypatch)
    assert text_width("क्ष", 40) < 0.7 * text_width("कष", 40)  # two letters become one conjunct
    # The vowel is typed after its consonant and drawn before it, so the picture ends like the consonant's.
    assert ink("कि")[-10:].sum() == pytest.approx(ink("क")[-10:].sum(), rel=0.1)


def test_korean_letters_become_one_syllable(monkeypatch):
    need_font("한\u1112\u1161\u11ab", monkeypatch)
    assert np.array_equal(ink("\u1112\u1161\u11ab"), ink("한"))


@pytest.mark.parametrize("pair", ["पन", "水我", "물안", "นก"])
def test_letters_are_not_all_the_same_box(pair, monkeypatch):
    need_font(pair, monkeypatch)
    assert not np.array_equal(ink(pair[0]), ink(pair[1]))


def test_a_mark_alone_is_shown_on_a_circle():
    assert ink("\u0301").shape[1] > 20


@pytest.mark.parametrize(
    "clusters", [["पा", "नी", "क्ष", "त्रि"], ["น้ำ", "ที่", "ให"], ["e\u0301", "\u1112\u1161\u11ab", "שָׁ"]]
)
def test_no_line_ends_inside_a_cluster(clusters):
    assert [line.lstrip("\u200e") for line in wrapped("".join(clusters), 30, 1)] == clusters


def test_chinese_fills_its_lines_and_none_begins_with_a_comma(font_folder):
    boxes_font("水\uff0c", 1000).save(font_folder / "msyh.ttf")
    assert list(wrapped("a 水水水水水水水\uff0c水", 20, 85)) == ["a 水水水", "水水水", "水\uff0c水"]


def test_a_wrapped_line_keeps_its_paragraphs_direction():
    lines = list(wrapped("שלום hello עולם\nhello שלום", 30, text_width("hello ", 30)))
    assert [is_right_to_left(line) for line in lines] == [True, True, True, False, False]


@given(st.text("ab  \nשם1مرपा्水。น้ำ\u200d\t", max_size=80), st.integers(150, 400))
def test_wrapping_loses_nothing_and_lines_fit(text, width):
    text = "x" + text
    lines = list(wrapped(text, 20, width))
    assert "".join(lines).replace("\u200e", "").replace("\u200f", "") == text.replace("\n", "")
    assert all(text_width(line.rstrip(" "), 20) <= width or len(shaping.clusters(line.strip())) == 1 for line in lines)


@settings(max_examples=200)
@given(st.text(st.characters(exclude_categories=()), max_size=6), st.booleans())
def test_any_text_can_be_drawn(text, bold):
    assert lettering(text, 20, WHITE, 300, bold).get_width() <= 300


def test_a_missing_font_is_named(font_folder):
    (font_folder / "NotoSansDevanagari-Regular.ttf").write_bytes(b"damaged")
    assert "Devanagari letters: install Noto Sans Devanagari" in missing_font("water पानी")
    assert "Chinese or Korean letters: install Noto Sans CJK" in missing_font("水 물")
    assert "U+1F984" in missing_font("\U0001f984")
    assert missing_font("שלום مرحبا") == ""


def test_a_font_of_any_name_is_found_without_holding_up_the_drawing(font_folder, monkeypatch):
    boxes_font("प", 2000).save(font_folder / "Unheard of.TTF")
    allowed, search = threading.Event(), shaping.system_fonts._search
    monkeypatch.setattr(shaping.system_fonts, "_search", lambda: allowed.wait(60) and search())
    assert lettering("प", 40, WHITE, 500).get_width() < 40
    allowed.set()
    assert missing_font("प") == ""
    assert lettering("प", 40, WHITE, 500).get_width() == 80


def test_each_language_gets_its_own_font_of_a_collection(font_folder):
    collection = TTCollection()
    collection.fonts = [boxes_font("水を물", width) for width in (1000, 2000, 3000)]
    collection.save(font_folder / "NotoSansCJK-Regular.ttc")
    assert [text_width(text, 10) for text in ("水を", "물", "水")] == [2 * 10, 20, 30]
