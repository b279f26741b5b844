"""OpenViBE's TCP Tagging, both ends. A tag is 24 bytes: flags, code, timestamp. Nothing here stalls a frame."""

import math
import selectors
import socket
import struct
import time
from collections.abc import Iterable

from stimulations.codes import Field
from vepkey_utils.dialler import Dialler, Listener, Tag, accepted, check_port, read_into, write_from

MARKER_PORT = 15361  # the Acquisition Server listens here for the keyboard's markers
KEYBOARD_PORT = 15362  # the keyboard listens here for the speller's answers

FRAME = struct.Struct("<QQQ")
STAMPED_BY_SENDER = 1
STAMP_ON_RECEIPT = 4
ALL_FLAGS = 7
ONE_SECOND = 1 << 32
OLDEST_STAMP_SECONDS = 10.0
MOST_UNSENT_BYTES = 1 << 20
SERVERS_PATIENCE = 5.0  # seconds of silence after which OpenViBE 4.0 stops reading a client, and leaves it connected
HEARTBEAT_SECONDS = 1.0


class TagSender:
    """Sends codes to a tag server, connecting and reconnecting by itself.

    Parameters
    ----------
    host : str
        The server's name or address.
    port : int
        ``MARKER_PORT`` for the Acquisition Server, or ``KEYBOARD_PORT`` for the keyboard.
    stamped : bool
        By default the server dates each tag on receipt, which every OpenViBE release honours. True sends
        ``time.perf_counter()`` instead, which only means something to a server on the same computer.
    heartbeat : bool
        Keep an Acquisition Server reading, for as long as ``connected`` or ``send`` is used. A second of silence is
        filled with a HEARTBEAT. If the caller has been away for too long, the connection is made afresh.
    """

    def __init__(
        self, host: str = "127.0.0.1", port: int = MARKER_PORT, *, stamped: bool = False, heartbeat: bool = False
    ) -> None:
        self._dialler = Dialler(host, port)
        self._stamped, self._heartbeat = stamped, heartbeat
        self._silent_since = time.perf_counter()
        self._unsent = bytearray()
        self._exchange()

    @property
    def connected(self) -> bool:
        """Whether the server is there now."""
        return self._exchange()

    def send(self, codes: Iterable[int]) -> bool:
        """Send all of the codes, or none and return False if no peer is there or it has stopped reading."""
        flags = STAMPED_BY_SENDER if self._stamped else STAMP_ON_RECEIPT
        stamp = int(time.perf_counter() * ONE_SECOND) if self._stamped else 0
        frames = b"".join(FRAME.pack(flags, code, stamp) for code in codes)
        if not self._exchange() or len(self._unsent) > MOST_UNSENT_BYTES:
            return False
        self._unsent += frames
        return self._exchange()

    def close(self) -> None:
        """Send what the socket takes at once, and disconnect for good."""
        self._heartbeat = False
        self._exchange()  # this also finds a server that has hung up
        self._dialler.close()

    def _exchange(self) -> bool:
        """Write what the socket will take. The rest waits, so that no frame is cut short."""
        silence = time.perf_counter() - self._silent_since if self._heartbeat else 0.0
        if silence > SERVERS_PATIENCE - HEARTBEAT_SECONDS:
            self._hang_up()
        connection = self._dialler.connection()
        if connection and silence > HEARTBEAT_SECONDS:
            self._unsent += FRAME.pack(STAMP_ON_RECEIPT, Field.HEARTBEAT.code(), 0)
        if connection is None or self._unsent:
            self._silent_since = time.perf_counter()
        if connection is None:
            return False
        still_there = read_into(connection, bytearray())  # only reading shows that the server has hung up
        if still_there and write_from(connection, self._unsent):
            return True
        self._hang_up()
        return False

    def _hang_up(self) -> None:
        self._dialler.hang_up()
        self._unsent.clear()


class TagListener:
    """Receives tags from any number of senders.

    Parameters
    ----------
    port : int
        0 picks a free one, which the attribute ``port`` then holds. One that is in use is an OSError.
    host : str
        The address to listen on. The default accepts only this computer.
    patience : float
        Once a sender has been silent for so many seconds, all that it sends is lost.
    """

    def __init__(self, port: int, host: str = "127.0.0.1", patience: float = math.inf) -> None:
        check_port(port, lowest=0)
        try:
            self._server = Listener(host, port)
        except OSError as error:
            raise OSError(
                f"Cannot listen on {host} port {port} ({error}); close the program that uses it, or choose another port"
            ) from error
        self.port: int = self._server.getsockname()[1]
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._server, selectors.EVENT_READ)
        self._partial: dict[socket.socket, bytearray] = {}
        self._patience = patience
        self._heard: dict[socket.socket, float] = {}
        self._ignored: set[socket.socket] = set()

    @property
    def connected(self) -> bool:
        """Whether any sender was there at the last ``poll``."""
        return bool(self._partial)

    def poll(self, timeout: float = 0.0) -> list[Tag]:
        """The tags that have arrived, waiting up to ``timeout`` seconds for the first."""
        deadline = time.perf_counter() + timeout
        while True:
            for client in accepted(self._server):
                self._selector.register(client, selectors.EVENT_READ)
                self._partial[client], self._heard[client] = bytearray(), time.perf_counter()
            tags = [tag for client in list(self._partial) for tag in self._receive(client)]
            remaining = deadline - time.perf_counter()
            if tags or remaining <= 0:
                return tags
            self._selector.select(remaining)

    def close(self) -> None:
        """Disconnect every sender, and free the port."""
        for client in list(self._partial):
            self._drop(client)
        self._selector.close()
        self._server.close()

    def _receive(self, client: socket.socket) -> list[Tag]:
        data = self._partial[client]
        still_there = read_into(client, data)
        now = time.perf_counter()
        whole = len(data) - len(data) % FRAME.size
        self._partial[client] = data[whole:]
        tags = []
        for flags, code, stamp in FRAME.iter_unpack(data[:whole]):
            if flags > ALL_FLAGS or code >= 1 << 32:
                break
            tags.append(Tag(code, _date(flags, stamp, now)))
        sent_something_else = len(tags) < whole // FRAME.size
        if client in self._ignored:
            tags = []
        elif tags:
            self._heard[client] = now
        elif now - self._heard[client] > self._patience:
            self._ignored.add(client)
        if not still_there or sent_something_else:
            self._drop(client)
        return tags

    def _drop(self, client: socket.socket) -> None:
        self._selector.unregister(client)
        del self._partial[client], self._heard[client]
        self._ignored.discard(client)
        client.close()


def _date(flags: int, stamp: int, now: float) -> float:
    """The sender's stamp, unless it is absent or plainly from another clock."""
    sent = stamp / ONE_SECOND
    stamped = stamp > 0 and flags & STAMPED_BY_SENDER and not flags & STAMP_ON_RECEIPT
    plausible = now - OLDEST_STAMP_SECONDS <= sent <= now
    return sent if stamped and plausible else now
