"""Makes the one interpreter that all of a scenario's boxes share behave like a script's own."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any


class KeptOutput:
    """OpenViBE's ``flush`` erases what has not reached the log yet, so ``logging`` would show nothing."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def flush(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def keep_printed_text() -> None:
    """Wrap OpenViBE's output streams, which have no encoding, once for the whole process."""
    if sys.stdout.encoding is None and not isinstance(sys.stdout, KeptOutput):
        sys.stdout, sys.stderr = KeptOutput(sys.stdout), KeptOutput(sys.stderr)


class OwnGlobals:
    """Every script runs in the same ``__main__``, where a later one overwrites the names of an earlier one."""

    def __init__(self, shared: dict[str, Any]) -> None:
        self._shared = shared
        self._own = dict(shared)

    @contextmanager
    def restored(self) -> Iterator[None]:
        """Give the names this script's values for a while, and then the other scripts' again."""
        others = {name: self._shared[name] for name in self._own if name in self._shared}
        self._shared.update(self._own)
        try:
            yield
        finally:
            self._own = {name: self._shared[name] for name in self._own if name in self._shared}
            self._shared.update(others)


def python_knows_this_thread() -> bool:
    """False while OpenViBE 4.0's Designer plays, which it does on a second thread with the state of the first."""
    return bool(ctypes.pythonapi.PyGILState_Check())


class KnownThread:
    """Runs a box's code on a thread that Python knows of.

    On any other, a library that asks for the GIL waits for ever, since its own thread holds it. numpy asks whenever
    it reports a floating-point fault or a singular matrix, which a user's decoder may cause at any time.
    """

    def __init__(self) -> None:
        self._executor = ThreadPoolExecutor(1)  # it starts no thread until it is used

    def run(self, call: Callable[[], None]) -> None:
        """Each call is judged afresh, because 4.0 initialises a box on one thread and runs it on another."""
        if python_knows_this_thread():
            call()
        else:
            self._executor.submit(call).result()

    def close(self) -> None:
        self._executor.shutdown()
