from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stimulations.layouts import load_layout
from stimulations.layouts.editing import Draft
from stimulations.paradigms import PARADIGMS, PRESETS
from stimulations.paradigms.adjusting import adjusted
from stimulations.paradigms.description import BACK
from stimulations.protocol import wire
from stimulations.protocol.messages import Offer, Ready, Setup, Trial, surprise_of
from stimulations.protocol.plain import from_plain, to_plain
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing, shown_frames

EVERY_PRESET = [paradigm for presets in PRESETS.values() for paradigm in presets]
HYBRID = Setup(PRESETS["hybrid"][1], load_layout("qwerty"))


def read(codes):
    reader = MessageReader()
    return [message for code in codes if (message := reader.feed(code))]


@pytest.mark.parametrize("paradigm", EVERY_PRESET, ids=lambda paradigm: f"{paradigm.name}-{paradigm.preset}")
def test_a_whole_session_travels_as_codes_below_2_to_the_31(paradigm):
    setup = Setup(paradigm, load_layout(paradigm.layout), seed=2**32 - 1)
    assert max(setup.codes()) < 2**31
    (received,) = read(setup.codes())
    assert received == setup
    assert replace(received, refresh=143.9).identity == setup.identity != replace(setup, seed=0).identity


@given(st.text(max_size=120))
def test_any_text_survives_among_foreign_codes(text):
    ready = Ready(3, draft=Draft(text, len(text)))
    assert read(code for ours in ready.codes() for code in (ours, 0x8101)) == [ready]


@given(st.integers(1, 10), st.sampled_from([0, 2]))
def test_a_message_that_lost_or_doubled_a_code_is_dropped_and_the_next_is_read(position, copies):
    codes = Ready(1).codes()
    damaged = codes[:position] + [codes[position]] * copies + codes[position + 1 :]
    assert read(damaged + Ready(2).codes()) == [Ready(2)]


def test_a_later_version_is_refused_and_a_later_field_is_skipped(monkeypatch):
    assert from_plain(wire.Message, to_plain(Ready(1)) | {"mood": "fine"}) == Ready(1)
    with monkeypatch.context() as later:
        later.setattr(wire, "VERSION", 4)
        codes = Ready(1).codes()
    with pytest.raises(ValueError, match="version 4"):
        read(codes)


@pytest.mark.parametrize(
    "fields", [{"seed": "1"}, {"seed": -1}, {"seconds": 1e9}, {"offer": 3}, {"kind": "Sines"}, {"cue": [1]}]
)
def test_a_field_of_the_wrong_type_or_size_is_refused(fields):
    with pytest.raises(ValueError, match=next(iter(fields)).replace("kind", "Sines")):
        from_plain(wire.Message, to_plain(Trial(1, 1)) | fields)


def test_in_the_papers_hybrid_every_region_has_a_way_back():
    assert len(Showing(HYBRID, Trial(0, 0)).options) == 7
    assert all(Showing(HYBRID, Trial(0, 0, Offer(region))).options[-1] == BACK for region in range(7))


def test_a_prior_arrives_within_seven_percent():
    assert Offer(surprise=surprise_of([0.9, 0.099, 0.001])).prior == pytest.approx([0.9, 0.099, 0.001], rel=0.07)


def test_a_late_frame_holds_the_one_before_and_then_skips_ahead():
    assert shown_frames(9, {2: 1, 5: 2}).tolist() == [0, 1, 1, 2, 4, 4, 4, 5, 8]
    assert shown_frames(6, {1: 1, 3: 1}).tolist() == [0, 0, 1, 1, 3, 5]


def test_settings_reach_the_stages():
    paradigm = adjusted(PARADIGMS["hybrid"], ["seconds=3", "Flash = 0.08", "frequencies=7,9,11,12,13,15,17"])
    assert [(stage.min_seconds, stage.seconds, stage.forced) for stage in paradigm.stages] == [(3, 3, True)] * 2
    assert paradigm.stages[0].pattern.frequencies == (7, 9, 11, 12, 13, 15, 17)
    assert paradigm.stages[1].pattern.flash == 0.08


@pytest.mark.parametrize(
    ("change", "message"),
    [("codes=random", "hybrid has threshold"), ("flash=fast", "a number"), ("threshold=95", "between 0.5 and 1")],
)
def test_a_bad_setting_says_what_is_allowed(change, message):
    with pytest.raises(ValueError, match=message):
        adjusted(PARADIGMS["hybrid"], [change])
