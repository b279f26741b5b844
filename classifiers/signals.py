"""Signal processing that several published methods share. Signals are (channels, samples)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal


def band_pass(eeg: np.ndarray, fs: float, low: float, high: float) -> np.ndarray:
    """A fourth-order Butterworth filter, run forwards and backwards so that it shifts no phase. The ends are mirrored.

    Parameters
    ----------
    eeg : ndarray, shape (..., samples)
    fs : float
        The sampling rate in Hz.
    low, high : float
        The edges of the band in Hz.

    Returns
    -------
    ndarray, shape (..., samples)
    """
    sections = _butterworth(fs, low, high)
    margin = min(eeg.shape[-1] - 1, round(fs / 2))
    mirrored = np.concatenate([eeg[..., margin:0:-1], eeg, eeg[..., -2 : -margin - 2 : -1]], axis=-1)
    forwards = signal.sosfilt(sections, mirrored - mirrored[..., :1])
    both_ways = signal.sosfilt(sections, forwards[..., ::-1])[..., ::-1]
    return both_ways[..., margin : margin + eeg.shape[-1]]


@lru_cache
def _butterworth(fs: float, low: float, high: float) -> np.ndarray:
    return signal.butter(4, (low, min(high, 0.49 * fs)), "bandpass", fs=fs, output="sos")


def spectra(eeg: np.ndarray, fs: float, low: float, high: float) -> np.ndarray:
    """The FFT amplitudes of half-overlapping 1 s windows, under a Hann taper.

    Parameters
    ----------
    eeg : ndarray, shape (channels, samples)
        At least 1 s, in microvolts.
    fs : float
        The sampling rate in Hz.
    low, high : float
        The first and the last bin in Hz. The bins lie 1 Hz apart.

    Returns
    -------
    ndarray, shape (windows, channels * bins)
    """
    size = round(fs)
    windows = sliding_window_view(eeg, size, axis=1)[:, :: size // 2].swapaxes(0, 1)
    tapered = (windows - windows.mean(axis=-1, keepdims=True)) * np.hanning(size)
    amplitudes = np.abs(np.fft.rfft(tapered)) / size
    return amplitudes[..., round(low) : round(high) + 1].reshape(len(windows), -1)


def unit(signals: np.ndarray) -> np.ndarray:
    """Centred and of length one along the last axis, so that a dot product is a correlation. Flat stays zero."""
    centred = signals - signals.mean(axis=-1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=-1, keepdims=True), 1e-12)


def whitener(signals: np.ndarray) -> np.ndarray:
    """(components, channels) that turn (channels, samples) into uncorrelated signals of variance one.

    Flat and duplicate channels add no component.
    """
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(signals, bias=True)))
    kept = variances > max(1e-10 * variances[-1], 1e-24)
    if not kept.any():
        return np.zeros((1, len(signals)))
    return (directions[:, kept] / np.sqrt(variances[kept])).T


def canonical(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Canonical correlation analysis: the ``a`` that maximise ``corr(a' first, b' second)``, the best first.

    Parameters
    ----------
    first : ndarray, shape (channels, samples)
    second : ndarray, shape (signals, samples)

    Returns
    -------
    ndarray, shape (components, channels)
    """
    own, other = whitener(first), whitener(second)
    covariance = (first - first.mean(axis=1, keepdims=True)) @ second.T / first.shape[1]
    rotation = np.linalg.svd(own @ covariance @ other.T, full_matrices=False)[0]
    return rotation.T @ own


def averages(eeg: np.ndarray, groups: np.ndarray, count: int = 0) -> np.ndarray:
    """The mean of the samples in each group, such as those at one position in a cycle.

    Parameters
    ----------
    eeg : ndarray, shape (channels, samples)
    groups : ndarray of int, shape (samples,)
    count : int
        The fewest groups to return.

    Returns
    -------
    ndarray, shape (channels, groups)
        Zero for an empty group.
    """
    sums = np.array([np.bincount(groups, channel, count) for channel in eeg])
    return sums / np.maximum(np.bincount(groups, minlength=count), 1)


def named_or_all(wanted: Sequence[str], channels: Sequence[str] | None, count: int) -> list[int]:
    """The rows of the ``wanted`` names among ``channels``, or all ``count`` rows if one of them is missing."""
    names = _names(channels, count)
    if all(name.upper() in names for name in wanted):
        return [names.index(name.upper()) for name in wanted]
    return list(range(count))


def rear_or_all(channels: Sequence[str] | None, count: int) -> list[int]:
    """The rows of the parietal and occipital names among ``channels``, or all ``count`` rows if there is none."""
    rear = [index for index, name in enumerate(_names(channels, count)) if name.startswith(("P", "O", "IZ"))]
    return rear or list(range(count))


def _names(channels: Sequence[str] | None, count: int) -> list[str]:
    if channels is not None and len(channels) != count:
        raise ValueError(f"channels holds {len(channels)} names but the EEG has {count} channels; name each once")
    return [] if channels is None else [name.strip().upper() for name in channels]
