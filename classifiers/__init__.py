"""EEG decoders as scikit-learn estimators: three defaults, and the published methods beside them.

Each is imported on first use, so that importing the package costs nothing.

Constants say where they came from. "Chosen on" names the real sets of ``docs/accuracy.md`` on which a model was
developed, so its figures there are a little high; no search for each single value is on record. "A choice" has no
source, and no tuning on record.
"""

from importlib import import_module
from typing import Any

_MODULES = {
    "CodeDecoder": "cvep.default",
    "P300Decoder": "p300.default",
    "SSVEPDecoder": "ssvep.default",
    "FFTSVM": "ssvep.fft_svm",
    "CCA": "ssvep.cca",
    "FilterBankCCA": "ssvep.cca",
    "EnsembleTRCA": "ssvep.trca",
    "BitRidge": "cvep.ridge",
    "TemplateCCA": "cvep.template",
    "HierarchicalSVM": "cvep.hierarchical_svm",
    "TemplateMatching": "cvep.template",
    "AveragingLDA": "p300.lda",
    "RDA": "p300.rda",
    "LinearSVM": "p300.svm",
    "GaussianSVM": "p300.svm",
    "IncrementalSVM": "p300.svm",
    "MixedEffects": "p300.mixed_effects",
    "FisherSVM": "p300.mixed_effects",
    "ImageryRDA": "imagery.rda",
}

__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
