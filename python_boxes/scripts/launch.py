"""Opens the keyboard's window on Play, and closes it on Stop. Closing the window stops the scenario.

With "Simulated person" it also starts ``vepkey simulate`` in place of the Acquisition Server. That has to listen
before the Acquisition client connects, so this box runs first.
"""

import inspect
import runpy
from contextlib import ExitStack, closing
from pathlib import Path

start_script = Path(inspect.getfile(lambda: 0)).with_name("_start.py")  # OpenViBE gives a script no __file__
PYTHON, ADVICE = map(runpy.run_path(str(start_script)).get, ("PYTHON", "CLONE_ADVICE"))

import numpy as np

from python_boxes import Box, adapt
from python_boxes.command import RunningCommand, split_options, vepkey_program
from stimulations.codes import Marker
from vepkey_utils.folders import scratch_folder


class Launcher(Box):
    needs_signal = False

    def start(self) -> None:
        self.commands: list[RunningCommand] = []
        self.opened = ExitStack()
        self.scratch = Path(self.opened.enter_context(scratch_folder()))
        try:
            if self.setting("Simulated person", False):
                self.simulate()
            else:
                self.run("keyboard", *self.options("Keyboard options"))
        except BaseException:
            self.close()  # a box that has not started is not closed
            raise

    def simulate(self) -> None:
        # Their text is not added to the user's, and their eyes need no vertical sync.
        text_file = str(self.scratch / "text.jsonl")
        self.run("keyboard", "--text-file", text_file, "--ignore-vsync", *self.options("Keyboard options"))
        text = self.setting("Simulated text", "")
        typing = [f"--text={text}"] if text else []
        self.run("simulate", *typing, *self.options("Simulation options")).wait_for("Serving")

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        if any(command.has_ended() for command in self.commands):
            self.stop_scenario()

    def close(self) -> None:
        self.opened.close()

    def run(self, name: str, *options: str) -> RunningCommand:
        command = RunningCommand([*vepkey_program(PYTHON, ADVICE), name, *options], self.scratch / f"{name}.log")
        self.commands.append(self.opened.enter_context(closing(command)))
        return command

    def options(self, setting: str) -> list[str]:
        try:
            return split_options(self.setting(setting, ""))
        except ValueError:
            raise ValueError(f'The setting "{setting}" has a quotation mark that is not closed') from None


box = adapt(Launcher)
