"""CSV tables as spreadsheets and people save them."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import ceilings
from .errors import InputError, require
from .files import read_text
from .numerals import split_number, tidy
from .quantities import KINDS, parse_quantity, to_si

Row = tuple[int, list[str]]  # line number, cells
_BLANKS = ("", "-", "n/a", "na", "none", "null")


@dataclass(frozen=True)
class Column:
    """A column to look for. Its kind is that of a quantity, or "text"."""

    names: tuple[str, ...]
    kind: str
    required: bool = True
    default_unit: str = ""


def read_table(path: Path, columns: Sequence[Column]) -> list[tuple[int, list[float | str | None]]]:
    """Each row's line number and its values in SI, in the order of `columns`."""
    lines = read_text(path).split("\n")
    try:
        require(
            sum(bool(line.strip(" ,;\t")) for line in lines) <= ceilings.TABLE_ROWS + 20,
            "",
            f"has more than the limit of {ceilings.TABLE_ROWS} rows; thin it out",
        )
        delimiter, places, width, rows = _find_layout(lines, columns)
        require(rows, "", "has no rows of numbers; add them under the header")
        used = [cells[i] for _, cells in rows for i, _ in filter(None, places) if i < len(cells)]
        comma = _uses_decimal_comma(used, delimiter)
        return [(row[0], _read_row(row, columns, places, width, comma)) for row in rows]
    except InputError as error:
        raise error.in_file(path) from None


Place = tuple[int, str] | None  # a column's position and the unit in its header


def _find_layout(
    lines: list[str], columns: Sequence[Column]
) -> tuple[str, list[Place], int, list[Row]]:
    layouts = []
    for delimiter in (";", "\t", ",", "|", " "):
        rows = _split(lines, delimiter)
        for index, (_, cells) in enumerate(rows[:40]):
            places = [_place(cells, column) for column in columns]
            if all(place or not column.required for place, column in zip(places, columns)):
                body = [row for row in rows[index + 1 :] if row[1] != cells]
                if body and not any(map(_is_number, body[0][1])):
                    under = body.pop(0)[1]  # a row of units under the header
                    places = [p and (p[0], p[1] or _unit_at(under, p[0])) for p in places]
                score = (sum(map(bool, places)), bool(body) and any(map(_is_number, body[0][1])))
                layouts.append(((*score, index), (delimiter, places, len(cells), body)))
    if layouts:
        return max(layouts, key=lambda layout: layout[0])[1]
    return _headerless(lines, columns)


def _headerless(
    lines: list[str], columns: Sequence[Column]
) -> tuple[str, list[Place], int, list[Row]]:
    """A table of just the required columns, in order, needs no header."""
    needed = [column for column in columns if column.required]
    for delimiter in (";", "\t", ","):
        rows = _split(lines, delimiter)
        if rows and all(len(c) == len(needed) and all(map(_is_number, c)) for _, c in rows):
            if len(needed) == 1 and all(re.fullmatch(r"\d{1,2},\d+", c[0]) for _, c in rows):
                break  # "2,50" may be a label and a value
            places = [(needed.index(c), "") if c.required else None for c in columns]
            return ",", places, len(needed), rows
    header = ",".join(column.names[0] for column in columns)
    names = " and ".join(f'"{column.names[0]}"' for column in needed)
    raise InputError("header", f'found no header with {names}; start with a line like "{header}"')


def _split(lines: list[str], delimiter: str) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        line = line.strip() if delimiter == " " else line
        try:
            raw = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error as error:
            raise InputError(f"line {number}", f"{error}; mend the line") from None
        cells = [tidy(cell).lstrip("'") for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith(("#", "sep=")):
            rows.append((number, cells))
    return rows


def _place(cells: list[str], column: Column) -> Place:
    found = []
    for index, cell in enumerate(cells):
        for rank, name in enumerate(column.names):
            pattern = name.replace("_", "[ _-]?") + r"(?:[ _,/(\[]+(?:in (?=\w))?(.*))?"
            match = re.fullmatch(pattern, cell, re.IGNORECASE)
            if match and _fits(unit := _bare_unit(match[1] or ""), column):
                found.append((rank if len(name) < 3 else 0, index, unit))
                break
    found.sort()
    if len(found) > 1 and found[0][0] == found[1][0]:
        raise InputError("header", f'two columns hold "{column.names[0]}"; keep one')
    return found[0][1:] if found else None


def _bare_unit(text: str) -> str:
    return re.sub("_(per_)?", "/", text.strip(" ()[]"))


def _unit_at(cells: list[str], index: int) -> str:
    unit = _bare_unit(cells[index]) if index < len(cells) else ""
    return "" if unit in _BLANKS else unit


def _fits(unit: str, column: Column) -> bool:
    if column.kind in ("text", "number"):
        return len(unit) <= 1
    try:
        return not unit or bool(to_si(1.0, unit, column.kind))
    except InputError:
        return False


def _is_number(cell: str) -> bool:
    return bool(re.match(r"[-+]?[.,]?\d(?!/[a-z])", cell))


def _uses_decimal_comma(cells: list[str], delimiter: str) -> bool:
    commas = [cell for cell in cells if "," in cell]
    plain = any(re.search(r",(\d{1,2}|\d{4,})(?![\d.,])|^-?0,", cell) for cell in commas)
    dotted = [cell for cell in cells if "." in cell]
    doubtful = [cell for cell in dotted if re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])", cell)]
    if plain and doubtful:
        problem = "is ambiguous among decimal commas; write it without the point"
        raise InputError("", f'"{doubtful[0]}" {problem}')
    return (plain or delimiter == ";") and all("," in cell for cell in dotted)


def _read_row(
    row: Row, columns: Sequence[Column], places: list[Place], width: int, comma: bool
) -> list[float | str | None]:
    number, cells = row
    require(
        len(cells) <= width,
        f"line {number}",
        f"has {len(cells)} cells under a header of {width}, so a comma is ambiguous; "
        "use decimal points, or semicolons between the columns",
    )
    values: list[float | str | None] = []
    for column, place in zip(columns, places):
        cell = cells[place[0]] if place and place[0] < len(cells) else ""
        try:
            if place is None or cell.lower() in _BLANKS:
                require(not column.required, "", "is empty; fill it in or delete the row")
                values.append(None)
            else:
                values.append(_read_cell(cell, column, place[1] or column.default_unit, comma))
        except InputError as error:
            raise error.under(f"line {number}, {column.names[0]}") from None
    return values


def _read_cell(cell: str, column: Column, unit: str, comma: bool) -> float | str:
    if column.kind == "text":
        return cell.lower()
    require(len(cell) <= ceilings.QUANTITY_CHARACTERS, "", "is too long; shorten it")
    if column.kind != "number" and not split_number(cell, comma)[1]:
        example = f"{column.names[0]} ({KINDS[column.kind][0]})"
        require(unit, "", f'has no unit; put it in the header, like "{example}"')
        cell = f"{cell} {unit}"
    return parse_quantity(cell, column.kind, comma)
