"""Varying a case by the paths of its values, as a sweep does."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from numbers import Real
from pathlib import Path
from typing import Any, cast

from . import ceilings
from .case import Case, DiscCase, SameCase
from .errors import InputError, require
from .io.hints import key_hint
from .io.quantities import KINDS, parse_difference
from .io.values import SIValue, is_length, read_quantity, read_value
from .messages import Message
from .parts.loads import LARGEST_THINNING, LostThickness, thickness_under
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

# The type of a value depends on its path, so it cannot be checked before the program runs.
Axes = tuple[tuple[str, tuple[Any, ...]], ...]  # the path and the values of each axis of a sweep
Steps = tuple[str | int, ...]  # the keys and list indices that lead from a case to a value


def resolve(case: Case, path: str) -> tuple[Steps, Spec]:
    """The steps to a value such as "tensioning[0].thinning", and the value's spec."""
    words = [word for word in re.split(r"[.\[\]]", path.strip().lower()) if word]
    if ".".join(words) in RATIOS and isinstance(case, DiscCase):
        return tuple(words), Spec(kind_of_ratio(".".join(words)))
    steps: list[str | int] = []
    owner: object = case
    spec = Spec("table", table=type(case))
    while words:
        require(spec.table, "", "variation.path_too_long")
        key, known = words.pop(0), specs(spec.table)
        if key not in known:
            hint = key_hint(key, [*known, *ratio_keys(steps[:1])])
            raise InputError("", Message.error("variation.unknown_key", key=key, hint=hint))
        spec, owner = known[key][0], getattr(owner, key)
        steps.append(key)
        require(owner or not spec.table, "", "variation.table_missing", key=key)
        if spec.many and isinstance(owner, tuple):
            has_index = bool(words) and words[0].isascii() and words[0].isdigit()
            index = int(words.pop(0)) if has_index else 0
            is_clear = index < len(owner) and (has_index or len(owner) == 1)
            require(is_clear, "", "variation.which_entry", key=key, last=len(owner) - 1)
            steps.append(index)
            owner = owner[index]
    require(not spec.table, "", "variation.path_is_table")
    return tuple(steps), spec


def part_of(owner: Any, step: str | int) -> Any:
    """An entry of a list of tables by its index, or a value of a table by its key."""
    return owner[step] if isinstance(step, int) else getattr(owner, step)


def with_values(case: SameCase, values: Mapping[str, object]) -> SameCase:
    """A copy of a case with some values changed. The case is checked after all are set.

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
        A case of the same kind.

    Examples
    --------
    >>> with_values(load_example("saw"), {"disc.thickness": 4e-3}).disc.thickness
    0.004
    """
    changes = {resolve(case, path)[0]: value for path, value in values.items()}
    ratios = {path: changes.pop(_steps(path)) for path in RATIOS if _steps(path) in changes}
    kept = [path for path in given_ratios(case) if _steps(RATIOS[path]) not in changes]
    kept = [path for path in kept if RATIOS[path] not in map(RATIOS.get, ratios)]
    if not isinstance(case, DiscCase) or not (ratios or given_ratios(case)):
        return with_lost_thickness(_replaced(case, changes))
    ratios = {path: ratio_of(case, path) for path in kept} | ratios
    return cast(SameCase, with_lost_thickness(_with_ratios(case, changes, ratios)))


def with_lost_thickness(case: SameCase) -> SameCase:
    """The case with the fraction calculated for each thinning that was given as a length."""
    if not isinstance(case, DiscCase):
        return case
    changes: dict[Steps, object] = {}
    for i, band in enumerate(case.tensioning):
        for key in ("thinning", "thinning_outer"):
            if isinstance(given := getattr(band, key), LostThickness):
                name = f"tensioning[{i}].{key}"
                require(not case.nondimensional, name, "parts.thinning_needs_dimensions")
                thickness = thickness_under(band, case.disc, key)
                most = LARGEST_THINNING * thickness
                require(abs(given.length) <= most, name, "parts.thinning_too_deep", most_m=most)
                changes["tensioning", i, key] = LostThickness.of(given.length, thickness)
    return cast(SameCase, _replaced(case, changes) if changes else case)


def _steps(path: str) -> Steps:
    return tuple(path.split("."))


def _with_ratios(case: DiscCase, changes: dict[Steps, Any], ratios: dict[str, Any]) -> DiscCase:
    """Apply the changes, then the ratios. The speed is set last, as it depends on the rest."""
    for path, ratio in ratios.items():
        require(isinstance(ratio, Real) and math.isfinite(ratio), path, "values.not_number")
    values = lengths_for(
        ratios, changes.get(_steps("disc.outer_diameter"), case.disc.outer_diameter)
    )
    if case.nondimensional:
        nu = changes.get(_steps("material.poisson_ratio"), case.material.poisson_ratio)
        values |= unit_material(values.get("disc.thickness", case.disc.thickness_range[0]), nu)
    case = _replaced(
        case, changes | {_steps(k): v for k, v in values.items()} | {("ratios",): tuple(ratios)}
    )
    speeds = [path for path in ratios if RATIOS[path] == "rotation.speed"]
    if len(speeds) > 1:
        raise InputError(speeds[0], Message.error("values.given_with", other=speeds[1]))
    return _replaced(case, {_steps(RATIOS[p]): speed_for(case, p, ratios[p]) for p in speeds})


def _replaced(owner: Any, changes: Mapping[Steps, object]) -> Any:
    """A copy of a case, a table or a list of tables, with the values at some steps replaced."""
    if () in changes:
        return changes[()]
    parts = {}
    for head in dict.fromkeys(steps[0] for steps in changes):
        below = {steps[1:]: value for steps, value in changes.items() if steps[0] == head}
        try:
            parts[head] = _replaced(part_of(owner, head), below)
        except InputError as error:
            raise error.under(str(head)) from None
    if isinstance(owner, tuple):
        return tuple(parts.get(i, item) for i, item in enumerate(owner))
    return replace(owner, **{str(key): part for key, part in parts.items()})


def read_sweep(case: Case, data: object, folder: Path, in_si: bool = False) -> Axes:
    """The axes of a [sweep] table, each as its path and its values in SI units.

    With `in_si`, a bare number is in SI units, as elsewhere in a program.
    """
    if not isinstance(data, Mapping):
        raise InputError("sweep", Message.error("variation.not_a_table", name="sweep"))
    axes, seen = [], set()
    for path, given in flattened(data):
        try:
            steps, spec = resolve(case, path)
            require(steps not in seen, "", "variation.given_twice")
            seen.add(steps)
            given = _marked_as_si(given) if in_si else given
            values = _read_axis(given, spec, folder)
            if spec.or_length:  # Each length is shown as its fraction of the case's own thickness.
                values = tuple(_as_in_case(case, steps, value) for value in values)
            axes.append((path.strip().lower(), values))
        except InputError as error:
            raise error.under(f'sweep."{path}"') from None
    return checked_axes(case, tuple(axes))


def _as_in_case(case: Case, steps: Steps, thinning: float) -> float:
    if not isinstance(thinning, LostThickness):
        return thinning
    return reduce(part_of, steps, with_lost_thickness(_replaced(case, {steps: thinning})))


def checked_axes(case: Case, axes: Axes) -> Axes:
    """The axes, if the sweep is not too large and gives a nondimensional case no dimension."""
    _require_size(math.prod(len(values) for _, values in axes), "sweep")
    if isinstance(case, DiscCase) and case.nondimensional:
        ratios = [path for path in RATIOS if kind_of_ratio(path) == "number"]
        for path, _ in axes:
            is_pure = resolve(case, path)[1].kind in ("number", "choice", "text")
            require(is_pure, f'sweep."{path}"', "variation.has_dimension", ratios=ratios)
    return axes


def _marked_as_si(given: object) -> object:
    """A program's values, with each number marked as an SIValue and each array as a list."""
    if isinstance(given, Mapping):
        return {key: _marked_as_si(value) for key, value in given.items()}
    if isinstance(given, Real) and not isinstance(given, bool):
        return SIValue(given)
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [_marked_as_si(item) for item in given]
    return given


def flattened(data: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """The paths and values of nested tables. A range { from, to, step } counts as one value."""
    for key, value in data.items():
        if isinstance(value, Mapping) and not {"from", "to", "step"} & {k.lower() for k in value}:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _require_size(points: float, key: str) -> None:
    most = ceilings.SWEEP_POINTS
    require(points <= most, key, "variation.too_many_points", points=points, most=most)


def _read_axis(given: object, spec: Spec, folder: Path) -> tuple[Any, ...]:
    if not isinstance(given, Mapping):
        if not (isinstance(given, list) and given):
            raise InputError("", Message.error("variation.not_an_axis"))
        return tuple(read_value(value, spec, folder) for value in given)
    given = {key.lower(): value for key, value in given.items()}
    require(set(given) == {"from", "to", "step"}, "", "variation.range_keys")
    require(spec.kind in (*KINDS, "count"), "", "variation.range_of_words")
    if spec.or_length and any(map(is_length, given.values())):
        return tuple(map(LostThickness.of, _read_axis(given, Spec("length"), folder)))
    kind = "number" if spec.kind == "count" else spec.kind
    start, end = (read_quantity(given[key], kind) for key in ("from", "to"))
    read_step = read_quantity if isinstance(given["step"], SIValue) else parse_difference
    step = read_step(given["step"], kind)
    require(step and (end - start) / step >= 0, "step", "variation.step_direction")
    _require_size((end - start) / step + 1, "step")
    steps = [i * step for i in range(int((end - start) / step + 1e-9) + 1)]
    values = [
        0.0 if abs(start + s) < 1e-9 * abs(step) else float(f"{start + s:.14g}") for s in steps
    ]
    return tuple(
        read_value(SIValue(v), spec, folder) if spec.kind == "count" else v for v in values
    )
