"""Capitals and small letters. Python's own ignore the language, and so get the two i's of Turkish wrong."""

import re

DOTLESS_I_LANGUAGES = ("tr", "az")  # in which i has the capital İ, and I has a small letter with no dot


def without_region(language: str) -> str:
    """``pt_BR`` as ``pt``."""
    return re.split("[-_]", language.lower())[0]


def capitalised(text: str, language: str) -> str:
    """With a capital for its first letter."""
    dotted = text.startswith("i") and without_region(language) in DOTLESS_I_LANGUAGES
    return ("İ" if dotted else text[:1].upper()) + text[1:]


def lower_case(text: str, language: str) -> str:
    """In small letters. It keeps its length, which ``"İ".lower()`` does not."""
    if without_region(language) in DOTLESS_I_LANGUAGES:
        text = text.replace("I", "\N{LATIN SMALL LETTER DOTLESS I}")
    return text.replace("İ", "i").lower()
