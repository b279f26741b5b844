"""Turn the packaged counts into the arrays that the model reads, and keep those in a cache."""

import contextlib
import hashlib
import io
import os
from pathlib import Path

import numpy as np

from speller.language import sources
from speller.language.ngram import count_ngrams
from speller.language.tokens import END, sentences
from vepkey_utils.folders import home_folder, write_atomically

_VERSION = 4  # raise it whenever the arrays would come out differently from the same sources

_EVERYDAY_SHARE = 0.3  # of a word's frequency comes from the everyday sentences,
_LISTED_SHARE = 0.05  # this much from the list of everyday words,
_FOLLOWER_SHARE = 0.2  # and this much from what follows everyday words in the packaged pairs
_TILT = 0.6  # how far the pairs lean from written towards everyday words
_UNLISTED = 3.0  # pairs too rare to be listed, for each one that is, in units of the rarest count
_CONTRACTION = 2e-5  # the source gives "don't" and its like only a token count
_NGRAM_WORDS = 200_000  # the n-gram counts as if it had read this many words
_NGRAM_PAIRS = 40_000


def load_tables(language: str) -> dict[str, np.ndarray]:
    """The arrays of :func:`build_tables`, from the cache if it holds them whole."""
    path = _cache_path(language)
    # A damaged archive fails in many ways, and every one of them has the same cure.
    with contextlib.suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        if stored["version"] == _VERSION:
            return dict(stored)
    tables = build_tables(language)
    archive = io.BytesIO()
    np.savez(archive, version=_VERSION, **tables)  # type: ignore[arg-type]
    with contextlib.suppress(OSError):
        write_atomically(path, archive.getvalue())
    return tables


def _cache_path(language: str) -> Path:
    sizes = [path.stat().st_size for path in sources.packaged_files(language)]
    digest = hashlib.sha256(repr((sizes, sources.everyday(language))).encode()).hexdigest()
    folder = Path(os.environ.get("VEPKEY_CACHE") or home_folder() / "cache")
    return folder / f"language-{language}-v{_VERSION}-{digest[:8]}.npz"


def build_tables(language: str) -> dict[str, np.ndarray]:
    """The vocabulary, its frequencies and pairs, and the character n-grams of a language, as named arrays."""
    counts = sources.packaged_counts(language)
    spoken, listed = ([word for line in sentences(text) for word in line] for text in sources.everyday(language))
    written = _with_contractions(counts.words) if language == "en" else counts.words
    words = sorted({*written, *spoken, *listed})
    index = {word: i for i, word in enumerate(words)}
    frequency = _unit(np.array([written.get(word, 0.0) for word in words]))
    frequency = np.maximum(frequency, frequency[frequency > 0].min())
    rows = sorted((index[a], index[b], n) for a, b, n in counts.pairs if a in index and b in index)
    first, second = (np.array([row[i] for row in rows], np.int32) for i in (0, 1))
    share = _pair_shares(first, np.array([row[2] for row in rows]))
    if spoken:
        said, named = (_unit(np.bincount([index[w] for w in text], minlength=len(words))) for text in (spoken, listed))
        following = _unit(np.bincount(second, said[first] * share, len(words)))
        everyday = _EVERYDAY_SHARE * said + _LISTED_SHARE * named + _FOLLOWER_SHARE * following
        adapted = everyday + (1 - everyday.sum()) * frequency
        share = _tilt(first, second, share, (adapted / frequency) ** _TILT)
        frequency = adapted
    return {
        "words": np.frombuffer("\n".join(words).encode(), np.uint8),
        "frequency": frequency,
        "pair_starts": np.searchsorted(first, np.arange(len(words) + 1)),
        "pair_words": second,
        "pair_shares": share,
        **count_ngrams(_samples(words, frequency, first, second, share, spoken)),
    }


def _unit(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum()


def _with_contractions(words: dict[str, float]) -> dict[str, float]:
    """Give "don't" a believable count, and add "dont" for layouts with no apostrophe."""
    count = _CONTRACTION * sum(words.values())
    contractions = [word for word in words if "'" in word]
    return {word.replace("'", ""): count for word in contractions} | words | dict.fromkeys(contractions, count)


def _pair_shares(first: np.ndarray, count: np.ndarray) -> np.ndarray:
    """P(second | first). The source lists only common pairs, so each word leaves a share for the rest."""
    if not len(count):
        return count
    unlisted = count.min() * _UNLISTED * (np.bincount(first) + 20)
    return count / (np.bincount(first, count) + unlisted)[first]


def _tilt(first: np.ndarray, second: np.ndarray, share: np.ndarray, lean: np.ndarray) -> np.ndarray:
    """Favour the followers that conversation favours, keeping each word's total."""
    tilted = share * lean[second]
    return tilted * np.bincount(first, share)[first] / np.bincount(first, tilted)[first]


def _samples(
    words: list[str], frequency: np.ndarray, first: np.ndarray, second: np.ndarray, share: np.ndarray, spoken: list[str]
) -> list[tuple[str, str, float]]:
    """What the n-gram reads: every word alone, the commonest pairs, and the everyday sentences."""
    samples = [(END, word + END, count) for word, count in zip(words, frequency * _NGRAM_WORDS, strict=True)]
    together = frequency[first] * share * _NGRAM_WORDS
    for i in np.argsort(-together, kind="stable")[:_NGRAM_PAIRS]:
        samples.append((END + words[first[i]] + END, words[second[i]] + END, together[i]))
    return [*samples, (END, END.join(spoken), 10.0)]
