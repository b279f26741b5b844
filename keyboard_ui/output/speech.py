"""Read text aloud from another process, because speech engines freeze the one that they run in."""

import contextlib
import math
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from keyboard_ui.output.background import JobQueue
from keyboard_ui.output.speech_engines import (
    DEFAULT_VOICE,
    SpeechEngine,
    Voice,
    installed_engines,
    language_tag,
    voices_of,
)
from vepkey_utils.extras import install_advice

# Windows obeys <tags>, macOS and eSpeak obey [[commands]], and eSpeak obeys control characters too.
_MARKUP = re.compile(r"[<>\[\]\x00-\x1f]")
_SPOKEN_AS = {"sh": "hr", "no": "nb"}  # word lists and voices name these languages differently
_MORE_VOICES = {
    "win32": "add one in Settings, under Time & language, Speech",
    "darwin": "add one in System Settings, under Accessibility, Spoken Content",
}

Choice = tuple[SpeechEngine, Voice]


class Speaker(JobQueue):
    """Speaks each text in turn.

    Making one asks the engines for their voices, which can take a second the first time, so do it before the flicker.

    Parameters
    ----------
    file : path, optional
        The last text goes to this WAV file instead of the loudspeaker.
    voice : str
        The name of one of :func:`voices`. If it is empty or missing, the language's voice speaks, or else the default.
    rate : float
        A multiple of the engine's usual rate. Engines reach from about 0.5 to 2.2, and go no further.
    language : str
        A code such as ``en`` or ``pt-BR``.

    Attributes
    ----------
    problem : str or None
        Why the last text was not spoken, or else which voice is missing. That is known from the start, and stays.
    rate, volume : float
        They hold from the next text on. The volume is from 0 to 1.
    """

    def __init__(
        self, file: str | os.PathLike[str] | None = None, *, voice: str = "", rate: float = 1.0, language: str = "en"
    ) -> None:
        if not 0 < rate < math.inf:
            raise ValueError(f"the rate of speech must be above 0, where 1 is the usual rate; got {rate}")
        super().__init__()
        self._file = Path(file).absolute() if file else None
        self.rate, self.volume = rate, 1.0
        self._choices, self._lack = _choose(installed_engines(to_file=bool(file)), voice.strip(), language)
        self.problem = self._explain(None)

    def say(self, text: str) -> None:
        """Return at once; the text is spoken after those before it."""
        plain = " ".join(_MARKUP.sub(" ", text).split())
        if plain and self._choices:
            self.submit(lambda: self._speak(plain))

    def _speak(self, text: str) -> None:
        manner = self.rate, self._file, self.volume
        if failures := _try_each(self._choices, lambda engine, voice: engine.speak(text, voice, *manner)):
            raise OSError(_failure(failures, self._file))

    def _explain(self, error: Exception | None) -> str | None:
        return str(error) if error else self._lack or None


def voices(language: str = "en") -> list[Voice]:
    """This computer's voices for a language such as ``en`` or ``pt-BR``. The first speaks unless another is named."""
    return [voice for engine in installed_engines() for voice in _speaking(engine, language)]


def speech_problem(voice: str = "", language: str = "en") -> str:
    """Try the engine, the voice and the sound device, silently. It can take a second or two.

    Returns
    -------
    str
        What is wrong and what to do about it; empty only if speech works as it was asked for.
    """
    choices, lack = _choose(installed_engines(), voice.strip(), language)
    failures = _try_each(choices, lambda engine, chosen: engine.speak_silently(chosen))
    return f"{_failure(failures, None)} {lack}".strip() if failures else lack


def _choose(engines: list[SpeechEngine], name: str, language: str) -> tuple[list[Choice], str]:
    """What to try, in order, and a message if the first is not what was asked for."""
    if not engines:
        remedy = f"run {install_advice('speech')}" if sys.platform == "win32" else "install the package espeak-ng"
        return [], f"No speech engine was found: {remedy}"
    native = [(engine, voice) for engine in engines for voice in _speaking(engine, language)[:1]]
    defaults = [(engine, DEFAULT_VOICE) for engine in engines if not _speaking(engine, language)]
    choices = native + defaults
    if named := _named(engines, name):
        return [named, *(choice for choice in choices if choice != named)], ""
    if name:
        stand_in = native[0][1].description if native else "the default voice"
        return choices, f"The voice {name!r} is not on this computer, so {stand_in} speaks instead: choose another."
    if not native:
        remedy = _MORE_VOICES.get(sys.platform, "choose the voice of a similar language")
        return choices, f"There is no voice for the language {language!r}, so the default voice speaks: {remedy}."
    return choices, ""


def _named(engines: list[SpeechEngine], name: str) -> Choice | None:
    for engine in engines:
        with contextlib.suppress(OSError):  # a broken engine is reported when it is to speak
            if name and (voice := engine.voice_named(name)):
                return engine, voice
    return None


def _speaking(engine: SpeechEngine, language: str) -> list[Voice]:
    """The engine's voices for a language, best first. Those of its region, if it names one, lead."""
    try:
        offered = voices_of(engine)
    except OSError:
        return []
    wanted = language_tag(language)
    wanted = _SPOKEN_AS.get(wanted, wanted)
    ranks = {}
    for voice in offered:
        fits = [(tag != wanted, rank) for tag, rank in voice.languages if tag.split("-")[0] == wanted.split("-")[0]]
        if fits:
            ranks[voice] = min(fits)
    return sorted(ranks, key=ranks.__getitem__)


def _try_each(choices: list[Choice], attempt: Callable[[SpeechEngine, Voice], None]) -> list[str]:
    """Stop at the first that works. Returns what went wrong if none did."""
    failures = []
    for engine, voice in choices:
        try:
            attempt(engine, voice)
        except OSError as error:
            failures.append(f"{engine.name}: {error}")
        else:
            return []
    return list(dict.fromkeys(failures))


def _failure(failures: list[str], file: Path | None) -> str:
    remedy = f"check that {file} can be written" if file else "check that a loudspeaker or headphones are connected"
    return f"Speech failed ({'; '.join(failures)}): {remedy}."
