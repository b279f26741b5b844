"""The scenarios of a paradigm: one that does it all, and five steps: monitor, acquire, train, online and replay.

The scripts that show a method's steps get the one that does it all, and a replay.
"""

from xml.sax.saxutils import escape

from openvibe_scenarios.generator import boxes, stock
from openvibe_scenarios.generator import model as m
from openvibe_scenarios.generator.boxes import (
    CALIBRATION_LENGTH,
    CHANGES,
    DECODER,
    FROM_FILE,
    LAYOUT,
    RULE,
    ScenarioTarget,
)
from openvibe_scenarios.generator.model import HERE, Scenario, ScenarioBox, Setting
from stimulations.paradigms import PRESETS, Paradigm, find_paradigm

SEIZURES = """\
<span foreground="#b00000"><b>Flicker can cause seizures.</b> Do not go on if you may have epilepsy.</span>"""
# Each script that shows a method's steps, with the paradigm and the preset that it names.
METHODS = {"ridge_steps": ("rvep", "default"), "cca_steps": ("cvep", "default"), "hybrid_steps": ("hybrid", "paper")}


def keyboard_scenarios(paradigm: Paradigm, target: ScenarioTarget) -> dict[str, Scenario]:
    """The six scenarios of a paradigm, by their paths without the ending."""
    steps = _ScenarioWriter(paradigm, target, paradigm.name)
    ordered = steps.monitor, steps.acquire, steps.train, steps.online, steps.replay
    scenarios = {f"{number}-{step.__name__}": step() for number, step in enumerate(ordered)}
    scenarios["one-play"] = steps.one_play()
    return {f"{paradigm.name}/{paradigm.name}-{name}": scenario for name, scenario in scenarios.items()}


def method_scenarios(target: ScenarioTarget) -> dict[str, Scenario]:
    """A one-Play scenario and a replay for each of ``METHODS``, by their paths without the ending."""
    scenarios = {}
    for script, (paradigm, preset) in METHODS.items():
        name = script.replace("_", "-")
        writer = _ScenarioWriter(find_paradigm(paradigm, preset), target, name)
        scenarios[f"methods/{name}"] = writer.method(script)
        scenarios[f"methods/{name}-replay"] = writer.method_replay(script)
    return scenarios


class _ScenarioWriter:
    """``name`` begins the names of the profile and the recordings, which lie beside the scenarios."""

    def __init__(self, paradigm: Paradigm, target: ScenarioTarget, name: str) -> None:
        self.paradigm = paradigm
        self.target = target
        self.name = name
        self.profile = Setting("Profile", m.FILENAME, f"{HERE}/{self.name}.vepkey")
        self.server = "Play the Acquisition Server"
        if target.openvibe == 3:
            self.server += ", or with no headset run <tt>vepkey simulate</tt>"

    def one_play(self) -> Scenario:
        return self._one_play(self._speller("auto", boxes.auto_settings(self.paradigm, self.profile.value)))

    def method(self, script: str) -> Scenario:
        advice = f"""

The method is in <tt>{script}.py</tt>, the speller's Script.
Edit a line and play again: the saved calibration is fitted afresh.
To score the edit on the same EEG: <b>{self.name}-replay.xml</b>"""
        return self._one_play(boxes.method_speller(self.target, self.paradigm, script, self.profile.value), advice)

    def method_replay(self, script: str) -> Scenario:
        comment = f"""Press <b>fast-forward</b>. The latest session of <b>{self.name}.xml</b> is
decided afresh, and the log ends with right, wrong and seconds.

Edit a line of <tt>{script}.py</tt>, and press fast-forward again."""
        speller = boxes.method_replay(self.target, self.paradigm, script, self.profile.value)
        return self._from_file("replay", comment, speller, "session")

    def monitor(self) -> Scenario:
        display = ""
        if self.target.openvibe == 4:
            display = "\nDrag the Signal display into the Window Manager to see it.\n"
        scenario = Scenario(
            f"{self.name}, step 0: check the signal",
            f"""{escape(self.paradigm.summary)}.

1. {self.server}.
2. Play this scenario. Open <i>Messages</i> below: it lists the sensors
every few seconds, with what to do about bad ones.
3. When the sensors at the back of the head are good, stop.
{display}
Next: <b>{self.name}-1-acquire.xml</b>""",
        )
        client = scenario.add(stock.acquisition_client(self.target.openvibe), 0.5, 0)
        check = scenario.add(boxes.signal_check(self.target), 0, 1, client)
        scenario.add(stock.signal_display(), 1, 1, client)
        scenario.add(stock.stop_controller(), 0, 2, check)
        return scenario

    def acquire(self) -> Scenario:
        presets = ", ".join(each.preset for each in PRESETS.get(self.name, ()))
        comment = f"""{SEIZURES}

1. {self.server}.
2. Run <tt>vepkey keyboard</tt> in a terminal.
3. Play this scenario, and look at each key that is cued. It stops by itself.

Presets: {presets or "default"}.
Next: <b>{self.name}-2-train.xml</b>"""
        settings = [
            Setting("Preset", m.STRING, "default"),
            LAYOUT,
            DECODER,
            CHANGES,
            CALIBRATION_LENGTH,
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
        text_settings = boxes.typing_settings(self.paradigm)
        speller = self._speller("type", [self.profile, LAYOUT, DECODER, RULE, CHANGES, *text_settings])
        return self._live("step 3: type", comment, speller, "session")

    def replay(self) -> Scenario:
        comment = """Press <b>fast-forward</b>. The log lists the selections of
the latest session, decided afresh from its EEG.
With the same profile they are those that were made live.
The log ends with right, wrong and seconds.

For an earlier session, choose its file in the reader.
For another method, set the speller's Decoder or Stopping rule."""
        speller = self._speller("replay", [self.profile, DECODER, RULE, FROM_FILE])
        return self._from_file("step 4: replay", comment, speller, "session")

    def _speller(self, task: str, settings: list[Setting]) -> ScenarioBox:
        return boxes.speller(self.target, self.paradigm, task, settings)

    def _one_play(self, speller: ScenarioBox, advice: str = "") -> Scenario:
        first = "Play the Acquisition Server."
        if self.target.openvibe == 3:
            first += " With no headset, double-click\n<i>Keyboard window</i> and tick <b>Simulated person</b> instead."
        comment = f"""{SEIZURES}

1. {first}
2. Press <b>Play</b>. The keyboard opens and shows the sensors.
It calibrates if there is no profile, and then you type.{advice}"""
        scenario = self._live("in one Play", comment, speller, "session")
        window = scenario.add(boxes.launcher(self.target, boxes.simulated_text(self.paradigm)), -1, 0)
        scenario.add(stock.stop_controller(), -1, 1, window)
        return scenario

    def _live(self, title: str, comment: str, speller: ScenarioBox, kind: str) -> Scenario:
        """Each run is saved under a name of its own. The speller gives a second copy the name that the next step
        reads, unless the run was stopped early; its writer stops first, since Windows renames no open file."""
        scenario = Scenario(f"{self.name}, {title}", comment)
        client = scenario.add(stock.acquisition_client(self.target.openvibe), 1, 0)
        dated = f"{HERE}/{self.name}-{kind}-$core{{date}}-$core{{time}}.ov"
        copy = scenario.add(stock.stream_writer("Copy for the next step", f"{self._latest(kind)}.part"), 0, 1, client)
        client.priority, copy.priority = m.SECOND, m.THIRD
        speller.settings += (Setting("Latest recording", m.FILENAME, self._latest(kind)),)
        scenario.add(speller, 1, 1, client)
        scenario.add(stock.stream_writer(f"Save the {kind}", dated), 2, 1, client)
        scenario.add(boxes.link(self.target), 0.5, 2, speller)
        scenario.add(stock.stop_controller(), 1.5, 2, speller)
        return scenario

    def _from_file(self, title: str, comment: str, speller: ScenarioBox, kind: str) -> Scenario:
        scenario = Scenario(f"{self.name}, {title}", comment)
        reader = scenario.add(stock.stream_reader(f"Read the {kind}", self._latest(kind)), 0, 0)
        scenario.add(speller, 0, 1, reader)
        scenario.add(stock.stop_controller(), 0, 2, speller)
        return scenario

    def _latest(self, kind: str) -> str:
        return f"{HERE}/{self.name}-latest-{kind}.ov"
