import os
import plistlib
import shutil
import subprocess
import sys
import time

import pygame
import pytest
from PIL import Image
from virtual_screen import need

from keyboard_ui.icon import icon
from vepkey import shortcut
from vepkey.shortcut import make_shortcut

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="it would write to the real desktop")

AWKWARD = 'Zoë\'s "new" $HOME `id` 100%f a=b \\ ;&'


@pytest.fixture
def user(tmp_path, monkeypatch):
    """A home whose desktop has a French name, and a Python in an awkward folder that notes how it was started."""
    home = tmp_path / "Zoë B"
    (home / "Bureau élevé").mkdir(parents=True)
    (home / ".config").mkdir()
    (home / ".config/user-dirs.dirs").write_text('XDG_DESKTOP_DIR="$HOME/Bureau élevé"\n', "utf-8")
    python = tmp_path / AWKWARD / "python"
    python.parent.mkdir()
    python.write_text(
        '#!/bin/sh\nprintf "%s\\n" "$@" "$VEPKEY_HOME" >"$0.part"; command -p mv "$0.part" "$0.started"\n'
    )
    python.chmod(0o755)
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_DESKTOP_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={tmp_path / 'none'}")
    monkeypatch.setenv("VEPKEY_HOME", str(python.parent / "data"))
    monkeypatch.setattr(sys, "executable", str(python))
    return home


def assert_starts_vepkey(*command):
    environment = dict(os.environ)
    folder = environment.pop("VEPKEY_HOME")
    subprocess.run(command, env=environment, check=True)
    deadline = time.monotonic() + 60
    while not os.path.exists(f"{sys.executable}.started") and time.monotonic() < deadline:
        time.sleep(0.01)
    with open(f"{sys.executable}.started", encoding="utf-8") as file:
        assert file.read().splitlines() == ["-m", "vepkey", "start", folder]


@pytest.mark.parametrize("size", [16, 32, 256])
def test_the_icon_is_a_lit_key_with_a_dark_pupil_and_clear_corners(size):
    picture = icon(size)
    assert picture.get_size() == (size, size)
    assert picture.get_at((0, 0)).a == 0
    assert picture.get_at((size // 4, size // 8)).r > 200 > 2 * picture.get_at((size * 15 // 32, size // 2)).r
    assert pygame.surfarray.array_alpha(picture).mean() > 200


def test_the_linux_shortcut_launches(user):
    need("gio")
    path = make_shortcut()
    assert path == make_shortcut() == user / "Bureau élevé/vepkey.desktop"
    assert os.access(path, os.X_OK)
    assert_starts_vepkey("gio", "launch", path)


def test_the_linux_shortcut_meets_the_specification(user):
    need("desktop-file-validate")
    subprocess.run(["desktop-file-validate", make_shortcut()], check=True)


def test_the_desktop_is_found_without_the_xdg_tools_and_the_menu_serves_without_a_desktop(user, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert make_shortcut().parent.name == "Bureau élevé"
    shutil.rmtree(user / "Bureau élevé")
    assert make_shortcut() == user / ".local/share/applications/vepkey.desktop"


def test_the_macos_application_launches(user, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    contents = make_shortcut() / "Contents"
    properties = plistlib.loads((contents / "Info.plist").read_bytes())
    with Image.open(contents / "Resources" / properties["CFBundleIconFile"]) as picture:
        assert picture.format == "ICNS"
    assert_starts_vepkey(contents / "MacOS" / properties["CFBundleExecutable"])


def test_a_named_persons_shortcut_passes_on_the_home_folder_and_not_their_own(user, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setenv("VEPKEY_USER", "Ana")
    assert_starts_vepkey(*(make_shortcut() / "Contents/MacOS").iterdir())


def test_the_windows_shortcut_opens_no_console_and_has_small_icons(user, monkeypatch):
    link = {}
    windowed = shutil.copy(sys.executable, f"{sys.executable}w.exe")
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(shortcut, "write_link", lambda path, **fields: link.update(fields))
    assert make_shortcut().name == "vepkey.lnk"
    assert str(link["program"]) == windowed and link["arguments"].endswith(" -m vepkey start")
    with Image.open(link["icon"]) as picture:
        assert {(16, 16), (32, 32), (256, 256)} <= picture.info["sizes"]


def test_a_failure_has_a_plain_message(user):
    (user / "Bureau élevé/vepkey.desktop").mkdir()
    with pytest.raises(OSError, match=r"^The shortcut could not be made: Is a directory .*Check"):
        make_shortcut()
