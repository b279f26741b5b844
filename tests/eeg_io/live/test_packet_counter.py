"""The numbering follows BrainFlow's muse_athena.cpp and explore.cpp, and the mock headset in Mentalab's explorepy."""

import numpy as np
import pytest

from eeg_io.live.packet_counter import PacketCounter


@pytest.mark.parametrize("samples", [2, 4])
def test_an_athenas_lost_blocks_are_counted_and_its_radio_packets_are_not(samples):
    blocks = np.delete(np.arange(700), [100, 254, 255, 256])
    numbers = np.repeat((blocks // 3 * 2) << 8 | blocks % 256, samples).astype(float)
    counter, found = PacketCounter(), {}
    for start in range(0, len(numbers), 7):
        found |= {start + at: missing for at, missing in counter.jumps(numbers[start : start + 7]).items()}
    assert found == {100 * samples: samples, 253 * samples: 3 * samples}


@pytest.mark.parametrize("samples", [33, 16, 4])
@pytest.mark.parametrize("motion_rate", [20, 0])
def test_an_explores_lost_eeg_is_told_from_its_other_packets(samples, motion_rate):
    times = {"eeg": np.arange(0, 30, samples / 250), "other": np.arange(0.003, 30, 1.0)}
    times["other"] = np.r_[times["other"], np.arange(0.001, 30, 1 / motion_rate) if motion_rate else []]
    packets = sorted((time, kind) for kind, each in times.items() for time in each)
    lost = {times["eeg"][150]}
    counter, found, delivered, others = PacketCounter(), {}, 0, []
    for number, (time, kind) in enumerate(packets):
        if kind == "other":
            others.append(number % 256)
        elif time not in lost:
            jumps = counter.jumps(np.full(samples, number % 256.0), others)
            found |= {delivered + at: missing for at, missing in jumps.items()}
            delivered, others = delivered + samples, []
    assert found == {150 * samples: samples}
