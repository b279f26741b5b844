"""Menus, questions and messages in the keyboard's window. Each runs until it is answered, by key or by mouse."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

import pygame

from keyboard_ui.alarm import AlarmTimer
from keyboard_ui.drawing import style
from keyboard_ui.drawing.wording import Button, Card, Command, Controls, with_alarm
from keyboard_ui.output.sounds import Sounds
from keyboard_ui.window import ENTER_KEYS, Window

KEYS = {pygame.K_ESCAPE: Command.LEAVE, pygame.K_s: Command.OTHER} | dict.fromkeys(ENTER_KEYS, Command.GO_ON)
STEPS = {pygame.K_UP: -1, pygame.K_DOWN: 1, pygame.K_TAB: 1, pygame.K_PAGEUP: -8, pygame.K_PAGEDOWN: 8}


class WindowClosedError(Exception):
    """The user closed the window instead of answering."""


class Item(NamedTuple):
    """A line of a menu."""

    label: str
    detail: str = ""


def tell(window: Window, card: Card, title_ink: style.Colour = style.INK) -> Command:
    """Show a card until one of its buttons is pressed."""
    offered = {button.command for button in card.buttons}
    for event in _events(window, lambda: window.painter.paint_card(card, title_ink)):
        if (command := _command(window, event)) in offered and command:
            return command
    raise WindowClosedError


def call_helper(window: Window, card: Card, timer: AlarmTimer) -> Command:
    """Like :func:`tell`, for a card that leaves the wearer cut off. The alarm sounds once the timer is due."""
    offered = {button.command for button in card.buttons}
    with closing(Sounds()) as sounds:
        while not window.closed_by_user:
            timer.advance(time.perf_counter())
            sounds.alarm(timer.due)
            controls = Controls(window.options.docked, lost_focus=window.lost_focus)
            window.painter.paint_card(with_alarm(card, timer, sounds, controls))
            window.flip()
            time.sleep(0.05)
            for event in window.events():
                if _is_click(event) or event.type == pygame.KEYDOWN:
                    timer.restart()
                if (command := _command(window, event)) in offered and command:
                    return command
    raise WindowClosedError


def inform(window: Window, title: str, text: str) -> None:
    """Show a :func:`message`."""
    tell(window, message(title, text))


def message(title: str, text: str) -> Card:
    """A card that needs no answer."""
    return Card(title, text, (Button("Enter: go on", Command.GO_ON),))


def sentence(error: str) -> str:
    """An error's message, as a card should show it."""
    return f"{error[:1].upper()}{error[1:].rstrip('.')}."


def wait(window: Window, card: Card) -> Callable[[], bool]:
    """Show a card during slow work, which calls the result often. That gives False once the user has left."""
    offered = {button.command for button in card.buttons}

    def still_waiting() -> bool:
        commands = {_command(window, event) for event in window.events()}
        window.painter.paint_card(card)
        window.flip()
        return not window.closed_by_user and Command.LEAVE not in commands & offered

    return still_waiting


def ask(window: Window, title: str, question: str, answer: str = "") -> str | None:
    """A line of text; None if the user goes back."""
    buttons = Button("Enter: done", Command.GO_ON), Button("Escape: back", Command.LEAVE)
    pygame.key.start_text_input()

    def draw() -> None:
        window.painter.paint_card(Card(title, f"{question}\n\n> {answer}_", buttons))

    for event in _events(window, draw):
        command = _command(window, event)
        if command in (Command.GO_ON, Command.LEAVE):
            return answer.strip() if command is Command.GO_ON else None
        if event.type == pygame.TEXTINPUT:
            answer += event.text
        elif event.type == pygame.KEYDOWN and event.key == pygame.K_BACKSPACE:
            answer = answer[:-1]
    raise WindowClosedError


def choose(window: Window, title: str, items: Sequence[Item], selected: int = 0, escape: str = "back") -> int | None:
    """The index of the item that the user picks; None for Escape, which the screen names as ``escape``."""
    menu = _Menu(window, title, items, selected, f"Arrow keys and Enter, or the mouse, choose.   Escape: {escape}")
    for event in _events(window, menu.draw):
        if event.type == pygame.KEYDOWN and event.key in STEPS:
            menu.selected = (menu.selected + STEPS[event.key]) % len(items)
        elif event.type == pygame.MOUSEWHEEL:
            menu.selected = min(max(menu.selected - event.y, 0), len(items) - 1)
        elif _is_click(event) and (index := menu.item_at(event.pos)) is not None:
            return index
        elif (command := _command(window, event)) in (Command.GO_ON, Command.LEAVE):
            return menu.selected if command is Command.GO_ON else None
    raise WindowClosedError


class _Menu:
    """A list that scrolls to keep the selected item in view."""

    def __init__(self, window: Window, title: str, items: Sequence[Item], selected: int, hint: str) -> None:
        self.selected = selected
        self._painter, self._title, self._items, self._hint = window.painter, title, items, hint
        self._first = 0
        self._rows: dict[int, pygame.Rect] = {}

    def item_at(self, position: tuple[int, int]) -> int | None:
        return next((index for index, row in self._rows.items() if row.collidepoint(position)), None)

    def draw(self) -> None:
        self._painter.clear()
        canvas, whole = self._painter.canvas, self._painter.surface.get_rect()
        pixels = canvas.pixels
        area = whole.move_to(w=min(whole.w - pixels(2), pixels(56))).move_to(centerx=whole.centerx)
        canvas.write(self._title, area.move_to(y=pixels(0.5), h=pixels(3)), 1.8, style.INK, bold=True)
        foot = area.move_to(h=pixels(2), bottom=whole.bottom)
        canvas.write(self._hint, foot, 0.85, style.SOFT_INK)
        top = pixels(3.7)
        height = min(max((foot.top - top) // len(self._items), pixels(1.8)), pixels(2.8))
        room = (foot.top - top) // height
        self._first = min(max(self._first, self.selected - room + 1), self.selected)
        shown = range(self._first, min(self._first + room, len(self._items)))
        self._rows = {index: area.move_to(y=top + (index - self._first) * height, h=height - 3) for index in shown}
        for index, row in self._rows.items():
            (label, detail), selected = self._items[index], index == self.selected
            inner = canvas.panel(row, style.BUTTON if selected else style.PANEL)
            canvas.write(label, inner.move_to(w=inner.w * 2 // 5 if detail else inner.w), 1.05, style.INK)
            right = inner.move_to(w=inner.w * 4 // 7, right=inner.right)
            canvas.write(detail, right, 0.95, style.INK if selected else style.SOFT_INK)
        if len(shown) < len(self._items):
            canvas.write(f"{self.selected + 1} of {len(self._items)}", foot, 0.85, style.SOFT_INK, at="midright")


def _events(window: Window, draw: Callable[[], None]) -> Iterator[pygame.event.Event]:
    """Every event until the window is closed. The screen is drawn again after each batch."""
    stale = True
    while not window.closed_by_user:
        if stale:
            draw()
        window.flip()
        events = window.events()
        stale = any(event.type != pygame.MOUSEMOTION for event in events)
        yield from events


def _is_click(event: pygame.event.Event) -> bool:
    return event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT


def _command(window: Window, event: pygame.event.Event) -> Command | None:
    if _is_click(event):
        return window.painter.command_at(event.pos)
    return KEYS.get(event.key) if event.type == pygame.KEYDOWN else None
