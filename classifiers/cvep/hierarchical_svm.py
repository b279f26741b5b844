"""Hierarchical codes: which group of four is being looked at, then which item in it."""

from typing import Any

import numpy as np
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from classifiers.base import Shown, Trials, check_labels, check_shown, check_trials
from classifiers.cvep.method import CodeMethod, one_period
from classifiers.cvep.template import cca_filter
from classifiers.margins import svm_margins
from classifiers.scored import Example
from classifiers.signals import band_pass

BAND = (1.0, 45.0)  # the paper's high-pass, and a low-pass in place of its notch
COMPONENTS = 2  # columns of the CCA projection that are kept; a choice, since the paper does not say
SEGMENTS = 4  # the paper's


class HierarchicalSVM(CodeMethod):
    """CCA and a linear SVM (C = 1) for each of two stages, on 16 keys numbered ``4 * group + item``.

    A code is four segments of 15 bits: group, item, group, item. A stage learns from its own segments: CCA between
    them and their class averages gives the spatial filter, and the SVM takes the filtered samples. With ``m_i`` the
    margins in segment i, a key's score is ``(m_1 + m_3)[group] + (m_2 + m_4)[item]``. The items count only once all
    four segments have been recorded, and until then the four keys of a group tie.

    Parameters
    ----------
    codes, fs, frame_rate, delays
        See :class:`classifiers.cvep.method.CodeMethod`.

    Attributes
    ----------
    stages_ : list of (ndarray, SVC)
        For the group and for the item: the spatial filters (components, channels) and the SVM.

    References
    ----------
    Riechmann, Finke and Ritter, "Hierarchical Codebook Visually Evoked Potentials for fast and flexible BCIs",
    section II.A.
    """

    def accuracies(self, X: Trials, y: Any, codes: Shown = None) -> dict[str, float]:
        """The share of test trials that each part of the method gets right.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            Microvolts, over all four segments.
        y : array-like, shape (trials,)
            The key that was looked at.
        codes : sequence of ndarray, shape (keys, frames), optional
            What each trial really showed, where that is not the decoder's own codes.

        Returns
        -------
        dict of str to float
            For "key", the stages "group" and "item", and "segment 1" to "segment 4" each alone.
        """
        check_is_fitted(self, "n_channels_")
        trials = self._whole(check_trials(X, self.n_channels_))
        keys = check_labels(y, len(trials), 16)
        truth = np.column_stack([keys // 4, keys % 4])  # group and item
        pairs = zip(trials, check_shown(codes, len(trials), 16), strict=True)
        margins = np.nan_to_num([self._margins(trial, shown)[:SEGMENTS] for trial, shown in pairs], nan=-1e9)
        stages = (margins[:, :2] + margins[:, 2:]).argmax(axis=2) == truth
        segments = margins.argmax(axis=2) == np.tile(truth, 2)
        right = {"key": stages.all(axis=1), "group": stages[:, 0], "item": stages[:, 1]}
        right |= {f"segment {number}": column for number, column in enumerate(segments.T, 1)}
        return {name: float(column.mean()) for name, column in right.items()}

    def _check(self) -> None:
        super()._check()
        codes = one_period(self.codes)
        if len(codes) == 16 and codes.shape[1] % 2 == 0:
            pad = codes.reshape(4, 4, 2, -1)  # group, item, stage, frames
            if (pad[:, :, 0] == pad[:, :1, 0]).all() and (pad[:, :, 1] == pad[:1, :, 1]).all():
                return
        raise ValueError(
            "HierarchicalSVM needs 16 codes, numbered 4 * group + item, whose segments go group, item, group, item; "
            "choose another decoder for other codes"
        )

    def _segment_frames(self) -> int:
        return one_period(self.codes).shape[1] // 2

    def _shortest(self) -> int:
        return int(self._segment_frames() * self.fs / self.frame_rate)

    def _lengths(self, longest: int) -> np.ndarray:
        return self._shortest() * np.array([1, 3, SEGMENTS])

    def _whole(self, trials: list[np.ndarray]) -> list[np.ndarray]:
        needed = SEGMENTS * self._shortest()
        if min(trial.shape[1] for trial in trials) < needed:
            raise ValueError(f"HierarchicalSVM needs all four segments here; give trials of {needed / self.fs:.3g} s")
        return trials

    def _learn(self, examples: list[Example]) -> None:
        self._whole([trial for trial, _, _ in examples])
        cut = [self._segments(trial, shown) for trial, _, shown in examples]
        self.stages_ = []
        for stage in (0, 1):
            own = [segments[stage::2] for segments in cut]
            trial_labels = [divmod(key, 4)[stage] for _, key, _ in examples]
            labels = np.repeat(trial_labels, [len(part) for part in own])
            if len(set(labels)) < 2:
                raise self._too_little("every group and every item at least twice")
            segments = np.concatenate(own)
            samples = segments.shape[2]
            positions = (labels[:, None] * samples + np.arange(samples)).ravel()  # in the classes' averages
            filters = cca_filter(np.hstack(list(segments)), positions, COMPONENTS)
            svm = SVC(kernel="linear", C=1).fit(_features(filters, segments), labels)
            self.stages_.append((filters, svm))

    def _scores(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        margins = self._margins(trial, shown)
        items = margins[1::2].sum(axis=0) if len(margins) >= SEGMENTS else np.zeros(4)
        return np.add.outer(margins[::2].sum(axis=0), items).ravel()

    def _margins(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        """(segments, 4): the four groups in even rows, the four items in odd ones."""
        segments = self._segments(trial, shown)
        margins = np.empty((len(segments), 4))
        for stage, (filters, svm) in enumerate(self.stages_[: len(segments)]):
            margins[stage::2] = svm_margins(svm, _features(filters, segments[stage::2]), 4)
        return margins

    def _segments(self, trial: np.ndarray, shown: Any) -> np.ndarray:
        """(segments, channels, samples), each filtered alone so that what follows cannot change it."""
        self._require_own_codes(shown)
        step = self._segment_frames() * self.fs / self.frame_rate
        samples = self._shortest()
        # A segment is seldom a whole number of samples, so the last may have to start a sample or two early.
        starts = np.arange(0, trial.shape[1] - samples + SEGMENTS, step).round().astype(int)
        starts = np.minimum(starts, trial.shape[1] - samples)
        segments = [trial[:, start : start + samples] for start in starts]
        return band_pass(np.array(segments), self.fs, *BAND)


def _features(filters: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """(segments, features) of about length one, so that C means the same at any sampling rate."""
    flat = (filters @ segments).reshape(len(segments), -1)
    return flat / np.sqrt(flat.shape[1])
