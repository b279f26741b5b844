"""The table of stimulation codes: OpenViBE's own where one fits, and ours above 2^24."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Marker(NamedTuple):
    """A code, and its date in seconds from the first EEG sample."""

    time: float
    code: int


# OpenViBE's own. tcp_writer.py derives OpenViBE's names from these, so each has a use though nothing imports it.
EXPERIMENT_START = 0x8001
EXPERIMENT_STOP = 0x8002
SEGMENT_START = 0x8003
SEGMENT_STOP = 0x8004
TRIAL_START = 0x8005
TRIAL_STOP = 0x8006
REST_START = 0x8009
REST_STOP = 0x800A
VISUAL_STIMULATION_START = 0x800B
VISUAL_STIMULATION_STOP = 0x800C
LABEL_00 = 0x8100
LABEL_FF = 0x81FF
TRAIN = 0x8201
END_OF_FILE = 0x8204
TARGET = 0x8205
NON_TARGET = 0x8206
TRAIN_COMPLETED = 0x8207
REMOVED_SAMPLES = 0x8310
ADDED_SAMPLES_BEGIN = 0x8311
ADDED_SAMPLES_END = 0x8312
LATE_TAG = 0x382

VALUE_BITS = 24


class Field(IntEnum):
    """The top byte of one of our codes. The three bytes below it hold a number."""

    MESSAGE_START = 1  # the message's length in bytes
    MESSAGE_BYTES = 2  # its next three bytes
    MESSAGE_END = 3  # its checksum
    FRAME = 4  # this frame of the trial has just appeared
    DROPPED = 5  # the frame announced next came this many refreshes late
    POINTER = 6  # the key under the mouse plus one, or 0; only the simulated person reads it
    ALIVE = 7  # the speller is receiving EEG; 1 if it is following the keyboard's markers too
    GAP = 8  # samples are missing here: this many, or 0 if nobody knows
    GROUP = 9  # the group of the key, ahead of the key itself
    KEY = 10  # the selected key
    BIT_RATE = 11  # of the codes on this screen, in thousandths of a bit a second
    LIT = 12  # this option is in the flash that begins on the frame announced next
    SIMULATED = 13  # the EEG is the simulated person's; once a second, and after a setup
    BLOCK = 14  # the server gathers markers for up to this many milliseconds before it passes them on
    HEARTBEAT = 15  # the keyboard has had nothing else to say for a second

    def code(self, value: int = 0) -> int:
        """The code that carries ``value`` in this field."""
        if not 0 <= value < 1 << VALUE_BITS:
            raise ValueError(f"{self.name} holds 0 to {(1 << VALUE_BITS) - 1}, got {value}")
        return (self << VALUE_BITS) | value


def split(code: int) -> tuple[int, int]:
    """A code's field and value. OpenViBE's own codes have field 0."""
    return divmod(code, 1 << VALUE_BITS)


def is_session(markers: Iterable[tuple[float, int]]) -> bool:
    """Whether vepkey's keyboard sent these markers."""
    return any(split(code)[0] == Field.MESSAGE_END for _, code in markers)
