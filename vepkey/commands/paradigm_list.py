"""The paradigms for ``--help``, read from their source, since importing them would load numpy and slow it down."""

import ast
from pathlib import Path

import stimulations

FOLDER = Path(stimulations.__file__).with_name("paradigms")


def paradigm_list() -> str:
    """A line for each module of the registry. The backspace tells the help to keep the lines as they are."""
    names = next(
        ast.literal_eval(node.value)
        for node in _nodes("__init__")
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "_MODULES"
    )
    width = max(map(len, names))
    return "\n".join(["\b", "Paradigms:", *(f"  {name:{width}}  {_summary(name)}" for name in names)])


def _summary(module: str) -> str:
    """Empty unless it is written out. A broken module is reported by the command that imports it."""
    try:
        values = (node.value for node in _nodes(module) if isinstance(node, ast.keyword) and node.arg == "summary")
        return next((str(value.value) for value in values if isinstance(value, ast.Constant)), "")
    except (OSError, SyntaxError):
        return ""


def _nodes(module: str) -> list[ast.AST]:
    return list(ast.walk(ast.parse((FOLDER / f"{module}.py").read_bytes())))
