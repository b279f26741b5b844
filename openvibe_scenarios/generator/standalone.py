"""An example for each box that works without our keyboard. Each plays a simulated recording as it stands."""

from openvibe_scenarios.generator import boxes, stock
from openvibe_scenarios.generator.boxes import ScenarioTarget
from openvibe_scenarios.generator.model import HERE, Scenario, ScenarioBox

P300 = """Press <b>fast-forward</b>. The first three letters of a simulated
recording train the box, and the log gives each later row and column.
A recording of your own needs its Target and NonTarget codes.

"""

P300_WITH_DISPLAY = """In the stock online scenario, this box replaces everything
between the signal and the Speller Visualization. Connect
its Row and Column outputs to the two selection inputs,
and untick "Source is a file"."""

P300_WITHOUT_DISPLAY = """OpenViBE 4.0 has no P300 Speller Visualization, so its own speller
cannot show flashes. Use this box on recordings, or with your own
stimulator. To type, open <b>p300/p300-one-play.xml</b> instead."""

SSVEP = """Press <b>fast-forward</b>. Each trial of a simulated recording
ends in Label_01 for the first frequency, and so on.
For a recording of your own, list its frequencies in the decoder.

The second output holds the probabilities, for a Matrix Display.
With no trial markers, tick "Free running" and untick
"Always choose": Label_00 then stands for none.
With a live signal, untick "Source is a file"."""

CODE = """Press <b>fast-forward</b>. The first ten trials of a simulated
recording train the box, and each later one ends in Label_01
for the first code, and so on.

For your own stimulator, name the file of its codes in the decoder.
Decoder may be <tt>default</tt>, <tt>ridge</tt> or <tt>template-cca</tt>.
The second output holds the probabilities, for a Matrix Display.
With a live signal, untick "Source is a file"."""


def standalone_scenarios(target: ScenarioTarget) -> dict[str, Scenario]:
    """The three examples, by their paths without the ending."""
    p300 = boxes.p300_decoder(target, f"{HERE}/stock-p300.vepkey")
    code = boxes.code_decoder(target, f"{HERE}/simulated-codes.txt", f"{HERE}/code.vepkey")
    p300_comment = P300 + (P300_WITHOUT_DISPLAY if target.openvibe == 4 else P300_WITH_DISPLAY)
    return {
        "standalone/stock-p300": _example("A decoder for OpenViBE's own P300 speller", p300_comment, "p300", p300),
        "standalone/ssvep": _example("SSVEP with no training", SSVEP, "ssvep", boxes.ssvep_decoder(target)),
        "standalone/code": _example("A decoder for any code-modulated stimulator", CODE, "code", code),
    }


def _example(title: str, comment: str, recording: str, box: ScenarioBox) -> Scenario:
    scenario = Scenario(title, comment)
    reader = scenario.add(stock.gdf_reader(f"{HERE}/simulated-{recording}.gdf"), 0.5, 0)
    scenario.add(box, 0.5, 1, reader)
    scenario.add(stock.stimulation_listener(), 0, 2, box)
    scenario.add(stock.stop_controller(), 1, 2, box)
    return scenario
