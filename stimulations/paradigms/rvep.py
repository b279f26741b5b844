"""Every key follows an endless random code.

Nagel, Rosenstiel and Spüler, "Random visual evoked potentials (rVEP) for brain-computer interface (BCI) control". The
paper preset has its three phases: an m-sequence for the spatial filter, 5 s of random bits for training, and 2 s for
each key typed. The default has the optimised patterns of the same authors' later study.
"""

from dataclasses import replace

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Codes

RVEP = Paradigm(
    name="rvep",
    summary="Every key flickers with its own random code",
    layout="qwerty",
    stages=(Stage(Codes("optimised"), seconds=6, self_teaching=True),),
    lessons=(Lesson(stage=0, trials=24, seconds=4.2),),
    fallback="hybrid",
    learned=LEARNED,
)

PAPER = replace(
    RVEP,
    preset="paper",
    learned=None,
    layout="matrix",
    stages=(Stage(Codes("random"), seconds=2, min_seconds=2, forced=True, decoder="ridge"),),
    lessons=(
        Lesson(stage=0, trials=96, seconds=3.15, pattern=Codes("m-sequence"), pause=1.05, in_order=True),
        Lesson(stage=0, trials=96, seconds=5, pause=2, in_order=True),
    ),
    language_model=False,
)

PRESETS = (RVEP, PAPER)
