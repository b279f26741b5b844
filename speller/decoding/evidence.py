"""A growing trial in, a log-likelihood per option out. The last entry is "nobody is looking"."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from classifiers.base import reads_light
from speller.calibration.trials import LabelledTrial, epoch_samples, epochs_at
from stimulations.protocol.showing import Showing

NEIGHBOURS_FLASH = 0.13  # the share of a P300 that a neighbouring key's flash evokes, as measured in real spellers
LIGHT_DELAY = 0.15  # seconds by which the response to flicker follows the gaze
MANY_KEYS = 24  # on another day, so many need an allowance for a weaker response; fitted to simulated people
# A stretch with more made-up samples would count against the key that is looked at, since it lacks the response.
MOST_MADE_UP_FLICKER, MOST_MADE_UP_FLASH = 0.5, 0.15
LARGEST = 1e4  # nats; a plug-in may rule a key out altogether


class StreamEvidence:
    """SSVEP, codes and imagery: the decoder scores the whole stretch.

    Parameters
    ----------
    decoder : TrialDecoder
        Fitted, unless it needs no calibration.
    options : int
        How many of its keys are on offer, from the first.
    by_gain : bool
        Give (gains, options + 1) where the decoder can score each size of response apart.
    """

    def __init__(self, decoder: Any, options: int, by_gain: bool = False) -> None:
        self._stream = decoder.gain_stream() if by_gain and hasattr(decoder, "gain_stream") else decoder.stream()
        self._reads_light = reads_light(decoder)
        self._scored = 0  # samples
        self._columns = [*range(options), -1]  # a layout may use fewer frequencies than the decoder knows
        self._likelihood = np.zeros(options + 1)

    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""
        if trial.eeg.shape[1] > self._scored:
            chunk = trial.eeg[:, self._scored :]
            self._scored = trial.eeg.shape[1]
            self._likelihood = self._stream.update(chunk, trial.light if self._reads_light else trial.codes)[
                ..., self._columns
            ]
        return self._likelihood


class FlashEvidence:
    """Each flash adds its log-likelihood ratio to the options that it lit.

    Parameters
    ----------
    decoder : estimator
        Fitted. Its ``decision_function`` gives the log-likelihood ratio of each epoch.
    options : int
    fs : float
        The sampling rate in Hz.
    per_look : int
        Flashes are added so many at a time.
    touching : ndarray of bool, shape (options, options), optional
        Which options are neighbours. The flash of a neighbour is then evidence too.
    """

    def __init__(
        self, decoder: Any, options: int, fs: float, per_look: int = 1, touching: np.ndarray | None = None
    ) -> None:
        self._touching = touching if hasattr(decoder, "target_ratio") else None
        self._decoder, self._fs, self._per_look = decoder, fs, per_look
        self._total = np.zeros(options + 1)
        self._scored = 0  # flashes

    def update(self, trial: LabelledTrial) -> np.ndarray:
        """(options + 1,) for the trial so far. Only what is new since the last call is worked on."""
        self._total += self.new_flashes(trial)[1].sum(axis=0)
        return self._total.copy()

    def new_flashes(self, trial: LabelledTrial) -> tuple[np.ndarray, np.ndarray]:
        """The (flashes,) onsets in seconds of those that were not scored yet, and their (flashes, options + 1) ratios.

        With ``D`` the mean ratio of a target, a flash that evokes the share ``a`` of a P300 has the ratio
        ``a * ratio + a (1 - a) D``. So small a response is lost among those that overlap it, so it only weighs the
        options against each other, and not against nobody looking.
        """
        if trial.onsets is None or trial.groups is None:
            raise ValueError("this trial holds no flashes")
        new = slice(self._scored, max(self._scored, len(trial.onsets) - len(trial.onsets) % self._per_look))
        onsets, lit, self._scored = trial.onsets[new], trial.groups[new], new.stop
        by_option = np.zeros((len(onsets), len(self._total)))
        if len(onsets):
            ratios = self._decoder.decision_function(epochs_at(trial.eeg, onsets, self._fs))[:, None]
            by_option[:, :-1] = ratios * lit
            if self._touching is not None:
                beside = NEIGHBOURS_FLASH * (ratios + (1 - NEIGHBOURS_FLASH) * self._decoder.target_ratio)
                is_beside = (lit @ self._touching) & ~lit
                by_option[:, :-1] += beside * (is_beside - is_beside.mean(axis=1, keepdims=True))
        return onsets / self._fs, by_option


class Evidence:
    """What a trial's flicker and flashes say about each option, and at which moment they say it.

    Parameters
    ----------
    showing : Showing
    decoders : mapping of str to decoder
        Fitted, by family.
    fs : float
        The sampling rate in Hz.
    other_day : bool
        Whether the decoders were fitted in another sitting.

    Attributes
    ----------
    detects_idle : bool
        False if no decoder has a notion of nobody looking. The mean of the options then stands in for that.
    """

    def __init__(self, showing: Showing, decoders: Mapping[str, Any], fs: float, other_day: bool) -> None:
        self.detects_idle, self._fs, options = True, fs, len(showing.options)
        self._flashes: FlashEvidence | None = None
        if showing.pattern.flashes:
            per_look = showing.pattern.flashes_per_look(showing.scene)
            touching = None if showing.stage.forced else showing.touching
            self._flashes = FlashEvidence(decoders["flash"], options, fs, per_look, touching)
        flicker = showing.regions if self._flashes else showing
        self._family = flicker.pattern.family if flicker else ""
        self._columns, self._so_far = np.arange(options + 1), np.zeros(options + 1)
        self._scored = 0  # samples of flicker
        if flicker:
            decoder = decoders[self._family]
            if showing.regions and not reads_light(decoder):  # it tells only the region
                self._columns, options = np.append(showing.region_of, -1), len(flicker.options)
            # In real EEG, a faint match with a code that repeats is often other flicker, and no weak response.
            any_size = not flicker.pattern.repeats or (other_day and options >= MANY_KEYS)
            self._flicker = StreamEvidence(decoder, options, by_gain=any_size and not showing.stage.forced)

    def update(self, trials: Mapping[str, LabelledTrial], made_up: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """What is new in the trial so far, as each family of decoder takes it.

        Each item is the seconds into the trial that it speaks of, and log-likelihood ratios against no response:
        (options + 1,), or (gains, options + 1). They are zero where too many of the (samples,) are ``made_up``.
        """
        news: list[tuple[float, np.ndarray]] = []
        if self._flashes:
            onsets, ratios = self._flashes.new_flashes(trials["flash"])
            for row, start in enumerate(np.round(onsets * self._fs).astype(int)):
                ratios[row] *= made_up[start : start + epoch_samples(self._fs)].mean() <= MOST_MADE_UP_FLASH
            news += zip((onsets + LIGHT_DELAY).tolist(), ratios, strict=True)
        if self._family:
            scores = self._flicker.update(trial := trials[self._family])
            keys, idle = scores[..., :-1], scores[..., -1:]
            has_idle = bool(np.isfinite(idle).all())
            self.detects_idle = has_idle or self._flashes is not None
            if not has_idle:
                idle = np.logaddexp.reduce(keys, axis=-1, keepdims=True) - np.log(keys.shape[-1])
            total = np.clip(np.concatenate([keys, idle], axis=-1) - idle, -LARGEST, LARGEST)[..., self._columns]
            new = made_up[self._scored : trial.eeg.shape[1]]
            is_spoilt = new.sum() > MOST_MADE_UP_FLICKER * len(new)
            news.append((trial.eeg.shape[1] / self._fs, (total - self._so_far) * (not is_spoilt)))
            self._so_far, self._scored = total, trial.eeg.shape[1]
        return news
