"""The default decoder for keys that flicker at steady frequencies.

It chooses one of the three models in ``locked.py``, ``unlocked.py`` and ``untrained.py``. Flicker whose phase carries a
code goes to the default decoder for codes.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.base import clone

from classifiers.base import (
    KeyClassifier,
    Trials,
    TrialStream,
    check_arrivals,
    check_delays,
    check_frequencies,
    check_labels,
    check_phases,
    check_range,
    check_rate,
    check_trials,
    check_unshared,
)
from classifiers.cvep.default import CodeDecoder
from classifiers.noise import MEMORY, NoiseModel, thinning
from classifiers.reconvolution import RESPONSE
from classifiers.ssvep.locked import FlickerEvents, FlickerStimulus, FlickerTemplates
from classifiers.ssvep.locked_calibration import find_locking, has_unlocked_response, learn_templates, whiten_trial
from classifiers.ssvep.locked_scoring import LockedStream
from classifiers.ssvep.unlocked import (
    MOST_HARMONICS,
    SHORTEST,
    SpectrumEstimator,
    Waveforms,
    WaveformStream,
    learn_waveforms,
    representable,
    waves,
)
from classifiers.ssvep.untrained import UntrainedSSVEPStream

LEAST_CALIBRATION = 2.0  # seconds; a choice
# Keyed flicker with a strong line at its frequency is taken to be locked if, among the first trials, this share of the
# held-out ones is right. These were fitted to simulated people.
FEWEST_LOCKING, LOCKING_TRIALS, LOCKED_ACCURACY = 6, 12, 0.6


class SSVEPDecoder(KeyClassifier):
    """Asks of each key how much likelier the EEG is with a response to its flicker than with none.

    :mod:`classifiers.noise` whitens the trial, and calibration chooses between two models of what is left.

    Where the flicker is locked to the trial's onset, all keys share one response to light (``locked.py``):

        e[t] = gain * sum over frames of change of light * response[t - time of frame] + onset[t] + white noise

    Every trial then teaches every key, seen in calibration or not. This is the reconvolution of Thielen et al. (2015,
    PLOS ONE 10(7)). Where it is not locked, each frequency has its own waveform at any phase, and a Gaussian
    likelihood ratio weighs the Fourier coefficients at its harmonics (``unlocked.py``).

    Unfitted, it is a canonical correlation on the rear channels (``untrained.py``). That needs longer, and gives the
    same score to keys that share a frequency.

    Parameters
    ----------
    frequencies : array-like, shape (keys,)
        In Hz. Keys may share one if their phases differ.
    fs : float
        Samples a second.
    channels : sequence of str, optional
        The names of the rows of a trial, by which the unfitted decoder finds the rear ones.
    phases : array-like, shape (keys,), optional
        In radians: key k shows ``0.5 + 0.5 sin(2 pi frequencies[k] t + phases[k])``. Calibration finds out whether
        the screen shows the square wave of that sine instead, and any phase that is common to all keys. With
        ``phases`` the flicker counts as locked unless calibration shows otherwise; without, calibration must show it.
    frame_rate : float
        The screen's frames a second.
    delays : array-like, shape (keys,), optional
        Seconds by which the screen draws each key late. A delay common to all keys, up to 0.1 s, is learned.
    shared_response : bool
        If false, every frequency has its own waveform even where the flicker is locked.
    harmonics : int
        The multiples of each frequency that count, itself included; 1 to 8. The locked model has no use for it.
    response_seconds : float
        How long the response to a change of light may last, a headset's delay included; 0.1 to 1. Locked model only.
    noise_memory : float
        Seconds of the past from which the noise is predicted; 0.01 to 0.25. A longer past needs more calibration.
        The unfitted decoder chooses its own.
    keyed : bool
        Whether each frequency is shared by keys that differ in the light that they show. ``fit`` then learns the
        response to any change of light, as :class:`CodeDecoder` does, and a stream scores each row of its ``codes``.
        If no such response is found, the frequencies are told apart by the unlocked model.

    Attributes
    ----------
    noise_ : NoiseModel
        The autoregression that whitens a trial.
    templates_ : FlickerTemplates or None
        The shared response as each key shows it, if that model was chosen.
    waveforms_ : Waveforms or None
        The other model, if that was chosen.
    light_ : CodeDecoder or None
        With ``keyed``, the model of the response to light, if there is such a response.
    jitter_ : float
        Seconds by which a trial's onset is taken to vary; infinite if the phase is not locked.

    References
    ----------
    Thielen, van den Broek, Farquhar and Desain (2015), "Broad-Band Visually Evoked Potentials", PLOS ONE 10(7).
    """

    templates_: FlickerTemplates | None
    waveforms_: Waveforms | None
    light_: CodeDecoder | None

    def __init__(
        self,
        frequencies: Any,
        fs: float,
        channels: Any = None,
        phases: Any = None,
        frame_rate: float = 60.0,
        delays: Any = None,
        shared_response: bool = True,
        *,
        harmonics: int = 4,
        response_seconds: float = RESPONSE,
        noise_memory: float = MEMORY,
        keyed: bool = False,
    ) -> None:
        self.frequencies = frequencies
        self.fs = fs
        self.channels = channels
        self.phases = phases
        self.frame_rate = frame_rate
        self.delays = delays
        self.shared_response = shared_response
        self.harmonics = harmonics
        self.response_seconds = response_seconds
        self.noise_memory = noise_memory
        self.keyed = keyed

    def fit(self, X: Trials, y: Any, light: Any = None, arrivals: Any = None) -> "SSVEPDecoder":
        """Learn the noise, choose a model, and learn its responses.

        Parameters
        ----------
        X : array-like, shape (trials, channels, samples)
            Microvolts from the onset. A list may hold trials of unequal length.
        y : array-like, shape (trials,)
            The key that was looked at, or -1 for a trial spent looking at nothing.
        light : sequence of ndarray, shape (keys, frames), optional
            With ``keyed``, the brightness that each trial showed, from 0 to 1. None stands for plain sines.
        arrivals : array-like, shape (trials,), optional
            Seconds into each trial at which the gaze was on its key. What came before teaches only the noise.
        """
        flicker, trials = self._flicker(), check_trials(X)
        labels = check_labels(y, len(trials), len(flicker.frequencies), idle=True)
        seconds = sum(trial.shape[1] for trial, label in zip(trials, labels, strict=True) if label >= 0) / self.fs
        if seconds < LEAST_CALIBRATION:
            raise ValueError(
                f"{seconds:.1f} s of looking at flicker is too little calibration; "
                f"give at least {LEAST_CALIBRATION:g} s, and better 20 s for each frequency"
            )
        self._long_enough(trials)
        arrivals = check_arrivals(arrivals, len(trials))
        self.light_ = self._learn_light(flicker, trials, labels, light, arrivals) if self.keyed else None
        if self.light_:
            self.noise_, self.templates_, self.waveforms_, self.jitter_ = (
                self.light_.noise_,
                None,
                None,
                self.light_.jitter,
            )
            return self
        unseen = np.round(arrivals * self.fs).astype(int)
        is_plain = self.shared_response and not self.keyed
        locked = self._learn_shared_response(flicker, trials, labels, unseen) if is_plain else None
        if locked is None:
            seen = [
                trial[:, min(start, trial.shape[1] - self._shortest()) :]
                for trial, start in zip(trials, unseen, strict=True)
            ]
            self.noise_, self.waveforms_, self.jitter_ = self._learn_waveforms(flicker.frequencies, seen, labels)
            self.templates_ = None
        else:
            self.noise_, self.templates_ = locked
            self.waveforms_, self.jitter_ = None, self.templates_.jitter
        return self

    def log_likelihood(self, X: Trials, codes: None = None) -> np.ndarray:
        """(trials, keys + 1), for ``X`` as in :meth:`fit`. The last column, "nobody is looking", is 0."""
        trials = check_trials(X, self.noise_.n_channels if hasattr(self, "noise_") else None)
        return np.array([self.stream().update(trial) for trial in self._long_enough(trials)])

    def stream(self) -> TrialStream:
        """Start a trial."""
        if not hasattr(self, "noise_"):
            return UntrainedSSVEPStream(self._flicker().frequencies, self.harmonics, self.fs, self.channels)
        if self.light_:
            return _LightStream(self.light_.stream(), self._flicker(), self.fs)
        if self.templates_ is not None:
            return LockedStream(self.noise_, self.templates_)
        assert self.waveforms_ is not None
        return WaveformStream(self.noise_, self.waveforms_, self._flicker().frequencies, self.fs)

    def gain_stream(self) -> TrialStream:
        """Start a trial that is scored at each of :data:`classifiers.base.GAINS`, if the fitted model can do that."""
        if self.light_:
            return _LightStream(self.light_.gain_stream(stepwise=True), self._flicker(), self.fs)
        return self.stream() if self.templates_ is None else LockedStream(self.noise_, self.templates_, by_gain=True)

    @property
    def _rate(self) -> float:
        return self.fs / thinning(self.fs)

    def _flicker(self) -> FlickerStimulus:
        frequencies = check_frequencies(self.frequencies, self.fs, self.phases)
        check_range("harmonics", self.harmonics, 1, MOST_HARMONICS, whole=True)
        check_range("response_seconds", self.response_seconds, 0.1, 1)
        check_range("noise_memory", self.noise_memory, 0.01, 0.25)
        if not representable(frequencies, 1, self._rate).all():
            raise ValueError(f"frequencies must stay below {0.47 * self._rate:.0f} Hz, got {frequencies.max():g}")
        if not self.shared_response:
            check_unshared(frequencies, "SSVEPDecoder(shared_response=False)")
        check_rate("frame_rate", self.frame_rate)
        # Flicker too fast for the screen comes from a lamp, which has no frames.
        frame_rate = self.frame_rate if frequencies.max() < self.frame_rate / 2 else self._rate
        phases = check_phases(self.phases, len(frequencies))
        delays = check_delays(self.delays, len(frequencies))
        events = FlickerEvents(self._rate, frame_rate, self.response_seconds)
        return FlickerStimulus(frequencies, phases, delays, events)

    def _learn_light(
        self, flicker: FlickerStimulus, trials: list[np.ndarray], labels: np.ndarray, light: Any, arrivals: np.ndarray
    ) -> CodeDecoder | None:
        """``None`` if no response is locked to the light."""
        given = [None] * len(trials) if light is None else light
        shown = [
            _sines(flicker, trial.shape[1] / self.fs) if each is None else each
            for trial, each in zip(trials, given, strict=True)
        ]
        options = {"response_seconds": self.response_seconds, "noise_memory": self.noise_memory}
        decoder = CodeDecoder(np.eye(len(flicker.frequencies)), self.fs, self.frame_rate, **options)

        def fitted(rows: np.ndarray) -> CodeDecoder:
            X, codes = ([each[row] for row in rows] for each in (trials, shown))
            return clone(decoder).fit(X, labels[rows], codes, stopped=np.ones(len(rows)), arrivals=arrivals[rows])

        rows = np.flatnonzero(labels >= 0)
        model, first = fitted(rows), rows[:LOCKING_TRIALS]
        if model.presence_ < 0.5:
            return None
        # A strong response at random latencies is present too, but half of the trials cannot predict the rest.
        whitened = [whiten_trial(model.noise_, trials[row], labels[row]) for row in first]
        if len(first) >= FEWEST_LOCKING and has_unlocked_response(flicker, whitened):
            half = fitted(first[::2])
            right = [half.predict([trials[row]], codes=[shown[row]])[0] == labels[row] for row in first[1::2]]
            if np.mean(right) < LOCKED_ACCURACY:
                return None
        return model

    def _learn_shared_response(
        self, flicker: FlickerStimulus, trials: list[np.ndarray], labels: np.ndarray, unseen: np.ndarray
    ) -> tuple[NoiseModel, FlickerTemplates] | None:
        """``None`` if the flicker is not locked."""
        noise = NoiseModel.fit(trials, self.fs, memory=self.noise_memory).refit(trials)
        whitened = [whiten_trial(noise, *each) for each in zip(trials, labels, unseen, strict=True) if each[1] >= 0]
        locking = find_locking(flicker, whitened, phases_known=self.phases is not None)
        needs_phase = len(set(flicker.frequencies)) < len(flicker.frequencies)
        if not (locking.is_significant or needs_phase):
            declared_locked = self.phases is not None
            if not declared_locked or has_unlocked_response(flicker, whitened):
                return None
        return noise, learn_templates(locking.flicker, whitened, locking.probability)

    def _learn_waveforms(
        self, frequencies: np.ndarray, trials: list[np.ndarray], labels: np.ndarray
    ) -> tuple[NoiseModel, Waveforms, float]:
        signals = [self._sinusoids(trial, label) for trial, label in zip(trials, labels, strict=True)]
        noise = NoiseModel.fit(trials, self.fs, signals, self.noise_memory)
        spectra = [SpectrumEstimator(noise, frequencies, self.harmonics, self.fs).update(x).spectrum() for x in trials]
        kept = representable(frequencies, self.harmonics, self._rate)
        return noise, *learn_waveforms(spectra, labels, frequencies, kept)

    def _shortest(self) -> int:
        return int(SHORTEST * self.fs)

    def _sinusoids(self, trial: np.ndarray, label: int) -> np.ndarray:
        """(samples, waves) that are response and not noise; none in an idle trial."""
        keys = [label] if label >= 0 else []
        looked_at = np.asarray(self.frequencies, dtype=float)[keys]
        sinusoids = waves(looked_at, self.harmonics, self._rate, 0, trial.shape[1] // thinning(self.fs))
        every = sinusoids[:, representable(looked_at, self.harmonics, self._rate)]
        return np.hstack([every.real, every.imag])


class _LightStream:
    """A stream of :class:`CodeDecoder` that takes plain sines for the light unless it is told another."""

    def __init__(self, stream: TrialStream, flicker: FlickerStimulus, fs: float) -> None:
        self._stream, self._flicker, self._fs, self._samples = stream, flicker, fs, 0

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        self._samples += np.shape(chunk)[-1]
        return self._stream.update(chunk, _sines(self._flicker, self._samples / self._fs) if codes is None else codes)


def _sines(flicker: FlickerStimulus, seconds: float) -> np.ndarray:
    """(keys, frames) of light, as late as the screen draws it."""
    late = replace(flicker, phases=flicker.phases - 2 * np.pi * flicker.frequencies * flicker.delays)
    return late.light(np.arange(len(flicker.frequencies)), int(seconds * flicker.events.rate) + 1)
