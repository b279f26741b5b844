"""A stand-in for OpenViBE's Acquisition Server, which the real Acquisition client accepts."""

import socket
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

from eeg_io.limits import MAX_CHUNK_BYTES, check_rate, check_size
from eeg_io.openvibe import wire
from eeg_io.openvibe.chunker import Chunker
from eeg_io.stream import Block
from vepkey_utils.dialler import Listener, accepted, write_from


@dataclass
class _Client:
    connection: socket.socket
    unsent: bytearray
    origin: float | None = None  # the start of its first block

    def flush(self) -> bool:
        """Send what the socket takes now. False once the client has left, or has long stopped reading."""
        return write_from(self.connection, self.unsent) and len(self.unsent) < MAX_CHUNK_BYTES


class AcquisitionServer(AbstractContextManager["AcquisitionServer"]):
    """Serves blocks to any number of clients, and never waits for one.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : sequence of str
        The names of the rows of every block.
    block_samples : int
        The length of the chunks that clients get.
    port : int
        0 takes a free one, which the attribute ``port`` then holds.
    host : str
        The address to listen on. The default accepts only this computer.
    most_markers : int, optional
        A chunk keeps its first so many, and the rest are lost.
    """

    def __init__(
        self,
        fs: float,
        channels: Sequence[str],
        block_samples: int,
        port: int = 1024,
        host: str = "127.0.0.1",
        most_markers: int | None = None,
    ) -> None:
        check_size(len(channels))
        if block_samples < 1:
            raise ValueError(f"block_samples must be at least 1, got {block_samples}")
        if not 0 <= port <= 65535:
            raise ValueError(f"port must be 0 to 65535, got {port}")
        self._header = wire.header_message(check_rate(fs), channels, block_samples)
        self._chunker = Chunker(fs, len(channels), block_samples)
        self._most_markers = most_markers
        self._clients: list[_Client] = []
        try:
            self._listener = Listener(host, port)
        except OSError as error:
            raise OSError(
                f"cannot serve EEG on {host} port {port}: {error}; "
                "close the Acquisition Server or other program that uses it, or choose another port"
            ) from error
        self.port: int = self._listener.getsockname()[1]

    @property
    def clients(self) -> int:
        """How many are connected now."""
        self._accept()
        return len(self._clients)

    def send(self, block: Block) -> None:
        """Pass on a block of any length. Marker times count from the first sample ever sent."""
        self._accept()
        for chunk in self._chunker.cut(block):
            chunk = chunk._replace(markers=chunk.markers[: self._most_markers])
            for client in self._clients:
                if client.origin is None:
                    client.origin = chunk.start
                client.unsent += wire.block_message(chunk, client.origin)
        gone = [client for client in self._clients if not client.flush()]
        for client in gone:
            client.connection.close()
            self._clients.remove(client)

    def close(self) -> None:
        """Send what the sockets take at once, disconnect every client, and free the port."""
        for client in self._clients:
            client.flush()
            client.connection.close()
        self._clients.clear()
        self._listener.close()

    def __exit__(self, *_: object) -> None:
        self.close()

    def _accept(self) -> None:
        for connection in accepted(self._listener):
            self._clients.append(_Client(connection, bytearray(self._header)))
            self._clients[-1].flush()
