"""Decoders by name, for ``--decoder`` and the box settings."""

import inspect
from collections.abc import Callable
from typing import Any

import classifiers

# family -> name -> (class, the options that the name fixes)
_DECODERS: dict[str, dict[str, tuple[str, dict[str, Any]]]] = {
    "ssvep": {
        "default": ("SSVEPDecoder", {}),
        "fft-svm": ("FFTSVM", {}),
        "cca": ("CCA", {}),
        "fbcca": ("FilterBankCCA", {}),
        "trca": ("EnsembleTRCA", {}),
    },
    "code": {
        "default": ("CodeDecoder", {}),
        "ridge": ("BitRidge", {}),
        "ridge-hamming": ("BitRidge", {"distance": "hamming"}),
        "template-cca": ("TemplateCCA", {}),
        "hierarchical-svm": ("HierarchicalSVM", {}),
        "template": ("TemplateMatching", {}),
    },
    "flash": {
        "default": ("P300Decoder", {}),
        "lda": ("AveragingLDA", {}),
        "rda": ("RDA", {}),
        "linear-svm": ("LinearSVM", {}),
        "gaussian-svm": ("GaussianSVM", {}),
        "incremental-svm": ("IncrementalSVM", {}),
        "mixed-effects": ("MixedEffects", {}),
        "fisher-svm": ("FisherSVM", {}),
    },
    "imagery": {
        "default": ("ImageryRDA", {"rest": True}),
        "rda": ("ImageryRDA", {}),
        "rda-sides": ("ImageryRDA", {"pairs": "sides"}),
    },
}
_FACTS = ("fs", "channels", "frequencies", "phases", "codes", "frame_rate", "delays")


class NameFromFile(str):
    """A decoder's name as a profile or a recording gave it. :func:`make_decoder` never imports code for one."""


def untrusted(name: str) -> ValueError:
    """The refusal to import the decoder that a file names."""
    return ValueError(
        f"this was made with the decoder {name}, and a file alone never imports code; "
        "name that decoder yourself if you trust it, or name the decoder default"
    )


def names(family: str) -> list[str]:
    """The built-in decoders of "ssvep", "code", "flash" or "imagery", "default" first."""
    if family not in _DECODERS:
        raise ValueError(f"there is no decoder family {family!r}; choose from {', '.join(_DECODERS)}")
    return list(_DECODERS[family])


def is_plugin(name: str) -> bool:
    """Whether ``name`` points at code to import: ``module:Class`` or ``file.py[:Class]``. Imports nothing."""
    return ":" in name or name.lower().endswith(".py")


def make_decoder(family: str, name: str = "default", **facts: Any) -> Any:
    """An unfitted decoder that meets its family's contract (:mod:`classifiers.base`).

    Parameters
    ----------
    family : {"ssvep", "code", "flash", "imagery"}
    name : str
        One of :func:`names`, or a plug-in as ``module:Class`` or ``file.py[:Class]``. A plug-in runs the code
        that it points at, so its name must come from the user.
    **facts
        Any of ``fs``, ``channels``, ``frequencies``, ``phases``, ``codes``, ``frame_rate``, ``delays``,
        ``shared_response`` and ``keyed``. A constructor gets those that it names.
    """
    known = names(family)
    if unknown := sorted(set(facts) - {*_FACTS, "shared_response", "keyed"}):
        raise ValueError(f"a decoder can be told {', '.join(_FACTS)}, but not {', '.join(unknown)}")
    if is_plugin(name):
        if isinstance(name, NameFromFile):
            raise untrusted(name)
        from classifiers.plugins.load import load
        from classifiers.plugins.wrappers import adapter

        estimator = _build(load(name), name, facts)
        return _build(adapter(family, estimator, name), name, facts)
    if name not in known:
        raise ValueError(
            f"there is no {family} decoder {name!r}; choose from {', '.join(known)}, "
            "or name your own as module:Class or file.py:Class"
        )
    class_name, options = _DECODERS[family][name]
    return _build(getattr(classifiers, class_name), name, facts | options)


def _build(factory: Callable[..., Any], name: str, facts: dict[str, Any]) -> Any:
    """Call ``factory`` with the facts that it names."""
    try:
        wanted = inspect.signature(factory).parameters
        return factory(**{key: value for key, value in facts.items() if key in wanted and value is not None})
    except Exception as error:  # a plug-in can fail in any way
        raise ValueError(
            f"the decoder {name} cannot be built ({type(error).__name__}: {error}); it can ask for "
            f"{', '.join(_FACTS)} where the paradigm has them, and every other argument needs a default"
        ) from error
