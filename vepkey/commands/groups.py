"""Lets several commands share options: a dataclass parameter stands for all of its fields."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

from typer import Context


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it, with each dataclass spread out into its fields.

    The parameter ``user`` is no option: it gets the ``Preferences`` of the person whom the run is for.
    """
    groups: dict[str, Any] = {}
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name == "user":
            parameters.append(parameter.replace(annotation=Context))
        elif dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            fields = dataclasses.fields(parameter.annotation)
            parameters += [parameter.replace(name=f.name, annotation=f.type, default=f.default) for f in fields]
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in dataclasses.fields(group)})
        if "user" in values:
            values["user"] = values["user"].obj
        command(**values)

    vars(spread)["__signature__"] = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in parameters])
    spread.__annotations__ = {each.name: each.annotation for each in parameters}
    return spread
