"""Reads the messages of every version as today's. No other file knows that markers have had other versions."""

from dataclasses import replace
from typing import Any

from stimulations.layouts.editing import Change, Draft, EditHistory, edit_for, name_of
from stimulations.paradigms.description import LONGEST_TRIAL
from stimulations.protocol.messages import Outcome, Ready, Setup, Trial
from stimulations.protocol.plain import from_plain
from stimulations.protocol.showing import Showing
from stimulations.protocol.wire import VERSION, Message, Unpacker


class MessageReader:
    """Picks messages out of a stream of codes, and ignores all other codes."""

    def __init__(self) -> None:
        self._unpacker, self._earlier = Unpacker(), _EarlierVersions()

    def feed(self, code: int) -> Message | None:
        """The message that this code completes, if any. Raises ValueError for an intact one that we cannot use."""
        fields = self._unpacker.feed(code)
        if fields is None:
            return None
        return from_plain(Message, fields) if fields["version"] == VERSION else self._earlier.converted(fields)


class _EarlierVersions:
    """In versions 1 and 2 a trial's fields were not grouped, and the keyboard did not say what a selection changed."""

    def __init__(self) -> None:
        self._setup: Setup | None = None
        self._showing: Showing | None = None
        self._draft, self._history = Draft(), EditHistory()
        self._last_action = ""

    def converted(self, fields: dict[str, Any]) -> Message:
        if fields.get("kind") == "Trial":
            cue = None if fields.get("cue") is None else fields | {"option": fields["cue"]}
            fields = fields | {"offer": fields, "cue": cue, "underlay": "regions" if fields.get("flicker") else ""}
            if isinstance(lead := fields.get("lead"), float) and isinstance(fields.get("seconds"), float):
                fields["seconds"] = min(fields["seconds"] + lead, LONGEST_TRIAL)  # the flicker came alone at first
        message = from_plain(Message, fields)
        if isinstance(message, Setup):
            self._setup = message
        elif isinstance(message, Ready):
            self._draft = message.draft
        elif isinstance(message, Trial) and self._setup:
            self._showing = Showing(self._setup, message)
        elif isinstance(message, Outcome) and self._showing and self._showing.trial.number == message.number:
            return replace(message, change=self._change(self._showing, message))
        return message

    def _change(self, showing: Showing, outcome: Outcome) -> Change | None:
        """What those releases' keyboard did with the key."""
        if (number := showing.key_of(outcome.option)) is None:
            return None
        key, word = showing.layout.keys[number], showing.suggestion(number)
        ends_alarm, self._last_action = self._last_action == "call", key.action
        if key.action == "backspace" and not (ends_alarm or self._draft.shift):
            return self._history.undo()
        if key.action in ("speak", "copy"):
            self._history.deliver()
        edit = edit_for(key, self._draft, word)
        if not edit.erase and not edit.text:
            return Change()
        return self._history.edit(outcome.number, self._draft, edit, name_of(key, word), key.speak)
