"""Small made-up trials for each family of decoders: a known response in noise."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import max_len_seq

CHANNELS = ["C3", "C4", "CP3", "CP4", "P7", "O1", "O2", "P8"]
SCALP = np.array([0.1, 0.1, 0.2, 0.2, 0.6, 1.0, 0.9, 0.5])
FREQUENCIES = [8.0, 11.0, 13.5]


@dataclass
class Toy:
    X: np.ndarray
    y: np.ndarray
    facts: dict
    shown: list | None = None


def noise(rng, trials, samples):
    return rng.normal(size=(trials, len(CHANNELS), samples)) + rng.normal(size=(trials, 1, samples))


def shifted(keys=8, degree=6):
    return np.array([np.roll(max_len_seq(degree)[0], 2 * key) for key in range(keys)])


def hierarchical():
    parts = [np.roll(max_len_seq(4)[0], 4 * shift) for shift in range(4)]
    return np.array([np.hstack([parts[key // 4], parts[key % 4]] * 2) for key in range(16)])


def ssvep(trials=18, seconds=2.0, fs=128.0, strength=1.0, seed=0):
    rng, y, time = np.random.default_rng(seed), np.arange(trials) % 3, np.arange(round(seconds * fs)) / fs
    waves = np.sin(2 * np.pi * np.outer(np.take(FREQUENCIES, y), time))
    X = noise(rng, trials, len(time)) + strength * SCALP[:, None] * waves[:, None]
    return Toy(X, y, {"fs": fs, "channels": CHANNELS, "frequencies": FREQUENCIES})


def locked_flicker(
    frequencies, phases, y, seconds=1.5, strength=1.0, seed=0, square=False, jitter=0.0, frame_rate=60.0, delays=None
):
    """At 128 Hz. Each frame's rise of light causes a damped wave, and each fall a smaller one; -1 gets noise alone."""
    rng, time = np.random.default_rng(seed), np.arange(round(seconds * 128)) / 128
    frames = np.arange(int(seconds * frame_rate)) / frame_rate
    X = noise(rng, len(y), len(time))
    for index, key in enumerate(y):
        if key < 0:
            continue
        light = 0.5 + 0.5 * np.sin(2 * np.pi * frequencies[key] * frames + phases[key])
        change = np.diff(light.round() if square else light, prepend=0)
        late = rng.normal(0, jitter) + (0 if delays is None else delays[key])
        lags = time[:, None] - frames - late - 0.11
        waves = np.cos(2 * np.pi * 14 * lags) * np.exp(-((lags / 0.035) ** 2))
        X[index] += strength * SCALP[:, None] * (waves @ np.where(change > 0, change, 0.3 * change))
    return X, np.asarray(y)


def code(codes, y, seconds=2.1, fs=128.0, frame_rate=60.0, strength=1.0, seed=0, shown=None, delays=None):
    """The response is the light of the last 200 ms, through a damped 12 Hz wave."""
    rng, time = np.random.default_rng(seed), np.arange(round(seconds * fs)) / fs
    lags = np.arange(round(0.2 * fs)) / fs
    kernel = np.sin(2 * np.pi * 12 * lags) * np.exp(-(((lags - 0.07) / 0.04) ** 2)) * 128 / fs
    X = noise(rng, len(y), len(time))
    for index, key in enumerate(y):
        frames = ((time - (0 if delays is None else delays[key])).clip(0) * frame_rate + 1e-9).astype(int)
        light = np.take((codes if shown is None else shown[index])[key], frames, mode="wrap") - 0.5
        X[index] += 2 * strength * SCALP[:, None] * np.convolve(light, kernel)[: len(time)]
    facts = {"fs": fs, "channels": CHANNELS, "codes": codes, "frame_rate": frame_rate, "delays": delays}
    return Toy(X, np.asarray(y), facts, shown)


def flash(trials=180, fs=128.0, strength=1.0, seed=0):
    rng, y, time = np.random.default_rng(seed), (np.arange(trials) % 4 == 0), np.arange(round(0.75 * fs)) / fs
    p300 = np.exp(-(((time - 0.33) / 0.07) ** 2)) * SCALP[:, None]
    X = noise(rng, trials, len(time)) + 1.5 * strength * y[:, None, None] * p300
    return Toy(X, y.astype(int), {"fs": fs, "channels": CHANNELS})


def imagery(trials=18, seconds=4.0, fs=128.0, strength=1.0, seed=0):
    """A mu rhythm at C3 for class 0, CP4 for class 1."""
    rng, y, time = np.random.default_rng(seed), np.arange(trials) % 2, np.arange(round(seconds * fs)) / fs
    X = noise(rng, trials, len(time))
    X[np.arange(trials), 3 * y] += 2 * strength * np.sin(2 * np.pi * 11 * time + rng.uniform(0, 7, (trials, 1)))
    return Toy(X, y, {"fs": fs, "channels": CHANNELS})


def toy(family, name="default", **options):
    """Trials that the named decoder can learn from."""
    if family != "code":
        return {"ssvep": ssvep, "flash": flash, "imagery": imagery}[family](**options)
    if name == "hierarchical-svm":
        return code(hierarchical(), np.arange(32) % 16, seconds=1.0, **options)
    return code(shifted(), np.arange(16) % 8, **options)
