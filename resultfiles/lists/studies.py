"""A table of another method's results over a sweep: parameters, labels, and frequencies."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...model.case import Case, DiscCase
from ...model.errors import InputError, require
from ...model.io.quantities import KINDS
from ...model.io.tables.cells import Cell, last_digit_of, number_and_unit, quantity_in
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.io.values import read_value
from ...model.measurements import Frequencies, FrequencyFile, Measurement
from ...model.messages import Message
from ...model.scales import RATIOS
from ...model.schema import Spec, specs
from ...model.variation import Axes, checked_axes, resolve
from .columns import Columns
from .frequencies import one_table
from .headings import label_of, normalised

_ALIASES = {
    "nu": "poisson_ratio",
    "ν": "poisson_ratio",
    "poisson's_ratio": "poisson_ratio",
    "a/b": "radius_ratio",  # Papers use either letter for the inner radius. The ratio is below 1.
    "b/a": "radius_ratio",
}
_EDGES = {"c": "clamped", "s": "simply-supported", "ss": "simply-supported", "f": "free"}
_MOST_ROUNDING = 1e-3  # relative; 0.333 stands for a third, but 0.3 does not

Point = tuple[object, ...]  # a value for each axis of the sweep
_Steps = tuple[str | int, ...]  # the keys and indices that lead to one value of a case
_Axis = tuple[str, tuple[object, ...]]  # a path, and its values


class _Value(NamedTuple):
    value: object
    last_digit: float  # relative to the value


class _Parameter(NamedTuple):
    """A column that gives one value of the case."""

    path: str
    values: list[_Value]  # one for each row


@dataclass(frozen=True)
class Study:
    name: str
    axes: Axes
    values: dict[Point, tuple[Measurement, ...]]
    is_parameter: bool  # whether the values are frequency parameters
    notes: tuple[Message, ...]
    unmatched: int  # the number of rows that are at no point of the sweep
    asked: int  # the number of axes that the user gave; the table added those after them

    def at(self, parameters: Mapping[str, object]) -> tuple[Measurement, ...] | None:
        """The values at one point. They are empty if the table lacks a point that the user asked
        for, and None if it only lacks a combination of the axes that it added itself."""
        point = tuple(parameters[path] for path, _ in self.axes)
        if point in self.values:
            return self.values[point]
        return None if any(p[: self.asked] == point[: self.asked] for p in self.values) else ()


def read_study(source: Frequencies, case: Case, axes: Axes) -> Study:
    """Read the table. A column for a value that is not among the `axes` adds an axis."""
    table, options, choice = one_table(source)
    try:
        columns = Columns(table, options, rounded=True)
        measurements = columns.measurements()
        parameters = _parameters(table, case, axes, columns.frequency_column, options)
        swept = _all_axes(case, axes, parameters)
        by_point, unmatched = _by_point(table, measurements, parameters, swept)
        require(by_point, "", "studies.no_rows_on_sweep")
        all_axes = checked_axes(case, tuple(swept.values()))
    except InputError as error:
        raise error.in_file(options.path) from None
    name, how = Path(options.path).name, list(columns.notes)
    if parameters:
        how.append(Message.note("studies.parameters", paths=[p.path for p in parameters.values()]))
    read = Message.note(
        "studies.read_from_memory" if table.layout is Layout.MEMORY else "studies.read_from_file",
        count=len(measurements),
        file=name,
        how=how,
    )
    notes = [read, *choice]
    if unmatched:
        notes.append(Message.note("studies.rows_off_sweep", lines=unmatched))
    return Study(
        name=name,
        axes=all_axes,
        values=by_point,
        is_parameter=columns.is_parameter,
        notes=tuple(notes),
        unmatched=len(unmatched),
        asked=len(axes),
    )


def _all_axes(case: Case, axes: Axes, parameters: dict[_Steps, _Parameter]) -> dict[_Steps, _Axis]:
    """The user's axes, followed by those that the table adds."""
    swept = {resolve(case, path)[0]: (path, values) for path, values in axes}
    for steps, (path, values) in swept.items():
        require(steps in parameters or len(values) == 1, path, "studies.no_column_for_axis")
    for steps, (path, cells) in parameters.items():
        swept.setdefault(steps, (path, tuple(dict.fromkeys(cell.value for cell in cells))))
    require(swept, "header", "studies.no_parameters")
    return swept


def _by_point(
    table: Table,
    measurements: tuple[Measurement, ...],
    parameters: dict[_Steps, _Parameter],
    swept: dict[_Steps, _Axis],
) -> tuple[dict[Point, tuple[Measurement, ...]], list[int]]:
    """The measurements at each point, and the numbers of the lines that are at no point."""
    by_point: dict[Point, tuple[Measurement, ...]] = {}
    unmatched = []
    for row, measurement in enumerate(measurements):
        point = tuple(
            _on_axis(parameters[steps].values[row], values) if steps in parameters else values[0]
            for steps, (_, values) in swept.items()
        )
        if None in point:
            unmatched.append(table.rows[row][0])
        else:
            by_point[point] = (*by_point.get(point, ()), measurement)
    return by_point, unmatched


def _parameters(
    table: Table, case: Case, axes: Axes, frequency_column: int, options: FrequencyFile
) -> dict[_Steps, _Parameter]:
    """The columns whose headings name a value of the case."""
    found, swept = dict[_Steps, _Parameter](), [path for path, _ in axes]
    for index, heading in enumerate(table.header):
        if index == frequency_column or label_of(heading):
            continue
        if not (named := _path_and_unit(heading, case, swept)):
            continue
        path, unit = named
        steps, spec = resolve(case, path)
        if unit and spec.kind not in KINDS:
            continue  # A heading such as "theory_discrepancy" only starts like a key of the case.
        require(steps not in found, heading, "studies.second_column", path=path)
        is_si = path in swept or path in heading.lower() or table.layout is Layout.MEMORY
        if not unit and is_si and spec.kind in KINDS:
            unit = KINDS[spec.kind][0]
        comma = options.decimal == "comma" or table.has_decimal_commas(index)
        values: list[_Value] = []
        for (line, _), cell in zip(table.rows, table.column(index)):
            try:
                # A printed table leaves a value out where it is the same as the one above.
                repeats = cell == "" and values
                values.append(values[-1] if repeats else _value(cell, spec, unit, comma))
            except InputError as error:
                raise error.under(f"line {line}, {heading}") from None
        found[steps] = _Parameter(path, values)
    return found


def _value(cell: Cell, spec: Spec, unit: str, decimal_comma: bool) -> _Value:
    if spec.kind in KINDS:
        number = number_and_unit(cell, decimal_comma)[0]
        value = quantity_in(cell, unit, spec.kind, decimal_comma)
        return _Value(value, last_digit_of(cell) / abs(number) if number else 0.0)
    if spec.kind == "count" and not isinstance(cell, str):
        count = quantity_in(cell, "", "number", decimal_comma)
        require(count.is_integer(), "", "studies.not_whole")
        return _Value(int(count), 0.0)
    if isinstance(cell, str) and "clamped" in spec.choices:
        cell = _EDGES.get(cell.lower(), cell)
    return _Value(read_value(cell, spec, Path()), 0.0)


def _path_and_unit(heading: str, case: Case, swept: list[str]) -> tuple[str, str] | None:
    """The path and the unit in a heading, which may give the whole path or only its last key."""
    words = re.sub(r"\s*[(\[,]\s*([^\d()\[\]][^\[\]]*?)[)\]]?$", r" \1", heading.strip())
    known = [*_paths(case), *(RATIOS if isinstance(case, DiscCase) else ())]
    for cut in (len(words), *(m.start() for m in reversed(list(re.finditer("[ _]", words))))):
        name = normalised(words[:cut]).replace(" ", "_")
        name, unit = _ALIASES.get(name, name), words[cut + 1 :].strip()
        paths = [p for p in known if name in (p, p.rpartition(".")[2], p.replace(".", "_"))]
        paths = [p for p in paths if p in swept] or paths
        require(len(paths) < 2, heading, "studies.ambiguous_heading", paths=paths)
        if paths:
            return paths[0], "" if unit == "-" else unit
    return None


def _paths(owner: object, prefix: str = "") -> Iterator[str]:
    """The path of each value that can be swept in a case, or in one of its tables."""
    for key, (spec, _) in specs(owner).items():
        value = getattr(owner, key)
        if spec.many:
            for i, item in enumerate(value):
                yield from _paths(item, f"{prefix}{key}[{i}].")
        elif spec.table and value:
            yield from _paths(value, f"{prefix}{key}.")
        elif not spec.table and spec.kind != "text":
            yield prefix + key


def _on_axis(cell: _Value, axis: Sequence[object]) -> object:
    """The value of the axis that the cell gives to within its rounding, or None."""
    value = cell.value
    if not isinstance(value, float):
        return value if value in axis else None
    numbers = [other for other in axis if isinstance(other, int | float)]
    closest = min(numbers, key=lambda other: abs(other - value), default=math.nan)
    tolerance = min(cell.last_digit / 2, _MOST_ROUNDING) + 1e-9
    return closest if math.isclose(value, closest, rel_tol=tolerance) else None
