import hashlib
from itertools import combinations

import numpy as np
import pytest
from scipy.signal import max_len_seq

from stimulations.codes import Field
from stimulations.layouts import load_layout
from stimulations.paradigms.hybrid import FREQUENCIES
from stimulations.patterns import Codes, Desynchronised, Flashes, Scene, Sines, sequences
from stimulations.patterns.sines import PhaseCodes


def scene(layout="qwerty", refresh=60.0, seed=7, options=None, prior=None):
    layout = load_layout(layout)
    return Scene(layout, options or len(layout.keys), refresh, seed, prior)


def circular_correlation(first, second):
    return {int((2 * first - 1) @ np.roll(2 * second - 1, shift)) for shift in range(1, len(first))}


@pytest.mark.parametrize("degree", sequences.TAPS)
def test_m_sequences_correlate_with_no_shift_of_themselves(degree):
    for which, taps in enumerate(sequences.TAPS[degree]):
        bits = sequences.m_sequence(degree, which)
        assert len(bits) == 2**degree - 1
        assert circular_correlation(bits, bits) == {-1}
        assert np.array_equal(bits, max_len_seq(degree, taps=taps)[0])


@pytest.mark.parametrize("degree", [6, 7])
def test_gold_codes_have_three_valued_cross_correlation(degree):
    codes = sequences.gold_codes(degree)
    assert len(codes) == 2**degree + 1
    assert set().union(*(circular_correlation(codes[0], other) for other in codes[1:9])) == {-17, -1, 15}


def test_optimised_patterns_are_150_unlike_ones_of_the_6864():
    candidates, chosen = sequences.candidate_patterns(), sequences.optimised_patterns()
    assert candidates.shape == (6864, 15)
    assert chosen.shape == (150, 15)
    assert (np.count_nonzero(np.diff(chosen), axis=1) == 7).all()

    def nearest(patterns):
        return min(np.sum(first != second) for first, second in combinations(patterns, 2))

    assert nearest(chosen) >= 3 > nearest(np.random.default_rng(0).choice(candidates, 150, replace=False))


def test_no_two_keys_show_one_optimised_pattern_at_once():
    levels = Codes("optimised").levels(scene("matrix"), 600)
    assert levels.shape == (32 + 28, 600)
    assert all(len(np.unique(stretch, axis=0)) == 60 for stretch in np.split(levels, 40, axis=1))


@pytest.mark.parametrize("codes", ["random", "optimised"])
def test_endless_codes_follow_from_the_seed_alone(codes):
    long = Codes(codes).levels(scene(), 1000)
    assert np.array_equal(Codes(codes).levels(scene(), 101), long[:, :101])
    assert not np.array_equal(Codes(codes).levels(scene(seed=8), 1000), long)
    assert long.mean() == pytest.approx(0.5, abs=0.02)


def test_each_cvep_key_is_shifted_by_two_bits_and_has_the_same_neighbours():
    matrix = scene("matrix")
    levels = Codes("m-sequence").levels(matrix, 63)
    assert all(np.array_equal(levels[key], np.roll(levels[0], -2 * key)) for key in range(32))
    key_at = {divmod(key, 8): key for key in range(32)}
    for cell, code in zip(matrix.layout.border_cells, levels[32:], strict=True):
        key_at[cell] = next(key for key in range(32) if np.array_equal(code, levels[key]))
    for row, column in (divmod(key, 8) for key in range(32)):
        assert (key_at[row, column + 1] - key_at[row, column]) % 32 == 1
        assert (key_at[row, column] - key_at[row - 1, column]) % 32 == 8


def test_more_than_32_keys_get_gold_codes():
    assert np.array_equal(Codes("m-sequence").levels(scene(), 63), sequences.gold_codes(6)[:51])


def test_hierarchical_codes_go_group_item_group_item():
    levels = Codes("hierarchical").levels(scene("pad"), 60)
    assert len(levels) == 16 + 20
    segments = levels[:16].reshape(4, 4, 4, 15)
    for group, item in np.ndindex(4, 4):
        shifts = [group, item, group, item]
        assert np.array_equal(segments[group, item], [np.roll(sequences.m_sequence(4), 4 * n) for n in shifts])


@pytest.mark.parametrize(("refresh", "frames", "rate"), [(60, 1, 60), (75, 1, 75), (120, 2, 60), (144, 2, 72)])
def test_a_bit_lasts_whole_frames(refresh, frames, rate):
    codes, here = Codes("m-sequence"), scene("matrix", refresh)
    assert np.array_equal(codes.levels(here, 63 * frames), np.repeat(codes.levels(scene("matrix"), 63), frames, axis=1))
    assert codes.duration(1.05, here) == pytest.approx(63 / rate)
    assert codes.markers(refresh) == [Field.BIT_RATE.code(1000 * rate)]


@pytest.mark.parametrize(("codes", "keys"), [("gold", 130), ("optimised", 151), ("31-bit", 7), ("hierarchical", 51)])
def test_codes_that_cannot_tell_keys_apart_are_refused(codes, keys):
    with pytest.raises(ValueError, match=r"cannot tell|need four rows"):
        Codes(codes).levels(scene(options=keys), 60)


@pytest.mark.parametrize("refresh", [60, 75, 100, 120, 144])
def test_flicker_keeps_its_frequency_on_any_screen(refresh):
    levels = Sines(FREQUENCIES).levels(scene(refresh=refresh, options=7), 10 * refresh)
    assert np.abs(np.fft.rfft(levels - 0.5)).argmax(axis=1) / 10 == pytest.approx(FREQUENCIES)
    assert levels[:, 0] == pytest.approx(0.5)
    assert len(FREQUENCIES) == 7 and all(6 <= hertz <= 15 for hertz in FREQUENCIES)


@pytest.mark.parametrize("frequencies", [(8, 8.1), (7, 14), (6, 18.1)])
def test_colliding_frequencies_are_refused(frequencies):
    with pytest.raises(ValueError, match="collides"):
        Sines(frequencies)


def flash_order(levels):
    return np.nonzero(np.diff(levels, prepend=0).T > 0)[1]


@pytest.mark.parametrize("options", [2, 7, 30])
def test_each_sequence_flashes_every_option_once_and_never_twice_running(options):
    flashes, here = Flashes(flash=0.1, gap=0.5, sequences=10), scene(options=options)
    levels = flashes.levels(here, here.frames(flashes.duration(0, here)))
    assert (np.sort(flash_order(levels).reshape(10, options)) == np.arange(options)).all()
    assert levels.sum(axis=1).tolist() == [10 * 6] * options
    assert np.diff(np.flatnonzero(np.diff(levels[0], prepend=0) > 0)).min() >= 4 * 36


def test_likelier_symbols_flash_more_often_and_the_rest_still_do():
    prior = np.array([0.7, 0.3] + [0.0] * 28)
    counts = np.bincount(flash_order(Flashes(favour=0.5).levels(scene(options=30, prior=prior), 6000)))
    assert counts[0] > counts[1] > 4 * counts[2:].max()
    assert counts[2:].min() >= 8


def test_desynchronised_flashes_come_every_500_to_600_ms():
    for row in Desynchronised().levels(scene("yes-no"), 1200):
        intervals = np.diff(np.flatnonzero(np.diff(row, prepend=0) > 0)) / 60
        assert 0.48 < intervals.min() < intervals.max() < 0.62


@pytest.mark.parametrize(
    ("pattern", "layout", "digest"),
    [
        (Codes("optimised"), "matrix", "649c63b288b5"),
        (Codes("random"), "matrix", "8b614339e10d"),
        (Codes("m-sequence"), "matrix", "ab7c199735a3"),
        (Codes("gold"), "matrix", "db31a4793875"),
        (Codes("hierarchical"), "pad", "9f3202fddad0"),
        (Codes("31-bit", 15), "four-way", "e4cfe4779d6a"),
        (Flashes(), "pad", "03b64853da5b"),
        (Flashes(favour=0.5), "pad", "5adcfa75f234"),
        (Desynchronised(), "yes-no", "0124c11ba116"),
    ],
)
def test_schedules_never_change_because_recordings_hold_only_their_seeds(pattern, layout, digest):
    keys = len(load_layout(layout).keys)
    levels = pattern.levels(scene(layout, prior=np.arange(keys) / np.arange(keys).sum()), 600)
    assert hashlib.sha256(levels.astype(np.uint8).tobytes()).hexdigest()[:12] == digest


def test_phase_codes_keep_the_regions_frequency_tell_its_keys_apart_and_light_half_of_the_time():
    pattern, region_of = PhaseCodes((8.3, 12.9)), np.repeat([0, 1], 12)
    scene = Scene(load_layout("qwerty"), 2, 60.0, seed=4)
    levels = pattern.key_levels(scene, region_of, 1200)
    assert set(np.unique(levels)) == {0, 1} and levels.mean(axis=1) == pytest.approx(0.5, abs=0.04)
    peaks = np.abs(np.fft.rfft(levels - 0.5))[:, 1:].argmax(axis=1) + 1
    assert peaks / 20 == pytest.approx(np.take(pattern.frequencies, region_of))
    assert np.triu(np.corrcoef(levels), 1).max() < 0.5
    assert np.array_equal(pattern.key_levels(scene, region_of, 100), levels[:, :100])


def test_square_waves_are_the_sines_rounded():
    scene = Scene(load_layout("qwerty"), 2, 60.0)
    smooth, square = (Sines((8.13, 11.7), (0.3, 2.0), each).levels(scene, 300) for each in (False, True))
    assert np.array_equal(square, smooth.round())
