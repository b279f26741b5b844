"""The pygame window: opening it, timing it, and the few real keys that it obeys."""

import contextlib
import os
import sys
import time
import warnings
from dataclasses import dataclass

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # standard output may be JSON
os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
os.environ.setdefault("SDL_RENDER_SCALE_QUALITY", "linear")  # for a resized window
os.environ.setdefault("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0")

import pygame

from keyboard_ui.drawing.painter import Painter
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.timing import USUAL_REFRESH, Metronome, Refresh, judge_flips

SMALLEST = (640, 360)
DOCKED_SHARE = 0.55  # of the screen's height
WARM_UP_FLIPS, MEASURING_SECONDS = 8, 1.5
GO_ON_KEYS = (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_SPACE)


@dataclass(frozen=True, kw_only=True)
class WindowOptions:
    size: tuple[int, int] = (1280, 720)
    fullscreen: bool = False
    docked: bool = False  # along the bottom of the screen, leaving the focus to another program
    display: int = 0
    contrast: float = 1.0

    def __post_init__(self) -> None:
        if not 0.1 <= self.contrast <= 1:
            raise ValueError(f"contrast must be between 0.1 and 1, got {self.contrast:g}")
        if not all(least <= side <= 16384 for side, least in zip(self.size, SMALLEST, strict=True)):
            raise ValueError(f"the window must be from 640x360 to 16384x16384, got {self.size[0]}x{self.size[1]}")


def has_display() -> bool:
    """Whether a window would be seen."""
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


class Window:
    """Opening takes about two seconds, while the refresh rate is measured on a still screen."""

    def __init__(self, options: WindowOptions) -> None:
        self._docked = options.docked
        self._metronome = None
        try:
            self._open(options, synced=True)
            self.refresh = self.measure(MEASURING_SECONDS)
        except pygame.error as error:
            self.refresh = Refresh(USUAL_REFRESH, problem=f"the graphics driver refused it ({error})")
        if self.refresh.problem:  # a plain window flips much faster where there is no graphics card
            pygame.display.quit()
            self._metronome = Metronome(self.refresh.rate)
            try:
                self._open(options, synced=False)
            except pygame.error as error:
                raise OSError(f"cannot open a window ({error}); run this on a desktop") from None

    def _open(self, options: WindowOptions, synced: bool) -> None:
        self.surface = _surface(options, synced)
        if options.docked:
            with warnings.catch_warnings(), contextlib.suppress(pygame.error):
                warnings.simplefilter("ignore", DeprecationWarning)  # pygame has no other way to the display's window
                pygame.Window.from_display_module().always_on_top = True
        self.painter = Painter(self.surface, options.contrast)

    def measure(self, seconds: float) -> Refresh:
        """Time real flips."""
        self.painter.paint(Keyboard(60.0))
        times = [time.perf_counter()]
        while len(times) < 2 * WARM_UP_FLIPS or (times[-1] - times[0] < seconds and len(times) < 2000):
            pygame.event.pump()
            pygame.display.flip()
            times.append(time.perf_counter())
        return judge_flips(times[WARM_UP_FLIPS:], pygame.display.get_current_refresh_rate())

    def obey(self, keyboard: Keyboard) -> bool:
        """Pass on key presses and the mouse. False once the user has quit."""
        for event in pygame.event.get():
            still = keyboard.phase in (Phase.WARNING, Phase.STOPPED)
            key = event.key if event.type == pygame.KEYDOWN else None
            if event.type == pygame.QUIT or (key == pygame.K_ESCAPE and (still or keyboard.finished)):
                return False
            if key in GO_ON_KEYS and still:
                keyboard.go_on()
            elif key == pygame.K_ESCAPE or (key == pygame.K_SPACE and not self._docked):
                keyboard.stop()  # a docked keyboard may be typing that space itself
            elif key in GO_ON_KEYS and not self._docked:
                keyboard.wake()
            elif key == pygame.K_t and not self._docked:
                keyboard.ask_for_top_up()
            elif key == pygame.K_F11 and not (self._docked or self._metronome):
                keyboard.cancel()
                pygame.display.toggle_fullscreen()
            elif event.type == pygame.MOUSEBUTTONDOWN and self._docked:
                keyboard.stop()
        keyboard.point(self.painter.key_at(pygame.mouse.get_pos()) if pygame.mouse.get_focused() else None)
        return True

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
        pygame.display.quit()


def _surface(options: WindowOptions, synced: bool) -> pygame.Surface:
    pygame.display.init()
    pygame.font.init()
    pygame.display.set_caption("vepkey")
    pygame.display.set_allow_screensaver(False)  # its user touches neither mouse nor keys
    desktops = pygame.display.get_desktop_sizes()
    if not 0 <= options.display < len(desktops):
        raise ValueError(f"display must be from 0 to {len(desktops) - 1} on this computer, got {options.display}")
    (width, height), size, flags = desktops[options.display], options.size, pygame.RESIZABLE * synced
    if options.docked:
        size, flags = (width, round(height * DOCKED_SHARE)), pygame.NOFRAME
        os.environ["SDL_VIDEO_WINDOW_POS"] = f"0,{height - size[1]}"
    elif options.fullscreen:
        size, flags = (width, height), pygame.FULLSCREEN
    return pygame.display.set_mode(size, flags | pygame.SCALED * synced, display=options.display, vsync=int(synced))
