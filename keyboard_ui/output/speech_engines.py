"""The programs that can speak: which voices each has, and the command that makes it read its standard input."""

import importlib.util
import json
import re
import shutil
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import ClassVar

from keyboard_ui.output.background import feed, output_of
from vepkey_utils.folders import scratch_folder

_SLOWEST, _FASTEST = 80, 445  # words a minute that both eSpeak and Windows accept
_TRIAL_TEXT = "1 2 3"  # digits have a name in every language


@dataclass(frozen=True)
class Voice:
    """One of this computer's voices.

    Attributes
    ----------
    name : str
        What ``Speaker(voice=...)`` takes.
    description : str
        What to show in a list of voices.
    identifier : str
        What its engine calls it; empty for the engine's default.
    languages : tuple of (str, int)
        Each language that it speaks, as a tag such as ``en-us``, with its rank there. The lowest rank is the best.
    """

    name: str
    description: str
    identifier: str = ""
    languages: tuple[tuple[str, int], ...] = ()


DEFAULT_VOICE = Voice("default", "The default voice")


def language_tag(language: str) -> str:
    """``pt_BR`` as ``pt-br``."""
    return language.strip().lower().replace("_", "-")


@dataclass(frozen=True)
class SpeechEngine(ABC):
    """Every method raises OSError if the engine fails."""

    name: str
    program: str
    usual_words_per_minute: ClassVar[int] = 175
    file_options: ClassVar[tuple[str, ...]]  # which the file's name follows

    def speak(self, text: str, voice: Voice, rate: float, file: Path | None, volume: float = 1.0) -> None:
        """Return when the text has been spoken, or written to ``file``. The ``volume`` is from 0 to 1."""
        if file:
            file.unlink(missing_ok=True)
        self._run(self._command(voice, rate, file, volume), self._marked(text, volume))
        if file and not file.exists():
            raise OSError("no sound was made")

    def speak_silently(self, voice: Voice) -> None:
        """Use the voice and the sound device, with nothing to be heard."""
        self.speak(_TRIAL_TEXT, voice, 2.0, None, volume=0.0)

    @abstractmethod
    def list_voices(self) -> list[Voice]:
        """Slow, so :func:`voices_of` remembers the answer."""

    @abstractmethod
    def _options(self, rate: float, volume: float) -> list[str]: ...

    def _marked(self, text: str, volume: float) -> str:
        """The text, with any commands that the engine takes in it."""
        return text

    def voice_named(self, name: str) -> Voice | None:
        """In any case of letters. One word of the name is enough, such as Zira for Microsoft Zira Desktop."""
        wanted = name.casefold()
        whole = [voice for voice in voices_of(self) if wanted in (voice.name.casefold(), voice.description.casefold())]
        partly = [voice for voice in voices_of(self) if wanted in voice.name.casefold().split()]
        return next(iter(whole + partly), None)

    def _command(self, voice: Voice, rate: float, file: Path | None, volume: float) -> list[str]:
        chosen = ["-v", voice.identifier] if voice.identifier else []
        saved = [*self.file_options, str(file)] if file else []
        return [self.program, *self._options(rate, volume), *chosen, *saved]

    def _words_per_minute(self, rate: float) -> str:
        return str(round(min(max(rate * self.usual_words_per_minute, _SLOWEST), _FASTEST)))

    def _run(self, command: list[str], text: str) -> None:
        seconds = 30 + len(text) / 2  # enough at the slowest rate
        complaint = feed(command, text, timeout=seconds)
        # With no sound device, eSpeak still exits with 0, and so does pyttsx3 when its aplay fails.
        if complaint.startswith("error") or "audio open error" in complaint:
            raise OSError(complaint)


class Espeak(SpeechEngine):
    """eSpeak NG, or the eSpeak before it."""

    file_options = ("-w",)
    # Priority, language, age and gender, name, file, and then other languages with their priorities.
    _ROW = re.compile(r"^ *(\d+) +(\S+) +\S+ +(\S+) +(\S+)(.*)$", re.MULTILINE)
    _OTHER_LANGUAGE = re.compile(r"\((\S+) (\d+)\)")
    _FEMALE = "f3"

    def list_voices(self) -> list[Voice]:
        voices = []
        for priority, language, title, file, others in self._ROW.findall(output_of([self.program, "--voices"])):
            spoken = [(language, priority), *self._OTHER_LANGUAGE.findall(others)]
            languages = tuple((language_tag(tag), int(rank)) for tag, rank in spoken)
            voice = Voice(Path(file).name.lower(), title.replace("_", " ").strip(), file, languages)
            voices += [voice, self._varied(voice, self._FEMALE, "female")]
        return voices

    def voice_named(self, name: str) -> Voice | None:
        """Also what eSpeak's own ``-v`` takes: a language's tag, and a variant after a plus sign."""
        base, _, variant = name.partition("+")
        by_tag = (voice for voice in voices_of(self) if voice.languages[0][0] == language_tag(base))
        voice = super().voice_named(base) or next(by_tag, None)
        if not voice or not variant:
            return voice
        variants = [Path(row[3]).name for row in self._ROW.findall(output_of([self.program, "--voices=variant"]))]
        known = next((each for each in variants if each.casefold() == variant.casefold()), None)
        return self._varied(voice, known, known) if known else None

    def _options(self, rate: float, volume: float) -> list[str]:
        return ["--stdin", "-b", "1", "-s", self._words_per_minute(rate), "-a", str(round(100 * volume))]

    @staticmethod
    def _varied(voice: Voice, variant: str, title: str) -> Voice:
        name, identifier = f"{voice.name}+{variant}", f"{voice.identifier}+{variant}"
        return Voice(name, f"{voice.description}, {title}", identifier, voice.languages)


class MacSay(SpeechEngine):
    """The ``say`` of macOS."""

    file_options = ("--data-format=LEI16@22050", "-o")
    # A name may hold spaces and brackets, and have a single space between it and its locale.
    _ROW = re.compile(r"^(\S.*?) +([a-z]{2,3}[_-]\S+) +#", re.MULTILINE)
    # These sing, croak or buzz, and come early in the alphabet. None should be chosen for somebody.
    _NOVELTIES = re.compile(
        "Albert|Bad News|Bahh|Bells|Boing|Bubbles|Cellos|Deranged|Eddy|Flo|Fred|Good News|Grandma|Grandpa|Hysterical|"
        "Jester|Junior|Kathy|Organ|Pipe Organ|Princess|Ralph|Reed|Rocko|Sandy|Shelley|Superstar|Trinoids|Whisper|"
        "Wobble|Zarvox"
    )

    def speak_silently(self, voice: Voice) -> None:
        # Not every voice obeys a command for the volume, so the voice and the device are tried apart.
        with scratch_folder() as folder:
            self.speak(_TRIAL_TEXT, voice, 1.0, Path(folder) / "trial.wav")
        if not output_of([self.program, "-a", "?"]).strip():
            raise OSError("there is no sound device")

    def list_voices(self) -> list[Voice]:
        voices = self._system_voice()
        for name, locale in self._ROW.findall(output_of([self.program, "-v", "?"])):
            rank = 2 if self._NOVELTIES.fullmatch(name.partition(" (")[0]) else 1
            voices.append(Voice(name, f"{name}, {locale}", name, ((language_tag(locale), rank),)))
        return voices

    def _options(self, rate: float, volume: float) -> list[str]:
        return [] if rate == 1 else ["-r", self._words_per_minute(rate)]  # each voice has a usual rate of its own

    def _marked(self, text: str, volume: float) -> str:
        return text if volume == 1 else f"[[volm {volume:.2f}]] {text}"

    @staticmethod
    def _system_voice() -> list[Voice]:
        """The voice chosen in System Settings, which is taken to speak the system's first language."""
        try:
            languages = re.findall(r"[\w-]+", output_of(["defaults", "read", "-g", "AppleLanguages"]))
        except OSError:
            return []
        return [Voice("system", "The system's voice", "", ((language_tag(tag), 0),)) for tag in languages[:1]]


class Pyttsx3(SpeechEngine):
    """The voices of Windows (SAPI 5). ``program`` is the Python that runs the script."""

    usual_words_per_minute = 200
    file_options = ("--file",)
    _SCRIPT = str(Path(__file__).with_name("_pyttsx3_voice.py"))

    def list_voices(self) -> list[Voice]:
        answer = output_of([self.program, self._SCRIPT, "--list"]).strip()
        try:
            rows = json.loads(answer.rpartition("\n")[2])  # a driver may print lines of its own first
        except ValueError as error:
            raise OSError("its list of voices cannot be read") from error
        voices = []
        for identifier, title, tags, is_default in rows:
            languages = tuple((language_tag(tag), 0 if is_default else 1) for tag in tags)
            voices.append(Voice(title.partition(" - ")[0], title, identifier, languages))
        return voices

    def _options(self, rate: float, volume: float) -> list[str]:
        return [self._SCRIPT, "--rate", self._words_per_minute(rate), "--volume", str(volume)]


@cache
def voices_of(engine: SpeechEngine) -> tuple[Voice, ...]:
    """Each voice once; macOS lists some twice."""
    return tuple(dict.fromkeys(engine.list_voices()))


def installed_engines(to_file: bool = False) -> list[SpeechEngine]:
    """Best first."""
    engines: list[SpeechEngine] = []
    if sys.platform == "darwin" and (program := shutil.which("say")):
        engines.append(MacSay("say", program))
    if program := shutil.which("espeak-ng") or shutil.which("espeak"):
        engines.append(Espeak(Path(program).stem, program))
    if importlib.util.find_spec("pyttsx3") is None:
        return engines
    pyttsx3 = Pyttsx3("pyttsx3", sys.executable)
    if sys.platform == "win32":
        return [pyttsx3, *engines]
    # Elsewhere pyttsx3 has only the same voices, and on Linux it plays them through aplay.
    if not engines and (to_file or shutil.which("aplay")):
        return [pyttsx3]
    return engines
