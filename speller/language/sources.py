"""Where the counts come from: symspellpy, wordfreq, our everyday English, and the user's own files."""

import contextlib
import importlib.util
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from speller.language.tokens import WORD
from vepkey_utils.extras import REQUIRED, install_advice
from vepkey_utils.folders import set_aside, write_atomically
from vepkey_utils.text_files import MOST_TEXT_BYTES, read_limited, read_text

_VOCABULARY = 80_000  # words taken from wordfreq; about as many as symspellpy has
# wordfreq lists these without the apostrophe that always follows them.
_ELIDED = {
    "fr": ("c", "d", "j", "l", "m", "n", "s", "t", "qu", "jusqu", "lorsqu"),
    "it": ("c", "d", "l", "all", "dall", "dell", "nell", "sull"),
}
_SUFFIXES = (".txt", ".md")


class Counts(NamedTuple):
    """How often each word, and each pair of words, was seen. The two need not share a scale."""

    words: dict[str, float]
    pairs: list[tuple[str, str, float]]


def packaged_files(language: str) -> list[Path]:
    """The files that :func:`packaged_counts` reads, found without the cost of importing their package."""
    if language == "en":
        folder = _package_folder("symspellpy", f"English needs symspellpy: {install_advice(REQUIRED)}")
        return [
            folder / "frequency_dictionary_en_82_765.txt",
            folder / "frequency_bigramdictionary_en_243_342.txt",
        ]
    folder = _package_folder("wordfreq", f"the language {language!r} needs wordfreq: {install_advice('languages')}")
    known = {path.name.split(".")[0].removeprefix("small_"): path for path in (folder / "data").glob("small_*")}
    if language not in known:
        raise ValueError(f"language must be one of {', '.join(sorted(known))}; got {language!r}")
    return [known[language]]


def _package_folder(name: str, remedy: str) -> Path:
    found = importlib.util.find_spec(name)
    if found is None or found.origin is None:
        raise ImportError(remedy)
    return Path(found.origin).parent


def packaged_counts(language: str) -> Counts:
    """The counts that come with a package: symspellpy's words and pairs for English, and else wordfreq's words."""
    if language != "en":
        import wordfreq

        commonest = list(wordfreq.get_frequency_dict(language).items())[:_VOCABULARY]
        elided = _ELIDED.get(language, ())
        shares = {word: share for word, share in commonest if WORD.fullmatch(word)}
        return Counts({f"{word}'" if word in elided else word: share for word, share in shares.items()}, [])
    words, pairs = (path.read_text("utf-8-sig").split() for path in packaged_files(language))
    return Counts(
        dict(zip(words[::2], map(float, words[1::2]), strict=True)),
        list(zip(pairs[::3], pairs[1::3], map(float, pairs[2::3]), strict=True)),
    )


def everyday(language: str) -> tuple[str, str]:
    """Sentences and single words of conversation, which the packaged counts lack. Both are model-written."""
    if language != "en":
        return "", ""
    folder = Path(__file__).parent
    return read_text(folder / "everyday.txt"), read_text(folder / "everyday_words.txt")


def own_texts(paths: Iterable[str | os.PathLike[str]], encoding: str | None) -> Iterator[str]:
    """The text of each file, and of each .txt and .md file anywhere under each folder."""
    files = [file for path in map(Path, paths) for file in (_text_files(path) if path.is_dir() else [path])]
    if (size := sum(file.stat().st_size for file in files if file.is_file())) > MOST_TEXT_BYTES:
        raise ValueError(
            f"the texts to learn from hold {size >> 20} MiB, and at most {MOST_TEXT_BYTES >> 20} MiB are allowed; "
            "give only what you wrote yourself"
        )
    for file in files:
        yield read_text(file, encoding=encoding)


def learned_text(path: Path) -> tuple[str, str]:
    """The sentences that vepkey has kept, and a warning if a power cut had zeroed some. The file is then mended."""
    try:
        return read_text(path), ""
    except ValueError:
        if b"\0" not in (data := read_limited(path, MOST_TEXT_BYTES)):
            raise
    text = re.sub(b"\0+", b"\n", data).decode("utf-8-sig", "ignore")  # the zeros may have cut a letter in two
    with contextlib.suppress(OSError):  # a full disk must not stop the typing
        set_aside(path, copy=True)
        write_atomically(path, text.encode())
    return text, f"A part of {path} was blank, as after a power cut. The rest is kept."


def _text_files(folder: Path) -> list[Path]:
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in _SUFFIXES and file.is_file() and not file.name.startswith(".")
    ]
    if not files:
        raise ValueError(f"{folder} holds no .txt or .md file to learn from; save your texts there as plain text")
    return files
