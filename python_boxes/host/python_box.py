"""The Python 3 scripting box. Where OpenViBE would crash, or carry on after an error, this raises."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from python_boxes.host import api
from python_boxes.host.player import TICKS_PER_SECOND, Node

CHUNKS = {
    "Signal": (api.OVSignalHeader, api.OVSignalBuffer, api.OVSignalEnd),
    "StreamedMatrix": (api.OVStreamedMatrixHeader, api.OVStreamedMatrixBuffer, api.OVStreamedMatrixEnd),
    "Stimulations": (api.OVStimulationHeader, api.OVStimulationSet, api.OVStimulationEnd),
}


class PythonBox(Node):
    """Runs a script, and checks what it sends.

    Parameters
    ----------
    script : Path
    settings : mapping of str to str
        The dialog, from its third line on.
    inputs, outputs : sequence of {"Signal", "StreamedMatrix", "Stimulations"}
    clock : int
        Calls of ``process`` a second, besides one for each chunk.
    """

    def __init__(
        self, script: Path, settings: Mapping[str, str], inputs: Sequence[str], outputs: Sequence[str], clock: int = 64
    ) -> None:
        super().__init__()
        if unknown := [kind for kind in (*inputs, *outputs) if kind not in CHUNKS]:
            raise ValueError(f"A Python box has streams of type {', '.join(CHUNKS)}, not {unknown[0]!r}")
        if not 0 <= clock <= TICKS_PER_SECOND:
            raise ValueError(f"A box's clock must be from 0 to {TICKS_PER_SECOND} Hz, got {clock}")
        try:
            self._source = script.read_bytes()
        except OSError as error:
            raise OSError(f"Cannot read the script {script}: {error.strerror}; check its path") from None
        self._script, self._settings, self._clock = script, dict(settings), clock
        self._inputs, self._outputs = inputs, outputs
        self._last: dict[int, Any] = {}
        self._headers: dict[int, Any] = {}
        self._clock_calls = 0

    def open(self) -> None:
        namespace = vars(sys.modules["__main__"])
        namespace["box"] = None
        compiler = namespace.get("compile", compile)  # OpenViBE's loader looks the name up among the scripts' too
        exec(compiler(self._source, str(self._script), "exec"), namespace)
        self.box = namespace["box"]
        if not isinstance(self.box, api.OVBox) or not hasattr(self.box, "input"):
            raise ValueError(f"{self._script} must bind `box` to an OVBox whose constructor calls OVBox.__init__")
        self.box.input += map(api.OVBuffer, self._inputs)
        self.box.output += map(api.OVBuffer, self._outputs)
        self.box.setting.update(self._settings)
        self.box._clock = self._clock
        self.box.initialize()

    def tick(self, now: float) -> None:
        self.box._currentTime = now
        if self._clock and now * self._clock >= self._clock_calls:
            self._clock_calls += 1
            self._process()

    def receive(self, index: int, chunk: Any) -> None:
        self.box.input[index].append(chunk)
        self._process()

    def close(self) -> None:
        known = getattr(self.box, "error", None)
        self.box.uninitialize()
        # Our adapter catches exceptions, to stop a real scenario. A debugger wants them back.
        if isinstance(error := getattr(self.box, "error", None), BaseException) and error is not known:
            raise error

    def _process(self) -> None:
        self.box.realProcess()
        for index, queue in enumerate(self.box.output):
            while queue:
                chunk = queue.pop()
                if problem := self._problem(index, queue.type(), chunk):
                    raise ValueError(f"Output {index + 1} of {self._script.name} {problem}")
                self._last[index] = chunk
                self.emit(index, chunk)

    def _problem(self, index: int, kind: str, chunk: Any) -> str | None:
        header, buffer, _ = CHUNKS[kind]
        if not isinstance(chunk, CHUNKS[kind]):
            return f"is of type {kind}, so it cannot carry a {type(chunk).__name__}"
        if isinstance(chunk, header):
            self._headers[index] = chunk
        if index not in self._headers:
            return f"must begin with an {header.__name__}"
        if isinstance(chunk, api.OVStreamedMatrixHeader) and len(chunk.dimensionLabels) < sum(chunk.dimensionSizes):
            return f"needs {sum(chunk.dimensionSizes)} labels in its header, or OpenViBE crashes; pad with ''"
        if isinstance(chunk, api.OVStreamedMatrixBuffer) and len(chunk) != self._headers[index].getBufferElementCount():
            return f"promised {self._headers[index].getBufferElementCount()} values a chunk, but sent {len(chunk)}"
        # OpenViBE only warns of these two, and many existing scripts rely on that.
        last = self._last.get(index)
        if isinstance(chunk, api.OVStimulationSet):
            if isinstance(last, buffer) and abs(chunk.startTime - last.endTime) > 1e-6:
                self._warn(index, "has a chunk that does not start where the one before it ended")
            if any(not chunk.startTime <= each.date <= chunk.endTime for each in chunk):
                self._warn(index, "has a stimulation dated outside its chunk")
        return None

    def _warn(self, index: int, problem: str) -> None:
        warnings.warn(f"Output {index + 1} of {self._script.name} {problem}", stacklevel=1)
