"""Records each block of EEG, and then passes it to the speller."""

from pathlib import Path
from typing import Any

from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from speller import Speller
from speller.decoding.session import Selection
from vepkey.commands.console import say
from vepkey_utils.folders import low_space


class Engine:
    """While the recording cannot be written, the keyboard is held and the samples wait in memory."""

    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self.selections: list[Selection] = []
        self.writer: OvWriter | None = None
        self.problem = ""  # why the recording has stopped

    def record(self, path: Path) -> OvWriter:
        """Start the recording, before the first block. The caller closes it."""
        self.writer = OvWriter(path, self.speller.fs, self.speller.channels)
        if warning := low_space(path.parent):
            say(warning)
        return self.writer

    def process(self, block: Block) -> list[int]:
        """The codes for the keyboard."""
        self.problem = ""
        try:
            if self.writer:
                self.writer.write(block)
        except OSError as error:
            self.problem = f"The recording has stopped: {error}."
        self.speller.hold(self.problem)
        codes = self.speller.push(*block)
        self.selections += self.speller.selections
        return codes

    def closing_summary(self, unsaved: list[str]) -> dict[str, Any]:
        """What went wrong and what was not saved, besides ``unsaved``. Ask once the recording is closed."""
        if self.writer and (seconds := self.writer.unsaved_seconds):
            unsaved = [f"The last {seconds:.0f} s of EEG could not be written to {self.writer.path}.", *unsaved]
        diagnosis = self.speller.overall_diagnosis
        return {"diagnosis": diagnosis and {"cause": diagnosis.cause, "text": diagnosis.text}, "unsaved": unsaved}
