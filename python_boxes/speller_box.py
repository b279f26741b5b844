"""The box behind every keyboard: the one ``Speller``, with its settings taken from the dialog."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from eeg_io.quality.monitor import SensorMonitor
from eeg_io.stream import Block
from python_boxes.box import Box
from python_boxes.running_check import RunningCheck, short_report
from python_boxes.score import ReplayScore
from speller import Profile, Settings, Speller
from speller.calibration import store
from speller.calibration.verdict import Verdict
from speller.copy_score import in_words
from speller.diagnosis import Diagnosis
from speller.keeping import WEARER_SECONDS, ProfileFiles, ProfileKeeper, is_simulated
from speller.recorded import judged, trained
from stimulations.codes import LABEL_00, LABEL_FF, TRAIN_COMPLETED, Field, Marker, split
from stimulations.protocol.messages import Setup
from stimulations.protocol.pacing import INCOMPLETE, PaceSetter
from stimulations.protocol.reader import MessageReader
from vepkey_utils.folders import PERSON_VARIABLE, replace_file

TASKS = ("calibrate", "train", "type", "replay", "auto")
KEYS, GROUPS = 1, 2  # outputs for other people's boxes; output 0 talks to the keyboard
CHECK_SECONDS = 6.0


class SpellerBox(Box):
    """Feeds the signal and its markers to a ``Speller``, and sends its answers on.

    The setting "Task" is "calibrate", "train", "type", "replay" or "auto". The last shows the sensors on the keyboard,
    calibrates unless there is a usable profile, and types. Output 0 is for the keyboard; outputs 1 and 2 carry each
    selected key and group as a label.

    Attributes
    ----------
    paradigm : str
        Set by the script: the default of the setting "Paradigm".
    decoder : str
        Set by the script: the default of the setting "Decoder". If it is empty, the profile's holds.
    task : str
        The setting "Task", from ``start`` on.
    profile : Profile or None
        The one that was loaded from the setting "Profile".
    speller : Speller
        From ``start`` on.
    """

    paradigm = ""
    decoder = ""

    def start(self) -> None:
        self.task = self.setting("Task", "replay").lower()
        if self.task not in TASKS:
            raise ValueError(f'The setting "Task" must be one of {", ".join(TASKS)}, not {self.task!r}')
        self.profile_path = self.setting("Profile", "")
        if self.task == "train" and not self.profile_path:
            raise ValueError('Training needs the setting "Profile": name the file to write')
        path = Path(self.profile_path) if self.profile_path and self.task in ("type", "replay") else None
        either_wearer = path is not None and store.beside(path, "simulated").exists()
        self.profile = self._load_profile() if path and (path.exists() or not either_wearer) else None
        # Live, fitting must not hold up the signal. From a file, nothing is waiting.
        self._worker = None if self.from_file else ThreadPoolExecutor(1)
        self.settings = self._read_settings()
        self._check = RunningCheck(self, CHECK_SECONDS) if self.task == "calibrate" else None
        self._sensors = SensorMonitor(self.fs, self.channels) if self.task == "auto" else None
        self._selected = 0
        self._simulated = False
        self._diagnosis: Diagnosis | None = None
        self._reported: store.SavedProfile | None = None
        self._reader = MessageReader()
        self._pace = None if self.from_file else PaceSetter()
        self._score = ReplayScore(self.fs, self.channels) if self.task == "replay" else None
        # The signal waits here until it tells which profile to use: the wearer's, or the one that was typed with.
        grown = self.task == "replay" and self.profile and self.profile.ancestors
        self._waiting: list[Block] | None = [] if grown or either_wearer or self.task == "auto" else None
        self._begin(calibrate=self.task == "calibrate", typing=self.task == "type" and not either_wearer)

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        if self._pace and self._pace.add(eeg.shape[1] / self.fs, markers):
            print(INCOMPLETE)
        if self._check and (check := self._check.add(eeg, markers)):
            print(short_report(check))
            self._check = None
        if self._sensors and self.speller.setup is None:
            self._tell_keyboard(self._sensors.add(eeg, markers))
        if self._waiting is None:
            self._push(Block(eeg, markers))
            return
        self._waiting.append(Block(eeg, markers))
        self._simulated |= is_simulated(markers)
        seconds = len(self._waiting) * eeg.shape[1] / self.fs
        if self._begin_as_typed(markers) if self.task == "replay" else self._begin_for_wearer(seconds):
            waiting, self._waiting = self._waiting, None
            for block in waiting:
                self._push(block)

    def _push(self, block: Block) -> None:
        before = self.speller.setup
        codes = self._keeper.pass_on(self.speller.push(*block))
        self._tell_keyboard(codes)
        if self._score:
            self._score.add(block, self.speller.selections)
        for code in codes:
            if split(code)[0] in (Field.GROUP, Field.KEY):
                self.on_choice(code)
        for selection in self.speller.selections:
            self._selected += 1
            print(f"Selected {selection.name!r} (probability {selection.probability:.3f}, {selection.seconds:.1f} s)")
        if before is None and self.speller.setup:
            for warning in self.speller.setup.layout.warnings:
                print(f"Warning: {warning}")
        if TRAIN_COMPLETED in codes and self.speller.verdict:
            _report(self.speller.verdict)
            self._report_saving()
        if self.speller.selections or codes:
            self._warn_of(self.speller.diagnosis)

    def _tell_keyboard(self, codes: list[int]) -> None:
        self.send(self._pace.ahead_of(codes) if self._pace else codes)

    def _warn_of(self, found: Diagnosis | None) -> None:
        """Log a fault of the equipment or the profile, but not the same one twice in a row."""
        if not found or found.cause == "person":
            return
        if not self._diagnosis or found.cause != self._diagnosis.cause:
            print(f"Warning: {found.text}")
        self._diagnosis = found

    def on_choice(self, code: int) -> None:
        """Called when a key, or ahead of it its group, has been decided on. Either goes out as a label, from Label_01.

        Parameters
        ----------
        code : int
            The speller's own KEY or GROUP code.
        """
        field, number = split(code)
        label = LABEL_00 + 1 + number
        output = KEYS if field == Field.KEY else GROUPS
        self.send([label if label <= LABEL_FF else code], output)

    def end(self) -> None:
        self.send(self._keeper.pass_on([], wait=True))
        if self.speller.setup is None:
            raise ValueError("The recording holds no session of vepkey; choose one that acquire or online saved")
        if self.task == "train":
            self._train()
        else:
            print(f"The recording has ended after {self._selected} selections.")
        for line in self._score.lines(self.settings.decoder) if self._score else ():
            print(line)
        if self._score and self.speller.copy_score.setup:
            print(f"Copy-spelling, as replayed: {in_words(self.speller.copy_score.replayed())}")

    def close(self) -> None:
        try:
            if latest := self.setting("Latest recording", ""):
                self._update_latest(Path(latest))
            if copy := self.speller.copy_score.result():
                print(f"Copy-spelling, as typed: {in_words(copy)}")
            if diagnosis := self.speller.overall_diagnosis:
                print(f"Warning: {diagnosis.text}")
            self._keeper.at_end()
            self._report_saving()
        finally:
            if self._worker:
                self._worker.shutdown(cancel_futures=True)

    @property
    def busy(self) -> bool:
        return self.speller.busy or self._keeper.busy

    def _update_latest(self, path: Path) -> None:
        """Make this run's recording the one that the next step reads, or drop it; the scenario has a dated copy too.

        A run that did what it was for replaces an earlier one. One that holds something of use is better than none.
        """
        recording = path.with_name(f"{path.name}.part")  # the scenario's stream writer adds this to the name
        if not recording.exists():
            return
        if self.task == "calibrate":
            finished = self.speller.finished
            begun = self.speller.profile is not None
        else:
            finished = bool(self._selected or self.speller.scores)
            begun = self.speller.setup is not None
        try:
            if finished or (begun and not path.exists()):
                replace_file(recording, path)
                return
            recording.unlink()
        except OSError as error:
            print(f"Warning: {path.name} was not updated ({error.strerror}); choose the dated file in the next step.")
            return
        if path.exists():
            print(
                f"This run was stopped early, so {path.name} is still the earlier one. The dated file holds this one."
            )

    def _begin(self, calibrate: bool, typing: bool) -> None:
        """Make the speller. With neither task it only listens."""
        try:
            self.speller = Speller(self.fs, self.channels, self.settings, profile=self.profile, executor=self._worker)
            if calibrate:
                self.speller.calibrate()
            if typing:
                self.speller.type()
        except ImportError as error:
            if not (typing and self.settings.language_model):
                raise
            print(f"Warning: typing without predictions, which OpenViBE's Python in {sys.prefix} cannot load: {error}")
            self.settings = replace(self.settings, language_model=False)
            self._begin(calibrate, typing)
            return
        own = Path(self.profile_path) if self.profile_path and typing else None
        files = ProfileFiles(own=own, update=self.setting("Update profile", False))
        self._keeper = ProfileKeeper(files, self.speller, self.settings.decoder, self._worker)

    def _begin_for_wearer(self, seconds: float) -> bool:
        """The simulated person has a profile of their own, so this is False until the signal says whose it is."""
        simulated = self._simulated
        if not simulated and seconds < WEARER_SECONDS:
            return False
        if self.task == "type":
            self._load_wearers_profile()
            self._begin(calibrate=False, typing=True)
            return True
        if self.profile_path:
            files = ProfileFiles(own=Path(self.profile_path)).for_wearer(simulated)
            self.profile, self.profile_path = files.usable_start(simulated), str(files.own)
        if self.profile:
            print(f"Typing with the profile {self.profile_path}. To calibrate afresh, rename that file.")
        else:
            print("There is no usable profile yet, so a calibration comes first.")
        self._begin(calibrate=self.profile is None, typing=True)
        return True

    def _report_saving(self) -> None:
        while self._keeper.failures:
            print(f"Warning: the profile was not saved: {self._keeper.failures.pop(0)}")
        if self._keeper.kept and self._keeper.kept is not self._reported:
            self._reported = self._keeper.kept
            print(self._reported.text)

    def _begin_as_typed(self, markers: list[Marker]) -> bool:
        """At the recording's first setup, begin again with the profile that it names. False until then."""
        messages = (self._reader.feed(code) for _, code in markers)
        setup = next((message for message in messages if isinstance(message, Setup)), None)
        if setup is None:
            return False
        self._load_wearers_profile()
        if self.profile:
            print(f"Replaying with the profile {self.profile_path}.")
            # A session that began with the calibration names none. It typed with the profile before it first grew.
            identity = setup.profile or (self.profile.ancestors[-1] if self.profile.ancestors else 0)
            self.profile = store.as_typed_with(self.profile, Path(self.profile_path), identity)
            self._begin(calibrate=False, typing=False)
        return True

    def _load_wearers_profile(self) -> None:
        """The simulated person's, if the signal is theirs and they have one apart."""
        theirs = store.for_wearer(Path(self.profile_path), self._simulated)
        if theirs != Path(self.profile_path) and theirs.exists():
            self.profile_path, self.profile = str(theirs), None
        self.profile = self.profile or self._load_profile()

    def _read_settings(self) -> Settings:
        return Settings(
            paradigm=self.setting("Paradigm", self.paradigm),
            preset=self.setting("Preset", ""),
            layout=self.setting("Layout", ""),
            decoder=self.setting("Decoder", self.decoder),
            rule=self.setting("Stopping rule", ""),
            changes=_items(self.setting("Changes", "")),
            calibration=self.setting("Calibration length", 1.0),
            delay=self.setting("Screen delay (s)", 0.0) if self.setting("Screen delay (s)", "") else None,
            language_model=self.setting("Predict text", True),
            language=self.setting("Language", "en"),
            order=self.setting("Model order", 0) if self.setting("Model order", "") else None,
            texts=_items(self.setting("Own texts", "")),
            learn=self.setting("Learn from typing", False),
            person=self.setting("vepkey user", os.environ.get(PERSON_VARIABLE, "")),
            copy=self.setting("Text to copy", ""),
            mend=self.setting("Mend mistakes", True),
        )

    def _load_profile(self) -> Profile | None:
        if Path(self.profile_path).exists():
            return Profile.load(self.profile_path)
        print(f"There is no profile at {self.profile_path}; the train scenario writes one. Trying without.")
        return None

    def _train(self) -> None:
        if (profile := self.speller.profile) is None:
            raise ValueError("The recording holds no whole cued trial; record one with the acquire scenario")
        profile.require(paradigm=self.settings.paradigm)
        profile, notes = trained(profile, self.settings.decoder)
        for note in notes:
            print(f"Warning: {note}")
        profile, verdict = judged(profile)
        _report(verdict)
        print(store.keep(profile, Path(self.profile_path)).text)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(";") if item.strip()]


def _report(verdict: Verdict) -> None:
    print(f"{verdict.title}\n{verdict.text}")
