"""Regularised discriminant analysis: the RSVP keyboard's detector."""

import numpy as np

from classifiers.discriminant import tuned_discriminant
from classifiers.p300.method import FlashMethod

MOST_FEATURES = 240  # 16 channels; beyond it the search would take minutes; a choice


class RDA(FlashMethod):
    """A Gaussian for target epochs and one for the rest; the score is ``log p(target | x) - log p(other | x)``.

    :class:`classifiers.discriminant.Discriminant` has the covariances. Nelder-Mead tunes their shrinkage and
    regularisation over five folds. With more than 240 features, their first 240 principal components stand in.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.

    Attributes
    ----------
    axes_ : ndarray, shape (features, components)
        The principal axes.
    discriminant_ : Discriminant

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
    """

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        self.axes_ = np.linalg.eigh(np.cov(features.T))[1][:, -MOST_FEATURES:]
        self.discriminant_ = tuned_discriminant(features @ self.axes_, y)

    def _scores(self, features: np.ndarray) -> np.ndarray:
        return self.discriminant_.log_ratio(features @ self.axes_)
