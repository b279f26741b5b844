"""FieldTrip's structure, and the layouts of public P300 data."""

import numpy as np
import pytest
from scipy.io import savemat

from eeg_io import read_recording

EEG = np.random.default_rng(0).normal(0, 10, (2, 512))
CODES = np.tile(np.repeat([0, 1, 0, 2], 64), 2)


def cell(*items):
    cells = np.empty((1, len(items)), dtype=object)
    for place, item in enumerate(items):
        cells[0, place] = item
    return cells


@pytest.fixture
def read(tmp_path):
    def save_and_read(variables, **options):
        savemat(tmp_path / "a.mat", variables)
        found = read_recording(tmp_path / "a.mat", **options)
        return found, [(time * found.fs, found.labels.get(code, code)) for time, code in found.markers]

    return save_and_read


@pytest.mark.parametrize("names", [("O1", "O2"), ("O1",)])
@pytest.mark.parametrize("stacked", [False, True])
def test_fieldtrips_trials_are_marked_at_their_time_zero(read, names, stacked):
    trials, time = np.split(EEG[: len(names)], 2, axis=1), (np.arange(256) - 32) / 128
    data = {"label": cell(*names).T, "trialinfo": [[7, 0.5], [3, 0.4]]}
    data |= {"trial": np.array(trials), "time": time} if stacked else {"trial": cell(*trials), "time": cell(time, time)}
    found, events = read({"data": data})
    assert (found.fs, found.channels, found.breaks, events) == (128, names, [2.0], [(32, 7), (288, 3)])
    assert np.array_equal(found.eeg, EEG[: len(names)])


@pytest.mark.parametrize(("second", "breaks", "sample"), [(201, [], 299), (251, [200 / 128], 249)])
def test_fieldtrips_events_go_by_where_each_trial_came_from(read, second, breaks, sample):
    listed = np.array(
        [("trigger", 65, 7), ("rest", 300, [])], dtype=[(name, "O") for name in ("type", "sample", "value")]
    )
    data = {"label": cell("O1", "O2"), "trial": cell(*np.split(EEG, [200], axis=1)), "fsample": 128}
    found, events = read(data | {"sampleinfo": [[1, 200], [second, second + 311]], "event": listed})
    assert (found.breaks, events) == (breaks, [(64, 7), (sample, "rest")])


@pytest.mark.parametrize(
    ("variables", "breaks"),
    [
        ({"signal": EEG.T, "StimulusCode": CODES[:, None], "StimulusType": 1 * (CODES[:, None] == 2)}, []),
        ({"signal": EEG.T, "states": {"StimulusCode": CODES, "StimulusType": 1 * (CODES == 2)}}, []),
        (
            {
                "Signal": EEG.T.reshape(2, 256, 2),
                "StimulusCode": CODES.reshape(2, 256),
                "StimulusType": 1 * (CODES.reshape(2, 256) == 2),
            },
            [2.0],
        ),
    ],
    ids=["Competition II", "load_bcidat", "Competition III"],
)
def test_bci2000s_states_give_the_flashes(read, variables, breaks):
    found, events = read(variables, fs=128)
    assert events[:4] == [(64, 1), (64, "nontarget"), (192, 2), (192, "target")] and len(events) == 8
    assert np.array_equal(found.eeg, EEG) and found.breaks == breaks


def test_the_rate_among_bci2000s_parameters(read):
    assert read({"signal": EEG.T, "parameters": {"SamplingRate": {"Value": "256Hz", "NumericValue": 256}}})[0].fs == 256


def test_a_cell_array_of_runs_is_read_in_order(read):
    runs = [{"X": half.T, "y": CODES[:256], "fs": 128} for half in np.split(EEG, 2, axis=1)]
    found, events = read({"data": cell(*runs)})
    assert np.array_equal(found.eeg, EEG) and found.breaks == [2.0]
    assert events == [(64, 1), (192, 2), (320, 1), (448, 2)]
