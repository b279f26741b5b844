"""Counts the selections of a sitting, and the time that they took."""

from collections.abc import Iterable

from keyboard_ui.keyboard import Keyboard
from stimulations.layouts.typist import matching
from stimulations.protocol.messages import Outcome
from stimulations.protocol.reader import MessageReader


class TypingTally:
    """Time counts once it has led to a selection. So the wait before a rest does not, nor that after the last key.

    Attributes
    ----------
    selections, taken_back : int
        The keys that were selected, and those of them that were undone as mistakes.
    seconds : float
        Without calibrations, top-ups, rests, stops and faults.
    """

    def __init__(self, keyboard: Keyboard) -> None:
        self.selections = self.taken_back = 0
        self.seconds = 0.0
        self._keyboard, self._reader = keyboard, MessageReader()
        self._before = keyboard.composer.text
        self._now: float | None = None
        self._since_selection = 0.0

    @property
    def characters(self) -> int:
        """Those that were added and still stand, other than line ends."""
        text = self._keyboard.composer.text
        earlier = matching(text, self._before)  # a backspace can reach an earlier sitting's text
        return len(text[earlier:].replace("\n", ""))

    def take(self, markers: Iterable[int], now: float) -> None:
        """Follow each frame's markers. The keyboard repeats an outcome once it has carried it out."""
        if self._now is not None and self._is_typing:
            self._since_selection += min(now - self._now, 1.0)  # the computer may have slept
        self._now = now
        for code in markers:
            if isinstance(outcome := self._reader.feed(code), Outcome) and outcome.change is not None:
                self.selections += 1
                self.taken_back += len(outcome.change.taken_back) - len(outcome.change.restored)
                self.seconds += self._since_selection
                self._since_selection = 0.0
        if self._keyboard.composer.resting:
            self._since_selection = 0.0

    @property
    def _is_typing(self) -> bool:
        keyboard, showing = self._keyboard, self._keyboard.showing
        held = keyboard.paused or keyboard.problem or keyboard.notice or not (keyboard.receiving and keyboard.followed)
        return showing is not None and not (held or showing.setup.calibrating or showing.lesson)
