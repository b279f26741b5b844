"""What a box script writes: ``start`` once, ``step`` for every block of EEG, and ``end``."""

from collections.abc import Iterable, Sequence

import numpy as np

from python_boxes.adapter.outputs import Outputs
from python_boxes.adapter.settings import BoxSettings, Value
from stimulations.codes import Marker


class Box:
    """The base class of a box. Subclass it, and finish the script with ``box = adapt(YourBox)``.

    The adapter calls the constructor, so set a box's own attributes in :meth:`start`. An exception in any method
    stops the scenario, and its message is logged as the cause.

    Attributes
    ----------
    fs : float
        The sampling rate of the Signal input in Hz, from ``start`` on.
    channels : tuple of str
        The names of the channels that the setting "Channels" picks, from ``start`` on.
    from_file : bool
        The setting "Source is a file". If it is true, the scenario stops when the signal ends.
    needs_signal : bool
        Set it to False in a class that has no Signal input.
    """

    fs = 0.0
    channels: tuple[str, ...] = ()
    from_file = False
    needs_signal = True

    def __init__(self, settings: BoxSettings, outputs: Outputs) -> None:
        self._settings = settings
        self._outputs = outputs

    def start(self) -> None:
        """Called before the first ``step``."""

    def step(self, eeg: np.ndarray, markers: list[Marker]) -> None:
        """Called for each block of the signal, or on every clock tick if ``needs_signal`` is False.

        Parameters
        ----------
        eeg : ndarray, shape (channels, samples)
            Unfiltered, in the source's unit, which is usually microvolts. It is empty without a signal.
        markers : list of (time, code)
            The stimulations dated before the block's end. Times are in seconds from the signal's first sample.
        """

    def end(self) -> None:
        """Called when the signal has ended. What is sent from here still goes out."""

    def close(self) -> None:
        """Called when the scenario stops for whatever reason, if ``start`` has returned: release ports and files."""

    @property
    def busy(self) -> bool:
        """True while a background thread has work. OpenViBE keeps the GIL, so such a thread hardly runs otherwise."""
        return False

    def setting(self, name: str, default: Value) -> Value:
        """Read a setting of the box's dialog.

        Parameters
        ----------
        name : str
            Its name, in any case.
        default : bool, int, float, str or tuple of float
            The result if the setting is absent or empty. The result always has this type.
        """
        return self._settings.read(name, default)

    def stimulation(self, name: str, default: int) -> int:
        """The code that the Stimulation setting ``name`` holds, or ``default`` if it is absent or empty."""
        return self._settings.stimulation(name, default)

    def send(self, codes: Iterable[int], output: int = 0) -> None:
        """Put stimulations on an output, dated by the player's clock, or from a file by the latest sample.

        Parameters
        ----------
        codes : iterable of int
            From 0 to 2^31 - 1.
        output : int
            Counting only the Stimulations outputs, from 0. Codes for an absent output are dropped.
        """
        self._outputs.send(codes, output)

    def show(self, values: np.ndarray, labels: Sequence[str] = (), rate: float = 0) -> None:
        """Put an array on the first Streamed matrix or Signal output, if there is one.

        A matrix lasts from the one before it to the end of the latest block. Show one in every ``step``, so that
        OpenViBE's displays get an even time axis.

        Parameters
        ----------
        values : ndarray, shape (rows,) or (rows, columns)
            Of the same shape in every call.
        labels : sequence of str
            The names of the rows.
        rate : float
            Columns a second. Only a Signal output needs it.
        """
        self._outputs.show(values, labels, rate)

    def stop_scenario(self) -> None:
        """Send ExperimentStop on the first output, on which a Player Controller can stop the scenario."""
        self._outputs.stop()
