"""The desktop shortcut starts pythonw.exe, which has no standard streams."""

import subprocess
import sys
from pathlib import Path

from windows_desktop import on_windows

pytestmark = on_windows

AS_THE_SHORTCUT = """
import runpy, vepkey.cli
def main():
{}
vepkey.cli.main = main
runpy.run_module("vepkey", run_name="__main__")
"""
CRASHING_SPELLER = """
    from vepkey.sessions.live import WorkerLink
    print("The keyboard was here.")
    WorkerLink(None)
"""
PROGRESS_BAR = """
    from speller.language import neural
    neural._SERVE = "import sys; sys.stderr.write('42% downloaded'); sys.stderr.flush()"
    print(" and ended with", neural._start_process(low_priority=False).wait())
"""


def messages(home, body):
    windowed = Path(sys.executable).with_name("pythonw.exe")
    no_streams = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESTDHANDLES, hStdInput=0, hStdOutput=0, hStdError=0)
    subprocess.run([windowed, "-c", AS_THE_SHORTCUT.format(body)], startupinfo=no_streams, timeout=300)
    return (home / "messages.txt").read_text("utf-8")


def test_a_crash_of_the_speller_leaves_its_traceback_after_the_keyboards_messages(home):
    before, _, after = messages(home, CRASHING_SPELLER).partition("The keyboard was here.")
    assert not before and "in _session" in after


def test_the_neural_models_process_can_show_a_progress_bar(home):
    assert messages(home, PROGRESS_BAR) == "42% downloaded and ended with 0\n"
