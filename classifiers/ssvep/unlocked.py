"""The default SSVEP decoder's model of flicker at any phase: each frequency has a waveform of its own.

:class:`SpectrumEstimator` gives a trial's whitened Fourier coefficients, :func:`learn_waveforms` is calibration, and
:class:`WaveformStream` scores a trial.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.special import log_softmax, logsumexp, softmax

from classifiers.noise import NoiseModel, artefact_scales

# The constants in this file, and the decoder's four harmonics, were chosen on the sets ssvep_epoc and ssvep_lab.
PRIOR_SECONDS = 8.0  # calibration's noise model counts as this many seconds beside a trial's own samples


@dataclass(frozen=True)
class Spectrum:
    """A trial's Fourier coefficients at every harmonic of every frequency, whitened in time.

    A response of amplitude ``a`` adds ``a * sqrt(seconds)`` to a coefficient; noise has the covariance ``noise``.
    """

    coefficients: np.ndarray  # (frequencies, harmonics, sources), complex
    seconds: np.ndarray  # (frequencies, harmonics); less than the trial, as artefacts and prediction use some up
    noise: np.ndarray  # (sources, sources); the identity if the trial is as noisy as calibration was

    def whitened(self) -> np.ndarray:
        """(frequencies, harmonics, sources): the coefficients, whitened in space too."""
        return self.coefficients @ np.linalg.inv(np.linalg.cholesky(self.noise)).T


def waves(frequencies: np.ndarray, harmonics: int, rate: float, start: int, stop: int) -> np.ndarray:
    """Complex sinusoids at the harmonics of each frequency; zero for a harmonic too fast for the rate.

    Parameters
    ----------
    frequencies : ndarray, shape (frequencies,)
        In Hz.
    harmonics : int
    rate : float
        Samples a second.
    start, stop : int
        Samples from the onset.

    Returns
    -------
    ndarray, shape (stop - start, frequencies, harmonics)
    """
    hz = np.outer(frequencies, np.arange(1, harmonics + 1))
    samples = np.arange(start, stop)[:, None, None]
    sinusoids = np.exp(-2j * np.pi * hz * samples / rate)
    sinusoids[:, ~representable(frequencies, harmonics, rate)] = 0
    return sinusoids


def representable(frequencies: np.ndarray, harmonics: int, rate: float) -> np.ndarray:
    """(frequencies, harmonics): whether ``rate`` samples a second can carry each harmonic of these Hz."""
    return np.outer(frequencies, np.arange(1, harmonics + 1)) < 0.47 * rate


class SpectrumEstimator:
    """Sums what the spectrum needs, so that an update costs the same however long the trial has been.

    Alpha comes and goes, so the noise model is fitted again to each trial, with calibration's as its prior. The
    sinusoids then get credit only for what the trial's own past could not predict: a partial canonical correlation.

    Parameters
    ----------
    model : NoiseModel
    frequencies : ndarray, shape (frequencies,)
        In Hz.
    harmonics : int
    fs : float
        The sampling rate in Hz.
    """

    def __init__(self, model: NoiseModel, frequencies: np.ndarray, harmonics: int, fs: float) -> None:
        self._model, self._frequencies, self._harmonics = model, frequencies, harmonics
        self._rate = fs / model.step
        self._lag_buffer = model.lag_buffer()
        self._scatter = model.covariance * PRIOR_SECONDS * self._rate
        self._fourier = np.zeros((len(self._scatter), 2 * len(frequencies) * harmonics))  # real, imaginary, real, ...
        self._weight = 0.0
        self._samples = 0

    @property
    def seconds(self) -> float:
        """The length of the trial so far."""
        return self._samples / self._rate

    def update(self, chunk: np.ndarray) -> "SpectrumEstimator":
        """Take the next (channels, samples) in microvolts, and return this estimator."""
        rows = self._lag_buffer.update(chunk)
        weights = artefact_scales(rows @ self._model.weights)[:, None]
        sinusoids = waves(self._frequencies, self._harmonics, self._rate, self._samples, self._samples + len(rows))
        rows *= weights
        self._scatter += rows.T @ rows
        self._fourier += rows.T @ (sinusoids.view(float).reshape(len(rows), self._fourier.shape[1]) * weights)
        self._weight += float((weights**2).sum())
        self._samples += len(rows)
        return self

    def spectrum(self) -> Spectrum:
        """The spectrum of the trial so far."""
        n = self._model.unmixing.shape[1]
        factor = cholesky(self._scatter, lower=True, check_finite=False)
        parts = np.ascontiguousarray(solve_triangular(factor, self._fourier, lower=True, check_finite=False))
        parts = parts.view(complex).T.reshape(len(self._frequencies), self._harmonics, -1)
        left = np.maximum(self._weight - (np.abs(parts[..., :-n]) ** 2).sum(axis=2), 1e-9)
        to_innovation = self._model.weights[-n:].T @ factor[-n:, -n:]
        noise = to_innovation @ to_innovation.T / (PRIOR_SECONDS * self._rate + self._samples)
        coefficients = parts[..., -n:] @ to_innovation.T / np.sqrt(left)[..., None]
        return Spectrum(coefficients, left / self._rate, noise)


# --- The likelihood ratio ---

PHASES = np.linspace(0, 2 * np.pi, 36, endpoint=False)
MOST_HARMONICS = 8  # the phases are too coarse for more
PHASORS = np.exp(1j * np.outer(PHASES, np.arange(1, MOST_HARMONICS + 1)))  # (phases, harmonics)


@dataclass(frozen=True)
class Waveforms:
    """What the response to each frequency looks like, and the likelihood ratio that follows.

    With ``z`` a trial's coefficients at harmonic ``h`` of the frequency that is looked at, after ``T`` seconds,

        z = sqrt(T) * (mean * exp(i h phase) + variation) + noise

    The harmonics share one ``phase``: a trial that starts late shifts the whole waveform and keeps its shape. Where
    the flicker is locked to the onset the phase is near 0, and where it is not, any phase is as likely as another.

    Attributes
    ----------
    whitener : ndarray, shape (frequencies, harmonics, sources, sources)
        Whitens the noise that is at a frequency while it is not looked at.
    mean : ndarray, shape (frequencies, harmonics, sources)
        Complex amplitudes.
    variation : ndarray, shape (frequencies, harmonics, sources, sources)
        Their covariance from trial to trial.
    log_phases : ndarray, shape (frequencies, phases)
        The prior of the phase.
    """

    whitener: np.ndarray
    mean: np.ndarray
    variation: np.ndarray
    log_phases: np.ndarray

    def log_ratios(self, spectrum: Spectrum) -> np.ndarray:
        """(frequencies,) log-likelihoods of a response against none."""
        z = (self.whitener @ spectrum.coefficients[..., None])[..., 0]
        mean = np.sqrt(spectrum.seconds)[..., None] * self.mean
        total = spectrum.noise + spectrum.seconds[..., None, None] * self.variation
        both = np.stack([z, mean], axis=-1)
        products = both.conj().swapaxes(-1, -2) @ np.linalg.solve(total, both)
        noise_only = ((z.conj() @ np.linalg.inv(spectrum.noise)) * z).sum(axis=-1)
        spread = np.linalg.slogdet(total)[1] - np.linalg.slogdet(spectrum.noise)[1]
        any_phase = (noise_only - products[..., 0, 0] - products[..., 1, 1] - spread).real.sum(axis=1)
        by_phase = 2 * (products[..., 0, 1] @ PHASORS[:, : z.shape[1]].T).real
        return any_phase + logsumexp(self.log_phases + by_phase, axis=1)


def phase_prior(frequencies: np.ndarray, jitter: float) -> np.ndarray:
    """(frequencies, phases) log-probabilities (von Mises) for onsets off by about ``jitter`` seconds; inf for any."""
    return log_softmax(np.cos(PHASES) / (2 * np.pi * frequencies[:, None] * jitter) ** 2, axis=1)


def align(
    z: np.ndarray, seconds: np.ndarray, power: np.ndarray, variability: float, log_phases: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """One frequency's mean waveform, from trials whose phases are not known.

    Each trial's phase is judged against the other trials alone, so noise cannot line itself up.

    Parameters
    ----------
    z : ndarray, shape (trials, harmonics, axes)
        Whitened coefficients.
    seconds : ndarray, shape (trials, harmonics)
    power : ndarray, shape (harmonics, axes)
        The prior variance of the response.
    variability : float
        The part of that which changes from trial to trial.
    log_phases : ndarray, shape (phases,)

    Returns
    -------
    mean, variance : ndarray, shape (harmonics, axes)
    held_out : float
        The log-likelihood of the trials, each given the others.
    """
    root = np.sqrt(seconds)[..., None]
    precision = root**2 / (1 + root**2 * variability * power)
    by_phase = PHASORS[:, : z.shape[1]]
    phasors = np.tile(np.exp(log_phases) @ by_phase, (len(z), 1))  # each trial's expected exp(i h phase)
    order = np.argsort(-(np.abs(z) ** 2 * power).sum(axis=(1, 2)))
    phasors[order[:1]] = 1  # the clearest trial says where the cycle starts

    def posterior(trials: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        phasor = phasors[trials, :, None]
        uncertainty = 1 / (1 / ((1 - variability) * power) + (precision[trials] * np.abs(phasor)).sum(axis=0))
        rotated = (precision * z / root)[trials] * phasor.conj()
        return uncertainty * rotated.sum(axis=0), uncertainty + variability * power

    held_out = np.zeros(len(z))
    for trial in np.tile(order, 3)[1:]:
        mean, variance = posterior(order[order != trial])
        total = 1 + root[trial] ** 2 * variance
        errors = np.abs(z[trial] - root[trial] * mean * by_phase[..., None]) ** 2 / total + np.log(total)
        joint = log_phases - errors.sum(axis=(1, 2))
        held_out[trial] = np.logaddexp.reduce(joint)
        phasors[trial] = softmax(joint) @ by_phase
    mean, variance = posterior(order)
    return mean, variance, float(held_out.sum())


# --- Calibration ---

# (jitter in seconds, variability) that calibration chooses between; the first is for flicker that is not phase-locked.
LOCKINGS = ((np.inf, 0.4), (0.012, 0.4), (0.004, 0.4), (0.004, 0.1))
LOCKING_MARGIN = 6.0  # log-likelihood by which a locked phase must beat a free one
USUAL_POWER = 0.5 / np.arange(1, MOST_HARMONICS + 1)  # signal-to-noise ratio per second of a modest response
POWER_SPREAD = 0.8  # standard deviation of its logarithm between frequencies
PATTERN_SHRINKAGE = 0.15  # the part of the response that may lie outside the pattern that was found


def learn_waveforms(
    spectra: list[Spectrum], labels: np.ndarray, frequencies: np.ndarray, representable: np.ndarray
) -> tuple[Waveforms, float]:
    """Learn each frequency's waveform. Few trials show each frequency, so all of them share a prior.

    Parameters
    ----------
    spectra : list of Spectrum
        One for each calibration trial.
    labels : ndarray, shape (trials,)
        The frequency that was looked at, or -1.
    frequencies : ndarray, shape (frequencies,)
        In Hz.
    representable : ndarray of bool, shape (frequencies, harmonics)
        The harmonics that are kept.

    Returns
    -------
    waveforms : Waveforms
    jitter : float
        The seconds of ``LOCKINGS`` that fitted best.
    """
    z = np.array([spectrum.whitened() for spectrum in spectra])  # (trials, frequencies, harmonics, sources)
    seconds = np.array([spectrum.seconds for spectrum in spectra])
    of_key = [labels == key for key in range(len(frequencies))]
    whitener = np.array([_narrow_band_whitener(z[~own, key]) for key, own in enumerate(of_key)])
    z = (whitener @ z[..., None])[..., 0]
    pattern, axes = _pattern([z[own, key] for key, own in enumerate(of_key)], representable)
    responses = [(z[own, key] @ axes.conj(), seconds[own, key]) for key, own in enumerate(of_key)]
    power = (_powers(responses, pattern, representable)[..., None] * pattern).clip(1e-12)
    fits = []
    for jitter, variability in LOCKINGS:
        phases = phase_prior(frequencies, jitter)
        aligned = [align(*trials, power[key], variability, phases[key]) for key, trials in enumerate(responses)]
        mean, variance, held_out = zip(*aligned, strict=True)
        variation = (axes * np.array(variance)[..., None, :]) @ axes.conj().T
        score = float(sum(held_out))
        if np.isfinite(jitter):
            score -= LOCKING_MARGIN
        fits.append((score, Waveforms(whitener, np.array(mean) @ axes.T, variation, phases), jitter))
    _, waveforms, jitter = max(fits, key=lambda fit: fit[0])
    return waveforms, jitter


def _narrow_band_whitener(z: np.ndarray) -> np.ndarray:
    """Whitens (trials, harmonics, sources) of narrow-band noise, such as hum or a key in the corner of the eye."""
    prior_trials = 6 * z.shape[2]  # trials that the plain noise model is worth
    covariance = (np.einsum("nhs,nhr->hsr", z, z.conj()) + prior_trials * np.eye(z.shape[2])) / (len(z) + prior_trials)
    variances, axes = np.linalg.eigh(covariance)
    return (axes / np.sqrt(variances)[:, None]) @ axes.conj().swapaxes(1, 2)


def _pattern(responses: list[np.ndarray], representable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where responses come from: (sources,) shares of their power, along (sources, sources) axes."""
    z = np.concatenate(responses)
    kept = np.repeat(representable, [len(trials) for trials in responses], axis=0)
    weights = np.where(kept, USUAL_POWER[: z.shape[1]], 0.0)
    weights = weights / max(weights.sum(), 1e-12)
    variances, axes = np.linalg.eigh(np.einsum("nh,nhs,nhr->sr", weights, z, z.conj()))
    # Noise alone reaches this far (Marchenko and Pastur).
    chance = (1 + np.sqrt(len(axes) * (weights**2).sum())) ** 2
    excess = np.maximum(variances - chance, 0) + 0.05 / len(axes)
    return (1 - PATTERN_SHRINKAGE) * excess / excess.sum() + PATTERN_SHRINKAGE / len(axes), axes


def _powers(
    responses: list[tuple[np.ndarray, np.ndarray]], pattern: np.ndarray, representable: np.ndarray
) -> np.ndarray:
    """(frequencies, harmonics) signal-to-noise ratios per second, drawn towards the person's own level."""
    grid = np.linspace(-5, 7, 49)  # logarithms of the ratio to the usual power
    usual = USUAL_POWER[: representable.shape[1]]
    candidates = np.exp(grid)[:, None, None, None] * usual[:, None] * pattern
    by_frequency = []
    for z, seconds in responses:
        variances = 1 + candidates * seconds[..., None]
        by_frequency.append(-(np.abs(z) ** 2 / variances + np.log(variances)).sum(axis=(1, 3)))
    fit = np.where(representable, np.stack(by_frequency, axis=1), 0.0)  # (grid, frequencies, harmonics)
    near = -0.5 * (np.subtract.outer(grid, grid) / POWER_SPREAD) ** 2  # (level, power)
    evidence = np.logaddexp.reduce(near[..., None, None] + fit, axis=1).sum(axis=1)
    level = (evidence - 0.5 * (grid[:, None] / 1.5) ** 2).argmax(axis=0)  # per harmonic
    posterior = softmax(fit + near[level].T[:, None], axis=0)
    powers = np.exp(np.tensordot(grid, posterior, 1)) * usual
    return np.where(representable, powers, 0.0)


# --- Scoring a trial ---

SHORTEST = 0.2  # seconds; about one cycle of the slowest flicker
TEMPERING = 0.75  # real noise has heavier tails than the model's, so its log-likelihoods are scaled by this


class WaveformStream:
    """A :class:`classifiers.base.TrialStream` that scores a trial by :meth:`Waveforms.log_ratios`.

    Parameters
    ----------
    noise : NoiseModel
    waveforms : Waveforms
    frequencies : ndarray, shape (keys,)
        In Hz.
    fs : float
        The sampling rate in Hz.
    """

    def __init__(self, noise: NoiseModel, waveforms: Waveforms, frequencies: np.ndarray, fs: float) -> None:
        self._estimator = SpectrumEstimator(noise, frequencies, waveforms.mean.shape[1], fs)
        self._waveforms, self._n_keys = waveforms, len(frequencies)

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return the (keys + 1,) log-likelihoods so far, the last of which is 0."""
        self._estimator.update(chunk)
        if self._estimator.seconds < SHORTEST - 0.02:
            return np.zeros(self._n_keys + 1)
        return np.append(TEMPERING * self._waveforms.log_ratios(self._estimator.spectrum()), 0.0)
