"""The category "vepkey" in Designer's tree: each of our boxes, wrapped as a metabox."""

from dataclasses import replace

from openvibe_scenarios.generator import boxes, stock
from openvibe_scenarios.generator import model as m
from openvibe_scenarios.generator.boxes import FROM_FILE, ScenarioTarget
from openvibe_scenarios.generator.identifiers import metabox_identifier
from openvibe_scenarios.generator.model import Metabox, Scenario, ScenarioBox, Setting
from stimulations.paradigms import PARADIGMS

LIVE = FROM_FILE._replace(value="false")  # a box from the tree is expected to get a headset's signal


def metaboxes(target: ScenarioTarget, profiles: str) -> dict[str, Scenario]:
    """By file name, without the ending. ``profiles`` is the folder in which the boxes keep those."""
    p300 = boxes.p300_decoder(target, f"{profiles}/openvibe-p300.vepkey")
    code = boxes.code_decoder(target, "", f"{profiles}/openvibe-code.vepkey")
    entries = [
        ("keyboard-window", "vepkey", boxes.launcher(target), "Opens the keyboard on Play, and closes it on Stop"),
        ("link", "vepkey", boxes.link(target), "Passes a speller's first output to the keyboard"),
        ("signal-check", "vepkey", boxes.signal_check(target), "Tells which sensors are good, and what to do"),
        ("p300-decoder", "vepkey/Decoders", p300, "Rows and columns for OpenViBE's own P300 speller"),
        ("ssvep-decoder", "vepkey/Decoders", boxes.ssvep_decoder(target), "Which frequency, with no training"),
        ("code-decoder", "vepkey/Decoders", code, "Which code of any stimulator, trained from its cues"),
    ]
    for name, paradigm in PARADIGMS.items():
        settings = [*boxes.auto_settings(paradigm, f"{profiles}/{name}.vepkey"), FROM_FILE]
        speller = boxes.speller(target, paradigm, "auto", settings)
        entries.append((f"{name}-speller", "vepkey/Spellers", speller, paradigm.summary))
    return {f"vepkey-{key}": _wrapped(key, category, box, text) for key, category, box, text in entries}


def _wrapped(key: str, category: str, box: ScenarioBox, description: str) -> Scenario:
    """Scenarios find a metabox by its identifier, which follows from ``key`` and so must never change."""
    fixed = [each for each in box.settings if each.name in ("Clock frequency (Hz)", "Script", "Paradigm")]
    dialog = tuple(LIVE if each == FROM_FILE else each for each in box.settings if each not in fixed)
    # A script gets every setting as text anyway, and 4.0 expands $var only in text.
    passed = [Setting(each.name, m.STRING, f"$var{{{each.name}}}") for each in dialog]
    inner = replace(box, settings=(*fixed, *passed))
    metabox = Metabox(metabox_identifier(key), category, description, inner, dialog)
    comment = "Written by <tt>vepkey scenarios --install</tt>, which keeps your changes."
    scenario = Scenario(box.name, comment, metabox=metabox)
    scenario.add(inner, 0, 0)
    scenario.add(stock.stop_controller(), 0, 1, inner)
    return scenario
