"""One value of a case file, read according to its key's spec."""

import math
import re
from pathlib import Path
from typing import Any

from ..errors import InputError, require
from ..messages import Message
from ..parts.loads import LostThickness
from ..schema import Spec
from .quantities import check_magnitude, parse_quantity

BACKSLASH_HINT = Message.note("values.backslash_hint")
_SPELLINGS = {"aluminum": "aluminium"}


class SIValue(float):
    """A number from a program, which is in SI units already and so needs no unit."""


def read_value(value: object, spec: Spec, folder: Path) -> Any:
    """The value in SI units. Its type depends on the spec."""
    if spec.kind == "path" and isinstance(value, Path):
        return folder / value
    if spec.kind in ("text", "path", "choice"):
        require(isinstance(value, str | int), "", "values.not_text")
        return _read_text(str(value), spec.kind, folder)
    if spec.kind == "count":
        number = read_quantity(value, "number")
        require(number.is_integer(), "", "values.not_whole")
        return int(number)
    if spec.rigid and isinstance(value, SIValue) and value == math.inf:
        return math.inf
    word = value.strip().lower() if isinstance(value, str) else None
    if spec.rigid and word in ("rigid", "none"):
        return math.inf if word == "rigid" else 0.0
    if spec.profile and isinstance(value, list):
        return tuple(_read_point(point, spec) for point in value)
    if spec.or_length and is_length(value):
        return LostThickness.of(read_quantity(value, "length"))
    return read_quantity(value, spec.kind)


def is_length(value: object) -> bool:
    """Whether a value that may be a fraction or a length has a unit, other than a percentage."""
    if not isinstance(value, str):
        return False
    try:
        parse_quantity(value, "number")
    except InputError:
        return bool(re.search(r"\d\s*[^\d\s.,eE+-]", value))
    return False


def read_quantity(value: object, kind: str) -> float:
    """A text with its unit, or an SIValue, as a number in SI units."""
    if not isinstance(value, SIValue):
        return parse_quantity(value, kind)
    check_magnitude(value)
    return float(value)


def _read_text(text: str, kind: str, folder: Path) -> str | Path:
    if kind == "choice":
        word = re.sub(r"[\s_]+", "-", text.strip().lower())
        return _SPELLINGS.get(word, word)
    if kind == "path":
        # TOML has turned the \t of "data\temperatures.csv" into a tab.
        is_garbled = re.search("[\b\t\n\f\r]", text)
        require(not is_garbled, "", "values.garbled_path", hint=BACKSLASH_HINT)
        return folder / text.strip().replace("\\", "/")
    return text


def _read_point(point: object, spec: Spec) -> tuple[float, float]:
    if not isinstance(point, list) or len(point) != 2:
        raise InputError("", Message.error("values.not_a_point", kind=spec.kind))
    return read_quantity(point[0], "length"), read_quantity(point[1], spec.kind)
