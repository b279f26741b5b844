"""Reads the stimulations that OpenViBE's stock TCP Writer box serves, in any of its three formats."""

import re
import struct
import time

from stimulations import codes
from vepkey_utils.dialler import Dialler, Tag

RAW_START = b"\0\0\0\1"  # the format's version; the two text formats have no header
RAW_HEADER_BYTES = 32
LONGEST_LINE = 256
HEX = re.compile(r"\(0x([0-9a-f]{8}), 0x([0-9a-f]{8})\)", re.IGNORECASE)
NUMBERED = re.compile(r"OVTK_StimulationId_(Label|Number)_([0-9A-F]{2})")
NAMED = {
    "OVTK_StimulationId_" + name.title().replace("_", ""): code
    for name, code in vars(codes).items()
    if isinstance(code, int) and codes.EXPERIMENT_START <= code <= 0xFFFF and not name.startswith("LABEL")
}


class TcpWriterReader:
    """Connects and reconnects by itself. In the String format, names that vepkey has no use for are skipped.

    Parameters
    ----------
    host : str
        The computer that runs the scenario.
    port : int
        The box's Port setting.
    """

    def __init__(self, host: str = "127.0.0.1", port: int = 5678) -> None:
        self._dialler = Dialler(host, port)
        self._port = port

    @property
    def connected(self) -> bool:
        """Whether the box is there now."""
        return self._dialler.connection() is not None

    def poll(self, timeout: float = 0.0) -> list[Tag]:
        """The codes that have arrived, waiting up to ``timeout`` seconds for the first."""
        deadline = time.perf_counter() + timeout
        while True:
            remaining = max(deadline - time.perf_counter(), 0.0)
            self._dialler.fill(min(remaining, 0.05))
            found = self._take_raw() if self._dialler.received.startswith(RAW_START) else self._take_lines()
            now = time.perf_counter()
            if found or now >= deadline:
                return [Tag(code, now) for code in found]

    def close(self) -> None:
        """Disconnect for good."""
        self._dialler.close()

    def _take_raw(self) -> list[int]:
        unread = self._dialler.received
        header, body = unread[:RAW_HEADER_BYTES], unread[RAW_HEADER_BYTES:]
        whole = len(body) - len(body) % 8
        unread[:] = header + body[whole:]
        found = [code for (code,) in struct.iter_unpack("<Q", body[:whole])]
        # A signal's header is all zero too if we connected early, but its samples are no codes.
        if any(header[8:]) or any(code >= 1 << 32 for code in found):
            raise self._refusal()
        return found

    def _take_lines(self) -> list[int]:
        *lines, rest = self._dialler.received.split(b"\n")
        self._dialler.received[:] = rest
        if len(rest) > LONGEST_LINE:
            raise self._refusal()
        found = [code_named(line.decode("latin-1").strip()) for line in lines]
        return [code for code in found if code is not None]

    def _refusal(self) -> ValueError:
        self._dialler.hang_up()
        return ValueError(f"Port {self._port} does not serve stimulations; set the TCP Writer's input to Stimulations")


def short_name(code: int) -> str:
    """OpenViBE's name without its prefix; the number if vepkey knows none."""
    if codes.LABEL_00 <= code <= codes.LABEL_FF:
        return f"Label_{code - codes.LABEL_00:02X}"
    return next((name.rpartition("_")[2] for name, each in NAMED.items() if each == code), f"0x{code:04X}")


def code_named(line: str) -> int | None:
    """The code that OpenViBE writes as ``line``, or None if vepkey does not know that name."""
    if match := HEX.search(line):
        return int(match[1] + match[2], 16)
    if match := NUMBERED.fullmatch(line):
        first = codes.LABEL_00 if match[1] == "Label" else 0
        return first + int(match[2], 16)
    return NAMED.get(line)
