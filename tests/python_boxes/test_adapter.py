import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from eeg_io import read_recording
from python_boxes import Box, adapt
from python_boxes.adapter import interpreter, lifecycle
from python_boxes.adapter.settings import BoxSettings
from python_boxes.host import api
from stimulations.codes import EXPERIMENT_STOP, Field, Marker


class Spy(Box):
    def start(self):
        Spy.last, self.blocks, self.ended = self, [], False

    def step(self, eeg, markers):
        self.blocks.append((eeg, markers))

    def end(self):
        self.ended = True


class Driver:
    """Delivers chunks by hand, in orders that only a busy OpenViBE produces."""

    def __init__(self, box_class=Spy, inputs=("Signal", "Stimulations"), samples=4, labels=("O1", "O2"), **settings):
        self.host = eval("adapt(mine)", vars(api.main_module()) | {"adapt": adapt, "mine": box_class})
        self.host.input += map(api.OVBuffer, inputs)
        self.host.output += map(api.OVBuffer, ["Stimulations", "Signal"])
        self.host.setting.update({name.replace("_", " "): value for name, value in settings.items()})
        self.host.initialize()
        if "Signal" in inputs:
            self.give(0, api.OVSignalHeader(0, 0, [len(labels), samples], [*labels, *[""] * samples], 128))

    def give(self, index, chunk):
        self.host.input[index].append(chunk)
        self.host.process()

    def signal(self, start):
        self.give(0, api.OVSignalBuffer(start, start + 1 / 32, range(8)))

    def stimulations(self, start, end, *markers):
        chunk = api.OVStimulationSet(start, end)
        chunk.extend(api.OVStimulation(code, date, 0) for date, code in markers)
        self.give(1, chunk)

    def tick(self, now):
        self.host._currentTime = now
        self.host.process()

    def sent(self, output=0):
        return list(reversed(self.host.output[output]))


def test_a_backlog_of_signal_waits_for_its_markers_and_time_starts_at_the_first_sample():
    driver = Driver()
    for number in range(3):
        driver.signal(10 + number / 32)
    driver.give(1, api.OVStimulationHeader(0, 0))
    assert not Spy.last.blocks
    driver.stimulations(10, 10 + 2.5 / 32, (10 + 1 / 32, 7), (10 + 2.25 / 32, 8))
    assert [markers for _, markers in Spy.last.blocks] == [[], [Marker(1 / 32, 7)]]
    driver.stimulations(10 + 2.5 / 32, 11)
    assert Spy.last.blocks[2][1] == [Marker(2.25 / 32, 8)]
    assert Spy.last.blocks[0][0].tolist() == [[0, 1, 2, 3], [4, 5, 6, 7]]


@pytest.mark.parametrize(("connected", "wait"), [(False, 1 / 128), (True, 0.3)])
def test_a_silent_stimulation_input_holds_the_signal_only_briefly(connected, wait):
    driver = Driver()
    if connected:
        driver.give(1, api.OVStimulationHeader(0, 0))
    driver.signal(0)
    driver.tick(wait)
    assert len(Spy.last.blocks) == 1


def test_a_jump_in_time_is_a_gap_and_overlapping_epochs_are_refused():
    driver = Driver()
    driver.signal(0)
    driver.signal(1 + 1 / 32)
    driver.stimulations(0, 2, (1 + 1.5 / 32, 5))
    assert Spy.last.blocks[1][1] == [Marker(1 / 32, Field.GAP.code(128)), Marker(1.5 / 32, 5)]
    driver.signal(1)
    assert "not to epochs" in str(driver.host.error)


def test_a_counter_among_the_channels_shows_the_box_and_a_replay_the_same_lost_samples(tmp_path):
    driver, counts = Driver(labels=("Counter", "O1")), np.delete(np.arange(43), [21, 22, 30]).astype(float)
    for number, chunk in enumerate(counts.reshape(-1, 4)):
        driver.give(0, api.OVSignalBuffer(number / 32, (number + 1) / 32, [*chunk, *chunk % 3]))
    driver.stimulations(0, 2)
    gaps = [Marker(21 / 128, Field.GAP.code(2)), Marker(28 / 128, Field.GAP.code(1))]
    assert [marker for _, markers in Spy.last.blocks for marker in markers] == gaps and Spy.last.channels == ("O1",)
    rows = [f"{at / 128},{at // 4},{count},{count % 3},,," for at, count in enumerate(counts)]
    rows[0] = rows[0][:-2] + f"{Field.MESSAGE_END.code(3)},0,0"
    header = "Time:128Hz,Epoch,Counter,O1,Event Id,Event Date,Event Duration"
    (path := tmp_path / "recorded by a scenario.csv").write_text("\n".join([header, *rows]))
    assert read_recording(path).markers[1:] == gaps


def test_stimulation_sets_go_out_end_to_end_even_when_empty():
    driver = Driver()
    driver.tick(0.5)
    Spy.last.send([3, np.int64(4)])
    driver.tick(0.5)
    driver.tick(1.0)
    header, *sets = driver.sent()
    assert isinstance(header, api.OVStimulationHeader)
    assert [(each.startTime, each.endTime, [s.identifier for s in each]) for each in sets] == [
        (0, 0.5, []),
        (0.5, 0.5, [3, 4]),
        (0.5, 1, []),
    ]
    with pytest.raises(ValueError, match="2\\^31"):
        Spy.last.send([1 << 31])


def test_a_signal_output_is_dated_by_its_samples_and_keeps_its_shape():
    driver = Driver()
    for _ in range(2):
        Spy.last.show(np.ones((1, 4)), ["bit"], rate=128)
    header, _, second = driver.sent(1)
    assert (header.dimensionLabels, header.samplingRate) == (["bit", "", "", "", ""], 128)
    assert (second.startTime, second.endTime) == (1 / 32, 2 / 32)
    with pytest.raises(ValueError, match="keeps the shape"):
        Spy.last.show(np.ones(3), rate=128)


@pytest.mark.parametrize(
    ("samples", "from_file", "warned"), [(4, "false", False), (32, "false", True), (32, "true", False)]
)
def test_large_live_blocks_get_a_warning(capsys, samples, from_file, warned):
    Driver(samples=samples, Source_is_a_file=from_file)
    assert ('500 ms. Set "Sample count per sent block" to 4' in capsys.readouterr().out) == warned


def test_silence_ends_a_file_but_only_warns_when_live(capsys):
    for from_file in (False, True):
        driver = Driver(Source_is_a_file=str(from_file))
        driver.tick(6)
        driver.tick(7)
        assert capsys.readouterr().out.count("no EEG for 5 s") == (not from_file)
        assert Spy.last.ended == from_file
        assert [each.identifier for chunk in driver.sent()[1:] for each in chunk] == [EXPERIMENT_STOP] * from_file


def test_columns_that_are_not_eeg_are_left_out_and_a_wrong_name_points_at_the_setting():
    Driver(labels=("Counter", "O1"))
    assert Spy.last.channels == ("O1",)
    assert 'the setting "Channels"' in str(Driver(Channels="Oz").host.error)
    assert "input of type Signal" in str(Driver(inputs=["Stimulations"]).host.error)


def test_after_an_exit_in_a_script_nothing_more_runs_but_ports_are_closed(capsys):
    class Quitter(Spy):
        def step(self, eeg, markers):
            self.blocks.append(eeg)
            sys.exit("enough")

        def close(self):
            print("closed")

    driver = Driver(Quitter)
    for number in range(3):
        driver.signal(number / 32)
        driver.tick(number + 1)
    driver.host.uninitialize()
    assert len(Spy.last.blocks) == 1
    with pytest.raises(SystemExit):
        driver.host.realProcess()
    log = capsys.readouterr().out
    assert Path(__file__).name in log
    assert log.endswith("closed\n\nERROR: Quitter stopped the scenario: enough\n")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("known", [True, False])
def test_a_box_runs_without_floating_point_warnings_on_a_thread_that_python_knows(monkeypatch, known):
    class Careless(Spy):
        def step(self, eeg, markers):
            self.blocks.append((threading.current_thread(), np.ones(1) / 0))

    assert interpreter.python_knows_this_thread()
    monkeypatch.setattr(interpreter, "python_knows_this_thread", lambda: known)
    driver = Driver(Careless)
    driver.signal(0)
    driver.tick(1)
    driver.host.uninitialize()
    ((thread, quotient),) = Spy.last.blocks
    assert quotient == np.inf
    assert (thread is threading.current_thread()) == thread.is_alive() == known


def test_the_gil_is_lent_once_a_tick_and_only_while_a_thread_needs_it(monkeypatch):
    class Trainer(Spy):
        busy = False

    sleeps = []
    monkeypatch.setattr(lifecycle.time, "sleep", sleeps.append)
    driver = Driver(Trainer)
    driver.tick(1)
    Trainer.busy = True
    for now in (2, 2, 3):
        driver.tick(now)
    assert len(sleeps) == 2


@pytest.mark.parametrize(
    ("text", "default", "value"),
    [
        ("TRUE", False, True),
        ("2*3", 0, 6),
        ("010", 0, 10),
        (" 60 / 8 ", 0.0, 7.5),
        ("-1.05e-01", 0.0, -0.105),
        ("20, 15", (1.0,), (20.0, 15.0)),
        ("20; 60/8;", (1.0,), (20.0, 7.5)),
        ("", 5, 5),
        ("(e.g. 0.03)", 5.0, 5.0),
        ("(e.g. O1; O2) P7", "", "P7"),
        ("(1 + 2)", 0, 3),
    ],
)
def test_settings_get_their_types(text, default, value):
    read = BoxSettings({"my Setting ": text}, {}).read("My setting", default)
    assert (read, type(read)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "default"),
    [
        ("maybe", True),
        ("1.5", 0),
        ("0,95", 0.0),
        ("1/0", 0.0),
        ("1e999", 0.0),
        ("9**9", 0),
        ("print()", 0),
        ("8,5; 9", (1.0,)),
    ],
)
def test_a_bad_setting_is_named(text, default):
    with pytest.raises(ValueError, match='The setting "Odd" must be'):
        BoxSettings({"Odd": text}, {}).read("Odd", default)
