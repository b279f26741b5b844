"""Ensemble task-related component analysis, for flicker that starts every trial at the same phase."""

from typing import Any

import numpy as np

from classifiers.scored import Example
from classifiers.signals import rear_or_all, unit, whitener
from classifiers.ssvep.method import SSVEPMethod

BANDS = 3  # a choice, as in FilterBankCCA


class EnsembleTRCA(SSVEPMethod):
    """Correlates a trial with each key's average trial, through the filters under which trials repeat best.

    For a key's trials X_i (channels, samples), TRCA finds the w that maximises ``w'Sw / w'Qw``, where
    S sums cov(X_i, X_j) over i != j and Q sums cov(X_i). The ensemble W stacks every key's w, and the score is
    ``corr(W'X, W'mean_k)``, weighted over the sub-bands of filter-bank CCA. It uses the rear channels (all, where
    none is named so), and no more of a trial than the shortest calibration trial held.

    Parameters
    ----------
    frequencies, fs, channels, phases
        See :class:`classifiers.ssvep.method.SSVEPMethod`.

    Attributes
    ----------
    picks_ : list of int
        The rows of the channels that are used.
    seen_ : ndarray, shape (calibrated keys,)
        The keys that have a template.
    samples_ : int
        The length of the templates.
    filters_ : list of ndarray, shape (filters, channels)
        ``W`` for each sub-band.
    templates_ : list of ndarray, shape (calibrated keys, filters, samples)
        ``W' mean_k`` for each sub-band.

    References
    ----------
    Nakanishi, Wang, Chen, Wang, Gao and Jung (2018), "Enhancing detection of SSVEPs for a high-speed brain speller
    using task-related component analysis", IEEE Transactions on Biomedical Engineering 65(1).
    """

    _uses_phase = True

    def _learn(self, examples: list[Example]) -> None:
        keys = np.array([key for _, key, _ in examples])
        self.seen_, counts = np.unique(keys, return_counts=True)
        if len(counts) < 2 or counts.max() < 2:
            raise self._too_little("two frequencies or more, each at least three times")
        self.picks_ = rear_or_all(self.channels, len(examples[0][0]))
        self.samples_ = min(trial.shape[1] for trial, _, _ in examples)
        trials = np.array([trial[self.picks_, : self.samples_] for trial, _, _ in examples])
        self.filters_, self.templates_ = [], []
        for _, band in self._filter_bank(trials, BANDS):
            filters = np.array([_task_related(band[keys == key]) for key in self.seen_[counts > 1]])
            self.filters_.append(filters)
            self.templates_.append(np.array([filters @ band[keys == key].mean(axis=0) for key in self.seen_]))

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        samples = min(trial.shape[1], self.samples_)
        bank = self._filter_bank(trial[self.picks_, :samples], BANDS)
        scores = np.full(len(self.classes_), np.nan)
        scores[self.seen_] = 0.0
        for (weight, band), filters, templates in zip(bank, self.filters_, self.templates_, strict=True):
            expected = unit(templates[..., :samples].reshape(len(templates), -1))
            observed = unit((filters @ band).ravel())
            scores[self.seen_] += weight * expected @ observed
        return scores * samples / self.fs


def _task_related(trials: np.ndarray) -> np.ndarray:
    """(channels,). S + Q is the covariance of the trials' sum, so once Q is white, w is that sum's main axis."""
    white = whitener(np.hstack(list(trials)))
    total = white @ trials.sum(axis=0)
    _, axes = np.linalg.eigh(total @ total.T)
    return axes[:, -1] @ white
