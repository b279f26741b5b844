"""The five scenarios of a paradigm: monitor, acquire, train, online and replay."""

from xml.sax.saxutils import escape

from openvibe_scenarios.generator import model as m
from openvibe_scenarios.generator import stock
from openvibe_scenarios.generator.model import HERE, Box, Scenario, Setting, Stream
from openvibe_scenarios.generator.parts import CHANNELS, FROM_FILE, SCRIPTS, Parts
from stimulations.paradigms import PRESETS, Paradigm
from stimulations.tagging import KEYBOARD_PORT

# What a paradigm's own script adds to the speller box, when typing and replaying.
OWN_SETTINGS = {
    "rvep": [Setting("Output bit prediction", m.BOOLEAN, "false")],
    "hcvep": [Setting("Serial port", m.STRING, ""), Setting("Baud rate", m.INTEGER, "115200")],
}
OWN_OUTPUTS = {"rvep": [Stream("Bit prediction", m.SIGNAL)], "hcvep": [Stream("Groups", m.STIMULATIONS)]}
STAND_ALONE_SCRIPTS = ("ssvep",)  # named like a paradigm, but not its speller

DECODER, CHANGES, LAYOUT = (Setting(name, m.STRING, "") for name in ("Decoder", "Changes", "Layout"))
LANGUAGE = (
    Setting("Predict text", m.BOOLEAN, "true"),
    Setting("Language", m.STRING, "en"),
    Setting("Model order", m.STRING, ""),
    Setting("Own texts", m.STRING, ""),
    Setting("Learn from typing", m.BOOLEAN, "false"),
)
SEIZURES = """\
<span foreground="#b00000"><b>Flicker can cause seizures.</b> Do not go on if you may have epilepsy.</span>"""


def keyboard_scenarios(paradigm: Paradigm, parts: Parts) -> dict[str, Scenario]:
    """By path, without the ending."""
    steps = _Steps(paradigm, parts)
    ordered = steps.monitor, steps.acquire, steps.train, steps.online, steps.replay
    return {f"{paradigm.name}/{paradigm.name}-{n}-{step.__name__}": step() for n, step in enumerate(ordered)}


class _Steps:
    def __init__(self, paradigm: Paradigm, parts: Parts) -> None:
        self.name, self.summary, self.parts = paradigm.name, escape(paradigm.summary), parts
        self.predicts = paradigm.language_model
        self.profile = Setting("Profile", m.FILENAME, f"{HERE}/{self.name}.vepkey")
        self.server = "Play the Acquisition Server"
        if parts.openvibe == 3:
            self.server += ", or with no headset run <tt>vepkey simulate</tt>"

    def monitor(self) -> Scenario:
        scenario = Scenario(
            f"{self.name}, step 0: check the signal",
            f"""{self.summary}.

1. {self.server}.
2. Play this scenario. Open <i>Messages</i> below: a head map appears
every few seconds, with what to do about bad sensors.
3. When the sensors at the back of the head are good, stop.

Next: <b>{self.name}-1-acquire.xml</b>""",
        )
        client = scenario.add(stock.acquisition_client(self.parts.openvibe), 0.5, 0)
        settings = [Setting("Report every (s)", m.FLOAT, "5"), CHANNELS]
        check = scenario.add(self.parts.python("Signal check", "signal_check", settings), 0, 1, client)
        scenario.add(stock.signal_display(self.parts.openvibe), 1, 1, client)
        scenario.add(stock.stop_controller(), 0, 2, check)
        return scenario

    def acquire(self) -> Scenario:
        presets = ", ".join(each.preset for each in PRESETS.get(self.name, ()))
        comment = f"""{SEIZURES}

1. {self.server}.
2. Run <tt>vepkey keyboard</tt> in a terminal.
3. Play this scenario, and look at each key that is cued. It stops by itself.

Double-click the speller for settings. Presets: {presets or "default"}.
Next: <b>{self.name}-2-train.xml</b>"""
        settings = [
            Setting("Preset", m.STRING, "default"),
            LAYOUT,
            DECODER,
            CHANGES,
            Setting("Calibration length", m.FLOAT, "1"),
            Setting("Screen delay (s)", m.FLOAT, "0"),
        ]
        return self._live("step 1: calibrate", comment, self._speller("calibrate", settings), "calibration")

    def train(self) -> Scenario:
        comment = f"""Press <b>fast-forward</b>. The latest calibration becomes
the profile <tt>{self.name}.vepkey</tt>, beside this scenario,
and the log says how well it works.

For an earlier calibration, choose its file in the reader.
For another method, set the speller's Decoder: <tt>paper</tt>,
a name from the manual, or <tt>module:Class</tt>.

Next: <b>{self.name}-3-online.xml</b>"""
        speller = self._speller("train", [self.profile, DECODER, FROM_FILE])
        return self._from_file("step 2: train", comment, speller, "calibration")

    def online(self) -> Scenario:
        comment = f"""{SEIZURES}

1. {self.server}.
2. Run <tt>vepkey keyboard</tt> in a terminal.
3. Play this scenario, and look at the keys that you want.

The speller's second output gives each key as a label, for your own boxes.
To see the session again: <b>{self.name}-4-replay.xml</b>"""
        of_text = (*LANGUAGE, Setting("Update profile", m.BOOLEAN, "true")) if self.predicts else ()
        speller = self._speller("type", [self.profile, LAYOUT, DECODER, CHANGES, *of_text], selects=True)
        return self._live("step 3: type", comment, speller, "session")

    def replay(self) -> Scenario:
        comment = """Press <b>fast-forward</b>. The log lists the selections of
the latest session, decided afresh from its EEG.
With the same profile they are those that were made live.

For an earlier session, choose its file in the reader.
For another method, set the speller's Decoder."""
        speller = self._speller("replay", [self.profile, DECODER, FROM_FILE], selects=True)
        return self._from_file("step 4: replay", comment, speller, "session")

    def _speller(self, task: str, settings: list[Setting], selects: bool = False) -> Box:
        settings, outputs = [Setting("Task", m.STRING, task), *settings, CHANNELS], []
        if selects:
            settings += OWN_SETTINGS.get(self.name, [])
            outputs = [Stream("Keys", m.STIMULATIONS), *OWN_OUTPUTS.get(self.name, [])]
        script = self.name
        if script in STAND_ALONE_SCRIPTS or not (SCRIPTS / f"{script}.py").exists():
            script, settings = "any_paradigm", [Setting("Paradigm", m.STRING, self.name), *settings]
        return self.parts.python(f"{self.name} speller", script, settings, more_outputs=outputs)

    def _live(self, title: str, comment: str, speller: Box, kind: str) -> Scenario:
        """Each run is saved under a name of its own, and again under a fixed one that the next step reads."""
        scenario = Scenario(f"{self.name}, {title}", comment)
        client = scenario.add(stock.acquisition_client(self.parts.openvibe), 1, 0)
        dated = f"{HERE}/{self.name}-{kind}-$core{{date}}-$core{{time}}.ov"
        scenario.add(stock.stream_writer(f"Save the {kind}", dated), 0, 1, client)
        scenario.add(speller, 1, 1, client)
        scenario.add(stock.stream_writer("Copy for the next step", self._latest(kind)), 2, 1, client)
        address = [
            Setting("Keyboard host", m.STRING, "127.0.0.1"),
            Setting("Keyboard port", m.INTEGER, str(KEYBOARD_PORT)),
        ]
        scenario.add(self.parts.python("Link to the keyboard", "link", address, [stock.STIMULATIONS]), 0.5, 2, speller)
        scenario.add(stock.stop_controller(), 1.5, 2, speller)
        return scenario

    def _from_file(self, title: str, comment: str, speller: Box, kind: str) -> Scenario:
        scenario = Scenario(f"{self.name}, {title}", comment)
        reader = scenario.add(stock.stream_reader(f"Read the {kind}", self._latest(kind)), 0, 0)
        scenario.add(speller, 0, 1, reader)
        scenario.add(stock.stop_controller(), 0, 2, speller)
        return scenario

    def _latest(self, kind: str) -> str:
        return f"{HERE}/{self.name}-latest-{kind}.ov"
