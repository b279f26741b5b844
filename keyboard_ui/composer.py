"""Turns selected keys into text, hands the text on, and says what each selection did to it."""

import re

from keyboard_ui.output import Clipboard, Journal, Keystrokes, Speaker
from keyboard_ui.output.sounds import Sounds
from stimulations.layouts import Key
from stimulations.layouts.editing import (
    MESSAGE_BREAK,
    Change,
    Draft,
    EditHistory,
    edit_for,
    message_break,
    name_of,
    word_start,
)
from stimulations.layouts.keys import MAIN_PAGE

CONTEXT = 120  # characters that the language model is told
SENTENCE_BREAK = re.compile(r"(?:[.?!]\s|\n)\s*(?=\S)")
NO_TARGET = "That key was not typed, because no program has the focus. Click in the one that should get the text."


class Composer:
    """An outlet that is None is silent, which suits a simulated person.

    With ``tidy``, capitals and spaces come by themselves, by the rules of ``language``.
    """

    def __init__(
        self,
        journal: Journal | None = None,
        *,
        speaker: Speaker | None = None,
        clipboard: Clipboard | None = None,
        keystrokes: Keystrokes | None = None,
        sounds: Sounds | None = None,
        tidy: bool = False,
        language: str = "en",
    ) -> None:
        self.journal = journal or Journal(None)
        self.shift = self.resting = self.calling = False
        self.page = MAIN_PAGE
        self._speaker, self._clipboard, self._keystrokes, self._sounds = speaker, clipboard, keystrokes, sounds
        self._tidy, self._language = tidy, language
        self._soft_space = False
        self._history = EditHistory()
        self._selection, self._change = 0, Change()  # the latest, and what it did
        self._last_outlet: Speaker | Clipboard | Sounds | None = speaker
        self._refusal = self._last_action = ""
        self._target: int | None = None  # the window that got the keystrokes
        self._sent: list[bool] = []  # for each edit made while it had the focus, whether that edit went to it
        if keystrokes:
            self.journal.type(message_break(self.text))  # earlier text is not in the other program
        self._spoken_until = len(self.text)
        breaks = [found.end() for found in SENTENCE_BREAK.finditer(self.text, self._message_start)]
        self._last_utterance = max(breaks, default=0)  # where it starts

    @property
    def text(self) -> str:
        return self.journal.text

    @property
    def message(self) -> str:
        """The text since the last blank line."""
        return self.text[self._message_start :]

    @property
    def draft(self) -> Draft:
        text, rejected = self.text, self._history.rejected
        rules = self._tidy, self._language
        return Draft(text[-CONTEXT:], len(text), self.shift, self._soft_space, self.page, *rules, rejected)

    @property
    def copied(self) -> bool:
        """Whether the last key filled the clipboard."""
        return self._clipboard is not None and self._last_outlet is self._clipboard

    @property
    def problem(self) -> str:
        """Why text is not being delivered."""
        outlets = (self._keystrokes, self._last_outlet)
        return self._refusal or next((outlet.problem for outlet in outlets if outlet and outlet.problem), "")

    def press(self, key: Key, suggestion: str = "", selection: int = 0) -> Change:
        """Carry out a key, with the word on it if any. ``selection`` is the number by which later changes name it."""
        self._selection, self._change = selection, Change()
        just_called, self._last_action = self._last_action == "call", key.action
        self._last_outlet, self._refusal = None, ""
        if key.action == "pause":
            self.rest(not self.resting)
            return self._change
        self._play("copied" if key.action == "copy" else "selected")
        if key.action == "backspace" and just_called:
            self.call(False)
        elif key.action == "shift" or (key.action == "backspace" and self.shift):
            self.shift = not self.shift
        elif key.action == "page":
            self.page = key.page
        elif key.action == "call":
            self.call(True)  # also if it sounds already, since somebody who needs help may go on looking at it
        elif key.action == "speak":
            self._speak()
        elif key.action == "copy":
            self._copy()
        elif not self._follow_focus():
            self._refusal = NO_TARGET
        elif key.action == "backspace":
            self._undo()
        else:
            self._edit(key, suggestion)
        return self._change

    def rest(self, resting: bool) -> None:
        """Begin or end a rest. The pause key that ends it is on the main page."""
        if resting != self.resting:
            self._play("rest" if resting else "selected")
            self.resting, self.page = resting, MAIN_PAGE

    def call(self, calling: bool) -> None:
        """Start the alarm, or end it."""
        self.calling = calling
        if self._sounds:
            self._sounds.alarm(calling)
            self._last_outlet = self._sounds if calling else None

    @property
    def _message_start(self) -> int:
        found = self.text.rfind(MESSAGE_BREAK)
        return 0 if found < 0 else found + len(MESSAGE_BREAK)

    def _edit(self, key: Key, suggestion: str) -> None:
        all_was_spoken = not self.text[max(self._spoken_until, self._message_start) :].strip()
        edit = edit_for(key, self.draft, suggestion)
        start = len(self.text) - edit.erase
        self.shift, self._soft_space = False, edit.soft_space
        if not edit.erase and not edit.text:
            return
        delivered = key.speak or self._keystrokes is not None
        self._change = self._history.edit(self._selection, self.draft, edit, name_of(key, suggestion), delivered)
        self.journal.replace(edit.erase, edit.text)
        self._sent.append(not edit.discards)  # in a chat, its new lines would send the message twice
        self._changed(edit.erase, edit.text, self._sent[-1])
        if key.speak:
            self._say(edit.text)
            if all_was_spoken:
                self._last_utterance, self._spoken_until = start, len(self.text)

    def _undo(self) -> None:
        self._soft_space = False
        if self._sent or not self._keystrokes:  # older text is not ours to erase in the other program
            self._change = self._history.undo()
            self._changed(*self.journal.backspace(), send=bool(self._sent and self._sent.pop()))

    def _changed(self, erased: int, added: str, send: bool) -> None:
        self._spoken_until = min(self._spoken_until, len(self.text) - len(added))
        if self._keystrokes and send:
            self._keystrokes.erase(erased)
            self._keystrokes.type(added)

    def _follow_focus(self) -> bool:
        """Begin a new message if keystrokes now go to another window. False if they would go nowhere."""
        target = self._keystrokes.target() if self._keystrokes else None
        if target == 0:
            return False
        if target != self._target:
            if self._sent:
                self.journal.type(message_break(self.text))
            self._target, self._sent, self._soft_space = target, [], False
        return True

    def _speak(self) -> None:
        """What is new, from the start of its first word; if no word is new, the last utterance again."""
        text, first = self.text, self._message_start
        start = max(self._spoken_until, first)
        if not any(character.isalnum() for character in text[start:]):
            start = self._last_utterance if first <= self._last_utterance < len(text.rstrip()) else first
        elif word_start(text[: start + 1]) <= start:
            start = word_start(text[: start + 1])
        self._last_utterance, self._spoken_until = start, len(text)
        self._history.deliver()
        self._say(text[start:])

    def _say(self, text: str) -> None:
        if self._speaker:
            self._last_outlet = self._speaker
            self._speaker.say(text.strip())

    def _copy(self) -> None:
        self._history.deliver()
        if self._clipboard:
            self._last_outlet = self._clipboard
            self._clipboard.copy(self.text.rstrip("\n").rpartition(MESSAGE_BREAK)[2])

    def _play(self, sound: str) -> None:
        if self._sounds:
            self._sounds.play(sound)
