"""A port that another program has. The Acquisition Server listens on all addresses, and vepkey on 127.0.0.1."""

import errno
import socket
import sys
from contextlib import closing

import pytest

from eeg_io.openvibe.server import AcquisitionServer
from stimulations.tagging import TagListener
from vepkey.reports import health

PORT = 1024
SERVERS = [TagListener, lambda port: AcquisitionServer(128, ["O1"], 32, port)]


@pytest.fixture
def start_acquisition_server(monkeypatch):
    """Windows' rule, which Wine does not follow: 0.0.0.0 and 127.0.0.1 may each be bound once for a port.

    It is the table of Microsoft's "Using SO_REUSEADDR and SO_EXCLUSIVEADDRUSE". The real sockets stay on loopback.
    """
    holders, real_bind = {}, socket.socket.bind

    def bind(self, address):
        if address in holders and holders[address].fileno() >= 0:
            raise OSError(errno.EADDRINUSE, "Only one usage of each socket address is normally permitted")
        holders[address] = self
        real_bind(self, ("127.0.0.1", 0))

    monkeypatch.setattr(socket.socket, "bind", bind)
    monkeypatch.setattr(sys, "platform", "win32")
    with socket.socket() as theirs:
        yield lambda: theirs.bind(("0.0.0.0", PORT))


@pytest.mark.parametrize("server", SERVERS)
def test_vepkey_does_not_take_the_clients_of_a_running_acquisition_server(server, start_acquisition_server):
    start_acquisition_server()
    with pytest.raises(OSError, match="already in use"):
        server(PORT).close()


@pytest.mark.parametrize("server", SERVERS)
def test_an_acquisition_server_cannot_start_beside_vepkey_but_can_after_it(server, start_acquisition_server):
    with closing(server(PORT)), pytest.raises(OSError):
        start_acquisition_server()
    start_acquisition_server()


def test_doctor_does_not_call_the_acquisition_servers_port_free(start_acquisition_server):
    start_acquisition_server()
    assert [state for _, state, _ in health._ports()] == ["note", "ok", "ok"]


def test_a_busy_port_is_called_so_on_every_system(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        monkeypatch.setattr(health, "PORTS", {port: "another program"})
        assert "Address already in use" in next(health._ports())[2]
        for server in SERVERS:
            with pytest.raises(OSError, match="Address already in use"):
                server(port)
