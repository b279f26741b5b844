"""Rapid serial visual presentation: symbols follow one another in one place, for people who cannot move their gaze.

This is the RSVP Keyboard in Erdogmus, "Designing brain computer interfaces using visual evoked potentials".
It shows a symbol every 150 ms, and multiplies the EEG's evidence with a character n-gram's prior.
"""

from dataclasses import replace

from stimulations.paradigms.description import LEARNED, Lesson, Paradigm, Stage
from stimulations.patterns import Flashes
from stimulations.patterns.adaptive import AdaptiveFlashes

_FLASHES = Flashes(flash=0.1, gap=0.05)
_ADAPTIVE = AdaptiveFlashes(flash=0.1, gap=0.05)

RSVP = Paradigm(
    name="rsvp",
    summary="Symbols flash in one place; no eye movement needed",
    layout="alphabet",
    stages=(Stage(_ADAPTIVE, seconds=30),),
    # The cued symbol is favoured too, which gathers its responses sooner.
    lessons=(Lesson(stage=0, trials=16, seconds=10, pattern=replace(_ADAPTIVE, favour=0.2), pause=2, enough=150),),
    look="one-place",
    pause=1.5,
    fallback="switch",
    learned=LEARNED,
)

PAPER = replace(
    RSVP,
    preset="paper",
    learned=None,
    stages=(Stage(replace(_FLASHES, sequences=6), seconds=30, forced=True, decoder="rda"),),
    lessons=(Lesson(stage=0, trials=50, seconds=15, pattern=replace(_FLASHES, sequences=3), pause=1.4),),
    threshold=0.9,
    word_context=False,
    backspace=0.1,
)

PRESETS = (RSVP, PAPER)
