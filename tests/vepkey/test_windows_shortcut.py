import os
from pathlib import Path

import platformdirs
from virtual_screen import eventually
from windows_desktop import on_windows

from vepkey import shortcut

ROOT = Path(__file__).parents[2]
NOTE_THE_HOME = """
import os, pathlib, sys
from vepkey_utils.folders import home_folder
def main():
    pathlib.Path("note").write_text(f"{sys.argv[1:]} {home_folder()}", "utf-8")
    os.rename("note", "started")
"""


@on_windows
def test_the_shortcut_starts_vepkey_with_the_chosen_home_folder(tmp_path, monkeypatch):
    """The checkout is vepkey's own entry point, around a command line that only notes how it was started."""
    checkout, home = tmp_path / "vepkey (1)", tmp_path / "Zoë's שם & data"
    (checkout / "vepkey").mkdir(parents=True)
    for name in ("run.py", "vepkey/__init__.py", "vepkey/__main__.py"):
        (checkout / name).write_bytes((ROOT / name).read_bytes())
    (checkout / "vepkey/cli.py").write_text(NOTE_THE_HOME)
    monkeypatch.setattr(shortcut, "SOURCE_TREE", checkout)
    monkeypatch.setattr(platformdirs, "user_desktop_path", lambda: tmp_path)
    monkeypatch.setenv("VEPKEY_HOME", str(home))
    link = shortcut.make_shortcut()
    monkeypatch.setenv("VEPKEY_HOME", str(tmp_path / "what the desktop has"))
    os.startfile(link)
    eventually((checkout / "started").exists, "the shortcut started vepkey")
    assert (checkout / "started").read_text("utf-8") == f"['start'] {home}"
