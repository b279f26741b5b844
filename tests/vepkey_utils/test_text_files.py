import codecs
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vepkey_utils import text_files
from vepkey_utils.text_files import decode_text, read_text

CLEAN = "Où est le café ?\nGrüße, señor: 5 € \u2013 it\u2019s “fine”\n"


@pytest.fixture(autouse=True)
def western_machine(monkeypatch):
    monkeypatch.setattr(text_files, "_code_page", lambda: "cp1252")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_way_of_saving_reads_the_same(encoding, line_end):
    assert decode_text(CLEAN.replace("\n", line_end).encode(encoding)) == CLEAN


def test_accents_are_composed():
    assert decode_text(unicodedata.normalize("NFD", CLEAN).encode()) == CLEAN


@pytest.mark.parametrize(
    ("text", "page"),
    [("ok\n" + "привет", "cp1251"), ("ok\nsłowo", "cp1250"), ("ok\nbébé", "cp850"), ("ok\n你好吗", "gbk")],
)
def test_another_code_page_is_refused_until_it_is_named(text, page):
    with pytest.raises(ValueError, match=r"line 2 .* UTF-8"):
        decode_text(text.encode(page))
    assert decode_text(text.encode(page), encoding=page) == text


def test_a_stray_zero_byte_is_not_taken_for_utf16():
    with pytest.raises(ValueError, match="line 2 holds the control character"):
        decode_text(b"hello\nworld\0")
    assert decode_text("привет".encode("utf-16-le")) == "привет"


def test_a_byte_order_mark_beats_the_option():
    assert decode_text(codecs.BOM_UTF8 + "é".encode(), encoding="cp1251") == "é"


def test_errors_name_the_file_and_the_cause(tmp_path):
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10\0")
    with pytest.raises(ValueError, match=r"a\.png.*binary"):
        read_text(tmp_path / "a.png")
    with pytest.raises(FileNotFoundError, match=r"gone\.txt"):
        read_text(tmp_path / "gone.txt")
    with pytest.raises(OSError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(ValueError, match="klingon"):
        decode_text(b"a", encoding="klingon")


@given(st.binary())
def test_any_bytes_give_clean_text_or_a_value_error(data):
    try:
        text = decode_text(data)
    except ValueError as error:
        assert "UTF-8" in str(error)
    else:
        assert not {"\r", "\0"} & set(text)
