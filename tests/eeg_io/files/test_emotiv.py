"""EmotivPRO's markers, in its CSV export. test_real_files.py has its EDF."""

import numpy as np
import pytest

from eeg_io import read_recording

NAME = "run_EPOCX_2024.02.01T10.00.00+01.00"
HEADER = "latency,duration,type,marker_value,key,timestamp,marker_id\n"
LISTED = HEADER + "0.500000,1.000000,cue,left,-1,1700000000.5,1\n2.000000,0.000000,cue,7,-1,1700000002.0,2\n"


def export(folder, markers=None):
    """``markers`` has the cells MarkerIndex, MarkerType and MarkerValueInt by sample."""
    eeg = 4200 + np.random.default_rng(0).normal(0, 10, 400)
    lines = ["title:run, sampling rate:eeg_128", "Timestamp,EEG.Counter,EEG.O1"]
    lines[1] += "" if markers is None else ",MarkerIndex,MarkerType,MarkerValueInt"
    for k, value in enumerate(eeg):
        cells = "" if markers is None else "," + markers.get(k, ",,")
        lines.append(f"{1.7e9 + k / 128:.6f},{k % 128},{value:.2f}{cells}")
    (folder / f"{NAME}.md.pm.bp.csv").write_text("\n".join(lines))
    return folder / f"{NAME}.md.pm.bp.csv"


def events(path):
    found = read_recording(path)
    return [(round(time * 128), found.labels.get(code, code)) for time, code in found.markers]


@pytest.mark.parametrize(
    ("markers", "expected"),
    [
        ({64: "1,2,5", 192: "-1,2,5", 256: "2,2,6", 300: "-2,2,6"}, [(64, 5), (256, 6)]),
        ({64: "1,2,5", 192: "0,2,5"}, [(64, 5)]),
        ({64: "1,1,5", 65: "2,1,5"}, [(64, 5), (65, 5)]),
        ({64: "1,2,", 192: "-1,2,", 256: "2,1,1"}, [(64, "marker 1"), (256, 1)]),
        ({64: "1,1,", 256: "2,1,"}, [(64, 1), (256, 2)]),
    ],
    ids=["intervals", "an end clipped to 0", "neighbours", "some without a value", "all without"],
)
def test_each_marker_counts_once(tmp_path, markers, expected):
    assert events(export(tmp_path, markers)) == expected


@pytest.mark.parametrize("markers", [{64: "1,2,", 192: "-1,2,", 256: "2,1,7"}, {256: "2,1,7"}, None])
@pytest.mark.parametrize(
    "saved",
    [LISTED.encode(), ("Markers\r\n\r\n" + LISTED.replace(",", ";").replace(".", ",") + ";;;;\n").encode("utf-16")],
    ids=["as exported", "from a spreadsheet"],
)
def test_the_marker_file_gives_the_words_and_what_the_recording_lacks(tmp_path, markers, saved):
    (tmp_path / f"{NAME}_intervalMarker.csv").write_bytes(saved)
    (tmp_path / "run_intervalMarker.csv").write_text(HEADER + "1,0,cue,another run,-1,0,1\n")
    assert events(export(tmp_path, markers)) == [(64, "left"), (256, 7)]
    with pytest.raises(ValueError, match=r"only EmotivPRO's markers; name run_EPOCX.*\.md\.pm\.bp\.csv"):
        read_recording(tmp_path / f"{NAME}_intervalMarker.csv")


def test_a_damaged_marker_file_is_named(tmp_path):
    (tmp_path / f"{NAME}_intervalMarker.csv").write_text(LISTED.replace("2.000000", "soon"))
    with pytest.raises(ValueError, match=r"_intervalMarker\.csv, where line 3, column latency: 'soon'"):
        read_recording(export(tmp_path))
