"""P300 for OpenViBE's own speller, in place of its chain of filter, xDAWN, classifier and voters.

Takes the signal and the speller's stimulations. The first "Training letters" letters, which need Target and NonTarget
codes, train the decoder and are saved as the "Profile"; with 0, that profile is used instead. Every later letter is
answered with its row's label and its column's: both on the first output, and one each on the next two.

The P300 Speller Visualization pairs answers with targets by their order alone, and takes no notice of a rejection.
So those two outputs answer every letter, and give a training letter its own target. OpenViBE 4.0 lacks that display.
"""

import inspect
import runpy
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

import numpy as np

from python_boxes import Box, adapt
from python_boxes.history import History
from python_boxes.score import Tally
from speller import Profile
from speller.calibration.stock import FIRST_ROW, Flash, flash_example, stock_letters
from speller.calibration.training import fit
from speller.calibration.trials import EPOCH_SECONDS, LabelledTrial, TrainingSet
from speller.decoding.evidence import FlashEvidence
from stimulations.codes import TRIAL_START, TRIAL_STOP, Marker

PARADIGM = "openvibe-p300"


class StockP300(Box):
    def start(self) -> None:
        self.history = History(self.fs)
        self.markers: list[Marker] = []
        self.training = TrainingSet("flash", {"fs": self.fs, "channels": list(self.channels)})
        self.letters, self.rows = self.setting("Training letters", 3), self.setting("Rows", 0)
        self.path, self.method = self.setting("Profile", ""), self.setting("Decoder", "default")
        self.decoder = None
        self.score = Tally()
        if self.letters <= 0:
            profile = Profile.load(self.path)
            profile.require(paradigm=PARADIGM, fs=self.fs, channels=self.channels)
            self.decoder = fit(profile.courses["flash"], self.method)

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        self.history.add(eeg)
        self.markers += markers
        for index, (time, code) in enumerate(self.markers):
            if code in (TRIAL_START, TRIAL_STOP) and self.history.now >= time + EPOCH_SECONDS:
                letter, self.markers = self.markers[:index], self.markers[index + 1 :]
                self.take(letter)
                break

    def end(self) -> None:
        self.take(self.markers)
        if self.decoder is None:
            raise ValueError(f'The signal ended after {len(self.training.trials)} letters; lower "Training letters"')
        for line in self.score.lines("the targets"):
            print(line)

    def take(self, markers: list[Marker]) -> None:
        """Train on the letter that these markers belong to, or answer it."""
        for flashes in stock_letters(markers):
            lines = 1 + max(flash.line or 0 for flash in flashes)
            rows = self.rows or lines // 2
            if not 0 < rows < lines:
                raise ValueError(f'The flashes carry {lines} row and column labels; check "Rows" and the connections')
            onset = flashes[0].time
            flashes = [flash._replace(time=flash.time - onset) for flash in flashes]
            eeg = self.history.since(onset)
            shape = rows, lines - rows
            intact = [flash for flash in flashes if self.is_intact(eeg, flash)]
            if len(intact) < len(flashes):
                print(f"Warning: the EEG of {len(flashes) - len(intact)} of {len(flashes)} flashes was broken.")
            eeg = np.nan_to_num(eeg, posinf=0, neginf=0)
            targets = sorted({flash.line or 0 for flash in flashes if flash.target})
            if self.decoder is not None:
                chosen = self.answer(flash_example(eeg, self.fs, intact, shape), *shape)
                if targets:
                    self.score.add(chosen, targets, flashes[-1].time + EPOCH_SECONDS)
                continue
            if not targets:
                raise ValueError("A training letter has no Target codes; connect them, or use a profile and 0 letters")
            self.tell_display(targets[0], targets[-1])
            letter = flash_example(eeg, self.fs, flashes, shape)
            if letter and len(intact) == len(flashes):
                self.learn(letter)

    def is_intact(self, eeg: np.ndarray, flash: Flash) -> bool:
        start = round(flash.time * self.fs)
        epoch = eeg[:, start : start + round(EPOCH_SECONDS * self.fs)]
        return bool(np.isfinite(epoch).all())

    def learn(self, letter: LabelledTrial) -> None:
        self.training.trials.append(letter)
        print(f"Training letter {len(self.training.trials)} of {self.letters}; the display is given its target.")
        if len(self.training.trials) == self.letters:
            self.decoder = fit(self.training, self.method)
            if self.path:
                courses, decoders = {"flash": self.training}, {"flash": self.method}
                Profile(PARADIGM, self.fs, self.channels, None, courses, decoders).save(self.path)
            print(f"Trained on {self.letters} letters.")

    def answer(self, letter: LabelledTrial | None, rows: int, columns: int) -> list[int] | None:
        """Send the answer, and return its two lines."""
        if letter is None:
            print("Warning: a letter could not be judged, so the display is given the first key.")
            self.tell_display(0, rows)
            return None
        likelihood = FlashEvidence(self.decoder, rows * columns, self.fs).update(letter)[:-1]
        row, column = divmod(int(likelihood.argmax()), columns)
        print(f"Row {row + 1}, column {column + 1}")
        self.send([FIRST_ROW + row, FIRST_ROW + rows + column])
        self.tell_display(row, rows + column)
        return [row, rows + column]

    def tell_display(self, row_line: int, column_line: int) -> None:
        """Lines are counted from 0, the rows first and then the columns."""
        self.send([FIRST_ROW + row_line], output=1)
        self.send([FIRST_ROW + column_line], output=2)


box = adapt(StockP300)
