"""OpenViBE hands every setting over as text. This gives each its type back."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from stimulations.tcp_writer import code_named

Value = TypeVar("Value", bool, int, float, str, tuple[float, ...])

OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
EXAMPLE = re.compile(r"\(e\.g\. [^)]*\)")  # a dialog has no other place for a hint than the field itself
TRUTH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


class BoxSettings:
    """A box's dialog. A setting that is absent from it, left empty or left at its "(e.g. ...)", has its default.

    Parameters
    ----------
    texts : mapping of str to str
        Each setting's name and text.
    stimulations : mapping of str to int
        OpenViBE's names of stimulations, and their codes.
    """

    def __init__(self, texts: Mapping[str, str], stimulations: Mapping[str, int]) -> None:
        self._texts = {name.strip().casefold(): EXAMPLE.sub("", text).strip() for name, text in texts.items()}
        self._stimulations = stimulations

    def read(self, name: str, default: Value) -> Value:
        """The setting as the type of ``default``. Text that is not of that type raises ValueError."""
        parse, wanted = PARSERS[type(default)]
        return self._parse(name, default, parse, wanted)

    def stimulation(self, name: str, default: int) -> int:
        """The code that the setting gives by name or as a number."""
        return self._parse(name, default, self._code, "a stimulation's name or number")

    def _parse(self, name: str, default: Any, parse: Callable[[str], Any], wanted: str) -> Any:
        text = self._texts.get(name.casefold())
        try:
            return parse(text) if text else default
        except (ValueError, KeyError, SyntaxError, ArithmeticError):
            raise ValueError(f'The setting "{name}" must be {wanted}, not {text!r}; correct it in the box') from None

    def _code(self, text: str) -> int:
        code = self._stimulations.get(text, code_named(text))
        return int(text, 0) if code is None else code


def _number(text: str) -> float:
    """Designer lets people type arithmetic, such as 60/7, into a number."""
    without_leading_zeros = re.sub(r"(?<![\d.])0+(?=\d)", "", text)  # which Python's syntax forbids
    value = _evaluate(ast.parse(without_leading_zeros, mode="eval").body)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _evaluate(node: ast.expr) -> float:
    if isinstance(node, ast.BinOp):
        return OPERATORS[type(node.op)](_evaluate(node.left), _evaluate(node.right))
    value = ast.literal_eval(node)
    if not isinstance(value, int | float):
        raise ValueError(value)
    return float(value)


def _whole_number(text: str) -> int:
    if not (value := _number(text)).is_integer():
        raise ValueError(text)
    return int(value)


def _numbers(text: str) -> tuple[float, ...]:
    separator = ";" if ";" in text else ","
    items = [item.strip() for item in text.split(separator)]
    return tuple(_number(item) for item in items if item)


PARSERS: dict[type, tuple[Callable[[str], Any], str]] = {
    bool: (lambda text: TRUTH[text.lower()], "true or false"),
    int: (_whole_number, "a whole number"),
    float: (_number, "a number such as 0.95"),
    str: (str, "text"),
    tuple: (_numbers, "numbers such as 20; 15; 8.57"),
}
