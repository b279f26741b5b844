"""The keyboard copies a text for a speller that selects what the test tells it to, and its markers are scored."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keyboard_ui.composer import Composer
from keyboard_ui.keyboard import Keyboard
from speller.copy_score import CopyScore, in_words
from speller.decoding.session import Selection
from stimulations.codes import Field
from stimulations.copying import read_copy_task, right_keys
from stimulations.layouts import Key, Layout, load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import CopyTask, Offer, Outcome, Ready, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing

QWERTY, LETTERS = load_layout("qwerty"), "abcdefghijklmnopqrstuvwxyz_12345"


class Scripted:
    def __init__(self, *lines, mend=True, layout=QWERTY, paradigm=("rvep",), composer=None):
        self.setup = Setup(find_paradigm(*paradigm), layout, copy=CopyTask(lines, mend))
        self.keyboard, self.now, self.markers = Keyboard(60.0, composer), 0.0, []
        self.ends = []  # of the trials
        self.keyboard.go_on()
        self.tell(self.setup.codes())

    def tell(self, codes, after=0.0):
        self.now += after
        self.keyboard.receive([*codes, Field.ALIVE.code(1)], self.now)
        sent, reader = self.keyboard.flipped(self.now), MessageReader()
        self.markers += [(self.now, code) for code in sent]
        return [message for code in sent if (message := reader.feed(code))]

    def ready(self):
        while not (asked := [each for each in self.tell([], after=0.25) if isinstance(each, Ready)]):
            pass
        return asked[0]

    def select(self, choice, words=(), seconds=3.0):
        """By its name, or by a function of the showing and the right keys. None selects nothing."""
        ready = self.ready()
        offer = Offer(ready.region, ready.draft.page, words, resting=ready.resting)
        showing = Showing(self.setup, trial := Trial(ready.number, 1, offer))
        self.tell(trial.codes())
        names = [showing.name_of(option) for option in range(len(showing.options))]
        if callable(choice):
            option = choice(showing, right_keys(showing, ready.place, ready.draft))
        else:
            option = choice and len(names) - 1 - names[::-1].index(choice)
        outcome = self.tell(Outcome(ready.number, option, seconds=seconds - 1).codes(), after=seconds)[0]
        self.ends.append(self.now)
        self.wanted = [names[each] for each in outcome.copied.wanted] if outcome.copied else None
        return self

    def type(self, *names):
        for name in names:
            self.select(name)
        return self

    def score(self, answers=()):
        score = CopyScore(128.0)
        score.add(self.markers, answers)
        return score

    @property
    def counted(self):
        result = self.score().result()
        return result["right"], result["selections"], result["characters"]


def test_the_figures_are_those_of_subject_2_in_table_3_of_the_random_vep_paper():
    """32 keys, 281 of 320 trials right, and 2 s of flicker with 1 s between trials: 87.8% and 77.2 bits a minute."""
    layout = Layout("paper", (tuple(Key(each, text=each) for each in LETTERS),))
    session = Scripted(*[LETTERS] * 10, mend=False, layout=layout)
    for number, letter in enumerate(LETTERS * 10):
        session.select(LETTERS[number % 32 - 1] if number % 8 == 0 and number else letter)
    result = session.score().result()
    assert (result["selections"], result["keys"], result["seconds"], result["finished"]) == (320, 32, 960, True)
    assert round(100 * result["accuracy"], 1) == 87.8
    assert round(result["bits_per_minute"], 1) == 77.2
    assert result["characters_per_minute"] == 281 / 16
    assert in_words(result).endswith("at 77.2 bits and 17.6 characters a minute.")


def test_a_mistake_must_be_mended_and_its_backspace_is_a_right_selection():
    session = Scripted("hi", "yo").type("h", "x")
    assert session.wanted == ["i"]
    assert session.select("i").wanted == ["backspace"]
    session.type("backspace", "backspace", "i")
    assert session.keyboard.copier.typed == "hi" and "Copy “yo”" in session.keyboard.notice.text
    assert session.counted == (4, 6, 2) and not session.score().result()["finished"]
    assert session.type("backspace", "y", "backspace").counted == (5, 9, 2)  # neither reaches the line before


def test_a_mistake_that_stands_uses_up_its_character_whatever_the_key_was():
    session = Scripted("water", mend=False).type("w", "backspace", "shift", "x", "r")
    assert session.score().result()["lines"] == [{"given": "water", "typed": "w__xr"}]
    assert session.counted == (2, 5, 2) and session.score().result()["finished"]


@pytest.mark.parametrize("mend", [True, False])
def test_a_letter_and_a_word_that_fits_are_both_right(mend):
    session = Scripted("so, we go", mend=mend).select("s", ("see", "so"))
    assert session.wanted == ["so", "s"]
    session.select("so", ("so",)).type(",", " ").select("we", ("we", "were")).select("go", ("go",))
    assert session.keyboard.copier.typed == "so, we go "
    assert session.counted == (6, 6, 9) and session.score().result()["finished"]


def test_a_word_is_not_right_after_a_wrong_letter_that_stands_in_it():
    session = Scripted("water now", mend=False).type("w", "x").select("t", ("water",))
    assert session.wanted == ["t"]
    assert session.select("was", ("was",)).type("r", " ").select("now", ("now",)).counted == (5, 7, 7)


def test_keys_that_type_whole_words_are_copied_word_by_word():
    session = Scripted("yes help no", mend=False, layout=load_layout("four-way")).type("yes", "maybe", "no")
    assert session.keyboard.copier.typed == "yes maybe no" and session.counted == (2, 3, 6)


def test_trials_that_select_nothing_take_time_and_a_rest_takes_none():
    session = Scripted("ab").select(None, seconds=4.0).type("a", "pause")
    assert session.keyboard.composer.resting
    assert session.select(None, seconds=4.0).select("pause").wanted is None
    result = session.type("b").score().result()
    assert (result["right"], result["selections"], result["seconds"]) == (2, 3, 13.0)


def test_regions_only_take_time():
    session = Scripted("q", paradigm=("hybrid", "paper")).select("region 1")
    assert session.wanted == ["region 2"] and session.select("back").wanted == ["back"]
    result = session.type("region 2", "q").score().result()
    assert (result["selections"], result["accuracy"], result["seconds"], result["keys"]) == (1, 1.0, 12.0, 47)


def test_lost_samples_count_as_time():
    session = Scripted("a").type("a")
    outcome = [time for time, _ in session.markers].index(session.now)
    session.markers.insert(outcome, (session.now, Field.GAP.code(64)))
    assert session.score().result()["seconds"] == 3.5


def test_the_wearers_own_text_is_left_alone_and_comes_back():
    said = []
    composer = Composer(tidy=True)
    composer.journal.type("I want")
    composer._say = said.append
    session = Scripted("hi", composer=composer).type("backspace", "h", "speak", "i")
    assert (composer.text, said, session.keyboard.copier.typed) == ("I want", [], "hi")
    session.tell(replace(session.setup, copy=None).codes())
    assert session.ready().draft.tail == "I want"


def test_a_speller_that_restarts_goes_on_in_the_same_line():
    session = Scripted("a", "bc").type("a", "b")
    session.tell(replace(session.setup, seed=5).codes())
    assert session.select("c").counted == (3, 3, 3)


def test_another_decoders_answers_are_scored_against_the_wanted_keys_and_by_their_own_time():
    session = Scripted("abcd", mend=False).select("a").select(None).type("b", "x", "d")
    names = [key.name for key in QWERTY.keys]
    answers = [
        Selection(name, names.index(name), 0.9, seconds, session.ends[trial], cut_short=name == "c")
        for trial, name, seconds in [(0, "a", 1.5), (1, "b", 1.0), (2, "z", 0.5), (3, "c", 2.0)]
    ]
    replayed = session.score(answers).replayed()
    assert (replayed["right"], replayed["selections"], replayed["characters"]) == (3, 4, 3)
    assert (replayed["seconds"], replayed["cut_short"], replayed["unanswered"]) == (2.5 + 2 + 3 + 3, 1, 1)


@pytest.mark.parametrize("mend", [True, False])
@settings(max_examples=20)
@given(slips=st.dictionaries(st.integers(0, 12), st.integers(0, 200), max_size=4))
def test_after_any_mistakes_the_right_keys_lead_to_the_end(mend, slips):
    line = "Hi, 2 go!"
    session, wrong = Scripted(line, mend=mend, layout=load_layout("conversation")), []

    def choose(showing, keys):
        slip = slips.get(step, keys[0]) % len(showing.options)
        key = keys[0] if slip in showing.empty or showing.layout.keys[slip].action == "pause" else slip
        wrong.append(key not in keys)
        return key

    for step in range(60):  # noqa: B007
        if session.keyboard.copier.line:
            session.select(choose, ("hi", "go", "he"))
    result = session.score().result()
    assert result["finished"] and result["selections"] - result["right"] == sum(wrong)
    assert result["lines"][0]["typed"].rstrip() == line or (not mend and any(wrong))
    assert result["characters"] == len(line) if mend else len(line) - sum(wrong) <= result["characters"] <= len(line)


@pytest.mark.parametrize(
    ("layout", "saved", "lines"),
    [
        ("qwerty", "\ufeffIt\u2019s  ok \r\n\r\n\tgo\u00a0on\r\n".encode(), ("It's ok", "go on")),
        ("qwerty", "Water\nnow".encode("utf-16"), ("Water", "now")),
        ("grid", b"WATER\nHello World", ("water", "hello world")),
        ("four-way", b"Yes help", ("yes help",)),
    ],
)
def test_a_file_is_read_as_the_layout_can_type_it(tmp_path, layout, saved, lines):
    (path := tmp_path / "words.txt").write_bytes(saved)
    assert read_copy_task(str(path), load_layout(layout), True) == CopyTask(lines, mend=layout != "four-way")


@pytest.mark.parametrize(
    ("layout", "text", "message"),
    [
        ("qwerty", "ok\n\nCafé", "words.txt, line 3: the layout qwerty cannot type 'é'"),
        ("grid", "Route 66", "cannot type '6'"),
        ("qwerty", " \n", "words.txt holds nothing to copy"),
        ("qwerty", "a" * 121, "line 1: it has 121 characters"),
        ("qwerty", "a\n" * 25_001, "more than the 50000 characters"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_copied_is_refused_with_its_line(tmp_path, layout, text, message):
    (path := tmp_path / "words.txt").write_text(text, "utf-8")
    with pytest.raises(ValueError, match=message):
        read_copy_task(str(path), load_layout(layout), True)
