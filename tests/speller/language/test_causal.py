"""The real libraries, on tiny models with random weights that the tests make, and on distilgpt2 if it is there."""

import importlib.util
import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from benchmarks.language import held_out, read_sentences, typing
from speller import LanguageModel
from speller.language import causal, neural

pytestmark = pytest.mark.skipif(
    not all(map(importlib.util.find_spec, ("torch", "transformers"))), reason="the extra neural is not installed"
)

WORDS, FREQUENCY = ["tea", "tooth", "toothpaste"], np.array([0.2, 0.6, 0.2])
TOKENS = ["<s>", "a", "tea", "Tea", "tooth", "Tooth", "##paste", "?"]


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("USE_HUB_KERNELS", "0")
        import tokenizers
        import torch
        import transformers

        folder = tmp_path_factory.mktemp("tiny")
        pieces = tokenizers.models.WordPiece({token: i for i, token in enumerate(TOKENS)}, unk_token="?")
        tokenizer = tokenizers.Tokenizer(pieces)
        tokenizer.pre_tokenizer = tokenizers.pre_tokenizers.Whitespace()
        transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, bos_token="<s>").save_pretrained(folder)
        torch.manual_seed(0)
        config = transformers.GPT2Config(vocab_size=8, n_embd=8, n_layer=1, n_head=1, initializer_range=0.5)
        transformers.GPT2LMHeadModel(config).save_pretrained(folder)
        yield folder


@pytest.fixture
def hub(monkeypatch):
    """A hub on loopback that has no models. Gives the paths that it was asked for."""
    asked = []

    class Empty(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(404)
            self.send_header("X-Error-Code", "RepoNotFound")
            self.end_headers()

        do_HEAD = do_POST = do_GET

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Empty) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HF_HUB_DISABLE_IMPLICIT_TOKEN", "1")
        monkeypatch.delenv("HF_HUB_OFFLINE", raising=False)
        yield asked
        server.shutdown()


def test_words_share_their_first_token_and_the_cache_changes_nothing(tiny):
    import torch
    import transformers

    model = causal.CausalModel(tiny, WORDS, FREQUENCY)
    network = transformers.GPT2LMHeadModel.from_pretrained(tiny)
    for text in ("a tea", "a tea a", "a tooth a", "a tooth a", "a", "", "tea tea"):
        tokens = [0, *map(TOKENS.index, text.split())]
        of_token = network(torch.tensor([tokens])).logits[0, -1].softmax(0).detach().numpy()
        tea, tooth = of_token[2:4].sum(), of_token[4:6].sum()
        assert model.next_word(text) == pytest.approx(np.array([tea, 0.75 * tooth, 0.25 * tooth]) / (tea + tooth), 1e-4)


@pytest.mark.parametrize(
    ("kind", "options"),
    [("lfm2", {"layer_types": ["conv", "full_attention"]}), ("mistral", {"sliding_window": 2}), ("llama", {})],
)
def test_a_cache_is_cut_back_only_if_it_holds_every_token(tiny, kind, options):
    import transformers

    sizes = {"hidden_size": 8, "num_hidden_layers": 2, "num_attention_heads": 1, "num_key_value_heads": 1}
    config = transformers.AutoConfig.for_model(
        kind, vocab_size=8, intermediate_size=8, initializer_range=0.5, **sizes, **options
    )
    model = causal.CausalModel(tiny, WORDS, FREQUENCY)
    model._network = transformers.AutoModelForCausalLM.from_config(config).eval()
    for text in ("a tea a tooth", "a tea tea", "a tea tea a a", "a tooth"):
        with_cache = model.next_word(text)
        model._cached = []
        assert with_cache == pytest.approx(model.next_word(text), 1e-4)
    assert model._rewind([0, 1]) == (2 if kind == "llama" else 0)


def reconfigure(folder, **changes):
    config = folder / "config.json"
    config.write_text(json.dumps(json.loads(config.read_text()) | changes))


def with_pickled_weights(folder):
    import torch
    from safetensors.torch import load_file

    torch.save(load_file(folder / "model.safetensors"), folder / "pytorch_model.bin")
    (folder / "model.safetensors").unlink()


def with_its_own_code(folder):
    (folder / "own.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    reconfigure(folder, model_type="own", auto_map={"AutoConfig": "own.Config", "AutoModelForCausalLM": "own.Model"})


def as_bert(folder):
    import transformers

    sizes = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 1, "intermediate_size": 8}
    config = transformers.BertConfig(vocab_size=8, initializer_range=0.5, **sizes)
    transformers.BertForMaskedLM(config).save_pretrained(folder)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (with_pickled_weights, "model.safetensors"),
        (with_its_own_code, "custom code"),
        (as_bert, "fills in gaps"),
        (lambda folder: reconfigure(folder, n_layer=2), "weights are missing"),
        (lambda folder: (folder / "model.safetensors").write_bytes(b"cut"), "header"),
        (lambda folder: (folder / "config.json").write_text("{"), "JSON"),
        (lambda folder: [file.unlink() for file in folder.glob("tokenizer*")], "tokenizer"),
    ],
)
def test_a_folder_that_will_not_do_gets_one_line_with_the_cause(tiny, tmp_path, spoil, cause):
    folder = shutil.copytree(tiny, tmp_path / "model")
    spoil(folder)
    with pytest.raises(Exception, match=cause) as caught:
        causal.open_model(folder, WORDS, FREQUENCY)
    message = causal.explain_failure(folder, caught.value)
    assert cause in message and "\n" not in message and 'Choose "default"' in message
    assert not (folder / "ran").exists()


def test_an_unknown_name_gets_a_plain_message(hub, tmp_path, monkeypatch):
    monkeypatch.setenv("HF_HUB_CACHE", str(tmp_path))
    with pytest.raises(OSError, match=r"'nobody/nothing' is no folder, and could not be downloaded.*Check the name"):
        LanguageModel.load(neural="nobody/nothing")
    assert any("nobody/nothing" in path for path in hub)


@pytest.mark.long
def test_distilgpt2_saves_selections_and_once_downloaded_asks_the_hub_nothing(hub, shared):
    from huggingface_hub import try_to_load_from_cache

    if not isinstance(try_to_load_from_cache(neural.MODELS["distilgpt2"], "model.safetensors"), str):
        pytest.skip("distilgpt2 has not been downloaded; use it once")
    counts, mixed = LanguageModel.load(), LanguageModel.load(neural="distilgpt2")
    sentences = held_out(read_sentences(shared / "text" / "aac.txt"))[::30]
    (selections, bits), (fewer_selections, fewer_bits) = (typing(model, sentences, 4) for model in (counts, mixed))
    assert fewer_selections < 0.95 * selections
    assert fewer_bits < 0.9 * bits
    assert hub == []
