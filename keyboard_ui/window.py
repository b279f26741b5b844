"""The pygame window: opening it, timing it, and the few real keys and clicks that it obeys."""

import contextlib
import os
import sys
import time
import warnings
from dataclasses import dataclass

os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")
os.environ["SDL_MOUSE_FOCUS_CLICKTHROUGH"] = "1"  # or the click that should stop the flicker only gives the focus

import pygame

from keyboard_ui import desktop
from keyboard_ui.adjustments import Adjustments
from keyboard_ui.drawing.painter import Painter
from keyboard_ui.drawing.wording import Command, Controls, card
from keyboard_ui.escape import GlobalEscape
from keyboard_ui.icon import icon
from keyboard_ui.keyboard import Keyboard
from keyboard_ui.timing import USUAL_REFRESH, Metronome, Refresh, judge_flips

SMALLEST, USUAL = (640, 360), (1280, 720)
USUAL_SHARE = 2 / 3  # of the screen's height, where that is more
TITLE_BAR = 40  # pixels, at most
WARM_UP_FLIPS, MEASURING_SECONDS = 8, 1.5
DOUBLE_CLICK = 0.6  # seconds after a click that stopped the flicker, in which another does not start it again
ENTER_KEYS = (pygame.K_RETURN, pygame.K_KP_ENTER)
OWN_FOCUS = "Click in the program that should get the text. Nothing is typed while the keyboard itself has the focus."


@dataclass(frozen=True, kw_only=True)
class WindowOptions:
    """Where and how large the window is. The size is in pixels."""

    size: tuple[int, int] | None = None  # by default it suits the screen
    fullscreen: bool = False
    docked: bool = False  # along an edge of the screen, leaving the focus to another program
    dock_height: float = 0.55  # as a share of the screen's
    dock_at_top: bool = False
    display: int = 0
    contrast: float = 1.0

    def __post_init__(self) -> None:
        if not 0.1 <= self.contrast <= 1:
            raise ValueError(f"contrast must be between 0.1 and 1, got {self.contrast:g}")
        if not 0.3 <= self.dock_height <= 0.8:
            raise ValueError(f"the dock's height must be from 0.3 to 0.8 of the screen's, got {self.dock_height:g}")
        if self.size and not all(least <= side <= 16384 for side, least in zip(self.size, SMALLEST, strict=True)):
            raise ValueError(f"the window must be from 640x360 to 16384x16384, got {self.size[0]}x{self.size[1]}")


def has_display() -> bool:
    """Whether a window would be seen."""
    if pygame.display.get_init() and pygame.display.get_surface():
        return pygame.display.get_driver() not in ("dummy", "offscreen")
    if sys.platform.startswith("linux") and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))
    ):
        return False
    try:
        pygame.display.init()
    except pygame.error:
        return False
    driver = pygame.display.get_driver()
    pygame.display.quit()  # or SDL would go on swallowing the signals that end a program
    return driver not in ("dummy", "offscreen")


def screen_count() -> int:
    """The number of screens that are connected."""
    pygame.display.init()
    return len(pygame.display.get_desktop_sizes())


class Window:
    """Opening takes about two seconds, while the refresh rate is measured on a still screen.

    With ``has_menu``, leaving the keyboard leads to a menu, and the screen says so.
    """

    def __init__(self, options: WindowOptions, has_menu: bool = False) -> None:
        self.options = options
        self.closed_by_user = False
        self._controls = Controls(options.docked, has_menu=has_menu)
        self._metronome: Metronome | None = None
        self.lost_focus = False  # to another window; a dock never has it
        self._clicked = self._focus_regained = -DOUBLE_CLICK
        self._on_top = False
        self._held = contextlib.ExitStack()  # what the desktop must get back
        try:
            self._open(synced=True)
            self.refresh = self.measure(MEASURING_SECONDS)
        except pygame.error as error:
            self.refresh = Refresh(USUAL_REFRESH, problem=f"the graphics driver refused it ({error})")
        if self.refresh.problem:  # a plain window flips much faster where there is no graphics card
            self._held.close()
            pygame.display.quit()
            self._metronome = Metronome(self.refresh.rate)
            try:
                self._open(synced=False)
            except pygame.error as error:
                raise OSError(f"cannot open a window ({error}); run this on a desktop") from None
        self._escape = GlobalEscape() if options.docked else None

    @property
    def surface(self) -> pygame.Surface:
        return self.painter.surface

    def _open(self, synced: bool) -> None:
        surface, room = _surface(self.options, synced)
        self.painter = Painter(surface, self.options.contrast, self._controls)
        self._dock = None
        if self.options.docked:
            self._dock = self._held.enter_context(contextlib.closing(desktop.Dock(_display_window(), room)))
            self._dock.place(self.options.dock_at_top)
        self._held.enter_context(desktop.awake())

    def adjust(self, adjustments: Adjustments) -> None:
        """Follow what the wearer has changed by eye."""
        self.painter.contrast = adjustments.contrast
        if self._dock:
            self._dock.place(adjustments.dock_at_top)

    def measure(self, seconds: float) -> Refresh:
        """Time real flips."""
        self.surface.fill("black")
        times = [time.perf_counter()]
        while len(times) < 2 * WARM_UP_FLIPS or (times[-1] - times[0] < seconds and len(times) < 2000):
            pygame.event.pump()
            pygame.display.flip()
            times.append(time.perf_counter())
        return judge_flips(times[WARM_UP_FLIPS:], pygame.display.get_current_refresh_rate())

    def events(self) -> list[pygame.event.Event]:
        """What has happened since the last call. The surface follows the window's size."""
        events = pygame.event.get()
        for event in events:
            self.closed_by_user |= event.type == pygame.QUIT
            if event.type in (pygame.WINDOWFOCUSLOST, pygame.WINDOWFOCUSGAINED) and not self.options.docked:
                if self.lost_focus:
                    self._focus_regained = time.perf_counter()
                self.lost_focus = event.type == pygame.WINDOWFOCUSLOST
                self._keep_on_top(self._on_top and self.lost_focus)
        if surface := pygame.display.get_surface():
            self.painter.fit(surface)
        return events

    def obey(self, keyboard: Keyboard) -> bool:
        """Pass on key presses, the mouse and the focus. False once the user has left."""
        size = self.painter.size
        for event in self.events():
            command = self._command(event, keyboard)
            if event.type == pygame.QUIT or command is Command.LEAVE:
                return False
            if command is Command.GO_ON:
                keyboard.go_on()
            elif command is Command.STOP:
                keyboard.stop()
        if self.painter.size != size:  # the keys have moved
            keyboard.cancel()
        if self.options.docked:
            keyboard.screen_problem = OWN_FOCUS if pygame.key.get_focused() else ""
        else:
            keyboard.focus(not self.lost_focus)
            self._controls.lost_focus = self.lost_focus
            self._keep_on_top(self.lost_focus and card(keyboard, self._controls) is None)
        if self._escape:
            self._controls.escape_works = self._escape.working
            keystrokes = keyboard.composer.keystrokes
            if self._escape.pressed(keystrokes.own_escapes if keystrokes else None):
                keyboard.calling.answer()
                keyboard.stop()
        keyboard.point(self.painter.key_at(pygame.mouse.get_pos()) if pygame.mouse.get_focused() else None)
        return True

    def _keep_on_top(self, on_top: bool) -> None:
        """Without the focus, the keys stay above the other windows, and Escape is sought in those as well."""
        if on_top == self._on_top:
            return
        self._on_top = on_top
        desktop.keep_on_top(_display_window(), on_top)
        if self._escape:
            self._escape.close()
        self._escape, self._controls.escape_works = GlobalEscape() if on_top else None, False

    def _command(self, event: pygame.event.Event, keyboard: Keyboard) -> Command | None:
        """What an event asks for. A card's buttons say what the keys do while it is shown."""
        docked, shown = self.options.docked, card(keyboard, self._controls)
        offered = {button.command for button in shown.buttons} if shown else set()
        clicked = event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT
        key = event.key if event.type == pygame.KEYDOWN else None
        if clicked or key:
            keyboard.calling.answer()
        if event.type == pygame.WINDOWMINIMIZED:
            return Command.STOP
        if clicked and time.perf_counter() - self._clicked > DOUBLE_CLICK:
            # The click itself brings the focus back, a moment before it arrives.
            unfocused = docked or self.lost_focus or time.perf_counter() - self._focus_regained < DOUBLE_CLICK
            command = self.painter.command_at(event.pos) or (Command.STOP if unfocused else None)
            if command is Command.STOP:
                self._clicked = time.perf_counter()
            return command
        if key == pygame.K_ESCAPE:
            return Command.LEAVE if Command.LEAVE in offered and not docked else Command.STOP
        if key in ENTER_KEYS and Command.GO_ON in offered:
            return Command.GO_ON
        if key == pygame.K_SPACE:
            return Command.GO_ON if keyboard.paused else Command.STOP
        if key in ENTER_KEYS:
            keyboard.wake()
        elif key == pygame.K_t:
            keyboard.ask_for_top_up()
        elif key == pygame.K_F11 and not docked:
            pygame.display.toggle_fullscreen()
        return None

    def show(self, keyboard: Keyboard) -> float:
        """Draw and flip. Returns when the frame appeared."""
        self.painter.paint(keyboard)
        return self.flip()

    def flip(self) -> float:
        if self._metronome:
            self._metronome.wait()
        pygame.display.flip()
        return time.perf_counter()

    def close(self) -> None:
        if self._escape:
            self._escape.close()
        self._held.close()
        pygame.display.quit()


def _surface(options: WindowOptions, synced: bool) -> tuple[pygame.Surface, desktop.Area]:
    """The window's surface, and the room that its screen has beside the taskbar."""
    pygame.display.init()
    pygame.font.init()
    pygame.display.set_caption("vepkey")
    pygame.display.set_icon(icon(64))
    pygame.display.set_allow_screensaver(False)  # its user touches neither mouse nor keys
    desktops = pygame.display.get_desktop_sizes()
    if not 0 <= options.display < len(desktops):
        raise ValueError(f"display must be from 0 to {len(desktops) - 1} on this computer, got {options.display}")
    whole = desktops[options.display]
    room = desktop.usable_area(options.display) or (0, 0, *whole)
    width, height = room[2:]
    if options.docked:
        own_height = min(max(round(whole[1] * options.dock_height), SMALLEST[1]), height)
        flags = pygame.NOFRAME | pygame.HIDDEN  # it is shown only once it refuses the focus
        return pygame.display.set_mode((width, own_height), flags, display=options.display, vsync=int(synced)), room
    scale = max(USUAL_SHARE * whole[1] / USUAL[1], 1)
    wanted = options.size or (round(scale * USUAL[0]), round(scale * USUAL[1]))
    size = (min(wanted[0], whole[0]), min(wanted[1], whole[1]))
    flags = pygame.RESIZABLE
    if options.fullscreen:
        size, flags = whole, pygame.FULLSCREEN
    surface = pygame.display.set_mode(size, flags, display=options.display, vsync=int(synced))
    with contextlib.suppress(pygame.error):
        window = _display_window()
        window.minimum_size = SMALLEST
        if not options.fullscreen and size[1] + TITLE_BAR > height:  # or the line on how to stop would be cut off
            window.maximize()
    return surface, room


def _display_window() -> pygame.Window:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # pygame has no other way to the display's window
        return pygame.Window.from_display_module()
