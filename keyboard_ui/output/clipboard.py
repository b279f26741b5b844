"""Fill the clipboard: through a program on Linux, so that the text outlives the keyboard, and else through pygame."""

import os
import shutil
import sys

from keyboard_ui.output.background import JobQueue, feed, on_wayland

_REMEDY = "install wl-clipboard (Wayland) or xclip (X11), and run the keyboard on a desktop"


class Clipboard(JobQueue):
    """Call :meth:`copy` from the thread that draws."""

    def __init__(self) -> None:
        super().__init__()
        self._command = _program()
        if sys.platform.startswith("linux") and not (on_wayland() or os.environ.get("DISPLAY")):
            self.problem = "There is no clipboard without a desktop: run the keyboard on one."

    def copy(self, text: str) -> None:
        """Put the text on the clipboard, without waiting."""
        text = text.replace("\0", "")
        if command := self._command:
            self.submit(lambda: feed(command, text, timeout=5))
            return
        try:
            _copy_through_window(text)
        except (OSError, RuntimeError, ValueError) as error:  # pygame.error is a RuntimeError
            self.problem = self._explain(error)
        else:
            self.problem = None

    def _explain(self, error: Exception | None) -> str | None:
        remedy = _REMEDY if sys.platform.startswith("linux") else "try again with the keyboard's window open"
        return None if error is None else f"The clipboard is not available ({error}): {remedy}."


def _program() -> list[str] | None:
    commands = [["wl-copy", "--type", "text/plain;charset=utf-8"]] if on_wayland() else []
    if sys.platform.startswith("linux") and os.environ.get("DISPLAY"):
        commands += [["xclip", "-selection", "clipboard"], ["xsel", "--clipboard", "--input"]]
    return next((command for command in commands if shutil.which(command[0])), None)


def _copy_through_window(text: str) -> None:
    pygame = sys.modules.get("pygame")
    # The drivers with no screen keep a clipboard of their own, which no other program can see.
    if not pygame or not pygame.display.get_init() or pygame.display.get_driver() in ("dummy", "offscreen"):
        raise OSError("no window is open")
    pygame.scrap.put_text(text)
