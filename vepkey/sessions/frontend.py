"""The keyboard's end of any session: its screen, where its text goes, and its serial ports."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from keyboard_ui import loop
from keyboard_ui.adjustments import Adjustments
from keyboard_ui.alarm import AlarmTimer
from keyboard_ui.composer import Composer
from keyboard_ui.keyboard import Keyboard
from keyboard_ui.output import Clipboard, Journal, Keystrokes, PhraseBook, Speaker
from keyboard_ui.output.background import JobQueue
from keyboard_ui.output.sounds import Sounds
from keyboard_ui.timing import VSYNC_REMEDY
from stimulations.protocol.commands import command_line
from stimulations.protocol.messages import Notice
from stimulations.protocol.plain import require_between
from stimulations.serial_port import CommandPort, TriggerBox
from vepkey.commands.console import BAD_INPUT, explain, say
from vepkey.commands.options import LiveFlags, OutputFlags, WindowFlags
from vepkey.preferences import Preferences, SettingsFile
from vepkey.sessions.following import SelectionPrinter
from vepkey.sessions.tally import TypingTally
from vepkey_utils.folders import create_dated, user_folder


class Frontend(ExitStack):
    """Everything that can be refused is opened before the window, and all of it is closed on leaving.

    With ``keep_text``, the person's text and phrases are kept in their folder, and so is what they adjust by eye.

    Attributes
    ----------
    adjusted : dict
        The settings that the wearer has changed, by their names in :class:`Preferences`.
    """

    def __init__(
        self, window: WindowFlags, live: LiveFlags, output: OutputFlags, user: Preferences, *, keep_text: bool = True
    ) -> None:
        super().__init__()
        self._live, self._output, self._folder = live, output, user_folder(user.name)
        self._options = None if window.headless else window.options(output.keystrokes, output.dock_height)
        require_between("--voice-rate", output.voice_rate, 0.5, 2)
        alarm = AlarmTimer(output.alarm_after)
        self._text_file = output.text_file or (self._folder / "text.jsonl" if keep_text else None)
        journal = self.enter_context(closing(Journal(self._text_file)))
        self._user = user if keep_text else None
        self._screen: loop.Screen | None = None
        self.adjusted: dict[str, Any] = {}
        self._saving = JobQueue()
        self.callback(self._saving.wait, None)
        self._adjustments = Adjustments(
            user.pace if keep_text else 1.0, user.volume, window.contrast, output.voice_rate, user.dock_at_top
        )
        self.composer = Composer(
            journal,
            speaker=None
            if window.headless
            else Speaker(voice=output.voice, rate=output.voice_rate, language=user.language),
            clipboard=None if window.headless else Clipboard(),
            keystrokes=Keystrokes(self._folder / "keystrokes.txt") if output.keystrokes else None,
            sounds=None if window.headless else self.enter_context(closing(Sounds())),
            phrase_book=self.enter_context(closing(PhraseBook(self._folder / "phrases.txt" if keep_text else None))),
            tidy=output.tidy,
            language=user.language,
            adjustments=self._adjustments,
            adjusted=self._adjust,
        )
        self._before = journal.text
        self._trigger = self.enter_context(closing(TriggerBox(live.trigger_port))) if live.trigger_port else None
        self._robot = self.enter_context(closing(CommandPort(output.command_port))) if output.command_port else None
        self.keyboard = Keyboard(60.0, self.composer)
        self.keyboard.calling.timer = alarm
        self.tally = TypingTally(self.keyboard)
        printer = SelectionPrinter(self.keyboard, lambda: self.typed)
        self._printer = self.enter_context(closing(printer)) if output.follow else None
        if journal.warning:
            say(journal.warning)
            self.keyboard.guidance.show_notice(Notice("Some text was lost", journal.warning, seconds=8.0))

    def _adjust(self, new: Adjustments) -> None:
        """Only what has changed is saved, so that an option of this run does not become a setting."""
        self.adjusted |= {name: value for name, value in vars(new).items() if value != getattr(self._adjustments, name)}
        self._adjustments = new
        if self._screen:
            self._screen.adjust(new)
        if self._user and self.adjusted:
            self._saving.submit(partial(self._save, self._user.name, dict(self.adjusted)))

    def _save(self, person: str, adjusted: dict[str, Any]) -> None:
        """On another thread, since the disk may take longer than a frame."""
        try:
            file = SettingsFile.load()
            file.with_person(replace(file.of(person), **adjusted)).save()
        except BAD_INPUT as error:
            say(f"The settings were not saved: {explain(error)}.")
            self.composer.note = "The setting holds, but was not saved"

    def open(self) -> Any:
        """The screen. Without true vertical sync it is refused, unless the user overrides that."""
        if self._options is None:
            return loop.NoScreen()
        from keyboard_ui.window import Window, has_display

        if not has_display() and not self._live.ignore_vsync:
            raise OSError("there is no display, so nothing would be seen and there is no vertical sync; use a desktop")
        options = replace(self._options, dock_at_top=self._adjustments.dock_at_top)
        self._screen = window = self.enter_context(closing(Window(options)))
        if window.refresh.problem and not self._live.ignore_vsync:
            raise OSError(
                f"the screen gives no true vertical sync: {window.refresh.problem}. "
                f"{VSYNC_REMEDY}. --ignore-vsync goes on regardless, at a cost in accuracy"
            )
        return window

    def run(
        self, link: loop.Link, until: Callable[[], bool] = lambda: False, screen: loop.Screen | None = None
    ) -> None:
        """Run the keyboard on this screen, or else on its own. Ctrl+C ends it like a closed window."""
        window = None if screen else self.open()
        screen, ending = screen or window, self._output.quit_on
        assert screen
        self._screen = screen
        self.keyboard.refresh = screen.refresh.rate
        self.keyboard.guidance.has_reader = self._options is not None
        deadline = time.perf_counter() + (self._live.quit_after or float("inf"))

        def over() -> bool:
            return until() or time.perf_counter() > deadline or bool(ending and self.typed.endswith(ending))

        try:
            loop.run(self.keyboard, screen, link, over, [self.tap])
        except KeyboardInterrupt:
            say("Interrupted.")
        except BAD_INPUT as error:
            timer = self.keyboard.calling.timer
            if self.composer.calling:  # it goes on sounding on the next screen
                timer.set_off()
            would_call = (timer.wait or timer.due) and not self._live.quit_after
            if window and self._options and self.keyboard.setup and would_call:
                self._call_helper(window, explain(error))
            raise
        self.keyboard.stop()
        link.send(self.keyboard.flipped(time.perf_counter()))

    def _call_helper(self, window: Any, problem: str) -> None:
        """A window that simply closed would leave the wearer alone."""
        from keyboard_ui import dialogs
        from keyboard_ui.drawing.wording import Card, Controls

        card = Card("vepkey cannot go on", dialogs.sentence(problem), (Controls(window.options.docked).leave,))
        self.composer.call(False)
        with suppress(dialogs.WindowClosedError, KeyboardInterrupt):
            dialogs.call_helper(window, card, self.keyboard.calling.timer)

    def tap(self, incoming: list[int], markers: list[int]) -> None:
        """Serve the tally, the serial ports and any program that follows, on every frame."""
        self.tally.take(markers, time.perf_counter())
        if self._printer:
            self._printer.take(markers)
        if self._trigger:
            self._trigger.send(markers)
        if self._robot and self.keyboard.setup:
            for code in incoming:
                if line := command_line(code, self.keyboard.setup.layout):
                    self._robot.send(line)
        if problem := next((port.problem for port in (self._trigger, self._robot) if port and port.problem), ""):
            self.keyboard.remark = problem

    @property
    def typed(self) -> str:
        """The text of this sitting."""
        copier = self.keyboard.copier
        return copier.typed if copier else self.composer.text.removeprefix(self._before)

    def unsaved(self) -> list[str]:
        """Whether the typed text or a phrase failed to reach its file. Ask after leaving."""
        lost = []
        if self.composer.journal.problem:
            lost += [f"The latest text could not be written to {self._text_file}. This sitting's text: {self.typed}"]
        if problem := self.composer.phrase_book.problem:
            lost += [problem]
        return lost

    def summary(self) -> dict[str, Any]:
        """What was typed or ranked. A ranking is written out here."""
        summary: dict[str, Any] = {"typed": self.typed}
        if self.keyboard.scores and self.keyboard.setup:
            from keyboard_ui.output.ranking import write_ranking

            layout = self.keyboard.setup.layout
            folder = self._output.ranking or create_dated(self._folder / "rankings", "triage", "", _new_folder)
            summary["ranking"] = [key.text for key, _ in layout.ranked(self.keyboard.scores)]
            summary["files"] = [str(path) for path in write_ranking(folder, layout, self.keyboard.scores)]
            say(*(f"Wrote {path}" for path in summary["files"]))
        return summary


def _new_folder(path: Path) -> Path:
    path.mkdir()
    return path
