"""Small recordings of the simulated person before other people's stimulators, for the stand-alone examples."""

import struct
from functools import cache

import numpy as np

from eeg_io import Recording
from eeg_io.simulated.background import SyntheticBackground
from eeg_io.simulated.responses import Responses
from eeg_io.simulated.wearer import built_in_wearer
from stimulations import codes
from stimulations.codes import LABEL_00, Marker
from stimulations.patterns.sequences import m_sequence

FS, FRAME_RATE = 128, 60
FREQUENCIES = (13, 21, 17)
CODES = np.array([np.roll(m_sequence(6), 8 * key) for key in range(8)])
# What the person looks at, counted from 1 as the labels are.
SSVEP_TRIALS = (1, 2, 3, 3, 1, 2)
CODE_TRIALS = (1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 7, 3, 8, 5, 1)
P300_LETTERS = ((2, 2), (1, 5), (2, 6), (3, 3), (4, 5))  # row and column
GRID, REPETITIONS, FLASH_SECONDS = 6, 8, 0.1875
LARGEST, MICROVOLTS = 32767, 3276.7  # a sample's range either way, in steps and in microvolts
INT16 = 3  # GDF's number for that type


class _SimulatedSession:
    """Gathers the stimulations, and the built-in person's responses to what they stand for."""

    def __init__(self, *channels: str) -> None:
        self.random, self.channels = np.random.default_rng(0), channels
        self.responses = Responses(built_in_wearer(FS, channels, None), 1.0, self.random)
        self.markers: list[Marker] = []
        self.time = 1.0

    def mark(self, *stimulations: int) -> None:
        self.markers += [Marker(self.time, code) for code in stimulations]

    def flicker(self, label: int, light: np.ndarray) -> None:
        """A cue, and then a trial in which the cued key has this brightness on each frame."""
        self.mark(LABEL_00 + label)
        self.time += 0.5
        self.mark(codes.VISUAL_STIMULATION_START)
        for frame, change in enumerate(np.diff(light, prepend=0)):
            if change:
                self.responses.light(self.time + frame / FRAME_RATE, change)
        self.time += len(light) / FRAME_RATE
        self.mark(codes.VISUAL_STIMULATION_STOP)
        self.time += 0.5

    def letter(self, row: int, column: int) -> None:
        """A trial of OpenViBE's P300 speller."""
        self.mark(codes.TRIAL_START)
        for _ in range(REPETITIONS):
            for line in (1 + self.random.permutation(2 * GRID)).tolist():
                is_target = line in (row, GRID + column)
                flag = codes.TARGET if is_target else codes.NON_TARGET
                self.mark(flag, LABEL_00 + line, codes.VISUAL_STIMULATION_START)
                if is_target:
                    self.responses.flash(self.time, 1.0, wanted=True)
                self.time += FLASH_SECONDS
        self.mark(codes.TRIAL_STOP)
        self.time += 1

    def gdf(self) -> bytes:
        samples = FS * (int(self.time) + 3)  # OpenViBE's reader leaves out the last record
        eeg = SyntheticBackground(FS, self.channels, self.random).read(samples, np.ones(2))
        return to_gdf(Recording(eeg + self.responses.read(samples), FS, self.channels, self.markers), "simulated")


@cache
def example_files() -> dict[str, bytes]:
    """The recordings and the file of codes, by their paths."""
    ssvep = _SimulatedSession("PO3", "Oz", "PO4")
    code = _SimulatedSession("PO3", "Oz", "PO4")
    p300 = _SimulatedSession("Cz", "Pz", "P3", "Oz")
    for label in SSVEP_TRIALS:
        times = np.arange(5 * FRAME_RATE) / FRAME_RATE
        ssvep.flicker(label, 0.5 + 0.5 * np.sin(2 * np.pi * FREQUENCIES[label - 1] * times))
    for label in CODE_TRIALS:
        code.flicker(label, np.resize(CODES[label - 1], 3 * FRAME_RATE))
    for row, column in P300_LETTERS:
        p300.letter(row, column)
    lines = ["# A line for each key and a digit for each frame: a 63-bit m-sequence, eight frames later on each key."]
    lines += ["".join(map(str, bits)) for bits in CODES]
    return {
        "standalone/simulated-ssvep.gdf": ssvep.gdf(),
        "standalone/simulated-code.gdf": code.gdf(),
        "standalone/simulated-p300.gdf": p300.gdf(),
        "standalone/simulated-codes.txt": "\n".join([*lines, ""]).encode(),
    }


def to_gdf(recording: Recording, subject: str) -> bytes:
    """A recording as GDF 1.25, whose 16-bit samples take a quarter of the room of an .ov file's.

    It has a record for each whole second, and then the events. Each channel loses its offset; codes must fit 16 bits.
    """
    fs, count = round(recording.fs), len(recording.channels)
    seconds = recording.eeg.shape[1] // fs
    fixed = struct.pack(
        "<8s80s80s16sq44xqIII",
        b"GDF 1.25",
        f"X {subject}".ljust(80).encode(),
        b" " * 80,
        b"2000010100000000",
        256 * (1 + count),  # the header's bytes
        seconds,
        1,  # a record lasts 1 / 1 s
        1,
        count,
    )
    # The channels' header holds each field for all channels, and then the next field.
    fields = [
        struct.pack("80s", b" " * 80),  # the sensor's type
        struct.pack("8s", b"uV      "),
        struct.pack("<d", -MICROVOLTS),
        struct.pack("<d", MICROVOLTS),
        struct.pack("<q", -LARGEST),
        struct.pack("<q", LARGEST),
        struct.pack("80s", b" " * 80),  # the filters
        struct.pack("<I", fs),
        struct.pack("<I", INT16),
        bytes(32),
    ]
    names = b"".join(struct.pack("16s", name.encode()) for name in recording.channels)
    eeg = recording.eeg[:, : seconds * fs]
    centred = eeg - eeg.mean(axis=1, keepdims=True)
    steps = np.rint(centred * LARGEST / MICROVOLTS).astype("<i2")
    records = steps.reshape(count, seconds, fs).transpose(1, 0, 2)
    positions = np.array([1 + round(time * fs) for time, _ in recording.markers], "<u4")
    event_codes = np.array([code for _, code in recording.markers], "<u2")
    events_header = b"\x01" + fs.to_bytes(3, "little") + struct.pack("<I", len(event_codes))
    header = fixed + names + b"".join(field * count for field in fields)
    return header + records.tobytes() + events_header + positions.tobytes() + event_codes.tobytes()
