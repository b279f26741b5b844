"""From the language model to a prior over the keys on the screen."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from speller.language.model import LanguageModel
from speller.language.tokens import normalise, place

_FLOOR = 0.03  # shared evenly among all keys, so that anything can be typed
_CONTROL = 0.005  # shift, speak and the like, each
_UPTAKE = 0.95  # the chance that a user takes the word when it is on a key
_BACKSPACE = (0.01, 0.8)  # people change their minds after a sure selection, and an unsure one may be right


def key_prior(
    model: LanguageModel,
    text: str,
    keys: Sequence[str | None],
    *,
    suggestions: Mapping[int, tuple[str, float]],
    backspace: int | None,
    doubt: float,
    passed: Sequence[tuple[str, float]] | None = None,
) -> np.ndarray:
    """(len(keys),) probabilities that each key is the next one wanted. They sum to 1, and none is zero.

    ``keys[i]`` is what key i types, or None for a control or suggestion key. ``suggestions`` maps keys to what
    ``model.suggest`` gave. Key ``backspace`` gets ``doubt``, the chance that the last selection was wrong, kept within
    0.01 to 0.8; the paper's keyboard always passes 0.1. ``passed`` is what ``model.passed_over`` gave, if not every
    suggestion key was used.
    """
    if not 0 <= doubt <= 1 + 1e-9:
        raise ValueError(f"doubt must be a probability from 0 to 1, got {doubt}")
    passed = model.passed_over(text, len(suggestions)) if passed is None else passed
    prior = _wanted(model, text, keys, suggestions, dict(passed)) if model.order else np.ones(len(keys))
    others = np.arange(len(keys)) != backspace
    prior = others * ((1 - _FLOOR) * prior / prior[others].sum() + _FLOOR / others.sum())
    if backspace is not None:
        share = np.clip(doubt, *_BACKSPACE)
        prior *= 1 - share
        prior[backspace] = share
    return prior


def _wanted(
    model: LanguageModel,
    text: str,
    keys: Sequence[str | None],
    suggestions: Mapping[int, tuple[str, float]],
    passed: dict[str, float],
) -> np.ndarray:
    begun = place(normalise(text[-100:], model.language))[1]
    typed = [normalise(key.strip(" ") or " ", model.language) if key else "" for key in keys]
    copies = Counter(key for key in typed if len(key) == 1)
    letters = dict(zip(copies, model.next_characters(text, list(copies)), strict=True))
    for word, share in passed.items():
        _take(letters, _next_letter(word, begun), share)
    prior = np.full(len(keys), _CONTROL)
    for key, (word, share) in suggestions.items():
        word = normalise(word, model.language)
        share = _UPTAKE * max(share - passed.get(word, 0.0), 0.0)
        prior[key] = _take(letters, _next_letter(word, begun), share)
    # The words that were passed over leave their share to everything else.
    left = sum(letters.values()) + sum(prior[key] for key in suggestions) or 1.0
    for key, output in enumerate(typed):
        if key in suggestions:
            prior[key] /= left
        elif len(output) == 1:
            prior[key] = letters[output] / copies[output] / left
        elif output and not begun:
            prior[key] = 1 / len(keys)  # a phrase is there because it is often needed
    return prior


def _next_letter(word: str, begun: str) -> str:
    """None would spell a word whose apostrophe has been left out."""
    return word[len(begun) :][:1] if word.startswith(begun) else ""


def _take(letters: dict[str, float], letter: str, share: float) -> float:
    """Move a word's probability away from the letter that would have spelled it."""
    if letter in letters:
        share = min(share, _UPTAKE * letters[letter])
        letters[letter] -= share
    return share
