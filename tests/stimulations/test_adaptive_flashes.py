"""Flashes that follow the posterior stay fit for a real brain."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keyboard_ui.flicker import Flicker
from stimulations.codes import Field, split
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.patterns.adaptive import touching
from stimulations.protocol.messages import Offer, Posterior, Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing

QWERTY = load_layout("qwerty")
WORDS = ("a", "b", "c", "d")  # with these every key is an option, under its own number


def flashes(name="p300", belief=None, *, seconds=60, refresh=60.0, drops=0.0, seed=1, layout=None):
    """The seconds at which each flash really appeared, and its options, from the markers."""
    paradigm = find_paradigm(name)
    setup = Setup(paradigm, load_layout(layout or paradigm.layout), refresh=refresh)
    showing = Showing(setup, Trial(0, seed, Offer(suggestions=WORDS), seconds=seconds))
    trial, random, now, found = Flicker(showing), np.random.default_rng(seed), 0.0, []
    if belief is not None:
        trial.follow(Posterior(0, surprise_of(belief / np.sum(belief))))
    while not trial.over:
        now += (1 + random.integers(1, 6) * (random.random() < drops)) / refresh
        if lit := [value for field, value in map(split, trial.flipped(now)) if field == Field.LIT]:
            found.append((now, lit))
    return found


def intervals(found, option):
    return np.diff([time for time, lit in found if option in lit])


def peaked(*keys):
    belief = np.full(len(QWERTY.keys), 1e-6)
    belief[list(keys)] = 1
    return belief


@settings(max_examples=12)
@given(st.integers(0, 1000), st.sampled_from([60.0, 75.0, 144.0]), st.sampled_from([0.0, 0.2]))
def test_whatever_is_believed_no_key_flashes_twice_in_530_ms_and_no_flash_is_large_or_crowded(seed, refresh, drops):
    belief = np.random.default_rng(seed).dirichlet(np.full(len(QWERTY.keys), 0.1)) + 1e-9
    found = flashes(belief=belief, seconds=15, refresh=refresh, drops=drops, seed=seed)
    assert min(intervals(found, key).min(initial=9) for key in range(len(belief))) > 0.53 - 1e-9
    assert max(sum(QWERTY.places[key].width * QWERTY.places[key].height for key in lit) for _, lit in found) <= 0.16
    assert not any(touching([QWERTY.places[key] for key in lit]).any() for _, lit in found)


def test_keys_touch_at_edges_and_corners():
    names = [key.name for key in QWERTY.keys]
    beside = touching(list(QWERTY.places))[names.index("s")]
    assert {names[key] for key in np.flatnonzero(beside)} == set("qweadzxc")


@pytest.mark.parametrize(("name", "layout"), [("p300", "qwerty"), ("rsvp", "alphabet"), ("p300", "yes-no")])
def test_the_next_flash_of_even_a_certain_key_is_a_toss_of_a_coin(name, layout):
    belief = np.eye(len(load_layout(layout).keys))[1] + 1e-6
    waits = intervals(flashes(name, belief, seconds=120, layout=layout), 1).round(3)
    assert waits.mean() < 1.0
    assert np.unique(waits, return_counts=True)[1].max() < 0.62 * len(waits)


def test_close_rivals_flash_apart_and_often_and_every_other_key_still_flashes():
    found = flashes(belief=peaked(11, 35))
    assert not any({11, 35} <= set(lit) for _, lit in found)
    counts = np.bincount([key for _, lit in found for key in lit])
    assert min(counts[11], counts[35]) > 65 > 2 * np.delete(counts, [11, 35]).max()
    assert counts.min() > 0 and len(counts) == len(QWERTY.keys)


def test_the_keys_of_every_open_region_flash_several_at_a_time():
    open_keys = [key for region in (1, 3) for key in QWERTY.regions[region]]
    found = flashes("hybrid", peaked(*open_keys))
    assert max(intervals(found, key).mean() for key in open_keys) < 1.3
    assert np.mean([len(lit) for _, lit in found]) > 3


def test_rsvp_shows_one_symbol_at_a_time_and_leaves_no_gaps():
    found = flashes("rsvp", seconds=15)
    assert {len(lit) for _, lit in found} == {1}
    assert np.diff([time for time, _ in found]) == pytest.approx(0.15)


def test_with_no_word_from_the_speller_the_flashes_still_begin_and_go_on():
    times = [time for time, _ in flashes("hybrid", seconds=10)]
    assert times[0] < 0.1 and times[-1] > 9.7
    assert np.diff(times).max() < 0.15
