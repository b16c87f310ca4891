"""One value of a case file, read according to its key's spec."""

import math
import re
from pathlib import Path
from typing import Any

from ..errors import InputError, require
from ..schema import Spec
from .quantities import parse_quantity

BACKSLASH_MEND = (
    "between double quotes a backslash starts an escape; write a path with forward slashes, or "
    "between single quotes"
)
_SPELLINGS = {"aluminum": "aluminium"}


def read_value(value: Any, spec: Spec, folder: Path) -> Any:
    if spec.kind in ("text", "path", "choice"):
        require(isinstance(value, str | int), "", "must be text; put it in quotes")
        if spec.kind == "choice":
            word = re.sub(r"[\s_]+", "-", str(value).strip().lower())
            return _SPELLINGS.get(word, word)
        if spec.kind == "path":
            # TOML has turned the \t of "data\temperatures.csv" into a tab.
            garbled = re.search("[\b\t\n\f\r]", str(value))
            require(not garbled, "", f"is not the path that was meant: {BACKSLASH_MEND}")
            return folder / str(value).strip().replace("\\", "/")
        return str(value)
    if spec.kind == "count":
        number = parse_quantity(value, "number")
        require(number.is_integer(), "", "must be a whole number")
        return int(number)
    if spec.rigid and str(value).strip().lower() in ("rigid", "none"):
        return math.inf if value.strip().lower() == "rigid" else 0.0
    if spec.profile and isinstance(value, list):
        return tuple(_read_point(point, spec) for point in value)
    return parse_quantity(value, spec.kind)


def _read_point(point: object, spec: Spec) -> tuple[float, float]:
    if not isinstance(point, list) or len(point) != 2:
        raise InputError("", f"each point must be a pair [radius, {spec.kind}]")
    return parse_quantity(point[0], "length"), parse_quantity(point[1], spec.kind)
