"""Frequencies from the columns of a table, with their labels and uncertainties."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ...model.errors import Argument, InputError, require
from ...model.io.tables.cells import (
    Cell,
    holds_number,
    is_blank,
    last_digit_of,
    number_and_unit,
    quantity_in,
    require_filled,
)
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.measurements import FrequencyFile, Measurement, checked_frequency
from ...model.messages import Message
from ..origin import OtherPart
from .headings import (
    PARAMETER,
    SQUARED,
    column_named,
    frequency_heading,
    frequency_unit,
    hertz_per,
    label_of,
    numbered_columns,
)
from .labels import read_labels
from .uncertainties import uncertainties

_SAME = 1e-4  # Two frequencies that differ by less than this share are one, printed twice.
_COMPLEX = re.compile(
    r"(?:(.*?[\d.])\s*(?=[-+]))?(?<![eE])([-+]?\s*[\d.,]+(?:[eE][-+]?\d+)?)\s*[ij]"
)


class Columns:
    """Reads one table. After `measurements`, the `notes` say what was read, and how."""

    def __init__(self, table: Table, source: FrequencyFile, rounded: bool = False) -> None:
        """If `rounded`, each value gets the rounding of its last digit. A frequency parameter
        always gets it, and a value in memory never does."""
        table.check_rows()
        self.rounded, self.is_parameter = rounded, False
        self.table, self.source, self.notes = table, source, list[Message]()
        self.in_memory = table.layout is Layout.MEMORY  # No option of FrequencyFile then applies.
        self.headings = {
            i: h for i, text in enumerate(table.header) if (h := frequency_heading(text))
        }
        self.used = set[int]()  # the columns that the notes account for
        self.frequency_column = self._find_frequency_column()

    def measurements(self) -> tuple[Measurement, ...]:
        index = self.frequency_column
        values, unit = self._hertz(index, self.source.unit), self._unit(index, self.source.unit)
        self.is_parameter = unit == PARAMETER
        self.notes.insert(0, self._unit_note(index, unit))
        labels = read_labels(self.table, self.source.diameters_column, values)
        self.notes += labels.notes
        self.used |= {index, *labels.columns}
        fields: dict[str, Sequence[Any]] = dict(labels.values)  # Each has its field's type.
        if (self.rounded or self.is_parameter) and not self.in_memory:
            fields["rounding"] = self._roundings(index, unit)
        if found := uncertainties(self.table, self.source, values, unit):
            fields["uncertainty_hz"] = found.hertz
            self.notes.append(found.note)
            self.used.add(found.column)
        return tuple(
            Measurement(abs(value), buckled=value < 0, **{key: fields[key][i] for key in fields})
            for i, value in enumerate(values)
        )

    def unused(self) -> dict[int, Message]:
        """After `measurements`: the names of the other columns that hold anything, by index."""
        width = max(len(cells) for _, cells in self.table.rows)
        filled = (i for i in range(width) if not all(map(is_blank, self.table.column(i))))
        return {i: self._name(i) for i in filled if i not in self.used}

    def other_parts(self) -> tuple[OtherPart, ...]:
        """The unused columns of frequencies, apart from those that repeat the one that was read."""
        parts, own = [], self._hertz(self.frequency_column, self.source.unit)
        for index, name in self.unused().items():
            if index not in self.headings or not any(map(holds_number, self.table.column(index))):
                continue
            hertz = self._readable_hertz(index)
            if len(hertz) != len(own) or not np.allclose(hertz, own, rtol=_SAME, atol=0):
                parts.append(OtherPart(name, hertz, is_deselected=self.source.column is not None))
        return tuple(parts)

    def _readable_hertz(self, index: int) -> tuple[float, ...]:
        """A column's frequencies, without the cells that hold none."""
        unit, values = self.headings[index].unit, []
        if unit is None or unit == PARAMETER:
            return ()
        for cell in self.table.column(index):
            with suppress(InputError):
                values.append(self._cell_hertz(cell, unit or "Hz", self._has_commas(index)))
        return tuple(values)

    def _name(self, index: int) -> Message:
        if index < len(self.table.header) and (heading := self.table.header[index]):
            return Message.note("lists.named_column", heading=heading)
        return Message.note("lists.unnamed_column", number=index + 1)

    def _unit_note(self, index: int, unit: str) -> Message:
        # This reads the cells as they were written, so "9..9" is refused with any decimal mark.
        real_cells = [cell for cell in self.table.column(index) if not _complex_parts(cell)]
        has_own_units = any(number_and_unit(cell, True)[1] for cell in real_cells)
        column = self._name(index)
        if unit == PARAMETER:
            return Message.note("lists.as_parameters", column=column)
        if unit == SQUARED:
            return Message.note("lists.as_squares", column=column)
        if unit:
            return Message.note("lists.in_unit", column=column, unit=unit)
        if has_own_units:
            return Message.note("lists.in_units_of_cells", column=column)
        return Message.note("lists.assumed_hertz", column=column)

    def _roundings(self, index: int, unit: str) -> list[float]:
        """Half of each value's last digit, relative to its frequency."""
        cells = [
            re.sub(r"(?<=\d)[ '](?=\d)", "", cell) if isinstance(cell, str) else cell
            for cell in self.table.column(index)
        ]
        digits = [last_digit_of(cell) for cell in cells]
        if self.table.layout is Layout.SHEET:  # A sheet drops final zeros, so use its finest digit.
            digits = [min(digits)] * len(digits)
        # A value with several marks has grouped digits, and is taken as exact.
        sizes = [0 if _has_several_marks(c) else abs(number_and_unit(c, True)[0]) for c in cells]
        power = 2 if unit == SQUARED else 1
        return [digit / (2 * power * size) if size else 0.0 for digit, size in zip(digits, sizes)]

    def _find_frequency_column(self) -> int:
        if self.source.column is not None:
            return column_named(self.table.header, self.source.column, Argument("column"))
        if len(self.table.header) == 1:
            return 0
        best = max(heading.confidence for heading in self.headings.values())
        found = [i for i, heading in self.headings.items() if heading.confidence == best]
        found = [i for i in found if any(map(holds_number, self.table.column(i)))] or found
        if len(found) > 1 and any(self.headings[i].unit in (PARAMETER, SQUARED) for i in found):
            problem = Message.error("lists.several_columns", hint=self._column_hint(found))
            raise InputError("header", problem)
        found.sort(key=lambda i: self.headings[i].unit != "Hz")
        if any(self.headings[i].name.startswith(("undamped", "natural")) for i in found):
            found = [i for i in found if not self.headings[i].name.startswith("damped")]
        for other in found[1:]:
            self._check_agreement(found[0], other, self._column_hint(found))
        return found[0]

    def _column_hint(self, candidates: list[int]) -> Message:
        return Message.note(
            "lists.keep_one_column" if self.in_memory else "lists.choose_column",
            columns=numbered_columns(self.table.header, sorted(candidates)),
        )

    def _check_agreement(self, index: int, other: int, hint: Message) -> None:
        """Two columns of frequencies must agree to their printed digits."""
        units = [self._unit(i, None) or "Hz" for i in (index, other)]
        scales = [hertz_per(unit) for unit in units]
        for (line, cells), a, b in zip(self.table.rows, self._hertz(index), self._hertz(other)):
            digits = [scale * last_digit_of(cells[i]) for scale, i in zip(scales, (index, other))]
            rounding = (max(digits) if units[0] == units[1] else sum(digits)) / 2
            require(
                abs(a - b) <= rounding + _SAME * abs(a),
                f"line {line}",
                "lists.several_columns" if units[0] == units[1] else "lists.columns_disagree",
                first=cells[index],
                first_unit=units[0],
                second=cells[other],
                second_unit=units[1],
                hint=hint,
            )
        self.notes.append(Message.note("lists.checked_against", heading=self.table.header[other]))
        self.used.add(other)

    def _unit(self, index: int, given: str | None) -> str:
        """The unit of a whole column, or an empty text if nothing names one."""
        if given:
            unit = frequency_unit(given)
            require(unit, Argument("unit"), "lists.not_a_frequency_unit", unit=given)
            return unit or ""
        heading = self.table.header[index]
        unit = self.headings[index].unit if index in self.headings else ""
        hint = Message.note("lists.write_unit" if self.in_memory else "lists.give_unit")
        require(unit is not None, heading, "lists.unclear_unit", hint=hint)
        nearby = " ".join(["", *self.table.nearby_text])
        stated = re.search(r"(?<![\d ]) *\b(rad/s|kHz|in rpm)", nearby, re.IGNORECASE)
        if not unit and stated and stated[1].lower() not in " ".join(self.table.header).lower():
            problem = Message.error("lists.unit_in_text", text=stated[1], hint=hint)
            raise InputError(heading, problem)
        return unit or ""

    def _hertz(self, index: int, given_unit: str | None = None) -> list[float]:
        """The frequencies in a column. A negative frequency stands for a negative omega^2."""
        unit, comma = self._unit(index, given_unit) or "Hz", self._has_commas(index)
        values = []
        for (line, _), cell in zip(self.table.rows, self.table.column(index)):
            try:
                values.append(self._cell_hertz(cell, unit, comma))
            except InputError as error:
                problem = error.message
                can_choose = not (self.in_memory or self.source.decimal)
                if can_choose and _is_readable_with_decimal_comma(cell, unit):
                    problem = Message.error("lists.ambiguous_decimal", problem=problem)
                raise InputError(f"line {line}, frequency", problem) from None
        return values

    def _has_commas(self, index: int) -> bool:
        decimal = self.source.decimal
        return decimal == "comma" if decimal else self.table.has_decimal_commas(index)

    def _cell_hertz(self, cell: Cell, unit: str, comma: bool) -> float:
        if self.source.decimal and isinstance(cell, str):  # The other mark only groups digits.
            cell = cell.replace("." if comma else ",", "")
        return _hertz_in(cell, unit, comma)


def _has_several_marks(cell: Cell) -> bool:
    return isinstance(cell, str) and len(re.findall("[.,]", cell)) > 1


def _complex_parts(cell: Cell) -> re.Match[str] | None:
    return _COMPLEX.fullmatch(cell) if isinstance(cell, str) else None


def _is_readable_with_decimal_comma(cell: Cell, unit: str) -> bool:
    try:
        _hertz_in(cell, unit, True)
    except InputError:
        return False
    return True


def _hertz_in(cell: Cell, unit: str, decimal_comma: bool) -> float:
    """One cell's frequency. A frequency parameter is returned unchanged, to be scaled later."""
    require_filled(cell)
    require(not (isinstance(cell, str) and cell.startswith("=")), "", "lists.unsaved_formula")
    if unit == SQUARED:
        square = quantity_in(cell, "", "number", decimal_comma)
        return math.copysign(math.sqrt(abs(square)), square) / (2 * math.pi)
    if parts := _complex_parts(cell):
        # The real part is the frequency. If the imaginary part is larger, the mode has buckled.
        real = _hertz_in((parts[1] or "0").lstrip("-"), unit, decimal_comma)
        imaginary = _hertz_in(parts[2].strip("+- "), unit, decimal_comma)
        return real if real >= imaginary else -imaginary
    unit = "Hz" if unit == PARAMETER else unit
    return checked_frequency(quantity_in(cell, unit, "frequency", decimal_comma))


def by_parameter(table: Table) -> list[Table]:
    """Divide a sweep's table where a column's value changes and the frequencies start again."""
    columns = [i for i, heading in enumerate(table.header) if frequency_heading(heading)]
    if any(label_of(heading) for heading in table.header) or not columns:
        return [table]
    try:
        values = [number_and_unit(cell, True)[0] for cell in table.column(columns[0])]
    except InputError:
        return [table]
    restarts = {i for i, (a, b) in enumerate(pairwise(values)) if b < 0.9 * a}
    for index, heading in enumerate(table.header):
        cells = table.column(index)
        changes = {i for i, (a, b) in enumerate(pairwise(cells)) if a != b}
        if restarts and restarts == changes and 2 * len(restarts) < len(cells) - 1:
            groups = groupby(zip(cells, table.rows), key=lambda item: item[0])
            return [
                replace(table, rows=[row for _, row in rows], name=f"{heading} = {value}")
                for value, rows in groups
            ]
    return [table]
