"""The P300 keyboard: keys flash several at a time, and the likelier ones more often.

``P300Decoder`` scores the EEG after each flash, and the scores add up for whatever that flash lit. The trial ends
as soon as the selection rule is sure. stimulations/paradigms/p300.py holds the timing.
"""

import inspect
import runpy
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # OpenViBE gives a script no __file__

from python_boxes import adapt
from python_boxes.speller_box import SpellerBox


class P300(SpellerBox):
    paradigm = "p300"
    decoder = ""  # the profile's; "lda" is the paper's


box = adapt(P300)
