"""The order of the screens, over the same worker and keyboard as ``vepkey type``."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from keyboard_ui import dialogs
from keyboard_ui.alarm import AlarmTimer
from keyboard_ui.drawing import style
from keyboard_ui.drawing.wording import Button, Card, Command, Controls, warning
from keyboard_ui.timing import VSYNC_REMEDY
from keyboard_ui.window import Window
from speller import Settings
from speller.keeping import ProfileFiles
from stimulations.protocol.messages import SensorMap
from vepkey.commands.console import BAD_INPUT, explain
from vepkey.commands.options import CopyFlags, LiveFlags, OutputFlags, WindowFlags
from vepkey.preferences import Preferences, SettingsFile, is_textured, own_profile_path, usual_layout
from vepkey.sessions.frontend import Frontend
from vepkey.sessions.live import WorkerLink
from vepkey.sessions.worker import Job
from vepkey.start.menu import Menu, Step
from vepkey.start.results import close_sitting, copy_card
from vepkey_utils.folders import set_aside

POINTING = "Simulated person, looking where you point"
COPYING = "Simulated person, typing the given text"
QUIT = Button("Escape: quit", Command.LEAVE)
MENU = Button("Escape: menu", Command.LEAVE)


def lead(
    person: str,
    size: tuple[int, int] | None,
    calibration: float,
    changed: Callable[[Preferences], Preferences],
    copying: CopyFlags,
) -> None:
    """Run the window, at first for ``person``, until the user quits.

    ``calibration`` is a multiple of the usual number of cued trials, and ``changed`` applies the command's options.
    If ``copying`` names a text, the first sitting copies it.
    """
    try:
        file, fault = SettingsFile.load(), ""
    except (OSError, ValueError) as error:
        file, fault = SettingsFile(), explain(error)
    menu = Menu(file, changed(file.of(person)), size, copying)
    try:
        with suppress(dialogs.WindowClosedError, KeyboardInterrupt):
            if not fault or _replace_settings(menu.window, fault):
                Guide(menu, calibration).run()
    finally:
        menu.window.close()


def _replace_settings(window: Window, fault: str) -> bool:
    text = f"{fault}.\n\nProfiles and typed text are not affected, and the file will be kept under another name."
    card = Card("The settings cannot be read", text, (Button("Enter: choose them afresh", Command.GO_ON), QUIT))
    if dialogs.tell(window, card) is Command.LEAVE:
        return False
    with suppress(OSError):  # saving will fail too, and say so
        set_aside(SettingsFile.path())
    return True


class Guide:
    """Each screen returns the :class:`Step` that comes next."""

    def __init__(self, menu: Menu, calibration: float) -> None:
        self._menu, self._calibration = menu, calibration
        self._warned: set[str] = set()  # the people who have accepted the warning in this run

    def run(self) -> None:
        step = Step.COPY if self._menu.copying.copy else Step.TYPE
        while step is not Step.QUIT and not self._menu.window.closed_by_user:
            if step is Step.MENU:
                step = self._menu.main()
            elif self._menu.chosen.name not in self._warned:
                step = self._warn(step)
            elif not self._menu.chosen.source:
                step = step if self._menu.source() else Step.MENU
            else:
                step = self._sitting(step)

    def _warn(self, step: Step) -> Step:
        menu = self._menu
        card = warning(Controls(docked=menu.chosen.keystrokes))
        text = f"{card.text}\n\n{menu.summary}" if menu.chosen.source else card.text
        buttons = Button("Enter: I understand, go on", Command.GO_ON), Button("S: settings", Command.OTHER), QUIT
        command = dialogs.tell(menu.window, Card(card.title, text, buttons), style.CAUTION)
        if command is not Command.GO_ON:
            return Step.MENU if command is Command.OTHER else Step.QUIT
        self._warned.add(menu.chosen.name)
        if menu.chosen.voice:  # it may have been uninstalled since it was chosen
            menu.check_voice()
        return step

    def _sitting(self, step: Step) -> Step:
        """The sensors, a calibration if one is needed, and typing."""
        menu = self._menu
        menu.remember(menu.chosen)
        alarm = AlarmTimer(menu.chosen.alarm_after)
        try:
            cards = self._type(step, alarm) if self._screen_will_do() else []
        except BAD_INPUT as error:
            menu.place_window()
            text = f"{dialogs.sentence(explain(error))}\n\nThe menu has other sources, and a new calibration."
            card = Card("vepkey cannot go on", text, (Button("Enter: try again", Command.GO_ON), MENU))
            return step if dialogs.call_helper(menu.window, card, alarm) is Command.GO_ON else Step.MENU
        menu.place_window()
        for card in cards:
            dialogs.tell(menu.window, card)
        return Step.MENU

    def _screen_will_do(self) -> bool:
        chosen, window = self._menu.chosen, self._menu.window
        if not window.refresh.problem or chosen.ignore_vsync or chosen.source.partition(":")[0] == "simulated":
            return True
        remedy = VSYNC_REMEDY.replace("--fullscreen", "the full screen")
        text = f"The flicker cannot be timed exactly, because {window.refresh.problem}. {remedy}."
        buttons = Button("Enter: go on, less accurately", Command.GO_ON), MENU
        if dialogs.tell(window, Card("The screen has no vertical sync", text, buttons)) is Command.LEAVE:
            return False
        self._menu.remember(replace(chosen, ignore_vsync=True))
        return True

    def _type(self, step: Step, alarm: AlarmTimer) -> list[Card]:
        """Returns what is to be told afterwards."""
        menu, chosen = self._menu, self._menu.chosen
        job = _job(chosen, step is Step.CALIBRATE, self._calibration)
        job = replace(job, settings=menu.copying.applied_to(job.settings)) if step is Step.COPY else job
        docked = chosen.keystrokes and step is not Step.COPY
        output = OutputFlags(keystrokes=docked, voice=chosen.voice, voice_rate=chosen.voice_rate, tidy=chosen.tidy)
        connecting = dialogs.wait(menu.window, Card("Connecting", menu.summary, (MENU,)))
        with (
            Frontend(WindowFlags(contrast=chosen.contrast), LiveFlags(), output, chosen) as frontend,
            closing(WorkerLink(job, connecting)) as link,
        ):
            if not link.started:
                return []
            menu.place_window(docked=docked)
            caption = COPYING if step is Step.COPY else POINTING
            menu.window.painter.caption = caption if chosen.source == "simulated" else ""
            frontend.keyboard.calling.timer = alarm
            frontend.keyboard.go_on()
            frontend.keyboard.guidance.show_sensors(SensorMap(), stay=link.calibrates)
            try:
                frontend.run(link, lambda: link.summary is not None, menu.window)
            finally:
                menu.chosen = replace(chosen, **frontend.adjusted)
            source_ended = link.summary is not None
            summary = link.finish(dialogs.wait(menu.window, Card("Saving", "This takes a moment.")))
        unsaved, cards = summary["unsaved"] + frontend.unsaved(), []
        try:
            if frontend.tally.selections and not frontend.keyboard.copier:
                cards.append(close_sitting(chosen, frontend.tally, summary))
        except BAD_INPUT as error:
            unsaved.append(f"This sitting is missing from the speed over the days: {explain(error)}.")
        if "copy" in summary and summary["copy"]["finished"]:  # nobody has touched a key, so the wearer may be alone
            dialogs.call_helper(menu.window, copy_card(summary), alarm)
        elif source_ended:
            raise OSError("\n".join([f"the source {chosen.source} has ended.", *unsaved]))
        elif "copy" in summary:
            cards.append(copy_card(summary))
        return [dialogs.message("Something was not saved", "\n".join(unsaved)), *cards] if unsaved else cards


def _job(chosen: Preferences, calibrate: bool, calibration: float) -> Job:
    settings = Settings(
        paradigm=chosen.paradigm,
        layout=chosen.layout or usual_layout(chosen.paradigm, chosen.language),
        changes=["look=textured"] if is_textured(chosen) else [],
        language=chosen.language,
        neural=chosen.neural,
        learn=chosen.learn,
        calibration=calibration,
        person=chosen.name,
    )
    own = own_profile_path(chosen)
    files = ProfileFiles(own if own.exists() and not calibrate else None, own, update=True)
    channels = chosen.channels_of(chosen.source)
    return Job(settings, chosen.source, None, channels, False, files, usual_profile=not calibrate, guided=True)
