"""From calibration's spectra to :class:`Waveforms`. Few trials show each frequency, so all of them share a prior."""

import numpy as np
from scipy.special import softmax

from classifiers.ssvep.default.spectrum import HARMONICS, Spectrum
from classifiers.ssvep.default.waveforms import Waveforms, align, phase_prior

# (jitter in seconds, variety) that calibration chooses between; the first is for flicker that is not phase-locked.
LOCKINGS = ((np.inf, 0.4), (0.012, 0.4), (0.004, 0.4), (0.004, 0.1))
PROOF = 6.0  # log-likelihood by which a locked phase must beat a free one
USUAL_POWER = 0.5 / np.arange(1, HARMONICS + 1)  # signal-to-noise ratio per second of a modest response
POWER_SPREAD = 0.8  # standard deviation of its logarithm between frequencies
EVENNESS = 0.15  # the part of the response that may lie outside the pattern that was found


def learn_waveforms(
    spectra: list[Spectrum], labels: np.ndarray, frequencies: np.ndarray, representable: np.ndarray
) -> tuple[Waveforms, float]:
    """Also returns the jitter that fitted best. ``representable`` is (frequencies, harmonics) of what is kept."""
    z, seconds = np.array([s.whitened() for s in spectra]), np.array([s.seconds for s in spectra])
    looks = [labels == key for key in range(len(frequencies))]
    quieten = np.array([_quieten(z[~own, key]) for key, own in enumerate(looks)])
    z = (quieten @ z[..., None])[..., 0]
    pattern, axes = _pattern([z[own, key] for key, own in enumerate(looks)], representable)
    heard = [(z[own, key] @ axes.conj(), seconds[own, key]) for key, own in enumerate(looks)]
    power = (_powers(heard, pattern, representable)[..., None] * pattern).clip(1e-12)
    fits = []
    for jitter, variety in LOCKINGS:
        phases = phase_prior(frequencies, jitter)
        mean, variance, foretold = zip(
            *(align(*trials, power[key], variety, phases[key]) for key, trials in enumerate(heard)), strict=True
        )
        variation = (axes * np.array(variance)[..., None, :]) @ axes.conj().T
        score = sum(foretold) - PROOF * np.isfinite(jitter)
        fits.append((score, Waveforms(quieten, np.array(mean) @ axes.T, variation, phases), jitter))
    return max(fits, key=lambda fit: fit[0])[1:]


def untrained_waveforms(frequencies: np.ndarray, representable: np.ndarray, n_sources: int, power: float) -> Waveforms:
    """A response of any pattern and phase, which makes the ratio a test of canonical correlation."""
    identity = np.eye(n_sources)
    variation = (power * USUAL_POWER * representable)[..., None, None] * identity / n_sources
    return Waveforms(identity, np.zeros(n_sources), variation, phase_prior(frequencies, np.inf))


def _quieten(z: np.ndarray) -> np.ndarray:
    """Whitens (trials, harmonics, sources) of narrow-band noise, such as hum or a key in the corner of the eye."""
    belief = 6 * z.shape[2]  # trials that the plain noise model is worth
    covariance = (np.einsum("nhs,nhr->hsr", z, z.conj()) + belief * np.eye(z.shape[2])) / (len(z) + belief)
    variances, axes = np.linalg.eigh(covariance)
    return (axes / np.sqrt(variances)[:, None]) @ axes.conj().swapaxes(1, 2)


def _pattern(responses: list[np.ndarray], representable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where responses come from: (sources,) shares of their power, along (sources, sources) axes."""
    z = np.concatenate(responses)
    weights = np.repeat(representable, [len(trials) for trials in responses], axis=0) * USUAL_POWER
    weights = weights / max(weights.sum(), 1e-12)
    variances, axes = np.linalg.eigh(np.einsum("nh,nhs,nhr->sr", weights, z, z.conj()))
    # Noise alone reaches this far (Marchenko and Pastur).
    chance = (1 + np.sqrt(len(axes) * (weights**2).sum())) ** 2
    excess = np.maximum(variances - chance, 0) + 0.05 / len(axes)
    return (1 - EVENNESS) * excess / excess.sum() + EVENNESS / len(axes), axes


def _powers(heard: list[tuple[np.ndarray, np.ndarray]], pattern: np.ndarray, representable: np.ndarray) -> np.ndarray:
    """(frequencies, harmonics) signal-to-noise ratios per second, drawn towards the person's own level."""
    grid = np.linspace(-5, 7, 49)  # logarithms of the ratio to the usual power
    candidates = np.exp(grid)[:, None, None, None] * USUAL_POWER[:, None] * pattern
    totals = [(1 + candidates * seconds[..., None], z) for z, seconds in heard]
    fit = np.stack([-(np.abs(z) ** 2 / total + np.log(total)).sum(axis=(1, 3)) for total, z in totals], axis=1)
    fit = fit * representable
    near = -0.5 * (np.subtract.outer(grid, grid) / POWER_SPREAD) ** 2  # (level, power)
    evidence = np.logaddexp.reduce(near[..., None, None] + fit, axis=1).sum(axis=1)
    level = (evidence - 0.5 * (grid[:, None] / 1.5) ** 2).argmax(axis=0)  # per harmonic
    return np.exp(np.tensordot(grid, softmax(fit + near[level].T[:, None], axis=0), 1)) * USUAL_POWER * representable
