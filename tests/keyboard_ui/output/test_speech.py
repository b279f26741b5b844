import importlib.util
import io
import shutil
import sys
import wave
from contextlib import redirect_stdout
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from virtual_screen import need

from keyboard_ui.output import Speaker, _pyttsx3_voice, speech_engines, speech_problem, voices


def spoken(text, file, **options):
    speaker = Speaker(file, **options)
    speaker.say(text)
    assert speaker.wait(60)
    assert speaker.problem is None
    return samples(file)


def samples(file):
    with wave.open(str(file)) as sound:
        return np.frombuffer(sound.readframes(sound.getnframes()), np.int16)


@pytest.fixture(params=["espeak-ng", "pyttsx3"])
def engine(request, monkeypatch):
    need("espeak-ng")
    if request.param == "pyttsx3":
        pytest.importorskip("pyttsx3")
        monkeypatch.setattr(shutil, "which", lambda name: name if name == "aplay" else None)


def test_speech_reaches_a_file(tmp_path, engine):
    short, long = (spoken(text, tmp_path / "out.wav") for text in ("yes", "I would like a café au lait this morning"))
    assert len(long) > 2 * len(short)
    assert short.max() > 1000


def test_a_lower_volume_is_quieter(tmp_path, engine):
    loud, speaker = spoken("hello", tmp_path / "loud.wav"), Speaker(tmp_path / "quiet.wav")
    speaker.volume = 0.25
    speaker.say("hello")
    assert speaker.wait(60)
    assert 0.1 < samples(tmp_path / "quiet.wav").std() / loud.std() < 0.4


@pytest.mark.parametrize("text", ["--help", "-w other.wav", "$(touch x); `touch x`", "<speak>"])
def test_text_is_spoken_and_never_obeyed(tmp_path, monkeypatch, text):
    need("espeak-ng")
    monkeypatch.chdir(tmp_path)
    assert spoken(text, tmp_path / "out.wav").max() > 1000
    assert [file.name for file in tmp_path.iterdir()] == ["out.wav"]


def test_an_engines_own_markup_is_read_as_words(tmp_path):
    need("espeak-ng")
    assert np.array_equal(spoken("[[hello]] \x01", tmp_path / "a.wav"), spoken("hello", tmp_path / "b.wav"))


def test_a_failure_is_reported_until_speech_works_again(tmp_path):
    need("espeak-ng")
    speaker = Speaker(tmp_path / "later" / "out.wav")
    speaker.say("hello")
    speaker.wait(60)
    assert "can be written" in speaker.problem
    (tmp_path / "later").mkdir()
    speaker.say("hello")
    speaker.wait(60)
    assert speaker.problem is None


def test_no_engine_gives_the_remedy(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    speaker = Speaker()
    speaker.say("hello")
    assert "install" in speaker.problem
    assert speech_problem() == speaker.problem
    assert voices("en") == []


def test_the_rate_is_a_multiple_of_the_usual_one(tmp_path, engine):
    text = "I would like a cup of tea this morning"
    slow, usual, fast = (len(spoken(text, tmp_path / "out.wav", rate=rate)) for rate in (0.5, 1, 2))
    assert slow / usual == pytest.approx(2, rel=0.25)
    assert usual / fast == pytest.approx(2, rel=0.25)


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf")])
def test_an_impossible_rate_is_refused(rate):
    with pytest.raises(ValueError, match="rate of speech"):
        Speaker(rate=rate)


def test_the_voice_follows_the_language_unless_one_is_named(tmp_path, engine):
    file = tmp_path / "out.wav"
    german = spoken("77", file, language="de")
    assert not np.array_equal(german, spoken("77", file))
    assert np.array_equal(german, spoken("77", file, voice=voices("de")[0].name.upper()))


@pytest.mark.parametrize(
    ("language", "first"), [("en", "en"), ("en_US", "en-us"), ("pt-BR", "pt-br"), ("de-AT", "de"), ("zh", "cmn")]
)
def test_the_best_voice_of_a_language_comes_first(language, first):
    need("espeak-ng")
    assert voices(language)[0].name == first


def test_each_listed_voice_sounds_different_and_espeaks_own_names_work(tmp_path):
    need("espeak-ng")
    names = [*(voice.name for voice in voices("pt")), "en-gb", "en-us+m3"]
    assert len({spoken("77 dias", tmp_path / "out.wav", voice=name).tobytes() for name in names}) == len(names) > 4


# eSpeak itself would take the first for Norwegian, and ignore the second's variant.
@pytest.mark.parametrize("name", ["no-such-voice", "de+nobody", "--help"])
def test_a_missing_voice_is_reported_throughout_and_the_languages_speaks(tmp_path, name):
    need("espeak-ng")
    speaker = Speaker(tmp_path / "out.wav", voice=name, language="de")
    at_first = speaker.problem
    speaker.say("77")
    speaker.wait(60)
    assert name in at_first and "German" in at_first and speaker.problem == at_first
    assert np.array_equal(samples(tmp_path / "out.wav"), spoken("77", tmp_path / "german.wav", language="de"))


def test_a_language_with_no_voice_is_reported_and_the_default_speaks(tmp_path):
    need("espeak-ng")
    speaker = Speaker(tmp_path / "out.wav", language="xx")
    speaker.say("hello")
    speaker.wait(60)
    assert "no voice for the language 'xx'" in speaker.problem
    assert samples(tmp_path / "out.wav").max() > 1000


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="the sound device is one of ALSA's")
def test_speech_is_fine_only_with_a_sound_device_and_the_trial_is_silent(tmp_path, monkeypatch):
    need("espeak-ng")
    settings, heard = tmp_path / "alsa.conf", tmp_path / "heard.raw"
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(settings))
    monkeypatch.setenv("PULSE_SERVER", f"unix:{tmp_path / 'none'}")
    settings.write_text("")
    assert "loudspeaker" in speech_problem()
    # Appended, because eSpeak opens the device again as it ends.
    settings.write_text(f"""pcm.default {{ type file; slave.pcm {{ type null }}; file "|cat >>'{heard}'" }}""")
    assert speech_problem() == ""
    assert heard.stat().st_size and not np.fromfile(heard, np.int16).any()
    assert "nobody" in speech_problem("nobody")
    speaker = Speaker()
    speaker.say("hello")
    speaker.wait(60)
    assert np.fromfile(heard, np.int16).max() > 1000


def test_macos_voices_are_read_and_no_novelty_is_chosen(monkeypatch):
    listing = (
        "Albert              en_US    # Hello! My name is Albert.\n"
        "Bad News            en_US    # Hello! My name is Bad News.\n"
        "Eddy (German (Germany)) de_DE    # Hallo! Ich heiße Eddy.\n"
        "Majed               ar_001   # مرحبًا! اسمي ماجد.\n"
        "Samantha            en_US    # Hello! My name is Samantha.\n"
        "Samantha            en_US    # Hello! My name is Samantha.\n"
    )
    answers = {"?": listing, "AppleLanguages": '(\n    "de-DE",\n    "en-DE"\n)\n'}
    commands = []
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(shutil, "which", {"say": "/usr/bin/say"}.get)
    monkeypatch.setattr(speech_engines, "output_of", lambda command: answers[command[-1]])
    monkeypatch.setattr(speech_engines, "feed", lambda command, text, timeout: commands.append(command) or "")
    assert [voice.name for voice in voices("en")] == ["Samantha", "Albert", "Bad News"]
    assert [voice.name for voice in voices("de")] == ["system", "Eddy (German (Germany))"]
    for speaker in (Speaker(language="de"), Speaker(language="ar", rate=2)):
        speaker.say("a")
        speaker.wait(60)
    assert commands == [["/usr/bin/say"], ["/usr/bin/say", "-r", "350", "-v", "Majed"]]


@pytest.fixture
def sapi(monkeypatch):
    """SAPI's automation objects, behind the script that speaks on Windows. Gives the SpVoice."""

    def token(title, language):
        return SimpleNamespace(Id=title, GetDescription=lambda: title, GetAttribute={"Language": language}.get)

    desktop = [
        token("Microsoft David Desktop - English (United States)", "409;9"),
        token("Microsoft Hedda Desktop - German", "407"),
        token("Microsoft Zira Desktop - English (United States)", "409"),
    ]
    in_registry = {
        r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Speech_OneCore\Voices": [token("Microsoft Asaf - Hebrew", "40D")]
    }
    voice, category = Mock(GetVoices=lambda: desktop, Voice=desktop[2]), Mock()
    category.EnumerateTokens = lambda: in_registry[category.SetId.call_args[0][0]]
    client = SimpleNamespace(CreateObject={"SAPI.SpVoice": voice, "SAPI.SpObjectTokenCategory": category}.get)
    monkeypatch.setitem(sys.modules, "comtypes", SimpleNamespace(client=client))
    monkeypatch.setitem(sys.modules, "comtypes.client", client)

    def run(command, text="", timeout=None):
        given = SimpleNamespace(buffer=io.BytesIO(text.encode()))
        monkeypatch.setattr(_pyttsx3_voice, "sys", SimpleNamespace(platform="win32", stdin=given, exit=sys.exit))
        monkeypatch.setattr(sys, "argv", command[1:])
        with redirect_stdout(io.StringIO()) as printed:
            _pyttsx3_voice.main()
        return printed.getvalue()

    monkeypatch.setattr(speech_engines, "output_of", run)
    monkeypatch.setattr(speech_engines, "feed", run)
    monkeypatch.setattr("keyboard_ui.output.speech.installed_engines", lambda **_: [speech_engines.Pyttsx3("", "")])
    return voice


@pytest.mark.usefixtures("sapi")
def test_windows_voices_are_read_even_with_two_languages():
    assert [voice.name for voice in voices("en")] == ["Microsoft Zira Desktop", "Microsoft David Desktop"]
    assert Speaker(voice="hedda").problem is None


def test_a_voice_that_was_added_in_windows_settings_is_listed_and_speaks(sapi):
    assert [voice.name for voice in voices("he")] == ["Microsoft Asaf"]
    speaker = Speaker(language="he")
    speaker.say("שלום")
    assert speaker.wait(60) and speaker.problem is None
    assert (sapi.Voice.Id, sapi.Rate) == ("Microsoft Asaf - Hebrew", 2)
    sapi.Speak.assert_called_once_with("שלום", 16)  # SVSFIsNotXML
