"""Averaging and LDA: the second stage of the hybrid keyboard."""

from collections.abc import Sequence

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from classifiers.p300.method import FlashMethod
from classifiers.signals import named_or_all

CHANNELS = ("O1", "O2", "P7")  # the paper's


class AveragingLDA(FlashMethod):
    """Linear discriminant analysis of O1, O2 and P7, filtered from 1 to 20 Hz.

    The paper averages a key's n epochs, ``M = sum_i X_i / n``, and scores that by ``w' M + b``, with
    ``w = inverse(S) (mean_target - mean_other)`` and ``S`` the pooled covariance. The score is linear, so the score of
    the average is the average of the scores: pass averaged epochs, or add up the scores of single ones as the speller
    does. A montage that lacks one of the three channels is used whole.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    channels : sequence of str, optional
        The names of the rows of a trial.

    Attributes
    ----------
    lda_ : LinearDiscriminantAnalysis
        Fitted to the features of :class:`classifiers.p300.method.FlashMethod`.

    References
    ----------
    Capati, Bechelli and Castro, "Hybrid SSVEP/P300 BCI Keyboard Controlled by Visual Evoked Potential", equation 1.
    """

    def __init__(self, fs: float, channels: Sequence[str] | None = None) -> None:
        self.fs = fs
        self.channels = channels

    def _picks(self, count: int) -> list[int]:
        return named_or_all(CHANNELS, self.channels, count)

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        self.lda_ = LinearDiscriminantAnalysis().fit(features, y)

    def _scores(self, features: np.ndarray) -> np.ndarray:
        return self.lda_.decision_function(features)
