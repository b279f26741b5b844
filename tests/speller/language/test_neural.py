"""The speller's side of the neural model. A script that always expects "zebra" takes the place of its process."""

import gc
import importlib.util
import subprocess
import sys
import time
from pathlib import Path

import pytest

from benchmarks.language import LETTERS
from speller import LanguageModel, Settings
from speller.language import neural
from speller.planning.predictor import Predictor
from speller.settings import make_setup
from stimulations.layouts.editing import Draft
from stimulations.protocol.messages import Offer
from vepkey_utils.extras import install_advice

SCRIPT = """
import os, pickle, sys, time
import numpy as np
source, words, frequency = pickle.load(sys.stdin.buffer)
answer = 0.1 * frequency + 0.9 * (np.array(words.split("\\n")) == "zebra")
while sys.stdin.buffer.peek():
    text = pickle.load(sys.stdin.buffer)
    while (source / "hold").exists():
        time.sleep(0.01)
    if text.endswith("crash"):
        os._exit(1)
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()
"""
SETUP = make_setup(Settings(paradigm="cvep"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(neural, "_SERVE", SCRIPT)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name, find=importlib.util.find_spec: find(name) or True)
    (tmp_path / "config.json").touch()
    yield tmp_path
    gc.collect()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def catch_up(model):
    until(lambda: all(answer.done() for answer in model._neural._answers.values()))


def words(model, text):
    return [word for word, _ in model.suggest(text, 4)]


def informed(predictor, text):
    return predictor.informed(SETUP, Offer(), Draft(text, len(text)))


def test_it_changes_the_suggestions_and_the_prior_and_rules_nothing_out(folder):
    counts, mixed = LanguageModel.load(), LanguageModel.load(neural=folder)
    assert words(mixed, "i saw a ")[0] == "zebra" not in words(counts, "i saw a ")
    without, shares = (model.next_characters("i saw a ", LETTERS) for model in (counts, mixed))
    assert LETTERS[shares.argmax()] == "z"
    assert (shares / without).min() > 0.1
    assert mixed.next_characters("xkzjvq ", LETTERS).max() < shares.max()


def test_what_the_user_wrote_still_counts(folder):
    mixed = LanguageModel.load(neural=folder)
    mixed.learn("Please call Zoë. Fetch my ukulele. " * 3)
    assert "zoë" in words(mixed, "please call ")
    assert "ukulele" in words(mixed, "fetch my ")


def test_the_counts_answer_while_it_lags_and_nothing_changes_until_the_next_letter(folder):
    (folder / "hold").touch()
    counts, mixed = LanguageModel.load(), LanguageModel.load(neural=folder, wait_for_neural=False)
    assert mixed.suggest("a ", 4) == counts.suggest("a ", 4)
    (folder / "hold").unlink()
    catch_up(mixed)
    assert mixed.suggest("a ", 4) == counts.suggest("a ", 4)
    assert list(mixed.next_characters("a ", LETTERS)) == list(counts.next_characters("a ", LETTERS))
    assert words(mixed, "a z")[0] == "zebra" != words(counts, "a z")[0]
    assert mixed.passed_over("a z", 4) == []  # it was never on a key
    assert mixed.neural_problem == ""


@pytest.mark.parametrize(
    "start", ["Could yo", "we went for a long walk by the river and then had some tea " * 3 + "yo"]
)
def test_the_answer_for_the_next_word_is_worked_out_during_the_trial(folder, start):
    predictor = Predictor(Settings(neural=str(folder)), True)
    offered = informed(predictor, start[-120:]).suggestions
    catch_up(predictor._model)
    (folder / "hold").touch()
    for text in (f"{start[:-2]}{offered[-1]} ", f"{start} ", f"{start}? "):
        assert words(predictor._model, text[-120:])[0] == "zebra"
    assert "zebra" not in words(predictor._model, "something else ")


def test_a_process_that_dies_is_told_of_once_and_the_counts_go_on(folder):
    predictor = Predictor(Settings(neural=str(folder)), True)
    assert predictor.notice() is None
    informed(predictor, "a crash ")
    until(lambda: predictor._model.neural_problem)
    assert "has stopped" in predictor.notice().text
    assert predictor.notice() is None
    assert informed(predictor, "thank ") == informed(Predictor(Settings(), True), "thank ")


def test_a_simulation_fails_rather_than_go_on_without_the_model(folder):
    predictor = Predictor(Settings(neural=str(folder), wait_for_neural=True), True)
    assert informed(predictor, "a ").suggestions[0] == "zebra"
    with pytest.raises(OSError, match="has stopped"):
        informed(predictor, "a crash ")


def test_the_process_ends_with_the_model_even_while_it_loads(folder, monkeypatch):
    (folder / "hold").touch()
    process = neural._start_process(low_priority=True)
    monkeypatch.setattr(neural, "_start_process", lambda low_priority: process)
    LanguageModel.load(neural=folder, wait_for_neural=False)
    gc.collect()
    until(lambda: process.poll() is not None)


def test_a_program_ends_while_the_model_loads_and_never_imports_torch(folder):
    (folder / "hold").touch()
    program = (
        "import sys; from speller.language import LanguageModel, neural, model\n"
        "neural._SERVE, model.find_model = sys.argv[1], lambda name, language: neural.Path(name)\n"
        "kept = LanguageModel.load(neural=sys.argv[2], wait_for_neural=False)\n"
        "print(kept.suggest('thank ', 1)[0][0], 'torch' in sys.modules)"
    )
    # Under Wine, the console of a process that is killed as it starts can keep a pipe open for good.
    errors = subprocess.DEVNULL if sys.platform == "win32" else subprocess.PIPE
    command = [sys.executable, "-c", program, SCRIPT, folder]
    ended = subprocess.run(command, stdout=subprocess.PIPE, stderr=errors, text=True, timeout=100)
    assert ended.stdout.strip() == "you False" and not ended.stderr


@pytest.mark.parametrize("name", ["{}/gone", "{}/config.json", "~nobody/model", "my models/gpt", "C:\\models\\gpt2"])
def test_a_bad_folder_is_named_and_not_sought_on_the_hub(folder, name):
    name = name.format(folder)
    with pytest.raises(ValueError, match="is not a folder with a model"):
        LanguageModel.load(neural=name)
    predictor = Predictor(Settings(neural=name), True)
    assert Path(name).name in predictor.notice().text
    assert informed(predictor, "thank ").suggestions[0] == "you"


def test_a_missing_extra_names_the_command_that_adds_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(ImportError, match=install_advice("neural")):
        LanguageModel.load(neural="default")
    assert install_advice("neural") in Predictor(Settings(neural="default"), True).notice().text


def test_names_folders_and_languages(folder):
    assert neural.find_model("Default", "en") == neural.find_model("gpt2", "en") == "openai-community/gpt2"
    assert neural.find_model("someone/french-model", "fr") == "someone/french-model"
    assert neural.find_model(f' "{folder}" ', "fr") == folder.resolve()
    for name in ("default", "distilbert/distilgpt2"):
        with pytest.raises(ValueError, match="only English"):
            neural.find_model(name, "fr")


def test_the_papers_plain_ngram_is_left_alone():
    assert LanguageModel.load(word_context=False, neural="/no/such/folder").neural_problem == ""


@pytest.mark.parametrize(
    ("text", "context"),
    [
        ("", ""),
        ("hel", ""),
        ("YES  i\u2019m in. is it ra", " Yes I'm in. Is it"),
        ("hello\nhow ", " Hello. How"),
        ("well,", " Well,"),
        ("x " + "a " * 12, " A" + " a" * 11),
    ],
)
def test_what_the_model_reads(text, context):
    assert neural.context_of(text, "en") == neural._ENGLISH_PROMPT + context


def test_another_language_gets_no_english():
    assert neural.context_of("ho visto i ga", "it") == "Ho visto i"
