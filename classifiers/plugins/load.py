"""Finds the class or function behind ``module:Class`` or ``file.py[:Class]``."""

import codecs
import hashlib
import importlib
import inspect
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any


def split(name: str) -> tuple[str, str]:
    """The module or file, and the name in it, if any. The colon of a Windows drive separates nothing."""
    place, _, member = name.rpartition(":")
    return (name, "") if name.lower().endswith(".py") else (place, member)


def load(name: str, what: str = "decoder", base: type | None = None) -> Callable[..., Any]:
    """Import the ``what`` that ``name`` points at, which runs its code. It must subclass any ``base``."""
    place, member = split(name)
    is_file = place.lower().endswith(".py")
    path = Path(place).expanduser()
    if is_file and not path.is_file():
        raise FileNotFoundError(f"there is no {what} file {place}; check the path")
    try:
        module = _run(path.resolve()) if is_file else importlib.import_module(place)
    except Exception as error:  # the user's code can fail in any way
        lines = [
            step.lineno for step in traceback.extract_tb(error.__traceback__) if Path(step.filename).name == path.name
        ]
        where = f" at line {lines[-1]}" if lines else ""
        raise ValueError(
            f"the {what} {name} failed to load{where} ({type(error).__name__}: {error}); "
            "correct it, or install what it needs, and name it as module:Class or file.py:Class"
        ) from error
    found = getattr(module, member, None) if member else _only_candidate(module, place, base)
    if not callable(found):
        raise ValueError(f"{place} has no class or function {member}; check the name after the colon")
    if base and not (inspect.isclass(found) and issubclass(found, base)):
        raise ValueError(f"the {what} {name} must be a subclass of {base.__module__}.{base.__name__}")
    return found


def _run(path: Path) -> ModuleType:
    # Named after its path, so that a file called random.py hides nothing.
    module = ModuleType("_vepkey_decoder_" + hashlib.sha256(bytes(path)).hexdigest()[:12])
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(_source(path.read_bytes()), str(path), "exec"), vars(module))
    return module


def _source(data: bytes) -> str:
    """Python reads UTF-8 alone, but Notepad also saves UTF-16 and the Windows code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _only_candidate(module: ModuleType, place: str, base: type | None) -> Any:
    """The one classifier, or subclass of ``base``, that the file defines, or failing that its one public function."""
    own = {
        name: value
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
    }
    classes = [name for name, value in own.items() if inspect.isclass(value)]
    classes = [name for name in classes if (issubclass(own[name], base) if base else is_classifier(own[name]))]
    candidates = classes or [name for name, value in own.items() if inspect.isfunction(value)]
    if len(candidates) != 1:
        found = ", ".join(candidates) or f"no {base.__name__ if base else 'classifier'} and no function"
        raise ValueError(f"{place} defines {found}; name the one to use as {place}:Name")
    return own[candidates[0]]


def is_classifier(candidate: Any) -> bool:
    """Whether it can learn and then say something of new data."""
    scorers = ("decision_function", "predict_proba", "predict")
    return hasattr(candidate, "fit") and any(hasattr(candidate, scorer) for scorer in scorers)
