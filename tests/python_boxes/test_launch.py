import socket
from types import SimpleNamespace

import pytest

from python_boxes import command


@pytest.mark.parametrize("player", ["host"], indirect=True)
def test_on_windows_a_path_among_the_keyboards_options_keeps_its_backslashes(player, monkeypatch):
    def start(self, words, log):
        started.append(words)
        raise OSError("that is far enough")

    started, scenario = [], "hybrid/hybrid-one-play.xml"
    options = r"--layout C:\new\mine.toml --text-file '\\server\my notes\text' " + r'--also="D:\a b\" #1'
    player.edit(scenario, {"Keyboard options": options.replace("\\", "\\\\")})  # OpenViBE takes one of each pair
    monkeypatch.setattr(command.RunningCommand, "__init__", start)
    monkeypatch.setattr(command, "sys", SimpleNamespace(platform="win32"), raising=False)
    with socket.socket() as no_server:
        no_server.bind(("127.0.0.1", 0))
        player.edit(scenario, {"Acquisition server port": no_server.getsockname()[1]})
        assert "far enough" in player.play(scenario)[1]
    paths = [r"C:\new\mine.toml", r"\\server\my notes\text"]
    assert started[0][-6:] == ["--layout", paths[0], "--text-file", paths[1], "--also=D:\\a b\\", "#1"]
