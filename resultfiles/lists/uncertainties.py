"""The column of a table that holds its frequencies' uncertainties."""

import re
from typing import NamedTuple

from ...model.errors import InputError, require
from ...model.io.numerals import split_number
from ...model.io.quantities import parse_quantity
from ...model.io.tables.text import BLANKS, Table, uses_decimal_comma
from ...model.measurements import FrequencyFile
from .headings import PARAMETER, SQUARED, UNCERTAINTY, frequency_unit, plain

_OF_ANOTHER = re.compile(r"damp|temp|mass|thick|speed|diam|radius")


class Uncertainties(NamedTuple):
    hertz: list[float | None]  # standard ones
    how: str


def uncertainties(
    table: Table, source: FrequencyFile, hertz: list[float], frequency_unit_name: str
) -> Uncertainties | None:
    """With no unit of their own, they are in that of the frequencies."""
    headings = {i: plain(heading) for i, heading in enumerate(table.header)}
    places = [i for i, h in headings.items() if UNCERTAINTY.search(h) and not _OF_ANOTHER.search(h)]
    # A result's own columns, read back, are not the test's.
    places = [i for i in places if not re.match("validation|input|uncertainty shares", headings[i])]
    names = " and ".join(f'"{table.header[i]}"' for i in places)
    require(len(places) < 2, "header", f"{names} may each be the uncertainty; keep one")
    if not places or not any(cell.lower() not in BLANKS for cell in table.column(places[0])):
        return None
    heading, cells = headings[places[0]], table.column(places[0])
    coverage = _coverage(heading, names)
    words = re.findall(r"[^\s()\[\],]+", re.sub(r"95 ?%?|k ?= ?[\d.]+", "", heading))
    stated = next(filter(None, map(frequency_unit, words)), None)
    unit = (
        "%" if re.search("%|per ?cent", " ".join(words)) else stated or frequency_unit_name or "Hz"
    )
    problem = 'has no clear unit; head it like "uncertainty (Hz)" or "uncertainty (%)"'
    require(unit != SQUARED and (unit == "%" or "rel" not in heading), names, problem)
    comma = (
        source.decimal == "comma" if source.decimal else uses_decimal_comma(cells, table.delimiter)
    )
    values = list[float | None]()
    for (line, _), cell, frequency in zip(table.rows, cells, hertz):
        try:
            size = _size(cell, "Hz" if unit == PARAMETER else unit, comma, abs(frequency))
        except InputError as error:
            raise error.under(f"line {line}, uncertainty") from None
        values.append(size and size / coverage)
    divided = f", divided by a coverage factor of {coverage:g}" * (coverage != 1)
    return Uncertainties(values, f"standard uncertainties from {names}, in {unit}{divided}")


def _coverage(heading: str, name: str) -> float:
    if stated := re.search(r"k ?= ?([1-9](?:\.\d+)?)|\b([1-3]) ?(?:sigma|σ)", heading):
        return float(stated[1] or stated[2])
    problem = 'is expanded, by a factor that it does not give; add it, like "(k=2)"'
    require("95" in heading or "expanded" not in heading, name, problem)
    return 2.0 if "95" in heading else 1.0


def _size(cell: str, unit: str, comma: bool, frequency: float) -> float | None:
    if cell.lower() in BLANKS:
        return None
    cell = re.sub(r"^(±|\+/?-)\s*", "", cell)
    text = cell if split_number(cell, comma)[1] else f"{cell} {unit}"
    is_share = text.endswith("%")
    size = parse_quantity(text, "number" if is_share else "frequency", comma)
    require(size >= 0, "", "is negative; give its size")
    return size * frequency if is_share else size
