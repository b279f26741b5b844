"""Looking is not choosing: a hidden Markov model of where the gaze is, and the person's pace.

After a selection the gaze is *passing*: it lingers on that key, reads suggestions, or is nowhere. At an unknown time it
*arrives* at the wanted key and stays. With ``S[k](t)`` the chance that it has not yet arrived if k is wanted, and
``l[k]`` the likelihood of one step's EEG while k is looked at, the forward algorithm is ::

    arrived[k] <- (arrived[k] + (S[k](before) - S[k](now)) * sum(passing)) * l[k]
    passing[j] <- (what stays of passing[j] + the mean over places of what leaves) * l[j]
    likelihood of wanting k  =  arrived[k] + S[k](now) * sum(passing)

So a key that is only read gains little, and EEG from before the gaze came does not count against the wanted key.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from stimulations.paradigms import Paradigm
from stimulations.protocol.showing import Showing

# The shapes below are guesses at how people look about. Every time scales with the pace, which is learned.
FINDING = np.geomspace(0.3, 8, 12)  # seconds from a selection to the next key, with nothing to read
USUAL_FINDING, FINDING_SPREAD = 1.0, 0.8  # its log-normal prior
READING, READING_PRIOR = np.array([0, 0.15, 0.3, 0.5]), np.array([0.2, 0.25, 0.35, 0.2])  # a suggestion, as its share
STEEPNESS = 4.5  # of the log-logistic distribution of the arrival; it varies by about 40%
LINGERING, GLANCE = 0.4, 0.15  # shares of the finding: the mean stay on the selected key, and the least on any other
STAGES = 3  # a stay is so many exponential stages in a row, so that a very long one is unlikely
FORGETTING = 0.02  # the share of the prior that comes back with each selection, since a person tires or warms up
SURELY_ARRIVED = 0.75  # the probability from which a trial's EEG is learned from
# How often, a second, somebody who was not looking starts to, and somebody who was looks elsewhere. These were fitted
# to the simulated wearers.
STARTING, LEAVING = 0.015, 0.003
TINY = 1e-300


class Pace:
    """A posterior over how long the person takes to find a key, and to read one suggestion on the way.

    Parameters
    ----------
    finding : float
        The first of those in seconds, or 0 to learn it.

    Attributes
    ----------
    findings, readings, weights : ndarray, shape (paces,)
        The two times in seconds, and the probability of each pair.
    """

    def __init__(self, finding: float = 0.0) -> None:
        findings = np.array([finding]) if finding else FINDING
        prior = np.outer(np.exp(-0.5 * (np.log(findings / USUAL_FINDING) / FINDING_SPREAD) ** 2), READING_PRIOR)
        self.weights = self._prior = prior.ravel() / prior.sum()
        self.findings, self.readings = findings.repeat(len(READING)), np.outer(findings, READING).ravel()

    @classmethod
    def of(cls, paradigm: Paradigm) -> "Pace | None":
        """None where the gaze is taken to be on its key already, as in a trial of fixed length."""
        if any(stage.forced for stage in paradigm.stages):
            return None
        if paradigm.learns("pace"):
            return cls()
        return cls(paradigm.pace) if paradigm.pace else None

    @property
    def finding(self) -> float:
        """Seconds from a selection to the next key, with nothing to read."""
        return float(np.exp(self.weights @ np.log(self.findings)))

    @property
    def reading(self) -> float:
        """Seconds for each suggestion."""
        return float(self.weights @ self.readings)

    def on_the_way(self, seconds: float | np.ndarray, read: int | np.ndarray) -> np.ndarray:
        """(paces, n): the chance of not having arrived, for (n,) times or numbers of suggestions read."""
        median = self.findings[:, None] + self.readings[:, None] * read
        return 1 / (1 + (seconds / median) ** STEEPNESS)

    def update(self, likelihood: np.ndarray) -> None:
        """Take the (paces,) likelihoods of one selection's EEG."""
        weights = self.weights * likelihood + TINY
        self.weights = (1 - FORGETTING) * weights / weights.sum() + FORGETTING * self._prior


@dataclass(frozen=True)
class Whereabouts:
    """The model's state. The arrays may have leading axes, for each lag and size of the response."""

    arrived: np.ndarray  # (..., options + 1), with "nobody is looking" last
    passing: np.ndarray | None = None  # (..., paces, places, stages)
    seconds: float = 0.0  # since the selection
    log_scale: np.ndarray | float = 0.0  # (...,) what both arrays were divided by


def aged(likelihood: np.ndarray, prior: np.ndarray | None, seconds: float) -> np.ndarray:
    """What (..., keys + 1) likelihoods of the past say of the present, ``seconds`` later.

    With ``m`` their mean under the (keys,) ``prior``, ::

        L[key] <- (1 - leaving) L[key] + leaving m + starting L[idle]          L[idle] <- L[idle] + leaving m

    So no key is ever ruled out for good, and a person who hesitates or changes their mind loses little time.
    """
    keys, leaving = likelihood[..., :-1], -np.expm1(-LEAVING * seconds)
    mean = keys.mean(axis=-1) if prior is None else keys @ prior
    now = likelihood + (leaving * mean)[..., None]
    now[..., :-1] += STARTING * seconds * likelihood[..., -1:] - leaving * keys
    return now


class Route:
    """The places that the gaze may pass on its way to the next key, which are the same until that key is selected.

    Parameters
    ----------
    pace : Pace
    showing : Showing
        The first trial after the selection.
    selected : int or None
        The key that was selected.

    Attributes
    ----------
    places : list of int
        The options that may be passed, the selected key's first. The index -1 is nowhere.
    read : ndarray of int, shape (options + 1,)
        How many suggestions come before each option.
    """

    def __init__(self, pace: Pace, showing: Showing, selected: int | None) -> None:
        self.pace = pace
        words = [key for key in showing.layout.find("suggestion") if showing.suggestion(key)]
        self.read = np.full(len(showing.options) + 1, len(words))
        if not showing.picks_region:
            for number, key in enumerate(words):
                self.read[:-1][np.arange(len(showing.options)) == showing.option_of[key]] = number
        keys = [] if showing.setup.paradigm.in_one_place else [selected, *words]
        self.places = [-1 if key is None else int(showing.option_of[key]) for key in keys] + [-1, -1]
        self._stays = np.maximum(pace.readings, GLANCE * pace.findings)[:, None].repeat(len(self.places), axis=1)
        self._stays[:, 0] = LINGERING * pace.findings
        self._staying: dict[float, np.ndarray] = {}  # by the length of a step

    def start(self) -> Whereabouts:
        """The state at the moment of the selection."""
        passing = np.zeros((*self._stays.shape, STAGES))
        passing[:, 0, 0] = 1
        return Whereabouts(np.zeros(len(self.read)), passing)

    def on_the_way(self, seconds: float) -> np.ndarray:
        """(paces, options + 1): the joint chance of each pace, and of not having arrived."""
        by_read = self.pace.on_the_way(seconds, np.arange(self.read[-1] + 1))
        return (self.pace.weights[:, None] * by_read)[:, self.read]

    def moved(self, passing: np.ndarray, seconds: float) -> np.ndarray:
        """(..., paces, places, stages) so many seconds later. The stages passed in that time are a Poisson count."""
        if (seconds := round(seconds, 2)) not in self._staying:
            mean, count = (STAGES * seconds / self._stays)[..., None], np.arange(STAGES)
            self._staying[seconds] = np.exp(-mean) * mean**count / np.maximum(count, 1).cumprod()
        chances = self._staying[seconds]
        stayed = passing * chances[..., :1]
        for passed in range(1, STAGES):
            stayed[..., passed:] += passing[..., :-passed] * chances[..., passed, None]
        left = np.maximum(_total(passing) - _total(stayed), 0)
        stayed[..., 1:, 0] += left[..., None] / (len(self.places) - 1)  # the gaze does not go back to linger
        return stayed


class Gaze:
    """Runs the model through one trial. Flashes are scored late, so evidence may be added to an earlier step.

    Parameters
    ----------
    start : Whereabouts
        What the selection, or the earlier trials, left.
    route : Route or None
        None if the gaze is taken to be on its key already.
    since : float
        Seconds from the selection to the trial's first frame.
    lags : int
        How many are tried.
    prior : ndarray, shape (options,), or None
    ages : bool
        Whether the trial is long enough for its evidence to be :func:`aged`.
    """

    def __init__(
        self, start: Whereabouts, route: Route | None, since: float, lags: int, prior: np.ndarray | None, ages: bool
    ) -> None:
        self.route, self._since, self._prior, self._ages = route, since, prior, ages
        self.own = np.zeros((lags, 1, len(start.arrived)))  # the sum of this trial's ratios
        self._ends: list[float] = []  # of the steps, in seconds into the trial
        self._ratios: list[np.ndarray] = []  # each (lags, gains, options + 1)
        self._on_the_way = [route.on_the_way(start.seconds)] if route else []
        self._states = [start]  # before the first step, and after each one that is up to date
        self.step_to(0.0)

    def step_to(self, time: float) -> None:
        """Begin a step that ends so many seconds into the trial."""
        self._ends.append(time)
        self._ratios.append(np.zeros((len(self.own), 1, self.own.shape[2])))
        if self.route:
            self._on_the_way.append(self.route.on_the_way(self._since + time))

    def add(self, time: float, ratios: np.ndarray) -> None:
        """Take (lags, gains, options + 1) log-likelihood ratios of the EEG at this time."""
        step = min(bisect_left(self._ends, time, 1), len(self._ends) - 1)
        self._ratios[step] = self._ratios[step] + ratios
        self.own = self.own + ratios
        del self._states[step + 1 :]

    def log_likelihood(self) -> np.ndarray:
        """(lags, gains, options + 1) of wanting each option, against no response in any trial so far."""
        if not self.route and not self._ages:  # the plain sum, which cannot underflow
            return np.log(self._states[0].arrived + TINY) + self.own
        state = self._latest()
        total = state.arrived if state.passing is None else state.arrived + _total(state.passing) @ self._on_the_way[-1]
        return np.log(total + TINY) + np.expand_dims(state.log_scale, -1)

    def merged(self, log_weights: np.ndarray, seconds: float) -> Whereabouts:
        """The state for the next trial: averaged with (lags, gains) weights, and aged by so many more seconds."""
        state = self._latest()
        scales = state.log_scale + log_weights
        weights = np.exp(scales - scales.max())
        arrived = aged(np.tensordot(weights, state.arrived), self._prior, seconds)
        passing = None if state.passing is None else np.tensordot(weights, state.passing)
        idle = arrived[-1] + TINY + (0.0 if passing is None else _total(passing) @ self._on_the_way[-1][:, -1])
        return Whereabouts(arrived / idle, None if passing is None else passing / idle, state.seconds)

    def hindsight(self, option: int, log_weights: np.ndarray) -> tuple[float, np.ndarray | None]:
        """What the trial says once the wanted ``option`` is known.

        Returns
        -------
        arrival : float
            Seconds into the trial by which the gaze had probably arrived.
        likelihood : ndarray, shape (paces,), or None
            For :meth:`Pace.update`, if this was the first trial after the selection.
        """
        if not self.route:
            return 0.0, None
        self._latest()
        shape = log_weights.shape
        own = np.array([np.broadcast_to(each[..., option], shape) for each in [*self._ratios, 0 * self._ratios[0]]])
        to_come = np.cumsum(own[::-1], axis=0)[::-1]  # for an arrival in each step, or after the last
        scales = to_come + log_weights + [np.broadcast_to(state.log_scale, shape) for state in self._states]
        weights = np.exp(scales - scales.max())
        totals = (_total(state.passing) for state in self._states if state.passing is not None)
        passing = [np.broadcast_to(total, (*shape, total.shape[-1])) for total in totals]
        fits = np.einsum("slg,slgf->sf", weights, passing)
        waiting = self.route.pace.on_the_way(
            np.array([state.seconds for state in self._states]), self.route.read[option]
        )
        likelihood = -np.diff(waiting, append=0) * fits.T
        by_step = self.route.pace.weights @ likelihood
        by_step[0] += weights[0].sum() * self._states[0].arrived[option]
        step = int(np.searchsorted(np.cumsum(by_step), SURELY_ARRIVED * by_step.sum()))
        return self._ends[min(step, len(self._ends) - 1)], None if self._states[0].seconds else likelihood.sum(axis=1)

    def _latest(self) -> Whereabouts:
        for step in range(len(self._states) - 1, len(self._ends)):
            self._states.append(self._after(self._states[-1], step))
        return self._states[-1]

    def _after(self, state: Whereabouts, step: int) -> Whereabouts:
        """One step of the forward algorithm."""
        seconds, ratios = self._since + self._ends[step], self._ratios[step]
        peak = ratios.max(axis=-1)
        fits = np.exp(ratios - peak[..., None])
        arrived, passing = state.arrived, state.passing
        if self._ages and step:
            arrived = aged(arrived, self._prior, seconds - state.seconds)
        if self.route and passing is not None:
            arrived = arrived + _total(passing) @ (self._on_the_way[step] - self._on_the_way[step + 1])
            passing = self.route.moved(passing, seconds - state.seconds) * fits[..., None, self.route.places, None]
        arrived = arrived * fits
        scale = arrived.max(axis=-1) + (TINY if passing is None else passing.max(axis=(-3, -2, -1)) + TINY)
        passing = None if passing is None else passing / scale[..., None, None, None]
        return Whereabouts(arrived / scale[..., None], passing, seconds, state.log_scale + peak + np.log(scale))


def _total(passing: np.ndarray) -> np.ndarray:
    """(..., paces): the sum over places and stages."""
    return passing.reshape(*passing.shape[:-2], -1) @ np.ones(passing.shape[-2] * STAGES)
