"""Links that stamp their samples when they arrive, many at once."""

import numpy as np
import pytest

from eeg_io import read_recording
from eeg_io.timestamps import clock_jumps, clock_rate

RNG = np.random.default_rng


def stamped(taken, deliveries, apart=3e-6):
    """Each sample waits for the next delivery, and is stamped ``apart`` seconds after the one before it."""
    arrived = np.maximum.accumulate(deliveries)[np.searchsorted(np.sort(deliveries), taken)]
    return 1.7e9 + arrived + (np.arange(len(taken)) - np.searchsorted(arrived, arrived)) * apart


def radio(period=0.48):
    due = np.arange(1, 70 / period) * period
    return due + RNG(0).exponential(0.004, len(due))


def stalled(taken):
    return stamped(taken, [time for time in radio() if not 10 < time < 14])


def polled(taken):
    """A program asks once a second for what the radio has delivered."""
    return stamped(stamped(taken, radio()) - 1.7e9, radio(1.02))


def dated_back(taken):
    """As LSL dates a chunk, from its last sample."""
    arrived = stamped(taken, radio(), 0)
    return arrived - (np.searchsorted(arrived, arrived, "right") - 1 - np.arange(len(taken))) / 250


LINKS = {
    "half seconds": lambda taken: stamped(taken, radio()),
    "two seconds": lambda taken: stamped(taken, radio(2.0)),
    "small packets": lambda taken: stamped(taken, radio(0.048), 0),
    "written slowly": lambda taken: stamped(taken, radio(), 0.001),
    "uneven": lambda taken: stamped(taken, np.cumsum(RNG(0).uniform(0.1, 0.7, 200))),
    "whole seconds": np.floor,
    "stalled": stalled,
    "polled": polled,
    "dated back": dated_back,
}


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_bursts_give_the_true_rate_and_no_gap(link):
    clock = link(np.arange(15000) / 250)
    fs = clock_rate(clock)
    assert fs == pytest.approx(250, rel=0.006)
    assert clock_jumps(clock, fs) == {}


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_a_true_loss_among_bursts_is_still_found(link):
    clock = link(np.delete(np.arange(15000), range(9000, 9750)) / 250)
    fs = clock_rate(clock)
    assert fs == pytest.approx(250, rel=0.006)
    ((at, missing),) = clock_jumps(clock, fs).items()
    assert abs(at - 9000) <= 500 and abs(missing - 750) <= 125


def test_exact_times_with_many_pauses_are_not_taken_for_bursts():
    ticks = np.arange(2560)
    clock = ticks / 128 + ticks // 128 * 10
    assert clock_rate(clock) == pytest.approx(128) and len(clock_jumps(clock, 128)) == 19


def test_lost_packets_show_on_a_steady_clock_that_was_once_set_back():
    kept = np.flatnonzero(np.arange(6000) // 12 % 50 != 49)
    jumps = clock_jumps(kept / 256 - 0.02 * (kept > 3100), 256)
    assert sorted(jumps.values()) == [0] + [12] * 9


def test_a_loss_that_the_counter_and_the_bursts_both_show_counts_once(tmp_path):
    ticks = np.delete(np.arange(7500), range(4000, 4220))
    table = np.c_[stamped(ticks / 250, radio()), RNG(0).normal(0, 10, len(ticks)), ticks % 256]
    np.savetxt(tmp_path / "a.csv", table, "%.6f", ",", header="timestamp,O1,counter", comments="")
    found = read_recording(tmp_path / "a.csv")
    assert (found.fs, found.gaps, found.lost_samples) == (250, [16.0], 220)


def test_a_table_in_bursts_says_how_far_its_markers_may_be_off(tmp_path):
    ticks = np.arange(1500)
    table = np.c_[stamped(ticks / 250, radio()), RNG(0).normal(0, 10, 1500), ticks == 720]
    np.savetxt(tmp_path / "a.csv", table, "%.6f", ",", header="timestamp,O1,marker", comments="")
    found = read_recording(tmp_path / "a.csv")
    assert (found.fs, found.gaps, found.lost_samples, found.markers) == (250, [], 0, [(720 / 250, 1)])
    assert "bursts of 0.48 s" in found.notes[-1] and "may be off" in found.notes[-1]
