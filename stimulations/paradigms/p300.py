"""The hybrid keyboard without its flicker, for people in whom SSVEP is too weak.

The paper preset has the flashes of Capati, Bechelli and Castro (see hybrid.py): 0.1 s lit, and then 0.5 s dark.
"""

from dataclasses import replace

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Flashes
from stimulations.patterns.adaptive import AdaptiveFlashes

P300 = Paradigm(
    name="p300",
    summary="Keys flash, several at a time, for P300",
    layout="qwerty",
    stages=(Stage(AdaptiveFlashes(), seconds=20),),
    # The cued key is favoured too, which gathers its responses sooner.
    lessons=(Lesson(stage=0, trials=13, seconds=11, pattern=AdaptiveFlashes(favour=0.1), pause=1.1, enough=150),),
    fallback="rvep",
    learned=LEARNED,
)

# The paper's hybrid with flashes in both of its stages: first the regions, then the keys of one.
_SLOW = Flashes(flash=0.1, gap=0.5)
PAPER = replace(
    P300,
    preset="paper",
    learned=None,
    stages=(Stage(replace(_SLOW, sequences=10), seconds=60, forced=True, decoder="lda"),) * 2,
    lessons=tuple(Lesson(stage, trials=7, seconds=18, pattern=_SLOW) for stage in (0, 1)),
    language_model=False,
)

PRESETS = (P300, PAPER)
