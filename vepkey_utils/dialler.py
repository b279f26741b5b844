"""TCP connections that never wait, a server that has its port to itself, and a client that keeps trying."""

import contextlib
import errno
import math
import selectors
import socket
import struct
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

RETRY_SECONDS = 0.25
ALL_ADDRESSES = "0.0.0.0"


class Tag(NamedTuple):
    """A code from a socket, and its ``time.perf_counter()``."""

    code: int
    at: float


def check_port(port: int, lowest: int = 1) -> None:
    """Raise a ValueError unless ``port`` is from ``lowest`` to 65535."""
    if not lowest <= port <= 65535:
        raise ValueError(f"A port is a number from {lowest} to 65535, got {port}")


class Listener(socket.socket):
    """A non-blocking server's socket, which shares its port with no other program.

    Parameters
    ----------
    host : str
        The address to listen on.
    port : int
        0 takes a free one. If it cannot be had, the OSError's text is the cause in a few words.
    """

    def __init__(self, host: str, port: int) -> None:
        super().__init__()
        self._reservation: socket.socket | None = None
        try:
            # Outside Linux, 127.0.0.1 can be bound while a server such as OpenViBE's has all addresses, and then gets
            # its clients. So all addresses are bound too, but never listened on.
            if sys.platform != "linux" and port and host not in ("", ALL_ADDRESSES):
                self._reservation = socket.socket()
                _bind(self._reservation, ALL_ADDRESSES, port)
            _bind(self, host, port)
            self.listen()
        except OSError as error:
            self.close()
            raise OSError(_cause(error)) from error
        self.setblocking(False)

    def close(self) -> None:
        if self._reservation:
            self._reservation.close()
        super().close()


def _bind(server: socket.socket, host: str, port: int) -> None:
    if sys.platform != "win32":  # a connection that has just closed is no server; on Windows this would share the port
        server.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    server.bind((host, port))


def _cause(error: OSError) -> str:
    if isinstance(error, socket.gaierror):
        return "unknown address"
    return "Address already in use" if error.errno == errno.EADDRINUSE else error.strerror or str(error)


def ready(connection: socket.socket, event: int, timeout: float = 0.0) -> bool:
    """Whether the socket is ready for a ``selectors`` event within ``timeout`` seconds."""
    # Unlike a bare select(), a selector also reports a failed connection on Windows.
    with selectors.DefaultSelector() as selector:
        selector.register(connection, event)
        return bool(selector.select(timeout))


def accepted(listener: socket.socket) -> Iterator[socket.socket]:
    """The clients that wait at a non-blocking ``listener``."""
    while True:
        try:
            connection = _without_delays(listener.accept()[0])
        except OSError:  # nobody is waiting, or they have left already
            return
        yield connection


def read_into(connection: socket.socket, received: bytearray) -> bool:
    """Add what has come to ``received``. False once the peer has gone."""
    try:
        data = connection.recv(1 << 16)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    received += data
    return bool(data)


def write_from(connection: socket.socket, unsent: bytearray) -> bool:
    """Send what the socket takes now, and leave the rest in ``unsent``. False once the peer has gone."""
    try:
        while unsent:
            del unsent[: connection.send(unsent)]
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return True


class Dialler:
    """A TCP client. Either side may start first, or restart: :meth:`connection` is None until the peer is there.

    Parameters
    ----------
    host : str
        The server's name or IPv4 address. An unknown name is an OSError.
    port : int
        The server's port.
    greeting : bytes
        Sent at the start of every connection.

    Attributes
    ----------
    received : bytearray
        The unread bytes of connection number ``connections``.
    """

    def __init__(self, host: str, port: int, greeting: bytes = b"") -> None:
        check_port(port)
        try:
            self._address = (socket.gethostbyname(host), port)
        except (OSError, UnicodeError) as error:
            raise OSError(f"No computer is called {host!r}; use 127.0.0.1 for this one") from error
        self.address = f"{host} port {port}"
        self.received = bytearray()
        self.connections = 0
        self._greeting = greeting
        self._socket: socket.socket | None = None
        self._established = False
        self._next_try = self._heard = 0.0

    def connection(self) -> socket.socket | None:
        """The connected, non-blocking socket. Each call moves a pending attempt forward."""
        if self._socket is None and time.perf_counter() >= self._next_try:
            self._dial()
        if self._socket and not self._established and ready(self._socket, selectors.EVENT_WRITE):
            if _has_peer(self._socket) and write_from(self._socket, bytearray(self._greeting)):
                self._established, self._heard = True, time.perf_counter()
                self.connections += 1
            else:
                self.hang_up()
        return self._socket if self._established else None

    def fill(self, timeout: float, dead_after: float = math.inf) -> None:
        """Wait up to ``timeout`` seconds for more bytes. A peer that is silent for ``dead_after`` is dropped."""
        connection = self.connection()
        if connection is None:
            time.sleep(timeout)
        elif ready(connection, selectors.EVENT_READ, timeout):
            self._heard = time.perf_counter()
            if not read_into(connection, self.received):
                self.hang_up()
        elif time.perf_counter() - self._heard > dead_after:
            self.hang_up()

    def hang_up(self) -> None:
        """Drop the connection and its unread bytes; a later call dials again."""
        if self._socket:
            _reset_on_close(self._socket)
        self._forget()

    def close(self) -> None:
        """End the connection for good. What has been sent still arrives."""
        self._forget()
        self._next_try = math.inf

    def _forget(self) -> None:
        self.received.clear()
        if self._socket:
            self._socket.close()
        self._socket, self._established = None, False

    def _dial(self) -> None:
        self._next_try = time.perf_counter() + RETRY_SECONDS
        self._socket = _without_delays(socket.socket())
        self._socket.connect_ex(self._address)


def _without_delays(connection: socket.socket) -> socket.socket:
    connection.setblocking(False)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


def _reset_on_close(connection: socket.socket) -> None:
    """After an orderly close, a server that hung up first cannot bind its port for a minute, if it is OpenViBE's."""
    no_lingering = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
    with contextlib.suppress(OSError):  # macOS refuses options once the peer has reset the connection
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, no_lingering)


def _has_peer(connection: socket.socket) -> bool:
    try:
        if connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            return False
        # Dialling a free local port can, rarely, connect a socket to itself.
        return connection.getpeername() != connection.getsockname()
    except OSError:
        return False
