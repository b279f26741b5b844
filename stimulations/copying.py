"""Copy-spelling: the text that is given, and which keys are right at each place in it.

The keyboard and the simulated person both read that from here. No decoder does.
"""

from dataclasses import replace

from stimulations.layouts import Key, Layout
from stimulations.layouts.casing import lower_case
from stimulations.layouts.editing import Draft, edit_for, typed_by
from stimulations.layouts.typist import Typist
from stimulations.protocol.messages import CopyPlace, CopyTask
from stimulations.protocol.showing import Showing
from vepkey_utils.text_files import read_text

LONGEST_LINE, MOST_CHARACTERS = 120, 50_000  # one line on the screen; and all of them travel in the markers
KEYBOARD_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")  # for those that a word processor puts in
END = "\n"  # after a line, so that the space which a suggestion adds to the last word is no mistake
NO_LETTER = "_"


def read_copy_task(path: str, layout: Layout, mend: bool, language: str = "en") -> CopyTask:
    """The lines of a text file, as the layout can type them. Without a backspace, mistakes stand."""
    text = read_text(path)
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"{path} has more than the {MOST_CHARACTERS} characters that can be copied; shorten it")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            lines += [_as_typeable(" ".join(line.split()), layout, language)] if line.strip() else []
        except ValueError as error:
            raise ValueError(f"{path}, line {number}: {error}") from None
    if not lines:
        raise ValueError(f"{path} holds nothing to copy; write a word or a sentence on each line")
    return CopyTask(tuple(lines), mend and bool(layout.find("backspace")))


def _as_typeable(line: str, layout: Layout, language: str) -> str:
    """A layout with one case of letters gets the line in that case."""
    if len(line) > LONGEST_LINE:
        raise ValueError(f"it has {len(line)} characters, and at most {LONGEST_LINE} can be shown; break it up")
    has_shift = any(key.action == "shift" for key in layout.all_keys)
    at_hand = {typed_by(key, shift, language) for key in layout.all_keys for shift in (False, has_shift)}
    plain, refusals = line.translate(KEYBOARD_QUOTES), []
    spellings = line, plain, lower_case(plain, language), plain.upper()
    if found := next((each for each in spellings if set(each) <= at_hand), None):
        return found
    for spelling in spellings:  # keys may type whole words
        try:
            Typist(spelling).require_keys(layout, Draft(language=language))
            return spelling
        except ValueError as error:
            refusals.append(error)
    raise refusals[1 if has_shift else 2]


def is_copying(showing: Showing) -> bool:
    """Whether a trial counts. A rest and a top-up do not."""
    return showing.setup.copy is not None and showing.cue is None and not showing.offer.resting


def right_keys(showing: Showing, place: CopyPlace, draft: Draft) -> list[int]:
    """The keys on the page shown that are no mistake. The one that gets furthest comes first.

    Parameters
    ----------
    showing : Showing
        A trial that counts.
    place : CopyPlace
    draft : Draft
        What has been typed of the line.
    """
    task = showing.setup.copy
    assert task
    goal = task.lines[place.line] + END
    meant = draft if task.mend else as_meant(goal, place.attempted, draft)

    def suggestion(number: int) -> str:
        """A word is none if it would not continue a beginning that has a mistake in it."""
        key, word = showing.layout.keys[number], showing.suggestion(number)
        return word if edit_for(key, draft, word) == edit_for(key, meant, word) else ""

    return Typist(goal, start=0).right_keys(meant, showing.setup.layout, suggestion)


def as_meant(goal: str, attempted: int, draft: Draft) -> Draft:
    """The draft as it would be, had the mistakes that stand in it not been made."""
    text = goal[: attempted - 1] + " " if draft.soft_space else goal[:attempted]
    return replace(draft, tail=text, length=len(text))


def left_standing(key: Key, suggestion: str) -> Key:
    """In place of a wrong key: one that types what stood on it, and does nothing else."""
    return Key(key.label, text=key.text or suggestion or NO_LETTER)
