"""Messages as stimulation codes: compressed JSON, three bytes a code, between a length and a checksum."""

import json
import zlib
from typing import Any

from stimulations.codes import VALUE_BITS, Field, split
from stimulations.protocol.plain import Variant, to_plain

VERSION = 3
MOST_BYTES = 1 << 21


class Message(Variant):
    """Anything that travels as a burst of codes."""

    def codes(self) -> list[int]:
        """The message as stimulation codes, to be sent in this order."""
        text = json.dumps({"version": VERSION, **to_plain(self)}, separators=(",", ":"))
        packed = zlib.compress(text.encode())
        codes = [Field.MESSAGE_START.code(len(packed))]
        for start in range(0, len(packed), 3):
            three_bytes = packed[start : start + 3].ljust(3, b"\0")
            codes.append(Field.MESSAGE_BYTES.code(int.from_bytes(three_bytes, "big")))
        codes.append(Field.MESSAGE_END.code(_checksum(packed)))
        return codes


class Unpacker:
    """Picks JSON out of a stream of codes. A message that lost or gained a code fails its checksum and is dropped.

    Attributes
    ----------
    broken : int
        How many messages have begun, and were dropped.
    """

    def __init__(self) -> None:
        self.broken = 0
        self._length = 0
        self._packed = bytearray()

    def feed(self, code: int) -> dict[str, Any] | None:
        """The fields of the message that this code completes, if any."""
        field, value = split(code)
        if field == Field.MESSAGE_START:
            self.broken += bool(self._length)
            self._length, self._packed = min(value, MOST_BYTES), bytearray()
        elif field == Field.MESSAGE_BYTES and len(self._packed) < self._length:
            self._packed += value.to_bytes(3, "big")
        elif field == Field.MESSAGE_END:
            packed = bytes(self._packed[: self._length])
            begun, self._length = bool(self._length), 0
            if packed and _checksum(packed) == value:
                return _decode(packed)
            self.broken += begun
        return None


def _checksum(packed: bytes) -> int:
    return zlib.crc32(packed) % (1 << VALUE_BITS)


def _decode(packed: bytes) -> dict[str, Any]:
    try:
        text = zlib.decompressobj().decompress(packed, MOST_BYTES)
        fields = json.loads(text)
        version = fields["version"]
    except (zlib.error, ValueError, RecursionError, KeyError, TypeError) as error:
        raise ValueError(f"the markers hold a message that vepkey did not write ({error})") from None
    if version not in range(1, VERSION + 1):
        raise ValueError(f"the markers are of version {version!r} and this vepkey reads up to {VERSION}; upgrade it")
    return fields
