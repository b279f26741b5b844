"""Bytes from a TCP server that may come and go."""

import selectors
import time

from eeg_io.live.device import TICK_SECONDS
from vepkey_utils.dialler import Dialler, ready

_DEAD_SECONDS = 10.0  # a peer that lost power never says goodbye


class Feed:
    """``received`` holds the unread bytes of connection number ``connections``."""

    def __init__(self, host: str, port: int) -> None:
        self.address = f"{host} port {port}"
        self.received = bytearray()
        self.connections = 0
        self._dialler = Dialler(host, port)
        self._heard: float | None = None

    def fill(self) -> None:
        """Wait up to a tick for more bytes, dialling if need be."""
        connection = self._dialler.connection()
        if connection is None:
            time.sleep(TICK_SECONDS)
            return
        if self._heard is None:
            self.received.clear()
            self.connections += 1
            self._heard = time.perf_counter()
        try:
            if ready(connection, selectors.EVENT_READ, TICK_SECONDS):
                data = connection.recv(1 << 20)
                if not data:
                    raise ConnectionResetError
                self.received += data
                self._heard = time.perf_counter()
            elif time.perf_counter() - self._heard > _DEAD_SECONDS:
                raise TimeoutError
        except BlockingIOError:
            pass
        except OSError:
            self.hang_up()

    def hang_up(self) -> None:
        self._dialler.hang_up()
        self._heard = None

    def close(self) -> None:
        self._dialler.close()
