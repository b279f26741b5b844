"""Scores a trial of flicker that is locked to its onset, against the templates of ``locked.py``."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_softmax

from classifiers import base
from classifiers.noise import NoiseModel
from classifiers.ssvep.locked import FlickerTemplates
from classifiers.ssvep.rhythms import STRETCH, RhythmLevel
from classifiers.template_match import TemplateMatch

# Chosen on the one person of the set ssvep_locked, and on simulated people. That set's trials last 1.2 s, so
# PERSISTENCE rests on simulation.
PERSISTENCE = 30.0  # seconds after which narrow-band noise has doubled the variance that white noise would cause
# A trial's gain is about log-normal, with a heavy lower tail: attention lapses, and an electrode may have failed.
_DEVIATIONS = np.arange(-5.0, 4.0)
GAINS = np.exp(0.35 * _DEVIATIONS)
LOG_GAIN_PRIOR = log_softmax(np.where(_DEVIATIONS < 0, -1.5 * np.log1p(_DEVIATIONS**2 / 2), -(_DEVIATIONS**2) / 2))


class LockedStream:
    """A :class:`classifiers.base.TrialStream` whose update costs the same however long the trial has been.

    The ratio of :class:`classifiers.template_match.TemplateMatch` is averaged over the gains and the shifts in time. A
    steady rhythm does not average out as white noise does, so the log-ratio is divided by
    ``1 + seconds / PERSISTENCE``.

    Parameters
    ----------
    noise : NoiseModel
    templates : FlickerTemplates
        Both from calibration.
    by_gain : bool
        Give (gains, keys + 1) ratios, at each of :data:`classifiers.base.GAINS`, in place of the average.
    rhythms : RhythmLevel, optional
        What the sitting's earlier trials found. The ratios allow for it, and this trial adds to it.
    """

    def __init__(
        self, noise: NoiseModel, templates: FlickerTemplates, by_gain: bool = False, rhythms: RhythmLevel | None = None
    ) -> None:
        self._templates, self._by_gain, self._rhythms = templates, by_gain, rhythms
        self._excess = rhythms.excess.repeat(len(templates.log_shift_prior))[:, None] if rhythms else 1.0
        self._measured = 0.0, np.zeros((2, 1))  # the seconds and the traces at the end of the last stretch
        self._match = TemplateMatch(noise, templates.patterns, templates.flicker.events.rate, templates.onset)
        self._n_keys = len(templates.flicker.frequencies)
        self._log_prior = np.add.outer(templates.log_shift_prior, LOG_GAIN_PRIOR).ravel()

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        if (matched := self._match.update(chunk, self._templates.time_courses)) is None:
            return np.zeros((len(base.GAINS), self._n_keys + 1) if self._by_gain else self._n_keys + 1)
        products, energies = matched
        gains = base.GAINS[:, 0] if self._by_gain else GAINS
        log_ratios = np.outer(products, gains) - np.outer(energies, gains**2 / 2)
        seconds = self._match.samples / self._templates.flicker.events.rate
        log_ratios /= (1 + seconds / PERSISTENCE) * self._excess
        if self._rhythms and seconds - self._measured[0] >= STRETCH:
            product, energy = np.subtract(matched, self._measured[1])
            self._rhythms.add((product**2 / np.maximum(energy, 1e-12)).reshape(self._n_keys, -1).mean(axis=1))
            self._measured = seconds, np.array(matched)
        if self._by_gain:
            by_shift = log_ratios.T.reshape(len(gains), self._n_keys, -1) + self._templates.log_shift_prior
            return np.hstack([np.logaddexp.reduce(by_shift, axis=2), np.zeros((len(gains), 1))])
        joint = log_ratios.reshape(self._n_keys, -1) + self._log_prior
        peak = joint.max(axis=1)
        keys = peak + np.log(np.exp(joint - peak[:, None]).sum(axis=1))
        return np.append(keys, 0.0)


@dataclass(frozen=True)
class RhythmTracker:
    """A fitted decoder's streams, as a sitting takes them: they share one :class:`RhythmLevel`."""

    noise: NoiseModel
    templates: FlickerTemplates
    level: RhythmLevel

    def stream(self) -> LockedStream:
        """Start a trial."""
        return LockedStream(self.noise, self.templates, False, self.level)

    def gain_stream(self) -> LockedStream:
        """Start a trial that is scored at each of :data:`classifiers.base.GAINS`."""
        return LockedStream(self.noise, self.templates, True, self.level)
