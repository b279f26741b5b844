"""The screen shows what the markers announce."""

from itertools import pairwise

import numpy as np
import pygame
import pytest

from keyboard_ui.drawing import style
from keyboard_ui.drawing.keys import RING_AREA
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.keyboard import Keyboard, Phase
from stimulations import codes
from stimulations.codes import Field, split
from stimulations.layouts import layout_names, load_layout
from stimulations.paradigms import PRESETS, find_paradigm
from stimulations.protocol.messages import Cue, Offer, Setup, Trial
from stimulations.protocol.reader import MessageReader
from stimulations.protocol.showing import Showing, shown_frames

ALIVE = [Field.ALIVE.code(1)]


def play(paradigm, trial, look, *, frames=90, size=(1280, 720), contrast=1.0, layout=None, late=()):
    """What ``look`` saw at each refresh of a trial, and the markers with the refresh at which each was sent."""
    keyboard, painter = Keyboard(60.0), Painter(pygame.Surface(size), contrast)
    keyboard.receive(Setup(paradigm, load_layout(layout or paradigm.layout)).codes(), 0)
    keyboard.go_on()
    keyboard.receive(trial.codes(), 0)
    seen, markers, refresh = [], [], 0
    while len(seen) < frames:
        keyboard.receive(ALIVE, refresh / 60)
        painter.paint(keyboard)
        if keyboard.phase is Phase.FLICKER:
            missed = len(seen) in late
            seen += seen[-1:] * missed + [look(painter)]
            refresh += missed
        refresh += 1
        markers += [(len(seen) - 1, code) for code in keyboard.flipped(refresh / 60)]
    return np.array(seen[:frames]), markers


def light(painter):
    """The share of full brightness on every key, read beside its label. A flash's ring darkens a part of its key."""
    colours = [painter.surface.get_at((rect.left + 2, rect.centery))[:3] for rect in painter.keys.rects]
    dark, white, *keys = np.array([style.KEY, style.WHITE, *colours]) ** 2.2 @ (0.2126, 0.7152, 0.0722)
    ringed = np.array([colour == style.FLASH for colour in colours])
    return (keys - dark) / (white - dark) * np.where(ringed, 1 - RING_AREA, 1)


def announced(markers):
    """The trial and its dropped frames, from the markers alone."""
    reader = MessageReader()
    showing = Showing(*[message for _, code in markers if (message := reader.feed(code))])
    for _, code in markers:
        showing.take(code)
    timing = [split(code) for _, code in markers if split(code)[0] in (Field.DROPPED, Field.FRAME)]
    return showing, {frame: late for (field, late), (_, frame) in pairwise(timing) if field == Field.DROPPED}


@pytest.mark.parametrize(
    ("name", "preset", "trial"),
    [
        ("hybrid", "default", Trial(0, 5, underlay="keys")),
        ("hybrid", "default", Trial(0, 5, cue=Cue(2), underlay="regions")),
        ("hybrid", "paper", Trial(0, 5)),
        ("hybrid", "paper", Trial(0, 5, Offer(2))),
        *((name, "default", Trial(0, 5)) for name in ("p300", "rvep", "cvep", "ssvep", "hcvep")),
    ],
)
def test_every_key_shows_on_every_frame_what_the_markers_announced(name, preset, trial):
    seen, markers = play(find_paradigm(name, preset), trial, light, late=(17, 40))
    showing, drops = announced(markers)
    assert len(drops) == 2
    expected = showing.levels[:, shown_frames(90, drops)]
    layout = showing.setup.layout
    for option, keys in enumerate(showing.options):
        for key in keys or [len(layout.places)]:
            assert seen[:, key] == pytest.approx(expected[option], abs=0.01)
    for cell in range(len(layout.keys), len(layout.places)):
        assert seen[:, cell] == pytest.approx(expected[cell], abs=0.01)
    assert np.ptp(seen, axis=0).max() > 0.98


def test_each_flash_is_marked_on_the_frame_where_it_appears():
    seen, markers = play(find_paradigm("hybrid"), Trial(0, 5, cue=Cue(4)), light, frames=240)
    rises = np.diff(seen > 0.5, axis=0, prepend=False) & (seen > 0.5)
    cued = announced(markers)[0].options[4][0]
    assert [at for at, code in markers if code == codes.VISUAL_STIMULATION_START] == np.flatnonzero(
        rises.any(axis=1)
    ).tolist()
    assert [at for at, code in markers if code == codes.TARGET] == np.flatnonzero(rises[:, cued]).tolist() != []


def test_rsvp_shows_each_symbol_in_one_place_when_announced():
    def stage(painter):
        return pygame.surfarray.array_green(painter.surface.subsurface(painter.keys.stage)).astype(int).sum()

    seen, markers = play(find_paradigm("rsvp", "paper"), Trial(0, 5), stage, frames=600, size=(640, 360))
    levels = announced(markers)[0].levels[:, :600]
    dark = set(seen[~levels.any(axis=0)])
    pictures = [set(seen[row > 0]) for row in levels]
    assert len(dark) == 1 and all(len(each) == 1 and each != dark for each in pictures)
    assert len(set().union(*pictures)) > 28


@pytest.mark.parametrize("size", [(1280, 720), (1920, 594)])
def test_flashes_light_an_eighth_of_the_screen_at_most(size):
    def lit_share(painter):
        return (pygame.surfarray.pixels_green(painter.surface)[::6, ::6] > 200).mean()

    seen, _ = play(find_paradigm("p300"), Trial(0, 5), lit_share, frames=400, size=size)
    assert 0.05 < seen.max() < 0.125


@pytest.mark.parametrize(
    ("name", "preset", "layout"),
    [
        ("hcvep", "default", None),
        ("switch", "default", None),
        ("switch", "flashes", None),
        ("rvep", "default", "phrases"),
    ],
)
def test_few_large_keys_light_under_a_quarter_of_the_window(name, preset, layout):
    def lit_share(painter):
        return (pygame.surfarray.pixels_green(painter.surface)[::6, ::6] > 200).mean()

    seen, _ = play(find_paradigm(name, preset), Trial(0, 5), lit_share, frames=120, layout=layout)
    assert 0.08 < seen.max() < 0.25


def test_lower_contrast_gives_less_light():
    seen, _ = play(find_paradigm("rvep"), Trial(0, 5), light, contrast=0.4, frames=10)
    assert seen.max() == pytest.approx(0.4, abs=0.01)


@pytest.mark.parametrize(
    "paradigm",
    [each for presets in PRESETS.values() for each in presets if each.preset != "imagery"],
    ids=lambda each: f"{each.name}-{each.preset}",
)
def test_every_preset_flickers_and_only_the_opt_in_one_is_red(paradigm):
    seen, _ = play(
        paradigm,
        Trial(0, 5),
        lambda painter: pygame.surfarray.pixels3d(painter.surface)[::9, ::9].copy(),
        frames=40,
        size=(640, 360),
    )
    assert (seen != seen[0]).any()
    assert ((seen[..., 0] > 200) & (seen[..., 1] < 60)).any() == (paradigm.preset == "green-red")


@pytest.mark.parametrize("layout", layout_names())
@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080), (1920, 594)])
def test_keys_lie_on_the_screen_apart_and_under_the_mouse(layout, size):
    def check(painter):
        rects = painter.keys.rects
        assert all(painter.surface.get_rect().contains(rect) for rect in rects)
        assert all(min(rect.size) > 40 for rect in rects[: len(painter.keys.showing.layout.keys)])
        assert all(rect.collidelistall(rects) == [index] for index, rect in enumerate(rects))
        return painter.key_at(rects[1].center)

    assert play(find_paradigm("hybrid"), Trial(0, 5, underlay="regions"), check, frames=1, size=size, layout=layout)[
        0
    ] == [1]
