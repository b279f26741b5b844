"""``python -m python_boxes.host SCENARIO.xml`` plays a scenario without OpenViBE."""

import argparse
import contextlib

from python_boxes.host import play_scenario

parser = argparse.ArgumentParser(prog="python -m python_boxes.host", description="Play a scenario without OpenViBE.")
parser.add_argument("scenario")
parser.add_argument("--fast", action="store_true", help="fast-forward; for scenarios that read a file")
parser.add_argument("--seconds", type=float, default=float("inf"), help="stop after this much scenario time")
options = parser.parse_args()
with contextlib.suppress(KeyboardInterrupt):
    play_scenario(options.scenario, fast=options.fast, seconds=options.seconds)
