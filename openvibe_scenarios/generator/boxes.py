"""Our boxes and their dialogs, for the scenarios and for Designer's tree.

Users' scenarios know a metabox's inputs, outputs and settings by their names, so none may be renamed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from openvibe_scenarios.generator import model as m
from openvibe_scenarios.generator import stock
from openvibe_scenarios.generator.hints import with_example
from openvibe_scenarios.generator.model import ScenarioBox, Setting, Stream
from stimulations.layouts import load_layout
from stimulations.paradigms import Paradigm
from stimulations.tagging import KEYBOARD_PORT

SCRIPTS = Path(__file__).resolve().parents[2] / "python_boxes" / "scripts"

CHANNELS = Setting("Channels", m.STRING, "")
FROM_FILE = Setting("Source is a file", m.BOOLEAN, "true")
# What a paradigm's own script adds to the speller box, when typing and replaying.
OWN_SETTINGS = {
    "rvep": [Setting("Output bit prediction", m.BOOLEAN, "false")],
    "hcvep": [Setting("Serial port", m.STRING, ""), Setting("Baud rate", m.INTEGER, "115200")],
}
OWN_OUTPUTS = {"rvep": [Stream("Bit prediction", m.SIGNAL)], "hcvep": [Stream("Groups", m.STIMULATIONS)]}
STAND_ALONE_SCRIPTS = ("ssvep",)  # named like a paradigm, but not its speller

DECODER, RULE, CHANGES, LAYOUT = (Setting(n, m.STRING, "") for n in ("Decoder", "Stopping rule", "Changes", "Layout"))
CALIBRATION_LENGTH = Setting("Calibration length", m.FLOAT, "1")
SCREEN_DELAY = Setting("Screen delay (s)", m.STRING, "")
TEXT_SETTINGS = (
    Setting("Predict text", m.BOOLEAN, "true"),
    Setting("Language", m.STRING, "en"),
    Setting("Model order", m.STRING, ""),
    Setting("Own texts", m.STRING, ""),
    Setting("Learn from typing", m.BOOLEAN, "false"),
    Setting("Update profile", m.BOOLEAN, "true"),
)
COPY_SETTINGS = (Setting("Text to copy", m.STRING, ""), Setting("Mend mistakes", m.BOOLEAN, "true"))
TRIAL_START = Setting("Trial start", m.STIMULATION, "OVTK_StimulationId_VisualStimulationStart")
KEYS = Stream("Keys", m.STIMULATIONS)
PROBABILITIES = Stream("Probabilities", m.MATRIX)


@dataclass(frozen=True)
class ScenarioTarget:
    """The installation that a scenario is written for.

    Parameters
    ----------
    openvibe : {3, 4}
        OpenViBE's major release.
    scripts : str
        The folder of the box scripts, as a scenario's setting spells it.
    """

    openvibe: int
    scripts: str

    def python(
        self,
        name: str,
        script: str,
        settings: Sequence[Setting],
        inputs: Sequence[Stream] = stock.EEG,
        more_outputs: Sequence[Stream] = (),
    ) -> ScenarioBox:
        """A Python box that runs ``script``. Its first output is stimulations, so that it can stop the scenario."""
        outputs = stock.STIMULATIONS, *more_outputs
        return stock.python_box(name, f"{self.scripts}/{script}.py", inputs, outputs, [*map(with_example, settings)])


def speller(target: ScenarioTarget, paradigm: Paradigm, task: str, settings: Sequence[Setting]) -> ScenarioBox:
    """A paradigm's speller box, with ``settings`` in its dialog between "Task" and "Channels"."""
    name = paradigm.name
    settings = [Setting("Task", m.STRING, task), *settings, CHANNELS]
    outputs = []
    if task not in ("calibrate", "train"):
        settings += OWN_SETTINGS.get(name, [])
        outputs = [KEYS, *OWN_OUTPUTS.get(name, [])]
    script = name
    if script in STAND_ALONE_SCRIPTS or not (SCRIPTS / f"{script}.py").exists():
        script = "any_paradigm"
        settings = [Setting("Paradigm", m.STRING, name), *settings]
    return target.python(f"{name} speller", script, settings, more_outputs=outputs)


def method_speller(target: ScenarioTarget, paradigm: Paradigm, script: str, profile: str) -> ScenarioBox:
    """The box of a script that shows a method's steps.

    It predicts no text and its profile never grows, so that a change in the typing comes from an edit alone.
    """
    settings = [
        Setting("Task", m.STRING, "auto"),
        Setting("Profile", m.FILENAME, profile),
        LAYOUT,
        CHANGES,
        CALIBRATION_LENGTH,
        SCREEN_DELAY,
        *([Setting("Predict text", m.BOOLEAN, "false")] if paradigm.language_model else []),
        CHANNELS,
    ]
    return target.python(f"{paradigm.name} speller", script, settings, more_outputs=[KEYS])


def method_replay(target: ScenarioTarget, paradigm: Paradigm, script: str, profile: str) -> ScenarioBox:
    """The same script as a box that replays a recording."""
    settings = [Setting("Task", m.STRING, "replay"), Setting("Profile", m.FILENAME, profile), CHANNELS, FROM_FILE]
    return target.python(f"{paradigm.name} speller", script, settings, more_outputs=[KEYS])


def auto_settings(paradigm: Paradigm, profile: str) -> list[Setting]:
    """Those of calibrating and of typing. The preset and the delay start empty, so that a profile's own hold."""
    return [
        Setting("Profile", m.FILENAME, profile),
        Setting("Preset", m.STRING, ""),
        LAYOUT,
        DECODER,
        RULE,
        CHANGES,
        CALIBRATION_LENGTH,
        SCREEN_DELAY,
        *typing_settings(paradigm),
    ]


def typing_settings(paradigm: Paradigm) -> list[Setting]:
    """Those about the text."""
    return [*(TEXT_SETTINGS if paradigm.language_model else ()), *(() if paradigm.ranks else COPY_SETTINGS)]


def script_errors(target: ScenarioTarget) -> ScenarioBox:
    """The box that lets a syntax error in a later box's script be logged. The launcher does that too."""
    box = stock.python_box("Report script errors", f"{target.scripts}/script_errors.py", (), (), ())
    box.priority = m.FIRST
    return box


def launcher(target: ScenarioTarget, text: str = "") -> ScenarioBox:
    """The box "Keyboard window". ``text`` is what its simulated person types."""
    settings = [Setting("Keyboard options", m.STRING, "")]
    if target.openvibe == 3:  # `vepkey simulate` does not speak the protocol of 4.0's server
        settings = [
            Setting("Simulated person", m.BOOLEAN, "false"),
            Setting("Simulated text", m.STRING, text),
            Setting("Simulation options", m.STRING, ""),
            *settings,
        ]
    box = target.python("Keyboard window", "launch", settings, inputs=())
    box.priority = m.FIRST
    return box


def simulated_text(paradigm: Paradigm) -> str:
    """Something that the paradigm's own layout can type. Among pictures the simulated person finds the targets."""
    if paradigm.ranks:
        return ""
    texts = [key.text for key in load_layout(paradigm.layout).keys if key.text]
    return "hello world" if set("hello world") <= set(texts) else texts[-1]


def link(target: ScenarioTarget) -> ScenarioBox:
    """The box that passes a speller's stimulations to the keyboard."""
    address = [Setting("Keyboard host", m.STRING, "127.0.0.1"), Setting("Keyboard port", m.INTEGER, str(KEYBOARD_PORT))]
    return target.python("Link to the keyboard", "link", address, [stock.STIMULATIONS])


def signal_check(target: ScenarioTarget) -> ScenarioBox:
    """The box that reports on the sensors."""
    return target.python("Signal check", "signal_check", [Setting("Report every (s)", m.FLOAT, "5"), CHANNELS])


def p300_decoder(target: ScenarioTarget, profile: str) -> ScenarioBox:
    """The decoder for OpenViBE's own speller."""
    settings = [
        Setting("Training letters", m.INTEGER, "3"),
        Setting("Profile", m.FILENAME, profile),
        Setting("Rows", m.INTEGER, "0"),
        Setting("Decoder", m.STRING, "default"),
        CHANNELS,
        FROM_FILE,
    ]
    outputs = [Stream("Row", m.STIMULATIONS), Stream("Column", m.STIMULATIONS)]
    return target.python("P300 decoder", "stock_p300", settings, more_outputs=outputs)


def ssvep_decoder(target: ScenarioTarget) -> ScenarioBox:
    """The SSVEP decoder that needs no training."""
    settings = [
        Setting("Frequencies (Hz)", m.STRING, "13; 21; 17"),
        TRIAL_START,
        Setting("Free running", m.BOOLEAN, "false"),
        *_stopping(shortest="2", longest="5", threshold="0.99"),
        Setting("Decoder", m.STRING, "fbcca"),
        CHANNELS,
        FROM_FILE,
    ]
    return target.python("SSVEP decoder", "ssvep", settings, more_outputs=[PROBABILITIES])


def code_decoder(target: ScenarioTarget, codes: str, profile: str) -> ScenarioBox:
    """The decoder for the codes in the file ``codes``."""
    settings = [
        Setting("Codes", m.FILENAME, codes),
        Setting("Frame rate (Hz)", m.FLOAT, "60"),
        Setting("Key delays (s)", m.STRING, ""),
        Setting("Decoder", m.STRING, "default"),
        Setting("Training trials", m.INTEGER, "10"),
        Setting("Profile", m.FILENAME, profile),
        Setting("First cue", m.STIMULATION, "OVTK_StimulationId_Label_01"),
        TRIAL_START,
        Setting("Trial stop", m.STIMULATION, "OVTK_StimulationId_VisualStimulationStop"),
        *_stopping(shortest="0.5", longest="4.2", threshold="0.95"),
        CHANNELS,
        FROM_FILE,
    ]
    return target.python("Code decoder", "code_decoder", settings, more_outputs=[PROBABILITIES])


def _stopping(shortest: str, longest: str, threshold: str) -> list[Setting]:
    return [
        Setting("Shortest trial (s)", m.FLOAT, shortest),
        Setting("Longest trial (s)", m.FLOAT, longest),
        Setting("Threshold", m.FLOAT, threshold),
        Setting("Always choose", m.BOOLEAN, "true"),
    ]
