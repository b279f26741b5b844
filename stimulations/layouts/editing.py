"""What a key does to the text, and which earlier selections that takes back.

The keyboard applies these rules and tells the speller the result. The simulated typist looks ahead with them.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from stimulations.layouts.casing import capitalised, lower_case, without_region
from stimulations.layouts.keys import MAIN_PAGE, Key

CLOSING_PUNCTUATION = frozenset(".,?!;:\n")
SPACED_PUNCTUATION = frozenset(".,?!")  # tidy text has a space after these
MESSAGE_BREAK = "\n\n"
APOSTROPHES, JOINERS = "'\u2019", "\u200c\u200d"
SENTENCE_START = re.compile(r"(\A|\n|[.?!][\"')]*\s)[\s\"'(]*\Z|\d\.\Z")
AFTER_NUMBER = re.compile(r"\d[.,]\Z")
LONE_I = re.compile(r"(?<![^\s\"(])i\Z")
LAST_WORD = re.compile(r"\S*[^\S\n]*\Z")
MOST_TAKEN_BACK = 200  # selections that one key can take back, so that its message stays short


@dataclass(frozen=True)
class Draft:
    """The end of the typed text, and what colours the next key."""

    tail: str = ""  # the last characters
    length: int = 0  # of the whole text, in characters
    shift: bool = False
    soft_space: bool = False  # the keyboard added the last space, and punctuation may take it back
    page: str = MAIN_PAGE
    tidy: bool = False  # capitals and spaces come by themselves
    language: str = "en"
    rejected: tuple[str, ...] = ()  # what was typed at this very place and then deleted, as given by name_of()
    listed: tuple[str, ...] = ()  # what stands on this page's keys for phrases and earlier messages

    @property
    def capital(self) -> bool:
        """Whether the next letter is a capital. Where it would be one by itself, shift turns that off."""
        starts_sentence = self.tidy and SENTENCE_START.search(self.tail) is not None
        return not self.shift if starts_sentence else self.shift

    @property
    def capitalises_i(self) -> bool:
        """In other languages "i" is a word of its own."""
        return self.tidy and without_region(self.language) == "en"


class Edit(NamedTuple):
    """Remove ``erase`` characters from the end, then add ``text``. With ``soft_space``, we added its last space."""

    erase: int
    text: str
    soft_space: bool = False
    discards: bool = False  # it throws the message away


@dataclass(frozen=True)
class Change:
    """What a selection did to the text. A selection is known by the number of its trial."""

    added: str = ""
    taken_back: tuple[int, ...] = ()  # earlier selections that were mistakes
    restored: tuple[int, ...] = ()  # ones that stand again, since taking them back was the mistake


@dataclass
class _Step:
    selection: int
    start: int  # the index of the first character that it added, after any leading space
    stands: bool  # it added text, and has not been taken back
    delivered: bool
    took_back: list["_Step"]
    rejected: tuple[str, ...]  # once it is undone


class EditHistory:
    """The one account of which selections stand.

    A selection is taken back when it is undone, when all that it added is erased, or when its message is thrown away
    without having been delivered.

    Attributes
    ----------
    rejected : tuple of str
        See :class:`Draft`.
    """

    def __init__(self) -> None:
        self.rejected: tuple[str, ...] = ()
        self._steps: list[_Step] = []

    def edit(self, selection: int, draft: Draft, edit: Edit, name: str, delivered: bool = False) -> Change:
        """Note one step for backspace to undo.

        Parameters
        ----------
        selection : int
            The number of its trial.
        draft : Draft
            The text before it.
        edit : Edit
        name : str
            The key's :func:`name_of`.
        delivered : bool
            Whether its text is spoken, or sent to another program, at once.
        """
        start = draft.length - edit.erase
        kept = start + _retyped(draft.tail[len(draft.tail) - edit.erase :], edit.text, draft.language)
        standing = (step for step in self._steps[-MOST_TAKEN_BACK:] if step.stands)
        lost = [
            step for step in standing if kept <= step.start < draft.length or (edit.discards and not step.delivered)
        ]
        for step in lost:
            step.stands = False
        if edit.text.strip():
            start += len(edit.text) - len(edit.text.lstrip())
        rejected = tuple(filter(None, dict.fromkeys((*self.rejected, name))))
        self._steps.append(_Step(selection, start, bool(edit.text), delivered or edit.discards, lost, rejected))
        self.rejected = ()
        if not edit.discards and (draft.tail + edit.text).endswith(MESSAGE_BREAK):  # the message was ended on purpose
            self.deliver()
        return Change(edit.text, taken_back=tuple(step.selection for step in lost))

    def undo(self) -> Change:
        """Take the last step back. Text from an earlier sitting has no steps."""
        if not self._steps:
            self.rejected = ()
            return Change()
        last = self._steps.pop()
        for step in last.took_back:
            step.stands = True
        self.rejected = last.rejected
        taken_back = (last.selection,) if last.stands else ()
        return Change(taken_back=taken_back, restored=tuple(step.selection for step in last.took_back))

    def deliver(self) -> None:
        """The message has been spoken or copied, so clearing it will say nothing against its keys."""
        for step in self._steps[-MOST_TAKEN_BACK:]:
            step.delivered |= step.stands


def _retyped(erased: str, text: str, language: str) -> int:
    """How many erased characters were no mistake: a space before punctuation, or letters that come back respelled."""
    if (text and not erased.strip()) or _bare(text, language).startswith(_bare(erased, language) or "\0"):
        return len(erased)
    same = [old == new for old, new in zip(lower_case(erased, language), lower_case(text, language), strict=False)]
    return [*same, False].index(False)


def edit_for(key: Key, draft: Draft, suggestion: str = "") -> Edit:
    """The effect of a key on the text.

    Parameters
    ----------
    key : Key
        One that neither types nor erases leaves the text as it is.
    draft : Draft
        The text so far.
    suggestion : str
        The word on the key, if it is a suggestion key.
    """
    if key.action == "suggestion":
        return _complete(draft, suggestion) if suggestion else Edit(0, "")
    if key.action == "delete-word":
        return _delete_word(draft.tail)
    if key.action == "delete-letter":
        return Edit(1 if message_break(draft.tail) else 0, "")  # it does not go into the message before
    if key.action == "new-message":
        return Edit(0, message_break(draft.tail), discards=True)
    if not key.text:
        return Edit(0, "")
    text = typed_on(key, draft)
    if draft.soft_space and text in CLOSING_PUNCTUATION:
        edit = Edit(1, text)
    elif len(key.text) > 1 and draft.tail[-1:].strip() and not _is_one_letter(key.text):
        edit = Edit(0, " " + text)
    else:
        edit = Edit(0, text)
    return _tidied(edit, draft) if draft.tidy else edit


def name_of(key: Key, suggestion: str) -> str:
    """What a key offers. The space tells the suggested word "a" from the letter."""
    return f"{suggestion} " if suggestion else key.text


def typed_by(key: Key, shift: bool, language: str = "en") -> str:
    """The key's text, with or without shift."""
    return (key.shifted or capitalised(key.text, language)) if shift else key.text


def typed_on(key: Key, draft: Draft) -> str:
    """The key's text at the end of this draft. The start of a sentence gives capitals, but no shifted symbols."""
    if draft.shift and key.shifted:
        return capitalised(key.shifted, draft.language) if draft.tidy and not draft.capital else key.shifted
    return capitalised(key.text, draft.language) if draft.capital else key.text


def as_typed(word: str, draft: Draft) -> str:
    """A suggestion with the capitals that it would get at the end of this draft."""
    begun, language = _begun(word, draft), draft.language
    if draft.capitalises_i and re.match(r"i(?!\w)", word):
        return capitalised(word, language)
    if not begun:
        return capitalised(word, language) if replace(draft, tail=draft.tail + _gap(draft)).capital else word
    if lower_case(word, language).startswith(lower_case(begun, language)):  # the person's own capitals stay
        return "".join(typed if typed.isupper() else own for typed, own in zip_longest(begun, word, fillvalue=""))
    return capitalised(word, language) if begun[0].isupper() else word


def message_break(text: str) -> str:
    """What must be added to the text so that a new message begins."""
    if not text or text.endswith(MESSAGE_BREAK):
        return ""
    return "\n" if text.endswith("\n") else MESSAGE_BREAK


def word_start(text: str) -> int:
    """Where the word begins that the text ends in. Combining marks, such as Hindi's vowel signs, belong to it."""
    start = len(text)
    while start and (unicodedata.category(text[start - 1])[0] in "LM" or text[start - 1] in APOSTROPHES + JOINERS):
        start -= 1
    return len(text) - len(text[start:].lstrip(APOSTROPHES))  # one in front of a word opens a quotation


def _tidied(edit: Edit, draft: Draft) -> Edit:
    erase, text = edit.erase, edit.text
    before = draft.tail[: len(draft.tail) - erase]
    if text == " " and draft.soft_space:  # it only confirms the space that is there
        return Edit(1, " ")
    in_number = before[-1:].isdigit() and text in ".,"  # 2.5 stays whole, and gets its space if a letter follows
    is_phrase = len(text) > 1 and not _is_one_letter(text)
    spaced = (is_phrase and not text[-1].isspace()) or (text in SPACED_PUNCTUATION and not in_number)
    if text[0].isalpha() and AFTER_NUMBER.search(before):
        text = " " + text
    if draft.capitalises_i and LONE_I.search(before) and text[0] in " '\n.,?!;:":
        erase, text = erase + 1, "I" + text
    return Edit(erase, text + " ", soft_space=True) if spaced else Edit(erase, text)


def _complete(draft: Draft, word: str) -> Edit:
    """The letters that were typed stay, unless the word has a capital or an apostrophe that they lack."""
    begun, whole = _begun(word, draft), as_typed(word, draft) + " "
    if not begun:
        return Edit(0, _gap(draft) + whole, soft_space=True)
    kept = len(begun) if whole.startswith(begun) else 0
    return Edit(len(begun) - kept, whole[kept:], soft_space=True)


def _begun(word: str, draft: Draft) -> str:
    """As much of the word as the text ends in."""
    begun = draft.tail[word_start(draft.tail) :]
    return begun if _bare(word, draft.language).startswith(_bare(begun, draft.language)) else ""


def _gap(draft: Draft) -> str:
    """What must come before a new word."""
    in_word = word_start(draft.tail) < len(draft.tail)
    return " " if in_word or (draft.tidy and draft.tail[-1:] in SPACED_PUNCTUATION) else ""


def _bare(text: str, language: str) -> str:
    return re.sub(f"[{APOSTROPHES}]", "", lower_case(text, language))


def _delete_word(tail: str) -> Edit:
    """It goes back over the end of a line, but not into the message before."""
    if tail.endswith("\n"):
        return Edit(0 if tail.endswith(MESSAGE_BREAK) else 1, "")
    word = LAST_WORD.search(tail)
    return Edit(len(word.group()) if word else 0, "")


def _is_one_letter(text: str) -> bool:
    """A letter with its marks, or a mark alone, is no phrase."""
    return all(unicodedata.category(each)[0] == "M" or each in JOINERS for each in text[1:])
