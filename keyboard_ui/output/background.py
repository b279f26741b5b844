"""A queue of slow jobs away from the frame loop, and a safe way to hand text to a program."""

import os
import subprocess
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Sequence

NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # on Windows, a child's console would take the focus


class JobQueue:
    """Runs jobs in order on another thread. A job's failure becomes ``problem``, and the next success clears it."""

    def __init__(self) -> None:
        self.problem: str | None = None
        self._jobs: deque[Callable[[], object]] = deque()
        self._lock = threading.Lock()
        self._idle = threading.Event()
        self._idle.set()

    def wait(self, timeout: float | None = 5.0) -> bool:
        """Wait until all that was asked for is done; False if ``timeout`` seconds were not enough."""
        return self._idle.wait(timeout)

    def submit(self, job: Callable[[], object]) -> None:
        """Return at once. The thread lives only while there are jobs, and never keeps the program from ending."""
        with self._lock:
            self._jobs.append(job)
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        while job := self._next_job():
            try:
                job()
            except Exception as error:  # whatever a driver throws, the keyboard carries on
                self.problem = self._explain(error)
            else:
                self.problem = self._explain(None)

    def _next_job(self) -> Callable[[], object] | None:
        with self._lock:
            if self._jobs:
                return self._jobs.popleft()
            self._idle.set()
            return None

    def _explain(self, error: Exception | None) -> str | None:
        return None if error is None else str(error)


def feed(command: Sequence[str], text: str, timeout: float) -> str:
    """Run a program with ``text`` on its standard input, never on its command line. Returns its last complaint."""
    return _run(command, text, timeout, subprocess.DEVNULL)[1]


def output_of(command: Sequence[str], timeout: float = 30.0) -> str:
    """What a program prints. Raises OSError with its last complaint if it fails."""
    return _run(command, "", timeout, subprocess.PIPE)[0].decode("utf-8", "replace")


def _run(command: Sequence[str], text: str, timeout: float, stdout: int) -> tuple[bytes, str]:
    given = text.encode("utf-8", "replace")
    # Not a pipe: xclip leaves a child behind that would hold one open.
    with tempfile.TemporaryFile() as errors:
        try:
            run = subprocess.run(
                command, input=given, stdout=stdout, stderr=errors, timeout=timeout, creationflags=NO_CONSOLE
            )
        except subprocess.TimeoutExpired as error:
            raise OSError(f"no answer in {timeout:.0f} s") from error
        errors.seek(0)
        complaint = errors.read().decode("utf-8", "replace").strip().rpartition("\n")[2]
    if run.returncode:
        raise OSError(complaint or f"exit status {run.returncode}")
    return run.stdout, complaint


def on_wayland() -> bool:
    """Whether the desktop is Wayland, even where X11 programs run on it."""
    kind = os.environ.get("XDG_SESSION_TYPE")
    return kind == "wayland" or (kind != "x11" and bool(os.environ.get("WAYLAND_DISPLAY")))
