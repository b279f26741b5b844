"""Judge each sensor. Every figure describes its typical second, so blinks and a gap or two do not count."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eeg_io.devices.known import CYTON_RAIL

GOOD, NOISY, FLAT, RAILED = "good", "noisy", "flat", "railed"

# RMS microvolts. Sensors with good contact show 2 to 25 between 2 and 40 Hz, and under 10 above 20 Hz.
_FLAT_BELOW = 0.5
_AMPLIFIER_NOISE = 2.5  # a white spectrum this small is the amplifier alone
_NOISY_ABOVE = 50.0
_MUSCLE_ABOVE = 30.0
_ODD_ONE_OUT = 30.0  # above this, four times the other sensors is noisy too
_RAIL_FROM = 8000.0  # the EPOC's range ends near 8400, other amplifiers' further out
_NEAR_RAIL = 0.005  # a saturated input may stop just short of the rail
_SAME_SIGNAL = 0.025  # neighbours on a head differ by a third of their size or more
_FROZEN_SECONDS = 0.25
_NO_NOISE = 1e-5  # of the signal's size; 32-bit numbers leave 1e-7, and an amplifier at least 1e-3
_MOST_SECONDS = 300


class Sensor(NamedTuple):
    """The state of one electrode."""

    name: str
    state: str  # good, noisy, flat or railed
    microvolts: float  # RMS between 2 and 40 Hz
    hum: float  # RMS at the mains frequency, in microvolts; 0 if no peak stands out there


def judge_sensors(eeg: np.ndarray, fs: float, channels: Sequence[str]) -> tuple[list[Sensor], int | None]:
    """The sensors, and the mains frequency if it shows."""
    width = round(fs)
    seconds = eeg[:, : eeg.shape[1] // width * width].reshape(len(eeg), -1, width)
    seconds = seconds[:, :: -(-seconds.shape[1] // _MOST_SECONDS)]
    spectra = np.array([_spectrum(channel, fs) for channel in seconds])
    hertz = np.fft.rfftfreq(width, 1 / fs)

    def rms(low: float, high: float) -> np.ndarray:
        return np.sqrt(spectra[:, (hertz > low - 0.5) & (hertz < high + 0.5)].sum(axis=1))

    found, hums = None, np.zeros(len(eeg))
    for mains in (mains for mains in (50, 60) if mains + 1 < fs / 2):
        hum = rms(mains - 1, mains + 1)
        beside = np.maximum(rms(mains - 5, mains - 3), rms(mains + 3, mains + 5))
        standing_out = np.where(hum > np.maximum(3 * beside, _FLAT_BELOW), hum, 0.0)  # broadband noise is no hum
        if standing_out.max() > hums.max():
            found, hums = mains, standing_out
    sizes, fast = rms(2, 40), rms(20, 40)
    usual = float(np.median(sizes[sizes >= _FLAT_BELOW])) if (sizes >= _FLAT_BELOW).any() else 0.0
    rails = {CYTON_RAIL} | {abs(edge) for channel in seconds for edge in _pinned(channel) if abs(edge) > _RAIL_FROM}
    states = [_state(seconds[i], sizes[i], fast[i], usual, rails) for i in range(len(eeg))]
    return [Sensor(*row) for row in zip(channels, states, sizes.tolist(), hums.tolist(), strict=True)], found


def frozen_samples(eeg: np.ndarray, fs: float) -> int:
    """How many samples lie in stretches where no channel changes, as when a driver repeats the last one it got."""
    moved = np.zeros(eeg.shape[1] - 1, dtype=bool)
    for channel in eeg:
        moved |= channel[1:] != channel[:-1]
    lengths = np.diff(np.flatnonzero(np.r_[True, moved, True]))
    return int(lengths[lengths >= _FROZEN_SECONDS * fs].sum())


def are_one_signal(eeg: np.ndarray, fs: float, microvolts: float) -> bool:
    """Whether four or more channels of that size differ only by the amplifier's noise, as they do off the head."""
    if len(eeg) < 4:
        return False
    differences, _ = judge_sensors(np.diff(eeg, axis=0), fs, [""] * (len(eeg) - 1))
    usual = np.median([difference.microvolts for difference in differences])
    return bool(usual < min(_FLAT_BELOW, _SAME_SIGNAL * microvolts))


def is_test_signal(eeg: np.ndarray, fs: float) -> bool:
    """Whether most channels are a few sine waves with no noise, like those of OpenViBE's Generic Oscillator.

    Delayed copies of three sine waves span only six dimensions, however many copies there are. Those of EEG span all.
    """
    width, delay = round(fs), max(round(fs / 32), 1)  # a longer delay than any low-pass filter's blur
    seconds = eeg[:, : min(eeg.shape[1] // width, 10) * width].reshape(-1, width)
    seconds = seconds[np.isfinite(seconds).all(axis=1)]
    if width < 32 or not len(seconds):
        return False
    copies = sliding_window_view(seconds, 11 * delay + 1, axis=1)[:, :, ::delay]
    sizes = np.linalg.svd(copies - copies.mean(axis=1, keepdims=True), compute_uv=False)
    return bool(np.mean(sizes[:, 6] < _NO_NOISE * sizes[:, 0]) > 0.5)


def _spectrum(seconds: np.ndarray, fs: float) -> np.ndarray:
    """The typical second's power in each bin of 1 Hz. None at all if most seconds have missing values."""
    from scipy.signal import periodogram

    whole = seconds[(np.abs(seconds) < 1e12).all(axis=1)]
    if 4 * len(whole) < len(seconds):
        return np.zeros(seconds.shape[1] // 2 + 1)
    power = periodogram(whole, fs, "hann", detrend="linear")[1]
    # The mean of the quieter half follows the median second, and is smooth enough to find a peak in.
    loudness = power[:, 2:41].sum(axis=1)
    typical = np.median(loudness)
    quiet = loudness <= typical
    return power[quiet].mean(axis=0) * (typical / loudness[quiet].mean() if loudness[quiet].any() else 1.0)


def _pinned(values: np.ndarray) -> list[float]:
    """The lowest and the highest value, if a tenth of the samples sit there."""
    values = values[np.isfinite(values)]
    edges = (values.min(), values.max()) if values.size else ()
    return [float(edge) for edge in edges if np.mean(values == edge) > 0.1]


def _state(values: np.ndarray, size: float, fast: float, usual: float, rails: set[float]) -> str:
    values = values[np.isfinite(values)]
    if values.size < 2:
        return FLAT
    pinned = _pinned(values)
    if any(abs(edge) > _RAIL_FROM for edge in pinned) or (pinned and np.ptp(values) > 200 and size >= _FLAT_BELOW):
        return RAILED
    if any(np.mean(np.abs(np.abs(values) / rail - 1) < _NEAR_RAIL) > 0.9 for rail in rails):
        return RAILED
    if np.mean(np.diff(values) == 1) > 0.9:  # a counter
        return FLAT
    if size < _FLAT_BELOW or (size < _AMPLIFIER_NOISE and fast > 0.6 * size):
        return FLAT
    if size > _NOISY_ABOVE or fast > _MUSCLE_ABOVE or size > max(_ODD_ONE_OUT, 4 * usual):
        return NOISY
    return GOOD
