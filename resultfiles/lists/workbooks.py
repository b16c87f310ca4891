"""Excel workbooks, as the rows of cells that their user sees."""

import io
import re
import zipfile
from itertools import islice
from typing import Any

from ...model import ceilings
from ...model.errors import InputError, require
from ...model.io.numerals import tidy
from ...model.io.tables.cells import Cell, cell_of
from ...model.io.tables.table import Row
from ...model.messages import Message
from .headings import frequency_unit

_MOST_COLUMNS = 200
_MOST_ROWS = 10 * ceilings.TABLE_ROWS
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
# In a cell's format: text that is shown as it stands, a character's width or fill, or a colour.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


def sheets_of(data: bytes) -> tuple[dict[str, list[Row]], list[str]]:
    """By visible sheet, the rows that are not empty; and the names of the hidden sheets."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        require(size <= ceilings.LISTING_BYTES, "", "lists.large_workbook")
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
            for saved in (True, False)
        )
        shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
        hidden = [sheet.title for sheet in values.worksheets if sheet not in shown]
        return {sheet.title: _rows(sheet, formulas[sheet.title]) for sheet in shown}, hidden
    except InputError:
        raise
    except Exception as error:  # A damaged file can make openpyxl raise any kind of error.
        problem = Message.error("lists.unreadable_workbook", detail=type(error).__name__)
        raise InputError("", problem) from None


def _rows(values: Any, formulas: Any) -> list[Row]:
    """The rows of one sheet, which openpyxl has opened for its values and for its formulas."""
    rows: dict[int, list[Cell]] = {}
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs record them wrongly.
    both = zip(
        values.iter_rows(max_col=_MOST_COLUMNS),
        formulas.iter_rows(max_col=_MOST_COLUMNS, values_only=True),
    )
    for number, (saved, typed) in enumerate(islice(both, _MOST_ROWS), 1):
        if any(formula is not None for formula in typed):
            rows[number] = [_cell(cell, formula) for cell, formula in zip(saved, typed)]
    _fill_merged(rows, values)
    for cells in rows.values():
        while cells and cells[-1] == "":
            cells.pop()
    return [(number, cells) for number, cells in rows.items() if cells]


def _fill_merged(rows: dict[int, list[Cell]], sheet: Any) -> None:
    """Give each merged cell's value to its whole range, unless it is a title across the table."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:  # A read-only sheet does not list its merged cells.
        ranges = _MERGED.findall(source.read())
    for text in ranges:
        left, top, right, bottom = range_boundaries(text.decode())
        if top not in rows or left > _MOST_COLUMNS:
            continue
        value, right = rows[top][left - 1], min(right, _MOST_COLUMNS)
        if sum(cell != "" for cell in rows[top]) == 1 and right > left:
            continue
        for number in range(top, min(bottom, _MOST_ROWS) + 1):
            if number in rows:  # A row with nothing of its own only makes its neighbour taller.
                rows[number][left - 1 : right] = [value] * (right - left + 1)


def _cell(saved: Any, formula: object) -> Cell:
    """A formula gives its saved value. A number keeps a unit that its format shows."""
    value = formula if saved.value is None else saved.value
    if not isinstance(value, int | float) or isinstance(value, bool):
        return "" if value is None else tidy(str(value))
    shown = (saved.number_format or "").partition(";")[0]
    digits = _LITERAL.sub("", shown)
    if "%" in digits:  # Excel stores 8% as 0.08.
        return f"{100 * value:.12g}%"
    unit = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(shown)).strip()
    if unit == "%" or (unit and frequency_unit(unit)):
        thousands = len(digits.rstrip()) - len(digits.rstrip().rstrip(","))  # as in 0.0,"kHz"
        return f"{value / 1000**thousands:.15g} {unit}"
    return cell_of(value)
