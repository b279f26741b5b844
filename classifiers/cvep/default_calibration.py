"""The default decoder for codes learns the responses to edges, the screen's scan and each key's residual."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from classifiers.cvep.default_templates import (
    cycle_length,
    place_in_cycle,
    usual_until,
)
from classifiers.noise import artefact_scales
from classifiers.reconvolution import EventModel, delays_for, key_residuals, main_patterns, shrunken_responses

# Chosen on the set cvep.
STRETCH_SPREAD = 0.5  # the standard deviation of its prior
CHANCE_EVIDENCE = 8.0  # log-likelihood that the best source can gain from noise alone, besides 1 for each source


@dataclass
class TrialGroup:
    """Whitened trials of one key that showed one code, which therefore share a design matrix."""

    key: int
    code: np.ndarray  # (frames,)
    delay: float  # seconds
    usual: int  # samples for which the screen showed the decoder's own codes
    innovation: np.ndarray  # (trials, samples, sources), zero after a trial's end
    weights: np.ndarray  # (trials, samples), likewise

    def design(self, events: EventModel) -> np.ndarray:
        """(samples, regressors)."""
        return events.design(self.code[None], np.array([self.delay]), 0, self.weights.shape[1])[0]


def group_trials(
    whitened: list[np.ndarray],
    labels: np.ndarray,
    shown: list,
    stopped: np.ndarray,
    unseen: np.ndarray,
    own: np.ndarray,
    delays: np.ndarray,
    events: EventModel,
) -> list[TrialGroup]:
    """Trials that showed the same are regressed together, which is most of what makes fitting quick."""
    alike = defaultdict(list)
    longest = max(map(len, whitened))
    for index, (key, bits) in enumerate(zip(labels, shown, strict=True)):
        usual = 0 if stopped[index] else usual_until(bits, own, events, 0, longest)
        alike[key, len(bits), usual, bits[key].tobytes()].append(index)
    groups = []
    for (key, _, usual, _), members in alike.items():
        trials = [whitened[index] for index in members]
        innovation = np.zeros((len(trials), max(map(len, trials)), trials[0].shape[1]))
        weights = np.zeros(innovation.shape[:2])
        for row, trial in enumerate(trials):
            innovation[row, : len(trial)] = trial
            weights[row, : len(trial)] = artefact_scales(trial) ** 2
            weights[row, : unseen[members[row]]] = 0
        bits = shown[members[0]]
        groups.append(TrialGroup(key, bits[key], delays_for(bits, delays)[key], usual, innovation, weights))
    return groups


def learn_responses(
    groups: list[TrialGroup], events: EventModel, middle: float
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Regress all trials on their edges, and measure the screen's scan.

    Screens differ in how they scan, so the keys' delays may spread wider than was said. That stretch is one
    Gauss-Newton step from 0, for which the normal equations are also summed with each key's distance from the middle,
    and its square, as weights.

    Parameters
    ----------
    groups : list of TrialGroup
    events : EventModel
    middle : float
        The mean delay in seconds.

    Returns
    -------
    responses : ndarray, shape (regressors, sources)
    patterns : ndarray, shape (patterns, sources)
        Orthonormal rows that span nearly all of the responses to edges.
    stretch : float
        A key's true delay is ``delay + stretch * (delay - middle)``.
    presence : float
        The probability that there is a response at all.
    """
    size, n_sources = sum(events.lengths), groups[0].innovation.shape[2]
    gram, cross = np.zeros((3, size, size)), np.zeros((3, size, n_sources))
    for group in groups:
        design = group.design(events)
        powers = (group.delay - middle) ** np.arange(3)[:, None, None]
        cross += powers * (design.T @ np.einsum("nts,nt->ts", group.innovation, group.weights))
        design *= np.sqrt(group.weights.sum(axis=0))[:, None]
        gram += powers * (design.T @ design)
    responses, log_evidence = shrunken_responses(gram[0], cross[0], events)
    # Someone with no response gets no template, and so is never taken to have chosen a key.
    presence = float(expit(log_evidence - CHANCE_EVIDENCE - n_sources))
    patterns = main_patterns(responses, gram[0], size - events.lengths[-1])
    responses = responses * presence
    slope = (events.delayed(responses, 1e-3) - events.delayed(responses, -1e-3)) / 2e-3
    gradient = np.sum(slope * (cross[1] - gram[1] @ responses))
    curvature = np.sum(slope * (gram[2] @ slope))
    return responses, patterns, float(gradient / (curvature + STRETCH_SPREAD**-2)), presence


def learn_key_residuals(
    groups: list[TrialGroup], events: EventModel, responses: np.ndarray, shape: tuple
) -> np.ndarray | None:
    """What the edges leave unexplained in each cycle of a key's code (:func:`classifiers.reconvolution.key_residuals`).

    Parameters
    ----------
    groups : list of TrialGroup
    events : EventModel
    responses : ndarray, shape (regressors, sources)
    shape : (int, int)
        The keys and frames of the decoder's own codes.

    Returns
    -------
    ndarray, shape (keys, samples of a cycle, sources), or None if no key has two trials
    """
    n_keys, n_frames = shape
    keys, folded = [], []  # per trial of the usual codes: its key, and its residual and weight summed over the cycles
    for group in groups:
        if group.usual <= events.lengths[0]:
            continue
        residual = (group.innovation - group.design(events) @ responses) * group.weights[..., None]
        both = np.dstack([residual, group.weights])[:, : group.usual].swapaxes(0, 1)
        sums = np.zeros((cycle_length(events, n_frames), *both.shape[1:]))
        np.add.at(sums, place_in_cycle(np.arange(len(both)), events, n_frames), both)
        keys += [group.key] * len(residual)
        folded += list(sums.swapaxes(0, 1))
    stacked = np.array(folded)  # (trials, samples of a cycle, sources + 1), or empty
    return key_residuals(keys, stacked[..., :-1], stacked[..., -1:].sum(axis=-1), n_keys, events.rate)
