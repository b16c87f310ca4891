"""The column of a table that holds its frequencies' uncertainties."""

import re
from typing import NamedTuple

from ...model.errors import InputError, require
from ...model.io.tables.cells import Cell, is_blank, number_and_unit, quantity_in
from ...model.io.tables.table import Table
from ...model.measurements import FrequencyFile, checked_uncertainty
from ...model.messages import Message
from .headings import PARAMETER, SQUARED, UNCERTAINTY, frequency_unit, normalised

_OTHER_QUANTITY = re.compile(r"damp|temp|mass|thick|speed|diam|radius")
# These columns of platecheck's own results are not the uncertainty of a test.
_RESULT_COLUMN = re.compile("validation|input|uncertainty shares")


class Uncertainties(NamedTuple):
    hertz: list[float | None]  # the standard uncertainty of each row
    note: Message
    column: int


def uncertainties(
    table: Table, source: FrequencyFile, hertz: list[float], unit_of_frequencies: str
) -> Uncertainties | None:
    """The table's uncertainties, if it has any. They default to the unit of the frequencies."""
    found = [i for i, heading in enumerate(table.header) if _names_uncertainty(normalised(heading))]
    # Cells that are merged across columns repeat a column exactly.
    found = list({(table.header[i], *table.column(i)): i for i in found}.values())
    headings = [table.header[i] for i in found]
    require(len(found) < 2, "header", "lists.several_uncertainties", headings=headings)
    if not found or all(map(is_blank, table.column(found[0]))):
        return None
    index, heading = found[0], headings[0]
    coverage, unit = _coverage_factor(heading), _unit(heading, unit_of_frequencies)
    comma = source.decimal == "comma" if source.decimal else table.has_decimal_commas(index)
    values = list[float | None]()
    for (line, _), cell, frequency in zip(table.rows, table.column(index), hertz):
        try:
            size = _size(cell, "Hz" if unit == PARAMETER else unit, comma, abs(frequency))
        except InputError as error:
            raise error.under(f"line {line}, uncertainty") from None
        values.append(size and size / coverage)
    note = Message.note(
        "lists.uncertainties_from" if coverage == 1 else "lists.expanded_uncertainties_from",
        heading=heading,
        unit=unit,
        coverage=coverage,
    )
    return Uncertainties(values, note, index)


def _names_uncertainty(text: str) -> bool:
    is_other = _OTHER_QUANTITY.search(text) or _RESULT_COLUMN.match(text)
    return bool(UNCERTAINTY.search(text)) and not is_other


def _unit(heading: str, unit_of_frequencies: str) -> str:
    text = normalised(heading)
    words = re.findall(r"[^\s()\[\],]+", re.sub(r"95 ?%?|k ?= ?[\d.]+", "", text))
    if re.search("%|per ?cent", " ".join(words)):
        return "%"
    unit = next(filter(None, map(frequency_unit, words)), unit_of_frequencies or "Hz")
    require(unit != SQUARED and "rel" not in text, f'"{heading}"', "lists.unclear_uncertainty_unit")
    return unit


def _coverage_factor(heading: str) -> float:
    text = normalised(heading)
    if stated := re.search(r"k ?= ?([1-9](?:\.\d+)?)|\b([1-3]) ?(?:sigma|σ)", text):
        return float(stated[1] or stated[2])
    require("95" in text or "expanded" not in text, f'"{heading}"', "lists.no_coverage_factor")
    return 2.0 if "95" in text else 1.0


def _size(cell: Cell, unit: str, decimal_comma: bool, frequency: float) -> float | None:
    """One cell's uncertainty in Hz, or None if the cell is empty."""
    if is_blank(cell):
        return None
    if isinstance(cell, str):
        cell = re.sub(r"^(±|\+/?-)\s*", "", cell)
    is_relative = (number_and_unit(cell, decimal_comma)[1] or unit).endswith("%")
    size = quantity_in(cell, unit, "number" if is_relative else "frequency", decimal_comma)
    size = checked_uncertainty(size)
    return size * frequency if is_relative else size
