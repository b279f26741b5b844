import numpy as np
import pytest

from eeg_io.timestamps import clock_jumps, clock_rate
from eeg_io.timing import SampleCounter

CYCLES = {
    "EPOC+": [*range(128)],
    "EPOC with its battery packet": [*range(128), 240],
    "EPOC with a counted 128": [*range(129)],
    "OpenBCI": [*range(256)],
    "Ganglion": [*range(201)],
    "never wraps": [*range(2000)],
}


@pytest.mark.parametrize("cycle", CYCLES.values(), ids=CYCLES)
@pytest.mark.parametrize("lost_from", [300, 382, 510])
def test_a_counter_shows_exactly_the_samples_that_were_lost(cycle, lost_from):
    counts = np.delete(np.resize(cycle, 900), range(lost_from, lost_from + 5))[20:]
    counter = SampleCounter()
    found = {start + at: n for start in range(0, 900, 7) for at, n in counter.jumps(counts[start : start + 7]).items()}
    assert found == {lost_from - 20: 5}


@pytest.mark.parametrize("counts", [np.zeros(500), np.arange(0, 1000, 2) % 256, np.arange(500) // 4])
def test_a_column_that_does_not_count_samples_shows_no_losses(counts):
    assert SampleCounter().jumps(counts) == {}


@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: t,
        lambda t: np.round(t, 2),
        lambda t: np.ceil(t * 16) / 16,
        lambda t: t + np.random.default_rng(0).uniform(0, 0.006, len(t)),
    ],
    ids=["exact", "rounded", "in bursts", "jittered"],
)
def test_only_a_lasting_jump_is_a_gap(stamp):
    clock = stamp(np.delete(np.arange(4000), range(2000, 2064)) / 128)
    assert clock_rate(clock) == pytest.approx(128, rel=0.003)
    ((at, missing),) = clock_jumps(clock, 128).items()
    assert abs(at - 2000) <= 1 and abs(missing - 64) <= 1


def test_a_regular_clock_shows_one_lost_sample_and_a_restart():
    assert clock_jumps(np.r_[0:100, 101:200, 0:50] / 128, 128) == {100: 1, 199: 0}
