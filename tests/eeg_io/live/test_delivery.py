"""Streams in volts, and links that deliver in bursts, on an invented clock."""

from types import SimpleNamespace

import numpy as np
import pytest

from eeg_io.live.aligner import Aligner
from eeg_io.live.device import Packet
from eeg_io.live.source import LiveSource
from eeg_io.montage import pick_channels
from eeg_io.quality import check_source
from eeg_io.quality.monitor import SensorMonitor
from stimulations.protocol.reader import MessageReader

FS, CHANNELS = 128, ("O1", "O2", "Pz")
EEG = np.random.default_rng(0).normal(0, 10, (3, 16 * FS))


@pytest.fixture
def received(monkeypatch):
    """Gives the source and its blocks, for a device that sends ``chunk`` samples at a time."""

    def receive_all(values, chunk=4, arrival=lambda due: due):
        clock, starts = SimpleNamespace(now=0.0), iter(range(0, values.shape[1], chunk))
        monkeypatch.setattr("eeg_io.live.source.time", SimpleNamespace(perf_counter=lambda: clock.now))

        def receive():
            if (start := next(starts, None)) is None:
                raise EOFError
            clock.now = arrival((start + chunk) / FS)
            return Packet(values[:, start : start + chunk], (start + chunk) / FS)

        device = SimpleNamespace(fs=FS, labels=CHANNELS, notes=[], receive=receive, close=lambda: None)
        blocks = []
        with LiveSource(device, pick_channels(CHANNELS), Aligner(FS, 3)) as source, pytest.raises(EOFError):
            while True:
                blocks.append(source.read(20))
        return source, blocks

    return receive_all


def joined(blocks):
    return np.hstack([block.eeg for block in blocks])


@pytest.mark.parametrize("chunk", [1, 32])
@pytest.mark.parametrize("level", [0, 4200, -150_000])
def test_volts_are_scaled_from_the_first_sample(received, chunk, level):
    source, blocks = received(1e-6 * (EEG[:, :512] + level), chunk)
    assert np.allclose(joined(blocks), EEG[:, :512] + level) and check_source(source, blocks).usable
    assert "in volts" in source.new_notes()[-1] and not source.new_notes()


def test_volts_are_known_after_a_start_of_zeros_and_stay_so_through_an_artefact(received):
    eeg = EEG * np.repeat([0, 1, 300, 1], 4 * FS)
    assert np.allclose(joined(received(1e-6 * eeg)[1]), eeg)


@pytest.mark.parametrize("values", [EEG, EEG / 200, 4200 + EEG / 1e6, 0 * EEG], ids=["EEG", "off", "stuck", "zeros"])
def test_microvolts_are_left_alone_however_flat(received, values):
    source, blocks = received(values, 1)
    assert np.array_equal(joined(blocks), values) and not source.notes


def test_microvolts_that_begin_as_a_filters_residue_are_not_scaled_once_they_are_eeg(received):
    source, blocks = received(EEG * np.repeat([1e-7, 1], 8 * FS))
    assert np.array_equal(joined(blocks)[:, 9 * FS :], EEG[:, 9 * FS :]) and not source.notes


@pytest.mark.parametrize("chunk", [1, 64], ids=["as many packets", "as one packet"])
def test_bursts_are_named_by_the_check_and_beside_the_sensors(received, chunk):
    source, blocks = received(EEG[:, : 3 * FS], chunk, lambda due: np.ceil(2 * due) / 2)
    check = check_source(source, blocks)
    (finding,) = check.findings
    assert "up to 0.5 s" in finding.problem and "FTDI latency timer" in finding.remedy
    assert check.usable and check.as_dict()["burst_seconds"] == 0.5
    monitor, reader = SensorMonitor(FS, CHANNELS, source), MessageReader()
    shown = [reader.feed(code) for block in blocks for code in monitor.add(*block)][-1]
    assert "in bursts" in shown.advice[0]


@pytest.mark.parametrize(
    "arrival",
    [
        lambda due: np.ceil(10 * due) / 10,
        lambda due: 15 if 9 < due < 15 else due,
        lambda due: max(due, due // 2 * 2 + 0.3),
        lambda due: np.ceil(2 * due) / 2 if due < 8 else due,
    ],
    ids=["small blocks", "one long stall", "short stalls", "bursts that have ended"],
)
def test_other_delays_are_not_called_bursts(received, arrival):
    assert received(EEG, 4, arrival)[0].burst_seconds == 0
