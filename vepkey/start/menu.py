"""The menu of ``vepkey start``, in which each of a person's choices is made."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import Any

from eeg_io.live.opening import FoundSource, find_sources
from keyboard_ui import dialogs
from keyboard_ui.adjustments import STEPS, TITLES
from keyboard_ui.dialogs import Item
from keyboard_ui.drawing.wording import Button, Card, Command
from keyboard_ui.output.speech import Speaker, speech_problem, voices
from keyboard_ui.window import Window, WindowOptions, screen_count
from stimulations.copying import read_copy_task
from stimulations.layouts import load_layout
from stimulations.paradigms import PARADIGMS
from vepkey.commands.console import BAD_INPUT, explain
from vepkey.commands.options import CopyFlags
from vepkey.preferences import Preferences, SettingsFile, usual_layout
from vepkey.shortcut import make_shortcut
from vepkey.start.results import open_report, speed_card
from vepkey.start.waiting import in_another_process
from vepkey_utils.folders import user_folder

UNNAMED = "Me"
EQUIPMENT = ("source", "electrodes", "display", "fullscreen", "ignore_vsync")  # a new person starts with the same
SOURCE_FORMS = "For example: lsl:NAME, cykit, openvibe:HOST, brainflow:cyton:COM3 or brainflow:muse_2."


class Step(Enum):
    """What the window does next."""

    TYPE = auto()
    CALIBRATE = auto()  # and then type
    COPY = auto()  # a given text
    MENU = auto()
    QUIT = auto()


class Menu:
    """The current person's choices, kept in step with the settings file and with the window.

    Every change is remembered at once. ``window`` is another one after a choice that moves it.
    """

    def __init__(
        self, file: SettingsFile, chosen: Preferences, size: tuple[int, int] | None, copying: CopyFlags
    ) -> None:
        self.file, self.chosen, self._size = file, chosen, size
        self.copying = copying  # the latest text to copy, which is not remembered beyond this run
        self.window = Window(self._options(docked=False), has_menu=True)

    @property
    def summary(self) -> str:
        """Whose profile will be used, and with what."""
        person = f"Person: {self.chosen.name}.  " if self.chosen.name else ""
        return f"{person}Source: {self.chosen.source}.  Keyboard: {self.chosen.paradigm}."

    def remember(self, chosen: Preferences) -> None:
        """Take effect, and be saved, at once."""
        self.chosen = chosen
        self.place_window()
        if (changed := self.file.with_person(chosen)) == self.file:
            return
        self.file = changed
        try:
            self.file.save()
        except OSError as error:
            text = f"{explain(error)}.\n\nYour choices hold until this window is closed."
            dialogs.inform(self.window, "The settings were not saved", text)

    def place_window(self, docked: bool = False) -> None:
        """Open the window anew if it must lie elsewhere."""
        options = self._options(docked)
        wanted, present = ((each.docked, each.display, each.fullscreen) for each in (options, self.window.options))
        if wanted != present and not self.window.closed_by_user:
            self.window.close()
            self.window = Window(options, has_menu=True)
        self.window.painter.contrast = options.contrast

    def _options(self, docked: bool) -> WindowOptions:
        chosen = self.chosen
        return WindowOptions(
            size=self._size,
            fullscreen=chosen.fullscreen,
            docked=docked,
            dock_height=chosen.dock_height,
            dock_at_top=chosen.dock_at_top,
            display=chosen.display if chosen.display < screen_count() else 0,  # it may have been unplugged
            contrast=chosen.contrast,
        )

    def main(self) -> Step:
        """Until the user wants to type, calibrate or quit."""
        index: int | None = 0
        while True:
            entries = self._entries()
            index = dialogs.choose(self.window, "vepkey", [item for item, _ in entries], index or 0, escape="quit")
            action = Step.QUIT if index is None else entries[index][1]
            if isinstance(action, Step):
                return action
            try:
                if isinstance(step := action(), Step):
                    return step
            except BAD_INPUT as error:
                dialogs.inform(self.window, "That did not work", dialogs.sentence(explain(error)))

    def _entries(self) -> list[tuple[Item, Step | Callable[[], object]]]:
        chosen = self.chosen
        screen = f"{'Full screen' if chosen.fullscreen else 'A window'} on screen {chosen.display + 1}"
        outlet = f"Other programs, docked at {chosen.dock_height:.0%}" if chosen.keystrokes else "This window"
        return [
            (Item("Start typing"), Step.TYPE),
            (Item("Calibrate again"), Step.CALIBRATE),
            (Item("Speed over the days"), lambda: dialogs.tell(self.window, speed_card(chosen.name))),
            (Item("Report on the calibration"), lambda: open_report(self.window, chosen)),
            (Item("Copy a text", "For a study: gives the accuracy and the bits a minute"), self._copy_text),
            (Item("Person", chosen.name or UNNAMED), self._person),
            (Item("Source", chosen.source or "None yet"), self.source),
            (Item("Electrodes", chosen.channels_of(chosen.source) or "As the source names them"), self._electrodes),
            (Item("Keyboard", chosen.paradigm), self._keyboard),
            (Item("Keys", chosen.layout or "The usual ones"), self._layout),
            (Item("Language", chosen.language), self._language),
            (Item("Word prediction", "Neural" if chosen.neural else "Built in"), self._prediction),
            (Item("Learn my words", "Yes" if chosen.learn else "No"), self._learn),
            (Item("Capitals and spaces", "By themselves" if chosen.tidy else "As typed"), self._tidy),
            (Item("Voice", chosen.voice or "The language's own"), self._voice),
            (Item("Speed of speech", f"{chosen.voice_rate:.0%}"), self._voice_rate),
            (Item("Screen", screen), self._screen),
            (Item("Contrast", f"{chosen.contrast:.0%}"), self._contrast),
            (Item("Look", "Textured" if chosen.textured else "Plain"), self._look),
            (Item("Type into", outlet), self._outlet),
            (Item("Alarm when cut off", _alarm_label(chosen.alarm_after)), self._alarm),
            (Item("Volume", f"{chosen.volume:.0%}"), self._volume),
            (Item("Pace", f"{chosen.pace:.0%}"), self._pace),
            (Item("Make a desktop shortcut"), self._shortcut),
        ]

    def source(self) -> bool:
        """Offer the sources that can be found. False if the user goes back."""
        while True:
            options = {Item(each.description, each.spec): each.spec for each in self._found_sources()}
            options[Item("A simulated person", "No headset is needed: they look where you point")] = "simulated"
            again = Item("Look again", "After starting the headset's program")
            other = Item("Another source")
            items = [*options, again, other]
            if (index := dialogs.choose(self.window, "Where does the EEG come from?", items)) is None:
                return False
            spec = options.get(items[index])
            if items[index] == other:
                spec = dialogs.ask(self.window, "Another source", SOURCE_FORMS)
            if spec:
                self._set(source=spec)
                return True

    def _found_sources(self) -> list[FoundSource]:
        """In a process of its own, because LSL's library keeps threads and sockets once it has been used."""
        card = Card("Looking for headsets", "This takes a few seconds.", (Button("Escape: skip", Command.LEAVE),))
        return in_another_process(self.window, card, find_sources) or []

    def _set(self, **changes: Any) -> None:
        self.remember(replace(self.chosen, **changes))

    def _pick(self, title: str, options: Mapping[Item, Mapping[str, Any]]) -> bool:
        """Each option is a set of changes. The one that would change nothing is selected first."""
        changes = list(options.values())
        current = next((i for i, each in enumerate(changes) if replace(self.chosen, **each) == self.chosen), 0)
        if (index := dialogs.choose(self.window, title, list(options), current)) is not None:
            self._set(**changes[index])
        return index is not None

    def _copy_text(self) -> Step | None:
        chosen, question = self.chosen, "Give a text file with a word or a sentence on each line."
        answer = dialogs.ask(self.window, "Copy a text", question, str(self.copying.copy or "")) or ""
        if not (path := answer.strip('"')):  # Windows puts a copied path in quotes
            return None
        self.copying = replace(self.copying, copy=Path(path))
        layout = load_layout(chosen.layout or usual_layout(chosen.paradigm, chosen.language))
        read_copy_task(path, layout, self.copying.mend, chosen.language)
        items = [Item("Are mended", "With backspace"), Item("Stand", "Each character gets one attempt")]
        if (index := dialogs.choose(self.window, "Mistakes", items, int(not self.copying.mend))) is None:
            return None
        self.copying = replace(self.copying, mend=index == 0)
        return Step.COPY

    def _person(self) -> None:
        names = self.file.names
        items = [*(Item(name or UNNAMED) for name in names), Item("Somebody new")]
        current = names.index(self.chosen.name) if self.chosen.name in names else 0
        if (index := dialogs.choose(self.window, "Who is typing?", items, current)) is None:
            return
        if index < len(names):
            self.remember(self.file.of(names[index]))
        elif name := dialogs.ask(self.window, "Somebody new", "Each person has their own profile and text. Name:"):
            person = self.file.of(name)
            shared = {field: getattr(self.chosen, field) for field in EQUIPMENT}
            self.remember(person if person in self.file.people else replace(person, **shared))

    def _electrodes(self) -> None:
        question = "Name the source's EEG inputs, such as O1=1,O2=2,Oz=3. Leave this empty to take them as they come."
        before = self.chosen.channels_of(self.chosen.source)
        if (channels := dialogs.ask(self.window, "Electrodes", question, before)) is not None:
            self.remember(self.chosen.with_channels(channels))

    def _keyboard(self) -> None:
        typing = {name: paradigm for name, paradigm in PARADIGMS.items() if not paradigm.ranks}
        self._pick("Keyboard", {Item(name, each.summary): {"paradigm": name} for name, each in typing.items()})

    def _layout(self) -> None:
        question = "Give a layout's name, such as phrases, or your own TOML file. Leave this empty for the usual keys."
        if (layout := dialogs.ask(self.window, "Keys", question, self.chosen.layout)) is not None:
            if layout := layout.strip('"'):  # Windows puts a copied path in quotes
                load_layout(layout)
            self._set(layout=layout)

    def _language(self) -> None:
        question = "Give the code of the language that you type and speak, such as en, de, fr or es."
        if language := dialogs.ask(self.window, "Language", question, self.chosen.language):
            self._set(language=language.lower(), voice="")

    def _prediction(self) -> None:
        built_in = Item("Built in")
        neural = Item("Neural", "Fewer selections in English; it downloads a model once")
        self._pick("Word prediction", {built_in: {"neural": ""}, neural: {"neural": self.chosen.neural or "default"}})

    def _learn(self) -> None:
        items = [
            Item("Yes", "Your sentences are kept on this computer"),
            Item("No", "What was learned stays, and is not used"),
            Item("Erase what was learned", "The typed text and the phrases that you kept stay"),
        ]
        index = dialogs.choose(self.window, "Learn my words", items, 0 if self.chosen.learn else 1)
        if index == 2:
            self._erase_learned()
        elif index is not None:
            self._set(learn=index == 0)

    def _erase_learned(self) -> None:
        if dialogs.choose(self.window, "Erase what was learned?", [Item("No, keep it"), Item("Yes, erase it")]):
            folder = user_folder(self.chosen.name)
            for path in folder.glob("learned.txt*"):  # with the copies of a damaged one
                path.unlink()
            rest = f"All that you typed is still in text.jsonl and in the recordings. They are in {folder}"
            dialogs.inform(self.window, "The learned words are erased", rest)

    def _tidy(self) -> None:
        self._set(tidy=not self.chosen.tidy)

    def _voice(self) -> None:
        options = {Item(each.name, each.description): {"voice": each.name} for each in voices(self.chosen.language)}
        if self._pick("Voice", {Item("The language's own"): {"voice": ""}} | options):
            self._try_voice()

    def _voice_rate(self) -> None:
        if self._pick_step("voice_rate"):
            self._try_voice()

    def _volume(self) -> None:
        if self._pick_step("volume", {1.0: "The alarm is always this loud"}):
            self._try_voice()

    def _pace(self) -> None:
        self._pick_step("pace", {0.5: "Twice the time to find the next key", 1.0: "The usual pause after a key"})

    def _pick_step(self, setting: str, notes: Mapping[float, str] | None = None) -> bool:
        """One of the steps that the wearer's own keys go through."""
        options = {Item(f"{step:.0%}", (notes or {}).get(step, "")): {setting: step} for step in STEPS[setting][::-1]}
        return self._pick(TITLES[setting], options)

    def check_voice(self) -> bool:
        """Whether speech works as chosen. If it does not, the user is told why."""
        if problem := speech_problem(self.chosen.voice, self.chosen.language):
            way_on = "Typing works without it, and the menu has other voices."
            dialogs.inform(self.window, "Speech", f"{problem}\n\n{way_on}")
        return not problem

    def _try_voice(self) -> None:
        chosen = self.chosen
        if self.check_voice():
            speaker = Speaker(voice=chosen.voice, rate=chosen.voice_rate, language=chosen.language)
            speaker.volume = chosen.volume
            speaker.say("1, 2, 3.")

    def _screen(self) -> None:
        options = {
            Item(f"{kind} on screen {display + 1}"): {"display": display, "fullscreen": kind == "Full screen"}
            for display in range(screen_count())
            for kind in ("A window", "Full screen")
        }
        self._pick("Screen", options)

    def _contrast(self) -> None:
        self._pick_step(
            "contrast", {1.0: "The strongest response", 0.25: "The weakest flicker, and the slowest typing"}
        )

    def _look(self) -> None:
        plain = Item("Plain", "The whole key lights up")
        textured = Item("Textured", "Small, faint patches appear. Not yet measured on an EPOC")
        title = "Look: each has a calibration of its own"
        self._pick(title, {plain: {"textured": False}, textured: {"textured": True}})

    def _outlet(self) -> None:
        options: dict[Item, dict[str, Any]] = {Item("This window"): {"keystrokes": False}}
        for share in (0.4, 0.55, 0.7):
            item = Item("Other programs", f"The keyboard docks over {share:.0%} of the screen's height")
            options[item] = {"keystrokes": True, "dock_height": share}
        self._pick("Type into", options)

    def _alarm(self) -> None:
        options = {Item(_alarm_label(wait)): {"alarm_after": wait} for wait in (30.0, 60.0, 120.0, 300.0, 900.0, 0.0)}
        self._pick("Alarm when the wearer cannot type or call", options)

    def _shortcut(self) -> None:
        dialogs.inform(self.window, "The shortcut is made", f"It is at {make_shortcut()}")


def _alarm_label(wait: float) -> str:
    if not wait:
        return "Never"
    return f"After {wait / 60:g} minutes" if wait > 60 and not wait % 60 else f"After {wait:g} seconds"
