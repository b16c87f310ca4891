"""The standard uncertainties of a case's values."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, NamedTuple

from ..errors import InputError, require
from ..scales import RATIOS, ratio_of
from ..variation import flattened, resolve, with_values
from .quantities import KINDS, parse_difference, parse_quantity


class Uncertainty(NamedTuple):
    path: str
    size: float  # in SI units, or as a share of the value
    is_relative: bool


def read_uncertainty(case: Any, data: object) -> tuple[Uncertainty, ...]:
    if not isinstance(data, Mapping):
        raise InputError("uncertainty", "must be a table; write [uncertainty]")
    found: dict[object, Uncertainty] = {}
    for path, given in flattened(data):
        try:
            steps, spec = resolve(case, path)
            require(steps not in found, "", "is given twice; keep one")
            require(spec.kind in KINDS, "", "is not a quantity, so it has no uncertainty")
            is_relative = str(given).strip().endswith("%")
            mend = 'a temperature has no per cent; give it like "2 K"'
            require(not (is_relative and spec.kind == "temperature"), "", mend)
            size = (
                parse_quantity(given, "number")
                if is_relative
                else parse_difference(given, spec.kind)
            )
            require(size >= 0, "", "must be zero or greater")
            found[steps] = Uncertainty(path.strip().lower(), size, is_relative)
            value = _value(case, path)
            require(
                value not in (None, float("inf")), "", "has no finite value in the case; give it"
            )
            require(value or not is_relative, "", "is a share of zero; give it as a quantity")
        except InputError as error:
            raise error.under(f'uncertainty."{path}"') from None
    return tuple(found.values())


def _value(case: Any, path: str) -> Any:
    steps = resolve(case, path)[0]
    if (name := ".".join(map(str, steps))) in RATIOS:
        return ratio_of(case, name)
    return reduce(lambda at, s: at[s] if isinstance(s, int) else getattr(at, s), steps, case)


def shifted(case: Any, item: Uncertainty, sign: int) -> Any:
    """The case with one value off by its uncertainty. A table over the radius moves as a whole."""

    def moved(value: float) -> float:
        return value + sign * item.size * (abs(value) if item.is_relative else 1)

    value = _value(case, item.path)
    new = tuple((r, moved(v)) for r, v in value) if isinstance(value, tuple) else moved(value)
    return with_values(case, {item.path: new})


def uncertainty_table(case: Any) -> dict[str, str]:
    """The inverse of `read_uncertainty`."""
    return {
        path: f"{100 * size:.15g}%"
        if is_relative
        else f"{size!r} {KINDS[resolve(case, path)[1].kind][0]}".strip()
        for path, size, is_relative in case.uncertainty
    }
