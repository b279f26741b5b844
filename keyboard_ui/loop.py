"""The frame loop, and its two sides: the link to the speller, and the screen."""

import time
from collections.abc import Callable, Sequence
from typing import Protocol

from keyboard_ui.adjustments import Adjustments
from keyboard_ui.keyboard import Keyboard, Phase
from keyboard_ui.timing import USUAL_REFRESH, Metronome, Refresh
from stimulations.tagging import TagListener, TagSender
from stimulations.tcp_writer import TcpWriterReader

Tap = Callable[[list[int], list[int]], None]  # told each frame's codes in and markers out


class Link(Protocol):
    """Whatever stands between the keyboard and the speller."""

    @property
    def problem(self) -> str:
        """Why markers are not getting through, if they are not."""

    def receive(self) -> list[int]:
        """The speller's codes since the last call."""

    def send(self, markers: Sequence[int]) -> None:
        """Called right after every flip, also with no markers."""


class TcpLink:
    """The keyboard's two sockets: markers out by TCP Tagging, and the speller's codes in.

    Neither side need be there yet, and either may restart.
    """

    def __init__(self, sender: TagSender, inbox: TagListener | TcpWriterReader, absent: str) -> None:
        self._sender, self._inbox, self._absent = sender, inbox, absent

    @property
    def problem(self) -> str:
        return "" if self._sender.connected else self._absent

    def receive(self) -> list[int]:
        return [tag.code for tag in self._inbox.poll()]

    def send(self, markers: Sequence[int]) -> None:
        if markers:
            self._sender.send(markers)

    def close(self) -> None:
        self._sender.close()
        self._inbox.close()


class Screen(Protocol):
    """Where frames are shown, and where the user's commands come from."""

    refresh: Refresh

    def obey(self, keyboard: Keyboard) -> bool:
        """Pass on the user's input; False once they have quit."""

    def show(self, keyboard: Keyboard) -> float:
        """Draw and flip; return when the frame appeared."""

    def adjust(self, adjustments: Adjustments) -> None:
        """Follow what the wearer has changed by eye."""

    def close(self) -> None: ...


class NoScreen:
    """Keeps time and shows nothing, so it needs no warning. Only a simulated person can type on it."""

    def __init__(self, refresh: float = USUAL_REFRESH) -> None:
        self.refresh = Refresh(refresh)
        self._metronome = Metronome(refresh)

    def obey(self, keyboard: Keyboard) -> bool:
        if keyboard.phase is Phase.WARNING:
            keyboard.go_on()
        return True

    def show(self, keyboard: Keyboard) -> float:
        self._metronome.wait()
        return time.perf_counter()

    def adjust(self, adjustments: Adjustments) -> None:
        pass

    def close(self) -> None:
        pass


def run(
    keyboard: Keyboard,
    screen: Screen,
    link: Link,
    until: Callable[[], bool] = lambda: False,
    taps: Sequence[Tap] = (),
) -> bool:
    """Run until ``until`` holds, or return False when the user quits."""
    now = screen.show(keyboard)
    while not until():
        keyboard.receive(incoming := link.receive(), now)
        keyboard.hold(link.problem)
        if not screen.obey(keyboard):  # last before drawing, so that Escape stops this very frame
            keyboard.cancel()
            link.send(keyboard.flipped(now))
            return False
        now = screen.show(keyboard)
        link.send(markers := keyboard.flipped(now))
        for tap in taps:
            tap(incoming, markers)
    return True
