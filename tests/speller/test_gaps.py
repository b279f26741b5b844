"""Lost samples are put back where they were, and with values in which a decoder finds nothing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from classifiers.noise import NoiseModel
from eeg_io.simulated.link import LossyLink
from eeg_io.stream import Block, gaps_in
from speller.gaps import ORDER, GapBridge
from stimulations.codes import Field, Marker, split

FS = 128


def band_limited(samples=3000, channels=4):
    """Like an EPOC's, it has an offset, and next to nothing above 45 Hz."""
    noise = np.random.default_rng(0).normal(0, 10, (channels, samples))
    return signal.sosfilt(signal.butter(8, 42, fs=FS, output="sos"), noise) + 0.05 * noise + 4200


def bridged(eeg, markers=(), cuts=()):
    bridge, parts, markers = GapBridge(FS, len(eeg)), [], list(markers)
    for start, stop in zip([0, *cuts], [*cuts, eeg.shape[1]], strict=True):
        parts.append(bridge(eeg[:, start:stop], [each for each in markers if start <= each[0] * FS < stop]))
    eeg, made_up, markers = zip(*parts, strict=True)
    return np.hstack(eeg), np.hstack(made_up), [marker for part in markers for marker in part]


def test_a_lossy_link_loses_its_share_and_the_bridge_restores_the_time_of_every_marker():
    eeg, link = band_limited(12_800), LossyLink(FS, 0.1, seed=1)
    markers = [Marker(frame / 60, 1 + frame) for frame in range(5900)]
    blocks = [
        link(Block(eeg[:, at : at + 8], [each for each in markers if at <= each.time * FS < at + 8]))
        for at in range(0, 12_800, 8)
    ]
    arrived, sent = np.hstack([block.eeg for block in blocks]), [each for block in blocks for each in block.markers]
    runs = [missing for _, missing in gaps_in(sent)]
    assert sum(runs) == pytest.approx(1280, rel=0.15) and min(runs) == 1 and 4 < max(runs) < 20
    restored, made_up, dated = bridged(arrived, sent)
    assert np.array_equal(restored[:, ~made_up], eeg[:, : len(made_up)][:, ~made_up]) and len(made_up) > 12_700
    ours = [each for each in dated if split(each.code)[0] != Field.GAP]
    assert [each.code for each in ours] == [each.code for each in markers]
    assert np.abs(np.array(ours)[:, 0] - np.array(markers)[:, 0]).max() <= 0.5 / FS + 1e-9


@pytest.mark.parametrize("length", [1, 3, 12])
def test_a_bridge_leaves_no_spike_in_the_whitened_eeg_as_a_straight_line_would(length):
    eeg = band_limited()
    noise = NoiseModel.fit([eeg[:, 100:2000] - 4200], FS)
    holed, straight = eeg.copy(), eeg.copy()
    for at in range(2100, 2900, 100):
        holed[0, at : at + length] = np.nan
        straight[:, at : at + length] = np.linspace(eeg[:, at - 1], eeg[:, at + length], length + 2)[1:-1].T
    whole, ours, lines = (
        np.square(noise.whiten(each[:, 2000:] - 4200)).sum() for each in (eeg, bridged(holed)[0], straight)
    )
    assert ours < whole and lines > 1.05 * ours


def test_a_long_gap_and_one_of_unknown_length_stay_empty():
    markers = [(5.0, Field.GAP.code(32)), (10.0, Field.GAP.code(33)), (15.0, Field.GAP.code())]
    eeg, made_up, _ = bridged(band_limited(), markers)
    assert np.isfinite(eeg[:, :1300]).all() and made_up.sum() == 32 + 2 * 33 and np.isnan(eeg[0]).sum() == 2 * 33


def test_a_flat_sensor_stays_flat_and_a_gap_at_the_start_does_no_harm():
    eeg = band_limited(400)
    eeg[1] = 8400.0
    restored = bridged(eeg, [(1 / FS, Field.GAP.code(2)), (2.0, Field.GAP.code(3))])[0]
    assert np.ptp(restored[1]) < 1e-6 and np.abs(restored[0] - 4200).max() < 100


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(0, 299), st.sampled_from([0, 1, 2, 5, 20, 32, 33, 1000]), max_size=25),
    st.lists(st.integers(0, 299), max_size=5),
    st.lists(st.integers(1, 399), max_size=40),
)
def test_the_result_does_not_depend_on_the_chunking(gaps, blanks, cuts):
    eeg = band_limited(400, 2)
    eeg[0, blanks] = np.nan
    markers = [(at / FS, Field.GAP.code(missing)) for at, missing in sorted(gaps.items())]
    whole, chunked = bridged(eeg, markers), bridged(eeg, markers, sorted(cuts))
    np.testing.assert_allclose(whole[0], chunked[0], atol=1e-6)
    assert np.array_equal(whole[1], chunked[1]) and whole[2] == chunked[2]


def test_only_a_gap_delays_the_eeg_and_only_by_a_few_samples():
    eeg, bridge = band_limited(400), GapBridge(FS, 4)
    assert bridge(eeg[:, :256], []).eeg.shape[1] == 256
    assert bridge(eeg[:, 256 : 255 + ORDER], [(2.0, Field.GAP.code(3))]).eeg.shape[1] == 0
    assert bridge(eeg[:, 255 + ORDER : 256 + ORDER], []).eeg.shape[1] == 3 + ORDER
    assert bridge.as_recorded(1.0) == 1.0 and bridge.as_recorded(3.0) == 3.0 - 3 / FS
