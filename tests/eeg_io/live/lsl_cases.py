"""Real liblsl outlets, set up as each program's source or manual does it. test_lsl.py runs these."""

import os
import re
import socket
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from eeg_io import open_source
from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.live import lsl
from eeg_io.quality import check_source
from stimulations.codes import Field, split

LOOK_SECONDS = lsl._LOOK_SECONDS


def use_the_manuals_settings():
    """liblsl reads its settings once, at its first use, so this runs on import."""
    manual = Path(__file__).parents[3] / "docs/sources.md"
    settings = re.search(r"```ini\n(.*?)```", manual.read_text("utf-8"), re.DOTALL)[1]
    folder = tempfile.TemporaryDirectory()
    Path(folder.name, "lsl_api.cfg").write_text(settings + "[log]\nlevel = -3\n")
    os.environ["LSLAPICFG"] = str(Path(folder.name, "lsl_api.cfg"))
    return folder


if [name for _, name in socket.if_nameindex()] != ["lo"]:
    pytest.skip("liblsl may only run where loopback is the one interface", allow_module_level=True)
SETTINGS = use_the_manuals_settings()
try:
    import pylsl
except RuntimeError:
    pytest.skip("pylsl has no liblsl on this platform", allow_module_level=True)

EMOTIVPRO = ["Timestamp", "Counter", "Interpolate", *EPOC_CHANNELS, "HardwareMarker", "Markers"]


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("eeg_io.live.lsl._LOOK_SECONDS", 0.1)
    monkeypatch.setattr("eeg_io.live.lsl._FIRST_SAMPLES_SECONDS", 0.0)


class Outlet:
    """Column c of sample k holds 1000 c + k, apart from a counter and a flag. ``step`` sends what is due."""

    def __init__(self, name, kind, labels, fs, *, clock=None, skip=(), unit="microvolts", source_id="test"):
        info = pylsl.StreamInfo(name, kind, len(labels), fs, "float32", source_id)
        channels = info.desc().append_child("channels")
        for label in labels:
            channels.append_child("channel").append_child_value("label", label).append_child_value("unit", unit)
        self.outlet, self.labels, self.fs, self.skip = pylsl.StreamOutlet(info), labels, fs, skip
        self.clock, self.start, self.sent = clock, None, 0

    def step(self):
        if self.start is None and self.outlet.have_consumers():
            self.start, self.clock = time.perf_counter(), self.clock or pylsl.local_clock()
        while self.start and self.sent <= (time.perf_counter() - self.start) * self.fs:
            k, self.sent = self.sent, self.sent + 1
            special = {"Counter": k % 256, "Interpolate": 0}
            row = [special.get(label, 1000 * c + k) for c, label in enumerate(self.labels)]
            if k not in self.skip:
                self.outlet.push_sample(row, self.clock + k / self.fs)


def test_emotivpro_gives_its_sensors_with_markers_on_their_samples(collect):
    outlet = Outlet("EmotivDataStream-EEG", "EEG", EMOTIVPRO, 256, skip=range(20, 23))
    with open_source("lsl", timeout=20) as source:
        outlet.step()
        source.mark([7], outlet.start + 60 / 256)
        eeg, markers = collect(source, lambda _, markers: len(markers) == 2, outlet.step)
    assert (source.fs, source.channels, source.lost_samples) == (256, EPOC_CHANNELS, 3)
    assert np.array_equal(eeg, 1000 * np.arange(3, 17)[:, None] + np.r_[0:20, 23 : eeg.shape[1] + 3])
    assert markers == [(20 / 256, Field.GAP.code(3)), (pytest.approx(57 / 256, abs=0.02), 7)]


def test_openvibes_stream_has_type_signal_and_a_clock_of_its_own(collect):
    outlet = Outlet("openvibeSignal", "signal", [str(n) for n in range(1, 15)], 128, clock=0.001, skip=[80])
    with open_source("lsl", channels="epoc", timeout=20) as source:
        outlet.step()
        source.mark([7], outlet.start + 60 / 128)
        _, markers = collect(source, lambda _, markers: len(markers) == 2, outlet.step)
    assert source.channels == EPOC_CHANNELS and "a clock of its own" in source.notes[-1]
    assert markers == [(pytest.approx(60 / 128, abs=0.1), 7), (80 / 128, Field.GAP.code(1))]


def test_a_named_stream_is_found_again_after_a_restart(collect):
    outlet = Outlet("Amp: 1", "Other", ["Oz"], 128, unit="millivolts")
    with open_source("lsl:amp: 1", timeout=20) as source:
        eeg, _ = collect(source, lambda eeg, _: eeg.size, outlet.step)
        assert eeg[0, :3].tolist() == [0, 1000, 2000]
        del outlet
        outlet = Outlet("Amp: 1", "Other", ["Oz"], 128)
        _, markers = collect(source, lambda _, markers: markers, outlet.step)
    assert split(markers[0].code) == (Field.GAP, 0)


def epoc(source_id, **options):
    return Outlet("Epoc X", "EEG", ["O1", "O2"], 128, source_id=source_id, **options)


def look_for_a_while(source, monkeypatch, *outlets):
    """Until the source has searched three times for its stream."""
    looks, look = [], lsl._look
    monkeypatch.setattr(lsl, "_look", lambda library: looks.append(1) or look(library))
    while len(looks) < 4 and not any(outlet.outlet.have_consumers() for outlet in outlets):
        source.read(0.01)


@pytest.mark.parametrize("elsewhere", [False, True], ids=["another source_id", "the same one on another computer"])
def test_only_the_wearers_own_headset_is_taken_up_again(collect, monkeypatch, elsewhere):
    monkeypatch.setattr(lsl, "_LOOK_SECONDS", 0.6)
    own = epoc("A1")
    with open_source("lsl", timeout=20) as source:
        collect(source, lambda eeg, _: eeg.size, own.step)
        other = epoc("A1" if elsewhere else "B2")
        if elsewhere:
            here, uid = socket.gethostname(), other.outlet.get_info().uid()
            monkeypatch.setattr(pylsl.StreamInfo, "hostname", lambda info: "ward-2" if info.uid() == uid else here)
        del own
        look_for_a_while(source, monkeypatch, other)
        assert not other.outlet.have_consumers()
        own = epoc("A1", unit="millivolts")
        eeg, _ = collect(source, lambda eeg, markers: markers and eeg.shape[1] > 32, own.step)
    assert eeg[1, -1] >= 1e6 and not other.outlet.have_consumers()


def test_a_source_id_that_pylsl_made_up_may_change_at_a_restart(collect, monkeypatch):
    """emotiv-lsl gives none, so pylsl takes ``hash`` of a tuple of strings, which differs in each process."""
    monkeypatch.setattr(lsl, "_LOOK_SECONDS", 0.6)
    own, other = epoc("-4738291056473829105"), epoc("918273645546372819")
    with open_source("lsl:Epoc X@-4738291056473829105", timeout=20) as source:
        del own
        look_for_a_while(source, monkeypatch, other)
        own = epoc("5647382910564738291")
        collect(source, lambda eeg, _: eeg.size, own.step)
    assert own.sent and not other.outlet.have_consumers()


def test_streams_of_one_name_are_told_apart_by_source_id_or_computer(monkeypatch):
    monkeypatch.setattr(lsl, "_LOOK_SECONDS", 0.6)
    first, second = epoc("A1"), epoc("B2")
    assert lsl.stream_names() == ["Epoc X@A1", "Epoc X@B2"]
    with pytest.raises(ValueError, match='--source "lsl:Epoc X@A1" or --source "lsl:Epoc X@B2"'):
        open_source("lsl:Epoc X")
    monkeypatch.setattr(pylsl.StreamInfo, "hostname", lambda info: {"A1": "ward-1", "B2": "Zoë"}[info.source_id()])
    assert lsl.stream_names() == ["Epoc X@Zoë", "Epoc X@ward-1"]
    with open_source("lsl:epoc x@zoë", timeout=20) as source:
        assert second.outlet.have_consumers() and not first.outlet.have_consumers()
        assert "comes from the computer Zoë" in source.notes[0]


def test_a_computers_name_in_windows_code_page_hides_no_stream(monkeypatch):
    """On Windows, liblsl passes the name on in the system's code page."""
    monkeypatch.setattr(lsl, "_LOOK_SECONDS", 0.6)
    outlet, library = epoc("A1"), pylsl.info.lib
    get_xml = library.lsl_get_xml
    monkeypatch.setattr(library, "lsl_get_xml", lambda info: get_xml(info).replace(b"<hostname>", b"<hostname>Zo\xeb"))
    assert lsl.stream_names() == ["Epoc X"] and not outlet.sent


@pytest.mark.parametrize(("unit", "microvolts"), [("-3", 1000), ("-6", 1), ("0", 1)])
def test_mne_lsl_gives_its_unit_as_a_power_of_ten(collect, unit, microvolts):
    outlet = Outlet("MNE-LSL-Player", "eeg", ["O1", "O2"], 128, unit=unit)
    with open_source("lsl", timeout=20) as source:
        eeg, _ = collect(source, lambda eeg, _: eeg.size, outlet.step)
    assert eeg[1, 0] == 1000 * microvolts


def test_a_missing_stream_is_explained():
    outlet = Outlet("Eyes", "Gaze", ["x"], 60)
    with pytest.raises(OSError, match="no LSL stream of type EEG or signal answered"):
        open_source("lsl", timeout=0)
    assert not outlet.outlet.have_consumers()


@pytest.fixture
def stream(monkeypatch):
    """Starts an outlet that sends ``row(k)`` as sample k, ``chunk`` samples at a time, unless that is None."""
    monkeypatch.setattr("eeg_io.live.lsl._FIRST_SAMPLES_SECONDS", 20.0)
    stopping, threads = threading.Event(), []

    def send(outlet, fs, row, chunk, clock):
        while not outlet.have_consumers() and not stopping.wait(0.01):
            pass
        start, sent = clock(), 0
        while not stopping.wait(max(0, start + (sent + chunk) / fs - clock())):
            rows = [values for k in range(sent, sent + chunk) if (values := row(k)) is not None]
            sent += chunk
            if rows:
                outlet.push_chunk(rows, start + (sent - 1) / fs)

    def start(name, kind, labels, fs, row, *, true_fs=None, chunk=1, clock=pylsl.local_clock):
        info = pylsl.StreamInfo(name, kind, len(labels), fs, "float32", name + kind)
        channels = info.desc().append_child("channels") if any(labels) else None
        for label in filter(None, labels):
            channels.append_child("channel").append_child_value("label", label)
        threads.append(threading.Thread(target=send, args=(pylsl.StreamOutlet(info), true_fs or fs, row, chunk, clock)))
        threads[-1].start()

    yield start
    stopping.set()
    for thread in threads:
        thread.join()


def noise(k, channels, level=0):
    return (level + np.random.default_rng(k).normal(0, 8, channels)).tolist()


def read(source, samples):
    blocks = []
    while sum(block.eeg.shape[1] for block in blocks) < samples:
        blocks.append(source.read(20))
    return blocks


def test_the_manuals_settings_find_eeg_behind_a_later_outlet(stream, monkeypatch):
    monkeypatch.setattr("eeg_io.live.lsl._LOOK_SECONDS", LOOK_SECONDS)
    amplifier = Outlet("Amp", "EEG", ["Oz"], 128)
    others = [Outlet("UN-2021.05.36", "Data", [""] * 17, 250), Outlet("Eyes", "Gaze", ["x"], 60)]
    others.append(Outlet("obci_eeg2", "EEG", [""] * 125, 250))  # the GUI's spectrum
    assert lsl.stream_names() == ["Amp", "UN-2021.05.36"]
    assert not any(each.outlet.have_consumers() for each in (amplifier, *others))


@pytest.mark.parametrize("order", [1, -1], ids=["as recorded", "as in its manual"])
def test_the_unicorn_sends_17_unnamed_columns_as_data(stream, order):
    def row(k):
        battery_and_counter = [66.7, k + 1][::order]
        return None if 140 <= k < 145 else [*noise(k, 8), *noise(k, 6), *battery_and_counter, k not in (9, 10)]

    stream("UN-2021.05.36", "Data", [""] * 17, 250, row)
    with open_source("lsl", timeout=20) as source:
        blocks = read(source, 160)
    assert source.channels == ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
    assert (140 / 250, Field.GAP.code(5)) in [(round(t, 6), code) for block in blocks for t, code in block.markers]
    assert source.interpolated_samples == 2 and np.allclose(blocks[0].eeg[:, 0], noise(0, 8), atol=1e-4)


def test_a_unicorn_that_is_open_but_not_started_is_known_all_the_same():
    outlet = Outlet("UN-2021.05.36", "Data", [""] * 17, 250)
    with open_source("lsl", timeout=20) as source:
        assert source.channels[-2:] == ("Oz", "PO8") and outlet.sent == 0


def test_emotivpros_made_up_samples_are_lost_samples(stream):
    def row(k):
        return [1.7e9, k % 256, k % 5 < 2, *noise(k, 14, 4200), 0, 0] if k < 320 else None

    stream("EmotivDataStream-EEG", "EEG", EMOTIVPRO, 256, row, chunk=16)
    with open_source("lsl", timeout=20) as source:
        check = check_source(source, read(source, 320))
    assert (check.lost_samples, check.lost_share, check.usable) == (128, 0.4, False)


def test_emotiv_lsl_declares_256_hz_whatever_the_headset_is_set_to(stream):
    stream("Epoc X", "EEG", EPOC_CHANNELS, 256, lambda k: noise(k, 14, 4200), true_fs=128)
    with open_source("lsl", timeout=20) as source:
        assert (source.fs, source.channels) == (128, EPOC_CHANNELS) and "declares 256 Hz" in source.notes[-1]


def test_muse_lsl_gives_all_its_streams_one_name_and_stamps_them_with_the_date(stream, monkeypatch):
    monkeypatch.setattr("eeg_io.live.lsl._LOOK_SECONDS", LOOK_SECONDS)
    labels = ["TP9", "AF7", "AF8", "TP10", "Right AUX"]
    stream("Muse", "EEG", labels, 256, lambda k: noise(k, 5), chunk=12, clock=time.time)
    stream("Muse", "ACC", ["X", "Y", "Z"], 52, lambda k: noise(k, 3), chunk=3, clock=time.time)
    with open_source("lsl:Muse", channels="TP9,POz=5", timeout=20) as source:
        assert np.allclose(source.read(20).eeg[1, 0], noise(0, 5)[4], atol=1e-4)
    assert source.channels == ("TP9", "POz") and "a clock of its own" in source.notes[-1]


def test_openbci_gui_sends_eeg_alone_and_railed_channels_stay(stream):
    stream("obci_eeg1", "EEG", [""] * 8, 250, lambda k: [187500, 0, *noise(k, 6)], chunk=10)
    with open_source("lsl", timeout=20) as source:
        check = check_source(source, read(source, 250))
    assert [sensor.state for sensor in check.sensors] == ["railed", "flat", *["good"] * 6]


def test_an_unnamed_counter_time_and_marker_are_no_sensors(stream):
    stream("Script", "EEG", [""] * 6, 250, lambda k: [k % 256, *noise(k, 2), 900 + k / 250, 1.7e9, k == 50])
    with open_source("lsl", timeout=20) as source:
        assert source.channels == ("Channel 2", "Channel 3")


def test_a_stream_in_volts_and_in_bursts_is_scaled_and_its_delay_is_named(stream):
    stream("Script", "EEG", ["O1", "O2"], 128, lambda k: [1e-6 * value for value in noise(k, 2)], chunk=64)
    with open_source("lsl", timeout=20) as source:
        check = check_source(source, read(source, 6 * 64))
    assert check.good_channels == ("O1", "O2") and "in volts" in source.notes[-1]
    assert any("in bursts" in finding.problem for finding in check.findings)
