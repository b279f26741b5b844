"""SSVEP tells the region and P300 the key.

Capati, Bechelli and Castro, "Hybrid SSVEP/P300 BCI keyboard controlled by visual evoked potential".

The paper makes two choices in a row. The default shows both stages at once and keeps one posterior over all keys. Each
key shifts the phase of its region's flicker by a code of its own, so the flicker tells the key as well::

    log posterior[k] = log prior[k] + log-likelihood of k's light + log-likelihood of k's flashes + constant

:mod:`speller.calibration.mixture` decides whether a person is shown the flicker.
"""

from dataclasses import replace

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Flashes, Sines
from stimulations.patterns.adaptive import AdaptiveFlashes
from stimulations.patterns.sines import PhaseCodes

# In Hz, in the order of the regions. All avoid the alpha peak near 10 Hz, and neighbouring regions lie far apart.
FREQUENCIES = (14.3, 8.3, 11.9, 7.6, 11.0, 12.9, 9.1)

HYBRID = Paradigm(
    name="hybrid",
    summary="Regions flicker for SSVEP, and keys flash for P300",
    layout="qwerty",
    stages=(
        Stage(PhaseCodes(FREQUENCIES), seconds=3, min_seconds=0.2, self_teaching=True),
        Stage(AdaptiveFlashes(), seconds=18),
    ),
    # Each trial teaches both stages. The cued key is favoured too, which gathers its responses sooner.
    lessons=(Lesson(stage=1, trials=18, seconds=7.3, pattern=AdaptiveFlashes(favour=0.1), pause=1.1, enough=150),),
    learned=LEARNED,
)

PAPER = replace(
    HYBRID,
    preset="paper",
    learned=None,
    stages=(
        Stage(Sines(FREQUENCIES), seconds=6, min_seconds=1, forced=True, decoder="fft-svm"),
        Stage(Flashes(flash=0.1, gap=0.5, sequences=10), seconds=60, forced=True, decoder="lda"),
    ),
    # The paper gives no length. Its decoders need this many trials for a usable calibration of the simulated person.
    lessons=(
        Lesson(stage=0, trials=49, seconds=4, pause=1.2),
        Lesson(stage=1, trials=14, seconds=18, pattern=Flashes(flash=0.1, gap=0.5)),
    ),
    language_model=False,
)

PRESETS = (HYBRID, PAPER)
