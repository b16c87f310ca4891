"""The columns of a table that label its modes: nodal diameters and circles, index and whirl."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from ...model.errors import Argument, InputError
from ...model.io.tables.cells import Cell, is_blank
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.measurements import checked_label
from ...model.messages import Message
from .headings import column_named, label_of, normalised

_WHOLE = re.compile(r"\+?(\d{1,5})(?:[.,]0*)?(?:e\+?0+)?", re.ASCII)
_MODE_NUMBER = re.compile(
    r"(?:(?:eigen ?)?mode|set)(?: ?(?:no|nr|num|number|id|#|№)\.?)?|мода|(?:номер|№) моды"
)


class Labels(NamedTuple):
    values: dict[str, list[int | str | None]]  # by the field of Measurement: a value for each row
    notes: list[Message]
    columns: set[int]  # those that the notes account for


def read_labels(table: Table, diameters_column: str | int | None, hertz: list[float]) -> Labels:
    columns, labels = _label_columns(table, diameters_column), Labels({}, [], set())
    for key, index in columns.items():
        heading = table.header[index]
        labels.columns.add(index)
        is_chosen = key == "nodal_diameters" and diameters_column
        # A column with a single letter as its heading may only number the rows.
        if len(heading) == 1 and not is_chosen and (start := _start_of_count(table, index)) >= 0:
            is_only_label = len(columns) == 1
            if _has_repeated_frequency(hertz) or (key == "nodal_circles" and is_only_label):
                labels.notes.append(Message.note("lists.counts_rows", heading=heading))
                continue
            if key == "nodal_diameters" and is_only_label and start == 1 and hertz == sorted(hertz):
                labels.notes.append(_may_count_rows(heading, table.layout is Layout.MEMORY))
        labels.values[key] = [
            _label(key, line, cell) for (line, _), cell in zip(table.rows, table.column(index))
        ]
        labels.notes.append(_source_note(key, heading))
    _add_mode_numbers(table, labels)
    return labels


def _add_mode_numbers(table: Table, labels: Labels) -> None:
    """A column holds the modes' numbers if its heading says so, and its cells are whole numbers
    from 1 that differ wherever the other labels are equal."""
    for index, heading in enumerate(table.header):
        if index in labels.columns or not _MODE_NUMBER.fullmatch(normalised(heading)):
            continue
        numbers = [_mode_number(cell) for cell in table.column(index)]
        if all(numbers) and len(set(zip(numbers, *labels.values.values()))) == len(numbers):
            labels.values["mode_number"] = list(numbers)
            labels.notes.append(Message.note("lists.numbers_from", heading=heading))
            labels.columns.add(index)
            return


def _mode_number(cell: Cell) -> int | None:
    whole = _WHOLE.fullmatch(str(cell).lower().removeprefix("mode").strip())
    return int(whole[1]) if whole else None


def _label_columns(table: Table, diameters_column: str | int | None) -> dict[str, int]:
    columns: dict[str, int] = {}
    # The longest heading comes last, so a name in words is preferred to a letter.
    for index, heading in sorted(enumerate(table.header), key=lambda item: len(item[1])):
        if key := label_of(heading):
            columns[key] = index
    if diameters_column is not None:
        columns.pop("nodal_diameters", None)
        if normalised(str(diameters_column)) != "none":
            argument = Argument("diameters_column")
            columns["nodal_diameters"] = column_named(table.header, diameters_column, argument)
    return columns


def _start_of_count(table: Table, index: int) -> int:
    """The first number of a column that rises by one from row to row; -1 for any other column."""
    numbers = []
    for cell in table.column(index):
        if isinstance(cell, str) and cell.rstrip(".").isdecimal():
            cell = int(cell.rstrip("."))
        if not isinstance(cell, int) or cell < 0:
            return -1
        numbers.append(cell)
    counts = len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
    return numbers[0] if counts else -1


def _has_repeated_frequency(hertz: list[float]) -> bool:
    """Modes with different labels do not share a frequency, but the two of a pair do."""
    return any(math.isclose(a, b, rel_tol=1e-4) for a, b in pairwise(hertz))


def _may_count_rows(heading: str, in_memory: bool) -> Message:
    """The note on a column "n" that runs 1, 2, 3. Such a column "N" is refused."""
    if not heading.islower():
        problem = Message.error(
            "lists.diameters_or_row_numbers_in_memory"
            if in_memory
            else "lists.diameters_or_row_numbers",
            heading=heading,
        )
        raise InputError(heading, problem)
    return Message.note(
        "lists.may_count_rows_in_memory" if in_memory else "lists.may_count_rows", heading=heading
    )


def _source_note(key: str, heading: str) -> Message:
    return {
        "nodal_diameters": Message.note("lists.diameters_from", heading=heading),
        "nodal_circles": Message.note("lists.circles_from", heading=heading),
        "harmonic_index": Message.note("lists.indices_from", heading=heading),
        "whirl": Message.note("lists.whirl_from", heading=heading),
    }[key]


def _label(key: str, line: int, cell: Cell) -> int | str | None:
    if is_blank(cell):
        return None
    if isinstance(cell, str) and (whole := _WHOLE.fullmatch(cell.lower())):
        cell = int(whole[1])
    try:
        return checked_label(key, cell)
    except InputError as error:
        raise InputError(f"line {line}, {key}", error.message) from None
