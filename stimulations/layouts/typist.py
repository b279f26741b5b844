"""Which key a person wants next, given the text that they mean to write."""

from collections.abc import Callable
from dataclasses import replace

from stimulations.layouts import Layout
from stimulations.layouts.editing import CLOSING_PUNCTUATION, SPACED_PUNCTUATION, Draft, edit_for


def _no_word(key: int) -> str:
    return ""


class Typist:
    """Takes the key that gets furthest, suggestions included, and mends mistakes with backspace if there is one.

    Where the keyboard tidies the text, a space that it adds at the very end is left there.

    Parameters
    ----------
    goal : str
        The text to write.
    start : int, optional
        The length of the text that was there before, which is left alone. By default, all of it at the first call.
    """

    def __init__(self, goal: str, start: int | None = None) -> None:
        self.goal, self._start = goal, start
        self._meant: tuple[int, int] | None = None  # with no backspace: the text's length, and the progress meant

    def require_keys(self, layout: Layout, empty: Draft | None = None) -> None:
        """Refuse a goal that ``layout`` cannot type by the rules of the draft ``empty``, naming the character."""
        rehearsal = Typist(self.goal)
        draft = empty or Draft()
        while not rehearsal.done(draft, layout):
            number = rehearsal.wanted(draft, layout)
            key = None if number is None else layout.on_page(draft.page).keys[number]
            if key is None or key.action == "backspace":
                keys = " ".join(dict.fromkeys(key.name.strip() or key.label for key in layout.all_keys if key.text))
                stuck = self.goal[draft.length - rehearsal._has_surplus_space(draft) :].lstrip(" ")[:1] or " "
                raise ValueError(f"the layout {layout.name} cannot type {stuck!r} in the text; it has {keys}")
            if key.action == "shift":
                draft = replace(draft, shift=not draft.shift)
            elif key.page:
                draft = replace(draft, page=key.page)
            else:
                edit = edit_for(key, draft)
                text = draft.tail[: len(draft.tail) - edit.erase] + edit.text
                draft = replace(draft, tail=text, length=len(text), shift=False, soft_space=edit.soft_space)

    def done(self, draft: Draft, layout: Layout) -> bool:
        """Whether the goal is typed, with no mistake left that ``layout`` could mend."""
        if self._typed(draft) < len(self.goal) or self._has_surplus_space(draft):
            return False
        return not (self._mistaken(draft) and layout.find("backspace"))

    def wanted(self, draft: Draft, layout: Layout, suggestion: Callable[[int], str] = _no_word) -> int | None:
        """The key to look at next.

        Parameters
        ----------
        draft : Draft
            The text so far, and the page that is shown.
        layout : Layout
            With all its pages.
        suggestion : callable
            Gives the word on a key by its number, or ``""``.

        Returns
        -------
        number : int or None
            On the page that is shown. None when there is nothing more to do.
        """
        page = layout.on_page(draft.page)
        if self._mistaken(draft) and layout.find("backspace"):
            return _towards("backspace", layout, draft.page)
        if (best := self._furthest(draft, page, suggestion)) is not None:
            if not layout.find("backspace"):
                edit = edit_for(page.keys[best], draft, suggestion(best))
                self._meant = draft.length, self._typed(draft) + len(edit.text) - edit.erase
            return best
        shifted = replace(draft, shift=not draft.shift)
        shift_helps_here = self._furthest(shifted, page, suggestion) is not None
        if not (shift_helps_here and page.find("shift")) and (way := self._way_to_key(draft, layout)) is not None:
            return way
        if shift_helps_here or self._way_to_key(shifted, layout) is not None:
            return _towards("shift", layout, draft.page)
        return _towards("delete-letter", layout, draft.page) if self._has_surplus_space(draft) else None

    def right_keys(self, draft: Draft, layout: Layout, suggestion: Callable[[int], str]) -> list[int]:
        """The key of :meth:`wanted`, which takes the same arguments, and then every other that is no mistake."""
        page, plain = layout.on_page(draft.page), self.wanted(draft, layout)
        keys = [self.wanted(draft, layout, suggestion), plain]
        if self._mistaken(draft):
            wrong = self._typed(draft) - matching(draft.tail, self.goal)
            erasers = page.find("delete-letter", "delete-word")
            keys += [key for key in erasers if 0 < edit_for(page.keys[key], draft).erase <= wrong]
        else:
            keys += self._gains(draft, page, suggestion)
        if draft.shift and plain in page.find("shift"):
            keys += page.find("backspace")
        return list(dict.fromkeys(key for key in keys if key is not None))

    def _way_to_key(self, draft: Draft, layout: Layout) -> int | None:
        """The key that leads to another page on which the text can go on."""
        for name, page in layout.by_page.items():
            if self._furthest(draft, page, _no_word) is not None:
                return layout.way_to(name, draft.page)
        return None

    def _typed(self, draft: Draft) -> int:
        """How many characters of the goal have been attempted."""
        if self._meant and draft.length != self._meant[0]:  # what cannot be mended counts as what was meant
            self._start = draft.length - self._meant[1]
            self._meant = None
        self._start = draft.length if self._start is None else min(self._start, draft.length)
        return draft.length - self._start

    def _mistaken(self, draft: Draft) -> bool:
        typed = self._typed(draft)
        visible = min(typed, len(draft.tail))
        return not self._fits(draft.tail[len(draft.tail) - visible :], typed - visible, draft.soft_space, draft.tidy)

    def _has_surplus_space(self, draft: Draft) -> bool:
        """Whether the keyboard has added a space where the goal goes on with something else."""
        typed = self._typed(draft)
        return draft.soft_space and self.goal[typed - 1 : typed] not in ("", " ")

    def _fits(self, text: str, position: int, soft_space: bool, tidy: bool) -> bool:
        """A space that the keyboard adds is no mistake if punctuation will take it back, or if tidying forces it."""
        end = position + len(text)
        meant = self.goal[end - 1 : end]
        forced = tidy and (not meant or text[-2:-1] in SPACED_PUNCTUATION)
        if soft_space and (meant in CLOSING_PUNCTUATION or forced):
            text = text[:-1]
        return self.goal.startswith(text, position)

    def _furthest(self, draft: Draft, layout: Layout, suggestion: Callable[[int], str]) -> int | None:
        """The key on this page that types the most of the goal, if any types a part of it."""
        gains = self._gains(draft, layout, suggestion)
        return max(gains, key=lambda number: gains[number], default=None)

    def _gains(self, draft: Draft, layout: Layout, suggestion: Callable[[int], str]) -> dict[int, int]:
        """How much each key on this page types, of those that type a part of the goal."""
        typed = self._typed(draft)
        if not typed and draft.tail:  # the goal does not continue the earlier text's last word
            draft = replace(draft, tail=" " if replace(draft, shift=False).capital else "- ")
        gains = {}
        for number, key in enumerate(layout.keys):
            word = suggestion(number) if key.action == "suggestion" else ""
            if key.text or word:
                edit = edit_for(key, draft, word)
                leaves_space = draft.soft_space and not edit.erase and self.goal[typed - 1 : typed] != " "
                adds_nothing = edit.erase and draft.tail.endswith(edit.text)  # a space after the keyboard's own
                fits = typed >= edit.erase and self._fits(edit.text, typed - edit.erase, edit.soft_space, draft.tidy)
                if fits and not leaves_space and not adds_nothing:
                    gains[number] = len(edit.text)
        return gains


def matching(text: str, goal: str) -> int:
    """How many characters of the goal the text begins with."""
    return [*(typed == meant for typed, meant in zip(text, goal, strict=False)), False].index(False)


def _towards(action: str, layout: Layout, page: str) -> int | None:
    """The key with this action, or else the one that leads to a page which has it."""
    if here := layout.on_page(page).find(action):
        return here[0]
    elsewhere = [name for name, each in layout.by_page.items() if each.find(action)]
    return layout.way_to(elsewhere[0], page) if elsewhere else None
