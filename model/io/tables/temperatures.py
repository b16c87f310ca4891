"""A temperature profile from a table."""

import re
from pathlib import Path

from ... import ceilings
from ...errors import InputError, require
from ..files import read_text
from ..numerals import is_number, split_number
from ..quantities import KINDS, parse_quantity, to_si
from .text import BLANKS, Table, check_rows, split, tables_in_text, uses_decimal_comma

# The kind of each quantity, and its column's names. One in words goes before a letter.
_COLUMNS = {
    "length": ("radius", "радиус", "rayon", "r"),
    "temperature": ("temperature", "temp", "temperatur", "température", "температура", "t"),
}


def read_temperatures(path: Path) -> tuple[tuple[float, float], ...]:
    """(radius, temperature) pairs, listed outwards or inwards."""
    text = read_text(path)
    try:
        tables = tables_in_text(text, lambda cells: all(_places(cells, kind) for kind in _COLUMNS))
        require(len(tables) < 2, "", f"has {len(tables)} tables of temperatures; keep one")
        table = tables[0] if tables else _headerless(text)
        check_rows(table)
        places = {kind: _place(table.header, kind) for kind in _COLUMNS}
        used = [cell for place, _ in places.values() for cell in table.column(place)]
        comma = uses_decimal_comma(used, table.delimiter)
        rows = list(zip(*(_values(table, kind, *places[kind], comma) for kind in _COLUMNS)))
    except InputError as error:
        raise error.in_file(path) from None
    return tuple(rows if rows[0][0] <= rows[-1][0] else reversed(rows))


def _headerless(text: str) -> Table:
    for delimiter in (";", "\t", ","):
        rows = [row for row in split(text, delimiter) if not row[1][0].startswith("#")]
        if rows and all(len(cells) == 2 and all(map(is_number, cells)) for _, cells in rows):
            return Table([names[0] for names in _COLUMNS.values()], rows)
    mend = 'start with a line like "radius (mm),temperature (degC)"'
    raise InputError("header", f'found no header with "radius" and "temperature"; {mend}')


def _places(cells: list[str], kind: str) -> list[tuple[bool, int, str]]:
    """For each heading of the quantity: whether it is only a letter, its place and its unit."""
    found = []
    for index, cell in enumerate(cells):
        names = "|".join(_COLUMNS[kind])
        match = re.fullmatch(rf"({names})(?:[ _,/(\[]+(?:in (?=\w))?(.*))?", cell, re.IGNORECASE)
        if match and _fits(unit := (match[2] or "").strip(" ()[]"), kind):
            found.append((len(match[1]) == 1, index, unit))
    return sorted(found)


def _place(header: list[str], kind: str) -> tuple[int, str]:
    first, *others = _places(header, kind)
    twice = others and others[0][0] == first[0]
    require(not twice, "header", f'two columns hold "{_COLUMNS[kind][0]}"; keep one')
    return first[1:]


def _fits(unit: str, kind: str) -> bool:
    try:
        return not unit or bool(to_si(1.0, unit, kind))
    except InputError:
        return False


def _values(table: Table, kind: str, place: int, unit: str, comma: bool) -> list[float]:
    values, name = [], _COLUMNS[kind][0]
    for (line, _), cell in zip(table.rows, table.column(place)):
        try:
            require(cell.lower() not in BLANKS, "", "is empty; fill it in or delete the row")
            require(len(cell) <= ceilings.QUANTITY_CHARACTERS, "", "is too long; shorten it")
            if not split_number(cell, comma)[1]:
                example = f"{name} ({KINDS[kind][0]})"
                require(unit, "", f'has no unit; put it in the header, like "{example}"')
                cell = f"{cell} {unit}"
            values.append(parse_quantity(cell, kind, comma))
        except InputError as error:
            raise error.under(f"line {line}, {name}") from None
    return values
