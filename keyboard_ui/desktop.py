"""What pygame cannot ask of the desktop: the room beside the taskbar, who has the focus, and not to sleep."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if sys.platform == "win32":
    from keyboard_ui import win32
if TYPE_CHECKING:
    import pygame

Area = tuple[int, int, int, int]  # left, top, width and height in pixels

DEAF_TO_SENT_KEYS = ("XTerm", "UXTerm")  # by default they drop key events that come from another program


def usable_area(display: int) -> Area | None:
    """That screen without its taskbar, in the desktop's coordinates. pygame's display must be initialised."""
    import pygame

    # The library that pygame has loaded already; outside Windows its names are found through any module that uses it.
    library = "SDL2.dll" if sys.platform == "win32" else pygame.display.__file__
    area = (ctypes.c_int * 4)()
    try:
        failed = ctypes.CDLL(library).SDL_GetDisplayUsableBounds(display, area)
    except (OSError, AttributeError):
        return None
    return None if failed else (area[0], area[1], area[2], area[3])


def awake() -> contextlib.AbstractContextManager[None]:
    """Keep the computer from sleeping. Outside Windows, SDL's hold on the screen saver does that already."""
    if sys.platform == "win32":
        return win32.awake()
    return contextlib.nullcontext()


class Dock:
    """Shows the display's hidden window along an edge of ``room``. It takes no focus, and no window covers it."""

    def __init__(self, window: "pygame.Window", room: Area) -> None:
        self._window, self._room = window, room
        self._at_top: bool | None = None
        self._reserved = contextlib.ExitStack()

    def place(self, at_top: bool) -> None:
        """At the top, or else at the bottom."""
        import pygame

        if at_top == self._at_top:
            return
        self.close()
        self._at_top, window, handle = at_top, self._window, pygame.display.get_wm_info().get("window", 0)
        (left, top, width, room_height), height = self._room, window.size[1]
        area = left, top if at_top else top + room_height - height, width, height
        window.position = area[:2]
        if sys.platform == "win32":
            self._reserved.enter_context(win32.app_bar(handle, *area, at_top))
        else:
            _make_x11_dock(handle, area, at_top)
        window.show()
        window.position = area[:2]
        keep_on_top(window, True)

    def close(self) -> None:
        """Give the room back to the other windows."""
        self._reserved.close()


def keep_on_top(window: "pygame.Window", on_top: bool) -> None:
    """Put the display's window above the others, or back among them. The focus stays where it is."""
    import pygame

    if sys.platform == "win32":
        win32.keep_on_top(pygame.display.get_wm_info().get("window", 0), on_top)
    else:
        with contextlib.suppress(pygame.error):
            window.always_on_top = on_top


def _make_x11_dock(handle: int, area: Area, at_top: bool) -> None:
    with _x11() as display:
        if display:
            from Xlib import Xatom, Xutil

            client, atom = display.create_resource_object("window", handle), display.intern_atom
            client.set_wm_hints(flags=Xutil.InputHint, input=0)
            client.set_wm_protocols([atom("WM_DELETE_WINDOW")])
            client.change_property(atom("_NET_WM_WINDOW_TYPE"), Xatom.ATOM, 32, [atom("_NET_WM_WINDOW_TYPE_DOCK")])
            left, top, width, height = area
            depths = (top + height, 0) if at_top else (0, display.screen().height_in_pixels - top)
            reserved = [0, 0, *depths, 0, 0, 0, 0, *[left, left + width - 1] * 2]
            client.change_property(atom("_NET_WM_STRUT_PARTIAL"), Xatom.CARDINAL, 32, reserved)
            display.sync()


def focused_window() -> int | None:
    """The window that gets keystrokes: 0 if none does, and None if the desktop does not say."""
    if sys.platform == "win32":
        return win32.foreground_window()
    with _x11() as display:
        if display:
            active = display.screen().root.get_full_property(display.intern_atom("_NET_ACTIVE_WINDOW"), 0)
            return int(active.value[0]) if active else None
    return None


def ignores_keystrokes(handle: int) -> bool:
    """Whether this window belongs to a program that is known to drop ours."""
    with _x11() as display:
        names = display.create_resource_object("window", handle).get_wm_class() if display else None
        return bool(names and names[1] in DEAF_TO_SENT_KEYS)
    return False


@contextlib.contextmanager
def _x11() -> Iterator[Any]:
    """A connection through python-xlib, which pynput brings; None without one. A window may vanish at any time."""
    display = None
    if sys.platform.startswith("linux") and os.environ.get("DISPLAY"):
        with contextlib.suppress(Exception):
            from Xlib.display import Display

            display = Display()
    with contextlib.suppress(Exception), contextlib.closing(display) if display else contextlib.nullcontext():
        yield display
