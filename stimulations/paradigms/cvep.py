"""One 63-bit m-sequence, shifted by two bits from key to key.

Spüler, Rosenstiel and Bogdan (2012), PLOS ONE 7(12), e51077. The paper preset has the timing with which the random-VEP
paper (see rvep.py) ran that system: 96 cued trials of three cycles, with one cycle between them.
"""

from dataclasses import replace

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Codes

CYCLE = 63 / 60  # seconds

CVEP = Paradigm(
    name="cvep",
    summary="32 keys flicker with shifts of one m-sequence",
    layout="grid",
    stages=(Stage(Codes("m-sequence"), seconds=6 * CYCLE, self_teaching=True),),
    lessons=(Lesson(stage=0, trials=24, seconds=4 * CYCLE),),
    fallback="hybrid",
    learned=LEARNED,
)

PAPER = replace(
    CVEP,
    preset="paper",
    learned=None,
    layout="matrix",
    stages=(Stage(Codes("m-sequence"), seconds=3 * CYCLE, min_seconds=3 * CYCLE, forced=True, decoder="template-cca"),),
    lessons=(Lesson(stage=0, trials=96, seconds=3 * CYCLE, in_order=True),),
    pause=CYCLE,
    language_model=False,
)

PRESETS = (CVEP, PAPER)
