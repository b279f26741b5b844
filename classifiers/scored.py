"""Turns a published method's scores into log-likelihoods, so that the selection rule can stop on them.

The papers pick the best-scoring key and leave it there. Multiplying the scores by a positive scale keeps that choice;
the scale is measured on held-out calibration trials, at several window lengths, and is next to zero for a person
who shows no response.
"""

import warnings
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from classifiers.base import KeyClassifier, Shown, Trials, check_labels, check_shown, check_trials

FOLDS = 5  # a choice
FEWEST_TRIALS = 4  # a choice

Example = tuple[np.ndarray, int, Any]  # a trial, its key, and what it showed or None


class ScoredClassifier(KeyClassifier):
    """A method is ``_learn`` and ``_scores``; this adds the checks and the scale.

        log-likelihood of key k = scale(trial's length) * (score_k - best score)

    Attributes
    ----------
    n_channels_ : int
    lengths_ : ndarray, shape (lengths,)
        The trial lengths, in samples, at which the scale was measured. It is interpolated between them.
    scales_ : ndarray, shape (lengths,)
    leads_ : ndarray, shape (lengths,)
        By how much the true key's held-out score exceeded the mean of all keys, on average.
    """

    def _check(self) -> None:
        """Refuse settings that the method cannot work with."""

    def _learn(self, examples: list[Example]) -> None:
        raise NotImplementedError

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        """(keys,), higher for a likelier key and summed over time; NaN for a key that calibration did not cover."""
        raise NotImplementedError

    def fit(self, X: Trials, y: Any, codes: Shown = None) -> Any:
        """Learn the method's model, and then its scale by cross-validation.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            Microvolts from the onset. A list may hold trials of unequal length.
        y : array-like, shape (trials,)
            The key that was looked at. Idle trials, labelled -1, are left out.
        codes : sequence of ndarray, shape (keys, frames), optional
            What each trial really showed, where that is not the decoder's own codes.
        """
        self._check()
        trials = self._long_enough(check_trials(X))
        keys = check_labels(y, len(trials), len(self.classes_), idle=True)
        shown = check_shown(codes, len(trials), len(self.classes_))
        examples = [example for example in zip(trials, keys, shown, strict=True) if example[1] >= 0]
        if len(examples) < FEWEST_TRIALS:
            raise self._too_little(f"at least {FEWEST_TRIALS} trials, and got {len(examples)}")
        self._learn(examples)
        self._learn_scales(self._repetitions(examples))
        self.n_channels_ = len(trials[0])
        unscored = np.isnan(self._scores(trials[0], shown[0]))
        if unseen := np.flatnonzero(unscored).tolist():
            warnings.warn(f"{type(self).__name__} cannot pick the keys {unseen}; calibrate with them too", stacklevel=2)
        return self

    def log_likelihood(self, X: Trials, codes: Shown = None) -> np.ndarray:
        """(trials, keys + 1), for ``X`` and ``codes`` as in :meth:`fit`.

        The published methods have no notion of "nobody is looking", so their last column is -inf. For a plug-in, it
        lies halfway between the mean score and where the key that is looked at usually lies.
        """
        check_is_fitted(self, "n_channels_")
        trials = self._long_enough(check_trials(X, self.n_channels_))
        result = np.full((len(trials), len(self.classes_) + 1), -np.inf)
        for row, trial, shown in zip(result, trials, check_shown(codes, len(trials), len(self.classes_)), strict=True):
            scale = np.interp(trial.shape[1], self.lengths_, self.scales_)
            scores = _relative(self._scores(trial, shown))
            row[:-1] = scale * scores
            if self._detects_idle:
                row[-1] = scale * (scores.mean() + self._expected_lead(trial.shape[1]) / 2)
        return result

    def _expected_lead(self, samples: int) -> float:
        """Scores are sums over time, so beyond the lengths of calibration the lead grows in proportion."""
        if samples > self.lengths_[-1]:
            return float(self.leads_[-1] * samples / self.lengths_[-1])
        return float(np.interp(samples, [0, *self.lengths_], [0, *self.leads_]))

    def _repetitions(self, examples: list[Example]) -> list[Example]:
        """The pieces that cross-validation holds out."""
        return examples

    def _lengths(self, longest: int) -> np.ndarray:
        """The window lengths, in samples, at which the scale is measured."""
        shortest = min(max(self._shortest(), self.fs / 2), longest)
        return np.unique(np.geomspace(shortest, longest, 4).round().astype(int))

    def _learn_scales(self, examples: list[Example]) -> None:
        usual_length = int(np.median([trial.shape[1] for trial, _, _ in examples]))
        self.lengths_ = self._lengths(usual_length)
        examples = sorted(examples, key=lambda example: example[1])  # dealt in turn, each key reaches every fold
        held_out, keys = [], []
        for fold in range(min(FOLDS, len(examples))):
            model = clone(self)
            model._learn([example for index, example in enumerate(examples) if index % FOLDS != fold])
            for trial, key, shown in examples[fold::FOLDS]:
                scores = np.array([model._scores(trial[:, :length], shown) for length in self.lengths_])
                if not np.isnan(scores[:, key]).any():
                    held_out.append(_relative(scores))
                    keys.append(key)
        if len(keys) < FEWEST_TRIALS:
            raise self._too_little("each key at least twice")
        by_length = np.swapaxes(held_out, 0, 1)  # (lengths, trials, keys)
        self.scales_ = np.array([_scale(scores, np.array(keys)) for scores in by_length])
        true_scores = by_length[:, np.arange(len(keys)), keys]
        self.leads_ = np.maximum((true_scores - by_length.mean(axis=2)).mean(axis=1), 0)

    def _too_little(self, needed: str) -> ValueError:
        return ValueError(f"too little calibration: {type(self).__name__} needs {needed}; calibrate for longer")


def _relative(scores: np.ndarray) -> np.ndarray:
    """Scores with the best at zero, and the keys that calibration did not cover just below the worst."""
    scores = scores - np.nanmax(scores, axis=-1, keepdims=True)
    return np.where(np.isnan(scores), np.nanmin(scores, axis=-1, keepdims=True) - 1e-6, scores)


def _scale(scores: np.ndarray, keys: np.ndarray) -> float:
    """The factor under which held-out ``scores`` (trials, keys) give the true ``keys`` the highest probability.

    A faultless calibration would drive it to infinity, and a lucky one too high. It is therefore capped at what a
    Gaussian lead of the true key over another would give, 2 mean / variance, with a standard error taken off the mean.
    """
    true = np.eye(scores.shape[1], dtype=bool)[keys]
    leads = (scores[true][:, None] - scores)[~true].reshape(len(keys), -1)
    if not leads.any():
        return 1e-6
    standard_error = leads.mean(axis=1).std(ddof=1) / np.sqrt(len(keys))
    lead = leads.mean() - standard_error
    floor = 1e-6 / np.abs(leads).mean()  # never zero, so that the best key stays the paper's
    cap = max(2 * lead / (leads.var() + 0.01 * lead**2), floor)

    def log_loss(share: float) -> float:
        return -log_softmax(share * cap * scores, axis=1)[true].sum()

    best = minimize_scalar(log_loss, bounds=(0, 1), method="bounded")
    return max(best.x * cap, floor)
