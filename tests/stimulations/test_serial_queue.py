"""pyserial on Windows: with write_timeout=0, a write is queued for as long as it takes, and is reported as done."""

import sys
import time

import pytest
import serial
from virtual_screen import eventually

from stimulations.serial_port import CommandPort


class WindowsPort:
    """The part of ``serialwin32.Serial`` that writes. The device takes bytes when the test says so."""

    def __init__(self):
        self.queue = []

    def write(self, data):
        self.queue.append(data)
        return len(data)

    @property
    def out_waiting(self):
        return sum(map(len, self.queue))

    def reset_output_buffer(self):
        self.queue.clear()

    def close(self):
        pass


@pytest.fixture
def device(monkeypatch):
    device = WindowsPort()
    monkeypatch.setattr(serial, "Serial", lambda *_, **__: device)
    monkeypatch.setattr(sys, "platform", "win32")
    return device


def test_a_command_that_a_stalled_device_has_not_taken_is_dropped_and_later_ones_go(device):
    port = CommandPort("COM3")
    port.send("forward")
    assert "stopped reading" in eventually(lambda: port.problem, "the stall was noticed", 20)
    eventually(lambda: port.problem is None, "the port was opened again")
    port.send("stop")
    assert device.queue == [b"stop\n"]
    port.close()


def test_a_line_that_is_on_its_way_at_a_slow_baud_is_no_stall(device):
    port = CommandPort("COM3", baud=50)
    port.send("forward")
    time.sleep(0.7)
    assert (port.problem, device.queue) == (None, [b"forward\n"])
    port.close()
