"""Labels, flashes and cues can be told apart, and the textured look shows the pattern."""

from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np
import pygame
import pytest
from simulating import calibrated
from virtual_screen import xvfb  # noqa: F401

from keyboard_ui.composer import Composer
from keyboard_ui.drawing import style, wording
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.flash_rule import relative_luminance
from keyboard_ui.keyboard import Keyboard
from keyboard_ui.preview import paint_trials
from keyboard_ui.window import Window, WindowOptions
from speller import Profile, Settings
from speller.settings import make_setup
from stimulations.protocol.messages import Cue, Trial
from stimulations.protocol.showing import COLOURED_FLASH


def shown(paradigm, *changes, cue=None, size=(1280, 720), docked=False, contrast=1.0, layout=""):
    """The painter and the keyboard, after the first frame of flicker."""
    setup = make_setup(Settings(paradigm=paradigm, changes=changes, layout=layout, seed=0))
    painter = Painter(pygame.Surface(size), contrast, wording.Controls(docked))
    keyboard = Keyboard(60.0, Composer(tidy=True))
    frames = paint_trials(painter, keyboard, setup, Trial(0, 5, cue=cue, underlay="keys"))
    next(frames)
    return painter, keyboard, frames


def colours(painter, rect):
    return pygame.surfarray.array3d(painter.surface.subsurface(rect))


def at_step(painter, cell, step):
    painter.keys.draw_level(cell, step)
    return colours(painter, painter.keys.rects[cell].inflate(-4, -4))


@pytest.mark.parametrize("look", ["keys", "textured", "checkerboard", "green-red"])
def test_a_label_and_its_surround_keep_their_colours_at_every_level(look):
    painter, keyboard, _ = shown("hybrid", f"look={look}")
    w = [key.text for key in keyboard.setup.layout.keys].index("w")
    pictures = np.array([at_step(painter, w, step) for step in (0, 60, 128, 200, style.STEPS, style.STEPS + 1)])
    ink = (pictures[0] == style.INK).all(axis=2)
    beside = np.roll(ink, 3, axis=0) | np.roll(ink, -3, axis=0) | np.roll(ink, 3, axis=1) | np.roll(ink, -3, axis=1)
    assert ink.sum() > 50 and (pictures[:, ink] == style.INK).all()
    assert np.percentile(np.ptp(relative_luminance(pictures[:, beside]), axis=0), 95) < 0.05


def test_a_flash_differs_from_a_white_key_in_shape_and_gives_the_light_that_decoders_expect():
    painter, _, _ = shown("hybrid")
    dark, white, flash = (relative_luminance(at_step(painter, 11, step)) for step in (0, style.STEPS, style.STEPS + 1))
    assert np.mean(white - flash > 0.8) > 0.15
    assert (flash - dark).mean() / (white - dark).mean() == pytest.approx(COLOURED_FLASH, abs=0.07)


def test_the_cue_names_the_key_as_it_is_labelled_and_its_frame_stays_whole():
    painter, keyboard, frames = shown("hybrid", cue=Cue(28))
    assert "“L”" in wording.instruction(keyboard.showing, keyboard.composer.draft)
    counts = {(colours(painter, painter.surface.get_rect()) == style.MARK).all(2).sum() for _ in islice(frames, 20)}
    assert len(counts) == 1 and counts.pop() > 1000


def test_rsvp_keeps_its_cue_beside_the_symbols():
    painter, _, _ = shown("rsvp", cue=Cue(11))
    stage = painter.keys.stage
    across, _ = np.nonzero((colours(painter, stage.move_to(y=stage.y - 70, h=70)) == style.MARK).all(axis=2))
    assert len(across) > 50 and abs(across.mean() - stage.w / 2) < 15


@pytest.mark.parametrize("contrast", [1.0, 0.5])
def test_patches_follow_the_level_in_proportion_and_leave_the_mean_light_alone(contrast):
    painter, _, _ = shown("ssvep", "look=textured", contrast=contrast)
    off, half, full = (relative_luminance(at_step(painter, 11, step)) for step in (0, 128, style.STEPS))
    assert (full - off).max() == pytest.approx(0.3 * contrast, rel=0.15)
    assert (half - off).std() == pytest.approx((full - off).std() / 2, rel=0.06)
    assert abs((full - off).mean()) < 0.01


def test_a_profile_records_its_look_and_is_refused_with_the_other(tmp_path):
    calibrated("rvep", calibration=0.1, changes=["look=textured"]).speller.profile.save(tmp_path / "mine.vepkey")
    profile = Profile.load(tmp_path / "mine.vepkey")
    assert make_setup(Settings(paradigm="rvep"), profile).paradigm.look == "textured"
    with pytest.raises(ValueError, match="made with the look textured"):
        make_setup(Settings(paradigm="rvep", changes=["look=keys"]), profile)
    plain = replace(profile, setup=make_setup(Settings(paradigm="rvep")))
    with pytest.raises(ValueError, match="made with the look keys"):
        make_setup(Settings(paradigm="rvep", changes=["look=textured"]), plain)


@pytest.mark.parametrize("size", [(1280, 396), (1920, 594), (3840, 1188)])
def test_the_keys_take_most_of_a_dock(size):
    rects = shown("rvep", size=size, docked=True)[0].keys.rects
    assert rects[0].unionall(rects).h > 0.83 * size[1]


@pytest.mark.parametrize(("xvfb", "size"), [("1920x1080", (1280, 720)), ("3840x2160", (2560, 1440))], indirect=["xvfb"])
def test_the_usual_window_grows_with_the_screen(xvfb, size):
    with closing(Window(WindowOptions())) as window:
        assert window.surface.get_size() == size
