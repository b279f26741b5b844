"""What sets one simulated person apart from another: read from a file, or made up from a seed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from eeg_io.simulated.background import spread_from
from vepkey_utils.arrays import read_arrays

VERSION = 2
MOST_BYTES = 256 << 20
RESPONSES = ("brighter", "darker", "noticed")
FIELDS = ("fs", "channels", "background", *RESPONSES, "table_rate", "variation", "jitter")
LIFELIKE = ("pace", "recovery")  # the further fields of version 2

# The built-in person's peaks, as (seconds, width in seconds, microvolts).
BRIGHTER = ((0.075, 0.010, -5.0), (0.105, 0.013, 9.0), (0.150, 0.020, -4.5), (0.220, 0.030, 1.4))
DARKER = ((0.085, 0.012, 2.0), (0.115, 0.016, -3.0), (0.170, 0.025, 1.0))
NOTICED = ((0.210, 0.030, -5.0), (0.350, 0.065, 11.0))
LENGTH, JITTER = 0.75, 0.003  # seconds
TABLE_RATE = 2000.0  # Hz
# How far a seed may move each of these, either way.
LIGHT_LATENCY, NOTICED_LATENCY = 0.012, 0.04  # seconds
PEAK_SHAPE = 0.2  # as a share of a peak's width and height
PLACE = 0.12  # as a share of the head's radius


@dataclass(frozen=True, eq=False)
class Wearer:
    """One simulated person. :class:`eeg_io.simulated.responses.Responses` has the model that these go into.

    Parameters
    ----------
    fs : int
        The EEG's sampling rate in Hz.
    channels : tuple of str
        The channels' names.
    brighter, darker : ndarray, shape (n_channels, n_lags)
        In microvolts: the visual evoked potential to a step of the attended key from dark to lit, and back.
    noticed : ndarray, shape (n_channels, n_lags)
        In microvolts: the event-related potential, with its P300, to a flash of the wanted key.
    table_rate : float
        The rate in Hz at which those three are sampled.
    variation : float
        The standard deviation of the logarithm of a response's size.
    jitter : float
        The standard deviation of a trial's onset, in seconds.
    background : ndarray, shape (n_channels, n_samples), optional
        Real resting EEG in microvolts. Without it the noise is synthetic.
    pace : float, optional
        With this the wearer is lifelike: they read and glance about, and neighbouring keys distract them. It multiplies
        the times in :mod:`eeg_io.simulated.gaze`.
    recovery : float, optional
        The time constant, in seconds, with which their P300 grows back. Without it, that takes 0.65 s.
    masking : float
        The share of their P300 that is lost while there is flicker under the flashes.
    """

    fs: int
    channels: tuple[str, ...]
    brighter: np.ndarray
    darker: np.ndarray
    noticed: np.ndarray
    table_rate: float
    variation: float
    jitter: float
    background: np.ndarray | None = None
    pace: float | None = None
    recovery: float | None = None
    masking: float = 0.0


def built_in_wearer(fs: int, channels: Sequence[str], random: np.random.Generator | None) -> Wearer:
    """A good responder, each of whose responses is one spatial pattern times a sum of Gaussian peaks::

        response[c, t] = pattern[c] * sum_p height_p exp(-(t - time_p - latency)^2 / (2 width_p^2))

    The responses to light are centred on Oz, and the P300 on Pz.

    Parameters
    ----------
    fs : int
        The sampling rate in Hz.
    channels : sequence of str
        10-20 names.
    random : numpy.random.Generator or None
        Changes the shape, place and latency of the responses. None leaves them typical.
    """

    def change(most: float, *shape: int) -> np.ndarray:
        return random.uniform(-most, most, shape) if random else np.zeros(shape)

    def response(peaks: Sequence[tuple[float, float, float]], latency: np.ndarray, pattern: np.ndarray) -> np.ndarray:
        times, widths, heights = np.transpose(peaks)
        widths = widths * (1 + change(PEAK_SHAPE, len(peaks)))
        heights = heights * (1 + change(PEAK_SHAPE, len(peaks)))
        lags = np.arange(round(LENGTH * TABLE_RATE))[:, None] / TABLE_RATE
        gaussians = np.exp(-0.5 * ((lags - times - latency) / widths) ** 2)
        return np.outer(pattern, gaussians @ heights)

    visual = spread_from("Oz", channels, 0.42, moved=change(PLACE, 2))
    parietal = spread_from("Pz", channels, 0.7, moved=change(PLACE, 2))
    latency = change(LIGHT_LATENCY)
    brighter = response(BRIGHTER, latency, visual)
    darker = response(DARKER, latency, visual)
    noticed = response(NOTICED, change(NOTICED_LATENCY), parietal)
    return Wearer(fs, tuple(channels), brighter, darker, noticed, TABLE_RATE, variation=0.0, jitter=JITTER)


def read_wearer(path: Path) -> Wearer:
    """Read an ``.npz`` file as docs/simulation.md describes it."""
    if not path.is_file():
        raise FileNotFoundError(f"there is no person file at {path}; give an .npz file that describes a wearer")
    try:
        return _checked(read_arrays(path, ("version", *FIELDS, *LIFELIKE), MOST_BYTES))
    except (ValueError, OSError) as error:
        raise ValueError(f"{path} is not a usable person file: {error}") from None


def _checked(arrays: Mapping[str, np.ndarray]) -> Wearer:
    version = _number(arrays, "version", 0, 1e6) if "version" in arrays else 1
    if version not in range(1, VERSION + 1):
        raise ValueError(f"it is of version {version:g}, and this vepkey reads up to {VERSION}")
    lifelike = LIFELIKE if version > 1 else ()
    if missing := [name for name in ("version", *FIELDS, *lifelike) if name not in arrays]:
        raise ValueError(f"it lacks {', '.join(missing)}")
    if arrays["channels"].ndim != 1 or arrays["channels"].dtype.kind not in "US" or not arrays["channels"].size:
        raise ValueError("channels must be a list of names")
    channels = tuple(name.strip() for name in arrays["channels"].astype(str).tolist())
    fs = _number(arrays, "fs", 101, 2048)
    if fs != round(fs):
        raise ValueError(f"fs must be a whole number of Hz, got {fs:g}")
    table_rate = _number(arrays, "table_rate", 100, 100_000)
    brighter, darker, noticed = (_signal(arrays, name, len(channels), 2, 5 * table_rate) for name in RESPONSES)
    return Wearer(
        round(fs),
        channels,
        brighter,
        darker,
        noticed,
        table_rate,
        variation=_number(arrays, "variation", 0, 3),
        jitter=_number(arrays, "jitter", 0, 0.1),
        background=_signal(arrays, "background", len(channels), fs, MOST_BYTES),
        pace=_number(arrays, "pace", 0.05, 20) if lifelike else None,
        recovery=_number(arrays, "recovery", 0.01, 5) if lifelike else None,
    )


def _number(arrays: Mapping[str, np.ndarray], name: str, low: float, high: float) -> float:
    array = arrays[name]
    if array.size != 1 or array.dtype.kind not in "iuf" or not low <= array.item() <= high:
        raise ValueError(f"{name} must be one number from {low:g} to {high:g}, got {array.ravel()[:3].tolist()}")
    return float(array.item())


def _signal(arrays: Mapping[str, np.ndarray], name: str, channels: int, fewest: float, most: float) -> np.ndarray:
    array = arrays[name]
    if array.dtype.kind not in "iuf" or array.ndim != 2 or len(array) != channels:
        raise ValueError(f"{name} must be numbers of the shape ({channels} channels, samples), got {array.shape}")
    if not fewest <= array.shape[1] <= most:
        raise ValueError(f"{name} must have from {fewest:.0f} to {most:.0f} samples, got {array.shape[1]}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinite values")
    return array.astype(np.float32)
