"""Where typed text goes: a file, speech, the clipboard, other programs.

Nothing here holds up the frame loop or raises while typing. Each outlet has ``problem``: None, or why it is not working
and what to do about it. ``Sounds`` is imported from its own module, because it loads pygame.
"""

from keyboard_ui.output.clipboard import Clipboard
from keyboard_ui.output.journal import Journal, read_typed
from keyboard_ui.output.keystrokes import Keystrokes
from keyboard_ui.output.phrase_book import PhraseBook
from keyboard_ui.output.speech import Speaker, Voice, speech_problem, voices

__all__ = [
    "Clipboard",
    "Journal",
    "Keystrokes",
    "PhraseBook",
    "Speaker",
    "Voice",
    "read_typed",
    "speech_problem",
    "voices",
]
