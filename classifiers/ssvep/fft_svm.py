"""FFT and SVM: the first stage of the hybrid keyboard.

The method's steps are functions, and :class:`FFTSVM` puts them together::

    eeg = trial[named_or_all(CHANNELS, channels, len(trial))]    # channels
    windows = spectra(eeg, fs, *BAND)                            # epoch and filter: 1 s each, 1 to 20 Hz
    model = fit_svm(calibration_windows, keys)                   # learn
    scores = svm_scores(model, windows, len(frequencies))        # score
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from classifiers.margins import svm_margins
from classifiers.scored import Example
from classifiers.signals import named_or_all, spectra
from classifiers.ssvep.method import SSVEPMethod

CHANNELS = ("O1", "O2", "P8")  # the paper's
BAND = (1.0, 20.0)  # Hz; the paper's


def fit_svm(windows: Sequence[np.ndarray], keys: Sequence[int], C: float = 1.0) -> Pipeline:
    """Standardise the spectra and fit a linear SVM to them, with every window as an example of its trial's key.

    Parameters
    ----------
    windows : sequence of ndarray, shape (windows, features)
        From :func:`classifiers.signals.spectra`, one array for each calibration trial.
    keys : sequence of int, length trials
    C : float
        The cost of an error. It is divided by the number of features, so that it suits any montage.

    Returns
    -------
    Pipeline
        The scaler and the SVM.
    """
    features = np.vstack(windows)
    labels = np.repeat(keys, [len(rows) for rows in windows])
    svm = SVC(kernel="linear", C=C / features.shape[1])
    return make_pipeline(StandardScaler(), svm).fit(features, labels)


def svm_scores(model: Pipeline, windows: np.ndarray, n_keys: int) -> np.ndarray:
    """Each key's margin, summed over the windows of one trial.

    Parameters
    ----------
    model : Pipeline
        From :func:`fit_svm`.
    windows : ndarray, shape (windows, features)
    n_keys : int

    Returns
    -------
    ndarray, shape (n_keys,)
        NaN for a key that calibration did not show.
    """
    scaler, svm = model[0], model[-1]
    return svm_margins(svm, scaler.transform(windows), n_keys).sum(axis=0)


class FFTSVM(SSVEPMethod):
    """An SVM on the 1 to 20 Hz amplitude spectrum of 1 s of O1, O2 and P8.

    Every 1 s window ``x`` of a trial is an example. Each pair of keys has a margin ``w' |FFT(x)| + b``, and a key's
    score is its worst margin, summed over the windows. The paper names no kernel; this one is linear. A montage that
    lacks one of the three channels is used whole, and the band grows to take in a key above 20 Hz.

    Parameters
    ----------
    frequencies, fs, channels, phases
        See :class:`classifiers.ssvep.method.SSVEPMethod`.

    Attributes
    ----------
    picks_ : list of int
        The rows of the channels that are used.
    model_ : Pipeline
        The scaler and the SVM.

    References
    ----------
    Capati, Bechelli and Castro, "Hybrid SSVEP/P300 BCI Keyboard Controlled by Visual Evoked Potential", section 2.
    """

    def _shortest(self) -> int:
        return round(self.fs)

    def _learn(self, examples: list[Example]) -> None:
        if len({key for _, key, _ in examples}) < 2:
            raise self._too_little("two frequencies or more, each at least twice")
        self.picks_ = named_or_all(CHANNELS, self.channels, len(examples[0][0]))
        windows = [self._spectra(trial) for trial, _, _ in examples]
        self.model_ = fit_svm(windows, [key for _, key, _ in examples])

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        return svm_scores(self.model_, self._spectra(trial), len(self.classes_))

    def _spectra(self, trial: np.ndarray) -> np.ndarray:
        low, high = BAND
        return spectra(trial[self.picks_], self.fs, low, max(high, max(self.frequencies) + 1))
