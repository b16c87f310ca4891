"""Varying a case by the paths of its values, as a sweep does."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

from . import ceilings
from .errors import InputError, require
from .io.hints import key_hint
from .io.quantities import KINDS, parse_difference, parse_quantity
from .io.values import read_value
from .scales import (
    RATIOS,
    given_ratios,
    kind_of_ratio,
    lengths_for,
    ratio_keys,
    ratio_of,
    speed_for,
    unit_material,
)
from .schema import Spec, specs

T = TypeVar("T")
Axes = tuple[tuple[str, tuple[Any, ...]], ...]


def resolve(case: Any, path: str) -> tuple[tuple[str | int, ...], Spec]:
    """The steps to a value such as "tensioning[0].thinning", and its spec."""
    words = [word for word in re.split(r"[.\[\]]", path.strip().lower()) if word]
    if ".".join(words) in RATIOS and "disc" in specs(case) and "material" in specs(case):
        return tuple(words), Spec(kind_of_ratio(".".join(words)))
    steps: list[str | int] = []
    owner, spec = case, Spec("table", table=type(case))
    while words:
        require(spec.table, "", "goes on past a value; shorten the path")
        key, known = words.pop(0), specs(spec.table)
        if key not in known:
            raise InputError(
                "", f'"{key}" is not a known key; {key_hint(key, [*known, *ratio_keys(steps[:1])])}'
            )
        spec, owner = known[key][0], getattr(owner, key)
        steps.append(key)
        require(owner or not spec.table, "", f"the case has no [{key}] to vary; add one")
        if spec.many:
            indexed = bool(words) and words[0].isascii() and words[0].isdigit()
            index = int(words.pop(0)) if indexed else 0
            require(
                index < len(owner) and (indexed or len(owner) == 1),
                "",
                f"say which, from {key}[0] to {key}[{len(owner) - 1}]",
            )
            steps.append(index)
            owner = owner[index]
    require(not spec.table, "", 'names a table; name a value, like "disc.thickness"')
    return tuple(steps), spec


def with_values(case: T, values: Mapping[str, Any]) -> T:
    """A copy of a case with some values changed. It is checked only once all are set.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    values : mapping
        Values in SI units, by paths such as "disc.thickness" or "tensioning[0].thinning".
        A ratio such as "disc.radius_ratio" overrides the value that it stands for.

    Returns
    -------
    Case
        Of the same kind.

    Examples
    --------
    >>> with_values(load_example("saw"), {"disc.thickness": 4e-3}).disc.thickness
    0.004
    """
    changes = {resolve(case, path)[0]: value for path, value in values.items()}
    ratios = {path: changes.pop(_steps(path)) for path in RATIOS if _steps(path) in changes}
    kept = [path for path in given_ratios(case) if _steps(RATIOS[path]) not in changes]
    kept = [path for path in kept if RATIOS[path] not in map(RATIOS.get, ratios)]
    if not (ratios or given_ratios(case)):
        return _replaced(case, changes)
    return _with_ratios(case, changes, {path: ratio_of(case, path) for path in kept} | ratios)


def _steps(path: str) -> tuple[str | int, ...]:
    return tuple(path.split("."))


def _with_ratios(case: Any, changes: dict[tuple[Any, ...], Any], ratios: dict[str, float]) -> Any:
    """A ratio overrides the value that it stands for. The speed needs the rest, so is last."""
    for path, ratio in ratios.items():
        require(isinstance(ratio, Real) and math.isfinite(ratio), path, "must be a number")
    values = lengths_for(
        ratios, changes.get(_steps("disc.outer_diameter"), case.disc.outer_diameter)
    )
    if case.nondimensional:
        nu = changes.get(_steps("material.poisson_ratio"), case.material.poisson_ratio)
        values |= unit_material(values.get("disc.thickness", case.disc.thickness), nu)
    case = _replaced(
        case, changes | {_steps(k): v for k, v in values.items()} | {("ratios",): tuple(ratios)}
    )
    speeds = [path for path in ratios if RATIOS[path] == "rotation.speed"]
    require(len(speeds) < 2, " and ".join(speeds), "each give the speed; keep one")
    return _replaced(case, {_steps(RATIOS[p]): speed_for(case, p, ratios[p]) for p in speeds})


def _replaced(owner: Any, changes: dict[tuple[Any, ...], Any]) -> Any:
    if () in changes:
        return changes[()]
    parts = {}
    for head in dict.fromkeys(steps[0] for steps in changes):
        below = {steps[1:]: value for steps, value in changes.items() if steps[0] == head}
        is_index = isinstance(head, int)
        try:
            parts[head] = _replaced(owner[head] if is_index else getattr(owner, head), below)
        except InputError as error:
            raise error.under(str(head)) from None
    if isinstance(owner, tuple):
        return tuple(parts.get(i, item) for i, item in enumerate(owner))
    return replace(owner, **parts)


def read_sweep(case: Any, data: object, folder: Path, in_si: bool = False) -> Axes:
    """The axes of a [sweep] table, each as its path and its values in SI units.

    With `in_si`, a bare number is in SI units, as elsewhere in a program.
    """
    if not isinstance(data, Mapping):
        raise InputError("sweep", "must be a table; write [sweep]")
    axes, seen = [], set()
    for path, given in flattened(data):
        try:
            steps, spec = resolve(case, path)
            require(steps not in seen, "", "is swept twice; keep one")
            seen.add(steps)
            given = _with_units(given, spec) if in_si else given
            axes.append((path.strip().lower(), _read_axis(given, spec, folder)))
        except InputError as error:
            raise error.under(f'sweep."{path}"') from None
    return checked_axes(case, tuple(axes))


def checked_axes(case: Any, axes: Axes) -> Axes:
    _require_size(math.prod(len(values) for _, values in axes), "sweep")
    for path, _ in axes if getattr(case, "nondimensional", False) else ():
        problem = f"has a dimension, and the case has none; sweep one of {', '.join([*RATIOS][:3])}"
        require(
            resolve(case, path)[1].kind in ("number", "choice", "text"), f'sweep."{path}"', problem
        )
    return axes


def _with_units(given: Any, spec: Spec, depth: int = 0) -> Any:
    """A program's numbers and arrays, as a case file would have them."""
    if isinstance(given, Mapping):
        return {key: _with_units(value, spec) for key, value in given.items()}
    if isinstance(given, Real) and not isinstance(given, bool):
        unit, number = KINDS.get(spec.kind, ("",))[0], float(given)
        return (
            "rigid"
            if spec.rigid and number == math.inf
            else f"{number!r} {unit}"
            if unit
            else number
        )
    if isinstance(given, str | Path) or not hasattr(given, "__iter__"):
        return str(given) if isinstance(given, Path) else given
    items = list(given)
    if spec.profile and depth == 2 and len(items) == 2:  # a point of a profile
        return [_with_units(items[0], Spec("length")), _with_units(items[1], spec)]
    return [_with_units(item, spec, depth + 1) for item in items]


def flattened(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        if isinstance(value, Mapping) and not {"from", "to", "step"} & {k.lower() for k in value}:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _require_size(points: float, key: str) -> None:
    most = ceilings.SWEEP_POINTS
    require(points <= most, key, f"has {points:.0f} points and the limit is {most}; use fewer")


def _read_axis(given: Any, spec: Spec, folder: Path) -> tuple[Any, ...]:
    if not isinstance(given, Mapping):
        require(isinstance(given, list) and given, "", "must be a list, or { from, to, step }")
        return tuple(read_value(value, spec, folder) for value in given)
    given = {key.lower(): value for key, value in given.items()}
    require(set(given) == {"from", "to", "step"}, "", "needs just the keys from, to and step")
    require(spec.kind in (*KINDS, "count"), "", "is not a number; list its values")
    kind = "number" if spec.kind == "count" else spec.kind
    start, end = (parse_quantity(given[key], kind) for key in ("from", "to"))
    step = parse_difference(given["step"], kind)
    require(step and (end - start) / step >= 0, "step", 'must lead from "from" towards "to"')
    _require_size((end - start) / step + 1, "step")
    steps = [i * step for i in range(int((end - start) / step + 1e-9) + 1)]
    values = [
        0.0 if abs(start + s) < 1e-9 * abs(step) else float(f"{start + s:.14g}") for s in steps
    ]
    return tuple(read_value(v, spec, folder) if spec.kind == "count" else v for v in values)
