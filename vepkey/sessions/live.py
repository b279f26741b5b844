"""The keyboard's link to the worker process."""

import contextlib
import multiprocessing
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from vepkey.commands.console import say
from vepkey.sessions.worker import Job, work

MOST_RESTARTS = 5
POLL_SECONDS = 0.05


class WorkerLink:
    """A worker that dies while the user types is started again, with a new recording.

    ``still_waiting`` is called again and again while the worker starts, and can give up by returning False.
    """

    def __init__(self, job: Job, still_waiting: Callable[[], bool] = lambda: True) -> None:
        self.calibrates = False  # whether the session begins with a calibration
        self.summary: dict[str, Any] | None = None
        self._job, self._restarts, self._recording = job, 0, ""
        self._start()
        while not self.started and still_waiting():
            self._pipe.poll(POLL_SECONDS)
            self.receive()

    @property
    def problem(self) -> str:
        return "" if self.started else "The speller stopped unexpectedly, and is starting again."

    def receive(self) -> list[int]:
        codes = []
        try:
            while self.summary is None and self._pipe.poll():
                kind, content = self._pipe.recv()
                if kind == "codes":
                    codes += content
                elif kind == "started":
                    self.started, (self._recording, self.calibrates) = True, content
                    say(f"Recording to {self._recording}")
                elif kind == "ended":
                    self.summary = content
                else:
                    raise ValueError(content)
        except (EOFError, OSError):
            self._restart()
        return codes

    def send(self, markers: Sequence[int]) -> None:
        if markers and self.started and self.summary is None:
            with contextlib.suppress(OSError):  # the next receive finds out why
                self._pipe.send((list(markers), time.perf_counter()))

    def finish(self, meanwhile: Callable[[], object] = lambda: None) -> dict[str, Any]:
        """Stop the worker, and wait for it to save what it has."""
        self._restarts = MOST_RESTARTS
        with contextlib.suppress(OSError):
            self._pipe.send(None)
        while self.summary is None:
            meanwhile()
            self._pipe.poll(POLL_SECONDS)
            self.receive()
        return self.summary

    def close(self) -> None:
        self._pipe.close()
        if not self._recording:  # it has nothing to save, and may still be waiting for its source
            self._process.terminate()
        self._process.join(10)

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=work, args=(self._job, theirs))
        self._process.start()
        theirs.close()
        self.started = False

    def _restart(self) -> None:
        if self._job.calibrate or not self._recording or self._restarts >= MOST_RESTARTS:
            remedy = f'vepkey train "{self._recording}" uses what it had' if self._job.calibrate else "start it again"
            raise OSError(f"the speller's process stopped unexpectedly; {remedy}")
        self._restarts += 1
        files = self._job.files  # a calibration made meanwhile was saved at its verdict
        start = files.start or (files.own if files.own and files.own.exists() else None)
        usual = self._job.usual_profile or self._job.guided
        self._job = replace(self._job, recording=None, files=replace(files, start=start), usual_profile=usual)
        self.close()
        self._start()
