"""Each selection as a line of JSON on standard output, for a script or a game."""

import json
import os
import sys
from collections.abc import Callable, Iterable
from functools import partial

from keyboard_ui.keyboard import Keyboard
from keyboard_ui.output.background import JobQueue
from stimulations.protocol.messages import Outcome
from stimulations.protocol.reader import MessageReader


class SelectionPrinter:
    """Prints on another thread, so that a reader who is slow or gone never holds up a frame.

    ``typed`` gives the text of this sitting.
    """

    def __init__(self, keyboard: Keyboard, typed: Callable[[], str]) -> None:
        self._keyboard, self._typed = keyboard, typed
        self._reader, self._jobs = MessageReader(), JobQueue()

    def take(self, markers: Iterable[int]) -> None:
        """Follow the keyboard's markers. It repeats an outcome once it has carried it out."""
        for code in markers:
            outcome, showing = self._reader.feed(code), self._keyboard.showing
            if isinstance(outcome, Outcome) and outcome.option is not None and showing:
                line = {
                    "selection": showing.name_of(outcome.option),
                    "key": showing.number_of(outcome.option),
                    "probability": outcome.probability,
                    "text": self._typed(),
                }
                self._jobs.submit(partial(_print, json.dumps(line)))

    def close(self) -> None:
        """Wait until every line is out."""
        self._jobs.wait(None)


def _print(line: str) -> None:
    try:
        print(line, flush=True)
    except OSError:  # the reader has ended, and the wearer types on
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
