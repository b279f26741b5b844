import socket
import struct
import time
from contextlib import closing, suppress

import pytest

from stimulations import tagging
from stimulations.codes import Field
from stimulations.tagging import TagListener, TagSender
from stimulations.tcp_writer import TcpWriterReader

GOLDEN_CODES = [0x8001, 0x8005, 0x8101, 0x8205, 0x10041, 0x8006, 0x8002]


def until(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def collect(receiver, count):
    tags = []
    until(lambda: tags.extend(receiver.poll(0.01)) or len(tags) >= count)
    return tags


def codes(receiver, count):
    return [tag.code for tag in collect(receiver, count)]


@pytest.fixture
def listener():
    with closing(TagListener(0)) as listener:
        yield listener


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(10)
        yield server


def dial(listener):
    return socket.create_connection(("127.0.0.1", listener.port), timeout=10)


def accept(server, client):
    until(lambda: client.connected)
    return server.accept()[0]


def test_a_tag_asks_the_server_to_date_it(server):
    with closing(TagSender(port=server.getsockname()[1])) as sender, accept(server, sender) as peer:
        assert sender.send([0x8101])
        assert peer.recv(100) == bytes.fromhex("0400000000000000 0181000000000000 0000000000000000")


def test_a_stamped_tag_keeps_the_time_of_sending(listener):
    with closing(TagSender(port=listener.port, stamped=True)) as sender:
        until(lambda: sender.connected)
        before = time.perf_counter()
        sender.send([1])
        after = time.perf_counter()
        time.sleep(0.02)
        assert before - 1e-6 <= collect(listener, 1)[0].at <= after


def test_a_stamp_from_another_clock_is_replaced(listener):
    with dial(listener) as client:
        before = time.perf_counter()
        client.sendall(struct.pack("<QQQ", 1, 7, int(time.time() * 2**32)))
        assert before <= collect(listener, 1)[0].at <= time.perf_counter()


def test_either_side_may_start_first_or_restart():
    with closing(TagListener(0)) as probe:
        port = probe.port
    with closing(TagSender(port=port)) as sender:
        for code in (1, 2):
            until(lambda: not sender.connected)
            assert not sender.send([99])
            with closing(TagListener(port)) as listener:
                until(lambda: sender.connected)
                sender.send([code])
                assert codes(listener, 1) == [code]


@pytest.mark.parametrize("notices", ["connected", "close"])
def test_a_server_that_cannot_reuse_addresses_gets_its_port_back_straight_after_stop(notices):
    """So does OpenViBE's, which binds the tagging port anew at each Play."""

    def play(port):
        server = socket.socket()
        server.bind(("127.0.0.1", port))
        server.listen()
        return server

    def can_play(port):
        with suppress(OSError), play(port):
            return True

    with play(0) as server, closing(TagSender(port=(port := server.getsockname()[1]))) as sender:
        accept(server, sender).close()
        server.close()
        if notices == "connected":
            until(lambda: not sender.connected)
        else:
            time.sleep(0.1)
    until(lambda: can_play(port))


class Clock:
    now = 0.0

    def perf_counter(self):
        return self.now


@pytest.mark.parametrize(
    ("heartbeat", "step", "arrives"), [(False, 0.5, False), (True, 0.5, True), (True, 6, True)], ids=str
)
def test_a_server_that_stops_reading_after_5_s_of_silence_is_kept_reading(monkeypatch, heartbeat, step, arrives):
    monkeypatch.setattr(tagging, "time", clock := Clock())
    with (
        closing(TagListener(0, patience=5)) as listener,
        closing(TagSender(port=listener.port, heartbeat=heartbeat)) as sender,
    ):
        heard = []
        while clock.now <= 12:
            time.sleep(0.3 if step > 1 else 0.01)  # a dialler waits before it tries again
            heard += listener.poll()
            until(lambda: sender.connected)
            heard += listener.poll()
            clock.now += step
        until(lambda: sender.send([7]))
        sender.close()
        until(lambda: heard.extend(listener.poll()) or (not listener.connected and (heard or not arrives)))
        assert [tag.code for tag in heard if tag.code != Field.HEARTBEAT.code()] == [7] * arrives


def test_a_peer_that_stops_reading_costs_whole_batches_only(listener):
    batch = list(range(1001))
    with closing(TagSender(port=listener.port)) as sender:
        until(lambda: sender.connected)
        sent = 0
        while sender.send(batch):
            sent += 1
        got = []
        until(lambda: (sender.connected and got.extend(listener.poll())) or len(got) >= sent * len(batch))
        assert [tag.code for tag in got] == batch * sent


def test_a_foreign_client_is_dropped_and_the_others_stay(listener):
    frame = struct.pack("<QQQ", 4, 5, 0)
    with dial(listener) as good, dial(listener) as foreign:
        good.sendall(frame[:10])
        foreign.sendall(struct.pack("<QQQ", 4, 1, 0) + b"GET / HTTP/1.1\r\nHost: x\r" + frame)
        assert codes(listener, 1) == [1]
        assert foreign.recv(1) == b""
        good.sendall(frame[10:])
        assert codes(listener, 1) == [5]


def test_a_port_in_use_or_out_of_range_is_named(listener):
    with pytest.raises(OSError, match=f"port {listener.port}.*another port"):
        TagListener(listener.port)
    with pytest.raises(ValueError, match="70000"):
        TagSender(port=70000)


@pytest.mark.parametrize("name", ["raw.bin", "hex.txt", "string.txt"])
def test_tcp_writer_captures_read_in_pieces_and_after_a_restart(shared, server, name):
    capture = (shared / "openvibe/golden" / f"tcpwriter-stims-{name}").read_bytes()
    with closing(TcpWriterReader(port=server.getsockname()[1])) as reader:
        for _ in range(2):
            tags = []
            with accept(server, reader) as peer:
                for start in range(0, len(capture), 5):
                    peer.sendall(capture[start : start + 5])
                    tags += reader.poll()
                tags += collect(reader, len(GOLDEN_CODES) - len(tags))
            assert [tag.code for tag in tags] == GOLDEN_CODES
            reader.poll(0.02)


@pytest.mark.parametrize("client", ["early", "late"])
def test_a_tcp_writer_that_serves_signal_is_refused(shared, server, client):
    with closing(TcpWriterReader(port=server.getsockname()[1])) as reader, accept(server, reader) as peer:
        peer.sendall((shared / f"openvibe/golden/tcpwriter-signal-{client}-client.bin").read_bytes())
        with pytest.raises(ValueError, match="input to Stimulations"):
            reader.poll(5)
