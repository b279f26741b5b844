"""How well the language model predicts: python -m benchmarks.language SENTENCES.txt [--neural MODEL ...]

A typist who never errs takes a suggestion as soon as it is the right word. No EEG is involved.
"""

import argparse
import os
import random
import string
import tempfile
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np

from eeg_io.simulated.gaze import OVERLOOKING
from speller.language import LanguageModel, key_prior
from vepkey_utils.text_files import read_text

LETTERS = string.ascii_lowercase + " "
TUNING_STEP = 5  # the neural model's constants were chosen on lines 1, 6, 11 and so on of aac.txt
SLOTS = 4  # suggestion keys, as on the default layout
LEASTS = (0, 0.01, 0.02, 0.04, 0.08, 0.16)


class Times(NamedTuple):
    """A typist's seconds to find a key and to read a suggestion, and the nats a second that their EEG gives.

    A selection needs 3 nats against nobody looking. A rival key loses twice as fast, so the prior costs half its nats.
    """

    finding: float
    reading: float
    rate: float


TYPISTS = (Times(1.0, 0.25, 3.0), Times(1.0, 0.25, 0.5), Times(2.0, 0.5, 3.0), Times(2.0, 0.5, 0.5))


def read_sentences(path: Path) -> list[str]:
    """The lines that hold only letters and spaces, in lower case."""
    lines = [" ".join(line.split()) for line in read_text(path).lower().splitlines()]
    sentences = [line for line in lines if line and set(line) <= set(LETTERS)]
    if not sentences:
        raise ValueError(f"{path} has no line of letters and spaces alone; give one sentence a line, with no marks")
    return sentences


def held_out(sentences: Sequence[str]) -> list[str]:
    """Those on which nothing was tuned."""
    return [sentence for number, sentence in enumerate(sentences) if number % TUNING_STEP]


def bits_per_character(model: LanguageModel, sentences: Sequence[str]) -> float:
    chances = [
        model.next_characters(sentence[:at], LETTERS)[LETTERS.index(letter)]
        for sentence in sentences
        for at, letter in enumerate(sentence)
    ]
    return float(-np.log2(chances).mean())


def selections(model: LanguageModel, sentence: str, slots: int) -> list[float]:
    """The prior of each key that the typist selects, among the letters, backspace and ``slots`` suggestions."""
    keys = [*LETTERS, *[None] * (1 + slots)]
    text, priors = "", []
    while len(text) < len(sentence):
        start = text.rfind(" ") + 1
        word = sentence[start:].split(" ")[0]
        offers = dict(enumerate(model.suggest(text, slots), len(LETTERS) + 1))
        prior = key_prior(model, text, keys, suggestions=offers, backspace=len(LETTERS), doubt=0.02)
        key = next((key for key in offers if offers[key][0] == word), LETTERS.index(sentence[len(text)]))
        text = text[:start] + word + " " if key in offers else text + LETTERS[key]
        priors.append(prior[key])
    return priors


def typing(model: LanguageModel, sentences: Sequence[str], slots: int) -> tuple[float, float]:
    """Selections per character, and the bits per character that the EEG has to supply."""
    priors = np.concatenate([selections(model, sentence, slots) for sentence in sentences])
    characters = sum(map(len, sentences))
    return len(priors) / characters, float(-np.log2(priors).sum() / characters)


def seconds_to_type(model: LanguageModel, sentence: str, times: Times, least: float, draw: random.Random) -> float:
    """For a typist who reads the suggestions in order, and now and then overlooks the right one."""
    keys, text, seconds = [*LETTERS, *[None] * (1 + SLOTS)], "", 0.0
    while len(text) < len(sentence):
        start = text.rfind(" ") + 1
        word = sentence[start:].split(" ")[0]
        offers = dict(enumerate(model.suggest(text, SLOTS, least), len(LETTERS) + 1))
        passed = model.passed_over(text, SLOTS, least)
        prior = key_prior(model, text, keys, suggestions=offers, backspace=len(LETTERS), doubt=0.02, passed=passed)
        words = [each for each, _ in offers.values()]
        if word in words and draw.random() >= OVERLOOKING:
            read, text = words.index(word), text[:start] + word + " "
            key = len(LETTERS) + 1 + read
        else:
            read, key = len(words), LETTERS.index(sentence[len(text)])
            text += LETTERS[key]
        seconds += times.finding + read * times.reading + (3 - np.log(prior[key]) / 2) / times.rate
    return seconds


def measure_seconds(sentences: Sequence[str]) -> None:
    model, characters = LanguageModel.load(), sum(map(len, sentences))
    print("\nSimulated characters a minute, by the least chance that a suggestion must have to be shown")
    print("finding  reading  nats a second", *(f"{least:6}" for least in LEASTS), "  none")
    for times in TYPISTS:
        totals = (
            sum(seconds_to_type(model, sentence, times, least, random.Random(sentence)) for sentence in sentences)
            for least in (*LEASTS, np.inf)
        )
        rates = (f"{60 * characters / total:6.1f}" for total in totals)
        print(f"{times.finding:7} {times.reading:8} {times.rate:14}", *rates, flush=True)


def timed_load() -> tuple[LanguageModel, float]:
    start = perf_counter()
    return LanguageModel.load(), perf_counter() - start


def measure_counts(sentences: Sequence[str]) -> None:
    (_, first), (model, later) = timed_load(), timed_load()
    print(f"load: {first:.2f} s the first time, {later:.2f} s after ({first / later:.0f} times faster)")
    start = perf_counter()
    made = sum(len(selections(model, sentence, SLOTS)) for sentence in sentences)
    print(f"suggestions and prior: {1000 * (perf_counter() - start) / made:.2f} ms a selection")

    print("\norder  bits per character: plain n-gram, with word context")
    for order in range(9):
        models = (LanguageModel.load(order=order, word_context=context) for context in (False, True))
        print(order, *(f"{bits_per_character(each, sentences):8.2f}" for each in models))

    draw = random.Random(0)
    strings = ["".join(draw.choices(string.ascii_lowercase, k=12)) for _ in range(30)]
    print("\nsuggestion keys  selections saved  bits per character  bits per random letter")
    for slots in (0, 1, 3, 4, 6):
        rate, bits = typing(model, sentences, slots)
        print(f"{slots:15} {1 - rate:17.0%} {bits:19.2f} {typing(model, strings, slots)[1]:23.2f}")
    print(f"with no model, each character takes {np.log2(len(LETTERS) + 1):.2f} bits")


def measure_neural(sentences: Sequence[str], names: Sequence[str]) -> None:
    characters = sum(map(len, sentences))
    resamples = np.random.default_rng(0).integers(len(sentences), size=(2000, len(sentences)))
    print("model        selections  saved  fewer (95% interval)  bits per character  load, s  ms a word")
    without = None
    for name in ["", *names]:
        start = perf_counter()
        model = LanguageModel.load(neural=name)
        loaded = perf_counter()
        priors = [selections(model, sentence, SLOTS) for sentence in sentences]
        per_word = 1000 * (perf_counter() - loaded) / len(" ".join(sentences).split())
        made = np.array([len(each) for each in priors])
        without = made if without is None else without
        fewer = 1 - made.sum() / without.sum()
        low, high = np.percentile(1 - made[resamples].sum(1) / without[resamples].sum(1), [2.5, 97.5])
        bits = -np.log2(np.concatenate(priors)).sum() / characters
        print(
            f"{name or 'counts alone':12} {made.sum():10} {1 - made.sum() / characters:6.1%} {fewer:6.1%}",
            f"({low:5.1%}, {high:5.1%}) {bits:18.2f} {loaded - start:8.1f} {per_word:10.0f}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path, help="a text file with one sentence a line")
    parser.add_argument("--neural", nargs="+", metavar="MODEL", help="compare these with the counts alone")
    parser.add_argument("--all", action="store_true", help="include every fifth sentence, which served for tuning")
    options = parser.parse_args()
    try:
        sentences = read_sentences(options.sentences)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    for_tuning, sentences = sentences[::TUNING_STEP], sentences if options.all else held_out(sentences)
    print(f"{len(sentences)} sentences, {sum(map(len, sentences))} characters")
    with tempfile.TemporaryDirectory() as os.environ["VEPKEY_CACHE"]:
        if options.neural:
            measure_neural(sentences, options.neural)
        else:
            measure_counts(sentences)
            measure_seconds(for_tuning)


if __name__ == "__main__":
    main()
