"""Run as a script: speak standard input through pyttsx3, or list its voices as JSON."""

import argparse
import contextlib
import json
import locale
import sys
from typing import Any

Row = tuple[str, str, list[str], bool]  # identifier, title, languages, whether it is the default


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--list", action="store_true")
    parser.add_argument("-v", "--voice")
    parser.add_argument("--rate", type=int, default=200, help="words a minute")
    parser.add_argument("--file")
    parser.add_argument("--silent", action="store_true")
    options = parser.parse_args()
    if options.list:
        print(json.dumps(_windows_voices() if sys.platform == "win32" else _other_voices()))
    elif sys.platform == "win32" and not options.file and not _sapi().GetAudioOutputs().Count:
        sys.exit("there is no sound device")
    else:
        _speak(sys.stdin.buffer.read().decode("utf-8"), options)


def _speak(text: str, options: argparse.Namespace) -> None:
    import pyttsx3

    engine = pyttsx3.init()
    errors = []
    engine.connect("error", lambda exception, **_: errors.append(exception))
    if options.voice:
        engine.setProperty("voice", options.voice)
    engine.setProperty("rate", options.rate)
    if options.silent:
        engine.setProperty("volume", 0.0)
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


def _sapi() -> Any:
    import comtypes.client

    return comtypes.client.CreateObject("SAPI.SpVoice")


def _windows_voices() -> list[Row]:
    """From SAPI itself: pyttsx3 2.90 gives no languages, and 2.99 fails on a voice that has two, as in "409;9"."""
    sapi, rows = _sapi(), []
    for token in sapi.GetVoices():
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
