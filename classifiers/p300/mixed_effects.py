"""A mixed-effects model of how single responses vary about their average, and the SVM with its Fisher kernel."""

import numpy as np
from sklearn.svm import SVC, LinearSVC

from classifiers.p300.method import FlashMethod

EXPLAINED = 0.9  # the share of the variance between epochs that the random effects take; a choice
EPOCHS_PER_EFFECT = 10  # the fewest that each random effect needs; a choice


class EffectsModel:
    """One class: ``x = mean + Z b + e``, with random effects ``b ~ N(0, D)`` and noise ``e ~ N(0, s^2 I)``.

    Along principal axes, Z is the first few of them, the covariance ``Z D Z' + s^2 I`` is diagonal, and its
    maximum-likelihood estimate needs no iteration.

    Parameters
    ----------
    X : ndarray, shape (epochs, d)
        The class's features along the principal axes, the largest first.
    effects : int
        The columns of Z.

    Attributes
    ----------
    mean, variances : ndarray, shape (d,)
    """

    def __init__(self, X: np.ndarray, effects: int) -> None:
        self.effects, self.mean = effects, X.mean(axis=0)
        spread = X.var(axis=0)
        noise = max(spread[effects:].mean(), 1e-12)
        self.variances = np.append(np.maximum(spread[:effects], noise), np.full(len(spread) - effects, noise))

    def log_density(self, X: np.ndarray) -> np.ndarray:
        """(epochs,) of ``log p(x)``, for (epochs, d)."""
        return -((X - self.mean) ** 2 / self.variances + np.log(2 * np.pi * self.variances)).sum(axis=1) / 2

    def fisher_scores(self, X: np.ndarray) -> np.ndarray:
        """The gradient of :meth:`log_density`, divided by the root of the Fisher information, which is diagonal.

        Parameters
        ----------
        X : ndarray, shape (epochs, d)

        Returns
        -------
        ndarray, shape (epochs, d + effects + 1)
            In the mean, in each effect's variance, and in the noise's.
        """
        z = (X - self.mean) / np.sqrt(self.variances)
        excess = (z**2 - 1) / np.sqrt(2)
        noise = excess[:, self.effects :]
        return np.column_stack([z, excess[:, : self.effects], noise.sum(axis=1) / np.sqrt(noise.shape[1])])


class MixedEffects(FlashMethod):
    """The log-likelihood ratio ``log p(x | target) - log p(x | other)`` of an epoch (channels, samples).

    Each class has an :class:`EffectsModel`: a fixed average response, plus an epoch's own random amount of each of a
    few waveforms, plus white noise. The lecture leaves the waveforms open; here they are the principal components
    of the epochs about their class means.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.

    Attributes
    ----------
    axes_ : ndarray, shape (features, features)
        The principal axes, the largest first.
    models_ : list of EffectsModel
        Of the other flashes, and of the targets.

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
    """

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        means = np.array([features[y == label].mean(axis=0) for label in (0, 1)])
        variances, axes = np.linalg.eigh(np.cov((features - means[y]).T))
        self.axes_ = axes[:, ::-1]
        needed = np.searchsorted(variances[::-1].cumsum(), EXPLAINED * variances.sum()) + 1
        effects = min(int(needed), len(y) // EPOCHS_PER_EFFECT, len(axes) - 1)
        self.models_ = [EffectsModel(features[y == label] @ self.axes_, effects) for label in (0, 1)]

    def _scores(self, features: np.ndarray) -> np.ndarray:
        other, target = (model.log_density(features @ self.axes_) for model in self.models_)
        return target - other


class FisherSVM(MixedEffects):
    """Compares epochs (channels, samples) by how each would pull on the parameters of :class:`MixedEffects`.

    The Fisher score is ``U_x = grad log p(x | theta)``, under both classes' models. With the Fisher information I,
    the "linear" ``kernel`` is ``U_i I^-1 U_j'``, and the "gaussian" one decays with the distance in that metric.

    Parameters
    ----------
    fs : float
        The sampling rate in Hz.
    C : float
        The cost of an error, against the width of the margin.
    kernel : {"linear", "gaussian"}

    Attributes
    ----------
    svm_ : LinearSVC or SVC
        Fitted to the Fisher scores under ``models_``.

    References
    ----------
    Erdogmus, "Designing Brain Computer Interfaces Using Visual Evoked Potentials" (lecture).
    Jaakkola and Haussler (1998), "Exploiting generative models in discriminative classifiers", Advances in Neural
    Information Processing Systems 11.
    """

    def __init__(self, fs: float, *, C: float = 1.0, kernel: str = "linear") -> None:
        self.fs = fs
        self.C = C
        self.kernel = kernel

    def _learn(self, features: np.ndarray, y: np.ndarray) -> None:
        machines = {"linear": LinearSVC(dual=False), "gaussian": SVC(gamma=0.5)}
        if self.kernel not in machines:
            raise ValueError(f"kernel must be 'linear' or 'gaussian', got {self.kernel!r}")
        super()._learn(features, y)
        svm = machines[self.kernel].set_params(C=self.C, class_weight="balanced")
        self.svm_ = svm.fit(self._fisher(features), y)

    def _scores(self, features: np.ndarray) -> np.ndarray:
        return self.svm_.decision_function(self._fisher(features))

    def _fisher(self, features: np.ndarray) -> np.ndarray:
        scores = np.hstack([model.fisher_scores(features @ self.axes_) for model in self.models_])
        return scores / np.sqrt(scores.shape[1])
