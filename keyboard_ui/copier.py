"""The keyboard's side of copy-spelling. It says which keys were right only once the speller has decided."""

from dataclasses import replace

from keyboard_ui.composer import Composer
from stimulations.copying import END, as_meant, left_standing, right_keys
from stimulations.layouts import Key, Layout
from stimulations.layouts.editing import edit_for
from stimulations.layouts.typist import matching
from stimulations.paradigms.description import BACK
from stimulations.protocol.messages import Copied, CopyPlace, CopyTask, Notice, Outcome
from stimulations.protocol.showing import Showing

WEARERS_OWN = ("pause", "call")  # these keys work as ever
READING_SECONDS = 3.0  # before each line
MEND = "If a key is wrong, select backspace."
LEAVE = "If a key is wrong, leave it, and go on to the underlined character."


class Copier:
    """Each line is written in a composer of its own, so nothing is saved, spoken or sent to another program.

    Parameters
    ----------
    task : CopyTask
    layout : Layout
    wearers : Composer
        That of the wearer's own text, which lends its sounds and its language.
    """

    def __init__(self, task: CopyTask, layout: Layout, wearers: Composer) -> None:
        self.task, self._layout, self._wearers = task, layout, wearers
        self._done: list[str] = []  # as they were typed
        self._attempted = 0  # characters of the line, where mistakes stand
        self._begin_line()

    @property
    def place(self) -> CopyPlace:
        return CopyPlace(len(self._done), self._attempted)

    @property
    def line(self) -> str:
        """The one to copy now; empty after the last."""
        return "".join(self.task.lines[len(self._done) :][:1])

    @property
    def typed(self) -> str:
        """Of all the lines."""
        return "\n".join(filter(None, [*self._done, self.composer.text]))

    @property
    def marked(self) -> int:
        """The index in the line of the character that is wanted next."""
        return matching(self._meant, self.line)

    @property
    def coming(self) -> str:
        """What to type next, in short."""
        if not self.line.startswith(self._meant.removesuffix(" " * self.composer.draft.soft_space)):
            return "backspace"
        return self.line[self.marked :][:8].replace(" ", "␣")

    @property
    def instruction(self) -> Notice:
        """Shown before each line."""
        text = f"Copy “{self.line}”."
        if self._done:
            text = f"You typed “{self._done[-1].strip()}”.\n\n{text}"
        else:
            text += f"\n\n{MEND if self.task.mend else LEAVE}"
        return Notice(f"Line {len(self._done) + 1} of {len(self.task.lines)}", text, seconds=READING_SECONDS)

    def conclude(self, showing: Showing, outcome: Outcome) -> Outcome:
        """Carry out the key of a trial that counts, unless it is one of ``WEARERS_OWN``. Add what was wanted."""
        keys = right_keys(showing, self.place, self.composer.draft)
        wanted = [int(option) for key in keys if (option := showing.option_of[key]) >= 0]
        if not wanted and showing.has_way_back:
            wanted = [showing.options.index(BACK)]
        gained, number = 0, showing.key_of(outcome.option)
        if number is not None and (key := showing.layout.keys[number]).action not in WEARERS_OWN:
            word, before = showing.suggestion(number), self.marked
            if self.task.mend or number in keys:
                edit = edit_for(key, self.composer.draft, word)
                self._attempted += 0 if self.task.mend else len(edit.text) - edit.erase
                outcome = replace(outcome, change=self.composer.press(key, word, outcome.number))
                gained = self.marked - before
            else:
                self._skip([showing.layout.keys[each] for each in keys])
                outcome = replace(outcome, change=self.composer.press(left_standing(key, word), "", outcome.number))
        over = self._meant == self.line + " " * self.composer.draft.soft_space
        report = Copied(len(self._done), tuple(dict.fromkeys(wanted)), gained, self.composer.text, over)
        if over:
            self._done.append(self.composer.text)
            self._begin_line()
        return replace(outcome, copied=report)

    @property
    def _meant(self) -> str:
        """The line so far, without the mistakes that stand."""
        if self.task.mend:
            return self.composer.text
        return as_meant(self.line + END, self._attempted, self.composer.draft).tail

    def _skip(self, right: list[Key]) -> None:
        """Go past what the right key would have typed: one character, unless the keys type whole words."""
        meant = as_meant(self.line + END, self._attempted, self.composer.draft)
        lengths = [len(edit_for(key, meant).text) for key in right if key.text]
        self._attempted = min(self.marked + min(lengths, default=1), len(self.line))

    def _begin_line(self) -> None:
        own = self._wearers
        self.composer = Composer(sounds=own.sounds, language=own.draft.language, adjustments=own.adjustments)
        self.composer.use(self._layout)
        self._attempted = 0
