"""The process that runs the pretrained model. Only this file imports torch and transformers.

Importing them holds the interpreter for seconds, so not even a thread of the speller's process may do it.
Requests and answers are pickled on the standard streams; :mod:`speller.language.neural` is the other end.
"""

import contextlib
import inspect
import os
import pickle
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vepkey_utils.extras import install_advice

_FILES = ["*.json", "*.safetensors", "merges.txt", "*.model"]  # data alone: no scripts, and no pickled weights
_FROM_DISK = {"local_files_only": True, "trust_remote_code": False}
_WORDS_AT_ONCE = 5000


class CausalModel:
    """Turns a transformer's forecast of the next token into one of the next word, with one forward pass.

    A word gets the probability of its first token, with and without a capital. Words that start with the same token,
    such as "tooth" and "toothpaste", share it in proportion to their frequency.

    Parameters
    ----------
    folder : holds the model and its tokenizer, as ``save_pretrained`` writes them.
    words : the vocabulary, in lower case.
    frequency : (words,), all above zero.
    """

    def __init__(self, folder: Path, words: Sequence[str], frequency: np.ndarray) -> None:
        self._network, self._tokenizer = _read_folder(folder)
        start = self._tokenizer.bos_token_id
        self._start = self._encode(["\n"])[0] if start is None else [start]
        arguments = inspect.signature(self._network.forward).parameters
        self._cache_name = "cache" if "cache" in arguments else "past_key_values"  # renamed within transformers 5
        self._last_only = {"logits_to_keep": 1} if "logits_to_keep" in arguments else {}
        self._cache: Any = None
        self._cached: list[int] = []  # the tokens whose keys and values it holds
        self._first = [self._first_tokens(words), self._first_tokens([word.capitalize() for word in words])]
        self._shares = [frequency / np.bincount(first, frequency)[first] for first in self._first]

    def next_word(self, text: str) -> np.ndarray:
        """(words,) probabilities that each follows ``text`` after a space."""
        of_token = self._next_token(self._start + self._encode([text])[0])
        of_word = np.sum([of_token[first] * share for first, share in zip(self._first, self._shares, strict=True)], 0)
        if not of_word.sum() > 0:
            raise ValueError("its forecasts are not numbers")
        return (of_word / of_word.sum()).astype(np.float32)

    def _encode(self, texts: list[str]) -> list[list[int]]:
        return self._tokenizer(texts, add_special_tokens=False, return_attention_mask=False)["input_ids"]

    def _first_tokens(self, words: Sequence[str]) -> np.ndarray:
        """Each word is put after another, because some tokenizers treat the start of a text differently."""
        skipped = len(self._encode(["a"])[0])
        first = []
        for at in range(0, len(words), _WORDS_AT_ONCE):
            encoded = self._encode([f"a {word}" for word in words[at : at + _WORDS_AT_ONCE]])
            first += [tokens[skipped] for tokens in encoded]
        return np.array(first)

    def _next_token(self, tokens: list[int]) -> np.ndarray:
        import torch

        with torch.inference_mode():
            kept = self._rewind(tokens[:-1])
            options = {self._cache_name: self._cache, **self._last_only}
            output = self._network(torch.tensor([tokens[kept:]]), use_cache=True, **options)
            self._cache, self._cached = output.get(self._cache_name), tokens
            return output.logits[0, -1].double().softmax(0).numpy()

    def _rewind(self, tokens: list[int]) -> int:
        """Cut the key-value cache back to the start that it shares with ``tokens``, and give that length."""
        same = [cached == token for cached, token in zip(self._cached, tokens, strict=False)]
        shared = [*same, False].index(False)
        if not shared or not _holds_every_token(self._cache):
            self._cache = None
            return 0
        if surplus := len(self._cached) - shared:
            self._cache.crop(-surplus)
        return shared


def _holds_every_token(cache: Any) -> bool:
    """Only plain attention does. A layer with a running state or a sliding window offers ``crop`` all the same."""
    from transformers.cache_utils import DynamicCache, DynamicLayer

    return type(cache) is DynamicCache and all(type(layer) is DynamicLayer for layer in cache.layers)


def _read_folder(folder: Path) -> tuple[Any, Any]:
    from transformers import AutoModelForCausalLM, AutoTokenizer

    loaded: Any = AutoModelForCausalLM.from_pretrained(
        folder, use_safetensors=True, output_loading_info=True, **_FROM_DISK
    )
    network, report = loaded
    if report["missing_keys"]:  # transformers would fill them with random numbers
        raise ValueError("some of its weights are missing")
    network = network.float().eval()
    if not _is_causal(network):
        raise ValueError("it fills in gaps, and does not predict the next word")
    tokenizer = AutoTokenizer.from_pretrained(folder, **_FROM_DISK)
    if not tokenizer("a", add_special_tokens=False)["input_ids"]:
        raise ValueError("its tokenizer is missing")
    return network, tokenizer


def _is_causal(network: Any) -> bool:
    """transformers also opens models such as BERT, whose output for a token depends on the tokens after it."""
    import torch

    with torch.inference_mode():
        one, other = (network(torch.tensor([[5, second]])).logits[0, 0] for second in (6, 7))
    return torch.allclose(one, other, atol=1e-5, equal_nan=True)


def open_model(source: str | Path, words: Sequence[str], frequency: np.ndarray) -> CausalModel:
    """From a folder, or by name. The hub is asked only if this computer has no whole copy."""
    if isinstance(source, Path):
        return CausalModel(source, words, frequency)
    with contextlib.suppress(Exception):  # a download that broke off fails in many ways, all with the same cure
        return CausalModel(_snapshot(source, download=False), words, frequency)
    return CausalModel(_snapshot(source, download=True), words, frequency)


def _snapshot(name: str, *, download: bool) -> Path:
    from huggingface_hub import snapshot_download

    try:
        folder = snapshot_download(name, allow_patterns=_FILES, ignore_patterns=["*/*"], local_files_only=not download)
    except Exception as error:  # which errors the hub's client raises depends on its version
        raise ConnectionError(
            f"{name!r} is no folder, and could not be downloaded from Hugging Face ({type(error).__name__}). "
            "Check the name, and that this computer is online for the first use."
        ) from None
    return Path(folder)


def explain_failure(source: str | Path, error: Exception) -> str:
    """What went wrong and what to do, in one line."""
    if isinstance(error, ConnectionError):
        return str(error)
    cause = (str(error).strip() or type(error).__name__).splitlines()[0].split(". ")[0].rstrip(".")
    if isinstance(error, ImportError):
        return f"The neural model cannot start ({cause}). Run: {install_advice('neural')}"
    return (
        f"{source} cannot be used as the neural model ({cause}). "
        'Choose "default", or a causal model with safetensors weights that needs no code of its own.'
    )


def _prepare_libraries() -> None:
    os.environ.update(HF_HUB_DISABLE_TELEMETRY="1", TOKENIZERS_PARALLELISM="false")
    # Kernels are code that transformers downloads and runs: its usual ones, and any that a config.json names.
    os.environ["USE_HUB_KERNELS"] = "0"
    sys.modules["kernels"] = None  # type: ignore[assignment]
    import huggingface_hub.utils
    import torch
    import transformers

    torch.set_num_threads(1)
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    huggingface_hub.utils.enable_progress_bars()  # those of a download, which takes minutes


def serve() -> None:
    """Read (source, words, frequency), and then texts. Answer each text with an array, or with a problem and end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the speller's process decides when to stop
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever a library prints must not pass for an answer
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), answers:  # the speller has gone
        source, words, frequency = pickle.load(requests)
        try:
            _prepare_libraries()
            model = open_model(source, words.split("\n"), frequency)
            while requests.peek():
                pickle.dump(model.next_word(pickle.load(requests)), answers)
                answers.flush()
        except Exception as error:
            pickle.dump(explain_failure(source, error), answers)
