"""Run as a script: speak standard input through pyttsx3, or list its voices as JSON.

On Windows it goes to SAPI itself, through the comtypes that pyttsx3 brings, since pyttsx3 misses most voices there.
"""

import argparse
import contextlib
import json
import locale
import math
import sys
from typing import Any

Row = tuple[str, str, list[str], bool]  # identifier, title, languages, whether it is the default

ONECORE_VOICES = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Speech_OneCore\Voices"  # those that Settings adds
SAPI_WORDS_PER_MINUTE = 160  # at its rate of 0; each 10 steps are three times as fast
SVSF_IS_NOT_XML, SSFM_CREATE_FOR_WRITE = 16, 3


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--list", action="store_true")
    parser.add_argument("-v", "--voice")
    parser.add_argument("--rate", type=int, default=200, help="words a minute")
    parser.add_argument("--file")
    parser.add_argument("--volume", type=float, default=1.0, help="from 0 to 1")
    options = parser.parse_args()
    if options.list:
        print(json.dumps(_windows_voices() if sys.platform == "win32" else _other_voices()))
    else:
        speak = _speak_on_windows if sys.platform == "win32" else _speak
        speak(sys.stdin.buffer.read().decode("utf-8"), options)


def _speak(text: str, options: argparse.Namespace) -> None:
    import pyttsx3

    engine = pyttsx3.init()
    errors = []
    engine.connect("error", lambda exception, **_: errors.append(exception))
    if options.voice:
        engine.setProperty("voice", options.voice)
    engine.setProperty("rate", options.rate)
    engine.setProperty("volume", options.volume)
    if options.file:
        engine.save_to_file(text, options.file)
    else:
        engine.say(text)
    if sys.platform.startswith("linux"):
        # eSpeak's driver ends this loop when it has spoken. runAndWait would stop the driver first, which can cancel
        # the rate that eSpeak has yet to apply, and would return during the speech.
        engine.startLoop()
    else:
        engine.runAndWait()
    if errors:
        sys.exit(str(errors[0]))


def _speak_on_windows(text: str, options: argparse.Namespace) -> None:
    sapi = _sapi("SpVoice")
    if options.voice:
        tokens = {token.Id: token for token in _tokens(sapi)}
        sapi.Voice = tokens.get(options.voice) or sys.exit("that voice is no longer installed")
    sapi.Rate = round(10 * math.log(options.rate / SAPI_WORDS_PER_MINUTE, 3))
    sapi.Volume = round(100 * options.volume)
    with contextlib.ExitStack() as opened:
        if options.file:
            stream = _sapi("SpFileStream")
            stream.Open(options.file, SSFM_CREATE_FOR_WRITE)
            opened.callback(stream.Close)
            sapi.AudioOutputStream = stream
        elif not sapi.GetAudioOutputs().Count:
            sys.exit("there is no sound device")
        sapi.Speak(text, SVSF_IS_NOT_XML)


def _sapi(name: str) -> Any:
    import comtypes.client

    return comtypes.client.CreateObject(f"SAPI.{name}")


def _tokens(sapi: Any) -> list[Any]:
    """SAPI's own voices, and then OneCore's, which it can speak with but does not list."""
    tokens = list(sapi.GetVoices())
    with contextlib.suppress(Exception):  # COMError, if this Windows has none
        category = _sapi("SpObjectTokenCategory")
        category.SetId(ONECORE_VOICES, False)
        tokens += category.EnumerateTokens()
    return tokens


def _windows_voices() -> list[Row]:
    """A voice may have several languages, as in "409;9"."""
    sapi, rows = _sapi("SpVoice"), []
    for token in _tokens(sapi):
        codes = []
        with contextlib.suppress(Exception):  # COMError, if the voice names no language
            codes = [int(code, 16) for code in token.GetAttribute("Language").split(";")]
        languages = [locale.windows_locale[code] for code in codes if code in locale.windows_locale]
        rows.append((token.Id, token.GetDescription(), languages, token.Id == sapi.Voice.Id))
    return rows


def _other_voices() -> list[Row]:
    import pyttsx3

    engine, rows = pyttsx3.init(), []
    for voice in engine.getProperty("voices"):
        # Before 2.99, eSpeak's come as bytes, after one byte of priority.
        languages = [tag[1:].decode() if isinstance(tag, bytes) else tag for tag in voice.languages]
        rows.append((voice.id, voice.name, languages, voice.id == engine.getProperty("voice")))
    return rows


if __name__ == "__main__":
    main()
