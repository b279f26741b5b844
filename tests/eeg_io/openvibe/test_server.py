import socket

import numpy as np
import pytest

from eeg_io.openvibe import ebml, streams, wire
from eeg_io.openvibe.chunker import Chunk
from eeg_io.openvibe.server import AcquisitionServer
from eeg_io.stream import Block
from stimulations.codes import Marker


def messages(data):
    received = bytearray(data)
    return list(iter(lambda: wire.take_message(received), None))


def decode(data):
    first, *rest = messages(data)
    header = wire.read_header(first)
    return header, [wire.read_block(message, header) for message in rest]


def connect(server):
    before, client = server.clients, socket.create_connection(("127.0.0.1", server.port), 5)
    while server.clients == before:
        pass
    return client


def test_each_client_counts_time_from_its_own_first_block():
    eeg = np.arange(48.0).reshape(2, 24)
    with AcquisitionServer(128, ["O1", "O2"], 8, port=0) as server:
        early = connect(server)
        server.send(Block(eeg[:, :11], [Marker(2 / 128, 1)]))
        late = connect(server)
        server.send(Block(eeg[:, 11:], [Marker(20 / 128, 2)]))
    for client, skipped, markers in (early, 0, [(2 / 128, 1), (20 / 128, 2)]), (late, 8, [(12 / 128, 2)]):
        with client, client.makefile("rb") as stream:
            header, blocks = decode(stream.read())
        assert header == (128, ("O1", "O2"), 8)
        assert np.array_equal(np.hstack([block.eeg for block in blocks]), eeg[:, skipped:])
        assert [marker for block in blocks for marker in block.markers] == markers


def test_a_client_that_never_reads_holds_nobody_up(monkeypatch):
    monkeypatch.setattr("eeg_io.openvibe.server.MAX_CHUNK_BYTES", 1 << 20)
    with AcquisitionServer(128, ["O1"], 1 << 16, port=0) as server, connect(server):
        for _ in range(100):
            server.send(Block(np.zeros((1, 1 << 16)), []))
        assert server.clients == 0


def test_a_port_in_use_is_explained():
    with AcquisitionServer(128, ["O1"], 4, port=0) as server, pytest.raises(OSError, match="choose another port"):
        AcquisitionServer(128, ["O1"], 4, port=server.port)


def test_the_wire_agrees_with_the_real_server(shared):
    data = (shared / "openvibe/golden/acquisition-server-stream.bin").read_bytes()
    header, blocks = decode(data)
    assert (header.fs, len(header.labels), header.samples, len(blocks)) == (128, 14, 32, 8)
    assert {0x8101, 0x10041} <= {code for block in blocks for _, code in block.markers}
    first, *rest = messages(data)
    (ours,) = messages(wire.header_message(*header))
    for part in (0x80, 0x83):
        assert ebml.child(ours, streams.HEADER, part) == ebml.child(first, streams.HEADER, part)
    for theirs, block in zip(rest, blocks, strict=True):
        (ours,) = messages(wire.block_message(Chunk(0, 0, *block), 0.0))
        for part in (0x42, 0x43):
            assert ebml.child(ours, streams.BUFFER, part) == ebml.child(theirs, streams.BUFFER, part)


def test_with_a_limit_each_chunk_keeps_only_its_first_markers():
    markers = [Marker(0.0, code) for code in range(200)] + [Marker(8 / 128, 200)]
    with AcquisitionServer(128, ["O1"], 8, port=0, most_markers=128) as server:
        client = connect(server)
        server.send(Block(np.zeros((1, 16)), markers))
    with client, client.makefile("rb") as stream:
        _, blocks = decode(stream.read())
    assert [[code for _, code in block.markers] for block in blocks] == [list(range(128)), [200]]
