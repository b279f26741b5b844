"""WCAG 2.3.1, on frames whose answer follows from its text."""

import numpy as np
import pytest

from keyboard_ui.flash_rule import measure_flashes, relative_luminance

BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def frames(first, second, hertz, side=96, sine=False):
    """Two seconds of a 128 x 96 screen, which is 1024 x 768 in eighths. A square in it alternates."""
    for frame in range(120):
        phase = hertz * frame / 60 % 1
        share = (1 - np.cos(2 * np.pi * phase)) / 2 if sine else phase >= 0.5
        screen = np.zeros((128, 96, 3), np.uint8)
        screen[20 : 20 + side, :side] = np.add(first, share * np.subtract(second, first))
        yield screen


def test_relative_luminance_has_the_published_values():
    colours = np.array([BLACK, WHITE, (255, 0, 0), (119, 119, 119)])
    assert relative_luminance(colours) == pytest.approx([0, 1, 0.2126, 0.184], abs=0.001)


@pytest.mark.parametrize("sine", [False, True])
@pytest.mark.parametrize(("hertz", "exceeds"), [(2, False), (3, False), (4, True), (15, True)])
def test_three_flashes_a_second_pass_and_more_do_not(hertz, exceeds, sine):
    found = measure_flashes(frames(BLACK, WHITE, hertz, sine=sine), 60)
    assert (found.flashes_per_second, found.exceeds, found.flashing_red) == (hertz, exceeds, 0)


@pytest.mark.parametrize(("side", "exceeds"), [(18, False), (19, True)])
def test_a_quarter_of_the_field_passes(side, exceeds):
    """The limit is 21,824 of the 1024 x 768 pixels, which is a square of 148."""
    found = measure_flashes(frames(BLACK, WHITE, 10, side), 60)
    assert found.exceeds == exceeds and found.flashing == pytest.approx((8 * side) ** 2 / (341 * 256), rel=0.02)


@pytest.mark.parametrize(
    ("darker", "lighter", "exceeds"),
    [(0, 88, False), (0, 90, True), (232, 255, False), (230, 255, True)],
    ids=["a change of 0.098", "of 0.102", "the darker state at 0.807", "at 0.791"],
)
def test_a_change_counts_from_a_tenth_unless_both_states_are_bright(darker, lighter, exceeds):
    assert measure_flashes(frames([darker] * 3, [lighter] * 3, 10), 60).exceeds == exceeds


@pytest.mark.parametrize("sine", [False, True])
@pytest.mark.parametrize(("other", "exceeds"), [((0, 148, 0), True), ((127, 127, 127), True), ((240, 0, 0), False)])
def test_saturated_red_flashes_with_no_change_of_luminance(other, exceeds, sine):
    found = measure_flashes(frames((255, 0, 0), other, 5, sine=sine), 60)
    assert (found.flashing_red > 0.25) == found.exceeds == exceeds and (sine or not found.flashing)
