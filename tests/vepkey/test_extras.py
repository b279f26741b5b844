import json
import os
import runpy
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path
from unittest.mock import Mock

import packaging
import pytest
import typer
from packaging.requirements import Requirement
from typer.testing import CliRunner
from windows_desktop import on_windows

from vepkey import packages
from vepkey.commands.extras import install
from vepkey.reports import health
from vepkey_utils.extras import EXTRAS, REQUIRED, install_advice, python_command

ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="it is run by a POSIX shell")


def command(*arguments):
    app = typer.Typer()
    app.command()(install)
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


@pytest.fixture
def installed(monkeypatch):
    """Versions by package, where those not named are new enough."""
    versions = {"pygame": None}
    monkeypatch.setattr(packages, "version_of", lambda name: versions.get(name, "9999"))
    monkeypatch.setenv("VEPKEY_COMMAND", "my vepkey")
    monkeypatch.setitem(sys.modules, "pip", Mock(__spec__=Mock()))  # which an environment made by uv lacks
    monkeypatch.setattr(health.installation, "find_installation", lambda: None)
    return versions


def test_every_extra_names_packages_of_its_own():
    always = {requirement.name for requirement in packages.requirements(REQUIRED)}
    assert "numpy" in always
    for extra in EXTRAS:
        own = {requirement.name for requirement in packages.requirements(extra)}
        assert own and not own & always


def test_the_list_says_which_are_there(installed):
    installed.update(wordfreq="2.0", brainflow=None)
    listed = {each["name"]: each["installed"] for each in json.loads(command("--json"))["extras"]}
    assert listed == {extra: extra not in ("languages", "brainflow") for extra in EXTRAS}
    assert "my vepkey install languages" in command()


def test_only_what_is_lacking_is_installed(installed, monkeypatch):
    asked = []
    installed["pynput"] = None
    monkeypatch.setattr(packages, "_succeeds", lambda line: asked.append(line) or installed.pop("pynput", 0) is None)
    assert "keystrokes is installed" in command("Keystrokes", "languages")
    command("keystrokes")
    assert len(asked) == 1 and sys.executable in asked[0]
    assert [word for word in asked[0] if ">=" in word] == [str(packages.requirements("keystrokes")[0])]


@pytest.mark.parametrize(("succeeds", "message"), [(False, "could not be installed"), (True, "still lacks")])
def test_a_failure_is_never_called_a_success(installed, monkeypatch, succeeds, message):
    installed["pynput"] = None
    monkeypatch.setattr(packages, "_succeeds", lambda line: succeeds)
    with pytest.raises(OSError, match=message):
        command("keystrokes")


def test_an_unknown_extra_installs_nothing(installed, monkeypatch):
    installed["pynput"] = None
    monkeypatch.setattr(packages, "add", pytest.fail)
    with pytest.raises(ValueError, match="no extra 'pynput'; choose from speech"):
        command("keystrokes", "pynput")


def test_on_linux_torchs_cpu_build_is_tried_first(installed, monkeypatch):
    asked = []
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(shutil, "which", {"uv": "uv"}.get)
    monkeypatch.setattr(packages, "_succeeds", lambda line: asked.append(line) or len(asked) == 2)
    packages.add([Requirement("torch")])
    assert ["--torch-backend" in line for line in asked] == [True, False]


@posix
def test_it_installs_from_a_wheels_record_into_a_python_with_no_pip(tmp_path):
    pytest.importorskip("ensurepip", reason="this Python cannot add pip; on Debian, python3-venv does")
    venv.create(tmp_path / "env", symlinks=True)
    site = next((tmp_path / "env").glob("lib/*/site-packages"))
    for file in ("vepkey/packages.py", "vepkey_utils/extras.py"):
        (site / file).parent.mkdir()
        shutil.copy(ROOT / file, site / file)
    (site / "packaging").symlink_to(Path(packaging.__file__).parent)
    if sys.version_info < (3, 11):
        (site / "tomli.py").touch()
    (site / "vepkey-1.dist-info").mkdir()
    (site / "vepkey-1.dist-info/METADATA").write_text('Name: vepkey\nRequires-Dist: toy>=1; extra == "speech"\n')
    with zipfile.ZipFile(tmp_path / "toy-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("toy.py", "WORD = 'arrived'")
        wheel.writestr("toy-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: toy\nVersion: 1\n")
        wheel.writestr("toy-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr("toy-1.dist-info/RECORD", "")
    script = "from vepkey.packages import *; add(lacking('speech')); import toy; print(toy.WORD, lacking('speech'))"
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path), "PIP_CONFIG_FILE": os.devnull, "PATH": ""}
    run = subprocess.run([tmp_path / "env/bin/python", "-c", script], env=offline, cwd=site, capture_output=True)
    assert run.stdout == b"arrived []\n", run.stderr


def test_doctor_lists_every_extra_and_names_the_command(installed, monkeypatch):
    installed.update(torch=None, numpy="1.0")
    monkeypatch.setattr(health, "PORTS", {})
    monkeypatch.setattr("keyboard_ui.output.speech_problem", lambda voice, language: voice and "No such voice.")
    found = {finding.subject: finding for finding in health.examine(None)}
    assert all(extra.capitalize() in found for extra in EXTRAS)
    assert found["Neural"].state == "note" and found["Neural"].detail.endswith("my vepkey install neural")
    assert found["Packages"].state == "fault" and "numpy. Run:\nmy vepkey install required" in found["Packages"].detail
    assert found["Speech"].state == "ok"
    assert ("Speech", "note", "No such voice.") in health.examine(None, voice="nobody")


@posix
def test_the_advice_reaches_this_python_whatever_its_path(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's $HOME"
    folder.mkdir()
    (folder / "python").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(folder / "python"))
    line = python_command("-c", "import sys; print(sys.orig_argv[0])")
    assert subprocess.check_output(line, shell=True, text=True).strip() == str(folder / "python")
    monkeypatch.setenv("PATH", str(folder))
    assert python_command("-m", "vepkey") == "python -m vepkey"


@on_windows
@pytest.mark.parametrize("name", ["vepkey (1)", "Zoë's R&D", "plain"])
def test_the_advice_can_be_pasted_into_cmd(tmp_path, monkeypatch, name):
    venv.create(tmp_path / name / ".venv")  # its python.exe is a launcher, which reads the line by rules of its own
    (script := tmp_path / name / "run.py").write_text("import sys; print(ascii([sys.prefix, *sys.argv]))")
    monkeypatch.setattr(sys, "executable", str(tmp_path / name / ".venv/Scripts/python.exe"))
    line = python_command(str(script), "install", "keystrokes")
    printed = subprocess.run(line, shell=True, capture_output=True, text=True).stdout.strip()
    assert printed == ascii([str(tmp_path / name / ".venv"), str(script), "install", "keystrokes"])


def test_on_windows_no_advice_begins_with_a_quote_which_powershell_would_only_print(monkeypatch):
    monkeypatch.setattr("openvibe_scenarios.generator.packages.box_requirements", lambda: ["numpy"])
    monkeypatch.setattr(sys, "platform", "win32")
    advice = health.installation.pip_advice
    assert advice([r"C:\Program Files\python.exe"]) == r'cmd /c call "C:\Program Files\python.exe" -m pip install numpy'
    assert advice([r"C:\Python\python.exe"]) == r"C:\Python\python.exe -m pip install numpy"


@posix
def test_a_script_that_is_not_on_the_path_is_named_in_full(monkeypatch):
    monkeypatch.delenv("VEPKEY_COMMAND", raising=False)
    monkeypatch.setattr(sys, "argv", ["/opt/my env/bin/vepkey"])
    assert install_advice("neural") == "'/opt/my env/bin/vepkey' install neural"


def test_python_m_vepkey_names_itself_and_keeps_messages_with_no_console(monkeypatch, home):
    monkeypatch.setattr(os, "environ", {"VEPKEY_HOME": str(home)})
    monkeypatch.setattr("vepkey.cli.main", lambda: print(install_advice("speech")))
    monkeypatch.setattr("faulthandler.enable", lambda file: None)  # pytest has its own
    for stream in ("stdout", "stderr", "__stdout__", "__stderr__"):
        monkeypatch.setattr(sys, stream, None)
    runpy.run_module("vepkey", run_name="__main__")
    sys.stdout.close()
    assert (home / "messages.txt").read_text("utf-8") == f"{python_command()} -m vepkey install speech\n"


@posix
@pytest.mark.parametrize(
    ("given", "passed"),
    [
        ([], ["start"]),
        (["--user", "A"], ["--user", "A", "start"]),
        (["--user=A", "type"], ["--user=A", "type"]),
        (["--fullscreen"], ["start", "--fullscreen"]),
        (["demo"], ["demo"]),
        (["--help"], ["--help"]),
    ],
)
def test_run_py_starts_the_window_by_default_and_names_itself(monkeypatch, given, passed):
    main = runpy.run_path(str(ROOT / "run.py"))["main"]
    monkeypatch.setitem(main.__globals__, "install", lambda extras: None)
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(os, "execv", lambda python, line: sys.exit(line))
    with pytest.raises(SystemExit) as started:
        main(given)
    assert started.value.code[1:] == ["-m", "vepkey", *passed]
    assert install_advice("speech") == python_command(str(ROOT.resolve() / "run.py"), "install", "speech")
