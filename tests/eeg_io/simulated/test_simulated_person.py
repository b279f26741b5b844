import numpy as np
import pytest
from scipy import signal

from eeg_io import check_signal
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated import SimulatedPerson
from keyboard_ui.composer import Composer
from stimulations.layouts import load_layout
from stimulations.layouts.typist import Typist

QWERTY = load_layout("qwerty")


def test_resting_eeg_looks_like_an_epoc_on_a_head():
    eeg = SimulatedPerson(seed=0).read(128 * 120).eeg
    check = check_signal(eeg, 128, EPOC_CHANNELS)
    assert check.usable and check.mains_hz == 50
    assert 3700 < eeg.mean() < 4700
    power = signal.welch(eeg[EPOC_CHANNELS.index("O1")], 128, nperseg=128)[1]
    assert power[10] > 2 * power[7] and power[2] > 3 * power[14]
    blinks = np.ptp(eeg, axis=1)
    assert blinks[EPOC_CHANNELS.index("AF3")] > 1.3 * blinks[EPOC_CHANNELS.index("T7")]


def test_the_eeg_does_not_depend_on_how_it_is_read():
    person = SimulatedPerson(seed=3)
    pieces = np.hstack([person.read(samples).eeg for samples in (1, 200, 7, 92)])
    assert np.allclose(pieces, SimulatedPerson(seed=3).read(300).eeg)


def presses(goal, slips=(), words=()):
    """The keys that the typist takes; at each step in ``slips``, "x" is selected instead."""
    typist, composer, names = Typist(goal), Composer(), []
    offers = dict(zip(QWERTY.find("suggestion"), words, strict=False))
    while not typist.done(composer.draft, QWERTY):
        number = typist.wanted(composer.draft, QWERTY, lambda key: offers.get(key, ""))
        if len(names) in slips:
            number = [key.text for key in QWERTY.keys].index("x")
        composer.press(QWERTY.keys[number], offers.get(number, ""))
        names.append(offers.get(number) or QWERTY.keys[number].name)
    assert composer.text == goal
    return names


def test_the_typist_shifts_and_mends_mistakes():
    assert presses("Hi!", slips=[2, 3]) == ["shift", "h", "x", "x", "backspace", "backspace", "i", "shift", "1"]


def test_the_typist_takes_suggestions_but_leaves_no_stray_space():
    assert presses("help me, me", words=["help", "me"]) == ["help", "me", ",", " ", "m", "e"]


def test_without_backspace_the_typist_goes_on_after_a_wrong_command():
    pad, typist, composer = load_layout("pad"), Typist("ne menu sw"), Composer()
    for slip in (None, 5, None):
        wanted = typist.wanted(composer.draft, pad)
        composer.press(pad.keys[slip or wanted])
    assert composer.text == "ne accelerate sw" and typist.done(composer.draft, pad)


def test_a_character_that_the_layout_lacks_is_named():
    with pytest.raises(ValueError, match="cannot type 'é'"):
        Typist("Café").require_keys(QWERTY)
