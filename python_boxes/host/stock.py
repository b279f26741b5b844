"""The few stock boxes that our scenarios use."""

import selectors
import socket
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from eeg_io import Recording
from eeg_io.openvibe import wire
from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from python_boxes.host import api
from python_boxes.host.player import Node
from stimulations.codes import Marker
from vepkey_utils.dialler import ready


class SourceBox(Node):
    """Sends signal on output ``first``, and stimulations on the next."""

    def __init__(self, first: int) -> None:
        super().__init__()
        self._first = first
        self.time = self._step = 0.0

    def begin(self, fs: float, labels: Sequence[str], samples: int) -> None:
        """Send the headers, for chunks of ``samples`` at ``fs`` Hz."""
        self._step = samples / fs
        header = api.OVSignalHeader(0.0, 0.0, [len(labels), samples], [*labels, *[""] * samples], round(fs))
        self.emit(self._first, header)
        self.emit(self._first + 1, api.OVStimulationHeader(0.0, 0.0))

    def deliver(self, block: Block) -> None:
        """Send a chunk of signal, and the stimulations of the same span."""
        start, self.time = self.time, self.time + self._step
        stimulations = api.OVStimulationSet(start, self.time)
        stimulations.extend(api.OVStimulation(code, date, 0.0) for date, code in block.markers)
        self.emit(self._first, api.OVSignalBuffer(start, self.time, block.eeg.ravel().tolist()))
        self.emit(self._first + 1, stimulations)


class FileReader(SourceBox):
    """Plays whole chunks. OpenViBE's .ov reader sends no End chunks, so this does only if ``ends``."""

    def __init__(self, recording: Recording, samples: int, first: int = 0, ends: bool = False) -> None:
        super().__init__(first)
        self._recording, self._samples, self._ends = recording, samples, ends
        self._blocks = (block for block in recording.blocks(samples) if block.eeg.shape[1] == samples)

    def open(self) -> None:
        self.begin(self._recording.fs, self._recording.channels, self._samples)

    def tick(self, now: float) -> None:
        while self.time + self._step <= now and (block := next(self._blocks, None)):
            self.deliver(block)
        if self._ends and self.time + self._step <= now:
            self._ends = False
            self.emit(self._first, api.OVSignalEnd(self.time, self.time))
            self.emit(self._first + 1, api.OVStimulationEnd(self.time, self.time))


class AcquisitionClientBox(SourceBox):
    """Like the real one, it never retries."""

    def __init__(self, host: str, port: int, first: int) -> None:
        super().__init__(first)
        self._address = host, port
        self._received = bytearray()
        self._shape: Any = None

    def open(self) -> None:
        try:
            self._socket = socket.create_connection(self._address, timeout=5)
        except OSError as error:
            host, port = self._address
            raise OSError(
                f"No Acquisition Server plays at {host} port {port}; start it, or `vepkey simulate`"
            ) from error

    def tick(self, now: float) -> None:
        while ready(self._socket, selectors.EVENT_READ):
            if not (data := self._socket.recv(1 << 16)):
                raise OSError("The Acquisition Server has stopped; start it and play the scenario again")
            self._received += data
        while (message := wire.take_message(self._received)) is not None:
            if self._shape is None:
                self._shape = wire.read_header(message)
                self.begin(*self._shape)
            else:
                self.deliver(wire.read_block(message, self._shape))

    def close(self) -> None:
        self._socket.close()


class FileWriter(Node):
    """Like the real one, it replaces a file of the same name."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self._writer: OvWriter | None = None
        self._signal: list[Any] = []

    def receive(self, index: int, chunk: Any) -> None:
        if isinstance(chunk, api.OVSignalHeader):
            self._shape = chunk.dimensionSizes
            self._path.unlink(missing_ok=True)
            self._writer = OvWriter(self._path, chunk.samplingRate, chunk.dimensionLabels[: self._shape[0]])
        elif isinstance(chunk, api.OVSignalBuffer):
            self._signal.append(chunk)
        elif isinstance(chunk, api.OVStimulationSet) and self._writer and self._signal:
            markers = [Marker(each.date, each.identifier) for each in chunk]
            self._writer.write(Block(np.reshape(self._signal.pop(0), self._shape), markers))

    def close(self) -> None:
        if self._writer:
            self._writer.close()


class StimulationListener(Node):
    """Prints each stimulation."""

    def receive(self, index: int, chunk: Any) -> None:
        if isinstance(chunk, api.OVStimulationSet):
            for each in chunk:
                print(f"Stimulation {each.identifier} at {each.date:.3f} s")


class PlayerController(Node):
    """Only the action Stop."""

    def __init__(self, code: int) -> None:
        super().__init__()
        self._code = code

    def receive(self, index: int, chunk: Any) -> None:
        if isinstance(chunk, api.OVStimulationSet):
            self.wants_stop |= any(each.identifier == self._code for each in chunk)
