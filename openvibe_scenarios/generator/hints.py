"""What each setting takes. Designer's dialog shows only a name and a value, and users' scripts rely on the names."""

from collections.abc import Iterable
from xml.sax.saxutils import escape

from openvibe_scenarios.generator.model import ScenarioBox, Setting

# For a field that would be empty. The boxes read "(e.g. ...)" as empty.
EXAMPLES = {
    "Channels": "O1; O2",
    "Preset": "paper",
    "Layout": "conversation, or C:/my/keys.toml",
    "Decoder": "paper, or C:/my/file.py:Class",
    "Stopping rule": "C:/my/file.py:Class",
    "Changes": "threshold=0.99; pause=1.5",
    "Screen delay (s)": "0.03",
    "Model order": "5",
    "Own texts": "C:/my/letters.txt; C:/my/diary.txt",
    "Text to copy": "C:/my/words.txt",
    "Serial port": "COM3, or /dev/ttyUSB0",
    "Key delays (s)": "0; 0; 0.008; 0.008",
    "Simulation options": "--strength 2 --seed 1",
    "Keyboard options": "--fullscreen",
}
# For the comment beside the boxes. A tick box needs no line.
MEANINGS = {
    "Task": "calibrate, train, type, replay or auto",
    "Paradigm": "the name of a keyboard",
    "Profile": "the .vepkey file of a calibration",
    "Latest recording": "the .ov file that the next step reads",
    "Channels": "names or numbers; empty takes all EEG",
    "Preset": "default, or paper for the publication's timing",
    "Layout": "a layout's name or TOML file",
    "Decoder": "a name from the manual, or your own class",
    "Stopping rule": "your own class, as in the tutorial",
    "Changes": "name=value for each change to the paradigm",
    "Calibration length": "times the usual length, from 0.05 to 20",
    "Screen delay (s)": "from a marker to the light, if measured",
    "Language": "a code such as en or de",
    "Model order": "of the n-gram that predicts characters",
    "Own texts": "text files to predict words from",
    "Text to copy": "for a study: a file with a word or sentence a line",
    "Serial port": "gets each group and key as a line",
    "Baud rate": "of that port",
    "Simulated text": "what they type; empty follows the mouse",
    "Simulation options": "as for vepkey simulate",
    "Keyboard options": "as for vepkey keyboard",
    "Keyboard host": "the computer that shows the keyboard",
    "Keyboard port": "the --port of vepkey keyboard",
    "Report every (s)": "how often the sensors are judged",
    "Training letters": "how many train the box; 0 loads the Profile",
    "Training trials": "how many train the box; 0 loads the Profile",
    "Rows": "of the grid; 0 if it is square",
    "Frequencies (Hz)": "one for each label, from Label_01",
    "Codes": "a file with a line of 0 and 1 for each key",
    "Frame rate (Hz)": "of those codes",
    "Key delays (s)": "how late the screen draws each key",
    "First cue": "the label that cues the first key",
    "Trial start": "the stimulation at the first frame",
    "Trial stop": "the stimulation after the last frame",
    "Shortest trial (s)": "no answer comes sooner",
    "Longest trial (s)": "no answer comes later",
    "Threshold": "the probability that ends a trial, up to 1",
}
RULES = """A field that is empty, or shows (e.g. ...), has its default.
Write paths with /, and put ; between items."""


def with_example(setting: Setting) -> Setting:
    """The setting with an example in place of an empty value."""
    example = EXAMPLES.get(setting.name)
    return setting._replace(value=f"(e.g. {example})") if example and not setting.value else setting


def settings_comment(boxes: Iterable[ScenarioBox]) -> str:
    """Pango markup that explains the dialogs of our boxes among these."""
    parts = []
    for box in boxes:
        ours = [each.name for each in box.settings[box.own_settings :] if each.name in MEANINGS]
        if box.own_settings and ours:
            lines = (f"<i>{name}</i>: {escape(MEANINGS[name])}" for name in ours)
            parts.append("\n".join([f"<b>{escape(box.name)}</b>", *lines]))
    return "\n\n".join([f"<b>Double-click a box for its settings.</b>\n{RULES}", *parts])
