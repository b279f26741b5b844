"""The boxes for other people's scenarios, on their simulated examples and on real EEG."""

import re
from dataclasses import replace

import numpy as np
import pytest

from eeg_io import Recording, check_signal, read_recording
from eeg_io.epoc import EPOC_CHANNELS
from openvibe_scenarios.generator import recordings
from openvibe_scenarios.generator.boxes import SCRIPTS
from openvibe_scenarios.generator.folder import HOME
from python_boxes.host import api, run_box
from python_boxes.host.player import Node, play
from python_boxes.host.python_box import PythonBox
from python_boxes.host.stock import FileReader
from python_boxes.running_check import short_report
from stimulations.codes import LABEL_00, LABEL_FF, NON_TARGET, TARGET, TRIAL_START, Marker
from stimulations.codes import VISUAL_STIMULATION_START as START
from stimulations.codes import VISUAL_STIMULATION_STOP as STOP

EXAMPLES = HOME / "standalone"
CODES = {"Codes": str(EXAMPLES / "simulated-codes.txt")}
LINES = [line for row, column in recordings.P300_LETTERS for line in (row, recordings.GRID + column)]


def labels(markers):
    return [code - LABEL_00 for _, code in markers if LABEL_00 <= code <= LABEL_FF]


def logged_labels(log):
    """From the Stimulation listener, real or emulated."""
    codes = re.findall(r"(?:got stimulation|Stimulation) (?:\x1b\[\d+m)*(\d+)", log)
    return labels((0, int(code)) for code in codes)


def spelled(recording):
    """Each letter's row and column, read off the Target codes."""
    letters, line = [], None
    for _, code in recording.markers:
        if code == TRIAL_START:
            letters.append(set())
        elif LABEL_00 < code <= LABEL_FF:
            line = code - LABEL_00
        elif code == TARGET:
            letters[-1].add(line)
    return [line for letter in letters for line in sorted(letter)]


@pytest.mark.parametrize(
    ("example", "answers", "logged"),
    [
        ("ssvep", recordings.SSVEP_TRIALS, "21 Hz (probability"),
        ("code", recordings.CODE_TRIALS[10:], "Key 7 (probability"),
        ("stock-p300", LINES[6:], "Row 4, column 5"),
    ],
)
def test_an_example_plays_as_it_is_written(player, example, answers, logged):
    status, log = player.play(f"standalone/{example}.xml")
    assert status == 0, log
    assert logged_labels(log) == list(answers)
    assert logged in log
    assert "WARNING" not in log


@pytest.mark.parametrize(("broken", "right"), [((), 5), ((5,), 5), ((80,), 5), (range(58, 77), 4)])
def test_the_speller_visualization_gets_one_answer_for_every_letter(broken, right):
    recording = read_recording(EXAMPLES / "simulated-p300.gdf")
    for second in broken:
        recording.eeg[:, 128 * second :][:, :128] = np.nan
    output = run_box(SCRIPTS / "stock_p300.py", recording, outputs=["Stimulations"] * 3, samples=32, clock=0)
    rows, columns = (labels(output.by_output[index]) for index in (1, 2))
    assert len(rows) == len(columns) == 5
    assert (
        sum(pair == tuple(LINES[2 * n : 2 * n + 2]) for n, pair in enumerate(zip(rows, columns, strict=True))) == right
    )


def decode_codes(recording, **settings):
    named = {name.replace("_", " "): str(value) for name, value in settings.items()}
    return run_box(SCRIPTS / "code_decoder.py", recording, CODES | named, samples=32, clock=0)


@pytest.mark.parametrize("decoder", ["default", "ridge", "template-cca"])
def test_the_code_box_trains_from_cues_and_its_profile_needs_none(decoder, tmp_path):
    recording, profile = read_recording(EXAMPLES / "simulated-code.gdf"), tmp_path / "code.vepkey"
    output = decode_codes(recording, Decoder=decoder, Profile=profile)
    assert labels(output.stimulations) == list(recordings.CODE_TRIALS[10:])
    assert output.matrices[-1].shape == (9, 1)
    assert output.matrices[-1].sum() == pytest.approx(1)
    assert output.matrices[-1].argmax() == recordings.CODE_TRIALS[-1] - 1

    # Only templates belong to their keys, so the other decoders follow a stimulator whose codes have changed places.
    order = np.arange(8) if decoder == "template-cca" else np.arange(8)[::-1]
    np.save(tmp_path / "today.npy", recordings.CODES[order])
    free = replace(recording, markers=[each for each in recording.markers if each.code in (START, STOP)][20:])
    output = decode_codes(free, Decoder=decoder, Profile=profile, Training_trials=0, Codes=tmp_path / "today.npy")
    assert labels(output.stimulations) == [order[key - 1] + 1 for key in recordings.CODE_TRIALS[10:]]


def test_the_code_box_takes_late_cues_from_label_00_and_codes_that_change_with_each_trial(tmp_path):
    recording = read_recording(EXAMPLES / "simulated-code.gdf")
    turns = np.arange(15)
    np.save(tmp_path / "turning.npy", [np.roll(recordings.CODES, turn, axis=0) for turn in turns])
    keys = (np.array(recordings.CODE_TRIALS) - 1 + turns) % 8
    starts = [each for each in recording.markers if each.code == START]
    cues = [Marker(start.time + 0.05, LABEL_00 + int(key)) for start, key in zip(starts, keys, strict=True)]
    settings = {"First cue": "OVTK_StimulationId_Label_00", "Longest trial (s)": 3, "Codes": tmp_path / "turning.npy"}
    output = decode_codes(replace(recording, markers=sorted(starts + cues)), **settings)
    assert labels(output.stimulations) == (keys[10:] + 1).tolist()


def test_the_code_box_answers_none_to_a_broken_trial_and_to_one_cut_short():
    recording = read_recording(EXAMPLES / "simulated-code.gdf")
    recording.eeg[:, round(41.6 * 128)] = np.nan
    markers = sorted([*recording.markers, Marker(45.7, STOP)])
    assert labels(decode_codes(replace(recording, markers=markers)).stimulations) == [0, 0, 8, 5, 1]


def real_code_trials(path):
    """Thielen's trials end to end, with a cue before each. The first ten make 42 s of training."""
    with np.load(path) as stored:
        fs, trials, keys = float(stored["fs"]), stored["X"], stored["y"]
        delays = "; ".join(map(str, stored["delays"]))
    eeg = np.hstack(list(trials[:, :, : round(4.5 * fs)]))
    markers = [Marker(4.5 * n, code) for n, key in enumerate(keys) for code in (LABEL_00 + 1 + int(key), START)]
    recording = Recording(eeg, fs, tuple(f"E{number}" for number in range(len(eeg))), markers)
    return recording, keys + 1, {"Codes": path, "Key delays (s)": delays}


def test_the_code_box_on_real_eeg(shared):
    for path in sorted((shared / "eeg/cvep").glob("*.npz")):
        recording, truth, settings = real_code_trials(path)
        right = np.array(labels(decode_codes(recording, **settings).stimulations)) == truth[10:]
        print(path.stem, "right:", right.sum(), "of", len(right))
        assert right.mean() >= 0.9


def test_the_p300_box_spells_two_letters_after_three_and_its_profile_needs_no_targets(player, shared):
    path = shared / "eeg/files/openvibe_p300_speller.gdf"
    recording = read_recording(path)
    player.edit("standalone/stock-p300.xml", {"Filename": path})
    status, log = player.play("standalone/stock-p300.xml")
    assert status == 0, log
    assert len(spelled(recording)) == 10
    assert logged_labels(log) == spelled(recording)[6:]

    free = replace(recording, markers=[each for each in recording.markers if each.code not in (TARGET, NON_TARGET)])
    settings = {"Training letters": "0", "Profile": str(player.folder / "standalone/stock-p300.vepkey")}
    output = run_box(SCRIPTS / "stock_p300.py", free, settings, samples=32, clock=0)
    assert labels(output.stimulations) == spelled(recording)


def test_the_ssvep_box_gets_22_of_24_trials_untrained(player, shared):
    path = shared / "eeg/files/openvibe_ssvep.gdf"
    player.edit("standalone/ssvep.xml", {"Filename": path})
    status, log = player.play("standalone/ssvep.xml")
    assert status == 0, log
    truth, answers = np.array(labels(read_recording(path).markers)), np.array(logged_labels(log))
    print("right:", (answers == truth)[truth > 0].sum(), "of 24; idle:", (answers == truth)[truth == 0].sum(), "of 8")
    assert (truth > 0).sum() == 24
    assert (answers == truth)[truth > 0].sum() >= 22


def test_the_ssvep_box_runs_free_on_any_signal_and_sits_out_broken_samples():
    time = np.arange(128 * 12) / 128
    eeg = 4000 + np.random.default_rng(0).normal(0, 5, (3, len(time))) + 4 * np.sin(2 * np.pi * 12 * time)
    eeg[:, 10] = np.nan
    settings = {"Frequencies (Hz)": "15; 12", "Free running": "true", "Always choose": "false"}
    output = run_box(SCRIPTS / "ssvep.py", Recording(eeg, 128, ("1", "2", "3")), settings)
    first, *others = labels(output.stimulations)
    assert (first, set(others)) == (0, {2})
    assert output.matrices[-1].shape == (3, 1)
    assert output.matrices[-1].sum() == pytest.approx(1)
    assert output.matrices[-1].argmax() == 1


@pytest.mark.parametrize(
    ("script", "settings", "message"),
    [
        ("ssvep", {"Frequencies (Hz)": "12; 70"}, "between 0 and 64 Hz"),
        ("ssvep", {"Shortest trial (s)": "0", "Free running": "true"}, "0.5 or more"),
        ("stock_p300", {}, 'after 0 letters; lower "Training letters"'),
        ("code_decoder", {}, 'Name a file in the setting "Codes"'),
        ("code_decoder", CODES, "after 0 trials with a cue"),
        ("code_decoder", CODES | {"Decoder": "best"}, "no code decoder 'best'"),
        ("code_decoder", CODES | {"Training trials": "0"}, "must name a profile"),
        ("code_decoder", CODES | {"Key delays (s)": "0; 0.01"}, "must list 8 times"),
        ("code_decoder", CODES | {"Frame rate (Hz)": "0"}, "above 0"),
        ("hybrid", {"Task": "guess"}, "one of calibrate, train, type, replay"),
        ("hybrid", {"Task": "replay"}, "holds no session"),
        ("any_paradigm", {"Task": "type", "Paradigm": "p300"}, "calibrate first"),
    ],
)
def test_a_wrong_setting_or_recording_stops_the_box(script, settings, message):
    with pytest.raises(ValueError, match=message):
        run_box(SCRIPTS / f"{script}.py", Recording(np.zeros((2, 64)), 128, ("O1", "O2")), settings)


def test_the_signal_check_tells_a_failed_recording_from_a_good_one(shared, capsys):
    for name, code in [("openvibe_new_epoc_noise.csv", 0x8302), ("emotiv_testbench.csv", 0x8301)]:
        output = run_box(SCRIPTS / "signal_check.py", read_recording(shared / "eeg/files" / name))
        assert output.stimulations[0].code == code
        assert "O1" in capsys.readouterr().out


@pytest.mark.parametrize("more", ["", "Fz Cz Pz Oz PO3 PO4 P3 P4 POz"])
def test_the_signal_check_fits_designers_log(more, capsys):
    channels = (*EPOC_CHANNELS, *more.split())
    eeg = np.random.default_rng(0).normal(0, 8, (len(channels), 128 * 5))
    eeg[6], eeg[7], eeg[0] = 0, 100 * eeg[7], 8400
    run_box(SCRIPTS / "signal_check.py", Recording(eeg, 128, tuple(channels)))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 9
    assert any(re.fullmatch(r"  Back .*O1 \(flat\) .*O2 \(noisy\).*", line) for line in lines)
    assert lines[-1] == f"The signal is usable: {len(channels) - 3} of {len(channels)} sensors are good."


@pytest.mark.parametrize("measured", [130, 256])
def test_the_signal_check_names_no_option_of_the_command_line(measured):
    eeg = np.random.default_rng(0).normal(0, 8, (2, 128 * 5))
    report = short_report(check_signal(eeg, 128, ("O1", "O2"), measured_fs=measured))
    assert "in the Acquisition Server" in report
    assert "--" not in report


@pytest.mark.parametrize(
    ("example", "score"),
    [("code", "the cues: 5 right, 0 wrong, "), ("stock-p300", "the targets: 2 right, 0 wrong, 18.6 s each")],
)
def test_an_example_with_cues_ends_with_a_score(player, example, score):
    assert f"Score against {score}" in player.play(f"standalone/{example}.xml")[1]


def test_the_answer_to_a_letter_that_ends_the_recording_is_dated_within_the_signal():
    """OpenViBE's CSV writer puts a stimulation on the row of its sample, and drops one that has no row."""
    recording = read_recording(EXAMPLES / "simulated-p300.gdf")
    samples = 32 * int(4 * recording.markers[-1].time + 2)
    output = run_box(SCRIPTS / "stock_p300.py", replace(recording, eeg=recording.eeg[:, :samples]), samples=32)
    within = [marker for marker in output.stimulations if marker.time < samples / 128]
    assert labels(within) == LINES[6:]


@pytest.mark.parametrize(("script", "example"), [("ssvep", "ssvep"), ("code_decoder", "code")])
def test_the_probabilities_come_in_chunks_of_one_length_from_the_first_sample_on(script, example):
    """OpenViBE's displays take their time axis from the length of a chunk."""

    class Display(Node):
        spans = ()

        def receive(self, index, chunk):
            if isinstance(chunk, api.OVStreamedMatrixBuffer):
                self.spans += ((chunk.startTime, chunk.endTime),)

    reader = FileReader(read_recording(EXAMPLES / f"simulated-{example}.gdf"), 32)
    box = PythonBox(SCRIPTS / f"{script}.py", CODES, ["Signal", "Stimulations"], ["Stimulations", "StreamedMatrix"])
    reader.link(0, box, 0)
    reader.link(1, box, 1)
    box.link(1, display := Display(), 0)
    play([reader, box, display], fast=True, seconds=10)
    assert list(display.spans) == [(number / 4, (number + 1) / 4) for number in range(40)]
