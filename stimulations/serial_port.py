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
_LATE_SECONDS = 0.25  # bytes that have waited this long are dropped
_LONGEST_LINE_BITS = 640  # at a slow baud, they may wait for as long as these take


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

    The system queues what a stalled device does not take, so another thread watches that queue and empties it.
    While the device is away, ``problem`` says so and that thread tries to open it again.
    """

    def __init__(self, port: str, baud: int = 115200) -> None:
        if baud <= 0:
            raise ValueError(f"baud must be a positive number such as 115200, got {baud}")
        self.problem: str | None = None
        self._name, self._baud = os.fspath(port), baud
        self._closed = threading.Event()
        self._written = 0
        self._device: Any = open_port(self._name, baud)
        threading.Thread(target=self._watch, args=(self._device,), daemon=True).start()

    def close(self) -> None:
        """Close the port, and stop trying to open it again."""
        self._closed.set()
        device, self._device = self._device, None
        _close(device)

    def _write(self, data: bytes) -> None:
        device = self._device  # the other thread may replace it
        if not data or device is None:
            return
        self._written += len(data)  # first, so that the watching thread never finds more queued than was written
        try:
            _write_now(device, data)
        except OSError as error:
            self._give_up(str(error))

    def _give_up(self, cause: str) -> None:
        self.problem = f"The serial port {self._name} takes no data ({cause}): plug the device in again."
        self._device = None

    def _watch(self, device: Any) -> None:
        due = 0  # the bytes that had been written at the last look
        while not self._closed.wait(max(_LATE_SECONDS, _LONGEST_LINE_BITS / self._baud)):
            if _queued(device) > self._written - due:
                self._give_up("it has stopped reading")
            due = self._written
            if self._device is None:
                device = self._reopen(device)
        self.close()

    def _reopen(self, lost: Any) -> Any:
        with contextlib.suppress(Exception):  # termios has an error type of its own
            lost.reset_output_buffer()
        _close(lost)
        while not self._closed.wait(_RETRY_SECONDS):
            with contextlib.suppress(Exception):
                device = open_port(self._name, self._baud)
                self._device, self.problem = device, None
                return device
        return None


def _queued(device: Any) -> int:
    """The bytes that have yet to leave, or 0 if the driver does not say."""
    with contextlib.suppress(Exception):
        return int(device.out_waiting)
    return 0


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
