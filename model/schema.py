"""Dataclass fields that know their key's kind, so that one reader and one writer serve all."""

import math
from dataclasses import MISSING, Field, dataclass, field, fields
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import ceilings
from .errors import InputError, nearest, require
from .io.quantities import check_magnitude

Array = NDArray[Any]
Points = tuple[tuple[float, float], ...]


class Implied(float):
    """A value that was left out and follows from others. It follows them again when they change,
    and is not written to a case file."""


@dataclass(frozen=True)
class Spec:
    """What a key holds. `kind` is a kind of quantity, or count, text, path, choice or table."""

    kind: str
    sign: str = "any"
    choices: tuple[str, ...] = ()
    table: Any = None
    many: bool = False
    profile: bool = False  # may be (radius, value) pairs
    rigid: bool = False  # may be the word "rigid"


def entry(kind: str, default: Any = MISSING, **details: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(kind, **details)})


def positive(kind: str, default: Any = MISSING, **details: Any) -> Any:
    return entry(kind, default, sign="positive", **details)


def non_negative(kind: str, default: Any = MISSING, **details: Any) -> Any:
    return entry(kind, default, sign="non-negative", **details)


def choice(default: str | None, *choices: str) -> Any:
    return entry("choice", default, choices=tuple(map(str, choices)))


def table(of: type, default: Any = MISSING) -> Any:
    return entry("table", default, table=of)


def tables(of: type, default: Any = ()) -> Any:
    return entry("table", default, table=of, many=True)


def specs(owner: Any) -> dict[str, tuple[Spec, "Field[Any]"]]:
    return {f.name: (f.metadata["spec"], f) for f in fields(owner) if "spec" in f.metadata}


def built_in(value: Any) -> Any:
    """Python's own numbers in place of numpy's, and tuples in place of lists and arrays."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    return tuple(map(built_in, value)) if isinstance(value, list | tuple) else value


class Checked:
    """Checks each field against its spec, so that cases built in Python are held to them too."""

    def __post_init__(self) -> None:
        for key, (spec, declared) in specs(self).items():
            object.__setattr__(self, key, value := built_in(getattr(self, key)))
            if value is not None or declared.default is not None:
                _check(key, value, spec)
        self.check()

    def check(self) -> None:
        """Rules that tie several keys together."""


def _check(key: str, value: Any, spec: Spec) -> None:
    if spec.kind == "choice":
        if value not in spec.choices:
            raise InputError(key, f'"{value}" is not known; {nearest(str(value), spec.choices)}')
    elif spec.many:
        most = ceilings.LIST_ENTRIES
        require(len(value) <= most, key, f"has more than the limit of {most} entries; use fewer")
    elif spec.profile and isinstance(value, tuple):
        _check_profile(key, value, spec)
    elif spec.kind not in ("text", "path", "table") and not (spec.rigid and value == math.inf):
        _check_number(key, value, spec)


def _check_number(key: str, value: Any, spec: Spec) -> None:
    whole = spec.kind == "count"
    require(
        isinstance(value, Integral if whole else Real),
        key,
        "must be a whole number" if whole else "must be a number in SI units",
    )
    check_magnitude(value, key)
    floor = "absolute zero" if spec.kind == "temperature" else "zero"
    require(spec.sign != "positive" or value > 0, key, f"must be greater than {floor}")
    require(spec.sign != "non-negative" or value >= 0, key, "must be zero or greater")


def _check_profile(key: str, points: Points, spec: Spec) -> None:
    require(len(points) >= 2, key, "needs two (radius, value) points or more")
    for radius, value in points:
        _check_number(key, radius, Spec("length", "non-negative"))
        _check_number(key, value, spec)
    radii = [radius for radius, _ in points]
    require(radii == sorted(radii), key, "radii must not decrease; list them outwards")
    require(
        all(a < c for a, c in zip(radii, radii[2:])) and radii[0] < radii[-1],
        key,
        "a radius stands too often; give it twice for a step, and once otherwise",
    )


def interpolate(points: Points, r: Array) -> Array:
    """Linear between the points; at a step, the outer value."""
    radii, values = np.transpose(points)
    return np.interp(r, radii, values)
