"""Which word comes next, given the two before it."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from functools import lru_cache

import numpy as np

from speller.language.tokens import END, START, sentences

_LAST = "\U0010ffff"  # sorts after every letter
_DISCOUNT = 0.8  # taken from each learned count, and
_STRENGTH = 8.0  # added to their total, for the words not yet seen after that context (Pitman-Yor smoothing)
_OWN_SHARE = 0.2  # the most that the user's own word frequencies count for,
_OWN_HALF = 500  # and the words after which they count for half of that
_LEFT_OUT = 0.3  # the share of apostrophes that are not typed; a guess
# The packaged pairs hold no contraction, so each borrows the followers of its last part.
_CONTRACTED = {"n't": "not", "'m": "am", "'re": "are", "'ll": "will", "'ve": "have", "'d": "would", "'s": "is"}


class WordModel:
    """Packaged word and pair frequencies, overlaid with the pairs and triples of whatever it has learned."""

    def __init__(self, tables: dict[str, np.ndarray]) -> None:
        self._tables = tables
        self._sorted = tables["words"].tobytes().decode().split("\n")
        self._number = {word: i for i, word in enumerate(self._sorted)}  # learned words are numbered on from the end
        self._sorted_numbers = np.arange(len(self._sorted))
        self._followers: defaultdict[tuple[str, ...], Counter[int]] = defaultdict(Counter)
        self._own = np.zeros(len(self._sorted))
        self.next_word = lru_cache(maxsize=12)(self._weigh_words)

    def learn(self, text: str, *, own: bool) -> None:
        """Count the words, pairs and triples of these sentences. ``own`` says that the user wrote them."""
        lines = sentences(text)
        self._add_words({word for line in lines for word in line if word not in self._number})
        for line in lines:
            for older, previous, word in zip([START, START, *line], [START, *line], line, strict=False):
                self._followers[previous,][self._number[word]] += 1
                self._followers[older, previous][self._number[word]] += 1
                self._own[self._number[word]] += own
        self.next_word.cache_clear()

    def _add_words(self, new: set[str]) -> None:
        if not new:
            return
        words = sorted(new)
        places = [bisect_left(self._sorted, word) for word in words]
        self._number.update({word: len(self._sorted) + i for i, word in enumerate(words)})
        self._sorted_numbers = np.insert(self._sorted_numbers, places, [self._number[word] for word in words])
        self._sorted = sorted(self._sorted + words)
        self._own = np.append(self._own, np.zeros(len(words)))

    def is_own(self, word: str) -> bool:
        """Whether the user has written it."""
        return bool(self._own[self._number[word]])

    def next_characters(self, before: tuple[str, str], begun: str, factors: np.ndarray | None) -> dict[str, float]:
        """How the word goes on, with ``END`` for "it is complete". Empty if no word starts like this.

        ``factors``, if any, multiply the probabilities of the packaged words.
        """
        start, stop = self._span(begun)
        letters, edges, at = [], [], start
        while at < stop:
            letter = self._sorted[at][len(begun) : len(begun) + 1]
            letters.append(letter or END)
            edges.append(at - start)
            at = bisect_left(self._sorted, begun + letter + _LAST, at, stop) if letter else at + 1
        if not letters:
            return {}
        shares = np.add.reduceat(self._shares(before, start, stop, factors), edges)
        return dict(zip(letters, (shares / shares.sum()).tolist(), strict=True))

    def completions(
        self, before: tuple[str, str], begun: str, count: int, factors: np.ndarray | None
    ) -> dict[str, float]:
        """The ``count`` likeliest words that start like this, with their probabilities given that.

        People leave out apostrophes, so "we're" also starts like "wer".
        """
        start, stop = self._span(begun)
        shares = self._shares(before, start, stop, factors)
        best = np.argpartition(shares, -count)[-count:] if count < len(shares) else np.arange(len(shares))
        found, total = {self._sorted[start + i]: shares[i] for i in sorted(best)}, shares.sum()
        for at in range(1, len(begun)):
            start, stop = self._span(f"{begun[:at]}'{begun[at:]}")
            shares = _LEFT_OUT * self._shares(before, start, stop, factors)
            found |= zip(self._sorted[start:stop], shares, strict=True)
            total += shares.sum()
        return {word: float(share / total) for word, share in found.items()}

    def _shares(self, before: tuple[str, str], start: int, stop: int, factors: np.ndarray | None) -> np.ndarray:
        shares = self.next_word(before)[start:stop]
        if factors is None:
            return shares
        with_learned = np.append(factors, np.ones(len(self._sorted) - len(factors)))
        return shares * with_learned[self._sorted_numbers[start:stop]]

    def _span(self, begun: str) -> tuple[int, int]:
        return bisect_left(self._sorted, begun), bisect_left(self._sorted, begun + _LAST)

    def _weigh_words(self, before: tuple[str, str]) -> np.ndarray:
        """The probability of every word, in alphabetical order. Each step refines the one before."""
        shares = self._packaged(before[1])
        if written := self._own.sum():
            trust = _OWN_SHARE * written / (written + _OWN_HALF)
            shares = (1 - trust) * shares + trust / written * self._own
        for context in (before[1:], before):
            if seen := self._followers.get(context):
                total = seen.total() + _STRENGTH
                shares *= (_STRENGTH + _DISCOUNT * len(seen)) / total
                shares[list(seen)] += (np.fromiter(seen.values(), float) - _DISCOUNT) / total
        return shares[self._sorted_numbers]

    def _packaged(self, previous: str) -> np.ndarray:
        frequency, starts = self._tables["frequency"], self._tables["pair_starts"]
        shares = np.zeros(len(self._sorted))
        shares[: len(frequency)] = frequency
        previous = next((word for ending, word in _CONTRACTED.items() if previous.endswith(ending)), previous)
        if (row := self._number.get(previous, len(frequency))) < len(frequency):
            pairs = slice(starts[row], starts[row + 1])
            listed = self._tables["pair_shares"][pairs]
            shares *= 1 - listed.sum()
            shares[self._tables["pair_words"][pairs]] += listed
        return shares


# --- Words that are offered only to a user who has written them. All of them can be spelled out ---

_OFFENSIVE = (
    r".*(fuck|shit|cunt|porn|bitch|nigg[ae]r?s?$|whore|dildo|masturbat|blowjob|asshole|arsehole).*"
    r"|(slut|wank|twat|faggot|bollock|bastard|bugger|piss|jizz|orgasm|erotic|fetish|incest|bestial|goddam).*"
    r"|(ass|arse|anal|boob|cock|dick|dyke|fag|tit|cum|crap|damn|prick|retard|nude|milf|penis|vagina|rape)(e?s|e?d)?"
    r"|(chink|coon|gook|kike|paki|spic|wog|negro)(e?s)?|puss(y|ies)|tranny|titties|horny|sexy?|hardcore|bondage|orgy"
    r"|raping|rapists?"
)
_HARMLESS = {"assess", "cocked", "pricked", "spices"}
_NO_APOSTROPHE = (
    r"(do|does|did|is|are|was|were|has|have|had|could|would|should|must|need)nt|(could|should|might|i|we|you|they)ve"
    r"|(you|they|how|who|why)re|(you|they|it|how|who)ll|(you|they|it|how|who|why)d|im|oclock"
    r"|(he|she|here|there|that|what|where|who|why|somebody|someone|something)s"
)
_ENGLISH = re.compile(f"{_OFFENSIVE}|{_NO_APOSTROPHE}")
# Only the commonest, and none that is innocent in another language. The last is half a word: l', qu'.
_ELSEWHERE = re.compile(
    r"(fuck|porn|shit|bitch).*|merde|putain|connard|salope|scheisse|arschloch|ficken|mierda|joder|cazzo|merda|kurwa|.*'"
)


def is_unwanted(word: str, language: str) -> bool:
    """Whether a lower-case word is too offensive to suggest before the user has written it."""
    return word not in _HARMLESS and (_ENGLISH if language == "en" else _ELSEWHERE).fullmatch(word) is not None
