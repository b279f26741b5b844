"""Keeps OpenViBE's output rules: one header, chunks end to end, and a stimulation set even when it is empty."""

from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from stimulations.codes import EXPERIMENT_STOP


class Outputs:
    """Writes to every Stimulations output of an ``OVBox``, and to the first of its other outputs.

    Parameters
    ----------
    ov : namespace
        OpenViBE's classes of chunks.
    host : OVBox
        The box whose queues are filled, and whose clock dates the chunks.

    Attributes
    ----------
    date : float or None
        That of the next stimulations, if not the player's time. A file's last answer must be dated within its signal,
        because OpenViBE's CSV writer has no row for a later one.
    signal_time : float or None
        Where the next matrix ends, if not at the player's time. Displays take their time axis from a chunk's length.
    """

    def __init__(self, ov: SimpleNamespace, host: Any) -> None:
        self._ov, self._host = ov, host
        self._stimulations = [queue for queue in host.output if queue.type() == "Stimulations"]
        self._matrix = next((queue for queue in host.output if queue.type() != "Stimulations"), None)
        self.date: float | None = None
        self.signal_time: float | None = None
        self._codes: list[tuple[int, int]] = []
        self._sent_until = self._shown_until = 0.0
        self._shape: tuple[int, ...] | None = None
        for queue in self._stimulations:
            queue.append(ov.OVStimulationHeader(0.0, 0.0))

    def send(self, codes: Iterable[int], output: int) -> None:
        """Hold ``codes`` until the next :meth:`flush`. ``output`` counts the Stimulations outputs from 0."""
        for code in codes:
            if not 0 <= code < 1 << 31:
                raise ValueError(f"OpenViBE's Python box carries codes from 0 to 2^31 - 1, got {code}")
            self._codes.append((output, int(code)))

    def stop(self) -> None:
        """Send ExperimentStop on the first output."""
        self.send([EXPERIMENT_STOP], 0)

    def flush(self) -> None:
        """Write the held codes.

        Empty sets go out too, since a multiplexer or a TCP Writer downstream waits for ever unless time moves on.
        """
        now = max(self._host.getCurrentTime() if self.date is None else self.date, self._sent_until)
        if now <= self._sent_until and not self._codes:
            return
        for index, queue in enumerate(self._stimulations):
            chunk = self._ov.OVStimulationSet(self._sent_until, now)
            chunk.extend(self._ov.OVStimulation(code, now, 0.0) for output, code in self._codes if output == index)
            queue.append(chunk)
        self._codes.clear()
        self._sent_until = now

    def show(self, values: np.ndarray, labels: Sequence[str], rate: float) -> None:
        """Write a (rows,) or (rows, columns) array. ``labels`` name the rows; ``rate`` is a Signal's, in Hz."""
        if self._matrix is None:
            return
        matrix = np.asarray(values, dtype=float).reshape(len(values), -1)
        is_signal = self._matrix.type() == "Signal"
        if self._shape is None:
            self._shape = matrix.shape
            self._matrix.append(self._header(matrix.shape, labels, rate, is_signal))
        if matrix.shape != self._shape:
            raise ValueError(f"An output keeps the shape that it began with, {self._shape}, but got {matrix.shape}")
        start = self._shown_until
        if is_signal:
            self._shown_until = start + matrix.shape[1] / rate
            buffer = self._ov.OVSignalBuffer
        else:
            self._shown_until = self._host.getCurrentTime() if self.signal_time is None else self.signal_time
            buffer = self._ov.OVStreamedMatrixBuffer
        self._matrix.append(buffer(start, self._shown_until, matrix.ravel().tolist()))

    def _header(self, shape: tuple[int, ...], labels: Sequence[str], rate: float, is_signal: bool) -> Any:
        # One label too few crashes OpenViBE.
        names = [str(label) for label in labels][: shape[0]]
        names += [""] * (sum(shape) - len(names))
        if not is_signal:
            return self._ov.OVStreamedMatrixHeader(0.0, 0.0, list(shape), names)
        if rate < 1:
            raise ValueError("A Signal output needs show(..., rate=Hz); or make the output a Streamed matrix")
        return self._ov.OVSignalHeader(0.0, 0.0, list(shape), names, round(rate))
