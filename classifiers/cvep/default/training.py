"""What calibration teaches the code decoder: the responses, the screen's scan, and each key's own residual."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from classifiers.reconvolution.events import EventModel
from classifiers.reconvolution.regression import shrunken_responses
from classifiers.reconvolution.residuals import key_residuals

STRETCH_SPREAD = 0.5  # the standard deviation of its prior
LUCK = 8.0  # log-likelihood that the best source can gain from noise alone, besides 1 for each source


@dataclass
class Repeats:
    """Whitened trials of one key that showed one code, which therefore share a design matrix."""

    key: int
    code: np.ndarray  # (frames,)
    delay: float
    usual: int  # samples for which the screen showed the decoder's own codes
    innovation: np.ndarray  # (trials, samples, sources), zero after a trial's end
    weights: np.ndarray  # (trials, samples), likewise

    def design(self, events: EventModel) -> np.ndarray:
        return events.design(self.code[None], np.array([self.delay]), 0, self.weights.shape[1])[0]

    def residual(self, expected: np.ndarray) -> np.ndarray:
        """(trials, samples, sources), weighted."""
        return (self.innovation - expected) * self.weights[..., None]


def learn_responses(groups: list[Repeats], events: EventModel, middle: float) -> tuple[np.ndarray, float]:
    """The responses, and by what part the keys' delays spread wider about ``middle`` than was said.

    Screens differ in how they scan. That stretch is one Gauss-Newton step from 0, for which the normal equations are
    also summed with each key's distance from the middle, and its square, as weights.
    """
    size, n_sources = sum(events.lengths), groups[0].innovation.shape[2]
    gram, cross = np.zeros((3, size, size)), np.zeros((3, size, n_sources))
    for group in groups:
        design, powers = group.design(events), (group.delay - middle) ** np.arange(3)[:, None, None]
        cross += powers * (design.T @ np.einsum("nts,nt->ts", group.innovation, group.weights))
        design *= np.sqrt(group.weights.sum(axis=0))[:, None]
        gram += powers * (design.T @ design)
    responses, proof = shrunken_responses(gram[0], cross[0], events)
    # Someone with no response gets no template, and so is never taken to have chosen a key.
    responses = responses * expit(proof - LUCK - n_sources)
    slope = (events.postponed(responses, 1e-3) - events.postponed(responses, -1e-3)) / 2e-3
    pull, stiffness = np.sum(slope * (cross[1] - gram[1] @ responses)), np.sum(slope * (gram[2] @ slope))
    return responses, float(pull / (stiffness + STRETCH_SPREAD**-2))


def learn_key_residuals(
    groups: list[Repeats], events: EventModel, responses: np.ndarray, shape: tuple
) -> np.ndarray | None:
    """What the edges leave unexplained each time a key's code comes round: (keys, samples of a cycle, sources).

    See :mod:`classifiers.reconvolution.residuals`.
    """
    keys, sums, counts = _fold(groups, events, responses, shape[1])
    return key_residuals(keys, sums, counts, shape[0], events.rate)


def place_in_cycle(samples: np.ndarray, events: EventModel, n_frames: int) -> np.ndarray:
    """A cycle of the code need not be a whole number of samples, so each takes the nearest of its places."""
    cycle = n_frames / events.frame_rate * events.rate
    return np.round(samples / cycle * cycle_length(events, n_frames)).astype(int) % cycle_length(events, n_frames)


def cycle_length(events: EventModel, n_frames: int) -> int:
    return max(1, round(n_frames / events.frame_rate * events.rate))


def _fold(groups: list[Repeats], events: EventModel, responses: np.ndarray, n_frames: int) -> tuple:
    """Per trial that showed the usual codes: its key, and its residual and weight summed over the cycles."""
    keys, folded = [], []
    for group in (group for group in groups if group.usual > events.lengths[0]):
        residual = group.residual(group.design(events) @ responses)
        both = np.dstack([residual, group.weights])[:, : group.usual].swapaxes(0, 1)
        sums = np.zeros((cycle_length(events, n_frames), *both.shape[1:]))
        np.add.at(sums, place_in_cycle(np.arange(len(both)), events, n_frames), both)
        keys += [group.key] * len(residual)
        folded += list(sums.swapaxes(0, 1))
    return keys, np.array(folded)[..., :-1], np.array(folded)[..., -1:].sum(axis=-1)
