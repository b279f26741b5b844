"""Template matching: compare a trial with the average response to each key's code.

The method's steps are functions, and :class:`TemplateCCA` puts them together::

    eeg = band_pass(calibration, fs, *BAND)                           # filter
    cycles = CodeCycles(codes, fs, frame_rate)                        # epoch: each sample's place in its cycle
    filters = cca_filter(eeg, positions)                              # spatial filter
    templates = averages(filters @ eeg, positions, cycles.length)     # learn
    scores = correlations(filters @ filtered_trial, templates[:, cycles.positions(frames)])
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from classifiers.cvep.method import CodeMethod, one_period
from classifiers.scored import Example
from classifiers.signals import averages, band_pass, canonical, rear_or_all, unit

BAND = (2.0, 40.0)  # Hz; a choice


class CodeCycles:
    """Cuts trials into cycles of their code, by giving each sample its position in the templates.

    The templates lie end to end, one cycle each. Keys whose codes are shifts of one another share one.

    Parameters
    ----------
    codes : array-like, shape (keys, frames)
        Each key's bit, 0 or 1, on each frame. The codes repeat.
    fs : float
        The sampling rate in Hz.
    frame_rate : float
        The screen's frames a second.

    Attributes
    ----------
    period, samples : int
        One cycle, in frames and in samples.
    template_of, shifts : ndarray, shape (keys,)
        Each key's template, and the frames by which it shows that code late.
    length : int
        The samples of all templates together.
    """

    def __init__(self, codes: np.ndarray, fs: float, frame_rate: float) -> None:
        codes = one_period(codes)
        self.period = codes.shape[1]
        self.samples = round(self.period * fs / frame_rate)
        self.template_of, self.shifts = _shifts(codes)
        self.length = (self.template_of.max() + 1) * self.samples

    def positions(self, frames: np.ndarray) -> np.ndarray:
        """Where in the templates each sample falls, if that key is looked at.

        Parameters
        ----------
        frames : ndarray, shape (keys, samples)
            From :func:`classifiers.cvep.method.frames_at_samples`.

        Returns
        -------
        ndarray of int, shape (keys, samples)
        """
        unshifted = frames - self.shifts[:, None]
        in_cycle = np.rint(unshifted * self.samples / self.period).astype(int) % self.samples
        return in_cycle + self.template_of[:, None] * self.samples


def cca_filter(eeg: np.ndarray, positions: np.ndarray, components: int = 1) -> np.ndarray:
    """The ``a`` that maximises ``corr(a' X, b' R)``, for EEG ``X`` and its average over cycles ``R``, repeated.

    Parameters
    ----------
    eeg : ndarray, shape (channels, samples)
        The band-passed calibration trials, end to end.
    positions : ndarray of int, shape (samples,)
        Samples of the same position are averaged.
    components : int
        How many filters to keep, the best first.

    Returns
    -------
    ndarray, shape (components, channels)
    """
    repeated_average = averages(eeg, positions)[:, positions]
    return canonical(eeg, repeated_average)[:components]


def correlations(signals: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Pearson's correlation of a trial with each key's template, averaged over the signals.

    Parameters
    ----------
    signals : ndarray, shape (signals, samples)
        The trial, band-passed and spatially filtered.
    expected : ndarray, shape (signals, keys, samples)
        Each key's template, repeated to the trial's length.

    Returns
    -------
    ndarray, shape (keys,)
    """
    return np.einsum("ckt,ct->k", unit(expected), unit(signals)) / len(signals)


class TemplateMatching(CodeMethod):
    """The lecture's classifier for two or four checkerboards that flicker with 31-bit m-sequences.

    A template ``T_k`` is the calibration EEG averaged over the cycles of one code. The score of a trial ``X`` is the
    mean over channels ``c`` of ``corr(X_c, T_kc)``, and one channel is enough. The lecture has O1, O2, POz and Oz:
    this takes every parietal and occipital channel, or all where none is named so.

    Parameters
    ----------
    codes, fs, frame_rate, delays
        See :class:`classifiers.cvep.method.CodeMethod`.
    channels : sequence of str, optional
        The names of the rows of a trial.

    Attributes
    ----------
    cycles_ : CodeCycles
    filters_ : ndarray, shape (signals, channels)
        The spatial filters.
    templates_ : ndarray, shape (signals, cycles_.length)
        All templates, end to end.
    seen_ : ndarray of bool, shape (keys,)
        Whether calibration gave the key a template.

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
    """

    def __init__(
        self, codes: Any, fs: float, frame_rate: float = 60.0, delays: Any = None, channels: Sequence[str] | None = None
    ) -> None:
        super().__init__(codes, fs, frame_rate, delays)
        self.channels = channels

    def _spatial_filters(self, eeg: np.ndarray, positions: np.ndarray) -> np.ndarray:
        """(signals, channels). Here each just picks a channel."""
        return np.eye(len(eeg))[rear_or_all(self.channels, len(eeg))]

    def _shortest(self) -> int:
        return round(0.25 * self.fs)

    def _learn(self, examples: list[Example]) -> None:
        self.cycles_ = CodeCycles(self.codes, self.fs, self.frame_rate)
        keys = [key for _, key, _ in examples]
        self.seen_ = np.isin(self.cycles_.template_of, self.cycles_.template_of[keys])
        eeg = np.hstack([band_pass(trial, self.fs, *BAND) for trial, _, _ in examples])
        positions = np.concatenate([self._positions(trial, shown)[key] for trial, key, shown in examples])
        self.filters_ = self._spatial_filters(eeg, positions)
        self.templates_ = averages(self.filters_ @ eeg, positions, self.cycles_.length)

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        signals = band_pass(self.filters_ @ trial, self.fs, *BAND)
        expected = self.templates_[:, self._positions(trial, shown)]
        scores = correlations(signals, expected) * trial.shape[1] / self.fs
        return np.where(self.seen_, scores, np.nan)

    def _positions(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        self._require_own_codes(shown)
        return self.cycles_.positions(self._frames(trial.shape[1]))

    def _repetitions(self, examples: list[Example]) -> list[Example]:
        """A template that rests on one trial is tested on that trial's other cycles."""
        template_of, period = self.cycles_.template_of, self.cycles_.period
        counts = np.bincount([template_of[key] for _, key, _ in examples])
        pieces: list[Example] = []
        for trial, key, _ in examples:
            cycles = int(trial.shape[1] * self.frame_rate / self.fs / period + 0.05)
            middle = round(cycles // 2 * period * self.fs / self.frame_rate)
            if counts[template_of[key]] > 1 or middle < self._shortest():
                pieces.append((trial, key, None))
            else:
                pieces += [(trial[:, :middle], key, None), (trial[:, middle:], key, None)]
        return pieces


def _shifts(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Per key, the first key whose code it shows, and how many frames later."""
    known: dict[bytes, tuple[int, int]] = {}
    for key, code in enumerate(codes):
        if code.tobytes() not in known:
            known |= {np.roll(code, shift).tobytes(): (key, shift) for shift in range(len(code))}
    first_keys, shifts = np.array([known[code.tobytes()] for code in codes]).T
    return first_keys, shifts


class TemplateCCA(TemplateMatching):
    """:class:`TemplateMatching` on the one mix of all channels in which the response repeats best.

    With ``a`` from :func:`cca_filter`, the score is ``corr(a' X, a' T_k)``. Under a shifted m-sequence all trials
    build one template, so keys that calibration never showed work too. Under Gold codes each key has its own and
    must be calibrated. The parameters and attributes are those of :class:`TemplateMatching`.

    References
    ----------
    Bin, Gao, Wang, Li, Hong and Gao (2011), "A high-speed BCI based on code modulation VEP", Journal of Neural
    Engineering 8(2).
    """

    def _spatial_filters(self, eeg: np.ndarray, positions: np.ndarray) -> np.ndarray:
        return cca_filter(eeg, positions)
