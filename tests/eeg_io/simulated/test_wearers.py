"""A wearer's file, and the rules that every simulated person follows."""

from itertools import groupby
from types import SimpleNamespace

import numpy as np
import pytest
from wearer_files import write_wearer

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated import SimulatedPerson
from eeg_io.simulated.gaze import ReadingGaze
from eeg_io.simulated.wearer import built_in_wearer, read_wearer
from stimulations.codes import TRIAL_START, Field
from stimulations.layouts import load_layout
from stimulations.paradigms import find_paradigm
from stimulations.protocol.messages import Cue, Outcome, Setup, Trial

SILENT = np.zeros((14, 256))
PULSE = np.tile((np.abs(np.arange(768) - 256) < 32) * 1.0, (14, 1))  # eight samples wide, a quarter of a second late


def watching(tmp_path, paradigm, cue=0, strength=1.0, **fields):
    """A person with no noise, at the start of a cued trial."""
    tables = {"background": SILENT, "brighter": 0 * PULSE, "darker": 0 * PULSE, "noticed": 0 * PULSE, "variation": 0}
    wearer = read_wearer(write_wearer(tmp_path / "w.npz", **tables | {"jitter": 0} | fields))
    person = SimulatedPerson(wearer=wearer, seed=1, strength=strength)
    person.see(Setup(find_paradigm(paradigm), load_layout("qwerty")).codes() + Trial(0, 1, cue=Cue(cue)).codes(), 0)
    return person


def flash_sizes(person, start, frames):
    """The size of the response to each flash of option 0."""
    person.see([TRIAL_START], start)
    for frame in frames:
        person.see([Field.LIT.code(0), Field.FRAME.code(frame)], start + frame / 60)
    eeg = person.read(round(128 * (start + frames[-1] / 60 + 1))).eeg[0]
    return [eeg[round(128 * (start + frame / 60 + 0.12)) :][:33].sum() / 8 for frame in frames]


def test_the_background_plays_forwards_and_then_backwards(tmp_path):
    ramp = np.tile(np.arange(200.0), (14, 1))
    person = SimulatedPerson(wearer=read_wearer(write_wearer(tmp_path / "w.npz", background=ramp)))
    assert person.read(500).eeg[3].tolist() == [*range(200), *range(199, -1, -1), *range(100)]


def test_a_flash_soon_after_the_last_is_noticed_less_and_strength_scales_it(tmp_path):
    person = watching(tmp_path, "p300", noticed=PULSE, strength=2.0)
    assert flash_sizes(person, 1.0, [0, 24, 63, 81]) == pytest.approx([2, 1, 2, 0.6], abs=0.01)


def test_nothing_responds_until_the_gaze_has_arrived(tmp_path):
    assert flash_sizes(watching(tmp_path, "p300", noticed=PULSE), 0.25, [0, 60]) == pytest.approx([0, 1])
    assert flash_sizes(watching(tmp_path, "p300", noticed=PULSE), 0.35, [0, 60]) == pytest.approx([1, 1])
    for start, first in [(0.7, 0), (0.8, 1)]:
        person = watching(tmp_path, "p300", noticed=PULSE)
        person.see(Outcome(0, 5).codes() + Trial(1, 1, cue=Cue(0)).codes(), 0)
        assert flash_sizes(person, start, [0, 60]) == pytest.approx([first, 1])


def test_light_varies_once_a_trial_and_noticing_once_a_flash(tmp_path):
    frames = list(range(0, 650, 45))
    light = flash_sizes(watching(tmp_path, "p300", brighter=PULSE, variation=0.35), 1.0, frames)
    noticed = flash_sizes(watching(tmp_path, "p300", noticed=PULSE, variation=0.35), 1.0, frames)
    assert np.ptp(light) < 1e-6 and abs(light[0] - 1) > 0.01
    assert np.log(noticed).std() == pytest.approx(0.35, abs=0.12)


def test_a_seed_changes_the_built_in_persons_shape_place_and_latency():
    people = [built_in_wearer(128, EPOC_CHANNELS, np.random.default_rng(seed)) for seed in range(8)]
    o1, o2 = np.swapaxes([person.brighter[6:8] for person in people], 0, 1)
    assert np.ptp(o1.argmax(axis=1)) / people[0].table_rate > 0.01
    assert np.ptp(o1.max(axis=1) / o2.max(axis=1)) > 0.2
    assert np.ptp(o1.max(axis=1) / o1.min(axis=1)) > 0.3


def test_a_file_reads_the_same_whatever_types_it_was_saved_with(tmp_path):
    other = {"fs": np.array([128]), "channels": np.array(EPOC_CHANNELS, "S"), "background": SILENT.astype(">i2") + 3}
    wearer = read_wearer(write_wearer(tmp_path / "w.npz", **other, comment="mine"))
    assert (wearer.fs, wearer.channels, wearer.background.mean()) == (128, EPOC_CHANNELS, 3)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"version": 3}, "version 3"),
        ({"version": 2}, "lacks pace, recovery"),
        ({"version": 2, "pace": 0, "recovery": 0.3}, "pace must be one number from"),
        ({"noticed": None}, "lacks noticed"),
        ({"background": SILENT.T}, r"background must be .* \(14 channels, samples\)"),
        ({"background": SILENT[:, :5]}, "background must have from 128"),
        ({"brighter": PULSE * np.nan}, "brighter holds NaN"),
        ({"fs": "fast"}, "fs must be one number"),
        ({"fs": 128.5}, "whole number"),
        ({"variation": -1}, "variation must be one number from 0"),
        ({"channels": np.arange(14)}, "list of names"),
        ({"channels": np.array([print], dtype=object)}, "not a usable person file"),
    ],
)
def test_a_bad_field_is_named(tmp_path, fields, message):
    with pytest.raises(ValueError, match=message):
        read_wearer(write_wearer(tmp_path / "w.npz", **fields))


@pytest.mark.parametrize("damage", [lambda good: b"", lambda good: good[:5000], lambda good: good[:900] + good[950:]])
def test_a_damaged_file_is_refused(tmp_path, damage):
    path = write_wearer(tmp_path / "w.npz")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(ValueError, match="not a usable person file"):
        read_wearer(path)


LIFELIKE = {"version": 2, "pace": 2.0, "recovery": 0.3}
KEY = {key.name: number for number, key in enumerate(load_layout("qwerty").keys)}


def test_a_lifelike_p300_recovers_exponentially_and_follows_a_neighbours_flash_a_little(tmp_path):
    person = watching(tmp_path, "p300", noticed=PULSE, **LIFELIKE)
    assert flash_sizes(person, 1.0, [0, 24, 84]) == pytest.approx([1, *(1 - np.exp([-0.4 / 0.3, -1 / 0.3]))], abs=0.01)
    for cue, share in [(KEY["2"], 0.14), (KEY["w"], 0.14), (KEY["3"], 0)]:
        assert flash_sizes(watching(tmp_path, "p300", cue, noticed=PULSE, **LIFELIKE), 1.0, [0]) == pytest.approx(
            [share]
        )


def test_a_fifth_of_a_lifelike_wearers_light_is_their_neighbours(tmp_path):
    sizes = [
        flash_sizes(watching(tmp_path, "p300", KEY[name], brighter=PULSE, **LIFELIKE), 1.004, [0])[0] for name in "1q3"
    ]
    assert sizes == pytest.approx([0.8, 0.2 / 5, 0])


def test_the_gaze_lingers_checks_the_word_reads_and_then_settles():
    def route(text, wanted):
        gaze = ReadingGaze(2.0, SimpleNamespace(random=lambda: 1.0, lognormal=lambda *_: 1.0))
        gaze.selected(10.0, 7)
        gaze.offered(10.1, text, [42, 43, 44], wanted)
        seen = [gaze.passing(time) for time in np.arange(10.025, gaze.arrives, 0.05)]
        return [(key, round(0.05 * len(list(run)), 2)) for key, run in groupby(seen)]

    assert route("a", 43) == [(7, 0.6), (42, 0.5), (None, 0.5)]
    assert route("a ", 3) == [(7, 0.6), (None, 1.0), (42, 0.5), (43, 0.5), (44, 0.5), (None, 0.9)]


def test_routes_vary_and_some_suggestions_are_overlooked():
    gaze, durations, overlooked = ReadingGaze(1.0, np.random.default_rng(0)), [], []
    for time in range(0, 20_000, 10):
        gaze.selected(time, 0)
        gaze.offered(time, "a", [], 5)
        durations.append(gaze.arrives - time)
        overlooked.append(gaze.overlooks)
    assert (np.median(durations), np.log(durations).std()) == pytest.approx((0.75, 0.25), abs=0.02)
    assert np.mean(overlooked) == pytest.approx(0.15, abs=0.02)


def test_a_key_that_is_only_lingered_on_evokes_all_of_the_light_and_some_of_a_p300(tmp_path):
    for table, size in [("brighter", 0.8), ("noticed", 0.4)]:
        person = watching(tmp_path, "p300", **LIFELIKE | {table: PULSE, "pace": 8.0})
        person.see(Outcome(0, 0).codes() + Trial(1, 1).codes(), 0)
        assert flash_sizes(person, 0.4, [0]) == pytest.approx([size])
