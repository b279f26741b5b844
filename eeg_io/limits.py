"""Bounds on what a file or a stream may ask for. All lie well above real use."""

import math

MAX_FILE_BYTES = 2 << 30
MAX_TEXT_BYTES = 512 << 20
MAX_CHUNK_BYTES = 64 << 20  # one node of an .ov file, one message on a socket, one XDF chunk
MAX_CHANNELS = 1024
MAX_COLUMNS = 8192
MAX_VALUES = 1 << 28  # channels x samples: 2 GiB in memory
MAX_SKIPPED = 1 << 24  # samples; a longer skip is a damaged count or time
MAX_NESTING = 32
MIN_RATE = 1.0
MAX_RATE = 100_000.0


def check_rate(fs: float) -> float:
    """``fs`` as a float, if EEG can have that rate."""
    if not (math.isfinite(fs) and MIN_RATE <= fs <= MAX_RATE):
        raise ValueError(f"the sampling rate must be {MIN_RATE:g} to {MAX_RATE:g} Hz, got {fs:g}; set it with --fs")
    return float(fs)


def check_size(channels: int, samples: int = 0) -> None:
    """Refuse a signal that would not fit, before any memory is asked for."""
    if not 1 <= channels <= MAX_CHANNELS:
        raise ValueError(f"it declares {channels} channels, and 1 to {MAX_CHANNELS} are allowed; export only the EEG")
    if channels * samples > MAX_VALUES:
        raise ValueError(f"it holds {channels} x {samples} values, past the limit of {MAX_VALUES}; export a part of it")
