"""Starts before the other boxes, so that a syntax error in their scripts is logged with its file and line.

OpenViBE logs only that such a script failed. None of a script's own lines can say more, because none of them runs.
"""

import inspect
import runpy
from pathlib import Path

runpy.run_path(str(Path(inspect.getfile(lambda: 0)).with_name("_start.py")))  # this is what reports them

from python_boxes import Box, adapt


class ScriptErrors(Box):
    needs_signal = False


box = adapt(ScriptErrors)
