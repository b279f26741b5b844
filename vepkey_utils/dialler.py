"""A TCP client connection that keeps trying and never makes its caller wait."""

import selectors
import socket
import time
from typing import NamedTuple

RETRY_SECONDS = 0.25


class Tag(NamedTuple):
    """A code from a socket, and its ``time.perf_counter()``."""

    code: int
    at: float


def check_port(port: int, lowest: int = 1) -> None:
    """Raise a ValueError unless ``port`` is from ``lowest`` to 65535."""
    if not lowest <= port <= 65535:
        raise ValueError(f"A port is a number from {lowest} to 65535, got {port}")


def ready(connection: socket.socket, event: int, timeout: float = 0.0) -> bool:
    """Whether the socket is ready for a ``selectors`` event within ``timeout`` seconds."""
    # Unlike a bare select(), a selector also reports a failed connection on Windows.
    with selectors.DefaultSelector() as selector:
        selector.register(connection, event)
        return bool(selector.select(timeout))


class Dialler:
    """A TCP client. Either side may start first, or restart: :meth:`connection` is None until the peer is there.

    Parameters
    ----------
    host : str
        The server's name or IPv4 address. An unknown name is an OSError.
    port : int
        The server's port.
    """

    def __init__(self, host: str, port: int) -> None:
        check_port(port)
        try:
            self._address = (socket.gethostbyname(host), port)
        except (OSError, UnicodeError) as error:
            raise OSError(f"No computer is called {host!r}; use 127.0.0.1 for this one") from error
        self._socket: socket.socket | None = None
        self._established = False
        self._next_try = 0.0

    def connection(self) -> socket.socket | None:
        """The connected, non-blocking socket. Each call moves a pending attempt forward."""
        if self._socket is None and time.perf_counter() >= self._next_try:
            self._dial()
        if self._socket and not self._established and ready(self._socket, selectors.EVENT_WRITE):
            self._established = _has_peer(self._socket)
            if not self._established:
                self.hang_up()
        return self._socket if self._established else None

    def hang_up(self) -> None:
        """Drop the connection; a later call dials again."""
        if self._socket:
            self._socket.close()
        self._socket, self._established = None, False

    def close(self) -> None:
        """Drop the connection for good."""
        self.hang_up()
        self._next_try = float("inf")

    def _dial(self) -> None:
        self._next_try = time.perf_counter() + RETRY_SECONDS
        self._socket = socket.socket()
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.connect_ex(self._address)


def _has_peer(connection: socket.socket) -> bool:
    try:
        if connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            return False
        # Dialling a free local port can, rarely, connect a socket to itself.
        return connection.getpeername() != connection.getsockname()
    except OSError:
        return False
