"""evaluate, given several people's recordings."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from simulating import calibrated, typed

from vepkey.reports.study import Study, cell_of

FS = 128
MARKERS = "--markers", "1=10Hz,2=15Hz", "--seconds", 2, "--decoder", "cca"


def flicker(path, size):
    """Twenty trials of two frequencies, whose response has this size."""
    eeg, marks = np.random.default_rng(0).normal(0, 5, (2, 3 * FS * 21)), np.zeros(3 * FS * 21, int)
    for trial in range(20):
        onset = 3 * FS * trial + FS
        eeg[:, onset : onset + 2 * FS] += size * np.sin(2 * np.pi * (10, 15)[trial % 2] * np.arange(2 * FS) / FS)
        marks[onset] = 1 + trial % 2
    path.parent.mkdir(parents=True, exist_ok=True)
    table = np.column_stack([np.arange(len(marks)) / FS, *eeg, marks])
    np.savetxt(path, table, ["%.6f", "%.2f", "%.2f", "%d"], ",", header="time,O1,O2,marker", comments="")
    return path


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def copied(tmp_path_factory):
    """Two recordings of copy-spelling, and their results."""
    folder, made = tmp_path_factory.mktemp("copied"), {}
    (words := folder / "words.txt").write_text("hi")
    for name, changes in (("quick", ()), ("slow", ("seconds=3",))):
        typed(simulation := calibrated("rvep", copy=str(words), record=folder / f"{name}.ov", changes=changes))
        made[name] = folder / f"{name}.ov", simulation.speller.copy_score.result()
    return made


@pytest.mark.parametrize(
    ("path", "names", "cell"),
    [
        ("study/p01-no-model.ov", "{person}-{condition}.ov", ("p01", "no-model")),
        ("study/P01-Fast.OV", "{person}-{condition}.ov", ("P01", "Fast")),
        ("study/ann/fast-2.ov", "{person}\\{condition}-*", ("ann", "fast")),
        ("data (1)/s.1_raw.fif", "{person}_raw", ("s.1", "")),
        ("x/ann/ann-a.ov", "{person}/{person}-{condition}", ("ann", "a")),
        ("bids/sub-01/eeg/sub-01_ses-2_task-fast_eeg.vhdr", "", ("01", "fast")),
        ("vepkey/people/Zoë B/recordings/rvep-2026.ov", "", ("Zoë B", "")),
        ("my-sub-folder/monday.csv", "", ("", "")),
    ],
)
def test_a_name_says_whose_a_recording_is(path, names, cell):
    assert cell_of(Path(path), names) == cell


def test_the_intervals_are_those_of_the_t_tests():
    first, second = [10.0, 14.0, 9.0, 21.0], [12.0, 17.0, 10.0]
    rows = [
        {"person": str(person), "condition": condition, "simulated": False, "rate": rate, "accuracy": accuracy}
        for condition, rates in (("a", first), ("b", second))
        for person, (rate, accuracy) in enumerate(zip(rates, [1.0, 0.9, None, 1.0], strict=False))
    ]
    study = Study(rows, ("rate", "accuracy"))
    mean, (difference,) = study.means()[0], study.differences()
    assert (mean["people"], mean["rate"], mean["accuracy_high"]) == (4, 13.5, 1.0)
    assert (mean["rate_low"], mean["rate_high"]) == pytest.approx((4.8330, 22.1670), abs=1e-3)  # t(3) = 3.1824
    assert (difference["condition"], difference["people"], difference["rate"]) == ("b minus a", 3, 2.0)
    paired = stats.ttest_rel(second, first[:3]).confidence_interval()
    assert (difference["rate_low"], difference["rate_high"]) == pytest.approx(paired) and paired.low < 0


def test_copy_spelling_gives_a_row_for_each_person_and_condition(vepkey, copied, rvep_session, tmp_path):
    names = {"ann-a-1": "quick", "ann-a-2": "slow", "ann-b-1": "slow", "=1+$x$&-a-1": "slow", "=1+$x$&-b-1": "quick"}
    files = [shutil.copy(copied[kind][0], tmp_path / f"{name}.ov") for name, kind in names.items()]
    files.append(shutil.copy(rvep_session, tmp_path / "ann-c-1.ov"))
    table, page = tmp_path / "results.csv", tmp_path / "results.html"
    command = "evaluate", *files, "--names", "{person}-{condition}-*", "--csv", table, "--report", page
    found, quick, slow = vepkey.json(*command), copied["quick"][1], copied["slow"][1]
    assert "ann-c-1.ov: It is left out" in vepkey.err
    pooled, single = found["rows"][:2]
    assert (pooled["recordings"], pooled["selections"]) == (2, 4)
    assert pooled["characters_per_minute"] == pytest.approx(60 * 4 / (quick["seconds"] + slow["seconds"]), rel=1e-3)
    assert single["bits_per_minute"] == slow["bits_per_minute"] < quick["bits_per_minute"]
    assert found["means"][1]["bits_per_minute"] == (slow["bits_per_minute"] + quick["bits_per_minute"]) / 2

    assert "Each person (simulated)" in vepkey(*command) and "b minus a" in vepkey.out  # over its own files
    rows = read_rows(table)
    assert [row["row"] for row in rows] == [*["person"] * 4, "mean", "mean", "difference"]
    assert [row["person"] for row in rows[:3]] == ["ann", "ann", "'=1+$x$&"]
    assert float(rows[-1]["bits_per_minute_low"]) == found["differences"][0]["bits_per_minute_low"]
    assert "<td>=1+$x$&amp;</td>" in (html := page.read_text("utf-8")) and "data:image/png" in html


def test_recordings_of_copy_spelling_that_name_nobody_are_not_pooled(vepkey, copied):
    rows = vepkey.json("evaluate", *(path for path, _ in copied.values()))["rows"]
    assert [(Path(row["person"]).name, row["condition"]) for row in rows] == [("quick", "rvep"), ("slow", "rvep")]
    assert "decoders" in vepkey.json("evaluate", copied["quick"][0], "--decoder", "default")


def test_each_persons_decoders_are_scored_on_their_own_trials(vepkey, tmp_path):
    files = [flicker(tmp_path / f"sub-{name}_task-a_eeg.csv", size) for name, size in (("good", 4), ("none", 0))]
    alone = [vepkey.json("evaluate", file, *MARKERS)["decoders"]["cca"]["accuracy"] for file in files]
    found = vepkey.json("evaluate", *files, *MARKERS)
    rows = [(row["person"], row["accuracy"]) for row in found["rows"] if row["decoder"] == "cca"]
    assert rows == [("good", alone[0]), ("none", alone[1])] and alone[0] == 1 > 0.8 > alone[1]
    assert found["decoders"]["cca"]["accuracy"] == np.mean(alone) == found["families"]["ssvep"]["cca"]["accuracy"]
    assert "simulated" not in vepkey("evaluate", *files, *MARKERS, "--report", tmp_path / "page.html")


def test_pooling_is_said(vepkey, tmp_path):
    files = [flicker(tmp_path / f"{day}.csv", 4) for day in ("monday", "friday")]
    assert vepkey.json("evaluate", *files, *MARKERS)["trials"] == {"ssvep": 40}
    assert "2 recordings are pooled as one person's" in vepkey.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--names", "{who}"], "--names takes {person} and {condition}"),
        (["--names", "{person}_{condition}_x"], "monday.csv does not fit --names"),
        (["--csv", "monday.csv"], "is not a table of vepkey's"),
        (["--csv", "results.xlsx"], "ends in .csv"),
    ],
)
def test_refusals_lose_nothing(vepkey, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    before = flicker(tmp_path / "monday.csv", 4).read_bytes()
    assert message in vepkey.refuses("evaluate", "monday.csv", *MARKERS, *options)
    assert (tmp_path / "monday.csv").read_bytes() == before
