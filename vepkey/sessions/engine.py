"""Records each block of EEG, and then lets the speller hear it."""

import itertools
from datetime import datetime
from pathlib import Path

from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from speller import Speller
from speller.decoding.session import Selection
from stimulations.folders import user_folder


def fresh_path(kind: str, name: str, suffix: str = "") -> Path:
    """A name in the user's folder that nothing has yet."""
    folder, stem = user_folder() / kind, f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    folder.mkdir(parents=True, exist_ok=True)
    paths = (folder / f"{stem}{f'-{number}' * (number > 1)}{suffix}" for number in itertools.count(1))
    return next(path for path in paths if not path.exists())


class Engine:
    """While the recording cannot be written, the keyboard is held and the samples wait in memory."""

    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self.selections: list[Selection] = []
        self.writer: OvWriter | None = None

    def record(self, path: Path) -> OvWriter:
        """Start the recording, before the first block. The caller closes it."""
        self.writer = OvWriter(path, self.speller.fs, self.speller.channels)
        return self.writer

    def process(self, block: Block) -> list[int]:
        """The codes for the keyboard."""
        problem = ""
        try:
            if self.writer:
                self.writer.write(block)
        except OSError as error:
            problem = f"The recording has stopped: {error}."
        self.speller.hold(problem)
        codes = self.speller.push(*block)
        self.selections += self.speller.selections
        return codes
