"""Turns OpenViBE's ``initialize``, ``process`` and ``uninitialize`` into the calls of a ``Box``."""

import sys
import textwrap
import time
import traceback
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from eeg_io.devices import describe
from eeg_io.montage import pick_channels
from eeg_io.stream import Block, with_gaps
from python_boxes.adapter.inputs import Inputs
from python_boxes.adapter.interpreter import KnownThread, OwnGlobals, keep_printed_text
from python_boxes.adapter.outputs import Outputs
from python_boxes.adapter.settings import BoxSettings
from python_boxes.box import Box

LONGEST_MARKER_DELAY = 0.1
SILENCE_SECONDS = 5.0  # OpenViBE's .ov reader never says that its file has ended
GIL_RELEASE_SECONDS = 0.005
LOG_WIDTH = 110
STOP_DELAY_SECONDS = 0.05  # for the last outputs to reach boxes that run earlier in a tick


def adapt(box_class: type[Box]) -> Any:
    """Wrap a box for OpenViBE. Call it last in the script, as ``box = adapt(YourBox)``.

    Parameters
    ----------
    box_class : subclass of Box
        The class itself. An instance is made when the scenario starts.

    Returns
    -------
    OVBox
        What OpenViBE looks for under the name ``box``.
    """
    namespace = sys._getframe(1).f_globals
    if "OVBox" not in namespace:
        raise ImportError("This is a box script: run it from an OpenViBE scenario, or with `vepkey box SCRIPT FILE`")
    keep_printed_text()
    # The classes must be the very ones in the script's namespace: OpenViBE checks outputs against those.
    ov = SimpleNamespace(**{name: value for name, value in namespace.items() if name.startswith("OV")})
    host_class = type(box_class.__name__, (Lifecycle, ov.OVBox), {})
    host = host_class(box_class, ov, namespace)
    ov.OVBox.__init__(host)
    return host


class Lifecycle:
    """OpenViBE logs an exception and carries on. Here the first one stops the scenario, and stays in ``error``.

    Its cause is printed as the scenario closes, so that it comes after OpenViBE's own lines and stays in view.

    Parameters
    ----------
    box_class : subclass of Box
    ov : namespace
        OpenViBE's classes.
    namespace : dict
        The script's globals.
    """

    setting: dict[str, str]
    getCurrentTime: Callable[[], float]

    def __init__(self, box_class: type[Box], ov: SimpleNamespace, namespace: dict[str, Any]) -> None:
        self.error: BaseException | None = None
        self._box_class, self._ov = box_class, ov
        self._names = namespace.get("OpenViBE_stimulation", {})
        self._globals = OwnGlobals(namespace)
        self._box: Box | None = None
        self._started = self._ended = self._silent = False
        self._released_at = -1.0
        self._stop_at = np.inf

    def initialize(self) -> None:
        self._thread = KnownThread()
        self._inputs = Inputs(self._ov, self)
        self._outputs = Outputs(self._ov, self)
        self._guard(self._create)

    def process(self) -> None:
        self._inputs.drain()
        if self._box and not self.error and not self._ended:
            self._guard(self._advance, self._box)
        else:
            self._inputs = Inputs(self._ov, self)  # drops the chunks that nothing will read
        if self.getCurrentTime() >= self._stop_at:
            self._stop_at = np.inf
            self._outputs.stop()
        self._outputs.flush()

    def realProcess(self) -> None:
        """What OpenViBE calls. Its own version swallows every exception, and only one that gets out fails the box."""
        self.process()
        if self.error:
            raise self.error

    def uninitialize(self) -> None:
        if self._box and self._started:
            self._guard(self._box.close)
        self._thread.close()
        if self.error:
            cause = f"ERROR: {self._box_class.__name__} stopped the scenario: {self.error}"
            # Designer's log wraps no line, and its heading would push the first one out of view.
            first, *others = cause.splitlines()  # a further line may be a command to copy
            wrapped = textwrap.wrap(first, LOG_WIDTH, break_long_words=False, break_on_hyphens=False)
            print("", *wrapped, *others, sep="\n")

    def _guard(self, call: Callable[..., None], *arguments: Box) -> None:
        def guarded() -> None:
            try:
                with self._globals.restored(), np.errstate(all="ignore"):
                    call(*arguments)
            except (Exception, SystemExit) as error:
                print(traceback.format_exc(), end="")
                self.error = self.error or error

        self._thread.run(guarded)

    def _create(self) -> None:
        box = self._box = self._box_class(BoxSettings(self.setting, self._names), self._outputs)
        box.from_file = box.setting("Source is a file", False)
        if box.from_file and box.needs_signal:
            self._outputs.date = 0.0
        if not box.needs_signal:
            self._start(box)
        elif self._inputs.signal is None:
            raise ValueError("This box needs an input of type Signal; add one in Designer")

    def _start(self, box: Box) -> None:
        box.start()
        self._started = True
        threadpool_limits(1)  # the matrices are small, and the keyboard needs a core of its own

    def _advance(self, box: Box) -> None:
        if not box.needs_signal:
            box.step(np.empty((0, 0)), self._inputs.markers())
            return
        if not self._started and self._inputs.header is not None:
            self._describe_signal(box, self._inputs.header)
            self._start(box)
        silent = self.getCurrentTime() - self._inputs.last_arrival > SILENCE_SECONDS
        over = silent and box.from_file
        self._step(box, self._inputs.blocks())
        if over or self._inputs.ended:
            self._end(box)
        elif silent and not self._silent:
            print(f"Warning: no EEG for {SILENCE_SECONDS:g} s. Is the Acquisition Server playing?")
        self._silent = silent
        if self._started and box.busy and self.getCurrentTime() > self._released_at:
            self._released_at = self.getCurrentTime()
            time.sleep(GIL_RELEASE_SECONDS)  # OpenViBE keeps the GIL between calls; only a sleep in here frees it

    def _step(self, box: Box, blocks: Iterator[Block]) -> None:
        for eeg, markers in blocks:
            self._outputs.signal_time = self._inputs.taken_until
            if box.from_file:
                self._outputs.flush()
                self._outputs.date = self._inputs.taken_until - 1 / box.fs
            if self._counter_row is not None:
                markers = with_gaps(markers, self._counter.jumps(eeg[self._counter_row]), box.fs, self._samples)
            self._samples += eeg.shape[1]
            box.step(eeg[self._rows], markers)

    def _describe_signal(self, box: Box, header: Any) -> None:
        count, samples = header.dimensionSizes
        if header.samplingRate <= 0:
            raise ValueError("The signal has no sampling rate; set one in the Acquisition Server or the file reader")
        box.fs = float(header.samplingRate)
        columns = describe(header.dimensionLabels[:count])
        self._counter, self._counter_row, self._samples = columns.sample_counter(), columns.counter, 0
        try:
            montage = pick_channels(columns, box.setting("Channels", ""))
        except ValueError as error:
            raise ValueError(_for_designer(str(error))) from None
        self._rows, box.channels = list(montage.indices), montage.names
        for note in montage.notes:
            print(_for_designer(note))
        # The server holds one block back, so a marker is up to two blocks late.
        delay = 2 * samples / box.fs
        if not box.from_file and delay > LONGEST_MARKER_DELAY:
            most_samples = LONGEST_MARKER_DELAY * box.fs / 2
            best = max(1, 2 ** int(np.log2(most_samples)))
            print(
                f"Warning: blocks of {samples} samples delay markers by up to {delay * 1000:.0f} ms. "
                f'Set "Sample count per sent block" to {best} in the Acquisition Server.'
            )

    def _end(self, box: Box) -> None:
        if not self._started:
            raise ValueError("No signal arrived; choose a recording in the file reader box")
        self._step(box, self._inputs.blocks(everything=True))
        self._ended = True
        box.end()
        self._outputs.flush()
        self._outputs.date = None
        self._stop_at = self.getCurrentTime() + STOP_DELAY_SECONDS


def _for_designer(message: str) -> str:
    return message.replace("--channels", 'the setting "Channels"')
