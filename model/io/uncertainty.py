"""The standard uncertainties of a case's values."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, NamedTuple

from ..case import Case, DiscCase, SameCase
from ..errors import InputError, require
from ..messages import Message
from ..scales import RATIOS, ratio_of
from ..variation import flattened, part_of, resolve, with_values
from .quantities import KINDS, parse_difference, parse_quantity


class Uncertainty(NamedTuple):
    path: str
    size: float  # in SI units, or as a fraction of the value
    is_relative: bool


def read_uncertainty(case: Case, data: object) -> tuple[Uncertainty, ...]:
    if not isinstance(data, Mapping):
        raise InputError("uncertainty", Message.error("variation.not_a_table", name="uncertainty"))
    found: dict[object, Uncertainty] = {}
    for path, given in flattened(data):
        try:
            steps, spec = resolve(case, path)
            require(steps not in found, "", "variation.given_twice")
            require(spec.kind in KINDS, "", "variation.not_a_quantity")
            is_relative = str(given).strip().endswith("%")
            require(
                not (is_relative and spec.kind == "temperature"),
                "",
                "variation.temperature_in_per_cent",
            )
            size = (
                parse_quantity(given, "number")
                if is_relative
                else parse_difference(given, spec.kind)
            )
            require(size >= 0, "", "values.negative")
            found[steps] = Uncertainty(path.strip().lower(), size, is_relative)
            value = _value(case, path)
            require(value not in (None, float("inf")), "", "variation.no_value")
            require(value or not is_relative, "", "variation.per_cent_of_zero")
        except InputError as error:
            raise error.under(f'uncertainty."{path}"') from None
    return tuple(found.values())


def _value(case: Case, path: str) -> Any:
    """The value at a path: a number, a table over the radius, or None if it is not given."""
    steps = resolve(case, path)[0]
    if isinstance(case, DiscCase) and (name := ".".join(map(str, steps))) in RATIOS:
        return ratio_of(case, name)
    return reduce(part_of, steps, case)


def shifted(case: SameCase, item: Uncertainty, sign: int) -> SameCase:
    """The case with one value moved by its uncertainty. All points of a table move together."""

    def moved(value: float) -> float:
        return value + sign * item.size * (abs(value) if item.is_relative else 1)

    value = _value(case, item.path)
    new = tuple((r, moved(v)) for r, v in value) if isinstance(value, tuple) else moved(value)
    return with_values(case, {item.path: new})


def uncertainty_table(case: Case) -> dict[str, str]:
    """The inverse of `read_uncertainty`."""
    return {
        path: f"{100 * size:.15g}%"
        if is_relative
        else f"{size!r} {KINDS[resolve(case, path)[1].kind][0]}".strip()
        for path, size, is_relative in case.uncertainty
    }
