"""The speller's side of the pretrained model: which one, what it is asked, and how its answers weigh the words.

One forward pass gives the probability of every token that could start the next word. Each word of the vocabulary gets
that of its first token, and words with the same first token share it by their frequency. The mixture is

    P(word) = 0.9 P_neural(word) ^ 0.75 P_counts(word) ^ 0.25 / Z + 0.1 P_counts(word),

where Z makes the geometric mean sum to 1. The second term keeps any word from being ruled out.
"""

import contextlib
import importlib.util
import os
import pickle
import re
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterable
from concurrent.futures import Future
from pathlib import Path
from queue import SimpleQueue

import numpy as np

from speller.language.tokens import normalise, place
from speller.language.words import WordModel
from vepkey_utils.extras import install_advice

# All of these know English alone.
MODELS = {"default": "openai-community/gpt2", "gpt2": "openai-community/gpt2", "distilgpt2": "distilbert/distilgpt2"}

_WEIGHT = 0.75  # of the neural model in the geometric mean with the counts
_LEAST_FACTOR = 0.1  # no word falls below this share of what the counts give it
_CONTEXT_WORDS, _CONTEXT_CHARACTERS = 12, 90  # the keyboard sends 120 characters, the begun word among them
_ANSWERS_KEPT = 32
_NICENESS = 10
# GPT-2 has mostly read articles. After these model-written sentences it expects conversation.
_ENGLISH_PROMPT = (
    "Hi, how are you? I am fine, thank you. Can you help me? I need a drink. Please come here. What time is it? "
    "My back hurts. That was fun. I want to go outside. Could you turn on the light? Thanks for coming. "
    "Where is my phone? I would like some soup. It is too cold in here. Do you want to watch a movie? I love you. "
    "Let us go home. How was your day? I am tired."
)
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from speller.language.causal import serve; serve()"
_STOPPED = "The neural model's process has stopped, perhaps for lack of memory. distilgpt2 needs less."

_Request = tuple[str, Future[np.ndarray]]


def find_model(name: str, language: str) -> str | Path:
    """The folder, or the name on Hugging Face. Refuses at once whatever can be seen to fail without loading it."""
    name = name.strip().strip('"')  # Windows copies a path with its quotes
    source = MODELS.get(name.lower(), name)
    if source in MODELS.values() and language != "en":
        raise ValueError(f"The neural model {name!r} knows only English. Name one that knows {language!r}, or none.")
    if not all(importlib.util.find_spec(package) for package in ("torch", "transformers")):
        raise ImportError(f"The neural model needs torch and transformers. Run: {install_advice('neural')}")
    folder = Path(os.path.expanduser(name))
    is_name = re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)?", name, re.ASCII) and not folder.exists()
    if is_name or source in MODELS.values():
        return source
    if not (folder / "config.json").is_file():
        raise ValueError(f'{folder} is not a folder with a model\'s config.json in it. Name one, or choose "default".')
    return folder.resolve()


def context_of(text: str, language: str) -> str:
    """What the model reads: the words before the begun one, with the capitals that it is used to."""
    text = normalise(text)
    text = text.removesuffix(place(text)[1])
    text = re.sub(r"(?<=[^\s.?!])\s*\n", ". ", text)
    words = text.split()[-_CONTEXT_WORDS:]
    while len(" ".join(words)) > _CONTEXT_CHARACTERS:
        del words[0]
    context = re.sub(r"(^|[.?!] )\w", lambda start: start[0].upper(), " ".join(words))
    if language != "en":
        return context
    context = re.sub(r"\bi\b", "I", context)
    return f"{_ENGLISH_PROMPT} {context}".rstrip()


class NeuralModel:
    """Asks the model's process for the next word, and keeps its recent answers.

    Parameters
    ----------
    source : str or Path
        From :func:`find_model`.
    tables : dict of arrays
        The packaged counts, whose words the answers are about.
    plain : WordModel
        One that has learned nothing from the user.
    language : str
        Such as "en".
    wait : bool
        Whether to wait for the loading and for each answer, and to raise ``OSError`` if the model fails.
    """

    def __init__(
        self, source: str | Path, tables: dict[str, np.ndarray], plain: WordModel, language: str, wait: bool
    ) -> None:
        self._plain, self._language, self._wait = plain, language, wait
        self._answers: dict[str, Future[np.ndarray]] = {}  # by context, the oldest first
        self._late = ("", -1)  # a context, and the letters that had been typed when its answer was last missing
        self._requests: SimpleQueue[_Request | None] = SimpleQueue()
        self._problems: list[str] = []
        process = _start_process(low_priority=not wait)
        opening = (source, tables["words"].tobytes().decode(), tables["frequency"])
        # A daemon, so that quitting never waits for a download.
        threading.Thread(target=_relay, args=(process, opening, self._requests, self._problems), daemon=True).start()
        weakref.finalize(self, _stop, process, self._requests)
        first: Future[np.ndarray] = Future()  # sets the loading going, and is never cancelled
        self._requests.put((context_of("", language), first))
        if wait:
            first.result()

    @property
    def problem(self) -> str:
        """Why there will be no more answers; empty while all is well."""
        return self._problems[0] if self._problems else ""

    def answered(self, text: str, typed: int) -> str | None:
        """The context of ``text``, if its answer is to be used once the last word has ``typed`` letters.

        An answer that was late stays unused until the next letter, so no suggestion changes under the user's gaze.
        """
        context = context_of(text, self._language)
        answer = self._ask(context)
        if self._wait:
            answer.result()
        if self._late[0] != context:
            self._late = (context, -1)
        if not answer.done() or answer.exception():
            self._late = (context, max(typed, self._late[1]))
        return context if typed > self._late[1] else None

    def anticipate(self, texts: Iterable[str]) -> None:
        """Work on these texts in their order, in place of any others that are still waiting."""
        if self._wait:
            return
        contexts = [context_of(text, self._language) for text in texts]
        for context, answer in list(self._answers.items()):
            if context not in contexts and answer.cancel():
                del self._answers[context]
        for context in contexts:
            self._ask(context)

    def factors(self, context: str, before: tuple[str, str]) -> np.ndarray:
        """(packaged words,) by how much each word's probability changes, for a context that was answered.

        With n the neural model's probability and c that of the counts, the factor is (n / c) ** weight, scaled to a
        mean of 1 under c. That gives their weighted geometric mean. Since c is taken before any learning, what the
        user's own texts add to a word still counts in full.
        """
        counts = self._plain.next_word(before)
        ratio = (self._answers[context].result() / counts) ** _WEIGHT
        return _LEAST_FACTOR + (1 - _LEAST_FACTOR) * ratio / (ratio * counts).sum()

    def _ask(self, context: str) -> Future[np.ndarray]:
        answer = self._answers.pop(context, None)
        if answer is None:
            answer = Future()
            self._requests.put((context, answer))
        self._answers[context] = answer
        if len(self._answers) > _ANSWERS_KEPT:
            self._answers.pop(next(iter(self._answers))).cancel()
        return answer


def _start_process(low_priority: bool) -> "subprocess.Popen[bytes]":
    """At a low priority it leaves a busy processor to the drawing and the decoding."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | (subprocess.BELOW_NORMAL_PRIORITY_CLASS if low_priority else 0)
    command = [_interpreter(), "-c", _SERVE, *map(str, sys.path)]
    pipe, errors = subprocess.PIPE, sys.__stderr__ or subprocess.DEVNULL  # with none at all, a progress bar raises
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, creationflags=flags)
    if sys.platform != "win32" and low_priority:
        with contextlib.suppress(OSError):  # it is lower already
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    return process


def _interpreter() -> str:
    """In a box, ``sys.executable`` may be OpenViBE itself."""
    if Path(sys.executable).name.lower().startswith("python"):
        return sys.executable
    if sys.platform == "win32":
        return str(Path(sys.base_prefix, "python.exe"))
    return str(Path(sys.base_prefix, "bin", f"python3.{sys.version_info.minor}"))


def _relay(
    process: "subprocess.Popen[bytes]", opening: object, requests: "SimpleQueue[_Request | None]", problems: list[str]
) -> None:
    """Pass each request to the process and its answer back. This thread alone ever waits for the pipes."""
    unsent = pickle.dumps(opening)
    with contextlib.suppress(OSError), process:  # closing a broken pipe fails
        while request := requests.get():
            context, answer = request
            if not answer.set_running_or_notify_cancel():
                continue
            reply = problems[0] if problems else _exchange(process, unsent + pickle.dumps(context))
            unsent = b""
            if isinstance(reply, str):
                problems[:] = [reply]
                answer.set_exception(OSError(reply))
            else:
                answer.set_result(reply)


def _exchange(process: "subprocess.Popen[bytes]", request: bytes) -> np.ndarray | str:
    """The answer, or else the problem."""
    assert process.stdin and process.stdout
    try:
        process.stdin.write(request)
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        return _STOPPED


def _stop(process: "subprocess.Popen[bytes]", requests: "SimpleQueue[_Request | None]") -> None:
    process.kill()
    requests.put(None)
