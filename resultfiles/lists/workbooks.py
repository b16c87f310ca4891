"""Excel workbooks, as rows of cells."""

import io
import zipfile
from itertools import islice
from typing import Any

from ...model import ceilings
from ...model.errors import InputError, require
from ...model.io.numerals import tidy
from ...model.io.tables.cells import Cell, cell_of
from ...model.io.tables.table import Row
from ...model.messages import Message

_MOST_COLUMNS = 200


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
    rows: list[Row] = []
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs record them wrongly.
    both = zip(
        *(sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True) for sheet in (values, formulas))
    )
    for number, (saved, typed) in enumerate(islice(both, 10 * ceilings.TABLE_ROWS), 1):
        cells = [
            _cell(value if value is not None else formula) for value, formula in zip(saved, typed)
        ]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return cell_of(value)
    return "" if value is None else tidy(str(value))
