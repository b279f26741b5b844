"""CyKit 3, which serves an Emotiv EPOC or EPOC+ to one TCP client at a time."""

import math
import time

from eeg_io.devices import CYKIT_COLUMNS
from eeg_io.epoc import RAW_COUNTS_NOTE
from eeg_io.live.cykit_stream import ENOUGH_BYTES, OPTIONS_ADVICE, CyKitFormat, recognise
from eeg_io.live.device import TCP_DEAD_SECONDS, TICK_SECONDS, Packet, StreamingDevice
from vepkey_utils.dialler import Dialler

_TIMING_SECONDS = 1.0
_MODEL_7_NOTE = (
    "CyKit's model 7 is read as an EPOC+ in 14-bit mode. An Insight (model 4) sends the same columns, and is misread."
)


class CyKit(StreamingDevice):
    """The device. CyKit states no rate: it is 128 Hz in the 14-bit modes, and is otherwise timed."""

    columns = CYKIT_COLUMNS
    labels = columns.labels

    def __init__(self, host: str, port: int, fs: float | None, timeout: float) -> None:
        super().__init__()
        # In text mode CyKit sends nothing until its client has sent something. In binary mode it never reads.
        self._dialler = Dialler(host, port, greeting=b"\r\n")
        self._format: CyKitFormat | None = None
        self._recognised = 0  # the connection that the format belongs to
        try:
            if self._read_ahead(self._receive, 1, timeout) is None:
                raise OSError(f"CyKit at {self._dialler.address} {self._why_silent()}")
            self.fs = fs or self._rate()
        except (OSError, ValueError):
            self.close()
            raise
        if self._format and self._format.counts:
            self.notes.append(_MODEL_7_NOTE if self._format.pairs else RAW_COUNTS_NOTE)

    def close(self) -> None:
        self._dialler.close()

    def _receive(self) -> Packet | None:
        self._dialler.fill(TICK_SECONDS, TCP_DEAD_SECONDS)
        if self._format is None or self._recognised != self._dialler.connections:
            if len(self._dialler.received) < ENOUGH_BYTES:
                return None
            self._restarted = self._format is not None
            self._format = self._recognise()
        values = self._format.take(self._dialler.received)
        return self._packet(values, time.perf_counter()) if values.size else None

    def _recognise(self) -> CyKitFormat:
        self._recognised = self._dialler.connections
        try:
            return recognise(bytes(self._dialler.received))
        except ValueError as error:
            raise ValueError(f"CyKit at {self._dialler.address} {error}") from None

    def _why_silent(self) -> str:
        if self._dialler.connections:
            return f"sends no samples; switch the headset on, and {OPTIONS_ADVICE}"
        return f"does not answer; close any other program that reads it, or plug in the receiver and {OPTIONS_ADVICE}"

    def _rate(self) -> float:
        """Counts the samples in the second that follows the first packet."""
        if self._format and self._format.counts:
            return 128.0
        values = self._read_ahead(self._receive, math.inf, _TIMING_SECONDS)
        assert values is not None
        counts = values[0, self._early[0].values.shape[1] :]
        measured = len(counts) + sum(self.columns.sample_counter().jumps(counts).values())
        fs = 256.0 if 181 < measured / _TIMING_SECONDS < 362 else 128.0
        self.notes.append(f"CyKit states no rate; {fs:g} Hz was inferred from its first second. --fs overrides it.")
        return fs
