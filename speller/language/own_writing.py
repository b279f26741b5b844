"""What a person's own sentences add to the suggestions: the capitals of their names, and whole phrases."""

import re
from collections import Counter

from speller.language.tokens import WORD, normalise, place

OFTEN = 2  # times that a sentence must have been written before it is offered
NEW_SENTENCES = 2.0  # added to the count of those that begin alike, for the ones not yet written
_SENTENCE = re.compile(r"[^.?!\n]+[.?!]*")

_Suggestions = list[tuple[str, float]]


class OwnWriting:
    """Counts whole sentences, and how each word is written inside one."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._sentences: Counter[str] = Counter()  # in lower case, and with no closing mark
        self._latest: dict[str, str] = {}  # each of those as it was last written
        self._spellings: dict[str, Counter[str]] = {}

    def learn(self, text: str) -> None:
        """Take whole sentences. One that holds a digit or an @ may be a code or an address, and is left out."""
        for line in text.split("\n"):
            for found in () if re.search(r"[\d@]", line) else _SENTENCE.findall(line):
                sentence = " ".join(found.split())
                for word in WORD.findall(sentence)[1:]:  # the first has a capital anyway
                    self._spellings.setdefault(normalise(word, self._language), Counter())[word] += 1
                plain = normalise(sentence, self._language).rstrip(".?! ")
                self._sentences[plain] += 1
                self._latest[plain] = sentence

    def suggest(self, text: str, words: _Suggestions, count: int, least: float, longest: int) -> _Suggestions:
        """``words`` as the person writes them, with the rest of a sentence before them if that is likely.

        There are ``count`` keys at most, each with room for ``longest`` characters.
        """
        words = [(self._spelled(word), share) for word, share in words]
        phrase, share = self._rest_of_sentence(text, longest)
        # A phrase saves about a selection for each word, so it is worth reading at a lower probability.
        if " " not in phrase or not phrase[0].isalpha() or share * len(phrase.split()) < least:
            return words
        if len(words) < count or (words and share * len(phrase.split()) > words[-1][1]):
            return [(phrase, share), *words[: count - 1]]
        return words

    def _spelled(self, word: str) -> str:
        return self._spellings[word].most_common(1)[0][0] if word in self._spellings else word

    def _rest_of_sentence(self, text: str, longest: int) -> tuple[str, float]:
        """The commonest that begins as the text's last sentence does, from the word being typed, and its chance."""
        so_far = re.sub(" +", " ", re.split(r"[.?!\n]", normalise(text, self._language))[-1].lstrip())
        alike = {each: times for each, times in self._sentences.items() if each.startswith(so_far)}
        start = len(so_far) - len(place(so_far)[1])
        often = [each for each, times in alike.items() if times >= OFTEN and len(each) - start <= longest]
        if not often:
            return "", 0.0
        best = max(often, key=alike.__getitem__)
        return self._latest[best][start:], alike[best] / (sum(alike.values()) + NEW_SENTENCES)
