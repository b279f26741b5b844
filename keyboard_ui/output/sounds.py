"""Short sounds that confirm what happened, and the alarm that calls for help."""

import io
import wave
from collections.abc import Sequence

import numpy as np
import pygame

_SAMPLE_RATE = 44100
_BUFFER = 1024  # samples; a sound starts within about 25 ms
_FADE_SECONDS = 0.005  # without it, each note would begin and end with a click
_CUE_LEVEL, _ALARM_LEVEL = 0.3, 0.98  # of full scale

Note = tuple[float, float]  # hertz, where 0 is silence, and seconds

_CUES: dict[str, Sequence[Note]] = {
    "selected": [(880, 0.06)],
    "copied": [(1047, 0.06), (0, 0.03), (1568, 0.09)],
    "rest": [(587, 0.11), (494, 0.11), (392, 0.18)],
}
_ALARM: Sequence[Note] = [(988, 0.25), (740, 0.25), (988, 0.25), (740, 0.25), (0, 0.25)]


class Sounds:
    """SDL plays them on a thread of its own, with or without a window. No method waits or raises.

    Until :meth:`close`, SDL turns SIGTERM into the event that closes a window, as it does while a window is open.

    Attributes
    ----------
    problem : str or None
        Why nothing can be heard.
    volume : float
        Of the short sounds, from 0 to 1. The alarm is always as loud as it can be.
    """

    _users = 0  # the process has one mixer, which the last to close shuts down

    def __init__(self) -> None:
        self.problem: str | None = None
        self.volume = 1.0
        self._cues: dict[str, pygame.mixer.Sound] = {}
        self._alarm: pygame.mixer.Sound | None = None
        try:
            pygame.mixer.init(_SAMPLE_RATE, buffer=_BUFFER)
            self._cues = {name: _synthesise(notes, _CUE_LEVEL) for name, notes in _CUES.items()}
            self._alarm = _synthesise(_ALARM, _ALARM_LEVEL, harmonics=(1, 3, 5))
        except (pygame.error, NotImplementedError) as error:  # the second, if pygame was built without a mixer
            self._fail(str(error))
        else:
            Sounds._users += 1

    def play(self, name: str) -> None:
        """Start ``"selected"``, ``"copied"`` or ``"rest"``."""
        if name not in _CUES:
            self.problem = self.problem or f"There is no sound {name!r}; the sounds are {', '.join(_CUES)}."
        elif self._cues and self._mixer_is_open():
            self._cues[name].set_volume(self.volume)
            self._cues[name].play()

    def alarm(self, on: bool) -> None:
        """It repeats until it is switched off. Switching it on again does not restart it, so any frame may."""
        if not self._alarm or not self._mixer_is_open():
            return
        if not on:
            self._alarm.stop()
        elif not self._alarm.get_num_channels():
            channel = pygame.mixer.find_channel(force=True)  # even if cues fill them all
            channel.play(self._alarm, loops=-1)

    def close(self) -> None:
        """Stop the alarm and free the sound device."""
        if not self._alarm:
            return
        self.alarm(False)
        self._cues, self._alarm = {}, None
        Sounds._users -= 1
        if not Sounds._users:
            pygame.mixer.quit()

    def _mixer_is_open(self) -> bool:
        """After ``pygame.quit()``, to play a sound would crash the process."""
        if not pygame.mixer.get_init():
            self._fail("the mixer was closed")
            return False
        return True

    def _fail(self, cause: str) -> None:
        self.problem = (
            f"There is no sound device, so the alarm cannot be heard ({cause}): connect one and start vepkey again."
        )


def _synthesise(notes: Sequence[Note], level: float, harmonics: Sequence[int] = (1,)) -> "pygame.mixer.Sound":
    """Odd harmonics make a tone harsher, and louder for the same peak."""
    tones = []
    for hertz, seconds in notes:
        times = np.arange(round(seconds * _SAMPLE_RATE)) / _SAMPLE_RATE
        partials = [np.sin(2 * np.pi * harmonic * hertz * times) / harmonic for harmonic in harmonics]
        fade = np.clip(np.minimum(times, seconds - times) / _FADE_SECONDS, 0, 1)
        tones.append(fade * np.sum(partials, axis=0))
    samples = np.concatenate(tones)
    samples *= level * 32767 / np.abs(samples).max()
    file = io.BytesIO()  # as a WAV file, SDL converts it to whatever format the device has
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, _SAMPLE_RATE, len(samples), "NONE", ""))
        sound.writeframes(samples.astype(np.int16).tobytes())
    file.seek(0)
    return pygame.mixer.Sound(file=file)
