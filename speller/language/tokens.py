"""Cut text into sentences and words, the same way for learning and for predicting."""

import re
import unicodedata

from stimulations.layouts.casing import lower_case

START = "."  # stands for the words before a sentence's first
END = " "  # stands for whatever ends a word

_JOINERS = "\u200c\u200d"  # the zero-width non-joiner and joiner, which stand inside Persian and Indian words
_PLANES_WITH_MARKS = (range(0x20000), range(0xE0000, 0xE1000))


def is_word_character(character: str) -> bool:
    """Whether it is a letter, a combining mark such as an accent or a vowel sign, or a joiner."""
    return unicodedata.category(character)[0] in "LM" or character in _JOINERS


def _combining_marks() -> str:
    """Their ranges, for a regular expression: ``re`` knows no Unicode categories."""
    ranges = []
    for plane in _PLANES_WITH_MARKS:
        kinds = "".join([unicodedata.category(chr(code))[0] for code in plane])
        ranges += [f"{chr(plane[run.start()])}-{chr(plane[run.end() - 1])}" for run in re.finditer("M+", kinds)]
    return "".join(ranges)


_LETTER = r"[^\W\d_]"
WORD = re.compile(rf"{_LETTER}(?:{_LETTER}|['{_JOINERS}{_combining_marks()}])*")
_SENTENCE_END = re.compile(r"[.?!\n]")


def normalise(text: str, language: str = "en") -> str:
    """Lower case, with composed accents and straight apostrophes."""
    return unicodedata.normalize("NFC", lower_case(text, language)).replace("\u2019", "'")


def sentences(text: str) -> list[list[str]]:
    """The words of each sentence. Whatever holds a digit or an @ is a code or an address, and is left out."""
    plain = " ".join(re.sub(r"[^.?!\n]", "", chunk) if re.search(r"[\d@]", chunk) else chunk for chunk in _chunks(text))
    return [[word.rstrip("'") for word in WORD.findall(part)] for part in _SENTENCE_END.split(plain)]


def _chunks(text: str) -> list[str]:
    return re.findall(r"\S+|\n", normalise(text))


def place(text: str) -> tuple[tuple[str, str], str]:
    """The two words before the current one, and as much of the current one as normalised ``text`` holds."""
    sentence = _SENTENCE_END.split(text)[-1]
    words = [START, START, *WORD.findall(sentence)]
    begun = words.pop() if len(words) > 2 and sentence.endswith(words[-1]) else ""
    return (words[-2], words[-1]), begun
