"""Dataclass fields that describe their key, so that one reader and one writer serve every table."""

import math
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from numbers import Integral, Real
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from . import ceilings
from .errors import InputError, require, unknown_word
from .io.quantities import check_magnitude

Array = NDArray[Any]
Points = tuple[tuple[float, float], ...]


class Implied(float):
    """A value that the user left out, and that is calculated from other values.

    It is calculated again when they change, and it is not written to a case file.
    """


@dataclass(frozen=True)
class Spec:
    """What a key holds. `kind` is a kind of quantity, or count, text, path, choice or table."""

    kind: str
    sign: str = "any"
    choices: tuple[str, ...] = ()
    table: type | None = None  # the class of the table that the key holds
    many: bool = False  # holds a list of such tables
    profile: bool = False  # may be (radius, value) pairs
    rigid: bool = False  # may be the word "rigid"
    or_length: bool = False  # a fraction of the thickness, which may be written as a length


class _Details(TypedDict, total=False):
    choices: tuple[str, ...]
    table: type
    many: bool
    profile: bool
    rigid: bool
    or_length: bool


# Like `dataclasses.field`, the next functions return Any, so that a field can have its own type.
def entry(
    kind: str, default: object = MISSING, sign: str = "any", **details: Unpack[_Details]
) -> Any:
    return field(default=default, metadata={"spec": Spec(kind, sign, **details)})


def positive(kind: str, default: object = MISSING, **details: Unpack[_Details]) -> Any:
    return entry(kind, default, sign="positive", **details)


def non_negative(kind: str, default: object = MISSING, **details: Unpack[_Details]) -> Any:
    return entry(kind, default, sign="non-negative", **details)


def choice(default: str | None, *choices: str) -> Any:
    return entry("choice", default, choices=tuple(map(str, choices)))


def table(of: type, default: object = MISSING) -> Any:
    return entry("table", default, table=of)


def tables(of: type, default: object = ()) -> Any:
    return entry("table", default, table=of, many=True)


def specs(owner: object) -> dict[str, tuple[Spec, "Field[object]"]]:
    """The spec and the field of each key of a table, or of a table's class."""
    assert is_dataclass(owner)
    return {f.name: (f.metadata["spec"], f) for f in fields(owner) if "spec" in f.metadata}


def built_in(value: Any) -> Any:
    """A copy with Python's numbers in place of numpy's, and tuples for lists and arrays."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return tuple(map(built_in, value)) if isinstance(value, list | tuple) else value


class Checked:
    """A table that checks each field against its spec, even if it is built in Python."""

    def __post_init__(self) -> None:
        for key, (spec, declared) in specs(self).items():
            object.__setattr__(self, key, value := built_in(getattr(self, key)))
            if value is not None or declared.default is not None:
                _check(key, value, spec)
        self.check()

    def check(self) -> None:
        """Raise an InputError if the values of several keys do not fit together."""


def _check(key: str, value: Any, spec: Spec) -> None:
    if spec.kind == "choice":
        if value not in spec.choices:
            raise InputError(key, unknown_word(value, spec.choices))
    elif spec.many:
        most = ceilings.LIST_ENTRIES
        require(len(value) <= most, key, "values.too_many_entries", most=most)
    elif spec.profile and isinstance(value, tuple):
        _check_profile(key, value, spec)
    elif spec.kind not in ("text", "path", "table") and not (spec.rigid and value == math.inf):
        _check_number(key, value, spec)


def _check_number(key: str, value: float, spec: Spec) -> None:
    if spec.kind == "count":
        require(isinstance(value, Integral), key, "values.not_whole")
    require(isinstance(value, Real), key, "values.not_si_number")
    check_magnitude(value, key)
    if spec.sign == "positive":
        is_kelvin = spec.kind == "temperature"
        require(
            value > 0, key, "values.below_absolute_zero" if is_kelvin else "values.not_positive"
        )
    require(spec.sign != "non-negative" or value >= 0, key, "values.negative")


def _check_profile(key: str, points: Points, spec: Spec) -> None:
    require(len(points) >= 2, key, "values.too_few_points")
    for radius, value in points:
        _check_number(key, radius, Spec("length", "non-negative"))
        _check_number(key, value, spec)
    radii = [radius for radius, _ in points]
    require(radii == sorted(radii), key, "values.radii_decrease")
    require(
        all(a < c for a, c in zip(radii, radii[2:])) and radii[0] < radii[-1],
        key,
        "values.radius_repeated",
    )


def interpolate(points: Points, r: Array) -> Array:
    """Interpolate linearly between the points. At a step, take the value outside it."""
    radii, values = np.transpose(points)
    return np.interp(r, radii, values)
