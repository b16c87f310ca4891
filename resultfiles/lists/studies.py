"""A table of another method's results over a sweep: parameters, labels, and frequencies."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...model.errors import InputError, require
from ...model.io.numerals import last_digit, split_number
from ...model.io.quantities import KINDS, parse_quantity
from ...model.io.tables.text import Table, uses_decimal_comma
from ...model.io.values import read_value
from ...model.measurements import Frequencies, FrequencyFile, Measurement
from ...model.messages import Note
from ...model.scales import RATIOS
from ...model.schema import Spec, specs
from ...model.variation import Axes, checked_axes, resolve
from .columns import Columns
from .frequencies import one_table
from .headings import label_of, plain

_ALIASES = {
    "nu": "poisson_ratio",
    "ν": "poisson_ratio",
    "poisson's_ratio": "poisson_ratio",
    "a/b": "radius_ratio",  # Whichever letter is the inner radius, the ratio is under one.
    "b/a": "radius_ratio",
}
_EDGES = {"c": "clamped", "s": "simply-supported", "ss": "simply-supported", "f": "free"}
_SAME = 1e-3  # 0.333 stands for a third, but 0.3 does not.


@dataclass(frozen=True)
class Study:
    """`values` are by the point's values of the `axes`, in order."""

    name: str
    axes: Axes
    values: dict[tuple[Any, ...], tuple[Measurement, ...]]
    is_parameter: bool  # whether they are frequency parameters
    notes: tuple[Note, ...]
    unmatched: int  # rows that belong to no point
    asked: int  # how many of the axes, the first, were asked for rather than added by the table

    def at(self, parameters: dict[str, Any]) -> tuple[Measurement, ...] | None:
        """Empty where the table lacks a point that was asked for, and None at any other gap."""
        point = tuple(parameters[path] for path, _ in self.axes)
        if point in self.values:
            return self.values[point]
        return None if any(p[: self.asked] == point[: self.asked] for p in self.values) else ()


def read_study(source: Frequencies, case: Any, axes: Axes) -> Study:
    """A column for a value that is not among the `axes` adds an axis."""
    name, table, options, others = one_table(source)
    try:
        columns = Columns(table, options, rounded=True)
        measurements = columns.measurements()
        found = dict(_parameters(table, case, axes, columns.frequency_place(), options))
        swept = {resolve(case, path)[0]: (path, values) for path, values in axes}
        for steps, (path, values) in swept.items():
            problem = "is swept, and the table has no column for it; add one with that heading"
            require(steps in found or len(values) == 1, path, problem)
        for steps, (path, cells) in found.items():
            swept.setdefault(steps, (path, tuple(dict.fromkeys(value for value, _ in cells))))
        require(
            swept, "header", "names no value of the case; head a column like disc.thickness (mm)"
        )
        by_point, lost = _by_point(table, measurements, found, swept)
        require(by_point, "", "has no row at any point of the sweep; check its columns' units")
        every = checked_axes(case, tuple(swept.values()))
    except InputError as error:
        raise error.in_file(name if table.delimiter == "memory" else options.path) from None
    how = [*columns.notes, "parameters " + ", ".join(path for path, _ in found.values())]
    notes = [f"Read {len(measurements)} values from {name}: {'; '.join(how)}.", *others]
    if lost:
        lines = ", ".join(lost[:10]) + " and more" * (len(lost) > 10)
        notes.append(
            f"The table's lines {lines} are at no point of the sweep, so this cannot pass."
        )
    return Study(
        name=name,
        axes=every,
        values=by_point,
        is_parameter=columns.is_parameter,
        notes=tuple(notes),
        unmatched=len(lost),
        asked=len(axes),
    )


def _by_point(
    table: Table,
    measurements: tuple[Measurement, ...],
    found: dict[Any, Any],
    swept: dict[Any, Any],
) -> tuple[dict[tuple[Any, ...], tuple[Measurement, ...]], list[str]]:
    """And the lines that belong to no point."""
    by_point: dict[tuple[Any, ...], tuple[Measurement, ...]] = {}
    lost = []
    for row, measurement in enumerate(measurements):
        point = tuple(
            _on_axis(found[steps][1][row], values) if steps in found else values[0]
            for steps, (_, values) in swept.items()
        )
        if None in point:
            lost.append(str(table.rows[row][0]))
        else:
            by_point[point] = (*by_point.get(point, ()), measurement)
    return by_point, lost


def _parameters(
    table: Table, case: Any, axes: Axes, frequencies: int, options: FrequencyFile
) -> Iterator[tuple[Any, tuple[str, list[tuple[Any, float]]]]]:
    """By the steps to a value: its path, and each row's value with its last digit, relative."""
    seen, swept = set(), [path for path, _ in axes]
    for place, heading in enumerate(table.header):
        if place == frequencies or label_of(heading) or not (named := _named(heading, case, swept)):
            continue
        (path, unit), cells = named, table.column(place)
        steps, spec = resolve(case, path)
        if (
            unit and spec.kind not in KINDS
        ):  # Such as theory_discrepancy: its start is no word of ours.
            continue
        require(steps not in seen, heading, f"is a second column for {path}; keep one")
        seen.add(steps)
        is_si = path in swept or path in heading.lower() or table.delimiter == "memory"
        comma = options.decimal == "comma" or uses_decimal_comma(cells, table.delimiter)
        values: list[tuple[Any, float]] = []
        for (line, _), cell in zip(table.rows, cells):
            try:
                # A printed table leaves a value out where it is the same as the one above.
                values.append(
                    _value(cell, spec, unit, is_si, comma) if cell or not values else values[-1]
                )
            except InputError as error:
                raise error.under(f"line {line}, {heading}") from None
        yield steps, (path, values)


def _value(cell: str, spec: Spec, unit: str, is_si: bool, comma: bool) -> tuple[Any, float]:
    if spec.kind not in KINDS:
        word = _EDGES.get(cell.lower(), cell) if "clamped" in spec.choices else cell
        return read_value(word, spec, Path()), 0.0
    number, own_unit = split_number(cell, comma)
    unit = "" if own_unit else unit or KINDS[spec.kind][0] * is_si
    value = parse_quantity(f"{cell} {unit}".strip(), spec.kind, comma)
    return value, last_digit(cell) / abs(number) if number else 0.0


def _named(heading: str, case: Any, swept: list[str]) -> tuple[str, str] | None:
    """The path and the unit that a heading names, by the whole path or by its last key."""
    words = re.sub(r"\s*[(\[,]\s*([^\d()\[\]][^\[\]]*?)[)\]]?$", r" \1", heading.strip())
    for cut in (len(words), *(m.start() for m in reversed(list(re.finditer("[ _]", words))))):
        name = plain(words[:cut]).replace(" ", "_")
        name, unit = _ALIASES.get(name, name), words[cut + 1 :].strip()
        paths = [p for p in _paths(case) if name in (p, p.rpartition(".")[2], p.replace(".", "_"))]
        paths = [p for p in paths if p in swept] or paths
        require(len(paths) < 2, heading, f"may be {' or '.join(paths)}; head it by one of those")
        if paths:
            return paths[0], "" if unit == "-" else unit
    return None


def _paths(owner: Any, prefix: str = "") -> Iterator[str]:
    for key, (spec, _) in specs(owner).items():
        value = getattr(owner, key)
        if spec.many:
            for i, item in enumerate(value):
                yield from _paths(item, f"{prefix}{key}[{i}].")
        elif spec.table and value:
            yield from _paths(value, f"{prefix}{key}.")
        elif not spec.table and spec.kind != "text":
            yield prefix + key
    if not prefix and owner.kind.by_harmonic:
        yield from RATIOS


def _on_axis(cell: tuple[Any, float], axis: tuple[Any, ...]) -> Any:
    value, digit = cell
    if not isinstance(value, float):
        return value if value in axis else None
    nearest = min(axis, key=lambda other: abs(other - value))
    return nearest if math.isclose(value, nearest, rel_tol=min(digit / 2, _SAME) + 1e-9) else None
