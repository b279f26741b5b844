"""Turns selected keys into text, hands the text on, and says what each selection did to it."""

import re
from collections.abc import Callable
from functools import partial

from keyboard_ui import lists
from keyboard_ui.adjustments import Adjustments
from keyboard_ui.output import Clipboard, Journal, Keystrokes, PhraseBook, Speaker
from keyboard_ui.output.phrase_book import one_line
from keyboard_ui.output.sounds import Sounds
from stimulations.layouts import Key, Layout
from stimulations.layouts.editing import (
    MESSAGE_BREAK,
    Change,
    Draft,
    Edit,
    EditHistory,
    edit_for,
    message_break,
    name_of,
    word_start,
)
from stimulations.layouts.keys import LISTS, MAIN_PAGE

CONTEXT = 120  # characters that the language model is told
SENTENCE_BREAK = re.compile(r"(?:[.?!]\s|\n)\s*(?=\S)")
NO_TARGET = "That key was not typed, because no program has the focus. Click in the one that should get the text."
NOT_DOCKED = "That key works only while the keyboard types into other programs. The menu's “Type into” sets that."


class Composer:
    """An outlet that is None is silent, which suits a simulated person.

    With ``tidy``, capitals and spaces come by themselves, by the rules of ``language``. ``adjusted`` is told whenever
    the wearer changes the ``adjustments``.

    Attributes
    ----------
    note : str
        What the last key did, if the text does not show that.
    """

    def __init__(
        self,
        journal: Journal | None = None,
        *,
        speaker: Speaker | None = None,
        clipboard: Clipboard | None = None,
        keystrokes: Keystrokes | None = None,
        sounds: Sounds | None = None,
        phrase_book: PhraseBook | None = None,
        tidy: bool = False,
        language: str = "en",
        adjustments: Adjustments | None = None,
        adjusted: Callable[[Adjustments], object] = lambda adjustments: None,
    ) -> None:
        self.journal, self.phrase_book = journal or Journal(None), phrase_book or PhraseBook(None)
        self.adjustments, self._adjusted = adjustments or Adjustments(), adjusted
        self.shift = self.resting = self.calling = False
        self.page, self.note = MAIN_PAGE, ""
        self._layout: Layout | None = None
        self._speaker, self._clipboard, self.keystrokes, self.sounds = speaker, clipboard, keystrokes, sounds
        self._tidy, self._language = tidy, language
        self._soft_space = False
        self._history = EditHistory()
        self._selection, self._change = 0, Change()  # the latest, and what it did
        self._last_outlet: Speaker | Clipboard | Sounds | None = speaker
        self._refusal = ""
        self._last_key: Key | None = None
        self._take_back: Callable[[], object] | None = None  # undoes the last key, if that left the text alone
        self._turns = 0  # selections of the key "next" on this page
        self._cursor_moved = False  # in the other program, so that a sentence may not begin there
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
        rules = self._tidy and not self._cursor_moved, self._language
        labels = tuple(map(lists.label_of, self._listed()))
        return Draft(text[-CONTEXT:], len(text), self.shift, self._soft_space, self.page, *rules, rejected, labels)

    @property
    def problem(self) -> str:
        """Why text is not being delivered."""
        shows_phrases = self._layout is not None and self._layout.on_page(self.page).find("phrase", "keep")
        outlets = (self.keystrokes, self._last_outlet, self.phrase_book if shows_phrases else None)
        return self._refusal or next((outlet.problem for outlet in outlets if outlet and outlet.problem), "")

    def press(self, key: Key, suggestion: str = "", selection: int = 0) -> Change:
        """Carry out a key, with the words on it if any. ``selection`` is the number by which later changes name it."""
        self._selection, self._change = selection, Change()
        forgetting = self._last_key is not None and self._last_key.action == "forget"
        take_back, self._take_back, self._last_key = self._take_back, None, key
        self._last_outlet, self._refusal, self.note = None, "", ""
        if key.action == "pause":
            self._take_back = take_back
            self.rest(not self.resting)
            return self._change
        if key.action in LISTS:  # a long one has a shorter label
            suggestion = next((each for each in self._listed() if lists.label_of(each) == suggestion), suggestion)
        match key.action:
            case "backspace" if take_back:
                take_back()
                self.note = "Taken back"
            case "shift" | "backspace" if key.action == "shift" or self.shift:
                self.shift = not self.shift
            case "page":
                self.page, self._turns = key.page, 0
            case "next":
                self._turns += 1
            case "call":
                self.call(True)  # also if it sounds already, since somebody who needs help may go on looking at it
                self._take_back = partial(self.call, False)
            case "phrase" if forgetting:
                self._forget(suggestion)
            case "say" | "phrase":
                self._say_aside(key.value or suggestion)
            case "speak":
                self._speak()
            case "speak-all":
                self._speak_all()
            case "copy":
                self._copy()
            case "keep":
                self._keep()
            case "forget":
                self.note, self._take_back = "Now select the phrase to forget", lambda: None
            case "adjust":
                self._adjust(key.value)
            case _ if not self._follow_focus():
                self._refusal = NO_TARGET
            case "press":
                self._press(key)
            case "message":
                self._bring_back(suggestion)
            case "backspace":
                self._undo()
            case _:
                self._edit(key, suggestion)
        self._play("copied" if key.action == "copy" else "selected")
        return self._change

    def use(self, layout: Layout) -> None:
        """From now on the keys come from this layout."""
        self._layout = layout
        if self.page not in layout.by_page:
            self.page = MAIN_PAGE

    def rest(self, resting: bool) -> None:
        """Begin or end a rest. The pause key that ends it is on the main page."""
        if resting == self.resting:
            return
        # If no key has been selected since the contrast was lowered, perhaps none can be, and resume neither.
        if self._take_back and self._last_key and self._last_key.value == "less contrast":
            self._take_back()
        self._play("rest" if resting else "selected")
        self.resting, self.page, self.note = resting, MAIN_PAGE, ""
        if not self.calling:  # a call from a rest can be taken back after resume
            self._take_back = None

    def call(self, calling: bool) -> None:
        """Start the alarm, or end it."""
        self.calling = calling
        if self.sounds:
            self.sounds.alarm(calling)
            self._last_outlet = self.sounds if calling else None

    @property
    def _message_start(self) -> int:
        found = self.text.rfind(MESSAGE_BREAK)
        return 0 if found < 0 else found + len(MESSAGE_BREAK)

    def _listed(self) -> list[str]:
        if self._layout is None or not (page := self._layout.on_page(self.page)).find(*LISTS):
            return []
        phrases = list(dict.fromkeys([*self._layout.phrases, *self.phrase_book.phrases]))
        return lists.listed(page, {"phrase": phrases, "message": lists.earlier_messages(self.text)}, self._turns)

    # --- Keys that change the text ---

    def _edit(self, key: Key, suggestion: str) -> None:
        all_was_spoken = not self.text[max(self._spoken_until, self._message_start) :].strip()
        edit = edit_for(key, self.draft, suggestion)
        start = len(self.text) - edit.erase
        self._apply(edit, name_of(key, suggestion), key.speak)
        if key.speak:
            self._say(edit.text)
            if all_was_spoken:
                self._last_utterance, self._spoken_until = start, len(self.text)

    def _apply(self, edit: Edit, name: str, spoken: bool = False) -> None:
        self.shift, self._soft_space = False, edit.soft_space
        if not edit.erase and not edit.text:
            return
        delivered = spoken or self.keystrokes is not None
        self._change = self._history.edit(self._selection, self.draft, edit, name, delivered)
        self.journal.replace(edit.erase, edit.text)
        self._cursor_moved = False
        self._sent.append(not edit.discards)  # in a chat, its new lines would send the message twice
        self._changed(edit.erase, edit.text, self._sent[-1])

    def _bring_back(self, message: str) -> None:
        """It becomes the present message. Another program gets it after what is there, since new lines might send."""
        if not message:
            return
        gap = " " * bool(self.text[-1:].strip()) if self.keystrokes else message_break(self.text)
        self._history.deliver()
        self._apply(Edit(0, f"{gap}{message} ", soft_space=True), "")
        self.page = MAIN_PAGE

    def _undo(self) -> None:
        self._soft_space = False
        if self._sent or not self.keystrokes:  # older text is not ours to erase in the other program
            self._change = self._history.undo()
            self._changed(*self.journal.backspace(), send=bool(self._sent and self._sent.pop()))

    def _changed(self, erased: int, added: str, send: bool) -> None:
        self._spoken_until = min(self._spoken_until, len(self.text) - len(added))
        if self.keystrokes and send:
            self.keystrokes.erase(erased)
            self.keystrokes.type(added)

    def _follow_focus(self) -> bool:
        """Begin a new message if keystrokes now go to another window. False if they would go nowhere."""
        target = self.keystrokes.target() if self.keystrokes else None
        if target == 0:
            return False
        if target != self._target:
            self._target = target
            self._leave_message()
        return True

    def _leave_message(self) -> None:
        """The other program's cursor may no longer be at the end of the message, so none of it can be erased."""
        if self._sent:
            self.journal.type(message_break(self.text))
        self._sent, self._soft_space = [], False

    def _press(self, key: Key) -> None:
        if self.keystrokes is None:
            self._refusal = NOT_DOCKED
            return
        self.keystrokes.press(key.value)
        self._leave_message()
        self._cursor_moved, self.note = True, f"Pressed {key.value}"

    # --- Keys that leave the text alone ---

    def _speak(self) -> None:
        """What is new, from the start of its first word; if no word is new, the last utterance again."""
        text, first = self.text, self._message_start
        start = max(self._spoken_until, first)
        if not any(character.isalnum() for character in text[start:]):
            start = self._last_utterance if first <= self._last_utterance < len(text.rstrip()) else first
        elif word_start(text[: start + 1]) <= start:
            start = word_start(text[: start + 1])
        self._speak_from(start)

    def _speak_all(self) -> None:
        self._speak_from(self._message_start)

    def _speak_from(self, start: int) -> None:
        self._last_utterance, self._spoken_until = start, len(self.text)
        self._history.deliver()
        self._say(self.text[start:])

    def _say_aside(self, text: str) -> None:
        """The screen shows it too, for a listener who has not heard it."""
        if text:
            self.note = f"Said: {lists.label_of(text)}"
            self._say(text)

    def _say(self, text: str) -> None:
        if self._speaker:
            self._last_outlet = self._speaker
            self._speaker.rate, self._speaker.volume = self.adjustments.voice_rate, self.adjustments.volume
            self._speaker.say(text.strip())

    def _copy(self) -> None:
        self._history.deliver()
        if self._clipboard:
            self._last_outlet, self.note = self._clipboard, "✓ Copied"
            self._clipboard.copy(self.text.rstrip("\n").rpartition(MESSAGE_BREAK)[2])

    def _keep(self) -> None:
        phrase = one_line(self.message)
        if not phrase:
            self.note = "Write a message first, or bring one back"
        elif phrase in (*self.phrase_book.phrases, *(self._layout.phrases if self._layout else ())):
            self.note = "That is one of your phrases already"
        else:
            self._history.deliver()
            self.phrase_book.keep(phrase)
            self.note, self._take_back = "✓ Kept as a phrase", partial(self.phrase_book.forget, phrase)

    def _forget(self, phrase: str) -> None:
        book = self.phrase_book
        if phrase in book.phrases:
            self._take_back = partial(book.keep, phrase, book.phrases.index(phrase))
            book.forget(phrase)
            self.note = "Forgotten. Backspace brings it back"
        elif phrase:
            self.note = "That phrase belongs to the layout's file"

    def _adjust(self, adjustment: str) -> None:
        if adjustment == "move dock" and self.keystrokes is None:
            self._refusal = NOT_DOCKED
            return
        self._take_back = partial(self._set, self.adjustments)
        adjustments, self.note = self.adjustments.after(adjustment)
        self._set(adjustments)

    def _set(self, adjustments: Adjustments) -> None:
        self.adjustments = adjustments
        self._adjusted(adjustments)

    def _play(self, sound: str) -> None:
        if self.sounds:
            self.sounds.volume = self.adjustments.volume
            self.sounds.play(sound)
