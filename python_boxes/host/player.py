"""OpenViBE's scheduler: 128 ticks a second, boxes from top to bottom, one at a time and in one ``__main__``."""

import sys
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import Any

from python_boxes.host.api import main_module

TICKS_PER_SECOND = 128


class Node:
    """A box of a scenario. This one accepts anything and does nothing, as a display does with no screen."""

    def __init__(self) -> None:
        self.inbox: dict[int, deque[Any]] = defaultdict(deque)
        self.links: list[tuple[int, Node, int]] = []
        self.wants_stop = False

    def open(self) -> None:
        """The scenario starts."""

    def tick(self, now: float) -> None:
        """The player's clock has reached ``now``."""

    def receive(self, index: int, chunk: Any) -> None:
        """A chunk has arrived on an input."""

    def close(self) -> None:
        """The scenario stops."""

    def link(self, output: int, target: "Node", index: int) -> None:
        """Connect an output of this box to the input ``index`` of ``target``."""
        self.links.append((output, target, index))

    def emit(self, output: int, chunk: Any) -> None:
        """Queue a chunk at every input that is linked to ``output``."""
        for source, target, index in self.links:
            if source == output:
                target.inbox[index].append(chunk)


def play(nodes: Sequence[Node], *, fast: bool, seconds: float = float("inf"), second_thread: bool = False) -> None:
    """Run until a box asks to stop, or for ``seconds`` of scenario time. A box's exception reaches the caller.

    With ``second_thread`` the boxes are opened on this thread, and run and closed on another, as in Designer 4.0.
    """
    interrupted = threading.Event()

    def run() -> None:
        with opened:
            began, now = time.perf_counter(), 0.0
            while now <= seconds and not interrupted.is_set() and not any(node.wants_stop for node in nodes):
                for node in nodes:
                    _run(node, now)
                now += 1 / TICKS_PER_SECOND
                if not fast:
                    time.sleep(max(0.0, began + now - time.perf_counter()))

    with _embedded():
        opened = _open(nodes)
        if second_thread:
            _on_second_thread(run, interrupted)
        else:
            run()


def _run(node: Node, now: float) -> None:
    node.tick(now)
    # After a backlog, every chunk of the first input comes before any of the second.
    for index, waiting in sorted(node.inbox.items()):
        while waiting:
            node.receive(index, waiting.popleft())


def _open(nodes: Sequence[Node]) -> ExitStack:
    """Leaving the result closes the boxes, in the order in which they were opened."""
    opened: list[Node] = []
    with ExitStack() as stack:
        stack.callback(_close, opened)
        for node in nodes:
            node.open()
            opened.append(node)
        return stack.pop_all()


def _close(nodes: Sequence[Node]) -> None:
    with ExitStack() as closing:
        for node in reversed(nodes):
            closing.callback(node.close)


def _on_second_thread(run: Callable[[], None], interrupted: threading.Event) -> None:
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(run)
        try:
            while not running.done():
                wait([running], 0.2)  # on Windows, Ctrl+C cannot end a wait that has no timeout
        finally:
            interrupted.set()
    running.result()


@contextmanager
def _embedded() -> Iterator[None]:
    before = sys.modules["__main__"], sys.argv
    sys.modules["__main__"], sys.argv = main_module(), ["openvibe"]
    try:
        yield
    finally:
        sys.modules["__main__"], sys.argv = before
