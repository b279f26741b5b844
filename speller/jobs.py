"""Slow work, such as fitting, beside a live stream."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

T = TypeVar("T")


class Jobs:
    """Runs jobs in their order on ``executor``, which must have one worker, or at once if there is none."""

    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor
        self._required: list[Future[Any]] = []
        self._latest: Future[Any] | None = None

    def start(self, job: Callable[[], T]) -> Future[T]:
        """Run ``job`` while trials go on."""
        if self._executor is None:
            future: Future[T] = Future()
            future.set_result(job())
        else:
            self._latest = future = self._executor.submit(job)
        return future

    def require(self, job: Callable[[], T]) -> Future[T]:
        """Run ``job`` before the next trial."""
        future = self.start(job)
        self._required.append(future)
        return future

    @property
    def busy(self) -> bool:
        """Whether any job is unfinished."""
        return self.blocking or not (self._latest is None or self._latest.done())

    @property
    def blocking(self) -> bool:
        """Whether the next trial must wait. Raises whatever a required job raised."""
        if all(job.done() for job in self._required):
            self.wait()
        return bool(self._required)

    def wait(self) -> None:
        """Return once the required jobs are done."""
        while self._required:
            self._required.pop(0).result()
