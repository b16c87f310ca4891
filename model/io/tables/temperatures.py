"""A temperature profile from a table."""

import re
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, require
from ...messages import Message
from ..files import read_text
from ..numerals import is_number
from ..quantities import to_si
from .cells import quantity_in, require_filled
from .splitting import CSV_LAYOUTS, rows_of_equal_width
from .table import Table
from .text import tables_in_text

# By kind of quantity: the headings that its column may have.
_HEADINGS = {
    "length": ("radius", "радиус", "rayon", "r"),
    "temperature": ("temperature", "temp", "temperatur", "température", "температура", "t"),
}


class _Column(NamedTuple):
    is_letter: bool  # A column whose heading is a word is preferred to one with a single letter.
    position: int
    unit: str


def read_temperatures(path: Path) -> tuple[tuple[float, float], ...]:
    """(radius, temperature) pairs from the centre outwards. The file may list them either way."""
    text = read_text(path)
    try:
        tables = tables_in_text(text, lambda cells: all(_matches(cells, k) for k in _HEADINGS))
        require(len(tables) < 2, "", "tables.several_temperature_tables", count=len(tables))
        table = tables[0] if tables else _without_header(text)
        table.check_rows()
        columns = {kind: _column(table.header, kind) for kind in _HEADINGS}
        comma = table.has_decimal_commas(*(column.position for column in columns.values()))
        radii, temperatures = (_values(table, kind, columns[kind], comma) for kind in _HEADINGS)
    except InputError as error:
        raise error.in_file(path) from None
    rows = list(zip(radii, temperatures))
    return tuple(rows if radii[0] <= radii[-1] else reversed(rows))


def _without_header(text: str) -> Table:
    for _, rows in rows_of_equal_width(text, CSV_LAYOUTS, lambda row: not row[0].startswith("#")):
        if all(len(cells) == 2 and all(map(is_number, cells)) for _, cells in rows):
            return Table([names[0] for names in _HEADINGS.values()], list(rows))
    raise InputError("header", Message.error("tables.no_temperature_header"))


def _matches(header: list[str], kind: str) -> list[_Column]:
    """The columns whose headings name this kind of quantity, the best one first."""
    found, names = [], "|".join(_HEADINGS[kind])
    for index, cell in enumerate(header):
        match = re.fullmatch(rf"({names})(?:[ _,/(\[]+(?:in (?=\w))?(.*))?", cell, re.IGNORECASE)
        if match and _is_empty_or_unit(unit := (match[2] or "").strip(" ()[]"), kind):
            found.append(_Column(len(match[1]) == 1, index, unit))
    return sorted(found)


def _column(header: list[str], kind: str) -> _Column:
    best, *others = _matches(header, kind)
    is_repeated = others and others[0].is_letter == best.is_letter
    require(not is_repeated, "header", "tables.repeated_column", name=_HEADINGS[kind][0])
    return best


def _is_empty_or_unit(unit: str, kind: str) -> bool:
    try:
        return not unit or bool(to_si(1.0, unit, kind))
    except InputError:
        return False


def _values(table: Table, kind: str, column: _Column, decimal_comma: bool) -> list[float]:
    values = []
    for (line, _), cell in zip(table.rows, table.column(column.position)):
        try:
            require_filled(cell)
            values.append(quantity_in(cell, column.unit, kind, decimal_comma))
        except InputError as error:
            raise error.under(f"line {line}, {_HEADINGS[kind][0]}") from None
    return values
