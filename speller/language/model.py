"""The language model: three forecasters, each trusted as far as it has foreseen the last few characters.

* words: the text is made of known words, and each depends on the two before it;
* n-gram: the word is unknown, but spelled like the language (a name);
* chance: every character is as likely as any other (a password).

A pretrained neural model, if there is one, changes how likely each of the known words is.
"""

import os
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from speller.language import sources
from speller.language.neural import NeuralModel, find_model
from speller.language.ngram import MAX_ORDER, NGram
from speller.language.tables import load_tables
from speller.language.tokens import END, WORD, is_word_character, normalise, place
from speller.language.words import WordModel, is_unwanted
from stimulations.layouts.casing import without_region

_CONTEXT = 60  # characters that a forecast looks back on
_MEMORY = 16  # characters over which trust is earned
_LONGEST = 120  # characters that anything looks back on
_NAME = 0.01  # the chance that a word is unknown,
_RANDOM = 0.002  # that random characters start here,
_STAYS_RANDOM = 0.5  # and that they go on after a space
_ANY_CHARACTER = 1 / 32
_OVERLOOKED = 0.1  # the chance that the user spells on although the word is on a key
_SHORTLIST = 30

_Forecast = dict[str, float]
_Trust = tuple[float, float, float]


class LanguageModel:
    """Predicts characters and words from the text so far, whatever its case. Get one from :meth:`load`.

    The probability of the next character is a mixture of three forecasts,

        P(c | text) = t_words P_words(c | text) + t_ngram P_ngram(c | text) + t_chance / 32,

    in which each weight t is the posterior of that forecast over the last 16 characters. The n-gram is that of
    the RSVP Keyboard in Erdogmus, "Designing brain computer interfaces using visual evoked potentials".

    Attributes
    ----------
    language : str
        Its code, such as "en".
    order : int
        Of the character n-gram.
    """

    def __init__(self, ngram: NGram | None, words: WordModel | None, language: str, order: int) -> None:
        self.language, self.order = language, order
        self._ngram, self._words = ngram, words
        self._neural: NeuralModel | None = None
        self._neural_refusal = ""
        self._forecasts = lru_cache(maxsize=256)(self._forecast)
        self._shortlists = lru_cache(maxsize=64)(self._shortlist)
        self._factors = lru_cache(maxsize=4)(self._neural_factors)

    @classmethod
    def load(
        cls,
        language: str = "en",
        order: int = MAX_ORDER,
        *,
        word_context: bool = True,
        texts: Iterable[str | os.PathLike[str]] = (),
        encoding: str | None = None,
        neural: str | os.PathLike[str] = "",
        wait_for_neural: bool = True,
    ) -> "LanguageModel":
        """Build the model from the packaged counts and the user's texts.

        Parameters
        ----------
        language : str
            A code such as "en" or "fr_FR".
        order : int
            Order n looks at n - 1 characters: 0 is uniform, and 1 is letter frequency.
        word_context : bool
            From order 2, adds whole words, suggestions and learning. Without it this is the paper's plain n-gram, and
            ``neural`` is not used.
        texts : iterable of paths
            The user's own files and folders.
        encoding : str or None
            Their code page, if it is an unusual one.
        neural : str or path
            A pretrained causal model to mix in: "default", a name on Hugging Face, or a folder. "" is none.
        wait_for_neural : bool
            If True, results are repeatable, and a neural model that fails raises an error. If False, the counts
            answer alone whenever that model is not ready, and a failure becomes :attr:`neural_problem`.
        """
        if not isinstance(order, int | np.integer) or not 0 <= order <= MAX_ORDER:
            raise ValueError(f"order must be a whole number from 0 to {MAX_ORDER}, got {order!r}")
        own = list(sources.own_texts([texts] if isinstance(texts, str | os.PathLike) else texts, encoding))
        language = without_region(language)
        if order == 0:
            return cls(None, None, language, order)
        tables = load_tables(language)
        if not word_context or order == 1:
            return cls(NGram(tables, order), None, language, order)
        model = cls(NGram(tables, order), _everyday_words(tables, language), language, order)
        model.learn("\n".join(own))
        if neural:
            model._start_neural(os.fspath(neural), tables, wait_for_neural)
        return model

    def _start_neural(self, name: str, tables: dict[str, np.ndarray], wait: bool) -> None:
        try:
            source = find_model(name, self.language)
            self._neural = NeuralModel(source, tables, _everyday_words(tables, self.language), self.language, wait)
        except (ImportError, OSError, ValueError) as error:
            if wait:
                raise
            self._neural_refusal = str(error)

    @property
    def neural_problem(self) -> str:
        """Why the neural model that was asked for is not in use, and what to do; empty if nothing is wrong."""
        return self._neural.problem if self._neural else self._neural_refusal

    def anticipate(self, text: str, words: Sequence[str]) -> None:
        """Let a neural model work ahead on whatever could end the last word: one of ``words``, a space or a mark."""
        if self._neural:
            text = self._recent(text)
            stem = text.removesuffix(place(text)[1])
            completed = [f"{stem}{word} " for word in words]
            ended = [text.rstrip(" ") + mark for mark in " .?,"]
            self._neural.anticipate([text, *completed, *ended])

    def learn(self, text: str) -> None:
        """Take in whole sentences that the user wrote. Nothing is stored on disk."""
        if self._words:
            self._words.learn(normalise(text, self.language), own=True)
            self._forecasts.cache_clear()
            self._shortlists.cache_clear()

    def next_characters(self, text: str, characters: Sequence[str]) -> np.ndarray:
        """(len(characters),) probabilities that each comes after ``text``, given that one does. None is zero."""
        text = self._recent(text)
        wanted = [normalise(character, self.language) for character in characters]
        by_words, by_ngram, by_chance = self._trust(text)
        forecasts = self._forecasts(text[-_CONTEXT:], self._neural_context(text, place(text)[1]))
        shares = np.full(len(wanted), by_chance * _ANY_CHARACTER)
        for trust, forecast in zip((by_words, by_ngram), forecasts, strict=True):
            spare = missing_endings(forecast, set(wanted)) if text[-1:] != " " or self.order == 1 else 0.0
            shares += trust * np.array([forecast.get(c, 0.0) + (spare if c == " " else 0.0) for c in wanted])
        return shares / shares.sum()

    def suggest(self, text: str, count: int, least: float = 0.0) -> list[tuple[str, float]]:
        """Up to ``count`` lower-case words, each with its probability, that complete the last word or follow it.

        The likeliest save most selections, since a long word gets another chance with each letter. A word that was on
        offer earlier in this word gives way. Reading takes time, so the list ends before the first word whose chance,
        for somebody who has read that far, is below ``least``. A word that lacks only its apostrophe comes first.
        """
        text = self._recent(text)
        trust = self._trust(text)[0]
        return [(word, trust * share) for word, share in self._offers(text, count, least)[0]]

    def passed_over(self, text: str, count: int, least: float = 0.0) -> list[tuple[str, float]]:
        """Words that still fit but were suggested earlier in this word, with the probability that this rules out."""
        text = self._recent(text)
        trust = self._trust(text)[0]
        return [(word, trust * share * (1 - _OVERLOOKED)) for word, share in self._offers(text, count, least)[1]]

    def _recent(self, text: str) -> str:
        return normalise(text[-_LONGEST:], self.language)

    def _offers(self, text: str, count: int, least: float) -> tuple[list[tuple[str, float]], list[tuple[str, float]]]:
        """What to offer now, and what was offered before: replay the word from its start."""
        before, begun = place(text[-_CONTEXT:])
        offered: list[str] = []
        passed: set[str] = set()
        shares: _Forecast = {}
        for typed in range(len(begun) + 1):
            passed.update(offered)
            shares = self._shortlists(
                before, begun[:typed], _SHORTLIST + count, self._neural_context(text, begun[:typed])
            )
            worth = {w: p * (_OVERLOOKED if w in passed else 1) for w, p in shares.items()}
            offered = sorted(worth, key=worth.__getitem__, reverse=True)[: max(count, 0)]
            left = 1 - sum(shares.values()) + sum(worth.values())
            for number, word in enumerate(offered):
                if worth[word] < least * left:
                    offered = offered[:number]
                    break
                left -= worth[word]
        respelled = [word for word in shares if word.replace("'", "") == begun]
        offered = list(dict.fromkeys([*respelled, *offered]))[: max(count, 0)]
        passed.difference_update(respelled)
        return [(w, shares[w]) for w in offered], [(w, p) for w, p in shares.items() if w in passed]

    def _neural_context(self, text: str, begun: str) -> str | None:
        """What the neural model read before the last word; None where the counts answer alone."""
        return self._neural.answered(text, len(begun)) if self._neural else None

    def _neural_factors(self, context: str | None, before: tuple[str, str]) -> np.ndarray | None:
        return self._neural.factors(context, before) if self._neural and context is not None else None

    def _shortlist(self, before: tuple[str, str], begun: str, count: int, context: str | None) -> _Forecast:
        if not self._words:
            return {}
        likeliest = self._words.completions(before, begun, count, self._factors(context, before)).items()
        return {
            word: share
            for word, share in likeliest
            if word != begun and (self._words.is_own(word) or not is_unwanted(word, self.language))
        }

    def _forecast(self, text: str, context: str | None) -> tuple[_Forecast, _Forecast]:
        """The next character according to the words, and according to the n-gram."""
        if not self._ngram:
            return {}, {}
        before, begun = place(text)
        words = WORD.findall(text) if begun else [*WORD.findall(text), ""]
        spelled = self._ngram.next_characters(END + END.join(words))
        if self.order == 1:
            return {}, with_marks(spelled, "", inside_word=True)
        by_ngram = with_marks(spelled, text[-1:], inside_word=bool(begun))
        if not self._words:
            return {}, by_ngram
        if self.language != "en" and "'" in begun:
            begun, context = begun.rpartition("'")[2], None  # l'homme is two words
        by_words = self._words.next_characters(before, begun, self._factors(context, before)) or _possessive(begun)
        return with_marks(by_words, text[-1:], inside_word=bool(begun)), by_ngram

    def _trust(self, text: str) -> _Trust:
        """How far to believe the words, the n-gram and chance: Bayes' rule, one character at a time."""
        trust = self._fresh_trust(0.0)
        for at in range(max(0, len(text) - _MEMORY), len(text) if self.order > 1 else 0):
            by_words, by_ngram = (f.get(text[at], 0.0) for f in self._forecasts(text[:at][-_CONTEXT:], None))
            words = trust[0] * by_words
            ngram = trust[1] * by_ngram
            chance = trust[2] * _ANY_CHARACTER
            total = words + ngram + chance
            words, ngram, chance = words / total, ngram / total, chance / total
            if is_word_character(text[at]):
                trust = words * (1 - _RANDOM), ngram * (1 - _RANDOM), chance + (1 - chance) * _RANDOM
            else:
                trust = self._fresh_trust(chance * _STAYS_RANDOM)
        return trust

    def _fresh_trust(self, chance: float) -> _Trust:
        chance += _RANDOM
        unknown = _NAME if self._words else 1.0
        return (1 - chance) * (1 - unknown), (1 - chance) * unknown, chance


def _everyday_words(tables: dict[str, np.ndarray], language: str) -> WordModel:
    words = WordModel(tables)
    words.learn(sources.everyday(language)[0], own=False)
    return words


def _possessive(begun: str) -> _Forecast:
    """No list of words holds "Anna's"."""
    if begun.endswith("'"):
        return {END: 0.9, "s": 0.1} if begun.endswith("s'") else {"s": 1.0}
    return {END: 1.0} if begun.endswith("'s") else {}


# --- Spaces, punctuation and digits, of which word counts say nothing. The shares are round guesses ---

_DIGITS = "0123456789"
_AFTER_WORD = {" ": 0.83, ".": 0.07, ",": 0.04, "?": 0.025, "!": 0.015, "\n": 0.01} | dict.fromkeys("-:;'\")", 0.01 / 6)
# A suggestion brings its own space, so a sentence's last mark often comes after one.
_AFTER_SPACE = {".": 0.02, ",": 0.008, "?": 0.008, "!": 0.004, "\n": 0.003} | dict.fromkeys(_DIGITS, 0.001)
_AFTER_MARK = {" ": 0.8, "\n": 0.08, ".": 0.02} | dict.fromkeys(_DIGITS, 0.002)
_AFTER_DIGIT = {" ": 0.3, ".": 0.05, ",": 0.02, ":": 0.02, "\n": 0.01} | dict.fromkeys(_DIGITS, 0.055)
_AT_START = dict.fromkeys(_DIGITS, 0.001)


def with_marks(letters: dict[str, float], last: str, *, inside_word: bool) -> dict[str, float]:
    """Widen a forecast of letters and ``END`` to every character. ``last`` is the one just typed."""
    letters = dict(letters)
    ending = letters.pop(END, 0.0)
    if inside_word:
        return {mark: ending * share for mark, share in _AFTER_WORD.items()} | letters
    marks = _between_words(last)
    scale = (1 - sum(marks.values())) / (1 - ending)
    return {letter: share * scale for letter, share in letters.items()} | marks


def _between_words(last: str) -> dict[str, float]:
    if last.isdigit():
        return _AFTER_DIGIT
    if last == " ":
        return _AFTER_SPACE
    return _AFTER_MARK if last and last in ".,?!:;)" else _AT_START


def missing_endings(forecast: dict[str, float], offered: set[str]) -> float:
    """The share of the marks that a layout lacks. Its user ends the word with a space instead."""
    return sum(forecast.get(mark, 0.0) for mark in ".,?!\n" if mark not in offered)
