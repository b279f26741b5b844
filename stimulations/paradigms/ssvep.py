"""Every key has its own frequency and phase, which is joint frequency-phase modulation.

Chen, Wang, Nakanishi, Gao, Jung and Gao (2015), "High-speed spelling with a noninvasive brain-computer interface",
PNAS 112(44). Step n has the frequency ``8 + 0.13 n`` Hz and the phase ``0.7 pi n``; these figures are vepkey's own.
The paper shows sines. Square waves evoke a larger response, and are what the real recordings in docs/accuracy.md used.
"""

import math

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Sines

KEYS = 60
# From 8 to 15.67 Hz. Each key lies 23 steps above the one before it, so that neighbours on the screen differ widely.
STEPS = [(23 * key) % KEYS for key in range(KEYS)]
FREQUENCIES = tuple(round(8 + 0.13 * step, 2) for step in STEPS)
# The nearest frequencies take seconds to drift apart, so they start well apart in phase.
PHASES = tuple(round((0.7 * math.pi * step) % (2 * math.pi), 3) for step in STEPS)

SSVEP = Paradigm(
    name="ssvep",
    summary="Every key flickers at its own frequency and phase",
    layout="qwerty",
    stages=(Stage(Sines(FREQUENCIES, PHASES, square=True), seconds=6),),
    lessons=(Lesson(stage=0, trials=30, seconds=3),),
    fallback="hybrid",
    learned=LEARNED,
)

PRESETS = (SSVEP,)
