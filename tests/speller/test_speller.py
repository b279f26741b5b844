from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from simulating import calibrated, no_verdict, number, run_for, typed, typing_by_mouse

from eeg_io import read_recording
from keyboard_ui.keyboard import Keyboard
from speller import Settings, Speller
from speller.planning.predictor import Predictor
from speller.settings import make_setup
from stimulations.codes import Field, split
from stimulations.layouts.editing import Draft
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Offer, Ready, Trial
from stimulations.protocol.reader import MessageReader
from vepkey.sessions.simulation import Simulation

SHORT = 0.3  # of the usual calibration, which is enough for a strong response


@pytest.mark.parametrize("paradigm", ["hybrid", "rvep"])
def test_chunks_of_any_size_give_the_live_decisions(tmp_path, paradigm):
    simulation = calibrated(
        paradigm, "ok", calibration=SHORT, drop_frames=0.02, record=tmp_path / "s.ov", language_model=True
    )
    assert typed(simulation) == "ok"
    recording = read_recording(tmp_path / "s.ov")
    for samples in (3, 100_000):
        speller, selected = Speller(recording.fs, recording.channels), []
        for block in recording.blocks(samples):
            speller.push(*block)
            selected += speller.selections
        assert selected == simulation.engine.selections


def test_markers_handed_over_a_block_after_their_samples_change_nothing(tmp_path):
    simulation = calibrated("rvep", "ok", calibration=SHORT, record=tmp_path / "s.ov")
    assert typed(simulation) == "ok"
    recording = read_recording(tmp_path / "s.ov")
    speller, selected, held = Speller(recording.fs, recording.channels), [], []
    for eeg, markers in recording.blocks(4):
        speller.push(eeg, held)
        selected += speller.selections
        held = markers
    assert selected == simulation.engine.selections


@pytest.mark.parametrize("refresh", [75.0, 120.0, 144.0])
def test_codes_keep_their_meaning_on_other_screens(refresh):
    simulation = calibrated("cvep", "fast", calibration=SHORT, refresh=refresh)
    assert typed(simulation) == "fast"
    assert simulation.speller.setup.refresh == refresh


def test_the_decoder_is_told_what_was_really_shown():
    simulation, shown = Simulation(Settings(paradigm="rvep", seed=1, calibration=0.1)), []
    simulation.screen = screen = type(simulation.screen)(60.0, 0.2, 1)
    show = screen.show

    def watched(keyboard):
        before, now = screen.now, show(keyboard)
        if keyboard.levels is not None and keyboard.showing.trial.cue.progress == 0:
            shown.extend(shown[-1:] * (round(60 * (now - before)) - 1) + [keyboard.levels])
        return now

    screen.show = watched
    with no_verdict():
        simulation.calibrate()
    codes = simulation.speller.profile.courses["code"].trials[0].codes
    assert np.array_equal(codes[:, :240], np.transpose(shown)[:, :240])


@pytest.mark.parametrize("paradigm", ["hybrid", "p300", "rvep"])
def test_typing_starts_again_after_a_long_hesitation(paradigm):
    simulation, keyboard = typing_by_mouse(paradigm, language_model=True, strength=1.0)
    run_for(simulation, keyboard, 35)
    assert keyboard.composer.text == ""
    keyboard.point(number(simulation, "q"))
    run_for(simulation, keyboard, 20, lambda: keyboard.composer.text)
    assert keyboard.composer.text == "q"


def test_with_two_hard_stages_a_wrong_region_costs_no_wrong_letter():
    simulation, keyboard = typing_by_mouse("hybrid", calibration=SHORT, changes=["sequences=5"])
    keyboard.point(number(simulation, "q"))
    run_for(simulation, keyboard, 30, lambda: keyboard.chosen)
    keyboard.point(len(simulation.setup.layout.keys))
    run_for(simulation, keyboard, 30, lambda: len(simulation.engine.selections) == 2)
    assert [selection.name for selection in simulation.engine.selections] == ["region 2", "back"]
    assert keyboard.composer.text == ""


@pytest.mark.parametrize("paradigm", ["hybrid", "rvep", "rsvp"])
def test_gaze_alone_pauses_and_resumes(paradigm):
    simulation, keyboard = typing_by_mouse(paradigm, calibration=SHORT)
    keyboard.point(number(simulation, "pause"))
    run_for(simulation, keyboard, 60, lambda: keyboard.composer.resting)
    keyboard.point(number(simulation, "e"))
    run_for(simulation, keyboard, 40)
    assert keyboard.composer.resting and keyboard.composer.text == ""
    assert keyboard.showing.lit.sum() == 2
    keyboard.point(number(simulation, "pause"))
    run_for(simulation, keyboard, 120, lambda: not keyboard.composer.resting)
    assert not keyboard.composer.resting


@pytest.mark.parametrize(("paradigm", "calibration"), [("p300", SHORT), ("cvep", 0.1)])
def test_the_papers_preset_types(paradigm, calibration):
    assert typed(calibrated(paradigm, "k", preset="paper", calibration=calibration, strength=3.0)) == "k"


def test_a_fixed_duration_is_a_setting():
    simulation = calibrated("rvep", "abc", calibration=SHORT, changes=["seconds=2.5"])
    assert typed(simulation) == "abc"
    assert {selection.seconds for selection in simulation.engine.selections} == {2.5}


def test_the_pad_announces_the_group_after_one_segment_and_the_item_after_four():
    simulation, first = calibrated("hcvep", "sse", calibration=SHORT, strength=3.0), {}

    def tap(keyboard, incoming, markers):
        for field, value in map(split, incoming + markers):
            first.setdefault(field, (simulation.screen.now, value))

    assert typed(simulation, [tap]) == "sse"
    onset = first[Field.FRAME][0]
    assert first[Field.GROUP] == (pytest.approx(onset + 0.3, abs=0.05), 3)
    assert first[Field.KEY] == (pytest.approx(onset + 1.05, abs=0.05), number(simulation, "sse"))


def test_a_regions_prior_is_the_sum_over_its_keys_and_the_text_is_its_context():
    simulation = calibrated("hybrid", "qu", calibration=SHORT, language_model=True, changes=["sequences=5"])
    trials, reader = [], MessageReader()

    def tap(keyboard, incoming, markers):
        trials.extend(
            each for code in incoming if isinstance(each := reader.feed(code), Trial) and keyboard.composer.text
        )

    assert typed(simulation, [tap]) == "qu"
    regions, keys = trials[0].offer, trials[1].offer
    assert all(word.startswith("qu") for word in regions.suggestions)
    flat = replace(simulation.setup, paradigm=find_paradigm("rvep"))
    of_keys = Predictor(Settings(), True).informed(flat, Offer(), Draft("q", 1)).prior
    assert regions.prior == pytest.approx([of_keys[list(each)].sum() for each in flat.layout.regions], abs=0.05)
    assert regions.prior.argmax() == 3  # where "u" is
    assert keys.prior.argmax() == 0 and keys.prior.min() > 1e-4


@pytest.mark.parametrize("paradigm", ["rvep", "cvep"])
def test_without_calibration_it_starts_slowly_speeds_up_and_can_be_saved(paradigm):
    text = "the quick fox"
    simulation = Simulation(Settings(paradigm=paradigm, seed=1, language_model=False), text=text, strength=1.5)
    assert typed(simulation) == text
    seconds = [selection.seconds for selection in simulation.engine.selections]
    assert np.mean(seconds[-5:]) < 0.6 * np.mean(seconds[:3])
    profile = simulation.speller.profile
    again = Simulation(Settings(paradigm=paradigm, seed=1), text="jumps", strength=1.5, profile=profile)
    assert typed(again) == "jumps"
    assert again.engine.selections[0].seconds < seconds[0]
    before, after = (len(each.courses["code"].trials) for each in (profile, again.speller.profile))
    assert after == before + len("jumps")


def test_backspace_withdraws_a_label():
    simulation, keyboard = Simulation(Settings(paradigm="rvep", seed=1), strength=2.0), Keyboard(60.0)
    simulation.speller.type()
    for count, name in enumerate(["a", "b", "backspace"], 1):
        keyboard.point(number(simulation, name))
        run_for(simulation, keyboard, 60, lambda count=count: len(simulation.engine.selections) == count)
    assert keyboard.composer.text == "a"
    assert [each.label for each in simulation.speller.profile.courses["code"].trials] == [number(simulation, "a")]


def test_with_no_profile_the_hybrid_calibrates_first():
    simulation = Simulation(Settings(seed=1, calibration=SHORT, language_model=False), text="hi", strength=2.0)
    assert typed(simulation) == "hi"
    assert list(simulation.speller.verdict.results) == ["ssvep", "flash"]
    assert 30 < simulation.calibration_seconds < 55


def test_training_on_an_executor_holds_up_no_block():
    settings, release = Settings(paradigm="rvep", seed=1, calibration=0.3), Event()
    simulation, keyboard = Simulation(settings, strength=2.0), Keyboard(60.0)
    with ThreadPoolExecutor(1) as executor:
        executor.submit(release.wait, 60)
        simulation.engine.speller = speller = Speller(128, simulation.person.channels, settings, executor=executor)
        speller.calibrate()
        run_for(simulation, keyboard, 90)
        waiting = speller.busy, speller.finished, keyboard.receiving, keyboard.notice.title
        release.set()
    assert waiting == (True, False, True, "Checking the calibration")
    run_for(simulation, keyboard, 2)
    assert keyboard.finished and speller.verdict.usable


def test_a_speller_that_only_listens_sends_nothing():
    assert Speller(128, ["O1"]).push(np.zeros((1, 256)), [(0.5, code) for code in Ready(0).codes()]) == []


def test_imagery_names_the_channels_that_a_headset_lacks():
    speller = Speller(128, ["O1", "C3"], Settings(paradigm="switch", preset="imagery"))
    with pytest.raises(ValueError, match="lacks C4, CP3, CP4"):
        speller.calibrate()


def test_it_learns_from_typing_only_if_asked(home):
    for learn in (False, True):
        simulation = calibrated("rvep", "zork. z", calibration=SHORT, language_model=True, learn=learn)
        assert typed(simulation) == "zork. z"
        assert (home / "learned.txt").exists() == learn
    assert (home / "learned.txt").read_text() == "zork.\n"


def test_a_tidied_sentence_is_learned_although_a_space_follows_its_full_stop(home):
    predictor = Predictor(Settings(learn=True), word_context=True)
    setup = make_setup(Settings(paradigm="rvep"))
    for text in ("", "Zork", "Zork. ", "Zork. Z"):
        predictor.informed(setup, Offer(), Draft(tail=text, length=len(text), tidy=True))
    assert (home / "learned.txt").read_text() == "Zork.\n"
