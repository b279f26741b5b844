"""Records each block of EEG, and then passes it to the speller."""

from functools import partial
from pathlib import Path
from typing import Any

from eeg_io.openvibe.ov_writer import OvWriter
from eeg_io.stream import Block
from speller import Speller
from speller.decoding.session import Selection
from speller.keeping import ProfileKeeper
from stimulations.codes import Field
from vepkey.commands.console import explain, say
from vepkey_utils.folders import create_dated, low_space, user_folder


class Engine:
    """While the recording cannot be written, the keyboard is held and the samples wait in memory."""

    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self.selections: list[Selection] = []
        self.writer: OvWriter | None = None
        self.problem = ""  # why the recording has stopped
        self.simulated = False  # whether the EEG is the simulated person's

    def record(self, path: Path | None, name: str = "session", person: str = "") -> OvWriter:
        """Start the recording, before the first block. The caller closes it.

        Without a ``path`` it gets ``name`` and the date, among the recordings of ``person``.
        """
        create = partial(OvWriter, fs=self.speller.fs, channels=self.speller.channels)
        self.writer = create(path) if path else create_dated(user_folder(person) / "recordings", name, ".ov", create)
        if warning := low_space(self.writer.path.parent):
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
        self.speller.hold(self.problem, "disk")
        codes = self.speller.push(*block)
        self.selections += self.speller.selections
        return codes + self._setup_again(block)

    def _setup_again(self, block: Block) -> list[int]:
        """A new connection may bring a new simulated person, who learns the setup when the keyboard repeats it."""
        codes = {code for _, code in block.markers}
        self.simulated |= Field.SIMULATED.code() in codes
        setup = self.speller.setup
        return setup.codes() if setup and self.simulated and Field.GAP.code(0) in codes else []

    def closing_summary(self, keeper: ProfileKeeper) -> dict[str, Any]:
        """What was saved where, what was not, and what went wrong. Ask once the recording is closed."""
        assert self.writer
        path = self.writer.path
        unsaved = [f"No profile was saved: {explain(error)}. The session is in {path}." for error in keeper.failures]
        if seconds := self.writer.unsaved_seconds:
            unsaved.insert(0, f"The last {seconds:.0f} s of EEG could not be written to {path}.")
        found = self.speller.overall_diagnosis
        diagnosis = found and {"cause": found.cause, "text": found.text}
        summary: dict[str, Any] = {"recording": str(path), "diagnosis": diagnosis, "unsaved": unsaved}
        summary |= {"copy": copy} if (copy := self.speller.copy_score.result()) else {}
        return summary | ({"profile": str(keeper.kept.path)} if keeper.kept else {})
