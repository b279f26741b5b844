import os
import sys
import threading
import time

import numpy as np
import pygame
import pytest
from virtual_screen import xvfb  # noqa: F401

from eeg_io.photodiode import SerialSensor, measure
from eeg_io.stream import Block
from keyboard_ui import patch
from speller import Profile
from stimulations.codes import Marker
from vepkey.reports import health, installation
from vepkey.sessions.timing import by_channel, by_serial


def test_check_tells_a_usable_file_from_a_railed_one(vepkey, shared, rvep_session):
    assert vepkey.json("check", rvep_session)["mains_hz"] == 50
    assert set(vepkey.json("check", shared / "eeg/files/openbci_gui_v5.txt", code=1)["sensors"].values()) == {"railed"}


def test_check_sees_every_loss_that_info_sees(vepkey, tmp_path):
    ticks = np.r_[0:640, 1280:1920]
    table = np.column_stack([ticks / 128, np.random.default_rng(0).normal(0, 8, (1280, 2)), ticks % 10 == 0])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time,O1,O2,Interpolated", comments="")
    found = vepkey.json("check", tmp_path / "a.csv", code=1)
    assert found["gaps"] == len(vepkey.json("info", tmp_path / "a.csv")["gaps"]) == 1
    assert (found["lost_samples"], found["lost_share"]) == (640 + 128, 0.4)


def test_check_listens_to_a_live_source(vepkey):
    assert "O1+" in vepkey("check", "--source", "simulated", "--seconds", 2)


def test_doctor_names_a_missing_vertical_sync_and_a_python_that_cannot_load_the_boxes(
    vepkey, xvfb, tmp_path, monkeypatch
):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/openvibe-plugins-contrib-python3.dll").write_bytes(b"MZ\0python310.dll\0")
    monkeypatch.setenv("OPENVIBE_HOME", str(tmp_path))
    monkeypatch.setattr(health, "PORTS", {0: "a test"})
    monkeypatch.setattr(installation, "interpreter", lambda *_: [sys.executable, "-S", "-I"])
    found = {each["subject"]: each for each in vepkey.json("doctor", "--size", "640x360", code=1)["findings"]}
    assert found["Vertical sync"]["state"] == "fault"
    assert "3.10 cannot import the boxes" in found["Its Python"]["detail"]
    assert "-m pip install numpy" in found["Its Python"]["detail"]
    assert found["Packages"]["state"] == found["Port 0"]["state"] == "ok"
    assert installation.import_failure([sys.executable]) == ""


def test_the_designer_of_openvibe_4_is_found_on_the_path_even_behind_that_of_qt(tmp_path, monkeypatch):
    for folder in ("qt/bin", "openvibe-4.0.0/bin", "openvibe-4.0.0/share/openvibe"):
        (tmp_path / folder).mkdir(parents=True)
    for program in tmp_path.glob("*/bin"):
        (program / ("designer.exe" if sys.platform == "win32" else "designer")).touch(0o755)
    for name in ("ProgramFiles", "ProgramFiles(x86)"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "qt/bin"))
    assert installation.find_installation() is None
    monkeypatch.setenv("PATH", os.pathsep.join(str(tmp_path / name / "bin") for name in ("qt", "openvibe-4.0.0")))
    assert installation.find_installation() == (tmp_path / "openvibe-4.0.0").resolve()


@pytest.mark.parametrize("polarity", [1, -1])
def test_a_photodiode_on_an_eeg_channel_gives_delay_and_jitter(polarity):
    random, times = np.random.default_rng(0), np.arange(512 * 30) / 512
    flashes = 1 + 0.55 * np.arange(50)
    lit = sum((times > start) & (times < start + 0.1) for start in flashes + random.normal(0.045, 0.004, 50))

    class Source:
        fs, markers = 512, []

        def mark(self, codes, at):
            self.markers += [Marker(at, code) for code in codes]

        def read(self, timeout):
            markers, self.markers = self.markers, []
            return markers and Block((4000 + polarity * 300 * lit + random.normal(0, 5, len(lit)))[None], markers)

    timing = by_channel(Source(), lambda flashed: [flashed(at) for at in flashes])
    assert timing == (pytest.approx(0.045, abs=0.002), pytest.approx(0.004, abs=0.001), 50)


def test_a_sensor_that_misses_the_patch_is_told_so():
    with pytest.raises(ValueError, match="hold it against the patch"):
        measure(np.arange(20), [3.02, 7.5])


def test_a_serial_photodiode_counts_each_line_once():
    device, port = pytest.importorskip("pty").openpty()
    sensor = SerialSensor(os.ttyname(port))

    def blink(flashed):
        for count in range(1, 6):
            os.write(device, b"light\n")
            deadline = time.monotonic() + 20
            while len(sensor.lights) < count and time.monotonic() < deadline:
                time.sleep(0.01)
            flashed(sensor.lights[-1] - 0.03)
            time.sleep(0.1)

    assert by_serial(sensor, blink) == (pytest.approx(0.03), pytest.approx(0, abs=1e-6), 5)
    sensor.close()


def test_timing_watches_the_patch_and_corrects_the_profile(vepkey, xvfb, rvep_session, home, monkeypatch):
    device, port = pytest.importorskip("pty").openpty()
    flip, lit = patch.Window.flip, [False]

    def photodiode(window):
        now = flip(window)
        pygame.event.post(pygame.event.Event(pygame.KEYDOWN, key=pygame.K_RETURN))
        lit.append(window.surface.get_at((635, 355)).g == 255)
        if lit[-2:] == [False, True]:
            threading.Timer(0.05, os.write, (device, b"1")).start()
        return now

    monkeypatch.setattr(patch.Window, "flip", photodiode)
    vepkey("train", rvep_session)
    options = (
        "--flashes",
        5,
        "--size",
        "640x360",
        "--ignore-vsync",
        "--profile",
        home / "profiles/rvep-simulated.vepkey",
    )
    found = vepkey.json("timing", f"serial:{os.ttyname(port)}", *options)
    profile = Profile.load(home / "profiles/rvep-simulated.vepkey")
    assert found["flashes"] == 5 and found["delay"] >= 0.05
    assert (profile.setup.delay, profile.jitter) == (found["delay"], found["jitter"])
