"""The library names its arguments. Here they become the flags that the user typed."""

import re
from dataclasses import replace
from typing import Any

_SPELT_OTHERWISE = {
    "permitted_fraction": "--permitted",
    "required_stiffness": "--stiffness",
    "folder": "--out",
    "unit": "--column-unit",
}


def flag_of(argument: str) -> str:
    return _SPELT_OTHERWISE.get(argument) or "--" + argument.replace("_", "-")


def with_flags(text: str) -> str:
    """An argument stands in backquotes, alone or as `name="value"`."""
    pattern = r'`([a-z_]+)(?:="([^"`]*)")?`'
    return re.sub(pattern, lambda m: " ".join(filter(None, (flag_of(m[1]), m[2]))), text)


def message_of(error: Exception) -> str:
    from ..model.errors import Argument, InputError

    if not isinstance(error, InputError):
        return with_flags(str(error))
    key = flag_of(error.key) if isinstance(error.key, Argument) else error.key
    return str(InputError(key, with_flags(error.problem), error.file))


def worded(result: Any) -> Any:
    """A result whose notes and reasons name flags."""
    if hasattr(result, "notes"):
        result = replace(result, notes=tuple(map(with_flags, result.notes)))
    if explanations := getattr(result, "explanations", ()):
        result = replace(
            result, explanations=tuple(replace(e, text=with_flags(e.text)) for e in explanations)
        )
    if hasattr(result, "reasons"):
        result = replace(result, reasons={k: with_flags(v) for k, v in result.reasons.items()})
    return result
