"""Regularised discriminant analysis of two classes, for flashes and for imagined movement."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import minimize
from scipy.special import expit
from sklearn.model_selection import StratifiedKFold

FOLDS = 5  # a choice; the lecture says K
EVALUATIONS = 24  # the most that Nelder-Mead may take; a choice


class Discriminant:
    """Two Gaussians with regularised covariances.

    Shrinkage draws a class's covariance towards the pooled one, ``S_c(l) = (1 - l) S_c + l S``, and regularisation
    towards a sphere, ``S_c(l, g) = (1 - g) S_c(l) + g tr(S_c(l)) I / d``.

    Parameters
    ----------
    X : ndarray, shape (rows, d)
        Features.
    y : ndarray, shape (rows,)
        0 or 1.

    Attributes
    ----------
    priors : ndarray, shape (2,)
    means : list of ndarray, shape (d,)
    roots : list of ndarray, shape (d, d)
        The lower Cholesky factor of each ``S_c(l, g)``.

    References
    ----------
    Friedman (1989), "Regularized discriminant analysis", Journal of the American Statistical Association 84(405).
    """

    def __init__(self, X: np.ndarray, y: np.ndarray) -> None:
        self.priors = np.bincount(y) / len(y)
        self.means = [X[y == label].mean(axis=0) for label in (0, 1)]
        self.covariances = [np.atleast_2d(np.cov(X[y == label].T, bias=True)) for label in (0, 1)]
        self.pooled = self.priors[0] * self.covariances[0] + self.priors[1] * self.covariances[1]
        self.regularise(0.9, 0.1)

    def regularise(self, shrinkage: float, regularisation: float) -> "Discriminant":
        """Set ``l`` and ``g``, each from 0 to 1, and return this model."""
        self.shrinkage, self.regularisation = shrinkage, regularisation
        self.roots = []
        for own in self.covariances:
            shrunk = (1 - shrinkage) * own + shrinkage * self.pooled
            sphere = max(np.trace(shrunk) / len(shrunk), 1e-12) * np.eye(len(shrunk))
            self.roots.append(cholesky((1 - regularisation) * shrunk + regularisation * sphere, lower=True))
        return self

    def log_ratio(self, X: np.ndarray) -> np.ndarray:
        """(rows,) of ``log [N(x; m_1, S_1) p_1] - log [N(x; m_0, S_0) p_0]``, for (rows, d)."""
        joint = []
        for prior, mean, root in zip(self.priors, self.means, self.roots, strict=True):
            whitened = solve_triangular(root, (X - mean).T, lower=True, check_finite=False)
            distances = (whitened**2).sum(axis=0)
            joint.append(np.log(prior) - np.log(np.diag(root)).sum() - distances / 2)
        return joint[1] - joint[0]


def tuned_discriminant(X: np.ndarray, y: np.ndarray) -> Discriminant:
    """The model with the shrinkage and regularisation of the best AUC over five folds, found by Nelder-Mead.

    Parameters
    ----------
    X : ndarray, shape (rows, d)
    y : ndarray, shape (rows,)
        0 or 1, each at least twice.
    """
    splits = StratifiedKFold(min(FOLDS, np.bincount(y).min())).split(X, y)
    folds = [(Discriminant(X[train], y[train]), X[test], y[test]) for train, test in splits]

    def loss(logits: np.ndarray) -> float:  # logits keep both settings between 0 and 1
        total = 0.0
        for model, rows, labels in folds:
            model.regularise(*expit(logits))
            total += _auc(model.log_ratio(rows), labels)
        return -total

    options = {"initial_simplex": [(2, -2), (5, -2), (2, 0)], "maxfev": EVALUATIONS, "xatol": 0.3, "fatol": 0.005}
    best = minimize(loss, (2, -2), method="Nelder-Mead", bounds=[(-10, 10)] * 2, options=options)
    return Discriminant(X, y).regularise(*expit(best.x))


def _auc(scores: np.ndarray, y: np.ndarray) -> float:
    """From the targets' mean rank; ``roc_auc_score`` spends longer on its checks than a fold takes to score."""
    targets = y.sum()
    ordered = np.sort(scores)
    lowest = np.searchsorted(ordered, scores[y == 1], "left") + 1
    highest = np.searchsorted(ordered, scores[y == 1], "right")
    mean_rank = ((lowest + highest) / 2).mean()  # equal scores share the mean of their ranks
    return (mean_rank - (targets + 1) / 2) / (len(y) - targets)
