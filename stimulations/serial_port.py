"""Bytes on a serial port: triggers for an amplifier's trigger box, and command lines for a robot."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterable
from typing import Any

from stimulations import codes as table

# One line of the port each, so that a box which holds its lines for a few milliseconds still shows them apart.
TRIGGER_BYTES = {
    table.TRIAL_START: 1,
    table.TRIAL_STOP: 2,
    table.VISUAL_STIMULATION_START: 4,
    table.TARGET: 16,
    table.NON_TARGET: 32,
}
_RETRY_SECONDS = 0.5


def open_port(name: str, baud: int, timeout: float = 0.0) -> Any:
    """A pyserial port at ``baud`` bits a second, whose reads wait for at most ``timeout`` seconds."""
    import serial

    try:
        return serial.Serial(name, baud, timeout=timeout, write_timeout=0)
    except (OSError, ValueError) as error:
        raise OSError(
            f"cannot open the serial port {name} ({error}); check its name and that no other program has it. "
            "`python -m serial.tools.list_ports` lists the ports; on Linux, join the group dialout"
        ) from error


class _Port:
    """Writes at once or not at all, since a late trigger or a late "forward" is worse than none.

    While the device is away, ``problem`` says so and another thread tries to open it again.
    """

    def __init__(self, port: str, baud: int = 115200) -> None:
        if baud <= 0:
            raise ValueError(f"baud must be a positive number such as 115200, got {baud}")
        self.problem: str | None = None
        self._name, self._baud = os.fspath(port), baud
        self._closed = threading.Event()
        self._device: Any = open_port(self._name, baud)

    def close(self) -> None:
        """Close the port, and stop trying to open it again."""
        self._closed.set()
        device, self._device = self._device, None
        _close(device)

    def _write(self, data: bytes) -> None:
        device = self._device  # the other thread may replace it
        if not data or device is None:
            return
        try:
            _write_now(device, data)
        except OSError as error:
            self._device = None
            self.problem = f"The serial port {self._name} takes no data ({error}): plug the device in again."
            threading.Thread(target=self._reconnect, args=(device,), daemon=True).start()

    def _reconnect(self, lost: Any) -> None:
        with contextlib.suppress(Exception):  # termios has an error type of its own
            lost.reset_output_buffer()
        _close(lost)
        while not self._closed.wait(_RETRY_SECONDS):
            with contextlib.suppress(Exception):
                self._device = open_port(self._name, self._baud)
                self.problem = None
                break
        if self._closed.is_set():
            self.close()


def _write_now(device: Any, data: bytes) -> None:
    # On POSIX pyserial's own write waits for room, though it has opened the port as non-blocking.
    written = device.write(data) if sys.platform == "win32" else os.write(device.fileno(), data)
    if written != len(data):
        raise OSError("its buffer is full")


def _close(device: Any) -> None:
    if device is not None:
        with contextlib.suppress(OSError):
            device.close()


class TriggerBox(_Port):
    """A trigger box on ``port``, such as COM3 or /dev/ttyUSB0. Opening a wrong port raises OSError."""

    def send(self, codes: Iterable[int]) -> None:
        """One byte for each code in ``TRIGGER_BYTES``, in order. Other codes are passed over."""
        self._write(bytes(TRIGGER_BYTES[code] for code in codes if code in TRIGGER_BYTES))


class CommandPort(_Port):
    """A device on ``port`` that takes lines of ASCII. Opening a wrong port raises OSError."""

    def send(self, line: str) -> None:
        """Always exactly one line: any character that is not printable ASCII goes as ``?``."""
        printable = "".join(each if " " <= each <= "~" else "?" for each in line.strip("\r\n"))
        self._write(printable.encode() + b"\n")
