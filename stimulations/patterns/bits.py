"""Code modulation: each key is black or white according to a code of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stimulations.codes import Field
from stimulations.patterns import sequences
from stimulations.patterns.pattern import Pattern, Scene
from stimulations.protocol.plain import require_between


def _cells(scene: Scene) -> int:
    return scene.options + len(scene.layout.border_cells)


def _require_at_most(scene: Scene, most: int, name: str, remedy: str) -> None:
    if scene.options > most:
        raise ValueError(f"{name} codes cannot tell more than {most} keys apart, got {scene.options}; use {remedy}")


def _wrapped_border(scene: Scene) -> list[int]:
    """The key whose code each cell shows, such that all keys have the same pattern of neighbours."""
    columns = len(scene.layout.rows[0])
    border = [(row * columns + column) % scene.options for row, column in scene.layout.border_cells]
    return [*range(scene.options), *border]


def _random(scene: Scene, bits: int) -> np.ndarray:
    draws = scene.random().random_sample((bits, _cells(scene)))  # by bit, so that a longer trial begins the same
    return (draws < 0.5).T


def _optimised(scene: Scene, bits: int) -> np.ndarray:
    """Drawn without replacement every 15 bits, so that no two keys show one pattern at once."""
    _require_at_most(scene, sequences.PATTERN_COUNT - len(scene.layout.border_cells), "optimised", "codes=random")
    patterns, random = sequences.optimised_patterns(), scene.random()
    segments = []
    for _ in range(0, bits, sequences.PATTERN_BITS):
        drawn = random.permutation(len(patterns))[: _cells(scene)]
        segments.append(patterns[drawn])
    return np.hstack(segments)


def _shifted(scene: Scene, bits: int) -> np.ndarray:
    """Each key runs two bits ahead. The other way round, the screen's scan would bring key 31 onto key 0."""
    if scene.options > 32:
        return _gold(scene, bits)
    sequence = sequences.m_sequence(6)
    return np.array([np.roll(sequence, -2 * key) for key in _wrapped_border(scene)])


def _gold(scene: Scene, bits: int) -> np.ndarray:
    _require_at_most(scene, 129, "Gold", "codes=random")
    degree = 6 if scene.options <= 65 else 7
    return sequences.gold_codes(degree)[_wrapped_border(scene)]


def _hierarchical(scene: Scene, bits: int) -> np.ndarray:
    """Group, item, group, item. A border cell joins the nearest group and continues the pattern of items."""
    if [len(row) for row in scene.layout.rows] != [4] * 4:
        raise ValueError(f"hierarchical codes need four rows of four keys, and {scene.layout.name} is not that")
    segments = [np.roll(sequences.m_sequence(4), 4 * shift) for shift in range(4)]
    pairs = [divmod(option, 4) for option in range(16)]
    for row, column in scene.layout.border_cells:
        lower_half = 1 if row > 1 else 0
        right_half = 1 if column > 1 else 0
        pairs.append((2 * lower_half + right_half, 2 * (row % 2) + column % 2))
    return np.array([np.hstack([segments[group], segments[item]] * 2) for group, item in pairs])


def _distinct(scene: Scene, bits: int) -> np.ndarray:
    _require_at_most(scene, len(sequences.TAPS[5]), "31-bit", "codes=m-sequence")
    return np.array([sequences.m_sequence(5, key) for key in _wrapped_border(scene)])


# Each gives (cells, bits): at least as many bits as asked for, or one period.
CODEBOOKS: dict[str, Callable[[Scene, int], np.ndarray]] = {
    "optimised": _optimised,
    "random": _random,
    "m-sequence": _shifted,
    "gold": _gold,
    "hierarchical": _hierarchical,
    "31-bit": _distinct,
}


@dataclass(frozen=True)
class Codes(Pattern):
    """Each option is black or white by a binary code of its own.

    On frame i, option k shows ``level[k, i] = code[k, i // frames_per_bit]``, and a code that has ended starts again.

    Parameters
    ----------
    codes : str
        The name of the codebook:

        ``"random"``
            Every bit is 0 or 1 with equal chance, anew in each trial [1]_.
        ``"optimised"``
            A chain of 15-bit patterns with 7 changes each, drawn from 150 [2]_.
        ``"m-sequence"``
            ``code[k, n] = m[(n + 2 k) mod 63]`` for one m-sequence m [3]_. More than 32 options get Gold codes.
        ``"gold"``
            A Gold code of 63 bits each, or of 127 bits for 66 to 129 options [4]_.
        ``"hierarchical"``
            Four segments of 15 bits: group, item, group, item. Each is one m-sequence, shifted by 4 bits times the
            number of the group or item [5]_. The layout must have four rows of four keys.
        ``"31-bit"``
            A different m-sequence of 31 bits for each of up to six options [6]_.
    bit_rate : float
        In bits a second, from 5 to 240. A bit lasts a whole number of frames, so its true rate is the nearest that
        the screen allows.

    References
    ----------
    .. [1] Nagel, Rosenstiel and Spüler, "Random visual evoked potentials (rVEP) for brain-computer interface (BCI)
       control".
    .. [2] Nagel, Rosenstiel and Spüler, "Finding optimal stimulation patterns for BCIs based on visual evoked
       potentials".
    .. [3] Spüler, Rosenstiel and Bogdan (2012), PLOS ONE 7(12), e51077, as [1]_ describes it.
    .. [4] Gold (1967), IEEE Transactions on Information Theory 13(4).
    .. [5] Riechmann, Finke and Ritter, "Hierarchical codebook visually evoked potentials for fast and flexible BCIs".
    .. [6] Erdogmus, "Designing brain computer interfaces using visual evoked potentials", lecture slides.
    """

    codes: str
    bit_rate: float = 60.0
    family = "code"

    def __post_init__(self) -> None:
        if self.codes not in CODEBOOKS:
            raise ValueError(f"codes must be one of {', '.join(CODEBOOKS)}, got {self.codes!r}")
        require_between("bit_rate", self.bit_rate, 5, 240)

    @property
    def repeats(self) -> bool:
        """True unless the codes are drawn anew for each trial."""
        return self.codes not in ("optimised", "random")

    def frames_per_bit(self, refresh: float) -> int:
        """On a screen of ``refresh`` Hz. For 60 bits a second, it is 1 at 60 and 75 Hz, and 2 at 120 and 144 Hz."""
        return max(1, round(refresh / self.bit_rate))

    def levels(self, scene: Scene, frames: int) -> np.ndarray:
        """0 or 1, (n_options + n_border_cells, frames)."""
        bit = np.arange(frames) // self.frames_per_bit(scene.refresh)
        codebook = CODEBOOKS[self.codes](scene, int(bit[-1]) + 1)
        return codebook[:, bit % codebook.shape[1]].astype(float)

    def duration(self, seconds: float, scene: Scene) -> float:
        """A trial keeps its number of bits, so its ``seconds`` change with the true bit rate."""
        return seconds * self.bit_rate * self.frames_per_bit(scene.refresh) / scene.refresh

    def markers(self, refresh: float) -> list[int]:
        """The true bit rate on a screen of ``refresh`` Hz, in thousandths of a bit a second."""
        true_rate = 1000 * refresh / self.frames_per_bit(refresh)
        return [Field.BIT_RATE.code(round(true_rate))]

    def unaided(self) -> "Codes":
        """Gold codes in place of shifts, since at an unknown latency a key two bits late looks like the next key."""
        return replace(self, codes="gold") if self.codes == "m-sequence" else self

    def facts(self, scene: Scene) -> dict[str, Any]:
        """``codes``, (n_options, n_frames) for one period or else 240 bits, and their ``frame_rate`` in Hz."""
        codebook = CODEBOOKS[self.codes](scene, 4 * 60)[: scene.options]
        codes = np.repeat(codebook, self.frames_per_bit(scene.refresh), axis=1).astype(np.uint8)
        return {"codes": codes, "frame_rate": scene.refresh}
