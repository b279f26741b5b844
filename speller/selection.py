"""The stopping rule: select, go on looking, or nobody is looking."""

from dataclasses import dataclass, replace

import numpy as np

from stimulations.layouts import Key
from stimulations.paradigms import Paradigm, Stage
from stimulations.protocol.showing import Showing

# These were chosen on the real recordings of benchmarks/stopping.py, and the one for aging on simulated wearers.
# However likely a key was beforehand, the EEG alone must favour it over the average other key by the first factor,
# and over "nobody is looking" by the second, divided by the errors allowed: 50 times at a threshold of 0.95.
OVER_OTHERS, OVER_IDLE = 3.0, 2.5
OVER_IDLE_WHEN_AGING = 1.0  # evidence that ages gives noise one chance after each selection, not one in each trial
SURELY_IDLE = 0.999
# The chance that nobody looks at the next trial: after a selection, an unsure trial, and one that was surely idle.
WHILE_TYPING, WHILE_UNSURE, WHILE_AWAY = 0.2, 0.5, 0.998


@dataclass(frozen=True)
class Decision:
    """The end of a trial. ``option`` is None for an abstention; ``probability`` is then that of the best key."""

    option: int | None
    probability: float
    idle: bool = False  # the EEG itself said that nobody was looking
    cut_short: bool = False  # in a replay, the recorded trial ended before the threshold was reached
    scores: tuple[float, ...] = ()  # each option's log-likelihood ratio, where they are ranked and none is selected


@dataclass(frozen=True)
class SelectionRule:
    """Stop as soon as one key's posterior probability reaches ``threshold``.

        P(key | EEG) = prior(key) L(key) / (sum over keys of prior L  +  idle_prior L(nobody is looking))

    Here the keys' priors sum to ``1 - idle_prior``, and ``L`` is the decoder's likelihood.

    To stop by a rule of your own, subclass this and write :meth:`is_sure`.

    Parameters
    ----------
    threshold : float
        A probability.
    min_seconds, max_seconds : float
        The shortest and the longest trial. One that is still unsure at the end is an abstention.
    forced : bool
        Whether such a trial goes to the best key instead. With equal times, that is a fixed duration.
    idle_prior : float
        The prior probability that nobody is looking; 0 leaves that out.
    over_idle : float
        A key needs a likelihood of ``over_idle / (1 - threshold)`` times that of nobody looking.
    costs : tuple of float
        For each key, how many times as bad as usual it is to select it by mistake. Its chance of being wrong must be
        that many times smaller. The chance that nobody is looking must still be below ``1 - threshold``.
    """

    threshold: float = 0.95
    min_seconds: float = 0.3
    max_seconds: float = 4.2
    forced: bool = False
    idle_prior: float = WHILE_UNSURE
    over_idle: float = OVER_IDLE
    costs: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not 0 < self.threshold <= 1:
            raise ValueError(f"threshold must be above 0 and at most 1, such as 0.95; got {self.threshold}")
        if not 0 <= self.idle_prior < 1:
            raise ValueError(f"idle_prior must be at least 0 and below 1, such as 0.5; got {self.idle_prior}")
        if not 0 <= self.min_seconds <= self.max_seconds:
            raise ValueError(
                f"min_seconds must lie between 0 and max_seconds ({self.max_seconds}); got {self.min_seconds}"
            )

    @classmethod
    def of(cls, paradigm: Paradigm, stage: Stage) -> "SelectionRule":
        """The rule with the paradigm's threshold and the stage's times."""
        return cls(paradigm.threshold, stage.min_seconds, stage.seconds, stage.forced)

    def is_sure(self, posterior: np.ndarray, log_likelihood: np.ndarray, seconds: float) -> bool:
        """Whether to stop now, and select the most probable key. It is asked at every look after ``min_seconds``.

        Parameters
        ----------
        posterior : ndarray, shape (keys + 1,)
            Probabilities that sum to 1, with "nobody is looking" last.
        log_likelihood : ndarray, shape (keys + 1,)
            What the EEG alone says, as natural logarithms.
        seconds : float
            How long the trial has lasted.
        """
        best = int(posterior[:-1].argmax())
        error = (1 - self.threshold) / (self.costs[best] if self.costs else 1.0)
        if posterior[best] < 1 - error or posterior[-1] > 1 - self.threshold or not _stands_out(best, log_likelihood):
            return False
        needed = np.log(self.over_idle / max(1 - self.threshold, 1e-12))
        return not self.idle_prior or log_likelihood[best] - log_likelihood[-1] >= needed

    def posterior(self, log_likelihood: np.ndarray, prior: np.ndarray | None = None) -> np.ndarray:
        """Bayes' rule: (keys + 1,) probabilities, for the first two arguments of :meth:`decide`."""
        joint = log_likelihood + self._log_prior(prior, len(log_likelihood) - 1)
        return np.exp(joint - np.logaddexp.reduce(joint))

    def decide(self, log_likelihood: np.ndarray, prior: np.ndarray | None, seconds: float) -> Decision | None:
        """Judge the trial so far.

        Parameters
        ----------
        log_likelihood : ndarray, shape (keys + 1,)
            Natural logarithms, with "nobody is looking" last.
        prior : ndarray, shape (keys,), or None
            Each key's weight before any EEG; None makes them equal.
        seconds : float
            How long the trial has lasted.

        Returns
        -------
        Decision or None
            None means go on looking.
        """
        seconds += 1e-9  # 0.1 + 0.2 s of EEG is 0.3 s
        if seconds < self.min_seconds:
            return None
        scores = np.asarray(log_likelihood, dtype=float)
        joint = scores + self._log_prior(prior, len(scores) - 1)
        posterior, best = np.exp(joint - np.logaddexp.reduce(joint)), int(joint[:-1].argmax())
        probability = float(posterior[best])
        if self.is_sure(posterior, scores, seconds):
            return Decision(best, probability)
        if self.forced:
            return Decision(best, probability) if seconds >= self.max_seconds else None
        # Giving up early throws a trial away, so it takes half the time and twice the evidence.
        for_idle = scores[-1] - _log_mean(scores[:-1]) if self.idle_prior else 0.0
        against = for_idle / -np.log(1 - SURELY_IDLE)  # 1 is enough to be sure
        if seconds >= self.max_seconds or (seconds >= self.max_seconds / 2 and against >= 2):
            return Decision(None, probability, idle=bool(against >= 1))
        return None

    def best_so_far(self, log_likelihood: np.ndarray, prior: np.ndarray | None) -> Decision | None:
        """The likeliest key of a trial that can last no longer, and in which some key is known to have been chosen.

        The arguments are those of :meth:`decide`. The result is None if the EEG does not favour that key.
        """
        probabilities = replace(self, idle_prior=0.0).posterior(log_likelihood, prior)
        best = int(probabilities.argmax())
        if not _stands_out(best, log_likelihood):
            return None
        return Decision(best, float(probabilities[best]), cut_short=True)

    def after(self, decision: Decision | None) -> "SelectionRule":
        """The rule for the trial that follows ``decision``: who has just typed will type on, and who is away stays."""
        if decision is None or not self.idle_prior:
            return self
        if decision.option is not None:
            return replace(self, idle_prior=WHILE_TYPING)
        return replace(self, idle_prior=WHILE_AWAY if decision.idle else WHILE_UNSURE)

    def _log_prior(self, prior: np.ndarray | None, n_keys: int) -> np.ndarray:
        keys = np.ones(n_keys) if prior is None else np.asarray(prior, dtype=float)
        if keys.shape != (n_keys,) or not (np.all(keys >= 0) and 0 < keys.sum() < np.inf):
            raise ValueError(f"prior must hold {n_keys} weights, none negative and not all zero; got {keys}")
        with np.errstate(divide="ignore"):
            return np.log(np.append((1 - self.idle_prior) * keys / keys.sum(), self.idle_prior))


class Scoring(SelectionRule):
    """Selects nothing, and gives every option's score at the end of the trial."""

    def decide(self, log_likelihood: np.ndarray, prior: np.ndarray | None, seconds: float) -> Decision | None:
        if seconds + 1e-9 < self.max_seconds:
            return None
        return Decision(None, 0.0, scores=tuple(log_likelihood[:-1].round(4).tolist()))


def _stands_out(key: int, log_likelihood: np.ndarray) -> bool:
    """Whether the EEG alone favours ``key`` over the average other key."""
    others = np.delete(log_likelihood[:-1], key)
    return not (len(others) and log_likelihood[key] - _log_mean(others) < np.log(OVER_OTHERS))


def _log_mean(logs: np.ndarray) -> float:
    return float(np.logaddexp.reduce(logs) - np.log(len(logs)))


# --- What a mistake costs this person, which says how sure a selection must be ---

# These are choices, tried on the simulated wearers.
MEMORY = 10  # selections over which the times are averaged
LONGEST = 30.0  # seconds; a selection that took longer included a break
NATS = 6.0  # by which the selected key has pulled ahead of its rivals, roughly
MENDING = 2.0  # selections that an ordinary mistake costs: a backspace, and the key again
FEWEST_ERRORS, MOST_ERRORS = 0.02, 0.2
MISTAKES_MEMORY, FEWEST_MISTAKES = 60, 0.4  # selections; and the least share of the foretold mistakes that is believed
FINAL, RESTING = 10.0, 3.0  # times an ordinary mistake: for a key that cannot be taken back, and for the pause key


class Costs:
    """Keeps the time that a selection takes.

    Evidence that grows by ``rate`` nats a second takes ``1 / rate`` seconds to make a mistake e times less likely. That
    is worth waiting for while it saves more time than it takes, so the best chance of a mistake is ::

        error = 1 / (rate * seconds to mend one)

    A decoder's probabilities may be too cautious or too bold for this person. So the mistakes that they foretell are
    compared with those that are taken back, and the threshold allows for the difference.

    Attributes
    ----------
    seconds : float
        From one selection to the next.
    """

    def __init__(self) -> None:
        self.seconds, self._looking, self._count = 6.0, 3.6, 2  # these give a threshold of 0.95
        self._foretold = self._mistakes = 0.0

    def add(self, seconds: float, looking: float, probability: float) -> None:
        """A selection took ``seconds``, of which the gaze spent ``looking`` on its key."""
        self._foretold += 1 - probability - self._foretold / MISTAKES_MEMORY
        self._mistakes -= self._mistakes / MISTAKES_MEMORY
        if seconds < LONGEST:
            self._count = min(self._count + 1, MEMORY)
            self.seconds += (seconds - self.seconds) / self._count
            self._looking += (looking - self._looking) / self._count

    def add_mistake(self) -> None:
        """A selection was taken back."""
        self._mistakes += 1

    @property
    def threshold(self) -> float:
        """The probability at which an ordinary key is selected."""
        coming_true = max((self._mistakes + 1) / (self._foretold + 1), FEWEST_MISTAKES)
        error = self._looking / NATS / (MENDING * self.seconds)
        return 1 - float(np.clip(error / coming_true, FEWEST_ERRORS, MOST_ERRORS))


def costs_of(showing: Showing) -> tuple[float, ...]:
    """How many times as bad as an ordinary mistake it is to select each option wrongly."""
    keys = (showing.key_of(option) for option in range(len(showing.options)))
    return tuple(1.0 if key is None else _of_key(showing.layout.keys[key]) for key in keys)


def _of_key(key: Key) -> float:
    if key.is_final:
        return FINAL
    return RESTING if key.action == "pause" else 1.0
