"""Slow work behind a card, during which the window goes on answering."""

import multiprocessing
from collections.abc import Callable
from typing import TypeVar

from keyboard_ui import dialogs
from keyboard_ui.drawing.wording import Card
from keyboard_ui.window import Window
from vepkey_utils.log import log_without_a_console

T = TypeVar("T")


def in_another_process(window: Window, card: Card, work: Callable[..., T], *arguments: object) -> T | None:
    """What ``work`` returns; None if the user leaves first, which ends it."""
    still_waiting = dialogs.wait(window, card)
    with multiprocessing.get_context("spawn").Pool(1, log_without_a_console) as pool:
        result = pool.apply_async(work, arguments)
        while not result.ready() and still_waiting():
            result.wait(0.05)
        return result.get() if result.ready() else None
