import sys
import time
from contextlib import closing

import numpy as np
import pygame
import pytest

from keyboard_ui.output.sounds import Sounds

RATE = 44100


class Loudspeaker:
    """What SDL's disk driver wrote. Time is counted in its samples, so the machine's speed does not matter."""

    def __init__(self, file):
        self.file = file

    def hear(self, seconds, action=lambda: None):
        if sys.platform == "win32":
            pytest.skip("on Windows, SDL lets nobody read the file that it plays into")
        start = self.file.stat().st_size // 4
        action()
        end = self.file.stat().st_size // 4 + round(seconds * RATE)
        deadline = time.monotonic() + 60
        while self.file.stat().st_size // 4 < end:
            assert time.monotonic() < deadline
            time.sleep(0.005)
        return np.fromfile(self.file, np.int16, 2 * end)[2 * start :: 2] / 32768


@pytest.fixture
def loudspeaker(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "disk")
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(tmp_path / "heard.raw"))
    if sys.platform != "win32":  # there, SDL reads both into one buffer, and takes the delay for the file's name
        monkeypatch.setenv("SDL_DISKAUDIODELAY", "2")
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    return Loudspeaker(tmp_path / "heard.raw")


def test_each_cue_is_short_and_has_its_own_pitch(loudspeaker):
    pitches = []
    with closing(Sounds()) as sounds:
        for name in ("selected", "copied", "rest"):
            heard = loudspeaker.hear(0.7, lambda name=name: sounds.play(name))
            assert 0.04 < np.ptp(np.flatnonzero(heard)) / RATE < 0.5
            pitches.append(np.abs(np.fft.rfft(heard)).argmax() * RATE / len(heard))
        assert sounds.problem is None
    assert np.diff(np.log2(sorted(pitches))).min() > 0.5  # octaves


def test_the_alarm_is_loud_and_repeats_without_a_window_until_it_is_switched_off(loudspeaker):
    pygame.display.init()
    with closing(Sounds()) as sounds:
        for _ in range(20):
            sounds.play("rest")
        sounds.alarm(True)
        sounds.alarm(True)
        pygame.display.quit()
        Sounds().close()
        last = loudspeaker.hear(5)[-2 * RATE :]
        assert last.std() > 0.6 and np.abs(last).max() < 0.99  # two at once would clip
        assert not loudspeaker.hear(1, lambda: sounds.alarm(False))[-RATE // 2 :].any()
    assert not pygame.mixer.get_init()


def test_with_no_sound_device_it_says_so_and_carries_on(loudspeaker, monkeypatch, tmp_path):
    monkeypatch.setenv("SDL_DISKAUDIOFILE", str(tmp_path / "no" / "device"))
    with closing(Sounds()) as sounds:
        assert "no sound device" in sounds.problem
        sounds.play("selected")
        sounds.alarm(True)
        assert "no sound device" in sounds.problem


def test_nothing_raises_after_the_mixer_is_gone_or_after_closing(loudspeaker):
    sounds = Sounds()
    pygame.mixer.quit()
    for _ in range(2):
        sounds.play("copied")
        sounds.alarm(True)
        sounds.close()
    assert "no sound device" in sounds.problem
