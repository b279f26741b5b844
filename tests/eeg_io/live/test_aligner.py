"""A simulated headset on an invented clock. Each sample holds its own number, and each marker's code is its sample."""

import numpy as np
import pytest

from eeg_io.live.aligner import Aligner
from eeg_io.live.device import Packet
from eeg_io.stream import gaps_in
from stimulations.codes import LATE_TAG, Field, split

FS = 128


def run(seconds, *, rate=FS, burst=4, jitter=0.01, lost=(0, 0), stall=(0, 0), counted=False, restart=False, seed=0):
    """The aligner, each marker's error in seconds, and the gaps as (last sample before, value)."""
    rng, aligner = np.random.default_rng(seed), Aligner(FS, 1)
    kept = np.delete(np.arange(int(seconds * rate)), range(*lost))
    events, arrival = [], 0.0
    for start in range(0, len(kept), burst):
        numbers = kept[start : start + burst]
        arrival = max(arrival, numbers[-1] / rate + rng.exponential(jitter))
        arrival = stall[1] if stall[0] < arrival < stall[1] else arrival
        after = {int(at): lost[1] - lost[0] for at in np.flatnonzero(numbers == lost[1]) if lost[1]}
        events.append(
            (arrival, Packet(numbers[None] * 1.0, arrival, restart and bool(after), after if counted else {}))
        )
    events += [(sample / rate + 0.01, sample) for sample in range(50, int((seconds - 1) * rate), 37)]
    events += [(tick, None) for tick in np.arange(0, seconds, 0.05)]
    blocks = []
    for now, event in sorted(events, key=lambda pair: pair[0]):
        if isinstance(event, Packet):
            aligner.feed(event, now)
        elif event:
            aligner.mark([event], event / rate)
        blocks += aligner.release(now)
    blocks += aligner.release(seconds + 1, last=True)
    assert np.array_equal(np.hstack([block.eeg for block in blocks])[0], kept)
    done = 0
    for block in blocks:
        assert all(done / FS <= time < (done + block.eeg.shape[1]) / FS for time, _ in block.markers)
        done += block.eeg.shape[1]
    markers = [marker for block in blocks for marker in block.markers]
    # Under a wrong declared rate, the first markers come late.
    ours = [(time, code) for time, code in markers if split(code)[0] != Field.GAP and (time > 2 or code != LATE_TAG)]
    assert [code for _, code in ours] == [event for _, event in events if isinstance(event, int)]
    errors = {code: (np.interp(time * FS, range(len(kept)), kept) - code) / rate for time, code in ours}
    gaps = [(kept[round(time * FS) - 1], missing) for time, missing in gaps_in(markers)]
    return aligner, errors, gaps, markers


def worst(errors, start=4 * FS, outside=(0, 0)):
    return max(abs(error) for code, error in errors.items() if code > start and not outside[0] <= code < outside[1])


@pytest.mark.parametrize("rate", [127.9, 128 * 0.999, 128 * 1.001])
def test_markers_stay_on_their_samples_while_the_rate_drifts(rate):
    aligner, errors, gaps, _ = run(80, rate=rate)  # the declared rate alone would end 60 to 80 ms out
    assert worst(errors) < 0.003 and not gaps
    assert aligner.clock.measured_fs == pytest.approx(rate, abs=0.005)


@pytest.mark.parametrize("rate", [64, 125, 256])
def test_a_wrong_declared_rate_is_measured(rate):
    aligner, errors, gaps, _ = run(20, rate=rate)
    assert aligner.clock.measured_fs == pytest.approx(rate, rel=0.001) and worst(errors, 6 * rate) < 0.005 and not gaps


@pytest.mark.parametrize(("burst", "jitter", "allowed"), [(1, 0.005, 0.003), (32, 0.01, 0.006), (8, 0.05, 0.025)])
def test_bursts_are_not_gaps(burst, jitter, allowed):
    _, errors, gaps, _ = run(40, burst=burst, jitter=jitter)
    assert worst(errors) < allowed and not gaps


def test_a_stall_that_loses_nothing_is_not_a_gap():
    _, errors, gaps, _ = run(20, stall=(8, 12))
    assert worst(errors) < 0.003 and not gaps


@pytest.mark.parametrize("count", [12, 64, 640])
def test_a_silent_loss_is_found_from_the_clock(count):
    lost = (1024, 1024 + count)
    aligner, errors, gaps, _ = run(20, lost=lost)
    assert gaps == [(1023, aligner.lost_samples)] and abs(aligner.lost_samples - count) <= 1
    assert worst(errors, outside=lost) < 0.005


@pytest.mark.parametrize("count", [1, 100])
def test_a_counted_loss_is_marked_at_its_sample(count):
    _, errors, gaps, _ = run(20, lost=(1001, 1001 + count), counted=True)
    assert gaps == [(1000, count)] and worst(errors, outside=(1000, 1001 + count)) < 0.003


def test_markers_from_an_outage_come_before_its_gap_code():
    _, errors, gaps, markers = run(25, lost=(1024, 1600), restart=True)
    at_the_gap = [code for time, code in markers if time == 1024 / FS]
    assert gaps == [(1023, 0)] and len(at_the_gap) > 10 and at_the_gap[-1] == Field.GAP.code()
    assert worst(errors, outside=(1024, 1600 + FS)) < 0.005


def test_a_late_marker_is_announced_and_never_dated_in_delivered_signal():
    aligner = Aligner(FS, 1)
    aligner.feed(Packet(np.zeros((1, FS)), 1.0), 1.0)
    assert len(aligner.release(1.1)) == 32
    aligner.mark([5, 6], 0.5)
    aligner.feed(Packet(np.zeros((1, 16)), 1.125), 1.125)
    assert aligner.release(1.2)[0].markers == [(1.0, LATE_TAG), (1.0, 5), (1.0, 6)]
