"""Sessions as other programs see them: named events, exported files and epochs. The EEG is simulated."""

import csv
import json
import re
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pytest
from simulating import calibrated, typed

from classifiers import CodeDecoder
from eeg_io import Recording, read_recording
from eeg_io.annotations import named_events
from eeg_io.files.writing import filled, write_recording
from stimulations import codes
from stimulations.codes import Marker
from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS
from stimulations.protocol.events import session_events
from stimulations.protocol.messages import Cancelled, Cue, Outcome, Setup, Trial
from vepkey.experiments import read_epochs

FORMATS = Path(__file__).parents[1] / "formats"
HYBRID = FORMATS / "session-3.ov"


@pytest.fixture(scope="module")
def p300(tmp_path_factory):
    path = tmp_path_factory.mktemp("p300") / "p300.ov"
    assert typed(calibrated("p300", "hi", record=path)) == "hi"
    return path


@pytest.fixture
def mne_bids():
    return pytest.importorskip("mne_bids", reason="the extra 'bids' is not installed")


def listed(raw):
    """Each annotation's sample, its length in samples and its name."""
    found, fs = raw.annotations, raw.info["sfreq"]
    names = [name.removeprefix("Comment/") for name in found.description]
    return list(zip(np.round(found.onset * fs), np.round(found.duration * fs), names, strict=True))


def targets(recording):
    return [code == codes.TARGET for _, code in recording.markers if code in (codes.TARGET, codes.NON_TARGET)]


def names_in(path):
    return [name for _, _, name in listed(mne.io.read_raw(path, verbose="error"))]


def p300_peak(raw):
    """Its time and its height in microvolts, by MNE alone, away from the blinks."""
    raw = raw.copy().pick(["P7", "O1", "O2", "P8"]).load_data(verbose="error").filter(0.5, 12, verbose="error")
    events, numbers = mne.events_from_annotations(raw, verbose="error")
    epochs = mne.Epochs(raw, events, numbers, tmin=-0.1, tmax=0.7, verbose="error")
    difference = mne.combine_evoked([epochs["target"].average(), epochs["nontarget"].average()], [1, -1])
    _, time, height = difference.get_peak(mode="pos", return_amplitude=True)
    return time, height * 1e6


def test_mne_finds_the_p300_from_the_names_alone(p300):
    raw = read_recording(p300).to_mne(named=True)
    time, height = p300_peak(raw)
    assert 0.25 < time < 0.5 and raw.get_montage().ch_names == raw.ch_names
    shuffled = raw.annotations.copy()
    shuffled.description = np.random.default_rng(0).permutation(shuffled.description)
    assert height > 3 * p300_peak(raw.set_annotations(shuffled))[1]


def test_the_example_in_the_manual_finds_it_too(p300):
    example = re.search(r"```python\n(.*?)```", (FORMATS.parents[1] / "docs/export.md").read_text("utf-8"), re.DOTALL)
    exec(example[1].replace('"session.ov"', repr(str(p300))), found := {})
    assert 0.25 < found["seconds"] < 0.5


@pytest.mark.parametrize("version", [1, 2, 3])
def test_names_agree_with_the_codes_which_stay_as_they_were(version):
    recording = read_recording(FORMATS / f"session-{version}.ov")
    assert list(recording.to_mne().annotations.description) == [str(code) for _, code in recording.markers]
    events = session_events(recording.markers, {})
    for name, code in (("flash/target", codes.TARGET), ("flash/nontarget", codes.NON_TARGET)):
        marked = [time for time, each in recording.markers if each == code]
        assert marked and [event.onset for event in events if event.name == name] == marked
    assert [event.name for event in events if "selection/key" in event.name] == ["selection/key=h", "selection/key=i"]
    chosen = [event.keys for event in events if event.name == "flash/chosen"]
    assert "h" in chosen[0] and "i" in chosen[-1]
    assert {event.name.split("/")[0] for event in events} == {"session", "cue", "trial", "flash", "selection"}


def test_light_is_dated_by_the_screens_delay_and_other_markers_stay():
    paradigm = PARADIGMS["ssvep"]
    setup = Setup(paradigm, load_layout(paradigm.layout), delay=0.05)
    said = [
        (0, setup.codes()),
        (1, Trial(0, 0, cue=Cue(1)).codes()),
        (2, [codes.TRIAL_START, 77]),
        (3, [codes.TRIAL_STOP, *Outcome(0).codes()]),
        (4, Trial(1, 0).codes()),
        (5, [codes.TRIAL_START]),
        (5.5, [codes.TRIAL_STOP, *Cancelled(1).codes()]),
    ]
    events = session_events([Marker(time, code) for time, sent in said for code in sent], {})
    assert [event[:3] for event in events[1:]] == [
        (1.05, 1, "cue/key=2"),
        (2, 0, "77"),
        (2.05, 1, f"trial/cued/{paradigm.stages[0].pattern.frequencies[1]:g}Hz"),
        (5.05, 0.5, "trial/typing/cancelled"),
    ]


@pytest.mark.parametrize(("name", "error"), [("a.fif", 1e-6), ("a.vhdr", 1e-3), ("A b.EDF", 0.02)])
def test_each_format_holds_the_samples_and_the_events(vepkey, tmp_path, name, error):
    recording, path = read_recording(HYBRID), tmp_path / "new" / name
    said = vepkey.json("export", HYBRID, path)
    assert said["holds_text"] and sorted(map(Path, said["files"])) == sorted(path.parent.iterdir())
    raw, samples = mne.io.read_raw(path, verbose="error"), recording.eeg.shape[1]
    assert (raw.info["sfreq"], tuple(raw.ch_names)) == (recording.fs, recording.channels)
    assert np.abs(raw.get_data()[:, :samples] * 1e6 - recording.eeg).max() < error
    events = [(at, max(length, 1), name) for at, length, name in listed(raw) if at < samples]
    assert events == [(at, max(length, 1), name) for at, length, name in listed(recording.to_mne(named=True))]
    assert read_epochs(path).y.tolist() == targets(recording)


@pytest.mark.parametrize("suffix", [".fif", ".vhdr", ".edf"])
def test_gaps_missing_values_odd_names_and_an_odd_rate_survive(tmp_path, suffix):
    fs, eeg = 250.37, np.random.default_rng(0).normal(0, 10, (3, 1000))
    eeg[0, 600:605], eeg[2] = np.nan, 0
    labels, channels = {1 << 16: "été, left"}, ("O1", "a name of many letters", "flat")
    recording = Recording(eeg, fs, channels, [Marker(900 / fs, 1 << 16)], [300 / fs], labels=labels)
    write_recording(tmp_path / f"a{suffix}", *filled(recording, named_events(recording)))
    found = read_recording(tmp_path / f"a{suffix}", channels="1-3")
    assert found.fs == pytest.approx(fs, rel=1e-5) and np.nanmax(np.abs(found.eeg[:, :1000] - eeg)) < 0.01
    assert [round(time * found.fs) for time in found.gaps][:2] == [300, 600] and np.isfinite(found.eeg).all()
    ((time, code),) = found.markers
    assert round(time * found.fs) == 900 and found.labels[code].endswith("été, left")


def test_the_codes_can_be_exported_instead(vepkey, tmp_path):
    vepkey("export", HYBRID, tmp_path / "a.fif", "--codes")
    assert [code for _, code in read_recording(tmp_path / "a.fif").markers] == [
        code for _, code in read_recording(HYBRID).markers
    ]


def test_mne_bids_reads_back_the_same_samples_and_events(vepkey, mne_bids, p300, tmp_path):
    said = vepkey.json("export", p300, tmp_path / "study", "--subject", "sub-01", "--session", "2")
    path = mne_bids.BIDSPath("01", "2", "p300", root=tmp_path / "study", datatype="eeg")
    raw, ours = mne_bids.read_raw_bids(path, verbose="error"), read_recording(p300).to_mne(named=True)
    assert raw.ch_names == ours.ch_names and np.allclose(raw.get_data(), ours.get_data(), rtol=2e-7, atol=0)
    assert listed(raw) == listed(ours) and p300_peak(raw)[0] == p300_peak(ours)[0]
    (table,) = [Path(file) for file in said["files"] if file.endswith("events.tsv")]
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines(), delimiter="\t"))
    assert "h" in next(row["keys"] for row in rows if row["trial_type"] == "flash/chosen").split()
    assert "keys" in json.loads(table.with_suffix(".json").read_text("utf-8"))


def test_a_bids_folder_grows_and_keeps_what_was_filled_in(vepkey, mne_bids, tmp_path):
    export = ("export", HYBRID, tmp_path, "--subject")
    vepkey(*export, "01")
    people = tmp_path / "participants.tsv"
    people.write_text(people.read_text("utf-8-sig").replace("sub-01\tn/a", "sub-01\t34"), "utf-8")
    assert "another --session, --task or --run" in vepkey.refuses(*export, "01")
    assert "only the letters" in vepkey.refuses(*export, "../x")
    vepkey(*export, "01", "--run", "2")
    vepkey(*export, "02", "--task", "fast")
    assert "sub-01\t34" in people.read_text("utf-8") and "sub-02" in people.read_text("utf-8")
    assert len(list(tmp_path.rglob("*.vhdr"))) == 3


def test_without_the_text_no_file_names_a_key(vepkey, mne_bids, tmp_path):
    vepkey("export", HYBRID, tmp_path, "--subject", "01")
    said = vepkey("export", HYBRID, tmp_path, "--subject", "01", "--no-text", "--overwrite")
    assert "decoder can find" in said and "times of the selections" in said
    written = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file() and path.suffix != ".eeg")
    assert b"flash/target" in written and b"selection" in written
    assert not [word for word in (b"key=", b"keys", b"chosen") if word in written]


def test_the_text_is_also_taken_out_of_an_earlier_export(vepkey, tmp_path):
    vepkey("export", FORMATS / "session-1.ov", tmp_path / "a.vhdr")
    assert "decoder can find" in vepkey("export", tmp_path / "a.vhdr", tmp_path / "b.fif", "--no-text")
    names = Counter(names_in(tmp_path / "b.fif"))
    assert names["selection"] == 4 and not [name for name in names if "chosen" in name or "back" in name]


def test_cued_only_holds_no_sample_of_the_typing(vepkey, p300, tmp_path):
    assert not vepkey.json("export", p300, tmp_path / "a.fif", "--cued-only")["holds_text"]
    whole, part = read_recording(p300), read_recording(tmp_path / "a.fif")
    typing = next(event.onset for event in named_events(whole) if event.name.startswith("trial/typing"))
    assert not np.isin(part.eeg[0].round(6), whole.eeg[0, round(typing * whole.fs) :].round(6)).mean() > 0.001
    assert not [name for name in part.labels.values() if "typing" in name or "selection" in name or "chosen" in name]
    assert read_epochs(part).y.tolist() == targets(whole)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.csv"], "ends in .fif, .edf or .vhdr"),
        (["a.fif", "--run", "1"], "a folder and --subject"),
        (["a.fif", "--subject", "01"], "name the BIDS folder"),
        (["a.fif", "--codes", "--no-text"], "codes hold the typed text"),
        (["old.vhdr"], "old.vmrk exists"),
        (["study", "--subject", "01"], "install bids"),
    ],
)
def test_a_refusal_writes_nothing(vepkey, tmp_path, monkeypatch, arguments, message):
    monkeypatch.setitem(sys.modules, "mne_bids", None)
    monkeypatch.chdir(tmp_path)
    Path("old.vmrk").write_text("mine")
    assert message in vepkey.refuses("export", HYBRID, *arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["old.vmrk"]


def test_the_recording_itself_is_never_replaced(vepkey, tmp_path):
    vepkey("export", HYBRID, tmp_path / "a.fif")
    assert "the recording itself" in vepkey.refuses("export", tmp_path / "a.fif", tmp_path / "a.fif", "--overwrite")


def test_our_own_flashes_and_flicker_are_epochs_with_no_markers_named():
    recording = read_recording(FORMATS / "session-1.ov")
    events = [event.name for event in named_events(recording)]
    assert read_epochs(recording).y.tolist() == targets(recording)
    flicker = read_epochs(recording, family="ssvep", seconds=1)
    assert flicker.X.shape == (7, 2, 128) and list(flicker.frequencies) == sorted(flicker.frequencies)
    assert [f"trial/cued/{flicker.frequencies[y]:g}Hz" for y in flicker.y] == [name for name in events if "Hz" in name]
    with pytest.raises(ValueError, match="family must be ssvep or flash"):
        read_epochs(recording, family="code")
    with pytest.raises(ValueError, match="no whole cued trial"):
        read_epochs(replace(recording, markers=[marker for marker in recording.markers if marker.time < 1]))


def test_our_own_codes_come_with_their_epochs(rvep_session):
    epochs = read_epochs(rvep_session)
    half = len(epochs.y) // 2
    decoder = CodeDecoder(epochs.codes[0], epochs.fs, epochs.frame_rate)
    decoder.fit(epochs.X[:half], epochs.y[:half], codes=epochs.codes[:half])
    assert np.mean(decoder.predict(epochs.X[half:], codes=epochs.codes[half:]) == epochs.y[half:]) > 0.8
