"""The box scripts that the first release wrote into users' folders import these modules under their former names."""

import sys
from types import ModuleType

from speller.calibration.trials import EPOCH_SECONDS, IDLE, LabelledTrial, TrainingSet
from speller.decoding.evidence import FlashEvidence

_FORMER_MODULES: dict[str, dict[str, object]] = {
    "speller.calibration.examples": {
        "EPOCH_SECONDS": EPOCH_SECONDS,
        "IDLE": IDLE,
        "Course": TrainingSet,
        "Example": LabelledTrial,
    },
    "speller.hearing.evidence": {"FlashEvidence": FlashEvidence},
}

for _name, _members in _FORMER_MODULES.items():
    sys.modules[_name] = ModuleType(_name)
    vars(sys.modules[_name]).update(_members)
