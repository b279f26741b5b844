"""Random VEP: predict the stimulus bit by bit, then find the key that showed those bits.

The method's steps are functions, and :class:`BitRidge` puts them together::

    weights = spatial_filter(trials, bits, frames, fs, frame_rate)    # filter
    windows = sliding_windows(weights @ trial, fs)                    # epoch
    coef = fit_ridge(calibration_windows, calibration_bits)           # learn
    scores = -distances(predict_bits(windows, coef), bits_of_keys)    # score
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.utils.validation import check_is_fitted

from classifiers.base import Trials, check_trials
from classifiers.cvep.method import CodeMethod
from classifiers.scored import Example
from classifiers.signals import averages, band_pass, canonical, unit

WINDOW = 0.25  # seconds of EEG that tell of one bit; the paper's
PENALTY = 1.0  # the ridge's lambda; the paper's, which it did not tune
BAND = (1.0, 45.0)  # a choice, for the spatial filter only, in place of the notch in the paper's amplifier


def sliding_windows(signal: np.ndarray, fs: float, seconds: float = WINDOW) -> np.ndarray:
    """Cut a window at every sample. As in the paper, the last ``seconds`` start none.

    Parameters
    ----------
    signal : ndarray, shape (samples,)
        Spatially filtered EEG.
    fs : float
        The sampling rate in Hz.
    seconds : float
        A window's length.

    Returns
    -------
    ndarray, shape (windows, window samples)
        A view of ``signal``.
    """
    return sliding_window_view(signal, round(seconds * fs))[:-1]


def fit_ridge(windows: Sequence[np.ndarray], bits: Sequence[np.ndarray], penalty: float = PENALTY) -> np.ndarray:
    """Ridge regression from windows ``W`` to bits ``s``: ``inverse(W' W + lambda I) W' s``.

    Parameters
    ----------
    windows : sequence of ndarray, shape (windows, window samples)
        One array for each calibration trial.
    bits : sequence of ndarray, shape (windows,)
        The cued key's bit at the start of each window. Whichever of a trial's two arrays is longer is cut.
    penalty : float
        Lambda.

    Returns
    -------
    ndarray, shape (window samples + 1,)
        The coefficients, and last a constant term, which has no penalty.
    """
    size = windows[0].shape[1]
    gram = np.diag(np.append(np.full(size, float(penalty)), 0.0))
    moment = np.zeros(size + 1)
    # Summed trial by trial: the paper's calibration makes 330 MB of windows.
    for trial_windows, trial_bits in zip(windows, bits, strict=True):
        design = np.column_stack([trial_windows, np.ones(len(trial_windows))])[: len(trial_bits)]
        gram += design.T @ design
        moment += design.T @ trial_bits[: len(design)]
    return np.linalg.solve(gram, moment)


def predict_bits(windows: np.ndarray, coef: np.ndarray) -> np.ndarray:
    """The paper's model prediction ``p``: a real number for each window, which stands for a 1 above 0.5.

    Parameters
    ----------
    windows : ndarray, shape (windows, window samples)
    coef : ndarray, shape (window samples + 1,)
        From :func:`fit_ridge`.

    Returns
    -------
    ndarray, shape (windows,)
    """
    return windows @ coef[:-1] + coef[-1]


def distances(prediction: np.ndarray, bits: np.ndarray, distance: str = "euclidean") -> np.ndarray:
    """How far the prediction ``p`` lies from each key's bits ``s_k``. The nearest key is the paper's choice.

    Parameters
    ----------
    prediction : ndarray, shape (samples,)
    bits : ndarray, shape (keys, samples)
        Whichever of the two is longer is cut.
    distance : {"euclidean", "hamming"}
        ``|p - s_k|^2``, or the number of samples at which ``p > 0.5`` differs from ``s_k``.

    Returns
    -------
    ndarray, shape (keys,)
    """
    if distance not in ("euclidean", "hamming"):
        raise ValueError(f"distance must be 'euclidean' or 'hamming', got {distance!r}")
    if distance == "hamming":
        prediction = prediction > 0.5
    samples = min(len(prediction), bits.shape[1])
    return ((prediction[:samples] - bits[:, :samples]) ** 2).sum(axis=1)


class BitRidge(CodeMethod):
    """Ridge regression from each 250 ms window of spatially filtered EEG to the bit at the window's start.

    With windows ``W`` (windows, samples) and bits ``s``, the coefficients are ``inverse(W' W + lambda I) W' s``,
    beside a constant term. The key is the one whose bits are nearest to the prediction.

    The spatial filter comes from the calibration trials that repeat a code, and the regression from the others, or
    from all where those hold under a third of the EEG.

    Parameters
    ----------
    codes, fs, frame_rate, delays
        See :class:`classifiers.cvep.method.CodeMethod`.
    distance : {"euclidean", "hamming"}
        See :func:`distances`.

    Attributes
    ----------
    filter_ : ndarray, shape (channels,)
        The spatial filter.
    coef_ : ndarray, shape (window samples + 1,)
        The coefficients, with the constant term last.

    References
    ----------
    Nagel, Rosenstiel and Spüler, "Random Visual Evoked Potentials (rVEP) for Brain-Computer Interface (BCI)
    Control".
    """

    _averages = True  # whether trials that repeat a code give the spatial filter

    def __init__(
        self, codes: Any, fs: float, frame_rate: float = 60.0, delays: Any = None, *, distance: str = "euclidean"
    ) -> None:
        super().__init__(codes, fs, frame_rate, delays)
        self.distance = distance

    def bit_prediction(self, X: Trials) -> list[np.ndarray]:
        """Predict the bits. The EEG need not start at an onset, so this also runs over a continuous signal.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            In microvolts.

        Returns
        -------
        list of ndarray, shape (windows,)
            Per trial, a real number for each sample that 250 ms of EEG follow; above 0.5 it stands for a 1.
        """
        check_is_fitted(self, "n_channels_")
        trials = self._long_enough(check_trials(X, self.n_channels_))
        return [self._predict(self._windows(trial)) for trial in trials]

    def _shortest(self) -> int:
        return round(WINDOW * self.fs) + 1

    def _learn(self, examples: list[Example]) -> None:
        trials = [trial for trial, _, _ in examples]
        shown_bits = [self._frame_bits(example) for example in examples]
        frames = [self._frames(trial.shape[1])[key] for trial, key, _ in examples]
        self.filter_ = spatial_filter(trials, shown_bits, frames, self.fs, self.frame_rate, average=self._averages)

        averaged = [self._averages and repeats(bits, self.frame_rate) for bits in shown_bits]
        random = [example for example, used in zip(examples, averaged, strict=True) if not used]
        enough = 3 * sum(trial.size for trial, _, _ in random) >= sum(trial.size for trial in trials)
        windows, targets = [], []
        for trial, key, shown in random if enough else examples:
            trial_windows = self._windows(trial)
            bits = self._bits(len(trial_windows), shown)[key]
            windows.append(trial_windows[: len(bits)])
            targets.append(bits)
        if sum(map(len, targets)) < 2 * self.fs:
            raise self._too_little("several seconds of flicker beyond the last 250 ms of each trial")
        self._regress(windows, targets)

    def _regress(self, windows: list[np.ndarray], bits: list[np.ndarray]) -> None:
        self.coef_ = fit_ridge(windows, bits)

    def _predict(self, windows: np.ndarray) -> np.ndarray:
        return predict_bits(windows, self.coef_)

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        prediction = self._predict(self._windows(trial))
        return -distances(prediction, self._bits(len(prediction), shown), self.distance)

    def _windows(self, trial: np.ndarray) -> np.ndarray:
        return sliding_windows(self.filter_ @ trial, self.fs)

    def _frame_bits(self, example: Example) -> np.ndarray:
        """(frames,) that the trial's own key showed."""
        trial, key, shown = example
        frames = int(trial.shape[1] / self.fs * self.frame_rate) + 1
        return np.resize(self.codes[key], frames) if shown is None else shown[key, :frames]


# --- The spatial filter ---


def spatial_filter(
    trials: Sequence[np.ndarray],
    bits: Sequence[np.ndarray],
    frames: Sequence[np.ndarray],
    fs: float,
    frame_rate: float,
    band: tuple[float, float] = BAND,
    average: bool = True,
) -> np.ndarray:
    """The mix of channels that shows the response to the code best, by canonical correlation analysis (CCA).

    Where trials repeat a code, such as a shifted m-sequence, this is the paper's filter: the CCA between their EEG
    and the best channel's average over cycles. Where none does, nothing can be averaged, and it is the CCA between
    the EEG and the last 250 ms of bits.

    Parameters
    ----------
    trials : sequence of ndarray, shape (channels, samples)
        Calibration trials, in microvolts.
    bits : sequence of ndarray, shape (frames,)
        What the cued key showed in each.
    frames : sequence of ndarray, shape (samples,)
        The cued key's row of :func:`classifiers.cvep.method.frames_at_samples` for each.
    fs : float
        The sampling rate in Hz.
    frame_rate : float
        The screen's frames a second.
    band : (float, float)
        In Hz. The EEG is filtered to this for the analysis alone.
    average : bool
        If false, no trial is averaged, even where it repeats.

    Returns
    -------
    ndarray, shape (channels,)

    References
    ----------
    Spüler, Walter, Rosenstiel and Bogdan (2014), "Spatial filtering based on canonical correlation analysis for
    classification of evoked or event-related potentials in EEG data".
    """
    memory = round(WINDOW * frame_rate)
    cyclic = [index for index, shown in enumerate(bits) if average and repeats(shown, frame_rate)]
    filtered, histories, rows, fractions = [], [], [], []
    first_row = 0
    for index in cyclic or range(len(trials)):
        clock = frames[index][frames[index] < len(bits[index])]
        filtered.append(band_pass(trials[index], fs, *band)[:, : len(clock)])
        histories.append(_histories(bits[index], memory))
        rows.append(clock.astype(int) + first_row)
        fractions.append(clock % 1)
        first_row += len(bits[index])
    eeg = np.hstack(filtered)
    history = np.vstack(histories)  # (frames of all trials, memory)
    row = np.concatenate(rows)  # of ``history``, for each sample
    if not cyclic:
        return canonical(eeg, history[row].T)[0]
    # The last 250 ms of bits name the place in the cycle, whatever the key's shift and however many frames fell.
    steps = max(int(fs / frame_rate), 1)
    within_frame = (np.concatenate(fractions) * steps).astype(int)
    return _best_channel_filter(eeg, _label_rows(history)[row] * steps + within_frame)


def repeats(bits: np.ndarray, frame_rate: float) -> bool:
    """Whether (frames,) ``bits``, at ``frame_rate`` a second, go round a cycle: most 250 ms of them come again."""
    labels = _label_rows(_histories(bits, round(WINDOW * frame_rate)))
    comes_again = np.bincount(labels)[labels] > 1
    return bool(comes_again.mean() > 0.5)


def _histories(bits: np.ndarray, length: int) -> np.ndarray:
    """(steps, length): the last ``length`` bits at each step, with darkness before the onset."""
    return sliding_window_view(np.append(np.zeros(length - 1), bits), length)


def _label_rows(rows: np.ndarray) -> np.ndarray:
    """One number for each row of bits, the same for equal rows."""
    packed = np.ascontiguousarray(np.packbits(rows.astype(bool), axis=1))
    row_bytes = packed.view(f"V{packed.shape[1]}").ravel()
    return np.unique(row_bytes, return_inverse=True)[1]


def _best_channel_filter(eeg: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """(channels,): the mix of ``eeg`` that correlates best with the best channel's averaged response.

    Samples with the same entry in ``phases`` are at the same point of a cycle. The best channel is the one that
    its own average explains best.
    """
    sizes = np.bincount(phases)[phases]
    common = sizes >= np.median(sizes) / 2  # at an onset or a dropped frame, an "average" would be its own noise
    averaged = averages(eeg, phases)[:, phases[common]]
    eeg = eeg[:, common]
    correlations = (unit(eeg) * unit(averaged)).sum(axis=1)
    return canonical(eeg, averaged[[correlations.argmax()]])[0]
