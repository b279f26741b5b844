"""A lost packet, mains hum or a dry sensor costs what it spoils, and the screen names the true cause."""

import errno
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import signal
from simulating import calibrated, no_verdict, run_for

from eeg_io import read_recording
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated.wearer import read_wearer
from eeg_io.stream import gaps_in
from keyboard_ui.drawing.wording import Controls, card
from keyboard_ui.keyboard import Keyboard
from speller import Settings
from speller.calibration.blinks import blink_pattern
from speller.calibration.training import all_flashes, fit
from speller.calibration.verdict import give_verdict
from speller.keeping import ProfileFiles, ProfileKeeper
from vepkey.sessions.replaying import replay_ours
from vepkey.sessions.simulation import Simulation, VirtualScreen

TEXT = "pack my box with five dozen liquor jugs " * 5
O1, O2, P8 = (EPOC_CHANNELS.index(name) for name in ("O1", "O2", "P8"))
LIFELIKE = Path(__file__).parents[3] / "shared" / "eeg" / "lifelike"


@pytest.fixture(scope="module")
def profile():
    return replace(calibrated("rvep").speller.profile, usable=True)


class Room:
    """Typing, while ``fault`` changes the EEG. It is given that and the time of each sample."""

    def __init__(self, profile, **options):
        settings = Settings(paradigm=profile.paradigm, seed=1, language_model=False)
        self.simulation = Simulation(settings, text=TEXT, strength=2.0, profile=profile, **options)
        self.keyboard, self.speller, self.fault = Keyboard(60.0), self.simulation.speller, lambda eeg, time: eeg
        person, read = self.simulation.person, self.simulation.person.read

        def faulty(samples):
            time, block = (person.samples + np.arange(samples)) / person.fs, read(samples)
            return block._replace(eeg=self.fault(block.eeg, time))

        person.read = faulty
        self.speller.type()

    def types(self, seconds):
        """How many characters were added. All that stands must be right."""
        before = len(self.keyboard.composer.text)
        run_for(self.simulation, self.keyboard, seconds)
        assert TEXT.startswith(self.keyboard.composer.text)
        return len(self.keyboard.composer.text) - before

    def shows(self, words):
        """Whether the screen does so within ten seconds."""
        run_for(self.simulation, self.keyboard, 10, lambda: words in self.screen)
        return words in self.screen

    @property
    def screen(self):
        return f"{self.keyboard.remark} {card(self.keyboard, Controls())}"


@pytest.fixture(scope="module")
def usual(profile):
    return Room(profile).types(20)


def with_rows(rows, values):
    def fault(eeg, time):
        eeg[rows] = values(eeg[rows].shape)
        return eeg

    return fault


def noise(shape, random=np.random.default_rng(0)):  # noqa: B008
    return random.normal(4200, 300, shape)


def test_a_session_that_loses_samples_calibrates_types_and_replays_alike(vepkey, tmp_path):
    path, text = tmp_path / "lossy.ov", "hello world"
    with no_verdict():
        flags = "--headless", "--seed", 1, "--calibration", 0.4, "--no-language-model", "--text", text
        live = vepkey.json("demo", "rvep", *flags, "--drop-samples", 0.03, "--record", path)
    recording = read_recording(path)
    assert recording.lost_samples / recording.eeg.shape[1] == pytest.approx(0.03, rel=0.3)
    assert len(recording.gaps) == len(gaps_in(recording.markers)) > 50
    assert live["typed"] == text and live["diagnosis"] is None
    replayed = replay_ours(recording, None)["decisions"]
    assert [(each["name"], each["time"]) for each in replayed] == [(e["name"], e["time"]) for e in live["decisions"]]
    assert [each["probability"] for each in replayed] == pytest.approx([e["probability"] for e in live["decisions"]])
    assert 0 < recording.eeg.shape[1] / recording.fs - replayed[-1]["time"] < 1
    assert "between 0 and 0.5" in vepkey.refuses("demo", "--headless", "--drop-samples", 2)


def test_a_link_that_loses_much_is_named_while_the_typing_goes_on(profile, usual):
    room = Room(profile, drop_samples=0.12)
    assert room.shows("The link to the headset loses") and room.types(20) >= 0.7 * usual


@pytest.mark.parametrize("hz", [49.95, 60.05])
def test_hum_that_starts_after_the_calibration_costs_nothing(profile, usual, hz):
    room, sizes = Room(profile), np.linspace(20, 100, 14)[:, None]
    room.fault = lambda eeg, time: eeg + sizes * np.sin(2 * np.pi * hz * time + sizes)
    assert room.types(20) >= usual - 1


@pytest.mark.parametrize(
    "values", [np.zeros, lambda shape: np.full(shape, 8400.0), noise], ids=["flat", "railed", "loose"]
)
def test_failed_sensors_are_named_left_out_and_taken_back(profile, usual, values):
    room = Room(profile)
    room.types(3)
    room.fault = with_rows([O2, P8], values)
    assert room.shows("No contact at O2, P8")
    assert room.types(20) >= 0.8 * usual
    decoder = room.speller._trainer.learners["code"].decoder
    assert np.abs(decoder.noise_.unmixing[[O2, P8]]).max() < 1e-9
    room.fault = lambda eeg, time: eeg
    assert room.types(15) and "contact" not in room.screen
    assert np.abs(room.speller._trainer.learners["code"].decoder.noise_.unmixing[O2]).max() > 0.01
    assert room.speller.overall_diagnosis.finding == "No contact at O2, P8"


@pytest.mark.parametrize(("values", "words"), [(np.zeros, "signal is flat"), (noise, "have lost contact")])
def test_a_headset_that_dies_is_named_although_frames_come_late_and_typing_goes_on_after_it(profile, values, words):
    room = Room(profile, screen=VirtualScreen(drop_frames=0.1, seed=1))
    room.types(15)
    assert room.speller.overall_diagnosis.cause == "screen"
    room.fault = with_rows(slice(None), values)
    assert room.shows(words) and not room.types(70) and words in room.screen and not room.keyboard.composer.resting
    assert words in room.speller.overall_diagnosis.finding
    room.fault = lambda eeg, time: eeg
    assert room.types(12) and words in room.speller.overall_diagnosis.finding


def test_eeg_in_volts_is_not_taken_for_a_dead_headset(profile):
    room = Room(profile)
    room.fault = lambda eeg, time: eeg * 1e-6
    room.types(5)
    assert room.speller.blocked_by is None


def test_a_full_disk_is_named_and_the_headset_is_not_blamed(profile, tmp_path):
    room = Room(profile)
    engine, simulation = room.simulation.engine, room.simulation
    process = engine.process

    def patient(block):
        codes, engine.problem = process(block), ""  # a simulation would otherwise end here
        return codes

    engine.process = patient
    with engine.record(tmp_path / "s.ov") as writer:
        run_for(simulation, room.keyboard, 5, lambda: room.keyboard.levels is not None)
        run_for(simulation, room.keyboard, 0.2)
        file, full = writer._file, Mock(side_effect=OSError(errno.ENOSPC, "No space left on device"))
        writer._file = Mock(wraps=file, write=full)
        assert room.shows("No space left") and not room.types(3) and "headset" not in room.screen
        writer._file = file
        assert room.types(4) and "headset" not in room.screen
    assert engine.closing_summary(ProfileKeeper(ProfileFiles(), room.speller, ""))["diagnosis"]["cause"] == "disk"


@pytest.mark.skipif(not LIFELIKE.exists(), reason="the wearers in ../shared are absent")
def test_slow_drift_in_a_clean_room_is_not_blamed_on_the_sensors():
    simulation = calibrated("rvep", strength=0.0, calibration=0.3, wearer=read_wearer(LIFELIKE / "U003.npz"))
    assert give_verdict(simulation.speller.profile).cause == "person"
    remarks, keyboard = set(), Keyboard(60.0)
    simulation.type(keyboard, [lambda *_: remarks.add(keyboard.remark)], quit_after=20)
    assert remarks == {"", "Not sure yet. Keep looking at your key"} and simulation.speller.overall_diagnosis is None


def test_blinks_at_the_counted_flashes_are_named_and_not_learned():
    profile = calibrated("p300", calibration=0.4, strength=1.0).speller.profile
    flashes, random = profile.courses["flash"], np.random.default_rng(0)
    front = np.array([1, 0.55, 0.45, 0.25, 0.1, 0.1, 0, 0, 0.1, 0.1, 0.25, 0.45, 0.55, 1])

    def blinking(trial):
        sizes = np.zeros(trial.eeg.shape[1])
        awaited = trial.onsets[trial.groups[:, trial.label]]
        sizes[awaited + random.integers(20, 35, len(awaited))] = random.uniform(100, 250, len(awaited))
        return replace(
            trial, eeg=trial.eeg + np.outer(front, np.convolve(sizes, signal.windows.hann(44))[: len(sizes)])
        )

    spoilt = replace(flashes, trials=[blinking(trial) for trial in flashes.trials])
    assert blink_pattern(flashes) is None and abs(blink_pattern(spoilt) @ front) > 0.99 * np.linalg.norm(front)
    epochs, targets = all_flashes(flashes)
    ratios = fit(spoilt, "default").decision_function(epochs)
    assert ratios[targets == 1].mean() > 0.3 > -0.3 > ratios[targets == 0].mean()
    assert "blink" in give_verdict(replace(profile, courses={"flash": spoilt})).text
    assert "blink" not in give_verdict(profile).text
