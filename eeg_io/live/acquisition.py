"""OpenViBE's Acquisition Server, up to release 3.7. It dates the markers itself."""

import time
from collections import deque
from collections.abc import Sequence

from eeg_io.devices import describe
from eeg_io.limits import check_rate
from eeg_io.live.clock import SampleClock
from eeg_io.live.device import (
    TCP_DEAD_SECONDS,
    TELLING_SECONDS,
    TICK_SECONDS,
    Packet,
    StreamingDevice,
    as_recorded,
    changed,
    needs_values,
)
from eeg_io.openvibe import wire
from eeg_io.openvibe.streams import SignalHeader
from eeg_io.stream import Block, gap_code, gaps_in, with_gaps
from stimulations.codes import Marker
from stimulations.tagging import TagSender
from vepkey_utils.dialler import Dialler

_SILENCE_SECONDS = 1.0
_FIRST_BLOCKS_SECONDS = 1.5  # opening waits this long for the values of unnamed channels
_MOST_UNSENT_CODES = 20_000


class AcquisitionClient(StreamingDevice):
    """The device: what the Acquisition client box does."""

    def __init__(self, host: str, port: int, tag_port: int, fs: float | None, timeout: float) -> None:
        super().__init__()
        self.tags = TagSender(host, tag_port, heartbeat=True)
        self._dialler = Dialler(host, port)
        self._headed = 0  # the connection whose header has been read
        try:
            self.header = self._first_header(timeout)
            self.fs = check_rate(fs or self.header.fs)
            self.columns = describe(self.header.labels, fs=self.fs)
            if needs_values(self.columns):
                values = self._read_ahead(self._receive, TELLING_SECONDS * self.fs, _FIRST_BLOCKS_SECONDS)
                self.columns = describe(self.header.labels, values, fs=self.fs)
            self.labels = self.columns.labels
        except (OSError, ValueError):
            self.close()
            raise
        if (delay := 2 * self.header.samples / self.fs) > 0.1:
            self.notes.append(
                f"Blocks of {self.header.samples} samples delay each answer by up to {1000 * delay:.0f} ms; "
                "set 'Sample count per sent block' to 4 in the Acquisition Server."
            )
        deadline = time.perf_counter() + min(timeout, 0.3)
        while not self.tags.connected and time.perf_counter() < deadline:
            time.sleep(0.01)
        if not self.tags.connected:
            self.notes.append(f"Nothing takes markers on port {tag_port} yet; check the server's TCP Tagging port.")

    def close(self) -> None:
        self._dialler.close()
        self.tags.close()

    def _receive(self) -> Packet | None:
        try:
            message = self._message()
            if message is None:
                return None
            if self._headed == self._dialler.connections:
                block = wire.read_block(message, self.header)
                return self._packet(block.eeg, time.perf_counter(), markers=block.markers)
            header = wire.read_header(message)
        except ValueError:  # garbled: start afresh
            self._dialler.hang_up()
            return None
        if (header.fs, header.labels) != (self.header.fs, self.header.labels):
            raise changed("the Acquisition Server")
        self.header, self._headed, self._restarted = header, self._dialler.connections, True
        return None

    def _message(self) -> bytes | None:
        if (message := wire.take_message(self._dialler.received)) is None:
            self._dialler.fill(TICK_SECONDS, TCP_DEAD_SECONDS)
        return wire.take_message(self._dialler.received) if message is None else message

    def _first_header(self, timeout: float) -> SignalHeader:
        deadline = time.perf_counter() + timeout
        try:
            while time.perf_counter() < deadline:
                if (message := self._message()) is not None:
                    self._headed = self._dialler.connections
                    return wire.read_header(message)
        except ValueError as error:
            raise ValueError(
                f"{self._dialler.address} is not an Acquisition Server of OpenViBE 3 ({error}); "
                "check the port, or with OpenViBE 4 use --source lsl"
            ) from error
        raise OSError(
            f"no EEG came from {self._dialler.address}; in the Acquisition Server, press Connect and then Play"
        )


class ServerTimeline:
    """Sends markers to the server, and carries the time on across its connections."""

    def __init__(self, client: AcquisitionClient) -> None:
        self.lost_samples = 0
        self._tags, self._fs = client.tags, client.fs
        self._stretch = (client.header.fs or client.fs) / client.fs  # not 1 only where --fs overrides the server
        self.clock = SampleClock(client.fs)
        self._unsent: deque[int] = deque(maxlen=_MOST_UNSENT_CODES)
        self._blocks: list[Block] = []
        self._samples = 0
        self._origin = self._last_date = self._last_at = 0.0

    def mark(self, codes: Sequence[int], at: float) -> None:
        if self._unsent or not self._tags.send(codes):
            self._unsent += codes

    def feed(self, packet: Packet, now: float) -> None:
        start, size, jumps = self._samples, packet.values.shape[1], dict(packet.jumps)
        if start and (packet.restarted or now - self._last_at > _SILENCE_SECONDS + size / self._fs):
            jumps[0] = 0
            self.clock.restart()
        self._origin = start / self._fs if packet.restarted else self._origin
        dated = [Marker(self._origin + date * self._stretch, code) for date, code in packet.markers]
        markers = []
        for date, code in with_gaps(dated, jumps, self._fs, start):
            self._last_date = max(date, self._last_date)
            markers.append(Marker(as_recorded(self._last_date), code))
        lost = sum(missing for _, missing in gaps_in(markers))  # vepkey simulate sends such markers of its own
        self.lost_samples += lost
        self._samples, self._last_at = start + size, now
        if lost:
            self.clock.skip(lost)
        self.clock.observe(self._samples - 1, now)
        self._blocks.append(Block(packet.values, markers))

    def release(self, now: float, *, last: bool = False) -> list[Block]:
        # Codes that had to wait get wrong dates, so a gap follows them. They come back only once the signal does.
        if self._tags.connected and self._unsent and self._blocks and self._tags.send([*self._unsent, gap_code(0)]):
            self._unsent.clear()
        blocks, self._blocks = self._blocks, []
        return blocks
